"""Tables as instruments, scripts and spreadsheets save them: CSV, TSV, PyMeasure's, Origin's."""

import csv
import re
from pathlib import Path
from typing import Any, NamedTuple

from mosbook.measured.formats.cells import is_number
from mosbook.measured.formats.names import heading, scale
from mosbook.measured.formats.plain import Row, Table
from mosbook.measured.formats.text import ReadError
from mosbook.measured.formats.title import settings
from mosbook.measured.formats.values import numbers

_DELIMITERS = ("\t", ";", ",", "|", " ")
_TITLE_LINES = 1000  # the header is looked for in so many lines
_HEADER_ROWS = 8  # names, units, comments and so on
_SUMMARY = re.compile(r"(grand |sub)?totals?|sum|mean|average|avg|合计|总计|平均值?", re.IGNORECASE)
_RULE = re.compile(r"[\s\"|,;:=_*+-]*")  # an empty row, or a line drawn across the page


class _Layout(NamedTuple):
    line: int  # of the header; without one, the line before the first row
    delimiter: str
    names: list[str]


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


def split(line: str, delimiter: str) -> list[str]:
    """The cells of a line, without quotes and padding."""
    if delimiter == " ":  # keep "Id (mA)" together
        return [cell.strip('"') for cell in re.split(r"\s+(?![\s(\[])", line.strip())]
    cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    return [cell.strip() for cell in cells]


def _is_data(line: str, delimiter: str) -> bool:
    """Whether a line is a row of readings, sound or damaged, and not text about them."""
    cells = split(line, delimiter)
    filled = [cell for cell in cells if cell]
    if not filled or (filled[0][0] in "#!%" and not re.fullmatch(r"#[A-Z/!?0]{3,}", filled[0])):
        return False
    if is_number(cells[0]):
        return True
    found = [cell for cell in filled if is_number(cell)]
    if all(cell.endswith("V") for cell in found) or (delimiter == " " and re.search("[=:] ", line)):
        return False  # Origin's comments, which may be the biases; or prose
    alone = len(filled) == 1 or (re.search(r"\d[eE]-\d", found[0]) and not re.search("[=:]", line))
    return len(found) > 1 or bool(alone and not settings(line))


def _by_names(lines: list[str]) -> _Layout | None:
    """The last line before the numbers that names a voltage and a result: a title may do so too."""
    layout, known = None, [0]
    for number, line in enumerate(lines[:_TITLE_LINES], 1):
        if layout and _is_data(line, layout.delimiter):
            cells = split(line, layout.delimiter)
            if layout.delimiter == " ":  # a sentence splits at spaces as well as a header does
                between = filter(str.strip, lines[layout.line : number - 1])
                plain = all(_is_remark(split(text, " "), text) for text in between)
                if plain and len(cells) == len(layout.names):
                    return layout
            elif sum(is_number(cells[i]) for i in known if i < len(cells)) > 1:
                return layout
        for delimiter in _DELIMITERS:
            names = split(line.lstrip("#!% "), delimiter)
            found = {i: h.name[0] for i, name in enumerate(names) if (h := heading(name))}
            if "V" in found.values() and len(set(found.values())) > 1:
                layout, known = _Layout(number, delimiter, names), list(found)
                break
    return layout if layout and layout.delimiter != " " and not _by_shape(lines) else None


def _is_remark(cells: list[str], line: str) -> bool:
    """Whether a line between the names and the numbers is a rule, a comment, settings or units."""
    units = any(cell and scale(cell.strip("()[]"), base) for cell in cells for base in "VAF")
    return bool(_RULE.fullmatch(line) or line[0] in "#!" or settings(line) or units)


def _by_shape(lines: list[str]) -> _Layout | None:
    """The first run of rows of numbers, and the nearest line above it that can be their names."""
    filled = [(n, s) for n, s in enumerate(lines[:_TITLE_LINES], 1) if not _RULE.fullmatch(s)]

    def share(run: list[tuple[int, str]], delimiter: str) -> float:
        rows = [[cell for cell in split(line, delimiter) if cell] for _, line in run]
        counts = [sum(map(is_number, row)) for row in rows]
        if (
            counts[-1] < 2
            or (counts[0] < 2 and len(rows[0]) != len(rows[-1]) > 2)
            or not all(_is_data(line, delimiter) for _, line in run)
        ):
            return 0
        return sum(counts) / sum(map(len, rows))

    for start in range(len(filled) - 1):
        shares = {d: share(filled[start : start + 3], d) for d in _DELIMITERS}
        if shares[delimiter := max(shares, key=shares.__getitem__)] >= 0.5:
            break
    else:
        return None
    first = split(filled[start][1], delimiter)
    width = max(i for i, cell in enumerate(first) if cell) + 1
    options: list[_Layout] = []
    for number, line in reversed(filled[max(start - _HEADER_ROWS, 0) : start]):
        for mark in (delimiter, *_DELIMITERS):
            names = split(line.lstrip("#!% "), mark)
            count = max((i + 1 for i, name in enumerate(names) if name), default=0)
            if count == width or (count > width and mark == delimiter != " " and not options):
                plain = [name for name in names if name and not settings(name)]
                if mark != delimiter and any(len(name.split()) > 3 for name in names):
                    break  # a sentence
                units = [n for n in plain if any(scale(n.strip("()[]"), b) for b in "VAF")]
                if plain and len(units) < 2 and (count == width or any(map(heading, names))):
                    options.append(_Layout(number, delimiter, names))
                break
    named = (option for option in options if delimiter != " " and any(map(heading, option.names)))
    return next(named, options[0] if options else _Layout(filled[start][0] - 1, delimiter, []))


def _check_widths(table: Table, width: int) -> None:
    """Rows may grow shorter, as curves stop, but a single short or long row is damage."""
    later = 0
    for index, (number, cells) in reversed(list(enumerate(table.rows))):
        count = f"there are {len(cells)} values under {width} column names"
        last = table.unfinished and number == table.rows[-1][0]
        if len(cells) < min(len(table.rows[index - 1][1]) if last else later, width):
            raise ReadError(table.path, number, f"{count}: the row is cut short or is not data")
        if any(cells[len(table.names) :]):
            if index or not settings(extra := "\t".join(cells[len(table.names) :]).strip()):
                hint = ": decimal commas need semicolons between columns"
                raise ReadError(table.path, number, count + hint * (table.delimiter == ","))
            table.title[number - 1] = extra
        if label := next(filter(_SUMMARY.fullmatch, cells), None):
            cause = f"the row {label!r} is not a measurement: remove it"
            raise ReadError(table.path, number, cause)
        later = max(later, len(cells))
    for _, cells in table.rows:
        cells[:] = (cells + [""] * len(table.names))[: len(table.names)]


def _stack(table: Table, between: list[tuple[int, str]]) -> None:
    """Turn a bias that is stated anew above each block of rows into a column."""
    first = table.rows[0][0]
    stated = [(n, *s) for n, line in enumerate(table.title[:first], 1) for s in settings(line)]
    above = {name: value for _, name, value in stated}
    changes = [(n, *setting) for n, line in between for setting in settings(line)]
    for name in dict.fromkeys(name for _, name, value in changes if above.get(name) != value):
        steps = [(n, value) for n, other, value in changes if other == name]
        if name[0] != "V" or above.get(name) is None or any(v is None for _, v in steps):
            cause = "a setting changes within the table: use a column"
            raise ReadError(table.path, steps[0][0], cause)
        table.names.append(name)
        value = above[name]
        for number, cells in table.rows:
            while steps and steps[0][0] < number:
                value = steps.pop(0)[1]
            cells.append(f"{value:e}")


def table(path: Path, lines: list[str]) -> Table:
    """The table in the lines of a text, with or without a header."""
    lines = _unfold(lines)
    if not (layout := _by_names(lines) or _by_shape(lines)):
        number, line = next(((n, s) for n, s in enumerate(lines, 1) if s.strip()), (1, ""))
        cause = "no header names a voltage and a result, and there are no columns of numbers"
        raise ReadError(path, number, f"{cause}; this line reads {line.strip()[:60]!r}")
    start, delimiter, names = layout
    body = [(n, s) for n, s in enumerate(lines[start:], start + 1) if not _RULE.fullmatch(s)]
    data = {n for n, line in body if _is_data(line, delimiter)}
    if not data:
        raise ReadError(path, start, "there are no rows under the header")
    first, last = min(data), max(data)
    title = ["" if first <= n <= last else line for n, line in enumerate(lines, 1)]
    under: list[Row] = [(n, split(s, delimiter)) for n, s in body if n < first]
    if names:
        title[start - 1] = ""
        for number, cells in under:
            if len(cells) > 1 and cells[0][:1] not in ("#", "!") and not settings(cells[0]):
                title[number - 1] = ""  # it speaks of single columns
        over = split(lines[start - 2], delimiter) if start > 1 else []
        biases = [name for cell in over for name, _ in settings(cell) if name[0] == "V"]
        if len(biases) > len(set(biases)) and len(over) > 2:  # one over each curve's columns
            under.append((start - 1, over))
            title[start - 2] = ""
    repeats = {line.strip() for line in lines[: first - 1]}
    rows, between = [], []
    for number, line in body:
        if number in data:
            rows.append((number, split(line, delimiter)))
        elif first < number < last:
            if settings(line) or line.strip() in repeats or line.lstrip()[0] in "#!%":
                between.append((number, line))
            else:
                rows.append((number, split(line, delimiter)))
    under = [(number, cells) for number, cells in under if not title[number - 1]]
    found = Table(path, start if names else first, names or [""] * len(rows[0][1]), rows, title)
    found.under, found.delimiter, found.unfinished = under, delimiter, last == len(lines)
    _check_widths(found, max((i + 1 for i, n in enumerate(names) if n), default=len(found.names)))
    _stack(found, between)
    return found


def read_table(path: Path, lines: list[str]) -> tuple[dict[str, list[float]], dict[str, Any]]:
    """The columns of a table, and what its title says of the device."""
    return numbers(table(path, lines))
