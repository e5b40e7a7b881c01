"""The figures of merit that a measurement supports, by the definitions that foundries use."""

import dataclasses
from typing import NamedTuple

import numpy as np

from mosbook.constants import T_ref, eps_ox, k_B, q
from mosbook.measured.curves import (
    MIN_POINTS,
    Swing,
    Tangent,
    file_floor,
    gate_voltage_at,
    noise_floor,
    root_tangent,
    steepest_swing,
    steepest_tangent,
    thresholds,
)
from mosbook.measured.data import Curve, Measurement
from mosbook.measured.screening import LIMITED
from mosbook.models.device import checked

CRITERION = 1e-7  # A: the customary current per square at the constant-current threshold
TWO_PHI_F = 0.9  # V: band bending assumed for the body factor (a doping of 5e17 cm⁻³ at 300 K)
_SMALL_DRAIN = 0.25  # V: up to here a gate sweep counts as linear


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


class Construction(NamedTuple):
    """The lines drawn on the gate sweep at the lowest V_DS, mirrored as for an nMOS."""

    curve: Curve
    floor: float
    swing: Swing | None
    tangent: Tangent | None  # to I_D
    root: Tangent | None  # to √I_D, if the curve is in saturation

    @property
    def threshold(self) -> float | None:
        """V_T, by the method that suits the curve."""
        if self.root:
            return self.root.intercept
        if self.tangent and self.curve.V_DS is not None:
            return self.tangent.intercept - self.curve.V_DS / 2
        return None


def _sweeps(data: Measurement) -> list[Curve]:
    return [
        c for c in data.curves() if c.V_GS.size >= MIN_POINTS and (c.V_DS is None or c.V_DS > 0)
    ]


def construct(
    data: Measurement, floor: float | None = None, like: Construction | None = None
) -> Construction | None:
    """None without a gate sweep at zero body bias. With `like`, at its V_DS and by its method."""
    sweeps = _sweeps(data)
    options = (c for c in sweeps if c.V_BS == 0 and (not like or c.V_DS == like.curve.V_DS))
    if not (curve := next(options, None)):
        return None
    floor = file_floor(sweeps, curve) if floor is None else floor
    tangent, root = steepest_tangent(curve), None
    if like.root if like else (curve.V_DS or 0) > _SMALL_DRAIN:
        root = root_tangent(curve)
        if not like and root and 2 * (curve.V_DS or 0) < curve.V_GS[-1] - root.intercept:
            root = None  # most of the sweep is in the linear region
        elif not root and tangent and (curve.V_DS or 0) > curve.V_GS[-1] - tangent.intercept:
            tangent = None
    return Construction(curve, floor, steepest_swing(curve, floor), tangent, root)


def _swing(found: Construction, result: Extraction) -> None:
    if not (swing := found.swing):
        result.notes.append(
            "the swing needs a sweep that reaches below threshold and above the noise"
        )
        return
    result.swing, result.swing_uncertainty = swing.value, swing.uncertainty
    line = found.root or found.tangent
    if swing.value + swing.uncertainty < 0.97 * np.log(10) * k_B * (result.T or T_ref) / q:
        result.notes.append(
            "the swing is below the thermal limit: check the temperature and --floor"
        )
    elif swing.cut_off:
        cause = "the curve is steepest at its lowest usable point, as if by noise or cut short"
        result.notes.append(f"the swing is doubtful: {cause}")
    elif line and swing.window[1] > line.intercept:
        result.notes.append(
            "the swing may be smaller: the noise floor, the step or the start of the sweep leaves "
            "too little of the curve below threshold"
        )
    elif swing.uncertainty > 0.2 * swing.value:
        result.notes.append("noise or the floor makes the swing uncertain by more than a fifth")


def _threshold(data: Measurement, found: Construction, result: Extraction) -> None:
    sign, notes, (V_DS, _, V, _) = data.sign, result.notes, found.curve
    if found.tangent:
        result.V_intercept, result.g_m = sign * found.tangent.intercept, found.tangent.g_m
    if not (line := found.root or found.tangent):
        if (size := np.abs(found.curve.values)).min() > size.max() / 2:
            notes.append("V_T needs a sweep that turns the device off: the current hardly changes")
            return
        cause = ": the compliance limit comes first" * (LIMITED in data.dropped)
        advice = "; for a curve in saturation, give --vds" * (V_DS is None)
        notes.append(f"V_T needs a sweep that passes the peak of g_m{cause}{advice}")
        return
    result.V_T_uncertainty = line.uncertainty
    if found.threshold is None:
        rule = f"V_T is the intercept, {result.V_intercept:.3f} V, less V_DS/2"
        notes.append(f"{rule}, and the file has no V_DS: add a column Vd or give --vds")
    else:
        result.V_T = sign * found.threshold
    if found.root:
        notes.append(f"V_T is from √I_D, since at |V_DS| = {V_DS:g} V the curve is in saturation")
    elif V_DS and V_DS > max(_SMALL_DRAIN, (V[-1] - line.intercept) / 5):
        notes.append(f"V_T is unreliable: |V_DS| = {V_DS:g} V is not small")
    if line.intercept < V[0]:
        notes.append("V_T is extrapolated beyond the sweep, in which the device never turns off")
    close = line.window[1] == V[-1] and V[-1] - line.intercept < 3 * (result.swing or 0)
    if line.rising or close:
        end = "the compliance limit sets in" if LIMITED in data.dropped else "the sweep ends"
        notes.append(f"the slope may still rise where {end}, so a longer sweep would move V_T")
    if line.uncertainty > 0.1 * (V[-1] - line.intercept):
        notes.append(f"noise or coarse steps make V_T uncertain by {line.uncertainty:.2g} V")
    if data.back:
        back = construct(data.back, found.floor, found)
        if back and (other := back.root if found.root else back.tangent):
            result.hysteresis = sign * (other.intercept - line.intercept)
            result.V_T_back = None if result.V_T is None else result.V_T + result.hysteresis
        else:
            notes.append("the way back gives no threshold, and so no hysteresis")


def _transfer(data: Measurement, result: Extraction, given_floor: float | None) -> None:
    if not (found := construct(data, given_floor)):
        wanted = f"{MIN_POINTS} or more points at zero body bias, with a V_DS other than zero"
        result.notes.append(f"V_T needs a gate sweep of {wanted}")
        return
    sign, sweeps, linear, floor = data.sign, _sweeps(data), found.curve, found.floor
    saturated = [c for c in sweeps if c.V_BS == 0][-1]
    high_floor = file_floor(sweeps, saturated) if given_floor is None else given_floor
    result.noise_floor = floor if 0 < floor < np.inf else None
    result.V_DS = linear.V_DS and sign * linear.V_DS
    level = CRITERION * data.W / data.L if data.W and data.L else None
    if level and (crossing := gate_voltage_at(linear, level, floor)) is not None:
        result.V_T_cc = sign * crossing
    _swing(found, result)
    _threshold(data, found, result)
    if line := found.root or found.tangent:
        level = level or float(np.interp(line.intercept, linear.V_GS, linear.values)) / 10
    if level and linear.V_DS and saturated.V_DS and saturated.V_DS > linear.V_DS:
        low = gate_voltage_at(linear, level, floor)
        high = gate_voltage_at(saturated, level, high_floor)
        if low is not None and high is not None:
            result.DIBL = (low - high) / (saturated.V_DS - linear.V_DS)
    V_SB, intercepts = thresholds(sweeps, linear.V_DS)
    if V_SB.size > 1:
        result.gamma = float(np.polyfit(np.sqrt(TWO_PHI_F + V_SB), intercepts, 1)[0])


def _on_and_off(data: Measurement, result: Extraction, V_DD: float | None) -> None:
    curves = [c for c in data.curves() if c.V_BS == 0 and (c.V_DS is None or c.V_DS > 0)]
    if not curves:
        return
    if V_DD:
        curves = [c for c in curves if abs((c.V_DS or 0) - V_DD) < 1e-3 and c.V_GS[-1] >= V_DD]
        if not curves:
            result.notes.append(f"no curve reaches |V_GS| = |V_DS| = {V_DD:g} V")
            return
    V_DS, _, V, I = curves[-1]
    gate = V_DD or (V_DS if V_DS and max(V[-1] / 2, V[0]) <= V_DS <= V[-1] else float(V[-1]))
    result.V_GS_on, result.V_DS_on = data.sign * gate, V_DS and data.sign * V_DS
    clipped = data.dropped[LIMITED].curves() if LIMITED in data.dropped else []
    higher = [c for c in clipped if c.V_BS == 0 and (c.V_DS or 0) >= (V_DS or 0)]
    if not V_DD and any(c.V_DS != V_DS or V_DS != gate < c.V_GS[-1] for c in higher):
        result.V_GS_on = None
        result.notes.append("the on current is beyond the compliance limit")
    else:
        result.I_on = data.sign * float(np.interp(gate, V, I))
    after = min(int(np.searchsorted(V, 0)), V.size - 1)
    if V[after] == 0 or (V[0] < 0 < V[-1] and V.size >= MIN_POINTS):
        pair = slice(after - (V[after] != 0), after + 1)
        # Leakage is a real off current, so only currents of the wrong sign count as noise here.
        # At V_DS = 0 an offset of the voltage drives a current of either sign, which is no noise.
        noise = max(-c.values.min() for c in data.curves() if c.V_BS == 0 and c.V_DS != 0)
        near = I[max(after - 3, 0) :][:7]
        steady = near.min() > 0 and np.abs(np.diff(np.log(near), 2)).max(initial=0) < 0.1
        if V.size >= MIN_POINTS and not steady:
            noise = max(noise, min(result.noise_floor or 0, noise_floor(curves[-1])))
        if I[pair].min() > 2 * max(noise, 0):
            result.I_off = data.sign * float(np.exp(np.interp(0, V[pair], np.log(I[pair]))))
        else:
            result.notes.append(f"the off current is lost in a floor of about {abs(noise):.1e} A")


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
