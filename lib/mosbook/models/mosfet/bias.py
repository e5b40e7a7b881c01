"""A transistor's voltages as its models see them, and the warnings where they stop holding.

The models see an n channel, whose gate voltage is counted from flat band.
"""

from typing import Any

import numpy as np

from mosbook.models.device import Value, outside
from mosbook.models.mosfet.process import LEAST_GAMMA

_BALLISTIC = 1e5  # m/s; about the mean velocity of a thermal flow in one direction, in silicon


def gate(device: Any, V_GS: Value) -> Value:
    """The voltage of the gate."""
    return device.polarity * (V_GS - device.flat_band)


def body(device: Any, V_BS: Value) -> Value:
    """The voltage of the body, which must leave the source junction off."""
    beyond = device.polarity * np.real(V_BS) > 2 * device.phi_F
    if np.any(beyond):
        bias, limit, _ = np.broadcast_arrays(V_BS.real, 2 * device.polarity * device.phi_F, beyond)
        raise ValueError(
            f"V_BS = {bias[beyond].flat[0]:g} V is out of range: it turns the source junction "
            f"on; give at {'most' if device.polarity > 0 else 'least'} "
            f"{limit[beyond].flat[0]:.3g} V (twice the Fermi potential)"
        )
    device._need_doping()
    if device._effects and device.variant != "process":
        outside(True, f'only variant="process" reads {", ".join(device._effects)}')
    return device.polarity * V_BS


def ends(device: Any, V_DS: Value, V_BS: Value) -> tuple[Value, Value]:
    """The voltages of the drain and the body."""
    V_DS, V_BS = device.polarity * V_DS, body(device, V_BS)
    outside(
        np.real(V_BS - V_DS) > 2 * device.phi_F,
        "V_DS turns the drain junction on, and its current is left out",
    )
    if device.variant == "process":
        outside(device.dL > 0.8 * device.L, "dL leaves under a fifth of L: the gate is too short")
        outside(device.dW > 0.8 * device.W, "dW leaves under a fifth of W: the gate is too narrow")
        outside(
            device._body_factor < LEAST_GAMMA,
            f"the body factor is under {LEAST_GAMMA} √V: just above threshold, the "
            'current may be 10 % or far more above that of variant="improved"',
        )
    return V_DS, V_BS


def forward(device: Any, V_GS: Value, V_DS: Value, V_BS: Value) -> tuple[Value, ...]:
    """The sign of the current, and the three voltages from whichever end supplies the carriers."""
    V_GS, (V_DS, V_BS) = gate(device, V_GS), ends(device, V_DS, V_BS)
    outside(
        (device.W_m > device.L) & (device.dibl == 0),
        "L is less than the depletion width W_m: this is not a long channel",
    )
    outside(
        device.mu * device.phi_t > _BALLISTIC * device.L,
        "L is less than a mean free path: diffusion at this mobility passes the ballistic limit",
    )
    if np.all(V_DS >= 0):
        return device.polarity, V_GS, V_DS, V_BS
    source = np.minimum(V_DS, 0)
    sign = np.where(V_DS < 0, -device.polarity, device.polarity)
    return sign, V_GS - source, V_DS - 2 * source, np.minimum(V_BS - source, 2 * device.phi_F)
