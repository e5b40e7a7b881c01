"""The one way in for measurement files."""

import os
import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from mosbook.measured.checks import RepeatError
from mosbook.measured.data import Measurement, assemble
from mosbook.measured.formats import (
    advice,
    easyexpert,
    keithley,
    mdm,
    sentaurus,
    spice,
    table,
    workbook,
)
from mosbook.measured.formats.cells import to_number
from mosbook.measured.formats.columns import identify
from mosbook.measured.formats.names import squeezed, terminal
from mosbook.measured.formats.plain import Table
from mosbook.measured.formats.text import ReadError, decode, read_bytes
from mosbook.measured.formats.values import numbers
from mosbook.models.device import checked

_RANGES = {"W": (1e-9, 10.0, "m"), "L": (1e-9, 0.1, "m"), "T": (1.0, 1000.0, "K")}
_FORMATS = [
    (mdm.is_mdm, mdm.table),
    (sentaurus.is_plt, sentaurus.table),
    (spice.is_spice, spice.table),
    (easyexpert.is_easyexpert, easyexpert.table),
]
_SETTINGS = re.compile(r"(?i)setting|setup|param|info|condition|设置|参数")  # in a sheet's name


def _table(path: Path, sheets: dict[str, list[str]], name: str) -> Table:
    """The table on one sheet, with the biases that its own lines or a sheet of settings give."""
    lines = sheets[name]
    found = next((read for is_it, read in _FORMATS if is_it(lines)), table.table)(path, lines)
    spice.name_vectors(found)
    sentaurus.name_pairs(found)
    found.held = found.held or easyexpert.held(found.title)
    easyexpert.describe_device(found, lines)
    settings = [other for other in sheets if other != name and _SETTINGS.search(other)]
    if len(settings) > 1:  # List(2) goes with Setup(2)
        settings = [s for s in settings if re.findall(r"\d+", s) == re.findall(r"\d+", name)]
    for other in settings:
        held = keithley.held(sheets[other], name) or easyexpert.held(sheets[other])
        found.held = held | found.held
        if not held and not any("Device Terminal" in line for line in sheets[other]):
            found.title = found.title + sheets[other]
    return found


def _choose(
    path: Path, sheets: dict[str, list[str]], wanted: str | None, columns: str | None
) -> str:
    """The sheet that is asked for, by name or number, or else the first that has a measurement."""
    if wanted is not None and list(sheets) != [""]:
        names = {str(k): name for k, name in enumerate(sheets, 1)}
        names |= {name.lower(): name for name in sheets}
        if wanted.lower() not in names:
            cause = f"there is no sheet {wanted!r}"
            raise ReadError(
                path, None, f"{cause}: give --sheet one of {advice.listed(list(sheets))}"
            )
        return names[wanted.lower()]
    filled = [name for name, lines in sheets.items() if any(map(str.strip, lines))]
    if not filled:
        raise ReadError(path, 1, "the workbook is empty")
    for name in filled if len(filled) > 1 else ():
        try:
            identify(_table(path, sheets, name), columns)
        except ReadError:
            continue
        return name
    return next((name for name in filled if not _SETTINGS.search(name)), filled[0])


def _sheets(path: Path) -> dict[str, list[str]]:
    """The lines of each sheet of a workbook, or of each test in an export. Text is one sheet."""
    raw = read_bytes(path)
    if workbook.is_workbook(raw):
        return workbook.sheets(path, raw)
    spice.refuse_binary(path, raw)
    lines = decode(path, raw)
    tests = easyexpert.records(lines)
    return tests if len(tests) > 1 else {"": lines}


def _keep_rows(found: Table, option: str) -> None:
    """Keep the rows that meet the conditions of --rows, as in "T=25,device=A"."""
    names, last = [squeezed(name) for name in found.names], found.rows[-1]
    for condition in re.split(r",(?=[^,=]+=)", option):
        name, equals, wanted = (part.strip() for part in condition.partition("="))
        if not (name and equals) or squeezed(name) not in names:
            cause = f"--rows {condition} must be NAME=VALUE. The columns are"
            raise ReadError(found.path, found.line, f"{cause} {advice.listed(found.names)}")
        place = names.index(squeezed(name))
        values = list(dict.fromkeys(found.column(place)))
        meant = [v for v in values if v == wanted] or [
            v for v in values if to_number(v) == to_number(wanted)
        ]
        if not meant:
            cause = f"--rows asks for {wanted!r}, and {name!r} has {advice.listed(values)}"
            raise ReadError(found.path, found.line, cause)
        found.rows = [(line, cells) for line, cells in found.rows if cells[place] in meant]
    found.unfinished &= found.rows[-1] == last


def _sign_drain(columns: dict[str, list[float]], V_DS: float) -> None:
    """Where the file has the size of V_DS and the user its sign, take the user's."""
    names = [name for name in columns if terminal(name) == "D"]
    if len(names) == 1 and np.allclose(np.abs(columns[names[0]]), abs(V_DS), rtol=0.02):
        columns["V_DS"] = [V_DS] * len(columns.pop(names[0]))


def _measurement(
    found: Table, given: dict[str, float], V_DS: list[float], V_S: float | None, names: str | None
) -> Measurement:
    """The points of a table, with the sizes and voltages that the user has given."""
    columns, facts = numbers(found, names, V_DS, given)
    for name, limits in _RANGES.items():
        try:
            if name not in given and facts.get(name) is not None:
                checked(name, facts[name], *limits)
        except ValueError as error:
            raise ReadError(found.path, None, f"in the header, {error}") from None
    has_source = any(columns.get("V_S", ()))
    if V_S is None:
        if len(V_DS) == 1 and not has_source:
            _sign_drain(columns, V_DS[0])
    elif has_source:
        facts["notes"].append("--source-voltage is not used: the file gives the source's voltage")
    elif columns.keys() & {"V_G", "V_D", "V_B"}:
        columns["V_S"] = [V_S] * len(columns["line"])
    else:
        cause = "the voltages are named as measured from the source (rename them with --columns)"
        facts["notes"].append(f"--source-voltage is not used: {cause}")
    facts.update(given)
    try:
        return assemble(found.path, columns, **facts)
    except RepeatError as error:
        remedy = advice.how_to_separate(found, error.earlier, error.line or 0)
        raise ReadError(found.path, error.line, f"{error.cause}: {remedy}") from None


def read(
    path: str | os.PathLike[str],
    *,
    W: float | None = None,
    L: float | None = None,
    T: float | None = None,
    V_DS: float | Sequence[float] | None = None,
    V_S: float | None = None,
    columns: str | None = None,
    sheet: str | int | None = None,
    rows: str | None = None,
) -> Measurement:
    """Read a table, a workbook or a tool's own file. The content decides which, not the name.

    Args:
        path: the file.
        W: total gate width in m, in place of the file's.
        L: gate length in m, in place of the file's.
        T: temperature in K, in place of the file's.
        V_DS: drain voltage in V, with its sign, for a file that gives none; or one for each curve.
        V_S: voltage of the source in V, where the file's voltages are measured from ground.
        columns: what the columns are, by position ("Vg,-,Id") or by name ("Vg=V_FET,Id=I_FET").
        sheet: the name of a workbook's sheet, or its number from 1.
        rows: the rows to keep, by what a column holds ("T=25"), where devices share a table.

    Raises:
        ReadError: a ValueError that names the file, the line and the cause.
    """
    path, sizes = Path(path), {"W": W, "L": L, "T": T}
    given = {n: float(checked(n, x, *_RANGES[n])) for n, x in sizes.items() if x is not None}
    drain = [] if V_DS is None else np.ravel(checked("V_DS", V_DS, -200, 200, "V")).tolist()
    V_S = None if V_S is None else float(checked("V_S", V_S, -200, 200, "V"))
    sheets = _sheets(path)
    name = _choose(path, sheets, None if sheet is None else str(sheet), columns)
    others = [
        other
        for other, lines in sheets.items()
        if other != name and not _SETTINGS.search(other) and sum(map(bool, lines)) > 2
    ]
    choice = f"--sheet chooses another ({advice.listed(others)})"
    try:
        found = _table(path, sheets, name)
        if rows:
            _keep_rows(found, rows)
        if others and sheet is None:
            found.notes.append(f"only sheet {name!r} was read: {choice}")
        return _measurement(found, given, drain, V_S, columns)
    except ReadError as error:
        if not name:
            raise
        cause = f"on sheet {name!r}, {error.cause}" + (f"; {choice}" if others else "")
        raise ReadError(path, error.line, cause) from None
