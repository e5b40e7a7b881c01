"""The usual first corrections to the ideal transistor. Each is off unless its field is set."""

import sympy as sp

from mosbook.equations.algebra import Quantity, empirical, premise
from mosbook.equations.mosfet.symbols import U_0, U_L, V_ch, lambda_c, theta
from mosbook.equations.mosfet.weak import n_slope
from mosbook.equations.symbols import V_DS, V_GS, C_ox, L, W, mu, phi_t, v_sat

dibl = Quantity("dibl", r"\eta_D", "V/V", "fall of the threshold per volt on the drain")
k_v = Quantity("k_v", "k_v", "1/V", "μ/(v_sat L), or zero with no velocity limit", nonnegative=True)
V_r = Quantity("V_r", "V_r", "V", "drain voltage over which a corner is rounded", positive=True)
t_r = Quantity("t_r", "t_r", "", "rounded sign of the drain voltage")


@empirical(r"\mu_{eff}", unit="m²/(V s)")
def degraded_mobility() -> sp.Expr:
    """The mobility under a gate overdrive U_0, which presses the carriers against the oxide."""
    return mu / (1 + theta * U_0)


@empirical("f_v", unit="")
def velocity_factor() -> sp.Expr:
    """The share of the current that is left when the velocity tends to v_sat in a strong field."""
    return 1 / (1 + mu * V_ch / (v_sat * L))


@premise("I_{max}", unit="A")
def velocity_ceiling() -> sp.Expr:
    """The charge at the source, all moving at v_sat. Diffusion passes it if μ φ_t/L > v_sat."""
    return W * C_ox * U_0 * v_sat


@empirical("f_L", unit="")
def length_factor() -> sp.Expr:
    """Channel-length modulation, as SPICE's level 1 has it."""
    return 1 + lambda_c * V_DS


@empirical("V_{GS,eff}", unit="V")
def effective_gate_voltage() -> sp.Expr:
    """The drain as a weak second gate."""
    return V_GS + dibl * V_DS


@premise(V_r)
def rounding_voltage() -> sp.Expr:
    """As wide as the rounding can be, up to φ_t, while it changes no current by as much as 1 %.

    The corrections together change the current by at most `rate` per volt on the drain, and
    V tanh(V/V_r) departs from |V| by at most 0.28 V_r.
    """
    rate = lambda_c + dibl / phi_t + k_v + theta * n_slope / 2
    return 1 / sp.Max(1 / phi_t, 32 * rate)


@premise(t_r)
def rounded_sign() -> sp.Expr:
    """Each correction depends on |V_DS|, which has a corner. V_DS t_r takes its place."""
    return sp.tanh(V_DS / V_r)


@premise(U_0)
def rounded_overdrive() -> sp.Expr:
    """The larger of the charges at the two ends, with the same corner rounded."""
    return (U_0 + U_L) / 2 + t_r * (U_0 - U_L) / 2
