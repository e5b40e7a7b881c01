"""Fitting chapter 1's or chapter 5's model to measurements, and testing it on unseen biases."""

import dataclasses
from collections.abc import Sequence
from typing import Any

import numpy as np

from mosbook.constants import T_ref
from mosbook.measured.data import Measurement
from mosbook.measured.extraction import extract
from mosbook.measured.fitting import Fit, fit
from mosbook.measured.points import Points, gather
from mosbook.measured.recipes import ballistic, mosfet
from mosbook.models.device import checked, one_of
from mosbook.units import nm, um

MODELS = ("mosfet", "ballistic")
_OXIDE_FIELD = 5e8  # V/m: about what a gate oxide is designed to bear at the supply voltage


@dataclasses.dataclass(frozen=True)
class Calibration:
    """A fitted model beside the points that it was held to."""

    device: Any  # with the size of the first file's device
    fit: Fit[Any]
    files: list[Measurement]
    points: Points
    model: np.ndarray  # its current at the points, mirrored as they are
    notes: list[str]

    @property
    def residuals(self) -> np.ndarray:
        """model/measured - 1 at each point."""
        return self.model / self.points.I_D - 1

    def error(self, where: Any = True) -> float | None:
        """The mean of |residuals| where the mask is true, or None if it is nowhere."""
        chosen = self.residuals[np.broadcast_to(where, self.model.shape)]
        return float(np.abs(chosen).mean()) if chosen.size else None

    def errors(self) -> dict[str, float | None]:
        """The mean error at the fitted and the left-out points, in all and above threshold."""
        left_out, above = self.points.left_out, self.points.above
        return {
            "fitted": self.error(~left_out),
            "left_out": self.error(left_out),
            "fitted_above_threshold": self.error(~left_out & above),
            "left_out_above_threshold": self.error(left_out & above),
        }

    def about(self) -> dict[str, Any]:
        """What a saved file records beside the parameters."""
        return {
            "files": [data.path.name for data in self.files],
            "channel": self.files[0].channel,
            "mean_error": self.errors(),
            "uncertainty": self.fit.uncertainty,
            "undetermined": self.fit.undetermined,
            "at_bound": self.fit.at_bound,
            "notes": self.notes,
        }


def _sized(files: Sequence[Measurement], model: str, notes: list[str]) -> list[Measurement]:
    """The files that hold currents, checked to be of one type and temperature, each with a size."""
    currents = [data for data in files if data.I_D is not None]
    if not currents:
        raise ValueError(f"{files[0].path}: a fit needs drain currents, and there are none")
    first = currents[0]
    for data in currents:
        if data.V_DS is None:
            raise ValueError(f"{data.path}: a fit needs V_DS: add a column Vd or give --vds")
        if data.channel != first.channel or abs((data.T or T_ref) - (first.T or T_ref)) > 5:
            cause = "differ in type or temperature: fit them separately"
            raise ValueError(f"{first.path} and {data.path} {cause}")
        if not (data.W and data.L):
            advice = "give --width-um and --length-um"
            if model == "ballistic" or any(other.W or other.L for other in currents):
                raise ValueError(f"{data.path}: the fit needs the gate's size: {advice}")
            notes[:] = [f"W = L = 1 µm is assumed, so mu and v_sat are not physical: {advice}"]
    if notes:
        currents = [dataclasses.replace(data, W=um, L=um) for data in currents]
    return currents


def _oxide(files: Sequence[Measurement], points: Points, most: float, notes: list[str]) -> float:
    """Currents fix only the product of mobility and C_ox, so t_ox must come from outside."""
    for data in files:
        if data.C is not None and (t_ox := extract(data).t_ox):
            notes.append(f"t_ox = {t_ox / nm:.3g} nm is taken from {data.path.name}")
            return t_ox
    t_ox = float(np.clip(np.abs(points.V_GS).max() / _OXIDE_FIELD, nm, most))
    notes.append(f"t_ox = {t_ox / nm:.3g} nm is assumed from the gate voltages: give --t-ox-nm")
    return t_ox


def calibrate(
    files: Sequence[Measurement],
    model: str = "mosfet",
    *,
    variant: str = "improved",
    t_ox: float | None = None,
    floor: float | None = None,
    above_threshold: bool = False,
) -> Calibration:
    """Fit one set of parameters to the currents at two gate voltages of every three.

    Args:
        files: measurements of one type and temperature. A C-V file among them supplies `t_ox`.
        model: "mosfet" is chapter 1's model with its corrections. "ballistic" is chapter 5's,
            with V_FB fitted beside its eleven parameters. It has no body terminal and no p
            channel, so it sees V_BS = 0 only, and a pMOS as its mirror image.
        variant: the model's variant.
        t_ox: oxide thickness in m.
        floor: noise of the drain current in A. By default it is estimated from the off state.
        above_threshold: use only the points above the measured threshold.
    """
    kind: Any = ballistic if one_of("model", model, MODELS) == "ballistic" else mosfet
    floor = None if floor is None else float(checked("floor", floor, 0, 1, "A"))
    notes: list[str] = []
    currents = _sized(files, model, notes)
    first, points = currents[0], gather(currents, floor)
    if not kind.BODY and np.any(points.V_BS):
        notes.append("points with body bias are not used: the model has no body terminal")
    wanted = ((points.V_BS == 0) | kind.BODY) & (points.above | (not above_threshold))
    points = points.select(wanted)
    if points.left_out.all() or not points.left_out.any():
        raise ValueError(f"{first.path}: too few gate voltages are usable to fit and to test")
    if t_ox is None:
        t_ox = _oxide(files, points, kind.THICKEST, notes)
    size = {"W": first.W, "L": first.L}
    if np.ptp(points.W) or np.ptp(points.L):
        notes.append("the sizes share one set of parameters, saved with the first file's W and L")

    def sizes(chosen: Points) -> dict[str, Any]:
        return {n: v if np.ptp(v) else v[0] for n, v in (("W", chosen.W), ("L", chosen.L))}

    def biases(chosen: Points) -> dict[str, Any]:
        names = ("V_GS", "V_DS", "V_BS") if kind.BODY else ("V_GS", "V_DS")
        return {name: sign * getattr(chosen, name) for name in names}

    seen = points.select(~points.left_out)
    fixed = {**sizes(seen), "t_ox": t_ox, "T": first.T or T_ref, "variant": variant}
    recipe = kind.recipe(seen, first.channel, **fixed)
    sign = getattr(recipe.start, "polarity", 1)
    if sign != first.sign:
        notes.append("the pMOS is fitted as its mirror image: call the model with -V_GS and -V_DS")
    result = fit(recipe.start, recipe.free, sign * seen.I_D, **biases(seen))
    if not result.converged:
        notes.append("the search reached its limit of steps before it settled")
    values = sign * result.device.replace(**sizes(points)).current(**biases(points))
    return Calibration(result.device.replace(**size), result, currents, points, values, notes)
