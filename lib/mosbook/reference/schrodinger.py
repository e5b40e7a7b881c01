"""A self-consistent Schrödinger-Poisson solution across a p-type (100) silicon MOS capacitor.

Electrons fill the subbands of both valley ladders by Fermi statistics and cannot enter the oxide.
Holes are classical, and the gate is a metal. Potentials are counted from the neutral substrate.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.linalg import eigh_tridiagonal, solve_banded
from scipy.special import expit

from mosbook.constants import eps_ox, eps_si, hbar, k_B, m_0, q
from mosbook.reference import materials
from mosbook.reference.checks import Array, ConvergenceError, biases, within

_ITERATIONS = 200


class UnsettledError(ConvergenceError, ArithmeticError):
    """A quantum solver did not converge. A program may catch either of the two kinds."""


def mesh(side: materials.Semiconductor, refine: float) -> np.ndarray:
    """Nodes (m) from the oxide into neutral silicon, 0.02 nm apart at first and then ever wider."""
    scale = 0.6e-9
    span = np.arcsinh((10e-9 + side.depletion_width(4.0)) / scale)
    cells = round(np.ceil(30 * span) * within("refine", refine, 0.25, 8))
    return scale * np.sinh(np.linspace(0, span, cells + 1))


def doped(name: str, sign: int, doping: float, T: float) -> materials.Semiconductor:
    """Silicon with `doping` (1/m³) donors if `sign` is 1, or acceptors if it is -1."""
    return materials.semiconductor({"doping": sign * within(name, doping, 1e21, 1e27, "1/m³")}, T)


def levels(y: np.ndarray, energy: np.ndarray, mass: float, window: float) -> tuple[Any, Any]:
    """Bound states between hard walls at the ends of `y` (m), in the potential `energy` (V).

    Returns the levels (V) within `window` volts of the lowest, and their probability densities
    (1/m) with one column for each. `mass` is in kg.
    """
    hop = hbar**2 / (2 * q * mass * np.diff(y))
    volume = (y[2:] - y[:-2]) / 2
    matrix = (
        energy[1:-1] + (hop[1:] + hop[:-1]) / volume,
        -hop[1:-1] / np.sqrt(volume[1:] * volume[:-1]),
    )
    (lowest,) = eigh_tridiagonal(*matrix, eigvals_only=True, select="i", select_range=(0, 0))
    found, states = eigh_tridiagonal(
        *matrix, select="v", select_range=(lowest - 1, lowest + window)
    )
    return found, np.pad(states**2 / volume[:, None], ((1, 1), (0, 0)))


class Well:
    """The silicon under the gate, and its latest solution. The arguments are those of `solve`."""

    def __init__(
        self,
        body: materials.Semiconductor,
        V_FB: float,
        t_ox: float,
        T: float,
        m_t: float,
        m_l: float,
        refine: float,
    ) -> None:
        self.N_A, self.phi_t, self.V_FB, self.T = -body.doping, body.V_t, V_FB, T
        self.y = y = mesh(body, refine)
        within("t_ox", t_ox, 1e-10, 1e-5, "m")
        N_c = 12 * np.sqrt(m_l * m_t**2) * (k_B * T / (2 * np.pi * hbar**2)) ** 1.5
        self.edge = body.V_t * np.log(N_c * self.N_A / body.n_i**2)  # E_c − E_F in the body, V
        self.across = m_l, m_t  # the masses of the ladder of two valleys and of that of four
        self.along = np.array([2 * m_t, 4 * np.sqrt(m_t * m_l)])  # times the number of valleys
        self.volume = np.convolve(np.diff(y), [0.5, 0.5])
        self.link = np.concatenate([[eps_ox / t_ox], eps_si / np.diff(y), [0]])
        self.psi = np.maximum(1 - 2 * y / y[-1], 0) ** 2  # V; a first guess

    def settle(self, V_G: float, contacts: Sequence[float] = (0.0,)) -> tuple[Array, Array, Any]:
        """Move `psi` to the solution at `V_G` (V), by a predictor-corrector iteration.

        The `contacts`, at these voltages (V), each fill an equal share of the states. Returns the
        electron density (1/m³), and each subband's level (V) and ladder (0 or 1).
        """
        for _ in range(_ITERATIONS):
            start = self.psi
            found = [levels(self.y, self.edge - start, m, 14 * self.phi_t) for m in self.across]
            ladder = np.repeat([0, 1], [len(heights) for heights, _ in found])
            heights, clouds = (np.hstack(parts) for parts in zip(*found, strict=True))
            states = clouds * self.along[ladder] * k_B * self.T / (np.pi * hbar**2)
            self.psi, n = self._poisson(V_G, np.add.outer(contacts, heights), states)
            if np.abs(self.psi - start).max() < 1e-8:
                return n, heights, ladder
        raise UnsettledError(f"the subbands did not converge at V_G = {V_G:g} V")

    def _poisson(self, V_G: float, heights: Array, states: Array) -> tuple[Array, Array]:
        """Newton's method, with each subband following the local change of the potential."""
        psi, phi_t, link, volume = self.psi.copy(), self.phi_t, self.link, self.volume
        for _ in range(_ITERATIONS):
            filling = ((psi - self.psi)[:, None] - heights[:, None]) / phi_t  # contact, y, subband
            n = (states * np.logaddexp(0, filling).mean(0)).sum(1)
            p = self.N_A * np.exp(-psi / phi_t)
            slope = q * volume * ((states * expit(filling).mean(0)).sum(1) + p) / phi_t
            flux = link * np.diff(psi, prepend=V_G - self.V_FB, append=0)
            bands = [-link[:-1], link[1:] + link[:-1] + slope, -link[1:]]
            step = solve_banded((1, 1), bands, np.diff(flux) + q * volume * (p - n - self.N_A))
            psi += phi_t * np.arcsinh(step / phi_t)
            if np.abs(step).max() < 1e-11:
                return psi, n
        raise UnsettledError(f"Poisson's equation did not converge at V_G = {V_G:g} V")


def solve(
    *,
    V_G: Any,
    N_A: float,
    t_ox: float,
    V_FB: float | None = None,
    work_function: float | None = None,
    T: float = 300.0,
    m_t: float = 0.19 * m_0,
    m_l: float = 0.916 * m_0,
    refine: float = 1,
) -> dict[str, np.ndarray]:
    """Solve at each gate voltage (V) above flat band.

    `N_A` is in 1/m³, `t_ox` in m and the masses in kg. Give one of `V_FB` and the gate's
    `work_function`, in V. `refine` divides the mesh spacing. Returns `sheet_density` (1/m²),
    `surface_potential` (V), `centroid` (m), and `heavy_level` and `light_level`: the lowest
    subbands of the two ladders in volts above the band edge at the surface.
    """
    body, (V_G,) = doped("N_A", -1, N_A, T), biases(V_G=V_G)
    V_FB = materials.flat_band(V_FB, work_function, body)
    well = Well(body, V_FB, t_ox, T, m_t, m_l, refine)
    if np.min(V_G) <= V_FB:
        raise ValueError(f"V_G = {np.min(V_G):g} V is out of range: give more than {V_FB:g} V")
    rows = []
    for gate in np.ravel(V_G):
        n, heights, ladder = well.settle(gate)
        sheet, surface = n @ well.volume, well.psi[0]
        lowest = [heights[ladder == which][0] - well.edge + surface for which in (0, 1)]
        rows.append([sheet, surface, (n * well.y) @ well.volume / sheet, *lowest])
    names = ("sheet_density", "surface_potential", "centroid", "heavy_level", "light_level")
    return dict(zip(names, np.transpose(rows).reshape(-1, *V_G.shape), strict=True))
