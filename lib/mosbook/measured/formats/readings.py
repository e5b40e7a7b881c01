"""From the cells of a curve's columns to numbers in SI units, with notes on those left out."""

import re
import shlex
from collections import defaultdict

import numpy as np

from mosbook.measured.formats.cells import check_end, check_marks, parse, status
from mosbook.measured.formats.headings import Column
from mosbook.measured.formats.names import UNIT_OF, power_of_ten, scale, terminal
from mosbook.measured.formats.plain import Table
from mosbook.measured.formats.text import ReadError, to_float

Points = dict[str, np.ndarray]  # of one curve: each quantity, with NaN where a row lacks it

_OVERFLOW = 1e20  # instruments write 9.91E37, 7E22 or 1.99999E101 for a reading that failed
_LARGEST_BARE = 10  # A: a larger number without a unit is more likely in mA or µA
_BLANK = re.compile(r"(?i)|-+|nan|#?n/a|#ref!?")
_MISSING = "left out, for want of a value"
_FLAGS = {
    "C": "flagged C (the compliance limit) and left out",
    "T": "flagged T (another terminal at its compliance limit) and kept",
    "V": "flagged V (an overflow) and left out",
    "X": "flagged X (an oscillation) and left out",
}


def _lines(numbers: list[int]) -> str:
    numbers = sorted(set(numbers))
    if len(numbers) > 4:
        return f"{len(numbers)} lines from {numbers[0]} to {numbers[-1]}"
    return ("lines " if len(numbers) > 1 else "line ") + ", ".join(map(str, numbers))


class Reader:
    """Reads the columns of one table, and gathers what has to be said of them."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.digits: list[list[tuple[int, str]]] = []  # each column's numbers as written, by line
        self.events: dict[str, list[int]] = defaultdict(list)  # a note, and the lines it is about
        self.per_size: dict[str, int] = {}  # 1 for a quantity per width, 2 for one per area

    def notes(self) -> list[str]:
        """What has happened so far."""
        return [f"{_lines(at)}: {note}" if at else note for note, at in self.events.items()]

    def _title(self, column: Column) -> str:
        return f"the column {self.table.names[column.place] or column.place + 1!r}"

    def _power(self, column: Column) -> int:
        """The power of ten of a column's unit."""
        table, base = self.table, UNIT_OF[column.name]
        if not (factor := scale(column.unit, base)):
            cause = f"{column.unit!r} is not a unit of {column.name}"
            line = next((n for n, row in table.under if column.unit in row), table.line)
            raise ReadError(table.path, line, f"{cause}: use {base}, m{base}, µ{base}, n{base}...")
        power, lengths = factor
        if self.per_size.setdefault(column.name, lengths) != lengths:
            raise ReadError(table.path, table.line, f"only some {column.name} are given per size")
        return power

    def _value(self, column: Column, power: int, line: int, cell: str) -> float:
        """The number in a cell; NaN, with a note, if it is no reading."""
        if cell == "--":  # Origin's mark for a value that was removed
            self.events[_MISSING].append(line)
            return np.nan
        letter, text = status(cell)
        digits, unit = parse(text) or ("", "")
        own = power_of_ten(unit, UNIT_OF[column.name], bare=True) if unit else power
        if not digits or own is None or (column.unit and own != power):
            problem = f"holds {cell[:40]!r}, not a number" if cell else "is empty"
            wanted = f" in {column.unit}" if column.unit and digits else ""
            raise ReadError(self.table.path, line, f"{self._title(column)} {problem}{wanted}")
        self.digits[-1].append((line, digits))
        if letter not in ("", "N"):
            self.events[_FLAGS.get(letter, f"flagged {letter} and kept")].append(line)
        value = to_float(digits, own)
        if abs(value) >= _OVERFLOW * 10.0**own:
            self.events["left out as an overflow (9.91E37 or the like)"].append(line)
            return np.nan
        if letter in ("V", "X"):
            return np.nan
        if column.name == "I_D" and abs(value) > _LARGEST_BARE and not (unit or column.unit):
            name = self.table.names[column.place]
            option = shlex.quote(f"Id(A)={name}" if name else "Vg,Id(A)")
            cause = f"I_D = {value:g} is beyond {_LARGEST_BARE} A, and its column has no unit"
            advice = f"give one (A, mA, uA) in the header, or as in --columns {option}"
            raise ReadError(self.table.path, line, f"{cause}: {advice}")
        return value

    def column(self, column: Column) -> np.ndarray:
        """The values of a column. Cells may be blank before its first and after its last."""
        table, cells, power = self.table, self.table.column(column.place), self._power(column)
        filled = [k for k, cell in enumerate(cells) if not _BLANK.fullmatch(cell)]
        # A bias may stand in the first row of its curve alone.
        sparse = terminal(column.name) and filled[:1] == [0] and (np.diff(filled) > 2).all()
        values = np.full(len(cells), np.nan)
        self.digits.append([])
        for k, (line, _) in enumerate(table.rows):
            if sparse and _BLANK.fullmatch(cells[k]):
                values[k] = values[k - 1]
            elif filled and filled[0] <= k <= filled[-1]:
                values[k] = self._value(column, power, line, cells[k])
        if table.unfinished and column.place == len(table.names) - 1 and np.isfinite(values[-1]):
            check_end(table.path, table.rows[-1][0], cells, list(values))
        if column.name in ("I_D", "C") and len(filled) < len(cells):
            part = f"has readings in only {len(filled)} of the {len(cells)} rows"
            self.events[f"{self._title(column)} {part}: its curve stops early or starts late"] = []
        return values

    def _curve(self, columns: dict[str, Column]) -> Points:
        lines = np.array([line for line, _ in self.table.rows], float)
        points = {"line": lines, "limited": np.zeros_like(lines)}
        for name, column in columns.items():
            if name == "I_G":  # nothing rests on it, so its faults stop nothing
                try:
                    points[name] = Reader(self.table).column(column)
                except ReadError as error:
                    self.events[f"the gate current is ignored: {error.cause}"] = []
            else:
                points[name] = self.column(column)
                points["limited"] += [status(c)[0] == "C" for c in self.table.column(column.place)]
        for column in columns.values():
            for name, value in column.held.items():
                if terminal(name) not in map(terminal, points):
                    points[name] = np.full_like(lines, value)
        return points

    def curves(self, chosen: list[dict[str, Column]]) -> list[Points]:
        """The points of each curve. All have the same quantities."""
        table, curves = self.table, [self._curve(columns) for columns in chosen]
        check_marks(table.path, table.delimiter, self.digits)
        if not all(np.isfinite(points.get("I_G", np.nan)).all() for points in curves):
            for points in curves:
                points.pop("I_G", None)
        if any(points.keys() != curves[0].keys() for points in curves):
            raise ReadError(table.path, table.line, "the curves do not all state the same biases")
        return curves

    def complete(self, points: Points) -> Points:
        """Only the rows that have every value. A result that is lost thereby gets a note."""
        whole = np.isfinite(list(points.values())).all(axis=0)
        result = points["I_D" if "I_D" in points else "C"]
        told = {line for lines in self.events.values() for line in lines}
        if lost := {int(line) for line in points["line"][np.isfinite(result) & ~whole]} - told:
            self.events[_MISSING] += lost
        return {name: values[whole] for name, values in points.items()}
