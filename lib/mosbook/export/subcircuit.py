"""A transistor as an ngspice subcircuit.

ngspice has no variables, so each equation's result is the voltage of a node. One of Newton's steps
extrapolates all those nodes along straight lines, and after a long step their values are absurd.
Each node therefore has a twin, whose name ends in an underscore, that remembers the last sound
value. When a bias has jumped, the subcircuit holds its terminals still, moves the twins'
biases a limited way, lets the twins settle there, and starts again from them. Should even the twins
run wild, they return to zero bias, since ngspice never recovers from an overflow. None of this
changes a solution. It stands in for the limiting that a built-in transistor has.
"""

import re
import textwrap
from collections.abc import Iterator

import numpy as np

from mosbook.export import printing
from mosbook.export.printing import ATOM, Text, formula, number
from mosbook.export.terms import Term, ordered
from mosbook.export.transistor import Transistor
from mosbook.models.device import Value

_SETTLE = 7  # iterations. It is fixed, so that transistors in series let go at the same time
_INLINE = 16  # operations; a node costs ngspice about as much as these
# A ballistic current vanishes with the rounded |V_DS|, by which it is then divided. On a node it
# would lag an iteration behind that divisor, and near V_DS = 0 their ratio would be absurd.
# Contacts turn that into a jump of the bias, however short the time step. So these get no node.
_VANISHING = ("current", "ballistic_limit", "leaky_current")

_EXPLANATION = f"""\
* Each node holds the result of the equation that it is named after, in SI units. Its twin, which
* ends in _, keeps the last sound value, and settles on a nearer bias after a jump. stage counts
* those iterations, and rests at {_SETTLE}. last(x) has no slope, so it is x one iteration ago.
* A node whose name starts with ln_ holds the logarithm.
* wild sums the nodes. If it is huge, the transistor starts afresh before anything overflows."""


def text(transistor: Transistor, name: str) -> str:
    """The subcircuit."""
    device, (d, s) = transistor.device, transistor.ends
    texts: dict[Term, Text] = {}
    lines = [*_limiting(transistor), *_equations(transistor, texts)]
    held, flowing = f"1e3*(v({d},{s}) - last(v({d},{s})))", texts[transistor.current][0]
    lines.append(f"Bchannel {d} {s} I = jumped() + settling() ? {held} : m*({flowing})")
    lines.append("* Each charge flows through an inductor, whose voltage is its rate of change.")
    for end, Q in transistor.charges.items():
        density = 1e12 * Q.samples[0] / (device.W * device.L)
        # 0.3 F/m² is well above any gate's capacitance. Far more spoils the matrix at short steps.
        held = f"last(v(q_{end})) + 0.3*w*l*(v({end},g) - last(v({end},g)))"
        lines += [
            *_node(f"q_{end}", f"jumped() + settling() ? {held} : ({texts[Q][0]})", 1e-12),
            f"Gcharge_{end} 0 rate_{end} q_{end} 0 1e12",
            f"Lcharge_{end} rate_{end} 0 1e-12 ic={{{density:.6g}*w*l}}",
            f"Grate_{end} {end} g rate_{end} 0 {{m}}",
        ]
    if transistor.contact is not None:
        lines += [f"R{end} {end} {end}i {{({texts[transistor.contact][0]})/m}}" for end in "ds"]
    wrapper = textwrap.TextWrapper(100, "", "+ ", break_long_words=False, break_on_hyphens=False)
    # Left to itself, ngspice would apply the multiplier m to the inner nodes' loads.
    head = f".subckt {name} d g s b w={device.W!r} l={device.L!r} m=1"
    lines = [*printing.heading(device, "*"), head, _EXPLANATION, *map(wrapper.fill, lines)]
    return "\n".join([*lines, f".ends {name}", ""])


def _node(node: str, value: str, size: float = 1) -> list[str]:
    """A node at this voltage.

    Its load is a conductance that makes no noise. It follows the value's likely `size`, so that
    ngspice finds its pivots on the diagonal.
    """
    load = f"{1e3 / size:.0e}"
    return [f"B{node} 0 {node} I = {load}*({value})", f"G{node} {node} 0 {node} 0 {load}"]


def _twins(node: str, value: str, samples: Value) -> list[str]:
    """A node for the term, and its twin. Both start from the value without bias."""
    samples = np.nan_to_num(samples)
    size, in_twins = abs(samples).max() or 1, re.sub(r"\bv\((\w+)\)", r"v(\1_)", value)
    settling = f"sound() ? ({in_twins}) : ({samples[0]:.10g})"
    twin = f"settling() ? ({settling}) : last((jumped() ? v({node}_) : v({node})))"
    own = f"jumped() + settling() ? v({node}_) : ({value})"
    return _node(node, own, size) + _node(f"{node}_", twin, size)


def _limiting(transistor: Transistor) -> Iterator[str]:
    """The three biases as the equations see them, and the count of iterations since a jump."""
    d, s = transistor.ends
    # Up to a jump the straight lines serve. The twins follow one for a stride, in steps of a jump.
    # Both are in volts, and grow with the bias.
    jump, stride = (0.05, 0.15) if transistor.steep else (0.1, 0.3)
    terminals = {"gs": "g", "ds": d, "bs": "b"}
    gs, ds, bs = (f"abs(v(jump_{bias}))" for bias in terminals)
    if not transistor.smooth:  # any step across or close to the corner is a jump
        ds += f"*{jump}/min(abs(v(ds)) + 1e-6, {jump})"
    yield ".func last(x) {1e-100*floor(1e100*x)}"
    yield ".func toward(x, y, z) {last((x + max(min(y, z*(1 + abs(x))), -z*(1 + abs(x)))))}"
    yield f".func jumped() {{max(max({gs}, {ds}), max({bs}, abs(v(wild)))) > {jump}}}"
    yield f".func settling() {{v(stage) < {_SETTLE - 0.5}}}"
    yield f".func sound() {{(v(stage) > 0) && (abs(v(wild)) <= {jump})}}"
    counted = "sound() ? floor(v(stage) + 1.5) : 1"
    yield from _node("stage", f"settling() ? ({counted}) : (jumped() ? 1 : {_SETTLE})")
    for bias, terminal in terminals.items():
        goal, step = (f"toward(v({bias}_), v(jump_{bias}), {most})" for most in (stride, jump))
        yield from _node(bias, f"jumped() + settling() ? {goal} : v({terminal},{s})")
        yield from _node(f"{bias}_", f"settling() > sound() ? 0 : {step}")
        yield f"Ejump_{bias} jump_{bias} 0 {bias} {bias}_ 1"


def _equations(transistor: Transistor, texts: dict[Term, Text]) -> Iterator[str]:
    """A parameter for what depends on the size alone, and a node for what is long to repeat.

    `texts` receives the formula of each term, in those parameters and nodes.
    """
    terms = ordered(transistor.results)
    uses, named = printing.uses(terms), printing.namer()
    inputs = {"l": "l", "w": "w", "gs": "v(gs)", "ds": "v(ds)", "bs": "v(bs)"}
    read = {x for term in terms if term.biased for x in term.parents}
    tame, length, roots = _tame(terms), dict.fromkeys(terms, 0), {}
    watched = []
    for term in terms:
        if not term.biased:
            texts[term] = formula(term.operation, *printing.operands(term, texts, inputs))
            if term.name or uses[term] > 1 or term in read:
                yield f".param {(name := named(term))} = {{{texts[term][0]}}}"
                texts[term] = name, ATOM
        elif term.improved is not None:
            roots[name := named(term)] = term.improved
            texts[term] = f"v({name})", ATOM
        else:
            operands = printing.operands(term, texts, inputs)
            if term.operation == "divide" and np.any(abs(term.operands[1].samples) < 1e-9):
                # ngspice adds 1e-32 to every divisor, and in a slope that is this one's square.
                operands = [formula("multiply", number(1e15), x) for x in operands]
            texts[term] = _guarded(term.operation, *operands)
            length[term] = 1 + sum(length.get(x, 0) for x in term.parents)
            long = length[term] * (uses[term] - (not term.name)) > _INLINE
            if term in tame and long and not (transistor.steep and term.name in _VANISHING):
                name, samples, length[term] = named(term), term.samples, 0
                if exponential := transistor.steep and _exponential(term):
                    name, samples = f"ln_{name}", np.log(samples)
                    texts[term] = _guarded("log", texts[term])
                yield from _twins(name, texts[term][0], samples)
                voltage = f"v({name})", ATOM
                texts[term] = _guarded("exp", voltage) if exponential else voltage
                watched += [voltage[0]] * bool(np.nanmax(abs(samples)) < 1e6)
    for name, improved in roots.items():
        yield from _twins(name, texts[improved][0], improved.samples)
    yield from _node("wild", f"1e-11*({' + '.join(watched)})")


def _exponential(term: Term) -> bool:
    """Whether it falls by so many decades that a straight line suits only its logarithm."""
    span = 1e20 if term.operation in ("add", "subtract") else 1e10  # a sum may end in round-off
    return bool(0 < span * term.samples[1:].min() < term.samples.max())


def _tame(terms: list[Term]) -> set[Term]:
    """The numbers that are not only in a branch of an equation, outside which they may be wild."""
    found = {term for term in terms if term.name} | (set(terms) - set(printing.uses(terms)))
    for term in reversed(terms):
        if term in found:
            found.update(term.parents[:1] if term.operation == "where" else term.parents)
    return {term for term in found if term.samples.dtype != bool}


def _guarded(operation: str, *operands: Text) -> Text:
    """The operation, kept finite for whatever the nodes hold while ngspice iterates."""
    first = operands[0]
    if operation == "multiply" and first == operands[1]:
        return formula("power", first, number(2))
    if operation in ("sqrt", "log", "power"):
        return formula(operation, formula("maximum", first, number(1e-100)), *operands[1:])
    if operation == "exp":
        return formula(operation, formula("minimum", first, number(80)))
    return formula(operation, *operands)
