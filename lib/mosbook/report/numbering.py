"""The anchors and numbers of one page's items."""

import re
from collections import ChainMap
from functools import cached_property
from itertools import count
from string import ascii_uppercase
from typing import Any

from mosbook.report.places import NAMES, Places, Recorded


def anchor(kind: str, page: str, key: str) -> str:
    """As in `fig-4-2`."""
    return re.sub(r"[\W_]+", "-", f"{kind}-{page}-{key}".lower()).strip("-")


class Numbering:
    """Items are counted as they first appear. With `as_recorded`, they keep the book's numbers."""

    def __init__(self, document: str, page: str, as_recorded: bool) -> None:
        self._document, self._page, self._as_recorded = document, page, as_recorded
        self.labels: dict[str, str] = {}
        self.functions: dict[str, str] = {}  # the anchor of each equation that is shown

    @cached_property
    def recorded(self) -> Recorded:
        return Recorded()

    @property
    def places(self) -> Places:
        here = {name: (self._document, label) for name, label in self.labels.items()}
        return ChainMap(here, self.recorded.places)

    def place(self, kind: str, key: str) -> dict[str, Any]:
        """The anchor and label of an item. A source's figure or table keeps its number."""
        name, drawn = anchor(kind, self._page, key), kind in ("fig", "table")
        source = str(key) if self._page and drawn and str(key).isdigit() else ""
        book = self.recorded.places if self._as_recorded else {}
        if name not in self.labels:
            taken = {*self.labels.values(), *(label for _, label in book.values())}
            marks = ascii_uppercase if drawn and self._page.isdigit() else count(1)
            labels = (self._label(kind, mark) for mark in marks)
            free = (
                self._label(kind, source) if source else next(x for x in labels if x not in taken)
            )
            self.labels[name] = book[name][1] if name in book else free
        return {"anchor": name, "label": self.labels[name]} | ({"source": source} if source else {})

    def equation(self, function: str) -> str | None:
        """Where an equation is shown: on this page if it is, else on the first that has it."""
        shown = self.recorded.equations.get(function, [])
        here = [name for name in shown if self.recorded.places[name][0] == self._document]
        return self.functions.get(function) or next(iter(here + shown), None)

    def _label(self, kind: str, mark: object) -> str:
        number = f"{self._page}.{mark}".lstrip(".")
        return f"({number})" if kind == "eq" else f"{NAMES[kind]} {number}"
