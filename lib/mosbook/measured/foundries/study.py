"""Appendix B's study of IHP's transistors, from the files to a summary of derived numbers."""

import dataclasses
import re
from functools import cache, cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from mosbook.measured.calibration import Calibration, calibrate
from mosbook.measured.curves import file_floor, log_slope, thresholds
from mosbook.measured.data import Curve, Measurement
from mosbook.measured.extraction import extract
from mosbook.measured.fitting import Fit, fit
from mosbook.measured.foundries import leakage
from mosbook.measured.foundries.leakage import LEAKAGE_BIASES
from mosbook.measured.foundries.upstream import downloaded
from mosbook.measured.reading import read
from mosbook.models.capacitor import MosCapacitor
from mosbook.models.strained_nmos import StrainedNmos
from mosbook.units import nm, um

CHANNELS = ("n", "p")
SHORT = (0.12, 0.13, 0.14, 0.15, 0.18)  # µm
CARD_OXIDE = {"n": 2.24 * nm, "p": 1.97 * nm}  # of the foundry's own fitted model
_EXTRACTED = ("L", "W", "T", "V_T", "V_T_cc", "swing", "g_m", "DIBL", "I_on", "I_off", "gamma")


class Case(NamedTuple):
    """What one fit to the drain currents covers."""

    channel: str
    model: str
    variant: str
    lengths_um: tuple[float, ...]
    above_threshold: bool


class Study:
    """The measurements in `folder` and the fits to them. Each is read or made once."""

    def __init__(self, folder: Path) -> None:
        self.paths = downloaded(folder, "^ihp")
        self._read = cache(read)

    def _files(self, pattern: str, **given: Any) -> list[Measurement]:
        return [self._read(path, **given) for path in self.paths if re.search(pattern, path.name)]

    def device(self, channel: str, L_um: float) -> list[Measurement]:
        """The transfer and the output characteristics of one transistor at 300 K."""
        name = f"{channel}mos~W10u0_L{float(L_um)}_".replace(".", "u")
        return [*self._files(f"{name}.*idvg~300K"), *self._files(f"{name}.*idvd~300K")]

    def capacitance(self, channel: str) -> Measurement:
        """Gate against all else, for L = 10 µm. The pMOS file's header has a wrong length."""
        return self._files(f"{channel}mos~Cgdsb3", L=10 * um)[0]

    @cached_property
    def capacitors(self) -> dict[str, Fit[MosCapacitor]]:
        """Section 1.1's capacitor fitted to the whole of each C-V curve."""
        fits = {}
        for channel in CHANNELS:
            data: Any = self.capacitance(channel)
            start = MosCapacitor(
                N_A=3e23, t_ox=2.6 * nm, V_FB=-data.sign, T=data.T, channel=channel
            )
            free = {"N_A": None, "t_ox": (nm, 5 * nm), "V_FB": (-2, 2)}
            per_area = data.C / (data.W * data.L)
            fits[channel] = fit(start, free, per_area, method="capacitance", V_G=data.V_GS)
        return fits

    @cached_property
    def leakage(self) -> Curve:
        """The long nMOS's gate current in inversion, at V_DS = 50 mV."""
        curve = self.device("n", 10)[0].curves("I_G")[0]
        on = curve.V_GS >= 0.5
        return curve._replace(V_GS=curve.V_GS[on], values=curve.values[on])

    @cached_property
    def fits(self) -> dict[Case, Calibration]:
        """The fits to the drain currents, each as `mosbook fit` makes it."""
        fits = {}
        for channel in CHANNELS:
            files = {L: self.device(channel, L) for L in (*SHORT, 10)}
            oxide = {"mosfet": extract(self.capacitance(channel)).t_ox}
            cases = [Case(channel, "mosfet", "improved", (L,), False) for L in (10, 0.13)]
            cases.append(Case(channel, "ballistic", "improved", (0.13,), False))
            for variant in ("corrected", "improved"):
                groups = [*((L,) for L in SHORT), SHORT]
                cases += [Case(channel, "ballistic", variant, group, True) for group in groups]
            for case in cases:
                fits[case] = calibrate(
                    [data for L in case.lengths_um for data in files[L]],
                    case.model,
                    variant=case.variant,
                    t_ox=oxide.get(case.model, CARD_OXIDE[channel]),
                    above_threshold=case.above_threshold,
                )
        return fits

    def summary(self) -> dict[str, Any]:
        """Every number behind the appendix's tables and verdicts, in SI units, and no curve."""
        stack = leakage.gate_stack(self.capacitance("n"))
        return {
            "transistors": [_transistor(data) for data in self._files("dc_idvg")],
            "capacitors": {channel: self._capacitor(channel) for channel in CHANNELS},
            "leakage": {v: self._leakage(v) for v in ("corrected", "improved")},
            "gate_stack": stack,
            "body_current": leakage.body_current(self.device("n", 10)[0].path),
            **leakage.compared(stack, self.leakage, self._files("nmos.*dc_idvg")),
            "fits": [case._asdict() | _errors(result) for case, result in self.fits.items()],
        }

    def _capacitor(self, channel: str) -> dict[str, Any]:
        result, data = self.capacitors[channel], self.capacitance(channel)
        worst = np.argmax(np.abs(result.errors))
        return {
            "t_ox_from_C_max": extract(data).t_ox,
            **result.values,
            "mean_error": result.mean_error,
            "worst_error": result.errors[worst],
            "worst_at": data.V_GS[worst],
        }

    def _leakage(self, variant: str) -> dict[str, Any]:
        device = tunnelling(self.capacitors["n"].device.N_A, variant)
        V_DS, _, V_GS, I_G = self.leakage
        ratio = device.gate_current(V_GS, V_DS) / I_G
        found = {"ratio": np.interp(LEAKAGE_BIASES, V_GS, ratio)}
        for name, bounds in {"t_ox": (nm, 4 * nm), "m_ox": (0.1, 0.9)}.items():
            biases: dict[str, Any] = {"V_GS": V_GS, "V_DS": V_DS}
            result = fit(device, {name: bounds}, I_G, method="gate_current", **biases)
            found |= {name: result.values[name], f"error_with_{name}": result.mean_error}
        return found


def tunnelling(N_A: float, variant: str = "corrected") -> StrainedNmos:
    """The long nMOS with the foundry's oxide, classical electrons and Fowler–Nordheim's mass."""
    size = {"L": 10 * um, "W": 10 * um, "t_ox": CARD_OXIDE["n"]}
    return StrainedNmos(**size, N_A=N_A, y=0, m_ox=0.5, variant=variant, electrons="classical")


def efficiency(data: Measurement) -> tuple[np.ndarray, np.ndarray]:
    """g_m/I_D (1/V) and the current (A) in saturation, at |V_DS| = 0.6 V and zero body bias."""
    curves = data.curves()
    curve = next(c for c in curves if (c.V_DS, c.V_BS) == (0.6, 0))
    return log_slope(curve, file_floor(curves, curve))


def _transistor(data: Measurement) -> dict[str, Any]:
    found = dataclasses.asdict(extract(data))
    row = {name: found[name] for name in ("channel", *_EXTRACTED)}
    row["g_m_over_I_D"] = efficiency(data)[0].max()
    if found["L"] > 9 * um and round(found["T"]) == 300:
        V_SB, intercepts = thresholds(data.curves(), 0.05)
        row |= {"V_SB": V_SB, "body_shift": intercepts - intercepts[0]}
    return row


def _errors(result: Calibration) -> dict[str, Any]:
    return {
        "points": result.points.file.size,
        "parameters": len(result.fit.values),
        "error": result.error(),
        "error_above": result.error(result.points.above),
        "error_left_out": result.error(result.points.left_out),
    }
