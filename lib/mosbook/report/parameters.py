"""A notebook's parameters: declared once in its parameters cell, and checked before any use."""

import ast
import json
import math
import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from mosbook import units
from mosbook.book import Notebook, suggest
from mosbook.report.results import FILENAME, Results
from mosbook.report.text import number

#: The suffix of a parameter's name gives its unit and that unit's value in SI.
UNITS: dict[str, tuple[str, float]] = {
    "nm": ("nm", units.nm),
    "um": ("µm", units.um),
    "mm": ("mm", 1e-3),
    "um2": ("µm²", 1e-12),
    "cm3": ("cm⁻³", units.per_cm3),
    "cm2": ("cm⁻²", units.per_cm2),
    "cm2_Vs": ("cm²/(V s)", units.cm2_per_Vs),
    "cm2_per_Vs": ("cm²/(V s)", units.cm2_per_Vs),
    "cm_s": ("cm/s", units.cm),
    "V": ("V", 1.0),
    "mV": ("mV", units.mV),
    "eV": ("eV", 1.0),
    "per_V": ("1/V", 1.0),
    "MV_cm": ("MV/cm", 1e8),
    "K": ("K", 1.0),
    "K_per_W": ("K/W", 1.0),
    "ohm": ("Ω", 1.0),
    "pF": ("pF", units.pF),
    "fF": ("fF", units.fF),
    "ns": ("ns", units.ns),
    "ps": ("ps", units.ps),
    "MHz": ("MHz", 1e6),
    "GHz": ("GHz", units.GHz),
    "m0": ("electron masses", 1.0),
}
ORIGINS = {"source": "from the source", "assumed": "assumed", "fitted": "fitted"}
#: These steer a run and say nothing about the device.
SETTINGS = ("run_simulator", "out_dir")


def unit_of(name: str) -> tuple[str, float]:
    """The unit in which a parameter is typed, and its value in SI."""
    suffixes = [suffix for suffix in UNITS if name.endswith(f"_{suffix}")]
    return UNITS[max(suffixes, key=len)] if suffixes else ("", 1.0)


@dataclass(frozen=True)
class Parameter:
    """One line of a parameters cell."""

    name: str
    default: Any
    meaning: str
    limits: tuple[float, float] | None = None
    options: tuple[str, ...] = ()
    origin: str = ""

    @property
    def unit(self) -> str:
        return unit_of(self.name)[0]

    @property
    def allowed(self) -> str:
        """The range, in words."""
        if self.limits is None:
            return ", ".join(self.options) or (
                "true, false" if isinstance(self.default, bool) else "any text"
            )
        span = f"{self.limits[0]:g} to {self.limits[1]:g} {self.unit}".strip()
        if isinstance(self.default, list):
            return f"{len(self.default)} numbers, each {span}"
        return span

    def read(self, value: Any) -> Any:
        """`value` in the default's type. Numbers and lists may come as text."""
        try:
            return self._convert(value)
        except (TypeError, ValueError, KeyError, OverflowError):
            raise ValueError(
                f"{self.name} = {value!r} is not allowed ({self.meaning}: {self.allowed})"
            ) from None

    def _convert(self, value: Any) -> Any:
        if isinstance(self.default, bool):
            return {"true": True, "1": True, "false": False, "0": False}[str(value).lower()]
        if self.options:
            return {option: option for option in self.options}[value]
        if self.limits is None:
            return "" if value is None else str(value)
        if not isinstance(self.default, list):
            return self._number(value, self.limits)
        if isinstance(value, str):
            value = re.split(r"\s*[,:]\s*|\s+", value.strip("[]() \t"))
        if len(value) != len(self.default):
            raise ValueError
        return [self._number(item, self.limits) for item in value]

    @staticmethod
    def _number(value: Any, limits: tuple[float, float]) -> float:
        found = math.nan if isinstance(value, bool) else float(value)
        if not limits[0] <= found <= limits[1]:
            raise ValueError
        return found


def declared(notebook: Path) -> dict[str, Parameter]:
    """The parameters of a notebook, read from its file without running it."""
    cells = json.loads(notebook.read_text(encoding="utf-8"))["cells"]
    tagged = [cell for cell in cells if "parameters" in cell["metadata"].get("tags", ())]
    if len(tagged) != 1:
        raise ValueError(f"{notebook.name} must have one cell tagged 'parameters'")
    lines = [line.strip() for line in "".join(tagged[0]["source"]).splitlines()]
    found = [_parse(line, notebook.name) for line in lines if line and not line.startswith("#")]
    return {parameter.name: parameter for parameter in found}


def own(namespace: Mapping[str, Any]) -> dict[str, Parameter]:
    """The parameters of a reader's notebook: the lines that it has run in the book's form."""
    found = {
        "run_simulator": Parameter("run_simulator", False, ""),
        "out_dir": Parameter("out_dir", "", ""),
    }
    for line in "\n".join(namespace.get("_ih", ())).splitlines():
        if re.fullmatch(r"\w+ = .+# .+ \| .+ \| .+", line):
            parameter = _parse(line, "your notebook")
            found[parameter.name] = parameter
    return found


def book_device(notebook: Notebook) -> dict[str, Any]:
    """The parameters of the book's own device: the recorded ones, since a reader may edit the cell.

    `mosbook verify`, which compares and renews the record, takes the cell's.
    """
    values = {name: parameter.default for name, parameter in declared(notebook.path).items()}
    if (notebook.record / FILENAME).is_file() and not os.environ.get("MOSBOOK_VERIFYING"):
        values |= Results.load(notebook.record).parameters
    return values


def _parse(line: str, where: str) -> Parameter:
    def fault(cause: str) -> ValueError:
        return ValueError(f"{where}: the parameter line {line!r} {cause}")

    match = re.fullmatch(r"(\w+) = (.+?)\s+# (.+)", line)
    if not match:
        raise fault("is not of the form: name = value  # meaning | range | origin")
    name, literal, comment = match.groups()
    if "=" in comment:
        raise fault("has an equals sign in its comment, which hides it from papermill")
    try:
        default = ast.literal_eval(literal)
    except (ValueError, SyntaxError):
        raise fault("is not a literal, so it would go stale when others change") from None
    default = list(default) if isinstance(default, tuple) else default
    if name in SETTINGS:
        return Parameter(name, default, comment)
    meaning, allowed, origin, *_ = [part.strip() for part in comment.split(" | ", 2)] + ["", ""]
    if origin.partition(":")[0] not in ORIGINS:
        raise fault("must end with '| range | origin: reason' (source, assumed or fitted)")
    if isinstance(default, bool):
        return Parameter(name, default, meaning, origin=origin)
    if isinstance(default, str):
        return Parameter(name, default, meaning, options=tuple(allowed.split(", ")), origin=origin)
    try:
        low, high = map(float, allowed.split(" to "))
    except ValueError:
        raise fault("must give its range as 'low to high'") from None
    return Parameter(name, default, meaning, (low, high), origin=origin)


def validated(parameters: Mapping[str, Parameter], given: Mapping[str, Any]) -> dict[str, Any]:
    """Every parameter's checked value: the given one, or else the default."""
    for name in given:
        if name not in parameters:
            raise ValueError(f"there is no parameter {name}. {suggest(str(name), parameters)}")
    return {name: p.read(given.get(name, p.default)) for name, p in parameters.items()}


def rows(
    known: Mapping[str, Parameter],
    values: Mapping[str, Any],
    book: Mapping[str, Any],
    fixed: Iterable[tuple[str, str, str]],
) -> list[dict[str, Any]]:
    """A table of the values with their origins. One that is not the book's is the reader's own."""
    lines = []
    for name, value in values.items():
        origin, shown = known[name].origin if value == book[name] else "yours", value
        if known[name].limits:
            numbers = value if isinstance(value, list) else [value]
            shown = f"{', '.join(number(n, digits=6) for n in numbers)} {known[name].unit}".strip()
        lines.append((f"{known[name].meaning}, `{name}`", shown, origin))
    table = []
    for name, shown, origin in [*lines, *fixed]:
        kind, colon, reason = origin.partition(":")
        origin = f"*{ORIGINS.get(kind, kind)}*{colon}{reason}"
        table.append({"parameter": name, "value": shown, "origin": origin})
    return table


def assigned(namespace: Mapping[str, Any]) -> list[str]:
    """The names set in the parameters cell and by papermill, which only warns of unknown ones."""
    history = namespace.get("_ih", ())
    injected = [cell for cell in history if cell.startswith("# Parameters\n")]
    edited = [cell for cell in history if "\nout_dir =" in f"\n{cell}" and cell not in injected]
    return [
        node.id
        for cell in edited[-1:] + injected[-1:]
        for node in ast.walk(ast.parse(cell))
        if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)
    ]
