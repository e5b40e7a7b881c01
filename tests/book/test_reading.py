"""Each notebook as a reader meets it: its cells, its download and its verdicts."""

import json
import re

import pytest
from bs4 import BeautifulSoup

from mosbook import book
from mosbook.report.results import Results

every_notebook = pytest.mark.parametrize("notebook", book.notebooks(), ids=lambda n: n.name)
RAW = r"\[\]\(|\[(?:eq|fig|table|claim|erratum|exercise)-[\w-]+\]|“[\w-]+”\]\(#|\{cite|site:|<!--"


def cells(path):
    return json.loads(path.read_bytes())["cells"]


@every_notebook
def test_cells_are_short_and_show_sympy_at_work(notebook):
    code = [cell for cell in cells(notebook.path) if cell["cell_type"] == "code"]
    lengths = sorted(len(cell["source"]) for cell in code)
    assert lengths[len(lengths) // 2] <= 25
    assert lengths[-1] <= 50
    visible = [cell for cell in code if "show-input" in cell["metadata"].get("tags", ())]
    if notebook.number[0].isdigit():
        assert any(re.search(r"assert .*agree\(", "".join(cell["source"])) for cell in visible)


@every_notebook
def test_the_download_is_executed_and_reads_whole(notebook, html):
    page = html / f"{notebook.document}.html"
    soup = BeautifulSoup(page.read_bytes(), "html.parser")
    links = soup.select(".mb-toolbar a[download], a.btn-download-source-button")
    (address,) = {link["href"] for link in links}
    found = cells(page.parent / address)
    outputs = [output for cell in found for output in cell.get("outputs", ())]
    assert any("image/png" in output.get("data", ()) for output in outputs)
    assert not [output["text"] for output in outputs if output.get("name") == "stderr"]
    texts = [cell["source"] for cell in found if cell["cell_type"] == "markdown"]
    texts += [output.get("data", {}).get("text/markdown", "") for output in outputs]
    text = re.sub(r"(?s)````.*?````", "", "\n".join(map("".join, texts)))
    assert "pip install" in text
    assert re.findall(f".{{0,30}}(?:{RAW}).{{0,30}}", text) == []


@every_notebook
def test_the_numbers_in_the_prose_are_those_of_the_run(notebook, html, measured_data):
    run = Results.load(html.parent / "runs" / notebook.name)
    assert run.labels == Results.load(notebook.record).labels


@every_notebook
def test_every_derived_equation_says_from_what(notebook, html):
    soup = BeautifulSoup((html / f"{notebook.document}.html").read_bytes(), "html.parser")
    for item in Results.load(notebook.record).equations:
        if item.status == "derived":
            assert "derived from " in soup.select_one(f"#{item.anchor} .mb-note").text
            assert soup.select_one(f"#{item.anchor} details pre")


@every_notebook
def test_every_verdict_has_a_basis_and_a_rule(notebook):
    for claim in Results.load(notebook.record).claims:
        assert claim.verdict != "not run", claim.anchor
        if claim.verdict != "not testable":
            assert claim.basis, claim.anchor
            assert claim.criterion or claim.basis == "algebra", claim.anchor


def test_the_notation_keeps_namesakes_apart_and_each_under_its_chapter(html):
    soup = BeautifulSoup((html / "book/notation.html").read_bytes(), "html.parser")
    rows = [[cell.text for cell in row.select("td")] for row in soup.select("tbody tr")]
    assert len({unit for symbol, _, unit, _ in rows if symbol == r"\(\beta\)"}) >= 3
    assert "thermal voltage" in soup.select_one("#throughout-the-book").text
    assert "halo" in soup.select_one("#appendix-c").text
    assert "halo" not in soup.select_one("#chapter-1").text


def test_a_csv_of_the_site_is_marked_for_spreadsheets_and_a_runs_is_not(html):
    ours = (html.parent / "runs" / "4-double-gate" / "fig-4-7.csv").read_bytes()
    assert "cm⁻³" in ours.decode() and not ours.decode().startswith("\ufeff")
    assert (html / "results/4-double-gate/fig-4-7.csv").read_bytes() == b"\xef\xbb\xbf" + ours
