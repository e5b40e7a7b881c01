"""What any transistor obeys: symmetry, smoothness, conservation, and the limits of nature."""

import dataclasses
import json
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import brentq

from mosbook import BallisticMosfet
from mosbook.models.device import ValidityWarning

pytestmark = pytest.mark.filterwarnings("ignore::mosbook.models.device.ValidityWarning")
VARIANTS = ["corrected", "improved"]
FITTED = BallisticMosfet(
    variant="improved", gate="metal", R_c=8e-5, v_sat=1.5e5, softness=1.3, V_off=-0.08, n_body=2.5
)
DEVICES = [BallisticMosfet(), BallisticMosfet(variant="improved"), FITTED]
RANGES = {
    field.name: field.metadata["range"]
    for field in dataclasses.fields(BallisticMosfet)
    if "range" in field.metadata
}


def anywhere(size=300, **fixed):
    """Devices from the whole allowed box. A negative U1 is a mobility that rises with the gate."""
    rng, values = np.random.default_rng(13), {}
    for name, (low, high) in (RANGES | {"U1": (0, 10), "DVT0": (-3, 10)}).items():
        share = rng.random((size, 1, 1))
        values[name] = low * (high / low) ** share if low > 0 else low + (high - low) * share
    values["G_leak"] = np.where(np.arange(size)[:, None, None] % 4, 0, values["G_leak"])
    return BallisticMosfet(**values | fixed)


def steepness(devices, V_GS, V_DS):
    """The slope of ln I against the gate voltage, in units of q/kT."""
    rise = np.log(devices.current(V_GS + 1e-5, V_DS) / devices.current(V_GS, V_DS)) / 1e-5
    return rise * 8.617333e-5 * devices.T


def swing(device, V_DS):
    V_GS = device.threshold_voltage(V_DS) - np.array([0.5, 0.49])
    return 0.01 / np.diff(np.log10(device.current(V_GS, V_DS)))[0]


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("R_c", [0, 2e-4])
def test_the_laws_hold_over_the_whole_box(variant, R_c):
    devices = anywhere(100 if R_c else 300, variant=variant, R_c=R_c)
    V_GS, V_DS = np.linspace(-1, 3, 17)[:, None], np.array([-1, -0.01, 0, 0.01, 0.05, 1, 2])
    current = devices.current(V_GS, V_DS)
    assert np.all(np.sign(current) == np.sign(V_DS))
    limit = devices.current(V_GS, V_DS, ballistic=True)
    assert np.all(np.abs(current) <= np.abs(limit) * (1 + 1e-9))
    if variant == "corrected":
        assert steepness(devices, V_GS, V_DS[3:]).max() <= 1 + 1e-6


@pytest.mark.parametrize("fixed", [{}, {"n_body": 0, "n_short": 0, "n_drain": 0}])
def test_an_improved_device_of_the_whole_box_keeps_to_kt_over_q_or_says_so(fixed):
    """With a slope factor of 1, the charge alone is as steep as the law allows."""
    devices = anywhere(100 if fixed else 1000, variant="improved", R_c=0, G_leak=0, **fixed)
    V_DS = np.array([0.2, 2])
    V_GS = np.clip(devices.threshold_voltage(V_DS) + np.linspace(-0.4, 0.4, 33)[:, None], -4, 4)
    steepest = steepness(devices, V_GS, V_DS).max(axis=(1, 2))
    steep = np.flatnonzero(steepest > 1.002)
    assert steep.size if fixed else steep.size < 10 and steepest.max() < 1.25
    for k in steep:
        own = {n: value[k] for n in RANGES if np.ndim(value := getattr(devices, n))}
        with pytest.warns(ValidityWarning) as caught:
            devices.replace(**own).current(V_GS[k], V_DS)
        assert any("faster than kT/q" in str(warning.message) for warning in caught)


@pytest.mark.parametrize("variant", VARIANTS)
def test_the_current_of_the_whole_box_grows_with_the_drain_voltage_or_says_so(variant):
    devices = anywhere(1000, variant=variant, R_c=0)
    V_GS, V_DS = np.linspace(-0.5, 2, 6)[:, None], np.linspace(0.02, 2, 8)
    growth = devices.current(V_GS, V_DS + 1e-4) / devices.current(V_GS, V_DS)
    falling = np.flatnonzero(growth.min(axis=(1, 2)) < 1 - 1e-7)
    assert bool(falling.size) == (variant == "improved")
    for k in falling:
        own = {n: value[k] for n in RANGES if np.ndim(value := getattr(devices, n))}
        with pytest.warns(ValidityWarning) as caught:
            devices.replace(**own).current(V_GS, V_DS)
        assert any("the current falls" in str(warning.message) for warning in caught)


@pytest.mark.filterwarnings("error")
def test_a_sound_output_curve_does_not_warn_in_either_direction():
    FITTED.replace(n_drain=3).current(np.linspace(-0.5, 1, 7)[:, None], np.linspace(-1, 1, 21))


def test_the_leak_is_a_resistor_or_saturates_and_ignores_the_gate():
    V_GS, V_DS = np.array([[-1.5], [-2.0]]), np.array([-0.2, 0.5, 1.0])
    resistor = BallisticMosfet(W=2e-6, G_leak=0.5).current(V_GS, V_DS)
    np.testing.assert_allclose(resistor, [V_DS / 1e6] * 2, rtol=1e-6)
    junction = BallisticMosfet(W=2e-6, G_leak=0.5, k_leak=-1).current(-2.0, [2.0, 4.0])
    np.testing.assert_allclose(junction, 0.02585 / 1e6, rtol=0.015)


@pytest.mark.parametrize("variant", VARIANTS)
def test_the_charges_are_finite_and_sum_to_zero_over_the_whole_box(variant):
    charges = anywhere(60, variant=variant).charges(np.linspace(-2, 2, 9)[:, None], [-1, 0, 0.3])
    assert np.all(np.abs(sum(charges)) <= 1e-12 * np.abs(charges).max(axis=0))
    assert np.all((charges.drain <= 0) & (charges.source <= 0))


@pytest.mark.parametrize("device", DEVICES)
def test_source_and_drain_can_change_places(device):
    V_GS, V_DS = np.array([0.1, 0.5, 1])[:, None], np.array([0.002, 0.03, 0.7])
    exchanged = V_GS - V_DS, -V_DS
    np.testing.assert_allclose(device.current(*exchanged), -device.current(V_GS, V_DS), rtol=1e-8)
    gate, drain, source, body = device.charges(V_GS, V_DS)
    np.testing.assert_allclose(device.charges(*exchanged), [gate, source, drain, body], rtol=1e-8)


@pytest.mark.parametrize("device", DEVICES)
@pytest.mark.parametrize("V_G", [0.1, 0.9])
def test_gummels_symmetry(device, V_G):
    def largest_step(h):
        """Of the second derivative, between neighbouring points. At a jump it would not shrink."""
        V_x = np.arange(-4, 5) * h
        return np.abs(np.diff(device.current(V_G + V_x, 2 * V_x), 3)).max() / h**2

    assert largest_step(2e-5) == pytest.approx(largest_step(4e-5) / 2, rel=0.1)


def test_the_rounding_costs_the_sources_model_under_one_per_cent():
    V_GS, V_DS = np.array([0, 0.5, 1])[:, None], np.geomspace(1e-3, 0.05, 30)
    sharp = DEVICES[0].replace(V_round=1e-4).current(V_GS, V_DS)
    np.testing.assert_allclose(DEVICES[0].current(V_GS, V_DS), sharp, rtol=0.01)


@pytest.mark.parametrize("device", DEVICES)
def test_the_transconductance_is_continuous_also_at_zero_gate_voltage(device):
    def largest_step(h):
        current = device.replace(U1=3, V_FB=-1.6).current(np.arange(-0.05, 0.05, h), 0.3)
        return np.abs(np.diff(current, 2)).max() / h

    assert largest_step(1e-4) == pytest.approx(largest_step(2e-4) / 2, rel=0.05)


@pytest.mark.parametrize("device", DEVICES)
def test_a_p_channel_is_the_mirror_image(device):
    n, p = device.replace(V_FB=-0.9), device.replace(V_FB=0.9, channel="p")
    assert p.current(-0.8, -0.6) == -n.current(0.8, 0.6) < 0
    assert p.threshold_voltage(-0.6) == -n.threshold_voltage(0.6) < 0
    assert p.surface_potential(1e-8, -0.6) == -n.surface_potential(1e-8, 0.6)
    assert p.mobility(-0.8) == n.mobility(0.8)
    assert p.charges(-0.8, -0.6) == tuple(-Q for Q in n.charges(0.8, 0.6))


@pytest.mark.parametrize("variant", VARIANTS)
def test_heat_lowers_threshold_and_mobility_and_raises_the_off_current(variant):
    rng, T = np.random.default_rng(7), np.linspace(200, 450, 11)
    ranges = {
        "L": (4e-8, 2e-7),
        "t_ox": (8e-10, 2e-9),
        "N_sub": (1e24, 8e24),
        "N_poly": (2e25, 5e26),
    }
    sizes = {name: rng.uniform(*ends, (40, 1)) for name, ends in ranges.items()}
    devices = BallisticMosfet(T=T, variant=variant, **sizes)
    threshold = devices.threshold_voltage()
    assert np.all((np.diff(threshold) < 0) & (np.diff(threshold) > -2e-3 * 25))
    assert np.all(np.diff(devices.current(threshold[:, -1:] - 0.1, 1.0)) > 0)
    np.testing.assert_allclose(devices.mobility(0.0)[0], 0.025 * (T / 300) ** -1.5)


def test_the_contacts_take_their_drop_from_gate_and_drain():
    bare, R = FITTED.replace(R_c=0), FITTED.R_c / FITTED.W
    for V_GS, V_DS in ((0.2, 1), (1, 0.05), (1, 1)):
        arguments = (0, V_DS / (2 * R), (V_GS, V_DS), 1e-22)
        direct = brentq(lambda I, g, d: bare.current(g - I * R, d - 2 * I * R) - I, *arguments)
        assert FITTED.current(V_GS, V_DS) == pytest.approx(direct, rel=1e-9, abs=0)


def test_the_contacts_settle_on_a_steep_curve_too():
    device = BallisticMosfet(G_leak=100, k_leak=3, R_c=2e-4)
    bare, R = device.replace(R_c=0), device.R_c / device.W
    direct = brentq(lambda I: bare.current(1 - I * R, 2 - 2 * I * R) - I, 0, 1 / R, xtol=1e-22)
    assert device.current(1.0, 2.0) == pytest.approx(direct, rel=1e-9)


def test_only_the_improved_swing_worsens_in_a_short_channel_and_with_the_drain():
    long, short = (BallisticMosfet(L=L, variant="improved") for L in (1e-6, 25e-9))
    assert swing(long, 0.05) == pytest.approx(0.05953 * long.quantities["eta_0"], rel=1e-3)
    assert swing(long, 0.05) + 0.005 < swing(short, 0.05) < swing(short, 1.0) - 0.001
    assert swing(short.replace(variant="corrected"), 1.0) == pytest.approx(swing(long, 0.05), 1e-3)


def test_a_long_channel_shares_its_charge_evenly_and_in_saturation_two_to_three():
    device = BallisticMosfet(L=1e-5, variant="improved").classical()
    whole = device.W * device.L * device.inversion_charge(1.0)
    for V_DS, shares in ((0, [1 / 2, 1 / 2]), (5, [4 / 15, 2 / 5])):
        _, drain, source, _ = device.charges(1.0, V_DS)
        np.testing.assert_allclose([-drain / whole, -source / whole], shares, rtol=1e-3)


def test_the_gate_sees_the_oxide_in_accumulation_and_both_layers_in_depletion():
    device = BallisticMosfet(L=1e-5, V_FB=-1).classical()
    C_ox, doping = 3.9 * 8.8542e-12 / device.t_ox, 1.60218e-19 * 11.9 * 8.8542e-12 * device.N_sub
    depleted = (1 / C_ox**2 + 2 * 0.7 / doping) ** -0.5  # 0.7 V above the flat band
    for V_GS, expected in ((-2, C_ox), (-0.3, depleted)):
        slope = np.diff(device.charges([V_GS, V_GS + 1e-4], 0).gate)[0] / 1e-4
        assert slope / (device.W * device.L) == pytest.approx(expected, rel=1e-3)
    held = -device.charges(1.5, 0).body / (device.W * device.L)
    assert held == pytest.approx(np.sqrt(2 * doping * 0.94475), rel=1e-3)  # at 2φ_F


def test_an_extra_length_gives_the_threshold_of_a_longer_channel():
    device = BallisticMosfet(variant="improved", quantum_2d=False)
    extra, longer = device.replace(L_extra=15e-9), device.replace(L=device.L + 15e-9)
    np.testing.assert_allclose(extra.threshold_voltage([0, 1]), longer.threshold_voltage([0, 1]))


def test_the_saturation_velocity_limits_only_a_short_channel():
    devices = BallisticMosfet(variant="improved", L=np.array([45e-9, 1e-4]))
    short, long = devices.replace(v_sat=1e5).current(1.0, 1.0) / devices.current(1.0, 1.0)
    assert short < 0.9
    assert long == pytest.approx(1, abs=2e-3)


def test_a_metal_gate_neither_depletes_nor_shifts():
    switched = BallisticMosfet(poly_depletion=False, quantum_poly=False)
    assert BallisticMosfet(gate="metal").current(1.0, 1.0) == switched.current(1.0, 1.0)


def test_the_gates_shift_can_follow_the_gate_voltage():
    device = BallisticMosfet(gate_follows_bias=True)
    v, frozen = device.quantities, device.gate_shift()
    V_ox = v["V_ox"] + 1.5 - device.threshold_voltage()
    squares = np.square(np.array([V_ox, v["V_ox"]]) + v["phi_t"] - v["B_g"])
    growth = v["c_1"] * v["K_g"] * (squares[0] - squares[1])
    np.testing.assert_allclose(device.gate_shift([-1, 1.5]), [frozen, frozen - growth], rtol=1e-6)
    assert device.inversion_charge(1.5) > DEVICES[0].inversion_charge(1.5)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"L": 14e-9}, "natural lengths"),
        ({"ETA0": 3}, "punched through"),
        ({"v_sat": 1e5}, "v_sat acts only with variant='improved'"),
        ({"n_drain": 2}, "n_drain acts only with variant='improved'"),
        ({"L": 1e-6, "N_poly": 1e27, "t_ox": 6e-9}, "quantum shift"),
        ({"variant": "improved", "L": 1e-6, "N_sub": 1e22, "beta": 20}, "faster than kT/q"),
    ],
)
def test_a_device_beyond_the_model_warns(changes, message):
    with pytest.warns(ValidityWarning, match=message):
        BallisticMosfet(**changes).current(np.linspace(-0.5, 1, 61), 1.0)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("line", range(3))
def test_a_file_of_the_first_release_keeps_its_currents(line, tmp_path):
    """Each line is a file that release 0.1.0 wrote, with currents that it computed."""
    text = Path(__file__).with_name("ballistic-0.1.0.jsonl").read_text("utf-8").splitlines()[line]
    (tmp_path / "old.json").write_text(text, "utf-8")
    device, known = BallisticMosfet.load(tmp_path / "old.json"), json.loads(text)["about"]
    found = device.current(known["V_GS"], known["V_DS"])
    np.testing.assert_allclose(found, known["I_D"], rtol=1e-3)
    device.save(tmp_path / "new.json")
    assert BallisticMosfet.load(tmp_path / "new.json") == device
