"""The chain rule through a model, with sympy's derivative of each equation on the way.

A voltage carries a minute change as its imaginary part. numpy's arithmetic takes that change
through sums, products and roots, and its comparisons go by the value first, so they choose the
right branch. An equation passes the change on through its partial derivatives. The code for a
current thus gives its slopes too, with no step size and no loss of digits.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from mosbook.models.compile import compiled
from mosbook.models.device import Value

_CHANGE = 1e-30  # V; its square is lost beside any value
_partials = compiled("mosfet.slopes")


def slope(function: Callable[..., Value], index: int, *voltages: Value) -> Value:
    """The derivative of `function` with respect to the voltage at `index`."""
    moved = (np.add(value, 1j * _CHANGE * (i == index)) for i, value in enumerate(voltages))
    return np.imag(function(*moved)) / _CHANGE


class chained:
    """Like `compiled`, but the keywords of an equation may carry changes."""

    def __init__(self, module: str) -> None:
        self._plain, self._prefix = compiled(module), module.rpartition(".")[2]

    def _symbols(self) -> list[list[str]]:
        return self._plain._symbols()

    def __getattr__(self, name: str) -> Callable[..., Value]:
        plain = getattr(self._plain, name)

        def evaluate(device: Any = None, /, **values: Value) -> Value:
            moving = [key for key, value in values.items() if np.iscomplexobj(value)]
            if not moving:
                return plain(device, **values)
            gradient = getattr(_partials, "__".join([self._prefix, name, *moving]))
            result, *partials = gradient(device, **{k: np.real(v) for k, v in values.items()})
            changes = (np.imag(values[key]) for key in moving)
            return result + 1j * sum(a * b for a, b in zip(partials, changes, strict=True))

        setattr(self, name, evaluate)
        return evaluate
