"""Which column of a table is which quantity: by its name, by the user's word, or by inference."""

import re
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from mosbook.measured.formats.advice import FUNCTION, refusal
from mosbook.measured.formats.cells import is_number, parse, status
from mosbook.measured.formats.names import UNIT_OF, heading, quantity, scale, squeezed, terminal
from mosbook.measured.formats.plain import Table
from mosbook.measured.formats.text import NUMBER, ReadError, to_float
from mosbook.measured.formats.title import settings

# A bias in a heading: "Id (Vd=0.05V)", "Id@Vg=1", "Id_Vd0p05". Vg1 is only a numbered column.
_BIAS = re.compile(
    rf"(?i)(?<![a-z])(V_?(?:[gdb]_?s?|s[gdb]))(?:\s*[=:]\s*|[ _]?(?=-?\d+(?:\.\d|\s*m?V)))"
    rf"({NUMBER})\s*(m?V?)(?![a-z])"
)
_UNIT = re.compile(r"(.+?)(?:[\s_]*[(\[]([^()\[\]]*)[)\]]|(?:\s+in\s+|[\s_/])(\S+))")
# Names that stand for a quantity only where no column has one of its proper names.
_LOOSE = {
    "I_D": (
        r"absids?|ids?abs|ids?\d+|ich(annel)?|channelcurrent",
        r"i|idd|(measured)?current|iv\w*|v\w*branch",
    ),
    "C": (r"c[ps]?(ab|g[bsd]+)|cs|cm",),
    "V_G": (r"v(bg|tg|lg|fg)s?|v?(back|top)gate(v|voltage)?|vgs?\d+",),
    "V_D": (r"vds?\d+|channelvoltage",),
}
_SWEEP = r"v\d?|vin|volts?|(bias|dc)?voltage|v?bias|v?sweep|dcv\w*"  # of no named terminal
_OTHER = "V_?"  # a bare voltage under a current's name: that of the terminal without a column
_KEITHLEY = re.compile(r"(Drain|Gate|Source|Bulk)[VI](\(\d+\))?")
_LOOKS_LIKE_VOLTAGE = re.compile(r"(?i)^[vu](_|\w{1,4}$)|volt|bias|body|bulk|substr|[(\[]m?v[)\]]")

_NO_BIAS = re.compile(r"(?i)current|charge|inner ?voltage|fermi|^VTH?(\(\d+\))?$")
_UNREAD_UNIT = re.compile(r"[muμnp][AFV](?![a-z])|(?i:milli|micro|nano|pico|10\^|1000|\de-?\d)")
# A current per width as a script or a journal spells it: uA_per_um, uA_um, µA µm-1.
_PER_WIDTH = re.compile(
    r"(?i)(?<![a-z])([muμnp]?A)(?:[ _]?per[ _]?|_|[ _·]?(?=.m\^?-1))([muμnc]m)(?:\^?-1)?(?![a-z])"
)


class Column(NamedTuple):
    """One column, and what its heading says."""

    place: int
    name: str  # a key of ALIASES; empty while it is unknown
    stem: str  # the heading without unit and biases
    unit: str
    held: dict[str, float]  # the biases of its curve


def _is_unit(text: str) -> bool:
    return bool(text) and any(scale(text, base) for base in "VAF")


def _biases(text: str) -> tuple[str, dict[str, float]]:
    """A heading without the biases that it states, and those."""
    text = re.sub(r"(?<=\d)p(?=\d)", ".", text)
    found = _BIAS.findall(text)
    held = {quantity(n) or n: to_float(x, -3 * (u[:1].lower() == "m")) for n, x, u in found}
    if held:
        text = re.sub(r"(?:[\s_@,;]|\bat\b|\bfor\b)+(?=[)\]]|$)", "", _BIAS.sub("", text))
        text = re.sub(r"\(\)|\[\]", "", text).strip(" _@,;")
    return text, held


def _describe(table: Table, place: int, label: str | None = None) -> Column:
    text, held = _biases(label or table.labels.get(place, table.names[place]))
    text, name, unit = _PER_WIDTH.sub(r"\1/\2", text), "", ""
    if known := heading(text):
        name, unit = known.name, known.unit
    parts = _UNIT.fullmatch(text) if len(text) < 80 else None
    if parts and _is_unit(parts[2] or parts[3] or "") and not quantity(text):
        text, unit = parts[1], unit or parts[2] or parts[3]
    for _, cells in table.under:
        cell = "".join(cells[place : place + 1]).strip("()[]")
        if sum(_is_unit(c.strip("()[]")) or c == "-" for c in cells) and not settings(cell):
            unit = cell.strip("-") or unit
        held |= _biases(cell)[1]
        if name == "I_D" and (volts := re.fullmatch(rf"({NUMBER}) ?(m?)V", cell)):
            held[_OTHER] = to_float(volts[1], -3 * bool(volts[2]))
    return Column(place, name, text, unit, held)


def _floats(table: Table, column: Column) -> np.ndarray:
    found = (parse(status(cell)[1]) for cell in table.column(column.place))
    return np.array([to_float(number[0]) if number else np.nan for number in found])


def _given(table: Table, found: list[Column], text: str, notes: list[str]) -> list[Column]:
    """The columns as `--columns` names them, by position or by name."""
    pair = r"\s*[^=,()]+(?:\([^=()]*\))?\s*="
    by_name = re.match(pair, text)
    items = [item.strip() for item in re.split(f",(?={pair})" if by_name else ",", text)]
    if not by_name and len(items) > len(found):
        raise refusal(table, f"--columns names {len(items)} columns and there are {len(found)}")
    chosen = []
    for position, item in enumerate(items):
        label, _, source = (s.strip() for s in item.partition("=")) if by_name else (item, "", "")
        if label in ("-", ""):
            continue
        places = [position]
        if by_name:
            places = [c.place for c in found if table.names[c.place] == source]
            places = places or [c.place for c in found if squeezed(c.stem) == squeezed(source)]
        if not places:
            raise refusal(table, f"--columns asks for {source!r}, which is no column's name")
        for place in places:
            own, column = found[place], _describe(table, place, label)
            if not column.name:
                known = "Vg, Vd, Vb, Vs, Vgs, Vds, Id, Ig or C, or - to skip a column"
                raise ReadError(table.path, None, f"--columns has {label!r}: use {known}")
            if FUNCTION.match(own.stem):
                cause = f"{table.names[place]!r} is a logarithm or a root, not {column.name} itself"
                raise refusal(table, cause)
            unit = column.unit or own.unit * _is_unit(own.unit)
            if not unit and _UNREAD_UNIT.search(own.stem + own.unit):
                base = UNIT_OF[column.name]
                advice = f"if it is not, give the unit in --columns, as in {label}(m{base})"
                notes.append(f"{table.names[place]!r} is read as being in {base}: {advice}")
            chosen.append(column._replace(unit=unit, held=own.held | column.held))
    places = [column.place for column in chosen]
    if len(set(places)) < len(places):
        raise refusal(table, "--columns gives one column two meanings")
    taken = {terminal(c.name) or c.name for c in chosen}
    rest = [c for c in found if c.place not in places and (terminal(c.name) or c.name) not in taken]
    return chosen + (rest if by_name else [])


def _turns_on(voltage: np.ndarray, current: np.ndarray) -> bool:
    """Whether this can only be a gate sweep: an output curve never sags far under its chord."""
    use = (abs(voltage) > 0.02 * np.nanmax(abs(voltage), initial=0)) & np.isfinite(current)
    V, I = abs(voltage[use]), abs(current[use])
    return V.size > 2 and bool(np.sort(I / V)[1] < 0.01 * I.max() / V.max())


def _swept(table: Table, columns: list[Column]) -> bool:
    values = (_floats(table, column) for column in columns)
    return any(np.ptp(v[np.isfinite(v)]) > 0.01 for v in values if np.isfinite(v).any())


def _infer(table: Table, found: list[Column], notes: list[str], given: bool) -> None:
    """Name, in place, the columns that can hardly be anything else, each with a note."""

    def have(*names: str) -> list[Column]:
        return [c for c in found if c.name and (terminal(c.name) or c.name) in names]

    def matches(pattern: str) -> list[Column]:
        options = [c for c in found if not c.name and re.fullmatch(pattern, squeezed(c.stem))]
        if len(options) > 1:  # of two gates, the one that is swept
            options = [c for c in options if len(set(table.column(c.place))) > 1]
        stems = {re.sub(r"(?<=[dgs])\d+$", "", squeezed(c.stem)) for c in options}
        return options if len(stems) == 1 else []

    def take(options: list[Column], name: str) -> None:
        for column in options:
            found[found.index(column)] = column._replace(name=name, stem=name)
        if options:
            notes.append(f"the column {table.names[options[0].place]!r} is taken for {name}")

    if not given and _swept(table, matches(_LOOSE["V_G"][0])) and not _swept(table, have("G")):
        for column in have("G"):
            found.remove(column)
            notes.append(f"of two gates, {table.names[column.place]!r} is fixed and was ignored")
    for key, name in (("G", "V_G"), ("D", "V_D")):
        if not have(key):
            take(matches(_LOOSE[name][0]), name)
    close, vague = _LOOSE["I_D"]
    for pattern, name in ((close, "I_D"), (_LOOSE["C"][0], "C"), (vague, "I_D")):
        if not have("I_D", "C") and (pattern != vague or have("G", "D") or matches("vsweep")):
            take(matches(pattern), name)
    if not have("I_D", "C") and have("G", "D"):  # headed by nothing but its bias
        take([c for c in found if c.held and (not c.stem or _is_unit(c.stem.strip("()[]")))], "I_D")
    bare = [column for column in found if _OTHER in column.held]
    for column in bare:
        volts, other = column.held.pop(_OTHER), "V_D" if have("G") else "V_G"
        if bool(have("G")) != bool(have("D")):
            column.held[other] = volts
            notes += [f"the voltage under each current's name is taken for {other}"] * (
                column is bare[0]
            )
    if (results := have("I_D") or have("C")) and (sweeps := matches(_SWEEP)) and not have("G"):
        stated = [name for line in table.title for name, x in settings(line) if x is not None]
        fixed = {terminal(name) for name in (*stated, *table.held, *results[0].held)} & {*"GD"}
        if fixed == {"G"} and not have("D"):
            take(sweeps, "V_D")
        elif results[0].name == "C" or fixed == {"D"}:
            take(sweeps, "V_G")
        elif _turns_on(_floats(table, sweeps[0]), _floats(table, results[0])):
            take(sweeps, "V_G")
            notes[-1] += ", since the current turns on along it"


def _distinct(table: Table, columns: list[Column], notes: list[str]) -> list[Column]:
    """Of one quantity's columns, one for each curve: a second name for the same is set aside."""

    def kind(column: Column) -> str:
        return re.sub(r"\(\d+\)", "", column.stem).strip(" _")

    keithley = sum(bool(_KEITHLEY.fullmatch(name)) for name in table.names) > 1
    own = next((c for c in columns if keithley and _KEITHLEY.fullmatch(c.stem)), None)
    kept = [c for c in columns if kind(c) == kind(own or columns[0])]
    for other in (column for column in columns if column not in kept):
        values = abs(_floats(table, other))
        if any(np.allclose(values, abs(_floats(table, c)), 1e-3, 0, equal_nan=True) for c in kept):
            continue
        first, second = table.names[kept[0].place], table.names[other.place]
        if not own:
            raise refusal(table, f"{first!r} and {second!r} both give {other.name}")
        notes.append(f"{other.name} is the instrument's {first!r}, not the formula {second!r}")
    return kept


def identify(table: Table, given: str | None = None) -> tuple[list[dict[str, Column]], list[str]]:
    """The columns of each curve that stands in the table, and notes on what was assumed."""
    notes: list[str] = []
    found = [_describe(table, place) for place in range(len(table.names))]
    if given:
        found = _given(table, found, given, notes)
    found = [c for c in found if c.name or any(map(is_number, table.column(c.place)))]
    _infer(table, found, notes, bool(given))
    groups: dict[str, list[Column]] = defaultdict(list)
    for column in found:
        name = table.names[column.place]
        if column.name:
            groups[column.name].append(column)
        elif _LOOKS_LIKE_VOLTAGE.search(name) and not _NO_BIAS.search(name):
            notes.append(f"line {table.line}: {name!r} is not a known voltage and was ignored")
    result = next((name for name in ("I_D", "C") if name in groups), None)
    if not result or not any(map(terminal, groups)):
        wanted = "a voltage (Vg, VGS, GateV) and a result (Id, DrainI, C)"
        raise refusal(table, f"no header names {wanted}")
    groups = {name: _distinct(table, columns, notes) for name, columns in groups.items()}
    count = len(groups[result])
    for name, columns in list(groups.items()):
        if len(columns) not in (1, count):
            if UNIT_OF[name] == "V":
                raise refusal(table, f"{len(columns)} columns give {name} and {count} {result}")
            del groups[name]
    curves = [{name: c[k % len(c)] for name, c in groups.items()} for k in range(count)]
    return curves, notes
