"""What the points of a file say of the device's type, and the signs that something is amiss."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from mosbook.measured.formats.text import ReadError
from mosbook.measured.slopes import roughness

if TYPE_CHECKING:
    from mosbook.measured.data import Measurement

_FLOWING = 1e-7  # A: more than an offset drives through a channel with no voltage across it


class RepeatError(ReadError):
    """Two lines have the same biases and different results."""

    earlier: int  # the line that `line` repeats


def channel(data: Measurement) -> str | None:
    """The type on which the header, the sign of V_DS and the gate sweep agree."""
    if data.I_D is None:
        return data.channel
    size, top = np.abs(data.I_D), int(np.argmax(np.abs(data.I_D)))
    sweep = next(rows for rows in data.sweeps() if top in rows)
    votes = {"the header": data.channel} if data.channel else {}
    if data.V_DS is not None and data.V_DS[top]:
        votes["the sign of V_DS"] = "n" if data.V_DS[top] > 0 else "p"
    if size[sweep].min() < size[top] / 2:
        weakest = sweep[np.argmin(size[sweep])]
        votes["the gate sweep"] = "n" if data.V_GS[top] > data.V_GS[weakest] else "p"

    if data.V_DS is not None and data.V_DS[top] == 0 and size[top] > _FLOWING:
        pmos_above_ground = votes.get("the gate sweep") == "p" and data.V_GS.min() >= 0
        if data.V_DS.any() or pmos_above_ground:
            cause = (
                "the largest current flows with the drain at 0 V, so the source is not at ground"
            )
            raise ReadError(data.path, data.lines[top], f"{cause}: give --source-voltage")
    if len(set(votes.values())) > 1:
        said = " but ".join(f"{source} says {kind}MOS" for source, kind in votes.items())
        advice = (
            "give every voltage with its sign (--vds can give that of a single V_DS), or "
            "--source-voltage if the source is not at ground"
        )
        raise ReadError(data.path, data.lines[top], f"{said}: {advice}")
    return next(iter(votes.values()), None)


def repeats(data: Measurement) -> str | None:
    """Allow a sweep to be retraced, but not two devices or conditions to pass for one."""
    values = data.C if data.I_D is None else data.I_D
    assert values is not None
    repeated = [rows for rows in data.sweeps(of=None) if rows.size > 1]
    largest = np.abs(values).max()
    for rows in sorted(repeated, key=min):
        if np.ptp(values[rows]) > 0.1 * max(np.abs(values[rows]).max(), 0.2 * largest):
            first, second = sorted(data.lines[rows[[values[rows].argmin(), values[rows].argmax()]]])
            cause = f"the biases repeat those of line {first} with another result"
            error = RepeatError(data.path, second, cause)
            error.earlier = first
            raise error
    return f"{len(repeated)} biases were measured more than once and averaged" if repeated else None


def short_last_curve(data: Measurement) -> str | None:
    """A table has no end mark, but a family whose last curve stops early shows the loss."""
    for held in () if data.V_DS is None else (data.V_DS, data.V_GS):
        starts = np.flatnonzero((np.diff(held) != 0) | (np.diff(data.V_BS) != 0)) + 1
        *full, last = np.diff([0, *starts, len(held)])
        if len(set(full)) == 1 and full[0] > max(last, 2):
            return (
                f"line {data.lines[-1]}: the last curve has {last} points and the others "
                f"{full[0]}, so the file may be cut short"
            )
    return None


def spike(data: Measurement) -> str | None:
    """One bad reading in a gate sweep would pass for the steepest part of the curve."""
    for V_DS, V_BS, V, I in data.curves():
        if V.size < 8 or V_DS == 0 or V_BS > 0 or I[-1] <= 30 * abs(I[0]):
            continue  # not a sweep from off to on
        upper = I > 0.2 * I.max()
        usual = 6 * roughness(V[upper], I[upper] / I.max()) if upper.sum() > 12 else 0
        falls = np.flatnonzero(I[:-1] - I[1:] > max(0.03, usual) * I.max())
        if falls.size:
            rows = (data.sign * data.V_GS == V[falls[0]]) & (data.sign * data.V_BS == V_BS)
            rows &= V_DS is None or data.V_DS == data.sign * V_DS
            return (
                f"line {data.lines[rows][0]}: the current drops at the next gate voltage, so one "
                "of the two readings may be bad and may spoil the results"
            )
    return None
