"""A `BallisticMosfet` as a request to the planar solver, or its gate stack to a quantum one."""

from typing import Any

import numpy as np

from mosbook.constants import chi_si
from mosbook.reference import Request

#: What a simulation needs and the compact model lacks, in SI units. The source gives none of it:
#: these are round values for shallow extensions and a heavily doped channel.
ASSUMED = {
    "x_j": 10e-9,
    "N_sd": 1e26,
    "overlap": 2e-9,
    "mobility": {"mu": 0.03, "E_normal": 1e8, "v_sat": 1e5},
}


def request(device: Any, V_GS: Any, V_DS: Any, solver: str = "planar", **options: Any) -> Request:
    """The device at the given voltages (V). `options` go to the solver's `solve`.

    "planar" is classical drift-diffusion under a metal gate: compare it with `device.classical()`.
    "schrodinger" (a metal gate) and "density_gradient" (a polysilicon gate, with the device's
    quantum switches) solve across a long channel at V_DS = 0. "top_of_barrier" gives the
    ballistic current of the first of these. No fitted parameter is passed on, nor `R_c`.
    """
    if device.channel == "p" and solver != "planar":
        raise ValueError(f"solver = {solver!r} knows only electrons: give channel = 'n'")
    arguments = {"t_ox": device.t_ox, "T": device.T}
    if device.V_FB is None and device.channel == "n":
        arguments["work_function"] = chi_si
    else:
        arguments["V_FB"] = device.polarity * device.quantities["V_FB"]
    if solver == "planar":
        arguments |= {"V_GS": V_GS, "V_DS": V_DS, "L": device.L, "W": device.W, **ASSUMED}
        arguments |= {"layers": [{"doping": -device.polarity * device.N_sub}]}
    elif solver == "schrodinger":
        arguments |= {"V_G": V_GS, "N_A": device.N_sub, "m_t": device.m_t, "m_l": device.m_l}
    elif solver == "top_of_barrier":
        arguments |= {"V_G": V_GS, "V_DS": V_DS, "N_A": device.N_sub, "W": device.W}
        arguments |= {"m_t": device.m_t, "m_l": device.m_l}
    elif solver == "density_gradient":
        arguments |= {"V_G": V_GS, "N_A": device.N_sub, "N_poly": device.N_poly, "mass": device.m_l}
        arguments |= {"quantum_gate": device.quantum_poly, "quantum_channel": device.quantum_1d}
    else:
        known = "'planar', 'schrodinger', 'top_of_barrier' or 'density_gradient'"
        raise ValueError(f"solver = {solver!r} is not {known}")
    if "V_DS" not in arguments and np.any(V_DS):
        raise ValueError(f"V_DS = {np.max(np.abs(V_DS)):g} V must be 0 for solver = {solver!r}")
    return Request(f"mosbook.reference.{solver}:solve", arguments | options)
