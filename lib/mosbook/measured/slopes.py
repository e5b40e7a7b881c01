"""The steepest part of a noisy curve, found with as much smoothing as its own scatter needs."""

from typing import NamedTuple

import numpy as np


class Scatter(NamedTuple):
    """How far readings stray from a smooth curve."""

    relative: float  # the standard deviation, as a share of the reading
    memory: float = 1.0  # how many neighbours stray together, as in a ripple


class Line(NamedTuple):
    """A straight line fitted to the points `first` to `last`."""

    first: int
    last: int
    x: float  # the mean of those points
    y: float
    slope: float
    error: float  # the standard error of the slope


def roughness(x: np.ndarray, y: np.ndarray) -> float:
    """The standard deviation of y, from how far points miss the cubic through their neighbours."""
    if x.size < 5:
        return 0.0
    X, Y = (np.lib.stride_tricks.sliding_window_view(a, 5) for a in (x, y))
    weights = 1 / (X[:, :, None] - X[:, None, :] + np.eye(5)).prod(axis=2)  # divided differences
    misses = (weights * Y).sum(axis=1) / np.linalg.norm(weights, axis=1)
    return float(np.median(abs(misses)) / 0.6745)


def kinks(V: np.ndarray, I: np.ndarray) -> np.ndarray:
    """The relative error that each reading must be suspected of, from its neighbours.

    Above its floor a transistor's ln I_D only ever bends down, so a bend upwards is a fault.
    """
    log = np.log(np.maximum(I, 1e-6 * I[I > 0].min()))
    chord = log[:-2] + (log[2:] - log[:-2]) * (V[1:-1] - V[:-2]) / (V[2:] - V[:-2])
    sag = np.pad(np.clip(chord - log[1:-1], 0, 1), 2)
    return np.max([sag[:-2], sag[1:-1], sag[2:]], axis=0) / 2


def scatter(V: np.ndarray, I: np.ndarray) -> Scatter:
    """The scatter of a rising curve's upper part about a polynomial, in I or in ln I."""
    start = np.flatnonzero(I <= 0.2 * I.max()).max(initial=-1) + 1
    if V.size - start < 6:
        start = np.flatnonzero(I <= max(1e-3 * I.max(), 0)).max(initial=-1) + 1
        return Scatter(roughness(V[start:], np.log(I[start:])))
    V, I = V[start:], I[start:]
    degree = min(5, V.size // 3)
    fit = np.polynomial.Polynomial.fit
    either = 1 - fit(V, I, degree, w=I.max() / I)(V) / I, np.log(I) - fit(V, np.log(I), degree)(V)
    misses = min(either, key=lambda misses: misses @ misses)
    squares, free = misses @ misses + 1e-30, V.size - degree - 1
    alike = np.clip(misses[1:] @ misses[:-1] / squares, 0, 0.99)
    few = 1 + 2 / free  # an estimate from few points may be too low
    return Scatter(float(few * np.sqrt(squares / free)), float((1 + alike) / (1 - alike)))


def _fit(
    x: np.ndarray,
    y: np.ndarray,
    sigma: np.ndarray,
    memory: float,
    first: np.ndarray,
    last: np.ndarray,
) -> tuple[np.ndarray, ...]:
    """The mean x and y, the slope and its error, of the least-squares lines of several windows."""
    count, centred = last + 1 - first, x - x.mean()

    def mean(values: np.ndarray) -> np.ndarray:
        sums = np.cumsum(np.append(0, values))
        return np.asarray((sums[last + 1] - sums[first]) / count)

    middle, level, variance = mean(centred), mean(y), sigma**2
    spread = np.maximum(mean(centred**2) - middle**2, 1e-18)
    slope = (mean(centred * y) - middle * level) / spread
    # The mean of variance × (x − middle)²: a point's error counts by its distance from the middle.
    lever = mean(variance * centred**2) - 2 * middle * mean(variance * centred)
    lever = np.maximum(lever + middle**2 * mean(variance), 0)
    error = np.sqrt(lever * np.minimum(memory, count) / count) / spread
    return middle + x.mean(), level, slope, error


def between(
    x: np.ndarray, y: np.ndarray, sigma: np.ndarray, memory: float, first: int, last: int
) -> Line:
    """The least-squares line through the points `first` to `last`."""
    fitted = _fit(x, y, sigma, memory, np.array([first]), np.array([last]))
    return Line(int(first), int(last), *(float(values[0]) for values in fitted))


def dip(x: np.ndarray, y: np.ndarray, steps: int) -> float:
    """How far the slope, over windows of so many steps, sinks between two of its peaks."""
    first = np.arange(x.size - steps)
    slope = _fit(x, y, 0 * x, 1, first, first + steps)[2]
    rim = np.minimum(np.maximum.accumulate(slope), np.maximum.accumulate(slope[::-1])[::-1])
    return float((rim - slope).max())


def steepest(
    x: np.ndarray, y: np.ndarray, sigma: np.ndarray, memory: float, span: float, points: int
) -> Line | None:
    """Of all windows with at least `span` and `points`, that whose slope is surely the largest.

    Each slope is marked down by its own error. So a clean curve gets the narrowest window, at its
    true peak, and a noisy one a window so wide that no chance step in it can win.
    """
    index, firsts, lasts = np.arange(x.size), [], []
    while x.size >= points and span < x[-1] - x[0] + 1e-9:
        last = np.maximum(np.searchsorted(x, x + span - 1e-9), index + points - 1)
        firsts.append(index[last < x.size])
        lasts.append(last[last < x.size])
        span *= 1.3
    if not firsts:
        return None
    first, last = np.concatenate(firsts), np.concatenate(lasts)
    _, _, slope, error = _fit(x, y, sigma, memory, first, last)
    # Of many windows one is always lucky, so a long sweep and a rough window are marked down more.
    # The numbers of standard errors were chosen on computed curves with seeded noise.
    caution = np.clip(x.size / 16, 1.5, 3.5)
    luck = 0.6 * min(x.size, 100) * error / (abs(slope) + error + 1e-300)
    sure = slope - error * (caution + luck)
    best = np.argmax(sure >= sure.max() - 1e-9 * abs(sure.max()))  # of equals, the first
    return between(x, y, sigma, memory, first[best], last[best])
