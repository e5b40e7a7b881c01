"""The source's results as our copy prints them, beside the expressions that we derive."""

import sympy as sp

from mosbook.equations.algebra import derived, printed
from mosbook.equations.double_gate import amplitudes, current, material, potential
from mosbook.equations.double_gate.current import E_s, K, eta, psi_c, psi_min
from mosbook.equations.double_gate.potential import L_1, L_2, L_3, V_1, V_2, A, B, P, eps_f, t_f
from mosbook.equations.symbols import (
    N_A,
    V_DS,
    V_FB,
    V_GS,
    L,
    V_bi,
    W,
    eps_0,
    eps_si,
    lam,
    mu,
    n_i,
    phi_t,
    psi_s,
    q,
    t_si,
    x,
)


@printed(eta, source="27")
def printed_control() -> sp.Expr:
    """The square bracket of the swing. We read the "-1" as part of the exponent before it."""
    return 1 - sp.exp(-L / lam - 1) * (A[1] * sp.exp(L / lam) + B[1]) / sp.sqrt(A[1] * B[1])


@derived(r"\eta(x)", unit="1")
def printed_control_at() -> sp.Expr:
    """The same without overflow: only B₁/A₁ matters, and at the minimum it is e^(2x/λ)."""
    place = {A[1]: sp.exp(-x / lam), B[1]: sp.exp(x / lam)}
    return sp.powsimp(sp.expand(printed_control().subs(place)))


def comparisons() -> list[tuple[str, str, sp.Expr, sp.Expr]]:
    """For each result: its place in the source, its name in TeX, our form and the printed form."""
    e, drive, ratio = sp.exp, V_GS - V_FB, eps_0 * eps_f / eps_si
    level = {j: P[j] - V_GS for j in P}  # λ²D_j
    first, second = P[1] - P[2], P[2] - P[3]
    screens = second * sp.cosh(L_3 / lam) + first * sp.cosh((L_2 + L_3) / lam)
    six = {c.lhs: c.rhs for c in amplitudes.first_constants() + amplitudes.later_constants()}
    six_printed = {
        A[1]: (V_2 * e(L / lam) - V_1) / (e(2 * L / lam) - 1),
        B[1]: (V_2 * e(-L / lam) - V_1) / (e(-2 * L / lam) - 1),
        A[2]: A[1] - first / 2 * e(-L_1 / lam),
        B[2]: B[1] - first / 2 * e(L_1 / lam),
        A[3]: A[2] - second / 2 * e(-(L_1 + L_2) / lam),
        B[3]: B[2] - second / 2 * e((L_1 + L_2) / lam),
    }
    general = A[1] * e(x / lam) + B[1] * e(-x / lam) - level[1]
    prefactor = q * mu * W * phi_t * n_i**2 / (L * N_A) * (1 - e(-V_DS / phi_t))
    linearised = 2 * K * phi_t * (e(psi_c / phi_t) - e(psi_min / phi_t)) / E_s
    shifts = {a: sp.nsimplify(a.value) for a in (material.a_c, material.a_g, material.a_v)}
    flat_band = material.flat_band_voltage().subs(shifts)
    return [
        ("after 4", "V_{FB}", flat_band, material.printed_flat_band_voltage()),
        ("11", "C_1", potential.linear_coefficient(), ratio * (psi_s - drive) / t_f),
        ("12", "C_2", potential.quadratic_coefficient(), ratio * (drive - psi_s) / (t_f * t_si)),
        ("13", r"\lambda^2", potential.natural_length() ** 2, t_f * t_si / (2 * ratio)),
        ("13", "D", potential.forcing(), q * N_A / eps_si - drive / lam**2),
        ("14", r"\psi_{sj}", potential.solution(1), general),
        *(("after 14", name.tex, six[name], form) for name, form in six_printed.items()),
        ("after 14", "V_1", amplitudes.source_pull(), level[1] + V_bi),
        ("after 14", "V_2", amplitudes.drain_pull(), level[3] + V_bi + V_DS + screens),
        ("after 14", "P_j", potential.gate_offset(), lam**2 * q * N_A / eps_si + V_FB),
        ("18", psi_min.tex, current.first_minimum(), 2 * sp.sqrt(A[1] * B[1]) - level[1]),
        ("19", "K", current.prefactor(), prefactor),
        ("21", "y_m", current.turning_depth(), t_si / 2),
        ("22-24", "I_D", current.linearised_current(), linearised),
        ("25", "E_s", current.mean_field(), 2 * (psi_c - psi_min) / t_si),
        ("27", r"\eta", current.first_control(), printed_control()),
    ]
