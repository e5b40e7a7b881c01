"""Appendix C's study: one model for each type of IHP's transistors, and how far it can be trusted.

``python -m mosbook.measured.foundries.whole_process FOLDER`` makes every fit again, in about three
minutes, and rewrites the two saved devices and the record of derived numbers beside this file.
"""

import json
import re
import sys
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from scipy.interpolate import CubicSpline

from mosbook.files import as_json, write
from mosbook.measured.calibration import Calibration, calibrate
from mosbook.measured.curves import MARGIN, above_noise, file_floor
from mosbook.measured.data import Measurement
from mosbook.measured.extraction import extract
from mosbook.measured.foundries.upstream import downloaded
from mosbook.measured.points import gather
from mosbook.measured.reading import read
from mosbook.models import saved
from mosbook.models.mosfet import Mosfet
from mosbook.units import nm, um

RECORD = Path(__file__).with_name("whole_process.json")
CLEAR = 100  # errors are taken over currents of at least this many times the noise
ON = 0.6  # V: the gate voltage from which a transistor counts as on, and V_DS for its slopes
_SKYWATER = {"n": "nfet.*8008", "p": "pfet.*8397"}  # a long and a short device of one die


def _path(channel: str) -> Path:
    return RECORD.with_name(f"ihp_{channel}mos.json")


def transistor(channel: str) -> Mosfet:
    """The "n" or "p" transistor of IHP's 130 nm process, as fitted, at W/L = 10/0.13 µm."""
    return Mosfet.load(_path(channel))


def recorded() -> dict[str, Any]:
    """The numbers that ship with the package, for each type, in SI units."""
    return dict(json.loads(RECORD.read_bytes()))


@cache
def _files(folder: Path, pattern: str, L: float | None = None) -> list[Measurement]:
    return [read(path, L=L) for path in downloaded(folder, pattern)]


def curves(folder: Path, channel: str) -> dict[float, list[Measurement]]:
    """The files of drain currents at 300 K, for each length in m."""
    files: list[Any] = _files(folder, f"{channel}mos~W10u0.*dc_idv.*300K")
    return {L: [data for data in files if data.L == L] for L in sorted({data.L for data in files})}


def errors(device: Mosfet, files: list[Measurement]) -> dict[str, float]:
    """The mean of |model/measured - 1| over all curves, and where the transistor is on."""
    points, sign = gather(files, margin=CLEAR), device.polarity
    sized = device.replace(W=points.W, L=points.L)
    model = sign * sized.current(sign * points.V_GS, sign * points.V_DS, sign * points.V_BS)
    miss = np.abs(model / points.I_D - 1)
    return {"all": miss.mean(), "on": miss[points.V_GS > ON - 1e-9].mean(), "points": miss.size}


def _slopes(files: list[Measurement]) -> dict[str, list[Any]]:
    """g_m/I_D at each decade of I_D L/W, and g_m/g_ds at each step of the output curves."""
    transfer: Any = next(data for data in files if "idvg" in data.path.name)
    family = transfer.curves()
    curve = next(c for c in family if (c.V_DS, c.V_BS) == (ON, 0))
    V_GS, I_D = above_noise(curve, file_floor(family, curve) * CLEAR / MARGIN)
    per_current = CubicSpline(V_GS, np.log(I_D)).derivative()
    squares, decades = I_D * transfer.L / transfer.W, 10.0 ** np.arange(-9, -3.9, 0.5)
    levels = decades[(decades > squares[0]) & (decades < squares[-1])]
    at = np.interp(np.log(levels), np.log(squares), V_GS)
    steps = gather([data for data in files if data is not transfer])
    gains = []
    for step in np.unique(steps.V_GS[(steps.V_GS > V_GS[0]) & (steps.V_GS < 0.95)]):
        near = steps.select((steps.V_GS == step) & (np.abs(steps.V_DS - ON) < 0.11))
        gains.append((step, per_current(step) / np.polyfit(near.V_DS, np.log(near.I_D), 1)[0]))
    return {"efficiency": list(zip(levels, per_current(at), strict=True)), "gain": gains}


def _capacitances(folder: Path, channel: str) -> list[dict[str, float]]:
    """Gate against source and drain, per width. Two pMOS headers have wrong lengths."""
    rows = []
    for number, L in enumerate((0.13 * um, 0.25 * um, 10 * um), 1):
        (data,) = _files(folder, f"{channel}mos~Cgds{number}", L)
        (curve,) = data.curves("C")
        off, on = np.interp([0, 1.2], curve.V_GS, curve.values) / data.W
        rows.append({"L": L, "off": off, "on": on})
    return rows


def fitted(
    folder: Path,
    channel: str,
    files: list[Measurement],
    variant: str = "process",
    dL: float | None = None,
) -> Calibration:
    """What `mosbook fit` makes of `files`, with the oxide of the long transistor's C-V curve."""
    (capacitor,) = _files(folder, f"{channel}mos~Cgdsb3", 10 * um)
    return calibrate(files, t_ox=extract(capacitor).t_ox, variant=variant, dL=dL)


def _lengths(folder: Path, channel: str, device: Mosfet) -> Iterator[dict[str, Any]]:
    """Each length under the whole fit, under a fit that never saw it, and fitted alone."""
    by_length = curves(folder, channel)
    for L, own in by_length.items():
        print(f"{channel}MOS, {L / um:g} um", file=sys.stderr)
        others = [data for files in by_length.values() if files is not own for data in files]
        found = extract(next(data for data in own if "idvg" in data.path.name))
        row = {"L": L, "V_T": found.V_T, "whole": errors(device, own)}
        row["unseen"] = errors(fitted(folder, channel, others).device, own)
        if L < 0.2 * um:
            row["alone"] = errors(fitted(folder, channel, own).device, own)
        yield row | _slopes(own)


def _study(folder: Path, channel: str) -> dict[str, Any]:
    """Save the fit to all lengths, with the measured overlap, and return the derived numbers."""
    shortest, *longer = curves(folder, channel).values()
    files = [data for own in (shortest, *longer) for data in own]
    result, capacitances = fitted(folder, channel, files), _capacitances(folder, channel)
    device = result.device.replace(L=0.13 * um, C_ov=capacitances[0]["off"] / 2)
    notes = ["fitted to IHP's measurements, with C_ov from their C-V curves"]
    saved.save(device, _path(channel), about=result.about() | {"notes": notes}, overwrite=True)
    # The capacitance that appears with the channel is in proportion to L - dL.
    lengths, added = np.transpose([(row["L"], row["on"] - row["off"]) for row in capacitances[:2]])
    dL = np.polyfit(added, lengths, 1)[1]
    helped = fitted(folder, channel, files[len(shortest) :], dL=dL).device
    other = _files(folder, _SKYWATER[channel])
    return {
        "whole": errors(device, files),
        "long_channel": errors(fitted(folder, channel, files, variant="improved").device, files),
        "skywater": errors(calibrate(other, variant="process", t_ox=4.1 * nm).device, other),
        "free": list(result.fit.values),
        "physical": result.physical,
        "capacitances": capacitances,
        "dL_from_capacitance": dL,
        "shortest_with_that_dL": errors(helped, shortest),
        "lengths": list(_lengths(folder, channel, device)),
    }


def record(folder: Path) -> None:
    """Make every fit, and rewrite the devices and the record, with a line for each length."""
    text = json.dumps(as_json({channel: _study(folder, channel) for channel in "np"}, 5), indent=1)
    write(RECORD, re.sub(r"\n {4,}|\n   (?=\})", " ", text) + "\n", overwrite=True)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit("usage: python -m mosbook.measured.foundries.whole_process FOLDER")
    try:
        record(Path(sys.argv[1]))
    except (ValueError, OSError) as error:
        sys.exit(str(error))
