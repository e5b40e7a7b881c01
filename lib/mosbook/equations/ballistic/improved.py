"""The swing, the turn-on and the knee of the improved variant."""

import sympy as sp

from mosbook.equations.algebra import Quantity, derived, empirical
from mosbook.equations.ballistic import barrier, transport
from mosbook.equations.ballistic.charge import Q_T, Q_i, V_gt, eta_0
from mosbook.equations.special import softplus
from mosbook.equations.symbols import V_DS, V_GS, V_T, C_ox, L, mu, phi_t, v_sat

L_extra = Quantity("L_extra", r"\Delta L", "m", "length added to L in the short-channel shifts")
L_far = Quantity("L_far", "L'", "m", "length in the short-channel shifts", positive=True)
coupling = Quantity("coupling", r"\delta_D", "1", "fall of the threshold per volt on the drain")
n_slope = Quantity("n_slope", "n", "1", "slope factor of a short channel", positive=True)
n_body = Quantity("n_body", "n_b", "1", "weight of the body in the slope factor")
n_short = Quantity("n_short", "n_s", "1", "weight of the junctions in the slope factor")
n_drain = Quantity("n_drain", "n_d", "1/V", "weight of the drain voltage in the slope factor")
softness = Quantity("softness", "s", "1", "width of the turn-on, in units of nφ_t", positive=True)
V_off = Quantity("V_off", "V_{off}", "V", "threshold of weak inversion less that of strong")


@empirical(L_far)
def junction_distance() -> sp.Expr:
    """The length in the roll-off and the drain's shift, which then stay finite as L shrinks."""
    return L + L_extra


@derived(coupling)
def drain_coupling() -> sp.Expr:
    """The slope of the drain's threshold shift."""
    return -barrier.drain_shift().diff(V_DS)


@empirical(n_slope)
def short_slope_factor() -> sp.Expr:
    """What the junctions gain in control of the barrier, the gate loses."""
    return 1 + n_body * (eta_0 - 1) + coupling * (n_short * coupling + n_drain * V_DS)


@empirical(Q_i)
def soft_charge() -> sp.Expr:
    """The source's interpolation, with the width of its turn-on set free as in BSIM4."""
    width = softness * n_slope * phi_t
    weak = C_ox * width / Q_T * sp.exp(V_gt / width - (V_GS - V_T - V_off) / (n_slope * phi_t))
    return C_ox * width * softplus(V_gt / width) / (1 + weak)


@empirical(transport.V_p)
def knee_voltage() -> sp.Expr:
    """Pinch-off or the saturation of the velocity, whichever comes first, in a harmonic sum."""
    drift = transport.pinch_off() - phi_t
    return phi_t + drift / (1 + mu * drift / (v_sat * L))
