"""What the course of one sweep shows: rows before its start, turns, and a second branch.

V is the swept voltage, and I the size of the current.
"""

import numpy as np

from mosbook.measured.slopes import roughness

LEG = 4  # steps in one direction that make a sweep
THERE, BACK, AGAIN = range(3)


def _turns(V: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The rows after which V moves, and which of those moves are the last in their direction."""
    moves = np.flatnonzero(np.diff(V))
    return moves, np.flatnonzero(np.diff(np.sign(np.diff(V)[moves])))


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
    moves, turns = _turns(V)
    if turns.size != 1 or turns[0] < 1:
        return 0
    start = int(moves[turns[0] + 1])
    return start if np.ptp(V[: start + 1]) < 0.75 * np.ptp(V[start:]) else 0


def overshoot(V: np.ndarray, I: np.ndarray) -> int:
    """1 if a sweep starts in the on state with a reading far above the trend of the next, else 0.

    A transistor's ln I_D grows ever more slowly there, so it cannot end in a jump.
    """
    starts_on = I[0] == I.max()
    V, I = abs(V[:10] - V[0]), I[:10]
    if not starts_on or V.size < 10 or I.min() <= 0:
        return 0
    if (np.diff(V) <= 0).any() or (np.diff(I[:6]) >= 0).any():
        return 0
    slopes = -np.diff(np.log(I)) / np.diff(V)
    excess = (slopes[0] - 2 * slopes[1:4].max()) * V[1]
    return int(excess > max(0.05, 8 * roughness(V[1:], np.log(I[1:]))))


def directions(V: np.ndarray) -> np.ndarray:
    """For each row, whether it is on the way THERE or BACK, or passes AGAIN in a later cycle."""

    def within(values: np.ndarray, others: np.ndarray) -> np.ndarray:
        return (values >= others.min(initial=np.inf)) & (values <= others.max(initial=-np.inf))

    ways = np.full(V.size, THERE)
    moves, turns = _turns(V)
    if not turns.size or np.diff([-1, *turns, moves.size - 1]).min() < LEG:
        return ways
    legs = np.split(np.arange(V.size), moves[turns] + 2)
    if within(V[legs[1]], V[legs[0]]).sum() < LEG:
        return ways  # two halves of one sweep, each measured outwards
    for count, leg in enumerate(legs[1:], 1):
        way = BACK if count % 2 else THERE
        earlier = V[: leg[0]][ways[: leg[0]] == way]
        ways[leg] = np.where(within(V[leg], earlier), AGAIN, way)
    return ways


def valley(V: np.ndarray, I: np.ndarray) -> float | None:
    """The gate voltage between the two branches of an ambipolar curve. V rises."""
    if V.size <= 8:
        return None
    k = int(np.argmin(np.convolve(I, np.ones(3), "valid"))) + 1  # amid the three lowest readings
    if not 2 < k < V.size - 3:
        return None
    bottom, weaker = I[k - 1 : k + 2], min(I[:3].min(), I[-3:].min())
    clear = weaker > 1.3 * bottom.max() and weaker - bottom.max() > 0.02 * I.max()
    return float(V[k - 1 + np.argmin(bottom)]) if clear else None
