"""Stand-ins for numbers, which record the arithmetic that a model does with them.

A model runs on them unchanged, and so do the functions that are compiled from its sympy equations.
Each also carries sample values. They decide the model's branches, so a loop is recorded for as many
passes as the hardest sample needs.
"""

from collections.abc import Callable, Iterable
from functools import cache, reduce
from typing import Any

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

from mosbook.models import special
from mosbook.models.binding import StandIn
from mosbook.models.device import Value

_KNEE, _DEGREE = 8.0, 20  # of the polynomial for a Fermi-Dirac integral, which is within 1e-9

#: What one of the simulators lacks, in forms that keep their digits near zero.
_REWRITTEN: dict[Any, Callable[..., Any]] = {
    np.expm1: lambda x: np.tanh(x / 2) * (np.exp(x) + 1),
    np.log1p: lambda x: np.arcsinh((x + x / (1 + x)) / 2),
    np.positive: lambda x: x,
    np.real: lambda x: x,
    np.iscomplexobj: lambda x: False,
    np.shape: lambda x: (),
}


class Recording(dict[tuple[Any, ...], "Term"]):
    """Each term that has been computed, in order, under its operation and operands."""

    def __init__(self, *, feedback: bool) -> None:
        self.feedback = feedback  # whether the simulator finds a root, or repeats Python's steps

    def input(self, kind: str, name: str, samples: Value) -> "Term":
        """A "size" or a "voltage"."""
        return _named(Term(self, kind, (), samples), name)


class Term(NDArrayOperatorsMixin, StandIn):
    """An input, or the result of one of numpy's functions on other terms and on numbers."""

    __hash__ = object.__hash__
    improved: "Term | None" = None  # for a root: a better value than its own, which it must equal

    def __init__(
        self, recording: Recording, operation: str, operands: tuple[Any, ...], samples: Value
    ) -> None:
        self.recording, self.samples = recording, samples
        self.operation, self.operands = operation, operands
        self.parents = [x for x in operands if isinstance(x, Term)]
        self.biased: bool = operation == "voltage" or any(x.biased for x in self.parents)

    def __array_ufunc__(self, function: Any, method: str, *operands: Any, **options: Any) -> Any:
        if function in _REWRITTEN:
            return _REWRITTEN[function](*operands)
        operands = tuple(x if isinstance(x, Term) else _number(x) for x in operands)
        if (simple := _simplified(function.__name__, *operands)) is not None:
            return simple
        key = (function, *((id(x),) if isinstance(x, Term) else x for x in operands))
        if key not in self.recording:
            with np.errstate(all="ignore"):  # a branch is computed also where it does not apply
                samples = function(*(getattr(x, "samples", x) for x in operands))
            self.recording[key] = Term(self.recording, function.__name__, operands, samples)
        return self.recording[key]

    def __array_function__(self, function: Any, types: Any, operands: Any, options: Any) -> Any:
        if function in (np.any, np.all, np.min, np.max):
            return function(self.samples)
        return self.__array_ufunc__(function, "__call__", *operands)

    def __bool__(self) -> bool:
        raise TypeError("a branch on a single value cannot be recorded")

    def root(self, improve: Callable[[Any], Any], found: "Term") -> "Term":
        """The steps that were taken, or one step that feeds on itself and stays near the start."""
        if not self.recording.feedback:
            return found
        root = _named(Term(self.recording, "root", (self,), found.samples), "root")
        self.recording["root", id(root)] = root
        reach = 2 * np.max(abs(found - self))
        near = _named(np.minimum(np.maximum(root, self - reach), self + reach), "near_root")
        root.improved = improve(near)
        return near

    def fermi_dirac(self, order: float) -> "Term":
        """The integral as one smooth formula, since a netlist cannot hold the library's table."""
        s = _named(special.softplus(self), "softplus")
        if order == 0:
            return s
        x = np.minimum(np.maximum(_named(1 - 2 * _KNEE / (s + _KNEE), "degeneracy"), -1), 1)
        factor = _named(reduce(lambda p, c: p * x + c, _coefficients(order)), "fermi_factor")
        return factor * s * (s + _KNEE) ** order


def _named(term: Any, name: str) -> Any:
    term.name = name
    return term


def _number(value: Any) -> float | bool:
    return bool(value) if np.asarray(value).dtype == bool else float(value)


def _simplified(operation: str, *operands: Any) -> Any:
    """The result, if it takes less than this operation. An effect that is off thus drops out."""
    a, b = operands[0], operands[-1]
    match operation, *(None if isinstance(x, Term) else x for x in operands):
        case ("multiply", 0, _) | ("multiply", _, 0) | ("divide", 0, _):
            return 0.0
        case ("add" | "subtract", _, 0) | ("multiply" | "divide" | "power", _, 1):
            return a
        case ("add", 0, _) | ("multiply", 1, _):
            return b
        case "divide", None, _ if a.biased and not getattr(b, "biased", False):
            return a * (1 / b)  # found once, not at every bias
        case "power", _, 0:
            return 1.0
        case "power", None, float(n) if n.is_integer():  # simulators differ on a negative base
            return 1 / a**-n if n < 0 else a ** (n // 2) * a ** (n - n // 2)
        case "where", bool(condition), _, _:
            return operands[1] if condition else b
    return None


@cache
def _coefficients(order: float) -> list[float]:
    """With s = ln(1 + e^η), what is left of F without its two asymptotes is smooth and bounded."""

    def left(x: Value) -> Value:
        s = _KNEE * (1 + x) / (1 - x)
        return special.fermi_dirac(order, s + np.log(-np.expm1(-s))) / (s * (s + _KNEE) ** order)

    series = np.polynomial.Chebyshev.interpolate(left, _DEGREE)
    return [float(f"{c:.12f}") for c in series.convert(kind=np.polynomial.Polynomial).coef[::-1]]


def ordered(results: Iterable[Term]) -> list[Term]:
    """All terms that the results need, each after its operands, and those without bias first."""
    waiting = list(results)
    recorded, needed = waiting[0].recording.values(), set()
    while waiting:
        if (term := waiting.pop()) not in needed:
            needed.add(term)
            waiting += term.parents if term.improved is None else [term.improved]
    return sorted((term for term in recorded if term in needed), key=lambda term: term.biased)
