"""One run of one notebook: it shows each item, and keeps the results."""

import json
import os
import re
import sys
from base64 import b64encode
from collections.abc import Mapping, Sequence
from pathlib import Path
from string import ascii_uppercase
from typing import Any

import numpy as np
from IPython.display import display
from matplotlib.figure import Figure

from mosbook import book, dependencies
from mosbook.equations.algebra import Equation
from mosbook.equations.typeset import tex
from mosbook.models.compile import used_files
from mosbook.report import markup, parameters, plotted, results, style, text
from mosbook.report.live import Live
from mosbook.report.results import TOLERANCE
from mosbook.report.sample import Sample
from mosbook.report.text import prose

_NAMES = {"fig": "Figure", "table": "Table", "claim": "Claim", "erratum": "Erratum"}
_LEFT_OUT = "Simulated points are left out: none are stored for this device. Set run_simulator."


class Page:
    """Checks the parameters in `namespace` (the notebook's `globals()`) and normalises them there.

    The manual's "Writing a chapter" describes each method.
    """

    def __init__(self, name: str, namespace: dict[str, Any]) -> None:
        self.notebook = book.notebook(name)
        self.parameters = parameters.declared(self.notebook.path)
        given = [*parameters.assigned(namespace), *self.parameters]
        values = parameters.validated(self.parameters, {n: namespace[n] for n in given})
        namespace.update(values)
        self._folder = Path(values["out_dir"]).expanduser() if values["out_dir"] else None
        self._compute = bool(values.get("run_simulator") or os.environ.get("MOSBOOK_RESIMULATE"))
        self._counts: dict[str, int] = {}
        self._shown: list[str] = []
        self._files: dict[str, str | bytes] = {}
        device = {n: value for n, value in values.items() if n not in parameters.SETTINGS}
        self._ours = parameters.book_device(self.notebook)
        changed = [name for name, value in device.items() if value != self._ours[name]]
        self.results = results.Results(
            notebook=self.notebook.name, parameters=device, default_device=not changed
        )
        if changed:
            listed = ", ".join(f"`{name}` = {device[name]}" for name in changed)
            self.say(f"**Your device: {listed}.** Figures and verdicts below are not the book’s.")

    def say(self, markdown: str) -> None:
        """Prose whose numbers come from the computation."""
        self._show(prose(markdown))

    def equation(self, *equations: Equation, source: str | None = None, key: str = "") -> None:
        """Numbered equations, typeset from their expressions."""
        for equation in equations:
            item = results.Equation(
                **self._place("eq", key or equation.__name__),
                source=equation.source if source is None else source,
                status=equation.status,
                function=f"{equation.__module__}.{equation.__name__}",
                tex=tex(equation),
            )
            self.results.equations.append(item)
            self._show(markup.equation(item), item)

    def figure(self, figure: Figure, key: str, **description: Any) -> None:
        """A figure with `caption` and `alt`; optionally `left_out`, `recorded` and `tolerance`."""
        self._figure(figure, self._place("fig", key, numbered=True), **description)

    def live(self, key: str, *, caption: str, alt: str, **definition: Any) -> None:
        """A figure with sliders. `definition` holds the fields of `Live`."""
        live, setting = Live(**definition), self.results.parameters
        place = self._place("fig", key, numbered=True)
        path = f"{self.notebook.document}.ipynb"
        script = live.script(place["anchor"], path, self.parameters, setting)
        self._write(f"{place['anchor']}.js", script)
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
        place = self._place("table", key, numbered=True)
        cells = [_plain(row) for row in rows]
        item = results.Table(**place, caption=prose(caption), rows=cells, tolerance=tolerance)
        self.results.tables.append(item)
        self._show(markup.table(item), item)

    def parameter_table(self, fixed: Sequence[tuple[str, str, str]] = ()) -> None:
        """The parameters with their origins, and `fixed` rows of (name, value, origin)."""
        rows = []
        for name, value in self.results.parameters.items():
            known = self.parameters[name]
            if known.limits:
                numbers = ", ".join(text.number(item, digits=6) for item in np.atleast_1d(value))
                value = f"{numbers} {known.unit}".strip()
            same = self.results.parameters[name] == self._ours[name]
            rows.append((f"{known.meaning}, `{name}`", value, known.origin if same else "yours"))
        cells = []
        for name, value, origin in [*rows, *fixed]:
            kind, colon, reason = origin.partition(":")
            kind = f"*{parameters.ORIGINS.get(kind, kind)}*"
            cells.append({"parameter": name, "value": value, "origin": kind + colon + reason})
        self.table("parameters", cells, caption="The parameters, and where each comes from.")

    def sample(self, size: int = 200, **ranges: tuple[float, float]) -> Sample:
        """A seeded sample of plausible parameters."""
        return Sample(ranges, size)

    def claim(
        self,
        key: str,
        statement: str,
        *,
        where: str = "",
        holds: Any,
        corrected: Any = None,
        evidence: str,
        values: Mapping[str, Any] | None = None,
        share: results.Share | None = None,
        own: bool = False,
        tolerance: float = TOLERANCE,
    ) -> None:
        """A verdict: `holds` for the source as printed, `corrected` with its slips mended."""
        if not all(isinstance(test, bool | np.bool_ | None) for test in (holds, corrected)):
            raise TypeError(f"claim {key}: holds and corrected must be single truth values")
        rank = 3 if holds is None else 0 if holds else 1 if corrected else 2
        item = results.Claim(
            **self._place("claim", key),
            source=where,
            statement=prose(statement),
            verdict=results.VERDICTS[rank],
            evidence=prose(evidence),
            values=_plain(values or {}),
            share=share,
            own=own,
            tolerance=tolerance,
        )
        self.results.claims.append(item)
        self._show(markup.claim(item, self.results), item)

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
        forms = [prose(f) if isinstance(f, str) else markup.maths(tex(f)) for f in (printed, right)]
        item = results.Erratum(
            **self._place("erratum", key),
            source=where,
            title=title,
            printed=forms[0],
            right=forms[1],
            proof=prose(proof),
            effect=prose(effect),
            values=_plain(values or {}),
            tolerance=tolerance,
        )
        self.results.errata.append(item)
        self._show(markup.erratum(item), item)

    def exercise(self, key: str, question: str, solution: str) -> None:
        """An exercise with its worked solution folded away."""
        item = results.Item(**self._place("exercise", key))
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
        return store.fetch(requests, compute=self._compute)

    def finish(self) -> None:
        """Write the figures, the results, the computed text and the list of library files used."""
        if self._folder is None:
            return
        anchors = [item.anchor for item in self.results.items()]
        if twice := sorted({anchor for anchor in anchors if anchors.count(anchor) > 1}):
            raise ValueError(f"shown twice: {', '.join(twice)}. Run each cell once, in order")
        modules = [module for name, module in sys.modules.items() if name.startswith("mosbook")]
        files = used_files | {Path(module.__file__) for module in modules if module.__file__}
        used = sorted(path.relative_to(dependencies.PACKAGE).as_posix() for path in files)
        self._write("library.json", json.dumps(used, indent=1) + "\n")
        self._write("page.md", "\n\n".join(self._shown) + "\n")
        for name, content in self._files.items():
            results.write(self._folder / name, content)
        self.results.save(self._folder)

    def _place(self, kind: str, key: str, numbered: bool = False) -> dict[str, Any]:
        """The anchor and label of a new item. A source's figure or table keeps its number."""
        page = self.notebook.number
        anchor = re.sub(r"[^a-z0-9]+", "-", f"{kind}-{page}-{key}".lower()).strip("-")
        if numbered and str(key).isdigit():
            return {"anchor": anchor, "label": f"{_NAMES[kind]} {page}.{key}", "source": str(key)}
        count = self._counts[kind] = self._counts.get(kind, 0) + 1
        mark = ascii_uppercase[count - 1] if numbered and page.isdigit() else count
        label = (
            f"({page}.{mark})" if kind == "eq" else f"{_NAMES.get(kind, 'Exercise')} {page}.{mark}"
        )
        return {"anchor": anchor, "label": label}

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
        self.results.figures.append(item)
        if data:
            self._write(f"{item.anchor}.csv", plotted.as_csv(data))
        png, svg = style.render(figure)
        self._write(f"{item.anchor}.png", png)
        self._write(f"{item.anchor}.svg", svg)
        display(
            {"image/png": b64encode(png).decode(), "text/plain": item.alt},
            raw=True,
            metadata={"mosbook": {}},
        )
        width, height = (round(100 * inches) for inches in figure.get_size_inches())
        self._show(markup.figure(item, self.notebook.name, (width, height), live), item)

    def _show(self, markdown: str, item: results.Item | None = None) -> None:
        self._shown.append(markup.for_notebook(markdown))
        about = {"site": markdown, **(item.model_dump(include={"anchor", "label"}) if item else {})}
        display({"text/markdown": self._shown[-1]}, raw=True, metadata={"mosbook": about})

    def _write(self, name: str, content: str | bytes) -> None:
        self._files[name] = content  # held until the end, so that a broken run mixes nothing


def _plain(value: Any) -> Any:
    """Plain Python values, with floats cut to the digits that do not depend on the machine."""
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float):
        return float(f"{value:.8g}") if np.isfinite(value) else None
    if not isinstance(value, str | int | None):
        raise TypeError(f"{value!r} is neither a number nor text")
    return value
