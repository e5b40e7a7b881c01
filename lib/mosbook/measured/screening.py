"""What the points of a file are: which type of device, which way round, and which are not data."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from mosbook.measured import compliance, settling
from mosbook.measured.formats.text import ReadError
from mosbook.measured.slopes import roughness

if TYPE_CHECKING:
    from mosbook.measured.data import Measurement

LIMITED = "at the compliance limit"
_FLOWING = 1e-7  # A: more than an offset drives through a channel with no voltage across it
_LEG = 4  # steps in one direction that make a sweep


def groups(*keys: np.ndarray) -> list[np.ndarray]:
    """The rows that agree in all keys, group by group in rising order of the keys."""
    order = np.lexsort(keys[::-1])
    return np.split(order, np.flatnonzero(np.diff(np.array(keys)[:, order]).any(axis=0)) + 1)


def _sweeps(data: Measurement, swept: str = "V_GS") -> list[np.ndarray]:
    """The rows of each sweep of one voltage, in the file's order."""
    others = (getattr(data, name) for name in ("V_GS", "V_DS", "V_BS") if name != swept)
    return groups(*(voltage for voltage in others if voltage is not None))


def _drop(data: Measurement, rows: np.ndarray, cause: str, note: str = "") -> Measurement:
    """Set some points aside, where a plot can still show them."""
    if rows.all():
        raise ReadError(data.path, data.lines[0], f"every reading is {cause}")
    if not rows.any():
        return data
    dropped = {**data.dropped, cause: data.select(rows)}
    return replace(data.select(~rows), dropped=dropped, notes=data.notes + (note,) * bool(note))


def _settled(data: Measurement) -> Measurement:
    """Without the rows that come before a gate sweep proper."""
    if data.I_D is None:
        return data
    size, causes = np.abs(data.I_D), np.full(data.lines.size, "", object)
    for rows in (rows for rows in _sweeps(data) if rows.size >= 2 * _LEG):
        V, I = data.V_GS[rows], size[rows]
        causes[rows[: settling.run_up(V)]] = "on the way to the sweep's start"
        causes[rows[: settling.ramp(V, I)]] = "on the ramp of the drain"
        if I[0] == I.max():
            causes[rows[: settling.overshoot(V, I)]] = "far above the trend"
    for cause in sorted(set(causes) - {""}):
        early = causes == cause
        note = f"line {data.lines[early][0]}: left out {early.sum()} of the readings, as {cause}"
        data, causes = _drop(data, early, cause, note), causes[~early]
    return data


def _there_and_back(data: Measurement) -> Measurement:
    """Keep the first direction of a sweep that turns round, and the other as `back`."""
    drain_steps = 0 if data.V_DS is None else np.count_nonzero(np.diff(data.V_DS))
    swept = "V_DS" if drain_steps > np.count_nonzero(np.diff(data.V_GS)) else "V_GS"
    kinds = np.zeros(data.lines.size, int)  # 0 there, 1 back, 2 a later cycle
    for rows in _sweeps(data, swept):
        V = getattr(data, swept)[rows]
        steps = np.flatnonzero(np.diff(V))
        turns = np.flatnonzero(np.diff(np.sign(np.diff(V)[steps])))
        if not turns.size or np.diff([-1, *turns, steps.size - 1]).min() < _LEG:
            continue
        legs = np.split(np.arange(V.size), steps[turns] + 2)
        if np.sum((V[legs[1]] >= V[legs[0]].min()) & (V[legs[1]] <= V[legs[0]].max())) < _LEG:
            continue  # two halves of one sweep, each measured outwards
        for k, leg in enumerate(legs[1:], 1):
            earlier = V[: leg[0]][kinds[rows[: leg[0]]] == k % 2]
            again = (V[leg] >= earlier.min(initial=np.inf)) & (
                V[leg] <= earlier.max(initial=-np.inf)
            )
            kinds[rows[leg]] = np.where(again, 2, k % 2)
    if not kinds.any():
        return data
    note = "the sweep goes there and back: the results are those of its first direction"
    note += ", in its first cycle" * bool(np.sum(kinds == 2) > _LEG)
    back = replace(data.select(kinds == 1), notes=())
    return replace(data.select(kinds == 0), back=back, notes=(*data.notes, note))


def _limit(data: Measurement) -> float | None:
    """The current from which readings are held at the instrument's compliance limit."""
    if data.I_D is None:
        return None
    size = np.abs(data.I_D)
    near = 0.998 * size.max()
    for swept in ["V_GS"] if data.V_DS is None else ["V_GS", "V_DS"]:
        for rows in (rows for rows in _sweeps(data, swept) if size[rows].max() >= near):
            V, first = np.unique(getattr(data, swept)[rows], return_index=True)
            found = compliance.limit(V, size[rows[first]], gate=swept == "V_GS")
            if found and size[rows[first]].max() >= near:
                return found
    return None


def _valley(V: np.ndarray, I: np.ndarray) -> float | None:
    """The gate voltage between the two branches of an ambipolar curve. V rises, and I is a size."""
    k = int(np.argmin(np.convolve(I, np.ones(3), "valid"))) + 1 if V.size > 8 else 0
    if not 2 < k < V.size - 3:
        return None
    bottom, weaker = I[k - 1 : k + 2].max(), min(I[:3].min(), I[-3:].min())
    clear = weaker > 1.3 * bottom and weaker - bottom > 0.02 * I.max()
    return float(V[k - 1 + np.argmin(I[k - 1 : k + 2])]) if clear else None


def _one_branch(data: Measurement) -> Measurement:
    """Of an ambipolar device keep the branch that the sign of V_DS asks for, or the stronger."""
    if data.I_D is None:
        return data
    size, top = np.abs(data.I_D), int(np.argmax(np.abs(data.I_D)))
    other, sign = np.zeros(size.size, bool), 0.0
    for rows in sorted(_sweeps(data), key=lambda rows: top not in rows):
        V, first = np.unique(data.V_GS[rows], return_index=True)
        if (valley := _valley(V, size[rows[first]])) is not None:
            if not sign:
                drain = 0 if data.V_DS is None else data.V_DS[top]
                sign, place = np.sign(drain or data.V_GS[top] - valley), valley
            other[rows] = sign * (data.V_GS[rows] - valley) < 0
        elif not sign:
            return data
    kept, why = "electron" if sign > 0 else "hole", "the stronger"
    if data.V_DS is not None and data.V_DS[top]:
        why = "as the sign of V_DS suggests"
    note = (
        f"the curve has two branches, of holes and of electrons, that meet at V_GS = {place:g} V "
        f"(an ambipolar channel, or a strong leakage): the {kept} branch is used, {why}"
    )
    return _drop(data, other, "on the other branch", note)


def _channel(data: Measurement) -> str | None:
    """The type that the currents show: which way the gate turns the device on."""
    if data.I_D is None:
        return data.channel
    size, top = np.abs(data.I_D), int(np.argmax(np.abs(data.I_D)))
    same = data.V_BS == data.V_BS[top]
    votes = {"the header": data.channel} if data.channel else {}
    if data.V_DS is not None:
        same &= data.V_DS == data.V_DS[top]
    if data.V_DS is not None and data.V_DS[top]:
        votes["the sign of V_DS"] = "n" if data.V_DS[top] > 0 else "p"
    if size[same].min() < size[top] / 2:
        weakest = data.V_GS[same][np.argmin(size[same])]
        votes["the gate sweep"] = "n" if data.V_GS[top] > weakest else "p"
    kind = votes.get("the gate sweep")
    raised = kind == "p" and data.V_GS.min() >= 0
    if (
        data.V_DS is not None
        and not data.V_DS[top]
        and size[top] > _FLOWING
        and (data.V_DS.any() or raised)
    ):
        cause = "the largest current flows with the drain at 0 V, so the source is not at ground"
        likely = max(data.V_GS.max(), data.V_DS.max()) or data.V_GS.min()
        advice = f"give its voltage, as in --source-voltage {likely:g}"
        raise ReadError(data.path, data.lines[top], f"{cause}: {advice}")
    if len(set(votes.values())) > 1:
        said = " but ".join(f"{source} says {kind}MOS" for source, kind in votes.items())
        advice = (
            "give every voltage with its sign (--vds can give that of a single V_DS), or "
            "--source-voltage if the source is not at ground"
        )
        raise ReadError(data.path, data.lines[top], f"{said}: {advice}")
    return next(iter(votes.values()), None)


def _repeats(data: Measurement) -> list[str]:
    """Allow a sweep to be retraced, but not two devices or conditions to pass for one."""
    values = data.C if data.I_D is None else data.I_D
    assert values is not None
    keys = [key for key in (data.V_DS, data.V_BS, data.V_GS) if key is not None]
    repeated = [rows for rows in groups(*keys) if rows.size > 1]
    for rows in sorted(repeated, key=min):
        scale = max(np.abs(values[rows]).max(), 0.2 * np.abs(values).max())
        if np.ptp(values[rows]) > 0.1 * scale:
            first, second = sorted(data.lines[rows[[values[rows].argmin(), values[rows].argmax()]]])
            cause = (
                f"the biases repeat those of line {first} with another result: add the column "
                "that tells them apart (Vd, Vb), give each curve's V_DS as in --vds V1,V2, or give "
                "each device or temperature its own file"
            )
            raise ReadError(data.path, second, cause)
    return [f"{len(repeated)} biases were measured more than once and averaged"] * bool(repeated)


def _short_last_curve(data: Measurement) -> list[str]:
    """A table has no end mark, but a family whose last curve stops early shows the loss."""
    for swept, held in ((data.V_GS, data.V_DS), (data.V_DS, data.V_GS)):
        if swept is not None and held is not None:
            starts = np.flatnonzero((np.diff(held) != 0) | (np.diff(data.V_BS) != 0)) + 1
            *full, last = np.diff([0, *starts, len(held)])
            if len(set(full)) == 1 and last < full[0] > 2:
                return [
                    f"line {data.lines[-1]}: the last curve has {last} points and the others "
                    f"{full[0]}, so the file may be cut short"
                ]
    return []


def _spike(data: Measurement) -> list[str]:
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
            return [
                f"line {data.lines[rows][0]}: the current drops at the next gate voltage, so one "
                "of the two readings may be bad and may spoil the results"
            ]
    return []


def _oriented(data: Measurement, channel: str | None) -> Measurement:
    """With the current's physical sign, from magnitudes or from the other convention."""
    data = replace(data, channel=channel)
    if data.I_D is None or data.sign * data.I_D[np.argmax(np.abs(data.I_D))] >= 0:
        return data
    return replace(data, I_D=-data.I_D)


def screen(data: Measurement, limited: np.ndarray) -> Measurement:
    """Find the type, and set aside what is not the device's. `limited` flags readings."""
    short = _short_last_curve(data)
    if (limit := _limit(data)) and data.I_D is not None:
        limited = limited | (clipped := np.abs(data.I_D) >= limit)
        note = (
            f"the current is clipped at {np.abs(data.I_D).max():.3g} A, as by a compliance limit: "
            f"{clipped.sum()} readings are left out, from line {data.lines[clipped][0]}"
        )
        data = replace(data, notes=(*data.notes, note))
    data = _one_branch(_there_and_back(_settled(_drop(data, limited, LIMITED))))
    channel = _channel(data)
    data = replace(
        _oriented(data, channel),
        back=data.back and _oriented(_one_branch(data.back), channel),
        dropped={cause: _oriented(part, channel) for cause, part in data.dropped.items()},
    )
    spikes = _spike(data) + (_spike(data.back) if data.back else [])
    return replace(data, notes=(*data.notes, *_repeats(data), *short, *spikes))
