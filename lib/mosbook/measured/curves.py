"""What one gate sweep shows: its steepest tangent, its noise, its slope and its crossings."""

from typing import NamedTuple

import numpy as np

from mosbook.measured import slopes
from mosbook.measured.data import Curve

MIN_POINTS = 8  # fewer gate voltages are the steps of an output family, not a sweep
MARGIN = 5  # a current is above the noise if it is this many times the floor
_SPAN = 0.04  # V: slopes are taken over at least this, so that fine sweeps do not magnify noise
_LEAST = 0.01  # of the swing: no sweep shows that it could not be this much steeper lower down
_MOST_STALLS = 200  # that are tried as the floor
COVERAGE = 4  # standard errors in an uncertainty: the steepest of many windows errs upwards


class Tangent(NamedTuple):
    """The steepest tangent to a transfer curve."""

    intercept: float  # V
    g_m: float  # S
    uncertainty: float = 0.0  # of the intercept, in V
    window: tuple[float, float] = (0.0, 0.0)  # the gate voltages that it was fitted between
    rising: bool = False  # the slope still grows a little where the sweep ends


class Swing(NamedTuple):
    """The steepest part of a transfer curve's logarithm."""

    value: float  # V/decade
    uncertainty: float
    window: tuple[float, float]  # V
    currents: tuple[float, float]  # of the fitted line at those two voltages
    cut_off: bool  # the curve is steepest at its lowest usable point


def steepest_tangent(curve: Curve) -> Tangent | None:
    """None if the sweep ends while the slope is still climbing, or the device never turns on."""
    V, I = curve.V_GS, curve.values
    turns_on = I.max() > 0 and np.abs(I).min() <= I.max() / 2 <= I[-1]
    if V.size < 3 or not turns_on:
        return None
    relative, memory = slopes.scatter(V, I)
    # Scatter that does not grow with the current shows in the off state.
    off = I < 0.05 * I.max()
    sigma = np.hypot(relative * np.maximum(I, 0.2 * I.max()), slopes.roughness(V[off], I[off]))
    sigma = np.maximum(sigma, slopes.kinks(V, I) * np.abs(I))
    line = slopes.steepest(V, I, sigma, memory, 2 * _SPAN, 3)
    if not line or line.slope <= 0:
        return None
    intercept = line.x - line.y / line.slope

    def part(first: int, last: int) -> slopes.Line:
        return slopes.between(V, I, sigma, memory, max(first, 0), min(last, V.size - 1))

    # The last third of the way from the intercept to the end, against the third before it.
    start = min(int(np.searchsorted(V, intercept)), V.size - 1)
    third = max((V.size - 1 - start) // 3, 1)
    late, early = (part(V.size - 1 - k * third, V.size - 1 - (k - 1) * third) for k in (1, 2))
    growth, doubt = late.slope - early.slope, np.hypot(late.error, early.error)
    if growth > max(0.18 * early.slope, 2 * doubt):
        return None
    # What a wider window would change is a measure of what this one has smoothed away.
    reach = max((line.last - line.first) // 4, 1)
    wide = part(line.first - reach, line.last + reach)
    smoothing = abs(wide.x - wide.y / wide.slope - intercept) if wide.slope > 0 else np.ptp(V)
    # A transistor's g_m has one peak, so a dip between two shows a ripple too slow to look rough.
    ripple = slopes.dip(V, I, line.last - line.first)
    noise = max(COVERAGE * line.error, ripple) * abs(line.y) / line.slope**2
    rising = growth > max(0.02 * early.slope, 2 * doubt)
    window = float(V[line.first]), float(V[line.last])
    return Tangent(intercept, line.slope, float(noise + smoothing), window, bool(rising))


def root_tangent(curve: Curve) -> Tangent | None:
    """The steepest tangent to √I_D, which in saturation meets the axis at the threshold."""
    return steepest_tangent(curve._replace(values=np.sqrt(np.maximum(curve.values, 0))))


def steepest_swing(curve: Curve, floor: float) -> Swing | None:
    """None if the curve does not reach below threshold while it is above the noise."""
    V, I = above_noise(curve, floor)
    if V.size < 2 or curve.values.max() <= 30 * np.abs(curve.values).min():
        return None
    relative, memory = slopes.scatter(curve.V_GS, curve.values)
    # The error of ln I: the scatter, the floor, or what an upward bend betrays.
    low, log = I < 0.1 * I.max(), np.log(I)
    sigma = np.hypot(max(relative, slopes.roughness(V[low], log[low])), floor / 2 / I)
    kinks = slopes.kinks(V, I)  # among the lowest readings they show a floor just under the sweep
    sigma = np.max([sigma, kinks, 2 * (kinks * I)[I < 20 * I.min()].max() / I], axis=0)
    line = slopes.steepest(V, log, sigma, memory, _SPAN, 2)
    if not line or line.slope <= 0:
        return None
    # How much the slope changes half a window higher is how much this window has averaged over.
    shift = min(max((line.last - line.first) // 2, 1), V.size - 1 - line.last)
    higher = slopes.between(V, log, sigma, memory, line.first + shift, line.last + shift)
    bend = abs(1 - higher.slope / line.slope)
    leak = floor / np.exp(line.y)  # a floor that adds to the current flattens its logarithm
    unseen = 2 * bend if line.first == 0 else bend  # at the foot it may bend as much again
    share = np.hypot(COVERAGE * line.error / line.slope + unseen + leak, _LEAST)
    value, ends = np.log(10) / line.slope, V[[line.first, line.last]]
    currents = np.exp(line.y + line.slope * (ends - line.x))
    cut_off = bool(line.first == 0 and bend > 0.05)
    return Swing(float(value), float(value * share), tuple(ends), tuple(currents), cut_off)


def _ahead(V: np.ndarray, span: float = _SPAN) -> tuple[np.ndarray, np.ndarray]:
    """Indices of the pairs of points that lie just over `span` apart."""
    later = np.searchsorted(V, V + span - 1e-9)
    return np.flatnonzero(later < V.size), later[later < V.size]


def noise_floor(curve: Curve) -> float:
    """The largest current, in A, just below the gate voltage from which the curve only rises.

    That is the instrument's noise or a leakage that the gate does not control. It is zero for a
    curve that rises throughout. A stall with far smaller currents below it is only a ripple.
    """
    V, I = curve.V_GS, curve.values
    off = I < 0.05 * I.max()
    span = max(_SPAN, (V[-1] - V[off].max(initial=V[0])) / 30)  # a slow device needs more
    i, j = _ahead(V, span)
    stalls = i[off[i] & ((I[j] <= 1.05 * I[i]) | (I[i] <= 0))]
    for last in stalls[::-1][:_MOST_STALLS]:
        below = np.abs(I[: last + 1])
        floor = below[V[: last + 1] >= V[last] - max(0.25, 3 * span)].max()
        if not floor:  # zeros: one digit is the noise
            return float(np.abs(I[I != 0]).min(initial=np.inf))
        if floor <= 10 * np.median(below[below > 0]):
            return float(floor)
    return 0.0


def file_floor(curves: list[Curve], curve: Curve) -> float:
    """The floor of `curve`, raised to any current of the wrong sign at the same drain voltage."""
    wrong = [-c.values.min() for c in curves if c.V_DS == curve.V_DS and c.V_BS <= 0]
    return float(max([noise_floor(curve), *wrong]))


def above_noise(curve: Curve, floor: float) -> tuple[np.ndarray, np.ndarray]:
    """The part of a curve from which it stays above the noise."""
    start = np.flatnonzero(curve.values <= MARGIN * floor).max(initial=-1) + 1
    return curve.V_GS[start:], curve.values[start:]


def log_slope(curve: Curve, floor: float) -> tuple[np.ndarray, np.ndarray]:
    """g_m/I_D = d ln I_D/dV_GS in 1/V above the noise, and the currents at which it holds."""
    V, I = above_noise(curve, floor)
    i, j = _ahead(V)
    return np.log(I[j] / I[i]) / (V[j] - V[i]), np.sqrt(I[i] * I[j])


def gate_voltage_at(curve: Curve, current: float, floor: float) -> float | None:
    """Where the curve last rises through `current`, interpolated in its logarithm."""
    V, I = above_noise(curve, floor)
    below = np.flatnonzero(I < current)
    if not below.size or below[-1] == I.size - 1:
        return None
    pair = slice(below[-1], below[-1] + 2)
    return float(np.interp(np.log(current), np.log(I[pair]), V[pair]))


def thresholds(curves: list[Curve], V_DS: float | None) -> tuple[np.ndarray, np.ndarray]:
    """V_SB and the maximum-slope intercept at each reverse body bias, mirrored as for an nMOS."""
    tangents = [(-c.V_BS, steepest_tangent(c)) for c in curves if c.V_DS == V_DS and c.V_BS <= 0]
    points = np.reshape([(V_SB, t.intercept) for V_SB, t in tangents if t], (-1, 2))
    return points[:, 0] + 0.0, points[:, 1]
