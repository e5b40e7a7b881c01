"""Schrödinger's and Poisson's equations on a cut from a polysilicon gate into (100) silicon.

Electrons obey Fermi's statistics on both sides of the oxide, so the gate depletes or accumulates.
In an inversion layer they fill subbands, whose waves vanish at the oxide and leak through it with
the exact transmission of :mod:`.tunnelling`. Holes are classical. An electron keeps its valley as
it tunnels. Potentials are counted from the neutral body, and energies (V) from its Fermi level.
"""

from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import CubicSpline
from scipy.linalg import solve_banded
from scipy.special import expit

from mosbook.constants import chi_si, eps_ox, eps_si, hbar, m_0, q
from mosbook.reference import materials, schrodinger, tunnelling
from mosbook.reference.checks import Array, ConvergenceError, biases, within

_M_L, _M_T = 0.916, 0.19  # silicon's longitudinal and transverse masses
_BOX, _WAVES = 20e-9, 12e-9  # m: the waves' far wall, and the depth to which they give the density
_TOLERANCE = 1e-7  # V


@cache
def _log_fermi() -> CubicSpline:
    """The logarithm of the Fermi-Dirac integral of order 3/2. Its slope gives order 1/2."""
    eta = np.append(np.arange(-30, 20, 0.125), np.geomspace(20, 400, 80))
    t, spacing = np.linspace(0, 22, 1500, retstep=True)
    values = expit(eta[:, None] - t**2) @ t**4 * spacing * 8 / (3 * np.sqrt(np.pi))
    return CubicSpline(eta, np.log(values))


def fermi(eta: ArrayLike) -> tuple[Array, Array, Array]:
    """The Fermi-Dirac integrals of orders 3/2, 1/2 and -1/2, each the slope of the one before."""
    inside = np.clip(eta, -29, 400)
    value, slope, bend = (_log_fermi()(inside, order) for order in range(3))
    value = np.exp(value + np.minimum(eta - inside, 0))
    return value, value * slope, value * (slope**2 + bend)


class Ladder(NamedTuple):
    """One family of valleys."""

    across: float  # mass normal to the oxide
    along: float  # mass in its plane, times the number of valleys
    lift: float  # of its edge in the silicon, V


class Solution(NamedTuple):
    """The state of one cut."""

    potential: Array  # V, on the mesh
    gate_charge: float  # C/m²
    gate_drop: float  # V: the neutral gate's potential above that of its face
    sheet_density: float  # 1/m²
    ground_level: float  # V: the lowest state above the band edge at the surface
    density: float  # of the current into the gate, A/m²


class Cut:
    """The materials and the mesh along a cut. For the arguments see :func:`solve`."""

    def __init__(
        self,
        *,
        t_ox: float,
        channel: dict[str, float],
        splitting: float,
        N_poly: float,
        phi_ox: float,
        m_ox: float,
        T: float = 300.0,
        work_function: float = chi_si,
        depth: float | None = None,
        refine: float = 1.0,
    ) -> None:
        self.body = body = materials.semiconductor(channel, T)
        self.N_A = within("the channel's acceptors", -body.doping, 1e20, 1e26, "1/m³")
        self.t_ox, self.T = within("t_ox", t_ox, 1e-10, 1e-5, "m"), T
        self.phi_ox = within("phi_ox", phi_ox, 0.5, 6, "V")
        self.m_ox = within("m_ox", m_ox, 0.05, 3)
        self.V_FB = materials.flat_band(None, work_function, body)
        self.edge = body.work_function - body.chi  # of the conduction band in the neutral body
        self.ladders = (
            Ladder(_M_L, 2 * _M_T, 0.0),
            Ladder(_M_T, 4 * np.sqrt(_M_L * _M_T), within("splitting", splitting, 0, 1, "V")),
        )
        thermal = m_0 * q * body.V_t / (2 * np.pi * hbar**2)
        self.sheet_states = [2 * thermal * ladder.along for ladder in self.ladders]
        self.states = [2 * thermal**1.5 * a.along * np.sqrt(a.across) for a in self.ladders]
        lifts = np.array([ladder.lift for ladder in self.ladders])
        self.N_c = float(np.exp(-lifts / body.V_t) @ self.states)  # as a classical solver sees it

        span = np.arcsinh((depth or 2 * _BOX + body.depletion_width(8.0)) / 0.6e-9)
        cells = round(np.ceil(15 * span) * within("refine", refine, 0.25, 8))
        self.y = 0.6e-9 * np.sinh(np.linspace(0, span, cells + 1))
        self.volume = np.convolve(np.diff(self.y), [0.5, 0.5])
        self._gate(within("N_poly", N_poly, 1e24, 1e27, "1/m³"))

    def _gate(self, N_poly: float) -> None:
        """Tabulate the gate's charge against the voltage on the oxide and the gate together."""
        V_t, states = self.body.V_t, sum(self.states)
        trial = np.linspace(-10, 100, 1101)
        level = np.interp(np.log(N_poly / states), np.log(fermi(trial)[1]), trial)
        for _ in range(3):
            pressure, density, slope = fermi(level)
            level -= (density - N_poly / states) / slope  # type: ignore[assignment]
        bending = np.sinh(np.linspace(-5.5, 7, 320))  # in kT; the first integral of Poisson's
        stress = states * (fermi(level - bending)[0] - pressure) + N_poly * bending
        charge = np.sign(bending) * np.sqrt(2 * q * eps_si * V_t * stress)
        self.gate_level = V_t * level
        self.gate_charge = CubicSpline(charge * self.t_ox / eps_ox + V_t * bending, charge)

    def _bulk(self, level: Array) -> tuple[Array, Array]:
        """The density of free electrons at a Fermi level above the edge, and its slope in kT."""
        parts = [
            states * np.array(fermi((level - ladder.lift) / self.body.V_t)[1:])
            for states, ladder in zip(self.states, self.ladders, strict=True)
        ]
        return tuple(parts[0] + parts[1])

    def _subbands(self, psi: Array, E_F: float) -> list[tuple[Array, Array]]:
        """Each ladder's levels (V) and probability densities (1/m) in the potential `psi`."""
        box = self.y < _BOX
        found = []
        for ladder in self.ladders:
            bottom = self.edge + ladder.lift - psi[box]
            window = bottom[0] - bottom.min() + max(E_F - bottom[0], 0) + 14 * self.body.V_t
            found.append(schrodinger.levels(self.y[box], bottom, ladder.across * m_0, window))
        return found

    def _poisson(self, V_G: float, fixed: Array, E_F: Array, start: Array, bands: Any) -> Any:
        """Newton's method, with each subband following the local change of the potential.

        It is not :class:`.schrodinger.Well`'s: this gate depletes, and free electrons lie below.
        """
        V_t, link, psi = self.body.V_t, eps_si / np.diff(self.y), start.copy()
        near = slice(np.searchsorted(self.y, _WAVES))
        for _ in range(200):
            n, slope = self._bulk(E_F - self.edge + psi)
            if bands:
                n[near] = slope[near] = 0
                for (levels, waves), states in zip(bands, self.sheet_states, strict=True):
                    filling = ((E_F + psi - start)[near, None] - levels) / V_t
                    n[near] += states * (waves[near] * np.logaddexp(0, filling)).sum(1)
                    slope[near] += states * (waves[near] * expit(filling)).sum(1)
            p, drive = self.N_A * np.exp(-psi / V_t), V_G - self.V_FB - psi[0]
            flux = np.append(-self.gate_charge(drive), link * np.diff(psi))
            residual = np.diff(flux) + (fixed + q * self.volume * (p - n))[:-1]
            diagonal = link + np.append(self.gate_charge(drive, 1), link[:-1])
            diagonal += (q * self.volume * (slope + p) / V_t)[:-1]
            step = solve_banded((1, 1), [-np.roll(link, 1), diagonal, -link], residual)
            psi[:-1] += V_t * np.arcsinh(step / V_t)
            if np.abs(step).max() < (1e-4 if bands else _TOLERANCE):
                return psi, n
        raise ConvergenceError(f"Poisson's equation did not converge at V_G = {V_G:g} V")

    def solve(self, V_G: float, fixed: Array, E_F: Array, psi: Array, quantised: bool) -> Solution:
        """Go from the potential `psi` to the solution for the gate voltage `V_G` (V).

        `fixed` is the immobile charge at each node (C/m²), and `E_F` the electrons' Fermi level.
        """
        for _ in range(300):
            start, bands = psi, self._subbands(psi, E_F[0]) if quantised else []
            psi, n = self._poisson(V_G, fixed, E_F, start, bands)
            if not bands or np.abs(psi - start).max() < _TOLERANCE:
                break
        else:
            raise ConvergenceError(f"the subbands did not converge at V_G = {V_G:g} V")
        drive, edge = V_G - self.V_FB - psi[0], self.edge - psi[0]
        charge = float(self.gate_charge(drive))
        V_ox = charge * self.t_ox / eps_ox
        seas = (V_ox, V_G + E_F[0], E_F[0] - edge, self.gate_level - (drive - V_ox))
        if bands and seas[1] > 0:
            density = self._from_subbands([(E - edge, waves) for E, waves in bands], *seas)
        else:  # electrons from the gate arrive far above the well, where its states are dense
            density = self._between_seas(*seas)
        ground = bands[0][0][0] - edge if bands else 0.0
        return Solution(psi, charge, drive - V_ox, float(n @ self.volume), ground, density)

    def _between_seas(self, V_ox: float, V_F: float, silicon: float, gate: float) -> float:
        """Tsu and Esaki's integral for each family of valleys."""
        oxide: dict[str, Any] = {"t_ox": self.t_ox, "m_ox": self.m_ox, "T": self.T}
        total = 0.0
        for across, along, lift in self.ladders:
            one_valley = tunnelling.current_density(
                V_ox, V_F, silicon - lift, gate, phi_ox=self.phi_ox - lift, mass=across, **oxide
            )
            total += along / across * float(one_valley)
        return total

    def _from_subbands(self, bands: Any, V_ox: float, V_F: float, level: float, gate: float) -> Any:
        """Each wave is a sine at the wall, whose slope gives the flux that strikes the oxide."""
        total, V_t = 0.0, self.body.V_t
        for (E, waves), states, (mass, _, lift) in zip(
            bands, self.sheet_states, self.ladders, strict=True
        ):
            entering, leaving = np.maximum([E - lift, E - (level - V_F - gate)], 1e-12)
            wavenumber = np.sqrt(2 * mass * m_0 * q * entering) / hbar
            strikes = hbar * waves[1] / self.y[1] ** 2 / (4 * mass * m_0 * wavenumber)
            barrier = (entering, leaving, self.phi_ox - E, self.phi_ox - V_ox - E)
            through = tunnelling.transmission(
                *barrier, thickness=self.t_ox, m_ox=self.m_ox, mass=mass
            )
            net = np.logaddexp(0, (level - E) / V_t) - np.logaddexp(0, (level - V_F - E) / V_t)
            total += q * states * np.sum(net * strikes * through)
        return total


def solve(*, V_G: ArrayLike, quantised: bool = True, **stack: Any) -> dict[str, Array]:
    """Solve a long transistor whose source, drain and body are grounded.

    Parameters
    ----------
    V_G
        Gate voltages, V.
    quantised
        Whether the silicon's electrons fill subbands, or are free.
    **stack
        ``t_ox`` (m); the ``channel``, as for :func:`.materials.semiconductor`; the ``splitting``
        of its valleys (V); the gate's doping ``N_poly`` (1/m³) and ``work_function`` (V); the
        barrier ``phi_ox`` (V); the oxide's mass ``m_ox``; ``T`` (K); and ``refine``, which divides
        the mesh spacing.

    Returns
    -------
    dict
        ``surface_potential`` and ``gate_drop`` (V), ``gate_charge`` (C/m²), ``sheet_density``
        (1/m²), ``ground_level`` (V above the band edge at the surface) and ``tunnelling_density``
        (A/m², into the gate).
    """
    cut, (V_G,) = Cut(**stack), biases(V_G=V_G)
    E_F, fixed = np.zeros_like(cut.y), -q * cut.N_A * cut.volume
    psi = 0.7 * np.maximum(1 - cut.y / cut.body.depletion_width(0.7), 0) ** 2
    rows = []
    for gate in np.ravel(V_G):
        psi, *rest = cut.solve(gate, fixed, E_F, psi, quantised)
        rows.append([psi[0], *rest])
    names = ("surface_potential", *Solution._fields[1:-1], "tunnelling_density")
    return dict(zip(names, np.transpose(rows).reshape(-1, *V_G.shape), strict=True))
