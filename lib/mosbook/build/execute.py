"""Run a notebook through papermill, the same way on every machine."""

import hashlib
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from subprocess import DEVNULL, PIPE
from typing import Any

import yaml

from mosbook.book import Notebook
from mosbook.build import excerpt, tether
from mosbook.files import put
from mosbook.report import parameters
from mosbook.report.folder import locked, outdated, store
from mosbook.report.results import FILENAME, Results

_FOLDERS = ("MOSBOOK_DATA", "MOSBOOK_STORE", "MOSBOOK_CACHE")
# Another program can take a port between Jupyter's choosing it and the kernel's opening it.
_NO_KERNEL = re.compile("Address already in use|Kernel died before replying|Kernel didn't respond")
_TRIES = 3


class BuildError(RuntimeError):
    """A notebook or the site could not be built."""


def executed(notebook: Notebook, folder: Path) -> Path:
    """Where a run keeps the notebook with its outputs."""
    return folder / f"{notebook.path.stem}.executed.ipynb"


def execute(
    notebook: Notebook,
    folder: Path,
    values: Mapping[str, Any] | None = None,
    environment: Mapping[str, str] | None = None,
) -> None:
    """Run the notebook in `folder`, which exists, and leave all its results there."""
    source, output = notebook.path.read_bytes(), executed(notebook, folder)
    _papermill(notebook.name, source, output, values or {}, environment or {})
    if not (folder / FILENAME).is_file():
        raise BuildError(f"{notebook.name} left no results: its last cell must be page.finish()")


def _papermill(
    name: str,
    source: bytes,
    output: Path,
    values: Mapping[str, Any],
    environment: Mapping[str, str],
) -> None:
    with tempfile.TemporaryDirectory(prefix="mosbook-") as scratch:
        # A kernel of our own, in this interpreter: the user's "python3" may be any other.
        argv = [sys.executable, "-P", "-m", "ipykernel_launcher", "-f", "{connection_file}"]
        spec = {"argv": argv, "display_name": "Python 3", "language": "python"}
        put(Path(scratch, "kernels", "python3", "kernel.json"), json.dumps(spec))
        env = {**os.environ, **environment}
        env |= {key: str(Path(env[key]).resolve()) for key in _FOLDERS if env.get(key)}
        env |= dict.fromkeys(("JUPYTER_PATH", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"), scratch)
        env |= dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")
        env["PYTHONHASHSEED"] = "0"  # sympy's order of terms may follow the order of a set
        # Papermill takes braces in a path for a template, so it is given none of the user's.
        put(copy := Path(scratch, "in.ipynb"), source)
        command = [sys.executable, "-P", "-m", tether.__name__, scratch, str(copy), output.name]
        command += ["-k", "python3", "-y", yaml.safe_dump({**values, "out_dir": "."})]
        command += ["--no-progress-bar", "--no-request-save-on-cell-execute"]
        for _ in range(_TRIES):
            status, log = _call(command, output.parent, env)
            if not status:
                return
            if (cause := _error(output)) or not _NO_KERNEL.search(log):
                break
    raise BuildError(f"{name} failed: {cause or log[-1000:]}")


def _call(command: list[str], folder: Path, env: Mapping[str, str]) -> tuple[int, str]:
    pipes: dict[str, Any] = {"stdin": PIPE, "stdout": DEVNULL, "stderr": PIPE}
    with subprocess.Popen(command, cwd=folder, env=env, **pipes) as process:
        log = process.stderr.read().decode(errors="replace") if process.stderr else ""
        return process.wait(), re.sub(r"\x1b\[[\d;]*m", "", log).strip()


def _error(output: Path) -> str:
    cells = json.loads(output.read_bytes())["cells"] if output.is_file() else []
    for cell in cells:
        for item in cell.get("outputs", ()):
            if item["output_type"] == "error":
                return f"in cell {cell['execution_count']}, {item['ename']}: {item['evalue']}"
    return ""


def run(notebook: Notebook, out: Path, given: Mapping[str, Any], figure: str = "") -> Results:
    """Run a notebook, or one figure of it, for a user.

    What `out` holds is replaced only once the run has succeeded.
    """
    values = parameters.validated(parameters.declared(notebook.path), given)
    chosen = excerpt.figure(notebook, figure) if figure else None
    stem = chosen.anchor if chosen else notebook.path.stem
    device = {name: value for name, value in values.items() if name not in parameters.SETTINGS}
    part = chosen.anchor if chosen else ""
    planned = Results(notebook=notebook.name, parameters=device, default_device=False, excerpt=part)
    source = json.dumps(chosen.source()).encode() if chosen else notebook.path.read_bytes()
    kept, failed = out / f"{stem}.executed.ipynb", out / f"{stem}.failed.ipynb"
    with locked(out):
        outdated(out, planned)
        _refuse_if_edited(kept)
        out.mkdir(parents=True, exist_ok=True)
        for abandoned in out.glob(f"{tether.DRAFT}*"):
            shutil.rmtree(abandoned, ignore_errors=True)
        with tempfile.TemporaryDirectory(prefix=tether.DRAFT, dir=out) as name:
            draft = Path(name).resolve()
            try:
                _papermill(
                    notebook.name, source, draft / kept.name, {k: values[k] for k in given}, {}
                )
            except BuildError as error:
                if not (draft / kept.name).is_file():
                    raise
                (draft / kept.name).replace(failed)
                raise BuildError(f"{error}\nThe traceback is in {failed}") from None
            if not (draft / planned.filename).is_file():
                raise BuildError(f"{notebook.name} left no results: it must end in page.finish()")
            results = Results.load(draft, planned.filename)
            names = {path.name for path in draft.iterdir()} - {kept.name, results.filename}
            store(out, results, {name: (draft / name).read_bytes() for name in names})
            done = json.loads((draft / kept.name).read_bytes())
            done["metadata"]["mosbook"] = {"cells": _seal(done)}
            put(kept, json.dumps(done, indent=1, ensure_ascii=False) + "\n")
        failed.unlink(missing_ok=True)
    return results


def _seal(notebook: Mapping[str, Any]) -> str:
    texts = ["".join(cell["source"]) for cell in notebook["cells"]]
    return hashlib.sha256(json.dumps(list(filter(None, texts))).encode()).hexdigest()


def _refuse_if_edited(path: Path) -> None:
    """A reader may have gone on working in the notebook that an earlier run left."""
    if not path.exists():
        return
    with suppress(ValueError, KeyError, TypeError):
        notebook = json.loads(path.read_bytes())
        about = notebook["metadata"]
        if (
            about["mosbook"]["cells"] == _seal(notebook)
            if "mosbook" in about
            else about["papermill"]
        ):
            return
    raise ValueError(
        f"{path} has been edited and would be lost: rename it, or choose another folder"
    )


def read_parameters(path: Path) -> dict[str, Any]:
    """A YAML file of parameters, in UTF-8 or UTF-16.

    Values stay text until their parameter reads them: YAML would take 1:2:1 for a time of day.
    """
    try:
        content = path.read_bytes()
        node = yaml.compose(content, Loader=yaml.BaseLoader)
        values = yaml.load(content, Loader=yaml.BaseLoader)
    except yaml.reader.ReaderError as error:
        raise ValueError(f"{path} is not UTF-8 or UTF-16 text ({error.reason})") from None
    except yaml.YAMLError as error:
        raise ValueError(f"{path} is not valid YAML: {' '.join(str(error).split())}") from None
    if not isinstance(node, yaml.MappingNode):
        raise ValueError(f"{path} must hold lines of the form 'name: value'")
    seen = set()
    for key, _ in node.value:
        if key.value in seen:
            raise ValueError(f"{path}, line {key.start_mark.line + 1}: {key.value} is set twice")
        seen.add(key.value)
    return dict(values)
