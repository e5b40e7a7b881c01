"""What the header says of one column: its quantity, its unit and the biases of its curve."""

import re
from typing import NamedTuple

from mosbook.measured.formats.names import heading, is_unit, quantity
from mosbook.measured.formats.plain import Table
from mosbook.measured.formats.text import NUMBER, to_float
from mosbook.measured.formats.title import settings

# A bias in a heading: "Id (Vd=0.05V)", "Id@Vg=1", "Id_Vd0.05". Vg1 is only a numbered column.
_BIAS = re.compile(
    rf"(?i)(?<![a-z])(V_?(?:[gdb]_?s?|s[gdb]))(?:\s*[=:]\s*|[ _]?(?=-?\d+(?:\.\d|\s*m?V)))"
    rf"({NUMBER})\s*(m?)V?(?![a-z])"
)
# Any name with something like a unit: in brackets, or after "in", a space, _ or /.
_UNIT = re.compile(r"(.+?)(?:[\s_]*[(\[]([^()\[\]]*)[)\]]|(?:\s+in\s+|[\s_/])(\S+))")
# A current per width as a script or a journal spells it: uA_per_um, uA_um, µA µm-1.
_PER_WIDTH = re.compile(
    r"(?i)(?<![a-z])([muμnp]?A)(?:[ _]?per[ _]?|_|[ _·]?(?=.m\^?-1))([muμnc]m)(?:\^?-1)?(?![a-z])"
)


class Column(NamedTuple):
    """One column, and what its heading says."""

    place: int
    name: str  # a key of ALIASES; empty while it is unknown
    stem: str  # the heading without unit and biases
    unit: str
    held: dict[str, float]  # the biases of its curve
    volts: float | None  # a bias under a current's name that names no terminal, as in "0.05 V"


def _split_biases(text: str) -> tuple[str, dict[str, float]]:
    """A heading without the biases that it states, and those."""
    text = re.sub(r"(?<=\d)p(?=\d)", ".", text)  # 0p05
    held = {
        quantity(word) or word: to_float(digits, -3 if milli else 0)
        for word, digits, milli in _BIAS.findall(text)
    }
    if held:  # remove them, and the words and brackets that led up to them
        text = re.sub(r"(?:[\s_@,;]|\bat\b|\bfor\b)+(?=[)\]]|$)", "", _BIAS.sub("", text))
        text = re.sub(r"\(\)|\[\]", "", text).strip(" _@,;")
    return text, held


def describe(table: Table, place: int, label: str | None = None) -> Column:
    """A column by its own name, or by the user's `label`, and by the rows under the names."""
    stem, held = _split_biases(label or table.labels.get(place, table.names[place]))
    stem = _PER_WIDTH.sub(r"\1/\2", stem)
    name, unit, _ = heading(stem) or ("", "", "")
    parts = _UNIT.fullmatch(stem) if len(stem) < 80 else None
    if parts and is_unit(parts[2] or parts[3] or "") and not quantity(stem):
        stem, unit = parts[1], unit or parts[2] or parts[3]
    volts = None
    for _, cells in table.under:
        cell = cells[place].strip("()[]") if place < len(cells) else ""
        row_of_units = any(is_unit(other) or other == "-" for other in cells)
        if row_of_units and not settings(cell):
            unit = cell.strip("-") or unit
        held |= _split_biases(cell)[1]
        if name == "I_D" and (bare := re.fullmatch(rf"({NUMBER}) ?(m?)V", cell)):
            volts = to_float(bare[1], -3 if bare[2] else 0)
    return Column(place, name, stem, unit, held, volts)
