"""The plain table that every format yields."""

from bisect import bisect
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from mosbook.measured.formats.cells import to_number

Row = tuple[int, list[str]]  # the number of a line, and its cells


@dataclass
class Table:
    """Cells as the file has them, and what the file says around them."""

    path: Path
    line: int  # of the header
    names: list[str]  # as written; empty strings without a header
    rows: list[Row]  # each as wide as `names`
    title: list[str] = field(default_factory=list)  # the file's lines, with the table's left empty
    under: list[Row] = field(default_factory=list)  # further rows of the header: units, comments
    labels: dict[int, str] = field(default_factory=dict)  # the names that the format means
    held: dict[str, list[float]] = field(default_factory=dict)  # one bias, or one for each curve
    facts: dict[str, Any] = field(default_factory=dict)  # W, L, T, channel
    notes: list[str] = field(default_factory=list)
    delimiter: str = "\t"
    unfinished: bool = False  # no line break follows the last row

    def column(self, place: int) -> list[str]:
        """The cells of one column."""
        return [cells[place] for _, cells in self.rows]

    def floats(self, place: int) -> np.ndarray:
        """A first look at a column: its numbers, blind to the header's unit, or else NaN."""
        return np.array([to_number(cell) for cell in self.column(place)])

    def add_steps(self, name: str, steps: dict[int, str]) -> None:
        """Add a column for a setting that stands above each block of rows, by its lines."""
        starts, values = list(steps), ["", *steps.values()]
        self.names.append(name)
        for line, cells in self.rows:
            cells.append(values[bisect(starts, line)])
