"""All of chapter 5's model that depends on bias, as a list of equations to evaluate in order.

A chain sees an n channel between its contacts. It reads `V_GS`, `V_DS` and the device's
`quantities`, and each link adds one value to those or replaces one.
"""

from collections.abc import Iterable
from functools import cache
from types import SimpleNamespace
from typing import Any

import numpy as np

from mosbook.models.compile import compiled
from mosbook.models.links import Link

_module = cache(compiled)
_FORWARD = {"V_GS": "V_lead", "V_DS": "V_fall"}


def _link(name: str, equation: str, *forward: str, **reads: str) -> Link:
    """`forward` lists the voltages that count from whichever end supplies the carriers."""
    module, equation = equation.split(".")
    return Link(name, f"ballistic.{module}", equation, {v: _FORWARD[v] for v in forward} | reads)


def run(links: Iterable[Link], known: SimpleNamespace, **values: Any) -> SimpleNamespace:
    """All that is known after the last link."""
    v = SimpleNamespace(**vars(known) | values)
    for name, module, equation, reads in links:
        renamed = {symbol: getattr(v, source) for symbol, source in reads.items()}
        function = getattr(_module(module), equation)
        value = _mobility(function, v, renamed) if name == "mu" else function(v, **renamed)
        setattr(v, name, value)
    return v


def _mobility(function: Any, v: SimpleNamespace, renamed: dict[str, Any]) -> Any:
    """The mobility, or an error if a negative U1 has taken it through its pole."""
    with np.errstate(divide="ignore"):
        mu = function(v, **renamed)
    if not np.all((mu > 0) & (mu < np.inf)):
        raise ValueError(
            f"U1 = {np.min(v.U1):g} 1/V leaves no positive mobility at some V_GS up to "
            f"{np.max(v.V_plus):g} V: raise U1 or U2"
        )
    return mu


ORIENTATION = [_link("V_fall", "terminals.rounded_fall"), _link("V_lead", "terminals.leading_gate")]
CURVATURE = [
    _link("V_aD", "barrier.drain_end", "V_DS"),
    _link("sigma", "barrier.curvature", L="L_span"),
]
MOBILITY = [
    _link("V_plus", "terminals.rounded_gate", "V_GS"),
    _link("mu", "transport.mobility", V_GS="V_plus", U0="U0_T"),
]
#: What follows the current, for the terminal charges `Q_G`, `Q_D`, `Q_S` and `Q_B`.
CHARGES = [
    _link("far", "terminals.far_share"),
    _link("Q_channel", "terminals.channel_charge"),
    _link("Q_far", "terminals.far_charge"),
    _link("V_stack", "terminals.body_drive", "V_GS", V_T="V_T0"),
    _link("V_depleting", "terminals.depleting_drive"),
    _link("Q_B", "terminals.body_charge"),
    _link("Q_D", "terminals.drain_charge"),
    _link("Q_S", "terminals.source_charge"),
    _link("Q_G", "terminals.gate_charge"),
]


def threshold(device: Any) -> list[Link]:
    """From `V_fall` to `V_T`."""
    links = [
        _link("dV_DIBL", "barrier.drain_shift", "V_DS", L="L_reach"),
        _link("V_T", "barrier.threshold"),
    ]
    if not device.quantum_2d:
        return links
    lowering = "printed_barrier_lowering" if device.variant == "printed" else "barrier_lowering"
    lateral = [_link("Delta_E", f"barrier.{lowering}"), _link("dV_2D", "barrier.lateral_shift")]
    return CURVATURE + lateral + links


def gate_shift(device: Any) -> list[Link]:
    """From `V_T` to the `dV_PG` and `V_T` that belong to the gate voltage, if they follow it."""
    if not (device.quantum_poly and device.gate_follows_bias) or device.gate == "metal":
        return []
    shift = "printed_gate_shift" if device.variant == "printed" else "gate_shift"
    return [
        _link("Q_0", "charge.pinned_charge", V_GS="V_floor"),
        _link("V_ox", "gate.oxide_voltage"),
        _link("dV_PG", f"gate.{shift}"),
        _link("V_T", "barrier.threshold"),
    ]


def _loss(device: Any, charge: str) -> list[Link]:
    """From the estimate of the charge that has this name to `V_loss`."""
    depletes = device.poly_depletion and device.gate != "metal"
    name = "V_ch" if depletes else "V_loss"
    links = [_link(name, "charge.classical_loss", Q_i=charge)]
    if device.quantum_1d:
        links = [
            _link("dE_1", "charge.subband_rise", Q_i=charge),
            _link(name, "charge.quantum_loss", Q_i=charge),
        ]
    if depletes:
        links += [
            _link("Q_g", "charge.total_charge", Q_i=charge),
            _link("V_PD_on", "gate.gate_depletion"),
            _link("V_loss", "charge.total_loss"),
        ]
    return links


def charge(device: Any) -> list[Link]:
    """From the voltages to `Q_i`."""
    first = [_link("Q_0", "charge.pinned_charge", V_GS="V_floor")]
    last = _link("Q_i", "charge.inversion_charge", V_GS="V_floor")
    if device.variant == "improved":
        first = [
            _link("n_slope", "improved.short_slope_factor", "V_DS"),
            _link("Q_0", "charge.pinned_charge", V_GS="V_floor", eta_0="n_slope"),
        ]
        last = _link("Q_i", "improved.soft_charge", V_GS="V_floor")
    return [
        *ORIENTATION,
        *threshold(device),
        _link("V_floor", "charge.floored_gate", "V_GS"),
        *gate_shift(device),
        *first,
        *_loss(device, "Q_0"),
        _link("Q_i", "charge.shared_charge"),
        *_loss(device, "Q_i"),
        _link("V_gt", "charge.overdrive", V_GS="V_floor"),
        last,
    ]


def current(device: Any, *, ballistic: bool = False) -> list[Link]:
    """From the voltages to `I_D`."""
    length = [_link("ell", "transport.critical_length", "V_DS")]
    if device.variant == "improved":
        knee = "transport.pinch_off" if device.v_sat is None else "improved.knee_voltage"
        length = [_link("V_p", knee), _link("ell", "transport.improved_critical_length", "V_DS")]
    scattered = [
        *MOBILITY,
        _link("mfp", "transport.mean_free_path"),
        *length,
        _link("r", "transport.backscattering"),
        _link("I_forward", "transport.current"),
    ]
    leak = [_link("I_leak", "terminals.leakage"), _link("I_forward", "terminals.leaky_current")]
    return [
        *charge(device),
        _link("U_D", "transport.scaled_drain", "V_DS"),
        _link("eta", "transport.fermi_level"),
        *([_link("I_forward", "transport.ballistic_limit")] if ballistic else scattered),
        *(leak if np.any(device.G_leak) else []),
        _link("I_D", "terminals.signed_current"),
    ]


def solve(links: list[Link], known: SimpleNamespace, V_GS: Any, V_DS: Any) -> SimpleNamespace:
    """`run`, at the inner voltages that the contacts leave of these outer ones.

    Newton's steps take their slope from the last two points, and stay within a bracket of the root.
    They can crawl on a steep curve, so after a dozen every second step halves the bracket.
    """
    v = run(links, known, V_GS=V_GS, V_DS=V_DS)
    if not (np.any(known.R_c) and np.any(V_DS)):
        return v
    contacts = _module("ballistic.terminals")
    inner, before, I_before = V_DS + 0 * v.I_D, 0.0, 0.0
    low, high = np.minimum(inner, 0), np.maximum(inner, 0)
    for count in range(120):
        excess = contacts.contact_residual(known, V_inner=inner, V_DS=V_DS, I_D=v.I_D)
        moving = np.minimum(np.abs(excess), high - low) > 1e-13 * np.abs(V_DS)
        if not moving.any():
            break
        low, high = np.where(excess < 0, inner, low), np.where(excess > 0, inner, high)
        with np.errstate(divide="ignore", invalid="ignore"):
            slope = (v.I_D - I_before) / (inner - before)
            guess = contacts.contact_step(known, V_inner=inner, V_DS=V_DS, I_D=v.I_D, g_inner=slope)
        trusted = (low < guess) & (guess < high) & (count < 12 or count % 2 == 1)
        guess = np.where(trusted, guess, (low + high) / 2)
        before, I_before, inner = inner, v.I_D, np.where(moving, guess, inner)
        gate = contacts.inner_gate(V_GS=V_GS, V_DS=V_DS, V_inner=inner)
        v = run(links, known, V_GS=gate, V_DS=inner)
    return v
