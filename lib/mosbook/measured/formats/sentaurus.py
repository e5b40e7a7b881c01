"""Sentaurus Device's .plt files, and the X and Y columns that Sentaurus Visual exports."""

import re
from pathlib import Path

from mosbook.measured.formats.names import quantity
from mosbook.measured.formats.plain import Table
from mosbook.measured.formats.text import ReadError

_DATASET = re.compile(
    r"(?i)(?:[np](?:mos)?_?)?(\w+?)(?:_?contact)? (Outer ?Voltage|Total ?Current)"
)
_PER_WIDTH = "a two-dimensional simulation's currents are for 1 µm of width, times its AreaFactor"


def is_plt(lines: list[str]) -> bool:
    """Whether the lines open a DF-ISE file."""
    return next(filter(str.strip, lines), "").lstrip().startswith("DF-ISE")


def _label(dataset: str) -> str | None:
    """Our name for "drain TotalCurrent", "ngate OuterVoltage" or "c(g,g)"."""
    if match := _DATASET.fullmatch(dataset):
        word = ("V" if match[2][0] in "Oo" else "I") + match[1]
        return quantity(word) or word
    return "C" if re.fullmatch(r"(?i)c\((g|gate),\1\)", dataset) else None


def table(path: Path, lines: list[str]) -> Table:
    """The datasets of a .plt file. Its rows may run over several lines."""
    start = next((k for k, line in enumerate(lines) if re.match(r"\s*Data\s*\{", line)), None)
    listed = re.search(r"datasets\s*=\s*\[([^\]]*)\]", " ".join(lines[:start]))
    if start is None or not listed or not (names := re.findall(r'"([^"]*)"', listed[1])):
        raise ReadError(path, 1, "this DF-ISE file has no list of datasets with Data after it")
    body = [lines[start].partition("{")[2], *lines[start + 1 :]]
    words = [(n, w) for n, s in enumerate(body, start + 1) for w in s.replace("}", " } ").split()]
    end = next((k for k, (_, word) in enumerate(words) if word == "}"), None)
    if not end or end % len(names):
        cause = f"the Data do not end with whole rows of {len(names)} values and a closing brace"
        raise ReadError(path, words[-1][0] if words else start, f"{cause}: the file is cut short")
    chunks = (words[k : k + len(names)] for k in range(0, end, len(names)))
    found = Table(path, start + 1, names, [(c[0][0], [word for _, word in c]) for c in chunks])
    found.labels = {k: label for k, name in enumerate(names) if (label := _label(name))}
    return found


def name_pairs(found: Table) -> None:
    """Label the columns "curve X" and "curve Y". The curve's name says what Y is, but not X."""
    for k, name in enumerate(found.names):
        if name.endswith((" X", " Y")) and f"{name[:-1]}Y" in found.names:
            dataset = re.sub(r"\([^(),]*\)$", "", name[:-2])
            label = _label(dataset) or quantity(dataset)
            label = label or ("I_D" if re.search(r"(?i)id_?s?_?v[gd]", dataset) else None)
            if label in ("I_D", "C"):
                found.labels[k] = "sweep" if name.endswith("X") else label
    if any("TotalCurrent" in name for name in found.names):
        found.notes.append(_PER_WIDTH)
