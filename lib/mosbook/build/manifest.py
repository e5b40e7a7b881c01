"""`manifest.json`: what made each figure of a built site. The format is versioned."""

import codecs
import hashlib
import subprocess
from pathlib import Path
from typing import Any

from mosbook import __version__, book, dependencies
from mosbook.build.runs import fingerprint, hashes, package_versions
from mosbook.report.results import Results

FORMAT = 1


def commit() -> str | None:
    """The commit of the book's sources, ending in `-dirty` if they were edited since."""
    if (book.ROOT / "COMMIT").is_file():
        return (book.ROOT / "COMMIT").read_text(encoding="utf-8").strip()
    if not (book.ROOT / ".git").exists():
        return None
    command = ["git", "describe", "--always", "--dirty", "--abbrev=40", "--exclude=*"]
    try:
        return subprocess.check_output(
            command, cwd=book.ROOT, text=True, stderr=subprocess.DEVNULL
        ).strip()
    except (OSError, subprocess.CalledProcessError):
        return None


def for_site(path: Path) -> bytes:
    """A run's file as the site has it. Spreadsheets take a CSV for UTF-8 only by its mark."""
    return codecs.BOM_UTF8 * (path.suffix == ".csv") + path.read_bytes()


def manifest(runs: Path) -> dict[str, Any]:
    """The manifest of the runs in a folder. Paths in it are relative to the site's root."""
    figures = {}
    for notebook in book.notebooks():
        results = Results.load(runs / notebook.name)
        paths = (runs / notebook.name).glob("fig-*")
        files = {path.name: hashlib.sha256(for_site(path)).hexdigest() for path in paths}
        for figure in results.figures:
            names = [f"{figure.anchor}.{suffix}" for suffix in ("svg", "csv")]
            figures[figure.anchor] = {
                "label": figure.label,
                "page": f"{notebook.document}.html#{figure.anchor}",
                "notebook": f"{notebook.document}.ipynb",
                "notebook_sha256": hashlib.sha256(notebook.path.read_bytes()).hexdigest(),
                "parameters": results.parameters,
                "simulations": results.simulations,
                "sha256": {f"results/{notebook.name}/{n}": files[n] for n in names if n in files},
            }
    return {
        "format": FORMAT,
        "version": __version__,
        "commit": commit(),
        "library_sha256": fingerprint(hashes(dependencies.PACKAGE)),
        "packages": package_versions(),
        "figures": figures,
    }
