"""Print an expression as a program: numpy for the models, JavaScript for the sliders."""

import json
from types import ModuleType
from typing import Any

import sympy as sp
from sympy.printing.jscode import JavascriptCodePrinter
from sympy.printing.numpy import SciPyPrinter

from mosbook.equations.algebra import quantities


class _Numpy(SciPyPrinter):
    def _print_Piecewise(self, expr: Any) -> str:
        code = "numpy.nan"
        for value, condition in reversed(expr.args):
            branch = self._print(value)
            if condition != sp.true:
                branch = f"numpy.where({self._print(condition)}, {branch}, {code})"
            code = branch
        return code

    def _print_And(self, expr: Any) -> str:
        return f"({' & '.join(map(self._print, expr.args))})"

    def _print_Or(self, expr: Any) -> str:
        return f"({' | '.join(map(self._print, expr.args))})"

    def _print_Float(self, expr: Any) -> str:
        return repr(float(expr))

    _print_Pi = _print_Float

    def _print_not_supported(self, expr: Any) -> str:
        if not isinstance(expr, sp.Function):
            raise TypeError(f"{expr} cannot be compiled")
        name = self._module_format(f"mosbook.models.special.{type(expr).__name__}")
        return f"{name}({', '.join(map(self._print, expr.args))})"


def python(expr: Any) -> str:
    """A module that defines `function`, whose arguments are the expression's symbols by name.

    Its `SYMBOLS` gives the unit, the meaning and the fixed value of each.
    A function that numpy and scipy lack is looked up in `mosbook.models.special`.
    """
    names = sorted(symbol.name for symbol in expr.free_symbols)
    if len(set(names)) < len(names):
        raise ValueError(f"two different symbols share a name among {names}")
    printer = _Numpy()
    steps, (result,) = sp.cse([expr], symbols=sp.numbered_symbols("_t"))
    body = [f"{name} = {printer.doprint(value)}" for name, value in steps]
    body.append(f"return {printer.doprint(result)}")
    if expr.has(sp.Piecewise):  # numpy computes every branch, also where it does not apply
        body = ["with numpy.errstate(all='ignore'):", *(f"    {line}" for line in body)]
    lines = [f"import {module}" for module in sorted({"numpy", *printer.module_imports})]
    about = {symbol.name: _about(symbol) for symbol in expr.free_symbols}
    lines.append(f"SYMBOLS = { {name: about[name] for name in names}!r}")
    lines += [f"def function({', '.join(names)}):", *(f"    {line}" for line in body)]
    return "\n".join(lines) + "\n"


def _about(symbol: Any) -> tuple[str, str, float | None]:
    return (
        getattr(symbol, "unit", ""),
        getattr(symbol, "meaning", ""),
        getattr(symbol, "value", None),
    )


def glossary(module: ModuleType) -> str:
    """The name, unit and meaning of each symbol in a module, as JSON."""
    return json.dumps(sorted((s.name, s.unit, s.meaning) for s in quantities(module)))


class _Javascript(JavascriptCodePrinter):
    def _print_Float(self, expr: Any) -> str:
        return repr(float(expr))

    def _print_Pow(self, expr: Any) -> str:
        return f"Math.pow({self._print(expr.base)}, {self._print(expr.exp)})"


def javascript(expr: Any) -> str:
    """One JavaScript expression in the symbols' names."""
    extra = {"expm1": "Math.expm1", "log1p": "Math.log1p"}
    printer = _Javascript({"user_functions": extra, "strict": True, "human": True})
    return " ".join(printer.doprint(expr).split())
