"""A `TripleMaterialGate` as the two-dimensional solver sees it: dimensions and materials only."""

from typing import Any

from mosbook.reference import Request


def request(device: Any, V_GS: Any, V_DS: Any, **options: Any) -> Request:
    """The simulation of `device` at the biases (V). `options` go to `double_gate.solve`.

    The solver gets the strained film's bands, and finds the flat-band and built-in potentials
    for itself. The mobility is constant, as in the models. A device whose `transport` is
    "scattering" gets Boltzmann's equation along the channel, and the others drift-diffusion.
    """
    fields = ("L", "W", "t_si", "t_f", "eps_f", "work_functions", "split")
    film = {name: getattr(device, name) for name in ("chi", "E_g", "N_c", "N_v")}
    arguments = {name: getattr(device, name) for name in fields} | {
        "film": {"doping": -device.N_A, **film},
        "mobility": device.mobility,
        "V_GS": V_GS,
        "V_DS": V_DS,
    }
    if getattr(device, "transport", None) == "scattering":
        arguments["mass"] = device.m_c
        return Request("mosbook.reference.double_gate_boltzmann:solve", arguments | options)
    return Request("mosbook.reference.double_gate:solve", arguments | options)
