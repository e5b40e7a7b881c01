"""Sets aside the points that are not the device's own curve, and gives the rest their signs."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from mosbook.measured import checks, compliance, shapes
from mosbook.measured.formats.text import ReadError

if TYPE_CHECKING:
    from mosbook.measured.data import Measurement

LIMITED = "at the compliance limit"


def _noted(data: Measurement, *notes: str | None) -> Measurement:
    return replace(data, notes=(*data.notes, *filter(None, notes)))


def _drop(data: Measurement, rows: np.ndarray, cause: str) -> Measurement:
    """Set some points aside, where a plot can still show them."""
    if rows.all():
        raise ReadError(data.path, data.lines[0], f"every reading is {cause}")
    if not rows.any():
        return data
    return replace(data.select(~rows), dropped={**data.dropped, cause: data.select(rows)})


def _limit(data: Measurement, size: np.ndarray) -> float | None:
    """The current from which readings are held. Only sweeps that reach the largest can show it."""
    for swept in ["V_GS"] if data.V_DS is None else ["V_GS", "V_DS"]:
        for rows in data.sweeps(swept):
            V, first = np.unique(getattr(data, swept)[rows], return_index=True)
            I = size[rows[first]]
            reaches = I.max() >= 0.998 * size.max()
            if reaches and (limit := compliance.limit(V, I, gate=swept == "V_GS")):
                return limit
    return None


def _unclipped(data: Measurement, flagged: np.ndarray) -> Measurement:
    """Without the readings at the compliance limit: those flagged, and those that look it."""
    if data.I_D is not None and (limit := _limit(data, size := np.abs(data.I_D))):
        clipped = size >= limit
        note = (
            f"the current is clipped at {size.max():.3g} A, as by a compliance limit: "
            f"{clipped.sum()} readings are left out, from line {data.lines[clipped][0]}"
        )
        return _drop(_noted(data, note), flagged | clipped, LIMITED)
    return _drop(data, flagged, LIMITED)


def _settled(data: Measurement) -> Measurement:
    """Without the rows that come before a gate sweep proper, or pad the table after it."""
    if data.I_D is None:
        return data
    causes = np.full(data.lines.size, "", object)
    for rows in data.sweeps():
        V, I = data.V_GS[rows], np.abs(data.I_D[rows])
        if rows.size >= 2 * shapes.LEG:
            causes[rows[: shapes.run_up(V)]] = "on the way to the sweep's start"
            causes[rows[: shapes.ramp(V, I)]] = "on the ramp of the drain"
            causes[rows[: shapes.overshoot(V, I)]] = "far above the trend"
    blank = (data.V_GS == 0) & (data.I_D == 0) & (data.V_DS is None or data.V_DS == data.V_DS[-1])
    padding = int(np.argmin(blank[::-1]))  # how many rows at the end are blank
    if padding > 1:
        causes[-padding:] = "zeros after the sweep"
    for cause in sorted(set(causes) - {""}):
        rows = causes == cause
        note = f"line {data.lines[rows][0]}: left out {rows.sum()} of the readings, as {cause}"
        data, causes = _noted(_drop(data, rows, cause), note), causes[~rows]
    return data


def _first_direction(data: Measurement) -> Measurement:
    """Keep the first direction of a sweep that turns round, and the other as `back`."""
    drain_steps = 0 if data.V_DS is None else np.count_nonzero(np.diff(data.V_DS))
    swept = "V_DS" if drain_steps > np.count_nonzero(np.diff(data.V_GS)) else "V_GS"
    ways = np.full(data.lines.size, shapes.THERE)
    for rows in data.sweeps(swept):
        ways[rows] = shapes.directions(getattr(data, swept)[rows])
    if (ways == shapes.THERE).all():
        return data
    note = "the sweep goes there and back: the results are those of its first direction"
    if np.sum(ways == shapes.AGAIN) > shapes.LEG:
        note += ", in its first cycle"
    back = replace(data.select(ways == shapes.BACK), notes=())
    return _noted(replace(data.select(ways == shapes.THERE), back=back), note)


def _one_branch(data: Measurement) -> Measurement:
    """Of an ambipolar device keep the branch that the sign of V_DS asks for, or the stronger."""
    if data.I_D is None:
        return data
    size, top = np.abs(data.I_D), int(np.argmax(np.abs(data.I_D)))

    def valley(rows: np.ndarray) -> float | None:
        V, first = np.unique(data.V_GS[rows], return_index=True)
        return shapes.valley(V, size[rows[first]])

    meeting = valley(next(rows for rows in data.sweeps() if top in rows))
    if meeting is None:
        return data
    drain = 0 if data.V_DS is None else data.V_DS[top]
    side = np.sign(drain or data.V_GS[top] - meeting)  # of the valley: positive for electrons
    other = np.zeros(size.size, bool)
    for rows in data.sweeps():
        if (own := valley(rows)) is not None:
            other[rows] = side * (data.V_GS[rows] - own) < 0
    kept = "electron" if side > 0 else "hole"
    why = "as the sign of V_DS suggests" if drain else "the stronger"
    note = (
        f"the curve has two branches, of holes and of electrons, that meet at V_GS = {meeting:g} V "
        f"(an ambipolar channel, or a strong leakage): the {kept} branch is used, {why}"
    )
    return _noted(_drop(data, other, "on the other branch"), note)


def _oriented(data: Measurement, channel: str | None) -> Measurement:
    """With the current's physical sign, from magnitudes or from the other convention."""
    data = replace(data, channel=channel)
    if data.I_D is None or data.sign * data.I_D[np.argmax(np.abs(data.I_D))] >= 0:
        return data
    return replace(data, I_D=-data.I_D)


def screen(data: Measurement, flagged: np.ndarray) -> Measurement:
    """Find the type, and set aside what is not the device's. `flagged` readings are limited."""
    short = checks.short_last_curve(data)  # before any curve is shortened here
    data = _unclipped(data, flagged)
    data = _settled(data)
    data = _first_direction(data)
    data = _one_branch(data)
    channel = checks.channel(data)
    back = data.back and _oriented(_one_branch(data.back), channel)
    dropped = {cause: _oriented(part, channel) for cause, part in data.dropped.items()}
    data = replace(_oriented(data, channel), back=back, dropped=dropped)
    spikes = checks.spike(data), checks.spike(back) if back else None
    return _noted(data, checks.repeats(data), short, *spikes)
