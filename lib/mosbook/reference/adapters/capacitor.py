"""A `MosCapacitor` as a request to the one-dimensional solver."""

from typing import Any

from mosbook.constants import eps_0, n_i_ref, q
from mosbook.reference import Request


def gate_stack(device: Any) -> dict[str, Any]:
    """The body, oxide and gate. A shallow implant and the oxide's charge are one sheet.

    What has the solver's default is left out, since the request is the key of a stored result.
    """
    body = {"doping": -device.N_A if device.channel == "n" else device.N_A}
    if device.kappa_si != 11.9:
        body["eps"] = device.kappa_si
    if device.n_i_ref != n_i_ref:
        body["n_i"] = float(f"{device.n_i:.12g}")
    sheet = q * device.N_I - device.Q_0
    stack = {
        "layers": [body],
        "t_ox": device.t_ox,
        "V_FB": device.V_FB + sheet * device.t_ox / (device.kappa * eps_0),
        "T": device.T,
    }
    return stack if device.kappa == 3.9 else stack | {"eps_ox": device.kappa}


def request(device: Any, V_GS: Any, V_DS: Any, **options: Any) -> Request:
    """`V_GS` is the gate voltage from the body (V); `options` go to `capacitor.solve`."""
    if V_DS.any():
        raise ValueError(f"V_DS = {V_DS} V must be 0: a capacitor has no drain")
    arguments = {"V_G": V_GS, **gate_stack(device)}
    return Request("mosbook.reference.capacitor:solve", arguments | options)
