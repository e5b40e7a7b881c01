"""Cut a notebook down to one figure: its own cell, and the earlier statements that it needs."""

import ast
import copy
import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from mosbook.book import Notebook
from mosbook.build.statements import Statement, needed, statements
from mosbook.report import numbering
from mosbook.report.results import Results


@dataclass(frozen=True)
class Excerpt:
    """One figure of a notebook."""

    notebook: Notebook
    anchor: str
    label: str

    def source(self) -> dict[str, Any]:
        """A notebook that draws this figure and nothing else."""
        whole = json.loads(self.notebook.path.read_bytes())
        code = [cell for cell in whole["cells"] if cell["cell_type"] == "code"]
        (settings,) = (cell for cell in code if "parameters" in cell["metadata"].get("tags", ()))
        cells = [statements("".join(cell["source"])) for cell in code if cell is not settings]
        index, end = self._position(cells)
        drawing = [s for s in cells[index][:end] if not _only_shows(s.node)] + [cells[index][end]]
        earlier, names = needed([s for cell in cells[:index] for s in cell], drawing)
        imports = [text for s in earlier if (text := _import(s.node, names))]
        imports.sort(key=lambda line: ("mosbook" in line, line.startswith("from"), line))
        opening = f'page = Page("{self.notebook.name}", globals(), excerpt="{self.anchor}")'
        work = [s for s in earlier if not _is_import(s.node) and "page" not in s.binds]
        groups = [[s for s in cell if s in work] for cell in cells[:index]]
        texts = [
            "\n".join([*imports, "", opening]),
            *map(_text, [*groups, drawing]),
            "page.finish()",
        ]
        title = (
            f"# {self.label}\n\nFrom `{self.notebook.name}` of *MOSFET Models, Replicated*: only"
            " the code that this figure needs. Change the parameters or the plot, and run it."
        )
        made = [{"cell_type": "markdown", "metadata": {}, "source": title}, settings]
        made += [settings | {"metadata": {}, "source": text} for text in texts if text]
        return whole | {"cells": [cell | {"id": f"cell-{i}"} for i, cell in enumerate(made)]}

    def _position(self, cells: list[list[Statement]]) -> tuple[int, int]:
        for index, cell in enumerate(cells):
            for end, statement in enumerate(cell):
                keys = _figure_keys(statement.node)
                if self.anchor in (numbering.anchor("fig", self.notebook.number, k) for k in keys):
                    return index, end
        raise ValueError(f"no cell of {self.notebook.name} shows {self.anchor} by its literal key")


def figures(notebook: Notebook) -> list[Excerpt]:
    """Every figure of a notebook, by the record."""
    labels = Results.load(notebook.record).labels.items()
    return [Excerpt(notebook, name, label) for name, label in labels if name.startswith("fig-")]


def figure(notebook: Notebook, name: str) -> Excerpt:
    """The figure of this number (`4.2` or `2`), anchor or key."""
    known, wanted = figures(notebook), name.lower().removeprefix("figure").strip()
    numbers = {item.label.removeprefix("Figure "): item for item in known}
    anchors = (wanted, numbering.anchor("fig", notebook.number, wanted))
    for number, item in numbers.items():
        if item.anchor in anchors or wanted in (number.lower(), number.lower().split(".")[-1]):
            return item
    raise ValueError(f"{notebook.name} has no figure {name}. Choose from {', '.join(numbers)}.")


def _page_call(node: ast.AST) -> str:
    """The name of the page's method that a node calls, if it does."""
    match node:
        case ast.Call(func=ast.Attribute(value=ast.Name(id="page"), attr=method)):
            return method
    return ""


def _figure_keys(node: ast.stmt) -> Iterator[str]:
    for call in () if isinstance(node, ast.FunctionDef) else ast.walk(node):
        if isinstance(call, ast.Call) and (method := _page_call(call)) in ("figure", "live"):
            keys = call.args[method == "figure" :][:1]
            keys += [word.value for word in call.keywords if word.arg == "key"]
            yield from (str(key.value) for key in keys if isinstance(key, ast.Constant))


def _only_shows(node: ast.stmt) -> bool:
    return isinstance(node, ast.Expr) and bool(_page_call(node.value))


def _is_import(node: ast.stmt) -> bool:
    return isinstance(node, ast.Import | ast.ImportFrom)


def _import(node: Any, names: set[str]) -> str:
    """An import, less the names that are not needed."""
    if not _is_import(node):
        return ""
    node = copy.copy(node)
    node.names = [a for a in node.names if (a.asname or a.name).partition(".")[0] in names]
    return ast.unparse(node) if node.names else ""


def _text(cell: Iterable[Statement]) -> str:
    return "\n".join(statement.text for statement in cell).strip("\n")
