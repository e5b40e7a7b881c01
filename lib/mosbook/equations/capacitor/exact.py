"""The MOS capacitor without the depletion approximation: Poisson-Boltzmann, integrated once."""

import sympy as sp

from mosbook.equations.algebra import Quantity, derived, empirical, premise
from mosbook.equations.capacitor.symbols import (
    L_D,
    Q_0,
    V_G,
    C,
    C_s,
    F,
    Q_s,
    dh,
    dm,
    h,
    m,
    p_0,
    phi_m,
    phi_ms,
    r,
    rho,
    u,
)
from mosbook.equations.symbols import (
    N_A,
    V_FB,
    C_ox,
    E_g,
    chi_si,
    eps_si,
    n_i,
    phi_F,
    phi_t,
    psi_s,
    q,
)

psi_ox = Quantity("psi_ox", r"\psi_{ox}", "V", "voltage across the oxide")
J = Quantity("J", "J", "", "integral that measures how the inversion layer rearranges itself")


@empirical(phi_ms)
def work_function_difference() -> sp.Expr:
    """The gate's work function less the depth of the body's Fermi level below the vacuum level."""
    return phi_m - (chi_si + E_g / 2 + phi_F)


@premise()
def balances() -> sp.Tuple:
    """The voltages round the loop add up to the gate's, and the three sheets of charge to zero."""
    return sp.Tuple(sp.Eq(V_G, phi_ms + psi_ox + psi_s), sp.Eq(C_ox * psi_ox + Q_0 + Q_s, 0))


def _applied_voltage() -> sp.Expr:
    (solution,) = sp.solve(list(balances()), [V_G, psi_ox], dict=True)
    return sp.expand(solution[V_G])


@derived(V_FB)
def flat_band_voltage() -> sp.Expr:
    """The gate voltage at which the semiconductor holds neither charge nor potential."""
    return _applied_voltage().subs({Q_s: 0, psi_s: 0})


@derived(V_G)
def gate_voltage() -> sp.Expr:
    """The two balances, with the fixed terms gathered into the flat-band voltage."""
    return V_FB + (_applied_voltage() - flat_band_voltage())


@derived(phi_F)
def neutral_fermi_potential() -> sp.Expr:
    """Neutrality of the body with both carriers counted, which holds even if n_i exceeds N_A."""
    surplus = n_i * (sp.exp(u) - sp.exp(-u)).rewrite(sp.cos)
    sine = sp.Dummy(positive=True)
    (root,) = sp.solve(surplus.subs(sp.sinh(u), sine) - N_A, sine)
    return phi_t * sp.asinh(root)


@premise(p_0)
def majority_density() -> sp.Expr:
    """Boltzmann's law in the neutral body."""
    return n_i * sp.exp(phi_F / phi_t)


@empirical(L_D)
def debye_length() -> sp.Expr:
    """The distance over which the majority carriers screen a small charge."""
    return sp.sqrt(eps_si * phi_t / (q * p_0), evaluate=False)


@premise(r"\frac{d^2\psi}{dy^2}")
def poisson() -> sp.Expr:
    """Poisson's equation along the depth."""
    return -rho / eps_si


@premise(rho)
def charge_density() -> sp.Expr:
    """Boltzmann's holes and electrons, and the acceptors that make the body neutral at u = 0."""
    return q * p_0 * (sp.exp(-u) - r * sp.exp(u) - (1 - r))


def _first_integral() -> sp.Expr:
    """Half the square of du/dy, in Debye lengths: multiply by du/dy and integrate from the body."""
    curvature = poisson().subs(rho, charge_density()) * debye_length() ** 2 / phi_t
    terms = sp.Add.make_args(sp.expand(curvature))
    primitive = sp.Add(*(sp.integrate(term, u) for term in terms))
    return sp.expand(primitive - primitive.subs(u, 0))


@derived(h)
def majority_term() -> sp.Expr:
    """The part of the first integral of Poisson's equation that remains without electrons."""
    return _first_integral().subs(r, 0)


@derived(m)
def minority_term() -> sp.Expr:
    """The part of the first integral of Poisson's equation that the electrons add."""
    return r * _first_integral().coeff(r)


@derived(r"\mathcal{E}")
def field() -> sp.Expr:
    """The field, whose half square is the first integral F² = h + m in units of φ_t/L_D."""
    size, root = sp.Dummy(positive=True), sp.Dummy(positive=True)
    (solution,) = sp.solve((size * L_D / phi_t) ** 2 / 2 - root**2, size)
    return solution.subs(root, F)


@derived(Q_s)
def surface_charge() -> sp.Expr:
    """Gauss's law at the surface."""
    return -eps_si * field()


@derived(r"\frac{dQ_n}{du}")
def inversion_integrand() -> sp.Expr:
    """The charge of the electrons in a slice of the depth, per unit of band bending across it."""
    excess = -r * sp.expand(charge_density()).coeff(r) / sp.diff(minority_term(), u)
    density = sp.cancel(excess).subs(p_0, sp.solve(debye_length() ** 2 - L_D**2, p_0)[0]) * dm
    return -density * phi_t / field()


def _response(minority: sp.Expr) -> sp.Expr:
    """−dQ_s/dψ_s when m changes by `minority` for each unit of u. F² = h + m gives dF."""
    return -sp.diff(surface_charge(), F) * (dh + minority) / (2 * F) / phi_t


@derived(C_s)
def low_frequency_capacitance() -> sp.Expr:
    """The derivative of the surface charge, with both carriers in equilibrium."""
    return _response(dm)


@derived(r"\frac{dJ}{du}")
def rearrangement_integrand() -> sp.Expr:
    """What is left of ∂/∂(ln r) of the electrons' number, ∫ m'/F du, when m/F is split off."""
    root = sp.sqrt(h + m)
    by_fermi_level = m * sp.diff(dm / root, m) + dm * sp.diff(dm / root, dm)
    by_bending = dh * sp.diff(m / root, h) + dm * sp.diff(m / root, m)
    return sp.factor(by_fermi_level - by_bending).subs(h + m, F**2).subs(sp.Abs(F), F)


@derived(C_s)
def high_frequency_capacitance() -> sp.Expr:
    """The same derivative when the electrons' Fermi level moves so as to keep their number."""
    shift = sp.Dummy()  # d(ln r)/du
    (shift,) = sp.solve(dm / F + (m / F + J) * shift, shift)
    return _response(sp.factor(dm + m * shift))


@derived(C)
def series_capacitance() -> sp.Expr:
    """The change of gate charge over that of gate voltage, for a small change of ψ_s."""
    charge = -C_s * psi_s
    voltage = gate_voltage().subs(Q_s, charge)
    return sp.factor(-sp.diff(charge, psi_s) / sp.diff(voltage, psi_s))
