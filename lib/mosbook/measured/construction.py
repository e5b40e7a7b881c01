"""The lines that give a file's threshold and swing, as they would be drawn on its gate sweep."""

from typing import NamedTuple

from mosbook.measured import curves
from mosbook.measured.curves import Swing, Tangent
from mosbook.measured.data import Curve, Measurement

SMALL_DRAIN = 0.25  # V: up to here a gate sweep counts as linear


class Construction(NamedTuple):
    """The lines on one gate sweep, mirrored as for an nMOS."""

    curve: Curve
    floor: float
    swing: Swing | None
    tangent: Tangent | None  # to I_D
    root: Tangent | None  # to √I_D, if the curve is in saturation

    @property
    def line(self) -> Tangent | None:
        """The tangent that gives the threshold."""
        return self.root or self.tangent


def gate_sweeps(data: Measurement) -> list[Curve]:
    """The curves with enough points and a drain that draws a current, from the lowest V_DS up."""
    long = [curve for curve in data.curves() if curve.V_GS.size >= curves.MIN_POINTS]
    return [curve for curve in long if curve.V_DS is None or curve.V_DS > 0]


def construct(data: Measurement, floor: float | None = None) -> Construction | None:
    """On the gate sweep at the lowest V_DS and zero body bias; None if there is none."""
    sweeps = gate_sweeps(data)
    if not (curve := next((c for c in sweeps if c.V_BS == 0), None)):
        return None
    floor = curves.file_floor(sweeps, curve) if floor is None else floor
    tangent, root = curves.steepest_tangent(curve), None
    if curve.V_DS and curve.V_DS > SMALL_DRAIN:
        root, end = curves.root_tangent(curve), curve.V_GS[-1]
        if root and curve.V_DS < (end - root.intercept) / 2:
            root = None  # most of the sweep is in the linear region
        elif not root and tangent and curve.V_DS > end - tangent.intercept:
            tangent = None  # all of it is in saturation, where this tangent misses V_T
    return Construction(curve, floor, curves.steepest_swing(curve, floor), tangent, root)


def way_back(data: Measurement, there: Construction) -> Construction | None:
    """The same tangent on the same sweep's way back."""
    for curve in gate_sweeps(data.back) if data.back else ():
        if curve.V_BS == 0 and curve.V_DS == there.curve.V_DS:
            if there.root:
                return Construction(curve, there.floor, None, None, curves.root_tangent(curve))
            return Construction(curve, there.floor, None, curves.steepest_tangent(curve), None)
    return None
