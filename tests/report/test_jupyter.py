"""The kit in a reader's own kernel."""

import json

import nbformat
import pytest
from nbclient import NotebookClient

from mosbook.report import Page, places, subplots

PLOT = """
fig, ax = subplots()
ax.plot([0, 1], [0, slope])
ax.set(xlabel="x", ylabel="y")
"""
SHOWN = (
    PLOT + 'page.figure(fig, "line", caption="A line.", alt="A line."); page.say(f"It is {slope}.")'
)
CELLS = {
    "setup": """
from mosbook.equations import silicon
from mosbook.equations.algebra import derived, step
from mosbook.equations.symbols import C_ox
from mosbook.models.device import outside
from mosbook.report import Page, subplots
out_dir, slope = "mine", 1
page = Page("my-study", globals())""",
    "equation": "silicon.oxide_capacitance",
    "plain": PLOT,
    "first": SHOWN,
    "change": "slope = 2",
    "again": SHOWN,
    "derivation": """
@derived(C_ox)
def doubled():
    return 2 * step("One plate.", silicon.oxide_capacitance(), "C_1")
page.equation(doubled, silicon.oxide_capacitance)""",
    "prose": 'page.say("See [](#fig-line), [](#eq-4-natural-length) and {cite:p}`xin`.")',
    "warning": 'outside(True, "too hot")',
    "end": "page.finish()",
}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, CELLS.values())))
    NotebookClient(notebook, resources={"metadata": {"path": folder}}).execute()
    shown = {
        name: [o.data for o in c.outputs] for name, c in zip(CELLS, notebook.cells, strict=True)
    }
    return shown, folder / "mine"


def test_an_equation_is_typeset_and_a_figure_shows_once(study):
    shown, _ = study
    assert r"C_{ox} = \frac{\varepsilon_{ox}}{t_{ox}}" in shown["equation"][0]["text/latex"]
    assert [sum("image/png" in o for o in shown[name]) for name in ("plain", "first")] == [1, 1]


def test_a_cell_that_runs_again_replaces_its_items(study):
    _, folder = study
    (figure,) = json.loads((folder / "results.json").read_bytes())["figures"]
    assert figure["label"] == "Figure 1"
    assert (folder / "fig-line.csv").read_text().endswith("1,2\n")
    text = (folder / "page.md").read_text(encoding="utf-8")
    assert (text.count("It is 1."), text.count("It is 2.")) == (0, 1)


def test_a_derived_equation_shows_its_origin_steps_and_code(study):
    text = study[0]["derivation"][0]["text/markdown"]
    for part in (r"\tag{1}", "derived from [(2)](#eq-oxide-capacitance)", "C_1 = ", "def doubled"):
        assert part in text


def test_links_citations_and_warnings_have_words(study):
    text = study[0]["prose"][0]["text/markdown"]
    assert "[Figure 1](#fig-line), [(4." in text
    assert "4-double-gate.ipynb#eq-4-natural-length) and [[Xin et al.]]" in text
    assert "range:** too hot" in study[0]["warning"][0]["text/markdown"]


def test_spelling_out_follows_a_new_numbering_and_keeps_an_authors_words():
    text = "[](#eq-4-a), [the law](#eq-4-a), `[](#eq-4-a)`, {cite:p}`xin`"
    once = places.spelt_out(text, "chapters/4", {"eq-4-a": ("chapters/4", "(4.1)")})
    twice = places.spelt_out(once, "chapters/4", {"eq-4-a": ("chapters/4", "(4.2)")})
    assert places.as_roles(twice) == text.replace("[]", "[(4.2)]", 1)


@pytest.mark.parametrize("name", ["results.json", "page.md", "library.json", "fig-line.svg"])
def test_a_page_overwrites_no_file_of_the_users(tmp_path, name):
    def run():
        page = Page("my-study", {"out_dir": str(tmp_path)})
        page.figure(subplots()[0], "line", caption="", alt="")
        page.finish()

    (tmp_path / name).write_text("mine")
    with pytest.raises(ValueError, match=name):
        run()
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {name: "mine"}
    (tmp_path / name).unlink()
    run()
    run()
