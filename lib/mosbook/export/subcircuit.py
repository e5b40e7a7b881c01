"""A transistor as an ngspice subcircuit.

ngspice has no variables, so each equation's result is the voltage of a node. One of Newton's steps
extrapolates all those nodes along straight lines, and after a long step their values are absurd.
Each node therefore has a twin, whose name ends in an underscore, that remembers the last sound
value. When a bias has jumped, the subcircuit is *busy*: it holds its drain and source still, moves
the twins' biases a limited way, lets the twins settle there, and starts again from them. None of
this changes a solution. It stands in for the limiting that a built-in transistor has.
"""

import re
import textwrap
from collections.abc import Iterator

import numpy as np

from mosbook.export import printing
from mosbook.export.printing import ATOM, Text, formula, number
from mosbook.export.terms import Term, ordered
from mosbook.export.transistor import Transistor

_JUMP = 0.03  # V; about a thermal voltage, over which straight lines still serve
_STRIDE = 0.3  # V, and the same share of the bias itself
_SETTLE = 4  # iterations
_INLINE = 8  # operations; a node costs ngspice about as much as these

_BIASES = ("gs", "ds", "bs")
_EXPLANATION = f"""\
* Each node holds the result of the equation that it is named after, in SI units. Its twin, which
* ends in _, keeps the last sound value. After a jump in bias, busy() holds while the twins settle.
* last(x) is x without a slope, and so the value of the iteration before. stage counts from 0 at
* the start, or from 1 after a jump, and rests at {_SETTLE + 1}."""


def text(transistor: Transistor, name: str) -> str:
    """The subcircuit."""
    device, (d, s) = transistor.device, transistor.ends
    texts: dict[Term, Text] = {}
    lines = [*_control(d, s), *_equations(ordered(transistor.results), texts)]
    held = f"1e3*(v({d},{s}) - last(v({d},{s})))"
    lines.append(f"Bchannel {d} {s} I = busy() ? {held} : ({texts[transistor.current][0]})")
    lines.append("* Each charge flows through an inductor, whose voltage is its rate of change.")
    for end, Q in transistor.charges.items():
        density = 1e12 * Q.samples[0] / (device.W * device.L)
        lines += [
            *_node(f"q_{end}", texts[Q][0], _start(Q)),
            f"Gcharge_{end} 0 rate_{end} q_{end} 0 1e12",
            f"Lcharge_{end} rate_{end} 0 1e-12 ic={{{density:.6g}*w*l}}",
            f"Grate_{end} {end} g rate_{end} 0 1",
        ]
    if transistor.contact is not None:
        lines += [f"R{end} {end} {end}i {{{texts[transistor.contact][0]}}}" for end in "ds"]
    wrapper = textwrap.TextWrapper(100, "", "+ ", break_long_words=False, break_on_hyphens=False)
    head = f".subckt {name} d g s b w={device.W!r} l={device.L!r}"
    lines = [*printing.heading(device, "*"), head, _EXPLANATION, *map(wrapper.fill, lines)]
    return "\n".join([*lines, f".ends {name}", ""])


def _control(d: str, s: str) -> Iterator[str]:
    """The three biases as the equations see them, and the count of iterations since a jump."""
    gs, ds, bs = (f"abs(v(jump_{bias}))" for bias in _BIASES)
    settling = f"{_SETTLE + 0.5} - v(stage)"
    yield ".func last(x) {1e-100*floor(1e100*x)}"
    yield f".func busy() {{max(max({gs}, {ds}), max({bs}, {settling})) > {_JUMP}}}"
    counted = f"{settling} > 0 ? floor(v(stage) + 1.5) : (busy() ? 1 : {_SETTLE + 1})"
    yield from _source("stage", counted)
    for bias, terminal in zip(_BIASES, ("g", d, "b"), strict=True):
        stride = f"{_STRIDE}*(1 + abs(v({bias}_)))"
        nearer = f"last((v({bias}_) + max(min(v(jump_{bias}), {stride}), -{stride})))"
        yield from _node(bias, f"v({terminal},{s})", "0", nearer)
        yield f"Ejump_{bias} jump_{bias} 0 {bias} {bias}_ 1"


def _equations(terms: list[Term], texts: dict[Term, Text]) -> Iterator[str]:
    """A parameter for what depends on the size alone, and a node for what is too long to repeat."""
    uses, named = printing.uses(terms), printing.namer()
    read = {x for term in terms if term.biased for x in term.parents}
    inputs = {"l": "l", "w": "w"} | {bias: f"v({bias})" for bias in _BIASES}
    length: dict[Term, int] = {}
    for term in terms:
        operands = printing.operands(term, texts, inputs)
        if not term.biased:
            texts[term] = formula(term.operation, *operands)
            if term.name or uses[term] > 1 or term in read:
                yield f".param {(name := named(term))} = {{{texts[term][0]}}}"
                texts[term] = name, ATOM
            continue
        texts[term] = _guarded(term, *operands)
        length[term] = 1 + sum(length.get(x, 0) for x in term.parents)
        saved = length[term] * (uses[term] - (not term.name))
        if saved > _INLINE and term.samples.dtype != bool:
            yield from _node(name := named(term), texts[term][0], _start(term))
            texts[term], length[term] = (f"v({name})", ATOM), 0


def _source(node: str, value: str) -> list[str]:
    """A node at this voltage. Its load is one siemens that, unlike a resistor, makes no noise."""
    return [f"B{node} 0 {node} I = {value}", f"G{node} {node} 0 {node} 0 1"]


def _node(node: str, value: str, start: str, settling: str = "") -> list[str]:
    """A node and its twin."""
    settling = settling or re.sub(r"\bv\((\w+)\)", r"v(\1_)", value)
    twin = f"busy() ? (v(stage) > 0 ? ({settling}) : ({start})) : last(v({node}))"
    return _source(node, f"busy() ? v({node}_) : ({value})") + _source(f"{node}_", twin)


def _start(term: Term) -> str:
    """The value without bias. A branch that does not apply there may have none."""
    return f"{term.samples[0]:.10g}" if np.isfinite(term.samples[0]) else "0"


def _guarded(term: Term, *operands: Text) -> Text:
    """The operation, kept finite for whatever the nodes hold while ngspice iterates."""
    operation, first, last = term.operation, operands[0], operands[-1]
    if operation == "multiply" and first == last:
        return formula("power", first, number(2))
    if operation == "divide" and np.any(abs(term.operands[1].samples) < 1e-9):
        # ngspice adds 1e-32 to every divisor, and in a slope that is this one's square.
        return formula(operation, *(formula("multiply", number(1e30), x) for x in operands))
    if operation in ("sqrt", "log", "power"):
        return formula(operation, formula("maximum", first, number(1e-100)), *operands[1:])
    if operation == "exp":
        return formula(operation, formula("minimum", first, number(80)))
    return formula(operation, *operands)
