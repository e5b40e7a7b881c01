"""Direct tunnelling through the oxide: from the WKB integral to the source's eq. 12."""

import sympy as sp

from mosbook.equations.algebra import Quantity, derived, premise, printed
from mosbook.equations.strained_nmos.bands import phi_b
from mosbook.equations.strained_nmos.potential import V_ox
from mosbook.equations.symbols import L, W, hbar, m_0, q, t_ox, x

m_b = Quantity("m_b", "m_{ox}", "m₀", "mass of an electron inside the oxide", positive=True)
z_ox = Quantity("z_ox", "z", "m", "distance into the oxide, from the silicon")
kappa = Quantity("kappa", r"\kappa", "1/m", "rate at which a wave decays in the oxide")
Theta = Quantity("Theta", r"\Theta", "1", "WKB exponent of the transmission")
A_fn = Quantity("A_fn", "A", "A/V²", "prefactor of the tunnelling law", positive=True)
B_fn = Quantity("B_fn", "B", "V/m", "characteristic field of the tunnelling law", positive=True)
J_G = Quantity("J_G", "J_G", "A/m²", "density of the tunnelling current into the gate")
I_G = Quantity("I_G", "I_G", "A", "gate current")


@premise(kappa)
def decay_rate() -> sp.Expr:
    """Schrödinger's equation under a barrier that falls evenly by V_ox across the oxide."""
    return sp.sqrt(2 * m_b * m_0 * q * (phi_b - V_ox * z_ox / t_ox)) / hbar


def _exponent() -> sp.Expr:
    """Twice the integral of the decay rate, with the barrier's relative height as the variable."""
    height = sp.Dummy(positive=True)
    place = (1 - height) * phi_b * t_ox / V_ox
    rate = sp.sqrt(sp.expand(decay_rate().subs(z_ox, place) ** 2))
    primitive = sp.integrate(2 * rate * place.diff(height), height)
    unit = primitive.subs(height, 1)
    return -unit * (1 - (primitive / unit).subs(height, 1 - V_ox / phi_b))


@derived(B_fn)
def characteristic_field() -> sp.Expr:
    """The exponent times the field for a triangular barrier, which ends at the oxide's far face."""
    return (_exponent() * V_ox / t_ox).subs(V_ox, phi_b)


@derived(Theta)
def wkb_exponent() -> sp.Expr:
    """Twice the integral of the decay rate across the oxide."""
    return _exponent() / characteristic_field() * B_fn


@derived(A_fn)
def prefactor() -> sp.Expr:
    """Fowler and Nordheim's supply: a cold Fermi sea behind a triangular barrier.

    Electrons that lie a depth d below the Fermi level arrive at a rate in proportion to d, and see
    a barrier that is higher by d. The exponent is expanded to first order in d.
    """
    depth, field, slope = sp.symbols("depth field slope", positive=True)
    arrivals = q**3 * m_b * m_0 * depth / (2 * sp.pi**2 * hbar**3)
    current = sp.laplace_transform(arrivals, depth, slope, noconds=True)
    return current.subs(slope, characteristic_field().diff(phi_b) / field) / field**2


@printed(A_fn)
def printed_prefactor() -> sp.Expr:
    """Our copy has π where π² belongs. The barrier is in volts here, hence one q fewer."""
    return q**2 / (16 * sp.pi * hbar * phi_b)


@derived(J_G, source="12")
def direct_density() -> sp.Expr:
    """The triangle's supply times the trapezoid's transmission, for 0 < V_ox < phi_ox."""
    return A_fn * (V_ox / t_ox) ** 2 * sp.exp(-Theta)


@derived(J_G)
def triangle_density() -> sp.Expr:
    """Above V_ox = phi_ox the integral ends where the barrier does: Fowler–Nordheim tunnelling."""
    return direct_density().subs(Theta, wkb_exponent().subs(1 - V_ox / phi_b, 0))


@derived(J_G)
def density() -> sp.Expr:
    """Whichever of the two laws applies, continued as an odd function of the oxide voltage."""
    size = sp.Max(abs(V_ox), 1e-12)  # the exponent is 0/0 at no voltage
    far_face = sp.Max(1 - size / phi_b, 0)  # relative height: none is left above phi_ox
    exponent = wkb_exponent().subs({1 - V_ox / phi_b: far_face, V_ox: size}, simultaneous=True)
    return sp.sign(V_ox) * direct_density().subs(Theta, exponent)


@premise(I_G, source="14")
def gate_current() -> sp.Expr:
    """Each strip of the channel leaks according to its own oxide voltage."""
    return W * sp.Integral(sp.Function("J_G")(x), (x, 0, L))
