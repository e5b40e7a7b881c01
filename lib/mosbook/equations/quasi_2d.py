"""The surface potential of a short channel that relaxes over one natural length.

Averaging Poisson's equation over the depleted depth leaves one ordinary differential equation
along the channel. Its solution serves every chapter on bulk devices.
"""

import sympy as sp

from mosbook.equations.algebra import Quantity, definition, derived, premise, step
from mosbook.equations.symbols import V_DS, L, V_bi, lam, psi_s, x

psi_0 = Quantity("psi_0", r"\psi_0", "V", "surface potential of a long channel")
x_min = Quantity("x_min", r"x_{\min}", "m", "position of the potential's minimum")
V_b = Quantity("V_b", "V_b", "V", "step from the threshold potential to the source", positive=True)
decay = Quantity("decay", "D", "", "decay of a junction's potential over L", positive=True)
lowering = Quantity("lowering", r"\Delta\psi", "V", "lowering of the barrier by the junctions")
A_S = Quantity("A_S", "A_S", "V", "height of the source's tail of potential")
A_D = Quantity("A_D", "A_D", "V", "height of the drain's tail of potential")
psi = sp.Function("psi_s", unit="V")


@premise()
def relaxation() -> sp.Eq:
    """Away from the junctions the potential relaxes to its long-channel value."""
    return sp.Eq(psi(x).diff(x, 2), (psi(x) - psi_0) / lam**2)


@derived(psi_s)
def surface_potential() -> sp.Expr:
    """The solution that meets the source at V_bi and the drain at V_bi + V_DS."""
    rate, (a, b) = sp.Symbol("k", positive=True), sp.symbols("a b")
    trial = relaxation().subs(psi(x), psi_0 + sp.exp(rate * x)).doit().subs(x, 0)
    (rate,) = sp.solve(step(r"Try $\psi_0 + e^{kx}$", trial), rate)
    general = psi_0 + a * sp.sinh(rate * (L - x)) + b * sp.sinh(rate * x)
    step("Combine the two exponentials so that one term vanishes at each end", general, psi_s)
    ends = [
        step("At the source", sp.Eq(general.subs(x, 0), V_bi)),
        step("At the drain", sp.Eq(general.subs(x, L), V_bi + V_DS)),
    ]
    return general.subs({name: sp.factor(v) for name, v in sp.solve(ends, [a, b]).items()})


@derived(x_min)
def minimum_position() -> sp.Expr:
    """Where the slope vanishes. It lies inside the channel as long as there is a barrier."""
    u, decay = sp.symbols("u decay", positive=True)  # exp((2x - L)/λ) and exp(-L/λ)
    slope = sp.factor_terms(surface_potential().diff(x)) * sp.sinh(L / lam) * lam
    step("Set the slope to zero, and clear its denominator", sp.Eq(slope, 0))
    slope = slope.expand().rewrite(sp.exp)
    slope = slope.subs(x, (L + lam * sp.log(u)) / 2).subs(L, -lam * sp.log(decay))
    (root,) = sp.solve(sp.expand(sp.expand(slope) * sp.sqrt(u * decay)), u, check=False)
    top, bottom = (sp.collect(side, decay) for side in sp.fraction(root))
    root = (top / bottom).subs(decay, sp.exp(-L / lam))
    step("Written in exponentials, this is linear in one of them", root, r"e^{(2x - L)/\lambda}")
    return L / 2 + lam / 2 * sp.log(root)


@definition(decay)
def channel_decay() -> sp.Expr:
    """The share of one junction's potential that reaches the other."""
    return sp.exp(-L / lam)


@derived(lowering)
def barrier_lowering() -> sp.Expr:
    """How far the minimum lies above ψ_0 when it lies V_b below the source.

    The potential is ψ_0 and a tail from each junction. Written in D, the root does not overflow for
    a long channel.
    """
    z = sp.Dummy(positive=True)  # exp(-x/λ)
    tails = A_S * sp.exp(-x / lam) + A_D * sp.exp(-(L - x) / lam)
    step("Write the potential as a tail from each junction", psi_0 + tails, psi_s)
    (length,) = sp.solve(sp.log(channel_decay()).expand() - sp.log(decay), L)
    in_z = {x: -lam * sp.log(z), L: length}
    excess = (surface_potential() - psi_0).subs(V_bi, psi_0 + V_b + lowering)
    excess = sp.cancel(
        excess.subs(in_z).replace(sp.sinh, lambda a: sp.sinh(a.expand()).rewrite(sp.exp)) * z
    )
    heights = {A_S: excess.diff(z, 2) / 2, A_D: excess.subs(z, 0) / decay}
    for height, junction in ((A_S, "source"), (A_D, "drain")):
        top = sp.collect(sp.cancel(heights[height] * (1 - decay**2)), decay, sp.factor_terms)
        words = rf"The {junction}'s, with the source at $V_{{bi}} = \psi_0 + \Delta\psi + V_b$"
        heights[height] = step(words, top / (1 - decay**2), height)
    product = sp.expand(sp.Mul(*tails.args)).subs(in_z)
    condition = step(
        "The tails' product is the same everywhere, so their sum is least where they are equal",
        sp.Eq(lowering**2, 4 * product),
    ).subs(heights)
    quadratic = sp.numer(sp.together(condition.lhs - condition.rhs))
    a, b, c = sp.Poly(quadratic, lowering).all_coeffs()
    centre = sp.factor(-b / (2 * a))
    step(
        "Putting in the heights gives a quadratic, of which we take the positive root",
        sp.Eq(lowering**2 - 2 * centre * lowering, sp.factor(-c / a)),
    )
    scale = 2 / (1 - decay) ** 2  # positive, as is 1 + D, so both may leave the square root
    spread = sp.sqrt(sp.factor((centre**2 - c / a) / (scale * (1 + decay)) ** 2), evaluate=False)
    total = sp.Add(sp.factor(centre / scale), sp.Mul(1 + decay, spread, evaluate=False))
    return scale * total


@derived(lowering)
def slight_lowering() -> sp.Expr:
    """The leading term of the lowering, for a channel several natural lengths long."""
    root = sp.Dummy(positive=True)
    leading = sp.expand_mul(barrier_lowering().subs(decay, root**2).doit() / root).subs(root, 0)
    step("For small $D$ only the square root survives", leading * sp.sqrt(decay), lowering)
    return leading * sp.sqrt(channel_decay())
