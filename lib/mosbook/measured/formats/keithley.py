"""The Settings sheet of Keithley's 4200 (KITE and Clarius): a column for each terminal."""

import re

from mosbook.measured.formats.cells import parse
from mosbook.measured.formats.names import quantity, terminal
from mosbook.measured.formats.text import to_float

_MOST_STEPS = 1000


def held(lines: list[str], sheet: str) -> dict[str, list[float]]:
    """The biases and steps of the run whose readings are on `sheet`."""
    rows = [[cell.strip() for cell in line.split("\t")] for line in lines if line.strip()]
    # Each run has a block, which opens with its name between two rows of equals signs.
    rules = [k for k, row in enumerate(rows) if re.fullmatch("={5,}", row[0])]
    starts = [k for k in rules if k + 2 in rules]
    if len(starts) > 1:
        own = [k for k in starts if rows[k + 1][0].replace(" ", "") == sheet.replace(" ", "")]
        if not own and sheet != "Data":
            return {}
        rows = rows[(own or starts)[0] :]
        rows = rows[: next((k for k in range(3, len(rows)) if rows[k][0][:5] == "====="), None)]
    block = {row[0].lower(): dict(enumerate(row)) for row in reversed(rows)}

    def cell(place: int, *keys: str) -> str:
        return next((block[key].get(place, "") for key in keys if key in block), "")

    def number(place: int, *keys: str) -> float | None:
        found = parse(cell(place, *keys))
        return to_float(found[0]) if found else None

    found = {}
    for place, word in block.get("device terminal", {}).items():
        name = quantity(f"{word}V") or quantity(cell(place, "name")) or ""
        mode = cell(place, "operation mode", "forcing function").lower()
        start, step = number(place, "start/level", "start/bias"), number(place, "step")
        if not terminal(name) or start is None or "voltage" not in mode:
            continue
        if "bias" in mode:
            found[name] = [start]
        elif "step" in mode and step and (stop := number(place, "stop")) is not None:
            count = round(min(abs((stop - start) / step), _MOST_STEPS)) + 1
            step = abs(step) if stop > start else -abs(step)
            found[name] = [start + step * k for k in range(count)]
    return found
