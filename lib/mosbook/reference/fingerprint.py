"""A hash of a solver's code that ignores comments, docstrings, annotations and formatting."""

import ast
import hashlib
from collections.abc import Iterator
from functools import cache

from mosbook import dependencies

_IGNORED_FIELDS = {"annotation", "returns", "type_comment", "kind", "ctx"}
#: Solvers whose code was edited without changing any result: today's hash, and the hash under which
#: their results are stored. The tests solve stored requests of each again.
_SAME_RESULTS = {
    "8264e1aaa7259981": "3883cc39c61f91b7",  # capacitor
    "7628783682d7aa9d": "352401304347108b",  # density_gradient
    "61b7e96d055f2f56": "16d01deacbf34dca",  # double_gate
    "640a4491a1cfaa09": "45af6a5c32ede907",  # planar
    "bd479f6152c9bc9b": "ab1fc9a010c796dd",  # schrodinger
    "5ba80b598b4583de": "3d0473daa278cd4b",  # tunnelling
}


def _is_docstring(node: object) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)


def _words(node: object) -> Iterator[str]:
    """Spell out a syntax tree. Unlike ``ast.dump``, this is the same in every version of Python."""
    if isinstance(node, ast.Constant):
        yield ascii(node.value)
    elif isinstance(node, ast.AST):
        yield f"{type(node).__name__}("
        for field, value in sorted(ast.iter_fields(node)):
            words = [] if field in _IGNORED_FIELDS else list(_words(value))
            if words:  # new versions add fields, which are empty in code that does not use them
                yield from (f"{field}=", *words)
        yield ")"
    elif isinstance(node, list):
        for item in node:
            if not _is_docstring(item):
                yield from (*_words(item), ",")
    elif node is not None:
        yield ascii(node)


@cache
def source_hash(source: str) -> str:
    """The SHA-256 of what the Python text ``source`` does."""
    tree = ast.parse(source)
    for node in ast.walk(tree):
        if isinstance(node, ast.JoinedStr):  # some versions pad f-strings with empty pieces
            node.values = [v for v in node.values if getattr(v, "value", None) != ""]
    return hashlib.sha256(" ".join(_words(tree)).encode()).hexdigest()


def code_hash(module: str) -> str:
    """A short hash of ``module`` and of everything that it imports from mosbook."""
    paths = dependencies.closure(module)
    if not paths:
        raise ValueError(f"there is no solver module {module!r}")
    hashes = sorted(source_hash(path.read_text(encoding="utf-8")) for path in paths)
    found = hashlib.sha256("".join(hashes).encode()).hexdigest()[:16]
    return _SAME_RESULTS.get(found, found)
