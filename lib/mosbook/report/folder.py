"""The folder of a run. Whichever way a notebook is run, it replaces only its own earlier files."""

import hashlib
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from mosbook.files import put
from mosbook.report.results import FILENAME, Results

_SUFFIXES = ("svg", "png", "csv", "js")
BESIDE = ("page.md", "library.json")
RESERVED = (FILENAME, *BESIDE)


@contextmanager
def locked(folder: Path, wait: float = 0) -> Iterator[None]:
    """Keep other runs out of a folder. The lock ends with the process, however that ends."""
    key = hashlib.sha256(bytes(folder.resolve())).hexdigest()[:24]
    lock = FileLock(Path(tempfile.gettempdir(), f"mosbook-{key}.lock"))
    try:
        lock.acquire(timeout=wait)
    except Timeout:
        raise ValueError(f"another run is writing to {folder}: wait, or choose another") from None
    try:
        yield
    finally:
        lock.release()


def _files(run: Results) -> set[str]:
    """All that a run may have written."""
    figures = {f"{Path(f.anchor).name}.{suffix}" for f in run.figures for suffix in _SUFFIXES}
    downloads = {Path(name).name for name in run.downloads}
    return figures | downloads | {run.filename, *(() if run.excerpt else BESIDE)}


def outdated(folder: Path, run: Results, names: Iterable[str] = ()) -> set[str]:
    """The earlier files that `run` replaces. Raise if it, or `names`, would cost any other file."""
    whole = Results.load(folder) if (folder / FILENAME).exists() else None
    if whole and whole.notebook != run.notebook:
        raise ValueError(f"{folder} holds the results of {whole.notebook}: choose another folder")
    if whole and run.excerpt and whole.parameters != run.parameters:
        raise ValueError(f"{folder} holds a whole run for another device: choose another folder")
    ours = _files(whole) if whole else set()
    replaced = set() if run.excerpt else set(ours)
    for anchor in [run.excerpt] if run.excerpt else [figure.anchor for figure in run.figures]:
        if (folder / f"{anchor}.json").exists():
            replaced |= _files(Results.load(folder, f"{anchor}.json"))
    for name in sorted({*names, *(() if run.excerpt else BESIDE)} - ours - replaced):
        if (folder / name).exists():
            raise ValueError(f"{folder / name} would be overwritten: choose another folder")
    return replaced


def store(folder: Path, run: Results, files: Mapping[str, str | bytes]) -> None:
    """Write a run in place of the earlier one. The caller holds the lock."""
    stale = outdated(folder, run, files) - {*files, run.filename}
    run.save(folder)  # first, so that whatever an interruption leaves is known to be ours
    for name, content in files.items():
        put(folder / name, content)
    for name in stale:
        (folder / name).unlink(missing_ok=True)
