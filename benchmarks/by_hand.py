"""The models' formulas as plain numpy, to time the compiled ones against.

Each takes the numbers that depend only on the device from the device, as a careful author would.
"""

import numpy as np
from numpy.typing import NDArray

from mosbook import Mosfet, StrainedNmos, StrainedPmos, TripleMaterialGate
from mosbook.constants import eps_0, eps_si, hbar, m_0, q

Array = NDArray[np.float64]


def mosfet_current(d: Mosfet, V_GS: Array, V_DS: Array) -> Array:
    """The bulk-charge current, held between two bounds that the subthreshold current sets."""
    gate, pinned, gamma = V_GS - d.V_FB, 2 * d.phi_F, d.gamma
    depleted = (np.sqrt(np.maximum(gate, 0) + gamma**2 / 4) - gamma / 2) ** 2
    psi = np.clip(depleted, d.phi_t / 2, pinned)
    weak = d.beta * d.phi_t**2 * gamma / 2 * (d.n_i / d.N_A) ** 2 * np.exp(psi / d.phi_t)
    weak *= (1 - np.exp(-V_DS / d.phi_t)) / np.sqrt(psi)
    V_Dsat = np.maximum(depleted - pinned, 0)
    growth = np.exp(np.minimum(V_Dsat / d.phi_t, 200))
    threshold = pinned + gamma * np.sqrt(pinned)
    knee = 2 * (1 + gamma / (2 * np.sqrt(pinned))) * d.phi_t
    drive = np.maximum(gate - threshold, 0)
    gate = threshold + np.where(drive < knee, knee * np.exp(drive / knee - 1), drive)
    V = np.minimum(V_DS, (np.sqrt(gate + gamma**2 / 4) - gamma / 2) ** 2 - pinned)
    body = 2 / 3 * gamma * ((V + pinned) ** 1.5 - pinned**1.5)
    drift = d.beta * (V * (gate - pinned - V / 2) - body)
    return np.clip(drift, weak * (2 - 1 / growth), weak * growth)


def pmos_current(d: StrainedPmos, V_GS: Array, V_DS: Array) -> Array:
    """The current with velocity saturation and overshoot."""
    drive = np.maximum(d.V_T1 - d.sigma * V_DS - V_GS, 0)
    slowing = d.mu_0 / (d.v_sat * d.L)
    V = np.minimum(-V_DS, 2 * drive / (1 + np.sqrt(1 + 2 * slowing * drive)))
    gain = d.mu_0 * d.C_ox * d.W / d.L * (1 + d.a_field * d.delta_w / d.L)
    return -gain * V * (drive - V / 2) / (1 + slowing * V)


def tunnelling_density(d: StrainedNmos, V_ox: Array) -> Array:
    """Direct tunnelling, and Fowler–Nordheim's above the barrier."""
    A = q**2 / (16 * np.pi**2 * hbar * d.phi_b)
    B = 4 * np.sqrt(2 * d.m_b * m_0 * q) * d.phi_b**1.5 / (3 * hbar)
    size = np.maximum(np.abs(V_ox), 1e-12)
    exponent = B * d.t_ox / size * (1 - np.maximum(1 - size / d.phi_b, 0) ** 1.5)
    return A / d.t_ox**2 * V_ox * size * np.exp(-exponent)


def double_gate_current(d: TripleMaterialGate, V_GS: Array, V_DS: Array) -> Array:
    """The source's equations 14 to 25, which need the minimum to lie under the first gate."""
    P = [d.lam**2 * q * d.N_A / eps_si + V_FB for V_FB in d.flat_band_voltages]
    _, L_2, L_3 = d.lengths
    steps = (P[1] - P[2]) * np.cosh(L_3 / d.lam) + (P[0] - P[1]) * np.cosh((L_2 + L_3) / d.lam)
    V_1, V_2 = P[0] + d.V_bi - V_GS, P[2] + d.V_bi + steps + V_DS - V_GS
    growth = np.exp(d.L / d.lam)
    A = (V_2 * growth - V_1) / (growth**2 - 1)
    surface = 2 * np.sqrt(A * (V_1 - A)) + V_GS - P[0]
    bowing = d.eps_f * eps_0 * d.t_si / (4 * eps_si * d.t_f * d.phi_t)
    z = bowing * (surface - V_GS + d.flat_band_voltages[0])
    K = q * d.mobility * d.W * d.phi_t * d.n_i**2 / (d.L * d.N_A) * d.t_si
    return K * (1 - np.exp(-V_DS / d.phi_t)) * np.exp(surface / d.phi_t) * np.expm1(z) / z
