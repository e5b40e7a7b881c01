"""Chapter 3's improved model against the gate currents of IHP's nMOS transistors."""

from pathlib import Path
from typing import Any

import numpy as np
from scipy.optimize import least_squares

from mosbook.measured.data import Curve, Measurement
from mosbook.measured.fitting import fit
from mosbook.models.strained_nmos import StrainedNmos
from mosbook.models.strained_nmos.quantised import QuantisedStack
from mosbook.units import nm, um

LEAKAGE_BIASES = (0.6, 0.8, 1.0, 1.2)  # V
DRAIN_BIASES = (0.05, 0.6, 1.2)  # V
BODY_BIASES = (1.2, 1.25, 1.3, 1.35)  # V, on the gate
_DEPLETED = -0.5  # V: from here up, the C-V curve owes nothing to an accumulation layer


def transistor(stack: dict[str, float]) -> StrainedNmos:
    """The 10 µm nMOS with the `stack` from C-V. The whole gate counts as channel."""
    given: dict[str, Any] = {name: stack[name] for name in ("t_ox", "N_A", "N_poly")}
    given |= {"L": 10 * um, "W": 10 * um, "L_ov": 0, "y": 0}
    return StrainedNmos(variant="improved", **given)


def capacitance(stack: dict[str, float], V_G: np.ndarray) -> np.ndarray:
    """The gate's capacitance (F/m²). `stack` also has a `shift` of the flat band, V."""
    sides = np.add.outer([-1e-3, 1e-3], V_G - stack["shift"])
    layer = QuantisedStack(transistor(stack)).layer(0.0, sides, 0.0)
    low, high = layer.Q_inv + layer.Q_dep
    return (high - low) / 2e-3


def gate_stack(data: Measurement) -> dict[str, float]:
    """The oxide, the two dopings and the flat band that fit a long nMOS's C-V curve."""
    assert data.C is not None and data.W and data.L
    used = data.V_GS >= _DEPLETED
    V_G, measured = data.V_GS[used], data.C[used] / (data.W * data.L)

    def named(trial: np.ndarray) -> dict[str, float]:
        t_ox, body, gate, shift = trial
        return {"t_ox": t_ox * nm, "N_A": 10**body, "N_poly": 10**gate, "shift": shift}

    found = least_squares(
        lambda trial: np.log(capacitance(named(trial), V_G) / measured),
        [2.3, 23.3, 26.0, 0.0],
        bounds=([1, 22, 25, -0.3], [4, 25, 27, 0.3]),
        jac="3-point",
        diff_step=1e-4,
    )
    return named(found.x) | {"mean_error": float(np.mean(np.abs(np.expm1(found.fun))))}


def _currents(data: Measurement, V_GS: Any = LEAKAGE_BIASES) -> np.ndarray:
    """The measured gate current (A) at each drain bias, without body bias."""
    curves = {c.V_DS: c for c in data.curves("I_G") if c.V_BS == 0}
    return np.array([np.interp(V_GS, curves[V].V_GS, curves[V].values) for V in DRAIN_BIASES])


def reversal(V_GS: np.ndarray, I_G: np.ndarray) -> float:
    """The highest gate voltage (V) at which the gate current turns from outward to inward."""
    last = np.flatnonzero(I_G < 0)[-1]
    return float(np.interp(0, I_G[last : last + 2], V_GS[last : last + 2]))


def _landmarks(data: Measurement) -> dict[str, float]:
    """At the highest drain bias, the gate current (A) at V_GS = 0 and its `reversal` (V). And at
    the lowest, its scatter (A) where next to nothing tunnels."""
    V_GS = np.unique(data.V_GS)
    low, *_, high = _currents(data, V_GS)
    return {
        "off": np.interp(0.0, V_GS, high),
        "reversal": reversal(V_GS, high),
        "noise": low[(V_GS > -0.16) & (V_GS < 0.01)].std(),
    }


def compared(stack: dict[str, float], long: Curve, files: list[Measurement]) -> dict[str, Any]:
    """The model's gate current over the measured one, for every device in `files`.

    The barrier is that of the book, or is fitted to the one curve `long`: its height alone, or its
    height and its mass. The ratios run over `LEAKAGE_BIASES` for each of `DRAIN_BIASES` in turn.
    """
    book = transistor(stack)
    start = book.replace(phi_ox=book.phi_b, m_ox=book.m_b)
    curve: dict[str, Any] = {"V_GS": long.V_GS, "V_DS": long.V_DS, "method": "gate_current"}
    fits = {
        name: fit(start, free, long.values, **curve)
        for name, free in (("height", ["phi_ox"]), ("barrier", ["phi_ox", "m_ox"]))
    }
    barriers = {"book": book} | {name: result.device for name, result in fits.items()}
    sizes = {name: np.reshape([getattr(d, name) for d in files], (-1, 1, 1)) for name in "LWT"}
    measured = np.array([_currents(data) for data in files])
    biases = {"V_GS": LEAKAGE_BIASES, "V_DS": np.reshape(DRAIN_BIASES, (-1, 1))}
    ratios = {
        name: device.replace(**sizes).gate_current(**biases) / measured
        for name, device in barriers.items()
    }
    return {
        "barriers": [{"name": name, **result.values} for name, result in fits.items()],
        "gate_currents": [
            {"L": data.L, "T": data.T, **_landmarks(data)}
            | {name: ratio[i].ravel() for name, ratio in ratios.items()}
            for i, data in enumerate(files)
        ],
    }


def body_current(path: Path) -> dict[str, Any]:
    """What leaves by the body in the first sweep of a transfer file, at V_DS = 50 mV.

    Returns the gate voltage (V) from which it stands three deviations clear of the noise, and its
    share of the gate current at `BODY_BIASES`.
    """
    block = path.read_text("utf-8").partition("#")[2].partition("END_DB")[0].splitlines()
    columns = dict(zip(block[0].split(), np.loadtxt(block[1:]).T, strict=True))
    V_G, quiet = columns["vg"], columns["ib"][(columns["vg"] >= 0) & (columns["vg"] <= 1)]
    leaving = quiet.mean() - columns["ib"]
    return {
        "onset": V_G[np.flatnonzero(leaving < 3 * quiet.std())[-1] + 1],
        "share": np.interp(BODY_BIASES, V_G, leaving) / np.interp(BODY_BIASES, V_G, columns["ig"]),
    }
