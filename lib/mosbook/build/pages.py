"""Turn an executed notebook into a page of the site, and give links their addresses."""

import json
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import groupby
from pathlib import Path
from typing import Any

from mosbook.report import markup
from mosbook.report.places import Places, address, as_roles, each_link, outside_code

Cell = Mapping[str, Any]

_HEADS = {"claim": ("", "Claim", "Verdict and basis"), "erratum": ("", "Fault", "Where")}
_SUMMARY = re.compile(r"<summary>.*?</summary>", re.DOTALL)


class ExecutedPage:
    """A notebook whose code and outputs have become Markdown."""

    def __init__(self, path: Path) -> None:
        self._notebook = json.loads(path.read_bytes())

    def labels(self) -> dict[str, str]:
        """The label of each anchor on the page."""
        items = (item for cell in self._notebook["cells"] for item in _items(cell))
        return {item["anchor"]: item["label"] for item in items}

    def source(self, finish: Callable[[str], str], under_title: str = "") -> str:
        """The page as a notebook of Markdown cells, each passed through `finish`."""
        texts = list(filter(None, _texts(self._notebook["cells"])))
        title, _, rest = texts[0].partition("\n")
        texts[0] = f"{title}\n\n{under_title}\n\n{rest}"
        cells = [
            {"cell_type": "markdown", "id": f"cell-{index}", "metadata": {}, "source": finish(text)}
            for index, text in enumerate(texts)
        ]
        metadata = {"language_info": {"name": "python", "pygments_lexer": "python"}}
        return json.dumps({**self._notebook, "metadata": metadata, "cells": cells})


def _items(cell: Cell) -> list[dict[str, str]]:
    notes = (output.get("metadata", {}).get("mosbook", {}) for output in cell.get("outputs", ()))
    return [note for note in notes if "anchor" in note]


def _kind(output: Cell) -> str:
    """`claim` or `erratum` for a row of a table, and otherwise nothing."""
    kind = output.get("metadata", {}).get("mosbook", {}).get("anchor", "").partition("-")[0]
    return kind if kind in _HEADS else ""


def _grouped(cells: Sequence[Cell]) -> Iterator[list[Cell]]:
    """Cells that share one fold of code: silent ones join the next, and rows stay together."""

    def joins(last: Cell, cell: Cell) -> bool:
        tags = {tag for c in (last, cell) for tag in c["metadata"].get("tags", ())} - {"aside"}
        if tags or any(c["cell_type"] != "code" for c in (last, cell)):
            return False
        shown = [output for member in group for output in member["outputs"]]
        return not shown or bool(_kind(shown[-1]) and all(map(_kind, cell["outputs"][:1])))

    group = [cells[0]]
    for cell in cells[1:]:
        if not joins(group[-1], cell):
            yield group
            group = []
        group.append(cell)
    yield group


def _texts(cells: Sequence[Cell]) -> Iterator[str]:
    """A run of cells tagged `aside` is one fold, named by its first line."""
    for aside, run in groupby(cells, lambda cell: "aside" in cell["metadata"].get("tags", ())):
        texts = map(_markdown, _grouped(list(run)))
        if aside:
            title, _, body = "\n\n".join(texts).partition("\n")
            yield markup.folded(title.strip("*"), body, "mb-aside")
        else:
            yield from texts


def _output(output: Cell) -> str:
    data = output.get("data", {})
    if "mosbook" in output.get("metadata", {}):
        return markup.for_site(output["metadata"]["mosbook"].get("site", ""))
    if "text/latex" in data:
        formula = "".join(data["text/latex"]).strip("$").removeprefix(r"\displaystyle ")
        return markup.block("mb-result", markup.maths(formula))
    text = "".join(data.get("text/plain") or output.get("text", "")).rstrip()
    return markup.block("mb-output", f"```text\n{text}\n```")


def rows(kind: str, shown: Sequence[str]) -> str:
    """Claims or errata as one table."""
    head = "".join(f"<span>{word}</span>" for word in _HEADS[kind])
    return markup.block("mb-rows", f'<div class="mb-head" aria-hidden="true">{head}</div>', *shown)


def _markdown(group: Sequence[Cell]) -> str:
    source = "\n\n".join("".join(cell["source"]) for cell in group)
    tags = group[0]["metadata"].get("tags", ())
    if group[0]["cell_type"] != "code":
        return source
    if {"remove-cell", "injected-parameters"} & {*tags}:
        return ""
    outputs = [o for cell in group for o in cell["outputs"] if o.get("name") != "stderr"]
    runs = [(kind, list(map(_output, run))) for kind, run in groupby(outputs, _kind)]
    shown = "\n\n".join(rows(kind, run) if kind else "\n\n".join(run) for kind, run in runs)
    items, code = [item for cell in group for item in _items(cell)], f"````python\n{source}\n````"
    linked = [item["anchor"] for item in items if f'#code-{item["anchor"]}"' in shown]
    marks = "".join(f'<span id="code-{anchor}"></span>' for anchor in linked)
    if "show-input" in tags:
        return f"{marks}\n\n{code}\n\n{shown}"
    prose = len(group) == 1 and all(item["anchor"].startswith("eq-") for item in items)
    if not linked and (("remove-input" in tags) or (shown and prose)):
        return shown
    summary = "Parameters of this notebook" if "parameters" in tags else "Code"
    body = f"<div>{marks}</div>\n\n{code}" if marks else code
    fold = markup.folded(summary, body, "mb-code")
    if items and items[-1]["anchor"].startswith("exercise-"):  # its code is part of the solution
        question, end, rest = shown.rpartition("</details>")
        return f"{question}{fold}\n\n{end}{rest}"
    return f"{shown}\n\n{fold}"


def link(markdown: str, document: str, places: Places, missing: Callable[[str], None]) -> str:
    """Resolve `[](#anchor)` links, citations and `site:` addresses for one page, outside code."""
    root = "../" * document.count("/")

    def anchor(words: str, name: str) -> str:
        if name not in places:
            missing(name)
            return words
        page, label = places[name]
        file = "" if page == document else address(f"{page}.html", document)
        return f'<a href="{file}#{name}">{words or label}</a>'

    linked = each_link(as_roles(markdown), anchor)
    linked = _SUMMARY.sub(lambda row: re.sub(r"</?a\b[^>]*>", "", row[0]), linked)  # it is a button
    return outside_code(linked, lambda part: part.replace('="site:', f'="{root}'))
