"""Fitting the model of a whole process. What is free depends on what the points can tell."""

from typing import Any

import numpy as np

from mosbook.constants import q
from mosbook.measured.points import Points
from mosbook.measured.recipes import Recipe, turn_on
from mosbook.models.mosfet import Mosfet
from mosbook.models.mosfet.process import LEAST_GAMMA
from mosbook.units import nm, um

_POINTS_EACH = 4  # a parameter beyond the first few is freed only if it has this many points


def _least_doping(points: Points, start: Mosfet) -> float:
    """Without a body bias, `n_0` can stand in for the doping, which would then drift to nothing.

    So it is kept where the model holds, unless the curves are too steep for that body factor.
    """
    rise = np.diff(points.V_GS)
    along = (np.diff(points.file) == 0) & (np.diff(points.V_DS) == 0) & (rise != 0)
    steepest = np.max(np.diff(np.log(points.I_D))[along] / rise[along], initial=0)
    if np.ptp(points.V_BS) or steepest * start.phi_t * (1 + LEAST_GAMMA) > 1:
        return max(start.N_A / 100, 1e20)
    return max(start.N_A * (1.01 * LEAST_GAMMA / start.gamma) ** 2, start.N_A / 100, 1e20)


def _bounds(points: Points, start: Mosfet) -> dict[str, tuple[float, float] | None]:
    """The parameters that the points bear on, the most needed first, in ranges that suit them."""
    L, W, swept = points.L.min(), points.W.min(), max(np.ptp(points.V_GS), 1.0)
    lengths, widths = (np.unique(size.round(12)).size for size in (points.L, points.W))
    drains, weak = np.ptp(points.V_DS) > 0, not points.above.all()
    body, short = np.ptp(points.V_BS) > 0, lengths > 1 or L < um
    saturated = points.V_DS.max() > swept / 5
    reach, far, dose = 2 + swept, min(L, 1e-4), min(start.C_ox * L / q, 1e11)
    rules = {  # for each parameter, whether it is wanted, and its bounds
        "V_FB": (True, (max(start.V_FB - reach, -50), min(start.V_FB + reach, 50))),
        "mu": (True, None),
        "theta": (True, (0, 10 / swept)),
        "N_A": (True, (min(_least_doping(points, start), start.N_A), 1e25)),
        "v_sat": (saturated, (1e4, 1e7)),
        "n_0": (weak, (0, min(swept, 50))),
        "dibl": (drains and lengths == 1, (0, 0.5)),
        "dibl_L": (drains and lengths > 1, (0, 0.2)),
        "l_clm": (drains and saturated, (0, far)),
        "P_sheet": (lengths > 1, (-dose, dose)),
        "L_mu": (short, (0, min(10 * L, 1e-4))),
        "k_W": (widths > 1, (-10, 10)),
        "dW": (widths > 1, (-min(W, 1e-4), min(0.75 * W, 1e-4))),
        "k_lam": (drains or lengths > 1, (0.05, 10)),
        "m_sat": (drains and saturated, (1, 6)),
        "grading": (body, (-0.9, 3)),
        "theta_B": (body, (0, 1)),
        "V_halo": (weak, (0, 0.4)),
        "L_halo": (weak, (max(L / 30, nm), min(3 * points.L.max(), 1e-4))),
        "P_body": (lengths > 1, (0, min(10 * start.N_A * L, 1e18))),
        "k_share": (lengths > 1 or (short and body), (0, 5)),
        "R_c": (lengths > 1, (0, min(3 * L / (start.mu * start.C_ox * swept), 1e4))),
        "dL": (lengths > 2, (-far / 2, 0.75 * far)),
    }
    names = [name for name, (wanted, _) in rules.items() if wanted]
    return {name: rules[name][1] for name in names[: max(4, points.L.size // _POINTS_EACH)]}


def _placed(device: Mosfet, points: Points) -> Mosfet:
    """The device with its threshold at the turn-on, and its mobility scaled to the currents."""
    sign = device.polarity
    shift = sign * turn_on(points) - np.mean(device.threshold_voltage())
    device = device.replace(V_FB=np.clip(device.V_FB + shift, -49, 49))
    model = sign * device.current(sign * points.V_GS, sign * points.V_DS, sign * points.V_BS)
    strong = points.V_GS >= np.quantile(points.V_GS, 0.8)
    ratio = np.median(points.I_D[strong] / np.maximum(model[strong], 1e-30))
    return device.replace(mu=np.clip(device.mu * ratio, 1e-4, 0.2))


def recipe(points: Points, channel: str, **fixed: Any) -> Recipe:
    """Up to twenty parameters, and two more for several widths, from four different starts."""
    plain = Mosfet(**fixed, channel=channel, V_FB=0, mu=0.03, v_sat=1e5)
    doping = float(np.clip(4e23 * (2.5 * nm / plain.t_ox) ** 1.5, 1e21, 2e24))
    plain = plain.replace(N_A=doping, theta=0.3 / max(np.ptp(points.V_GS), 1.0), k_lam=0.5)
    plain = _placed(plain, points)
    free = {name: ends for name, ends in _bounds(points, plain).items() if name not in fixed}
    L = points.L.min()
    # Every effect starts small, but not at zero. The rivals have a strong halo, or another doping.
    small = {"dibl": 0.005, "dibl_L": 0.005, "n_0": 0.03, "theta_B": 0.1, "k_share": 0.1}
    small |= {"l_clm": min(L / 20, 20 * nm), "L_mu": min(L / 10, um)}
    small |= {"V_halo": 0.02, "L_halo": min(L, 1e-5)}
    halo = {"V_halo": 0.1, "L_halo": min(5 * L, 1e-5), "P_body": min(doping * L / 2, 1e17)}
    halo |= {"dL": min(0.4 * L, um), "L_mu": min(2 * L, um)}
    changes = [{}, halo, {"N_A": 2.5 * doping, "k_lam": 1.2}, halo | {"N_A": doping / 3}]
    first, *rivals = (
        _placed(plain.replace(**{k: v for k, v in (small | one).items() if k in free}), points)
        for one in changes
    )
    ohmic = (points.L >= um) & points.above & (points.V_DS < np.ptp(points.V_GS) / 8)
    physical = ("mu", "theta") if ohmic.any() else ()  # a long channel at a small drain voltage
    return Recipe(first, free, physical, tuple(rivals), tolerance=1e-4)
