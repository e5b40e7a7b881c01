"""`python -m mosbook.build.tidy NOTEBOOK...` puts notebooks in their committed form."""

import sys
from pathlib import Path

import nbformat

from mosbook import book
from mosbook.report.places import Recorded, spelt_out

METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python"},
}


def tidy(notebook: nbformat.NotebookNode, document: str = "") -> nbformat.NotebookNode:
    """Drop outputs and editors' metadata, name the standard kernel and number the cells.

    In a `document` of the book, links get the record's numbers and citations their words.
    """
    known = Recorded().places
    notebook.metadata = nbformat.from_dict(METADATA)
    notebook.nbformat_minor = 5
    for index, cell in enumerate(notebook.cells):
        cell.id = f"cell-{index}"
        tags = cell.metadata.get("tags")
        cell.metadata = nbformat.from_dict({"tags": tags} if tags else {})
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = [], None
        elif document:
            cell.source = spelt_out(cell.source, document, known)
    return notebook


def rewrite(path: Path) -> None:
    """Tidy a notebook's file."""
    document = next((n.document for n in book.notebooks() if n.path.samefile(path)), "")
    nbformat.write(tidy(nbformat.read(path, as_version=4), document), path)


if __name__ == "__main__":
    for name in sys.argv[1:]:
        rewrite(Path(name))
