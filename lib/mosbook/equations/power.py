"""Power: gain at high frequency, output, heat and the price of blocking (lecture, §5.5)."""

import sympy as sp

from mosbook.equations.algebra import Quantity, derived, premise, step
from mosbook.equations.breakdown import plane_breakdown, radius
from mosbook.equations.mosfet.conductances import g_d, g_m
from mosbook.equations.mosfet.speed import C_gd, C_gs, R_gs, cutoff_frequency, f_T, omega
from mosbook.equations.mosfet.symbols import V_Dsat
from mosbook.equations.silicon import depletion_width
from mosbook.equations.symbols import I_D, N_A, V_DS, W, W_d, mu, psi_s, q, y

R_L = Quantity("R_L", "R_L", "Ω", "load resistance", positive=True)
frequency = Quantity("frequency", "f", "Hz", "frequency", positive=True)
BV = Quantity("BV", r"\mathrm{BV}_{DS}", "V", "drain-source breakdown voltage", positive=True)
I_max = Quantity("I_max", r"I_{\max}", "A", "largest drain current", positive=True)
T_jm = Quantity("T_jm", "T_{jm}", "K", "highest allowed temperature of the channel", positive=True)
T_A = Quantity("T_A", "T_A", "K", "ambient temperature", positive=True)
R_th = Quantity("R_th", "R_{th}", "K/W", "thermal resistance", positive=True)
kappa_th = Quantity("kappa_th", r"\kappa_{th}", "W/(m K)", "thermal conductivity", positive=True)
r_hot = Quantity("r_hot", "r_0", "m", "radius of the hot line at the drain", positive=True)
t_chip = Quantity("t_chip", "t_{chip}", "m", "thickness of the chip", positive=True)
pitch = Quantity("pitch", "p", "m", "distance between a power transistor's fingers", positive=True)
P_heat = Quantity("P_heat", "P", "W", "power that becomes heat", positive=True)
v_gs = Quantity("v_gs", "v", "V", "signal on the gate's capacitance, r.m.s.", positive=True)
phase = Quantity("theta", r"\theta", "", "phase of a sine wave")


@premise("P_{in}", unit="W")
def input_power() -> sp.Expr:
    """The current that charges C_gs heats R_gs."""
    return (omega * C_gs * v_gs) ** 2 * R_gs


@premise("P_{out}", unit="W")
def load_power() -> sp.Expr:
    """The current g_m v flows into g_d and the load in parallel, and its voltage heats the load."""
    return (g_m * v_gs / (g_d + 1 / R_L)) ** 2 / R_L


@derived("K_p", unit="")
def power_gain() -> sp.Expr:
    """The power in the load over that in R_gs."""
    return sp.factor(load_power() / input_power())


@derived(R_L)
def matched_load() -> sp.Expr:
    """The load at which the gain peaks."""
    slope = step("The gain's slope must vanish", sp.factor(power_gain().diff(R_L)), "dK_p/dR_L")
    (root,) = sp.solve(sp.numer(slope), R_L, check=False)
    return root


@derived("K_{pm}", unit="")
def matched_gain() -> sp.Expr:
    """The gain into the matched load, with g_m/C_gs written as a cut-off frequency."""
    gain = step("Put in the matched load", power_gain().subs(R_L, matched_load()), "K_{pm}")
    (slope,) = sp.solve(cutoff_frequency().subs(C_gd, 0) - f_T, g_m)
    step("The cut-off frequency, without feedback, gives", slope, g_m)
    return gain.subs({g_m: slope, omega: 2 * sp.pi * frequency})


@derived(r"f_{\max}", unit="Hz")
def oscillation_limit() -> sp.Expr:
    """The frequency at which the matched gain is one."""
    (root,) = sp.solve(matched_gain() - 1, frequency)
    return root


@premise()
def class_a_swing() -> sp.Tuple:
    """The widest sine wave on a load line from (V_Dsat, I_max) to (BV, 0)."""
    up, down = 1 + sp.sin(phase), 1 - sp.sin(phase)
    return sp.Tuple(sp.Eq(I_D, I_max * up / 2), sp.Eq(V_DS, V_Dsat + (BV - V_Dsat) * down / 2))


def _mean(wave: sp.Expr) -> sp.Expr:
    return sp.integrate(sp.expand(wave), (phase, 0, 2 * sp.pi)) / (2 * sp.pi)


@derived("P_{OM}", unit="W")
def output_power() -> sp.Expr:
    """What the supply gives less what the transistor keeps, over one period."""
    current, voltage = (line.rhs for line in class_a_swing())
    given = sp.factor(_mean(current) * _mean(voltage))
    step("The supply gives the mean current at the mean voltage", given, "P_{DC}")
    kept = sp.factor(_mean(current * voltage))
    step("The transistor keeps the mean of their product", kept, r"\overline{I_D V_{DS}}")
    return sp.factor(given - kept)


@derived(r"\eta", unit="")
def efficiency() -> sp.Expr:
    """The output over the power from the supply."""
    current, voltage = (line.rhs for line in class_a_swing())
    return sp.factor(output_power() / (_mean(current) * _mean(voltage)))


@premise("T_j", unit="K")
def channel_temperature() -> sp.Expr:
    """Heat flows down a difference of temperature as a current flows down a voltage."""
    return T_A + R_th * P_heat


@derived("P_{CM}", unit="W")
def thermal_limit() -> sp.Expr:
    """The power that lifts the channel from the ambient to its highest allowed temperature."""
    (root,) = sp.solve(channel_temperature() - T_jm, P_heat)
    return root


@premise(r"\frac{dR_{th}}{dr}", unit="K/(W m)")
def shell_resistance() -> sp.Expr:
    """Fourier's law for half a cylinder around the hot line: one over conductivity and area."""
    return 1 / (kappa_th * sp.pi * radius * W)


@derived(R_th)
def line_resistance() -> sp.Expr:
    """Half-cylindrical shells in series, from the hot line out to the chip's thickness."""
    shells = sp.Integral(shell_resistance(), (radius, r_hot, t_chip))
    scale = shell_resistance() * radius
    return scale * sp.logcombine(sp.expand(step("Add the shells", shells, R_th).doit() / scale))


@derived(R_th)
def finger_resistance() -> sp.Expr:
    """The same width folded into a long row of fingers, each of which warms the others."""
    n = sp.Symbol("n")
    one = (shell_resistance() * y / radius).subs(radius, sp.sqrt(y**2 + (n * pitch) ** 2))
    flows = sp.Sum(one, (n, -sp.oo, sp.oo))
    step("At a depth $y$ under one finger, add the downward flows from all", flows, "dR_{th}/dy")
    residue = sp.pi * sp.cot(sp.pi * n) / (1 / one).diff(n)
    row = -sum(residue.subs(n, pole) for pole in sp.solve(1 / one, n))
    step(r"Such a sum is minus the residues of its term times $\pi\cot\pi n$", row, "dR_{th}/dy")
    shape = sp.log(sp.sinh(sp.pi * y / pitch))
    scale = (row / shape.diff(y)).replace(sp.coth, lambda a: sp.cosh(a) / sp.sinh(a))
    step("Integrate from the hot line to the back of the chip. A primitive is", scale * shape)
    return scale * sp.log(sp.exp(shape.subs(y, t_chip) - shape.subs(y, r_hot)))


@derived("N_D", unit="m⁻³")
def drift_doping() -> sp.Expr:
    """The highest doping of an n-type layer that blocks the voltage at a given critical field."""
    (root,) = sp.solve(plane_breakdown() - BV, N_A)
    return root


@derived("R_{sp}", unit="Ω m²")
def drift_resistance() -> sp.Expr:
    """Resistance times area of a layer with that doping, just thick enough to block."""
    thickness = depletion_width().subs({psi_s: BV, N_A: drift_doping()})
    step("The layer is as thick as the voltage depletes it", thickness, W_d)
    resistivity = step("Its donors give it a resistivity", 1 / (q * mu * drift_doping()), r"\rho")
    return resistivity * thickness
