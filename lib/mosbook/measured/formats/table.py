"""Tables as instruments, scripts and spreadsheets save them: CSV, TSV, PyMeasure's, Origin's."""

import re
from pathlib import Path
from typing import Any

from mosbook.measured.formats import layout
from mosbook.measured.formats.layout import COMMENT, RULE, Line, is_data, split
from mosbook.measured.formats.plain import Table
from mosbook.measured.formats.text import ReadError
from mosbook.measured.formats.title import settings
from mosbook.measured.formats.values import numbers

_SUMMARY = re.compile(r"(?i)(grand |sub)?totals?|sum|mean|average|avg|合计|总计|平均值?")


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


def _spell_out(line: str) -> str:
    r"""The header of a matrix, "Vg\Vd,0.05,1.2", as "Vg,Vd=0.05,Vd=1.2". Other lines stay."""
    if not (corner := re.match(r"(?i)(V\w{1,3}) ?\\ ?(V\w{1,3})([,;\t])", line)):
        return line
    down, across, delimiter = corner.groups()
    biases = [f"{across}={cell}" for cell in split(line, delimiter)[1:] if cell]
    return delimiter.join([down, *biases])


def _extend_header(table: Table, above_rows: list[Line]) -> None:
    """Take from the title the lines that speak of single columns: units, comments, biases."""
    for number, line in above_rows:
        cells = split(line, table.delimiter)
        if len(cells) > 1 and not cells[0].startswith(("#", "!")) and not settings(cells[0]):
            table.under.append((number, cells))
    over = split(table.title[table.line - 2], table.delimiter) if table.line > 1 else []
    biases = [name for cell in over for name, _ in settings(cell) if name[0] == "V"]
    if len(biases) > len(set(biases)) and len(over) > 2:  # one over each curve's columns
        table.under.append((table.line - 1, over))
    for number in (table.line, *(number for number, _ in table.under)):
        table.title[number - 1] = ""


def _even_out(table: Table) -> None:
    """Make all rows as wide as the header. They may grow shorter, as curves stop, but no more."""
    columns = len(table.names)
    named = layout.width(table.names) or columns
    longest_later = 0
    for index, (number, cells) in reversed(list(enumerate(table.rows))):
        count = f"there are {len(cells)} values under {named} column names"
        ends_file = table.unfinished and index == len(table.rows) - 1
        expected = len(table.rows[index - 1][1]) if ends_file else longest_later
        if len(cells) < min(expected, named):
            raise ReadError(table.path, number, f"{count}: the row is cut short or is not data")
        extra = "\t".join(cells[columns:]).strip()
        if index == 0 and settings(extra):  # beside the first row
            table.title[number - 1] = extra
        elif extra:
            hint = ": decimal commas need semicolons between columns"
            raise ReadError(table.path, number, count + (hint if table.delimiter == "," else ""))
        if label := next(filter(_SUMMARY.fullmatch, cells), None):
            cause = f"the row {label!r} is not a measurement: remove it"
            raise ReadError(table.path, number, cause)
        longest_later = max(longest_later, len(cells))
    for _, cells in table.rows:
        cells[:] = (cells + [""] * columns)[:columns]


def _stack(table: Table, remarks: list[Line]) -> None:
    """Turn a bias that is stated anew above each block of rows into a column."""
    title = table.title[: table.rows[0][0]]
    first = {name: value for line in title for name, value in settings(line)}
    later = [(number, *setting) for number, line in remarks for setting in settings(line)]
    for name in dict.fromkeys(name for _, name, value in later if first.get(name) != value):
        steps = {number: value for number, other, value in later if other == name}
        if name[0] != "V" or None in (first.get(name), *steps.values()):
            cause = "a setting changes within the table: use a column"
            raise ReadError(table.path, min(steps), cause)
        table.add_steps(name, {n: f"{value:e}" for n, value in ({0: first[name]} | steps).items()})


def table(path: Path, lines: list[str]) -> Table:
    """The table in the lines of a text, with or without a header."""
    lines = [_spell_out(line) for line in _unfold(lines)]
    if not (header := layout.find(lines)):
        number, line = next(((n, s) for n, s in enumerate(lines, 1) if s.strip()), (1, ""))
        cause = "no header names a voltage and a result, and there are no columns of numbers"
        raise ReadError(path, number, f"{cause}; this line reads {line.strip()[:60]!r}")
    start, delimiter, names = header
    body = [
        (n, line) for n, line in enumerate(lines[start:], start + 1) if not RULE.fullmatch(line)
    ]
    data = {number for number, line in body if is_data(line, delimiter)}
    if not data:
        raise ReadError(path, start, "there are no rows under the header")
    first, last = min(data), max(data)

    # Among the data, a line that is no remark is a row too, so that its damage is reported.
    above = {line.strip() for line in lines[: first - 1]}
    rows, remarks = [], []
    for number, line in body:
        if not first <= number <= last:
            continue
        if number not in data and (
            settings(line) or line.strip() in above or line.lstrip().startswith(COMMENT)
        ):
            remarks.append((number, line))
        else:
            rows.append((number, split(line, delimiter)))

    found = Table(path, start if names else first, names or [""] * len(rows[0][1]), rows)
    found.title = ["" if first <= n <= last else line for n, line in enumerate(lines, 1)]
    found.delimiter, found.unfinished = delimiter, last == len(lines)
    if names:
        _extend_header(found, [(number, line) for number, line in body if number < first])
    _even_out(found)
    _stack(found, remarks)
    return found


def read_table(path: Path, lines: list[str]) -> tuple[dict[str, list[float]], dict[str, Any]]:
    """The columns of a table, and what its title says of the device."""
    return numbers(table(path, lines))
