"""Every figure can be drawn alone, with the bytes that its whole notebook gives."""

import json
import os
import subprocess
import sys

import pytest
from typer.testing import CliRunner

from mosbook import book
from mosbook.build import excerpt
from mosbook.commands.app import app
from mosbook.report.results import Results

# One kernel for each figure would take minutes, so each gets a fresh namespace in one process.
RUN = """
import json, sys
for anchor, notebook in json.load(sys.stdin).items():
    namespace = {}
    for cell in notebook["cells"][1:]:
        exec("".join(cell["source"]), namespace)
        if cell["metadata"].get("tags") == ["parameters"]:
            namespace["out_dir"] = anchor
"""


def files(folder, anchor):
    paths = (folder / f"{anchor}.{suffix}" for suffix in ("svg", "png", "csv", "js"))
    return {path.name: path.read_bytes() for path in paths if path.exists()}


@pytest.mark.slow
@pytest.mark.parametrize("notebook", book.notebooks(), ids=lambda notebook: notebook.name)
def test_every_figure_alone_has_the_same_bytes(notebook, html, tmp_path):
    whole = html.parent / "runs" / notebook.name
    drawn = [figure.anchor for figure in Results.load(whole).figures]
    sources = {anchor: excerpt.figure(notebook, anchor).source() for anchor in drawn}
    env = {**os.environ, "PYTHONHASHSEED": "0", "OPENBLAS_NUM_THREADS": "1"}
    options = {"cwd": tmp_path, "env": env, "capture_output": True, "text": True}
    done = subprocess.run([sys.executable, "-c", RUN], input=json.dumps(sources), **options)
    assert done.returncode == 0, done.stderr[-3000:]
    for anchor in drawn:
        alone = Results.load(tmp_path / anchor, f"{anchor}.json")
        assert [item.anchor for item in [*alone.figures, *alone.claims]] == [anchor]
    assert [a for a in drawn if files(tmp_path / a, a) != files(whole, a)] == []


def test_the_command_leaves_a_short_notebook_and_spares_it_once_edited(html, tmp_path):
    words = ["run", "4", "--figure", "4.2", "--out", str(tmp_path)]
    assert CliRunner().invoke(app, words).exit_code == 0
    assert files(tmp_path, "fig-4-2") == files(html.parent / "runs" / "4-double-gate", "fig-4-2")
    path = tmp_path / "fig-4-2.executed.ipynb"
    notebook = json.loads(path.read_bytes())
    assert sum("".join(cell["source"]).count("\n") + 1 for cell in notebook["cells"]) < 120
    notebook["cells"][-1]["source"] = "my_plot()"
    path.write_text(json.dumps(notebook))
    assert "has been edited" in CliRunner().invoke(app, words).output


def test_an_unknown_figure_gets_the_list():
    result = CliRunner().invoke(app, ["run", "4", "--figure", "4.99"])
    assert result.exit_code == 1
    assert all(f"4.{mark}" in result.output for mark in "1234567A")
