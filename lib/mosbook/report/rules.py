"""One rule for each kind of claim. A page gives the kind and the numbers, and chooses no limit.

Every rule returns a `Test`, or None if the numbers that it needs are None or empty, as those of a
simulation that was left out. `axis` is that of one device's points: the other axes are kept, so
that one call can judge a whole sample.
"""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from functools import wraps
from typing import Any

import numpy as np

from mosbook import constants
from mosbook.report import text

RISES, FALLS = 1, -1
_MARGIN = 0.2

#: Each kind of claim, and when it holds. The book's report prints this table.
KINDS = {
    "accuracy": ("gives its own accuracy", "the error, by the source's own measure, is within it"),
    "bound": ("gives a bound or a range", "ours lies within it"),
    "trend": ("a trend", "the change has the stated sign, and is larger than the numerical noise"),
    "number": ("a number", "ours rounds to it, or is within 10 %; within 25 % if it says “about”"),
    "magnitude": ("an order of magnitude", "ours is within a factor of 3"),
    "formula": (
        "a formula with no stated accuracy, held against a solver or a measurement",
        "it is within a factor of 2",
    ),
    "voltage": ("agreement in a voltage", "the mean error is under $k_BT/q$"),
    "swing": ("agreement in a swing", "the mean error is under 5 %"),
    "exponential": (
        "agreement in an exponential quantity (leakage, tunnelling)",
        "the mean of the absolute log ratio is under ln 2",
    ),
    "agreement": ("agreement in anything else", "the mean error is under 10 %"),
}


@dataclass(frozen=True)
class Test:
    """The outcome of a rule. `load` is the measure over its limit: the claim holds up to 1."""

    __test__ = False  # for pytest
    kind: str
    load: np.ndarray
    words: str

    @property
    def holds(self) -> Any:
        """One truth value for each device."""
        return self.load <= 1

    @property
    def marginal(self) -> bool:
        """Whether a change of the limit by a fifth would turn the verdict."""
        return bool(1 - _MARGIN < self.load.max() <= 1 + _MARGIN)


def _rule(judge: Callable[..., tuple[Any, str]]) -> Callable[..., Test | None]:
    @wraps(judge)
    def rule(*numbers: Any, **options: Any) -> Test | None:
        if any(value is None or np.size(value) == 0 for value in numbers):
            return None
        with np.errstate(all="ignore"):
            load, words = judge(*numbers, **options)
        return Test(judge.__name__, np.where(np.isnan(load), np.inf, load), words)

    return rule


def every(*tests: Test | None) -> Test | None:
    """A claim of several parts holds if all of them do."""
    if not (parts := [test for test in tests if test is not None]) or len(parts) < len(tests):
        return None
    same = len({part.load.shape for part in parts}) == 1
    load = np.max([part.load if same else part.load.max() for part in parts], axis=0)
    kinds = ", ".join(dict.fromkeys(part.kind for part in parts))
    return Test(kinds, np.asarray(load), " ".join(dict.fromkeys(part.words for part in parts)))


@_rule
def accuracy(error: Any, stated: float, *, unit: str = "") -> tuple[Any, str]:
    """`error` by the source's own measure, against what it states: fractions, or both in `unit`."""
    size = np.abs(error)
    ours, theirs = (
        text.number(v, unit) if unit else text.percent(v, 3) for v in (size.max(), stated)
    )
    return size / stated, f"A stated accuracy: the error is {ours}, against {theirs}."


@_rule
def bound(ours: Any, *, low: Any = None, high: Any = None, unit: str = "") -> tuple[Any, str]:
    """The claim itself gives a least value, a greatest one, or both."""
    if low is None and high is None:
        raise TypeError("a bound needs low=, high= or both")
    ours, loads, ends = np.asarray(ours, float), [], []
    for limit, sign, word in ((low, -1, "at least"), (high, 1, "at most")):
        if limit is not None:
            excess = sign * (ours - limit)
            loads.append(np.where(excess == 0, 1, 1 + excess / np.abs(limit)))
            ends.append(f"{word} {_span(limit, unit)}")
    words = f"A stated bound: ours is {_span(ours, unit)}, against {' and '.join(ends)}."
    return np.maximum(loads[0], loads[-1]).clip(0), words


@_rule
def trend(values: Any, direction: int, *, noise: float = 0, axis: int = 0) -> tuple[Any, str]:
    """Every step along `axis` `RISES` or `FALLS`. `noise` is a solver's, if above round-off."""
    if direction not in (RISES, FALLS) or np.shape(values)[axis] < 2:
        raise ValueError("a trend needs two or more values, and RISES or FALLS")
    values = np.moveaxis(np.asarray(values, float), axis, 0)
    steps = direction * np.diff(values, axis=0)
    floor = np.maximum(noise, 1e-6 * np.maximum(np.abs(values[1:]), np.abs(values[:-1])))
    load = np.where(steps > 0, floor / steps, np.inf)
    verb = "rise" if direction == RISES else "fall"
    good = f"{np.count_nonzero(load <= 1)} of {load.size} steps {verb}"
    return load.max(axis=0), f"A trend: {good} by more than the numerical noise."


@_rule
def number(ours: Any, stated: float | str, *, about: bool = False) -> tuple[Any, str]:
    """Give `stated` as text, such as "1.2e5", to say which digits the source writes."""
    last = Decimal(stated if isinstance(stated, str) else f"{stated:g}").as_tuple().exponent
    target, share = float(stated), 0.25 if about else 0.1
    miss = np.abs(np.asarray(ours, float) - target)
    words = f"A number: ours is {_span(ours)}, and must round to {text.number(target, digits=6)}"
    limit = max(share * abs(target), 10.0 ** int(last) / 2)
    return miss / limit, f"{words} or lie within {text.percent(share)} of it."


@_rule
def magnitude(ours: Any, stated: Any) -> tuple[Any, str]:
    """The source gives an order of magnitude."""
    factor = np.exp(_log_ratio(ours, stated))
    return factor / 3, f"An order of magnitude: {_off('ours is off by', factor, 3)}."


@_rule
def formula(ours: Any, reference: Any, *, axis: int | None = None) -> tuple[Any, str]:
    """A formula with no stated accuracy, at its worst point."""
    factor = np.exp(_log_ratio(ours, reference)).max(axis=axis)
    return factor / 2, f"A formula with no stated accuracy: {_off('its worst miss is', factor, 2)}."


@_rule
def voltage(ours: Any, reference: Any, *, T: float = 300, axis: Any = None) -> tuple[Any, str]:
    """Agreement in a voltage, in volts."""
    error = np.abs(np.subtract(ours, reference)).mean(axis=axis)
    limit = constants.k_B * T / constants.q
    sizes = f"{text.millivolts(error.max(), 3)}, against $k_BT/q$ = {text.millivolts(limit, 3)}"
    return error / limit, f"Agreement in a voltage: the mean error is {sizes}."


@_rule
def swing(ours: Any, reference: Any, *, axis: Any = None) -> tuple[Any, str]:
    """Agreement in a subthreshold swing."""
    return _relative("Agreement in a swing", ours, reference, 0.05, axis)


@_rule
def exponential(ours: Any, reference: Any, *, axis: Any = None) -> tuple[Any, str]:
    """Agreement in a leakage, a tunnelling current or the like."""
    error = _log_ratio(ours, reference).mean(axis=axis)
    off = _off("the mean miss is", np.exp(error), 2)
    return error / np.log(2), f"Agreement in an exponential quantity: {off}."


@_rule
def agreement(ours: Any, reference: Any, *, axis: Any = None) -> tuple[Any, str]:
    """Agreement in anything else."""
    return _relative("Agreement", ours, reference, 0.1, axis)


def _relative(kind: str, ours: Any, reference: Any, limit: float, axis: Any) -> tuple[Any, str]:
    error = np.abs(np.divide(ours, reference) - 1).mean(axis=axis)
    sizes = f"{text.percent(error.max(), 3)}, against a limit of {text.percent(limit)}"
    return error / limit, f"{kind}: the mean error is {sizes}."


def _log_ratio(ours: Any, reference: Any) -> Any:
    """Not a number, and so a miss, if the signs differ."""
    return np.abs(np.log(np.divide(ours, reference)))


def _off(words: str, factor: Any, limit: int) -> str:
    if np.isnan(factor).any():
        return "the signs differ, or a value is not a number"
    return f"{words} a factor of {text.number(factor.max())}, against a limit of {limit}"


def _span(values: Any, unit: str = "") -> str:
    low, high = text.number(np.min(values)), text.number(np.max(values))
    return (low if low == high else f"{low} to {high}") + (f"\u00a0{unit}" if unit else "")
