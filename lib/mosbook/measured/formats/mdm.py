"""IC-CAP's measured-data format: a header that announces the sweeps, then a block per curve."""

import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from mosbook.measured.formats.names import power_of_ten, quantity
from mosbook.measured.formats.plain import Table
from mosbook.measured.formats.text import NUMBER, ReadError, to_float
from mosbook.measured.formats.values import numbers

Statements = Iterator[tuple[int, list[str]]]

# The header's values that are used, and what each must exceed.
_ABOVE = {"TYPE": -2, "TEMP": -273.15, "MAIN.W": 0, "MAIN.L": 0, "MAIN.M": 0}


def is_mdm(lines: list[str]) -> bool:
    """Whether the lines open an MDM header."""
    return any(line.strip().upper().startswith("BEGIN_HEADER") for line in lines[:200])


def _number(path: Path, line: int, word: str) -> float:
    """A number as IC-CAP writes it, with or without a suffix: 1.3e-07 or 130.0n."""
    match = re.fullmatch(rf"({NUMBER})([munpfa]?)", word)
    if not match or "," in word or not math.isfinite(to_float(match[1])):
        raise ReadError(path, line, f"{word[:40]!r} is not a number")
    return to_float(match[1], power_of_ten(match[2], "V", bare=True) or 0)


class _Header:
    """The sweeps that the blocks must hold, the constant biases and the device's description."""

    def __init__(self, path: Path, statements: Statements) -> None:
        self.counts: dict[int, int] = {}  # points in each sweep; the innermost is number 1
        self.constants: dict[str, float] = {}
        self.values: dict[str, float] = {}
        self.modes: dict[str, str] = {}  # "V", "I" or "C" for each input and output
        self.gate_is_low = False
        section, line = "", 1
        for line, words in statements:
            first = words[0].upper()
            if first == "END_HEADER":
                return
            if first.startswith(("ICCAP_", "USER_")):
                section = first
            elif section == "ICCAP_INPUTS":
                self._input(path, line, words)
                self.modes[words[0].lower()] = "".join(words[1:2]).upper()
            elif section == "ICCAP_OUTPUTS":
                self.modes[words[0].lower()] = "".join(words[1:2]).upper()
            elif first in _ABOVE and (text := "".join(words[1:]).strip('"')):
                self.values[first] = _number(path, line, text)
                if self.values[first] <= _ABOVE[first]:
                    raise ReadError(path, line, f"{first} = {text} is impossible")
        raise ReadError(path, line, "the file is cut short: END_HEADER is missing")

    def _input(self, path: Path, line: int, words: list[str]) -> None:
        upper = [word.upper() for word in words]
        name = quantity(words[0])
        if name == "V_G" and upper[2:4] == ["B", "G"]:
            self.gate_is_low = True  # the meter drives the bulk against the gate
        for kind, place in (("LIN", 3), ("LIST", 1), ("CON", 0)):
            if kind in upper[2:]:
                sweep = words[upper.index(kind, 2) + 1 :]
                if len(sweep) <= place:
                    raise ReadError(path, line, f"the {kind} sweep of {words[0]} is incomplete")
                first, last = (_number(path, line, sweep[i]) for i in (0, place))
                if kind != "CON":
                    self.counts[int(first)] = int(last)
                elif name and name[0] == "V":
                    self.constants[words[0].lower()] = first

    def facts(self, path: Path) -> dict[str, Any]:
        values = self.values
        # SkyWater gives the geometry in the name alone: _w7u_l0p15u_m1 or _15p645_by_0p15_m600
        if named := re.search(r"_w?(\d+p?\d*)(?:u_l|_by_)(\d+p?\d*)u?_m(\d+)", path.name):
            W, L, M = (part.replace("p", ".") for part in named.groups())
            sizes = {"MAIN.W": to_float(W, -6), "MAIN.L": to_float(L, -6), "MAIN.M": float(M)}
            values = sizes | values
        return {
            "W": values.get("MAIN.W", 0) * values.get("MAIN.M", 1) or None,
            "L": values.get("MAIN.L") or None,
            "T": values["TEMP"] + 273.15 if "TEMP" in values else None,
            "channel": {1.0: "n", -1.0: "p"}.get(values.get("TYPE", 0)),
        }


def _block(
    path: Path, start: int, statements: Statements, header: _Header, others: dict[str, list[str]]
) -> list[tuple[int, dict[str, float]]]:
    """The rows of one curve. `others` remembers the settings that are not terminal voltages."""
    rows: list[tuple[int, dict[str, float]]] = []
    held, names, line = dict(header.constants), [], start
    for line, words in statements:
        first = words[0].upper()
        if first == "END_DB":
            if len(rows) < (expected := header.counts.get(1, 1)):
                cause = f"the curve has {len(rows)} rows and the header announces {expected}"
                raise ReadError(path, line, cause)
            return rows
        if first == "BEGIN_DB":
            break
        if first in ("ICCAP_VAR", "USER_VAR") and len(words) == 3:
            if quantity(words[1]):
                held[words[1].lower()] = _number(path, line, words[2])
            elif others.setdefault(words[1], words) != words:
                cause = f"{words[1]} changes between curves: give each value its own file"
                raise ReadError(path, line, cause)
        elif first.startswith("#"):
            names = " ".join(words)[1:].lower().split()
            if twice := [name for name in names if names.count(name) > 1]:
                raise ReadError(path, line, f"two columns give {twice[0]}: remove one")
        elif len(words) != len(names):
            cause = f"there are {len(words)} values under {len(names)} column names"
            raise ReadError(path, line, f"{cause}: the file is cut short or damaged")
        else:
            row = {n: _number(path, line, w) for n, w in zip(names, words, strict=True)}
            rows.append((line, row | {n: v for n, v in held.items() if n not in row}))
    raise ReadError(path, line, f"the curve begun on line {start} is cut short: END_DB is missing")


def table(path: Path, lines: list[str]) -> Table:
    """The curves of an MDM file one under another, with a column for each fixed bias."""
    split = ((number, line.partition("!")[0].split()) for number, line in enumerate(lines, 1))
    statements = ((number, words) for number, words in split if words)
    header = _Header(path, statements)
    found = Table(path, 1, [], [], facts=header.facts(path))
    others: dict[str, list[str]] = {}
    blocks = 0
    for line, words in statements:
        if words[0].upper() != "BEGIN_DB":
            raise ReadError(path, line, f"expected BEGIN_DB and found {words[0][:40]!r}")
        blocks += 1
        for number, row in _block(path, line, statements, header, others):
            if not found.rows:
                found.line, found.names = number - 1, list(row)
                signs = {n: -1 if header.gate_is_low and quantity(n) == "V_G" else 1 for n in row}
            elif row.keys() != signs.keys():
                raise ReadError(path, line, "this curve has other columns or biases than the first")
            found.rows.append((number, [repr(sign * row[name]) for name, sign in signs.items()]))
    expected = math.prod(count for order, count in header.counts.items() if order > 1)
    if blocks < expected or not found.rows:
        cause = f"the file is cut short: it has {blocks} curves and the header announces {expected}"
        raise ReadError(path, len(lines) - (not lines[-1]), cause)
    known = {quantity(name) for name in found.names}
    if not known & {"I_D", "C"}:  # a C-V meter's own names, such as vbc and cbc
        unknown = {i: header.modes.get(n) for i, n in enumerate(found.names) if not quantity(n)}
        if "C" in unknown.values():
            found.labels = {i: mode for i, mode in unknown.items() if mode in ("V", "C")}
    return found


def read_mdm(path: Path, lines: list[str]) -> tuple[dict[str, list[float]], dict[str, Any]]:
    """The columns of an MDM file, and what its header says of the device."""
    return numbers(table(path, lines))
