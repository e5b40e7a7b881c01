"""What stands under a derived equation: where it comes from, its steps, and its code."""

import inspect
import re
from contextlib import suppress
from textwrap import dedent
from typing import Any

from mosbook.equations.algebra import Equation, Quantity, worked
from mosbook.equations.typeset import tex
from mosbook.report import markup
from mosbook.report.numbering import Numbering
from mosbook.report.results import Symbol

_LONGEST = 700  # characters of TeX: a longer formula is for the computer, and is only named


def name(equation: Equation) -> str:
    """The full name of an equation's function."""
    return f"{equation.__module__}.{equation.__name__}"


def explain(equation: Equation, numbering: Numbering) -> tuple[list[str], str]:
    """Its origins, as links or words, and the Markdown of the fold.

    A parent that no page shows is written out in the fold, and its own parents stand for it.
    """
    anchors: list[str] = []
    named: list[str] = []
    lines: list[str] = []
    seen: set[Equation] = set()

    def walk(child: Equation) -> None:
        for parent in child.parents:
            if parent in seen:
                continue
            seen.add(parent)
            if anchor := numbering.equation(name(parent)):
                anchors.append(anchor)
                continue
            walk(parent)
            words = parent.__name__.replace("_", " ").strip()
            if not parent.parents:
                named.append(f"“{words}”")
            about = inspect.cleandoc(parent.__doc__ or "").split("\n\n")[0].replace("\n", " ")
            lines.append(_line(f"**{words.capitalize()}** ({parent.status}). {about}", tex(parent)))
        for words, expr, lhs in child.steps:
            left = "" if lhs is None else f"{tex(lhs)} = "
            lines.append(_line(words, left + tex(expr)))

    walk(equation)
    places = numbering.places
    anchors.sort(
        key=lambda anchor: [part.zfill(4) for part in re.findall(r"\w+", places[anchor][1])]
    )
    origins = [*(f"[](#{anchor})" for anchor in anchors), *named]
    code = "\n\n\n".join(_sources(equation))
    parts = [*dict.fromkeys(lines), f"````python\n{code}\n````" if code else ""]
    return origins, "\n\n".join(filter(None, parts))


def symbols(equation: Equation, numbering: Numbering) -> set[Symbol]:
    """The quantities in an equation and in its fold."""
    parts = [equation.lhs, equation(), *(part for line in equation.steps for part in line[1:])]
    found = {s for part in parts if hasattr(part, "atoms") for s in part.atoms(Quantity)}
    hidden = [parent for parent in equation.parents if not numbering.equation(name(parent))]
    own = {(s.name, s.tex, s.unit, s.meaning) for s in found}
    return own.union(*(symbols(parent, numbering) for parent in hidden))


def _line(words: str, formula: str) -> str:
    return words if len(formula) > _LONGEST else f"{words}\n\n{markup.maths(formula)}"


def _sources(equation: Equation) -> list[str]:
    """The text of the derivation, after that of the private and the shared work which it calls."""
    functions: list[Any] = [equation.derive, *worked[(equation.derive,)].helpers]
    for function in functions:  # grows as it goes
        for called in function.__code__.co_names:
            helper = inspect.unwrap(function.__globals__.get(called))
            if called.startswith("_") and inspect.isfunction(helper) and helper not in functions:
                functions.append(helper)
    texts = []
    for function in dict.fromkeys([*functions[1:], functions[0]]):
        with suppress(OSError):  # typed at a plain prompt, which keeps no text
            texts.append(dedent(inspect.getsource(function)).strip())
    return texts
