"""The double gate with Boltzmann's equation along its channel, on the simulated potential.

Each cross-section counts as one point, whose potential is the one that gives its number of
electrons. The potential is that of drift-diffusion, and is not solved again: below threshold the
electrons on the barrier are too few to change it.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import logsumexp

from mosbook.constants import m_0
from mosbook.reference import boltzmann, double_gate, materials, mesh
from mosbook.reference.checks import Array, biases


def solve(
    *, V_GS: ArrayLike, V_DS: ArrayLike, mass: float = 0.19 * m_0, **device: Any
) -> dict[str, Array]:
    """Solve at each bias (V), for electrons of this `mass` (kg) along the channel.

    The other arguments are those of :func:`.double_gate.solve`. Of a mobility law only the value at
    low field enters Boltzmann's equation.

    Returns
    -------
    dict
        The results of that solver, with its current renamed ``diffusion_current``, and
        ``current``, ``ballistic_current`` and ``backscattering`` from :func:`.boltzmann.solve`.
    """
    V_GS, V_DS = biases(V_GS=V_GS, V_DS=V_DS)
    outputs, T = device.pop("outputs", ()), device.get("T", 300.0)
    wanted = outputs if isinstance(outputs, str) else [*outputs, "map"]  # text is refused there
    result = double_gate.solve(V_GS=V_GS, V_DS=V_DS, outputs=wanted, **device)
    take = result.get if "map" in outputs else result.pop
    x, y, maps = (np.asarray(take(name)) for name in ("x_map", "y_map", "potential_map"))

    film = materials.semiconductor(device["film"], T)
    inside = (y > -1e-15) & (y < device["t_si"] + 1e-15)
    heights = mesh.shared(np.diff(y[inside]), 0)[:, None]
    neutral = film.n_i * np.exp(np.arcsinh(film.doping / (2 * film.n_i)))  # electrons at ψ = 0
    log_sheet = logsumexp(maps[..., inside, :] / film.V_t, axis=-2, b=neutral * heights)
    rows = [
        boltzmann.solve(
            x=x,
            potential=film.V_t * profile,
            V_DS=drain,
            mobility=materials.mobility_law(device["mobility"]).low_field(film),
            mass=mass,
            sheet_density=np.exp(profile.min()),
            W=device["W"],
            T=T,
        )
        for profile, drain in zip(log_sheet.reshape(-1, x.size), V_DS.ravel(), strict=True)
    ]
    result["diffusion_current"] = result["current"]
    for name in ("current", "ballistic_current", "backscattering"):
        result[name] = np.reshape([row[name] for row in rows], V_GS.shape)
    return result
