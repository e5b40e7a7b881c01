"""The ballistic current on subbands, against the capacitor and against closed forms."""

import mpmath
import numpy as np
import pytest

from mosbook.constants import hbar, k_B, m_0, q
from mosbook.reference import schrodinger
from mosbook.reference.top_of_barrier import solve

STACK = {"N_A": 2e24, "t_ox": 1.5e-9, "V_FB": -1.0}
M_T, M_L = 0.19 * m_0, 0.916 * m_0


def test_with_no_drain_voltage_it_is_the_capacitor():
    found, capacitor = (
        solve(V_G=[0.2, 1], V_DS=0, **STACK),
        schrodinger.solve(V_G=[0.2, 1], **STACK),
    )
    np.testing.assert_allclose(found["sheet_density"], capacitor["sheet_density"], rtol=1e-5)
    assert not found["current"].any()


def test_below_threshold_the_electrons_are_a_classical_gas():
    V_DS, phi_t = np.array([0.0, 0.02, 0.5]), k_B * 300 / q
    found = solve(V_G=0.0, V_DS=V_DS, **STACK)
    N, v = found["sheet_density"], found["injection_velocity"]
    np.testing.assert_allclose(N, N[0] * (1 + np.exp(-V_DS / phi_t)) / 2, rtol=1e-4)
    np.testing.assert_allclose(found["current"], q * N * v * np.tanh(V_DS / 2 / phi_t), rtol=1e-4)
    slow, fast = (np.sqrt(2 * k_B * 300 / (np.pi * m)) for m in (2 / (1 / M_T + 1 / M_L), M_T))
    share = found["ground_share"]  # the two valleys' higher subbands hold a few per cent more
    np.testing.assert_allclose(v, share * fast + (1 - share) * slow, rtol=0.01)


def test_one_cold_subband_gives_natoris_current():
    found = solve(V_G=0.9, V_DS=0.5, T=77, W=1e-6, **STACK)
    kT = k_B * 77
    level = np.log(np.expm1(found["sheet_density"] * np.pi * hbar**2 / (M_T * kT)))
    half = float(-mpmath.polylog(1.5, -mpmath.exp(level)).real)
    expected = q * 1e-6 * np.sqrt(2 * M_T) * (kT / np.pi) ** 1.5 / hbar**2 * half
    assert level > 3
    assert found["current"] == pytest.approx(expected, rel=2e-3)
    assert found["fermi_level"] == pytest.approx(level * kT / q, rel=2e-3)


def test_the_current_converges_at_second_order():
    a, b, c = (solve(V_G=1.0, V_DS=1.0, refine=r, **STACK)["current"] for r in (0.5, 1, 2))
    assert np.log2((a - b) / (b - c)) == pytest.approx(2, abs=0.2)
    assert b == pytest.approx(c, rel=2e-3)


@pytest.mark.parametrize("change", [{"V_DS": -0.1}, {"V_G": -2.0}, {"m_t": 0.19}, {"t_ox": 1.5}])
def test_bad_input_is_named(change):
    with pytest.raises(ValueError, match=next(iter(change))):
        solve(**{"V_G": 1.0, "V_DS": 1.0, **STACK} | change)
