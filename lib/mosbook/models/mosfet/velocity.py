"""The limit that the saturation velocity puts on the current of either model."""

from typing import Any

import numpy as np

from mosbook.models.device import Value
from mosbook.models.mosfet.slopes import chained
from mosbook.models.roots import settled

_sheet = chained("mosfet.charge_sheet")
_corrections = chained("mosfet.corrections")


def saturate(device: Any, ds: Value, **channel: Value) -> Value:
    """`ds`, held back to where the velocity-limited current has its maximum."""
    free, values = np.real(ds), {name: np.real(value) for name, value in channel.items()}

    def improve(held: Value) -> Value:
        step = _sheet.saturation_step(device, ds=held, **values)
        return np.maximum(np.minimum(held + step, free), 0)

    held = settled(improve, free, 1e-9, "the saturation of the velocity")
    if not np.iscomplexobj(ds):
        return held
    # At a root, the change of Newton's step is the change of the root.
    change = np.imag(_sheet.saturation_step(device, ds=held, **channel))
    return np.where(held < np.real(ds), held + 1j * change, ds)


def slowed(device: Any, mu: Value, V_ch: Value) -> Value:
    """The share of the ideal current that the mobility `mu` and the velocity limit leave."""
    if device.v_sat is None:
        return mu / device.mu
    limit = _corrections.velocity_factor(mu=mu, V_ch=V_ch, v_sat=device.v_sat, L=device.L)
    return mu / device.mu * limit
