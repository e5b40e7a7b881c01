"""Chapter 3's derivations, against quadrature, direct solves and the source's own forms."""

import mpmath
import numpy as np
import pytest
import sympy as sp
from scipy.integrate import quad, solve_bvp

from mosbook import constants as c
from mosbook.equations import quasi_2d
from mosbook.equations import symbols as s
from mosbook.equations.algebra import agree
from mosbook.equations.strained_nmos import bands, chain, exchange, potential, tunnelling
from mosbook.models.compile import numeric

BARRIER = {"m_b": 0.5, "phi_b": 3.1, "t_ox": 1.5e-9}
CHANNEL = {"L": 60e-9, "lam": 12e-9, "V_bi": 0.93, "psi_0": 0.7, "V_DS": 0.4}


def value(equation, **given):
    return numeric(equation())(**given)


def test_six_equal_valleys_give_silicons_mass_and_states():
    m_d = value(bands.density_of_states_mass, m_2=0.3218, m_4=0.3218, E_split=0, phi_t=0.026)
    assert m_d == pytest.approx(6 ** (2 / 3) * 0.3218)
    assert value(bands.conduction_states, m_d=1, T=300) == pytest.approx(2.509e25, rel=1e-3)


def test_masses_pass_through_table_1():
    y, lower, upper = np.transpose(bands.VALLEY_MASSES)
    assert value(bands.printed_lower_valley_mass, y=y) == pytest.approx(lower)
    assert value(bands.upper_valley_mass, y=y) == pytest.approx(upper)
    assert np.all(np.diff(value(bands.lower_valley_mass, y=y)) < 0)


def test_built_in_potential_is_the_sources_eq_6():
    narrowing = s.E_g - bands.E_gs
    printed = s.E_g / 2 + s.phi_F - narrowing + s.phi_t * sp.log(potential.N_v0 / bands.N_vs)
    assert agree(potential.built_in_potential(), printed)


def test_gauss_box_solved_directly_gives_the_shared_solution():
    C_ox, W_d, N_A, drive, L = 0.0266, 30e-9, 1e24, 1.0, 60e-9

    def slopes(_, f):
        return [f[1], L**2 * (c.q * N_A * W_d - C_ox * (drive - f[0])) / (c.eps_si * W_d)]

    u = np.linspace(0, 1, 41)
    solved = solve_bvp(slopes, lambda a, b: [a[0] - 0.9, b[0] - 1.9], u, np.ones((2, 41)), tol=1e-8)
    given = {"C_ox": C_ox, "W_d": W_d, "N_A": N_A, "V_GS": drive, "V_FB": 0, "L": L}
    given |= {"lam": value(potential.natural_length, **given), "V_bi": 0.9, "V_DS": 1.0}
    given |= {"psi_0": value(potential.long_channel_potential, **given), "x": u * L}
    assert value(quasi_2d.surface_potential, **given) == pytest.approx(solved.sol(u)[0], abs=1e-7)
    assert potential.relaxation() == quasi_2d.relaxation()


def test_weights_rebuild_the_shared_solution():
    share = potential.drain_weight()
    weights = {potential.w_D: share, potential.w_S: share.subs(s.x, s.L - s.x)}
    assert agree(potential.weighted_potential().subs(weights), quasi_2d.surface_potential())


@pytest.mark.parametrize("V_ox", [0.01, 1.0, 3.0])
def test_wkb_exponent_against_quadrature(V_ox):
    def rate(u):
        return np.sqrt(2 * 0.5 * c.m_0 * c.q * (3.1 - V_ox * u)) / c.hbar

    expected = 2 * 1.5e-9 * quad(rate, 0, 1)[0]
    B = value(tunnelling.characteristic_field, **BARRIER)
    assert value(tunnelling.wkb_exponent, B_fn=B, V_ox=V_ox, **BARRIER) == pytest.approx(expected)
    faces = {"phi_1": 3.1, "phi_2": 3.1 - V_ox}
    assert value(exchange.symmetric_exponent, **faces, **BARRIER) == pytest.approx(expected)


def test_fowler_and_nordheims_constants():
    assert value(tunnelling.prefactor, phi_b=1) == pytest.approx(1.541434e-6, rel=1e-6)
    assert value(tunnelling.characteristic_field, phi_b=1, m_b=1) == pytest.approx(6.830890e9)
    assert agree(tunnelling.printed_prefactor(), sp.pi * tunnelling.prefactor())


def test_closed_forms_against_quadrature():
    given = CHANNEL | {"W": 1e-6, "J_G0": 1e6, "B_star": 20}
    m, n = (
        value(amplitude, **given) for amplitude in (chain.source_amplitude, chain.drain_amplitude)
    )
    given |= {"m_S": m, "n_D": n}
    given |= {
        "g_S": value(chain.source_exponent, **given),
        "g_D": value(chain.drain_exponent, **given),
    }

    def area(factor):
        return 60e-9 * quad(lambda u: np.exp(factor * 5 * (m * (1 - u) + n * u)), 0, 1)[0]

    assert value(chain.closed_form, **given) / area(-20) == pytest.approx(np.exp(20 * 0.23))
    assert value(chain.coefficient, **given) / area(1) == pytest.approx(1)
    assert value(chain.printed_coefficient, **given) / area(1) == pytest.approx(np.exp(5 * (m - n)))


@pytest.mark.parametrize(("level", "drop"), [(4, 40), (-3, 0.5), (2, -3)])
def test_fermi_integrals_against_mpmath(level, drop):
    def supply(u):
        return mpmath.log((1 + mpmath.exp(level - u)) / (1 + mpmath.exp(level - u - drop)))

    got = value(exchange.exchange_density, J_T=1, T_ox=1, eta_0=level, V_F=drop, phi_t=1)
    assert got == pytest.approx(float(mpmath.quad(supply, [0, 5, 20, 80])), rel=1e-9)


def test_thermal_density_is_richardsons():
    density = value(exchange.thermal_density, m_d=1, phi_t=c.k_B * 300 / c.q)
    assert density == pytest.approx(1.20173e6 * 300**2, rel=1e-5)
