"""The bands of silicon strained on relaxed SiGe, as Wu and co-authors give them at 300 K.

Energies are per elementary charge, in volts, and masses are in electron masses.
"""

from itertools import pairwise

import sympy as sp

from mosbook.equations import silicon
from mosbook.equations.algebra import (
    Quantity,
    definition,
    derived,
    empirical,
    premise,
    printed,
    step,
)
from mosbook.equations.symbols import T, chi_si, hbar, k_B, m_0, phi_t

y_Ge = Quantity("y", "y_{Ge}", "1", "germanium fraction under the strained nMOS channel")
E_gs = Quantity("E_gs", "E_{g,s}", "V", "band gap of the strained channel", positive=True)
chi_s = Quantity("chi_s", r"\chi_s", "V", "affinity of the strained channel", positive=True)
chi_ox = Quantity("chi_ox", r"\chi_{ox}", "V", "electron affinity of the oxide", positive=True)
phi_b = Quantity("phi_b", r"\phi_{ox}", "V", "height of the oxide barrier", positive=True)
N_vs = Quantity("N_vs", "N_{v,s}", "m⁻³", "valence states of the strained channel", positive=True)
N_cs = Quantity("N_cs", "N_{c,s}", "m⁻³", "conduction states of the channel", positive=True)
E_split = Quantity("E_split", r"\Delta E_{split}", "V", "splitting of the conduction valleys")
m_2 = Quantity("m_2", r"m_{\Delta 2}", "m₀", "mass of the two lowered valleys", positive=True)
m_4 = Quantity("m_4", r"m_{\Delta 4}", "m₀", "mass of the four raised valleys", positive=True)
m_d = Quantity("m_d", "m_d", "m₀", "density-of-states mass of electrons", positive=True)

_FIT = "the coefficients of the fit are bare numbers"

#: Table 1 of the source: the germanium fraction and the masses of the two families of valleys.
VALLEY_MASSES = (
    (0.0, 0.3218, 0.3218),
    (0.1, 0.3197, 0.3223),
    (0.2, 0.3118, 0.3220),
    (0.3, 0.3167, 0.3230),
    (0.4, 0.3150, 0.3229),
)


@printed(E_gs, unbalanced=_FIT)
def printed_band_gap() -> sp.Expr:
    """Table 3 in our copy, which gives unstrained silicon a gap of 1.49 V."""
    return sp.Add(1.804, sp.Mul(-1, 0.31 + 0.53 * y_Ge, evaluate=False), evaluate=False)


@empirical(E_gs, unbalanced=_FIT)
def band_gap() -> sp.Expr:
    """Table 3, with two digits exchanged and the lost factor of the germanium fraction restored."""
    return 1.084 - y_Ge * (0.31 + 0.53 * y_Ge)


@empirical(chi_s, unbalanced=_FIT)
def affinity() -> sp.Expr:
    """Table 3: tension lowers the conduction band."""
    return chi_si + 0.58 * y_Ge


@printed(N_vs, unbalanced=_FIT)
def printed_valence_states() -> sp.Expr:
    """Table 3 in our copy, whose unit is cm⁻³, converted to m⁻³."""
    return 1e6 * valence_states()


@empirical(N_vs, unbalanced=_FIT)
def valence_states() -> sp.Expr:
    """Table 3, read per cubic metre."""
    return 2.8e25 - 1.76e25 * y_Ge


@empirical(E_split, unbalanced=_FIT)
def valley_splitting() -> sp.Expr:
    """Table 3: the four valleys in the plane rise above the two normal to it."""
    return 0.67 * y_Ge


@definition(phi_b, source="11")
def barrier_height() -> sp.Expr:
    """The step from the channel's conduction band to the oxide's."""
    return chi_s - chi_ox


def _interpolate(points: list[tuple[float, float]]) -> sp.Expr:
    """Straight lines between the points, the last of which is continued."""
    lines = [(a + (b - a) * (y_Ge - u) / (v - u), y_Ge <= v) for (u, a), (v, b) in pairwise(points)]
    return sp.Piecewise(*lines[:-1], (lines[-1][0], True))


@printed(m_2)
def printed_lower_valley_mass() -> sp.Expr:
    """Table 1's first row, interpolated."""
    return _interpolate([(y, mass) for y, mass, _ in VALLEY_MASSES])


@empirical(m_2)
def lower_valley_mass() -> sp.Expr:
    """Table 1's first row, interpolated without the entry that breaks its trend."""
    return _interpolate([(y, mass) for y, mass, _ in VALLEY_MASSES if y != 0.2])


@empirical(m_4)
def upper_valley_mass() -> sp.Expr:
    """Table 1's second row, interpolated."""
    return _interpolate([(y, mass) for y, _, mass in VALLEY_MASSES])


def _three_halves(factor: sp.Expr, base: sp.Expr) -> sp.Expr:
    """`factor` times a power 3/2 that sympy does not split up."""
    return sp.Mul(factor, sp.Pow(base, sp.Rational(3, 2), evaluate=False), evaluate=False)


@premise(N_cs)
def conduction_states() -> sp.Expr:
    """The effective density of states of one parabolic band."""
    return _three_halves(2, m_d * m_0 * k_B * T / (2 * sp.pi * hbar**2))


@derived(N_cs)
def valley_states() -> sp.Expr:
    """Two low valleys, and four raised ones that Boltzmann's factor thins out."""
    states = conduction_states()
    total = 2 * states.subs(m_d, m_2) + 4 * states.subs(m_d, m_4) * sp.exp(-E_split / phi_t)
    spin = states.subs(m_d, 1) / 2
    return _three_halves(sp.expand(total / spin), spin ** sp.Rational(2, 3))


@derived(m_d, source="10")
def density_of_states_mass() -> sp.Expr:
    """The mass of the one band that holds as many electrons as the six valleys together."""
    count = sp.expand(valley_states().doit() / conduction_states().subs(m_d, 1))
    words = "The states of the six valleys, in units of a free electron's"
    return step(words, count, m_d ** sp.Rational(3, 2)) ** sp.Rational(2, 3)


@derived("E_{g,s}(T)", unit="V")
def gap_at_temperature() -> sp.Expr:
    """The table's gap, narrowed by heat as silicon's is."""
    return E_gs + silicon.band_gap() - silicon.E_g_ref


@premise("N_{v,s}(T)", unit="m⁻³")
def states_at_temperature() -> sp.Expr:
    """The table's valence states, which grow with temperature as those of any parabolic band."""
    return N_vs * (T / silicon.T_ref) ** sp.Rational(3, 2)
