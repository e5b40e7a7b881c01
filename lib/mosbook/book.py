"""Where the book's sources are, and which notebooks it has."""

import difflib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from mosbook.dependencies import PACKAGE

#: A wheel carries a copy of the book; in a checkout it is the folder above `lib`.
INSTALLED = (PACKAGE / "_book").is_dir()
ROOT = PACKAGE / "_book" if INSTALLED else PACKAGE.parent.parent


@dataclass(frozen=True)
class Notebook:
    """One notebook of the book. `document` is its entry in `_toc.yml`."""

    document: str
    root: Path = ROOT

    @property
    def path(self) -> Path:
        return self.root / f"{self.document}.ipynb"

    @property
    def record(self) -> Path:
        """The folder of its committed results."""
        return self.root / "record" / self.name

    @property
    def name(self) -> str:
        """As typed on the command line: `4-double-gate` or `1-mos-devices/1-capacitor`."""
        return self.document.removeprefix("chapters/").removeprefix("book/appendices/")

    @property
    def number(self) -> str:
        """As printed: `4`, `1.1` or `A`."""
        return ".".join(part.split("-")[0].upper() for part in self.name.split("/"))


def documents(root: Path = ROOT) -> list[str]:
    """Every page, in reading order."""

    def walk(entry: Any) -> Iterator[str]:
        if isinstance(entry, dict):
            yield from (entry[key] for key in ("root", "file") if key in entry)
            entry = list(entry.values())
        if isinstance(entry, list):
            for item in entry:
                yield from walk(item)

    return list(walk(yaml.safe_load((root / "_toc.yml").read_text(encoding="utf-8"))))


def notebooks(root: Path = ROOT) -> list[Notebook]:
    """Every notebook, in reading order."""
    pages = (Notebook(document, root) for document in documents(root))
    return [page for page in pages if page.path.is_file()]


def find(name: str) -> Notebook | None:
    """The notebook of this name, number or path, if the book has one."""
    wanted = name.replace("\\", "/").removesuffix(".ipynb")
    for page in notebooks():
        if wanted.upper() == page.number or wanted.split("/")[-1] == page.path.stem:
            if Path(name).is_file() and not page.path.samefile(name):
                raise ValueError(
                    f"{name} is a copy, not the book's notebook: run it with papermill"
                )
            return page
    return None


def notebook(name: str) -> Notebook:
    """The same, or an error that suggests another name."""
    if page := find(name):
        return page
    hint = suggest(name.removesuffix(".ipynb"), (page.name for page in notebooks()))
    raise ValueError(f"there is no notebook {name!r}. {hint}")


def suggest(name: str, known: Iterable[str]) -> str:
    """The nearest of the known names, or else all of them."""
    names = {option.lower(): option for option in known}
    stems = (name.lower(), name.lower().rpartition("_")[0])  # the unit left out, or another one
    near = [
        option for stem in stems if stem for option in names if option.rpartition("_")[0] == stem
    ]
    near = [name.lower()] if name.lower() in names else near if len(near) == 1 else []
    near += difflib.get_close_matches(name.lower(), names, n=1, cutoff=0.5)
    if near:
        return f"Did you mean {names[near[0]]}?"
    return f"Choose from {', '.join(names.values())}."
