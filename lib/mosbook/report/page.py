"""One run of one notebook: it shows each item, and keeps the results."""

import json
import os
import sys
from base64 import b64encode
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from IPython.display import display
from matplotlib.figure import Figure

from mosbook import book, dependencies
from mosbook.files import as_json
from mosbook.models.compile import used_files
from mosbook.report import folder, kernel, markup, parameters, plotted, results, style, text
from mosbook.report.numbering import Numbering
from mosbook.report.results import TOLERANCE
from mosbook.report.sample import Sample
from mosbook.report.text import prose
from mosbook.report.verdicts import judged

if TYPE_CHECKING:  # sympy is loaded only by a page that needs it
    from mosbook.equations.algebra import Equation

_LEFT_OUT = "Simulated points are left out: none are stored for this device. Set run_simulator."
_DIGITS = 8  # of a recorded number: the rest depend on the machine
_ABSENT: Any = object()


class Page:
    """Checks the parameters in `namespace` (the notebook's `globals()`) and normalises them there.

    `name` is that of one of the book's notebooks, or any other for a study of one's own. `excerpt`
    is the anchor of the one figure that a shortened notebook draws. The manual's "Writing a
    chapter" describes each method.
    """

    def __init__(self, name: str, namespace: dict[str, Any], *, excerpt: str = "") -> None:
        known = book.find(name)
        self.notebook = known or book.Notebook(name)
        self._number = known.number if known else ""
        if known:
            self.parameters = parameters.declared(known.path)
            named = [*parameters.assigned(namespace), *self.parameters]
            self._ours = parameters.book_device(known)
        else:
            self.parameters = parameters.own(namespace)
            named = list(self.parameters)
            self._ours = {name: p.default for name, p in self.parameters.items()}
        # A notebook of an earlier release lacks the parameters that its chapter has gained since.
        self._given = {name: namespace[name] for name in named if name in namespace}
        values = parameters.validated(self.parameters, self._given)
        namespace.update({name: values[name] for name in self._given})
        self._folder = Path(values["out_dir"]).expanduser() if values["out_dir"] else None
        self._compute = bool(values.get("run_simulator") or os.environ.get("MOSBOOK_RESIMULATE"))
        self._left_out = False
        self._shown: dict[str, str] = {}
        self._files: dict[str, str | bytes] = {}  # written at the end: a broken run mixes nothing
        device = {n: value for n, value in values.items() if n not in parameters.SETTINGS}
        changed = [name for name, value in device.items() if value != self._ours[name]]
        self.results = results.Results(
            notebook=self.notebook.name,
            parameters=device,
            default_device=bool(known) and not changed,
            study=not known,
            excerpt=excerpt,
        )
        as_recorded = bool(known and (changed or excerpt))
        self._numbering = Numbering(self.notebook.document, self._number, as_recorded)
        if self._folder:
            folder.outdated(self._folder, self.results)  # refuses now, and not after the work
        kernel.prepare(self._warn)
        if known and changed:
            listed = ", ".join(f"`{name}` = {device[name]}" for name in changed)
            self.say(f"**Your device: {listed}.** Figures and verdicts below are not the book’s.")

    def say(self, markdown: str) -> None:
        """Prose whose numbers come from the computation."""
        self._show(prose(markdown))

    def equation(self, *equations: "Equation", source: str | None = None, key: str = "") -> None:
        """Numbered equations, typeset from their expressions, with their origins and steps."""
        from mosbook.equations.typeset import tex
        from mosbook.report import derivation

        items = []
        for equation in equations:  # all are numbered first, since one may come from the next
            item = results.Equation(
                **self._numbering.place("eq", key or equation.__name__),
                source=equation.source if source is None else source,
                status=equation.status,
                function=derivation.name(equation),
                tex=tex(equation),
                parents=[derivation.name(parent) for parent in equation.parents],
            )
            other = next((e for e in self.results.equations if e.anchor == item.anchor), item)
            if other.function != item.function:
                raise ValueError(f"{other.function} has the anchor {item.anchor}: give a key=")
            self._numbering.functions.setdefault(item.function, item.anchor)
            self.results.keep(self.results.equations, item)
            items.append(item)
        for equation, item in zip(equations, items, strict=True):
            obtained = equation.status in ("derived", "reconstructed")
            work = derivation.explain(equation, self._numbering) if obtained else ([], "")
            self._show(markup.equation(item, *work), item)
            used = derivation.symbols(equation, self._numbering)
            self.results.symbols = sorted({*self.results.symbols, *used})

    def figure(self, figure: Figure, key: str, **description: Any) -> None:
        """A figure with `caption` and `alt`; optionally `left_out`, `recorded` and `tolerance`."""
        self._figure(figure, self._numbering.place("fig", key), **description)

    def live(self, key: str, *, caption: str, alt: str, **definition: Any) -> None:
        """A figure with sliders. `definition` holds the fields of `Live`."""
        from mosbook.report.live import Disagreement, Live

        live, setting = Live(**definition), self.results.parameters
        place = self._numbering.place("fig", key)
        path = f"{self.notebook.document}.ipynb"
        name = f"{place['anchor']}.js"
        try:
            self._files[name] = live.script(place["anchor"], path, self.parameters, setting)
        except Disagreement:
            # A copy of the book's notebook may be older than the model. Its steps still work.
            known = place["anchor"] in self._numbering.recorded.places
            if not known or os.environ.get("MOSBOOK_VERIFYING"):
                raise
            self._files[name] = live.script(place["anchor"], path, self.parameters, setting, False)
            caption += " (The sliders follow this notebook's steps, not the library's newer model.)"
        self._figure(live.figure(setting), place, caption=caption, alt=alt, live=True)

    def table(
        self,
        key: str,
        rows: Sequence[Mapping[str, Any]],
        *,
        caption: str,
        tolerance: float = TOLERANCE,
    ) -> None:
        """A table of numbers or Markdown, one dictionary to a row."""
        place = self._numbering.place("table", key)
        cells = [as_json(row, _DIGITS) for row in rows]
        item = results.Table(**place, caption=prose(caption), rows=cells, tolerance=tolerance)
        self.results.keep(self.results.tables, item)
        self._show(markup.table(item), item)

    def parameter_table(self, fixed: Sequence[tuple[str, str, str]] = ()) -> None:
        """The parameters with their origins, and `fixed` rows of (name, value, origin)."""
        shown = {name: v for name, v in self.results.parameters.items() if name in self._given}
        cells = parameters.rows(self.parameters, shown, self._ours, fixed)
        self.table("parameters", cells, caption="The parameters, and where each comes from.")

    def download(self, name: str, content: str, words: str = "") -> str:
        """Keep a file with the results, and return a link to it for the page's prose."""
        if Path(name).name != name or name.startswith((".", "fig-")) or name in folder.RESERVED:
            raise ValueError(f"{name!r} cannot be the name of a download")
        self._files[name] = content
        self.results.downloads = sorted({*self.results.downloads, name})
        return markup.download(f"{self.notebook.name}/{name}", words or name)

    def sample(self, size: int = 200, **ranges: tuple[float, float]) -> Sample:
        """A seeded sample of plausible parameters."""
        return Sample(ranges, size)

    def claim(
        self,
        key: str,
        statement: str,
        *,
        where: str = "",
        test: Any = _ABSENT,
        holds: Any = _ABSENT,
        corrected: Any = None,
        basis: str = "",
        reason: str = "",
        evidence: str,
        values: Mapping[str, Any] | None = None,
        share: results.Share | None = None,
        own: bool = False,
        tolerance: float = TOLERANCE,
    ) -> None:
        """A verdict: `test` for the source as printed, `corrected` with its slips mended.

        `holds`, a truth value, stands for `test` in algebra, or with a `reason` if no rule fits.
        """
        if (test is _ABSENT) == (holds is _ABSENT):
            raise TypeError(f"claim {key}: give either test= or holds=")
        lacking = holds is _ABSENT or (self._left_out and not evidence.startswith("Missing: "))
        undecided = "not run" if lacking else "not testable"
        printed = holds if test is _ABSENT else test
        item = results.Claim(
            **self._numbering.place("claim", key),
            **judged(printed, corrected, basis, prose(reason), undecided),
            source=where,
            statement=prose(statement),
            evidence=prose(evidence),
            values=as_json(values or {}, _DIGITS),
            share=share,
            own=own,
            tolerance=tolerance,
        )
        self.results.keep(self.results.claims, item)
        self._show(markup.claim(item, self.results), item)

    def not_run(self, key: str, statement: str, *, where: str = "", own: bool = False) -> None:
        """A claim whose simulation or measured data this run lacks."""
        evidence = "It needs simulated or measured points that this run does not have."
        self.claim(key, statement, where=where, test=None, evidence=evidence, own=own)

    def untestable(self, key: str, statement: str, *, where: str, missing: str) -> None:
        """A claim that cannot be tested, and what is missing for it."""
        evidence = f"Missing: {prose(missing)}"
        self.claim(key, statement, where=where, holds=None, evidence=evidence)

    def erratum(
        self,
        key: str,
        title: str,
        *,
        where: str,
        printed: Any,
        right: Any,
        proof: str,
        effect: str,
        values: Mapping[str, Any] | None = None,
        tolerance: float = TOLERANCE,
    ) -> None:
        """A fault in our copy of the source. The forms are equations, expressions or Markdown."""
        from mosbook.equations.typeset import tex

        forms = [prose(f) if isinstance(f, str) else markup.maths(tex(f)) for f in (printed, right)]
        item = results.Erratum(
            **self._numbering.place("erratum", key),
            source=where,
            title=title,
            printed=forms[0],
            right=forms[1],
            proof=prose(proof),
            effect=prose(effect),
            values=as_json(values or {}, _DIGITS),
            tolerance=tolerance,
        )
        self.results.keep(self.results.errata, item)
        self._show(markup.erratum(item), item)

    def exercise(
        self, key: str, question: str, solution: str, *, answer: Any = None, within: float = 0.02
    ) -> None:
        """An exercise with its worked solution folded away.

        `answer` is a number, `(number, unit)`, or a dictionary of such by name. The site accepts a
        reader's number that is off by at most the share `within`.
        """
        answers = results.Answer.each(answer, within)
        item = results.Exercise(
            **self._numbering.place("exercise", key), answers=answers, tolerance=1e-3
        )
        self.results.keep(self.results.exercises, item)
        self._show(markup.exercise(item, prose(question), prose(solution)), item)

    def simulate(self, device: Any, **biases: Any) -> Any:
        """The reference solver's result for a device, or None where it is left out."""
        from mosbook.reference import request

        return self.fetch([request(device, **biases)])[0]

    def fetch(self, requests: Sequence[Any]) -> list[Any]:
        """Stored results for several requests, each None where it is left out."""
        from mosbook.reference import store

        names = {store.filename(request) for request in requests}
        self.results.simulations = sorted({*self.results.simulations, *names})
        used_files.update(*(dependencies.closure(r.solver.partition(":")[0]) for r in requests))
        found = store.fetch(requests, compute=self._compute)
        self._left_out |= any(result is None for result in found)
        return found

    def finish(self) -> None:
        """Write the figures, the results, the computed text and the list of library files used."""
        if self._folder is None:
            return
        self.results.labels = dict(self._numbering.labels)
        if not self.results.excerpt:
            modules = [m for name, m in list(sys.modules.items()) if name.startswith("mosbook")]
            files = used_files | {Path(name) for m in modules if (name := vars(m).get("__file__"))}
            used = sorted(path.relative_to(dependencies.PACKAGE).as_posix() for path in files)
            self._files["library.json"] = json.dumps(used, indent=1) + "\n"
            self._files["page.md"] = "\n\n".join(self._shown.values()) + "\n"
        with folder.locked(self._folder, wait=5):
            folder.store(self._folder, self.results, self._files)

    def _figure(
        self,
        figure: Figure,
        place: dict[str, Any],
        *,
        caption: str,
        alt: str,
        left_out: bool = False,
        recorded: bool = True,
        tolerance: float = TOLERANCE,
        live: bool = False,
    ) -> None:
        data = plotted.columns(figure)
        if left_out:
            figure.suptitle(_LEFT_OUT, fontsize=8, color="#a33a00")
        item = results.Figure(
            **place,
            caption=prose(caption) + f" **{_LEFT_OUT}**" * bool(left_out),
            alt=text.plain(alt),
            columns=len(data),
            log_columns=[i for i, column in enumerate(data) if column.log],
            left_out=bool(left_out),
            recorded=recorded,
            tolerance=tolerance,
        )
        self.results.keep(self.results.figures, item)
        self._files.pop(f"{item.anchor}.csv", None)
        if data:
            self._files[f"{item.anchor}.csv"] = plotted.as_csv(data)
        png, svg = style.render(figure)
        style.close(figure)
        self._files[f"{item.anchor}.png"] = png
        self._files[f"{item.anchor}.svg"] = svg
        display(
            {"image/png": b64encode(png).decode(), "text/plain": item.alt},
            raw=True,
            metadata={"mosbook": {}},
        )
        width, height = (round(100 * inches) for inches in figure.get_size_inches())
        size, command = (width, height), self._command(item)
        self._show(markup.figure(item, self.notebook.name, size, live, command), item)

    def _command(self, item: results.Figure) -> str:
        """The command that draws this figure alone."""
        if self.results.study:
            return ""
        _, label = self._numbering.recorded.places.get(item.anchor, ("", ""))
        name = label.removeprefix("Figure ") if label == item.label else item.anchor
        return f"mosbook run {self._number} --figure {name}"

    def _warn(self, message: str) -> None:
        if message not in self.results.warnings:
            self.results.warnings.append(message)
        self._show(markup.block("mb-warning", f"**Outside the model’s range:** {message}"))

    def _show(self, markdown: str, item: results.Item | None = None) -> None:
        shown = markup.for_notebook(markdown, self.notebook.document, self._numbering.places)
        self._shown[item.anchor if item else kernel.slot(markdown)] = shown
        about = {"site": markdown, **(item.model_dump(include={"anchor", "label"}) if item else {})}
        display({"text/markdown": shown}, raw=True, metadata={"mosbook": about})
