"""The charge-sheet current, from the exact surface potential at each end of the channel.

The functions see an n channel with V_DS ≥ 0, whose gate voltage is counted from flat band.
"""

from typing import Any

import numpy as np

from mosbook.models.compile import compiled
from mosbook.models.device import Value
from mosbook.models.mosfet.slopes import chained
from mosbook.models.mosfet.velocity import saturate, slowed

_numerics = compiled("capacitor.numerics")
_weak = compiled("mosfet.weak")
_sheet = chained("mosfet.charge_sheet")
_corrections = chained("mosfet.corrections")

_FLAT = 1e-12  # thermal voltages; an accumulated surface has no channel, and is held at this


def bending(device: Any, V_GS: Value, V_CS: Value, V_BS: Value) -> tuple[Value, Value]:
    """The exact band bending, and that at threshold, over φ_t, where the channel is at `V_CS`."""
    u_T = np.maximum(2 * device.phi_F + V_CS - V_BS, 0) / device.phi_t
    return device._bending(np.real(V_GS - V_BS), np.real(u_T)), u_T


def _end(device: Any, V_GS: Value, V_CS: Value, V_BS: Value) -> tuple[Value, Value]:
    """The inversion charge over −C_ox, and s, where the channel's potential is `V_CS`."""
    u, u_T = bending(device, V_GS, V_CS, V_BS)
    depleted, u = u > _FLAT, np.maximum(u, _FLAT)
    h, m, dh, dm = _numerics.reduced_terms(u=u, u_T=np.real(u_T))
    if np.iscomplexobj(u_T):  # h and m are over u² here, and change as if u stood still
        changes = {"dv": np.imag(V_GS - V_BS) / device.phi_t, "du_T": np.imag(u_T)}
        terms = {"F": u * np.sqrt(h + m), "m": u**2 * m, "dh": u * dh, "dm": u * dm}
        du = depleted * _numerics.bending_change(G=device._coupling, **changes, **terms)
        h, m = h + 1j * dh * du / u, m + 1j * (dm * du / u - m * np.imag(u_T))
    return u * _sheet.inversion_voltage(device, h=h, m=m), u * np.sqrt(device.phi_t * h)


def _rounded_sign(device: Any, V_DS: Value) -> Value:
    k_v = 0 if device.v_sat is None else 1 / slowed(device, device.mu, 1.0) - 1
    n_slope = _weak.slope_factor(device, psi_s=2 * device.phi_F + device.phi_t)
    V_r = _corrections.rounding_voltage(device, k_v=k_v, n_slope=n_slope)
    return _corrections.rounded_sign(V_DS=V_DS, V_r=V_r)


def current(device: Any, V_GS: Value, V_DS: Value, V_BS: Value) -> Value:
    """The drain current."""
    t_r = _rounded_sign(device, V_DS)
    if np.any(device.dibl):
        V_GS = _corrections.effective_gate_voltage(device, V_GS=V_GS, V_DS=t_r * V_DS)
    (U_0, s_0), (U_L, s_L) = _end(device, V_GS, 0, V_BS), _end(device, V_GS, V_DS, V_BS)
    gamma = device._coupling * np.sqrt(device.phi_t)  # γ, with p_0 in the place of N_A
    ds = _sheet.root_difference(U_0=U_0, U_L=U_L, s_0=s_0, s_L=s_L, gamma=gamma)
    ds = ds - np.real(ds) * ((np.real(V_DS) == 0) | (np.real(ds) < 0))  # round-off only
    pressing = _corrections.rounded_overdrive(U_0=U_0, U_L=U_L, t_r=t_r)
    mu = _corrections.degraded_mobility(device, U_0=pressing)
    if device.v_sat is not None:
        ds = saturate(device, ds, s_0=s_0, U_0=U_0, mu=mu, gamma=gamma)
    share = slowed(device, mu, t_r * _sheet.potential_rise(s_0=s_0, ds=ds))
    ideal = _sheet.stable_current(device, U_0=U_0, s_0=s_0, ds=ds, gamma=gamma)
    if device.v_sat is not None:  # `slowed` answers to the field, and misses pure diffusion
        ideal = np.minimum(ideal, _corrections.velocity_ceiling(device, U_0=U_0) / share)
    ideal = ideal + _sheet.body_current(device, V_DS=V_DS, V_BS=V_BS)
    return _corrections.length_factor(device, V_DS=t_r * V_DS) * ideal * share
