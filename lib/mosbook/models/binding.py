"""Give each symbol of a compiled equation its value, and say so when a caller may be misled."""

import dataclasses
import difflib
import re
import sys
import warnings
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

import numpy as np

from mosbook import constants, dependencies

#: The unit, the meaning and the fixed value, if any, of each symbol.
Symbols = Mapping[str, tuple[str, str, float | None]]

_PURE = ("", "1", "V/V", "m₀")


class BindingWarning(UserWarning):
    """A value was not used, or may belong to another quantity of the same name."""


class StandIn:
    """A value that records what is computed from it, for `mosbook.export`."""

    name = ""  # of the equation whose result it is

    def fermi_dirac(self, order: float) -> Any:
        """The one function of the equations that is not made of numpy's."""
        raise NotImplementedError

    def root(self, improve: Callable[[Any], Any], found: Any) -> Any:
        """What stands for the root that steps of `improve` have `found` from this start."""
        raise NotImplementedError


def bind(code: str, label: str) -> Callable[..., Any]:
    """The function of `mosbook.equations.codegen.python`, called with a device and keywords."""
    namespace: dict[str, Any] = {}
    exec(compile(code, f"<{label}>", "exec"), namespace)
    function, symbols = namespace["function"], namespace["SYMBOLS"]
    defaults = {name: getattr(constants, name, about[2]) for name, about in symbols.items()}

    def evaluate(device: Any = None, /, **values: Any) -> Any:
        # The models hand one set of values to several equations on purpose, and at speed.
        if not sys._getframe(1).f_globals.get("__name__", "").startswith("mosbook."):
            device = _checked(label, symbols, device, values)
        arguments = []
        for name, default in defaults.items():
            value = values[name] if name in values else getattr(device, name, None)
            if value is None and (value := default) is None:
                raise TypeError(f"{label} needs a value for {name}")
            recorded = isinstance(value, StandIn)
            arguments.append(value if recorded else np.asarray(value, dtype=float)[()])
        result = function(*arguments)
        if isinstance(result, StandIn):
            result.name = result.name or label.rpartition(".")[2]
            return result
        if isinstance(result, tuple):
            return result
        result = np.asarray(result, dtype=float)
        if unused := [np.shape(values[name]) for name in values if name not in symbols]:
            shape = np.broadcast_shapes(result.shape, *unused)
            if shape != result.shape:
                result = np.broadcast_to(result, shape).copy()
        return result[()]

    return evaluate


def _checked(label: str, symbols: Symbols, device: Any, values: Mapping[str, Any]) -> Any:
    """The device, changed as the keywords ask: what follows from a parameter must follow it."""

    def warn(message: str) -> None:
        warnings.warn(f"{label}: {message}", BindingWarning, stacklevel=4)

    taken = [n for n in symbols if n not in values and getattr(device, n, None) is not None]
    declared = dataclasses.fields(device) if dataclasses.is_dataclass(device) else ()
    fields = {field.name: field.metadata.get("unit", "") for field in declared}
    # A germanium fraction x is no position x: one is a pure number, and the other is not.
    namesakes = {
        name
        for name, (unit, meaning, _) in symbols.items()
        if meaning and name in fields and (unit in _PURE) != (fields[name] in _PURE)
    }
    idle = [name for name in values if name not in symbols and name not in fields]
    # With no device to read from, one set of keywords may serve several equations.
    if idle := [name for name in idle if taken or name not in _book_symbols()]:
        hint = _hint(idle, symbols, values)
        warn(f"{', '.join(idle)} is not one of its symbols, and changes nothing. {hint}")
    model: type = type(device)
    for name in taken:
        unit, meaning, _ = symbols[name]
        senses = _device_symbols(model).get(name)
        if name in namesakes or (meaning and senses and (unit, meaning) not in senses):
            theirs = f"a {model.__name__}, whose {name} is another quantity"
            warn(f"{name}, the {meaning}, is taken from {theirs}. Give {name}= yourself.")
        elif doubt := getattr(device, "_doubts", {}).get(name):
            warn(f"the device's {name} {doubt}")
    changes = {name: values[name] for name in values if name in fields and name not in namesakes}
    if changes and any(name not in fields for name in taken):
        try:
            return getattr(model, "replace", dataclasses.replace)(device, **changes)
        except ValueError as error:
            warn(f"{', '.join(taken)} still come from the device as it was, since {error}")
    return device


def _hint(idle: list[str], symbols: Symbols, values: Mapping[str, Any]) -> str:
    """The symbol that a misspelt keyword may stand for, or else all of them."""
    unset = {symbol.lower(): symbol for symbol in symbols if symbol not in values}
    near = [word for name in idle for word in difflib.get_close_matches(name.lower(), unset, 1)]
    return f"Did you mean {unset[near[0]]}?" if near else f"It has {', '.join(symbols)}."


@cache
def _book_symbols() -> set[str]:
    """The name of every symbol, read off the text so that sympy need not be loaded."""
    texts = (p.read_text("utf-8") for p in (dependencies.PACKAGE / "equations").rglob("*.py"))
    return {name for text in texts for name in re.findall(r'Quantity\(\s*"(\w+)"', text)}


@cache
def _device_symbols(model: type) -> dict[str, set[tuple[str, str]]]:
    """What each name means in the equations from which a model is compiled."""
    homes = tuple(f"{base.__module__}." for base in model.__mro__)
    modules = [module for name, module in list(sys.modules.items()) if f"{name}.".startswith(homes)]
    found: dict[str, set[tuple[str, str]]] = {}
    for value in [value for module in modules for value in vars(module).values()]:
        if hasattr(type(value), "_symbols"):
            for name, unit, meaning in value._symbols():
                found.setdefault(name, set()).add((unit, meaning))
    return found
