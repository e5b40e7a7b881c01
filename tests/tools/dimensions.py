"""The dimension of an expression, as a product of SI base units, from its symbols' units."""

import re
from functools import cache

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import BooleanAtom, BooleanFunction
from sympy.parsing.sympy_parser import implicit_multiplication, parse_expr, standard_transformations

from mosbook.equations.special import radical

kg, m, s, A, K = sp.symbols("kg m s A K", positive=True)
V = kg * m**2 / (s**3 * A)
ONE = sp.S.One
UNITS = {"kg": kg, "m": m, "s": s, "A": A, "K": K, "V": V, "C": A * s, "F": A * s / V, "Hz": 1 / s}
UNITS |= {"J": V * A * s, "W": V * A, "Ω": V / A, "S": A / V, "H": V * s / A, "N": V * A * s / m}
UNITS |= {"Pa": V * A * s / m**3, "rad": ONE, "decade": ONE, "m0": ONE}  # m₀: a ratio of masses
PLAIN = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹₀·", "-01234567890 ")
KEEP_THEIR_UNIT = (sp.Add, sp.Min, sp.Max, sp.Abs, sp.re, sp.im, sp.UnevaluatedExpr)


class Unbalanced(Exception):
    """Two dimensions differ that must be the same."""


@cache
def parsed(unit):
    """`m²/(V s)`, `√V` or `m^(3/2)` as base units."""
    text = re.sub(r"[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+", r"**(\g<0>)", unit or "1").translate(PLAIN)
    text = re.sub(r"√(\w+|\([^)]*\))", r"(\1**(1/2))", text).replace("^", "**")
    if unknown := set(re.findall(r"[^\W\d]\w*", text)) - UNITS.keys():
        raise LookupError(f"{unit!r} is not in SI units: what is {unknown.pop()}?")
    rules = (*standard_transformations, implicit_multiplication)
    return sp.nsimplify(parse_expr(text, dict(UNITS), rules))


def same(where, *dimensions):
    """The one dimension of several things. None, that of zero, goes with any."""
    known = [d for d in dimensions if d is not None]
    if any(d != known[0] and sp.simplify(d / known[0]) != 1 for d in known):
        raise Unbalanced(
            f"{' against '.join(map(str, dict.fromkeys(known)))} in {str(where)[:150]}"
        )
    return known[0] if known else None


def dimension(expr, bound=None):
    bound = bound or {}

    def of(part):
        return dimension(part, bound)

    if isinstance(expr, sp.MatrixBase):
        return same(expr, *map(of, expr))
    if expr in bound:
        return bound[expr]
    if expr.is_number and not expr.has(AppliedUndef):
        return None if expr.is_zero or not expr.is_finite else ONE
    if isinstance(expr, sp.Symbol | AppliedUndef):
        if (unit := getattr(expr, "unit", "1" if expr.is_integer else None)) is None:
            raise LookupError(f"{expr} has no unit")
        return parsed(unit)
    if isinstance(expr, sp.Mul):
        factors = list(map(of, expr.args))
        return None if None in factors else sp.powsimp(sp.Mul(*factors))
    if isinstance(expr, sp.Pow):
        same(expr, of(expr.exp), ONE)
        return (base := of(expr.base)) and base ** sp.nsimplify(expr.exp)
    if isinstance(expr, radical):
        return of(expr.doit())
    if isinstance(expr, KEEP_THEIR_UNIT):
        return same(expr, *map(of, expr.args))
    if isinstance(expr, sp.Piecewise):
        for _, condition in expr.args:
            of(condition)
        return same(expr, *(of(value) for value, _ in expr.args))
    if isinstance(expr, sp.Derivative):
        return of(expr.expr) / sp.Mul(*(of(v) ** n for v, n in expr.variable_count))
    if isinstance(expr, sp.Integral | sp.Sum | sp.Subs):
        limits = (
            zip(expr.variables, expr.point, strict=True)
            if isinstance(expr, sp.Subs)
            else expr.limits
        )
        measure = ONE
        for variable, *ends in reversed(list(limits)):
            own = [of(variable)] if hasattr(variable, "unit") else []
            bound = bound | {variable: same(expr, *own, *map(of, ends)) or ONE}
            measure *= bound[variable] if isinstance(expr, sp.Integral) else 1
        return of(expr.args[0]) * measure
    if isinstance(expr, sp.Limit):
        return of(expr.args[0])
    if isinstance(expr, sp.Order):
        return None
    if isinstance(expr, sp.Rel | sp.atan2 | sp.sign | sp.Heaviside):
        same(expr, *map(of, expr.args[: 1 if isinstance(expr, sp.Heaviside) else 2]))
    elif isinstance(expr, BooleanFunction | BooleanAtom):
        for part in expr.args:
            of(part)
    else:
        same(expr, ONE, *map(of, expr.args))  # exp, ln, sin and the like take pure numbers
    return ONE


def check(equation):
    """Raise `Unbalanced` if the dimensions do not balance, and LookupError if one is unknown."""
    result, lhs = equation(), equation.lhs
    parts = list(result) if isinstance(result, sp.Tuple) else [result]
    if isinstance(lhs, sp.Basic):
        wanted = list(map(dimension, lhs if isinstance(lhs, sp.Tuple) else [lhs]))
    elif lhs in (None, "0", 0):
        wanted = [None]
    elif equation.unit is None:
        raise LookupError(f"the left-hand side {lhs} needs unit=")
    else:
        wanted = list(map(parsed, equation.unit.split(", ")))  # one for all parts, or one for each
    for part, left in zip(parts, wanted * len(parts) if len(wanted) == 1 else wanted, strict=True):
        same(f"{lhs} = {part}", left, dimension(part))
