"""The quantum well at an inverted surface, taken as a triangle."""

import sympy as sp

from mosbook.equations.algebra import Quantity, derived
from mosbook.equations.symbols import hbar, q

E_s = Quantity("E_s", r"\mathcal{E}_s", "V/m", "field at the surface", positive=True)
m_y = Quantity("m_y", "m_y", "kg", "effective mass across the well", positive=True)
l_w = Quantity("l_w", r"\ell_w", "m", "length scale of the triangular well", positive=True)
a_n = Quantity("a_n", "a_n", "", "size of the n-th zero of Airy's function", positive=True)
E_n = Quantity("E_n", "E_n", "V", "edge of the n-th subband, per elementary charge", positive=True)


@derived(l_w)
def well_length() -> sp.Expr:
    """The unit of depth that turns Schrödinger's equation in a uniform field into Airy's."""
    (length,) = sp.solve(hbar**2 / (2 * m_y * l_w**2) - q * E_s * l_w, l_w)
    return sp.Pow(length**3, sp.Rational(1, 3), evaluate=False)


@derived(E_n)
def subband_energy() -> sp.Expr:
    """The wave function Ai(y/ℓ − E/(ℓ 𝓔)) vanishes at the oxide if its argument there is −a_n."""
    return sp.solve(E_n / (l_w * E_s) - a_n, E_n)[0]
