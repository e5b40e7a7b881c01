"""Every equation of the library, and wrong versions of each."""

import pkgutil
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


def _scaled(expr, factor, by_term):
    """Every way to put a wrong factor on the whole, or on one term of the outermost sum."""
    if isinstance(expr, sp.Tuple):
        for index, part in enumerate(expr):
            for wrong in _scaled(part, factor, by_term) if part != 0 else ():
                yield sp.Tuple(*expr[:index], wrong, *expr[index + 1 :])
    elif isinstance(expr, sp.Rel):
        if expr.rhs != 0:
            sides = [(expr.lhs, wrong) for wrong in _scaled(expr.rhs, factor, by_term)]
        elif _outermost_sum(expr.lhs):
            sides = [(wrong, 0) for wrong in _scaled(expr.lhs, factor, True)]
        else:
            sides = [(expr.lhs, factor)]
        yield from (expr.func(*pair, evaluate=False) for pair in sides)
    elif by_term and (total := _outermost_sum(expr)):
        for term in sorted(total.args, key=sp.default_sort_key):
            yield expr.xreplace({total: total + (factor - 1) * term})
    else:
        yield factor * expr if expr != 0 else sp.Integer(factor)


def mutants(equation):
    """The equation with a wrong factor of two, and with the sign of each term wrong in turn."""
    faults = {
        "factor": _scaled(equation(), 2, equation.lhs in ("0", 0)),
        "sign": _scaled(equation(), -1, True),
    }
    return {
        f"{kind} {count}": wrong
        for kind, versions in faults.items()
        for count, wrong in enumerate(versions, start=1)
    }
