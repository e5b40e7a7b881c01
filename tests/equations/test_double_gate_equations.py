"""The double gate's derivations, against the printed forms and against direct numerics."""

import mpmath
import numpy as np
import pytest
import sympy as sp
from scipy.integrate import solve_ivp

from mosbook import constants as si
from mosbook.equations.algebra import agree
from mosbook.equations.double_gate import (
    amplitudes,
    current,
    improved,
    material,
    potential,
    printed,
)
from mosbook.equations.symbols import V_GS, lam, x
from mosbook.models.compile import numeric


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
