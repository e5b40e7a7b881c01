"""The depletion approximation: the lecture's closed forms for the capacitor, and their slips."""

import sympy as sp

from mosbook.equations import silicon
from mosbook.equations.algebra import Quantity, derived, premise, printed, step
from mosbook.equations.capacitor import exact
from mosbook.equations.capacitor.symbols import (
    Q_B,
    V_G,
    C,
    C_d,
    C_min,
    C_s,
    F,
    Q_n,
    Q_s,
    W_m,
    dh,
    dm,
    gamma,
    u,
)
from mosbook.equations.symbols import (
    N_A,
    V_FB,
    V_T,
    C_ox,
    T,
    W_d,
    eps_ox,
    eps_si,
    k_B,
    n_i,
    phi_F,
    phi_t,
    psi,
    psi_s,
    q,
    t_ox,
    y,
)

tau_g = Quantity("tau_g", r"\tau_g", "s", "minority-carrier lifetime", positive=True)
t_inv = Quantity("t_inv", "t_{inv}", "s", "time to generate an inversion layer", positive=True)

_positive = sp.Dummy(positive=True)
_root = Quantity("s", "s", "√V", "square root of the band bending", positive=True)


def _depletion_charge() -> sp.Expr:
    """The bare acceptors' charge, at the surface potential `_positive`."""
    return -q * N_A * silicon.depletion_width().subs(psi_s, _positive)


@derived("Q_d", unit="C/m²")
def depletion_charge() -> sp.Expr:
    """The bare acceptors in a layer of that width."""
    step("Each acceptor in the layer has the charge $-q$.", -q * N_A * W_d, "Q_d")
    return -sp.sqrt((_depletion_charge() ** 2).subs(_positive, psi_s), evaluate=False)


@derived(exact.E_y)
def field_profile() -> sp.Expr:
    """Poisson's equation for bare acceptors, integrated from the edge of the layer."""
    return silicon.depleted_poisson() * sp.integrate(1, (y, y, W_d))


@derived(psi)
def potential_profile() -> sp.Expr:
    """The field, integrated from the edge of the layer."""
    field = field_profile()
    return sp.factor(sp.integrate(sp.expand(field), (y, y, W_d)))


@derived(psi_s)
def band_bending() -> sp.Expr:
    """The parabola's value at the surface."""
    return potential_profile().subs(y, 0)


@derived(psi_s)
def threshold_bending() -> sp.Expr:
    """The surface potential at which the electrons are as dense as the holes in the body."""
    electrons = silicon.electron_density().subs(psi, psi_s)
    equal = sp.Eq(electrons, silicon.hole_density().subs(psi, 0))
    step("Electrons at the surface, and holes in the body:", equal)
    return sp.solve(sp.expand_log(sp.log(equal.lhs / equal.rhs)), psi_s)[0]


@derived(W_m)
def maximum_width() -> sp.Expr:
    """The depletion width at the onset of strong inversion."""
    return silicon.depletion_width().subs(psi_s, threshold_bending())


@derived(W_m)
def maximum_width_in_doping() -> sp.Expr:
    """The same width, with the Fermi potential written out."""
    fermi = silicon.fermi_potential().subs(phi_t, silicon.thermal_voltage())
    return sp.sqrt((maximum_width() ** 2).subs(phi_F, fermi), evaluate=False)


@derived(Q_B)
def bulk_charge() -> sp.Expr:
    """The acceptors within the widest depletion layer."""
    return -q * N_A * maximum_width()


@derived(gamma)
def body_factor() -> sp.Expr:
    """The oxide voltage that the depletion charge needs, per square root of band bending."""
    return -_depletion_charge() / (C_ox * sp.sqrt(_positive))


@derived(V_G)
def depleted_gate_voltage() -> sp.Expr:
    """The gate voltage when the acceptors are the only charge."""
    charge = _depletion_charge() * gamma / body_factor()
    return exact.gate_voltage().subs(Q_s, charge.subs(_positive, psi_s))


@derived(V_T)
def threshold_voltage() -> sp.Expr:
    """The gate voltage at the onset of strong inversion."""
    return depleted_gate_voltage().subs(psi_s, threshold_bending())


@derived(Q_n)
def inversion_charge() -> sp.Expr:
    """With the bands pinned, all the charge that is added beyond threshold."""
    whole = balancing_charge()
    rate = step(r"With $\psi_s$ pinned, it grows at the rate", sp.diff(whole, V_G), "dQ_s/dV_G")
    return rate * (V_G - V_T)


@derived(psi_s)
def depleted_surface_potential() -> sp.Expr:
    """The positive root of the quadratic in the square root of the surface potential."""
    quadratic = sp.Eq(depleted_gate_voltage().subs(psi_s, _root**2), V_G)
    step(r"With $s = \sqrt{\psi_s}$, the gate voltage is a quadratic.", quadratic)
    (root,) = (root for root in sp.solve(quadratic, _root) if root.subs(V_G, V_FB) == 0)
    (radical,) = (power for power in root.atoms(sp.Pow) if power.exp == sp.S.Half)
    root = root.subs(radical, 2 * sp.sqrt(radical.base / 4))
    return step("Take the root that vanishes at flat band.", root, _root) ** 2


@derived(Q_s)
def balancing_charge() -> sp.Expr:
    """The charge in the silicon, from the voltage that is left for the oxide."""
    return sp.solve(exact.gate_voltage() - V_G, Q_s)[0]


@derived(C_d)
def depletion_capacitance() -> sp.Expr:
    """The change of the depletion charge with the surface potential, in terms of the width."""
    slope = -sp.diff(_depletion_charge(), _positive)
    in_bending = sp.sqrt((slope**2).subs(_positive, psi_s), evaluate=False)
    step("Differentiate the depletion charge.", in_bending, r"-dQ_d/d\psi_s")
    return slope.subs(_positive, band_bending())


@derived(C)
def depleted_capacitance() -> sp.Expr:
    """The derivative of the gate charge, C_ox (V_G − V_FB − ψ_s), in depletion."""
    charge = step("The gate's charge.", C_ox * (V_G - V_FB - depleted_surface_potential()), "Q_G")
    ratio = sp.factor(sp.expand(C_ox / sp.diff(charge, V_G)) ** 2)
    step("Differentiate it, and square.", sp.expand(ratio), (C_ox / C) ** 2)
    return C_ox / sp.sqrt(1 + sp.Mul(sp.cancel((ratio - 1) / (V_G - V_FB)), V_G - V_FB))


@derived(C_min)
def minimum_capacitance() -> sp.Expr:
    """The oxide in series with the widest depletion layer."""
    layers = {C_s: depletion_capacitance().subs(W_d, W_m), C_ox: silicon.oxide_capacitance()}
    return eps_ox / sp.expand(eps_ox / exact.series_capacitance().subs(layers))


@derived("C_{FB}", unit="F/m²")
def flat_band_capacitance() -> sp.Expr:
    """The exact capacitance as u tends to zero, without minority carriers."""
    curvature = sp.diff(exact.majority_term(), u, 2).subs(u, 0)
    step("Near flat band, the first term of the series is enough.", curvature * u**2 / 2, F**2)
    leading = {dh: curvature * u, dm: 0, F: sp.sqrt(curvature / 2) * u}
    body = step("Then $u$ cancels.", exact.low_frequency_capacitance().subs(leading), C_s)
    return 1 / sp.expand(1 / exact.series_capacitance().subs(C_s, body))


@derived(C_ox / C)
def accumulated_capacitance() -> sp.Expr:
    """The exact capacitance where one carrier's exponential dominates F, so that |h'| = F²."""
    body = exact.low_frequency_capacitance().subs({dh: F**2, dm: 0})
    step("An exponential is its own slope.", body, C_s)
    body = body * sp.Abs(exact.psi_ox) / (-exact.surface_charge() / C_ox)
    step(r"$F$ measures the charge, which is also $C_{ox}|\psi_{ox}|$.", body, C_s)
    return sp.expand(C_ox / exact.series_capacitance()).subs(C_s, body)


@premise("J_g", unit="A/m²")
def generation_current() -> sp.Expr:
    """A depleted layer generates n_i/τ_g pairs of carriers in each unit of volume and time."""
    return q * n_i * W_d / tau_g


@derived(t_inv)
def response_time() -> sp.Expr:
    """The depletion charge over the current that the depletion layer generates."""
    charge = step("The charge to be replaced.", eps_si * field_profile().subs(y, 0), "|Q_d|")
    return charge / generation_current()


@printed(psi_s)
def printed_band_bending() -> sp.Expr:
    """The surface potential, with a 2 above the line as well as below."""
    return sp.Mul(2, q, N_A, W_d**2, sp.Pow(2 * eps_si, -1, evaluate=False), evaluate=False)


@printed(W_m, unbalanced="a factor q is missing under the root")
def printed_maximum_width() -> sp.Expr:
    """The second form of the widest depletion layer."""
    root = sp.sqrt(eps_si * k_B * T * sp.log(N_A / n_i) / (q * N_A), evaluate=False)
    return sp.Mul(2, root, evaluate=False)


@printed(C_min, unbalanced="a capacitance stands for a permittivity")
def printed_minimum_capacitance() -> sp.Expr:
    """The last of the lecture's three forms of the least capacitance."""
    return eps_ox / (t_ox + C_ox * W_m / eps_si)


@printed(V_G)
def printed_voltage_balance() -> sp.Expr:
    """The balance of voltages, without the difference of work functions."""
    return exact.psi_ox + psi_s
