"""Every page of the built site, in headless Chromium."""

import functools
import http.server
import threading
from contextlib import ExitStack
from urllib.parse import unquote, urldefrag, urlparse

import numpy as np
import pytest
from bs4 import BeautifulSoup

from mosbook import book
from mosbook.build.launch import BuildError
from mosbook.build.pdf import chromium, print_book

pytestmark = pytest.mark.xdist_group("browser")

LIVE = [
    notebook.document
    for notebook in book.notebooks()
    if "page.live(" in notebook.path.read_text(encoding="utf-8")
]
READY = "async () => { await window.MathJax?.startup?.promise; await document.fonts.ready; }"
FAULTS = r"""() => {
  const all = (selector) => [...document.querySelectorAll(selector)];
  const prose = document.querySelector("article").cloneNode(true);
  const code = "pre, code, script, mjx-container, dt.sig, .field-list strong";  // has **kwargs
  prose.querySelectorAll(code).forEach((node) => node.remove());
  const raw = /.{0,30}(\$|\\[a-zA-Z(\[]|[_^]\{|\*\*|\]\(#|\{cite|\bnan\b|np\.float).{0,30}/g;
  return [
    ...(prose.textContent.match(raw) ?? []).map((text) => `raw markup: ${text}`),
    ...all("mjx-merror, mjx-mtext[style*='red']").map((node) => `bad TeX: ${node.outerHTML}`),
    ...all("img").filter((i) => !i.naturalWidth).map((i) => `broken image: ${i.src}`),
    ...all("img").filter((i) => !i.alt.trim()).map((i) => `no alt text: ${i.src}`),
  ];
}"""


class Quiet(http.server.SimpleHTTPRequestHandler):
    def log_message(self, *args):
        pass


@pytest.fixture(scope="module")
def address(html):
    handler = functools.partial(Quiet, directory=html)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


@pytest.fixture(scope="class")
def browser(require):
    with ExitStack() as stack:
        try:
            started = stack.enter_context(chromium())
        except BuildError:
            require("chromium")
            raise
        yield started


@pytest.fixture
def visit(browser, address):
    """Open a page. `page.faults` collects console errors, failed requests and foreign ones."""
    with ExitStack() as stack:

        def open_page(document, query="", **options):
            page = stack.enter_context(browser.new_context(**options)).new_page()
            faults = page.faults = []
            page.on("console", lambda m: m.type == "error" and faults.append(m.text))
            page.on("pageerror", lambda error: faults.append(str(error)))
            page.on("response", lambda r: r.status >= 400 and faults.append(r.url))
            page.route(
                lambda url: not url.startswith(address),
                lambda route: (faults.append(f"other host: {route.request.url}"), route.abort()),
            )
            page.goto(f"{address}{document}.html{query}")
            if options.get("java_script_enabled", True):
                page.evaluate(READY)
            return page

        yield open_page


def serious_findings(page, **options):
    from axe_playwright_python.sync_playwright import Axe

    # MathJax's output is thousands of nodes, with its own MathML for screen readers.
    # Axe walks through them even if told to leave them out, so they go.
    unread = "mjx-container > *, details:not([open]) pre"
    page.evaluate(
        f"document.querySelectorAll('{unread}').forEach((node) => node.replaceChildren())"
    )
    context = {"exclude": [[unread]]}
    options |= {"resultTypes": ["violations"], "preload": False}  # it would fetch wrong addresses
    found = Axe().run(page, context, options).response
    return [
        f"{rule['id']}: {node['html'][:150]}"
        for rule in found["violations"]
        if rule["impact"] in ("serious", "critical")
        for node in rule["nodes"][:3]
    ]


@pytest.mark.slow
class TestInChromium:
    @pytest.mark.parametrize(
        "document", [*book.documents(), "source/mosbook.equations.silicon", "search"]
    )
    def test_page(self, visit, document):
        page = visit(document, viewport={"width": 360, "height": 740})
        faults = page.evaluate(FAULTS) if document != "search" else []
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
        page.set_viewport_size({"width": 1280, "height": 900})
        page.evaluate("() => new Promise((r) => requestAnimationFrame(() => setTimeout(r, 100)))")
        faults += serious_findings(page)
        assert not faults + page.faults, "\n".join(faults + page.faults)

    @pytest.mark.parametrize("document", ["book/index", "book/scorecard", LIVE[0]])
    def test_contrast_in_dark_mode(self, visit, document):
        page = visit(document, color_scheme="dark")
        assert page.get_attribute("html", "data-theme") == "dark"
        assert serious_findings(page, runOnly=["color-contrast"]) == []

    def test_the_contents_open_on_a_phone(self, visit):
        page = visit("book/index", viewport={"width": 360, "height": 740})
        page.locator("button.primary-toggle:visible").click()
        page.locator("a:visible", has_text="Errata").click(timeout=5000)
        page.wait_for_url("**/errata.html")

    def test_search_works_offline(self, visit):
        page = visit("search", "?q=subthreshold")
        page.wait_for_selector("ul.search a[href*='4-double-gate']")
        assert page.faults == []

    @pytest.mark.parametrize("document", LIVE)
    def test_sliders_agree_with_python_and_work_by_keyboard(self, visit, document):
        figures = visit(document).locator("figure.mb-is-live").all()
        assert figures
        for figure in figures:
            spec = figure.evaluate("figure => figure.spec")
            for probe in spec["probes"]:
                for slider in spec["sliders"]:
                    value = probe["setting"][slider["name"]]
                    figure.locator(f"input[name={slider['name']}]").evaluate(
                        "(node, v) => { node.value = v; node.dispatchEvent(new Event('input')); }",
                        float(np.log10(value)) if slider["log"] else value,
                    )
                drawn = np.array(figure.evaluate("figure => figure.curves"), dtype=float)
                floor = 0 if spec["y"]["log"] else 1e-12 * abs(spec["y"]["high"] - spec["y"]["low"])
                np.testing.assert_allclose(drawn[:, ::10], probe["curves"], rtol=1e-9, atol=floor)
                _, notebook, _, *flags = figure.locator(".mb-command").inner_text().split()
                assert notebook == f"{document}.ipynb"
                typed = dict(zip(flags[1::3], map(float, flags[2::3]), strict=True))
                assert typed == probe["setting"]
            for slider in figure.locator("input").all():
                slider.press("Home")
                before = figure.locator(".mb-live > svg").inner_html()
                slider.press("ArrowRight")
                slider.press("PageUp")
                assert figure.locator(".mb-live > svg").inner_html() != before

    def test_without_scripts_the_static_figure_stands(self, visit):
        page = visit(LIVE[0], java_script_enabled=False)
        assert page.locator(".mb-picture:has(script) img").first.is_visible()

    def test_a_link_to_code_opens_its_fold(self, visit):
        page = visit("chapters/4-double-gate")
        code = page.locator("details:has(#code-fig-4-2) pre")
        assert not code.is_visible()
        page.click("#fig-4-2 a[href='#code-fig-4-2']")
        code.wait_for(state="visible")
        assert '"2"' in code.inner_text()

    def test_a_link_to_a_verdict_opens_its_row(self, visit):
        page = visit("chapters/4-double-gate", "#claim-4-length")
        assert page.locator("#claim-4-length .mb-body").is_visible()
        assert not page.locator("#claim-4-strain .mb-body").is_visible()

    def test_an_answer_is_checked_on_the_page(self, visit):
        page = visit("chapters/4-double-gate")
        form = page.locator("form.mb-answer").first
        value = float(form.get_attribute("data-value"))
        for typed, words in [
            (f"{value:.4e}", "Right"),
            (f"{value / 100:.5g} × 10²".replace(".", ","), "Right"),
            (str(3 * value), "too high"),
            (str(1000 * value), "power of ten"),
            (str(-value), "sign"),
            ("many", "Type a number"),
        ]:
            form.locator("input").fill(typed)
            form.locator("input").press("Enter")
            assert words in form.locator("output").inner_text()
        assert page.faults == []


def test_every_chapter_and_section_has_sliders():
    assert {notebook.document for notebook in book.notebooks() if notebook.number[0].isdigit()} <= {
        *LIVE
    }


def test_no_link_is_broken(html):
    pages = {
        path: BeautifulSoup(path.read_bytes(), "html.parser")
        for path in html.rglob("*.html")
        if "_static" not in path.parts
    }
    anchors = {path: {tag["id"] for tag in soup.select("[id]")} for path, soup in pages.items()}
    broken = []
    for path, soup in pages.items():
        for link in (tag["href"] for tag in soup.select("a[href]")):
            if urlparse(link).scheme:
                continue
            name, anchor = urldefrag(link)
            target = (path.parent / unquote(name)).resolve() if name else path
            if not target.is_file() or (anchor and anchor not in anchors[target]):
                broken.append(f"{path.relative_to(html)}: {link}")
    assert broken == []


def test_the_pdf_has_bookmarks_maths_and_solutions(html, tmp_path, require):
    from pypdf import PdfReader

    try:
        print_book(html, tmp_path / "a.pdf", ["book/preface", "chapters/1-mos-devices/4-breakdown"])
    except BuildError:
        require("chromium")
        raise
    pdf = PdfReader(tmp_path / "a.pdf")
    assert [mark.title[:3] for mark in pdf.outline] == ["Pre", "1.4"]
    text = "".join(sheet.extract_text() for sheet in pdf.pages)
    assert "Solution" in text
    assert "\\frac" not in text
    assert "page.figure" not in text
