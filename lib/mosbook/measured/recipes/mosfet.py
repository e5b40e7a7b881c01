"""Fitting chapter 1's long-channel model with its corrections."""

from typing import Any

import numpy as np

from mosbook.measured.points import Points
from mosbook.measured.recipes import Recipe, turn_on
from mosbook.models.mosfet import Mosfet
from mosbook.units import nm


def recipe(points: Points, channel: str, **fixed: Any) -> Recipe:
    """The flat band, the doping, the mobility and the four corrections."""
    start = Mosfet(**fixed, channel=channel, V_FB=0)
    start = start.replace(N_A=float(np.clip(5e23 * (2.5 * nm / start.t_ox) ** 1.5, 1e21, 2e24)))
    V_FB = start.polarity * turn_on(points) - np.mean(start.threshold_voltage())
    start = start.replace(V_FB=V_FB, mu=0.03, theta=0.2, lambda_c=0.05, v_sat=1e5, dibl=0.02)
    reach = 2 + np.ptp(points.V_GS) / 4
    free: dict[str, Any] = {"V_FB": (max(V_FB - reach, -50), min(V_FB + reach, 50))}
    free |= dict.fromkeys(("N_A", "mu", "theta", "lambda_c", "v_sat", "dibl"))
    return Recipe(start, free)
