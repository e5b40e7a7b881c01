"""A measurement in memory: checked columns in SI units, and the curves that they form."""

import dataclasses
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from mosbook.measured.formats.text import UNIT_OF, ReadError

_LARGEST = {"V": 200.0, "A": 10.0, "F": 1e-3}  # more is a wrong unit or an overflow code
_JITTER = 2e-3  # V: read-back voltages this close together are one setting
_ZERO = 5e-4  # V


class Curve(NamedTuple):
    """One gate sweep, mirrored if need be so that it is an nMOS's, with V_GS rising."""

    V_DS: float | None
    V_BS: float
    V_GS: np.ndarray
    values: np.ndarray


@dataclasses.dataclass(frozen=True)
class Measurement:
    """The points of one file, in SI units and with physical signs: negative for a pMOS.

    What the file does not give is None, except that the body is then taken to be at the source.
    """

    path: Path
    lines: np.ndarray  # the line of the file on which each point stands
    V_GS: np.ndarray
    V_BS: np.ndarray
    V_DS: np.ndarray | None = None
    I_D: np.ndarray | None = None
    I_G: np.ndarray | None = None
    C: np.ndarray | None = None  # F
    W: float | None = None  # the width of all devices in parallel
    L: float | None = None
    T: float | None = None
    channel: str | None = None  # "n" or "p"
    notes: tuple[str, ...] = ()

    @property
    def sign(self) -> int:
        """-1 for a pMOS and 1 otherwise: the factor that mirrors the device into an nMOS."""
        return -1 if self.channel == "p" else 1

    def curves(self, column: str = "I_D") -> list[Curve]:
        """`column` against V_GS at each V_DS and V_BS. Repeated points are averaged."""
        sign, values = self.sign, getattr(self, column)
        if values is None:
            return []
        values = values if column == "C" else sign * values
        drain = np.zeros_like(self.V_GS) if self.V_DS is None else sign * self.V_DS
        curves = []
        for rows in _groups(drain, -sign * self.V_BS):
            V_GS, index = np.unique(sign * self.V_GS[rows], return_inverse=True)
            mean = np.bincount(index, values[rows]) / np.bincount(index)
            V_DS = None if self.V_DS is None else float(drain[rows[0]]) + 0.0
            curves.append(Curve(V_DS, float(sign * self.V_BS[rows[0]]) + 0.0, V_GS + 0.0, mean))
        return curves


def _groups(*keys: np.ndarray) -> list[np.ndarray]:
    """The rows that agree in all keys, group by group in rising order of the keys."""
    order = np.lexsort(keys[::-1])
    return np.split(order, np.flatnonzero(np.diff(np.array(keys)[:, order]).any(axis=0)) + 1)


def _settings(voltage: np.ndarray) -> np.ndarray:
    """Replace read-back values that scatter about one setting by their median."""
    voltage = np.round(voltage, 9) + 0.0
    order = np.argsort(voltage)
    for rows in np.split(order, np.flatnonzero(np.diff(voltage[order]) > _JITTER) + 1):
        if 0 < voltage[rows[-1]] - voltage[rows[0]] <= 2 * _JITTER:  # wider is a fine sweep
            voltage[rows] = np.round(np.median(voltage[rows]), 4) + 0.0
    return voltage


def _bias(path: Path, columns: Mapping[str, np.ndarray], terminal: str) -> np.ndarray | None:
    """The voltage of a terminal against the source, from whichever column gives it."""
    forms = {f"V_{terminal}S": 1, f"V_S{terminal}": -1}
    found = [sign * columns[name] for name, sign in forms.items() if name in columns]
    if f"V_{terminal}" in columns:
        found.append(columns[f"V_{terminal}"] - columns.get("V_S", 0))
    for other in found[1:]:
        if (rows := np.flatnonzero(abs(other - found[0]) > _JITTER)).size:
            cause = f"two columns give V_{terminal}S and they disagree: remove one"
            raise ReadError(path, int(columns["line"][rows[0]]), cause)
    return _settings(found[0]) if found else None


def _channel(data: Measurement) -> str | None:
    """The type that the currents show: which way the gate turns the device on."""
    if data.I_D is None:
        return data.channel
    size, top = np.abs(data.I_D), int(np.argmax(np.abs(data.I_D)))
    same = data.V_BS == data.V_BS[top]
    votes = {"the header": data.channel} if data.channel else {}
    if data.V_DS is not None and data.V_DS[top]:
        same &= data.V_DS == data.V_DS[top]
        votes["the sign of V_DS"] = "n" if data.V_DS[top] > 0 else "p"
    if size[same].min() < size[top] / 2:
        weakest = data.V_GS[same][np.argmin(size[same])]
        votes["the gate sweep"] = "n" if data.V_GS[top] > weakest else "p"
    if len(set(votes.values())) > 1:
        said = " but ".join(f"{source} says {kind}MOS" for source, kind in votes.items())
        raise ReadError(data.path, data.lines[top], f"{said}: give every voltage with its sign")
    return next(iter(votes.values()), None)


def _repeats(data: Measurement) -> list[str]:
    """Allow a sweep to be retraced, but not two devices or conditions to pass for one."""
    values = data.C if data.I_D is None else data.I_D
    assert values is not None
    keys = [key for key in (data.V_DS, data.V_BS, data.V_GS) if key is not None]
    repeated = [rows for rows in _groups(*keys) if rows.size > 1]
    for rows in sorted(repeated, key=min):
        scale = max(np.abs(values[rows]).max(), 0.2 * np.abs(values).max())
        if np.ptp(values[rows]) > 0.1 * scale:
            first, second = sorted(data.lines[rows[[values[rows].argmin(), values[rows].argmax()]]])
            cause = (
                f"the biases repeat those of line {first} with another result: add the column "
                "that tells them apart (Vd, Vb), or give each device, temperature or direction of "
                "the sweep its own file"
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
        falls = np.flatnonzero(I[:-1] - I[1:] > 0.03 * I.max())
        if falls.size:
            rows = (data.sign * data.V_GS == V[falls[0]]) & (data.sign * data.V_BS == V_BS)
            rows &= V_DS is None or data.V_DS == data.sign * V_DS
            return [
                f"line {data.lines[rows][0]}: the current drops at the next gate voltage, so one "
                "of the two readings may be bad and may spoil the results"
            ]
    return []


def assemble(
    path: Path, raw: Mapping[str, Sequence[float]], notes: Sequence[str] = (), **facts: Any
) -> Measurement:
    """Check a reader's columns, named as in `text.ALIASES` with one more for the "line"."""
    columns = {name: np.array(values, dtype=float) for name, values in raw.items()}
    lines = columns["line"].astype(int)
    for name in (name for name in columns if name != "line"):
        unit = UNIT_OF[name]
        if (rows := np.flatnonzero(~(np.abs(columns[name]) <= _LARGEST[unit]))).size:
            cause = (
                f"{name} = {columns[name][rows[0]]:g} {unit} is beyond {_LARGEST[unit]:g} {unit}: "
                f"name the unit in the header, as in (m{unit}), or remove an overflowed reading"
            )
            raise ReadError(path, lines[rows[0]], cause)
    V_GS, V_DS, V_BS = (_bias(path, columns, terminal) for terminal in "GDB")
    if V_GS is None:
        raise ReadError(path, lines[0], "there is no gate voltage: add a column named Vg")
    results: dict[str, Any] = {name: columns.get(name) for name in ("I_D", "I_G", "C")}
    if results["I_D"] is None and results["C"] is None:
        raise ReadError(path, lines[0], "there is no drain current (Id) and no capacitance (C)")
    # A grounded terminal is read back as a fraction of a millivolt.
    V_DS, V_BS = (V if V is None else np.where(abs(V) < _ZERO, 0.0, V) for V in (V_DS, V_BS))
    V_BS = np.zeros_like(V_GS) if V_BS is None else V_BS
    data = Measurement(path, lines, V_GS, V_BS, V_DS, **results, **facts)
    data = dataclasses.replace(data, channel=_channel(data))
    if data.I_D is not None and data.sign * data.I_D[np.argmax(np.abs(data.I_D))] < 0:
        data = dataclasses.replace(data, I_D=-data.I_D)  # magnitudes, or the other convention
    doubts = (*_repeats(data), *_short_last_curve(data), *_spike(data))
    return dataclasses.replace(data, notes=(*notes, *doubts))
