"""Bias ramping: reach every point of a sweep from the nearest point already solved."""

from collections.abc import Callable, Mapping
from contextvars import ContextVar

import numpy as np
from numpy.typing import ArrayLike

from mosbook.reference.checks import Array, ConvergenceError
from mosbook.reference.drift_diffusion import Bias, Simulation, State

LONGEST_STEP = 1.0  # V
SHORTEST_STEP = 1e-3  # V
MAX_FAILURES = 25  # on the way to one point

on_point: ContextVar[Callable[[], object]] = ContextVar("on_point", default=lambda: None)
"""Called after every point, to show progress."""


def _failure(bias: Bias, reason: str) -> ConvergenceError:
    where = ", ".join(f"{name} = {value:g} V" for name, value in bias._asdict().items())
    return ConvergenceError(f"the simulation did not converge at {where}: {reason}")


def ramp(simulation: Simulation, state: State, target: Bias) -> State:
    """Move a solution to ``target``, halving the step wherever Newton's method fails."""
    step, failures = LONGEST_STEP, 0
    while state.bias != target:
        way = np.subtract(target, state.bias)
        distance = float(np.abs(way).max())
        bias = target if distance <= 1.2 * step else Bias(*(state.bias + way * step / distance))
        solved = simulation.solve(bias, state)
        if solved is not None:
            state, step = solved, step * 1.5
            continue
        step, failures = min(step, distance) / 2, failures + 1
        if step < SHORTEST_STEP or failures > MAX_FAILURES:
            raise _failure(target, f"the ramp stalled {distance:.3g} V short of it")
    return state


def sweep(
    simulation: Simulation,
    V_FB: float,
    voltages: list[Array],
    measure: Callable[[State], Mapping[str, ArrayLike]],
    fermi: float = 0.0,
) -> dict[str, Array]:
    """Solve at every bias and gather what ``measure`` returns, in the shape of the biases.

    Parameters
    ----------
    V_FB
        A gate voltage (V) near flat band, at which the solution is easy to find.
    voltages
        V_GS and, optionally, V_DS and V_BS, as arrays of one shape, V.
    fermi
        Where no current flows, the channel carriers' quasi-Fermi potential, in units of kT/q.
    """
    points = np.stack([v.ravel() for v in voltages], axis=1)
    targets = [Bias(*point) for point in points.tolist()]
    guess = simulation.neutral()
    first = simulation.solve(Bias(V_GS=V_FB), guess._replace(F=guess.F + fermi))
    if first is None:
        raise _failure(targets[0], "no equilibrium was found to start from")
    origins = dict.fromkeys(range(len(points)), first)  # for each point to come, where to start
    distance = np.abs(points - first.bias[: len(voltages)]).sum(axis=1)
    rows = {}
    while origins:
        i = min(origins, key=lambda j: distance[j])
        state = ramp(simulation, origins.pop(i), targets[i])
        rows[i] = measure(state)
        on_point.get()()
        from_here = np.abs(points - points[i]).sum(axis=1)
        origins.update({j: state for j in origins if from_here[j] < distance[j]})
        distance = np.minimum(distance, from_here)
    columns = {name: np.array([rows[i][name] for i in range(len(rows))]) for name in rows[0]}
    return {name: v.reshape(voltages[0].shape + v.shape[1:]) for name, v in columns.items()}
