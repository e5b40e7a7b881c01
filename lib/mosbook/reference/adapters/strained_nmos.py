"""Chapter 3's transistor for the reference solver: one thick strained layer under an n⁺ gate."""

from typing import Any

from mosbook.constants import chi_si
from mosbook.reference.records import Request

#: Assumed, since the source gives none: an inversion layer's mobility (m²/Vs) and velocity (m/s).
MOBILITY = {"mu": 0.03, "v_sat": 1e5}


def stack(device: Any) -> dict[str, Any]:
    """The arguments of :func:`.subbands.solve` that describe the device."""
    return {
        "t_ox": device.t_ox,
        "channel": {
            "doping": -device.N_A,
            "chi": device.chi_s,
            "E_g": device.E_gs,
            "N_v": device.N_vs,
        },
        "splitting": device.E_split,
        "N_poly": device.N_poly,
        "work_function": chi_si,
        "phi_ox": device.phi_b,
        "m_ox": device.m_b,
        "T": device.T,
    }


def request(device: Any, V_GS: Any, V_DS: Any, **options: Any) -> Request:
    """The request for the solver, whose arguments the options replace or extend.

    That is :func:`.quantum_gate.solve` if the device has subbands, and otherwise
    :func:`.tunnelling.solve`. The printed variant is the same silicon as the corrected one.
    """
    if device.variant == "printed":
        device = device.replace(variant="corrected")
    arguments = stack(device) | {
        "V_GS": V_GS,
        "V_DS": V_DS,
        "L": device.L,
        "W": device.W,
        "overlap": device.L_ov,
        "x_j": device.x_j,
        "N_sd": device.N_sd,
        "mobility": MOBILITY,
    }
    if device.has_subbands:
        return Request("mosbook.reference.quantum_gate:solve", arguments | options)
    if device.T != 300:
        cause = "classical electrons are simulated only at 300 K"
        raise ValueError(f"T = {device.T:g} K, but {cause}: give the improved, quantised variant")
    del arguments["splitting"], arguments["T"]
    return Request("mosbook.reference.tunnelling:solve", arguments | {"mass": device.m_d} | options)
