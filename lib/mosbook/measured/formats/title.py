"""What the lines above or under a table state: fixed biases, size and temperature."""

import re
from pathlib import Path
from typing import Any

from mosbook.measured.formats.names import UNIT_OF, power_of_ten, quantity, terminal
from mosbook.measured.formats.text import NUMBER, ReadError, to_float

# A further number continues a list or a range, unless it starts a date or has another unit.
_MORE = rf"\s*(?:to|and|\.\.|[~:/,;&-])\s*(?>{NUMBER})(?![-/]\d|\s*(?!m?V\b|step)(?:°|[^\W\d]))"
_SETTING = re.compile(
    rf"(?<![\w/])(\w{{1,24}})\s*[=:]\s*({NUMBER}) ?((?!to|and)°?[^\W\d_]*)({_MORE})?"
)
_TWO_CELLS = re.compile(rf"(\w+)[,;\t] ?({NUMBER})[,;\t ]?(°?[^\W\d_]*)[,;\t ]*")
_UNIT_FIRST = re.compile(rf"\s*[(\[](°?[^\W\d_]+)[)\]](\s*[=:,;\t]\s*{NUMBER})")  # Vd (V) = 0.05
_UNIT_AFTER_SLASH = re.compile(r"(?<=\w) ?/ ?([muμn]?m|m?V|K|°C)(?=\s*[=:])")  # Width/um = 40
_WORDS = re.compile(r"(?i)\b(gate|drain|source|body|bulk|substrate)[ -](?=source|to|volt|bias)")
_FULL_NAMES = {"WIDTH": "W", "LENGTH": "L", "LG": "L", "LCH": "L", "WG": "W", "WCH": "W"}
_OTHER_SIZE = re.compile(r"(?i)\b(?!gate|channel|device)[a-z]+ (width|length)")  # of a pulse, say
_SIZE = re.compile(rf"\bW/L\s*[=:]\s*({NUMBER}) ?([uμn]m)?\s*/\s*({NUMBER}) ?([uμn]m)\b")
_BARE_UNIT = re.compile(r"(?<![\w.])(?<!\d )[muμnp][AF]\b(?!/)")  # "Currents in mA"


def settings(line: str) -> list[tuple[str, float | None]]:
    """What a title line sets, as in "Vd = 50 mV, W = 10 µm, T = 27 °C". None is a range or list."""
    found: list[tuple[str, float | None]] = []
    line = _OTHER_SIZE.sub("other", _WORDS.sub(r"\1_", line.replace('"', "")))
    line = re.sub(r"([=:])\s*[,;](?=\s*[+-]?\d)", r"\1", line)  # the value has a cell of its own
    line = _UNIT_FIRST.sub(r"\2\1", _UNIT_AFTER_SLASH.sub(r"(\1)", line))
    line = _SIZE.sub(lambda m: f"W={m[1]}{m[2] or m[4]} L={m[3]}{m[4]}", line)
    if cells := _TWO_CELLS.fullmatch(line):
        line = "{}={}{}".format(*cells.groups())
    for word, digits, unit, several in _SETTING.findall(line):
        name = quantity(word) or _FULL_NAMES.get(word.upper(), word.upper())
        if name in UNIT_OF and name[0] == "V":
            power = power_of_ten(unit, "V", bare=True)
            found.append((name, None if several or power is None else to_float(digits, power)))
        elif name in ("W", "L") and unit and (power := power_of_ten(unit, "m", bare=True)):
            found.append((name, None if several else to_float(digits, power)))
        elif name in ("T", "TEMP", "TEMPERATURE") and unit.upper() in ("K", "C", "°C"):
            zero = 0 if unit.upper() == "K" else 273.15
            found.append(("T", None if several else zero + to_float(digits)))
    return found


def check_units(path: Path, lines: list[str], bases: set[str]) -> None:
    """Refuse a title that names a unit for columns, in A or F, that have none of their own."""
    for number, line in enumerate(lines, 1):
        for unit in _BARE_UNIT.findall(_UNIT_FIRST.sub("", line)):
            if unit[-1] in bases:
                cause = f"the title speaks of {unit} but a column has no unit"
                advice = f"write ({unit}) or ({unit[-1]}) after the column's name"
                raise ReadError(path, number, f"{cause}: {advice}")


def read_title(path: Path, lines: list[str], columns: dict[str, list[float]]) -> dict[str, Any]:
    """Add the biases that only the title gives to `columns`, and return W, L and T."""
    terminals = {terminal(name) for name in columns}
    given: dict[str, Any] = {}
    for number, line in enumerate(lines, 1):
        for name, value in settings(line):
            if name[0] == "V" and terminal(name) in terminals:
                continue
            if value is None or given.setdefault(name, value) != value:
                if name[0] == "V":
                    advice = ": give each curve's with --vds" if terminal(name) == "D" else ""
                    cause = f"the title gives no single value for {name}{advice}"
                    raise ReadError(path, number, cause)
                given[name] = None
    for name in [name for name in given if name[0] == "V"]:
        columns[name] = [given.pop(name)] * len(columns["line"])
    return given
