"""Newton's method, for the models that a circuit simulator must be able to follow."""

from collections.abc import Callable

import numpy as np

from mosbook.models.binding import StandIn
from mosbook.models.device import Value


def settled(improve: Callable[[Value], Value], start: Value, tolerance: float, what: str) -> Value:
    """The value, reached from `start`, that `improve` changes by less than the tolerance."""
    value = start
    for _ in range(100):
        value, before = improve(value), value
        if np.all(np.abs(value - before) < tolerance):
            return start.root(improve, value) if isinstance(start, StandIn) else value
    raise ArithmeticError(f"{what} did not converge")
