"""Making a transistor smaller: the shortest long channel and the scaling rules (lecture, §5.9)."""

import sympy as sp

from mosbook.equations.algebra import Quantity, derived, empirical, premise, step
from mosbook.equations.mosfet.strong import gain_factor, saturation_current
from mosbook.equations.mosfet.symbols import beta
from mosbook.equations.short_channel import ultimate_current
from mosbook.equations.silicon import depleted_poisson, depletion_width, oxide_capacitance
from mosbook.equations.symbols import N_A, V_DS, V_GS, V_T, C_ox, L, V_bi, W, psi_s, t_ox, x_j, y

W_S = Quantity("W_S", "W_S", "m", "depletion width of the source junction", positive=True)
W_D = Quantity("W_D", "W_D", "m", "depletion width of the drain junction", positive=True)
angstrom = Quantity("angstrom", r"\text{Å}", "m", "one ångström", value=1e-10, positive=True)
kappa = Quantity("kappa", r"\kappa", "", "factor by which lengths shrink", positive=True)
kappa_V = Quantity("kappa_V", r"\kappa_V", "", "factor by which voltages shrink", positive=True)
N_0 = Quantity("N_0", "N_0", "m⁻³", "density of a diffusion at the mask's edge", positive=True)
N_epi = Quantity("N_epi", "N_{epi}", "m⁻³", "doping of the drift layer", positive=True)
l_diff = Quantity("l_diff", r"\ell_D", "m", "diffusion length of a dopant, 2√(Dt)", positive=True)
_potential = sp.Function("psi", unit="V")


@derived(W_S)
def source_width() -> sp.Expr:
    """A one-sided junction at its built-in potential."""
    return sp.sqrt((depletion_width() ** 2).subs(psi_s, V_bi), evaluate=False)


@derived(W_D)
def drain_width() -> sp.Expr:
    """The same junction with the drain voltage added."""
    return sp.sqrt((depletion_width() ** 2).subs(psi_s, V_bi + V_DS), evaluate=False)


@empirical(r"L_{\min}", unit="m")
def minimum_length() -> sp.Expr:
    """Brews's fit. The oxide is counted in ångströms, and any one unit serves for the rest."""
    volume = x_j * (W_S + W_D) ** 2 * t_ox / angstrom
    return sp.Mul(0.4, sp.Pow(volume, sp.Rational(1, 3), evaluate=False), evaluate=False)


def _shrunk(expr: sp.Expr) -> sp.Expr:
    """The factor by which a quantity changes when lengths and voltages shrink, doping aside."""
    change = {length: length / kappa for length in (L, W, t_ox, x_j)}
    change |= {voltage: voltage / kappa_V for voltage in (V_GS, V_DS, V_T, psi_s)}
    return sp.factor(expr.subs(change, simultaneous=True) / expr)


@premise(r"\psi_{small}(y)", unit="V")
def scaled_potential() -> sp.Expr:
    """The small transistor's potential is a copy of the large one's."""
    return _potential(kappa * y) / kappa_V


@derived("N_A'/N_A", unit="")
def doping_rule() -> sp.Expr:
    """The rise in doping that lets the copy, and its depletion layers, obey Poisson's equation."""
    copy = scaled_potential().replace(_potential, lambda depth: depleted_poisson() * depth**2 / 2)
    step("Copy the parabola of a depletion layer, counted from its edge", copy, r"\psi_{small}(y)")
    doping = sp.Symbol("{N_A'}", positive=True)
    poisson = sp.Eq(copy.diff(y, 2), depleted_poisson().subs(N_A, doping))
    (root,) = sp.solve(step("Its curvature needs a doping of its own", poisson), doping)
    return root / N_A


def scaling_factors(velocity_saturated: bool = False) -> dict[str, sp.Expr]:
    """The factor by which each quantity changes, found by scaling the symbols of its formula.

    The current is the square law's, or else that of a channel whose carriers all move at v_sat.
    """
    law = ultimate_current() if velocity_saturated else saturation_current()
    current = law.subs(beta, gain_factor()).subs(C_ox, oxide_capacitance())
    capacitance = W * L * oxide_capacitance()
    delay = capacitance * V_DS / current
    formulas = {
        "dimensions": L,
        "voltages": V_DS,
        "field": V_DS / L,
        "current": current,
        "gate capacitance": capacitance,
        "delay": delay,
        "power": current * V_DS,
        "switching energy": current * V_DS * delay,
        "transistors per area": 1 / (W * L),
        "power per area": current * V_DS / (W * L),
        "current density in a wire": current / (W * L),
    }
    return {"doping": doping_rule()} | {name: _shrunk(f) for name, f in formulas.items()}


@premise("N(y)", unit="m⁻³")
def diffused_profile() -> sp.Expr:
    """The Gaussian into which a fixed dose of dopant diffuses."""
    return N_0 * sp.exp(-(y**2) / l_diff**2)


@derived("y_j", unit="m")
def junction_position() -> sp.Expr:
    """Where the diffusion has fallen to the doping of the layer that it enters."""
    square = sp.Dummy(positive=True)
    junction = step("At the junction the two dopings are equal", sp.Eq(diffused_profile(), N_epi))
    (root,) = sp.solve(junction.subs(y**2, square * l_diff**2), square, check=False)
    return l_diff * sp.sqrt(step("Take logarithms", sp.logcombine(root), r"(y_j/\ell_D)^2"))
