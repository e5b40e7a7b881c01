"""The depleted box of an improved `StrainedNmos`, in two dimensions: its threshold and its pull."""

from collections.abc import Callable
from typing import Any

import numpy as np

from mosbook.constants import eps_ox, eps_si
from mosbook.models.bulk_channel import Box, BulkChannel, Layer
from mosbook.models.compile import compiled
from mosbook.models.device import Value, outside
from mosbook.models.modes import Stack

_box = compiled("bulk_channel")
_potential = compiled("strained_nmos.potential")
_surface = compiled("strained_nmos.surface")

_PLACES = 96  # along the channel, among which the barrier is sought


def threshold(device: Any, V_DS: Value) -> Value:
    """The gate voltage (V) at which the box's lowest surface potential is ψ_T.

    The potential is linear in the gate voltage, so each place has a threshold of its own, and the
    barrier is where that is highest. The box has the depth at which the channel turns on, and
    the gate also pays for the electrons at the barrier.
    """
    electrons = _surface.electron_density(device, psi_s=0, V_ch=0)  # in the neutral body
    numbers = (device.L, device.t_ox, device.x_j, device.N_sd, device.phi_t, device.N_A, electrons)
    L, t_ox, x_j, N_sd, phi_t, N_A, electrons, V_DS = np.broadcast_arrays(*numbers, V_DS)
    channel = BulkChannel(L, t_ox, [Layer(eps_si, N_A, electrons)], x_j, N_sd, phi_t)
    sheet = _potential.threshold_sheet(device, W_d=device.W_T)
    found = channel.threshold(sheet, V_DS)
    outside(found.punched_through, "the channel punches through, below the surface")
    box = Box(channel, found.depth, V_DS)
    x = L * device.leading(np.linspace(0, 1, _PLACES + 2)[1:-1], V_DS)
    low, high = (box.potential(x, 0 * L, drive) for drive in (0.0, 1.0))
    drive = ((device.psi_T - low) / np.maximum(high - low, 0.01)).max(axis=0)
    return device.V_FB + drive + _box.mobile_drop(device, N_T=sheet, V_DS=0.0)


class Pull:
    """How a junction lifts the surface at a distance (m) from it, in the box of the threshold.

    The box's last mode stands for all those that fade faster.
    """

    def __init__(self, device: Any) -> None:
        t_ox, W_d, x_j = np.broadcast_arrays(device.t_ox, device.W_T, device.x_j)
        self.L, self.stack = device.L, Stack([t_ox, W_d], [eps_ox, eps_si], count=10)

        def wall(y: Value) -> Value:
            return _box.junction_wall(z=np.clip(y - x_j, 0, W_d), W_j=W_d)

        # Two profiles along the junction's wall. Layer j is the oxide (0) or the silicon (1).
        self._step = self._at_surface(lambda j, y: wall(y) if j else 1 + y / t_ox, 1)
        self._depth = self._at_surface(lambda j, y: j * (wall(y) - (1 - y / W_d) ** 2), 0)

    def _at_surface(self, profile: Callable[[int, Value], Value], total: float) -> Value:
        """Each mode's part in the `profile`'s value at the surface, which is `total`."""
        shares = self.stack.shares(profile) * self.stack.shape(1, self.stack.tops[1])
        shares[..., -1] += total - shares.sum(axis=-1)
        return shares

    def weight(self, x: Value) -> Value:
        """The share that reaches `x` of the junction's height above the long channel's surface."""
        return np.clip((self._step * self.stack.decay(x, self.L)).sum(axis=-1), 0, 1)

    def from_below(self, x: Value) -> Value:
        """The further lift, as a share of the surface potential: below the surface the channel's
        potential falls away, and the junction's does not."""
        return (self._depth * self.stack.decay(x, self.L)).sum(axis=-1)
