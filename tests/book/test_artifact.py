"""The book as a thing to cite: its manifest, record, citation and structure."""

import ast
import hashlib
import json
import re
import tomllib

import pytest
import yaml

import mosbook
import readme
from mosbook import book, dependencies
from mosbook.reference import store
from mosbook.report.results import Results

# What each part of the library may import, besides the modules at its top.
ALLOWED = {
    "equations": set(),
    "models": {"equations"},
    "reference": set(),
    "measured": {"models", "export"},  # appendix C records a ring oscillator
    "report": {"equations", "models", "reference"},
    "export": {"models"},
    "commands": {"models", "measured", "export", "report", "build"},
    "build": {"equations", "reference", "report"},
}


def recorded():
    return [Results.load(notebook.record) for notebook in book.notebooks()]


@pytest.mark.parametrize("part", ALLOWED)
def test_imports_run_one_way(part):
    imported = set()
    for path in (dependencies.PACKAGE / part).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import | ast.ImportFrom):
                parent = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                imported |= {parent + alias.name for alias in node.names}
    parts = {name.split(".")[1] for name in imported if name.startswith("mosbook.")}
    assert parts & ALLOWED.keys() <= ALLOWED[part] | {part}


def test_the_manifest_ties_every_figure_to_its_files(html):
    manifest = json.loads((html / "manifest.json").read_bytes())
    assert (manifest["format"], manifest["version"]) == (1, mosbook.__version__)
    assert {f.anchor for run in recorded() for f in run.figures} <= manifest["figures"].keys()
    for figure in manifest["figures"].values():
        files = {f"_sources/{figure['notebook']}": figure["notebook_sha256"], **figure["sha256"]}
        for name, expected in files.items():
            assert hashlib.sha256((html / name).read_bytes()).hexdigest() == expected


def test_the_stored_simulations_are_exactly_those_that_the_book_uses():
    used = {name for run in recorded() for name in run.simulations}
    for release in (book.ROOT / "tests" / "released").glob("*/interface.json"):
        used.update(json.loads(release.read_bytes())["simulations"])  # for that release's notebooks
    used.update((book.ROOT / "tests/released/simulations.txt").read_text().split())
    assert {path.name for path in store.PACKAGED.iterdir()} == used
    assert not [figure.anchor for run in recorded() for figure in run.figures if figure.left_out]


def test_the_citation_names_this_version():
    citation = yaml.safe_load((book.ROOT / "CITATION.cff").read_bytes())
    project = tomllib.loads((book.ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    assert citation["version"] == project["version"] == mosbook.__version__


def test_the_lock_pins_versions_and_nothing_else():
    lines = (book.ROOT / "requirements.lock").read_text(encoding="utf-8").splitlines()
    assert [
        line for line in lines if not re.fullmatch(r"[\w.-]+==[\w.]+( ; [\w '.*<>=!()]+)?", line)
    ] == []


def test_the_readme_repeats_the_record():
    (block,) = readme.BLOCK.findall(readme.README.read_text(encoding="utf-8"))
    assert block == readme.results(), "run: python tests/tools/readme.py"


def test_the_cover_is_the_recorded_figure(html):
    cover, name = readme.COVER.read_bytes(), f"{readme.FIGURE}.csv"
    assert cover.endswith(readme.seal()), "run: python tests/tools/readme.py"
    run = html.parent / "runs" / readme.CHAPTER.name
    drawn = (run / name).with_suffix(".svg").read_bytes()
    # Another machine may round a coordinate's last digit the other way.
    words, expected = (re.split(rb"(\d+\.\d+)", svg) for svg in (cover, drawn + readme.seal()))
    assert len(words) == len(expected)
    assert list(map(float, words[1::2])) == pytest.approx(
        list(map(float, expected[1::2])), abs=0.01
    )
