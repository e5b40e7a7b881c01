import json
import os
import signal

import pytest
from bs4 import BeautifulSoup

from mosbook.build import pages, site
from mosbook.build.runs import hashes

NOTEBOOK, EQUATIONS = "chapters/7-oxide.ipynb", "lib/mosbook/equations/silicon.py"


def page(book):
    return (book.root / "_build/html/chapters/7-oxide.html").read_text(encoding="utf-8")


def test_only_what_changed_is_run_again(small_book):
    assert "2 of 2 notebooks" in small_book.run("build")
    assert "电容 is 3.45 mF/m²" in page(small_book)

    again = small_book.run("build")
    assert "0 of 2 notebooks" in again
    assert "building the site" not in again

    small_book.edit(NOTEBOOK, "t_ox_nm = 10", "t_ox_nm = 20")
    assert "1 of 2 notebooks to run\nrunning 7-oxide" in small_book.run("build")
    assert "1.73 mF/m²" in page(small_book)

    small_book.edit(EQUATIONS, "eps_ox / t_ox", "4 * eps_ox / t_ox")
    small_book.run("build")
    assert "6.91 mF/m²" in page(small_book)
    assert "mb-not-reproduced" in (small_book.root / "_build/html/book/index.html").read_text(
        "utf8"
    )

    (small_book.root / "_build/runs/7-oxide/fig-7-1.csv").write_text("damaged")
    assert "1 of 2 notebooks" in small_book.run("build")


@pytest.mark.skipif(os.name == "nt", reason="kills a process group")
@pytest.mark.slow
def test_failures_and_interruptions_leave_the_last_good_site(small_book):
    small_book.run("build")
    good = hashes(small_book.root / "_build/html")

    for old, new, cause in [
        ("page.finish()", "page.finish(); 1 / 0", "7-oxide failed: in cell 4, ZeroDivisionError"),
        ("#fig-7-1", "#fig-7-9", "a link points to #fig-7-9"),
    ]:
        small_book.edit(NOTEBOOK, old, new)
        for _ in range(2):
            assert cause in small_book.run("build", fails=True)
        assert hashes(small_book.root / "_build/html") == good
        small_book.edit(NOTEBOOK, new, old)

    small_book.edit(NOTEBOOK, "t_ox_nm = 10", "t_ox_nm = 20")
    for moment in ("running 7-oxide", "building the site"):
        with small_book.start("build", start_new_session=True) as build:
            assert any(moment in line for line in build.stdout)
            os.killpg(build.pid, signal.SIGKILL)
        assert hashes(small_book.root / "_build/html") == good
    small_book.run("build")
    assert "1.73 mF/m²" in page(small_book)


@pytest.mark.slow
def test_plain_jupyter_book_runs_the_notebooks_and_keeps_no_stale_page(small_book):
    script = "from jupyter_book.cli.main import main; main()"
    (small_book.root / "lib" / "jb.py").write_text(script)
    small_book.run("build", ".", "-W", module="jb")
    assert "3.45 mF/m²" in page(small_book)
    manifest = json.loads((small_book.root / "_build/html/manifest.json").read_bytes())
    assert manifest["figures"]["fig-7-1"]["parameters"] == {"t_ox_nm": 10, "split": [1, 1]}

    small_book.edit(EQUATIONS, "eps_ox / t_ox", "4 * eps_ox / t_ox")
    small_book.run("build", ".", "-W", module="jb")
    assert "13.81 mF/m²" in page(small_book)


@pytest.mark.parametrize("name", ["html", "runs", "simulations"])
def test_a_foreign_folder_is_not_replaced(tmp_path, name):
    (tmp_path / name).mkdir()
    (tmp_path / name / "mine.txt").write_text("mine")
    with pytest.raises(ValueError, match="would be lost"):
        site.build(tmp_path)


def test_links_get_their_labels_and_addresses_except_in_code():
    places, missing = {"eq-4-a": ("chapters/4", "(4.1)")}, []
    text = '[](#eq-4-a) `[](#eq-4-a)` [x](#fig-4-b) <img src="site:a.svg">'
    assert pages.link(text, "book/errata", places, missing.append) == (
        '<a href="../chapters/4.html#eq-4-a">(4.1)</a> `[](#eq-4-a)` x <img src="../a.svg">'
    )
    assert missing == ["fig-4-b"]


@pytest.mark.slow
def test_the_site_names_a_repository_only_if_it_is_given_one(small_book, tmp_path):
    def published():
        html = small_book.root / "_build/html"
        names = ("chapters/7-oxide.html", "book/index.html", "notebooks/chapters/7-oxide.ipynb")
        return [(html / name).read_text(encoding="utf-8") for name in names]

    small_book.edit("book/index.md", "# Front", "# Front\n\n<!-- mosbook: bibtex -->")
    (tmp_path / "random.py").write_text("raise SystemExit('not the standard library')")
    safe = {"cwd": tmp_path, "options": ["-P"]}  # as the installed command starts
    small_book.run("build", **safe)
    assert not [text for text in published() if "github.com/" in text or "mybinder" in text]

    url = "https://github.com/example/book"
    small_book.run("build", "--repository", f"{url}.git", **safe)
    chapter, front, notebook = published()
    assert "/github/example/book/blob/notebooks/chapters/7-oxide.ipynb" in chapter
    assert "/v2/gh/example/book/HEAD?urlpath=lab/tree/chapters/7-oxide.ipynb" in chapter
    assert f'{url}/issues/new">Report a fault' in front
    assert url in BeautifulSoup(front, "html.parser").select_one("article pre").text
    assert f"%pip install -q git+{url}" in notebook
    assert "not of the form" in small_book.run("build", "--repository", "x y", fails=True)
