"""Names for the columns that can hardly be anything else. Each one that is taken gets a note."""

import re

import numpy as np

from mosbook.measured.formats.headings import Column
from mosbook.measured.formats.names import is_unit, role, squeezed, terminal
from mosbook.measured.formats.plain import Table
from mosbook.measured.formats.title import settings

# Squeezed names that stand for a quantity only where no column has one of its proper names.
_GATE = r"v(bg|tg|lg|fg)s?|v?(back|top)gate(v|voltage)?|vgs?\d+|vgb|vgs?(set|meas(ured)?)"
_DRAIN = r"vds?(\d+|set|meas(ured)?)|channelvoltage"
_DRAIN_CURRENT = r"absids?|ids?(abs|meas(ured)?)|ids?\d+|ich(annel)?|channelcurrent|itdrain"
_CAPACITANCE = r"c[ps]?(ab|g[bsd]+)|cs|cm"
_ANY_CURRENT = r"i|idd|(measured)?current|iv\w*|v\w*branch"
_ANY_VOLTAGE = r"v\d?|vin|volts?|(bias|dc)?voltage|v?bias|v?sweep|dcv\w*"
_WHY = {"G": ", since the current turns on along it", "D": ", since the current saturates along it"}


def swept_terminal(table: Table, voltage: int, current: int) -> str:
    """Whose voltage a column is, by the shape of the curve: "G", "D", or "" if it may be either.

    A transfer curve sags far under its chord, which an output curve never does. That one starts
    from zero and bends over. Of a family, the curve with the largest currents is judged.
    """
    V, I = table.floats(voltage), np.abs(table.floats(current))
    read = np.isfinite(V) & np.isfinite(I)
    V, rows = np.unique(np.abs(V[read]), return_inverse=True)
    top = np.zeros(V.size)
    np.maximum.at(top, rows, I[read])
    clear = V > 0.02 * V.max(initial=0)
    if clear.sum() < 3:
        return ""
    chords, whole = top[clear] / V[clear], top.max() / V.max()
    if np.sort(chords)[1] < 0.01 * whole:
        return "G"
    return "D" if V[0] < 1e-3 and top[0] < 0.01 * top.max() and chords[0] > 1.2 * whole else ""


class _Columns:
    """The columns of a table while they are being named."""

    def __init__(self, table: Table, found: list[Column], notes: list[str]) -> None:
        self.table, self.found, self.notes = table, list(found), notes

    def having(self, *roles: str) -> list[Column]:
        return [column for column in self.found if role(column.name) in roles]

    def groups(self, pattern: str) -> list[list[Column]]:
        """The unnamed columns that match, with those of one name together: Id1 and Id2, say."""
        options = [c for c in self.found if not c.name and re.fullmatch(pattern, squeezed(c.stem))]
        groups: dict[str, list[Column]] = {}
        for column in options:
            if len(options) == 1 or len(set(self.table.column(column.place))) > 1:  # not the fixed
                stem = re.sub(r"(?<=[dgs])\d+$", "", squeezed(column.stem))
                groups.setdefault(stem, []).append(column)
        return list(groups.values())

    def like(self, pattern: str) -> list[Column]:
        """The one group that matches; nothing if several do."""
        groups = self.groups(pattern)
        return groups[0] if len(groups) == 1 else []

    def swept(self, columns: list[Column]) -> bool:
        values = (self.table.floats(column.place) for column in columns)
        return any(np.nanmax(V) - np.nanmin(V) > 0.01 for V in values if np.isfinite(V).any())

    def take(self, columns: list[Column], name: str, why: str = "") -> None:
        """Give the columns a name, unless others have it already."""
        if columns and not self.having(role(name)):
            self.found = [
                c._replace(name=name, stem=name) if c in columns else c for c in self.found
            ]
            written = self.table.names[columns[0].place]
            self.notes.append(f"the column {written!r} is taken for {name}{why}")


def _prefer_swept_gate(columns: _Columns) -> None:
    if columns.swept(columns.like(_GATE)) and not columns.swept(columns.having("G")):
        for column in columns.having("G"):
            columns.found.remove(column)
            written = columns.table.names[column.place]
            columns.notes.append(f"of two gates, {written!r} is fixed and was ignored")


def _name_result(columns: _Columns) -> None:
    """Find the drain current or the capacitance, by ever vaguer names."""
    options = [(columns.like(_DRAIN_CURRENT), "I_D"), (columns.like(_CAPACITANCE), "C")]
    if columns.having("G", "D") or columns.like("vsweep"):
        options.append((columns.like(_ANY_CURRENT), "I_D"))
    if columns.having("G", "D"):  # headed by nothing but its bias
        options.append(
            ([c for c in columns.found if c.held and (not c.stem or is_unit(c.stem))], "I_D")
        )
    for group, name in options:
        if not columns.having("I_D", "C"):
            columns.take(group, name)


def _place_bare_voltages(columns: _Columns) -> None:
    """A voltage under each current's name is that of the terminal without a column."""
    missing = [f"V_{letter}" for letter in "GD" if not columns.having(letter)]
    bare = [(column.held, column.volts) for column in columns.found if column.volts is not None]
    if bare and len(missing) == 1:
        for held, volts in bare:
            held[missing[0]] = volts
        columns.notes.append(f"the voltage under each current's name is taken for {missing[0]}")


def _name_sweeps(columns: _Columns, drain_is_fixed: bool) -> None:
    """Give a terminal to a voltage that names none, such as v-sweep or V1."""
    table, groups = columns.table, columns.groups(_ANY_VOLTAGE)
    result = next(iter(columns.having("I_D") or columns.having("C")), None)
    if not result:
        return
    stated = [name for line in table.title for name, value in settings(line) if value is not None]
    biases = (*stated, *table.held, *result.held, "V_D" if drain_is_fixed else "")
    fixed = {terminal(name) for name in biases} & {"G", "D"}
    if result.name == "C" or fixed == {"D"}:
        columns.take(columns.like(_ANY_VOLTAGE), "V_G")
    elif fixed == {"G"} and not columns.having("G", "D"):
        columns.take(columns.like(_ANY_VOLTAGE), "V_D")
    else:
        for group in groups:
            letter = swept_terminal(table, group[0].place, result.place)
            if letter and not columns.having(letter):
                columns.take(group, f"V_{letter}", _WHY[letter])
                if letter == "D":
                    columns.take(columns.like(_ANY_VOLTAGE), "V_G", ", as the other that varies")


def infer(
    table: Table, found: list[Column], notes: list[str], *, chosen: bool, drain_is_fixed: bool
) -> list[Column]:
    """The columns with the names that can be inferred. `chosen` says that the user named some."""
    columns = _Columns(table, found, notes)
    if not chosen:
        _prefer_swept_gate(columns)
    columns.take(columns.like(_GATE), "V_G")
    columns.take(columns.like(_DRAIN), "V_D")
    _name_result(columns)
    _place_bare_voltages(columns)
    _name_sweeps(columns, drain_is_fixed)
    return columns.found
