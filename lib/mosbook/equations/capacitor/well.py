"""The quantum well at an inverted surface, taken as a triangle."""

import sympy as sp

from mosbook.equations.algebra import Quantity, derived, premise, shared, step
from mosbook.equations.symbols import hbar, q, y

E_s = Quantity("E_s", r"\mathcal{E}_s", "V/m", "field at the surface", positive=True)
m_y = Quantity("m_y", "m_y", "kg", "effective mass across the well", positive=True)
l_w = Quantity("l_w", r"\ell_w", "m", "length scale of the triangular well", positive=True)
a_n = Quantity("a_n", "a_n", "", "size of the n-th zero of Airy's function", positive=True)
E_n = Quantity("E_n", "E_n", "V", "edge of the n-th subband, per elementary charge", positive=True)

_wave = sp.Function("Psi", unit="")


@premise()
def schrodinger() -> sp.Eq:
    """Schrödinger's equation across the surface, for an electron in a uniform field."""
    bending = hbar**2 / (2 * m_y) * _wave(y).diff(y, 2)
    return sp.Eq(bending, q * (E_s * y - E_n) * _wave(y))


@shared
def _curvature() -> sp.Expr:
    (second,) = sp.solve(schrodinger(), _wave(y).diff(y, 2))
    ratio = sp.factor(second / _wave(y))
    return step("The wave's curvature is linear in the depth.", ratio, r"\Psi''/\Psi")


@derived(l_w)
def well_length() -> sp.Expr:
    """The unit of depth that turns Schrödinger's equation into Airy's, Ai″(z) = z Ai(z)."""
    airy = sp.Eq(l_w**3 * _curvature().diff(y), 1)
    step(r"In Airy's equation it rises by one for each unit of $y/\ell_w$.", airy)
    (length,) = sp.solve(airy, l_w)
    return sp.Pow(length**3, sp.Rational(1, 3), evaluate=False)


@derived(E_n)
def subband_energy() -> sp.Expr:
    """The wave function Ai(z) vanishes at the oxide if its argument there is a zero, −a_n."""
    argument = sp.expand(_curvature() * well_length() ** 3 / l_w)
    step("So the wave is Airy's function of", argument, "z")
    edge = step("No electron enters the oxide.", sp.Eq(argument.subs(y, 0), -a_n))
    return sp.solve(edge, E_n)[0]
