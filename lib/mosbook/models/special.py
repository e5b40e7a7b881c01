"""Special functions that scipy lacks. Compiled equations find them here by name."""

import math
from functools import cache

import numpy as np

from mosbook.models.binding import StandIn
from mosbook.models.device import Value, one_of

_LOW, _HIGH = -26.0, 40.0  # Boltzmann's limit holds below this range, Sommerfeld's series above
_STEP, _DEGREE = 0.25, 5


@cache
def gauss(count: int) -> tuple[Value, Value]:
    """The nodes and weights of Gauss and Legendre on the interval from 0 to 1."""
    nodes, weights = np.polynomial.legendre.leggauss(count)
    return (nodes + 1) / 2, weights / 2


def softplus(x: Value) -> Value:
    """ln(1 + eˣ), without overflow."""
    return np.maximum(x, 0) + np.log1p(np.exp(-np.abs(x)))


def fermi_dirac(order: float, eta: Value) -> Value:
    """The complete Fermi-Dirac integral, normalised so that it tends to exp(eta) for eta ≪ 0.

    Parameters
    ----------
    order
        One of -0.5, 0, 0.5, 1 and 1.5
    eta
        Fermi level above the band edge, in units of kT. The relative error is below 1e-9.
    """
    one_of("order", order, (-0.5, 0, 0.5, 1, 1.5))
    if isinstance(eta, StandIn):
        return eta.fermi_dirac(order)
    eta = np.asarray(eta, dtype=float)
    if order == 0:
        return softplus(eta)
    if order == 1:
        return _dilogarithm(eta)
    table = _polynomials(order)
    position = (np.fmin(np.fmax(eta, _LOW), _HIGH) - _LOW) / _STEP
    cell = position.astype(np.intp)
    position -= cell
    result = table[0].take(cell)
    for coefficients in table[1:]:
        result *= position
        result += coefficients.take(cell)
    if not (eta >= _LOW).all():
        result = result * np.exp(np.minimum(eta - _LOW, 0))
    if (eta > _HIGH).any():
        result = np.where(eta > _HIGH, _sommerfeld(order, np.maximum(eta, _HIGH)), result)
    return result[()]


def _dilogarithm(eta: Value) -> Value:
    """The integral of order one, by its reflection about eta = 0."""
    from scipy.special import spence

    z = np.exp(-np.abs(eta))
    series = z - z**2 / 4 + z**3 / 9  # for a z whose digits 1 + z would lose
    below = np.where(z < 1e-4, series, -spence(1 + z))
    return np.where(eta > 0, np.pi**2 / 6 + np.maximum(eta, 0) ** 2 / 2 - below, below)[()]


@cache
def _polynomials(order: float) -> Value:
    """One polynomial for each cell, through Chebyshev points that include the cell's ends.

    With the energy written as t², the integrand is even and smooth in t, so the trapezoidal rule
    converges geometrically.
    """
    nodes = (1 - np.cos(np.linspace(0, np.pi, _DEGREE + 1))) / 2
    eta = np.arange(_LOW, _HIGH + _STEP, _STEP) + _STEP * nodes[:, None]
    t, spacing = np.linspace(0, 8.5, 160, retstep=True)
    weights = 2 * spacing * t ** (2 * order + 1) / math.gamma(order + 1)
    weights[0] /= 2
    values = (weights / (1 + np.exp(-eta)[..., None] * np.exp(t**2))).sum(axis=-1)
    return np.linalg.solve(np.vander(nodes), values)


def _sommerfeld(order: float, eta: Value) -> Value:
    """The asymptotic series of a deep Fermi sea."""
    moments = (1, np.pi**2 / 6, 7 * np.pi**4 / 360, 31 * np.pi**6 / 15120, 127 * np.pi**8 / 604800)
    series = sum(m * eta ** (-2 * k) / math.gamma(order + 2 - 2 * k) for k, m in enumerate(moments))
    return eta ** (order + 1) * series
