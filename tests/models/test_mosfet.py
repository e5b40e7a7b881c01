import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad
from scipy.optimize import brentq

from mosbook import Mosfet
from mosbook.constants import eps_ox, eps_si, k_B, q

# Several tests go beyond the model's range on purpose.
pytestmark = pytest.mark.filterwarnings("ignore::mosbook.models.device.ValidityWarning")

# The default device, worked out from the constants.
KT = k_B * 300 / q
C_OX = eps_ox / 20e-9
BETA = 0.05 * C_OX
PHI = 2 * KT * np.log(5e22 / 1.45e16)
GAMMA = np.sqrt(2 * q * eps_si * 5e22) / C_OX
V_T = -0.9 + PHI + GAMMA * np.sqrt(PHI)

MODELS = ("corrected", "improved")
EXTRAS = {"theta": 0.3, "lambda_c": 0.05, "v_sat": 1e5, "dibl": 0.02, "L": 0.2e-6}


def pao_sah(V_GS, V_DS, V_BS):
    """The double integral over depth and channel, which assumes no sheet."""
    scale = GAMMA * np.sqrt(KT)

    def charge(V):
        r = np.exp(-(PHI + V - V_BS) / KT)

        def field(u):
            return np.sqrt(np.expm1(-u) + u + r * (np.expm1(u) - u))

        top = brentq(lambda u: KT * u + scale * field(u) - (V_GS - V_BS + 0.9), 1, 400)
        return scale / 2 * quad(lambda u: r * np.expm1(u) / field(u), 1, top, epsabs=0)[0]

    return BETA * quad(charge, 0, V_DS, epsabs=0, epsrel=1e-5)[0]


@pytest.mark.parametrize("V_BS", [0, -2])
@pytest.mark.parametrize("V_DS", [0.05, 2])
@pytest.mark.parametrize("V_GS", [0, 0.4, 0.55, 0.7, 1.2, 3])
def test_charge_sheet_follows_pao_sah_in_every_region(V_GS, V_DS, V_BS):
    current = Mosfet(variant="improved").current(V_GS, V_DS, V_BS)
    assert current == pytest.approx(pao_sah(V_GS, V_DS, V_BS), rel=0.05, abs=0)


@pytest.mark.parametrize(("V_GS", "V_DS", "V_BS"), [(2, 0.1, 0), (3, 1, -1), (2, 5, 0), (3, 9, -2)])
def test_bulk_charge_current_is_the_integral_of_the_channel_charge(V_GS, V_DS, V_BS):
    def charge(V):
        return V_GS + 0.9 - PHI - V - GAMMA * np.sqrt(PHI - V_BS + V)

    pinch_off = brentq(charge, 0, 10)
    assert Mosfet().saturation_voltage(V_GS, V_BS) == pytest.approx(pinch_off)
    expected = BETA * quad(charge, 0, min(V_DS, pinch_off))[0]
    assert Mosfet().current(V_GS, V_DS, V_BS) == pytest.approx(expected, rel=1e-9)


def test_square_law_and_on_resistance():
    device = Mosfet(lambda_c=0.1)
    assert device.threshold_voltage() == pytest.approx(V_T)
    expected = BETA * np.array([0, 1.5 * 1.1, 2 * 1.4])
    assert_allclose(device.square_law_current(V_T + np.array([-1, 2, 2]), [1, 1, 4]), expected)
    assert device.on_resistance(V_T + 2) == pytest.approx(1 / (2 * BETA))


def test_bulk_charge_tends_to_the_square_law_with_little_doping():
    device = Mosfet(N_A=1e20, t_ox=1e-9)
    assert_allclose(device.current(2, [0.5, 5]), device.square_law_current(2, [0.5, 5]), rtol=2e-3)


@pytest.mark.parametrize("V_BS", [0, -3])
def test_subthreshold_current_and_swing(V_BS):
    device = Mosfet()
    V_GS = device.threshold_voltage(V_BS) - 0.2
    # The lecture leaves the edge of the depletion layer sharp, which costs it about a quarter.
    assert device.current(V_GS, 1, V_BS) == pytest.approx(pao_sah(V_GS, 1, V_BS), rel=0.3, abs=0)
    assert device.current(V_GS, KT, V_BS) / device.current(V_GS, 1, V_BS) == pytest.approx(
        1 - np.exp(-1)
    )
    factor = 1 + GAMMA / (2 * np.sqrt(PHI - V_BS))
    assert device.swing(V_BS) == pytest.approx(KT * np.log(10) * factor)


def test_printed_variant_has_the_gate_voltage_in_the_bulk_term():
    bulk = 2 / 3 * GAMMA * ((3 + PHI) ** 1.5 - PHI**1.5)
    expected = BETA * ((3 - PHI - 0.05) * 0.1 - bulk)
    assert Mosfet(V_FB=0, variant="printed").current(3, 0.1) == pytest.approx(expected)


@pytest.mark.parametrize("extras", [{}, EXTRAS])
@pytest.mark.parametrize("variant", MODELS)
def test_source_and_drain_are_interchangeable_and_p_mirrors_n(variant, extras):
    n = Mosfet(variant=variant, **extras)
    V_GS, V_DS = np.linspace(-1, 3, 9)[:, None], np.array([0, 1e-3, 0.4, 3])
    forward = n.current(V_GS, V_DS, -0.5)
    assert np.all(forward[:, 0] == 0)
    assert_allclose(n.current(V_GS - V_DS, -V_DS, -0.5 - V_DS), -forward, rtol=1e-8)
    assert_allclose(n.replace(channel="p", V_FB=0.9).current(-V_GS, -V_DS, 0.5), -forward)
    assert np.all(n.current(2, [-0.1, -5]) < 0)


@pytest.mark.parametrize("extras", [{}, EXTRAS | {"theta": 0}])
@pytest.mark.parametrize("variant", MODELS)
def test_current_of_any_device_rises_with_gate_and_drain(variant, extras):
    draw, shape = np.random.default_rng(2), (60, 1, 1)
    device = Mosfet(
        N_A=10 ** draw.uniform(20, 25, shape),
        t_ox=10 ** draw.uniform(-9.3, -6, shape),
        T=draw.uniform(77, 500, shape),
        variant=variant,
        **extras,
    )
    current = device.current(np.linspace(-3, 9, 61)[:, None], [-50, -1, 0, 1e-6, 0.1, 1, 5, 50])
    assert np.all(np.isfinite(current))
    assert np.all(np.diff(current, axis=2) >= -1e-9 * abs(current[..., 1:]))
    forward = current[..., 3:]
    assert np.all(np.diff(forward, axis=1) >= -1e-6 * forward[:, 1:] - 1e-25)


@pytest.mark.parametrize("extras", [{}, EXTRAS])
def test_charge_sheet_has_a_continuous_transconductance(extras):
    V_GS = np.linspace(0, 2, 2001)
    slope = np.diff(np.log(Mosfet(variant="improved", **extras).current(V_GS, 1)))
    assert np.all(slope > 0)
    assert np.abs(np.diff(np.log(slope))).max() < 0.02


@pytest.mark.parametrize("V_DS", [1e-3, 0.05, 3])
@pytest.mark.parametrize("fields", [{}, EXTRAS, {"t_ox": 2e-9}, {"t_ox": 600e-9}])
def test_piecewise_current_has_neither_step_nor_plateau_at_threshold(fields, V_DS):
    device = Mosfet(**fields)
    V_GS = device.threshold_voltage() + device.swing() * np.linspace(-1, 3, 2001)
    decades = np.diff(np.log10(device.current(V_GS, V_DS))) / 0.002  # for each swing
    assert decades.min() > 0.03
    assert decades.max() < 50  # a tenth of a decade between neighbours


def test_the_exact_channel_charge_integrates_to_pao_sah():
    device = Mosfet(channel="p", V_FB=0.9, mu=[0.05, 0.02])
    integral = quad(lambda V: device.inversion_charge(-2, -V, 1)[0], 0, 1.5, epsabs=0)[0]
    assert 0.05 * integral == pytest.approx(pao_sah(2, 1.5, -1), rel=1e-4)


def test_velocity_saturation_holds_the_current_at_its_maximum():
    ideal = Mosfet(L=0.5e-6)
    V_DS = np.linspace(0, ideal.saturation_voltage(3), 20001)
    limited = ideal.current(3, V_DS) / (1 + 0.05 * V_DS / (1e5 * 0.5e-6))
    expected = np.maximum.accumulate(limited)
    assert_allclose(ideal.replace(v_sat=1e5).current(3, V_DS)[100:], expected[100:], rtol=1e-7)


@pytest.mark.parametrize("variant", MODELS)
def test_a_very_short_channel_carries_its_charge_at_the_saturation_velocity(variant):
    device = Mosfet(L=10e-9, mu=10, v_sat=1e4, variant=variant)
    assert device.current(20, 20) == pytest.approx(10e-6 * C_OX * (20 - V_T) * 1e4, rel=0.02)


def test_corrections_act_as_their_definitions_say():
    ideal = Mosfet()
    current = ideal.current(2, 3)
    assert ideal.replace(theta=0.2).current(2, 3) == pytest.approx(current / (1.4 - 0.2 * V_T))
    assert ideal.replace(lambda_c=0.1).current(2, 3) == pytest.approx(1.3 * current)
    assert ideal.replace(dibl=0.1).current(1.7, 3) == pytest.approx(current)


def test_the_charge_at_the_source_degrades_the_charge_sheets_mobility():
    ideal = Mosfet(variant="improved")
    loss = ideal.current(3, 3) / ideal.replace(theta=0.2).current(3, 3) - 1
    exact = abs(ideal.inversion_charge(3)) / C_OX  # which the sheet only approximates
    assert loss == pytest.approx(0.2 * exact, rel=0.02)


@pytest.mark.parametrize(("channel", "V_FB", "dose"), [("n", -0.9, -2e16), ("p", 0.9, 2e16)])
def test_an_implant_makes_a_depletion_device(channel, V_FB, dose):
    device = Mosfet(channel=channel, V_FB=V_FB, N_I=dose)
    sign = device.polarity
    assert device.threshold_voltage() == pytest.approx(sign * V_T + q * dose / C_OX)
    assert sign * device.current(0, sign) > 1e-5


def test_a_body_bias_that_opens_the_junction_is_refused():
    with pytest.raises(ValueError, match=r"V_BS = 2 V .* at most 0\.778 V"):
        Mosfet().current(1, 1, [0, 2])
    with pytest.raises(ValueError, match=r"V_BS = -2 V .* at least -0\.778 V"):
        Mosfet(channel="p").threshold_voltage(-2)
