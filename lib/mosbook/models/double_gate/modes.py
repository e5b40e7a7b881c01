"""The improved double-gate model: a two-dimensional potential from the modes of the cross-section.

The potential is linear in the heights of the two contacts and of the two joints. Its parts are
therefore found once for a device, and a bias point costs one sum of exponentials.
"""

from functools import cached_property
from typing import Any

import numpy as np

from mosbook.constants import eps_0, eps_si
from mosbook.models.compile import compiled
from mosbook.models.device import Value, outside
from mosbook.models.double_gate import channel
from mosbook.models.modes import Stack, last
from mosbook.models.special import gauss

eq = compiled("double_gate.improved")
parabola = compiled("double_gate.potential")
boltzmann = compiled("double_gate.current")

MODES = 8
NODES_ALONG, NODES_ACROSS = 20, 6  # for each gate; for half of the film
NODES_OF_SHARES = 4 * MODES  # what the stack takes in each layer; to be read, not set
_LOWEST_CONTACT = 4  # in φ_t, chosen by hand: keeps a contact's field from vanishing
_MOST_SAG = 0.2  # in φ_t at the barrier, which is a fifth of the current


def _least(x: Value, values: Value) -> Value:
    """The minimum of a curve sampled along the last axis. It is continuous in the samples.

    Between two samples the curve is a parabola, with the milder of the bends on either side.
    """
    widths = np.diff(x)
    slopes = np.diff(values) / widths
    bends = np.diff(slopes) / (widths[..., 1:] + widths[..., :-1])
    sags = np.maximum(np.minimum(bends[..., 1:], bends[..., :-1]) * widths[..., 1:-1] ** 2, 1e-30)
    rises = np.diff(values)[..., 1:-1]
    u = np.clip((1 - rises / sags) / 2, 0, 1)
    between = values[..., 1:-2] + u * rises - sags * u * (1 - u)
    return np.minimum(between.min(axis=-1), values.min(axis=-1))


class Modes:
    """The modes of a `TripleMaterialGate`, and the potential and the resistance that they give."""

    def __init__(self, device: Any) -> None:
        self.device = device
        t_f = np.broadcast_to(device.t_f, device.shape)
        self._stack = Stack([t_f, device.t_si / 2], [eps_0 * device.eps_f, eps_si], "mirror", MODES)

    @property
    def k(self) -> Value:
        """The wave numbers (1/m), along the last axis."""
        return self._stack.k

    @cached_property
    def _shares(self) -> list[Value]:
        """How much of each mode is in a contact's edge, in a step of the gate and in the bowing."""
        device, nu = self.device, eq.corner_exponent(self.device)
        profiles = [
            lambda film, y: 1.0 if film else eq.wall_profile(device, y=y, nu=nu),
            lambda film, y: 1.0,
            lambda film, y: eq.bowing(device, y=y) if film else 0.0,
        ]
        return [self._stack.shares(profile) for profile in profiles]

    def _parts(self, x: Value, y: Value) -> list[Value]:
        """The potential due to the acceptors, and that per volt of each of the four `_drives`."""
        device, shape = self.device, self._stack.shape(1, y)
        bowing = eq.bowing(device, y=y)
        edge, step, bow = (share * shape for share in self._shares)
        # The last mode also stands for all higher ones, so the edges and joints are met exactly.
        final = np.arange(MODES) == MODES - 1
        edge, step, bow = (
            part + final * last(whole - part.sum(axis=-1))
            for part, whole in ((edge, 1), (step, 1), (bow, bowing))
        )
        L_1, L_2, L_3 = map(last, device.lengths)
        cases = [
            (-bow, -bow, 0, 0),
            (edge, 0, 0, 0),
            (0, edge, 0, 0),
            (0, 0, step, 0),
            (0, 0, 0, step),
        ]
        solutions = (
            channel.sections((L_1, L_2, L_3), 1 / self.k, level=0, steps=(a, b), U_s=U_s, U_d=U_d)
            for U_s, U_d, a, b in cases
        )
        rest, *gains = (channel.potential(gates, last(x)).sum(axis=-1) for gates in solutions)
        return [rest + bowing, *gains]

    def _levels(self, V_GS: Value, V_DS: Value, electrons: bool, felt: bool = False) -> list[Value]:
        """The gates' long-channel potentials (V), less the sag: all of it, or what is `felt`.

        Beyond the barrier the whole sag counts even then: with steps as mild as the source's,
        that is the better estimate near threshold.
        """
        device = self.device
        first, second, third = V_FB = device.flat_band_voltages
        levels = [parabola.long_channel_potential(device, V_GS=V_GS, V_FB=V) for V in V_FB]
        highest = np.maximum(np.maximum(first, second), third)  # the barrier's gate
        before = first < highest, np.maximum(first, second) < highest, False
        for j in range(3) if electrons else ():
            beyond = (V_FB[j] < highest) & ~np.asarray(before[j])  # the drain fills those
            sag = eq.gate_sag(device, psi_0=levels[j], V_n=V_DS * beyond)
            if felt and np.any(before[j]):
                gap = np.maximum(highest - V_FB[j], device.phi_t)
                part = np.minimum(eq.felt_sag(device, sag=sag, gap=gap), sag)
                sag = np.where(before[j], part, sag)
            levels[j] = levels[j] - sag
        return levels

    def _drives(self, levels: list[Value], V_DS: Value) -> list[Value]:
        """The heights (V) of the source, the drain and the two joints."""
        (first, second, third), V_bi = levels, self.device.V_bi
        return [V_bi - first, V_bi + V_DS - third, second - first, third - second]

    def _layer(self, height: Value) -> dict[str, Value]:
        """The field that leaves a contact of this height (V), and the drop across its electrons."""
        E_0 = np.hypot(height, _LOWEST_CONTACT * self.device.phi_t) * self.k[..., 0]
        return {"E_0": E_0, "delta": eq.edge_drop(self.device, E_0=E_0)}

    def potential(
        self, x: Value, y: Value, V_GS: Value, V_DS: Value, electrons: bool = True
    ) -> Value:
        """The potential (V) in the film, with or without the charge of the `electrons`."""
        rest, *gains = self._parts(x, y)
        levels = self._levels(V_GS, V_DS, electrons)
        heights = self._drives(levels, V_DS)
        psi = levels[0] + rest + sum(map(np.multiply, gains, heights))
        if electrons:
            for gain, height, distance in zip(gains, heights, (x, self.device.L - x), strict=False):
                layer = self._layer(height)
                psi = psi - gain * layer["delta"] + eq.edge_layer(self.device, x=distance, **layer)
        return psi

    def minimum_position(self, V_GS: Value, V_DS: Value) -> Value:
        """Where the surface potential is lowest (m): each gate is searched on ever finer grids."""
        device, start, place, lowest = self.device, 0.0, np.zeros(()), np.inf
        offsets = device.leading(np.linspace(-1, 1, 17), V_GS, V_DS)
        for length in device.lengths:
            x = start + length / 2
            for reach in 0.5 / 8.0 ** np.arange(5):
                trials = np.clip(x + reach * length * offsets, 0, device.L)
                trials, psi = np.broadcast_arrays(trials, self.potential(trials, 0.0, V_GS, V_DS))
                x = np.take_along_axis(trials, psi.argmin(axis=0)[None], 0)[0]
            value, start = psi.min(axis=0), start + length
            place, lowest = np.where(value < lowest, x, place), np.minimum(value, lowest)
        return place

    @cached_property
    def _grid(self) -> tuple[Value, Value, Value]:
        """The slices' places and lengths (..., x), and the potential's parts (y, part, ..., x)."""
        device = self.device
        u, weight = (device.leading(part) for part in gauss(NODES_ALONG))
        lengths = [np.broadcast_to(length, device.shape) for length in device.lengths]
        x = np.concatenate([sum(lengths[:j]) + u * lengths[j] for j in range(3)])
        dx = np.concatenate([weight * length for length in lengths])
        y = device.leading(gauss(NODES_ACROSS)[0])[:, None] * device.t_si / 2
        parts = np.moveaxis(np.stack(self._parts(x, y), axis=1), 2, -1)
        return np.moveaxis(x, 0, -1), np.moveaxis(dx, 0, -1), np.ascontiguousarray(parts)

    def barrier_integral(self, V_GS: Value, V_DS: Value, electrons: bool = True) -> Value:
        """The integral along the channel of one over the electrons per area (m³).

        Without `electrons` the potential ignores their charge. With them, the thin layers at the
        contacts act through their drops alone: they add no resistance.
        """
        levels = self._levels(V_GS, V_DS, electrons, felt=True)
        return (self._grid[1] / self._sheets(levels, V_DS, electrons)).sum(axis=-1)

    def barrier(self, V_GS: Value, V_DS: Value) -> channel.Pair:
        """That integral (m³), and the electrons per area at the top of the barrier (1/m²)."""
        (x, dx, _), levels = self._grid, self._levels(V_GS, V_DS, electrons=True, felt=True)
        sheets = self._sheets(levels, V_DS, electrons=True)
        slices = dx / sheets
        R_n = slices.sum(axis=-1)
        # The sag is only an estimate, so the result is good while the barrier feels little of it.
        moved = (self._sag_along(levels, V_GS) * slices).sum(axis=-1) / R_n
        why = "electrons fill the double gate's film beside the barrier, and raise it"
        outside(moved > _MOST_SAG * self.device.phi_t, why)
        return R_n, np.exp(_least(x, np.log(sheets)))

    def _sag_along(self, levels: list[Value], V_GS: Value) -> Value:
        """How far the sag in these `levels` lowers the middle of each slice (V)."""
        s_1, s_2, s_3 = map(np.subtract, self._levels(V_GS, 0.0, electrons=False), levels)
        drives = np.stack(np.broadcast_arrays(-s_1, -s_3, s_2 - s_1, s_3 - s_2), axis=-1)
        return last(s_1) + np.einsum("...p,p...x->...x", drives, self._grid[2][-1, 1:])

    def _sheets(self, levels: list[Value], V_DS: Value, electrons: bool) -> Value:
        """The electrons per area (1/m²) of each slice, in equilibrium with the source."""
        device, parts, level = self.device, self._grid[2], levels[0]
        U_s, U_d, *steps = self._drives(levels, V_DS)
        if electrons:
            U_s, U_d = (U - self._layer(U)["delta"] for U in (U_s, U_d))
        drives = np.stack(np.broadcast_arrays(1.0, U_s, U_d, *steps), axis=-1)
        n_i, N_A = last(device.n_i), last(device.N_A)
        mean = 0.0
        for weight, row in zip(gauss(NODES_ACROSS)[1], parts, strict=True):
            psi = channel.bounded(last(level) + np.einsum("...p,p...x->...x", drives, row))
            mean = mean + weight * boltzmann.electron_density(device, psi=psi, n_i=n_i, N_A=N_A)
        return mean * last(device.t_si)
