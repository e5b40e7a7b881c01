"""The double gate's derivations, against the printed forms and against direct numerics."""

import mpmath
import numpy as np
import pytest
import sympy as sp
from scipy.integrate import solve_bvp, solve_ivp
from scipy.linalg import expm

from mosbook import constants as si
from mosbook.equations.algebra import agree
from mosbook.equations.double_gate import (
    amplitudes,
    current,
    improved,
    material,
    potential,
    printed,
    transport,
)
from mosbook.equations.symbols import V_GS, L, eps_si, lam, phi_t, psi_s, q, t_si, x, y
from mosbook.models.compile import numeric
from mosbook.models.modes import Stack
from mosbook.reference.materials import semiconductor


def test_every_printed_result_but_the_swing_follows_from_the_premises():
    checks = [(place, agree(ours, theirs)) for place, _, ours, theirs in printed.comparisons()]
    assert [place for place, same in checks if not same] == ["27"]
    assert len(checks) > 20


def with_constants(expr):
    for relation in [*reversed(amplitudes.later_constants()), *amplitudes.first_constants()]:
        expr = expr.subs(relation.lhs, relation.rhs)
    pulls = {potential.V_1: amplitudes.source_pull(), potential.V_2: amplitudes.drain_pull()}
    return expr.subs(pulls)


@pytest.mark.parametrize("gate", potential.GATES)
def test_the_gate_control_is_the_derivative_under_every_gate(gate):
    assert agree(with_constants(potential.solution(gate)).diff(V_GS), current.gate_control())


def test_both_forms_of_the_control_agree_at_the_minimum():
    place = lam / 2 * sp.log(potential.B[1] / potential.A[1])
    assert agree(current.gate_control().subs(x, place), current.first_control())
    assert agree(printed.printed_control_at().subs(x, place), printed.printed_control())


@pytest.mark.parametrize("rise", [-0.2, -1e-13, 0, 1e-9, 0.1])
def test_the_linearised_current_is_the_integral_over_two_straight_lines(rise):
    exact = mpmath.quad(lambda u: mpmath.exp((0.3 + rise * u) / 0.025), [0, 1])
    ours = numeric(current.current())(K=2, t_si=3, phi_t=0.025, psi_min=0.3, psi_c=0.3 + rise)
    assert ours == pytest.approx(6 * float(exact), rel=1e-12)


def test_the_mobility_has_the_values_worked_from_the_source():
    gain = numeric(material.mobility())(mu_0=1, X=[0, 0.1, 0.15, 0.4])
    assert gain == pytest.approx([1, 1.6879, 1.9501, 2.04612])
    halfway = numeric(material.unstrained_mobility())(N_A=1.072e23)
    assert halfway == pytest.approx((1430 + 55.3) / 2 * 1e-4)


def test_the_wave_numbers_of_one_material_are_those_of_a_string():
    left, right = improved.wave_numbers().args
    k = np.array([0.5, 1.5]) * np.pi / 7e-9
    assert numeric(left / right)(k=k, t_si=1e-8, t_f=2e-9, eps_f=11.9) == pytest.approx(1)


def test_a_corner_in_one_material_has_the_square_root_law():
    assert numeric(improved.corner_exponent())(eps_f=11.9) == pytest.approx(0.5)


def test_the_edge_drop_matches_a_numerical_solve_of_poisson_and_boltzmann():
    phi_t, N_c, E_0 = 0.026, 3e25, 4e7
    charge = si.q * N_c / si.eps_si * 1e-18  # V/nm²
    field = np.sqrt((E_0 * 1e-9) ** 2 + 2 * charge * phi_t)
    run = solve_ivp(
        lambda _, u: [u[1], charge * np.exp(u[0] / phi_t)],
        (0, 15),
        [0, -field],
        rtol=1e-11,
        atol=1e-13,
    )
    far, slope = run.y[:, -1]
    assert -slope == pytest.approx(E_0 * 1e-9, rel=1e-6)
    drop = numeric(improved.edge_drop())(phi_t=phi_t, N_c=N_c, E_0=E_0)
    assert drop == pytest.approx(15 * slope - far, rel=1e-5)


def test_the_sag_under_a_gate_balances_its_electrons():
    values = {"phi_t": 0.026, "N_c": 3e25, "V_bi": 0.9, "V_n": 0.05, "t_si": 1e-8, "t_f": 2e-9}
    psi_0 = np.array([0.2, 0.8, 1.0, 5.0])
    sag = numeric(improved.gate_sag())(psi_0=psi_0, eps_f=3.9, **values)
    electrons = si.q * 1e-8 * 3e25 * np.exp((psi_0 - sag - 0.95) / 0.026)
    assert 2 * si.eps_ox / 2e-9 * sag / electrons == pytest.approx(1, rel=1e-7)


def test_the_bands_of_the_film_are_those_that_the_simulator_finds_for_itself():
    given = {"X": 0.3, "N_A": 3e23, "phi_t": si.k_B * 300 / si.q}
    N_c = numeric(material.conduction_states())(phi_t=given["phi_t"])
    assert N_c == pytest.approx(semiconductor({"doping": 0}, 300).N_c)
    bands = {"chi": 4.221, "E_g": 1.0, "N_v": N_c * np.exp(-0.0225 / given["phi_t"])}
    film = semiconductor({"doping": -3e23, **bands}, 300)
    assert numeric(material.intrinsic_density())(**given) == pytest.approx(film.n_i)
    V_bi = numeric(material.built_in_potential())(**given)
    assert V_bi == pytest.approx(film.work_function - film.chi)
    V_FB = numeric(material.flat_band_voltage())(phi_M=4.8, **given)
    assert V_FB == pytest.approx(4.8 - film.work_function)


def test_the_surface_equation_and_the_parabola_are_the_printed_ones():
    left, right = potential.surface_equation().args
    wave = sp.sin(x / L)
    assert agree(left.subs(potential.surface, wave).doit(), -wave / L**2 - wave / lam**2)
    assert right == potential.D
    C_1, C_2 = (form for place, *_, form in printed.comparisons() if place in ("11", "12"))
    assert agree(potential.film_potential(), psi_s + C_1 * y + C_2 * y**2)


def test_a_flat_cross_section_carries_its_density_times_its_thickness():
    flat = current.current_integral().subs(current.psi, 3 * phi_t).doit()
    assert agree(flat, current.K * t_si * sp.exp(3))


@pytest.mark.parametrize("seed", range(3))
def test_the_closed_forms_of_the_modes_are_the_waves_of_the_layered_stack(seed):
    rng = np.random.default_rng(seed)
    box = {"t_f": rng.uniform(1, 4) * 1e-9, "t_si": rng.uniform(4, 20) * 1e-9}
    box["eps_f"] = rng.uniform(2, 30)
    layers = [box["t_f"], box["t_si"] / 2], [si.eps_0 * box["eps_f"], si.eps_si]
    stack = Stack(*layers, "mirror", 3)
    centre = stack.shape(1, box["t_si"] / 2)
    for layer, mode, depth in (0, improved.dielectric_mode, -7e-10), (1, improved.film_mode, 1e-9):
        expected = stack.shape(layer, depth) / centre
        assert numeric(mode())(k=stack.k, y=depth, **box) == pytest.approx(expected)
    assert numeric(improved.mode_condition())(k=stack.k, **box) == pytest.approx(0, abs=1e-7)
    assert numeric(improved.mode_condition())(k=0, **box) == 1


def test_in_one_material_a_flat_profile_has_the_share_of_a_square_wave():
    share = improved.mode_share().subs({potential.t_f: 1, t_si: 2})
    shapes = {"f": 1, "varepsilon": 1, "Y_m": sp.sin(sp.pi * (y + 1) / 4)}
    share = share.subs({f: shapes[f.name] for f in share.atoms(sp.core.function.AppliedUndef)})
    assert float(share.evalf(8)) == pytest.approx(4 / np.pi)


def test_the_edge_layer_solves_poissons_equation_from_the_contacts_potential():
    level = improved.edge_layer() - improved.delta - improved.E_0 * x
    level = level.subs(improved.delta, improved.edge_drop())
    assert agree(level.diff(x, 2), q * material.N_c / eps_si * sp.exp(level / phi_t))
    assert agree(level.subs(x, 0), sp.S.Zero)


def test_the_screening_density_charges_the_dielectrics_and_the_film_to_the_thermal_voltage():
    """An evenly charged slab's mean potential is that of a plate a sixth of its thickness deep."""
    found = numeric(improved.screening_density())(eps_f=3.9, t_f=2e-9, t_si=12e-9, phi_t=0.026)
    capacitance = 2 / (2e-9 / si.eps_ox + 2e-9 / si.eps_si)
    assert found == pytest.approx(capacitance * 0.026 / si.q)


def test_the_felt_sag_gives_the_joints_potential_of_a_numerical_solve():
    """The depth below the well's level, in the well and under the barrier, against distance/λ."""
    sag, gap, phi_t = 0.2, 0.8, 0.026

    def slopes(_, w):
        return [w[1], w[0] - sag * np.exp((sag - w[0]) / phi_t), w[3], w[2] - gap]

    def ends(joint, far):
        return [joint[0] - joint[2], joint[1] + joint[3], far[0] - sag, far[2] - gap]

    mesh = np.linspace(0, 12, 200)
    found = solve_bvp(slopes, ends, mesh, np.outer([sag, 0, gap, 0], np.ones(200)), tol=1e-5)
    felt = numeric(improved.felt_sag())(sag=sag, gap=gap, phi_t=phi_t)
    assert (gap + felt) / 2 == pytest.approx(found.y[0, 0], abs=1e-5)


def test_the_slices_of_a_channel_add_as_resistors():
    rising = improved.barrier_integral().subs(improved.sheet, sp.exp(x / L)).doit()
    assert agree(rising, L * (1 - sp.exp(-1)))


def test_a_sum_of_one_mode_solves_poissons_equation_and_tends_to_the_long_channel():
    one = improved.mode_sum().replace(sp.Sum, lambda term, _: term)
    shapes = {"b": improved.bowing(), "Y_m": sp.cos(y / lam), "c_m": phi_t * sp.exp(-x / lam)}
    one = one.subs({f: shapes[f.name] for f in one.atoms(sp.core.function.AppliedUndef)})
    assert agree(one.diff(x, 2) + one.diff(y, 2), potential.poisson().rhs)
    assert agree(one.subs({x: 0, y: 0}), improved.psi_0 + phi_t)


def test_the_ballistic_current_is_richardsons_law():
    """A = 120.17 A/(cm² K²) for free electrons, whose density is 2.509e25 /m³ times e^(-φ/kT)."""
    kT = {"phi_t": si.k_B * 300 / si.q}
    v_T = numeric(transport.thermal_velocity())(m_c=si.m_0, **kT)
    found = numeric(transport.ballistic_current())(W=1, N_top=2.509e25, v_T=v_T, V_DS=0.03, **kT)
    assert found == pytest.approx(120.17e4 * 300**2 * (1 - np.exp(-0.03 / kT["phi_t"])), rel=1e-3)


def test_the_scattering_current_is_that_of_two_streams_that_feed_each_other():
    """In a flat channel, each stream loses the share dx/λ₀ of its flux to the other."""
    exchange = np.array([[-1, 1], [-1, 1]]) / 30e-9
    (passed, turned), (back, kept) = expm(exchange * 50e-9)
    expected = passed - turned * back / kept
    found = numeric(transport.scattering_current())(I_B=2.0, mfp=30e-9, L_b=50e-9)
    assert found == pytest.approx(2 * expected)
