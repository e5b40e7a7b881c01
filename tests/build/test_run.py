import json
import time

import psutil
import pytest
from typer.testing import CliRunner

from mosbook import book
from mosbook.build import execute, launch
from mosbook.build.execute import read_parameters
from mosbook.build.runs import hashes
from mosbook.commands.app import app
from mosbook.report.results import Results

TEXT = "# 器件\nL_nm: 40\nN_A_cm3: 1e17\nsplit: 1:2:1\nlist: [1, 2]\n"


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_parameter_files_read_alike_however_they_were_saved(tmp_path, encoding, newline):
    (tmp_path / "p.yml").write_text(TEXT, encoding=encoding, newline=newline)
    expected = {"L_nm": "40", "N_A_cm3": "1e17", "split": "1:2:1", "list": ["1", "2"]}
    assert read_parameters(tmp_path / "p.yml") == expected


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"L_nm: 1\nL_nm: 2", "line 2: L_nm is set twice"),
        (b"L_nm = 40", "name: value"),
        (b"", "name: value"),
        (b"split: [1, 2", "not valid YAML"),
        (TEXT.encode("gbk"), "not UTF-8 or UTF-16"),
    ],
)
def test_bad_parameter_files_name_the_cause(tmp_path, content, cause):
    (tmp_path / "p.yml").write_bytes(content)
    with pytest.raises(ValueError, match=cause):
        read_parameters(tmp_path / "p.yml")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("run 4-doublegate", "Did you mean 4-double-gate?"),
        ("run 4 -p L 40", "Did you mean L_nm?"),
        ("run 4 -p L_um 40", "Did you mean L_nm?"),
        ("run 4 -p L_nm -40", "L_nm = '-40' is not allowed"),
        ("run 4 -p L_nm=40", "write -p NAME VALUE"),
        ("run 4 -f absent.yml", "absent.yml"),
        ("build --data absent", "no folder of measured data"),
    ],
)
def test_bad_commands_fail_before_anything_is_written(tmp_path, monkeypatch, words, cause):
    monkeypatch.chdir(tmp_path)
    result = CliRunner().invoke(app, words.split())
    assert result.exit_code == 1
    assert cause in result.output
    assert not list(tmp_path.iterdir())


def test_a_readers_copy_is_not_mistaken_for_the_books_notebook(tmp_path):
    (tmp_path / "4-double-gate.ipynb").write_text("{}")
    with pytest.raises(ValueError, match="is a copy"):
        book.notebook(str(tmp_path / "4-double-gate.ipynb"))


def test_list_shows_notebooks_figures_and_ranges():
    output = CliRunner().invoke(app, ["list"], env={"COLUMNS": "200"}).output
    assert all(notebook.name in output for notebook in book.notebooks())
    assert all(word in output for word in ("Figure 4.7", "N_A_cm3", "cm⁻³"))


def test_a_run_touches_only_its_folder_and_a_failed_one_loses_nothing(small_book, tmp_path):
    foreign = tmp_path / "jupyter" / "kernels" / "python3"
    foreign.mkdir(parents=True)
    (foreign / "kernel.json").write_text(json.dumps({"argv": ["absent"], "language": "python"}))
    env = {"JUPYTER_PATH": str(tmp_path / "jupyter"), "PYTHONDONTWRITEBYTECODE": "1"}
    (tmp_path / "p.yml").write_text("t_ox_nm: 5e1\r\nsplit: [1, 2]\r\n", encoding="utf-16")
    out, before = tmp_path / "结果 {1}", hashes(tmp_path)
    words = ("run", "7", "-f", "p.yml", "-p", "t_ox_nm", "2e0", "--out", out.name)

    assert "your device" in small_book.run(*words, cwd=tmp_path, env=env)
    assert {k: v for k, v in hashes(tmp_path).items() if not k.startswith(out.name)} == before
    results, good = Results.load(out), hashes(out)
    assert results.parameters == {"t_ox_nm": 2, "split": [1, 2]}
    assert (results.default_device, results.claims[0].verdict) == (False, "not reproduced")
    assert {"7-oxide.executed.ipynb", "fig-7-1.svg", "fig-7-1.csv"} <= good.keys()

    assert "results of 7-oxide" in small_book.run("run", "8", "--out", out, fails=True)
    small_book.edit("chapters/7-oxide.ipynb", "page.finish()", "1 / 0")
    assert "7-oxide.failed.ipynb" in small_book.run(*words, cwd=tmp_path, fails=True)
    assert good.items() < hashes(out).items()


@pytest.mark.parametrize("edit", ["none", "new cell", "run again", "emptied"])
def test_an_unsealed_notebook_is_replaced_only_if_untouched(monkeypatch, tmp_path, edit):
    seen = {"papermill": {}}
    cells = [
        {"cell_type": "code", "source": "x", "execution_count": count, "metadata": seen}
        for count in (1, 3 if edit == "run again" else 2)
    ]
    cells += [{"cell_type": "markdown", "source": "Mine.", "metadata": {}}] * (edit == "new cell")
    text = "" if edit == "emptied" else json.dumps({"metadata": seen, "cells": cells})
    (tmp_path / "4-double-gate.executed.ipynb").write_text(text)
    monkeypatch.setattr(launch, "_call", lambda *words: (1, "it went on to run"))
    with pytest.raises(Exception, match="it went on" if edit == "none" else "has been edited"):
        execute.run(book.notebook("4"), tmp_path, {})


def slow_run(book, out):
    """Start a run whose kernel notes its process number and then waits."""
    note = book.root / "pid"
    wait = f"import os, pathlib, time; pathlib.Path({str(note)!a}).write_text(str(os.getpid()))"
    book.edit(
        "chapters/8-other.ipynb", "page.finish()", json.dumps(f"{wait}; time.sleep(99)")[1:-1]
    )
    process = book.start("run", "8", "--out", out)
    assert soon(lambda: note.exists() and note.read_text())
    return process, psutil.Process(int(note.read_text()))


def soon(condition):
    return any(condition() or time.sleep(0.1) for _ in range(600))


def test_a_second_run_is_kept_out_and_a_killed_one_leaves_nothing(small_book, tmp_path):
    out = tmp_path / "out"
    process, kernel = slow_run(small_book, out)
    with process:
        assert "another run is writing" in small_book.run("run", "7", "--out", out, fails=True)
        process.kill()
    assert soon(lambda: not list(out.iterdir()))
    assert not kernel.is_running() or kernel.status() == psutil.STATUS_ZOMBIE


@pytest.mark.parametrize(("log", "tries"), [("Address already in use", 3), ("No such file", 1)])
def test_only_a_kernel_that_did_not_start_is_tried_again(monkeypatch, tmp_path, log, tries):
    calls = []
    monkeypatch.setattr(launch, "_call", lambda *words: calls.append(words) or (1, log))
    with pytest.raises(execute.BuildError, match=log):
        execute.execute(book.notebook("4"), tmp_path)
    assert len(calls) == tries
