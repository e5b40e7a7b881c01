"""From a plain table to columns of numbers in SI units, with one row for each point."""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np

from mosbook.measured.formats.advice import missing_gate
from mosbook.measured.formats.cells import check_end, check_marks, parse, status
from mosbook.measured.formats.columns import Column, identify
from mosbook.measured.formats.names import UNIT_OF, power_of_ten, scale, terminal
from mosbook.measured.formats.plain import Table
from mosbook.measured.formats.text import ReadError, to_float
from mosbook.measured.formats.title import check_units, read_title, settings
from mosbook.units import um

Curve = dict[str, np.ndarray]

_OVERFLOW = 1e20  # instruments write 9.91E37, 7E22 or 1.99999E101 for a reading that failed
_BLANK = re.compile(r"(?i)|-+|nan|#?n/a|#ref!?")
_FLAGS = {
    "C": "the compliance limit",
    "T": "another terminal at its compliance limit",
    "V": "an overflow",
    "X": "an oscillation",
}


def _lines(numbers: Sequence[int]) -> str:
    first, *others = sorted(set(numbers))
    if len(others) > 3:
        return f"{len(others) + 1} lines from {first} to {others[-1]}"
    return f"line{'s' * bool(others)} {', '.join(map(str, (first, *others)))}"


class _Reader:
    """Reads columns, and gathers what has to be said of them."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.digits: list[list[tuple[int, str]]] = []
        self.events: dict[str, list[int]] = defaultdict(list)  # a note, and the lines it is about
        self.per_size: dict[str, int] = {}

    def column(self, column: Column) -> tuple[np.ndarray, np.ndarray]:
        """The values, with NaN where there is no reading, and which are flagged as limited."""
        table, base, cells = self.table, UNIT_OF[column.name], self.table.column(column.place)
        title = repr(table.names[column.place] or column.place + 1)
        if not (factor := scale(column.unit, base)):
            cause = f"{column.unit!r} is not a unit of {column.name}"
            line = next((n for n, row in table.under if column.unit in row), table.line)
            raise ReadError(table.path, line, f"{cause}: use {base}, m{base}, µ{base}, n{base}...")
        power, lengths = factor
        if self.per_size.setdefault(column.name, lengths) != lengths:
            raise ReadError(table.path, table.line, f"only some {column.name} are given per size")
        filled = [k for k, cell in enumerate(cells) if not _BLANK.fullmatch(cell)]
        # A setting may stand in the first row of its curve alone.
        sparse = base == "V" and filled[:1] == [0] and bool((np.diff(filled) > 2).all())
        values, limited = np.full(len(cells), np.nan), np.zeros(len(cells), bool)
        self.digits.append([])
        for k in range(filled[0], len(cells) if sparse else filled[-1] + 1) if filled else ():
            line, (letter, cell) = table.rows[k][0], status(cells[k])
            if sparse and _BLANK.fullmatch(cell):
                values[k] = values[k - 1]
                continue
            if cell == "--":  # Origin's mark for a value that was removed
                self.events["left out, for want of a value"].append(line)
                continue
            digits, unit = parse(cell) or ("", "")
            own = power_of_ten(unit, base, bare=True) if unit else power
            if not digits or own is None or (column.unit and own != power):
                problem = f"holds {cells[k][:40]!r}, not a number" if cells[k] else "is empty"
                wanted = f" in {column.unit}" if column.unit and digits else ""
                raise ReadError(table.path, line, f"the column {title} {problem}{wanted}")
            self.digits[-1].append((line, digits))
            value = to_float(digits, own)
            if letter not in ("", "N"):
                meaning = f" ({_FLAGS[letter]})" if letter in _FLAGS else ""
                fate = "left out" if letter in "CVX" else "kept"
                self.events[f"flagged {letter}{meaning} and {fate}"].append(line)
                limited[k] = letter == "C"
            if abs(value) >= _OVERFLOW * 10.0**own:
                self.events["left out as an overflow (9.91E37 or the like)"].append(line)
            elif letter not in ("V", "X"):
                values[k] = value
        if table.unfinished and column.place == len(table.names) - 1 and np.isfinite(values[-1]):
            check_end(table.path, table.rows[-1][0], cells, list(values))
        if base != "V" and column.name != "I_G" and len(filled) < len(cells):
            part = f"has readings in only {len(filled)} of the {len(cells)} rows"
            self.events[f"the column {title} {part}: its curve stops early or starts late"] = []
        return values, limited

    def curve(self, columns: dict[str, Column]) -> Curve:
        """The points of one curve, with NaN where a row is incomplete."""
        found: Curve = {"line": np.array([float(line) for line, _ in self.table.rows])}
        found["limited"] = np.zeros(len(self.table.rows))
        for name, column in columns.items():
            if name == "I_G":  # nothing rests on it, so its faults stop nothing
                try:
                    found[name] = _Reader(self.table).column(column)[0]
                except ReadError as error:
                    self.events[f"the gate current is ignored: {error.cause}"] = []
                continue
            found[name], limited = self.column(column)
            found["limited"] += limited
        for column in columns.values():
            for name, value in column.held.items():
                if terminal(name) not in map(terminal, found):
                    found[name] = np.full(len(self.table.rows), value)
        return found


def _hold(table: Table, curves: list[Curve], name: str, values: Sequence[float], why: str) -> None:
    """Add a bias: one value for all, or one for each curve, side by side or one under another."""
    if len(values) == 1 or len(curves) > 1:
        count = len(curves)
        each = [np.full(len(table.rows), values[k % len(values)]) for k in range(count)]
    else:
        swept = max((v for n, v in curves[0].items() if terminal(n)), key=lambda v: len(set(v)))
        starts = np.flatnonzero(abs(swept - swept[0]) < 1e-3)[1:50]
        again = (p for p in starts if p > 1 and np.allclose(swept[p:], swept[:-p], 0, 2e-3, True))
        period = next((p for p in again if swept.size > p + 1), swept.size)
        count = -(-swept.size // int(period))
        each = [np.resize(values, count)[np.arange(swept.size) // period]]
    if len(values) > 1 and (count > len(values) or (count < len(values) and why == "--vds")):
        cause = f"{why} gives {len(values)} values of {name} for {count} curve{'s' * (count > 1)}"
        raise ReadError(table.path, None, cause)
    for curve, column in zip(curves, each, strict=True):
        curve[name] = column


def _check_apart(table: Table, chosen: list[dict[str, Column]], curves: list[Curve]) -> None:
    """Refuse curves side by side whose biases do not tell them apart."""
    fixed = [
        {(n, round(float(v[0]), 3)) for n, v in c.items() if terminal(n) and np.ptp(v) < 4e-3}
        for c in curves
        if c["line"].size > 1
    ]
    if any(fixed.count(biases) > 1 for biases in fixed):
        places = [(c.get("I_D") or c["C"]).place for c in chosen]
        names = ", ".join(repr(table.names[place] or place + 1) for place in places[:6])
        values = ",".join(f"V{k + 1}" for k in range(min(len(places), 6))) + "..." * (
            len(places) > 6
        )
        advice = "choose one with --columns"
        if not any(terminal(name) == "D" for name in chosen[0]):
            advice = f"give each curve's V_DS, as in --vds {values}, or {advice}"
        cause = f"no bias tells apart the {len(places)} numbered curves ({names})"
        raise ReadError(table.path, table.line, f"{cause}: {advice}")


def _title(table: Table, chosen: list[dict[str, Column]]) -> list[str]:
    """The title, with the settings that stand in the header or the first row of unread columns."""
    title = table.title + [""] * (table.rows[0][0] - len(table.title))
    used = {column.place for curve in chosen for column in curve.values()}
    said = []
    for place, name in enumerate(table.names):
        if place not in used and len(cells := set(table.column(place)) - {""}) < 2:
            cell = "".join(cells)
            sizes = [key for key, _ in settings(f"{name} = {cell}") if not terminal(key)]
            said += [f"{name} = {cell}"] if sizes else [name, cell]
    title[table.line - 1] += "".join(f" | {text}" for text in said if settings(text))
    return title


def numbers(
    table: Table,
    given: str | None = None,
    V_DS: Sequence[float] = (),
    size: dict[str, float] | None = None,
) -> tuple[dict[str, list[float]], dict[str, Any]]:
    """The columns, named as in ALIASES, and what the file says of the device.

    Two more columns give each point's "line", and whether it is flagged as "limited". `given` names
    the table's columns, `V_DS` stands in for a missing drain voltage, and `size` has W and L.
    """
    chosen, notes = identify(table, given)
    reader, title = _Reader(table), _title(table, chosen)
    first = table.rows[0][1]
    bare = [c for c in chosen[0].values() if not (c.unit or first[c.place][-1:].isalpha())]
    check_units(table.path, title, {UNIT_OF[c.name] for c in bare})
    curves = [reader.curve(columns) for columns in chosen]
    check_marks(table.path, table.delimiter, reader.digits)
    if not all(np.isfinite(c.get("I_G", np.nan)).all() for c in curves):
        curves = [{name: v for name, v in c.items() if name != "I_G"} for c in curves]
    if any(curve.keys() != curves[0].keys() for curve in curves):
        raise ReadError(table.path, table.line, "the curves do not all state the same biases")

    for name, values in table.held.items():
        if values and terminal(name) not in map(terminal, curves[0]):
            _hold(table, curves, name, values, "the setup")
    stated = {value for line in title for name, value in settings(line) if terminal(name) == "D"}
    settled = len(stated) == 1 == len(V_DS) and None not in stated
    if V_DS and not settled and "D" not in map(terminal, curves[0]):
        _hold(table, curves, "V_DS", V_DS, "--vds")
    whole = [np.isfinite(list(curve.values())).all(axis=0) for curve in curves]
    for curve, rows in zip(curves, whole, strict=True):
        result = curve.get("I_D", curve.get("C", np.nan))
        told = {line for lines in reader.events.values() for line in lines}
        if lost := {int(line) for line in curve["line"][np.isfinite(result) & ~rows]} - told:
            reader.events["left out, for want of a value"] += lost
    curves = [{n: v[rows] for n, v in c.items()} for c, rows in zip(curves, whole, strict=True)]
    columns = {name: np.concatenate([c[name] for c in curves]).tolist() for name in curves[0]}
    if not columns["line"]:
        empty = [table.names[c.place] for c in chosen[0].values() if not any(table.column(c.place))]
        cause = f"the column {empty[0]!r} is empty" if empty else "no row has all its readings"
        raise ReadError(table.path, table.line, cause)
    facts = read_title(table.path, title, columns) | table.facts
    if "G" not in map(terminal, columns):
        places = {terminal(name) or name: column.place for name, column in chosen[0].items()}
        raise missing_gate(table, places.get("D"), places.get("I_D"))
    _check_apart(table, chosen, curves)

    for name, lengths in reader.per_size.items():
        for key, option in [("W", "--width-um"), ("L", "--length-um")][:lengths]:
            if not (extent := (size or {}).get(key) or facts.get(key)):
                extent = facts[key] = um
                notes.append(f"{name} is given per size, so {key} = 1 µm is assumed: give {option}")
            columns[name] = [value * extent for value in columns[name]]
    events = [f"{_lines(at)}: {note}" if at else note for note, at in reader.events.items()]
    return columns, facts | {"notes": [*table.notes, *notes, *events]}
