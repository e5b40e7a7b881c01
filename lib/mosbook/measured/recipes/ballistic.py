"""Fitting chapter 5's model."""

from typing import Any

import numpy as np

from mosbook.measured.points import Points
from mosbook.measured.recipes import Recipe, turn_on
from mosbook.models.ballistic import FITTED, BallisticMosfet
from mosbook.units import nm

BODY = False
THICKEST = 6 * nm
_LENGTH_LAWS = ("DVT0", "DVT1", "Dsub", "U3", "U4")


def recipe(points: Points, channel: str, **fixed: Any) -> Recipe:
    """The paper's eleven parameters and the flat band, less what the points cannot tell."""
    start = BallisticMosfet(**fixed, V_FB=-1)
    V_FB = -1 + turn_on(points) - np.mean(start.threshold_voltage())
    free: dict[str, Any] = {**FITTED, "V_FB": None}
    if not np.ptp(points.L):  # one length cannot tell how anything depends on length
        free = {name: free[name] for name in free if name not in _LENGTH_LAWS}
    if not points.above.all():  # the doping sets the swing, and above threshold little else
        free["N_sub"] = (1e23, 1e25)
    if points.V_GS.max() > 2:  # the mobility must stay positive up to the largest gate voltage
        free["U1"] = (-0.9 / points.V_GS.max(), FITTED["U1"][1])
    return Recipe(start.replace(V_FB=np.clip(V_FB, -2, 1)), free)
