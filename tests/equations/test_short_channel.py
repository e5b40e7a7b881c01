import numpy as np
import pytest
from scipy.integrate import quad, solve_bvp
from scipy.optimize import brentq, minimize_scalar

from mosbook import Mosfet
from mosbook.constants import eps_si, k_B, q
from mosbook.models.compile import compiled

eq = compiled("short_channel")


@pytest.mark.parametrize("seed", range(5))
def test_charge_sharing_follows_from_the_circle(seed):
    x_j, W_d = np.random.default_rng(seed).uniform(0.05, 0.3, 2)
    corner = brentq(lambda x: np.hypot(x + x_j, W_d) - (x_j + W_d), 0, 1)
    area = np.trapezoid([0, W_d, W_d, 0], [0, corner, 1 - corner, 1])
    assert eq.charge_sharing(x_j=x_j, W_d=W_d, L=1) == pytest.approx(area / W_d)


def test_a_short_channel_lowers_the_threshold_and_a_narrow_one_raises_it():
    device = Mosfet(L=1e-6, W=1e-6)
    charge = {"W_d": device.W_m, "Q_B": compiled("capacitor.depletion").bulk_charge(device)}
    assert eq.roll_off(device, **charge) < 0 < eq.narrow_shift(device, alpha_W=1, **charge)
    assert eq.printed_roll_off(device, **charge) == pytest.approx(-eq.roll_off(device, **charge))


@pytest.mark.parametrize(("L", "V_DS"), [(3, 0.05), (4, 1), (8, 3)])
def test_the_shifted_gate_puts_the_barrier_at_threshold(L, V_DS):
    V_bi, threshold = 0.95, 0.78
    shift = compiled("quasi_2d").barrier_lowering(decay=np.exp(-L), V_DS=V_DS, V_b=V_bi - threshold)
    psi_0 = threshold - shift
    x = np.linspace(0, L, 2001)
    solved = solve_bvp(
        lambda x, u: [u[1], u[0] - psi_0],
        lambda a, b: [a[0] - V_bi, b[0] - V_bi - V_DS],
        x,
        np.zeros((2, x.size)),
    )
    assert solved.y[0].min() == pytest.approx(threshold, abs=1e-6)


@pytest.mark.parametrize("L", [1e-7, 1e-6, 1e-5])
def test_the_limited_current_needs_the_whole_channel_and_peaks_at_its_knee(L):
    device = Mosfet(L=L, v_sat=1e5)
    bias = {"V_GS": 3, "V_T": 1, "V_c": eq.critical_voltage(device)}
    knee = eq.limited_voltage(**bias)
    current = eq.limited_current(device, V_DS=0.7 * knee, **bias)

    def length_per_volt(V):
        velocity = current / (device.W * device.C_ox * (2 - V))
        return device.mu * (1 / velocity - 1 / device.v_sat)

    assert quad(length_per_volt, 0, 0.7 * knee)[0] / L == pytest.approx(1)
    peak = minimize_scalar(lambda V: -eq.limited_current(device, V_DS=V, **bias), bounds=(0, 2))
    assert peak.x == pytest.approx(knee, rel=1e-3)
    assert eq.limited_saturation_current(device, V_Dsat=knee) == pytest.approx(-peak.fun)
    assert -peak.fun < eq.ultimate_current(device, V_GS=3, V_T=1)


def test_the_substrate_current_approaches_the_full_integral_in_a_weak_field():
    def share(E_m):
        full, _ = quad(lambda x: np.exp(-np.exp(x) / E_m), 0, 3, epsabs=0)
        return full / eq.substrate_ratio(A_i=1, B_i=1, l_d=1, E_m=E_m)

    assert 0.8 < share(0.2) < share(0.02) < 1
    assert share(0.02) > 0.98


def test_the_shifts_are_the_areas_of_their_polygons():
    x_j, W_d, side = 0.2, 0.15, 0.7 * 0.15
    corner = brentq(lambda x: np.hypot(x + x_j, W_d) - (x_j + W_d), 0, 1)
    assert eq.shared_length(x_j=x_j, W_d=W_d) == pytest.approx(corner)
    stack = {"W_d": W_d, "Q_B": -3 * W_d, "C_ox": 2}  # three units of charge per volume
    assert eq.roll_off(x_j=x_j, L=1, **stack) == pytest.approx(-3 * corner * W_d / 2)
    assert eq.narrow_shift(W=2, alpha_W=0.7, **stack) == pytest.approx(3 * side * W_d / (2 * 2))


def test_the_natural_lengths_balance_the_flux_through_a_slice():
    C_ox, x = 2e-3, np.array([-1e-10, 0, 1e-10])
    for length in (eq.natural_length(W_d=1e-7, C_ox=C_ox), eq.drain_length(x_j=1e-7, C_ox=C_ox)):
        assert length > 0
        curvature = np.diff(np.exp(-x / length), 2)[0] / 1e-20
        assert eps_si * 1e-7 * curvature == pytest.approx(C_ox, rel=1e-5)


def test_a_long_channel_is_lowered_by_the_leading_term():
    quasi, bias = compiled("quasi_2d"), {"V_b": 0.2, "V_DS": 1}
    slight = quasi.slight_lowering(L=24, lam=1, **bias)
    assert slight == pytest.approx(quasi.barrier_lowering(decay=np.exp(-24), **bias), rel=1e-4)


def test_a_very_short_channel_carries_its_charge_at_the_saturation_velocity():
    device = Mosfet(L=1e-8, v_sat=1e3)
    bias = {"V_T": 2, "V_c": eq.critical_voltage(device)}
    assert device.mu * bias["V_c"] / device.L == pytest.approx(device.v_sat)
    knees = eq.limited_voltage(V_GS=np.array([50, 50.01]), **bias)
    low, high = eq.limited_saturation_current(device, V_Dsat=knees)
    assert eq.ultimate_current(device, V_GS=50, V_T=2) == pytest.approx(low, rel=0.01)
    slope = eq.limited_transconductance(device, V_DS=knees[0], V_c=bias["V_c"])
    assert slope == pytest.approx((high - low) / 0.01, rel=1e-4)


def test_the_peak_field_holds_the_voltage_and_heats_the_electrons():
    E_m = eq.peak_field(V_DS=5, V_Dsat=1.5, l_d=0.1, L_n=0.2)
    assert quad(lambda x: E_m * np.exp(min(x, 0) / 0.1), -3, 0.2, points=[0])[0] == pytest.approx(
        3.5
    )
    gained = q * 1e7 * (1e5 * 3e-13)  # over the distance covered in one relaxation time
    T_e = eq.electron_temperature(T=300, E_x=1e7, v_d=1e5, tau_E=3e-13)
    assert 1.5 * k_B * (T_e - 300) / gained == pytest.approx(1)


def test_the_substrate_ratio_counts_pairs_per_length():
    field = {"A_i": 2e8, "B_i": 1.7e8, "l_d": 1e-7, "E_m": 2e6}
    x = np.linspace(0, 3e-8, 3001)
    pairs = np.trapezoid(2e8 * np.exp(-1.7e8 / (2e6 * np.exp(-x / 1e-7))), x)
    assert eq.substrate_ratio(**field) / pairs == pytest.approx(1, rel=0.02)
