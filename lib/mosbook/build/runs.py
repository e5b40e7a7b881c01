"""Keep one run of each notebook, and repeat it only when something that it read has changed."""

import hashlib
import json
import os
import shutil
import sys
import time
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from importlib.metadata import version
from pathlib import Path

from filelock import FileLock

from mosbook import dependencies
from mosbook.book import Notebook
from mosbook.build.execute import execute
from mosbook.build.launch import BuildError
from mosbook.files import put, replace_folder
from mosbook.report.parameters import book_device
from mosbook.report.places import Recorded
from mosbook.report.results import Results

_PACKAGES = ("numpy", "scipy", "sympy", "matplotlib", "schemdraw", "papermill", "jupyter-book")
STAMP = "stamp.txt"
#: A file of this name shows that a folder of runs is ours to overwrite.
MARKER = ".mosbook"


def package_versions() -> dict[str, str]:
    """The versions of Python and of the packages that shape the results."""
    return {"python": sys.version.split()[0], **{name: version(name) for name in _PACKAGES}}


def hashes(folder: Path) -> dict[str, str]:
    """The SHA-256 of each file under a folder, by its relative path."""
    paths = (path.relative_to(folder) for path in sorted(folder.rglob("*")) if path.is_file())
    return {
        path.as_posix(): hashlib.sha256((folder / path).read_bytes()).hexdigest()
        for path in paths
        if not {"__pycache__", ".ipynb_checkpoints", "_book"} & {*path.parts}
    }


def fingerprint(*things: object) -> str:
    return hashlib.sha256(json.dumps(things, sort_keys=True).encode()).hexdigest()


class Runs:
    """The runs of the book's own devices, each in the subfolder of its notebook's name."""

    def __init__(self, folder: Path, environment: Mapping[str, str] | None = None) -> None:
        self.folder = folder
        self._environment = dict(environment or {})
        # Taken before any run, so that an edit made during a run makes that run stale.
        self._library = hashes(dependencies.PACKAGE)
        self._numbering = fingerprint(vars(Recorded()))  # a page links to what others show
        self._outside = {
            name: hashes(Path(place))
            for name in ("MOSBOOK_DATA", "MOSBOOK_STORE")
            if (place := self._environment.get(name, os.environ.get(name)))
        }

    def update(self, notebooks: Sequence[Notebook], jobs: int = 0) -> None:
        """Run the notebooks that need it, side by side."""
        put(self.folder / MARKER, "")
        with FileLock(self.folder / ".lock"):
            stale = [notebook for notebook in notebooks if not self._is_fresh(notebook)]
            stale.sort(key=lambda notebook: -notebook.path.stat().st_size)  # the long ones first
            _report(f"{len(stale)} of {len(notebooks)} notebooks to run")
            pool = ThreadPoolExecutor(jobs or min(os.cpu_count() or 1, 4))
            failures = []
            try:
                tasks = [pool.submit(self._run, notebook) for notebook in stale]
                for count, task in enumerate(as_completed(tasks), start=1):
                    try:
                        _report(f"[{count}/{len(stale)}] {task.result()}")
                    except BuildError as error:
                        _report(f"[{count}/{len(stale)}] {error}")
                        failures.append(str(error))
            finally:
                pool.shutdown(cancel_futures=True)
        if failures:
            raise BuildError("\n".join(failures))

    def _run(self, notebook: Notebook) -> str:
        _report(f"running {notebook.name}")
        start, source = time.monotonic(), dependencies.digest([notebook.path])
        draft = self.folder / ".drafts" / notebook.name
        shutil.rmtree(draft, ignore_errors=True)
        draft.mkdir(parents=True)
        execute(notebook, draft, environment=self._environment)
        put(draft / STAMP, self._stamp(notebook, source, draft))
        left_out = sum(figure.left_out for figure in Results.load(draft).figures)
        replace_folder(draft, self.folder / notebook.name)
        note = f"; {left_out} figures lack stored simulations (see --resimulate)" * bool(left_out)
        return f"{notebook.name} took {time.monotonic() - start:.0f} s{note}"

    def _is_fresh(self, notebook: Notebook) -> bool:
        folder = self.folder / notebook.name
        try:
            stamp = self._stamp(notebook, dependencies.digest([notebook.path]), folder)
            return (folder / STAMP).read_text(encoding="utf-8") == stamp
        except (OSError, ValueError):
            return False

    def _stamp(self, notebook: Notebook, source: str, folder: Path) -> str:
        """A hash of all that the run read and all that it wrote."""
        code = json.loads((folder / "library.json").read_bytes())
        stored = [f"reference/stored/{name}" for name in Results.load(folder).simulations]
        data = [n for n in self._library if not n.endswith(".py") and "/stored/" not in n]
        read = {n: self._library.get(n) for n in [*code, *stored, *data, "build/launch.py"]}
        paths = [notebook.path, *(dependencies.PACKAGE / name for name in code)]
        text = "".join(path.read_text(encoding="utf-8") for path in paths)
        outside = {name: files for name, files in self._outside.items() if name in text}
        written = {name: value for name, value in hashes(folder).items() if name != STAMP}
        return fingerprint(
            source,
            book_device(notebook),
            read,
            outside,
            written,
            self._numbering,
            package_versions(),
        )


def _report(line: str) -> None:
    sys.stderr.write(f"{line}\n")
    sys.stderr.flush()
