"""The text of ngspice and LTspice: `wrdata`, `print`, exports with steps, and ASCII raw files."""

import re
from pathlib import Path

from mosbook.measured.formats import table as delimited
from mosbook.measured.formats.names import quantity, terminal
from mosbook.measured.formats.plain import Row, Table
from mosbook.measured.formats.text import ReadError

_PRINTED = re.compile(r"\f?Index\s+v-sweep\s")
_STEP = "Step Information:"
# The current of a source, which SPICE counts into its positive end, or of a transistor's drain.
_SOURCE = re.compile(r"(?i)(?:abs\()?-?(?:i\((v\w+)\)|(v\w+)#branch)\)?")
_DEVICE = r"(?!\w*a(?:mps?|mperes?)?\)|ma_)[jmxz]\w*"  # M1, but not the unit in Id(mA)
_DRAIN = re.compile(
    rf"(?i)(?:abs\()?-?(?:id\({_DEVICE}\)|ix?\(\w+:d(?:rain)?\)|(?:i\()?@[\w.]+\[ids?\])\)?"
)


def is_spice(lines: list[str]) -> bool:
    """Whether the lines have a layout that only SPICE writes. Its plain tables need no help."""
    return any(_PRINTED.match(s) or s.startswith((_STEP, "No. Variables:")) for s in lines[:1000])


def refuse_binary(path: Path, raw: bytes) -> None:
    """Say what to do with a binary raw file, whose header is text in UTF-8 or UTF-16."""
    if re.match(rb"(?s)Title:.*\nBinary:", raw[:100_000].replace(b"\0", b"")):
        advice = "write it after `set filetype=ascii`, or export the data as text"
        raise ReadError(path, 1, f"this is a binary raw file: {advice}")


def _stepped(path: Path, lines: list[str]) -> Table:
    """LTspice's export, with a column for each parameter of "Step Information: Vds=50m"."""
    found = delimited.table(path, ["" if line.startswith(_STEP) else line for line in lines])
    steps = {
        number: dict(re.findall(r"(\w+)=(\S+)", line))
        for number, line in enumerate(lines, 1)
        if line.startswith(_STEP)
    }
    for name in steps[min(steps)]:
        found.add_steps(name, {number: values.get(name, "") for number, values in steps.items()})
    return found


def _printed(path: Path, lines: list[str]) -> Table:
    """ngspice's `print`, which repeats its header on each page and wraps wide tables."""
    columns: dict[str, dict[str, str]] = {}
    places: dict[str, int] = {}
    names: list[str] = []
    for number, line in enumerate(lines, 1):
        words = line.split()
        if _PRINTED.match(line):
            names = words[1:]
        elif names and len(words) > 1 and words[0].isdigit() and re.match(r"-?\d", words[1]):
            if len(words) != len(names) + 1 or number == len(lines):
                raise ReadError(path, number, "the row is cut short")
            places.setdefault(words[0], number)
            for name, word in zip(names, words[1:], strict=True):
                if columns.setdefault(name, {}).setdefault(words[0], word) != word:
                    cause = "a second analysis begins here: print each to its own file"
                    raise ReadError(path, number, cause)
    if not places:
        raise ReadError(path, len(lines), "there are no rows under the header")
    rows = [
        (n, [cells.get(index, "") for cells in columns.values()]) for index, n in places.items()
    ]
    return Table(path, rows[0][0] - 1, list(columns), rows)


def _raw(path: Path, lines: list[str]) -> Table:
    """An ASCII raw file: a list of the variables, then each point as its index and its values."""
    marks = {line.strip(): k for k, line in reversed(list(enumerate(lines)))}
    first, start = marks.get("Variables:"), marks.get("Values:")
    if first is None or start is None:
        raise ReadError(path, 1, "this raw file has no Values: write it with filetype=ascii")
    names = ["".join(line.split()[1:2]) for line in lines[first + 1 : start] if line.strip()]
    words = [
        (n, word) for n, line in enumerate(lines[start + 1 :], start + 2) for word in line.split()
    ]
    if not words or len(words) % (len(names) + 1) or lines[-1].strip():
        cause = "the values are cut short, or a second analysis follows them"
        raise ReadError(path, len(lines), cause)
    points = (words[k : k + len(names) + 1] for k in range(0, len(words), len(names) + 1))
    rows: list[Row] = [(point[0][0], [word for _, word in point[1:]]) for point in points]
    return Table(path, first + 1, names, rows)


def table(path: Path, lines: list[str]) -> Table:
    """The table in whichever of the three layouts the lines have."""
    if any(line.startswith(_STEP) for line in lines):
        return _stepped(path, lines)
    return (_printed if any(map(_PRINTED.match, lines)) else _raw)(path, lines)


def name_vectors(found: Table) -> None:
    """Label i(vd), vds#branch, Id(M1) and @m1[id] as the drain current, and v(vg) as Vg."""
    drains = [k for k, name in enumerate(found.names) if _DRAIN.fullmatch(name)]
    sources = [
        k
        for k, name in enumerate(found.names)
        if (match := _SOURCE.fullmatch(name))
        and terminal(quantity(match[1] or match[2]) or "") == "D"
    ]
    for k in drains or sources:
        found.labels[k] = "Id"
    for k, name in enumerate(found.names):
        if node := re.fullmatch(r"(?i)v\((v-sweep|v[gdbs]s?)\)", name):
            found.labels[k] = node[1]
