"""The numbers in a table's cells, whatever the locale that wrote them, or the reason for doubt."""

import math
import re
from pathlib import Path

from mosbook.measured.formats.names import power_of_ten
from mosbook.measured.formats.text import NUMBER, ReadError, to_float

_VALUE = re.compile(rf"'?({NUMBER})\s*([^\d\s.,]*)")
_STATUS = re.compile(r"([A-Z])\s*(?=[+-]?\.?\d)(.*[.\s].*)")  # an analyser's: "T 47.5 uA"
_DOUBTFUL = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")  # 1,234: a decimal mark, or thousands?
_GROUPED = re.compile(  # 1 234, 1,234.5 and 1.234,5 leave no doubt
    r"[+-]?[1-9]\d{0,2}(?:( )\d{3}(?: \d{3})*(?:[.,]\d+)?|(,)\d{3}(?:,\d{3})*\.\d+"
    r"|(\.)\d{3}(?:\.\d{3})*,\d+)"
)


def parse(cell: str) -> tuple[str, str] | None:
    """The digits in a cell and the unit after them, or None if it holds no number."""
    if grouped := _GROUPED.fullmatch(cell):
        cell = cell.replace(grouped[1] or grouped[2] or grouped[3], "")
    match = _VALUE.fullmatch(cell) if len(cell) < 80 else None
    return (match[1], match[2]) if match else None


def status(cell: str) -> tuple[str, str]:
    """The letter with which an analyser flags a reading, if any, and the rest of the cell."""
    match = _STATUS.fullmatch(cell) or re.fullmatch(r"([A-Z])\s+([+-]?\d.*)", cell)
    return (match[1], match[2]) if match else ("", cell)


def is_number(cell: str) -> bool:
    """Whether a cell holds a reading, with or without a unit and a status letter."""
    return bool(parse(cell) or parse(status(cell)[1]))


def to_number(cell: str) -> float:
    """The number in a cell, with the prefix of any unit that it has; NaN if there is none."""
    if not (found := parse(status(cell)[1])):
        return math.nan
    digits, unit = found
    powers = (power_of_ten(unit, base, bare=True) for base in "VAF")
    return to_float(digits, next(filter(None, powers), 0) if unit else 0)


def check_marks(path: Path, delimiter: str, columns: list[list[tuple[int, str]]]) -> None:
    """Refuse a number like 1,234 unless its column, or else the table, shows the decimal mark."""

    def proven(numbers: list[tuple[int, str]]) -> set[str]:
        certain = "".join(text for _, text in numbers if not _DOUBTFUL.fullmatch(text))
        return {mark for mark in ".," if mark in certain}

    everywhere = set().union(*map(proven, columns)) or ({"."} if delimiter != ";" else set())
    for numbers in columns:
        marks = proven(numbers) or everywhere
        for line, text in numbers:
            if _DOUBTFUL.fullmatch(text) and marks != {text[-4]}:
                cause = f"the mark in {text!r} may be decimal or may separate thousands"
                raise ReadError(path, line, f"{cause}: save with decimal points and no separators")


def check_end(path: Path, line: int, texts: list[str], values: list[float]) -> None:
    """Refuse a last number, with no line break after it, that looks like part of a longer one."""
    if len(texts) < 4 or len(texts[-1]) >= len(texts[-2]):
        return
    last, before = (text.lower().partition("e")[2] for text in (texts[-1], texts[-2]))
    if last and len(last) >= len(before):
        return
    fixed = len({len(text.lstrip("+-")) for text in texts[-9:-1]}) == 1 and len(texts[-2]) > 5
    step = values[-2] - values[-3]
    if fixed or abs(values[-1] - values[-2] - step) > 0.9 * abs(step) + 1e-3 * abs(values[-2]):
        cause = f"the file ends in {texts[-1]!r}, which looks cut short"
        raise ReadError(path, line, f"{cause}: if it is complete, add a line break after it")
