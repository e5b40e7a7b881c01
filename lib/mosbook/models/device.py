"""What all devices share: checked, immutable parameters and methods that broadcast."""

import dataclasses
import inspect
import math
import sys
import warnings
from collections.abc import Callable
from functools import cached_property, wraps
from os import PathLike
from typing import Any, NamedTuple, Self, TypeAlias, TypeVar, cast

import numpy as np

Value: TypeAlias = Any  # a float or an array of floats; as an argument, anything array-like
Method = TypeVar("Method", bound=Callable[..., Any])

_OURS = ("mosbook.", "functools", "dataclasses")
_BLOCK = 16384  # points evaluated at once: their temporaries stay in the processor's cache


class Charges(NamedTuple):
    """The charge on each terminal of a transistor, C. The four sum to zero."""

    gate: Value
    drain: Value
    source: Value
    body: Value


class ValidityWarning(UserWarning):
    """A result lies outside the range in which its model holds."""


def outside(condition: Any, why: str) -> None:
    """Warn, at the user's own line, if the condition is true anywhere."""
    if np.any(condition):
        frame, level = sys._getframe(), 1
        while frame.f_back and frame.f_globals.get("__name__", "").startswith(_OURS):
            frame, level = frame.f_back, level + 1
        warnings.warn(why, ValidityWarning, stacklevel=level)


def checked(name: str, value: Any, low: float, high: float, unit: str = "") -> Value:
    """`value` as floats, or a ValueError that names the parameter, the value and the range."""
    unit = f" {unit}" if unit else ""
    wanted = f"from {low:g} to {high:g}{unit}" if high - low < math.inf else "that is finite"
    if high == math.inf and low > -math.inf:
        wanted = f"of at least {low:g}{unit}"
    try:
        if np.asarray(value).dtype.kind not in "iufO" or value is None:
            raise TypeError
        number = np.asarray(value, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise ValueError(f"{name} = {value!r} is not a number {wanted}") from None
    low, high = low - abs(low) * 1e-12, high + abs(high) * 1e-12  # 10 * nm is not exactly 10e-9
    for extreme in (number.min(), number.max()) if number.size else ():
        if not (low <= extreme <= high and math.isfinite(extreme)):
            raise ValueError(f"{name} = {extreme:g}{unit} is out of range: give a number {wanted}")
    return number[()]


def parameter(default: Any, low: float, high: float, unit: str = "", *, count: int = 0) -> Any:
    """A numeric field with its range, or a tuple of `count` such. Optional if default is None."""

    def one(name: str, value: Any) -> Value:
        number = checked(name, value, low, high, unit)
        if number.ndim == 0:
            return float(number)
        number = number.copy()
        number.flags.writeable = False
        return number

    def check(name: str, value: Any) -> Any:
        if value is None and default is None:
            return None
        if not count:
            return one(name, value)
        if isinstance(value, str) or not np.iterable(value) or len(list(value)) != count:
            wanted = f"{count} numbers, each from {low:g} to {high:g} {unit}".strip()
            raise ValueError(f"{name} = {value!r} is not {wanted}")
        return tuple(one(f"{name}[{i}]", item) for i, item in enumerate(value))

    metadata = {"check": check, "range": (low, high), "unit": unit}
    return dataclasses.field(default=default, metadata=metadata)


def one_of(name: str, value: Any, options: tuple[Any, ...]) -> Any:
    """`value`, or a ValueError that lists the options."""
    if np.ndim(value) or value not in options:
        raise ValueError(f"{name} = {value!r} is not one of {', '.join(map(repr, options))}")
    return value


def choice(*options: Any) -> Any:
    """A field that takes one of the options. The first is the default."""
    metadata = {"check": lambda name, value: one_of(name, value, options), "options": options}
    return dataclasses.field(default=options[0], metadata=metadata)


@dataclasses.dataclass(frozen=True, kw_only=True)
class Device:
    """Base of the devices. Any numeric parameter may be an array."""

    def __post_init__(self) -> None:
        for field in dataclasses.fields(self):
            if check := field.metadata.get("check"):
                object.__setattr__(self, field.name, check(field.name, getattr(self, field.name)))
        self.shape  # noqa: B018 (parameters that do not broadcast fail here, not at first use)

    @cached_property
    def shape(self) -> tuple[int, ...]:
        """The shape to which the parameters broadcast: () for a single device."""
        return _common_shape(self._shapes)

    @cached_property
    def _shapes(self) -> list[tuple[str, tuple[int, ...]]]:
        values = [(field.name, getattr(self, field.name)) for field in dataclasses.fields(self)]
        return [
            (name, item.shape)
            for name, value in values
            for item in (value if isinstance(value, tuple) else (value,))
            if isinstance(item, np.ndarray)
        ]

    def replace(self, **changes: Any) -> Self:
        """A copy of the device with some parameters changed."""
        return dataclasses.replace(self, **changes)

    def save(self, path: str | PathLike[str], *, overwrite: bool = False) -> None:
        """Write the parameters to a versioned JSON file."""
        from mosbook.models import saved

        saved.save(self, path, overwrite=overwrite)

    @classmethod
    def upgraded(cls, parameters: dict[str, Any]) -> dict[str, Any]:
        """A file's parameters, with whatever one from an earlier release needs to mean the same."""
        return parameters

    @classmethod
    def load(cls, path: str | PathLike[str]) -> Self:
        """The device in a file written by `save` or by `mosbook fit`."""
        from mosbook.models import saved

        return cast(Self, saved.load(path, expected=cls))

    def leading(self, nodes: Any, *biases: Value) -> Value:
        """`nodes` along a new first axis, clear of the axes of the device and the biases."""
        depth = max([len(self.shape), *map(np.ndim, biases)])
        return np.reshape(nodes, (-1,) + (1,) * depth)


def _common_shape(shapes: list[tuple[str, tuple[int, ...]]]) -> tuple[int, ...]:
    try:
        return np.broadcast_shapes(*(shape for _, shape in shapes))
    except ValueError:
        listed = ", ".join(f"{name} {shape}" for name, shape in shapes if shape)
        raise ValueError(f"these shapes do not broadcast together: {listed}") from None


def broadcasts(**ranges: tuple[float, float]) -> Callable[[Method], Method]:
    """Make a device method check its numeric arguments and return their common shape.

    Arguments must be finite, and within `ranges` where one is named. Keyword-only arguments and
    those whose default is text are options, and pass untouched. The method must work point by
    point, since long arrays are handed to it in blocks.
    """

    def decorate(method: Method) -> Method:
        signature = inspect.signature(method)
        limits = {
            p.name: ranges.get(p.name, (-math.inf, math.inf))
            for p in list(signature.parameters.values())[1:]
            if p.kind is not p.KEYWORD_ONLY and not isinstance(p.default, str)
        }

        @wraps(method)
        def wrapper(self: Device, *args: Any, **kwargs: Any) -> Value:
            bound = signature.bind(self, *args, **kwargs)
            bound.apply_defaults()
            given = bound.arguments
            for name, (low, high) in limits.items():
                given[name] = checked(name, given[name], low, high, "V" if name[0] == "V" else "")
            shape = _common_shape(self._shapes + [(name, given[name].shape) for name in limits])
            result = np.empty(shape)
            if self.shape or result.size <= _BLOCK:
                result[...] = method(**given)
                return result[()]
            long = [n for n in limits if given[n].ndim == len(shape) and len(given[n]) > 1]
            rows = max(1, _BLOCK * shape[0] // result.size)
            for start in range(0, shape[0], rows):
                block = slice(start, start + rows)
                result[block] = method(**{**given, **{n: given[n][block] for n in long}})
            return result

        return cast(Method, wrapper)

    return decorate
