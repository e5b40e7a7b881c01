"""Bounded least squares of a device's parameters to currents, and how well they are determined."""

import dataclasses
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Generic, TypeVar

import numpy as np
from scipy.optimize import least_squares

from mosbook.models.device import Device, Value

D = TypeVar("D", bound=Device)
Bounds = Mapping[str, tuple[float, float] | None]

_KNEE = 0.02  # a misfit beyond this counts by its size, as in the mean error, not by its square
_PULL = 0.003  # crossing a whole range costs as much as this root-mean-square misfit
_STEP = 1.5e-8  # of the finite differences, as a share of a range
_NOISE = 0.01  # uncertainties assume at least this relative scatter, even in exact data
_UNDETERMINED = 0.1  # an uncertainty above this share of a range leaves a parameter undetermined


def mean_error(model: Value, measured: Value, where: Value = True) -> float:
    """The error measure of chapter 5's paper: the mean of |model/measured - 1| over a bias grid.

    Only the points at which `where` is true count. None of them may have a measured value of zero.
    """
    model, measured, where = np.broadcast_arrays(model, measured, where)
    return float(np.mean(np.abs(model[where] / _usable(measured[where]) - 1)))


def _usable(measured: np.ndarray) -> np.ndarray:
    if not measured.size:
        raise ValueError("there are no points to compare")
    if not np.all(np.isfinite(measured) & (measured != 0)):
        raise ValueError("a relative error needs measured values that are finite and not zero")
    return measured


def _misfit(ratio: np.ndarray, knee: float) -> np.ndarray:
    """ln(ratio), softened so that beyond `knee` its square grows only linearly."""
    r = np.log(np.maximum(ratio, 1e-100))
    return r * np.sqrt(2 / (1 + np.hypot(1, r / knee)))


@dataclasses.dataclass(frozen=True)
class Fit(Generic[D]):
    """A fitted device and what the data say about its parameters.

    Each range is scaled to run from 0 to 1, in the logarithm if it is positive and spans a decade.
    The uncertainties treat the misfit as independent scatter. A model's misfit is systematic, so
    they are lower bounds.
    """

    device: D
    mean_error: float  # over the fitted points
    errors: np.ndarray  # model/measured - 1 at each fitted point
    values: dict[str, Value]  # the fitted parameters, in SI units
    uncertainty: dict[str, Value]  # one standard deviation, in the same units
    undetermined: tuple[str, ...]  # uncertain by more than a tenth of the scaled range
    at_bound: tuple[str, ...]  # within a thousandth of an end of the scaled range
    singular_values: np.ndarray  # of d ln(current)/d(scaled parameters), per root of the points
    directions: np.ndarray  # row i: the combination of parameters behind singular value i
    converged: bool


class _Scale:
    """Maps the free parameters of a device to and from one vector in the unit cube."""

    def __init__(self, device: Device, free: Bounds) -> None:
        ranges = {f.name: f.metadata.get("range") for f in dataclasses.fields(device)}
        numeric = {name: limits for name, limits in ranges.items() if limits}
        if not free:
            raise ValueError("name at least one parameter to fit")
        self.shapes: dict[str, tuple[int, ...]] = {}
        rows = []
        for name, bounds in free.items():
            if name not in numeric:
                raise ValueError(f"{name!r} cannot be fitted: choose from {', '.join(numeric)}")
            if (start := getattr(device, name)) is None:
                raise ValueError(f"{name} = None cannot be fitted: give it a starting value")
            (least, most), (low, high) = numeric[name], bounds or numeric[name]
            inside = least - abs(least) * 1e-12 <= low < high <= most + abs(most) * 1e-12
            if not (inside and np.isfinite(high - low)):
                raise ValueError(
                    f"the bounds of {name}, {low:g} and {high:g}, must be finite, "
                    f"in order and from {least:g} to {most:g}"
                )
            self.shapes[name] = np.shape(start)
            rows += [(low, high, value) for value in np.clip(np.ravel(start), low, high)]
        self.low, self.high, start = np.transpose(rows)
        self.log = (self.low > 0) & (self.high >= 10 * self.low)
        self.origin = self._warp(self.low)
        self.span = self._warp(self.high) - self.origin
        self.start = np.clip((self._warp(start) - self.origin) / self.span, 1e-4, 1 - 1e-4)

    def _warp(self, values: np.ndarray) -> np.ndarray:
        return np.log(values, out=values.copy(), where=self.log)

    def values(self, scaled: np.ndarray) -> np.ndarray:
        warped = self.origin + self.span * scaled
        return np.clip(np.exp(warped, out=warped, where=self.log), self.low, self.high)

    def named(self, vector: np.ndarray) -> dict[str, Value]:
        ends = np.cumsum([np.prod(shape, dtype=int) for shape in self.shapes.values()])
        parts = zip(self.shapes.items(), np.split(vector, ends[:-1]), strict=True)
        return {name: part.reshape(shape)[()] for (name, shape), part in parts}

    def flagged(self, flags: np.ndarray) -> tuple[str, ...]:
        return tuple(name for name, part in self.named(flags).items() if np.any(part))


def fit(
    device: D,
    free: Bounds | Iterable[str],
    measured: Value,
    *,
    where: Value = True,
    method: str = "current",
    tolerance: float = 1e-8,
    progress: Callable[[float], None] | None = None,
    **biases: Any,
) -> Fit[D]:
    """Adjust the `free` parameters until ``device.current(**biases)`` matches `measured`.

    The misfit is ln(model/measured), so that all decades of current weigh alike. Beyond 2 % it
    counts by its size and not its square, which brings the optimum close to that of `mean_error`.
    A weak pull towards the start keeps what the data do not determine from wandering. Nothing is
    random: the same call gives the same result.

    Args:
        device: the starting point. It also supplies the parameters that stay fixed.
        free: names of parameters, or a mapping of names to (low, high) in SI units. The default
            bounds, also chosen by None, are the parameter's own range. A scalar parameter is shared
            by all points, and an array is fitted element by element: with `L` and `V_FB` of shape
            (3, 1, 1), each of three lengths has a flat-band voltage of its own.
        measured: the values to match, with the model's sign and unit (A for a current).
        where: true at the points to fit. The others may hold anything.
        method: the name of the device's method that gives the values.
        tolerance: the search ends when a step lowers the misfit by less than this share.
        progress: called at every step with the mean error so far.
        biases: its arguments, such as V_GS and V_DS in V. They broadcast with `measured`.
    """
    scale = _Scale(device, free if isinstance(free, Mapping) else dict.fromkeys(free))
    first = getattr(device, method)(**biases)
    _, measured, where = np.broadcast_arrays(first, np.asarray(measured, dtype=float), where)
    target = _usable(measured[where])
    points, unknowns = target.size, scale.start.size
    if points < unknowns:
        raise ValueError(f"{points} points cannot determine {unknowns} parameters")

    def build(scaled: np.ndarray) -> D:
        return device.replace(**scale.named(scale.values(scaled)))

    def ratio(scaled: np.ndarray) -> np.ndarray:
        model = getattr(build(scaled), method)(**biases)
        return np.broadcast_to(model, where.shape)[where] / target

    def ratios(rows: np.ndarray) -> np.ndarray:
        """The ratio for each row of parameters: in one call, along a new first axis."""
        if any(isinstance(getattr(device, name), tuple) for name in scale.shapes):
            return np.array([ratio(row) for row in rows])
        sets = [scale.named(scale.values(row)) for row in rows]
        stacked = {
            name: np.reshape([s[name] for s in sets], (-1, *[1] * (where.ndim - len(size)), *size))
            for name, size in scale.shapes.items()
        }
        model = getattr(device.replace(**stacked), method)(**biases)
        return np.broadcast_to(model, (len(rows), *where.shape))[:, where] / target

    def linearised(scaled: np.ndarray, knee: float) -> tuple[np.ndarray, np.ndarray]:
        steps = np.where(scaled < 0.5, _STEP, -_STEP)
        r = _misfit(ratios(np.vstack([scaled, scaled + np.diag(steps)])), knee)
        return r[0], (r[1:] - r[0]).T / steps

    def cost(scaled: np.ndarray, knee: float) -> np.ndarray:
        try:
            r = _misfit(ratio(scaled), knee)
        except ValueError:  # each value is in range, but the device refuses the combination
            r = np.full(points, 1e3)
        return np.concatenate([r / np.sqrt(points), _PULL * (scaled - scale.start)])

    def slopes(scaled: np.ndarray, knee: float) -> np.ndarray:
        if progress:
            progress(float(np.mean(np.abs(ratio(scaled) - 1))))
        return np.vstack([linearised(scaled, knee)[1] / np.sqrt(points), _PULL * np.eye(unknowns)])

    if np.all(ratio(scale.start) <= 0):
        raise ValueError("the model and the measurements have opposite signs at every point")
    scaled = scale.start
    for knee in (1.0, _KNEE):  # nearly plain squares first: they find the valley from far away
        limits = {"bounds": (0, 1), "ftol": tolerance, "max_nfev": 200}
        solution = least_squares(cost, scaled, slopes, args=(knee,), **limits)
        scaled = solution.x

    residual, jacobian = linearised(scaled, np.inf)
    _, singular, directions = np.linalg.svd(jacobian, full_matrices=False)
    scatter = max(_NOISE, np.sqrt(residual @ residual / max(points - unknowns, 1)))
    # The range itself bounds what is unknown, hence the 1 beside the singular values.
    spread = np.sqrt(directions.T**2 @ (1 / (1 + (singular / scatter) ** 2)))
    values, errors = scale.values(scaled), ratio(scaled) - 1
    return Fit(
        device=build(scaled),
        mean_error=float(np.mean(np.abs(errors))),
        errors=errors,
        values=scale.named(values),
        uncertainty=scale.named(spread * scale.span * np.where(scale.log, values, 1)),
        undetermined=scale.flagged(spread > _UNDETERMINED),
        at_bound=scale.flagged(np.abs(scaled - 0.5) > 0.499),
        singular_values=singular / np.sqrt(points),
        directions=directions,
        converged=bool(solution.status > 0),
    )
