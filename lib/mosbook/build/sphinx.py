"""The Sphinx extension by which plain `jupyter-book build .` gives the whole book.

It runs the notebooks through papermill and hands Sphinx their results in place of their sources.
"""

import json
import os
import shutil
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx
from sphinx.util import logging

from mosbook import __version__, book
from mosbook.build import listings, pages, published
from mosbook.build.execute import executed
from mosbook.build.generated import Generated
from mosbook.build.manifest import for_site, manifest
from mosbook.build.published import Repository
from mosbook.build.runs import STAMP, Runs
from mosbook.files import put
from mosbook.report.folder import BESIDE
from mosbook.report.results import Results

logger = logging.getLogger(__name__)


class _Book:
    def load(self, app: Sphinx) -> None:
        if Path(app.srcdir).resolve() != book.ROOT.resolve():
            raise RuntimeError("mosbook is installed from elsewhere: run `pip install -e .` here")
        self.notebooks = book.notebooks()
        finished = os.environ.get("MOSBOOK_RUNS")  # set by `mosbook build`, which has run them
        self.runs = Path(finished or Path(app.outdir).parent / "runs")
        if not finished:
            Runs(self.runs).update(self.notebooks)
        self.pages = {
            n.document: pages.ExecutedPage(executed(n, self.runs / n.name)) for n in self.notebooks
        }
        self.places = {
            anchor: (document, label)
            for document, page in self.pages.items()
            for anchor, label in page.labels().items()
        }
        results = {n.number: Results.load(self.runs / n.name) for n in self.notebooks}
        self.generated = Generated(results)

    def read(self, app: Sphinx, document: str, source: list[str]) -> None:
        def missing(anchor: str) -> None:
            logger.warning(f"a link points to #{anchor}, which no page has", location=document)

        def finish(markdown: str) -> str:
            return pages.link(self.generated.expand(markdown), document, self.places, missing)

        page = self.pages.get(document)
        toolbar = published.toolbar(document, Repository.given())
        source[0] = page.source(finish, toolbar) if page else finish(source[0])

    def buttons(self, app: Sphinx, document: str, template: str, context: Any, tree: Any) -> None:
        """Point the theme's own download button to the executed notebook."""
        for group in context.get("header_buttons", ()) if document in self.pages else ():
            for button in group.get("buttons", ()):
                if "_sources/" in button.get("url", ""):
                    button["url"] = context["pathto"](f"{published.NOTEBOOKS}/{document}.ipynb", 1)

    def publish(self, app: Sphinx, error: Exception | None) -> None:
        if error or app.builder.format != "html":
            return
        site = Path(app.outdir)
        shutil.rmtree(site / "results", ignore_errors=True)
        for notebook in self.notebooks:
            for path in (self.runs / notebook.name).iterdir():
                if path.suffix not in (".png", ".ipynb") and path.name not in (*BESIDE, STAMP):
                    put(site / "results" / notebook.name / path.name, for_site(path))
            run = executed(notebook, self.runs / notebook.name)
            target = site / published.NOTEBOOKS / f"{notebook.document}.ipynb"
            put(target, published.download(run, Repository.given()))
        put(site / "manifest.json", json.dumps(manifest(self.runs), indent=1) + "\n")
        put(site / ".nojekyll", "")


def _footer(app: Sphinx, config: Any) -> None:
    if repository := Repository.given():
        links = f'<a href="{repository.url}">Repository</a> · '
        links += f'<a href="{repository.faults}">Report a fault</a>'
        config.html_theme_options["extra_footer"] = f"<p>{links}</p>"


def setup(app: Sphinx) -> dict[str, Any]:
    app.setup_extension("sphinx.ext.autodoc")
    state = _Book()
    app.connect("builder-inited", state.load)
    # A page can show results from any notebook, so none that Sphinx has cached can be trusted.
    app.connect("env-get-outdated", lambda app, env, *changes: list(env.found_docs))
    app.connect("source-read", state.read)
    app.connect("html-collect-pages", listings.source_pages)
    app.connect("config-inited", _footer)
    app.connect("html-page-context", state.buttons, priority=900)
    app.connect("autodoc-process-docstring", listings.add_ranges)
    app.connect("build-finished", state.publish)
    return {"version": __version__}
