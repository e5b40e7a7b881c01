"""The usual first corrections to the ideal transistor. Each is off unless its field is set."""

import sympy as sp

from mosbook.equations.algebra import Quantity, empirical
from mosbook.equations.mosfet.symbols import U_0, V_ch, lambda_c, theta
from mosbook.equations.symbols import V_DS, V_GS, L, mu, v_sat

dibl = Quantity("dibl", r"\eta_D", "V/V", "fall of the threshold per volt on the drain")


@empirical(r"\mu_{eff}")
def degraded_mobility() -> sp.Expr:
    """The mobility under a gate overdrive U_0, which presses the carriers against the oxide."""
    return mu / (1 + theta * U_0)


@empirical("f_v")
def velocity_factor() -> sp.Expr:
    """The share of the current that is left when the velocity tends to v_sat in a strong field."""
    return 1 / (1 + mu * V_ch / (v_sat * L))


@empirical("f_L")
def length_factor() -> sp.Expr:
    """Channel-length modulation, as SPICE's level 1 has it."""
    return 1 + lambda_c * V_DS


@empirical("V_{GS,eff}")
def effective_gate_voltage() -> sp.Expr:
    """The drain as a weak second gate."""
    return V_GS + dibl * V_DS
