import numpy as np
import pytest
import sympy as sp
from scipy.integrate import quad, solve_bvp
from scipy.optimize import brentq
from scipy.special import ai_zeros, expit

from mosbook import constants as c
from mosbook.equations import symbols as s
from mosbook.equations.algebra import agree
from mosbook.equations.ballistic import barrier, charge, gate, transport
from mosbook.equations.ballistic.functions import fermi_dirac, softplus
from mosbook.models.compile import numeric

MASS, PHI_T = 0.19 * c.m_0, c.k_B * 300 / c.q


def decay(depth, sigma):
    edge = np.sqrt(2 * depth / sigma)
    action = quad(
        lambda x: np.sqrt(2 * c.q * MASS * (depth - sigma * x**2 / 2)), -edge, edge, epsabs=0
    )
    return action[0] / c.hbar


def test_the_lowering_solves_the_localisation_integral():
    depth = numeric(barrier.barrier_lowering())(sigma=2e14, m_t=MASS, alpha_wkb=3)
    assert decay(depth, 2e14) == pytest.approx(3, rel=1e-7)


def test_the_printed_lowering_takes_sigma_as_the_quadratic_coefficient():
    ours = barrier.barrier_lowering().subs({barrier.alpha_wkb: 4, barrier.sigma: 2 * barrier.sigma})
    assert agree(ours, barrier.printed_barrier_lowering())


def test_the_tunnelling_gain_is_the_boltzmann_average_of_the_transmission():
    sigma = 2e15
    rate = 2 * decay(1.0, sigma)
    flux = quad(lambda e: expit(rate * e) * np.exp(-e / PHI_T) / PHI_T, -0.6, 0.9, points=[0])[0]
    gain = numeric(barrier.tunnelling_gain())(Delta_E=8 / rate, alpha_wkb=4, phi_t=PHI_T)
    assert gain == pytest.approx(flux)


def test_the_bracket_of_equation_3_is_the_body_factor():
    fermi = s.k_B * s.T / s.q * sp.log(s.N_A / s.n_i)
    point = {s.N_A: 100 * s.n_i}
    ours = barrier.gate_leverage().subs(s.phi_F, fermi)
    assert agree(ours.subs(point), barrier.printed_gate_leverage().subs(point))


def test_the_ground_level_is_airys():
    field, mass = 1e8, 0.916 * c.m_0
    exact = -ai_zeros(1)[0][0] * (c.hbar**2 * field**2 / (2 * c.q * mass)) ** (1 / 3)
    found = numeric(charge.ground_level())(Q_d=field * c.eps_si, m_l=mass)
    assert found == pytest.approx(exact, rel=1e-4)


def test_the_coefficients_of_equation_11_are_the_sources():
    kT, m = s.q * s.phi_t, charge.m_l
    assert agree(gate.field_coefficient(), (s.C_ox * s.hbar / (kT * s.eps_si)) ** 2 * s.q / (8 * m))
    assert agree(
        gate.doping_voltage(), 4 * m * kT**3 * s.eps_si / (s.hbar**2 * s.q**3 * gate.N_poly)
    )


@pytest.mark.parametrize("Q_g", [1e-3, 6e-3, 3e-2])
def test_gate_depletion_is_near_the_exact_first_integral(Q_g):
    bare = Q_g**2 / (2 * c.q * c.eps_si * 1e26)
    exact = brentq(lambda v: v + PHI_T * np.expm1(-v / PHI_T) - bare, 0, 2)
    found = numeric(gate.gate_depletion())(Q_g=Q_g, N_poly=1e26, phi_t=PHI_T)
    assert found == pytest.approx(exact, abs=2.5e-3)


def test_the_fermi_level_inverts_equation_15():
    rng = np.random.default_rng(15)
    eta, U_D = rng.uniform(-200, 900, 500), rng.uniform(0, 200, 500) * (rng.random(500) > 0.1)
    Q_i = np.logaddexp(0, eta) + np.logaddexp(0, eta - U_D)
    np.testing.assert_allclose(
        numeric(transport.fermi_level())(Q_i=Q_i, Q_1=1, U_D=U_D), eta, atol=1e-9
    )


def test_the_derived_current_is_equation_14():
    def concrete(expr):
        return expr.replace(fermi_dirac, lambda order, level: (order + 3 + sp.exp(level)) ** 2)

    assert agree(concrete(transport.current()), concrete(transport.printed_current()))


def test_the_ballistic_current_is_the_flux_of_the_filled_states():
    eta, U_D = 2.0, 1.5
    k_T = np.sqrt(2 * MASS * c.q * PHI_T) / c.hbar

    def moment(power, level):
        return quad(lambda k: k**power * expit(level - k**2), 0, 10)[0]

    flux = 2 * (moment(2, eta) - moment(2, eta - U_D))  # the half-plane's ∫cos θ dθ is 2
    density = np.pi * (moment(1, eta) + moment(1, eta - U_D))
    v_T = numeric(transport.thermal_velocity())(m_t=MASS, phi_t=PHI_T)
    found = numeric(transport.ballistic_limit())(W=1, Q_i=1, v_T=v_T, eta=eta, U_D=U_D)
    assert found == pytest.approx(c.hbar * k_T / MASS * flux / density)


@pytest.mark.parametrize(
    ("limit", "eta", "U_D"),
    [(transport.nondegenerate_limit, -20, 2), (transport.linear_limit, 3, 1e-5)],
)
def test_the_current_tends_to_its_limits(limit, eta, U_D):
    point = {"W": 1, "Q_i": 1, "v_T": 1, "r": 0.4, "eta": eta, "U_D": U_D, "phi_t": 1, "V_DS": U_D}
    found = numeric(transport.current())(**point)
    assert found == pytest.approx(numeric(limit())(**point), rel=1e-4)


def test_backscattering_solves_the_two_stream_equations():
    x = np.linspace(0, 3, 5)
    solved = solve_bvp(
        lambda x, f: np.array([f[1] - f[0]] * 2) / 2,
        lambda a, b: [a[0] - 1, b[1]],
        x,
        np.ones((2, 5)),
    )
    assert numeric(transport.backscattering())(ell=3, mfp=2) == pytest.approx(solved.y[1, 0])


def test_the_symbolic_special_functions_have_values_and_slopes():
    x = sp.Symbol("x")
    assert float(fermi_dirac(1, 0).evalf()) == pytest.approx(np.pi**2 / 12)
    assert float(fermi_dirac(1, x).diff(x).subs(x, 1).evalf()) == pytest.approx(np.log(1 + np.e))
    assert float(softplus(1).evalf()) == pytest.approx(np.log(1 + np.e))
    assert softplus(x).diff(x).subs(x, 0) == sp.S.Half
