"""`mosbook build`: run the notebooks, build the site aside, and publish it if all went well."""

import importlib.util
import os
import shutil
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

from filelock import FileLock

from mosbook import book, dependencies
from mosbook.build import manifest
from mosbook.build.launch import BuildError
from mosbook.build.published import Repository
from mosbook.build.runs import MARKER, Runs, fingerprint, hashes
from mosbook.files import put, replace_folder


def default_folder() -> Path:
    """`_build` in the checkout, or in the working folder where mosbook is installed."""
    return (Path.cwd() if book.INSTALLED else book.ROOT) / "_build"


def data_environment(data: Path | None) -> dict[str, str]:
    """The variable by which notebooks find the measured data."""
    if data is not None and not data.is_dir():
        raise ValueError(f"there is no folder of measured data at {data}")
    return {} if data is None else {"MOSBOOK_DATA": str(data)}


def build(out: Path, *, data: Path | None = None, resimulate: bool = False, jobs: int = 0) -> Path:
    """Build the book into `out/html`, and return that folder."""
    environment = data_environment(data)
    Repository.given()  # a bad address is refused before the work
    out = out.resolve()
    site, stamp = out / "html", out / "stamp.txt"
    for path in (site, stamp, out / "runs", out / "simulations"):
        if path.exists() and not (out / "runs" / MARKER).exists():
            raise ValueError(f"{path} is not mosbook's and would be lost: choose another --out")
    put(out / "runs" / MARKER, "")
    with FileLock(out / ".lock"):
        if resimulate:
            _resimulate(out, environment, jobs)
        else:
            Runs(out / "runs", environment).update(book.notebooks(), jobs)
        inputs = _inputs(out)
        if not stamp.is_file() or stamp.read_bytes().decode() != fingerprint(inputs, hashes(site)):
            _typeset(out)
            put(stamp, fingerprint(inputs, hashes(site)))
    return site


def _inputs(out: Path) -> str:
    folders = (book.ROOT / "book", book.ROOT / "chapters", dependencies.PACKAGE)
    settings = dependencies.digest(
        book.ROOT / n for n in ("_config.yml", "_toc.yml", "CITATION.cff")
    )
    runs = [hashes(out / "runs" / notebook.name) for notebook in book.notebooks()]
    return fingerprint(
        [hashes(folder) for folder in folders],
        settings,
        runs,
        manifest.commit(),
        str(Repository.given()),
    )


def _typeset(out: Path) -> None:
    """Always from scratch: Sphinx does not repeat a warning for a page that it has cached."""
    draft = out / ".draft"
    shutil.rmtree(draft, ignore_errors=True)
    print("building the site", file=sys.stderr, flush=True)
    command = [sys.executable, "-P", "-c", "from jupyter_book.cli.main import main; main()"]
    command += ["build", str(book.ROOT), "--path-output", str(draft), "-W", "--keep-going", "-q"]
    env = {**os.environ, "MOSBOOK_RUNS": str(out / "runs"), "PYTHONUTF8": "1"}
    done = subprocess.run(command, env=env, capture_output=True, check=False)
    if done.returncode:
        log = done.stderr.decode(errors="replace").split("Traceback (most recent call last)")
        cause = log[0].strip() or "".join(log)[-3000:]
        raise BuildError(f"the site did not build, and the last good one is kept:\n{cause}")
    replace_folder(draft / "_build" / "html", out / "html")
    shutil.rmtree(draft)


def _resimulate(out: Path, environment: dict[str, str], jobs: int) -> None:
    """Solve every simulated point afresh. In a checkout they then replace the stored ones."""
    from mosbook.reference import store

    if not importlib.util.find_spec("devsim"):
        raise BuildError('--resimulate needs DEVSIM: install the project with its "simulate" extra')
    fresh = out / "simulations"
    for folder in (fresh, *(out / "runs" / notebook.name for notebook in book.notebooks())):
        shutil.rmtree(folder, ignore_errors=True)
    fresh.mkdir()
    environment = {**environment, "MOSBOOK_STORE": str(fresh), "MOSBOOK_RESIMULATE": "1"}
    Runs(out / "runs", environment).update(book.notebooks(), jobs)
    if not book.INSTALLED:
        draft = store.PACKAGED.with_name(".stored.new")
        shutil.rmtree(draft, ignore_errors=True)
        shutil.copytree(fresh, draft)
        for path in store.PACKAGED.iterdir():  # the notebooks of earlier releases use some more
            with suppress(ValueError):
                store.load(path)
                if not (draft / path.name).exists():
                    shutil.copy(path, draft)
        replace_folder(draft, store.PACKAGED)
