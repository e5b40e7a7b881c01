import numpy as np
import pytest
import sympy as sp
from scipy.integrate import cumulative_trapezoid, quad, solve_bvp
from scipy.optimize import brentq
from scipy.special import ai_zeros, expit

from mosbook import constants as c
from mosbook.equations import symbols as s
from mosbook.equations.algebra import agree
from mosbook.equations.ballistic import barrier, charge, gate, improved, terminals, transport
from mosbook.equations.special import fermi_dirac, softplus
from mosbook.models.compile import numeric

MASS, PHI_T = 0.19 * c.m_0, c.k_B * 300 / c.q


def value(equation, **point):
    return numeric(equation())(phi_t=PHI_T, **point)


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


def test_equation_15_counts_half_the_states_of_two_and_a_half_valleys():
    m_l = 0.916 * c.m_0
    area = np.pi * 2 * np.sqrt(MASS * m_l) * c.q * PHI_T / c.hbar**2  # of the ellipse at kT, in k
    states = 2.5 * 2 * area / (2 * np.pi) ** 2
    assert value(transport.stream_states, m_t=MASS, m_l=m_l) == pytest.approx(c.q * states / 2)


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


def test_the_thermal_velocity_is_half_the_mean_speed_of_a_gas():
    speed = np.sqrt(8 * c.q * PHI_T / (np.pi * MASS))
    assert value(transport.thermal_velocity, m_t=MASS) == pytest.approx(speed / 2)


def test_a_diffusive_channel_has_the_length_of_one_more_free_path():
    point = {"eta": -30.0, "mu": 0.03, "v_T": 1.2e5}
    assert value(transport.mean_free_path, **point) == pytest.approx(2 * 0.03 * PHI_T / 1.2e5)
    found = value(transport.diffusive_limit, W=2, mu=3, Q_i=5, V_DS=7, L=4, mfp=6)
    assert found == pytest.approx(21)


def test_the_critical_length_goes_from_the_whole_channel_to_a_power_law():
    found = value(transport.critical_length, L=2, beta=3, alpha=0.5, V_DS=[0, 300 * PHI_T])
    np.testing.assert_allclose(found, [2, 0.2], rtol=1e-6)


def test_the_improved_length_gives_a_long_channel_its_current():
    point = {"eta": 1.0, "U_D": 0.2 / PHI_T, "v_T": 1e5, "alpha": 0.5, "V_DS": 0.2, "V_p": 0.1}
    point |= {"L": 1.0, "mu": 0.03, "W": 1.0, "Q_i": 0.01}
    ell, mfp = (
        value(e, **point) for e in (transport.improved_critical_length, transport.mean_free_path)
    )
    found = value(transport.current, **point, r=ell / (ell + mfp))
    assert found == pytest.approx(0.03 * 0.01 * 0.1 * np.tanh(2) * np.sqrt(3), rel=1e-5)


def test_the_natural_length_is_the_usual_one():
    found = value(barrier.natural_length, W_d=3e-8, C_ox=c.eps_ox / 1e-9)
    assert found == pytest.approx(np.sqrt(11.9 / 3.9 * 1e-9 * 3e-8), abs=0)


def test_the_curvature_at_a_point_is_the_potential_there_over_the_squared_length():
    point = {"V_a": 0.1, "V_aD": 0.4, "L": 5.0, "lam": 2.0}
    profile = solve_bvp(
        lambda x, u: np.array([u[1], u[0] / 4]),
        lambda a, b: [a[0] - 0.1, b[0] - 0.4],
        np.linspace(0, 5, 40),
        np.ones((2, 40)),
    )
    found = value(barrier.curvature_at_minimum, **point, x_min=1.5)
    assert found == pytest.approx(profile.sol(1.5)[0] / 4, rel=1e-4)


def test_the_subbands_hold_the_states_of_airys_levels():
    Q_d, m_l = 8e-3, 0.916 * c.m_0
    first, second = -ai_zeros(2)[0]
    heavy, light = (
        (c.hbar * Q_d / c.eps_si) ** (2 / 3) / (2 * c.q * m) ** (1 / 3) for m in (m_l, MASS)
    )
    levels = np.array([first * heavy, second * heavy, first * light])
    masses = np.array([2 * MASS, 2 * MASS, 4 * np.sqrt(MASS * m_l)])
    direct = masses @ np.exp((levels[0] - levels) / PHI_T) * c.q * PHI_T / (np.pi * c.hbar**2)
    found = value(charge.subband_states, E_1=levels[0], m_t=MASS, m_l=m_l)
    assert found == pytest.approx(direct, rel=1e-4)
    bulk = 12 * ((m_l * MASS**2) ** (1 / 3) * c.q * PHI_T / (2 * np.pi * c.hbar**2)) ** 1.5
    found = value(charge.classical_states, Q_d=Q_d, m_t=MASS, m_l=m_l)
    assert found == pytest.approx(bulk * PHI_T * c.eps_si / Q_d)


def test_at_threshold_both_layers_hold_as_many_electrons():
    bending = value(charge.threshold_potential, N_2D=2.0, N_cl=7.0, E_1=0.1, phi_F=0.45)
    assert 2 * np.exp((bending - 0.1) / PHI_T) == pytest.approx(7 * np.exp(0.9 / PHI_T))
    assert value(
        charge.long_threshold, V_FB=-1, psi_T=1.1, Q_d=6, C_ox=20, V_PD=0.05
    ) == pytest.approx(0.45)


def test_the_charges_and_the_slope_at_threshold():
    Q_d = value(charge.depletion_charge, N_A=1e24, psi_T=1.1)
    assert Q_d == pytest.approx(np.sqrt(2 * c.q * c.eps_si * 1e24 * 1.1))
    C_d = c.eps_si * c.q * 1e24 / Q_d
    assert value(charge.threshold_charge, Q_d=Q_d, psi_T=1.1) == pytest.approx(PHI_T * C_d)
    level = [value(charge.ground_level, Q_d=Q_d * np.sqrt(f), m_l=MASS) for f in (1, 1 + 1e-6)]
    gain = 1 - (level[1] - level[0]) / 1.1e-6
    found = value(charge.slope_factor, body_factor=1.2, E_1=level[0], psi_T=1.1)
    assert found == pytest.approx(1.2 / gain, rel=1e-5)


def test_the_layer_feels_eleven_sixteenths_of_its_own_field():
    y = np.linspace(0, 40, 8001)
    density = y**2 * np.exp(-y) / 2
    potential = cumulative_trapezoid(1 - cumulative_trapezoid(density, y, initial=0), y, initial=0)
    share = (density @ potential) / (density @ y)
    assert float(charge.self_field()) == pytest.approx(share, rel=1e-4)
    level = [value(charge.ground_level, Q_d=Q_d, m_l=MASS) for Q_d in (0.01, 0.01 + share * 0.02)]
    found = value(charge.subband_rise, E_1=level[0], Q_i=0.02, Q_d=0.01)
    assert found == pytest.approx(level[1] - level[0], rel=1e-4)


def test_the_losses_invert_the_statistics():
    states, Q_T, Q_i = 2e16, 1e-7, 5e-3
    loss = value(charge.quantum_loss, dE_1=0.03, N_2D=states, Q_T=Q_T, Q_i=Q_i)
    level = np.log(Q_T / (c.q * states)) + (loss - 0.03) / PHI_T
    assert c.q * states * np.logaddexp(0, level) == pytest.approx(Q_i, rel=1e-4)
    Q_d, scale = np.sqrt(0.9), PHI_T * np.expm1(0.15 / PHI_T)  # Q_s² = ψ + φ_t exp((ψ − 2φ_F)/φ_t)
    found = value(
        charge.classical_loss, Q_d=Q_d, Q_T=PHI_T / (2 * Q_d), Q_i=np.sqrt(0.9 + scale) - Q_d
    )
    assert found == pytest.approx(0.15)


def test_the_two_estimates_of_the_charge():
    found = value(charge.pinned_charge, C_ox=2, eta_0=1.2, V_T=0.3, V_GS=[2.3, -0.7, -0.8])
    assert found[0] == pytest.approx(4)
    assert np.log(found[1] / found[2]) == pytest.approx(0.1 / (2.4 * PHI_T))
    assert value(charge.shared_charge, C_ox=2, Q_0=6, V_loss=1) == pytest.approx(
        3 / (1 / 2 + 1 / 6)
    )


def test_the_soft_charge_contains_equation_6():
    plain = {improved.softness: 2, improved.V_off: 0, improved.n_slope: charge.eta_0}
    assert agree(improved.soft_charge().subs(plain), charge.inversion_charge())


def test_the_drains_coupling_is_the_slope_of_its_shift():
    point = {"ETA0": 0.3, "Dsub": 0.5, "L": 4.0, "lam": 1.0}
    assert value(improved.drain_coupling, **point) == pytest.approx(0.15 / (np.cosh(2) - 1))


def test_the_first_order_potential_is_that_of_the_classical_density():
    field, h, m_l = 3e7, 1e-12, 0.916 * c.m_0
    y = np.array([-h, 0, h])
    root = np.exp((field * y - c.q * 1e26 / c.eps_si * y**2 / 2) / (2 * PHI_T))
    direct = c.hbar**2 / (2 * c.q * m_l) * np.diff(root, 2)[0] / h**2
    point = {"C_ox": 1.0, "V_ox": field * c.eps_si, "N_poly": 1e26, "m_l": m_l}
    assert value(gate.first_order_potential, **point) == pytest.approx(direct, rel=1e-5)


def test_our_reading_of_the_gates_shift_multiplies_by_the_first_fit():
    found = value(gate.gate_shift, K_g=2, c_1=3, c_2=5, V_ox=0.5, B_g=PHI_T + 0.1)
    assert found == pytest.approx(-6 * 0.4**2 + 0.5)


def test_newtons_step_solves_a_resistor_between_contacts_at_once():
    found = value(terminals.contact_step, V_inner=1, V_DS=1, I_D=0.5, g_inner=0.5, R_c=6, W=2)
    assert found == pytest.approx(2 / (2 + 3 + 3))


def test_the_terminals_share_the_integral_of_the_profile():
    point = {"W": 2, "L": 3, "Q_i": 5, "far": 0.4}
    for power, equation in enumerate((terminals.channel_charge, terminals.far_charge)):
        direct = quad(lambda u, k=power: u**k * np.sqrt(25 + (4 - 25) * u), 0, 1)[0]
        assert value(equation, **point) == pytest.approx(6 * direct)
