"""The limit that the saturation velocity puts on the current of either model."""

from typing import Any

import numpy as np

from mosbook.models.device import Value
from mosbook.models.mosfet.slopes import chained

_sheet = chained("mosfet.charge_sheet")
_corrections = chained("mosfet.corrections")


def saturate(device: Any, ds: Value, **channel: Value) -> Value:
    """`ds`, held back to where the velocity-limited current has its maximum."""
    held, values = np.real(ds), {name: np.real(value) for name, value in channel.items()}
    for _ in range(100):
        step = np.minimum(_sheet.saturation_step(device, ds=held, **values), 0)
        held = np.maximum(held + step, 0)
        if np.all(step > -1e-9):
            break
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
