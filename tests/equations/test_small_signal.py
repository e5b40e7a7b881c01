import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq
from scipy.special import iv

from mosbook import Mosfet
from mosbook.constants import eps_ox, eps_si, k_B, q
from mosbook.models.compile import compiled

eq, speed = compiled("mosfet.conductances"), compiled("mosfet.speed")
device = Mosfet(L=2e-6, W=20e-6)
PHI = 2 * k_B * 300 / q * np.log(5e22 / 1.45e16)
V_T = -0.9 + PHI + np.sqrt(2 * q * eps_si * 5e22 * PHI) * 20e-9 / eps_ox


def slope(function, at, step=1e-5):
    return (function(at + step) - function(at - step)) / (2 * step)


@pytest.mark.parametrize("seed", range(4))
def test_conductances_are_the_slopes_of_the_current(seed):
    gate, drain, body = np.random.default_rng(seed).uniform((3, 0.1, -2), (5, 1, -0.1))
    current = device.square_law_current
    bias = {"V_GS": gate, "V_T": device.threshold_voltage(body)}
    g_m = eq.linear_transconductance(device, V_DS=drain)
    assert g_m == pytest.approx(slope(lambda v: current(v, drain, body), gate))
    assert eq.drain_conductance(device, V_DS=drain, **bias) == pytest.approx(
        slope(lambda v: current(gate, v, body), drain)
    )
    assert g_m * eq.body_ratio(device, V_BS=body) == pytest.approx(
        slope(lambda v: current(gate, drain, v), body)
    )
    assert eq.saturated_transconductance(device, **bias) == pytest.approx(
        slope(lambda v: current(v, 10, body), gate)
    )


def test_series_resistance_matches_the_solved_circuit():
    R_S, R_D, drain = 300, 700, 1.0

    def current(gate):
        def excess(i):
            return device.square_law_current(gate - i * R_S, drain - i * (R_S + R_D)) - i

        return brentq(excess, 0, drain / (R_S + R_D), xtol=1e-18)

    i = current(3)
    inner = {"V_GS": 3 - i * R_S, "V_DS": drain - i * (R_S + R_D), "V_T": V_T}
    g_m = eq.linear_transconductance(device, V_DS=inner["V_DS"])
    g_d = eq.drain_conductance(device, **inner)
    measured = eq.extrinsic_transconductance(g_m=g_m, g_d=g_d, R_S=R_S, R_D=R_D)
    assert measured == pytest.approx(slope(current, 3))


def test_modulation_is_the_current_of_a_shorter_transistor():
    def current(drain):
        lost = np.sqrt(2 * 11.9 * 8.854188e-12 * (drain - 1) / (1.602177e-19 * device.N_A))
        return device.replace(L=device.L - lost).square_law_current(V_T + 1, 5)

    bias = {"V_DS": 3, "V_Dsat": 1}
    state = {"I_Dsat": current(1), "Delta_L": eq.pinched_length(device, **bias)}
    assert eq.modulated_current(device, **state) == pytest.approx(current(3), rel=1e-5)
    assert eq.saturated_conductance(device, **state, **bias) == pytest.approx(
        slope(current, 3), rel=1e-5
    )


@pytest.mark.parametrize(("nu_mu", "peaks"), [(1, False), (2, True)])
def test_only_a_steep_mobility_law_gives_a_peak(nu_mu, peaks):
    V_ov = np.linspace(0, 100, 201)
    g_m = eq.degraded_transconductance(device, V_ov=V_ov, Q_B=-1e-3, E_mu=6e7, nu_mu=nu_mu)
    assert (np.diff(g_m) < 0).any() == peaks


def test_transit_time_is_stored_charge_over_current():
    current = device.square_law_current(V_T + 2, 5)
    charge, _ = quad(lambda v: (device.W * device.C_ox * (2 - v)) ** 2 * device.mu / current, 0, 2)
    assert speed.transit_time(device, V_ov=2) / (charge / current) == pytest.approx(1)
    assert speed.gate_capacitance(device) / (charge / 2) == pytest.approx(1)
    assert speed.intrinsic_cutoff(device, V_ov=2) == pytest.approx(current / (np.pi * charge))


def test_the_lag_and_the_charging_resistance_match_the_bessel_solution():
    # w = sqrt(z) I_{2/3}(k z^{3/4}) solves w'' = s w / sqrt(z), where z = 1 - x/L.
    omega = 1e-3 * device.mu / device.L**2
    k = 4 / 3 * np.sqrt(1e-3j)
    source = 0.75 * k * iv(-1 / 3, k) / iv(2 / 3, k)
    drain = (k / 2) ** (2 / 3) / (0.9027452929509336 * iv(2 / 3, k))  # Γ(5/3)
    lag = omega / speed.transconductance_cutoff(device, V_ov=1)
    assert -np.angle(drain) == pytest.approx(lag, rel=1e-4)
    assert (1 / (source - drain)).real == pytest.approx(speed.charging_resistance(g_m=1), rel=1e-4)


def test_the_current_gain_of_the_circuit_and_where_it_is_one():
    parts = {"g_m": 2e-3, "C_gs": 3e-14, "C_gd": 1e-14}
    assert speed.current_gain(omega=1e10, **parts) == pytest.approx(5)
    assert speed.cutoff_frequency(**parts) == pytest.approx(5e10 / (2 * np.pi))
    assert speed.cutoff_transit_product() == pytest.approx(1 / np.pi)


def test_the_linear_cutoff_is_that_of_the_exact_charge():
    gate, sheet = V_T + 8, device.replace(variant="improved")
    capacitance = -device.W * device.L * slope(device.inversion_charge, gate, 1e-3)
    expected = sheet.transconductance(gate, 0.01) / (2 * np.pi * capacitance)
    assert speed.linear_cutoff(device, V_DS=0.01) == pytest.approx(expected, rel=1e-2)


def test_the_degraded_transconductance_is_the_slope_with_a_falling_mobility():
    def current(V_ov):
        field = (1e-3 + device.C_ox * V_ov / 2) / device.eps_si
        return device.square_law_current(V_T + V_ov, 10) / (1 + (field / 6e7) ** 1.6)

    g_m = eq.degraded_transconductance(device, V_ov=3, Q_B=-1e-3, E_mu=6e7, nu_mu=1.6)
    assert g_m == pytest.approx(slope(current, 3))
