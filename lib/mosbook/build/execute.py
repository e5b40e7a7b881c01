"""Run a notebook into a folder: for the book, or for a user whose files must not be lost."""

import hashlib
import json
import shutil
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml

from mosbook.book import Notebook
from mosbook.build import excerpt
from mosbook.build.launch import BuildError, papermill
from mosbook.build.tether import DRAFT
from mosbook.files import put
from mosbook.report import parameters
from mosbook.report.folder import locked, outdated, store
from mosbook.report.results import FILENAME, Results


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
    papermill(notebook.name, source, output, values or {}, environment or {})
    _results(notebook, folder / FILENAME)


def _results(notebook: Notebook, path: Path) -> Results:
    if not path.is_file():
        raise BuildError(f"{notebook.name} left no results: its last cell must be page.finish()")
    return Results.load(path.parent, path.name)


def run(notebook: Notebook, out: Path, given: Mapping[str, Any], figure: str = "") -> Results:
    """Run a notebook, or one figure of it, for a user.

    What `out` holds is replaced only once the run has succeeded.
    """
    values = parameters.validated(parameters.declared(notebook.path), given)
    device = {name: value for name, value in values.items() if name not in parameters.SETTINGS}
    planned = Results(notebook=notebook.name, parameters=device, default_device=False)
    source, kept = notebook.path.read_bytes(), executed(notebook, out)
    if figure:
        chosen = excerpt.figure(notebook, figure)
        planned.excerpt = chosen.anchor
        source, kept = (
            json.dumps(chosen.source()).encode(),
            kept.with_stem(f"{chosen.anchor}.executed"),
        )
    failed = kept.with_name(kept.name.replace(".executed.", ".failed."))
    with locked(out):
        outdated(out, planned)
        if kept.exists() and _is_edited(kept):
            advice = "rename it, or choose another folder"
            raise ValueError(f"{kept} has been edited and would be lost: {advice}")
        out.mkdir(parents=True, exist_ok=True)
        for abandoned in out.glob(f"{DRAFT}*"):
            shutil.rmtree(abandoned, ignore_errors=True)
        with tempfile.TemporaryDirectory(prefix=DRAFT, dir=out) as draft:
            output = Path(draft, kept.name).resolve()
            try:
                papermill(notebook.name, source, output, {name: values[name] for name in given}, {})
            except BuildError as error:
                if not output.is_file():
                    raise
                output.replace(failed)
                raise BuildError(f"{error}\nThe traceback is in {failed}") from None
            results = _results(notebook, output.with_name(planned.filename))
            files = {path.name: path.read_bytes() for path in output.parent.iterdir()}
        done = json.loads(files.pop(kept.name))
        done["metadata"]["mosbook"] = {"cells": _seal(done)}
        del files[results.filename]
        store(out, results, files)
        put(kept, json.dumps(done, indent=1, ensure_ascii=False) + "\n")
        failed.unlink(missing_ok=True)
    return results


def _seal(notebook: Mapping[str, Any]) -> str:
    texts = ["".join(cell["source"]) for cell in notebook["cells"]]
    return hashlib.sha256(json.dumps(list(filter(None, texts))).encode()).hexdigest()


def _is_edited(path: Path) -> bool:
    """Whether a reader has gone on working in the notebook that an earlier run left.

    One from version 0.1.0 or plain papermill has no seal. There, the signs are a cell that
    papermill never saw, or cells that were run out of their order.
    """
    try:
        notebook = json.loads(path.read_bytes())
        if seal := notebook["metadata"].get("mosbook"):
            return bool(seal["cells"] != _seal(notebook))
        cells = [cell for cell in notebook["cells"] if cell["source"]]
        counts = [cell["execution_count"] for cell in cells if cell["cell_type"] == "code"]
        seen = all("papermill" in part["metadata"] for part in [notebook, *cells])
        return not seen or counts != list(range(1, len(counts) + 1))
    except (ValueError, KeyError, TypeError, AttributeError):
        return True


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
