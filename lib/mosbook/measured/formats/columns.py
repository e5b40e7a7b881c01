"""Which column of a table is which quantity: by its name, by the user's word, or by inference."""

import re

import numpy as np

from mosbook.measured.formats.advice import FUNCTION, refusal
from mosbook.measured.formats.cells import is_number
from mosbook.measured.formats.headings import Column, describe
from mosbook.measured.formats.inference import infer
from mosbook.measured.formats.names import UNIT_OF, is_unit, role, squeezed, terminal
from mosbook.measured.formats.plain import Table
from mosbook.measured.formats.text import ReadError

_KEITHLEY = re.compile(r"(Drain|Gate|Source|Bulk)[VI](\(\d+\))?")
_LOOKS_LIKE_VOLTAGE = re.compile(r"(?i)^[vu](_|\w{1,4}$)|volt|bias|body|bulk|substr|[(\[]m?v[)\]]")
_NO_BIAS = re.compile(r"(?i)current|charge|inner ?voltage|fermi|^i\w?\(|^VTH?(\(\d+\))?$")
_UNREAD_UNIT = re.compile(r"[muμnp][AFV](?![a-z])|(?i:milli|micro|nano|pico|10\^|1000|\de-?\d)")
_BY_NAME = r"\s*[^=,()]+(?:\([^=()]*\))?\s*="  # "Id=" or "Id(mA)=", but not "Id(Vg="


def _labelled(table: Table, own: Column, label: str, notes: list[str]) -> Column:
    """A column under the user's label. It keeps its own unit and biases unless that has others."""
    column, written = describe(table, own.place, label), table.names[own.place]
    if not column.name:
        known = "Vg, Vd, Vb, Vs, Vgs, Vds, Id, Ig or C, or - to skip a column"
        raise ReadError(table.path, None, f"--columns has {label!r}: use {known}")
    if FUNCTION.match(own.stem):
        raise refusal(table, f"{written!r} is a logarithm or a root, not {column.name} itself")
    unit = column.unit or (own.unit if is_unit(own.unit) else "")
    if not unit and _UNREAD_UNIT.search(own.stem + own.unit):
        base = UNIT_OF[column.name]
        advice = f"if it is not, give the unit in --columns, as in {label}(m{base})"
        notes.append(f"{written!r} is read as being in {base}: {advice}")
    return column._replace(unit=unit, held=own.held | column.held)


def _by_position(table: Table, found: list[Column], option: str, notes: list[str]) -> list[Column]:
    """The columns that "Vg,-,Id" names."""
    labels = [label.strip() for label in option.split(",")]
    if len(labels) > len(found):
        raise refusal(table, f"--columns names {len(labels)} columns and there are {len(found)}")
    pairs = zip(found, labels, strict=False)
    return [_labelled(table, own, label, notes) for own, label in pairs if label not in ("-", "")]


def _by_name(table: Table, found: list[Column], option: str, notes: list[str]) -> list[Column]:
    """The columns that "Vg=V_FET,Id=I_FET" names, and those of the other quantities."""
    chosen: dict[int, Column] = {}
    for item in re.split(f",(?={_BY_NAME})", option):
        label, _, source = (part.strip() for part in item.partition("="))
        exact = [c for c in found if table.names[c.place] == source]
        meant = exact or [c for c in found if squeezed(c.stem) == squeezed(source)]
        if not meant:
            raise refusal(table, f"--columns asks for {source!r}, which is no column's name")
        if any(own.place in chosen for own in meant):
            raise refusal(table, "--columns gives one column two meanings")
        chosen |= {own.place: _labelled(table, own, label, notes) for own in meant}
    taken = {role(column.name) for column in chosen.values()}
    rest = [c for c in found if c.place not in chosen and role(c.name) not in taken]
    return [*chosen.values(), *rest]


def _distinct(table: Table, columns: list[Column], notes: list[str]) -> list[Column]:
    """Of one quantity's columns, one for each curve: a second name for the same is set aside."""

    def unnumbered(column: Column) -> str:
        return re.sub(r"\(\d+\)", "", column.stem).strip(" _")

    def same(one: Column, other: Column) -> bool:
        sizes = abs(table.floats(one.place)), abs(table.floats(other.place))
        return np.allclose(*sizes, rtol=1e-3, atol=0, equal_nan=True)

    is_keithley = sum(bool(_KEITHLEY.fullmatch(name)) for name in table.names) > 1
    measured = [c for c in columns if is_keithley and _KEITHLEY.fullmatch(c.stem)]
    kept = [c for c in columns if unnumbered(c) == unnumbered((measured or columns)[0])]
    for other in columns:
        if other in kept or any(same(other, column) for column in kept):
            continue
        first, second = table.names[kept[0].place], table.names[other.place]
        if not measured:
            raise refusal(table, f"{first!r} and {second!r} both give {other.name}")
        notes.append(f"{other.name} is the instrument's {first!r}, not the formula {second!r}")
    return kept


def _curves(table: Table, groups: dict[str, list[Column]], result: str) -> list[dict[str, Column]]:
    """A curve for each column of the result. It has its own voltages, or shares them with all."""
    curves: list[dict[str, Column]] = [{} for _ in groups[result]]
    for name, columns in groups.items():
        if len(columns) != len(curves):
            repeated = all(table.column(c.place) == table.column(columns[0].place) for c in columns)
            if not repeated and terminal(name):
                cause = f"{len(columns)} columns give {name} and {len(curves)} {result}"
                raise refusal(table, cause)
            columns = [columns[0]] * len(curves) if repeated else []
        for curve, column in zip(curves, columns, strict=False):
            curve[name] = column
    return curves


def identify(
    table: Table, option: str | None = None, *, drain_is_fixed: bool = False
) -> tuple[list[dict[str, Column]], list[str]]:
    """The columns of each curve, and notes on what was assumed. `option` is that of --columns."""
    notes: list[str] = []
    found = [describe(table, place) for place in range(len(table.names))]
    if option:
        choose = _by_name if re.match(_BY_NAME, option) else _by_position
        found = choose(table, found, option, notes)
    found = [c for c in found if c.name or any(map(is_number, table.column(c.place)))]
    groups: dict[str, list[Column]] = {}
    for column in infer(table, found, notes, chosen=bool(option), drain_is_fixed=drain_is_fixed):
        written = table.names[column.place]
        if column.name:
            groups.setdefault(column.name, []).append(column)
        elif _LOOKS_LIKE_VOLTAGE.search(written) and not _NO_BIAS.search(written):
            notes.append(f"line {table.line}: {written!r} is not a known voltage and was ignored")
    result = next((name for name in ("I_D", "C") if name in groups), None)
    if not result or not any(map(terminal, groups)):
        wanted = "a voltage (Vg, VGS, GateV) and a result (Id, DrainI, C)"
        raise refusal(table, f"no header names {wanted}")
    groups = {name: _distinct(table, columns, notes) for name, columns in groups.items()}
    return _curves(table, groups, result), notes
