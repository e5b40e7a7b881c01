"""Fitting chapter 1's or chapter 5's model to measurements, and testing it on unseen biases."""

import dataclasses
import warnings
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from mosbook.constants import T_ref
from mosbook.measured.data import Measurement
from mosbook.measured.extraction import extract
from mosbook.measured.fitting import Fit, fit
from mosbook.measured.points import Points, gather
from mosbook.measured.recipes import Recipe, ballistic, mosfet, process
from mosbook.models.device import ValidityWarning, checked, one_of
from mosbook.units import nm, um

Progress = Callable[[str, float], None]
MODELS = ("mosfet", "ballistic")
_POOR = 0.25  # a mean error that earns a note
_LOOSE = 0.2  # a value that is uncertain by more than this share is no measurement
_SAMPLE = 500  # points on which rival starts are tried
_OXIDE_FIELD = 5e8  # V/m: about what a gate oxide is designed to bear at the supply voltage
_GATE_RATIO = 40  # a gate of a short transistor is about this many oxides long


@dataclasses.dataclass(frozen=True)
class Calibration:
    """A fitted model beside the points that it was held to."""

    device: Any  # with the size of the first file's device
    fit: Fit[Any]
    files: list[Measurement]
    points: Points
    model: np.ndarray  # its current at the points, mirrored as they are
    notes: list[str]
    physical: tuple[str, ...] = ()  # the fitted values that mean what their names say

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
            "physical": self.physical,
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


def _measured_oxide(files: Sequence[Measurement], notes: list[str]) -> tuple[float | None, bool]:
    """The median t_ox of the reliable C-V files, else of the others, and whether it is reliable."""
    found = []
    for data in files:
        if data.C is not None and (result := extract(data)).t_ox:
            doubts = [note for note in result.notes if note.startswith("t_ox")]
            found.append((result.t_ox, data.path.name, doubts))
    if not found:
        return None, False
    chosen = sorted([one for one in found if not one[2]] or found)
    t_ox, name, doubts = chosen[(len(chosen) - 1) // 2]
    notes += [f"t_ox = {t_ox / nm:.3g} nm is taken from {name}", *doubts]
    return t_ox, not doubts


def _assumed_oxide(points: Points, model: str, notes: list[str]) -> float:
    """Currents fix only the product of mobility and C_ox, so t_ox must come from outside.

    In the ballistic model no mobility makes up for too thick an oxide, whose charge could not carry
    the current even without scattering. So there the shortest gate limits the guess too.
    """
    guesses = {"gate voltages": np.abs(points.V_GS).max() / _OXIDE_FIELD}
    thickest = um
    if model == "ballistic":
        guesses["gate's length"], thickest = points.L.min() / _GATE_RATIO, ballistic.THICKEST
    cause = min(guesses, key=guesses.__getitem__)
    t_ox = float(np.clip(guesses[cause], nm, thickest))
    notes.append(f"t_ox = {t_ox / nm:.3g} nm is assumed from the {cause}: give --t-ox-nm")
    return t_ox


def _sizes(points: Points) -> dict[str, Any]:
    return {n: v if np.ptp(v) else v[0] for n, v in (("W", points.W), ("L", points.L))}


def _biases(points: Points, sign: int, body: bool) -> dict[str, Any]:
    names = ("V_GS", "V_DS", "V_BS") if body else ("V_GS", "V_DS")
    return {name: sign * getattr(points, name) for name in names}


def _search(recipe: Recipe, points: Points, body: bool, progress: Progress | None) -> Fit[Any]:
    """Fit each of the rival starts to a sample of the points, and then the best to them all."""
    sign = recipe.start.polarity

    def attempt(start: Any, chosen: Points, stage: str, tolerance: float) -> Fit[Any]:
        options: Any = {"tolerance": tolerance, "progress": progress and partial(progress, stage)}
        biases = _biases(chosen, sign, body)
        start = start.replace(**_sizes(chosen))
        return fit(start, recipe.free, sign * chosen.I_D, **options, **biases)

    best, starts = recipe.start, (recipe.start, *recipe.rivals)
    if recipe.rivals:
        sample = points.select(np.random.default_rng(0).permutation(points.file.size)[:_SAMPLE])
        trials = [
            attempt(start, sample, f"start {i} of {len(starts)}", 10 * recipe.tolerance)
            for i, start in enumerate(starts, 1)
        ]
        best = min(trials, key=lambda trial: trial.mean_error).device
    return attempt(best, points, f"all {points.file.size} points", recipe.tolerance)


def _coverage(points: Points) -> str:
    """A note on the sizes and body biases that a fit has seen."""

    def span(values: np.ndarray) -> str:
        return " to ".join(dict.fromkeys(f"{abs(end):g}" for end in (values.min(), values.max())))

    sizes = f"L = {span(points.L / um)} µm, W = {span(points.W / um)} µm"
    return f"the model may be far off beyond what it saw: {sizes}, |V_BS| = {span(-points.V_BS)} V"


def _physical(recipe: Recipe, result: Fit[Any]) -> tuple[str, ...]:
    """Those of the recipe's physical parameters that the fit has determined well."""
    loose = [n for n, value in result.values.items() if result.uncertainty[n] > _LOOSE * abs(value)]
    doubtful = (*result.undetermined, *result.at_bound, *loose)
    return tuple(name for name in recipe.physical if name not in doubtful)


def calibrate(
    files: Sequence[Measurement],
    model: str = "mosfet",
    *,
    variant: str = "improved",
    t_ox: float | None = None,
    dL: float | None = None,
    floor: float | None = None,
    above_threshold: bool = False,
    progress: Progress | None = None,
) -> Calibration:
    """Fit one set of parameters to the currents at two gate voltages of every three.

    Args:
        files: measurements of one type and temperature. A C-V file among them supplies `t_ox`.
        model: "mosfet" is chapter 1's model with its corrections. "ballistic" is chapter 5's,
            whose current ignores the body, so it sees V_BS = 0 only.
        variant: the model's variant. "process", which `mosbook fit` chooses for "mosfet", is the
            one that serves short channels, and several sizes at once.
        t_ox: oxide thickness in m.
        dL: drawn length less the channel's in m, if it is known. Only "process" has it.
        floor: noise of the drain current in A. By default it is estimated from the off state.
        above_threshold: use only the points above the measured threshold.
        progress: called at every step, with the name of the stage and the mean error so far.
    """
    body = one_of("model", model, MODELS) == "mosfet"
    kind: Any = (process if variant == "process" else mosfet) if body else ballistic
    if dL is not None and kind is not process:
        raise ValueError('only the "process" variant has a dL: leave out --dl-nm')
    floor = None if floor is None else float(checked("floor", floor, 0, 1, "A"))
    notes: list[str] = []
    currents = _sized(files, model, notes)
    sized, known = not notes, t_ox is not None
    first, points = currents[0], gather(currents, floor)
    if not body and np.any(points.V_BS):
        notes.append("points with body bias are not used: the model has no body terminal")
    wanted = ((points.V_BS == 0) | body) & (points.above | (not above_threshold))
    points = points.select(wanted)
    if points.left_out.all() or not points.left_out.any():
        raise ValueError(f"{first.path}: too few gate voltages are usable to fit and to test")
    if t_ox is None:
        t_ox, known = _measured_oxide(files, notes)
        t_ox = t_ox or _assumed_oxide(points, model, notes)
    if np.ptp(points.W) or np.ptp(points.L):
        notes.append("the sizes share one set of parameters, saved with the first file's W and L")

    seen = points.select(~points.left_out)
    fixed = {**_sizes(seen), "t_ox": t_ox, "T": first.T or T_ref, "variant": variant}
    fixed |= {} if dL is None else {"dL": dL}
    with warnings.catch_warnings(action="ignore", category=ValidityWarning):  # on the way only
        recipe = kind.recipe(seen, first.channel, **fixed)
        result = _search(recipe, seen, body, progress)
    sign = result.device.polarity
    if not result.converged:
        notes.append("the search reached its limit of steps before it settled")
    if result.mean_error > _POOR:
        notes.append("the model does not follow these curves: check their sizes and temperature")
    with warnings.catch_warnings(record=True, action="always", category=ValidityWarning) as caught:
        device = result.device.replace(**_sizes(points))
        values = sign * device.current(**_biases(points, sign, body))
    notes += dict.fromkeys(str(warning.message) for warning in caught)
    if kind is process:
        device = device.replace(C_ov=min(device.C_ox * max(device.dL, 0) / 2, 1e-6))
        guess = "that of dL/2 of the gate" if device.C_ov else "left at zero"
        notes.append(f"currents do not give the overlap C_ov: it is {guess}")
        notes.append("slopes were not fitted: the output conductance may be off by a factor of 3")
        notes.append(_coverage(points))
    trusted = sized and known and result.mean_error <= _POOR
    physical = _physical(recipe, result) if trusted else ()
    device = device.replace(W=first.W, L=first.L)
    return Calibration(device, result, currents, points, values, notes, physical)
