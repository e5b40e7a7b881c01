"""Bands and carrier densities along a vertical cut through a solution."""

import numpy as np

from mosbook.reference.checks import Array
from mosbook.reference.drift_diffusion import INSULATOR, Simulation, State, Structure


def cut(structure: Structure, column: int) -> tuple[list[int], list[int]]:
    """The node rows and materials down one column of cells; an interface's row appears twice."""
    points: list[tuple[int, int]] = []
    for row, material in enumerate(structure.cells[:, column].tolist()):
        if material != INSULATOR:
            points += [(row, material), (row + 1, material)]
    rows, materials = zip(*dict.fromkeys(points), strict=True)
    return list(rows), list(materials)


def depth_profile(simulation: Simulation, state: State, column: int) -> dict[str, Array]:
    """Potential (V), electron energies (eV) and densities (1/m³) at the points of :func:`cut`."""
    s = simulation.structure
    rows, indices = cut(s, column)
    materials = [s.materials[i] for i in indices]
    U, F = state.U[rows, column], state.F[rows, column]
    vacuum = s.body.work_function - simulation.unit * U
    channel = np.exp([s.log_density(m, s.sign) for m in materials] + U - F)
    body = np.exp(
        [s.log_density(m, -s.sign) for m in materials] - U + state.bias.V_BS / simulation.unit
    )
    return {
        "depth_potential": simulation.unit * U,
        "depth_E_c": vacuum - [m.chi for m in materials],
        "depth_E_v": vacuum - [m.chi + m.E_g for m in materials],
        "depth_E_i": vacuum - [m.intrinsic_level for m in materials],
        "depth_E_F": -simulation.unit * F,
        "depth_n": channel if s.sign > 0 else body,
        "depth_p": body if s.sign > 0 else channel,
    }


def require_neutral_bottom(simulation: Simulation, state: State) -> None:
    """Refuse a solution whose depletion region has reached the body contact."""
    if np.abs(state.U[-1] - state.U[-2]).max() > 0.1:
        voltages = ", ".join(f"{k} = {v:g} V" for k, v in state.bias._asdict().items())
        raise ValueError(f"at {voltages} the depletion region is deeper than the simulated body")
