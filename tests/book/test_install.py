"""The installed package, in a clean environment without DEVSIM or the measured data."""

import json
import os
import re
import shutil
import subprocess
import sys
import zipfile

import pytest

from mosbook import book
from mosbook.build.runs import hashes
from mosbook.report.results import Results

pytestmark = pytest.mark.slow  # downloads every dependency again

MODELS = """
import mosbook
for name in mosbook.__all__:
    device = getattr(mosbook, name)()
    calls = {"MosCapacitor": "capacitance(1)", "Inverter": "output(1)"}
    calls |= {"StrainedNmos": "gate_current(1, 0)", "StrainedPmos": "current(-1, -1)"}
    assert abs(eval("device." + calls.get(name, "current(0.2, 0.1)"))) > 0
"""


def test_a_wheel_and_a_git_url_run_and_build_the_same_book(html, tmp_path):
    env = {k: v for k, v in os.environ.items() if not k.startswith(("MOSBOOK", "PYTHON"))}
    work, scripts = tmp_path / "我的 work", tmp_path / "env" / "bin"
    work.mkdir()

    def call(*command):
        done = subprocess.run(command, cwd=work, env=env, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr

    call(sys.executable, "-m", "build", "--outdir", tmp_path / "dist", book.ROOT)
    call(sys.executable, "-m", "venv", scripts.parent)
    install = (scripts / "python", "-m", "pip", "install", "-q", "--no-compile")
    (wheel,), locked = (tmp_path / "dist").glob("*.whl"), ("-c", book.ROOT / "requirements.lock")
    manual = (book.ROOT / "book/manual/install.md").read_text(encoding="utf-8")
    (few,) = re.findall(r"pip install ([a-z ]+)\npip install --no-deps", manual)
    assert len(few.split()) == 4
    call(*install, *locked, *few.split())
    call(*install, "--no-deps", wheel)
    env["MOSBOOK_CACHE"] = str(tmp_path / "cache")
    call(scripts / "python", "-c", MODELS)
    del env["MOSBOOK_CACHE"]

    call(*install, *locked, wheel)
    (package,) = scripts.parent.glob("lib/*/site-packages/mosbook")
    installed = hashes(package), hashes(package / "_book")

    call(scripts / "mosbook", "run", "1.4", "--out", "run")
    call(scripts / "mosbook", "build")
    assert (hashes(package), hashes(package / "_book")) == installed

    ours, theirs = (
        json.loads((site / "manifest.json").read_bytes()) for site in (html, work / "_build/html")
    )
    assert theirs["commit"] == ours["commit"]
    chapters = [f.anchor for n in book.notebooks() for f in Results.load(n.record).figures]
    assert [a for a in chapters if ours["figures"][a] != theirs["figures"][a]] == []  # same bytes
    for name in (notebook.name for notebook in book.notebooks() if notebook.number[0].isdigit()):
        first, second = (hashes(site / "results" / name) for site in (html, work / "_build/html"))
        assert first == second
    appendix = work / "_build/html/book/appendices/b-real-silicon.html"
    assert "were not recomputed" in appendix.read_text(encoding="utf-8")

    call(*install, "--force-reinstall", "--no-deps", f"git+{book.ROOT.as_uri()}")
    call(scripts / "mosbook", "run", "1.4", "--out", "run from git")
    assert hashes(work / "run from git")["results.json"] == hashes(work / "run")["results.json"]


@pytest.mark.parametrize("git", ["absent", "refusing"])
def test_the_wheel_builds_without_gits_help(copy_of_book, tmp_path, git):
    root = copy_of_book.root
    for name in ("pyproject.toml", "hatch_build.py", "README.md", "LICENSE"):
        shutil.copy(book.ROOT / name, root)
    (root / ".git").mkdir()  # no repository, so git refuses it
    env = {"PATH": str(tmp_path / "empty")} if git == "absent" else {}
    copy_of_book.run("build", "-t", "wheel", module="hatchling", env=env)
    (wheel,) = (root / "dist").glob("*.whl")
    names = zipfile.ZipFile(wheel).namelist()
    assert "mosbook/_book/_toc.yml" in names
    assert "mosbook/_book/COMMIT" not in names
