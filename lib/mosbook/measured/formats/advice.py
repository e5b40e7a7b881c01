"""Refusals that show a table's columns, and an option that agrees with what the table does say."""

import re
import shlex
from itertools import groupby

from mosbook.measured.formats.headings import describe
from mosbook.measured.formats.inference import swept_terminal
from mosbook.measured.formats.names import role
from mosbook.measured.formats.plain import Table
from mosbook.measured.formats.text import ReadError

FUNCTION = re.compile(r"(?i)(?:log(?:10)?|lg|ln|sqrt)(?:i|[^a-z])|√")  # of a current: log(Id)
# What a name has in it if it is the gate voltage's or the drain current's, from likely to anything.
_GATE = (r"gate.*volt|v.*gate|^v_?g", r"^v|volt", "")
_CURRENT = (r"drain.*total|^i_?d", r"drain.*curr|^i.*drain", r"^i|curr", "")
_COUNTER = re.compile(r"(?i)index|time|point|unnamed")


def listed(names: list[str], most: int = 12) -> str:
    """The first few names, in quotes."""
    shown = ", ".join(repr(name[:40]) for name in names[:most])
    return f"{shown}..." if len(names) > most else shown


def _error(table: Table, cause: str, advice: str, option: str = "") -> ReadError:
    names = [name for name in table.names if name]
    found = f"There are {len(table.names)} columns without names"
    if len(names) > 1:
        found = f"The columns are {listed(names)}"
    if option:
        advice += f", as in --columns {shlex.quote(option)}"
    return ReadError(table.path, table.line, f"{cause}. {found}: {advice}")


def _likeliest(table: Table, places: list[int], patterns: tuple[str, ...]) -> list[int]:
    names = {k: table.names[k].lower() for k in places}
    return [k for pattern in patterns for k in places if re.search(pattern, names[k])]


def output_curve(table: Table, cause: str, drain: int, current: int) -> ReadError:
    """An error that asks for the gate voltage of an output curve, given its columns' places."""
    labels = {drain: "Vd", current: "Id(Vg=VOLTS)"}
    option = ",".join(labels.get(place, "-") for place in range(max(labels) + 1))
    return _error(table, cause, "for an output curve, give its gate voltage", option)


def refusal(table: Table, cause: str) -> ReadError:
    """An error that shows the columns and the option that would name them."""
    roles = {k: role(describe(table, k).name) for k, name in enumerate(table.names) if name}
    if len(roles) < 2:
        if len(table.names) > 1 and swept_terminal(table, 0, 1) == "D":
            return output_curve(table, cause, 0, 1)
        skipped = ",-" * (min(len(table.names), 6) - 2)
        return _error(table, cause, "say which is which", f"Vg,Id{skipped}")

    known_gates, known_currents = ([k for k in roles if roles[k] == r] for r in ("G", "I_D"))
    free = [
        k
        for k, name in enumerate(table.names)
        if roles.get(k) == "" and not FUNCTION.match(name) and not _COUNTER.match(name)
    ]
    gates = known_gates or _likeliest(table, free, _GATE)
    currents = known_currents or _likeliest(table, [k for k in free if [k] != gates[:1]], _CURRENT)
    if not currents and any(map(FUNCTION.match, table.names)):
        return _error(table, cause, "add the current itself, not its logarithm or root")
    if not gates or not currents:
        return _error(table, cause, "say which is which with --columns")
    if not known_gates and swept_terminal(table, gates[0], currents[0]) == "D":
        return output_curve(table, cause, gates[0], currents[0])
    option = f"Vg={table.names[gates[0]]}"
    if known_gates or not known_currents:  # else every known current stays a curve
        option += f",Id={table.names[currents[0]]}"
    return _error(table, cause, "say which is which", option)


def how_to_separate(table: Table, first: int, second: int) -> str:
    """What to do about two lines with the same biases and another result."""
    rows = dict(table.rows)
    blocks = {  # how many runs of equal cells there are in each column in which the lines differ
        place: len(list(groupby(table.column(place))))
        for place, name in enumerate(table.names)
        if name and rows[first][place] != rows[second][place]
    }
    labels = [place for place in blocks if blocks[place] <= len(rows) / 4]
    if not labels:
        return (
            "add the column that tells them apart (Vd, Vb), give each curve's V_DS as in "
            "--vds V1,V2, or give each device or temperature its own file"
        )
    place = max(labels, key=blocks.__getitem__)
    name, values = table.names[place], list(dict.fromkeys(table.column(place)))
    return (
        f"{name!r} tells them apart ({listed(values, 6)}). If it is a bias, name it with "
        f"--columns; if not, choose as in --rows {shlex.quote(f'{name}={values[0]}')}"
    )
