"""The standing waves across a stack of layers under a gate, and the share of each in a profile."""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from mosbook.models.compile import compiled
from mosbook.models.device import Value, one_of
from mosbook.models.special import gauss

eq = compiled("modes")


def last(value: Value) -> Value:
    """`value` with a new last axis, along which the modes or the nodes will run."""
    return np.asarray(value)[..., None]


def root(rising: Callable[[Value], Value], low: Value, high: Value, halvings: int) -> Value:
    """Where a rising function crosses zero, or the nearer end: by bisection, and a last chord."""
    width = high - low
    for _ in range(halvings):
        width = width / 2
        low = low + width * (rising(low + width) < 0)
    below, above = rising(low), rising(low + width)
    return low + width * np.clip(below / np.minimum(below - above, -1e-200), 0, 1)


class Stack:
    """The first modes of some layers. All results have the modes along their last axis.

    The depth y is zero under the first layer, which is the dielectric. Every mode vanishes on the
    gate, and has the amplitude one in the dielectric.

    Parameters
    ----------
    thicknesses, permittivities
        From the gate downward, m and F/m. Any of them may be an array, and a thickness may be zero.
    floor
        What lies under the last layer: a "grounded" plane, or a "mirror" that no field crosses.
    count
        The number of modes.

    Examples
    --------
    >>> (Stack([1, 1], [1, 1], count=3).k / np.pi).round(6)
    array([0.5, 1. , 1.5])
    """

    def __init__(
        self,
        thicknesses: Sequence[Value],
        permittivities: Sequence[Value],
        floor: str = "grounded",
        count: int = 6,
    ) -> None:
        if len(thicknesses) != len(permittivities) or len(thicknesses) < 2:
            raise ValueError("give a thickness and a permittivity for each of two or more layers")
        self.floor, self.count = one_of("floor", floor, ("grounded", "mirror")), count
        layers = np.broadcast_arrays(*thicknesses, *permittivities)
        self.thicknesses, self.permittivities = np.split(np.array(layers, dtype=float), 2)
        self.tops = np.cumsum(self.thicknesses, axis=0) - self.thicknesses - self.thicknesses[0]

    def _phases(self, k: Value) -> list[tuple[Value, Value]]:
        """The phase at the top and at the foot of each layer."""
        phases = [(0.0, k * last(self.thicknesses[0]))]
        for j in range(1, len(self.tops)):
            top = eq.phase_below(theta=phases[-1][1], **self._face(j))
            phases.append((top, top + k * last(self.thicknesses[j])))
        return phases

    def _face(self, j: int) -> dict[str, Value]:
        return {"eps_a": last(self.permittivities[j - 1]), "eps_b": last(self.permittivities[j])}

    @cached_property
    def k(self) -> Value:
        """The wave numbers, 1/m.

        The phase at the floor grows with k, and no face turns it by a right angle. That brackets
        each mode, so none is missed.
        """
        goal = np.pi * (np.arange(1, self.count + 1) - (self.floor == "mirror") / 2)
        depth, slack = last(self.thicknesses.sum(axis=0)), np.pi / 2 * (len(self.tops) - 1)
        low, high = (goal - slack) / depth, (goal + slack) / depth
        return root(lambda k: self._phases(k)[-1][1] - goal, low, high, 18)

    @cached_property
    def _waves(self) -> list[dict[str, Value]]:
        phases, waves = self._phases(self.k), [{"A_m": 1.0, "theta": 0.0}]
        for j in range(1, len(phases)):
            above = {"A_m": waves[-1]["A_m"], "theta": phases[j - 1][1]}
            waves.append(
                {"A_m": eq.amplitude_below(**above, **self._face(j)), "theta": phases[j][0]}
            )
        return waves

    def shape(self, layer: int, y: Value) -> Value:
        """The modes at the depth `y` (m), which lies in that `layer`."""
        return eq.layer_wave(k=self.k, z=last(y - self.tops[layer]), **self._waves[layer])

    @cached_property
    def nodes(self) -> list[tuple[Value, Value, Value]]:
        """For each layer: depths (m), their weights (m) and the modes there, along a first axis.

        The nodes crowd at the semiconductor's surface and under each face below it, where carriers
        gather and the profile of a side wall has its corners.
        """
        u, weight = (part.reshape(-1, *[1] * self.tops[0].ndim) for part in gauss(4 * self.count))
        depths = [-self.thicknesses[0] * u**2]
        depths += [
            top + t * u**2 for top, t in zip(self.tops[1:], self.thicknesses[1:], strict=True)
        ]
        return [
            (y, 2 * u * weight * self.thicknesses[j], self.shape(j, y))
            for j, y in enumerate(depths)
        ]

    @cached_property
    def _projectors(self) -> list[Value]:
        weighted = [
            last(eps * dy) * modes
            for eps, (_, dy, modes) in zip(self.permittivities, self.nodes, strict=True)
        ]
        norm = sum((w * node[2]).sum(axis=0) for w, node in zip(weighted, self.nodes, strict=True))
        return [w / norm for w in weighted]

    def shares(self, profile: Callable[[int, Value], Value]) -> Value:
        """How much of each mode is in `profile(layer, y)`, which has the shape of its `y`."""
        return sum(
            (projector * last(profile(j, self.nodes[j][0]))).sum(axis=0)
            for j, projector in enumerate(self._projectors)
        )

    def decay(self, x: Value, L: Value) -> Value:
        """What is left of each mode at `x` from its wall (m), in a channel of length `L` (m)."""
        return eq.wall_decay(k=self.k, x=last(x), L=last(L))
