"""Depletion and quantum repulsion of the electrons in the polysilicon gate."""

import sympy as sp
from sympy.codegen.cfunctions import expm1

from mosbook.equations.algebra import (
    Quantity,
    definition,
    derived,
    empirical,
    premise,
    printed,
    reconstructed,
    step,
)
from mosbook.equations.ballistic.barrier import dV_PG
from mosbook.equations.ballistic.charge import Q_0, V_PD, Q_d, m_l
from mosbook.equations.special import radical
from mosbook.equations.symbols import C_ox, eps_si, hbar, n_i, phi_t, q, y

N_poly = Quantity("N_poly", "N_p", "m⁻³", "doping of the polysilicon gate", positive=True)
Q_g = Quantity("Q_g", "Q_g", "C/m²", "charge on the gate", positive=True)
V_ox = Quantity("V_ox", "V_{ox}", "V", "voltage across the oxide")
K_g = Quantity("K_g", "K", "1/V", "quantum potential per squared oxide voltage", positive=True)
B_g = Quantity("B_g", "B", "V", "voltage scale of the gate's space charge", positive=True)
c_1 = Quantity("c_1", "c_1", "1", "fit factor of the gate's field term")
c_2 = Quantity("c_2", "c_2", "1", "fit factor of the gate's doping term")
t_nm = Quantity("t_nm", r"\hat t", "1", "oxide thickness in nanometres", positive=True)

_Lambda = Quantity("Lambda", r"\Lambda", "V", "quantum potential of the density gradient")
_n, _psi = sp.Function("n", positive=True, unit="m⁻³"), sp.Function("psi", real=True, unit="V")


@reconstructed(V_PD)
def gate_depletion() -> sp.Expr:
    """The first integral of Poisson's equation in the gate, with Debye's drop in its exponent."""
    bare = Q_g**2 / (2 * q * eps_si * N_poly)
    step("The first integral.", sp.Eq(V_PD + phi_t * expm1(-V_PD / phi_t), bare))
    debye = Q_g / radical(q * eps_si * N_poly * phi_t, 2)
    step("Its root for a small drop, which is where the exponential matters.", debye, V_PD / phi_t)
    return bare - phi_t * expm1(-debye)


@premise(_n(y), source="8")
def electron_density() -> sp.Expr:
    """Boltzmann's law with a quantum potential Λ; ψ is counted from the neutral gate."""
    return N_poly * sp.exp((_psi(y) + _Lambda) / phi_t)


@premise(_Lambda, source="9")
def quantum_potential() -> sp.Expr:
    """The density-gradient potential, which opposes sharp changes of the density."""
    return hbar**2 / (2 * q * m_l) * sp.Derivative(sp.sqrt(_n(y)), y, 2) / sp.sqrt(_n(y))


@derived(_Lambda, source="10")
def first_order_potential() -> sp.Expr:
    """The classical density in the quantum potential, at the oxide.

    Gauss's law gives the potential's slope, and Poisson's equation for bare donors its curvature.
    """
    classical = electron_density().subs(_Lambda, 0)
    potential = sp.expand(quantum_potential().subs(_n(y), classical).doit())
    step("With the classical density.", potential, _Lambda)
    potential = potential.subs(_psi(y).diff(y, 2), -q * N_poly / eps_si)
    return potential.subs(_psi(y).diff(y), C_ox * V_ox / eps_si)


@derived(K_g, source="11")
def field_coefficient() -> sp.Expr:
    """The coefficient of the squared oxide voltage in the first-order potential."""
    return first_order_potential().coeff(V_ox, 2)


@derived(B_g, source="11")
def doping_voltage() -> sp.Expr:
    """The squared thermal voltage over the first-order potential's space-charge term."""
    return -(phi_t**2) / first_order_potential().coeff(V_ox, 0)


def first_fit(*, product: bool) -> sp.Expr:
    """Equation 12. Its oxide factor multiplies both terms before it, or only the second."""
    constant = sp.Float(0.7962)
    doping = sp.Float(1.2307e22) * sp.Pow(N_poly / n_i, -2.3254, evaluate=False)
    oxide = 0.00109 + 0.04653 * sp.exp(-t_nm * sp.Float(1 / 0.54133, 6))
    return (constant + doping) * oxide if product else constant + doping * oxide


def second_fit(*, base: sp.Expr = sp.E) -> sp.Expr:
    """Equation 13, with logarithms to the given base."""
    logarithm = sp.log(N_poly / n_i) / sp.log(base)
    return (0.3971 + 0.4964 * t_nm) * (-87.0793 + 6.777 * logarithm - 0.12599 * logarithm**2)


@empirical(c_1, source="12")
def field_factor() -> sp.Expr:
    """The source's fit, read as a function of the doping times a function of the oxide."""
    return first_fit(product=True)


@printed(c_1, source="12")
def printed_field_factor() -> sp.Expr:
    """The source's fit with no bracket added."""
    return first_fit(product=False)


@empirical(c_2, source="13")
def doping_factor() -> sp.Expr:
    """The source's fit, read with natural logarithms."""
    return second_fit()


@definition(V_ox, source="11")
def oxide_voltage() -> sp.Expr:
    """The source's V_g − V_FB − V_s, with the surface potential pinned at threshold."""
    return (Q_d + Q_0) / C_ox


@printed(dV_PG, source="11")
def printed_gate_shift() -> sp.Expr:
    """The source's shift, with c₂ multiplying the two terms after it."""
    return -K_g / c_1 * (V_ox + phi_t - B_g) ** 2 + c_2 * (B_g - phi_t)


@reconstructed(dV_PG, source="11")
def gate_shift() -> sp.Expr:
    """The same with c₁ as a factor, not a divisor: of our readings, the nearest to simulation."""
    return printed_gate_shift().subs(c_1, 1 / c_1)
