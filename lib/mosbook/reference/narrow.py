"""A long channel cut across its width: how its edges change the charge that the gate induces."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from mosbook.reference import materials, mesh
from mosbook.reference.checks import Array, biases, known, within
from mosbook.reference.drift_diffusion import (
    INSULATOR,
    Contact,
    Simulation,
    State,
    Structure,
    layered,
)
from mosbook.reference.sweep import sweep


def solve(
    *,
    V_G: ArrayLike,
    W: float,
    t_ox: float,
    t_field: float,
    layers: Sequence[Mapping[str, float]],
    V_FB: float,
    isolation: str = "field oxide",
    eps_ox: float = 3.9,
    T: float = 300.0,
    refine: float = 1.0,
) -> dict[str, Array]:
    """Solve half of the section, from the middle of the channel outwards.

    Beside the channel of width ``W`` (m) lies an insulator of thickness ``t_field`` (m). As a
    ``"field oxide"`` it stands on the silicon, and the gate steps up onto it. As a ``"trench"`` it
    is sunk into the silicon, and the gate runs level across it. It has the permittivity of the
    gate's insulator. The other arguments are those of :func:`.capacitor.solve`.

    Returns
    -------
    dict
        ``sheet_density``: the channel's carriers per length, over ``W`` (1/m²).
    """
    voltages = biases(V_G=V_G)
    known("isolation", [isolation], ("field oxide", "trench"))
    edge, t_ox = within("W", W, 1e-8, 1e-3, "m") / 2, within("t_ox", t_ox, 1e-10, 1e-5, "m")
    t_field = within("t_field", t_field, 2 * t_ox, 1e-4, "m")
    stack, tops = materials.stack(layers, T)
    body, trench = stack[-1], isolation == "trench"
    deep = tops[-1] + body.depletion_width(10)
    x = mesh.axis([0, edge, edge + t_field + deep], [(edge, t_ox / 20)], 0.35, refine)
    lines = [-t_ox, 0, *tops, *([t_field, t_field + deep] if trench else [-t_field, deep])]
    above = mesh.axis([v for v in lines if v <= 0], [(-t_ox, t_ox / 5)], 0.35, refine)
    below = mesh.axis([v for v in lines if v >= 0], [(0, 2e-10)], 0.25, refine)
    y = np.append(above[:-1], below)
    cells = layered(y, tops, len(x) - 1)
    side, top, surface = mesh.nearest(x, edge), mesh.nearest(y, -t_ox), mesh.nearest(y, 0)
    gates: list[tuple[int | slice, int | slice]] = [(0, slice(None))]
    if trench:
        cells[surface : mesh.nearest(y, t_field), side:] = INSULATOR
    else:
        gates += [(slice(1, top + 1), side), (top, slice(0, side))]
    V_FB = materials.flat_band(V_FB, None, body)
    contacts = {f"gate{i}": Contact(nodes, "V_GS", -V_FB) for i, nodes in enumerate(gates)}
    structure = Structure(
        x=x,
        y=y,
        cells=cells,
        materials=stack,
        eps_insulator=within("eps_ox", eps_ox, 1, 300),
        body=body,
        sign=1 if body.doping < 0 else -1,
        contacts=contacts | {"body": Contact((-1, slice(None)), "V_BS", 0.0)},
    )
    simulation = Simulation(structure)
    heights, widths = (mesh.shared(np.diff(lines), 0) for lines in (y, x))

    def measure(state: State) -> dict[str, ArrayLike]:
        return {"sheet_density": heights @ simulation.carriers(state) @ widths / edge}

    return sweep(simulation, V_FB, voltages, measure)
