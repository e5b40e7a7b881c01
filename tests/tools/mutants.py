"""Every equation of the library, and wrong versions of each."""

import pkgutil
import random
from importlib import import_module

import sympy as sp

from mosbook import equations
from mosbook.equations.algebra import Equation


def name(equation):
    return f"{equation.__module__.removeprefix('mosbook.equations.')}.{equation.__name__}"


def every_equation():
    """By name, such as `silicon.band_gap`."""
    modules = pkgutil.walk_packages(equations.__path__, "mosbook.equations.")
    values = (value for module in modules for value in vars(import_module(module.name)).values())
    return dict(sorted({name(v): v for v in values if isinstance(v, Equation)}.items()))


def ancestors(equation):
    found = list(equation.parents)
    for parent in found:  # grows as it goes
        found += [older for older in parent.parents if older not in found]
    return found


def _outermost_sum(expr):
    waiting = [expr]
    for node in waiting:
        if node.is_Add:
            return node
        if isinstance(node, sp.Piecewise):
            waiting += [value for value, _ in reversed(node.args)]
        else:
            waiting += node.args[:1] if isinstance(node, sp.Integral | sp.Subs) else node.args
    return None


def _scaled(expr, factor, one_term, draw):
    if isinstance(expr, sp.Tuple):
        index = draw.choice([i for i, part in enumerate(expr) if part != 0])
        parts = list(expr)
        parts[index] = _scaled(parts[index], factor, one_term, draw)
        return sp.Tuple(*parts)
    if isinstance(expr, sp.Rel):
        if expr.rhs != 0:
            return expr.func(expr.lhs, _scaled(expr.rhs, factor, one_term, draw), evaluate=False)
        if _outermost_sum(expr.lhs):
            return expr.func(_scaled(expr.lhs, factor, True, draw), 0, evaluate=False)
        return expr.func(expr.lhs, factor, evaluate=False)
    if one_term and (total := _outermost_sum(expr)):
        term = draw.choice(sorted(total.args, key=sp.default_sort_key))
        return expr.xreplace({total: total + (factor - 1) * term})
    return factor * expr if expr != 0 else sp.Integer(factor)


def mutants(equation, seed=0):
    """The equation with a wrong factor of two, and with the sign of one term wrong."""
    draw, vanishes = random.Random(f"{name(equation)} {seed}"), equation.lhs in ("0", 0)
    return {
        "factor": _scaled(equation(), 2, vanishes, draw),
        "sign": _scaled(equation(), -1, True, draw),
    }
