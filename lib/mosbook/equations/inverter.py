"""The CMOS inverter on square-law transistors: levels, delays and latch-up (lecture, §5.6)."""

import sympy as sp

from mosbook.equations.algebra import Quantity, derived, empirical, premise, printed
from mosbook.equations.mosfet.strong import on_resistance, saturation_current, square_law
from mosbook.equations.mosfet.symbols import beta
from mosbook.equations.symbols import I_D, V_DS, V_GS, V_T

V_DD = Quantity("V_DD", "V_{DD}", "V", "supply voltage", positive=True)
V_in = Quantity("V_in", "V_{in}", "V", "input voltage")
V_out = Quantity("V_out", "V_{out}", "V", "output voltage", positive=True)
V_M = Quantity("V_M", "V_M", "V", "switching point of an inverter")
V_Tn = Quantity("V_Tn", "V_{Tn}", "V", "threshold of the n-channel transistor", positive=True)
V_Tp = Quantity("V_Tp", "V_{Tp}", "V", "threshold of the p-channel transistor", negative=True)
beta_n = Quantity("beta_n", r"\beta_n", "A/V²", "gain factor of the n channel", positive=True)
beta_p = Quantity("beta_p", r"\beta_p", "A/V²", "gain factor of the p channel", positive=True)
r_beta = Quantity("r_beta", "r", "", "strength of the p channel against the n", positive=True)
C_L = Quantity("C_L", "C", "F", "capacitance on an inverter's output", positive=True)
R_sw = Quantity("R_sw", "R", "Ω", "on-resistance of the switching transistor", positive=True)
time = Quantity("time", "t", "s", "time since the input's step", nonnegative=True)
h_npn = Quantity("h_npn", "h_{npn}", "", "current gain of the parasitic npn", positive=True)
h_pnp = Quantity("h_pnp", "h_{pnp}", "", "current gain of the parasitic pnp", positive=True)
R_well = Quantity("R_well", "R_{well}", "Ω", "resistance to the well's contact", positive=True)
R_sub = Quantity("R_sub", "R_{sub}", "Ω", "resistance to the substrate's contact", positive=True)
V_BE = Quantity("V_BE", "V_{BE}", "V", "voltage of a conducting emitter junction", positive=True)

_N = {beta: beta_n, V_T: V_Tn, V_GS: V_in, V_DS: V_out}
_P = {beta: beta_p, V_T: -V_Tp, V_GS: V_DD - V_in, V_DS: V_DD - V_out}  # the mirror image


@premise()
def balance() -> sp.Eq:
    """At the switching point both transistors are saturated and carry the same current."""
    return sp.Eq(*(saturation_current().subs(side).subs(V_in, V_M) for side in (_N, _P)))


@empirical(r_beta)
def strength_ratio() -> sp.Expr:
    """The square root of the ratio of the gain factors."""
    return sp.sqrt(beta_p / beta_n)


@derived(V_M)
def switching_point() -> sp.Expr:
    """The root of the balance at which both transistors conduct."""
    (gain,) = sp.solve(strength_ratio() ** 2 - r_beta**2, beta_p)
    roots = sp.solve(balance().subs(beta_p, gain), V_M, check=False)
    (root,) = (r for r in roots if sp.denom(sp.together(r)).subs(r_beta, 1) != 0)
    top, bottom = sp.fraction(sp.together(root))
    return sp.collect(top, r_beta) / bottom


def _ohmic_drop(ohmic: dict[sp.Expr, sp.Expr], saturated: dict[sp.Expr, sp.Expr]) -> sp.Expr:
    """The smaller drain voltage at which one transistor passes the other's saturation current."""
    drive, load = sp.symbols("drive load", positive=True)
    roots = sp.solve(square_law().subs(V_GS, V_T + drive) - beta * load / 2, V_DS, check=False)
    (root,) = (r for r in roots if r.subs(load, 0) == 0)
    demand = 2 * saturation_current().subs(saturated) / ohmic[beta]
    return root.subs({drive: ohmic[V_GS] - ohmic[V_T], load: demand})


@derived(V_out)
def low_output() -> sp.Expr:
    """Above the switching point the n channel is ohmic and the p channel is saturated."""
    return _ohmic_drop(_N, _P)


@derived(V_out)
def high_output() -> sp.Expr:
    """Below the switching point the two change places."""
    return V_DD - _ohmic_drop(_P, _N)


@derived(V_out)
def transfer_curve() -> sp.Expr:
    """The two branches between the rails. At the switching point itself, the input is returned."""
    return sp.Piecewise(
        (V_DD, V_in <= V_Tn),
        (0, V_in >= V_DD + V_Tp),
        (high_output(), V_in < V_M - V_DD / 10**12),  # closer in, round-off could empty the root
        (low_output(), V_in > V_M + V_DD / 10**12),
        (V_M, True),
    )


@derived(R_sw)
def switch_resistance() -> sp.Expr:
    """The on-resistance with the gate at the supply."""
    return on_resistance().subs(V_GS, V_DD)


@premise()
def discharge() -> sp.Eq:
    """After a step at the input, one transistor alone carries the capacitor's current."""
    return sp.Eq(C_L * sp.Derivative(V_out, time), -I_D)


def _slowness(current: sp.Expr) -> sp.Expr:
    """-dt/dV_out, with the gain factor written as a resistance."""
    (gain,) = sp.solve(switch_resistance() - R_sw, beta)
    return sp.factor(C_L / current.subs({V_GS: V_DD, beta: gain}))


@derived("t_1")
def saturated_time() -> sp.Expr:
    """The time to fall to V_out at the constant saturation current."""
    return _slowness(saturation_current()) * (V_DD - V_out)


@derived("t")
def ohmic_time() -> sp.Expr:
    """The time to fall by V_T in saturation, and on from there to V_out by the square law."""
    drive, share = sp.symbols("drive share", positive=True)
    slowness = _slowness(square_law()).subs(V_DD, V_T + drive).subs(V_DS, drive / share)
    integrand = sp.cancel(slowness * drive / share**2 / (R_sw * C_L))  # share is drive/V_DS
    primitive = sp.integrate(integrand, share)
    ohmic = (primitive - primitive.subs(share, 1)).subs(share, (V_DD - V_T) / V_out)
    return R_sw * C_L * (saturated_time().subs(V_out, V_DD - V_T) / (R_sw * C_L) + ohmic)


@derived("t")
def time_to_fall() -> sp.Expr:
    """The time to fall to any V_out."""
    return sp.Piecewise((saturated_time(), V_out >= V_DD - V_T), (ohmic_time(), True))


@derived(V_out)
def falling_output() -> sp.Expr:
    """The two times solved for the voltage."""
    (early,) = sp.solve(saturated_time() - time, V_out)
    (logarithm,) = ohmic_time().atoms(sp.log)
    decay, value = sp.symbols("decay value", positive=True)
    (exponent,) = sp.solve(ohmic_time().subs(logarithm, value) - time, value)
    (late,) = sp.solve(logarithm.args[0] - 1 / decay, V_out)
    return sp.Piecewise((early, early >= V_DD - V_T), (late.subs(decay, sp.exp(-exponent)), True))


@derived("t_{PHL}")
def propagation_delay() -> sp.Expr:
    """The time to fall to half the supply, for a threshold below that."""
    return ohmic_time().subs(V_out, V_DD / 2).replace(sp.log, lambda a: sp.log(sp.expand(a)))


@derived("t_{PHL}")
def mean_current_delay() -> sp.Expr:
    """Half the charge over the mean of the first and last currents, for V_T = V_DD/5."""
    ends = saturation_current() + square_law().subs(V_DS, V_DD / 2)
    return sp.factor(C_L * V_DD / ends.subs({V_GS: V_DD, V_T: V_DD / 5}))


@printed("t_{PHL}")
def printed_delay() -> sp.Expr:
    """The lecture's rule of thumb."""
    return sp.Float(1.7) * C_L / (beta * V_DD)


@derived("t_f")
def resistor_fall_time() -> sp.Expr:
    """The time from 90 % to 10 % if the transistor were a resistor throughout."""
    return sp.factor(sp.integrate(R_sw * C_L / V_out, (V_out, V_DD / 10, 9 * V_DD / 10)).expand())


@printed("t_f")
def printed_fall_time() -> sp.Expr:
    """The lecture's fall time."""
    return sp.Float(2.2) * R_sw * C_L


@derived("t_{off}")
def load_rise_time() -> sp.Expr:
    """An n-channel load with its gate at the supply lifts the output to 90 % of V_DD - V_T."""
    drive = sp.Dummy(positive=True)
    slowness = C_L / saturation_current().subs(V_GS, V_T + drive)
    primitive = sp.integrate(slowness, drive)
    return (primitive - primitive.subs(drive, drive / 10)).subs(drive, V_DD - V_T)


@derived("I_H")
def holding_current() -> sp.Expr:
    """The supply current at which each collector just feeds the other base and its shunt."""
    npn, pnp = sp.symbols("npn pnp")  # collector currents
    bases = [npn - V_BE / R_well - pnp / h_pnp, pnp - V_BE / R_sub - npn / h_npn]
    currents = sp.solve(bases, [npn, pnp])
    supply = sp.expand(sp.cancel((currents[npn] + currents[pnp]) * (h_npn * h_pnp - 1) / V_BE))
    return V_BE * sp.collect(supply, [R_well, R_sub], sp.factor) / (h_npn * h_pnp - 1)
