"""The threshold of a short bulk channel on any stack of layers, from the modes of its depleted box.

The box's floor is flat and held at the potential of the neutral body. One that is too shallow pulls
the potential down, and so does one that is too deep, since it counts dopants that are neutral. The
self-consistent depth is therefore the one at which the channel turns on soonest. In a long channel
it is the depth at which the field vanishes.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from mosbook.constants import eps_ox as _silica
from mosbook.models.compile import compiled
from mosbook.models.device import Value
from mosbook.models.modes import Stack, last
from mosbook.models.special import gauss

eq = compiled("bulk_channel")

MODES, SLICES = 5, 24
DEEP_MODES = 10  # in punch-through, where five err so much that a false, deep floor can win
LOWEST = -5.0  # V: the drive reported for a channel that no gate voltage turns off
_AT_ONCE = 64  # devices, so that the arrays over depths, slices and nodes stay small


class Layer(NamedTuple):
    """A semiconductor layer, in SI units. The substrate, which comes last, needs no thickness."""

    eps: Value
    doping: Value  # of the body's type
    carriers: Value  # the density of the channel's carriers at the neutral body's potential
    thickness: Value = 0.0


class Threshold(NamedTuple):
    """A channel at threshold."""

    drive: Value  # |V_GS - V_FB|, V
    depth: Value  # depleted depth of the substrate, m
    path: Value  # mean depth of the carriers at the barrier below the substrate's top, m

    @property
    def punched_through(self) -> Value:
        """Whether the current flows deep in the substrate, where the gate has little hold.

        A sheet that the gate holds against the substrate's top lies at about a fortieth of the
        depleted depth. We draw the line at twice that, or where not even flat band turns it off.
        """
        return (self.path > self.depth / 20) | (self.drive <= 0)


class BulkChannel(NamedTuple):
    """A bulk transistor of either polarity: voltages are magnitudes that grow towards inversion.

    The gate ends where the abrupt, rectangular junctions begin. Any number may be an array.
    """

    L: Value
    t_ox: Value
    layers: Sequence[Layer]
    x_j: Value
    N_sd: Value
    phi_t: Value
    eps_ox: Value = _silica

    def threshold(self, sheet: Value, V_DS: Value) -> Threshold:
        """The state in which the current is that of a uniform channel with `sheet` carriers per m².

        That current is q μ φ_t (W/L) `sheet` (1 - exp(-`V_DS`/φ_t)), so this is the
        constant-current threshold. `sheet` must be small enough for weak inversion.
        """
        own = (self.L, self.t_ox, self.x_j, self.N_sd, self.phi_t, self.eps_ox)
        numbers = [sheet, V_DS, *own, *(number for layer in self.layers for number in layer)]
        table = np.array(np.broadcast_arrays(*numbers), dtype=float)
        # A sweep repeats its cases, so each is solved once: one column of the table.
        cases, place = np.unique(table.reshape(len(numbers), -1), axis=1, return_inverse=True)
        found = np.empty((len(Threshold._fields), cases.shape[1]))
        for start in range(0, cases.shape[1], _AT_ONCE):
            part = np.arange(start, min(start + _AT_ONCE, cases.shape[1]))
            for count in (MODES, DEEP_MODES):
                sheet, V_DS, L, t_ox, x_j, N_sd, phi_t, eps_ox, *rest = cases[:, part]
                layers = [Layer(*rest[j : j + 4]) for j in range(0, len(rest), 4)]
                channel = BulkChannel(L, t_ox, layers, x_j, N_sd, phi_t, eps_ox)
                found[:, part] = state = channel._search(sheet, V_DS, count)
                if not (part := part[state.punched_through]).size:
                    break
        return Threshold(*found[:, place.ravel()].reshape(len(found), *table.shape[1:]))

    def _search(self, sheet: Value, V_DS: Value, count: int) -> Threshold:
        """Try a ladder of depths, then close in on the best with parabolas in the logarithm."""
        low = np.log(self.reach(0.0) / 3)
        spacing = (np.log(self.x_j + self.reach(V_DS)) - low) / 6
        ladder = low + spacing * last(np.arange(7))
        best = low + spacing * Box(self, np.exp(ladder), V_DS, count).drive(sheet).argmin(axis=0)
        for width in (spacing / 2, spacing / 8):
            trials = Box(self, np.exp(best + width * last([-1, 0, 1])), V_DS, count)
            left, middle, right = trials.drive(sheet)
            bend = np.maximum(left - 2 * middle + right, 1e-12)
            best = best + width * np.clip((left - right) / (2 * bend), -2, 2)
        box = Box(self, np.exp(best), V_DS, count)
        drive = box.drive(sheet)
        own = eq.mobile_drop(N_T=sheet, V_DS=V_DS, phi_t=self.phi_t, C_ox=self.eps_ox / self.t_ox)
        return Threshold(np.where(drive > LOWEST, drive + own, drive), box.depth, box.path(drive))

    def contact(self, layer: Layer, V: Value) -> Value:
        """The potential (V) in `layer` of a source or drain at the voltage `V`."""
        return eq.contact_potential(n_l=layer.carriers, N_sd=self.N_sd, phi_t=self.phi_t) + V

    def reach(self, V: Value) -> Value:
        """The depletion width (m) of a junction at the voltage `V`."""
        body = self.layers[-1]
        return eq.junction_reach(eps_l=body.eps, N_l=body.doping, psi_j=self.contact(body, V))


class Box:
    """The potential in a `channel` whose substrate is depleted to `depth` (m), at `V_DS` (V).

    It is linear in the gate's drive, so every quantity is a pair: at no drive, and per volt of it.
    The floor lies at φ_t, which allows for the majority carriers' tail in the depletion layer.
    """

    def __init__(self, channel: BulkChannel, depth: Value, V_DS: Value, count: int = MODES) -> None:
        self.channel, self.depth, self.V_DS = channel, depth, V_DS
        *caps, body = channel.layers
        # The substrate is cut at the junctions' depth, where the side wall has a corner.
        upper = np.clip(channel.x_j - sum(cap.thickness for cap in caps), 0, depth)
        parts = [body._replace(thickness=t) for t in (upper, depth - upper)]
        self.layers = [Layer(channel.eps_ox, 0.0, 0.0, channel.t_ox), *caps, *parts]
        thicknesses = [layer.thickness for layer in self.layers]
        self.stack = Stack(thicknesses, [layer.eps for layer in self.layers], count=count)

    def _descend(self, psi: Value, Q: Value, doped: bool) -> list[dict[str, Value]]:
        """The state at the top of each layer and at the floor, from that at the gate."""
        states = []
        for layer in self.layers:
            state = {"psi_top": psi, "Q_top": Q, "eps_l": layer.eps, "N_l": doped * layer.doping}
            psi = eq.layer_potential(z=layer.thickness, **state)
            Q = eq.layer_displacement(z=layer.thickness, Q_top=Q, N_l=state["N_l"])
            states.append(state)
        return [*states, {"psi_top": psi}]

    @cached_property
    def _long_states(self) -> list[list[dict[str, Value]]]:
        """The gate's charge is the one that brings the potential to the floor's."""
        elastance = -self._descend(0.0, 1.0, False)[-1]["psi_top"]
        excess = self._descend(0.0, 0.0, True)[-1]["psi_top"] - self.channel.phi_t
        return [
            self._descend(0.0, excess / elastance, True),
            self._descend(1.0, 1 / elastance, False),
        ]

    def _long(self, j: int, y: Value) -> list[Value]:
        """The potential of a long channel at the depth `y` of layer `j`."""
        return [eq.layer_potential(z=y - self.stack.tops[j], **s[j]) for s in self._long_states]

    @cached_property
    def _walls(self) -> list[Value]:
        """The modes' amplitudes at the source and the drain, and at either per volt of drive."""
        c, stack = self.channel, self.stack
        long = [self._long(j, y) for j, (y, _, _) in enumerate(stack.nodes)]

        def wall(V: Value) -> Value:
            W_j = c.reach(V)
            loss = eq.spill_drop(
                psi_j=c.contact(c.layers[-1], V), W_j=W_j, N_sd=c.N_sd, phi_t=c.phi_t
            )

            def profile(j: int, y: Value) -> Value:
                height = c.contact(self.layers[max(j, 1)], V) - loss
                if j == 0:  # a straight line from the gate to the junction
                    return height * (1 + y / c.t_ox) - long[j][0]
                share = eq.junction_wall(z=np.clip(y - c.x_j, 0, W_j), W_j=W_j)
                return c.phi_t + (height - c.phi_t) * share - long[j][0]

            return stack.shares(profile)

        gate = stack.shares(lambda j, y: (j == 0) * -y / c.t_ox - long[j][1])
        return [wall(0.0), wall(self.V_DS), gate]

    def _amplitudes(self, x: Value) -> list[Value]:
        source, drain, gate = self._walls
        near, far = (self.stack.decay(at, self.channel.L) for at in (x, self.channel.L - x))
        return [source * near + drain * far, gate * (near + far)]

    def potential(self, x: Value, y: Value, drive: Value) -> Value:
        """The potential (V) at `x` from the source and `y` below the surface (m)."""
        rest, gain = self._amplitudes(x)
        amplitude, psi = rest + last(drive) * gain, self.channel.phi_t
        for j in reversed(range(len(self.layers))):
            long = self._long(j, y)
            here = long[0] + drive * long[1] + (amplitude * self.stack.shape(j, y)).sum(axis=-1)
            psi = np.where(y < self.stack.tops[j] + self.stack.thicknesses[j], here, psi)
        return psi

    @cached_property
    def _grid(self) -> tuple[Value, Value, Value]:
        """ln of the carriers per area at each slice and node, its rise per volt, and the depths."""
        c, stack = self.channel, self.stack
        x = gauss(SLICES)[0].reshape(-1, *[1] * stack.tops[0].ndim) * c.L
        rows: list[Any] = []
        for j, (y, dy, modes) in list(enumerate(stack.nodes))[1:]:
            count = np.log(np.maximum(self.layers[j].carriers * dy, 1e-300))
            rest, gain = self._long(j, y)
            rows.append((y, count + rest / c.phi_t, gain / c.phi_t, modes))
        y, rest, gain, modes = (np.concatenate(column) for column in zip(*rows, strict=True))
        across = np.moveaxis(modes / last(c.phi_t), 0, -1)
        rest, gain = (
            np.moveaxis(long, 0, -1)[..., None, :] + np.moveaxis(along, 0, -2) @ across
            for long, along in zip((rest, gain), self._amplitudes(x), strict=True)
        )
        return rest, gain, np.moveaxis(y, 0, -1)

    def _flow(self, drive: Value) -> tuple[Value, Value]:
        """ln of the mean sheet density, and each point's share in the channel's resistance."""
        rest, gain, _ = self._grid
        carriers = rest + last(last(drive)) * gain
        peak = carriers.max(axis=-1)
        carriers = np.exp(np.maximum(carriers - last(peak), -60))
        emptiest, sheet = peak.min(axis=-1), carriers.sum(axis=-1)
        resistance = gauss(SLICES)[1] * np.exp(last(emptiest) - peak) / sheet
        total = resistance.sum(axis=-1)
        return emptiest - np.log(total), carriers * last(resistance / last(total) / sheet)

    def sheet(self, drive: Value) -> Value:
        """The carriers per m² of the uniform channel that would conduct as this one does."""
        return np.exp(self._flow(drive)[0])

    def drive(self, sheet: Value) -> Value:
        """The drive (V) that gives that `sheet`. The carriers add no charge.

        Newton's method starts where each slice has one node that holds so many carriers alone.
        """
        (rest, gain, _), goal = self._grid, np.log(sheet)
        alone = (last(last(goal)) - rest) / np.maximum(gain, 0.01)
        drive = np.maximum(alone.min(axis=-1).max(axis=-1), LOWEST)
        moving = np.ones(drive.shape, dtype=bool)
        for _ in range(8):
            level, shares = self._flow(drive)
            slope = np.einsum("...xy,...xy->...", shares, gain)
            step = np.clip(goal - level, -6, 6) / np.maximum(slope, 0.01)
            drive, before = np.maximum(drive + moving * step, LOWEST), drive
            moving = np.abs(drive - before) > 1e-3  # a smaller step leaves less than a microvolt
            if not moving.any():
                break
        return drive

    def path(self, drive: Value) -> Value:
        """The barrier's carriers' mean depth in the substrate (m). Those above it count as zero."""
        below = np.maximum(self._grid[2] - last(self.stack.tops[-2]), 0)
        return (self._flow(drive)[1].sum(axis=-2) * below).sum(axis=-1)
