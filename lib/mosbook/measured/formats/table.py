"""Tables of measurements as instruments and spreadsheets save them: CSV, TSV and their kin."""

import csv
import re
from collections import defaultdict
from pathlib import Path
from typing import Any, NamedTuple

from mosbook.measured.formats.cells import check_end, check_marks, parse
from mosbook.measured.formats.text import (
    UNIT_OF,
    Heading,
    ReadError,
    heading,
    power_of_ten,
    to_float,
)
from mosbook.measured.formats.title import check_units, read_title, settings

_DELIMITERS = ("\t", ";", ",", "|", " ")
_TITLE_LINES = 1000  # the header is looked for in so many lines
_SUMMARY = re.compile(r"(grand |sub)?totals?|sum|mean|average|avg|合计|总计|平均值?", re.IGNORECASE)
_VOLTAGE = re.compile(r"(?i)^[vu](_|\w{1,4}$)|volt|bias|body|bulk|substrate|[(\[]m?v[)\]]")


class _Layout(NamedTuple):
    line: int
    delimiter: str
    cells: list[str]
    headings: dict[int, Heading]


def _unfold(lines: list[str]) -> list[str]:
    """Put a quoted cell that spans lines on its first line, and keep the others' numbers."""
    lines = list(lines)
    for i, line in enumerate(lines):
        if line.count('"') % 2 and re.search(r'(^|[,;\t|])"[^"]*$', line):
            odd = (j for j in range(i + 1, min(i + 20, len(lines))) if lines[j].count('"') % 2)
            end = next(odd, i)
            if re.match(r'([^"]|"")*"([,;\t|]|$)', lines[end]):
                lines[i : end + 1] = [" ".join(lines[i : end + 1])] + [""] * (end - i)
    return lines


def _split(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":  # keep "Id (mA)" together
        return [cell.strip('"') for cell in re.split(r"\s+(?![\s(\[])", line.strip())]
    cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    return [cell.strip() for cell in cells]


def _layout(number: int, line: str) -> _Layout | None:
    """The line as a header, if it names a voltage and a result under one of the delimiters."""
    options = []
    for delimiter in _DELIMITERS:
        cells = _split(line.lstrip("#!% "), delimiter)
        found = {i: h for i, cell in enumerate(cells) if (h := heading(cell))}
        kinds = {h.name[0] for h in found.values()}
        if "V" in kinds and len(kinds) > 1:
            options.append(_Layout(number, delimiter, cells, found))
    return options[0] if options else None


def _find_header(path: Path, lines: list[str]) -> _Layout:
    """The last line that could be a header before the numbers begin: a title may look like one."""
    layout = None
    for number, line in enumerate(lines[:_TITLE_LINES], 1):
        if layout:
            cells = _split(line, layout.delimiter)
            if all(i < len(cells) and parse(cells[i]) for i in layout.headings):
                break
        layout = _layout(number, line) or layout
    if layout:
        return layout
    filled = [(n, line) for n, line in enumerate(lines, 1) if line.strip(' \t,;"')] or [(1, "")]
    data = next((i for i, (_, line) in enumerate(filled) if re.match(r'[\s"+-]*\d', line)), 0)
    number, line = filled[max(data - 1, 0)]
    cause = "no header names a voltage (Vg, VGS, GateV) and a result (Id, DrainI, C)"
    raise ReadError(path, number, f"{cause}; this line reads {line.strip()[:60]!r}")


def _rows(path: Path, lines: list[str], layout: _Layout) -> list[tuple[int, list[str]]]:
    """The rows under the header, without empty ones, comments and repeats of the header."""
    rows = []
    width = max(i for i, cell in enumerate(layout.cells) if cell) + 1
    for number, line in enumerate(lines[layout.line :], layout.line + 1):
        cells = _split(line, layout.delimiter)
        if cells and cells[0].startswith(("#", "!")) and not cells[0].isupper():  # not #N/A
            if settings(line):
                raise ReadError(path, number, "a setting changes within the table: use a column")
        elif any(cells) and cells != layout.cells:
            count = f"there are {len(cells)} values under {width} column names"
            if len(cells) < width:
                raise ReadError(path, number, f"{count}: the row is cut short or is not data")
            if any(cells[len(layout.cells) :]):
                hint = ": decimal commas need semicolons between columns"
                raise ReadError(path, number, count + hint * (layout.delimiter == ","))
            if label := next(filter(_SUMMARY.fullmatch, cells), None):
                raise ReadError(path, number, f"the row {label!r} is not a measurement: remove it")
            rows.append((number, cells))
    return rows


def _units(
    path: Path, layout: _Layout, rows: list[tuple[int, list[str]]]
) -> dict[int, tuple[Heading, int]]:
    """Each column's heading and power of ten. Removes a row of units from the top of `rows`."""
    headings, line = layout.headings, layout.line
    if rows and not any(re.search(r"\d", rows[0][1][i]) for i in headings):
        line, cells = rows.pop(0)
        headings = {
            i: h._replace(unit=cells[i].strip("()[]-") or h.unit) for i, h in headings.items()
        }
    columns: dict[int, tuple[Heading, int]] = {}
    for i, h in headings.items():
        base = UNIT_OF[h.name]
        if (power := power_of_ten(h.unit, base)) is None:
            cause = (
                f"{h.unit!r} is not a unit of {h.name}: use {base}, m{base}, µ{base}, n{base}..."
            )
            raise ReadError(path, line, cause)
        for j, (other, _) in columns.items():
            if (other.name, other.curve) == (h.name, h.curve):
                both = f"{layout.cells[j]!r} and {layout.cells[i]!r} both give {h.name}"
                raise ReadError(path, layout.line, f"{both}: rename or remove one")
        columns[i] = h, power
    return columns


def read_table(path: Path, lines: list[str]) -> tuple[dict[str, list[float]], dict[str, Any]]:
    """The columns of a table, and what its title says of the device."""
    lines = _unfold(lines)
    layout = _find_header(path, lines)
    rows = _rows(path, lines, layout)
    units = _units(path, layout, rows)
    if not rows:
        raise ReadError(path, layout.line, "there are no rows under the header")
    title = lines[: layout.line - 1]
    bare = [h for i, (h, _) in units.items() if not (h.unit or rows[0][1][i][-1:].isalpha())]
    check_units(path, title, {UNIT_OF[h.name] for h in bare})
    curves: dict[str, dict[str, list[float]]] = defaultdict(dict)
    numbers: list[list[tuple[int, str]]] = []
    for i, (h, power) in units.items():
        values = curves[h.curve][h.name] = []
        numbers.append([])
        for line, cells in rows:
            digits, unit = parse(cells[i]) or ("", "")
            own = power_of_ten(unit, UNIT_OF[h.name], bare=True) if unit else power
            if not digits or own is None or (h.unit and own != power):
                problem = f"holds {cells[i][:40]!r}, not a number" if cells[i] else "is empty"
                wanted = f" in {h.unit}" if h.unit and digits else ""
                raise ReadError(path, line, f"the column {layout.cells[i]!r} {problem}{wanted}")
            numbers[-1].append((line, digits))
            values.append(to_float(digits, own))
        if rows[-1][0] == len(lines) and i == len(rows[-1][1]) - 1:
            check_end(path, len(lines), [cells[i] for _, cells in rows], values)
    check_marks(path, layout.delimiter, numbers)

    shared = curves.pop("", {}) | {"line": [float(line) for line, _ in rows]}
    blocks = [shared | curve for curve in curves.values()] or [shared]
    if any(block.keys() != blocks[0].keys() for block in blocks):
        raise ReadError(path, layout.line, "the numbered curves do not all have the same columns")
    columns = {name: [value for block in blocks for value in block[name]] for name in blocks[0]}
    unread = [c for i, c in enumerate(layout.cells) if i not in units and _VOLTAGE.search(c)]
    notes = [f"line {layout.line}: {c!r} is not a known voltage and was ignored" for c in unread]
    return columns, read_title(path, title, columns) | {"notes": notes}
