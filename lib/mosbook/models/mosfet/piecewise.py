"""The lecture's two currents, below and above threshold, and our join between them.

The functions see an n channel with V_DS ≥ 0, whose gate voltage is counted from flat band.
"""

from typing import Any

import numpy as np

from mosbook.models.device import Value
from mosbook.models.mosfet.slopes import chained
from mosbook.models.mosfet.velocity import saturate, slowed

_depletion = chained("capacitor.depletion")
_threshold = chained("mosfet.threshold")
_strong = chained("mosfet.strong")
_weak = chained("mosfet.weak")
_sheet = chained("mosfet.charge_sheet")
_corrections = chained("mosfet.corrections")

TINY = 1e-12  # V; keeps square roots and their slopes finite where the depletion layer vanishes


def threshold(device: Any, V_BS: Value) -> Value:
    """The threshold voltage."""
    return _threshold.threshold_voltage(gamma=device.gamma, phi_F=device.phi_F, V_FB=0, V_BS=V_BS)


def pinch_off(device: Any, V_GS: Value, V_BS: Value) -> Value:
    """The drain voltage at which the ideal channel pinches off; zero below threshold."""
    V_ov = V_GS - threshold(device, V_BS)
    known = {"gamma": device.gamma, "phi_F": device.phi_F, "V_FB": 0, "V_BS": V_BS}
    V_Dsat = _strong.pinch_off_voltage(V_GS=V_GS - np.minimum(V_ov, 0), **known)
    return (V_ov > 0) * np.maximum(V_Dsat, 0)


def _diffusion(device: Any, V_GS: Value, V_DS: Value, V_BS: Value) -> Value:
    """The subthreshold current, which stays at its last value above threshold."""
    V_G = np.maximum(V_GS - V_BS, 0)
    psi_s = _depletion.depleted_surface_potential(gamma=device.gamma, V_G=V_G, V_FB=0)
    psi_s = np.minimum(psi_s, _threshold.source_bending(device, V_BS=V_BS))
    psi_s = np.maximum(psi_s, device.phi_t / 2)  # the formula has its minimum here
    current = _weak.subthreshold_current(device, psi_s=psi_s, V_DS=V_DS, V_BS=V_BS)
    return current * slowed(device, device.mu, device.phi_t)  # diffusion too is bound by v_sat


def _drift(device: Any, U_0: Value, V_DS: Value, V_BS: Value) -> Value:
    """The bulk-charge current at the overdrive `U_0`."""
    V_GS, pinned = threshold(device, V_BS) + U_0, _threshold.source_bending(device, V_BS=V_BS)
    mu = _corrections.degraded_mobility(device, U_0=U_0)
    V_ch = np.minimum(V_DS, pinch_off(device, V_GS, V_BS))
    if device.v_sat is not None:
        s_0 = np.sqrt(pinned)
        ds = V_ch / (np.sqrt(pinned + V_ch) + s_0)
        ds = saturate(device, ds, s_0=s_0, U_0=U_0, mu=mu, phi_t=0, gamma=device.gamma)
        V_ch = _sheet.potential_rise(s_0=s_0, ds=ds)
    known = {"beta": device.beta, "gamma": device.gamma, "V_DS": V_ch}
    if device.variant == "printed":
        ideal = _strong.printed_bulk_charge_current(V_G=V_GS - V_BS, phi_F=pinned / 2, **known)
    else:
        known |= {"phi_F": device.phi_F, "V_FB": 0}
        ideal = _strong.bulk_charge_current(V_GS=V_GS, V_BS=V_BS, **known)
    return ideal * slowed(device, mu, V_ch)


def current(device: Any, V_GS: Value, V_DS: Value, V_BS: Value) -> Value:
    """The drain current."""
    V_BS = V_BS - np.maximum(np.real(V_BS) - 2 * device.phi_F + TINY, 0)
    if np.any(device.dibl):
        V_GS = _corrections.effective_gate_voltage(device, V_GS=V_GS, V_DS=V_DS)
    length = _corrections.length_factor(device, V_DS=V_DS)
    weak = _diffusion(device, V_GS, V_DS, V_BS)
    U_0 = np.maximum(V_GS - threshold(device, V_BS), 0)
    if device.variant == "printed":
        return length * np.where(U_0 > 0, _drift(device, U_0, V_DS, V_BS), weak)
    bending = np.maximum(_threshold.source_bending(device, V_BS=V_BS), device.phi_t)
    U_0 = _weak.eased_overdrive(device, U_0=U_0, n_slope=_weak.slope_factor(device, psi_s=bending))
    V_Dsat = np.minimum(pinch_off(device, V_GS, V_BS), 200 * device.phi_t)  # short of overflow
    floor = weak * _weak.joining_factor(device, V_Dsat=V_Dsat)
    ceiling = weak * _weak.joining_ceiling(device, V_Dsat=V_Dsat)
    drift = _drift(device, U_0, V_DS, V_BS)
    if np.any(tied := np.real(V_DS) == 0):  # all three vanish: round-off must not choose among them
        drift, floor, ceiling = (each - tied * np.real(each) for each in (drift, floor, ceiling))
    return length * np.minimum(np.maximum(drift, floor), ceiling)
