"""The highest voltages: avalanche, punch-through and rupture of the oxide (lecture, §5.4)."""

import sympy as sp

from mosbook.equations.algebra import Quantity, derived, empirical, premise, step
from mosbook.equations.mosfet.conductances import pinched_length
from mosbook.equations.mosfet.strong import square_law_pinch_off
from mosbook.equations.mosfet.symbols import V_Dsat
from mosbook.equations.scaling import W_S
from mosbook.equations.short_channel import E_m, L_n, alpha_i, behind, drain_profile, peak_field
from mosbook.equations.silicon import depletion_width
from mosbook.equations.symbols import N_A, V_DS, L, V_bi, W_d, eps_si, psi_s, q, t_ox, x_j, y

E_j = Quantity("E_j", "E", "V/m", "field in a junction", positive=True)
E_c = Quantity("E_c", "E_{crit}", "V/m", "peak field at avalanche breakdown", positive=True)
E_B = Quantity("E_B", "E_B", "V/m", "dielectric strength of the oxide", positive=True)
A_F = Quantity(
    "A_F", "A", "m⁶/V⁷", "coefficient of the seventh-power ionisation law", positive=True
)
r_d = Quantity("r_d", "r_d", "m", "radius of a curved junction's depletion edge", positive=True)
radius = Quantity("r", "r", "m", "distance from the axis of a cylinder", positive=True)
M_av = Quantity("M_av", "M", "", "multiplication of a current by ionisation", positive=True)
pairs = Quantity("pairs", "P", "", "pairs that one carrier makes on its way", positive=True)

#: A_F for silicon, the value in common use: 1.8e-35 with the field in V/cm and the rate in 1/cm.
SILICON_IONISATION = 1.8e-47


@empirical(alpha_i)
def power_law_rate() -> sp.Expr:
    """Fulop's fit to the pairs made per length, taken to be the same for both carriers."""
    return A_F * E_j**7


@premise()
def pair_balance() -> sp.Eq:
    """What leaves the layer is what entered it, and the pairs that the whole current has made."""
    return sp.Eq(M_av, 1 + M_av * pairs)


@derived(M_av)
def multiplication() -> sp.Expr:
    """The balance solved for the current that leaves."""
    (root,) = sp.solve(pair_balance(), M_av)
    top, bottom = sp.fraction(root)
    return -top / -bottom  # so that it prints as 1/(1 - P)


@premise()
def avalanche_condition() -> sp.Eq:
    """The multiplication diverges when each carrier makes one pair on its way across."""
    return sp.Eq(sp.Integral(alpha_i, (y, 0, W_d)), 1)


@derived(E_c)
def critical_field() -> sp.Expr:
    """The peak of the triangular field of a plane junction that meets the avalanche condition."""
    rate = power_law_rate().subs(E_j, E_c * (1 - y / W_d))
    step("The field falls linearly from its peak at the junction", rate, alpha_i)
    made = step("Integrate across the layer", sp.integrate(sp.expand(rate), (y, 0, W_d)), pairs)
    made = made.subs(W_d, eps_si * E_c / (q * N_A))
    step(r"By Gauss's law the layer's charge $qN_AW_d$ is $\varepsilon_{Si}E_{crit}$", made, pairs)
    return sp.Pow(avalanche_condition().rhs * E_c**8 / made, sp.Rational(1, 8), evaluate=False)


@derived(r"\mathrm{BV}_{plane}", unit="V")
def plane_breakdown() -> sp.Expr:
    """The voltage across a one-sided junction whose peak field is the critical one."""
    peak = sp.Eq(E_c**2, (q * N_A * depletion_width() / eps_si) ** 2)
    step(r"Gauss's law for the layer that a voltage $\psi_s$ depletes", peak)
    (root,) = sp.solve(peak, psi_s)
    return root


@premise()
def cylinder_flux() -> sp.Eq:
    """Gauss's law for the dopants between a cylinder of radius r and the depletion edge."""
    return sp.Eq(2 * sp.pi * radius * eps_si * E_j, q * N_A * sp.pi * (r_d**2 - radius**2))


@derived("E(r)", unit="V/m")
def curved_field() -> sp.Expr:
    """Gauss's law solved for the field."""
    (root,) = sp.solve(cylinder_flux(), E_j)
    return root


def _one_logarithm(expr: sp.Expr) -> sp.Expr:
    """The expression with ln r_d - ln x_j written as the logarithm of their ratio."""
    ratio = sp.Dummy(positive=True)
    return expr.subs(sp.log(r_d), ratio + sp.log(x_j)).expand().subs(ratio, sp.log(r_d / x_j))


@derived(r"\int \alpha_i \, dr", unit="")
def curved_ionisation() -> sp.Expr:
    """The pairs made between the junction's edge and the depletion edge."""
    rate = step("The rate at each radius", power_law_rate().subs(E_j, curved_field()), alpha_i)
    primitive = sp.Add(*(sp.integrate(term, radius) for term in sp.expand(rate).args))
    return _one_logarithm(primitive.subs(radius, r_d) - primitive.subs(radius, x_j))


@derived("V", unit="V")
def curved_voltage() -> sp.Expr:
    """The field integrated from the junction's edge to the depletion edge."""
    scale, limits = q * N_A / (4 * eps_si), (radius, x_j, r_d)
    shape = sp.Integral(sp.expand(curved_field() / scale), limits)
    step("The voltage is the area under the field", scale * shape, "V")
    return scale * _one_logarithm(shape.doit())


@derived(r"\mathrm{BV}_{DS}", unit="V")
def gated_breakdown() -> sp.Expr:
    """The avalanche condition in the exponential field that the gate sets up beside the drain."""
    rate = step("The rate in that field", power_law_rate().subs(E_j, drain_profile()), alpha_i)
    made = step("Integrate back from the drain", sp.integrate(rate, (behind, 0, sp.oo)), pairs)
    made = made.subs(E_m, peak_field().subs(L_n, 0))
    step("The voltage beyond pinch-off fixes the peak", made, pairs)
    excess = avalanche_condition().rhs * (V_DS - V_Dsat) ** 7 / made
    return square_law_pinch_off() + sp.Pow(excess, sp.Rational(1, 7), evaluate=False)


@derived("V_{pt}", unit="V")
def punch_through() -> sp.Expr:
    """The drain voltage at which the pinched-off region is as long as the channel."""
    filled = step("The pinched-off region fills the channel", sp.Eq(L**2, pinched_length() ** 2))
    (root,) = sp.solve(filled, V_DS)
    return sp.expand(root).subs(V_Dsat, square_law_pinch_off())


@derived("V_{touch}", unit="V")
def touching_voltage() -> sp.Expr:
    """The drain voltage at which the depletion layers of the two junctions meet in the body."""
    filled = sp.Eq((L - W_S) ** 2, depletion_width() ** 2)
    step(r"The drain's layer, under $\psi_s = V_{bi} + V_{DS}$, fills what is left", filled)
    (root,) = sp.solve(filled, psi_s)
    return sp.factor(root) - V_bi


@premise(r"\mathrm{BV}_{GS}", unit="V")
def gate_breakdown() -> sp.Expr:
    """The oxide ruptures at a fixed field."""
    return E_B * t_ox
