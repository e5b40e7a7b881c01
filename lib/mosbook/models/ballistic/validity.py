"""Where chapter 5's model stops holding. Each check reads the values found so far."""

from types import SimpleNamespace

import numpy as np

from mosbook.models.ballistic import chain
from mosbook.models.device import outside
from mosbook.models.links import Link

_IMPROVED_ONLY = {"v_sat": None, "n_body": 1, "L_extra": 0, "softness": 2, "V_off": 0}
_WEIGHTS = {"n_short": 10, "n_drain": 0.3}  # likewise, but a weight of 0 asks for no effect


def check_variant(v: SimpleNamespace) -> None:
    """Warn of a parameter that was changed in a variant that does not have it."""
    if v.variant != "improved":
        for name, default in _IMPROVED_ONLY.items():
            outside(getattr(v, name) != default, f"{name} acts only with variant='improved'")
        for name, weight in _WEIGHTS.items():
            changed = ~np.isin(getattr(v, name), (0, weight))
            outside(changed, f"{name} acts only with variant='improved'")


def check_threshold(v: SimpleNamespace) -> None:
    """Warn if a shift of the threshold is no longer a correction."""
    outside(v.L < 2 * v.lam, "L is under two natural lengths: the gate has lost the channel")
    outside(
        -(v.dV_SCE + v.dV_DIBL) > v.V_bi,
        "the junctions lower the threshold by more than V_bi: the channel has punched through",
    )
    outside(
        np.abs(v.dV_PG) > 0.3,
        "the gate's quantum shift exceeds 0.3 V, far beyond the fits of eq. 11: "
        "set gate='metal' or quantum_poly=False",
    )


def check_slope(links: list[Link], known: SimpleNamespace, v: SimpleNamespace) -> None:
    """Warn if the improved variant's current gains more than e-fold in kT/q.

    Its charge never does, but the knee moves with the charge and multiplies it. That takes a slope
    factor near 1 or a large β, V_off or softness, so other devices are spared a second run.
    """
    if np.any((v.n_slope < 1.1) | (v.beta > 3) | (v.V_off > 0) | (v.softness > 2)):
        higher = chain.run(links, known, V_GS=v.V_GS + 1e-3 * v.phi_t, V_DS=v.V_DS)
        outside(
            np.abs(higher.I_D) > np.abs(v.I_D) * np.exp(1.001e-3),
            "the current rises faster than kT/q allows: "
            "raise n_body, or lower beta, V_off or softness",
        )


def check_output(links: list[Link], known: SimpleNamespace, v: SimpleNamespace) -> None:
    """Warn if the improved variant's current falls as the drain voltage grows.

    The drain lowers the threshold, but also softens the turn-on, which costs charge above it.
    Only a large n_drain makes the second the stronger.
    """
    if np.any(known.n_drain > 1):
        step = 1e-3 * v.phi_t * np.sign(v.V_DS)
        wider = chain.run(links, known, V_GS=v.V_GS + np.minimum(step, 0), V_DS=v.V_DS + step)
        outside(
            np.abs(wider.I_D) < np.abs(v.I_D) * (1 - 1e-9),
            "the current falls as the drain voltage grows: lower n_drain",
        )
