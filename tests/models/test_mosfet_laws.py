"""The laws that the capacitor and the transistor keep, over the whole range of their parameters."""

import dataclasses

import numpy as np
import pytest
from numpy.testing import assert_allclose

from mosbook import MosCapacitor, Mosfet
from mosbook.models.device import ValidityWarning

pytestmark = pytest.mark.filterwarnings("ignore::mosbook.models.device.ValidityWarning")

MODELS = ("corrected", "improved")
EFFECTS = {"theta": 0.5, "lambda_c": 0.1, "v_sat": 1e5, "dibl": 0.05}
IDEAL = {"theta": 0, "lambda_c": 0, "v_sat": None, "dibl": 0}
STACK = ("N_A", "t_ox", "V_FB", "T", "kappa", "kappa_si", "n_i_ref")


def drawn(model, names, count=80, **fixed):
    """Devices along the first of three axes, from all over the allowed range of each of `names`."""
    draw, values = np.random.default_rng(5), {}
    for field in dataclasses.fields(model):
        if field.name in names:
            (low, high), share = field.metadata["range"], draw.uniform(size=(count, 1, 1))
            values[field.name] = (
                low * (high / low) ** share if low > 0 else low + (high - low) * share
            )
    return model(**values | fixed)


def transistors(**fixed):
    return drawn(Mosfet, (*STACK, "L", "W", "mu", *EFFECTS), **fixed)


@pytest.mark.parametrize("channel", "np")
@pytest.mark.parametrize("variant", ["corrected", "depletion"])
def test_a_capacitor_keeps_its_bounds(variant, channel):
    device = drawn(MosCapacitor, (*STACK, "Q_0"), variant=variant, channel=channel, Q_0=1e-5)
    drive = np.sinh(np.linspace(-6, 6, 25))[:, None] / 2
    V_G = device.flat_band + drive
    charge, bending = device.surface_charge(V_G), device.surface_potential(V_G)
    assert_allclose(bending - charge / device.C_ox, drive + 0 * V_G, rtol=1e-7, atol=1e-9)
    assert np.all(charge * drive <= 0)
    assert np.all(np.diff(bending, axis=1) >= 0)
    low, high, deep = (device.capacitance(V_G, mode) for mode in ("low", "high", "deep"))
    for smaller, larger in [(0, deep), (high, low), (low, device.C_ox)]:
        assert np.all(smaller <= larger * (1 + 1e-6))
    doped = device.n_i < device.N_A / 10
    assert np.all((deep <= high * 1.001) | ~doped)


@pytest.mark.parametrize("effects", [IDEAL, {}])
@pytest.mark.parametrize("channel", "np")
@pytest.mark.parametrize("variant", MODELS)
def test_the_current_is_finite_and_flows_downhill(variant, channel, effects):
    device = transistors(variant=variant, channel=channel, **effects)
    V_GS = device.flat_band + np.array([-900, -3, 0, 0.3, 1, 3, 30, 900])[:, None]
    V_DS = np.array([-900, -2, -0.01, 0, 1e-6, 0.1, 2, 900])
    current = device.current(V_GS, V_DS)
    assert np.all(np.isfinite(current))
    assert np.all(current[..., V_DS == 0] == 0)
    assert np.all(current * V_DS >= 0)
    for method in (device.transconductance, device.output_conductance):
        assert np.all(np.isfinite(method(V_GS, V_DS)))


@pytest.mark.parametrize("effects", [IDEAL, {"dibl": 0}])
@pytest.mark.parametrize("V_BS", [0, -2])
@pytest.mark.parametrize("variant", MODELS)
def test_no_slope_is_steeper_than_boltzmann_allows(variant, V_BS, effects):
    device = transistors(
        variant=variant, t_ox=np.geomspace(0.5e-9, 1e-7, 80)[:, None, None], **effects
    )
    steps = np.linspace(-5, 12, 103)[:, None] * device.swing(V_BS) / 2
    V_GS = np.clip(device.threshold_voltage(V_BS) + steps, -999, 999)
    current = device.current(V_GS, [1e-3, 0.05, 2], V_BS)
    rise = np.diff(np.log(current + 1e-300), axis=1)
    assert np.all(rise <= np.diff(V_GS, axis=1) / device.phi_t * 1.001)
    assert np.all((rise >= -1e-9) | (device.n_i > device.N_A / 10))


@pytest.mark.parametrize("variant", MODELS)
def test_no_channel_outruns_its_saturation_velocity(variant):
    device = transistors(variant=variant, lambda_c=0, dibl=0, N_A=1e23, t_ox=5e-9, V_FB=0)
    weak = device.swing() * np.array([-3, -1, 0, 1, 3])[:, None]
    V_GS = device.threshold_voltage() + np.hstack([weak, 0 * weak + [[1], [2], [3], [10], [30]]])
    velocity = device.current(V_GS, [0.1, 1, 20]) / (-device.inversion_charge(V_GS) * device.W)
    # Above threshold a pinned surface has more electrons than the exact one, and at first far more.
    allowed = 1 if variant == "improved" else np.repeat([1, 6, 1.5], [3, 2, 5])[:, None]
    assert np.all(velocity < allowed * device.v_sat)


def test_diffusion_is_left_alone_until_it_reaches_the_saturation_velocity():
    free = Mosfet(L=0.2e-6, variant="improved")  # diffusion crosses it at 6500 m/s
    assert free.replace(v_sat=1e4).current(0.2, 1) / free.current(0.2, 1) == pytest.approx(1, 1e-3)
    held = free.replace(v_sat=2e3)
    velocity = held.current(0.2, 1) / (-free.inversion_charge(0.2) * free.W)
    assert velocity == pytest.approx(2e3, rel=0.04)  # the sheet holds a little less charge
    slope = np.diff(held.current([0.2 - 1e-6, 0.2 + 1e-6], 1))[0] / 2e-6
    assert held.transconductance(0.2, 1) / slope == pytest.approx(1)


@pytest.mark.parametrize("channel", "np")
@pytest.mark.parametrize("variant", MODELS)
def test_heat_raises_the_leakage_and_the_swing_and_lowers_the_drive(variant, channel):
    box = {"N_A": np.geomspace(1e22, 5e24, 12)[:, None], "t_ox": np.geomspace(1e-9, 2e-8, 7)}
    cold = Mosfet(variant=variant, channel=channel, gate=f"{channel}+", **box)
    hot, sign, V_T = cold.at_temperature(400), cold.polarity, cold.threshold_voltage()
    assert np.all(sign * hot.threshold_voltage() < sign * V_T)
    assert np.all(hot.swing() > cold.swing())
    assert np.all(hot.current(V_T - 0.3 * sign, sign) / cold.current(V_T - 0.3 * sign, sign) > 1)
    assert np.all(hot.current(V_T + 5 * sign, sign) / cold.current(V_T + 5 * sign, sign) < 1)


@pytest.mark.parametrize("effects", [{}, EFFECTS])
@pytest.mark.parametrize("channel", "np")
@pytest.mark.parametrize("variant", [*MODELS, "printed"])
def test_the_conductances_are_the_slopes_of_the_current(variant, channel, effects):
    draw = np.random.default_rng(1)
    box = {"N_A": 10 ** draw.uniform(22, 24.5, 300), "t_ox": 10 ** draw.uniform(-9, -7.7, 300)}
    device = Mosfet(L=0.5e-6, variant=variant, channel=channel, **box, **effects)
    biases = device.polarity * draw.uniform((-0.4, -0.3, -2), (1.5, 1.5, -0.1), (300, 3)).T
    biases[0] += device.threshold_voltage(biases[2])
    noise = 1e-6 * abs(device.current(*biases))
    methods = device.transconductance, device.output_conductance, device.body_transconductance
    for method, step in zip(methods, 1e-6 * np.eye(3)[..., None], strict=True):
        expected = (device.current(*biases + step) - device.current(*biases - step)) / 2e-6
        assert np.all(abs(method(*biases) - expected) <= 1e-5 * abs(expected) + noise)


@pytest.mark.parametrize("effects", [{}, {"theta": 0.5}, EFFECTS])
@pytest.mark.parametrize("channel", "np")
@pytest.mark.parametrize("variant", MODELS)
def test_the_on_resistance_is_the_voltage_over_the_current(variant, channel, effects):
    device = Mosfet(L=1e-6, variant=variant, **effects)
    device = device if channel == "n" else device.complement()
    V_GS, V_DS, V_BS = (device.polarity * v for v in (np.linspace(0.5, 4, 15), 1e-7, -0.5))
    expected = V_DS / device.current(V_GS, V_DS, V_BS)
    assert_allclose(device.on_resistance(V_GS, V_BS), expected, rtol=1e-5)


@pytest.mark.parametrize("V_G", [0.5, 0.9, 3])
@pytest.mark.parametrize("effects", [*({name: EFFECTS[name]} for name in EFFECTS), EFFECTS])
def test_the_charge_sheet_passes_gummels_symmetry_test(effects, V_G):
    device = Mosfet(L=0.5e-6, variant="improved", **effects)

    def curvature(V_x, step=2e-6):
        V = V_x + step * np.array([-1, 1])
        biases = V_G + V, 2 * V, V - 0.2  # the drain is at +V and the source at −V
        by_gate, by_body = device.transconductance(*biases), device.body_transconductance(*biases)
        return np.diff(by_gate + 2 * device.output_conductance(*biases) + by_body)[0] / (2 * step)

    assert curvature(-1e-5) == pytest.approx(-curvature(1e-5), rel=1e-2)
    assert curvature(1e-4) == pytest.approx(10 * curvature(1e-5), rel=1e-2)  # it goes to zero


def test_rounding_the_corner_changes_no_current_by_one_per_cent(monkeypatch):
    device = transistors(variant="improved", V_FB=0)
    V_GS = np.array([0.5, 1, 2, 5])[:, None]
    rounded = device.current(V_GS, V_DS := np.geomspace(1e-5, 0.1, 30))
    monkeypatch.setattr("mosbook.models.mosfet.charge_sheet._rounded_sign", lambda *_: 1.0)
    assert_allclose(rounded, device.current(V_GS, V_DS), rtol=0.01, atol=1e-25)


@pytest.mark.parametrize(
    ("call", "why"),
    [
        (lambda: Mosfet(L=50e-9).current(1, 1), "not a long channel"),
        (lambda: Mosfet(L=0.2e-6, mu=1).current(1, 1), "ballistic limit"),
        (lambda: Mosfet().current(1, -2), "drain junction"),
        (lambda: Mosfet(N_A=1e20, T=500).current(1, 1), "nearly intrinsic"),
        (lambda: MosCapacitor(N_A=1e20, T=500).threshold_voltage(), "nearly intrinsic"),
    ],
)
def test_leaving_the_range_of_validity_warns(call, why):
    with pytest.warns(ValidityWarning, match=why):
        call()
