"""The CMOS inverter on square-law transistors: levels, delays and latch-up (lecture, §5.6)."""

import sympy as sp

from mosbook.equations.algebra import Quantity, definition, derived, premise, printed, step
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
I_npn = Quantity("I_npn", "I_{npn}", "A", "collector current of the parasitic npn")
I_pnp = Quantity("I_pnp", "I_{pnp}", "A", "collector current of the parasitic pnp")
s_T = Quantity("s_T", "s", "", "threshold over supply", value=0.2, positive=True)

_N = {beta: beta_n, V_T: V_Tn, V_GS: V_in, V_DS: V_out}
_P = {beta: beta_p, V_T: -V_Tp, V_GS: V_DD - V_in, V_DS: V_DD - V_out}  # the mirror image


@premise()
def balance() -> sp.Eq:
    """At the switching point both transistors are saturated and carry the same current."""
    return sp.Eq(*(saturation_current().subs(side).subs(V_in, V_M) for side in (_N, _P)))


@definition(r_beta)
def strength_ratio() -> sp.Expr:
    """The square root of the ratio of the gain factors."""
    return sp.sqrt(beta_p / beta_n)


def _with_ratio(expr: sp.Expr) -> sp.Expr:
    """The expression with the p channel's gain factor written in terms of r."""
    (gain,) = sp.solve(strength_ratio() ** 2 - r_beta**2, beta_p)
    return expr.subs(beta_p, gain)


@derived(V_M)
def switching_point() -> sp.Expr:
    """The root of the balance at which both transistors conduct."""
    squares = sp.Eq(*(_with_ratio(2 * side / beta_n) for side in balance().args))
    step(r"Divide by $\beta_n/2$, and take the root that makes both overdrives positive", squares)
    roots = sp.solve(squares, V_M, check=False)
    (root,) = (r for r in roots if sp.denom(sp.together(r)).subs(r_beta, 1) != 0)
    top, bottom = sp.fraction(sp.together(root))
    return sp.collect(top, r_beta) / bottom


def _ohmic_drop(ohmic: dict[sp.Expr, sp.Expr], saturated: dict[sp.Expr, sp.Expr]) -> sp.Expr:
    """The smaller drain voltage at which one transistor passes the other's saturation current."""
    drive, load = sp.symbols("drive load", positive=True)
    same = sp.Eq(square_law().subs(ohmic), saturation_current().subs(saturated))
    step("The two currents are equal. Of this quadratic we take the root nearer the rail", same)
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


@derived("V_{IH}", unit="V")
def high_input() -> sp.Expr:
    """The lowest input that counts as high: there the low branch has a slope of -1."""
    span, ratio = sp.symbols("u rho", positive=True)
    drives = {V_Tn: V_in - ratio * span, V_Tp: V_in - V_DD + span}
    slope = sp.factor_terms(_with_ratio(low_output().diff(V_in)).subs(drives)).subs(span, 1)
    step(r"Let $\rho$ be the n channel's overdrive over the p channel's", slope, "dV_{out}/dV_{in}")
    roots = sp.solve((1 - slope) ** 2 - 4, ratio, check=False)
    (root,) = (r for r in roots if r.subs(r_beta, 1) > 0)
    step("The slope is −1 at", root, r"\rho")
    share = sp.factor(1 / (1 + root))
    step("The overdrives add up to $V_{DD} + V_{Tp} - V_{Tn}$. The p channel's share is", share)
    return V_DD + V_Tp - (V_DD + V_Tp - V_Tn) * share


@derived(I_D)
def supply_current() -> sp.Expr:
    """The weaker transistor is saturated, and its current is that of the pair."""
    pull_down, pull_up = (saturation_current().subs(side) for side in (_N, _P))
    off = sp.Or(V_in <= V_Tn, V_in >= V_DD + V_Tp)
    return sp.Piecewise((0, off), (pull_down, V_in < V_M), (pull_up, True))


@derived(R_sw)
def switch_resistance() -> sp.Expr:
    """The on-resistance with the gate at the supply."""
    return on_resistance().subs(V_GS, V_DD)


@premise()
def discharge() -> sp.Eq:
    """After a step at the input, one transistor alone carries the capacitor's current."""
    return sp.Eq(C_L * sp.Derivative(V_out, time), -I_D)


def _seconds_per_volt(current: sp.Expr) -> sp.Expr:
    """-dt/dV_out while the transistor passes the given current."""
    (rate,) = sp.solve(discharge(), sp.Derivative(V_out, time))
    return -1 / rate.subs(I_D, current)


def _slowness(current: sp.Expr) -> sp.Expr:
    """The same with the gate at the supply, and the gain factor written as a resistance."""
    (gain,) = sp.solve(switch_resistance() - R_sw, beta)
    return sp.factor(_seconds_per_volt(current.subs({V_GS: V_DD, beta: gain})))


@derived("t_1", unit="s")
def saturated_time() -> sp.Expr:
    """The time to fall to V_out at the constant saturation current."""
    return _slowness(saturation_current()) * (V_DD - V_out)


@derived("t", unit="s")
def ohmic_time() -> sp.Expr:
    """The time to fall by V_T in saturation, and on from there to V_out by the square law."""
    first = saturated_time().subs(V_out, V_DD - V_T)
    step("Saturation lasts until the output has fallen by $V_T$, which takes", first, "t_1")
    slowness = _slowness(square_law())
    rest = sp.Integral(slowness, (V_DS, V_out, V_DD - V_T))
    step("From there, each volt takes $C/I_D$", rest, "t - t_1")
    u = sp.Symbol("u", positive=True)
    ohmic = sp.factor(sp.Integral(slowness, V_DS).transform(V_DS, ((V_DD - V_T) / u, u)).function)
    step("With $u = (V_{DD} - V_T)/V_{DS}$, which starts at 1, that is", -ohmic, "dt/du")
    second = sp.integrate(-ohmic / (R_sw * C_L), u)  # this primitive is zero at u = 1
    return R_sw * C_L * (first / (R_sw * C_L) + second.subs(u, (V_DD - V_T) / V_out))


@derived("t", unit="s")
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


@derived("t_{PHL}", unit="s")
def propagation_delay() -> sp.Expr:
    """The time to fall to half the supply, for a threshold below that."""
    return ohmic_time().subs(V_out, V_DD / 2).replace(sp.log, lambda a: sp.log(sp.expand(a)))


@derived("t_{PHL}", unit="s")
def mean_current_delay() -> sp.Expr:
    """Half the charge over the mean of the first and last currents, for V_T = s V_DD."""
    on = {V_GS: V_DD, V_T: s_T * V_DD}
    first = step("The first current", sp.factor_terms(saturation_current().subs(on)), "I_1")
    last = sp.factor_terms(square_law().subs(V_DS, V_DD / 2).subs(on))
    step("The last, at half the supply", last, "I_2")
    return sp.factor(_seconds_per_volt((first + last) / 2) * V_DD / 2)


@printed("t_{PHL}", unit="s")
def printed_delay() -> sp.Expr:
    """The lecture's rule of thumb."""
    return sp.Float(1.7) * C_L / (beta * V_DD)


@derived("t_f", unit="s")
def resistor_fall_time() -> sp.Expr:
    """The time from 90 % to 10 % if the transistor were a resistor throughout."""
    total = sp.Integral(_seconds_per_volt(V_out / R_sw), (V_out, V_DD / 10, 9 * V_DD / 10))
    return sp.factor(step("The current is $V_{out}/R$", total, "t_f").doit().expand())


@printed("t_f", unit="s")
def printed_fall_time() -> sp.Expr:
    """The lecture's fall time."""
    return sp.Float(2.2) * R_sw * C_L


@derived("t_{off}", unit="s")
def load_rise_time() -> sp.Expr:
    """An n-channel load with its gate at the supply lifts the output to 90 % of V_DD - V_T."""
    drive, start = sp.symbols("u u_0", positive=True)
    slowness = _seconds_per_volt(saturation_current().subs(V_GS, V_T + drive))
    total = sp.Integral(slowness, (drive, start / 10, start))
    step("The load is saturated, and its overdrive $u$ falls to a tenth", total, "t_{off}")
    return total.doit().subs(start, step("It starts at", V_DD - V_T, start))


@derived("E", unit="J")
def cycle_energy() -> sp.Expr:
    """What the supply gives while the output rises. It gives nothing during the fall."""
    work = sp.Integral(V_DD * I_D * _seconds_per_volt(I_D), (V_out, 0, V_DD))
    return step(r"The power is $V_{DD}I_D$, and $I_D\,dt = C\,dV_{out}$", work, "E").doit()


@premise()
def thyristor() -> sp.Tuple:
    """Each collector feeds the other transistor's base, and the resistor across that base."""
    return sp.Tuple(
        sp.Eq(I_npn, I_pnp / h_pnp + V_BE / R_well), sp.Eq(I_pnp, I_npn / h_npn + V_BE / R_sub)
    )


@derived("I_H", unit="A")
def holding_current() -> sp.Expr:
    """The supply current at which each collector just feeds the other base and its shunt."""
    currents = sp.solve(thyristor(), [I_npn, I_pnp])
    npn = step("Solve for the npn's collector current", sp.factor(currents[I_npn]), I_npn)
    pnp = step("And for the pnp's. The supply gives both", sp.factor(currents[I_pnp]), I_pnp)
    return sp.Add(*map(sp.factor, sp.apart(npn + pnp, R_well).args))
