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
    mended = value(bands.lower_valley_mass, y=y)
    assert mended[y != 0.2] == pytest.approx(lower[y != 0.2])
    assert np.all(np.diff(mended) < 0)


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
    ours, common = (
        eq().rhs.subs(quasi_2d.psi(s.x), s.psi_s)
        for eq in (potential.relaxation, quasi_2d.relaxation)
    )
    assert agree(ours, common)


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


def test_the_bands_at_another_temperature():
    # Silicon's gap is 1.170 eV at 0 K, 1.125 eV at 300 K and 1.097 eV at 400 K.
    gaps = value(bands.gap_at_temperature, E_gs=1.0, T=np.array([1e-3, 300, 400]))
    assert gaps == pytest.approx([1.045, 1, 0.972], abs=1e-3)
    assert value(bands.states_at_temperature, N_vs=2, T=[300, 1200]) == pytest.approx([2, 16])


def test_cold_valleys_leave_only_the_lower_two():
    split = {"m_2": 0.3, "m_4": 0.4, "phi_t": 0.026}
    mass = value(bands.density_of_states_mass, E_split=np.array([0.026 * np.log(4), 1]), **split)
    assert mass**1.5 == pytest.approx([2 * 0.3**1.5 + 0.4**1.5, 2 * 0.3**1.5])


def test_the_bodys_fermi_level_and_flat_band():
    decade = 0.026 * np.log(10)
    assert value(potential.fermi_level, N_vs=1e25, N_A=1e23, phi_t=0.026) == pytest.approx(
        2 * decade
    )
    assert value(potential.flat_band_voltage, chi_s=4.15, E_gs=1, E_Fv=0.06) == pytest.approx(-1.04)


def test_strain_keeps_the_thresholds_distance_from_the_source():
    # Unstrained, the source lies at E_g/2 + phi_F and the threshold at 2 phi_F.
    got = value(potential.threshold_potential, V_bi=np.array([1.0, 0.9]), E_g=1.1, phi_F=0.45)
    assert got == pytest.approx([0.9, 0.8])


def test_the_widths_share_the_drive_between_oxide_and_silicon():
    given = {"N_A": 1e24, "C_ox": 0.02, "V_GS": 0.1, "V_FB": -0.9}
    W_d = value(potential.consistent_width, **given)
    bending = c.q * 1e24 * W_d**2 / (2 * c.eps_si)
    assert bending + c.q * 1e24 * W_d / 0.02 == pytest.approx(1)
    assert value(potential.depletion_width, psi_0=bending, N_A=1e24) / W_d == pytest.approx(1)
    profile = quad(lambda u: np.exp(bending * ((1 - u) ** 2 - 1) / 0.026), 0, 1)[0]
    sheet = value(potential.threshold_sheet, W_d=W_d, phi_t=0.026)
    assert sheet == pytest.approx(1e24 * W_d * profile, rel=0.03)


def test_the_box_and_the_shared_equation_hold_for_the_solution():
    given = {s.C_ox: 0.02, s.W_d: 3e-8, s.N_A: 1e24, s.V_GS: 0.1, s.V_FB: -0.9}
    given |= {s.q: c.q, s.eps_si: c.eps_si}
    lam, level = np.sqrt(c.eps_si * 3e-8 / 0.02), 1 - c.q * 1e24 * 3e-8 / 0.02
    trial = {quasi_2d.psi(s.x): level + 0.3 * sp.exp(-s.x / lam)}
    assert value(potential.natural_length, C_ox=0.02, W_d=3e-8) / lam == pytest.approx(1)
    box = potential.gauss_box()
    sides = [float(side.subs(trial).doit().subs(given).subs(s.x, lam)) for side in box.args]
    assert sides == pytest.approx([c.q * 1e24 * 3e-8] * 2)


def test_both_thresholds_bring_the_potential_to_its_threshold_value():
    body = {"N_A": 1e24, "W_d": 3e-8, "C_ox": 0.02, "V_FB": -0.9, "psi_T": 0.8}
    w_mid = value(potential.middle_weight, **CHANNEL)
    assert w_mid == pytest.approx(1 / (2 * np.cosh(2.5)))
    V_T = value(potential.threshold_voltage, w_mid=w_mid, V_bi=0.93, V_DS=0.4, **body)
    psi_0 = V_T + 0.9 - c.q * 1e24 * 3e-8 / 0.02
    assert psi_0 + (2 * (0.93 - psi_0) + 0.4) * w_mid == pytest.approx(0.8)
    assert value(potential.threshold_at_minimum, lowering=0.8 - psi_0, **body) == pytest.approx(V_T)


@pytest.mark.parametrize("V_ox", [0.6, 1.2, 2.5])
def test_the_sum_over_a_deep_sea_against_quadrature(V_ox):
    """A thick oxide, so that the exponent is straight over the depths that count."""

    def exponent(depth):
        rate = np.sqrt(2 * 0.5 * c.m_0 * c.q) / c.hbar
        return 4 / 3 * rate * 5e-8 * ((3.1 + depth) ** 1.5 - (3.1 + depth - V_ox) ** 1.5) / V_ox

    sea = quad(lambda d: d * np.exp(exponent(0) - exponent(d)), 0, 0.5)[0]
    expected = c.q**3 * 0.5 * c.m_0 * sea / (2 * np.pi**2 * c.hbar**3)
    given = BARRIER | {"t_ox": 5e-8, "V_ox": V_ox, "Theta": 0, "A_fn": 1.541434e-6 / 3.1}
    assert value(tunnelling.sea_density, **given) == pytest.approx(expected, rel=0.02)
    B = value(tunnelling.characteristic_field, **BARRIER)
    slope = (exponent(1e-5) - exponent(-1e-5)) / 2e-5
    assert value(tunnelling.depth_slope, B_fn=B, **given) == pytest.approx(slope)


def test_the_three_laws_of_the_density():
    law = {"A_fn": 2.0, "B_fn": 3.0, "t_ox": 0.5, "phi_b": 3.0}
    assert value(tunnelling.direct_density, V_ox=1, Theta=2, **law) == pytest.approx(8 / np.e**2)
    triangle = 2 * 8**2 * np.exp(-3 / 8)
    assert value(tunnelling.triangle_density, V_ox=4, **law) == pytest.approx(triangle)
    tilted = 2 * 4.5**2 * np.exp(-3 / 4.5 * (1 - 1 / 8))
    got = value(tunnelling.density, V_ox=np.array([-4, 2.25]), **law)
    assert got == pytest.approx([-triangle, tilted])


def test_the_linearised_density_touches_the_triangles_exponent_at_the_source():
    given = {"V_GS": 1.1, "V_FB": -1.0, "V_bi": 0.9, "A_fn": 2.0, "B_fn": 30.0, "t_ox": 0.5}
    V_oxs = value(chain.source_oxide_voltage, **given)
    assert V_oxs == pytest.approx(1.2)
    given |= {"J_G0": value(chain.source_density, V_oxs=V_oxs, **given)}
    given |= {"B_star": value(chain.exponent_slope, V_oxs=V_oxs, **given)}
    got = value(chain.linearised_density, psi_s=0.901, **given)
    assert got == pytest.approx(2 * 2.4**2 * np.exp(-15 / 1.199), rel=1e-4)
    t_G = value(chain.characteristic_thickness, psi_0=0.7, **given)
    assert 0.5 / t_G == pytest.approx(-15 / 1.1**2 * 0.7)


def test_the_channels_integral_against_quadrature():
    def density(u):
        ends = 0.23 * np.sinh(5 * (1 - u)) + 0.63 * np.sinh(5 * u)
        return np.exp(-20 * (0.7 + ends / np.sinh(5) - 0.93))

    amplitudes = {"m_S": 0.23 / np.sinh(5), "n_D": 0.63 / np.sinh(5)}
    for name, amplitude in (("m_S", chain.source_amplitude), ("n_D", chain.drain_amplitude)):
        assert value(amplitude, **CHANNEL) == pytest.approx(amplitudes[name])
    given = {"L": 5, "lam": 1, "V_bi": 0.93, "psi_0": 0.7, "W": 2, "J_G0": 3, "B_star": 20}
    current = chain.channel_integral()
    current = current.subs({name: (given | amplitudes)[name.name] for name in current.free_symbols})
    assert float(current.evalf(8)) == pytest.approx(30 * quad(density, 0, 1)[0])
