"""Print a built site, page by page, into one PDF with bookmarks."""

import io
import os
import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from mosbook import book
from mosbook.build.launch import BuildError
from mosbook.files import put

_PREPARE = """async () => {
  await window.MathJax?.startup?.promise;
  await document.fonts.ready;
  const folds = ".mb-aside, .mb-solution, .mb-row, .mb-steps:has(.math)";
  for (const fold of document.querySelectorAll(folds)) fold.open = true;
  for (const a of document.querySelectorAll("a[href]"))  // other files are not in the PDF
    if (a.protocol === "file:" && a.pathname !== location.pathname) a.removeAttribute("href");
  for (const maths of document.querySelectorAll("article div.math"))  // paper cannot scroll
    if (maths.scrollWidth > maths.clientWidth)
      maths.style.fontSize = `${(97 * maths.clientWidth) / maths.scrollWidth}%`;
}"""
_SCALE = 0.8  # A4 less the margins is 657 pixels wide before this
_MARGIN = {"top": "18mm", "bottom": "20mm", "left": "18mm", "right": "18mm"}
_FOOTER = (
    '<div style="font-size:10px;width:100%;text-align:center">'
    '<span class="title"></span> · <span class="pageNumber"></span></div>'
)


@contextmanager
def chromium() -> Iterator[Any]:
    """A headless browser: `MOSBOOK_CHROMIUM`, else one on the path, else Playwright's own."""
    try:
        from playwright.sync_api import Error, sync_playwright
    except ImportError:
        raise BuildError(
            'this needs Playwright: install the project with its "pdf" extra'
        ) from None
    names = ("chromium", "chromium-browser", "google-chrome")
    path = os.environ.get("MOSBOOK_CHROMIUM") or next(filter(None, map(shutil.which, names)), None)
    with sync_playwright() as playwright:
        try:
            browser = playwright.chromium.launch(executable_path=path)
        except Error as error:
            cause = error.message.splitlines()[0]
            raise BuildError(f"Chromium did not start; set MOSBOOK_CHROMIUM ({cause})") from None
        yield browser
        browser.close()


def print_book(site: Path, target: Path, documents: list[str] | None = None) -> None:
    """Write the pages, by default all of them, to `target`. Solutions are shown and code is not."""
    with chromium() as browser:
        from pypdf import PdfWriter

        writer = PdfWriter()
        page = browser.new_page(viewport={"width": round(657 / _SCALE), "height": 900})
        page.emulate_media(media="print", color_scheme="light")
        for document in documents or book.documents():
            page.goto((site / f"{document}.html").resolve().as_uri())
            page.evaluate(_PREPARE)
            sheets = page.pdf(
                format="A4",
                scale=_SCALE,
                margin=_MARGIN,
                print_background=True,
                display_header_footer=True,
                header_template="<span></span>",
                footer_template=_FOOTER,
            )
            writer.append(io.BytesIO(sheets), outline_item=re.split(" — ", page.title())[0])
    writer.add_metadata({"/Title": "MOSFET Models, Replicated"})
    writer.write(whole := io.BytesIO())
    put(target, whole.getvalue())
