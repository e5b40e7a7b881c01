"""The standing waves across a stack of layers, and how each decays along the channel.

A gate, its dielectric and the semiconductors under it form a box whose ends are the source and the
drain. Whatever the ends add to the potential of a long channel solves Laplace's equation.
"""

import sympy as sp

from mosbook.equations.algebra import Quantity, derived, premise, shared, step
from mosbook.equations.symbols import L, x, y

k = Quantity("k", "k", "1/m", "wave number of a mode across the layers", positive=True)
z = Quantity("z", "z", "m", "depth below the top of a layer")
A_m = Quantity("A_m", "A", "", "amplitude of a mode in a layer", positive=True)
theta = Quantity("theta", r"\theta", "", "phase of a mode at a face of a layer")
eps_a = Quantity("eps_a", r"\varepsilon_a", "F/m", "permittivity above a face", positive=True)
eps_b = Quantity("eps_b", r"\varepsilon_b", "F/m", "permittivity below a face", positive=True)

_excess = sp.Function("u", unit="V")(x, y)
_across = sp.Function("Y_m", unit="")
_along = sp.Function("X_m", unit="")


@premise()
def laplace() -> sp.Eq:
    """The dopants belong to the long channel's potential, so what the ends add has no charge."""
    return sp.Eq(_excess.diff(x, 2), -_excess.diff(y, 2))


def _separated(product: sp.Expr, unknown: sp.Expr) -> sp.Eq:
    """Laplace's equation for a `product`, solved for the curvature of its `unknown` factor."""
    (coordinate,) = unknown.args
    curvature = unknown.diff(coordinate, 2)
    return sp.Eq(curvature, sp.solve(laplace().subs(_excess, product).doit(), curvature)[0])


@derived("Y_m(z)", unit="")
def layer_wave() -> sp.Expr:
    """A term that decays along the channel must oscillate across it, at the same rate."""
    wave = _across(y)
    law = step("Try $u = e^{-kx}\\,Y_m(y)$", _separated(sp.exp(-k * x) * wave, wave))
    start = {
        _across(0): A_m * sp.sin(theta),
        wave.diff(y).subs(y, 0): k * A_m * sp.cos(theta),
    }
    solution = sp.dsolve(law, ics=start).rhs.subs(y, z)
    step("Solve it, from a phase θ at the top of the layer", solution, _across(z))
    return sp.trigsimp(solution)


@shared
def _crossed() -> tuple[sp.Expr, sp.Expr]:
    """A sin θ and A cos θ just below a face, from the same pair just above it."""
    value, slope = layer_wave().subs(z, 0), layer_wave().diff(z).subs(z, 0)
    below = sp.Eq(_across(z), value), sp.Eq(_across(z).diff(z), eps_a * slope / eps_b)
    step(
        "Below the face, $Y$ and $\\varepsilon\\,dY/dz$ are what they were above", sp.Tuple(*below)
    )
    return below[0].rhs, below[1].rhs / k


@derived(r"\theta_b", unit="")
def phase_below() -> sp.Expr:
    """The phase below a face, from that above it. It turns by less than a right angle."""
    sine, cosine = _crossed()
    cross = sp.factor((sine * sp.cos(theta) - cosine * sp.sin(theta)) * eps_b / A_m)
    dot = sp.expand((sine * sp.sin(theta) + cosine * sp.cos(theta)) * eps_b / A_m)
    turn = step("The angle between the two pairs $(Y'/k, Y)$", cross / dot, r"\tan\Delta\theta")
    return theta + sp.atan(turn)


@derived("A_b", unit="")
def amplitude_below() -> sp.Expr:
    """The amplitude below a face, from the amplitude and the phase above it."""
    sine, cosine = _crossed()
    return A_m * sp.sqrt(sp.expand((sine**2 + cosine**2) / A_m**2))


@derived("X_m(x)", unit="")
def wall_decay() -> sp.Expr:
    """How a mode fades from one at x = 0 to nothing at x = L, in a form that cannot overflow."""
    decay = _along(x)
    law = step("Try $u = X_m(x)\\sin ky$", _separated(decay * sp.sin(k * y), decay))
    solution = sp.dsolve(law, ics={_along(0): 1, _along(L): 0}).rhs
    step("Solve it with $X_m(0) = 1$ and $X_m(L) = 0$", solution, decay)
    echo = 1 - sp.exp(-2 * k * L)
    return sp.powsimp(sp.expand(sp.cancel(sp.expand(solution * echo)))) / echo


@premise("f_m", unit="V")
def profile_share() -> sp.Expr:
    """The modes are orthogonal with the permittivity as weight: a profile f holds this of each."""
    eps, f = sp.Function("varepsilon", unit="F/m")(y), sp.Function("f", unit="V")(y)
    mode = sp.Function("Y_m", unit="")(y)
    return sp.Integral(eps * f * mode, y) / sp.Integral(eps * mode**2, y)
