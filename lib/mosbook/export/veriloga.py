"""A transistor as a Verilog-A module: a statement for each equation, in the model's order."""

import textwrap

from mosbook.export import printing
from mosbook.export.printing import ATOM, Text
from mosbook.export.terms import Term, ordered
from mosbook.export.transistor import Transistor


def text(transistor: Transistor, name: str) -> str:
    """The module."""
    device, (d, s) = transistor.device, transistor.ends
    terms = ordered(transistor.results)
    uses, named = printing.uses(terms), printing.namer()
    inputs = {"gs": f"V(g, {s})", "ds": f"V({d}, {s})", "bs": f"V(b, {s})", "l": "l", "w": "w"}
    texts: dict[Term, Text] = {}
    statements = {}
    for term in terms:
        texts[term] = printing.formula(term.operation, *printing.operands(term, texts, inputs))
        if term.name or (uses[term] > 1 and term.samples.dtype != bool):
            statements[variable := named(term)] = texts[term][0]
            texts[term] = variable, ATOM
    body = [f"{variable} = {formula};" for variable, formula in statements.items()]
    body.append(f"I({d}, {s}) <+ {texts[transistor.current][0]};")
    body += [f"I({end}, g) <+ ddt({texts[Q][0]});" for end, Q in transistor.charges.items()]
    if transistor.contact is not None:
        R = texts[transistor.contact][0]
        body += [f"I({end}, {end}i) <+ V({end}, {end}i)/({R});" for end in "ds"]
    head = ["inout d, g, s, b;", f"electrical {', '.join(dict.fromkeys([*'dgsb', d, s]))};"]
    for size in "WL":
        default = getattr(device, size)
        about = '(* type="instance", units="m" *)'
        head.append(f"{about} parameter real {size.lower()} = {default!r} from (0:inf);")
    head.append(f"real {', '.join(statements)};")
    lines = [
        *printing.heading(device, "//"),
        '`include "disciplines.vams"',
        f"module {name}(d, g, s, b);",
        *_indented(head, "  "),
        "  analog begin",
        *_indented(body, "    "),
        "  end",
        "endmodule",
    ]
    return "\n".join(lines) + "\n"


def _indented(lines: list[str], indent: str) -> list[str]:
    wrapper = textwrap.TextWrapper(
        100, indent, indent + "    ", break_long_words=False, break_on_hyphens=False
    )
    return [wrapper.fill(line) for line in lines]
