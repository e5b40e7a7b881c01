"""Which statements of a notebook another one needs, read off their names."""

import ast
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

_FUNCTIONS = (ast.FunctionDef, ast.Lambda)
_COMPREHENSIONS = (ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)


@dataclass(frozen=True, eq=False)
class Statement:
    """One statement at the top of a cell, with the comments above it."""

    node: ast.stmt
    text: str
    reads: set[str]  # before it has set them itself
    binds: set[str]  # perhaps
    settles: set[str]  # for certain


def statements(cell: str) -> list[Statement]:
    """The statements of a cell."""
    lines, start, found = cell.splitlines(), 0, []
    for node in ast.parse(cell).body:
        settled: set[str] = set()
        reads = _reads([node], settled)
        text = "\n".join(lines[start : node.end_lineno])
        found.append(Statement(node, text, reads, set(_bound(node)), settled))
        start = node.end_lineno or start
    return found


def needed(
    earlier: Sequence[Statement], goal: Sequence[Statement]
) -> tuple[list[Statement], set[str]]:
    """The earlier statements on which `goal` depends, and every name that any of them reads."""
    functions: dict[str, list[Any]] = {}  # a function reads its globals when it is called
    modules, reads, changes = {"page"}, {}, {}
    for statement in [*earlier, *goal]:
        if isinstance(statement.node, ast.Import | ast.ImportFrom):
            modules |= statement.binds
        names, called = list(statement.reads), []
        for name in names:  # grows as it goes
            called += functions.get(name, [])
            names += {n for function in functions.get(name, []) for n in _free(function)} - {*names}
        reads[statement] = set(names)
        inside = {name for function in called for name in _changed(function) & _free(function)}
        defines = isinstance(statement.node, ast.FunctionDef)
        changes[statement] = set() if defines else (_changed(statement.node) | inside) - modules
        held = [node for node in ast.walk(statement.node) if isinstance(node, _FUNCTIONS)]
        functions |= dict.fromkeys(statement.binds, held[:1] if defines else held)
    wanted, kept, used = {"page"}, [], set()
    for statement in reversed([*earlier, *goal]):
        if statement in goal or wanted & (statement.binds | changes[statement]):
            wanted = (wanted - statement.settles) | reads[statement]
            used |= reads[statement]
            kept.append(statement)
    return [statement for statement in reversed(kept) if statement not in goal], used


def _bound(node: ast.AST) -> Iterator[str]:
    """The names that a node sets in its own scope."""
    if isinstance(node, ast.FunctionDef | ast.ClassDef):
        yield node.name
    elif isinstance(node, ast.alias):
        yield (node.asname or node.name).partition(".")[0]
    elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
        yield node.id
    elif not isinstance(node, ast.Lambda | ast.comprehension):
        for child in ast.iter_child_nodes(node):
            yield from _bound(child)


def _free(node: ast.AST) -> set[str]:
    """The names that a node takes from outside."""
    if isinstance(node, ast.Name):
        return {node.id} if isinstance(node.ctx, ast.Load) else set()
    names = {name for child in ast.iter_child_nodes(node) for name in _free(child)}
    if isinstance(node, ast.AugAssign):
        return names | set(_bound(node.target))
    if isinstance(node, _COMPREHENSIONS):
        own = {name for loop in node.generators for name in _bound(loop.target)}
        return (names - own) | _free(node.generators[0].iter)
    if isinstance(node, _FUNCTIONS):
        own = {part.arg for part in ast.walk(node.args) if isinstance(part, ast.arg)}
        body = node.body if isinstance(node, ast.FunctionDef) else []
        return (names - own - {name for line in body for name in _bound(line)}) | _free(node.args)
    return names


def _reads(lines: Iterable[ast.stmt], settled: set[str]) -> set[str]:
    """What a block reads before it sets it. Names that it is sure to set are added to `settled`."""
    found: set[str] = set()
    for line in lines:
        if isinstance(line, ast.For):
            found |= _free(line.iter) - settled
            found |= _reads(line.body + line.orelse, settled | set(_bound(line.target)))
        elif isinstance(line, ast.If):
            first, second = set(settled), set(settled)
            found |= _free(line.test) - settled
            found |= _reads(line.body, first) | _reads(line.orelse, second)
            settled |= set(_bound(line.test)) | (first & second)
        elif isinstance(line, ast.With):
            found |= {name for item in line.items for name in _free(item)} - settled
            settled |= {name for item in line.items for name in _bound(item)}
            found |= _reads(line.body, settled)
        else:
            found |= _free(line) - settled
            settled |= set() if isinstance(line, ast.While | ast.Try) else set(_bound(line))
    return found


def _changed(node: ast.AST) -> set[str]:
    """The objects that a node may alter in place: `a[0] = 1`, or a bare call `a.append(1)`."""
    found = set()
    for part in ast.walk(node):
        target: Any = None
        if isinstance(part, ast.Subscript | ast.Attribute) and isinstance(part.ctx, ast.Store):
            target = part
        elif isinstance(part, ast.Expr) and isinstance(part.value, ast.Call):
            target = getattr(part.value.func, "value", None)
        while isinstance(target, ast.Subscript | ast.Attribute | ast.Call):
            target = target.func if isinstance(target, ast.Call) else target.value
        if isinstance(target, ast.Name):
            found.add(target.id)
    return found
