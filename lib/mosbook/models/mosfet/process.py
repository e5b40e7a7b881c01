"""One transistor for a whole process, as a list of equations that are evaluated in order.

The list is data, so that appendix C's slider can print the same model as JavaScript. It sees an
n channel, and starts from the voltages `V_GB`, `V_SB` and `V_DB` of gate, source and drain against
the body. A link's `reads` name earlier links, those three voltages or `given` values. Any other
symbol is an attribute of the device or a constant of nature, or has a value of its own.
"""

from collections.abc import Iterable
from functools import cache
from typing import Any

import numpy as np

from mosbook.models.device import Charges, Value
from mosbook.models.links import Link
from mosbook.models.mosfet.slopes import chained

LEAST_GAMMA = 0.2  # √V: under this body factor the straight line is over 10 % above the sheet
_module = cache(chained)
_FOLDERS = {"exact": "capacitor.", "depletion": "capacitor.", "short_channel": ""}  # else mosfet


def _link(name: str, equation: str, reads: str = "") -> Link:
    """`reads` lists symbols, each with "=name" unless it takes the value of its own name."""
    module, equation = equation.split(".")
    pairs = (word.partition("=") for word in reads.split())
    sources = {symbol: source or symbol for symbol, _, source in pairs}
    return Link(name, _FOLDERS.get(module, "mosfet.") + module, equation, sources)


def _charge(name: str, pinch_off: str, end: str) -> list[Link]:
    """The logarithm of the reduced charge at one end: a guess, and four of Newton's steps."""
    return [
        _link("w_P", "linear_sheet.reduced_distance", f"V_P={pinch_off} V={end} phi_t=phi_n"),
        _link(name, "linear_sheet.charge_guess", "w_P"),
        *4 * [_link(name, "linear_sheet.charge_step", f"w_P ln_z={name}")],
    ]


#: What depends on the gate's size alone.
SIZE = (
    _link("L_eff", "process.effective_length"),
    _link("W_eff", "process.effective_width"),
    _link("N_eff", "process.mean_doping", "L=L_eff"),
    _link("phi_P", "exact.neutral_fermi_potential", "N_A=N_eff"),
    _link("gamma_P", "depletion.body_factor", "N_A=N_eff"),
    _link("W_P", "depletion.maximum_width", "N_A=N_eff phi_F=phi_P"),
    _link("V_size", "process.size_shift", "L=L_eff W=W_eff gamma=gamma_P phi_F=phi_P W_m=W_P"),
)
_ENDS = (
    _link("V_abs", "process.rounded_drain", "V_SB V_DB"),
    _link("V_low", "process.lower_end", "V_SB V_DB V_abs"),
    _link("V_high", "process.upper_end", "V_low V_abs"),
)
_BARRIER = (
    _link("psi_B", "process.inverting_bending", "V_low phi_F=phi_P"),
    _link("r_B", "process.bending_ratio", "psi_B phi_F=phi_P"),
    _link("W_d", "process.graded_depth", "psi_B phi_F=phi_P W_m=W_P"),
    _link("gamma_eff", "process.effective_body_factor", "r_B W_d gamma=gamma_P L=L_eff"),
    _link("lam", "short_channel.natural_length", "W_d"),
    _link("reach", "process.junction_reach", "lam r_B L=L_eff"),
    _link("V_short", "process.short_shift", "reach V_abs L=L_eff"),
    _link("phi_n", "process.felt_thermal_voltage", "reach"),
    _link("f_h", "process.halo_share", "V_abs L=L_eff"),
)
_INVERSION = (
    _link("V_drive", "process.gate_drive", "V_G=V_GB V_size V_short"),
    _link("V_dep", "linear_sheet.depleting_voltage", "V_G=V_drive V_FB"),
    _link("s_P", "linear_sheet.pinch_off_root", "V_G=V_dep V_FB gamma=gamma_eff"),
    _link("psi_P", "linear_sheet.pinch_off_bending", "s_P"),
    _link("n_slope", "linear_sheet.chord_slope", "s_P psi_B gamma=gamma_eff"),
    _link("V_P", "linear_sheet.pinch_off_voltage", "psi_P n_slope gamma=gamma_eff phi_F=phi_P"),
    *_charge("ln_s", "V_P", "V_low"),
    *_charge("ln_d", "V_P", "V_high"),
    _link("z_s", "linear_sheet.charge_from_logarithm", "ln_z=ln_s"),
    _link("z_d", "linear_sheet.charge_from_logarithm", "ln_z=ln_d"),
)
_HALO = (
    _link("V_Ph", "transport.halo_pinch_off", "V_P n_slope"),
    *_charge("ln_hs", "V_Ph", "V_low"),
    *_charge("ln_hd", "V_Ph", "V_high"),
    _link("h_z", "linear_sheet.source_velocity", "ln_s ln_d"),
    _link("h_h", "linear_sheet.source_velocity", "ln_s=ln_hs ln_d=ln_hd"),
    _link("F_h", "transport.halo_factor", "f_h ln_s ln_hs h_z h_h"),
)
_TRANSPORT = (
    _link("U_s", "linear_sheet.source_overdrive", "z_s n_slope phi_t=phi_n"),
    _link("U_m", "linear_sheet.mean_overdrive", "z_s z_d n_slope phi_t=phi_n"),
    _link("mu_eff", "transport.process_mobility", "U_m U_s r_B L=L_eff"),
    _link("mu_R", "transport.contact_mobility", "U_m mu=mu_eff L=L_eff"),
    _link("v_0", "transport.ohmic_velocity", "h_z F_h mu=mu_R L=L_eff phi_t=phi_n"),
    _link("v_s", "transport.limited_velocity", "v_0 v_sat"),
    _link("V_sat", "transport.knee_voltage", "z_s v_sat mu=mu_R L=L_eff phi_t=phi_n"),
    _link("V_held", "transport.held_voltage", "V_abs V_sat"),
    _link("F_L", "transport.shortening", "V_abs V_held L=L_eff"),
    _link("I_D", "transport.process_current", "U_s v_s F_L V_SB V_DB V_abs W=W_eff"),
)
#: The depletion layer's charge follows the gate alone, so that a transistor that is off has no
#: capacitance to source or drain but that of the overlap.
_CHARGES = (
    _link("V_dep0", "linear_sheet.depleting_voltage", "V_G=V_GB V_FB"),
    _link("s_P0", "linear_sheet.pinch_off_root", "V_G=V_dep0 V_FB gamma=gamma_P"),
    _link("psi_P0", "linear_sheet.pinch_off_bending", "s_P=s_P0"),
    _link("Q_I", "terminals.channel_charge", "z_s z_d n_slope phi_t=phi_n L=L_eff W=W_eff"),
    _link("Q_far", "terminals.far_charge", "Q_I z_s z_d n_slope phi_t=phi_n L=L_eff W=W_eff"),
    _link("Q_drain", "terminals.drain_charge", "Q_I Q_far V_SB V_DB V_abs V_G=V_GB"),
    _link("Q_source", "terminals.source_charge", "Q_I Q_far V_SB V_DB V_abs V_G=V_GB"),
    _link(
        "Q_body", "terminals.body_charge", "Q_I n_slope V_FB psi_P=psi_P0 V_G=V_GB L=L_eff W=W_eff"
    ),
    _link("Q_gate", "terminals.gate_charge", "Q_drain Q_source Q_body"),
)
#: The threshold `V_T` and the swing `S`, from `V_low` and `V_abs`.
THRESHOLD = (
    *SIZE,
    *_BARRIER,
    _link(
        "V_T",
        "process.process_threshold",
        "V_FB V_size V_short psi_B f_h gamma=gamma_eff phi_F=phi_P",
    ),
    _link("S", "process.process_swing", "phi_n psi_B gamma=gamma_eff"),
)


def given(device: Any) -> dict[str, Value]:
    """The values that the links take in place of the device's own."""
    unlimited = 1e20  # m/s
    return {
        "V_FB": device.polarity * device.flat_band,
        "v_sat": unlimited if device.v_sat is None else device.v_sat,
    }


def evaluate(device: Any, links: Iterable[Link], **start: Value) -> dict[str, Value]:
    """The value of every link, by its name."""
    values = given(device) | start
    for name, module, equation, reads in links:
        read = {symbol: values[source] for symbol, source in reads.items()}
        values[name] = getattr(_module(module), equation)(device, **read)
    return values


def _channel(device: Any, V_GS: Value, V_DS: Value, V_BS: Value, *then: Link) -> dict[str, Value]:
    """All values up to the charge at the channel's two ends, and `then` those of further links."""
    against_body = {"V_GB": V_GS - V_BS, "V_SB": -V_BS, "V_DB": V_DS - V_BS}
    mirrored = {name: device.polarity * value for name, value in against_body.items()}
    return evaluate(device, (*SIZE, *_ENDS, *_BARRIER, *_INVERSION, *then), **mirrored)


def current(device: Any, V_GS: Value, V_DS: Value, V_BS: Value) -> Value:
    """The drain current. Voltages and current have their physical signs."""
    return device.polarity * _channel(device, V_GS, V_DS, V_BS, *_HALO, *_TRANSPORT)["I_D"]


def charges(device: Any, V_GS: Value, V_DS: Value, V_BS: Value) -> Charges:
    """The terminals' charges. Voltages and charges have their physical signs."""
    values = _channel(device, V_GS, V_DS, V_BS, *_CHARGES)
    zero = np.zeros(np.broadcast_shapes(device.shape, np.shape(values["Q_gate"])))
    return Charges(*(device.polarity * values[f"Q_{name}"] + zero for name in Charges._fields))


def at_threshold(device: Any, V_SB: Value) -> dict[str, Value]:
    """`V_T`, the swing `S` and all that leads to them, for an n channel at zero drain voltage."""
    return evaluate(device, THRESHOLD, V_low=V_SB, V_abs=0.0)
