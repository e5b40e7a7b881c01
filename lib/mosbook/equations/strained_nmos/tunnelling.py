"""Direct tunnelling through the oxide: from the WKB integral to the source's eq. 12."""

import sympy as sp

from mosbook.equations.algebra import Quantity, derived, premise, printed, shared, step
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
d_F = Quantity("d_F", r"\delta", "V", "depth of an electron below the Fermi level", positive=True)
s_F = Quantity("s_F", "s", "1/V", "rise of the WKB exponent with that depth", positive=True)
I_G = Quantity("I_G", "I_G", "A", "gate current")


@premise(kappa)
def decay_rate() -> sp.Expr:
    """Schrödinger's equation under a barrier that falls evenly by V_ox across the oxide."""
    return sp.sqrt(2 * m_b * m_0 * q * (phi_b - V_ox * z_ox / t_ox)) / hbar


@shared
def _exponent() -> sp.Expr:
    """Twice the integral of the decay rate, with the barrier's relative height as the variable."""
    height = sp.Dummy(positive=True)
    place = (1 - height) * phi_b * t_ox / V_ox
    rate = sp.sqrt(sp.expand(decay_rate().subs(z_ox, place) ** 2))
    primitive = sp.integrate(2 * rate * place.diff(height), height)
    unit = primitive.subs(height, 1)
    total = -unit * (1 - (primitive / unit).subs(height, 1 - V_ox / phi_b))
    across = 2 * sp.Integral(decay_rate(), (z_ox, 0, t_ox))
    step("The wave decays all the way across, and its square twice as fast", across, Theta)
    return step("Integrate", total, Theta)


@derived(B_fn)
def characteristic_field() -> sp.Expr:
    """The exponent times the field for a triangular barrier, which ends at the oxide's far face."""
    return (_exponent() * V_ox / t_ox).subs(V_ox, phi_b)


@derived(Theta)
def wkb_exponent() -> sp.Expr:
    """Twice the integral of the decay rate across the oxide."""
    return _exponent() / characteristic_field() * B_fn


@premise(r"dJ/d\delta", unit="A/(V m²)")
def arrivals() -> sp.Expr:
    """The current that strikes the oxide from a cold Fermi sea, per volt of depth in it.

    The deeper the motion towards the oxide lies, the more room is left for motion along it.
    """
    return q**3 * m_b * m_0 * d_F / (2 * sp.pi**2 * hbar**3)


@derived(s_F)
def depth_slope() -> sp.Expr:
    """An electron that lies deeper sees a barrier that is higher by as much."""
    exponent = wkb_exponent().subs(B_fn, characteristic_field())
    root = sp.Dummy(positive=True)  # of the relative height at the far face
    triangle = characteristic_field().diff(phi_b) * t_ox / V_ox
    share = (exponent.diff(phi_b) / triangle).subs(1 - V_ox / phi_b, root**2)
    share = sp.factor(share.subs(V_ox, phi_b * (1 - root**2)))
    triangle = triangle / characteristic_field() * B_fn
    step("For a triangle the slope is", triangle, r"s_\triangle")
    return triangle * sp.Add(*sp.expand(share).args).subs(root, sp.sqrt(1 - V_ox / phi_b))


@shared
def _sea() -> sp.Expr:
    """The current of a deep sea, over the transmission at its surface."""
    through = arrivals() * sp.exp(-s_F * d_F)
    total = sp.Integral(through, (d_F, 0, sp.oo))
    step("Expand the exponent to first order in the depth", total, J_G * sp.exp(Theta))
    total = sp.laplace_transform(arrivals(), d_F, s_F, noconds=True)
    return step("Integrate", total, J_G * sp.exp(Theta))


@derived(A_fn)
def prefactor() -> sp.Expr:
    """Fowler and Nordheim's sum over a cold sea behind a triangle, over the square of the field."""
    triangle = depth_slope().subs(1 - V_ox / phi_b, 0).subs(B_fn, characteristic_field())
    return _sea().subs(s_F, triangle) * (t_ox / V_ox) ** 2


@derived(J_G)
def sea_density() -> sp.Expr:
    """The same sum behind the tilted barrier, whose exponent rises more slowly with the depth."""
    total = _sea().subs(s_F, depth_slope().subs(B_fn, characteristic_field()))
    return A_fn * (total / prefactor()) * sp.exp(-Theta)


@printed(A_fn)
def printed_prefactor() -> sp.Expr:
    """Our copy has π where π² belongs. The barrier is in volts here, hence one q fewer."""
    return q**2 / (16 * sp.pi * hbar * phi_b)


@derived(J_G, source="12")
def direct_density() -> sp.Expr:
    """The source's law for 0 < V_ox < phi_ox: the true exponent, but the triangle's sum."""
    return sea_density().subs(1 - V_ox / phi_b, 0)


@derived(J_G)
def triangle_density() -> sp.Expr:
    """Above V_ox = phi_ox the integral ends where the barrier does: Fowler–Nordheim tunnelling."""
    exponent = wkb_exponent().subs(1 - V_ox / phi_b, 0)
    step("No barrier is left at the far face", exponent, Theta)
    return direct_density().subs(Theta, exponent)


@derived(J_G)
def density() -> sp.Expr:
    """Whichever of the two laws applies, continued as an odd function of the oxide voltage."""
    size = sp.Max(abs(V_ox), 1e-12 * phi_b)  # the exponent is 0/0 at no voltage
    far_face = sp.Max(1 - size / phi_b, 0)  # relative height: none is left above phi_ox
    exponent = wkb_exponent().subs({1 - V_ox / phi_b: far_face, V_ox: size}, simultaneous=True)
    return sp.sign(V_ox) * direct_density().subs(Theta, exponent)


@premise(I_G, source="14")
def gate_current() -> sp.Expr:
    """Each strip of the channel leaks according to its own oxide voltage."""
    return W * sp.Integral(sp.Function("J_G", unit="A/m²")(x), (x, 0, L))
