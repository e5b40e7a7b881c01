"""The exact transmission against barriers with known answers, and the models against the solver."""

import numpy as np
import pytest
from scipy.integrate import quad, solve_ivp

from mosbook import StrainedNmos
from mosbook.constants import eps_ox, eps_si, hbar, k_B, m_0, q
from mosbook.reference import request, simulate, tunnelling

WAVENUMBER = np.sqrt(2 * m_0 * q) / hbar
V_T = k_B * 300 / q
OXIDE = {"t_ox": 1.3e-9, "phi_ox": 3.1, "m_ox": 0.5, "mass": 1.06}


@pytest.mark.parametrize(
    ("energy", "thickness"), [(0.03, 1e-9), (1, 0.2e-9), (0.1, 9e-9), (4, 1e-9)]
)
@pytest.mark.parametrize("mass", [0.5, 1.06])
def test_rectangular_barrier(energy, thickness, mass):
    decay = WAVENUMBER * np.sqrt(0.5 * (3.1 - energy) + 0j)
    ratio = (decay / 0.5) / (WAVENUMBER * np.sqrt(energy / mass))
    known = 1 / (1 + ((ratio + 1 / ratio) * np.sinh(decay * thickness) / 2) ** 2).real
    height = 3.1 - energy
    got = tunnelling.transmission(
        energy, energy, height, height, thickness=thickness, m_ox=0.5, mass=mass
    )
    assert got / known == pytest.approx(1, rel=1e-5)


@pytest.mark.parametrize(("near", "far"), [(3, 2), (2, 3), (3, -1), (-1, 3), (-0.2, -1)])
def test_tilted_barrier_against_direct_integration(near, far):
    v1, v2 = WAVENUMBER * 1e-9 * np.sqrt(np.array([0.05, 1.1]) / 0.9)  # lengths in nm

    def schroedinger(z, f):
        return [0.4 * f[1], (WAVENUMBER * 1e-9) ** 2 * (near + (far - near) * z / 1.5) * f[0]]

    wave, slope = solve_ivp(schroedinger, (1.5, 0), [1, 1j * v2], rtol=1e-10, atol=1e-12).y[:, -1]
    expected = v2 / v1 / abs((wave + slope / (1j * v1)) / 2) ** 2
    got = tunnelling.transmission(0.05, 1.1, near, far, thickness=1.5e-9, m_ox=0.4, mass=0.9)
    assert got / expected == pytest.approx(1, rel=1e-7)


def test_cold_metal_gives_fowler_and_nordheims_current():
    field, barrier, fermi = 8e8, 3.1, 5.0
    oxide = {"t_ox": 1e-8, "phi_ox": fermi + barrier, "m_ox": 1.0, "mass": 1.0}
    got = tunnelling.current_density(8.0, 8.0, fermi, fermi, T=50, **oxide)
    law = 1.541434e-6 * field**2 / barrier * np.exp(-6.830890e9 * barrier**1.5 / field)
    assert got / law == pytest.approx(4 * np.sqrt(fermi * barrier) / (fermi + barrier), rel=0.05)


@pytest.mark.parametrize(
    ("V_ox", "V_F", "silicon", "gate"), [(1, 1.1, 0.11, 0.03), (-0.9, -1.1, -0.2, 0.1)]
)
def test_supply_integral_against_adaptive_quadrature(V_ox, V_F, silicon, gate):
    edge = silicon - V_F - gate

    def flow(E):
        seas = np.logaddexp(0, (silicon - E) / V_T) - np.logaddexp(0, (silicon - V_F - E) / V_T)
        barrier = {"thickness": 1.3e-9, "m_ox": 0.5, "mass": 1.06}
        return seas * tunnelling.transmission(E, E - edge, 3.1 - E, 3.1 - V_ox - E, **barrier)

    area = quad(flow, max(edge, 0), max(edge, 0) + 1, epsabs=0, epsrel=1e-7)[0]
    got = tunnelling.current_density(V_ox, V_F, silicon, gate, **OXIDE)
    assert got == pytest.approx(1.20173e6 * 1.06 * 300**2 / V_T * area, rel=1e-4)


def test_no_current_in_equilibrium_whatever_the_oxide_voltage():
    assert np.all(tunnelling.current_density([-0.3, 0, 0.3], 0, 0.05, 0.03, **OXIDE) == 0)


def test_electrode_level_satisfies_gausss_law():
    field = np.array([1e6, 1e8, 2e9])
    bending = (
        tunnelling.electrode_level(field, 1e26, 1) - tunnelling.electrode_level(0, 1e26, 1)
    ) / V_T
    charge = np.sqrt(2 * eps_si * q * V_T * 1e26 * (np.expm1(bending) - bending))
    assert charge == pytest.approx(eps_ox * field, rel=1e-6)


@pytest.mark.parametrize("t_ox", [0.9e-9, 2.7e-9])
@pytest.mark.parametrize("y", [0, 0.4])
def test_improved_law_follows_the_exact_one_for_both_signs(t_ox, y):
    d = StrainedNmos(t_ox=t_ox, y=y, variant="improved", m_ox=0.5)
    V_ox = np.array([-1.5, -0.5, -0.1, 0.1, 0.5, 1.5])
    silicon, gate = (tunnelling.electrode_level(s * V_ox / t_ox, d.N_poly, d.m_d) for s in (1, -1))
    oxide = {"t_ox": t_ox, "phi_ox": d.phi_b, "m_ox": 0.5, "mass": d.m_d}
    exact = tunnelling.current_density(V_ox, V_ox + silicon - gate, silicon, gate, **oxide)
    ratio = d.tunnelling_density(V_ox) / exact
    assert np.all((ratio > 0.45) & (ratio < 1.2))


def test_every_variant_is_the_same_silicon():
    assert request(StrainedNmos(variant="printed"), 1.0) == request(StrainedNmos(), 1.0)


def test_improved_model_against_the_simulation(require):
    require("devsim")
    device = StrainedNmos(variant="improved", electrons="classical", L=50e-9, t_ox=1.5e-9, y=0.1)
    V_GS, V_DS = np.array([0, 1, 1, -0.5]), np.array([1, 0, 1, 0])
    result = simulate(device, V_GS, V_DS, outputs=["oxide"])
    ratio = device.gate_current(V_GS, V_DS) / result.gate_current
    assert np.all((ratio > 0.5) & (ratio < 1.2))
    middle = result.oxide_voltage[1, len(result.x) // 2]
    assert device.oxide_voltage(25e-9, 1, 0) == pytest.approx(middle, abs=0.01)
    # By symmetry, at V_DS = 0 the drain collects half of what the gate passes.
    assert result.drain_current[1] / result.gate_current[1] == pytest.approx(-0.5, rel=1e-3)
    parts = result.source_overlap_current + result.drain_overlap_current
    assert (parts + result.gate_channel_current) / result.gate_current == pytest.approx(1)
