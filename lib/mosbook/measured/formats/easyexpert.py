"""Keysight's B1500 and its EasyEXPERT: tagged rows, with the fixed biases in the setup lines."""

import re
from itertools import pairwise
from pathlib import Path

from mosbook.measured.formats import table as delimited
from mosbook.measured.formats.cells import parse
from mosbook.measured.formats.layout import split
from mosbook.measured.formats.names import power_of_ten, quantity, terminal
from mosbook.measured.formats.plain import Table
from mosbook.measured.formats.text import MAX_LINES, to_float
from mosbook.units import um

_TAG = re.compile(r'\s*"?Data(Name|Value)\s*"?\s*([,;\t])')
_SETUP = re.compile(r'"?(TestParameter|DutParameter|Channel\.|Measurement\.|Dimension|Name|Value)')
_MOST_RECORDS = 200


def is_easyexpert(lines: list[str]) -> bool:
    """Whether the lines have EasyEXPERT's tagged header."""
    return any((tag := _TAG.match(line)) and tag[1] == "Name" for line in lines)


def records(lines: list[str]) -> dict[str, list[str]]:
    """The tests of an export, numbered from 1. Each keeps its lines' numbers."""
    tags = [(k, tag[1]) for k, line in enumerate(lines) if (tag := _TAG.match(line))]
    pairs = pairwise(tags)
    starts = [0, *(k + 1 for (k, this), (_, then) in pairs if (this, then) == ("Value", "Name"))]
    ends = [*starts[1:], len(lines)]
    return {
        str(number): [""] * start + lines[start:end] + [""] * (end < len(lines))
        for number, start, end in zip(range(1, _MOST_RECORDS + 1), starts, ends, strict=False)
    }


def _setup(lines: list[str]) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for line in lines:
        if _SETUP.match(line):
            mark = re.search(r"[,;\t]", line)
            cells = split(line, mark[0] if mark else ",")
            if cells[0] in ("TestParameter", "DutParameter"):
                cells = cells[1:] or [""]
            key = cells[0].lower()
            # An application test lists its parameters in one row and their values in the next.
            if key == "value" and (names := found.pop("name", [])):
                found |= {f"={name}": [cell] for name, cell in zip(names, cells[1:], strict=False)}
            found[key] = cells[1:]
    return found


def _number(cell: str) -> float | None:
    digits, unit = parse(cell) or ("", "?")
    power = power_of_ten(unit, "V", bare=True)
    return None if power is None else to_float(digits, power)


def held(lines: list[str]) -> dict[str, list[float]]:
    """The voltages of the constant channels, and the steps of the secondary sweep."""
    setup = _setup(lines)
    names, functions = (setup.get(f"channel.{key}", []) for key in ("vname", "func"))
    modes = dict(enumerate(setup.get("channel.mode", [])))
    sources = dict(enumerate(setup.get("measurement.bias.source", [])))
    constant = [k for k, function in enumerate(functions) if function == "CONST"]
    if sum(map(bool, sources.values())) == len(constant):  # only the constant channels have one
        sources = dict(zip(constant, filter(None, sources.values()), strict=True))
    start, step, count = (
        _number("".join(setup.get(f"measurement.secondary.{key}", [])[:1]))
        for key in ("start", "step", "count")
    )
    found = {}
    for k, (word, function) in enumerate(zip(names, functions or ["CONST"] * 9, strict=False)):
        name, mode = quantity(word) or "", modes.get(k, "V")
        if not terminal(name) or mode.startswith("I"):
            continue
        if function == "VAR2" and start is not None and step is not None and count:
            found[name] = [start + step * i for i in range(int(min(max(count, 1), MAX_LINES)))]
        elif function == "CONST" and (value := _number(sources.get(k, ""))) is not None:
            found[name] = [0.0 if mode == "COMMON" else value]
    for key in (key for key in setup if key.startswith("=")):
        name = quantity(key[1:]) or ""
        if terminal(name) and (value := _number(setup[key][0])) is not None:
            found[name] = [value]
    return found


def describe_device(found: Table, lines: list[str]) -> None:
    """Add the size and temperature of an application test, which are in metres and °C."""
    setup = _setup(lines)
    W, L, T = (_number("".join(setup.get(f"={key}", []))) for key in ("Wg", "Lg", "Temp"))
    if "=Polarity" in setup and W and L and T is not None and max(W, L) < 0.1:
        found.facts |= {"W": W, "L": L, "T": T + 273.15}
        stated = f"W = {W / um:g} µm, L = {L / um:g} µm and {T:g} °C"
        advice = "if nobody entered them, give --width-um and --length-um"
        found.notes.append(f"the test's setup has {stated}: {advice}")


def table(path: Path, lines: list[str]) -> Table:
    """The table of one test."""
    untagged = [line[tag.end() :] if (tag := _TAG.match(line)) else "" for line in lines]
    found = delimited.table(path, untagged)
    found.held, setup = held(lines), _setup(lines)
    points, curves = (_number("".join(setup.get(f"dimension{k}", [])[:1])) or 1 for k in (1, 2))
    if len(found.rows) < points * curves:
        count = f"{len(found.rows)} rows and the setup announces {points * curves:g}"
        found.notes.append(f"there are {count}, so the test stopped early or the file is cut short")
    return found
