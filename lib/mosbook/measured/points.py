"""The points of several files that a model can be held to, and which of them a fit may see."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mosbook.measured.curves import MARGIN, MIN_POINTS, above_noise, file_floor, thresholds
from mosbook.measured.data import Measurement
from mosbook.measured.extraction import CRITERION


class Points(NamedTuple):
    """Arrays with an entry for each point, in SI units and mirrored into an nMOS's signs."""

    file: np.ndarray  # index of the measurement
    W: np.ndarray
    L: np.ndarray
    V_GS: np.ndarray
    V_DS: np.ndarray
    V_BS: np.ndarray
    I_D: np.ndarray
    above: np.ndarray  # above the measured threshold
    left_out: np.ndarray  # kept from the fit, to test it

    def select(self, mask: np.ndarray) -> "Points":
        """The points at which `mask` is true."""
        return Points(*(column[mask] for column in self))


def _thresholds(files: Sequence[Measurement], W: float, L: float) -> tuple[np.ndarray, np.ndarray]:
    """V_SB and V_T of the device of this size, from the gate sweeps at its lowest drain voltage."""
    curves = [c for data in files if (data.W, data.L) == (W, L) for c in data.curves()]
    sweeps = [c for c in curves if c.V_GS.size >= MIN_POINTS and c.V_DS and c.V_DS > 0]
    V_DS = min((c.V_DS for c in sweeps if c.V_DS), default=0.0)
    V_SB, intercepts = thresholds(sweeps, V_DS)
    order = np.argsort(V_SB)
    return V_SB[order], intercepts[order] - V_DS / 2


def _left_out(file: np.ndarray, V_GS: np.ndarray) -> np.ndarray:
    """Every third gate voltage, in all files alike, and never the whole of a file.

    The files with the fewest gate voltages choose first: the steps of an output family could
    otherwise all fall on every third value of a finer sweep.
    """
    order: dict[float, int] = {}
    for steps in sorted((np.unique(V_GS[file == index]) for index in np.unique(file)), key=len):
        for step in steps:
            order.setdefault(step, len(order))
    left_out = np.array([order[step] % 3 == 1 for step in V_GS])
    for index in np.unique(file):
        if left_out[own := file == index].all():  # such as a single output curve
            left_out[own] = np.arange(own.sum()) % 3 == 1
    return left_out


def gather(
    files: Sequence[Measurement], floor: float | None = None, margin: float = MARGIN
) -> Points:
    """The drain currents over `margin` times the noise, without V_DS = 0 or forward body bias.

    Every third gate voltage is marked to be left out, in all files alike. A device with no gate
    sweep to give its threshold counts as above it where the current passes 100 nA W/L.
    """
    blocks = []
    for index, data in enumerate(files):
        assert data.W and data.L
        V_SB, V_T = _thresholds(files, data.W, data.L)
        curves = [c for c in data.curves() if c.V_DS and c.V_DS > 0 and c.V_BS <= 0]
        wrong_sign = max([0.0, *(-c.values.min() for c in curves)])
        for curve in curves:
            noise = file_floor(curves, curve) if curve.V_GS.size >= MIN_POINTS else wrong_sign
            V_GS, I_D = above_noise(curve, (noise if floor is None else floor) * margin / MARGIN)
            above = I_D > CRITERION * data.W / data.L
            if V_T.size:
                above = V_GS > np.interp(-curve.V_BS, V_SB, V_T)
            block = [index, data.W, data.L, V_GS, curve.V_DS, curve.V_BS, I_D, above]
            blocks.append(np.broadcast_arrays(*map(np.asarray, block)))
    if not any(block[0].size for block in blocks):
        names = ", ".join(str(data.path) for data in files)
        raise ValueError(f"{names}: no drain current is above the noise at a V_DS other than zero")
    columns = [np.concatenate(column) for column in zip(*blocks, strict=True)]
    return Points._make([*columns, _left_out(columns[0], columns[3])])
