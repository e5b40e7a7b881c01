"""What the site shows of the library: the source of the equations, and each device's ranges."""

import ast
import dataclasses
from collections.abc import Callable, Iterator
from typing import Any

from sphinx.application import Sphinx

from mosbook import dependencies, moved
from mosbook.report.text import number


def source_pages(app: Sphinx) -> Iterator[tuple[str, dict[str, str], str]]:
    """A page for each module of equations. One that has moved is also at its old address."""
    highlight = app.builder.highlighter.highlight_block  # type: ignore[attr-defined]
    bodies = {}
    for path in sorted((dependencies.PACKAGE / "equations").rglob("[a-z]*.py")):
        module = ".".join(path.relative_to(dependencies.PACKAGE.parent).with_suffix("").parts)
        listing = _listing(path.read_text(encoding="utf-8"), highlight)
        bodies[module] = "\n".join([f"<h1>{module}</h1>", *listing])
    for old in (f"mosbook.{name}" for name in moved.MOVED if name.startswith("equations.")):
        bodies[old] = "\n".join(bodies[new] for new in moved.homes(old))
    for module, body in bodies.items():
        yield f"source/{module}", {"title": module, "body": body}, "page.html"


def _listing(text: str, highlight: Callable[[str, str], str]) -> Iterator[str]:
    """A module as blocks of HTML, with an anchor at each function."""
    lines, start = text.splitlines(), 0

    def block(chunk: list[str], mark: str = "") -> str:
        code = "\n".join(chunk).strip()
        return code and f'<div class="mb-source"{mark}>{highlight(code, "python")}</div>'

    for node in ast.parse(text).body:
        if isinstance(node, ast.FunctionDef):
            first = min([node.lineno, *(mark.lineno for mark in node.decorator_list)]) - 1
            yield block(lines[start:first])
            yield block(lines[first : node.end_lineno], f' id="{node.name}"')
            start = node.end_lineno or start
    yield block(lines[start:])


def add_ranges(app: Sphinx, what: str, name: str, item: Any, options: Any, lines: list) -> None:
    """End a device's documentation with its defaults and the ranges that it enforces."""
    fields = dataclasses.fields(item) if what == "class" and dataclasses.is_dataclass(item) else ()
    if fields:
        lines += ["", ".. csv-table::", "   :header-rows: 1", "   :delim: ;", ""]
        lines.append("   parameter;default;allowed")
    for field in fields:
        about = field.metadata
        allowed = ", ".join(map(repr, about.get("options", ())))
        if "range" in about:
            low, high = about["range"]
            allowed = f"{number(low)} to {number(high, about['unit'])}"
        default = f"{field.default:g}" if isinstance(field.default, float) else repr(field.default)
        lines.append(f"   ``{field.name}``;``{default}``;{allowed}")
    lines.append("")
