"""The figures of merit that a measurement supports, by the definitions that foundries use."""

import dataclasses

import numpy as np

from mosbook.constants import T_ref, eps_ox, k_B, q
from mosbook.measured.construction import (
    SMALL_DRAIN,
    Construction,
    construct,
    gate_sweeps,
    way_back,
)
from mosbook.measured.curves import (
    MIN_POINTS,
    Tangent,
    file_floor,
    gate_voltage_at,
    noise_floor,
    thresholds,
)
from mosbook.measured.data import Curve, Measurement
from mosbook.measured.screening import LIMITED
from mosbook.models.device import checked

CRITERION = 1e-7  # A: the customary current per square at the constant-current threshold
TWO_PHI_F = 0.9  # V: band bending assumed for the body factor (a doping of 5e17 cm⁻³ at 300 K)
_FULL_DRAIN = 0.045  # V: under about 2kT/q, V_DS itself holds the subthreshold current back


@dataclasses.dataclass
class Extraction:
    """Results in SI units, with the device's signs. None is what the file does not support."""

    file: str
    channel: str | None = None
    W: float | None = None
    L: float | None = None
    T: float | None = None
    V_T: float | None = None  # the maximum-slope intercept less V_DS/2; in saturation, from √I_D
    V_intercept: float | None = None  # the intercept itself
    V_T_cc: float | None = None  # where the current is CRITERION W/L
    swing: float | None = None  # V/decade
    g_m: float | None = None  # S, at its peak
    V_DS: float | None = None  # of the curve behind the five above
    DIBL: float | None = None  # V/V
    I_on: float | None = None
    I_off: float | None = None  # at V_GS = 0
    V_GS_on: float | None = None
    V_DS_on: float | None = None  # for both I_on and I_off
    gamma: float | None = None  # body factor, √V
    C_max: float | None = None  # F
    t_ox: float | None = None  # the thickness of oxide that would give C_max
    noise_floor: float | None = None  # A
    notes: list[str] = dataclasses.field(default_factory=list)
    V_T_uncertainty: float | None = None  # from scatter and smoothing; the intercept's as well
    swing_uncertainty: float | None = None
    V_T_back: float | None = None  # on the way back of a sweep there and back
    hysteresis: float | None = None  # V_T_back less V_T


def _swing(found: Construction, result: Extraction) -> None:
    swing, note = found.swing, result.notes.append
    if not swing:
        note("the swing needs a sweep that reaches below threshold and above the noise")
        return
    result.swing, result.swing_uncertainty = swing.value, swing.uncertainty
    thermal_limit = np.log(10) * k_B * (result.T or T_ref) / q
    if swing.value + swing.uncertainty < 0.97 * thermal_limit:
        note("the swing is below the thermal limit: check the temperature and --floor")
    elif swing.cut_off:
        cause = "the curve is steepest at its lowest usable point, as if by noise or cut short"
        note(f"the swing is doubtful: {cause}")
    elif found.line and swing.window[1] > found.line.intercept:
        note(
            "the swing may be smaller: the noise floor, the step or the start of the sweep leaves "
            "too little of the curve below threshold"
        )
    elif swing.uncertainty > 0.2 * swing.value:
        note("noise or the floor makes the swing uncertain by more than a fifth")


def _why_no_threshold(data: Measurement, curve: Curve) -> str:
    size = np.abs(curve.values)
    if size.min() > size.max() / 2:
        return "V_T needs a sweep that turns the device off: the current hardly changes"
    note = "V_T needs a sweep that passes the peak of g_m"
    if LIMITED in data.dropped:
        note += ": the compliance limit comes first"
    if curve.V_DS is None:
        note += "; for a curve in saturation, give --vds"
    return note


def _threshold(data: Measurement, found: Construction, line: Tangent, result: Extraction) -> None:
    """V_T by the method that suits the curve, and every reason to doubt it."""
    V_DS, V, note = found.curve.V_DS, found.curve.V_GS, result.notes.append
    overdrive = V[-1] - line.intercept  # at the end of the sweep
    # A current that the gate does not control lifts the tangent, and so moves its intercept.
    least = abs(found.curve.values.min())
    lift = float(least / line.g_m) if V[0] < line.intercept and not found.root else 0.0
    result.V_T_uncertainty = line.uncertainty + lift
    if V_DS is None:
        rule = f"in the linear region V_T is the intercept, {result.V_intercept:.3f} V, less V_DS/2"
        note(f"{rule}, but the file has no V_DS: add a column Vd or give --vds")
    elif found.root:
        result.V_T = data.sign * line.intercept
        note(f"V_T is from √I_D, since at |V_DS| = {V_DS:g} V the curve is in saturation")
    else:
        result.V_T = data.sign * (line.intercept - V_DS / 2)
        if V_DS > max(SMALL_DRAIN, overdrive / 5):
            note(f"V_T is unreliable: |V_DS| = {V_DS:g} V is not small")
    if line.intercept < V[0]:
        note("V_T is extrapolated beyond the sweep, in which the device never turns off")
    ends_early = line.window[1] == V[-1] and overdrive < 3 * (result.swing or 0)
    if line.rising or ends_early:
        end = "the compliance limit sets in" if LIMITED in data.dropped else "the sweep ends"
        note(f"the slope may still rise where {end}, so a longer sweep would move V_T")
    if line.uncertainty > 0.1 * overdrive:
        note(f"noise or coarse steps make V_T uncertain by {line.uncertainty:.2g} V")
    if lift > 0.02 * overdrive:
        note(f"if the {least:.1e} A of the off state are leakage, they move V_T by {lift:.2g} V")

    if (back := way_back(data, found)) and back.line:
        result.hysteresis = data.sign * (back.line.intercept - line.intercept)
        result.V_T_back = None if result.V_T is None else result.V_T + result.hysteresis
    elif data.back:
        note("the way back gives no threshold, and so no hysteresis")


def _dibl(sweeps: list[Curve], level: float, floor: float | None, result: Extraction) -> None:
    """The shift of the gate voltage for the current `level`, from a low to the highest V_DS."""
    curves = {c.V_DS: c for c in sweeps if c.V_BS == 0 and c.V_DS}
    if len(curves) < 2:
        return
    *lower, high = curves
    low = next((V_DS for V_DS in lower if V_DS >= _FULL_DRAIN), lower[-1])
    before, after = (
        gate_voltage_at(curve, level, file_floor(sweeps, curve) if floor is None else floor)
        for curve in (curves[low], curves[high])
    )
    if before is None or after is None:
        return
    result.DIBL = (before - after) / (high - low)
    if low < _FULL_DRAIN:
        result.notes.append(
            f"DIBL is too large: |V_DS| = {low:g} V is under 2kT/q and lowers the current by itself"
        )
    elif low != lower[0]:
        result.notes.append(
            f"DIBL is counted from |V_DS| = {low:g} V, since less lowers the current by itself"
        )


def _transfer(data: Measurement, result: Extraction, floor: float | None) -> None:
    """All that comes from the gate sweeps."""
    if not (found := construct(data, floor)):
        wanted = f"{MIN_POINTS} or more points at zero body bias, with a V_DS other than zero"
        result.notes.append(f"V_T needs a gate sweep of {wanted}")
        return
    sign, sweeps, curve = data.sign, gate_sweeps(data), found.curve
    result.noise_floor = found.floor if 0 < found.floor < np.inf else None
    result.V_DS = curve.V_DS and sign * curve.V_DS
    if found.tangent:
        result.V_intercept, result.g_m = sign * found.tangent.intercept, found.tangent.g_m
    _swing(found, result)
    if found.line:
        _threshold(data, found, found.line, result)
    else:
        result.notes.append(_why_no_threshold(data, curve))

    if data.W and data.L:
        level = CRITERION * data.W / data.L
        crossing = gate_voltage_at(curve, level, found.floor)
        result.V_T_cc = crossing and sign * crossing
        _dibl(sweeps, level, floor, result)
    elif found.line:
        level = float(np.interp(found.line.intercept, curve.V_GS, curve.values)) / 10
        _dibl(sweeps, level, floor, result)

    V_SB, intercepts = thresholds(sweeps, curve.V_DS)
    if V_SB.size > 1:
        result.gamma = float(np.polyfit(np.sqrt(TWO_PHI_F + V_SB), intercepts, 1)[0])


def _on_current(data: Measurement, curve: Curve, result: Extraction, V_DD: float | None) -> None:
    V_DS, _, V, I = curve
    is_supply = V_DS and max(V[-1] / 2, V[0]) <= V_DS <= V[-1]
    gate = V_DD or (V_DS if V_DS and is_supply else float(V[-1]))
    # Without the limit, a higher V_DS or a later end of this sweep would have been chosen.
    clipped = data.dropped[LIMITED].curves() if LIMITED in data.dropped and not V_DD else []
    for lost in (c for c in clipped if c.V_BS == 0):
        ends_later = lost.V_DS == V_DS and gate != V_DS and lost.V_GS[-1] > gate
        if ends_later or (lost.V_DS or 0) > (V_DS or 0):
            result.notes.append("the on current is beyond the compliance limit")
            return
    if not V_DD and I.max() < 0.1 * max(c.values.max() for c in data.curves() if c.V_BS == 0):
        result.notes.append("there is no on current: the device is off at the highest V_DS")
        return
    result.V_GS_on, result.I_on = data.sign * gate, data.sign * float(np.interp(gate, V, I))


def _off_current(data: Measurement, curve: Curve, result: Extraction) -> None:
    _, _, V, I = curve
    is_sweep = V.size >= MIN_POINTS
    if 0 not in V and not (is_sweep and V[0] < 0 < V[-1]):
        return
    after = int(np.searchsorted(V, 0))
    around = slice(after if V[after] == 0 else after - 1, after + 1)
    # Leakage is a real off current, so noise is a current of the wrong sign or a rough floor.
    # At V_DS = 0 an offset of the voltage drives a current of either sign, which is no noise.
    noise = max(-c.values.min() for c in data.curves() if c.V_BS == 0 and c.V_DS != 0)
    near = I[max(after - 3, 0) :][:7]
    smooth = near.min() > 0 and np.abs(np.diff(np.log(near), 2)).max(initial=0) < 0.1
    if is_sweep and not smooth:
        noise = max(noise, min(result.noise_floor or 0, noise_floor(curve)))
    if I[around].min() > 2 * max(noise, 0):
        result.I_off = data.sign * float(np.exp(np.interp(0, V[around], np.log(I[around]))))
    else:
        result.notes.append(f"the off current is lost in a floor of about {abs(noise):.1e} A")


def _on_and_off(data: Measurement, result: Extraction, V_DD: float | None) -> None:
    """Both currents, on the curve at the supply or else at the highest V_DS."""
    curves = [c for c in data.curves() if c.V_BS == 0 and (c.V_DS is None or c.V_DS > 0)]
    if curves and V_DD:
        curves = [c for c in curves if abs((c.V_DS or 0) - V_DD) < 1e-3 and c.V_GS[-1] >= V_DD]
        if not curves:
            result.notes.append(f"no curve reaches |V_GS| = |V_DS| = {V_DD:g} V")
    if curves:
        curve = curves[-1]
        result.V_DS_on = curve.V_DS and data.sign * curve.V_DS
        _on_current(data, curve, result, V_DD)
        _off_current(data, curve, result)


def _oxide(data: Measurement, result: Extraction) -> None:
    result.C_max = max(float(curve.values.max()) for curve in data.curves("C"))
    if not (data.W and data.L):
        result.notes.append("t_ox needs the gate's size: give --width-um and --length-um")
    elif not 0 < result.C_max < eps_ox * data.W * data.L / 0.4e-9:
        result.notes.append("the capacitance is impossible for this gate area: check W and L")
    else:
        result.t_ox = eps_ox * data.W * data.L / result.C_max
        if data.L < 1e-6:
            result.notes.append("t_ox is unreliable: the edges of so short a gate add to C")


def extract(
    data: Measurement, *, floor: float | None = None, V_DD: float | None = None
) -> Extraction:
    """Everything that one measurement supports. The notes say why something is missing.

    Args:
        data: from `mosbook.measured.reading.read`.
        floor: the noise of the drain current in A. By default it is estimated from the off state.
        V_DD: magnitude of the supply in V, for the on and off currents. The default is the
            largest `|V_DS|` in the file; if that is no supply voltage, the gate is fully on.
    """
    floor = None if floor is None else float(checked("floor", floor, 0, 1, "A"))
    V_DD = None if V_DD is None else float(checked("V_DD", V_DD, 0.01, 200, "V"))
    result = Extraction(str(data.path), data.channel, data.W, data.L, data.T, notes=[*data.notes])
    if data.I_D is not None:
        _transfer(data, result, floor)
        _on_and_off(data, result, V_DD)
    if data.C is not None:
        _oxide(data, result)
    return result
