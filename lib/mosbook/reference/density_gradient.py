"""The density-gradient equations across an n⁺ polysilicon gate, its oxide and p-type silicon.

The electrons obey n = n₀ exp((ψ + Λ)/φ_t) with Λ = (ħ²/2qm) (√n)″/√n, and vanish at the oxide. On
either side of the oxide Λ can be switched off. Potentials are counted from the neutral substrate.
"""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve

from mosbook.constants import eps_ox, eps_si, hbar, m_0, q
from mosbook.reference import materials
from mosbook.reference.checks import biases, within
from mosbook.reference.schrodinger import UnsettledError, doped, mesh


def solve(
    *,
    V_G: Any,
    N_A: float,
    t_ox: float,
    N_poly: float,
    V_FB: float | None = None,
    work_function: float | None = None,
    T: float = 300.0,
    mass: float = 0.916 * m_0,
    quantum_gate: bool = True,
    quantum_channel: bool = True,
    refine: float = 1,
) -> dict[str, np.ndarray]:
    """Solve for ψ and Λ together at each gate voltage (V), by Newton's method.

    The dopings are in 1/m³, `t_ox` in m and `mass` in kg. Give one of `V_FB` and the gate's
    `work_function`, in V. `refine` divides the mesh spacing. Returns the channel's
    `sheet_density` (1/m²), `surface_potential` (V), and `gate_drop` (V): the neutral gate's
    potential above that of its face.
    """
    body, (V_G,) = doped("N_A", -1, N_A, T), biases(V_G=V_G)
    below, above = mesh(body, refine), mesh(doped("N_poly", 1, N_poly, T), refine)
    n_i, phi_t = body.n_i, body.V_t
    V_FB = materials.flat_band(V_FB, work_function, body)
    within("t_ox", t_ox, 1e-10, 1e-5, "m")

    y, face = np.concatenate([-t_ox - above[::-1], below]), len(above) - 1
    in_gate, in_oxide = y < 0, np.arange(len(y) - 1) == face
    volume = np.convolve(np.diff(y) * ~in_oxide, [0.5, 0.5])
    difference = sparse.diags_array([-1.0, 1.0], offsets=[0, 1], shape=(len(y) - 1, len(y)))

    def laplacian(coefficient: np.ndarray) -> Any:
        return -difference.T @ _diagonal(coefficient / np.diff(y)) @ difference

    gauss = laplacian(np.where(in_oxide, eps_ox, eps_si))
    quantum = np.where(in_gate, quantum_gate, quantum_channel)
    wall = quantum & np.isin(np.arange(len(y)), [face, face + 1])
    stiffness = hbar**2 / (2 * q * mass) * (quantum & ~wall) / volume
    bending = _diagonal(stiffness) @ laplacian(1.0 * ~in_oxide) @ _diagonal(1.0 * ~wall)
    n_0, p_0 = np.where(in_gate, N_poly, n_i**2 / N_A), np.where(in_gate, 0, N_A)
    doping = np.where(in_gate, N_poly, n_0 - p_0)
    identity = sparse.eye_array(len(y))

    # In the gate the unknown is the potential above the neutral gate's.
    psi, lift = np.where(in_gate, 0, np.maximum(1 - 2 * y / y[-1], 0) ** 2), np.zeros(len(y))
    rows = []
    for gate in np.ravel(V_G) - V_FB:
        offset = gauss @ (gate * in_gate)
        for _ in range(300):
            root = np.exp((psi + lift) / (2 * phi_t))
            n, p = n_0 * root**2 * ~wall, p_0 * np.exp(-psi * ~in_gate / phi_t)
            potential = bending @ root / root
            slope = (_diagonal(1 / root) @ bending @ _diagonal(root) - _diagonal(potential)) / (
                2 * phi_t
            )
            dn, dp = (_diagonal(q * volume * density / phi_t) for density in (n, p))
            jacobian = sparse.block_array([[gauss - dn - dp, -dn], [slope, slope - identity]])
            residual = [gauss @ psi + offset + q * volume * (p - n + doping), potential - lift]
            step = spsolve(jacobian.tocsc(), -np.concatenate(residual)).reshape(2, -1)
            total = phi_t * np.arcsinh(step.sum(0) / phi_t)
            change = phi_t * np.arcsinh(step[0] / phi_t)
            psi, lift = psi + change, lift + total - change
            if np.abs(step).max() < 1e-8:
                break
        else:
            raise UnsettledError(
                f"the density gradient did not converge at V_G = {gate + V_FB:g} V"
            )
        rows.append([(n * ~in_gate) @ volume, psi[face + 1], -psi[face]])
    columns = np.reshape(np.transpose(rows), (3, *np.shape(V_G)))
    return dict(zip(("sheet_density", "surface_potential", "gate_drop"), columns, strict=True))


def _diagonal(values: np.ndarray) -> Any:
    return sparse.diags_array(values)
