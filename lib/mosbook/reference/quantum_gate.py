"""The gate current of a simulated nMOSFET, with subbands and a polysilicon gate.

DEVSIM solves the transistor with classical electrons and a metal gate. At each point of the gate,
its solution gives the electrons' Fermi level, and the charge that the dopants and the lateral field
leave to the vertical one. With both held fixed, :mod:`.subbands` solves that cut again. The
overlaps keep free electrons, as does the channel where the gate is the emitter.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mosbook.constants import eps_ox, eps_si, q
from mosbook.reference import mesh, planar, tunnelling
from mosbook.reference.checks import Array, biases, known
from mosbook.reference.subbands import Cut, Solution

_STACK = ("t_ox", "channel", "splitting", "N_poly", "phi_ox", "m_ox", "T", "work_function")


def _column(
    cut: Cut, V_G: Any, y: Array, psi: Array, n: Array, V_ox: float, in_channel: bool
) -> Solution:
    """Solve again the cut on which DEVSIM found the potential `psi` and the density `n`."""
    mobile = q * (cut.N_A * np.exp(-psi / cut.body.V_t) - n) * mesh.shared(np.diff(y), 0)
    displacement = -eps_si * np.diff(psi) / np.diff(y)
    above = displacement - eps_ox * V_ox / cut.t_ox - np.cumsum(mobile)[:-1]  # by Gauss's law
    faces = np.concatenate([[0], mesh.centres(cut.y), cut.y[-1:]])
    fixed = np.diff(np.interp(faces, [0, *mesh.centres(y)], [0, *above]))
    E_F = np.interp(cut.y, y, cut.edge - psi + cut.body.V_t * np.log(n / cut.N_c))
    return cut.solve(V_G, fixed, E_F, np.interp(cut.y, y, psi), in_channel and V_G + E_F[0] > 0)


def solve(
    *,
    V_GS: ArrayLike,
    V_DS: ArrayLike,
    L: float,
    W: float,
    outputs: Sequence[str] = (),
    refine: float = 1.0,
    **arguments: Any,
) -> dict[str, Array]:
    """Simulate an nMOSFET, and add up what tunnels through its oxide.

    Parameters
    ----------
    V_GS, V_DS, L, W, refine
        As for :func:`.planar.solve`.
    outputs
        ``"oxide"`` adds ``x`` and, along it, ``oxide_voltage`` and ``gate_drop`` (V) and
        ``tunnelling_density`` (A/m²).
    **arguments
        The stack of :func:`.subbands.solve`, and the rest for :func:`.planar.solve`.

    Returns
    -------
    dict
        The currents of :func:`.tunnelling.solve`, and ``surface_minimum``. That and the channel's
        ``current`` are the classical solution's.
    """
    known("outputs", outputs, ("oxide",))
    V_GS, V_DS = biases(V_GS=V_GS, V_DS=V_DS)
    stack = {name: arguments.pop(name) for name in _STACK if name in arguments}
    cut = Cut(**stack)
    shared = {"t_ox": cut.t_ox, "T": cut.T, "V_FB": cut.V_FB, "refine": refine, "L": L, "W": W}
    layer = {**stack["channel"], "N_c": cut.N_c}
    found = planar.solve(
        V_GS=V_GS, V_DS=V_DS, layers=[layer], outputs=["oxide", "map"], **shared, **arguments
    )

    x, y = found["x"], found["y_map"]
    rows, columns = y >= 0, np.searchsorted(found["x_map"], x)
    cut = Cut(**stack, depth=y[-1], refine=refine)
    in_channel = np.abs(x - L / 2) < L / 2 * (1 - 1e-9)
    charge, drop, density = np.empty((3, *V_GS.shape, len(x)))
    for bias in np.ndindex(V_GS.shape):
        psi, n = found["potential_map"][bias][rows], found["density_map"][bias][rows]
        for i, (j, V_ox) in enumerate(zip(columns, found["oxide_voltage"][bias], strict=True)):
            solved = _column(cut, V_GS[bias], y[rows], psi[:, j], n[:, j], V_ox, in_channel[i])
            charge[bias][i], drop[bias][i] = solved.gate_charge, solved.gate_drop
            density[bias][i] = solved.density

    result = tunnelling.terminal_currents(found, density, L, W)
    result |= {name: found[name] for name in ("current", "surface_minimum")}
    if "oxide" in outputs:
        along = {"oxide_voltage": charge * cut.t_ox / eps_ox, "tunnelling_density": density}
        result |= {"x": x, "gate_drop": drop, **along}
    return result
