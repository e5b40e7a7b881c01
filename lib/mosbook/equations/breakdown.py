"""The highest voltages: avalanche, punch-through and rupture of the oxide (lecture, §5.4)."""

import sympy as sp

from mosbook.equations.algebra import Quantity, derived, empirical, premise
from mosbook.equations.mosfet.strong import square_law_pinch_off
from mosbook.equations.mosfet.symbols import V_Dsat
from mosbook.equations.scaling import W_S
from mosbook.equations.short_channel import E_m, L_n, l_d, peak_field
from mosbook.equations.silicon import depletion_width
from mosbook.equations.small_signal import pinched_length
from mosbook.equations.symbols import N_A, V_DS, L, V_bi, W_d, eps_si, psi_s, q, t_ox, x_j, y

E_j = Quantity("E_j", "E", "V/m", "field in a junction", positive=True)
E_c = Quantity("E_c", "E_{crit}", "V/m", "peak field at avalanche breakdown", positive=True)
E_B = Quantity("E_B", "E_B", "V/m", "dielectric strength of the oxide", positive=True)
A_F = Quantity(
    "A_F", "A", "m⁶/V⁷", "coefficient of the seventh-power ionisation law", positive=True
)
r_d = Quantity("r_d", "r_d", "m", "radius of a curved junction's depletion edge", positive=True)
_r = sp.Symbol("r", positive=True)

#: A_F for silicon, the value in common use: 1.8e-35 with the field in V/cm and the rate in 1/cm.
SILICON_IONISATION = 1.8e-47


@empirical(r"\alpha_i")
def power_law_rate() -> sp.Expr:
    """Fulop's fit to the pairs made per length, taken to be the same for both carriers."""
    return A_F * E_j**7


@premise()
def avalanche_condition() -> sp.Eq:
    """The multiplication diverges when each carrier makes one pair on its way across."""
    return sp.Eq(sp.Integral(sp.Symbol("alpha_i"), (y, 0, W_d)), 1)


@derived(E_c)
def critical_field() -> sp.Expr:
    """The peak of the triangular field of a plane junction that meets the avalanche condition."""
    rate = power_law_rate().subs(E_j, E_c * (1 - y / W_d))
    pairs = sp.integrate(sp.expand(rate), (y, 0, W_d)).subs(W_d, eps_si * E_c / (q * N_A))
    return sp.Pow(E_c**8 / pairs, sp.Rational(1, 8), evaluate=False)


@derived(r"\mathrm{BV}_{plane}")
def plane_breakdown() -> sp.Expr:
    """The voltage across a one-sided junction whose peak field is the critical one."""
    (root,) = sp.solve((q * N_A * depletion_width() / eps_si) ** 2 - E_c**2, psi_s)
    return root


@derived("E(r)")
def curved_field() -> sp.Expr:
    """Gauss's law for the dopants between a cylinder of radius r and the depletion edge."""
    return q * N_A * sp.together(sp.integrate(_r, (_r, _r, r_d))) / (eps_si * _r)


@derived(r"\int \alpha_i \, dr")
def curved_ionisation() -> sp.Expr:
    """The pairs made between the junction's edge and the depletion edge."""
    return sp.integrate(sp.expand(power_law_rate().subs(E_j, curved_field())), (_r, x_j, r_d))


@derived("V")
def curved_voltage() -> sp.Expr:
    """The field integrated from the junction's edge to the depletion edge."""
    scale = q * N_A / (4 * eps_si)
    shape = sp.integrate(sp.expand(curved_field() / scale), (_r, x_j, r_d))
    ratio = sp.Dummy(positive=True)
    return scale * shape.subs(sp.log(r_d), ratio + sp.log(x_j)).expand().subs(
        ratio, sp.log(r_d / x_j)
    )


@derived(r"\mathrm{BV}_{DS}")
def gated_breakdown() -> sp.Expr:
    """The avalanche condition in the exponential field that the gate sets up beside the drain."""
    behind = sp.Dummy(positive=True)
    rate = power_law_rate().subs(E_j, E_m * sp.exp(-behind / l_d))
    pairs = sp.integrate(rate, (behind, 0, sp.oo))
    excess = sp.Dummy(positive=True)  # the drain voltage beyond pinch-off
    pairs = pairs.subs(E_m, peak_field().subs({L_n: 0, V_DS: V_Dsat + excess}))
    return square_law_pinch_off() + sp.Pow(excess**7 / pairs, sp.Rational(1, 7), evaluate=False)


@derived("V_{pt}")
def punch_through() -> sp.Expr:
    """The drain voltage at which the pinched-off region is as long as the channel."""
    (root,) = sp.solve(pinched_length() ** 2 - L**2, V_DS)
    return sp.expand(root).subs(V_Dsat, square_law_pinch_off())


@derived("V_{touch}")
def touching_voltage() -> sp.Expr:
    """The drain voltage at which the depletion layers of the two junctions meet in the body."""
    (root,) = sp.solve(depletion_width() ** 2 - (L - W_S) ** 2, psi_s)
    return sp.factor(root) - V_bi


@empirical(r"\mathrm{BV}_{GS}")
def gate_breakdown() -> sp.Expr:
    """The oxide ruptures at a fixed field."""
    return E_B * t_ox
