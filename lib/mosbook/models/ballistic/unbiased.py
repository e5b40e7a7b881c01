"""All of chapter 5's model that depends on no bias. It is found once for each device."""

from dataclasses import fields
from types import SimpleNamespace
from typing import Any

import numpy as np

from mosbook.constants import n_i_ref
from mosbook.models.ballistic import chain
from mosbook.models.compile import compiled
from mosbook.units import nm

silicon, temperature = compiled("silicon"), compiled("temperature")
barrier, charge = compiled("ballistic.barrier"), compiled("ballistic.charge")
gate, transport = compiled("ballistic.gate"), compiled("ballistic.transport")
improved = compiled("ballistic.improved")

_DECAY = 4.0  # the source's choice of α in eq. 2
_FAR = 600  # beyond this argument cosh would overflow, and nothing depends on it


def quantities(device: Any) -> SimpleNamespace:
    """The device's parameters and what follows from them, mirrored into an n channel."""
    v = SimpleNamespace(**{field.name: getattr(device, field.name) for field in fields(device)})
    v.N_A, v.t_nm, v.alpha_wkb = device.N_sub, device.t_ox / nm, _DECAY
    if device.V_round is None:
        v.V_round = 0.025 if device.variant == "improved" else 0.0025

    def find(**equations: Any) -> None:
        for name, equation in equations.items():
            setattr(v, name, equation(v))

    find(phi_t=silicon.thermal_voltage, E_g=silicon.band_gap, n_i=silicon.intrinsic_density)
    find(phi_F=silicon.fermi_potential, V_bi=silicon.built_in_potential)
    v.psi_0 = v.psi_T = 2 * v.phi_F
    v.V_a, v.W_d = v.V_bi - v.psi_0, silicon.depletion_width(v, psi_s=v.psi_0)
    v.V_FB = -v.V_bi if device.V_FB is None else device.polarity * device.V_FB
    find(C_ox=silicon.oxide_capacitance, lam=barrier.natural_length)
    find(body_factor=barrier.gate_leverage, Q_d=charge.depletion_charge)
    v.E_1 = v.V_PD = v.dV_PG = v.dV_2D = 0.0
    for _ in range(4 if device.quantum_1d else 0):  # each pass gains more than a digit
        find(E_1=charge.ground_level, N_2D=charge.subband_states, N_cl=charge.classical_states)
        find(psi_T=charge.threshold_potential, Q_d=charge.depletion_charge)
    if device.poly_depletion and device.gate != "metal":
        v.V_PD = gate.gate_depletion(v, Q_g=v.Q_d)
    find(V_T1=charge.long_threshold, Q_T=charge.threshold_charge, eta_0=charge.slope_factor)
    if device.quantum_poly and device.gate != "metal":
        v.V_ox = gate.oxide_voltage(v, Q_0=0.0)
        find(K_g=gate.field_coefficient, B_g=gate.doping_voltage)
        v.c_1, v.c_2, v.dV_PG = gate_terms(v, n_i_ref)  # the source fitted them at 300 K
    roll_off, length = barrier.roll_off, v.L
    if device.variant == "improved":
        roll_off, length = barrier.improved_roll_off, improved.junction_distance(v)
    v.dV_SCE = roll_off(v, L=np.minimum(length, _FAR * v.lam / v.DVT1))
    v.L_span, v.L_reach = np.minimum(v.L, _FAR * v.lam), np.minimum(length, _FAR * v.lam / v.Dsub)
    v.V_aD_max = barrier.barrier_limit(v, L=v.L_span)
    v.coupling = improved.drain_coupling(v, L=v.L_reach)
    v.U0_T = temperature.mobility(v, mu_ref=v.U0)
    find(v_T=transport.thermal_velocity, Q_1=transport.stream_states)
    v.V_T0 = chain.run(chain.threshold(device), v, V_fall=0.0).V_T
    return v


def gate_terms(v: SimpleNamespace, n_i: Any) -> tuple[Any, Any, Any]:
    """The fits c₁ and c₂ at this intrinsic density, and the gate's shift that they give."""
    printed = v.variant == "printed"
    c_1 = (gate.printed_field_factor if printed else gate.field_factor)(v, n_i=n_i)
    c_2 = gate.doping_factor(v, n_i=n_i)
    return c_1, c_2, (gate.printed_gate_shift if printed else gate.gate_shift)(v, c_1=c_1, c_2=c_2)
