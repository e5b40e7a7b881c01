"""Chapter 3's classical surface and its Fermi seas, against balances worked out in numbers."""

import numpy as np
import pytest
from scipy.integrate import quad, solve_bvp
from scipy.optimize import brentq

from mosbook import constants as c
from mosbook.models.compile import compiled
from mosbook.reference import tunnelling as exact

surface, exchange = compiled("strained_nmos.surface"), compiled("strained_nmos.exchange")
PHI_T, C_OX = 0.026, 0.02
BANDS = {"N_cs": 2e25, "V_bi": 0.95, "phi_t": PHI_T}


def density(psi):
    return 2e25 * np.exp((psi - 0.95) / PHI_T)


def test_the_named_potentials_hold_the_densities_of_their_names():
    assert surface.band_edge_potential(E_gs=1.05, E_Fv=0.1) == pytest.approx(0.95)
    assert density(surface.inversion_potential(N_A=1e24, **BANDS)) == pytest.approx(1e24)
    assert density(surface.junction_potential(N_sd=1e26, **BANDS)) == pytest.approx(1e26)


def test_the_inversion_layer_against_poissons_first_integral():
    W_d, state = 30e-9, {"psi_0": 1.3, "N_A": 1e24, "W_d": 30e-9, **BANDS}
    depleted = c.q * 1e24 * W_d

    def charge(u):
        return (C_OX + c.eps_si / W_d) * PHI_T * u

    def excess(u):
        stress = ((charge(u) + depleted) ** 2 - depleted**2) / (2 * c.eps_si * c.q)
        return stress / quad(density, 0, 1.3 - PHI_T * u - 0.1, epsabs=0)[0] - 1

    u = brentq(excess, 1, 20)
    assert surface.inversion_charge(u_n=u, C_ox=C_OX, W_d=W_d, phi_t=PHI_T) == pytest.approx(
        charge(u)
    )
    assert surface.channel_voltage(u_n=u, Q_inv=charge(u), **state) == pytest.approx(0.1)
    stepped = surface.newton_step(u_n=1.01 * u, V_ch=0.1, C_ox=C_OX, **state)
    assert stepped == pytest.approx(u, rel=1e-4)


def test_the_charge_profile_carries_one_current():
    x = np.linspace(0, 1, 21)
    solved = solve_bvp(
        lambda _, f: [f[1] / (1 + f[0]), 0 * f[1]],
        lambda a, b: [a[0] - 9, b[0] - 0.5],
        x,
        [9 - 8.5 * x, -30 + 0 * x],
        tol=1e-7,
    )
    got = surface.charge_profile(x=2 * x, L=2, u_S=9, u_D=0.5)
    assert got == pytest.approx(solved.sol(x)[0], rel=1e-6)


@pytest.mark.parametrize(("drive", "error"), [(-1.5, 0.03), (1.5, 0.02)])
def test_an_overlap_against_poissons_first_integral(drive, error):
    bulk = 0.95 + PHI_T * np.log(3e25 / 2e25) + 0.3

    def miss(bending):
        stress = 2 * c.eps_si * c.q * 3e25 * (PHI_T * np.expm1(bending / PHI_T) - bending)
        return bending + np.sign(bending) * np.sqrt(stress) / C_OX - drive

    state = {"V_GS": bulk - 1 + drive, "V_FB": -1, "V_ch": 0.3, "N_sd": 3e25, "C_ox": C_OX}
    got = surface.overlap_potential(**state, **BANDS)
    assert got == pytest.approx(bulk + brentq(miss, -2, 0.5), abs=error)


def test_an_electrodes_level_against_the_exact_one():
    phi_t, states = c.k_B * 300 / c.q, 2.5094e25
    got = exchange.electrode_level(
        N_e=3e25, N_cs=states, V_acc=[0, 2], C_ox=c.eps_ox / 1e-9, phi_t=phi_t
    )
    assert got == pytest.approx(exact.electrode_level([0, 2e9], 3e25, 1) / phi_t, abs=0.04)


@pytest.mark.parametrize(("V_F", "silicon", "gate"), [(0.5, 0.026, 0.474), (-0.5, 0.578, 0.026)])
def test_the_electron_travels_kt_above_the_higher_edge(V_F, silicon, gate):
    """The silicon's edge is 3 kT below its Fermi level, and the gate's is kT below its own."""
    seas = {"V_F": V_F, "eta_s": 3, "eta_g": 1, "phi_t": PHI_T}
    assert exchange.silicon_energy(**seas) == pytest.approx(silicon)
    assert exchange.gate_energy(E_s=silicon, **seas) == pytest.approx(gate)
    assert exchange.open_level(**seas) == pytest.approx(3 - (silicon - PHI_T) / PHI_T)


@pytest.mark.parametrize("V_ox", [-0.8, 0.0, 1.0])
def test_the_transmission_against_airys_functions(V_ox):
    got = exchange.transmission(
        E_s=0.2, E_gate=1.1, V_ox=V_ox, phi_b=3.1, m_b=0.4, m_d=0.9, t_ox=2e-9
    )
    known = exact.transmission(0.2, 1.1, 2.9, 2.9 - V_ox, thickness=2e-9, m_ox=0.4, mass=0.9)
    assert got / known == pytest.approx(1, abs=0.02)


def test_valence_electrons_need_empty_states_in_the_gate():
    def empty(depth):
        return np.logaddexp(0, (1.3 - 0.2 - 1.0) / PHI_T - depth)

    got = exchange.valence_density(J_T=5, Theta=2, V_F=1.3, eta_s=0.2 / PHI_T, E_gs=1, phi_t=PHI_T)
    assert got == pytest.approx(5 * np.exp(-2) * quad(empty, 0, 60)[0])
