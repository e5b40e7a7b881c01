"""Chapter 3's quantum well and n⁺ electrodes, against direct sums and solves."""

import numpy as np
import pytest
from scipy.integrate import cumulative_trapezoid, quad, solve_ivp
from scipy.linalg import eigh_tridiagonal
from scipy.special import expit

from mosbook import constants as c
from mosbook.models.compile import compiled

well, gate = compiled("strained_nmos.subbands"), compiled("strained_nmos.gate")
PHI_T = c.k_B * 300 / c.q
HEAVY = {"g_v": 2, "m_p": 0.19, "m_z": 0.916}


def test_the_two_fields_are_averages_over_the_trial_wave():
    y = np.linspace(0, 20e-9, 20001)
    wave = y**2 * np.exp(-2e9 * y)
    wave /= np.trapezoid(wave, y)
    field = (3e-3 + 0.01 * (1 - cumulative_trapezoid(wave, y, initial=0))) / c.eps_si
    floor = cumulative_trapezoid(field, y, initial=0)
    charges = {"Q_dep": 3e-3, "Q_inv": 0.01}
    assert well.mean_field(**charges) == pytest.approx(np.trapezoid(wave * field, y), rel=1e-5)
    assert well.well_field(**charges) == pytest.approx((wave @ floor) / (wave @ y), rel=1e-5)


def test_levels_and_bounces_against_schroedingers_equation():
    y, spacing = np.linspace(0, 20e-9, 2001, retstep=True)
    hop = c.hbar**2 / (2 * 0.916 * c.m_0 * c.q * spacing**2)
    matrix = (2 * hop + 1e8 * y[1:-1], np.full(1998, -hop))
    levels = eigh_tridiagonal(*matrix, eigvals_only=True, select="i", select_range=(0, 8))
    got = well.subband_level(F_well=1e8, m_z=0.916, a_n=[2.338107, 4.087949])
    assert got == pytest.approx(levels[:2], rel=1e-4)
    # Bohr's correspondence: neighbouring levels lie Planck's constant times the rate apart.
    rate = well.bounce_rate(
        F_push=1e8, m_z=0.916, v_out=well.speed(m_z=0.916, E_s=levels[7:].mean())
    )
    assert rate == pytest.approx(c.q * (levels[8] - levels[7]) / (2 * np.pi * c.hbar), rel=2e-3)
    assert rate == pytest.approx(well.free_rate(E_step=levels[8] - levels[7]), rel=2e-3)


def test_a_bounce_against_newtons_law():
    mass = 0.19 * c.m_0
    period = 1 / well.bounce_rate(F_push=2e8, m_z=0.19, v_out=well.speed(m_z=0.19, E_s=0.3))
    start = [0, np.sqrt(2 * c.q * 0.3 / mass)]
    path = solve_ivp(lambda _, f: [f[1], -c.q * 2e8 / mass], (0, period), start).y
    assert path[1, -1] == pytest.approx(-start[1])


def electrons(level, fermi):
    """Per m², in both spins of two valleys: a sum over the wave vector in the plane."""
    curvature = c.hbar**2 * 1e18 / (2 * 0.19 * c.m_0 * c.q)
    ring = quad(lambda k: k * expit((fermi - level - curvature * k**2) / PHI_T), 0, 4)[0]
    return 4 * ring * 1e18 / (2 * np.pi)


@pytest.mark.parametrize("fermi", [0.1, 0.3])
def test_a_subband_against_a_sum_over_wave_vectors(fermi):
    state = {"E_s": 0.2, "E_Fc": fermi, "phi_t": PHI_T}
    state["N_2"] = well.sheet_states(phi_t=PHI_T, g_v=2, m_p=0.19)
    assert well.subband_density(**state) == pytest.approx(electrons(0.2, fermi))
    net = electrons(0.2, fermi) - electrons(0.2, fermi - 0.04)
    got = well.subband_current(nu=1e13, T_ox=1e-6, V_F=0.04, **state)
    assert got == pytest.approx(c.q * net * 1e7)


def test_free_electrons_tend_to_a_cold_sea():
    mass = (0.916 * 0.19**2) ** (1 / 3) * c.m_0
    cold = 2 * (2 * mass * c.q * 1.5 / c.hbar**2) ** 1.5 / (3 * np.pi**2)
    state = {"E_Fc": 1.5, "T": 300, "phi_t": PHI_T, **HEAVY}
    assert gate.free_density(**state) == pytest.approx(cold, rel=1e-3)
    assert gate.free_slope(**state) == pytest.approx(1.5 * cold / 1.5, rel=1e-3)


def test_an_electrode_has_debyes_length_and_a_depletion_layer_as_its_limits():
    debye = gate.screening_length(n_slope=1e24 / PHI_T)
    assert debye == pytest.approx(4.12e-9, rel=2e-3)
    assert gate.charge_depth(Q_g=[-0.1, 0], N_e=1e24, l_s=debye) == pytest.approx(debye, abs=0)
    drop = gate.electrode_drop(Q_g=0.1, w_e=gate.charge_depth(Q_g=0.1, N_e=1e24, l_s=debye))
    assert drop == pytest.approx(0.1**2 / (2 * c.q * c.eps_si * 1e24), rel=1e-3)


def test_the_voltages_around_the_stack_add_up():
    C_g = gate.gate_capacitance(C_ox=c.eps_ox / 2e-9, w_e=11.9 / 3.9 * 1e-9)
    assert C_g == pytest.approx(c.eps_ox / 3e-9)
    state = {"V_GS": 1.0, "V_FB": -0.9, "Q_inv": 0.006, "Q_dep": 0.002, "C_g": 0.01}
    assert gate.charged_potential(**state) == pytest.approx(1.1)
    assert gate.layer_voltage(V_bi=0.8, E_Fc=0.1, **state) == pytest.approx(0.2)
