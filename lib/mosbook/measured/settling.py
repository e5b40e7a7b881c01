"""The first rows of a sweep, taken while a bias or the device was still on its way."""

import numpy as np

from mosbook.measured.slopes import roughness


def ramp(V: np.ndarray, I: np.ndarray) -> int:
    """How many rows rise from nothing before the gate moves, as a simulator raises the drain."""
    count = int(np.argmax(V != V[0]))
    if count < 3 or np.sum(V == V[count]) >= count:  # or each point is read several times
        return 0
    start = I[:count]
    rises = (np.diff(start) > -1e-3 * start[-1]).all() and start[0] < start[-1] / 5
    return count - 1 if rises else 0


def run_up(V: np.ndarray) -> int:
    """How many rows lead the gate to the start of a longer sweep in the other direction."""
    steps = np.flatnonzero(np.diff(V))
    turns = np.flatnonzero(np.diff(np.sign(np.diff(V)[steps])))
    if turns.size != 1 or turns[0] < 1:
        return 0
    start = int(steps[turns[0] + 1])
    return start if np.ptp(V[: start + 1]) < 0.75 * np.ptp(V[start:]) else 0


def overshoot(V: np.ndarray, I: np.ndarray) -> int:
    """1 if a sweep starts in the on state with a reading far above the trend of the next, else 0.

    A transistor's ln I_D grows ever more slowly there, so it cannot end in a jump.
    """
    V, I = abs(V[:10] - V[0]), I[:10]
    if V.size < 10 or (np.diff(V) <= 0).any() or (np.diff(I[:6]) >= 0).any() or I.min() <= 0:
        return 0
    slopes = -np.diff(np.log(I)) / np.diff(V)
    excess = (slopes[0] - 2 * slopes[1:4].max()) * V[1]
    return int(excess > max(0.05, 8 * roughness(V[1:], np.log(I[1:]))))
