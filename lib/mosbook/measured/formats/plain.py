"""The plain table that every format yields."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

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

    def column(self, index: int) -> list[str]:
        """The cells of one column."""
        return [cells[index] for _, cells in self.rows]
