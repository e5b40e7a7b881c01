"""The Markdown of each kind of item. It reads well in Jupyter, and the site styles its classes.

An address that starts with `site:` is relative to the site's root. Markup between `<!--site-->`
marks is for the site alone, and that between `<!--jupyter-->` marks for the notebook alone.
"""

import re
from html import escape

from mosbook.report import places, results, text
from mosbook.report.parameters import unit_of

_STANDING = {"printed": "as printed in our copy"}
_STILL = "The sliders are on the site. Here, change the parameters and run the cells again."
_SUMMARY = re.compile(r"<summary>\n\n(.*?)\n\n</summary>", re.DOTALL)


def _only(markdown: str, kept: str, dropped: str) -> str:
    markdown = re.sub(f"<!--{dropped}-->.*?<!--/{dropped}-->", "", markdown, flags=re.DOTALL)
    return re.sub(f"<!--/?{kept}-->", "", markdown)


def for_site(markdown: str) -> str:
    """The Markdown without what only a notebook needs."""
    return _only(markdown, "site", "jupyter")


def for_notebook(markdown: str, document: str = "", known: places.Places | None = None) -> str:
    """The Markdown without what needs the site, and with words for links and citations."""
    markdown = places.spelt_out(_only(markdown, "jupyter", "site"), document, known or {})
    return _SUMMARY.sub(lambda match: f"<summary>{_inline(match[1])}</summary>", markdown)


def _inline(markdown: str) -> str:
    """One line as HTML, since Jupyter reads no Markdown in a summary. Its maths stays as it is."""
    from markdown_it import MarkdownIt

    formulas = iter(re.findall(r"\$[^$]+\$", markdown))
    html = MarkdownIt().renderInline(re.sub(r"\$[^$]+\$", "\ue000", markdown))
    return re.sub("\ue000", lambda _: next(formulas).replace("<", r"\lt "), html)


def block(kind: str, *parts: str, anchor: str = "", tag: str = "div") -> str:
    name = f' id="{anchor}"' if anchor else ""
    return "\n\n".join([f'<{tag} class="{kind}"{name}>', *filter(None, parts), f"</{tag}>"])


def folded(summary: str, body: str, kind: str, anchor: str = "") -> str:
    return block(kind, f"<summary>{summary}</summary>", body, anchor=anchor, tag="details")


def maths(tex: str) -> str:
    return f"$$\n{tex}\n$$"


def one_line(markdown: str) -> str:
    return re.sub(r"\s*\n\s*", " ", markdown.replace("$$", "$"))


def _site(markup: str) -> str:
    return f"<!--site-->{markup}<!--/site-->"


def _jupyter(markup: str) -> str:
    return f"<!--jupyter-->{markup}<!--/jupyter-->"


def _note(*parts: str, site: str = "") -> str:
    """Small print, of which the last part may be for the site alone."""
    shared = " · ".join(filter(None, parts))
    rest = _site(f" · {site}" if shared else site) if site else ""
    return block("mb-note", _jupyter("<small>") + shared + rest + _jupyter("</small>"))


def self_link(item: results.Item) -> str:
    return f'<a class="mb-label" href="#{item.anchor}">{item.label}</a>'


def _code_link(item: results.Item) -> str:
    return f'<a href="#code-{item.anchor}">code</a>'


def equation(item: results.Equation, origins: list[str] | None = None, fold: str = "") -> str:
    module, _, name = item.function.rpartition(".")
    standing = _STANDING.get(item.status, item.status)
    standing += f" from {', '.join(origins)}" if origins else ""
    numbered = item.source[:1].isdigit()
    source = item.source and escape(("source’s eq. " if numbered else "source: ") + item.source)
    link = f'<a href="site:source/{module}.html#{name}">in the library</a>'
    note = _note(standing, source, site=link if module.startswith("mosbook.") else _code_link(item))
    steps = fold and folded("Steps and code" if "$$" in fold else "Code", fold, "mb-steps")
    formula = maths(item.tex + _jupyter(rf" \tag{{{item.label.strip('()')}}}"))
    about = block("mb-about", note, steps)
    return block("mb-equation", formula, _site(self_link(item)), about, anchor=item.anchor)


def figure(
    item: results.Figure, notebook: str, size: tuple[int, int], live: bool, command: str = ""
) -> str:
    stem = f"site:results/{notebook}/{item.anchor}"
    image = f'<img src="{stem}.svg" alt="{escape(item.alt)}" width="{size[0]}" height="{size[1]}">'
    script = f'<script defer src="{stem}.js"></script>' if live else ""
    links = [f'<a href="{stem}.svg" download>SVG</a>', _code_link(item)]
    if item.columns:
        links.insert(1, f'<a href="{stem}.csv" download>CSV</a>')
    origin = item.source and f"The source’s figure {item.source}, regenerated"
    note = _note(origin, command and f"`{command}`", site=" · ".join(links))
    still = _jupyter(f" *{_STILL}*") if live else ""
    words = f"{self_link(item)} {item.caption}{still}"
    caption = block("mb-caption", words, note, tag="figcaption")
    picture = _site(f'<div class="mb-picture"><a href="{stem}.svg">{image}</a>{script}</div>')
    return block("mb-figure", picture, caption, anchor=item.anchor, tag="figure")


def download(path: str, words: str) -> str:
    return _site(f'<a href="site:results/{path}" download>') + words + _site("</a>")


def table(item: results.Table) -> str:
    caption = block("mb-caption", f"{self_link(item)} {item.caption}")
    return block("mb-table", caption, text.table(item.rows), anchor=item.anchor)


def verdict(claim: results.Claim) -> str:
    return f'<b class="mb-verdict mb-{claim.verdict.replace(" ", "-")}">{claim.word}</b>'


def grounds(claim: results.Claim) -> str:
    """The basis of a verdict, and its flags."""
    return f'<span class="mb-grounds">{", ".join(claim.grounds)}</span>'


def _row(item: results.Item, kind: str, cells: list[str], *body: str) -> str:
    """A row of a page's table, which opens to its evidence."""
    spans = [f'<span class="mb-cell">{one_line(cell)}</span>' for cell in filter(None, cells)]
    line = _jupyter(" · ").join([f'<b class="mb-label">{item.label}</b>', *spans])
    return folded(f"\n\n{line}\n\n", block("mb-body", *body), f"mb-row {kind}", item.anchor)


def _share(share: results.Share, earlier: results.Claim | None) -> str:
    ranges = ", ".join(
        f"`{name}` from {text.number(low)} to {text.number(high, unit_of(name)[0])}"
        for name, (low, high) in share.ranges.items()
    )
    count = round(share.fraction * share.size)
    if earlier:
        return f"It holds in {count} of the {share.size} random devices of [](#{earlier.anchor})."
    return f"It holds in {count} of {share.size} devices drawn at random, with {ranges}."


def claim(item: results.Claim, run: results.Results) -> str:
    """A claim of a run. A sample's ranges are spelt out only where it is first used."""
    sampled = (
        c for c in run.claims if item.share and c.share and c.share.ranges == item.share.ranges
    )
    first = next(sampled, item)
    yours = "" if run.default_device or run.study else " *for your device, not the book’s*"
    basis = grounds(item) if item.grounds else ""
    return _row(
        item,
        f"mb-claim mb-{item.verdict.replace(' ', '-')}",
        [item.statement, verdict(item) + (basis and f"{_jupyter(',')} {basis}") + yours],
        item.evidence,
        item.criterion and f"**The rule.** {item.criterion}",
        _share(item.share, None if first is item else first) if item.share else "",
        _note(
            "This book’s claim" * item.own,
            item.source,
            site=f"{self_link(item)} · {_code_link(item)}",
        ),
    )


def erratum(item: results.Erratum) -> str:
    def headed(head: str, body: str) -> str:
        return f"**{head}**" + ("\n\n" if body.startswith(("$$", "|", "- ")) else " ") + body

    return _row(
        item,
        "mb-erratum",
        [item.title.strip(), item.source],
        headed("Our copy has:", item.printed),
        headed("It should be:", item.right),
        headed("Proof.", item.proof),
        headed("Effect.", item.effect),
        _site(block("mb-note", self_link(item))),
    )


def _field(answer: results.Answer) -> str:
    """A field in which the site checks a reader's number."""
    return (
        f'<form class="mb-answer" data-value="{answer.value}" data-within="{answer.within}" hidden>'
        f"<label><span>{escape(text.plain(answer.name) or 'Your answer')}</span>"
        f'<input type="text" size="9" autocomplete="off"><span>{escape(answer.unit)}</span></label>'
        "<button>Check</button><output></output></form>"
    )


def exercise(item: results.Item, question: str, solution: str) -> str:
    fields = _site("\n".join(map(_field, getattr(item, "answers", ()))))
    answer = folded("Solution", solution, "mb-solution")
    return block("mb-exercise", f"{self_link(item)} {question}", fields, answer, anchor=item.anchor)
