"""The one-dimensional MOS capacitor, solved on a strip one cell wide."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from mosbook.constants import q
from mosbook.reference import materials, mesh, profiles
from mosbook.reference.checks import Array, ConvergenceError, biases, known, within
from mosbook.reference.drift_diffusion import Bias, Contact, Simulation, State, Structure, layered
from mosbook.reference.sweep import sweep

_WIDTH = 1e-6  # m; wide, so that the strip's two columns are barely coupled
_NO_CARRIERS = 1e5  # a quasi-Fermi potential, in kT/q, that empties the inversion layer
_PROBE = 1e-4  # the small signal, in kT/q


def solve(
    *,
    V_G: ArrayLike,
    layers: Sequence[Mapping[str, float]],
    t_ox: float,
    V_FB: float | None = None,
    work_function: float | None = None,
    eps_ox: float = 3.9,
    T: float = 300.0,
    outputs: Sequence[str] = (),
    refine: float = 1.0,
) -> dict[str, Array]:
    """Solve a MOS capacitor on either type of substrate.

    Parameters
    ----------
    V_G
        Gate voltages from the substrate, V.
    layers
        From the surface down to the substrate; see :func:`.materials.stack`.
    t_ox, eps_ox
        The insulator's thickness (m) and relative permittivity.
    V_FB, work_function
        One of the two, V. ``V_FB`` is the gate's work function less the neutral substrate's.
    T
        Temperature, K.
    outputs
        ``"deep"`` adds ``capacitance_deep`` and ``surface_potential_deep``, with no minority
        carriers. ``"depth"`` adds ``y`` and the arrays of :func:`.profiles.depth_profile`.
    refine
        Divides every mesh spacing.

    Returns
    -------
    dict
        ``surface_potential`` (V, from the neutral substrate); ``gate_charge`` and
        ``inversion_charge`` (C/m², the latter in excess of the neutral substrate's minority
        carriers); ``capacitance`` at low frequency and ``capacitance_high`` (F/m²), at which the
        minority carriers may move but their number is fixed.
    """
    voltages = biases(V_G=V_G)
    known("outputs", outputs, ("deep", "depth"))
    within("t_ox", t_ox, 1e-10, 1e-5, "m")
    stack, tops = materials.stack(layers, T)
    body = stack[-1]
    V_FB = materials.flat_band(V_FB, work_function, body)

    bottom = tops[-1] + body.depletion_width(200)
    fine = [(0.0, 1e-11), *((top, 1e-10) for top in tops[1:])]
    y = np.append(-t_ox, mesh.axis([*tops, bottom], fine, 0.04, refine))
    structure = Structure(
        x=np.array([0, _WIDTH]),
        y=y,
        cells=layered(y, tops, 1),
        materials=stack,
        eps_insulator=within("eps_ox", eps_ox, 1, 300),
        body=body,
        sign=1 if body.doping < 0 else -1,
        contacts={
            "gate": Contact((0, slice(None)), "V_GS", -V_FB),
            "body": Contact((-1, slice(None)), "V_BS", 0.0),
        },
    )
    simulation = Simulation(structure)
    heights = mesh.shared(np.diff(y), 0)
    background = np.exp(structure.log_density(body, structure.sign)) * bottom

    def response(state: State, gate: float, fermi: float) -> Array:
        """The change of U per unit of small signal on the gate and on the minority carriers."""
        changes = []
        for probe in (_PROBE, -_PROBE):
            simulation.apply(Bias(state.bias.V_GS + gate * probe * simulation.unit))
            step = simulation.engine.newton_step(state.U, state.F + fermi * probe)
            if step is None:
                raise ConvergenceError(f"no small-signal solution at V_G = {state.bias.V_GS:g} V")
            changes.append(step[0])
        return (changes[0] - changes[1]) / (2 * _PROBE)

    def capacitance(change: Array) -> float:
        return simulation.gate_charge(change) / (simulation.unit * _WIDTH)

    def measure(state: State) -> dict[str, ArrayLike]:
        profiles.require_neutral_bottom(simulation, state)
        carriers = simulation.carriers(state)[:, 0] * heights
        by_gate, by_fermi = response(state, 1, 0), response(state, 0, 1)
        # At high frequency the quasi-Fermi level moves just enough to keep the carriers' number.
        fermi = (carriers @ by_gate[:, 0]) / (carriers @ (1 - by_fermi[:, 0]))
        row: dict[str, ArrayLike] = {
            "surface_potential": simulation.potential(state)[1, 0],
            "gate_charge": simulation.gate_charge(state.U) / _WIDTH,
            "inversion_charge": -structure.sign * q * (carriers.sum() - background),
            "capacitance": capacitance(by_gate),
            "capacitance_high": capacitance(by_gate + fermi * by_fermi),
        }
        if "depth" in outputs:
            row.update(profiles.depth_profile(simulation, state, 0))
        return row

    def measure_deep(state: State) -> dict[str, ArrayLike]:
        profiles.require_neutral_bottom(simulation, state)
        return {
            "surface_potential_deep": simulation.potential(state)[1, 0],
            "capacitance_deep": capacitance(response(state, 1, 0)),
        }

    result = sweep(simulation, V_FB, voltages, measure)
    if "deep" in outputs:
        result |= sweep(simulation, V_FB, voltages, measure_deep, _NO_CARRIERS)
    if "depth" in outputs:
        result["y"] = y[profiles.cut(structure, 0)[0]]
    return result
