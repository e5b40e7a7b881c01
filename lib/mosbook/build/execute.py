"""Run a notebook through papermill, the same way on every machine."""

import json
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml

from mosbook.book import Notebook
from mosbook.files import put
from mosbook.report import parameters
from mosbook.report.results import FILENAME, Results

_FOLDERS = ("MOSBOOK_DATA", "MOSBOOK_STORE", "MOSBOOK_CACHE")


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
    output = executed(notebook, folder).resolve()
    with tempfile.TemporaryDirectory(prefix="mosbook-") as scratch:
        # A kernel of our own, in this interpreter: the user's "python3" may be any other.
        argv = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
        spec = {"argv": argv, "display_name": "Python 3", "language": "python"}
        put(Path(scratch, "kernels", "python3", "kernel.json"), json.dumps(spec))
        env = {**os.environ, **(environment or {})}
        env |= {name: str(Path(env[name]).resolve()) for name in _FOLDERS if env.get(name)}
        env |= dict.fromkeys(("JUPYTER_PATH", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"), scratch)
        env |= dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")
        env["PYTHONHASHSEED"] = "0"  # sympy's order of terms may follow the order of a set
        # Papermill takes braces in a path for a template, so it is given none of the user's.
        put(Path(scratch, "in.ipynb"), notebook.path.read_bytes())
        command = [sys.executable, "-m", "papermill", str(Path(scratch, "in.ipynb")), output.name]
        command += ["-k", "python3", "-y", yaml.safe_dump({**(values or {}), "out_dir": "."})]
        command += ["--no-progress-bar", "--no-request-save-on-cell-execute"]
        done = subprocess.run(command, cwd=folder, env=env, capture_output=True, check=False)
    if done.returncode:
        raise BuildError(f"{notebook.name} failed: {_cause(output, done.stderr)}")
    if not (folder / FILENAME).is_file():
        raise BuildError(f"{notebook.name} left no results: its last cell must be page.finish()")


def _cause(output: Path, stderr: bytes) -> str:
    cells = json.loads(output.read_bytes())["cells"] if output.is_file() else []
    for cell in cells:
        for item in cell.get("outputs", ()):
            if item["output_type"] == "error":
                return f"in cell {cell['execution_count']}, {item['ename']}: {item['evalue']}"
    return re.sub(r"\x1b\[[\d;]*m", "", stderr.decode(errors="replace")).strip()[-1000:]


def run(notebook: Notebook, out: Path, given: Mapping[str, Any]) -> Results:
    """Run a notebook for a user. What `out` holds is replaced only once the run has succeeded."""
    values = parameters.validated(parameters.declared(notebook.path), given)
    earlier = Results.load(out) if (out / FILENAME).exists() else None
    if earlier and earlier.notebook != notebook.name:
        raise ValueError(f"{out} holds the results of {earlier.notebook}: choose another folder")
    for name in () if earlier else ("page.md", "library.json"):
        if (out / name).exists():
            raise ValueError(f"{out / name} would be overwritten: choose another folder")
    out.mkdir(parents=True, exist_ok=True)
    failed = out / f"{notebook.path.stem}.failed.ipynb"
    with tempfile.TemporaryDirectory(prefix=".running-", dir=out) as name:
        draft = Path(name)
        try:
            execute(notebook, draft, {key: values[key] for key in given})
        except BuildError as error:
            if not executed(notebook, draft).is_file():
                raise
            executed(notebook, draft).replace(failed)
            raise BuildError(f"{error}\nThe traceback is in {failed}") from None
        failed.unlink(missing_ok=True)
        for figure in earlier.figures if earlier else ():  # some may not be drawn this time
            for suffix in ("svg", "png", "csv", "js"):
                (out / Path(f"{figure.anchor}.{suffix}").name).unlink(missing_ok=True)
        for path in draft.iterdir():
            path.replace(out / path.name)
    return Results.load(out)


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
