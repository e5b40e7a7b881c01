"""Opening the files that release 0.1.0 saved, so that they keep their currents."""

from types import SimpleNamespace
from typing import Any

import numpy as np

from mosbook.models.ballistic import unbiased

#: With these values, a device that was saved without them keeps its currents.
_ADDED: dict[str, Any] = {
    "channel": "n",
    "gate": "polysilicon",
    "gate_follows_bias": False,
    "R_c": 0.0,
    "G_leak": 0.0,
    "k_leak": 0.0,
    "k_mu": 0.0,
    "V_round": 4e-4,
    "n_body": 1.0,
    "n_short": 0.0,
    "n_drain": 0.0,
    "v_sat": None,
    "L_extra": 0.0,
    "softness": 2.0,
    "V_off": 0.0,
}


def upgraded(model: Any, parameters: dict[str, Any]) -> dict[str, Any]:
    """The parameters with those that the release lacked. A later file's come back as they are.

    That release took the fits of eq. 11 at the device's own temperature. A fitted flat band
    made up for the error, so it takes over the difference, unless that is beyond its range.
    """
    if _ADDED.keys() & parameters.keys():
        return parameters
    parameters = parameters | _ADDED
    if parameters.get("V_FB") is None:
        return parameters
    v = SimpleNamespace(**model(**parameters).quantities)
    if v.quantum_poly:
        V_FB = v.V_FB + unbiased.gate_terms(v, v.n_i)[2] - v.dV_PG
        parameters["V_FB"] = np.where(np.abs(V_FB) <= 3, V_FB, v.V_FB)
    return parameters
