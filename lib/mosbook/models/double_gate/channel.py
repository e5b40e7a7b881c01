"""A potential that relaxes over one natural length along a channel under three gates."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from mosbook.models.compile import compiled
from mosbook.models.device import Value

Pair: TypeAlias = tuple[Value, Value]
Triple: TypeAlias = tuple[Value, Value, Value]

eq = compiled("double_gate.amplitudes")

#: An amplitude below this is absent: far from both ends of a long gate it underflows.
_TINY = 1e-150


@dataclass(frozen=True)
class Section:
    """The solution under one gate, from `x_a` to `x_b`. The fields are the equation's symbols."""

    x_a: Value
    x_b: Value
    lam: Value
    psi_0: Value
    alpha: Value
    beta: Value

    def potential(self, x: Value) -> Value:
        """The potential (V) at `x` (m)."""
        return eq.decaying_solution(self, x=x)

    def within(self, x: Value) -> Value:
        """The point of this gate that is nearest to `x` (m)."""
        return np.minimum(np.maximum(x, self.x_a), self.x_b)

    def has_minimum(self) -> Value:
        """Whether the solution has a minimum, here or beyond the gate."""
        return (self.alpha > _TINY) & (self.beta > _TINY)

    def stationary_point(self) -> Value:
        """Where the solution, continued past the gate if need be, is lowest (m).

        If only one amplitude is positive there is no minimum, and the answer lies downhill.
        """
        alpha, beta = np.maximum(self.alpha, _TINY), np.maximum(self.beta, _TINY)
        return eq.stationary_point(self, alpha=alpha, beta=beta)

    def minimum(self) -> Pair:
        """The place (m) and the value (V) of that point. They mean nothing unless `has_minimum`."""
        with np.errstate(all="ignore"):
            return eq.stationary_point(self), eq.stationary_value(self)


def sections(
    lengths: Triple,
    lam: Value,
    *,
    level: Value,
    steps: Pair,
    U_s: Value,
    U_d: Value,
    first: bool = False,
) -> list[Section]:
    """The solutions under three gates of the given `lengths` (m), from the source to the drain.

    The long-channel potential is `level` under the first gate and rises by `steps` at the two
    joints. The source stands `U_s` above its first value, and the drain `U_d` above its last (V).
    With `first`, only the first gate's solution is worked out.
    """
    (L_1, L_2, L_3), (step_1, step_2) = lengths, steps
    found = (eq.first_amplitudes if first else eq.amplitudes)(
        L_1=L_1, L_2=L_2, L_3=L_3, lam=lam, step_1=step_1, step_2=step_2, U_s=U_s, U_d=U_d
    )
    edges = (0.0, L_1, L_1 + L_2, L_1 + L_2 + L_3)
    levels = (level, level + step_1, level + (step_1 + step_2))
    return [
        Section(edges[j], edges[j + 1], lam, levels[j], *found[2 * j : 2 * j + 2])
        for j in range(len(found) // 2)
    ]


def under(gates: list[Section], x: Value, values: Sequence[Value]) -> Value:
    """Of three `values`, the one that belongs to the gate over `x` (m)."""
    return np.where(x <= gates[0].x_b, values[0], np.where(x <= gates[1].x_b, *values[1:]))


def potential(gates: list[Section], x: Value) -> Value:
    """The potential (V) at any `x` (m) of the channel."""
    return under(gates, x, [gate.potential(gate.within(x)) for gate in gates])


def minimum(gates: list[Section], source: Value) -> Pair:
    """The place (m) and the value (V) of the lowest potential under any gate.

    `source` is the potential at x = 0, which is the lowest if there is no barrier.
    """
    place, lowest = np.zeros(()), source
    for gate in gates:
        x = gate.within(gate.stationary_point())
        value = gate.potential(x)
        place, lowest = np.where(value < lowest, x, place), np.minimum(value, lowest)
    return place, lowest


def bounded(psi: Value) -> Value:
    """A potential (V) whose Boltzmann factor cannot overflow, however absurd the bias."""
    return np.clip(psi, -8.0, 8.0)
