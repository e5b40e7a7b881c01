"""The parts of pages that are generated: `<!-- mosbook: NAME ARGUMENTS -->` calls a method here."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from html import escape

import yaml

from mosbook import book
from mosbook.build import manifest, pages, published
from mosbook.report import markup
from mosbook.report.results import BASES, VERDICTS, Claim, Item, Results, Symbol
from mosbook.report.rules import KINDS
from mosbook.report.text import plain, table

_MARK = re.compile(r"^<!-- mosbook: (\w+) ?(.*?) -->$", re.MULTILINE)
_CHAPTERS = {
    "1": "1. MOS devices",
    "2": "2. Strained pMOSFET",
    "3": "3. Gate tunnelling",
    "4": "4. Double gate",
    "5": "5. Ballistic model",
}
_EVIDENCE = {
    "Against simulation or measurement": BASES[2:],
    "By the source’s own equations": BASES[:2],
    "Beyond our means": ("",),
}


class Generated:
    """`results` holds the run of each notebook by its number."""

    def __init__(self, results: Mapping[str, Results]) -> None:
        for run in results.values():
            if not run.default_device:
                raise ValueError(
                    f"the parameters of {run.notebook} are for another device than the book's:"
                    " restore them, or make them the book's with `mosbook verify --update`"
                )
        self._results = results

    def expand(self, markdown: str) -> str:
        return _MARK.sub(lambda mark: getattr(self, mark[1])(*mark[2].split()), markdown)

    def totals(self) -> str:
        """The count of the sources' claims by verdict, with independent evidence kept apart."""
        claims, rows = self._claims(*_CHAPTERS), []
        for words, bases in _EVIDENCE.items():
            counts = Counter(claim.verdict for claim in claims if claim.basis in bases)
            tiles = [
                f'<a class="mb-tile mb-{verdict.replace(" ", "-")}"'
                f' href="site:book/scorecard.html"><strong>{counts[verdict]}</strong> {verdict}</a>'
                for verdict in (VERDICTS[:3] if any(bases) else VERDICTS[3:])
            ]
            rows.append(f'<div class="mb-tiles"><span>{words}</span>{"".join(tiles)}</div>')
        return "\n".join(rows)

    def bases(self) -> str:
        """The sources' claims by basis and verdict."""
        claims, rows = self._claims(*_CHAPTERS), []
        for basis in (*reversed(BASES), ""):
            counts = Counter(claim.verdict for claim in claims if claim.basis == basis)
            possible = VERDICTS[:3] if basis else VERDICTS[3:]
            cells: dict[str, object] = {
                verdict: counts[verdict] if verdict in possible else None for verdict in VERDICTS
            }
            rows += [{"basis": basis or "none", **cells}] if counts else []
        return table(rows)

    def flags(self) -> str:
        """How many verdicts are less than firm."""
        words = Counter(word for claim in self._claims(*_CHAPTERS) for word in claim.grounds)
        marginal, depends = words["marginal"], words["depends on the device"]
        return f"Of these verdicts, {marginal} are *marginal* and {depends} *depend on the device*."

    def rules(self) -> str:
        """The rule for each kind of claim."""
        return table([{"the claim": kind, "it holds if": rule} for kind, rule in KINDS.values()])

    def install(self) -> str:
        """How to get the package."""
        return published.installing(published.Repository.given())

    def summary(self) -> str:
        """Verdicts and errata by chapter."""

        def row(name: str, *chapters: str) -> dict[str, object]:
            counts = Counter(claim.verdict for claim in self._claims(*chapters))
            errata = sum(len(run.errata) for run in self._runs(*chapters))
            return {"source": name, **{v: counts[v] for v in VERDICTS}, "errata": errata}

        return table([*(row(n, c) for c, n in _CHAPTERS.items()), row("**all**", *_CHAPTERS)])

    def claims(self, chapter: str) -> str:
        """The verdicts on one source's claims, or on those of an appendix."""
        if chapter.isdigit():
            return _claim_table(self._claims(chapter))
        return _claim_table(self._results[chapter].claims)

    def own_claims(self) -> str:
        """The verdicts on what this book says of its own models and solver."""
        runs = self._runs(*_CHAPTERS, "A", "C")
        return _claim_table([claim for run in runs for claim in run.claims if claim.own])

    def errata(self, chapter: str) -> str:
        """Every erratum of a chapter, whole, with a link to its place there."""
        blocks = []
        for item in (item for run in self._runs(chapter) for item in run.errata):
            row = markup.for_site(markup.erratum(item))
            blocks.append(row.replace(markup.self_link(item), f"[In its chapter](#{item.anchor})"))
        return pages.rows("erratum", blocks) if blocks else "We found none."

    def picture(self, anchor: str) -> str:
        """A figure from a chapter, as a link to it."""
        ((run, item),) = ((r, f) for r in self._runs() for f in r.figures if f.anchor == anchor)
        image = f'<img src="site:results/{run.notebook}/{anchor}.svg" alt="{escape(item.alt)}">'
        return markup.block("mb-picture mb-cover", f"[{image}](#{anchor})")

    def evidence(self, anchor: str, *more: str) -> str:
        """Some verdicts, as the scorecard has them."""
        claims = {claim.anchor: claim for run in self._runs() for claim in run.claims}
        return _claim_table(claims[name] for name in (anchor, *more))

    def concordance(self, chapter: str, *counts: str) -> str:
        """Where each of the source's equations, figures and tables is, given how many it has."""
        run, rows = self._results[chapter], []
        kinds: dict[str, Sequence[Item]] = {
            "equation": run.equations,
            "figure": run.figures,
            "table": run.tables,
        }
        for (kind, items), count in zip(kinds.items(), counts, strict=True):
            for number in range(1, int(count) + 1):
                ours = [item for item in items if number in _numbers(item.source)]
                pattern = rf"\b{kind[:2]}[a-z]*\.? ((?:\d+(?:\s*(?:,|and|to|[-–])\s*)?)+)"
                slips = [
                    item
                    for item in run.errata
                    if number in _numbers(",".join(re.findall(pattern, item.source, re.I)))
                ]
                here = _links(ours) or "**gap**"
                rows.append({"source": f"{kind} {number}", "here": here, "errata": _links(slips)})
        return table(rows)

    def notation(self) -> str:
        """The symbols of each chapter's equations. Those of three or more chapters come first."""
        parts: dict[str, set[Symbol]] = {}
        for number, run in self._results.items():
            title = f"{'Chapter' if number[0].isdigit() else 'Appendix'} {number[0]}"
            parts.setdefault(title, set()).update(run.symbols)
        counts = Counter(symbol for symbols in parts.values() for symbol in symbols)
        common = {symbol for symbol, count in counts.items() if count >= 3}
        lists = {"Throughout the book": common} | {t: own - common for t, own in parts.items()}
        return "\n\n".join(f"## {t}\n\n{_symbol_table(own)}" for t, own in lists.items() if own)

    def bibtex(self) -> str:
        """The citation of this build, from CITATION.cff."""
        cff = yaml.safe_load((book.ROOT / "CITATION.cff").read_text(encoding="utf-8"))
        commit = manifest.commit()
        fields = {
            "author": f"{{{cff['authors'][0]['name']}}}",
            "title": f"{{{cff['title']}}}",
            "year": str(cff["date-released"])[:4],
            "note": f"Version {cff['version']}" + (f", commit {commit}" if commit else ""),
        }
        if repository := published.Repository.given():
            fields["url"] = repository.url
        lines = ",\n".join(f"  {name} = {{{value}}}" for name, value in fields.items())
        return f"```bibtex\n@misc{{mosbook,\n{lines}\n}}\n```"

    def _runs(self, *chapters: str) -> list[Results]:
        runs = self._results.items()
        return [run for number, run in runs if not chapters or number[0] in chapters]

    def _claims(self, *chapters: str) -> list[Claim]:
        """The claims of the sources, without ours."""
        return [claim for run in self._runs(*chapters) for claim in run.claims if not claim.own]


def _symbol_table(symbols: Iterable[Symbol]) -> str:
    def letters(symbol: Symbol) -> tuple[str, Symbol]:
        bare = re.sub(r"\\(dot|bar|hat|tilde|overline)(?![a-z])|[(|]", "", symbol[1])
        return plain(bare).lower(), symbol

    return table(
        [
            {
                "symbol": f"${tex}$",
                "meaning": re.sub(r"(?<=\w)_(\w+)", r"<sub>\1</sub>", meaning),
                "unit": unit or "1",
                "in Python": f"`{name}`",
            }
            for name, tex, unit, meaning in sorted(symbols, key=letters)
        ]
    )


def _claim_table(claims: Iterable[Claim]) -> str:
    rows = [{"verdict": f"[](#{c.anchor}) {_judged(c)}", "claim": _argued(c)} for c in claims]
    return markup.block("mb-scorecard", table(rows))


def _argued(claim: Claim) -> str:
    """The statement, and under it the evidence and the rule's numbers."""
    rule = claim.criterion and f"**The rule.** {claim.criterion}"
    if claim.share:
        rule += f" It holds for {100 * claim.share.fraction:.0f}\u00a0% of the sampled devices."
    lines = [f'<span class="mb-evidence">{line}</span>' for line in (claim.evidence, rule) if line]
    return markup.one_line(" ".join([claim.statement, *lines]))


def _judged(claim: Claim) -> str:
    return f"{markup.verdict(claim)} {markup.grounds(claim)}"


def _links(items: Iterable[Item]) -> str:
    return ", ".join(f"[](#{item.anchor})" for item in items)


def _numbers(source: str) -> set[int]:
    """The numbers in a list such as `3, 5-10`."""
    spans = re.findall(r"(\d+)(?:\s*(?:[-–]|to)\s*(\d+))?", source if source[:1].isdigit() else "")
    return {n for first, last in spans for n in range(int(first), int(last or first) + 1)}
