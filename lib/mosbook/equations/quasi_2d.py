"""The surface potential of a short channel that relaxes over one natural length.

Averaging Poisson's equation over the depleted depth leaves one ordinary differential equation
along the channel. Its solution serves every chapter on bulk devices.
"""

import sympy as sp

from mosbook.equations.algebra import Quantity, derived, empirical, premise
from mosbook.equations.symbols import V_DS, L, V_bi, lam, psi_s, x

psi_0 = Quantity("psi_0", r"\psi_0", "V", "surface potential of a long channel")
x_min = Quantity("x_min", r"x_{\min}", "m", "position of the potential's minimum")
V_b = Quantity("V_b", "V_b", "V", "step from the threshold potential to the source", positive=True)
decay = Quantity("decay", "D", "", "decay of a junction's potential over L", positive=True)
lowering = Quantity("lowering", r"\Delta\psi", "V", "lowering of the barrier by the junctions")
psi = sp.Function("psi_s")


@premise()
def relaxation() -> sp.Eq:
    """Away from the junctions the potential relaxes to its long-channel value."""
    return sp.Eq(psi(x).diff(x, 2), (psi(x) - psi_0) / lam**2)


@derived(psi_s)
def surface_potential() -> sp.Expr:
    """The solution that meets the source at V_bi and the drain at V_bi + V_DS."""
    a, b = sp.symbols("a b", cls=sp.Dummy)
    general = psi_0 + a * sp.sinh((L - x) / lam) + b * sp.sinh(x / lam)
    if not sp.checkodesol(relaxation(), sp.Eq(psi(x), general))[0]:
        raise ArithmeticError("the trial solution does not solve the equation")
    ends = [general.subs(x, 0) - V_bi, general.subs(x, L) - V_bi - V_DS]
    return general.subs({name: sp.factor(v) for name, v in sp.solve(ends, [a, b]).items()})


@derived(x_min)
def minimum_position() -> sp.Expr:
    """Where the slope vanishes. It lies inside the channel as long as there is a barrier."""
    u, decay = sp.symbols("u decay", positive=True)  # exp((2x - L)/λ) and exp(-L/λ)
    slope = (surface_potential().diff(x) * sp.sinh(L / lam) * lam).expand().rewrite(sp.exp)
    slope = slope.subs(x, (L + lam * sp.log(u)) / 2).subs(L, -lam * sp.log(decay))
    (root,) = sp.solve(sp.expand(sp.expand(slope) * sp.sqrt(u * decay)), u, check=False)
    top, bottom = (sp.collect(side, decay) for side in sp.fraction(root))
    return L / 2 + lam / 2 * sp.log((top / bottom).subs(decay, sp.exp(-L / lam)))


@empirical(decay)
def channel_decay() -> sp.Expr:
    """The share of one junction's potential that reaches the other."""
    return sp.exp(-L / lam)


@derived(lowering)
def barrier_lowering() -> sp.Expr:
    """How far the minimum lies above ψ_0 when it lies V_b below the source.

    With u = ψ - ψ_0, the quantity u² - (λu′)² is the same all along the channel, and at the minimum
    it is the square of the lowering. Written in D, the root does not overflow for a long channel.
    """
    u = (surface_potential() - psi_0).subs(V_bi, psi_0 + V_b + lowering)
    invariant = (u**2 - (lam * u.diff(x)) ** 2).subs(x, 0).rewrite(sp.exp)
    invariant = invariant.subs(L, -lam * sp.log(decay))
    a, b, c = sp.Poly(sp.numer(sp.together(invariant - lowering**2)), lowering).all_coeffs()
    centre = sp.factor(-b / (2 * a))
    scale = 2 / (1 - decay) ** 2  # positive, as is 1 + D, so both may leave the square root
    spread = sp.sqrt(sp.factor((centre**2 - c / a) / (scale * (1 + decay)) ** 2), evaluate=False)
    total = sp.Add(sp.factor(centre / scale), sp.Mul(1 + decay, spread, evaluate=False))
    return scale * total
