"""The partial derivatives of the transistor's equations, each taken when it is first asked for.

The attribute ``strong__square_law__V_GS__V_DS`` is the square law of `strong`, followed by its
derivatives with respect to V_GS and V_DS. `mosbook.models.mosfet.slopes` chains them.
"""

from collections.abc import Callable

import sympy as sp

from mosbook.equations import short_channel
from mosbook.equations.capacitor import depletion
from mosbook.equations.mosfet import (
    charge_sheet,
    corrections,
    linear_sheet,
    process,
    strong,
    threshold,
    transport,
    weak,
)

_LONG_CHANNEL = depletion, threshold, strong, weak, charge_sheet, corrections
_PROCESS = short_channel, linear_sheet, process, transport
_MODULES = {module.__name__.rpartition(".")[2]: module for module in _LONG_CHANNEL + _PROCESS}


def __getattr__(name: str) -> Callable[[], sp.Tuple]:
    module, _, rest = name.partition("__")
    if module not in _MODULES or not rest:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    equation, *variables = rest.split("__")
    expr = getattr(_MODULES[module], equation)()
    symbols = {symbol.name: symbol for symbol in expr.free_symbols}
    return lambda: sp.Tuple(expr, *(sp.diff(expr, symbols[each]) for each in variables))
