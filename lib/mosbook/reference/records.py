"""What is asked of a solver, and what it answers."""

import importlib
import json
import math
import re
from collections.abc import Iterator, KeysView, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mosbook.reference.checks import Array

ARGUMENT_DIGITS = 10


def rounded(value: float, digits: int) -> float:
    """``value`` to so many significant digits, and never a negative zero."""
    return float(f"{value:.{digits - 1}e}") + 0.0


def _argument(value: Any, name: str) -> Any:
    """``value`` in the types of JSON, with floats rounded so that round-off changes no key.

    Unlike ``files.as_json``, which saves a NaN as null, this must refuse what a solver cannot take.
    """
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping) and all(isinstance(key, str) for key in value):
        return {key: _argument(value[key], key) for key in sorted(value)}
    if isinstance(value, list | tuple):
        return [_argument(item, name) for item in value]
    if isinstance(value, float) and math.isfinite(value):
        return rounded(value, ARGUMENT_DIGITS)
    if value is None or isinstance(value, str | int):
        return value
    raise ValueError(
        f"{name} = {value!r} cannot go to a solver: "
        "give finite numbers, strings, lists and dictionaries"
    )


class Result:
    """A solver's arrays, as attributes (``result.current``) or items (``result["current"]``)."""

    def __init__(self, arrays: Mapping[str, ArrayLike]) -> None:
        self._arrays = {name: np.array(values, dtype=float) for name, values in arrays.items()}

    def __getattr__(self, name: str) -> Array:
        arrays = vars(self).get("_arrays", {})
        if name not in arrays:
            raise AttributeError(f"this result has no {name!r}, only {', '.join(arrays)}")
        return arrays[name]

    def __getitem__(self, name: str) -> Array:
        return self._arrays[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._arrays)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._arrays]

    def __repr__(self) -> str:
        return f"Result({', '.join(f'{k}: {v.shape}' for k, v in self._arrays.items())})"

    def keys(self) -> KeysView[str]:
        """The names of the arrays."""
        return self._arrays.keys()


@dataclass(frozen=True, eq=False)
class Request:
    """One call of a solver. Two requests are equal if their arguments agree to ten digits.

    Parameters
    ----------
    solver
        ``"module:function"``, inside :mod:`mosbook.reference`.
    arguments
        Its keyword arguments. They are copied, and arrays and tuples become lists.
    """

    solver: str
    arguments: Mapping[str, Any]

    def __post_init__(self) -> None:
        if not re.fullmatch(r"mosbook\.reference(\.\w+)+:\w+", str(self.solver)):
            raise ValueError(
                f"solver = {self.solver!r} must look like 'mosbook.reference.planar:solve'"
            )
        if not isinstance(self.arguments, Mapping):
            raise ValueError(f"arguments = {self.arguments!r} must be a dictionary")
        object.__setattr__(self, "arguments", _argument(self.arguments, "arguments"))

    @property
    def module(self) -> str:
        """The name of the solver's module."""
        return self.solver.partition(":")[0]

    @property
    def text(self) -> str:
        """The request as one line, the same for all equal requests."""
        numbers_alike = json.loads(json.dumps(self.arguments), parse_int=float)
        return json.dumps([self.solver, numbers_alike], sort_keys=True)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Request) and self.text == other.text

    def __hash__(self) -> int:
        return hash(self.text)

    def run(self) -> Result:
        """Solve afresh, in this process."""
        function = getattr(importlib.import_module(self.module), self.solver.partition(":")[2])
        result = Result(function(**self.arguments))
        for name in result:
            if not np.isfinite(result[name]).all():
                raise ArithmeticError(f"{self.solver} returned a {name} that is not finite")
        return result
