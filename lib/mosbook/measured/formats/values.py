"""From a plain table to columns of numbers in SI units, with one row for each point."""

import shlex
from collections.abc import Sequence
from typing import Any

import numpy as np

from mosbook.measured.formats import advice
from mosbook.measured.formats.columns import identify
from mosbook.measured.formats.headings import Column
from mosbook.measured.formats.names import UNIT_OF, role, terminal
from mosbook.measured.formats.plain import Table
from mosbook.measured.formats.readings import Points, Reader
from mosbook.measured.formats.text import ReadError
from mosbook.measured.formats.title import check_units, read_title, settings
from mosbook.units import um

Chosen = list[dict[str, Column]]  # the columns of each curve


def _title(table: Table, chosen: Chosen) -> list[str]:
    """The title, with the settings that stand in the header or the first row of unread columns."""
    title = table.title + [""] * (table.rows[0][0] - len(table.title))
    used = {column.place for curve in chosen for column in curve.values()}
    for place, name in enumerate(table.names):
        cells = set(table.column(place)) - {""}
        if place in used or len(cells) > 1:
            continue
        cell = "".join(cells)
        joined = f"{name} = {cell}"  # as for "W (um)" over 10
        is_size = any(not terminal(key) for key, _ in settings(joined))
        for text in filter(settings, [joined] if is_size else [name, cell]):
            title[table.line - 1] += f" | {text}"
    return title


def _rows_per_sweep(points: Points) -> int:
    """After how many rows the swept voltage repeats itself; all, if it never does."""
    voltages = (values for name, values in points.items() if terminal(name))
    V = max(voltages, key=lambda values: len(set(values)))
    for period in np.flatnonzero(abs(V - V[0]) < 1e-3)[1:50]:
        repeats = np.allclose(V[period:], V[:-period], rtol=0, atol=2e-3, equal_nan=True)
        if repeats and 1 < period < V.size - 1:
            return int(period)
    return V.size


def _hold(
    table: Table, curves: list[Points], name: str, values: Sequence[float], source: str
) -> None:
    """Add a bias: one value for all, or one for each curve, side by side or one under another."""
    if terminal(name) in map(terminal, curves[0]):
        return
    rows = np.arange(len(table.rows))
    if len(values) == 1:
        sweeps = [0 * rows for _ in curves]  # to which sweep each row of each curve belongs
    elif len(curves) > 1:
        sweeps = [0 * rows + k for k in range(len(curves))]
    else:
        sweeps = [rows // _rows_per_sweep(curves[0])]
    count = sweeps[-1][-1] + 1
    # A test may stop before the last step of its setup.
    if count > len(values) or (count < len(values) and source == "--vds"):
        cause = f"{source} gives {len(values)} values of {name} for {count} curve"
        raise ReadError(table.path, None, cause if count == 1 else f"{cause}s")
    for points, sweep in zip(curves, sweeps, strict=True):
        points[name] = np.array(values)[sweep]


def _check_gate(table: Table, chosen: Chosen, columns: dict[str, list[float]]) -> None:
    if "G" in map(terminal, columns):
        return
    cause = "there is no gate voltage, in a column or in a line like 'Vg = 1 V'"
    places = {role(name): column.place for name, column in chosen[0].items()}
    if {"D", "I_D"} <= places.keys() and len(set(table.column(places["D"]))) == len(table.rows):
        raise advice.output_curve(table, cause, places["D"], places["I_D"])
    raise advice.refusal(table, cause)


def _check_apart(table: Table, chosen: Chosen, curves: list[Points]) -> None:
    """Refuse curves side by side whose fixed biases do not tell them apart."""
    fixed = [
        {(n, round(float(V[0]), 3)) for n, V in points.items() if terminal(n) and np.ptp(V) < 4e-3}
        for points in curves
        if points["line"].size > 1
    ]
    if all(fixed.count(biases) == 1 for biases in fixed):
        return
    result, label = ("I_D", "Id") if "I_D" in chosen[0] else ("C", "C")
    names = [table.names[curve[result].place] for curve in chosen]
    remedy = "choose one with --columns"
    if names.count(names[0]) == 1:
        remedy += " " + shlex.quote(f"{label}={names[0]}")
    if "D" not in map(terminal, chosen[0]):
        remedy = f"give each curve's V_DS, as in --vds V1,V2..., or {remedy}"
    which = f" ({advice.listed(names, 6)})" if any(names) else ""
    cause = f"no bias tells apart the {len(names)} numbered curves{which}"
    raise ReadError(table.path, table.line, f"{cause}: {remedy}")


def numbers(
    table: Table,
    option: str | None = None,
    V_DS: Sequence[float] = (),
    size: dict[str, float] | None = None,
) -> tuple[dict[str, list[float]], dict[str, Any]]:
    """The columns, named as in ALIASES, and what the file says of the device.

    Two more columns give each point's "line", and whether it is flagged as "limited". `option` is
    that of --columns, `V_DS` stands in for a missing drain voltage, and `size` has W and L.
    """
    chosen, notes = identify(table, option, drain_is_fixed=bool(V_DS))
    title, first_row = _title(table, chosen), table.rows[0][1]
    bare = [c for c in chosen[0].values() if not (c.unit or first_row[c.place][-1:].isalpha())]
    check_units(table.path, title, {UNIT_OF[column.name] for column in bare})
    reader = Reader(table)
    curves = reader.curves(chosen)

    # A bias without a column comes from the instrument's setup, else the title, else --vds.
    for name, values in table.held.items():
        _hold(table, curves, name, values, "the setup")
    stated = {value for line in title for name, value in settings(line) if terminal(name) == "D"}
    title_has_it = len(stated) == 1 == len(V_DS) and None not in stated
    if V_DS and not title_has_it:
        _hold(table, curves, "V_DS", V_DS, "--vds")

    curves = [reader.complete(points) for points in curves]
    columns = {name: np.concatenate([c[name] for c in curves]).tolist() for name in curves[0]}
    if not columns["line"]:
        empty = [table.names[c.place] for c in chosen[0].values() if not any(table.column(c.place))]
        cause = f"the column {empty[0]!r} is empty" if empty else "no row has all its readings"
        raise ReadError(table.path, table.line, cause)
    facts = read_title(table.path, title, columns) | table.facts
    _check_gate(table, chosen, columns)
    _check_apart(table, chosen, curves)

    for name, lengths in reader.per_size.items():
        for key, flag in [("W", "--width-um"), ("L", "--length-um")][:lengths]:
            extent = (size or {}).get(key) or facts.get(key)
            if not extent:
                extent = facts[key] = um
                notes.append(f"{name} is given per size, so {key} = 1 µm is assumed: give {flag}")
            columns[name] = [value * extent for value in columns[name]]
    return columns, facts | {"notes": [*table.notes, *notes, *reader.notes()]}
