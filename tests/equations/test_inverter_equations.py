import numpy as np
import pytest
from scipy.integrate import solve_ivp

from mosbook.models.compile import compiled

eq = compiled("inverter")
BETA, C, V_DD, V_T = 2e-4, 1e-13, 5, 0.8
R = 1 / (BETA * (V_DD - V_T))


def current(V_GS, V_DS):
    V_DS = min(V_DS, V_GS - V_T)
    return BETA * (V_GS - V_T - V_DS / 2) * V_DS


def time_to(level, start, rate):
    """When a capacitor's voltage, which changes at `rate(V)`, reaches a level."""
    run = solve_ivp(
        lambda _, V: rate(V[0]),
        (0, 40 * R * C),
        [start],
        events=lambda _, V: V[0] - level,
        rtol=1e-9,
    )
    return run.t_events[0][0]


def test_the_times_are_those_of_the_circuits_equation():
    def fall(V):
        return -current(V_DD, V) / C

    switch = {"C_L": C, "R_sw": R, "V_DD": V_DD, "V_T": V_T}
    found = [time_to(level, V_DD, fall) for level in (4.5, 2.5, 1)]
    formulas = [
        eq.saturated_time(V_out=4.5, **switch),
        eq.propagation_delay(**switch),
        eq.ohmic_time(V_out=1, **switch),
    ]
    np.testing.assert_allclose(formulas, found, rtol=1e-4)
    np.testing.assert_allclose(
        eq.time_to_fall(V_out=np.array([4.5, 2.5, 1]), **switch), found, 1e-4
    )
    np.testing.assert_allclose(
        eq.falling_output(time=np.array(found), **switch), [4.5, 2.5, 1], 1e-4
    )
    assert eq.switch_resistance(beta=BETA, V_DD=V_DD, V_T=V_T) == pytest.approx(
        1e-6 / current(5, 1e-6)
    )


def test_a_resistor_and_a_saturated_load_take_their_times():
    resistor = time_to(0.5, 4.5, lambda V: -V / (R * C))
    assert eq.resistor_fall_time(R_sw=R, C_L=C) / resistor == pytest.approx(1, rel=1e-4)
    load = time_to(0.9 * (V_DD - V_T), 0, lambda V: current(V_DD - V, V_DD - V) / C)
    formula = eq.load_rise_time(beta=BETA, C_L=C, V_DD=V_DD, V_T=V_T)
    assert formula / load == pytest.approx(1, rel=1e-4)


def test_the_mean_current_gives_the_lectures_coefficient():
    mean = (current(V_DD, V_DD) + current(V_DD, V_DD / 2)) / 2
    delay = eq.mean_current_delay(C_L=C, beta=BETA, V_DD=V_DD, s_T=V_T / V_DD)
    assert delay * mean / (C * V_DD / 2) == pytest.approx(1)
    assert round(eq.mean_current_delay(C_L=1, beta=1, V_DD=1), 1) == 1.7


def test_a_cycle_costs_twice_the_energy_that_the_capacitor_stores():
    V = np.linspace(0, V_DD, 11)
    assert eq.cycle_energy(C_L=2, V_DD=V_DD) == pytest.approx(2 * np.trapezoid(2 * V, V))
