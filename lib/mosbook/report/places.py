"""Where each item of the book stands, and links to them that read well outside the site."""

import posixpath
import re
from collections.abc import Callable, Mapping
from functools import cache

from mosbook import book
from mosbook.report.results import FILENAME, Results
from mosbook.report.text import plain

#: Each anchor's page and label.
Places = Mapping[str, tuple[str, str]]

NAMES = {
    "eq": "Equation",
    "fig": "Figure",
    "table": "Table",
    "claim": "Claim",
    "erratum": "Erratum",
    "exercise": "Exercise",
}
_LINK = re.compile(rf"\[([^\[\]]*)\]\([\w./-]*#((?:{'|'.join(NAMES)})-[\w-]+)\)")
_NUMBER = r"(?:\d+|[A-Z])(?:\.(?:\d+|[A-Z]))+"
_LABEL = re.compile(rf"\({_NUMBER}\)|(?:{'|'.join(NAMES.values())}) (?:{_NUMBER}|“.*”)|")
_CODE = re.compile(
    r"(^```.*?^```|``.+?``|(?<!\{cite:[pt]\})`[^`\n]+`(?!\w))", re.DOTALL | re.MULTILINE
)
_ROLE = re.compile(r"\{cite:[pt]\}`([^`]+)`")
_CITATION = re.compile(r'\[\[[^\]]*\]\]\([\w./-]*references\.bib "([\w-]+): [^"]*"\)')


class Recorded:
    """The numbering of the committed record, by which a page knows what lies ahead or elsewhere."""

    def __init__(self) -> None:
        self.places: dict[str, tuple[str, str]] = {}
        #: The anchors at which each equation's function is shown, in reading order.
        self.equations: dict[str, list[str]] = {}
        for notebook in (n for n in book.notebooks() if (n.record / FILENAME).is_file()):
            found = Results.load(notebook.record)
            labels = {item.anchor: item.label for item in found.items()} | found.labels
            self.places |= {anchor: (notebook.document, label) for anchor, label in labels.items()}
            for item in found.equations:
                self.equations.setdefault(item.function, []).append(item.anchor)


def outside_code(markdown: str, change: Callable[[str], str]) -> str:
    """Apply a change to all but the code."""
    parts = _CODE.split(markdown)
    parts[::2] = map(change, parts[::2])
    return "".join(parts)


def each_link(markdown: str, write: Callable[[str, str], str]) -> str:
    """Rewrite each link to an item from its words and anchor. A mere number counts as no words."""

    def one(match: re.Match[str]) -> str:
        return write("" if _LABEL.fullmatch(match[1]) else match[1], match[2])

    return outside_code(markdown, lambda part: _LINK.sub(one, part))


def address(target: str, document: str) -> str:
    """The path of a file of the book, as seen from a page."""
    return posixpath.relpath(target, posixpath.dirname(document) or ".")


def spelt_out(markdown: str, document: str, places: Places) -> str:
    """Markdown for Jupyter: every link has its number and file, and every citation its words."""

    def link(words: str, anchor: str) -> str:
        kind, _, key = anchor.partition("-")
        page, label = places.get(anchor, (document, f"{NAMES[kind]} “{key}”"))
        file = "" if page == document else address(f"{page}.ipynb", document)
        return f"[{words or label}]({file}#{anchor})"

    def cite(key: str) -> str:
        name, title = _references().get(key, (key, "not in the bibliography"))
        return f'[[{name}]]({address("book/references.bib", document)} "{key}: {title}")'

    def citations(part: str) -> str:
        return _ROLE.sub(lambda m: " ".join(cite(k.strip()) for k in m[1].split(",")), part)

    return outside_code(each_link(as_roles(markdown), link), citations)


def as_roles(markdown: str) -> str:
    """Citations as the site's bibliography wants them."""
    return _CITATION.sub(r"{cite:p}`\1`", markdown)


@cache
def _references() -> dict[str, tuple[str, str]]:
    """The short name and the title of each work in the bibliography."""
    from pybtex.database import parse_file

    found = {}
    for key, entry in parse_file(book.ROOT / "book" / "references.bib").entries.items():
        names = [" ".join(person.last_names) for person in entry.persons.get("author", ())]
        name = f"{names[0]} et al." if len(names) > 2 else " and ".join(names)
        title = plain(entry.fields["title"]).replace('"', "")
        found[key] = (plain(name or entry.fields.get("key", key)), title)
    return found
