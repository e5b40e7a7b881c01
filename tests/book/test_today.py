"""The command that each section of chapter 1 prints for the device of today works as printed."""

import re
import shlex

import nbformat
import pytest
from typer.testing import CliRunner

from mosbook import book
from mosbook.commands.app import app
from mosbook.report.results import Results

SECTIONS = [notebook for notebook in book.notebooks() if notebook.number.startswith("1.")]


def printed_command(notebook):
    """The words after `mosbook` in the page's one shell block that runs it."""
    cells = nbformat.read(notebook.path, as_version=4).cells
    prose = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    (command,) = re.findall(r"```(?:ba)?sh\nmosbook (run .*?)```", prose, re.DOTALL)
    return shlex.split(command.replace("\\\n", " "))


@pytest.mark.slow
@pytest.mark.parametrize("notebook", SECTIONS, ids=lambda notebook: notebook.number)
def test_the_command_for_the_device_of_today_runs(notebook, tmp_path):
    words = printed_command(notebook)
    assert words[1] == notebook.number
    done = CliRunner().invoke(app, [*words, "--out", str(tmp_path)])
    assert done.exit_code == 0, f"{done.output}\n{done.exception}"
    results = Results.load(tmp_path)
    given = dict(zip(words[3::3], map(float, words[4::3]), strict=True))
    assert given.items() <= results.parameters.items()
    assert results.figures
    assert not results.default_device
