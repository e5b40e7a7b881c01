"""The signs that an instrument, and not the device, has set the largest current of a sweep."""

import numpy as np

from mosbook.measured.slopes import roughness


def _is_round(value: float) -> bool:
    """Whether a current is one that a person would set as a limit: 3 µA, 25 mA."""
    leading = 2 * value / 10 ** np.floor(np.log10(value))
    return bool(abs(leading / round(leading) - 1) < 5e-4)


def _plateau(V: np.ndarray, I: np.ndarray, gate: bool) -> float | None:
    """The level above which a sweep is flat, if it gets there abruptly. I is at most 1."""
    if abs(V[np.argmin(I)] - V[0]) > abs(V[np.argmin(I)] - V[-1]):
        V, I = -V[::-1], I[::-1]  # so that the current rises

    # The plateau is as deep as its own noise.
    upper = I > 0.8
    quiet = roughness(V[I > 0.998], I[I > 0.998]) < 2e-4 and np.sum(I > 0.998) > 1
    level = 0.998 if quiet else 1 - max(2e-3, 6 * roughness(V[upper], I[upper]))
    start = int(np.argmax(I >= level))

    # The slope of the approach, from the last reading that is clearly under the plateau.
    rising = np.flatnonzero(I[:start] > 0.5)
    noise = roughness(V[rising], I[rising]) if rising.size > 12 else 0
    before = np.flatnonzero(I[:start] < 1 - max(0.03, 2 * (1 - level), 10 * noise))
    if not before.size or start == V.size - 1 or np.mean(I[start:] >= level) < 0.6:
        return None
    low = max(min(before[-1], start - 2), 0)
    end = start - (start - low > 1)  # the step onto the plateau is only part of a step
    approach = (I[end] - I[low] - 2 * noise) / (V[end] - V[low])

    # A device levels off gently, so its approach is far less steep than its whole rise.
    foot = np.flatnonzero(I[:start] <= I.min() + 0.1 * np.ptp(I)).max(initial=0)
    abrupt = approach > (0.25 if gate else 0.6) * np.ptp(I) / (V[start] - V[foot])
    held = I >= level
    flat = abs(np.polyfit(V[held] - V[start], I[held], 1)[0]) < approach / 20
    long = approach * (V[-1] - V[start]) > max(2 * (1 - level), 8 * noise)
    return level if flat and long and abrupt else None


def limit(V: np.ndarray, I: np.ndarray, *, gate: bool) -> float | None:
    """The current from which a sweep of the gate or of the drain is clipped. I is a size."""
    top = I.max()
    if V.size < 4 or not top or not (gate or _is_round(top)):
        return None  # an output curve saturates by itself, though hardly at a round number
    if level := _plateau(V, I / top, gate):
        return float(level * top)
    # The last reading alone may be clipped: then it is round, and falls short of a steady trend.
    steps = np.abs(np.diff(I) / np.diff(V))[:: 1 if I[-1] > I[0] else -1]
    if gate and top in (I[0], I[-1]) and _is_round(top) and steps[-3]:
        trend = steps[-2] * min(steps[-2] / steps[-3], 1)
        steady = np.ptp(steps[-8:-1]) < (trend - steps[-1]) / 2
        return float(top) if steady and steps[-1] < 0.85 * trend else None
    return None
