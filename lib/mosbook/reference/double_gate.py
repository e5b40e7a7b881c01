"""The symmetric n-channel double-gate MOSFET, whose gates are made of several metals.

Half of the film is solved, with a mirror at its centre. The film's two ends are held at V_bi and
V_bi + V_DS, with no n⁺ regions, and the dielectric's side walls are insulating.
"""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from mosbook.reference import materials, mesh
from mosbook.reference.checks import Array, biases, known, within
from mosbook.reference.drift_diffusion import Contact, Simulation, State, Structure, layered
from mosbook.reference.sweep import sweep


def solve(
    *,
    V_GS: ArrayLike,
    V_DS: ArrayLike,
    L: float,
    W: float,
    t_si: float,
    t_f: float,
    eps_f: float,
    work_functions: Sequence[float],
    split: Sequence[float],
    film: Mapping[str, float],
    mobility: float | Mapping[str, float],
    V_bi: float | None = None,
    T: float = 300.0,
    outputs: Sequence[str] = (),
    refine: float = 1.0,
) -> dict[str, Array]:
    """Solve a double-gate transistor. Potentials are measured from the neutral film.

    Parameters
    ----------
    V_GS, V_DS
        Voltages from the source, V; they broadcast.
    L, W, t_si, t_f
        Channel length, width of one gate, and thicknesses of the film and of a dielectric, m.
    eps_f
        The dielectric's relative permittivity.
    work_functions, split
        The gate metals from source to drain (V), and their lengths in any common unit.
    film
        See :func:`.materials.semiconductor`.
    mobility
        See :func:`.materials.mobility_law`.
    V_bi
        Potential of the film's source end, V. By default the conduction band meets the Fermi
        level there: E_g/2 + φ_F.
    T
        Temperature, K.
    outputs
        ``"surface"`` adds ``x``, ``surface_potential`` and ``centre_potential``. ``"map"`` adds
        ``x_map``, ``y_map`` (the film spans 0 to ``t_si``) and ``potential_map``. ``"flow"`` adds
        ``x_flow`` and ``current_flow``, the current through every cross-section.
    refine
        Divides every mesh spacing.

    Returns
    -------
    dict
        ``current`` (A, under both gates), ``surface_minimum`` and ``centre_minimum`` (V).
    """
    voltages = biases(V_GS=V_GS, V_DS=V_DS)
    known("outputs", outputs, ("surface", "map", "flow"))
    within("L", L, 2e-9, 1e-4, "m")
    within("W", W, 1e-9, 1, "m")
    within("t_si", t_si, 1e-9, 1e-6, "m")
    within("t_f", t_f, 1e-10, 1e-6, "m")
    body = materials.semiconductor(film, T)
    if len(split) != len(work_functions) or not len(split):
        raise ValueError(f"split = {split!r} must give one length for each of the work_functions")
    V_FB = np.array([materials.flat_band(None, metal, body) for metal in work_functions])
    ends = np.cumsum([within("split", part, 1e-12, 1e12) for part in split])
    ends = L * ends / ends[-1]
    V_bi = body.work_function - body.chi if V_bi is None else within("V_bi", V_bi, 0, 3, "V")

    natural = np.sqrt(t_si * (body.eps / within("eps_f", eps_f, 1, 300) * t_f / 2 + t_si / 8))
    scale = min(natural, L / 4)
    fine = [(0.0, 1.5e-10), (L, 1.5e-10), *((end, scale / 10) for end in ends[:-1])]
    x = mesh.axis([0.0, *ends], fine, 0.2, refine, coarsest=L / 40)
    y = mesh.axis([-t_f, 0.0, t_si / 2], [(0.0, 1.5e-10)], 0.25, refine)
    surface = mesh.nearest(y, 0.0)
    # A node on the step between two metals takes their mean over its control interval.
    gate = mesh.box_mean(-V_FB[np.searchsorted(ends, mesh.centres(x))][None, :], x, 1)[0]
    structure = Structure(
        x=x,
        y=y,
        cells=layered(y, [0.0], len(x) - 1),
        materials=[body],
        eps_insulator=eps_f,
        body=body,
        sign=1,
        contacts={
            "gate": Contact((0, slice(None)), "V_GS", gate),
            "source": Contact((slice(surface, None), 0), None, V_bi, injects=True),
            "drain": Contact((slice(surface, None), -1), "V_DS", V_bi, injects=True),
        },
    )
    simulation = Simulation(structure, materials.mobility_law(mobility))

    def measure(state: State) -> dict[str, ArrayLike]:
        potential = simulation.potential(state)
        row: dict[str, ArrayLike] = {
            "current": 2 * W * simulation.current(state),
            "surface_minimum": mesh.lowest(x, potential[surface]),
            "centre_minimum": mesh.lowest(x, potential[-1]),
        }
        if "surface" in outputs:
            row |= {"surface_potential": potential[surface], "centre_potential": potential[-1]}
        if "map" in outputs:
            row["potential_map"] = np.vstack([potential, potential[-2::-1]])
        if "flow" in outputs:
            row["current_flow"] = 2 * W * simulation.flow(state)
        return row

    result = sweep(simulation, float(V_FB.mean() + V_bi / 2), voltages, measure)
    if "surface" in outputs:
        result["x"] = x
    if "map" in outputs:
        result |= {"x_map": x, "y_map": np.append(y, t_si - y[-2::-1])}
    if "flow" in outputs:
        result["x_flow"] = mesh.centres(x)
    return result
