"""Power: gain at high frequency, output, heat and the price of blocking (lecture, §5.5)."""

import sympy as sp

from mosbook.equations.algebra import Quantity, derived, premise
from mosbook.equations.breakdown import plane_breakdown
from mosbook.equations.mosfet.symbols import V_Dsat
from mosbook.equations.silicon import depletion_width
from mosbook.equations.small_signal import C_gd, C_gs, R_gs, cutoff_frequency, f_T, g_d, g_m, omega
from mosbook.equations.symbols import I_D, N_A, V_DS, W, mu, psi_s, q

R_L = Quantity("R_L", "R_L", "Ω", "load resistance", positive=True)
frequency = Quantity("frequency", "f", "Hz", "frequency", positive=True)
BV = Quantity("BV", r"\mathrm{BV}_{DS}", "V", "drain-source breakdown voltage", positive=True)
I_max = Quantity("I_max", r"I_{\max}", "A", "largest drain current", positive=True)
T_jm = Quantity("T_jm", "T_{jm}", "K", "highest allowed temperature of the channel", positive=True)
T_A = Quantity("T_A", "T_A", "K", "ambient temperature", positive=True)
R_th = Quantity("R_th", "R_{th}", "K/W", "thermal resistance", positive=True)
kappa_th = Quantity("kappa_th", r"\kappa", "W/(m K)", "thermal conductivity", positive=True)
r_hot = Quantity("r_hot", "r_0", "m", "radius of the hot line at the drain", positive=True)
t_chip = Quantity("t_chip", "t_{chip}", "m", "thickness of the chip", positive=True)
_phase = sp.Symbol("theta", real=True)


@derived("K_p")
def power_gain() -> sp.Expr:
    """The power in the load over that in R_gs, for a unit signal on C_gs."""
    delivered = (g_m / (g_d + 1 / R_L)) ** 2 / R_L
    absorbed = (omega * C_gs) ** 2 * R_gs
    return sp.factor(delivered / absorbed)


@derived(R_L)
def matched_load() -> sp.Expr:
    """The load at which the gain peaks."""
    (root,) = sp.solve(sp.numer(sp.factor(power_gain().diff(R_L))), R_L)
    return root


@derived("K_{pm}")
def matched_gain() -> sp.Expr:
    """The gain into the matched load, with g_m/C_gs written as a cut-off frequency."""
    (slope,) = sp.solve(cutoff_frequency().subs(C_gd, 0) - f_T, g_m)
    return power_gain().subs({R_L: matched_load(), g_m: slope, omega: 2 * sp.pi * frequency})


@derived(r"f_{\max}")
def oscillation_limit() -> sp.Expr:
    """The frequency at which the matched gain is one."""
    (root,) = sp.solve(matched_gain() - 1, frequency)
    return root


@premise()
def class_a_swing() -> sp.Tuple:
    """The widest sine wave on a load line from (V_Dsat, I_max) to (BV, 0)."""
    up, down = 1 + sp.sin(_phase), 1 - sp.sin(_phase)
    return sp.Tuple(sp.Eq(I_D, I_max * up / 2), sp.Eq(V_DS, V_Dsat + (BV - V_Dsat) * down / 2))


def _mean(wave: sp.Expr) -> sp.Expr:
    return sp.integrate(sp.expand(wave), (_phase, 0, 2 * sp.pi)) / (2 * sp.pi)


@derived("P_{OM}")
def output_power() -> sp.Expr:
    """What the supply gives less what the transistor keeps, over one period."""
    current, voltage = (line.rhs for line in class_a_swing())
    return sp.factor(_mean(current) * _mean(voltage) - _mean(current * voltage))


@derived(r"\eta")
def efficiency() -> sp.Expr:
    """The output over the power from the supply."""
    current, voltage = (line.rhs for line in class_a_swing())
    return sp.factor(output_power() / (_mean(current) * _mean(voltage)))


@derived("P_{CM}")
def thermal_limit() -> sp.Expr:
    """The power that lifts the channel from the ambient to its highest allowed temperature."""
    power = sp.Dummy()
    (root,) = sp.solve(T_A + R_th * power - T_jm, power)
    return root


@derived(R_th)
def line_resistance() -> sp.Expr:
    """Half-cylindrical shells in series, from the hot line out to the chip's thickness."""
    radius = sp.Dummy(positive=True)
    shells = sp.logcombine(sp.integrate(1 / radius, (radius, r_hot, t_chip)))
    return shells / (sp.pi * kappa_th * W)


@derived("N_D")
def drift_doping() -> sp.Expr:
    """The highest doping of an n-type layer that blocks the voltage at a given critical field."""
    (root,) = sp.solve(plane_breakdown() - BV, N_A)
    return root


@derived("R_{sp}")
def drift_resistance() -> sp.Expr:
    """Resistance times area of a layer with that doping, just thick enough to block."""
    return (depletion_width().subs(psi_s, BV) / (q * mu * N_A)).subs(N_A, drift_doping())
