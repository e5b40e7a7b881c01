import numpy as np
import pytest
from scipy.optimize import minimize_scalar

from mosbook.constants import eps_si, q
from mosbook.models.compile import compiled

eq = compiled("power")


def test_no_load_beats_the_matched_gain():
    g_m, g_d, C_gs, R_gs, frequency = 0.5, 0.02, 2e-11, 1.5, 1e8

    def gain(R_L):
        current = 1 / (R_gs + 1 / (2j * np.pi * frequency * C_gs))  # for 1 V on the gate
        output = g_m * (1 - current * R_gs) / (g_d + 1 / R_L)
        return abs(output) ** 2 / R_L / current.real

    best = minimize_scalar(lambda R_L: -gain(R_L), bounds=(1, 1e3))
    stage = {"R_gs": R_gs, "g_d": g_d, "f_T": g_m / (2 * np.pi * C_gs)}
    assert eq.matched_load(**stage) == pytest.approx(best.x, rel=1e-4)
    assert eq.matched_gain(frequency=frequency, **stage) == pytest.approx(-best.fun)
    assert eq.oscillation_limit(**stage) == pytest.approx(frequency * np.sqrt(-best.fun))


def test_the_output_is_the_power_of_the_sine_wave_in_the_load():
    voltage = 32 + 28 * np.sin(np.linspace(0, 2 * np.pi, 100, endpoint=False))  # 4 to 60 V
    power = np.var(voltage) / (56 / 2)  # a load line that spans 2 A
    assert eq.output_power(I_max=2, BV=60, V_Dsat=4) == pytest.approx(power)
    assert eq.efficiency(BV=60, V_Dsat=4) == pytest.approx(power / 32)


def test_the_hot_line_is_a_stack_of_shells():
    radii = np.geomspace(1e-6, 3e-4, 5001)
    shells = np.trapezoid(1 / (150 * np.pi * radii * 0.02), radii)
    line = eq.line_resistance(r_hot=1e-6, t_chip=3e-4, kappa_th=150, W=0.02)
    assert line == pytest.approx(shells, rel=1e-5)


def test_the_drift_layer_just_blocks_its_voltage():
    doping = eq.drift_doping(BV=600, E_c=2.5e7)
    thickness = eps_si * 2.5e7 / (q * doping)
    assert 2.5e7 * thickness / 2 == pytest.approx(600)
    resistance = eq.drift_resistance(BV=600, E_c=2.5e7, mu=0.135)
    assert resistance == pytest.approx(thickness / (q * 0.135 * doping))


def test_a_mismatched_load_gets_the_usual_share_and_the_limit_heats_to_the_limit():
    stage = {"g_m": 0.5, "g_d": 0.02, "C_gs": 2e-11, "R_gs": 1.5, "omega": 1e9}
    best = (0.5 / 2) ** 2 * 50 / ((1e9 * 2e-11) ** 2 * 1.5)  # half the current enters the load
    reflection = (150 - 50) / (150 + 50)
    assert eq.power_gain(R_L=150, **stage) == pytest.approx(best * (1 - reflection**2))
    assert eq.thermal_limit(T_jm=448, T_A=298, R_th=2) == pytest.approx(75)


@pytest.mark.parametrize("pitch", [2e-5, 3e-4, 1e-1])
def test_a_row_of_fingers_is_the_sum_of_its_lines(pitch):
    x = pitch * np.arange(-400_000, 400_001)
    rise = np.log(np.hypot(x, 3e-4) / np.hypot(x, 1e-6)).sum() / (np.pi * 150 * 0.02)
    row = eq.finger_resistance(r_hot=1e-6, t_chip=3e-4, kappa_th=150, W=0.02, pitch=pitch)
    assert row == pytest.approx(rise, rel=1e-4)
