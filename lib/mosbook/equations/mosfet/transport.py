"""What slows the carriers of a real transistor, on the way from its charge to its current."""

import sympy as sp

from mosbook.equations import short_channel
from mosbook.equations.algebra import Quantity, derived, empirical, premise, step
from mosbook.equations.mosfet import corrections, linear_sheet, strong
from mosbook.equations.mosfet.linear_sheet import V_P, U_m, U_s, h_z, ln_d, ln_s, z, z_d, z_s
from mosbook.equations.mosfet.process import V_DB, V_SB, V_abs, V_halo, f_h, r_B
from mosbook.equations.mosfet.symbols import beta, theta
from mosbook.equations.mosfet.weak import n_slope as n
from mosbook.equations.symbols import I_D, V_DS, C_ox, L, W, mu, v_sat

theta_B = Quantity("theta_B", r"\theta_B", "", "power with which body bias lowers the mobility")
L_mu = Quantity("L_mu", r"L_\mu", "m", "length at which the pockets halve the mobility")
R_c = Quantity("R_c", "R_c", "Ω m", "resistance of source and drain together, times the width")
m_sat = Quantity("m_sat", "m", "", "sharpness with which the velocity saturates", positive=True)
l_clm = Quantity("l_clm", r"\ell_c", "m", "length scale of channel-length modulation")
ln_hs = Quantity("ln_hs", r"\zeta_{hs}", "", "ln z at the source, with the halo's threshold")
h_h = Quantity("h_h", "h_h", "", "h_z with the halo's threshold", positive=True)
I_c = Quantity("I_c", "I_c", "A", "current of a channel that is all centre", positive=True)
I_h = Quantity("I_h", "I_h", "A", "current of a channel that is all halo", positive=True)
F_h = Quantity("F_h", "F_h", "", "share of the current that the halo lets pass", positive=True)
v_0 = Quantity("v_0", "v_0", "m/s", "velocity at the source if it had no limit", positive=True)
v_s = Quantity("v_s", "v_s", "m/s", "mean velocity of the carriers at the source", positive=True)
V_sat = Quantity("V_sat", "V_{sat}", "V", "drain voltage at the knee", positive=True)
V_held = Quantity("V_held", "V_e", "V", "drain voltage up to the knee", positive=True)
F_L = Quantity("F_L", "F_L", "", "rise of the current as the channel shortens", positive=True)
U_c = Quantity("U_c", "U_c", "V", "value of U at which the ions are half screened", 0.15)
V_E = Quantity("V_E", "V_E", "V", "drain voltage over which the pinched region forms", 0.3)


@derived("V_{Ph}", unit="V")
def halo_pinch_off() -> sp.Expr:
    """A higher threshold takes charge away as a lower pinch-off potential would."""
    per_volt = linear_sheet.straight_charge().diff(linear_sheet.psi_P) / -C_ox
    return V_P - V_halo / per_volt


@premise(1 / I_D)
def series_currents() -> sp.Expr:
    """Resistances in series add. That is exact at a small V_DS, and at any in weak inversion."""
    return (1 - f_h) / I_c + f_h / I_h


@derived(F_h)
def halo_factor() -> sp.Expr:
    """The current of centre and ends in series, over that of the centre alone."""
    loss = step("Multiply by the centre's current.", sp.expand(I_c * series_currents()), I_c / I_D)
    ratio = sp.exp(ln_s - ln_hs) * h_z / h_h
    step("Each current is its charge at the source times its velocity there.", ratio, I_c / I_h)
    return 1 / sp.collect(loss.subs(I_c, ratio * I_h), f_h)


@empirical(r"\mu_{eff}", unit="m²/(V s)")
def process_mobility() -> sp.Expr:
    """Scattering rates add: the depletion layer's field, the inversion layer's, and the pockets.

    The pockets' ions scatter less as the channel fills, because its electrons screen them.
    """
    pockets = L_mu / L / (1 + U_s / U_c)
    return mu / (r_B**theta_B + theta * U_m + pockets)


@derived(r"\mu_R", unit="m²/(V s)")
def contact_mobility() -> sp.Expr:
    """The mobility that gives the channel alone the resistance of channel and contacts."""
    channel = step("The channel's resistance.", 1 / (strong.gain_factor() * U_m), "R_{ch}")
    return mu / sp.expand((channel + R_c / W) / channel)


@derived(v_0)
def ohmic_velocity() -> sp.Expr:
    """The straight line's current over its charge at the source, slowed by the halo."""
    current = linear_sheet.inversion_current().subs(beta, strong.gain_factor())
    velocity = current / (-W * linear_sheet.reduced_charge().subs(z, z_s))
    reduced = linear_sheet.source_velocity().subs({ln_s: sp.log(z_s), ln_d: sp.log(z_d)})
    return F_h * h_z * sp.cancel(velocity / reduced)


@empirical(v_s)
def limited_velocity() -> sp.Expr:
    """Caughey and Thomas's law, at the source. With m = 1 it is section 1.8's."""
    return v_0 / (1 + (v_0 / v_sat) ** m_sat) ** (1 / m_sat)


@derived(V_sat)
def knee_voltage() -> sp.Expr:
    """The smaller, smoothly, of the pinch-off voltage (at least 4 φ_t) and the critical voltage."""
    pinched = (-linear_sheet.reduced_charge() / (n * C_ox)).subs(z, z_s + 2)
    return 1 / (1 / pinched + 1 / short_channel.critical_voltage())


@empirical(V_held)
def held_voltage() -> sp.Expr:
    """The drain voltage, held smoothly at the knee's."""
    return V_abs / (1 + (V_abs / V_sat) ** 4) ** sp.Rational(1, 4)


@empirical(F_L)
def shortening() -> sp.Expr:
    """Beyond the knee the field grows exponentially, so the pinched length is a logarithm."""
    return 1 + l_clm / L * sp.log((V_E + V_abs) / (V_E + V_held))


@premise(I_D)
def process_current() -> sp.Expr:
    """Width times charge times velocity at the source. V_DS/V_a gives the direction."""
    lengthened = F_L * corrections.length_factor().subs(V_DS, V_abs)
    return W * C_ox * U_s * v_s * lengthened * (V_DB - V_SB) / V_abs
