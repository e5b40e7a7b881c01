"""The Settings sheet of Keithley's 4200 (KITE and Clarius): a column for each terminal."""

import math
import re

from mosbook.measured.formats.cells import to_number
from mosbook.measured.formats.names import quantity, terminal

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

    found = {}
    for place, word in block.get("device terminal", {}).items():
        name = quantity(f"{word}V") or quantity(cell(place, "name")) or ""
        mode = cell(place, "operation mode", "forcing function").lower()
        start = to_number(cell(place, "start/level", "start/bias"))
        stop, step = to_number(cell(place, "stop")), to_number(cell(place, "step"))
        if not terminal(name) or math.isnan(start) or "voltage" not in mode:
            continue
        if "bias" in mode:
            found[name] = [start]
        elif "step" in mode and step and math.isfinite(stop + step):
            count = round(min(abs((stop - start) / step), _MOST_STEPS)) + 1
            found[name] = [start + math.copysign(step, stop - start) * k for k in range(count)]
    return found
