"""Where a table starts among the lines of a text, what separates its cells, and their names."""

import csv
import re
from typing import NamedTuple

from mosbook.measured.formats.cells import is_number
from mosbook.measured.formats.names import heading, is_unit
from mosbook.measured.formats.title import settings

RULE = re.compile(r"[\s\"|,;:=_*+-]*")  # an empty row, or a line drawn across the page
COMMENT = ("#", "!", "%")
_DELIMITERS = ("\t", ";", ",", "|", " ")
_TITLE_LINES = 1000  # the header is looked for in so many lines
_HEADER_ROWS = 8  # names, units, comments and so on
_ERROR_CELL = re.compile(r"#[A-Z/!?0]{3,}")  # a spreadsheet's #N/A, which starts no comment

Line = tuple[int, str]  # its number and its text


class Layout(NamedTuple):
    """A table's header."""

    line: int  # without a header, the line before the first row
    delimiter: str
    names: list[str]


def split(line: str, delimiter: str) -> list[str]:
    """The cells of a line, without quotes and padding."""
    if delimiter == " ":  # keep "Id (mA)" together
        return [cell.strip('"') for cell in re.split(r"\s+(?![\s(\[])", line.strip())]
    cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    return [cell.strip() for cell in cells]


def width(cells: list[str]) -> int:
    """The number of cells up to the last that is filled."""
    return max((place + 1 for place, cell in enumerate(cells) if cell), default=0)


def is_data(line: str, delimiter: str) -> bool:
    """Whether a line is a row of readings, sound or damaged, and not text about them."""
    cells = split(line, delimiter)
    filled = [cell for cell in cells if cell]
    if not filled or (filled[0].startswith(COMMENT) and not _ERROR_CELL.fullmatch(filled[0])):
        return False
    if is_number(cells[0]):
        return True
    numbers = [cell for cell in filled if is_number(cell)]
    if all(cell.endswith("V") for cell in numbers):
        return False  # no number, or the biases that Origin has as comments
    if delimiter == " " and re.search("[=:] ", line):
        return False  # prose
    if len(numbers) > 1:
        return True
    # One number is what is left of a damaged row, unless it is a setting or stands among words.
    like_a_current = re.search(r"\d[eE]-\d", numbers[0]) and not re.search("[=:]", line)
    return bool(len(filled) == 1 or like_a_current) and not settings(line)


def _header(number: int, line: str) -> Layout | None:
    """The line as a header, if it names a voltage and a current or a capacitance."""
    for delimiter in _DELIMITERS:
        names = split(line.lstrip("#!% "), delimiter)
        kinds = {known.name[0] for known in map(heading, names) if known}
        if "V" in kinds and len(kinds) > 1:
            return Layout(number, delimiter, names)
    return None


def _heads(header: Layout, between: list[str], row: str) -> bool:
    """Whether a row of data belongs under a header, given the lines between the two."""
    cells = split(row, header.delimiter)
    if header.delimiter != " ":
        known = [cell for name, cell in zip(header.names, cells, strict=False) if heading(name)]
        return sum(map(is_number, known)) > 1
    # A sentence splits at spaces as well as a header does, so more has to agree.
    return len(cells) == len(header.names) and all(
        RULE.fullmatch(line)
        or line.startswith(COMMENT)
        or settings(line)
        or any(map(is_unit, split(line, " ")))
        for line in between
    )


def _by_names(lines: list[str]) -> tuple[Layout | None, bool]:
    """The last header before the numbers, for a title may look like one, and whether any follow."""
    header = None
    for number, line in enumerate(lines[:_TITLE_LINES], 1):
        is_row = header and is_data(line, header.delimiter)
        if header and is_row and _heads(header, lines[header.line : number - 1], line):
            return header, True
        header = _header(number, line) or header
    return header, False


def _share_of_numbers(run: list[Line], delimiter: str) -> float:
    """How many of the cells of a few lines are numbers; zero if the lines are no table's rows."""
    rows = [[cell for cell in split(line, delimiter) if cell] for _, line in run]
    counts = [sum(map(is_number, row)) for row in rows]
    damaged_first = len(rows[0]) == len(rows[-1]) or len(rows[-1]) <= 2
    if counts[-1] < 2 or (counts[0] < 2 and not damaged_first):
        return 0
    if not all(is_data(line, delimiter) for _, line in run):
        return 0
    return sum(counts) / sum(map(len, rows))


def _names(line: str, delimiter: str, columns: int, nearest: bool) -> list[str]:
    """The names that a line gives to so many columns; none if it is something else.

    Names may have another delimiter than the numbers. The `nearest` may also head empty columns.
    """
    for mark in (delimiter, *_DELIMITERS):
        names = split(line.lstrip("#!% "), mark)
        wider = width(names) > columns and nearest and mark == delimiter != " "
        if width(names) == columns or wider:
            break
    else:
        return []
    words = [name for name in names if name and not settings(name)]
    sentence = mark != delimiter and any(len(name.split()) > 3 for name in names)
    units = sum(map(is_unit, words)) > 1
    if not words or sentence or units or (wider and not any(map(heading, names))):
        return []
    return names


def _by_shape(lines: list[str]) -> Layout | None:
    """The first run of rows of numbers, and the line above it that best serves as their names."""
    filled = [(n, s) for n, s in enumerate(lines[:_TITLE_LINES], 1) if not RULE.fullmatch(s)]
    for start in range(len(filled) - 1):
        shares = {d: _share_of_numbers(filled[start : start + 3], d) for d in _DELIMITERS}
        delimiter = max(shares, key=shares.__getitem__)
        if shares[delimiter] >= 0.5:
            break
    else:
        return None
    first, row = filled[start]
    headers: list[Layout] = []  # from the nearest upwards
    for number, line in reversed(filled[max(start - _HEADER_ROWS, 0) : start]):
        if names := _names(line, delimiter, width(split(row, delimiter)), not headers):
            headers.append(Layout(number, delimiter, names))
    known = [header for header in headers if delimiter != " " and any(map(heading, header.names))]
    return (known or headers or [Layout(first - 1, delimiter, [])])[0]


def find(lines: list[str]) -> Layout | None:
    """The layout by known names, or else by the shape of the numbers. None if there is no table."""
    header, has_rows = _by_names(lines)
    if has_rows:
        return header
    return _by_shape(lines) or (header if header and header.delimiter != " " else None)
