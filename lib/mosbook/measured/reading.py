"""The one way in for measurement files."""

import os
import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from mosbook.measured.data import Measurement, assemble
from mosbook.measured.formats import easyexpert, keithley, mdm, sentaurus, spice, table, workbook
from mosbook.measured.formats.columns import identify
from mosbook.measured.formats.names import terminal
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
            there = ", ".join(map(repr, sheets))
            raise ReadError(
                path, None, f"there is no sheet {wanted!r}: give --sheet one of {there}"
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
    lines = decode(path, raw)
    tests = easyexpert.records(lines)
    return tests if len(tests) > 1 else {"": lines}


def _measurement(
    found: Table, given: dict[str, float], V_DS: list[float], V_S: float | None, names: str | None
) -> Measurement:
    columns, facts = numbers(found, names, V_DS, given)
    for name in _RANGES.keys() - given.keys():
        try:
            if facts.get(name) is not None:
                checked(name, facts[name], *_RANGES[name])
        except ValueError as error:
            raise ReadError(found.path, None, f"in the header, {error}") from None
    count, drain = len(columns["line"]), [name for name in columns if terminal(name) == "D"]
    single = len(V_DS) == len(drain) == 1 and V_S is None and not any(columns.get("V_S", ()))
    if single and np.allclose(np.abs(columns[drain[0]]), abs(V_DS[0]), 0.02):
        del columns[drain[0]]  # the file has the size of V_DS, and the user its sign
        columns["V_DS"] = V_DS * count
    if V_S is not None:
        if any(columns.get("V_S", ())):
            facts["notes"].append(
                "--source-voltage is not used: the file gives the source's voltage"
            )
        elif not columns.keys() & {"V_G", "V_D", "V_B"}:
            cause = (
                "the voltages are named as measured from the source (rename them with --columns)"
            )
            facts["notes"].append(f"--source-voltage is not used: {cause}")
        else:
            columns["V_S"] = [V_S] * count
    facts.update(given)
    return assemble(found.path, columns, **facts)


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
        repr(other)
        for other, lines in sheets.items()
        if other != name and not _SETTINGS.search(other) and sum(map(bool, lines)) > 2
    ]
    choice = f"--sheet chooses another ({', '.join(others[:12])}{'...' * (len(others) > 12)})"
    try:
        found = _table(path, sheets, name)
        if others and sheet is None:
            found.notes.append(f"only sheet {name!r} was read: {choice}")
        return _measurement(found, given, drain, V_S, columns)
    except ReadError as error:
        if not name:
            raise
        cause = f"on sheet {name!r}, {error.cause}" + f"; {choice}" * bool(others)
        raise ReadError(path, error.line, cause) from None
