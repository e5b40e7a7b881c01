"""Chapter 2's improved variant: a modal threshold, and the current of two sheets of holes.

Voltages, charges and the current are magnitudes. `drive` is V_FB - V_GS.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from mosbook.constants import eps_si
from mosbook.models.bulk_channel import LOWEST, Box, BulkChannel, Layer, Threshold
from mosbook.models.compile import compiled
from mosbook.models.device import Value, outside
from mosbook.models.modes import root
from mosbook.models.special import gauss

_bulk = compiled("bulk_channel")
_threshold = compiled("strained_pmos.threshold")
_sheets = compiled("strained_pmos.sheets")
_drift = compiled("strained_pmos.drift")

_NODES = 12
_LONG = 1.0  # m
_FEWER = 1e-3  # the swing is the mean over the three decades below threshold
_ANY_FIELD = 1e30  # V/m: saturates the velocity
_TINY = 1e-200  # C/m²: keeps the mean mobility defined where both charges underflow
_PUNCHED = (
    "the channel punches through: its holes pass deep in the SiGe, where the gate has little hold "
    "and the model is only a guide. Lengthen L, raise N_b or make x_j shallower"
)


def channel(device: Any) -> BulkChannel:
    """The cap and the SiGe of a `StrainedPmos`, between its junctions."""
    cap, body = (_threshold.layer_holes(device, bending=0, dE_layer=dE) for dE in (device.dE_v, 0))
    layers = Layer(eps_si, device.N_ch, cap, device.t_si), Layer(device.eps_sige, device.N_b, body)
    return BulkChannel(device.L, device.t_ox, layers, device.x_j, device.N_sd, device.phi_t)


def threshold(device: Any, V_SD: Value) -> Threshold:
    """The channel when its current meets the criterion."""
    found = channel(device).threshold(device.N_T, V_SD)
    outside(found.punched_through, _PUNCHED)
    return found


def _climb(device: Any, psi_i: Value, V: Value) -> dict[str, Value]:
    """The symbols of `sheets`, from the bending `psi_i` and the channel's voltage `V` (V)."""
    p_i = _sheets.interface_holes(device, psi_i=psi_i, V_ch=V)
    D_d = _sheets.donor_displacement(device, psi_i=psi_i)
    D_i = _sheets.interface_displacement(device, D_d=D_d, p_i=p_i)
    D_c = _sheets.foot_displacement(device, D_i=D_i)
    psi_c = _sheets.foot_bending(device, psi_i=psi_i)
    p_c = _sheets.foot_holes(device, psi_c=psi_c, V_ch=V)
    K_c = _sheets.cap_constant(device, D_c=D_c, p_c=p_c)
    r_c = _sheets.foot_ratio(device, D_c=D_c, K_c=K_c, p_c=p_c)
    with np.errstate(over="ignore"):  # at r_s = 1 the charge is infinite, so the search stays below
        r_s = np.minimum(_sheets.surface_ratio(device, r_c=r_c + 1e-300, K_c=K_c), 1 - 1e-13)
    cap = {"K_c": K_c, "r_c": r_c, "r_s": r_s}
    Q_cap, psi_t = _sheets.cap_charge(**cap), _sheets.surface_bending(device, psi_c=psi_c, **cap)
    drive = _sheets.gate_drive(device, psi_t=psi_t, D_c=D_c, Q_cap=Q_cap)
    return {"p_i": p_i, "D_d": D_d, "D_i": D_i, "Q_cap": Q_cap, "psi_t": psi_t, "drive": drive}


def charges(device: Any, drive: Value, V: Value) -> tuple[Value, Value]:
    """The holes' charge (C/m²) in the cap and in the SiGe of a long channel, at the voltage `V`."""
    low, high = device.phi_t, V + device.V_bi + 0.5
    psi_i = root(lambda psi: _climb(device, psi, V)["drive"] - drive, low, high, 28)
    state = _climb(device, psi_i, V)
    Q_bur = _sheets.buried_charge(device, p_i=state["p_i"], D_d=state["D_d"], D_i=state["D_i"])
    # Towards flat band the SiGe is no longer depleted, and we let the few holes left fade away.
    fade = np.exp((psi_i <= low) * np.minimum(drive - state["drive"], 0) / (2 * device.phi_t))
    return fade * np.maximum(state["Q_cap"], 0), fade * Q_bur + _TINY


class Flow:
    """The current of a `StrainedPmos` at a `drive` and a drain voltage `V_SD` (V).

    Its own `drive` is that at which a long channel holds as many holes as this one does.
    """

    def __init__(self, device: Any, drive: Value, V_SD: Value) -> None:
        self.device, self.V_SD = device, V_SD
        self.E_c = _drift.critical_field(device)
        short = channel(device)
        long = short._replace(L=_LONG)
        long_on, on = long.threshold(device.N_T, 0.0), threshold(device, V_SD)
        self.lam_1 = 1 / Box(long, long_on.depth, 0.0).stack.k[..., 0]
        # The sheets count their own charge, so it must be the same in both thresholds.
        own = _bulk.mobile_drop(device, V_DS=0) - _bulk.mobile_drop(device, V_DS=V_SD)
        above = np.maximum(drive, LOWEST) - on.drive
        self.drive = long_on.drive - own + above
        if np.any(above < 0):
            few = _FEWER * device.N_T
            long_off, off = long.threshold(few, 0.0), short.threshold(few, V_SD)
            outside(off.punched_through & ~on.punched_through & (above < 0), _PUNCHED)
            long_span = long_on.drive - own - long_off.drive
            hold = long_span / np.maximum(on.drive - off.drive, long_span)
            self.drive += _drift.weakened_gate(device, hold=hold, V_below=np.maximum(-above, 0))
        nodes, weights = gauss(_NODES)
        self._nodes = device.leading(np.append(nodes, 1), self.drive)
        self._weights = device.leading(np.append(weights, 0), self.drive)

    def _up_to(self, V_1: Value, L_drain: Value) -> tuple[Value, Value, Value]:
        """The current if the gate rules up to `V_1`, and the charge and the mobility there."""
        Q_cap, Q_bur = charges(self.device, self.drive, self._nodes * V_1)
        Q_p, mu_m = Q_cap + Q_bur, _drift.mean_mobility(self.device, Q_cap=Q_cap, Q_bur=Q_bur)
        G_1, M_1 = (V_1 * (self._weights * part).sum(axis=0) for part in (mu_m * Q_p, mu_m))
        current = _drift.channel_current(self.device, G_1=G_1, M_1=M_1, L_drain=L_drain)
        return current, Q_p[-1], mu_m[-1]

    def _overload(self, V_1: Value, L_drain: Value, field: Value) -> Value:
        """That current, over the one which the holes left at `V_1` can carry in the `field`."""
        current, Q_p, mu_m = self._up_to(V_1, L_drain)
        return current / _drift.sheet_current(self.device, Q_p=Q_p, mu_m=mu_m, E_x=field)

    def _drain_length(self, V_1: Value) -> Value:
        return np.minimum(_drift.drain_length(self, V_1=V_1), 0.9 * self.device.L)

    def _peak(self, overload: Callable[[Value], Value], top: Value, halvings: int) -> Value:
        """The V₁, up to `top`, at which the `overload` reaches one. There the current peaks."""
        top = np.minimum(top, np.maximum(self.drive, 0) + 1)
        return top * root(lambda u: np.log(overload(top * u**2) + 1e-30), 0.0, 1.0, halvings) ** 2

    def saturation_voltage(self) -> Value:
        """The voltage (V) at which the current of the whole length would peak."""
        return self._peak(lambda V_1: self._overload(V_1, 0.0, _ANY_FIELD), np.inf, 14)

    @cached_property
    def joint(self) -> tuple[Value, Value]:
        """The voltage V₁ (V) at which the drain's region begins, and that region's length (m)."""

        def overload(V_1: Value) -> Value:
            return self._overload(V_1, self._drain_length(V_1), _drift.drain_field(self, V_1=V_1))

        V_1 = self._peak(overload, self.V_SD, 8)  # few halvings: the current is flat at its peak
        return V_1, self._drain_length(V_1)

    def current(self) -> Value:
        """The current (A), without overshoot."""
        outside(
            self.joint[1] > self.device.L / 2,
            "the drain's region of high field fills over half of the channel, and near threshold "
            "the current is then too large: lengthen L or lower the drain voltage",
        )
        return self._up_to(*self.joint)[0]
