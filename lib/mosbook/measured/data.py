"""A measurement in memory: checked columns in SI units, and the curves that they form."""

import dataclasses
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from mosbook.measured import screening
from mosbook.measured.formats.names import UNIT_OF
from mosbook.measured.formats.text import ReadError

_LARGEST = {"V": 200.0, "A": 1e4, "F": 1e-3}  # more is a wrong unit or an overflow code
_JITTER = 2e-3  # V: read-back voltages this close together are one setting
_ZERO = 5e-4  # V


class Curve(NamedTuple):
    """One gate sweep, mirrored if need be so that it is an nMOS's, with V_GS rising."""

    V_DS: float | None
    V_BS: float
    V_GS: np.ndarray
    values: np.ndarray


def _groups(*keys: np.ndarray) -> list[np.ndarray]:
    """The rows that agree in all keys, group by group in rising order of the keys."""
    order = np.lexsort(keys[::-1])
    return np.split(order, np.flatnonzero(np.diff(np.array(keys)[:, order]).any(axis=0)) + 1)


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
    back: "Measurement | None" = None  # the way back, of a sweep there and back
    dropped: "Mapping[str, Measurement]" = dataclasses.field(default_factory=dict)  # by cause

    @property
    def sign(self) -> int:
        """-1 for a pMOS and 1 otherwise: the factor that mirrors the device into an nMOS."""
        return -1 if self.channel == "p" else 1

    def select(self, rows: np.ndarray) -> "Measurement":
        """The same device with only some of the points."""
        arrays: dict[str, Any] = {
            n: a[rows] for n, a in vars(self).items() if isinstance(a, np.ndarray)
        }
        return dataclasses.replace(self, **arrays)

    def sweeps(self, of: str | None = "V_GS") -> list[np.ndarray]:
        """The rows of each sweep of one voltage, in the file's order. They share the others."""
        others = (getattr(self, name) for name in ("V_GS", "V_DS", "V_BS") if name != of)
        return _groups(*(voltage for voltage in others if voltage is not None))

    def curves(self, column: str = "I_D") -> list[Curve]:
        """`column` against V_GS at each V_DS and V_BS. Repeated points are averaged."""
        sign, values = self.sign, getattr(self, column)
        if values is None or not values.size:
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


def _settings(voltage: np.ndarray) -> np.ndarray:
    """Replace read-back values that scatter about one setting by their median."""
    voltage = np.round(voltage, 9) + 0.0
    order = np.argsort(voltage)
    for rows in np.split(order, np.flatnonzero(np.diff(voltage[order]) > _JITTER) + 1):
        if 0 < voltage[rows[-1]] - voltage[rows[0]] <= 2 * _JITTER:  # wider is a fine sweep
            voltage[rows] = np.round(np.median(voltage[rows]), 4) + 0.0
    return voltage


def _steadied(V_DS: np.ndarray, V_GS: np.ndarray) -> np.ndarray:
    """One V_DS for each gate sweep whose read-back drain wanders or sags by under a tenth."""
    V_DS, order = V_DS.copy(), np.argsort(V_DS)
    gaps = np.diff(V_DS[order]) > 0.05 * np.abs(V_DS[order][1:])
    for rows in np.split(order, np.flatnonzero(gaps) + 1):
        middle, gates = np.median(V_DS[rows]), np.unique(V_GS[rows]).size
        one_sweep = gates >= 8 and rows.size <= 2 * gates  # at most there and back
        if one_sweep and np.unique(V_DS[rows]).size > 2 and np.ptp(V_DS[rows]) < 0.1 * abs(middle):
            V_DS[rows] = np.round(middle, 4)
    return V_DS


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


def assemble(
    path: Path, raw: Mapping[str, Sequence[float]], notes: Sequence[str] = (), **facts: Any
) -> Measurement:
    """Check a reader's columns, as `formats.values.numbers` gives them."""
    columns = {name: np.array(values, dtype=float) for name, values in raw.items()}
    lines = columns["line"].astype(int)
    for name in (name for name in columns if name in UNIT_OF):
        unit = UNIT_OF[name]
        if (rows := np.flatnonzero(~(np.abs(columns[name]) <= _LARGEST[unit]))).size:
            cause = (
                f"{name} = {columns[name][rows[0]]:g} {unit} is beyond {_LARGEST[unit]:g} {unit}: "
                f"name the unit in the header, as in (m{unit}), or remove the reading"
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
    if V_DS is not None and (drift := np.abs((steady := _steadied(V_DS, V_GS)) - V_DS).max()):
        note = f"V_DS drifts by up to {drift:.2g} V along a gate sweep: its median is used"
        V_DS, notes = steady, [*notes, note]
    data = Measurement(path, lines, V_GS, V_BS, V_DS, **results, **facts, notes=tuple(notes))
    return screening.screen(data, columns.get("limited", 0 * lines) > 0)
