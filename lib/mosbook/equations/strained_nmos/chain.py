"""The source's eqs. 13 to 18: the steps that turn the integral of eq. 12 into a closed form."""

import sympy as sp
from sympy.codegen.cfunctions import expm1

from mosbook.equations import quasi_2d
from mosbook.equations.algebra import Quantity, definition, derived, printed, step
from mosbook.equations.quasi_2d import psi_0
from mosbook.equations.strained_nmos.bands import phi_b
from mosbook.equations.strained_nmos.potential import V_ox, oxide_voltage
from mosbook.equations.strained_nmos.tunnelling import (
    I_G,
    J_G,
    Theta,
    triangle_density,
    wkb_exponent,
)
from mosbook.equations.symbols import V_GS, L, V_bi, W, lam, psi_s, t_ox, x

V_oxs = Quantity("V_oxs", "V_{oxs}", "V", "oxide voltage at the source", positive=True)
J_G0 = Quantity("J_G0", "J_{G0}", "A/m²", "tunnelling density at the source", positive=True)
B_star = Quantity("B_star", "B^*", "1/V", "fall of ln J with the surface potential", positive=True)
m_S = Quantity("m_S", "m", "V", "amplitude of the source's term in the potential")
n_D = Quantity("n_D", "n", "V", "amplitude of the drain's term in the potential")
g_S = Quantity("g_S", "g_S", "1", "exponent of the tunnelling density at the source's end")
g_D = Quantity("g_D", "g_D", "1", "exponent of the tunnelling density at the drain's end")
k_G = Quantity("k_G", "k", "A", "prefactor of the exponential law of the gate current")
t_G = Quantity("t_G", "t", "m", "thickness over which the gate current changes by e")

_VOLTS = "eq. 15 loses the factor -B*, which leaves a voltage in the exponent"


@derived(V_oxs)
def source_oxide_voltage() -> sp.Expr:
    """The oxide voltage where the surface potential is the source's."""
    return oxide_voltage().subs(psi_s, V_bi)


@derived(J_G0)
def source_density() -> sp.Expr:
    """The triangle's law at the source."""
    return triangle_density().subs(V_ox, V_oxs)


@derived(B_star)
def exponent_slope() -> sp.Expr:
    """The slope of the triangle's exponent at the source. The source's factor p is 1."""
    exponent = step("The triangle's exponent", -wkb_exponent().subs(1 - V_ox / phi_b, 0), -Theta)
    return exponent.diff(V_ox).subs(V_ox, V_oxs)


@derived(J_G, source="13")
def linearised_density() -> sp.Expr:
    """The prefactor is frozen at the source, and the exponent is expanded about it."""
    fall = source_oxide_voltage() - oxide_voltage()
    return J_G0 * sp.exp(-B_star * step("The oxide voltage falls by", fall, V_oxs - V_ox))


@printed(J_G, source="13")
def printed_density() -> sp.Expr:
    """The whole surface potential stands where its rise from the source belongs."""
    return J_G0 * sp.exp(-B_star * psi_s)


@derived(m_S)
def source_amplitude() -> sp.Expr:
    """The coefficient of the source's hyperbolic sine in the potential."""
    return quasi_2d.surface_potential().coeff(sp.sinh((L - x) / lam))


@derived(n_D)
def drain_amplitude() -> sp.Expr:
    """The coefficient of the drain's hyperbolic sine in the potential."""
    return quasi_2d.surface_potential().coeff(sp.sinh(x / lam))


@definition(r"\psi_s - \psi_0", unit="V")
def junction_terms() -> sp.Expr:
    """What the two junctions add to the long-channel potential."""
    return m_S * sp.sinh((L - x) / lam) + n_D * sp.sinh(x / lam)


def _integral(level: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    return W * J_G0 * sp.exp(-B_star * level) * sp.Integral(sp.exp(exponent), (x, 0, L))


@derived(I_G, source="15, 16")
def channel_integral() -> sp.Expr:
    """The linearised density along the channel, with its constant factor taken outside."""
    (exponential,) = linearised_density().atoms(sp.exp)
    exponent = exponential.args[0]
    level = -exponent.subs(psi_s, psi_0) / B_star
    step("The potential, in its two amplitudes", psi_0 + junction_terms(), psi_s)
    return _integral(level, exponent.diff(psi_s) * junction_terms())


@printed(I_G, source="15, 16", unbalanced=_VOLTS)
def printed_integral() -> sp.Expr:
    """The factor -B* is missing inside the integral."""
    return _integral(psi_0, junction_terms())


def _straightened(exponent: sp.Expr) -> sp.Expr:
    """With each hyperbolic sine replaced by its argument."""
    return exponent.replace(sp.sinh, lambda u: u)


@derived("g(x)", unit="1")
def straight_exponent() -> sp.Expr:
    """The exponent under the channel's integral, with its hyperbolic sines straightened."""
    (exponential,) = linearised_density().atoms(sp.exp)
    return _straightened(exponential.args[0].diff(psi_s) * junction_terms())


@derived(g_S)
def source_exponent() -> sp.Expr:
    """The straightened exponent at the source's end."""
    return straight_exponent().subs(x, 0)


@derived(g_D)
def drain_exponent() -> sp.Expr:
    """The straightened exponent at the drain's end."""
    return straight_exponent().subs(x, L)


def _area(first: sp.Expr, last: sp.Expr) -> sp.Expr:
    """The integral along the channel of an exponential whose exponent runs straight."""
    rise = sp.Dummy(positive=True)
    area = sp.expand(sp.integrate(sp.exp(g_S + rise * x / L), (x, 0, L)))
    area = sp.factor(area.subs(sp.exp(rise), expm1(rise) + 1))
    straight = sp.Integral(sp.exp(first + (last - first) * x / L), (x, 0, L))
    step("The exponent runs straight from end to end", straight, "I")
    return area.subs({g_S: first, rise: sp.factor(last - first)}, simultaneous=True)


@derived(I_G, source="17")
def closed_form() -> sp.Expr:
    """The channel's integral with a straight exponent."""
    (integral,) = channel_integral().atoms(sp.Integral)
    return channel_integral().subs(integral, _area(g_S, g_D))


@printed(k_G, source="17", unbalanced=_VOLTS)
def coefficient() -> sp.Expr:
    """What the printed eq. 16 gives with a straight exponent, without its factor exp(-B* psi_0)."""
    exponent = _straightened(junction_terms())
    return W * J_G0 * _area(exponent.subs(x, L), exponent.subs(x, 0))


@printed(k_G, source="17", unbalanced=_VOLTS)
def printed_coefficient() -> sp.Expr:
    """Eq. 17 without its last factor, and with the source's constants a and b equal to 1."""
    spread = expm1((m_S - n_D) * L / lam) * lam / (m_S - n_D)
    return J_G0 * W * sp.exp(m_S * L / lam) * spread


@derived(t_G)
def characteristic_thickness() -> sp.Expr:
    """The last factor of eq. 17 is exp(-B* psi_0); with V_oxs = V_GS it is exp(t_ox/t)."""
    exponent = -exponent_slope().subs(V_oxs, V_GS) * psi_0
    return t_ox / step("The exponent of that factor", exponent, t_ox / t_G)


@definition(I_G, source="18")
def exponential_law() -> sp.Expr:
    """The source's result: eq. 17 with names for its two parts."""
    return k_G * sp.exp(t_ox / t_G)


@printed(I_G, unbalanced=_VOLTS)
def printed_current() -> sp.Expr:
    """Eq. 18 written out, with its limits at V_DS = 0, where m = n, and at V_GS = 0."""
    level = printed_coefficient().replace(expm1, lambda small: small)
    either = sp.Piecewise((level, sp.Eq(m_S, n_D)), (printed_coefficient(), True))
    law = exponential_law().subs({k_G: either, t_G: characteristic_thickness()})
    law = law.subs(J_G0, 1) * source_density().subs(V_oxs, abs(V_GS))
    law = sp.powsimp(law, combine="exp")  # one exponential, so never zero times infinity
    return sp.Piecewise((0, abs(V_GS) < 1e-12), (sp.sign(V_GS) * law, True))
