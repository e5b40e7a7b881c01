"""What the two languages share: formulas, names and the comment that heads a file."""

import dataclasses
import textwrap
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import mosbook
from mosbook.export.terms import Term

_CALLS = {"absolute": "abs", "log": "ln", "arcsinh": "asinh", "maximum": "max", "minimum": "min"}
_CALLS |= {name: name for name in ("exp", "sqrt", "sinh", "cosh", "tanh")} | {"power": "pow"}
#: Each operator, and how tightly it binds.
_OPERATORS = {
    "bitwise_or": (" || ", 1),
    "bitwise_and": (" && ", 1),
    "equal": (" == ", 2),
    "less": (" < ", 2),
    "less_equal": (" <= ", 2),
    "greater": (" > ", 2),
    "greater_equal": (" >= ", 2),
    "add": (" + ", 3),
    "subtract": (" - ", 3),
    "multiply": ("*", 4),
    "divide": ("/", 4),
}
ATOM = 5

Text = tuple[str, int]  # a formula, and how tightly its outermost operator binds


def number(value: float) -> Text:
    """A number in full. It is never an integer, which Verilog-A would divide as one."""
    if not abs(value) < float("inf"):
        raise ValueError("this device cannot be exported: its equations overflow")
    return repr(float(value)), 0 if value < 0 else ATOM


def formula(operation: str, *operands: Text) -> Text:
    """One operation, with the brackets that keep the order in which Python computes."""

    def within(index: int, binding: int) -> str:
        text, own = operands[index]
        return text if own >= binding else f"({text})"

    if operation in _OPERATORS:
        sign, binding = _OPERATORS[operation]
        return within(0, binding if binding > 2 else ATOM) + sign + within(1, binding + 1), binding
    if operation == "negative":
        return f"-{within(0, ATOM)}", 0
    if operation == "where":
        return f"({within(0, ATOM)} ? {within(1, ATOM)} : {within(2, ATOM)})", ATOM
    if operation not in _CALLS:
        raise ValueError(f"this device cannot be exported: a simulator has no {operation}")
    return f"{_CALLS[operation]}({', '.join(text for text, _ in operands)})", ATOM


def operands(term: Term, texts: Mapping[Term, Text], inputs: Mapping[str, str]) -> list[Text]:
    """The formulas of a term's operands. `inputs` has those of the inputs, by name."""
    return [
        number(x) if not isinstance(x, Term) else texts[x] if x.operands else (inputs[x.name], ATOM)
        for x in term.operands
    ]


def uses(terms: Iterable[Term]) -> Counter[Term]:
    """How often each term is an operand of these."""
    return Counter(parent for term in terms for parent in term.parents)


def namer() -> Callable[[Term], str]:
    """Names a term after its equation. The number at the end keeps it clear of any keyword."""
    counts: Counter[str] = Counter()

    def name(term: Term) -> str:
        stem = term.name.lower() or "t"
        counts[stem] += 1
        return f"{stem}_{counts[stem]}"

    return name


def heading(device: Any, mark: str) -> list[str]:
    """A comment on the device. Its parameters are checked numbers and choices, never free text."""
    values = ", ".join(f"{f.name}={getattr(device, f.name)}" for f in dataclasses.fields(device))
    paragraphs = (
        f"{device.channel}MOS transistor: a {type(device).__name__} of mosbook "
        f"{mosbook.__version__}, printed from its equations.",
        "Terminals: drain, gate, source, body. Instance parameters: w and l, in metres.",
        f"It stays at {device.T:g} K, and has no junctions, gate current or noise.",
        f"Exported from, in SI units: {values}",
    )
    return [f"{mark} {line}" for text in paragraphs for line in textwrap.wrap(text, 96)]
