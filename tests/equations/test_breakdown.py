import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq

from mosbook.constants import eps_si, q
from mosbook.equations.breakdown import SILICON_IONISATION as A_F
from mosbook.models.compile import compiled

eq = compiled("breakdown")


def plane(N_A):
    return eq.plane_breakdown(N_A=N_A, E_c=eq.critical_field(N_A=N_A, A_F=A_F))


@pytest.mark.parametrize("N_A", [1e20, 1e21, 1e22])
def test_a_plane_junction_makes_one_pair_at_breakdown(N_A):
    width = np.sqrt(2 * eps_si * plane(N_A) / (q * N_A))
    per_cm, _ = quad(lambda y: 1.8e-35 * (q * N_A * y / eps_si / 100) ** 7, 0, width)
    assert 100 * per_cm == pytest.approx(1)


@pytest.mark.parametrize("x_j", [0.1e-6, 1e-6, 3e-6])
def test_the_curved_junction_matches_quadrature(x_j):
    junction = {"N_A": 1e22, "x_j": x_j, "r_d": x_j + 1e-6, "A_F": A_F}

    def field(r):
        return q * 1e22 * (junction["r_d"] ** 2 - r**2) / (2 * eps_si * r)

    ends = x_j, junction["r_d"]
    assert eq.curved_voltage(**junction) == pytest.approx(quad(field, *ends)[0])
    pairs, _ = quad(lambda r: A_F * field(r) ** 7, *ends)
    assert eq.curved_ionisation(**junction) == pytest.approx(pairs, rel=1e-5)


def test_a_deeper_junction_breaks_down_nearer_to_the_plane_one():
    def curved(x_j):
        junction = {"N_A": 1e22, "x_j": x_j, "A_F": A_F}
        ends = x_j + 1e-7, x_j + 1e-5
        r_d = brentq(lambda r: eq.curved_ionisation(r_d=r, **junction) - 1, *ends, xtol=1e-15)
        return eq.curved_voltage(r_d=r_d, **junction)

    shares = np.array([curved(x_j) for x_j in (1e-7, 1e-6, 1e-5)]) / plane(1e22)
    assert np.all(np.diff(shares) > 0)
    assert 0.9 < shares[-1] < 1


def test_the_gated_field_makes_one_pair_at_breakdown():
    l_d = 5e-7
    peak = (eq.gated_breakdown(l_d=l_d, A_F=A_F, V_GS=3, V_T=1) - 2) / l_d
    assert quad(lambda x: A_F * (peak * np.exp(-x / l_d)) ** 7, 0, 5 * l_d)[0] == pytest.approx(1)


def test_the_depletion_layers_fill_the_channel_at_punch_through():
    def width(voltage):
        return np.sqrt(2 * eps_si * voltage / (q * 2e21)) / 3e-6

    channel = {"N_A": 2e21, "L": 3e-6}
    assert width(eq.punch_through(V_GS=3, V_T=1, **channel) - 2) == pytest.approx(1)
    touching = eq.touching_voltage(V_bi=0.8, W_S=width(0.8) * 3e-6, **channel)
    assert width(0.8) + width(0.8 + touching) == pytest.approx(1)


def test_the_multiplication_sums_the_generations():
    assert eq.multiplication(pairs=0.7) == pytest.approx(sum(0.7**n for n in range(100)))


def test_the_curved_field_is_the_slope_of_the_voltage_and_the_plane_ones_far_out():
    junction = {"N_A": 1e22, "r_d": 2e-6}
    drop = -np.diff(eq.curved_voltage(x_j=1e-6 + np.array([-1e-12, 1e-12]), **junction))[0]
    assert eq.curved_field(r=1e-6, **junction) == pytest.approx(drop / 2e-12)
    assert eq.curved_field(N_A=1e22, r=1, r_d=1 + 1e-6) == pytest.approx(q * 1e16 / eps_si, 1e-5)


def test_the_limits_are_the_published_ones():
    # Fulop's law is usually quoted as 4010 N^(1/8) V/cm, with N in cm⁻³.
    assert eq.critical_field(N_A=1e22, A_F=A_F) / 100 == pytest.approx(4010 * 1e2, rel=0.01)
    assert eq.gate_breakdown(E_B=8e8, t_ox=1e-7) == pytest.approx(80)  # the lecture's example
