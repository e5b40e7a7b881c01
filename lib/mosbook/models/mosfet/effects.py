"""The parameters by which the transistors of a real process differ from the ideal one."""

from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np

from mosbook.models.capacitor.stack import GateStack
from mosbook.models.device import Value, parameter


@dataclass(frozen=True, kw_only=True)
class ProcessEffects(GateStack):
    """What only the "process" variant of `Mosfet` reads. See there for the parameters."""

    dL: Value = parameter(0.0, -1e-4, 1e-4, "m")
    dW: Value = parameter(0.0, -1e-4, 1e-4, "m")
    P_body: Value = parameter(0.0, 0, 1e18, "m⁻²")
    P_sheet: Value = parameter(0.0, -1e11, 1e11, "m⁻¹")
    V_halo: Value = parameter(0.0, 0, 1, "V")
    L_halo: Value = parameter(1e-7, 1e-9, 1e-4, "m")
    grading: Value = parameter(0.0, -0.9, 10)
    k_share: Value = parameter(0.0, 0, 10)
    k_lam: Value = parameter(1.0, 1e-6, 10)
    k_W: Value = parameter(0.0, -20, 20)
    dibl_L: Value = parameter(0.0, 0, 0.2, "V/V")
    n_0: Value = parameter(0.0, 0, 50)
    theta_B: Value = parameter(0.0, 0, 2)
    L_mu: Value = parameter(0.0, 0, 1e-4, "m")
    R_c: Value = parameter(0.0, 0, 1e4, "Ω m")
    m_sat: Value = parameter(2.0, 1, 8)
    l_clm: Value = parameter(0.0, 0, 1e-4, "m")

    @cached_property
    def _effects(self) -> list[str]:
        """The names of those that differ from their defaults."""
        return [name for name in DEFAULTS if np.any(getattr(self, name) != DEFAULTS[name])]


DEFAULTS = {field.name: field.default for field in fields(ProcessEffects)[len(fields(GateStack)) :]}
