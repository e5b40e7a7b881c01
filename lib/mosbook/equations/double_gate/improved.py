"""The improved model: the potential in two dimensions, and the current through the whole barrier.

Across the film and its dielectrics the potential is a sum of standing waves. Along the channel
each of them obeys the source's own surface equation, with a natural length of its own.
"""

import sympy as sp

from mosbook.equations.algebra import Quantity, agree, derived, premise
from mosbook.equations.double_gate.material import N_c
from mosbook.equations.double_gate.potential import eps_f, poisson, psi, t_f
from mosbook.equations.quasi_2d import psi_0
from mosbook.equations.symbols import I_D, V_DS, L, V_bi, W, eps_0, eps_si, mu, phi_t, q, t_si, x, y

k = Quantity("k", "k", "1/m", "wave number of a mode across the film", positive=True)
nu = Quantity("nu", r"\nu", "1", "exponent of the potential at the film's corner", positive=True)
E_0 = Quantity("E_0", "E_0", "V/m", "field that leaves the edge of the channel", positive=True)
delta = Quantity("delta", r"\delta", "V", "potential lost across the electrons at an edge")
sag = Quantity("sag", "s", "V", "potential lost to the electrons under a gate")
V_n = Quantity("V_n", "V", "V", "quasi-Fermi potential of the electrons under a gate")
R_n = Quantity("R_n", "R_n", "m³", "channel integral of one over the sheet density", positive=True)

sheet = sp.Function("N")(x)
fermi = sp.Function("V")(x)
_m = sp.Symbol("m", integer=True)


@derived("b(y)")
def bowing() -> sp.Expr:
    """Poisson's equation far from the ends: the acceptors lower the middle of the film."""
    bent = sp.integrate(poisson().rhs, y, y)
    return sp.factor(bent - bent.subs(y, t_si) * y / t_si)


@premise(psi)
def mode_sum() -> sp.Expr:
    """The long-channel potential of the gate above, plus solutions of Laplace's equation."""
    c, Y, b = sp.Function("c_m")(x), sp.Function("Y_m")(y), sp.Function("b")(y)
    return psi_0 + b + sp.Sum(c * Y, (_m, 1, sp.oo))


@derived(r"Y_\text{film}")
def film_mode() -> sp.Expr:
    """The standing wave that is symmetric about the centre, and one there."""
    return _wave(t_si / 2, 1, 0)


def _wave(start: sp.Expr, value: sp.Expr, slope: sp.Expr) -> sp.Expr:
    """The Y(y), given at `start`, for which exp(kx) Y(y) solves Laplace's equation."""
    wave = value * sp.cos(k * (y - start)) + slope / k * sp.sin(k * (y - start))
    if sp.expand(poisson().lhs.subs(psi, sp.exp(k * x) * wave).doit()) != 0:
        raise ArithmeticError("the wave does not solve Laplace's equation")
    return wave


@derived(r"Y_\text{diel}")
def dielectric_mode() -> sp.Expr:
    """Its continuation into the dielectric, with the same potential and flux at the surface."""
    flux = eps_si * film_mode().diff(y).subs(y, 0)
    return _wave(sp.S.Zero, film_mode().subs(y, 0), flux / (eps_0 * eps_f))


@derived("0")
def mode_condition() -> sp.Expr:
    """A mode must vanish on the metal."""
    return dielectric_mode().subs(y, -t_f)


@derived()
def wave_numbers() -> sp.Eq:
    """The same condition, divided by its two cosines."""
    ratio = sp.expand(mode_condition() / (sp.cos(k * t_f) * sp.cos(k * t_si / 2)))
    tangents = ratio.replace(sp.sin, lambda angle: sp.tan(angle) * sp.cos(angle))
    factor, product = (1 - tangents).as_independent(k)
    return sp.Eq(product, 1 / factor)


@premise("f_m")
def mode_share() -> sp.Expr:
    """The modes are orthogonal with the permittivity as weight: a profile f holds this of each."""
    eps, f, Y = sp.Symbol("varepsilon"), sp.Function("f")(y), sp.Function("Y_m")(y)
    half = (y, -t_f, t_si / 2)
    return sp.Integral(eps * f * Y, half) / sp.Integral(eps * Y**2, half)


@derived(nu)
def corner_exponent() -> sp.Expr:
    """Near a corner of the film the potential departs from the source's as r^ν.

    The angle is measured from the surface. In the silicon the departure vanishes on the source's
    edge, at +90°; in the dielectric its flux vanishes on the side wall, at -90°. Both are scaled
    to one on the surface, and their fluxes must meet there.
    """
    angle, turn, tangent = sp.symbols("angle turn tangent", positive=True)  # turn = νπ/2
    silicon = sp.sin(turn - nu * angle) / sp.sin(turn)
    dielectric = sp.cos(turn + nu * angle) / sp.cos(turn)
    mismatch = (eps_si * silicon - eps_0 * eps_f * dielectric).diff(angle).subs(angle, 0)
    (root,) = sp.solve(sp.factor(mismatch.subs(turn, sp.atan(tangent))), tangent)
    return 2 / sp.pi * sp.atan(root)


@premise("w(y)")
def wall_profile() -> sp.Expr:
    """We let the corner's law hold up the whole side wall: one at the film, zero at the gate."""
    return 1 - (-y / t_f) ** nu


@derived(delta)
def edge_drop() -> sp.Expr:
    """The potential lost across the thin layer of electrons that spills out of a contact.

    Poisson's equation with Boltzmann's electrons, integrated once, gives the field u E₀ at each
    potential. Without electrons the same distance would take the share 1/u of each step dψ.
    """
    level, u = sp.Dummy(real=True), sp.Dummy(positive=True)  # the level is counted from the contact
    gain = 2 * sp.integrate(q * N_c / eps_si * sp.exp(level / phi_t), level) / E_0**2  # u² - 1
    step = (2 * u / gain.diff(level) * gain / (u**2 - 1)).doit()  # dψ/du
    primitive = sp.integrate(sp.cancel((1 - 1 / u) * step / phi_t / 2), u)
    at_contact = sp.sqrt(1 + gain.subs(level, 0))
    return 2 * phi_t * sp.logcombine(primitive.subs(u, at_contact) - primitive.subs(u, 1))


@derived(r"\psi_e(x)")
def edge_layer() -> sp.Expr:
    """The potential inside that layer, above the straight line that continues from beyond it."""
    c = sp.Dummy()
    layer = -2 * phi_t * sp.log(1 - c * sp.exp(-E_0 * x / phi_t))
    layer = layer.subs(c, sp.solve(layer.subs(x, 0) - delta, c)[0].expand())
    level = (layer - delta - E_0 * x).subs(delta, edge_drop())
    if not agree(level.diff(x, 2), q * N_c / eps_si * sp.exp(level / phi_t), trials=1):
        raise ArithmeticError("the layer does not solve Poisson's equation")
    return layer


@premise()
def gate_balance() -> sp.Eq:
    """Under a long gate, the two dielectrics must also support the electrons in the film."""
    density = N_c * sp.exp((psi_0 - sag - V_bi - V_n) / phi_t)
    return sp.Eq(2 * eps_0 * eps_f / t_f * sag, q * t_si * density)


@derived(sag)
def gate_sag() -> sp.Expr:
    """That balance, solved with Lambert's function."""
    z, load = sp.symbols("z load", positive=True)
    left, right = (side.subs(sag, z * phi_t) for side in gate_balance().args)
    ratio = (right / left * z).subs(z, 0)  # the balance reads z e^z = ratio
    (root,) = sp.solve(z * sp.exp(z) - load, z)
    return phi_t * sp.re(root.subs(load, ratio), evaluate=False)


@premise(I_D)
def drift_diffusion() -> sp.Expr:
    """Drift and diffusion together follow the slope of the electrons' quasi-Fermi potential V.

    N is the number of electrons per area that a cross-section would hold at V = 0.
    """
    return q * mu * W * sheet * sp.exp(-fermi / phi_t) * fermi.diff(x)


@premise(R_n)
def barrier_integral() -> sp.Expr:
    """The slices of the channel lie in series, and the emptiest count most."""
    return sp.Integral(1 / sheet, (x, 0, L))


@derived(I_D)
def barrier_current() -> sp.Expr:
    """The current is the same in every slice: separate the variables and integrate."""
    V = sp.Dummy(real=True)
    per_volt = (drift_diffusion() / sheet / fermi.diff(x)).subs(fermi, V)
    primitive = sp.integrate(per_volt, V)
    source, drain = primitive.subs(V, 0), primitive.subs(V, V_DS)
    return -source * (1 - drain / source) / R_n
