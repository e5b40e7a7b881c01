"""Symbols that know their meaning, and equations that know their standing.

An equation is a plain function that returns a sympy expression. Its decorator gives the left-hand
side, how we came by it and its number in the source. The function runs once, when first needed,
and the equations that it calls are noted as its parents.
"""

import keyword
import random
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import update_wrapper, wraps
from importlib import import_module
from types import ModuleType
from typing import Any, NamedTuple

import sympy as sp

# Factors are printed in the order in which physicists write them: q N_A, k_B T, μ C_ox W.
_FIRST = "sqrt_2 q k_B hbar mu beta eps C_ox gamma lam N_ n_i W phi_t V_bi".split()  # noqa: SIM905


class Quantity(sp.Symbol):
    """A real symbol with a Python name, a typeset form, an SI unit and a meaning.

    Two are the same only if all four are. A named coefficient of a fit also has a `value`, which
    holds where no other is given.
    """

    tex: str
    unit: str
    meaning: str
    value: float | None

    def __new__(
        cls,
        name: str,
        tex: str,
        unit: str,
        meaning: str,
        value: float | None = None,
        **assumptions: bool,
    ) -> Any:
        if not name.isidentifier() or keyword.iskeyword(name):
            raise ValueError(f"the symbol name {name!r} cannot be a Python argument")
        self = sp.Symbol.__xnew__(cls, name, **{"real": True, **assumptions})
        self.tex, self.unit, self.meaning = tex, unit, meaning
        self.value = None if value is None else float(value)
        return self

    def __getnewargs_ex__(self) -> tuple[tuple[Any, ...], dict[str, bool]]:
        return (self.name, self.tex, self.unit, self.meaning, self.value), self._assumptions_orig

    def _hashable_content(self) -> tuple[Any, ...]:
        return (*super()._hashable_content(), self.tex, self.unit, self.meaning, repr(self.value))

    def sort_key(self, order: Any = None) -> tuple[Any, ...]:
        rank = next((i for i, start in enumerate(_FIRST) if self.name.startswith(start)), 99)
        return self.class_key(), (1, (f"{rank:02}{self.name}",)), sp.S.One.sort_key(), sp.S.One

    def _latex(self, printer: Any) -> str:
        return self.tex


def quantities(module: ModuleType) -> Iterator[Quantity]:
    """The symbols that a module declares or imports, singly or in dictionaries."""
    for value in vars(module).values():
        group = value.values() if isinstance(value, dict) else [value]
        yield from (symbol for symbol in group if isinstance(symbol, Quantity))


class Step(NamedTuple):
    """One intermediate line of a derivation."""

    words: str
    expr: Any
    lhs: Any


@dataclass
class Working:
    """What a derivation gave, which equations it called, and the lines that it stated."""

    result: Any = None
    parents: list["Equation"] = field(default_factory=list)
    steps: list[Step] = field(default_factory=list)
    helpers: list[Callable[..., Any]] = field(default_factory=list)


#: Every derivation that has run, by its function and arguments.
worked: dict[tuple[Any, ...], Working] = {}
_current: ContextVar[Working | None] = ContextVar("working", default=None)


def _work(function: Callable[..., Any], *arguments: Any) -> Working:
    key = (function, *arguments)
    if key not in worked:
        token = _current.set(working := Working())
        try:
            working.result = function(*arguments)
        finally:
            _current.reset(token)
        worked[key] = working
    return worked[key]


def step(words: str, expr: Any, lhs: Any = None) -> Any:
    """State a line of the running derivation, for the fold under its equation. Returns `expr`.

    `words` is Markdown. `lhs` is a symbol, an expression or TeX; a relation needs none.
    """
    if not isinstance(expr, sp.Basic | sp.MatrixBase):
        raise TypeError(f"a step is a sympy expression, not {expr!r}")
    if working := _current.get():
        working.steps.append(Step(words, expr, lhs))
    return expr


def shared(function: Callable[..., Any]) -> Callable[..., Any]:
    """Work that several equations have in common. It runs once, and counts for each of them."""

    @wraps(function)
    def remembered(*arguments: Any) -> Any:
        done = _work(function, *arguments)
        if caller := _current.get():
            caller.parents += done.parents
            caller.steps += [line for line in done.steps if line not in caller.steps]
            caller.helpers += [function, *done.helpers]
        return done.result

    return remembered


class Equation:
    """A formula with its standing. Calling it gives the expression."""

    __name__: str

    def __init__(
        self,
        derive: Callable[[], Any],
        lhs: Any,
        status: str,
        source: str,
        unit: str | None = None,
        unbalanced: str = "",
    ) -> None:
        update_wrapper(self, derive)
        self.derive = derive
        self.lhs = lhs
        self.status = status
        self.source = source
        self.unit = unit
        self.unbalanced = unbalanced

    def __call__(self) -> Any:
        if caller := _current.get():
            caller.parents.append(self)
        return sp.sympify(_work(self.derive).result, strict=True)

    @property
    def parents(self) -> list["Equation"]:
        """The equations that its derivation calls, in the order of their first use."""
        return list(dict.fromkeys(_work(self.derive).parents))

    @property
    def steps(self) -> list[Step]:
        """The intermediate lines that its derivation states."""
        return list(_work(self.derive).steps)

    def __repr__(self) -> str:
        return f"<{self.status} equation {self.__module__}.{self.__name__}>"

    def _repr_latex_(self) -> str:
        # Imported by name, or an edit of the typesetter would outdate every compiled equation.
        return f"$\\displaystyle {import_module('mosbook.equations.typeset').tex(self)}$"


def _marker(status: str) -> Callable[..., Callable[[Callable[[], Any]], Equation]]:
    def mark(
        lhs: Any = None, *, source: str = "", unit: str | None = None, unbalanced: str = ""
    ) -> Callable[[Callable[[], Any]], Equation]:
        """`lhs` is a symbol, an expression or TeX; without it the function returns a relation.

        `unit` is that of a left-hand side in TeX. `unbalanced` says why the dimensions of a fit or
        of a printed slip do not balance.
        """
        return lambda derive: Equation(derive, lhs, status, source, unit, unbalanced)

    return mark


premise = _marker("premise")  # a law, boundary condition or ansatz from which we start
definition = _marker("definition")  # a name for an expression
empirical = _marker("empirical")  # a fit, taken as given
derived = _marker("derived")  # sympy gets it from other equations
reconstructed = _marker("reconstructed")  # lost from our copy, rebuilt from the stated premises
printed = _marker("printed")  # as our copy of the source has it, for comparison


def agree(left: Any, right: Any, trials: int = 5) -> bool:
    """Whether two expressions agree to 25 digits at seeded random values of their symbols.

    Far quicker than `simplify`, and it never mistakes "could not prove" for "differs". Symbols
    take values between 1/2 and 2 (or their negatives, for a symbol declared negative), so a
    branch that applies only elsewhere is not compared.
    """
    sides = (side() if isinstance(side, Equation) else side for side in (left, right))
    left, right = (sp.nsimplify(side, rational=True) for side in sides)
    symbols = sorted(left.free_symbols | right.free_symbols, key=str)
    draw = random.Random(0)
    for _ in range(trials):
        point = {
            symbol: sp.Float(draw.uniform(0.5, 2) * (-1 if symbol.is_negative else 1), 60)
            for symbol in symbols
        }
        a, b = (side.xreplace(point).evalf(60) for side in (left, right))
        if not abs(a - b) <= 1e-25 * (abs(a) + abs(b)) + (1e-45 if 0 in (left, right) else 0):
            return False
    return True
