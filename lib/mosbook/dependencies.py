"""Find the source files on which a module depends, without importing it: they key the caches."""

import hashlib
import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from mosbook.moved import homes

PACKAGE = Path(__file__).parent

# A pattern rather than `ast`: this runs before a model's first answer, and parsing would show.
_IMPORT = re.compile(
    r"^[ \t]*(?:import (mosbook[\w.]*)|from (mosbook[\w.]*) import (\([^)]*\)|.*))", re.MULTILINE
)


def module_file(module: str) -> Path:
    """Where the module `mosbook.a.b` would be."""
    return PACKAGE.joinpath(*module.split(".")[1:]).with_suffix(".py")


def closure(module: str) -> list[Path]:
    """A module's file and those of all that it imports from mosbook, less the `__init__` files.

    Imports within the package are absolute (ruff enforces it), so they can be read off the text.
    """
    found: set[Path] = set()
    waiting = [module]
    while waiting:
        name, *others = homes(waiting.pop())
        waiting += others
        path = module_file(name)
        if path in found or not path.is_file():
            continue
        found.add(path)
        for plain, parent, names in _imports(path, path.stat().st_mtime_ns):
            waiting.append(plain or parent)
            waiting += [f"{parent}.{word}" for word in re.findall(r"\w+", names)]
    return sorted(found)


@cache
def _imports(path: Path, modified: int) -> list[tuple[str, str, str]]:
    return _IMPORT.findall(path.read_text(encoding="utf-8"))


def digest(paths: Iterable[Path]) -> str:
    """A SHA-256 of the files' contents, the same for either kind of line ending."""
    total = hashlib.sha256()
    for path in paths:
        total.update(hashlib.sha256(path.read_bytes().replace(b"\r\n", b"\n")).digest())
    return total.hexdigest()
