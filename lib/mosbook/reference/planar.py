"""The planar bulk MOSFET, n- or p-channel, on a stack of semiconductor layers.

The source and drain are uniformly doped rectangles with abrupt junctions at x = 0 and x = L. They
cut through the layers and keep each layer's bands. Their contacts are on the side walls, and the
body's is along the bottom.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from mosbook.reference import materials, mesh, profiles
from mosbook.reference.checks import Array, biases, known, within
from mosbook.reference.drift_diffusion import Contact, Simulation, State, Structure, layered
from mosbook.reference.sweep import sweep

_ACCESS = 20e-9  # m, from a gate edge to the contact
_FORWARD = 0.6  # the largest forward bias of a junction, as a share of the substrate's gap


def _structure(
    L: float,
    t_ox: float,
    eps_ox: float,
    stack: list[materials.Semiconductor],
    tops: list[float],
    V_FB: float,
    x_j: float,
    N_sd: float,
    overlap: float,
    refine: float,
) -> Structure:
    body = stack[-1]
    sign = 1 if body.doping < 0 else -1
    depleted = body.depletion_width(1.0)

    edge = min(max(L / 300, 1.5e-10), max(depleted / 100, 3e-10))
    fine = [(0.0, edge), (-overlap, max(edge, overlap / 4))]
    half = mesh.axis([0.0, L / 2], fine, 0.2, refine, coarsest=L / 30)
    outside = mesh.axis([-overlap - _ACCESS, -overlap, 0.0], fine, 0.5, refine)
    half = np.append(outside[:-1], half)
    x = np.append(half, L - half[-2::-1])

    bottom = max(tops[-1], x_j) + body.depletion_width(40)
    fine = [(0.0, 1e-10), (x_j, min(x_j, depleted) / 24), (0.9 * depleted, depleted / 9)]
    for top, above, below in zip(tops[1:], stack, stack[1:], strict=False):
        same_bands = (above.chi, above.E_g) == (below.chi, below.E_g)
        fine.append((top, top / 8 if same_bands else 2e-10))
    y = np.append(
        mesh.axis([-t_ox, 0.0], [(0.0, t_ox / 3)], 0, refine)[:-1],
        mesh.axis([*tops, x_j, bottom], fine, 0.3, refine),
    )

    cells = layered(y, tops, len(x) - 1)
    surface, junction = mesh.nearest(y, 0.0), mesh.nearest(y, x_j)
    cells[surface:junction, np.abs(mesh.centres(x) - L / 2) > L / 2] += len(stack)
    wall = slice(surface, max(mesh.nearest(y, x_j / 2), surface + 1) + 1)
    gate = slice(mesh.nearest(x, -overlap), mesh.nearest(x, L + overlap) + 1)
    return Structure(
        x=x,
        y=y,
        cells=cells,
        materials=[*stack, *(replace(layer, doping=sign * N_sd) for layer in stack)],
        eps_insulator=eps_ox,
        body=body,
        sign=sign,
        contacts={
            "gate": Contact((0, gate), "V_GS", -V_FB),
            "body": Contact((-1, slice(None)), "V_BS", 0.0),
            "source": Contact((wall, 0), None, None, injects=True),
            "drain": Contact((wall, -1), "V_DS", None, injects=True),
        },
    )


def solve(
    *,
    V_GS: ArrayLike,
    V_DS: ArrayLike,
    V_BS: ArrayLike = 0.0,
    L: float,
    W: float,
    t_ox: float,
    layers: Sequence[Mapping[str, float]],
    mobility: float | Mapping[str, float],
    V_FB: float | None = None,
    work_function: float | None = None,
    x_j: float = 50e-9,
    N_sd: float = 1e26,
    overlap: float = 0.0,
    eps_ox: float = 3.9,
    T: float = 300.0,
    outputs: Sequence[str] = (),
    refine: float = 1.0,
) -> dict[str, Array]:
    """Solve a planar transistor: n-channel on a p-type substrate, p-channel on an n-type one.

    Potentials are measured from the neutral substrate at V_BS = 0, and electron energies from the
    source's Fermi level. A pMOSFET takes negative voltages and gives a negative current.

    Parameters
    ----------
    V_GS, V_DS, V_BS
        Voltages from the source, V; they broadcast.
    L, W
        Distance between the junctions, and width, m.
    t_ox, eps_ox
        The insulator's thickness (m) and relative permittivity.
    layers
        From the surface down to the substrate; see :func:`.materials.stack`.
    mobility
        See :func:`.materials.mobility_law`.
    V_FB, work_function
        One of the two, V. ``V_FB`` is the gate's work function less the neutral substrate's.
    x_j, N_sd
        Depth (m) and doping (1/m³) of the source and drain.
    overlap
        How far the gate reaches beyond each junction, m.
    T
        Temperature, K.
    outputs
        ``"surface"`` adds ``x`` (the whole gate) and ``surface_potential``. ``"oxide"`` adds, on
        the same ``x``, ``oxide_voltage`` (gate less surface), the channel carriers'
        ``surface_density`` (1/m³) and ``sheet_density`` (1/m²), and ``surface_E_c``,
        ``surface_E_v`` and ``surface_E_F`` (eV). ``"depth"`` adds, at mid-channel, ``y``, the
        arrays of :func:`.profiles.depth_profile` and ``layer_density`` (1/m² in each layer).
        ``"map"`` adds ``x_map``, ``y_map``, ``potential_map`` and ``density_map``. ``"flow"`` adds
        ``x_flow`` and ``current_flow``, the current through every cross-section of the channel.
    refine
        Divides every mesh spacing.

    Returns
    -------
    dict
        ``current`` (A), ``gate_charge`` (C) and ``surface_minimum`` (V): the surface potential at
        the top of the barrier, which for a pMOSFET is a maximum.
    """
    voltages = biases(V_GS=V_GS, V_DS=V_DS, V_BS=V_BS)
    known("outputs", outputs, ("surface", "oxide", "depth", "map", "flow"))
    within("W", W, 1e-9, 1, "m")
    stack, tops = materials.stack(layers, T)
    V_FB = materials.flat_band(V_FB, work_function, stack[-1])
    s = _structure(
        within("L", L, 5e-9, 1e-3, "m"),
        within("t_ox", t_ox, 1e-10, 1e-5, "m"),
        within("eps_ox", eps_ox, 1, 300),
        stack,
        tops,
        V_FB,
        within("x_j", x_j, 1e-9, 1e-5, "m"),
        within("N_sd", N_sd, 1e22, 1e27, "1/m³"),
        within("overlap", overlap, 0, 1e-5, "m"),
        refine,
    )
    forward = max((s.sign * voltages[2]).max(), (s.sign * (voltages[2] - voltages[1])).max())
    if forward > _FORWARD * s.body.E_g:
        raise ValueError(
            f"V_DS and V_BS forward bias a junction of this {'n' if s.sign > 0 else 'p'}-channel "
            f"device by {forward:g} V; the limit is {_FORWARD * s.body.E_g:.2f} V"
        )
    simulation = Simulation(s, materials.mobility_law(mobility))
    surface, middle, gate = mesh.nearest(s.y, 0.0), len(s.x) // 2, s.contacts["gate"].nodes[1]
    source, drain = mesh.nearest(s.x, 0.0), mesh.nearest(s.x, L)
    channel = slice(source, drain + 1)
    heights = mesh.shared(np.diff(s.y), 0)
    rows, layer_of = profiles.cut(s, middle)

    def along_oxide(state: State) -> dict[str, Array]:
        U, F = state.U[surface, gate], state.F[surface, gate]
        E_c = s.body.work_function - stack[0].chi - simulation.unit * U
        return {
            "oxide_voltage": state.bias.V_GS - V_FB - simulation.unit * U,
            "surface_density": np.exp(s.log_density(stack[0], s.sign) + U - F),
            "sheet_density": (heights @ simulation.carriers(state))[gate],
            "surface_E_c": E_c,
            "surface_E_v": E_c - stack[0].E_g,
            "surface_E_F": -simulation.unit * F,
        }

    def measure(state: State) -> dict[str, ArrayLike]:
        profiles.require_neutral_bottom(simulation, state)
        row: dict[str, ArrayLike] = {
            "current": W * simulation.current(state),
            "gate_charge": W * simulation.gate_charge(state.U),
            "surface_minimum": simulation.unit
            * mesh.lowest(s.x[channel], state.U[surface, channel]),
        }
        if "surface" in outputs:
            row["surface_potential"] = simulation.potential(state)[surface, gate]
        if "oxide" in outputs:
            row.update(along_oxide(state))
        if "depth" in outputs:
            profile = profiles.depth_profile(simulation, state, middle)
            density = profile["depth_n" if s.sign > 0 else "depth_p"]
            slabs = mesh.centres(density) * np.diff(s.y[rows])
            row.update(profile, layer_density=np.bincount(layer_of[1:], slabs, len(stack)))
        if "map" in outputs:
            density = simulation.carriers(state)  # the surface's control volumes are part oxide
            density[surface] *= (s.y[surface + 1] - s.y[surface - 1]) / s.y[surface + 1]
            row |= {"potential_map": simulation.potential(state), "density_map": density}
        if "flow" in outputs:
            row["current_flow"] = W * simulation.flow(state)[source:drain]
        return row

    result = sweep(simulation, V_FB, voltages, measure)
    if "surface" in outputs or "oxide" in outputs:
        result["x"] = s.x[gate]
    if "depth" in outputs:
        result["y"] = s.y[rows]
    if "map" in outputs:
        result |= {"x_map": s.x, "y_map": s.y}
    if "flow" in outputs:
        result["x_flow"] = mesh.centres(s.x[channel])
    return result
