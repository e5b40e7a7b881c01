"""The slopes of a long n channel's current, and what holds them down (the lecture's §5.3)."""

import sympy as sp

from mosbook.equations.algebra import Quantity, definition, derived, empirical, premise, step
from mosbook.equations.capacitor.symbols import Q_B
from mosbook.equations.mosfet.strong import gain_factor, saturation_current, square_law
from mosbook.equations.mosfet.symbols import V_Dsat, beta
from mosbook.equations.mosfet.threshold import threshold_voltage
from mosbook.equations.silicon import depletion_width
from mosbook.equations.symbols import I_D, V_BS, V_DS, V_GS, V_T, C_ox, L, eps_si, mu, psi_s

g_m = Quantity("g_m", "g_m", "S", "transconductance", positive=True)
g_mb = Quantity("g_mb", "g_{mb}", "S", "body transconductance")
g_d = Quantity("g_d", "g_d", "S", "drain conductance", positive=True)
R_S = Quantity("R_S", "R_S", "Ω", "series resistance of the source", nonnegative=True)
R_D = Quantity("R_D", "R_D", "Ω", "series resistance of the drain", nonnegative=True)
V_ov = Quantity("V_ov", "V_{ov}", "V", "gate overdrive, V_GS − V_T", positive=True)
I_Dsat = Quantity("I_Dsat", "I_{Dsat}", "A", "drain current at pinch-off", positive=True)
Delta_L = Quantity("Delta_L", r"\Delta L", "m", "length of the pinched-off region", positive=True)
E_eff = Quantity("E_eff", "E_{eff}", "V/m", "mean normal field in the channel", positive=True)
E_mu = Quantity("E_mu", r"E_\mu", "V/m", "normal field that halves the mobility", positive=True)
nu_mu = Quantity("nu_mu", r"\nu", "", "exponent of the mobility's fall with field", positive=True)
v_gs = Quantity("v_gs", "v_{gs}", "V", "small change of V_GS")
v_ds = Quantity("v_ds", "v_{ds}", "V", "small change of V_DS")
v_bs = Quantity("v_bs", "v_{bs}", "V", "small change of V_BS")
i_d = Quantity("i_d", "i_d", "A", "small change of the drain current")


@definition(i_d)
def signal_current() -> sp.Expr:
    """Each conductance is the slope of the current against one voltage."""
    return g_m * v_gs + g_mb * v_bs + g_d * v_ds


@derived("g_{m,lin}", unit="S")
def linear_transconductance() -> sp.Expr:
    """The square law's slope against the gate voltage, below pinch-off."""
    return sp.factor(square_law().diff(V_GS))


@derived("g_{m,sat}", unit="S")
def saturated_transconductance() -> sp.Expr:
    """The saturation current's slope against the gate voltage."""
    return sp.factor(saturation_current().diff(V_GS))


@derived(g_d)
def drain_conductance() -> sp.Expr:
    """The square law's slope against the drain voltage, below pinch-off."""
    return beta * sp.expand(square_law().diff(V_DS) / beta)


@derived(g_mb / g_m)
def body_ratio() -> sp.Expr:
    """The chain rule: the body acts on the square law through the threshold alone."""
    by_threshold = sp.cancel(square_law().diff(V_T) / square_law().diff(V_GS))
    words = "Raising the threshold acts as lowering the gate does."
    step(words, by_threshold, r"\frac{\partial I_D/\partial V_T}{g_m}")
    rate = step("A forward body bias lowers it.", threshold_voltage().diff(V_BS), "dV_T/dV_{BS}")
    return by_threshold * rate


@definition(E_eff)
def effective_field() -> sp.Expr:
    """Gauss's law half-way through the inversion charge, at the source end."""
    return (C_ox * V_ov / 2 - Q_B) / eps_si


@empirical(r"\mu_{eff}", unit="m²/(V s)")
def surface_mobility() -> sp.Expr:
    """The usual fit to the fall of an inversion layer's mobility with the normal field."""
    return mu / (1 + (E_eff / E_mu) ** nu_mu)


@derived("g_{m,sat}", unit="S")
def degraded_transconductance() -> sp.Expr:
    """The slope of the saturation current when the mobility depends on the gate voltage too."""
    current = saturation_current().subs(V_GS, V_T + V_ov) * surface_mobility() / mu
    return current.subs(E_eff, effective_field()).diff(V_ov)


@derived("g_m^*", unit="S")
def extrinsic_transconductance() -> sp.Expr:
    """The current answers to what is left of a gate signal after the drops on the resistances."""
    inner = {v_gs: v_gs - i_d * R_S, v_ds: -i_d * (R_S + R_D), v_bs: 0}
    loop = sp.Eq(i_d, signal_current().subs(inner, simultaneous=True))
    step("The channel sees the terminals' signals less the drops.", loop)
    (answer,) = sp.solve(loop, i_d)
    return sp.collect(answer / v_gs, g_d)


@derived(Delta_L)
def pinched_length() -> sp.Expr:
    """The depletion width of a one-sided junction that takes the voltage beyond pinch-off."""
    return sp.sqrt((depletion_width() ** 2).subs(psi_s, V_DS - V_Dsat), evaluate=False)


@premise(I_D)
def modulated_current() -> sp.Expr:
    """The saturation current of a channel that is shorter by the pinched-off length."""
    return I_Dsat * gain_factor().subs(L, L - Delta_L) / gain_factor()


@derived("g_{d,sat}", unit="S")
def saturated_conductance() -> sp.Expr:
    """The chain rule through the pinched-off length."""
    growth = sp.factor((pinched_length() ** 2).diff(V_DS) / pinched_length() ** 2) / 2
    step("The gap grows as a square root.", Delta_L * growth, r"d\Delta L/dV_{DS}")
    rate = step(
        "The current grows with the gap.", modulated_current().diff(Delta_L), r"dI_D/d\Delta L"
    )
    return rate * Delta_L * growth
