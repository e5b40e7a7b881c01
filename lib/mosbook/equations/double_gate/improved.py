"""The improved model: the potential in two dimensions, and the current through the whole barrier.

Across the film and its dielectrics the potential is a sum of standing waves. Along the channel
each of them obeys the source's own surface equation, with a natural length of its own.
"""

import sympy as sp

from mosbook.equations.algebra import Quantity, definition, derived, premise, shared, step
from mosbook.equations.double_gate.material import N_c
from mosbook.equations.double_gate.potential import eps_f, poisson, psi, t_f
from mosbook.equations.modes import A_m, k, layer_wave, profile_share, theta, z
from mosbook.equations.quasi_2d import psi_0
from mosbook.equations.symbols import (
    I_D,
    N_A,
    V_DS,
    L,
    V_bi,
    W,
    eps_0,
    eps_si,
    mu,
    phi_t,
    q,
    t_si,
    x,
    y,
)

nu = Quantity("nu", r"\nu", "1", "exponent of the potential at the film's corner", positive=True)
E_0 = Quantity("E_0", "E_0", "V/m", "field that leaves the edge of the channel", positive=True)
delta = Quantity("delta", r"\delta", "V", "potential lost across the electrons at an edge")
sag = Quantity("sag", "s", "V", "potential lost to the electrons under a gate")
V_n = Quantity("V_n", "V", "V", "quasi-Fermi potential of the electrons under a gate")
gap = Quantity("gap", r"\Delta", "V", "long-channel potential above the barrier's", positive=True)
R_n = Quantity("R_n", "R_n", "m³", "channel integral of one over the sheet density", positive=True)

sheet = sp.Function("N", unit="m⁻²")(x)
fermi = sp.Function("V", unit="V")(x)
_m = Quantity("m", "m", "1", "number of a mode", integer=True)
_angle = Quantity("angle", r"\varphi", "1", "angle from the surface, about the film's corner")
_u = Quantity("u", "u", "1", "field over the field beyond the layer", positive=True)
_rest = Quantity("psi_e", r"\psi_e", "V", "potential still to be lost in the layer", positive=True)
_sides = [sp.Function(name, unit="V")(_angle) for name in ("psi_Si", "psi_f")]
_layer = sp.Function("psi", unit="V")(x)


@derived("b(y)", unit="V")
def bowing() -> sp.Expr:
    """Poisson's equation far from the ends: the acceptors lower the middle of the film."""
    bent = sp.integrate(poisson().rhs, y, y)
    step("Integrate twice, then add the straight line that makes it zero at both faces", bent)
    return sp.factor(bent - bent.subs(y, t_si) * y / t_si)


@premise(psi)
def mode_sum() -> sp.Expr:
    """The long-channel potential of the gate above, plus solutions of Laplace's equation."""
    c, b = sp.Function("c_m", unit="V")(x), sp.Function("b", unit="V")(y)
    return psi_0 + b + sp.Sum(c * sp.Function("Y_m", unit="")(y), (_m, 1, sp.oo))


@derived(r"Y_\text{film}", unit="1")
def film_mode() -> sp.Expr:
    """The standing wave that is symmetric about the centre, and one there."""
    return _wave(t_si / 2, 1, 0)


def _wave(start: sp.Expr, value: sp.Expr, slope: sp.Expr) -> sp.Expr:
    """The standing wave that has this value and this slope at the depth `start`."""
    wave = sp.expand(sp.expand_trig(layer_wave()))
    parts = {A_m * sp.sin(theta): value, A_m * sp.cos(theta): slope / k}
    return wave.subs(parts).subs(z, y - start)


@derived(r"Y_\text{diel}", unit="1")
def dielectric_mode() -> sp.Expr:
    """Its continuation into the dielectric, with the same potential and flux at the surface."""
    flux = step("The flux that leaves the film", eps_si * film_mode().diff(y).subs(y, 0))
    return _wave(sp.S.Zero, film_mode().subs(y, 0), flux / (eps_0 * eps_f))


@derived("0", unit="1")
def mode_condition() -> sp.Expr:
    """A mode must vanish on the metal."""
    return dielectric_mode().subs(y, -t_f)


@derived()
def wave_numbers() -> sp.Eq:
    """The same condition, divided by its two cosines."""
    step("The wave in the dielectric vanishes on the metal", sp.Eq(mode_condition(), 0))
    ratio = sp.expand(mode_condition() / (sp.cos(k * t_f) * sp.cos(k * t_si / 2)))
    tangents = ratio.replace(sp.sin, lambda angle: sp.tan(angle) * sp.cos(angle))
    factor, product = (1 - tangents).as_independent(k)
    return sp.Eq(product, 1 / factor)


@derived("f_m", unit="V")
def mode_share() -> sp.Expr:
    """A profile's share of each mode. By symmetry, half of the cross-section is enough."""
    return profile_share().replace(sp.Integral, lambda f, _: sp.Integral(f, (y, -t_f, t_si / 2)))


@premise()
def corner_flux() -> sp.Eq:
    """On a small circle about a corner of the film, the flux is continuous at the surface."""
    silicon, dielectric = (side.diff(_angle) for side in _sides)
    return sp.Eq(eps_si * silicon, eps_0 * eps_f * dielectric)


@derived(nu)
def corner_exponent() -> sp.Expr:
    """Near a corner of the film the potential departs from the source's as r^ν.

    Laplace's equation then makes it a wave in νφ, with φ measured from the surface. In the silicon
    it vanishes on the source's edge, at +90°; in the dielectric its flux vanishes on the side wall,
    at -90°. Both are scaled to one on the surface.
    """
    turn, tangent = sp.pi * nu / 2, sp.Dummy(positive=True)
    silicon = step("In the silicon", sp.sin(turn - nu * _angle) / sp.sin(turn), _sides[0])
    dielectric = step("In the dielectric", sp.cos(turn + nu * _angle) / sp.cos(turn), _sides[1])
    flux = corner_flux().subs(dict(zip(_sides, (silicon, dielectric), strict=True)))
    left, right = step("Their fluxes meet", flux.doit().subs(_angle, 0)).args
    (root,) = sp.solve(sp.factor((left - right).subs(turn, sp.atan(tangent)) / nu), tangent)
    return 2 / sp.pi * sp.atan(root)


@premise("w(y)", unit="1")
def wall_profile() -> sp.Expr:
    """We let the corner's law hold up the whole side wall: one at the film, zero at the gate."""
    return 1 - (-y / t_f) ** nu


@premise()
def edge_poisson() -> sp.Eq:
    """Poisson's equation for the electrons that spill out of a contact, at whose edge ψ = 0."""
    return sp.Eq(_layer.diff(x, 2), q * N_c / eps_si * sp.exp(_layer / phi_t))


@shared
def _edge() -> tuple[sp.Expr, sp.Expr]:
    """The field at the contact over E₀, and the drop still to come where the field is u E₀."""
    level = Quantity("psi", r"\psi", "V", "electrostatic potential")
    gain = 2 * sp.integrate(edge_poisson().rhs.subs(_layer, level), level) / E_0**2
    step("Integrate once, and write the field as $uE_0$", gain, _u**2 - 1)
    rate = step("So", 2 * _u / gain.diff(level) * gain / (_u**2 - 1), r"d\psi/du")
    primitive = sp.integrate(sp.cancel((1 - 1 / _u) * rate / (2 * phi_t)), _u)
    rest = 2 * phi_t * sp.logcombine(primitive - primitive.subs(_u, 1))
    step("The share $1 - 1/u$ of each step is the electrons'. Sum it from $u = 1$", rest, _rest)
    return sp.sqrt(1 + gain.subs(level, 0)), rest


@derived(delta)
def edge_drop() -> sp.Expr:
    """The potential lost across the thin layer of electrons that spills out of a contact."""
    at_contact, rest = _edge()
    return rest.subs(_u, at_contact)


@definition(r"d\psi_e/dx", unit="V/m")
def edge_slope() -> sp.Expr:
    """The layer's own potential falls with the excess of the field over that beyond it."""
    return E_0 * (1 - _u)


@derived(r"\psi_e(x)", unit="V")
def edge_layer() -> sp.Expr:
    """The potential inside that layer, above the straight line that continues from beyond it."""
    (field,) = sp.solve(_edge()[1] - _rest, _u)
    slope = step("Eliminate $u$", edge_slope().subs(_u, field), r"d\psi_e/dx")
    w, back = sp.exp(-_rest / (2 * phi_t)), sp.Dummy(positive=True)
    growth = sp.expand(w.diff(_rest) * slope)
    step(r"In $w = e^{-\psi_e/2\phi_t}$ that is linear", growth, "dw/dx")
    linear = growth.subs(_rest, -2 * phi_t * sp.log(back))
    (far,) = sp.solve(linear, back)
    solution = far - (far - w.subs(_rest, delta)) * sp.exp(linear.diff(back) * x)
    return -2 * phi_t * sp.log(solution)


@premise()
def gate_balance() -> sp.Eq:
    """Under a long gate, the two dielectrics must also support the electrons in the film."""
    density = N_c * sp.exp((psi_0 - sag - V_bi - V_n) / phi_t)
    return sp.Eq(2 * eps_0 * eps_f / t_f * sag, q * t_si * density)


@derived(sag)
def gate_sag() -> sp.Expr:
    """That balance, solved with Lambert's function."""
    u, load = sp.symbols("u load", positive=True)
    left, right = (side.subs(sag, u * phi_t) for side in gate_balance().args)
    ratio = (right / left * u).subs(u, 0)
    step(r"With $u = s/\phi_t$ the balance reads", ratio, "u e^u")
    (root,) = sp.solve(u * sp.exp(u) - load, u)
    return phi_t * sp.re(root.subs(load, ratio), evaluate=False)


@derived("s'", unit="V")
def felt_sag() -> sp.Expr:
    """The part of a well's sag that the barrier feels, since electrons retreat from the joint.

    Let the potential lie w below the well's ψ₀. Its curvature λ²w″ is then w less the electrons'
    term, which equals s deep in the well, where w = s. The barrier's gate has its level at w = Δ.
    """
    w, felt = Quantity("w", "w", "V", "depth of the potential below ψ₀"), sp.Dummy()
    electrons = sag * sp.simplify(gate_balance().rhs.subs(sag, w) / gate_balance().rhs)
    primitive = 2 * sp.integrate(w - sp.expand(electrons), w)
    squared = sp.expand(primitive.subs(sp.exp(-w / phi_t), 0) - primitive.subs(w, sag))
    step("Integrate once, from the well to the joint, which is empty", squared, r"(\lambda w')^2")
    (joint,) = sp.solve(squared - (gap - w) ** 2, w)
    step("Beyond the joint the slope is that of a plain exponential. The two meet at", joint, w)
    (found,) = sp.solve((gap + felt) / 2 - joint, felt)  # with no charge, it lies halfway
    return sp.factor(found)


@derived("N_s", unit="m⁻²")
def screening_density() -> sp.Expr:
    """The carriers per area that move the film's mean potential by φ_t.

    They charge the two dielectrics, and bow the film as acceptors do.
    """
    dielectrics = q * sag / gate_balance().lhs
    film = -sp.integrate(bowing(), (y, 0, t_si)) / (N_A * t_si**2)
    return phi_t / step("The volts that one carrier per area is worth", dielectrics + film)


@premise(I_D)
def drift_diffusion() -> sp.Expr:
    """Drift and diffusion together follow the slope of the electrons' quasi-Fermi potential V.

    N is the number of electrons per area that a cross-section would hold at V = 0.
    """
    return q * mu * W * sheet * sp.exp(-fermi / phi_t) * fermi.diff(x)


@definition(R_n)
def barrier_integral() -> sp.Expr:
    """The slices of the channel lie in series, and the emptiest count most."""
    return sp.Integral(1 / sheet, (x, 0, L))


@derived(I_D)
def barrier_current() -> sp.Expr:
    """The current is the same in every slice: separate the variables and integrate."""
    per_volt = (drift_diffusion() / sheet / fermi.diff(x)).subs(fermi, V_n)
    apart = sp.Eq(I_D * barrier_integral(), sp.Integral(per_volt, (V_n, 0, V_DS)))
    step("Divide by $N(x)$, and integrate from the source to the drain", apart)
    primitive = sp.integrate(per_volt, V_n)
    source, drain = primitive.subs(V_n, 0), primitive.subs(V_n, V_DS)
    return -source * (1 - drain / source) / R_n
