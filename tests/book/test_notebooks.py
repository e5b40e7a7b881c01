"""The known faults of papermill and its kin, closed for every notebook."""

import copy
import json
import os
import subprocess
import sys

import nbformat
import papermill
import pytest

from mosbook import book
from mosbook.build.tidy import tidy
from mosbook.reference import store
from mosbook.report import Page, page, parameters, plotted, style
from mosbook.report.results import Results

every_notebook = pytest.mark.parametrize("notebook", book.notebooks(), ids=lambda n: n.name)


def device_parameters(notebook):
    declared = parameters.declared(notebook.path).values()
    return [p for p in declared if p.name not in parameters.SETTINGS]


def nudged(parameter):
    """Another allowed value, not far from the default."""
    if isinstance(parameter.default, bool):
        return not parameter.default
    if parameter.options:
        return next(option for option in parameter.options if option != parameter.default)
    low, high = parameter.limits

    def nudge(value):
        step = min(0.07 * abs(value) or high - low, 0.07 * (high - low))
        return value + step if value + step <= high else value - step

    if isinstance(parameter.default, list):
        return [nudge(parameter.default[0]), *parameter.default[1:]]
    return nudge(parameter.default)


def plain_papermill(notebook, folder, values):
    """Run from a folder with a space and Chinese in its name, with ASCII as default encoding."""
    folder = folder / "晶体管 runs"
    folder.mkdir()
    env = {**os.environ, "LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    flags = [word for name, value in values.items() for word in ("-p", name, str(value))]
    command = [sys.executable, "-m", "papermill", notebook.path, "out.ipynb", *flags]
    command.append("--no-request-save-on-cell-execute")
    return folder, subprocess.run(command, cwd=folder, env=env, capture_output=True, text=True)


@every_notebook
def test_committed_without_outputs_and_with_the_standard_kernel(notebook):
    stored = nbformat.read(notebook.path, as_version=4)
    assert stored == tidy(copy.deepcopy(stored), notebook.document)


@every_notebook
def test_papermill_lists_every_parameter(notebook):
    listed = papermill.inspect_notebook(str(notebook.path))
    assert list(listed) == list(parameters.declared(notebook.path))


@pytest.mark.slow
@every_notebook
def test_a_misspelt_parameter_fails_under_plain_papermill(notebook, tmp_path):
    name = next(iter(parameters.declared(notebook.path)))
    _, done = plain_papermill(notebook, tmp_path, {name + name[-1]: 1})
    assert done.returncode
    assert f"Did you mean {name}?" in done.stderr


@every_notebook
def test_bad_values_fail_naming_the_range(notebook):
    declared = parameters.declared(notebook.path)
    defaults = {name: p.default for name, p in declared.items()}
    assert Page(notebook.name, dict(defaults)).results.default_device
    for p in (p for p in declared.values() if p.limits):
        bad = [float("nan"), "nan", "ten", True, p.limits[0] - 1 - abs(p.limits[0])]
        bad += [p.default * 1e6, p.default * 1e-6] if p.name.endswith("_cm3") else []
        for value in bad:
            value = [value] * len(p.default) if isinstance(p.default, list) else value
            with pytest.raises(ValueError, match=p.name) as error:
                Page(notebook.name, defaults | {p.name: value})
            assert p.allowed in str(error.value)


@pytest.mark.slow
@every_notebook
def test_plain_papermill_redraws_for_another_device(notebook, tmp_path):
    values = {p.name: nudged(p) for p in device_parameters(notebook)}
    folder, done = plain_papermill(notebook, tmp_path, {**values, "out_dir": "my results"})
    assert done.returncode == 0, done.stderr[-3000:]
    assert {path.name for path in folder.iterdir()} == {"out.ipynb", "my results"}
    results = Results.load(folder / "my results")
    assert results.parameters == values
    assert results.default_device == (not values)
    said = [figure.left_out for figure in results.figures]
    said += [claim.verdict == "not run" for claim in results.claims if claim.anchor[6].isdigit()]
    assert any(said) == bool(values and results.simulations)
    cells = json.loads((folder / "out.ipynb").read_bytes())["cells"]
    outputs = [output for cell in cells for output in cell.get("outputs", ())]
    assert sum("image/png" in out.get("data", ()) for out in outputs) == len(results.figures) > 0
    assert not [out for out in outputs if "Warning" in "".join(out.get("text", ""))]


def findings(notebook, changes, drawn):
    """Run the cells here, and yield after each what has been plotted, tabulated or judged."""
    namespace = {}
    for cell in nbformat.read(notebook.path, as_version=4).cells:
        if cell.cell_type != "code":
            continue
        drawn.clear()
        exec(cell.source, namespace)
        if "parameters" in cell.metadata.get("tags", ()):
            namespace.update(changes)
        if "page" in namespace:
            found = namespace["page"].results
            tables = [t.rows for t in found.tables if not t.anchor.endswith("-parameters")]
            numbers = [item.values for item in (*found.claims, *found.errata)]
            yield [
                [column.values.tobytes() for column in drawn],
                tables,
                numbers,
                found.simulations,
            ]


@pytest.mark.slow
@every_notebook
def test_every_parameter_changes_a_result(notebook, monkeypatch, tmp_path):
    drawn = []
    monkeypatch.setattr(store, "PACKAGED", tmp_path)  # or points left out would count as a change
    monkeypatch.setattr(page, "display", lambda *args, **kwargs: None)
    monkeypatch.setattr(plotted, "as_csv", lambda columns: drawn.extend(columns) or "")
    monkeypatch.setattr(style, "render", lambda figure: (b"", b""))
    defaults, known = findings(notebook, {}, drawn), []

    def matters(parameter):
        for index, found in enumerate(
            findings(notebook, {parameter.name: nudged(parameter)}, drawn)
        ):
            if index == len(known):
                known.append(next(defaults))
            if found != known[index]:
                return True
        return False

    assert [p.name for p in device_parameters(notebook) if not matters(p)] == []
