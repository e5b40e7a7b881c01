"""Fitting chapter 5's model."""

from typing import Any

import numpy as np

from mosbook.constants import m_0
from mosbook.measured.fitting import Fit, fit
from mosbook.measured.points import Points
from mosbook.measured.recipes import Recipe, turn_on
from mosbook.models.ballistic import FITTED, BallisticMosfet
from mosbook.models.ballistic.table import IMPROVED, IMPROVED_START
from mosbook.units import nm

THICKEST = 6 * nm
_LENGTH_LAWS = ("DVT0", "DVT1", "Dsub", "U3", "U4", "n_short", "L_extra")
_TOLERANCE = 1e-4
_GOOD = 0.02  # a mean error above this calls on the leak, and then on the reserve
_WORTH = 0.8  # each stays only if it brings the error below this share
_RESERVE = {"alpha": (0.0, 1.0), "U1": (0.0, 5.0), "m_t": (0.05 * m_0, m_0)}
#: Fewer gate voltages than this cannot tell the shape of the turn-on, so we assume a typical one.
_FEW = 7
_TURN_ON = {"softness": 1.2, "V_off": 0.0}


def recipe(points: Points, channel: str, **fixed: Any) -> Recipe:
    """Those of the variant's parameters that the points can tell."""
    device = BallisticMosfet(**fixed, channel=channel)
    return (_improved if device.variant == "improved" else _published)(device, points)


def _aligned(device: BallisticMosfet, points: Points) -> tuple[BallisticMosfet, Any]:
    """The device with its threshold where the currents turn on, and the range of its flat band."""
    sign, device = device.polarity, device.replace(V_FB=0.0)
    V_FB = float(np.clip(sign * turn_on(points) - np.mean(device.threshold_voltage()), -3, 3))
    return device.replace(V_FB=V_FB), (max(V_FB - 1.5, -3), min(V_FB + 1.5, 3))


def _published(device: BallisticMosfet, points: Points) -> Recipe:
    """The paper's eleven parameters and the flat band."""
    start, flat_band = _aligned(device, points)
    free: dict[str, Any] = {**FITTED, "V_FB": flat_band}
    if not np.ptp(points.L):  # one length cannot tell how anything depends on length
        free = {name: free[name] for name in free if name not in _LENGTH_LAWS}
    if not points.above.all():  # the doping sets the swing, and above threshold little else
        free["N_sub"] = (1e23, 1e25)
    if points.V_GS.max() > 2:  # the mobility must stay positive up to the largest gate voltage
        free["U1"] = (-0.9 / points.V_GS.max(), FITTED["U1"][1])
    return Recipe(start, free)


def _unseen(points: Points) -> set[str]:
    """The improved variant's parameters that act only where there are no points."""
    lengths, unseen = np.unique(points.L).size, {"alpha"}
    if lengths < 3:
        unseen |= {"DVT1", "L_extra"} if lengths == 2 else set(_LENGTH_LAWS)
    if np.unique(points.V_GS[~points.above]).size < 2:
        unseen |= {"n_short", "n_drain"}
        saturated = (points.I_D / points.W)[points.V_DS > 0.8 * points.V_DS.max()]
        if np.unique(points.V_GS).size < _FEW:  # n_body alone then sets the turn-on's width
            unseen |= set(_TURN_ON)
        elif saturated.max() < 50 * saturated.min():  # else the threshold was only placed too low
            unseen |= {"n_body", "V_off"}
    if not points.above.any():
        unseen |= {"R_c", "beta", "v_sat", "softness", "V_off"}
    if np.ptp(points.V_DS) < 0.1:
        unseen |= {"ETA0", "Dsub", "n_drain", "beta"}
    if points.V_DS.max() < 0.2:
        unseen |= {"beta", "v_sat"}
    return unseen


def _leak(points: Points) -> tuple[dict[str, float], dict[str, Any]]:
    """The start and the bounds of a leak: at first it carries a third of the least conductance."""
    least = float(np.clip(np.min(points.I_D / points.V_DS / points.W), 1e-15, 10))
    free = {"G_leak": (1e-5 * least, 10 * least)}
    if np.ptp(points.V_DS[~points.above]) > 0.1:
        free["k_leak"] = (-1.0, 3.0)
    return {"G_leak": least / 3}, free


def _improved(device: BallisticMosfet, points: Points) -> Recipe:
    """Ten parameters for one length and up to fifteen for several, and five more in reserve.

    The gate is a metal, since the resistance of the contacts would hide its depletion. The doping
    is not fitted. It is raised, if need be, until the gate controls the shortest channel.
    """
    device = device.replace(**IMPROVED_START, gate="metal", quantum_2d=False)
    good, shortest = _GOOD, points.L.min()
    if np.unique(points.V_GS).size < _FEW:  # a fit to a few curves looks better than it is
        device, good = device.replace(**_TURN_ON), _GOOD / 2
    needed = device.N_sub * (2.5 * np.max(device.quantities["lam"]) / shortest) ** 4
    device = device.replace(N_sub=np.clip(needed, device.N_sub, 1e25))
    decay = np.clip(np.max(device.quantities["lam"]) / shortest, 0.1, 2)
    device = device.replace(Dsub=decay, DVT1=decay, DVT0=0.0, ETA0=0.08, n_short=0.0, R_c=6e-5)
    start, flat_band = _aligned(device, points)
    ranges = {"V_FB": flat_band, **IMPROVED}
    free = {name: ranges[name] for name in ranges if name not in _unseen(points)}
    if points.I_D.size < 2 * (len(free) + len(_RESERVE)):
        return Recipe(start, free, tolerance=_TOLERANCE)

    def trial(device: BallisticMosfet, free: dict[str, Any]) -> Fit[BallisticMosfet]:
        I_D, V_GS, V_DS = (device.polarity * x for x in (points.I_D, points.V_GS, points.V_DS))
        return fit(device, free, I_D, V_GS=V_GS, V_DS=V_DS, tolerance=10 * _TOLERANCE)

    best = trial(start, free)
    leaks = [_leak(points)] if np.unique(points.V_GS[~points.above]).size > 3 else []
    for changes, more in (*leaks, ({}, _RESERVE)):
        if best.mean_error > good:
            wider = trial(best.device.replace(**changes), free | more)
            if wider.mean_error < _WORTH * best.mean_error:
                best, free = wider, free | more
    return Recipe(best.device, free, tolerance=_TOLERANCE)
