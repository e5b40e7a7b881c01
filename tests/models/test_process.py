"""The model of a whole process: its laws over seeded devices, and its long-channel limit."""

import dataclasses

import numpy as np
import pytest

from mosbook import MosCapacitor, Mosfet
from mosbook.models.device import ValidityWarning
from mosbook.models.mosfet.effects import DEFAULTS
from mosbook.models.mosfet.process import LEAST_GAMMA

pytestmark = pytest.mark.filterwarnings("ignore::mosbook.models.device.ValidityWarning")
approx = pytest.approx
COUNT = 300
# fmt: off
REAL = {  # wider than any fit to the foundries' transistors
    "L": (1e-7, 1e-5), "W": (2e-7, 1e-4), "t_ox": (1.5e-9, 8e-9), "N_A": (2e23, 2e24),
    "T": (200, 420), "mu": (0.005, 0.1), "theta": (0, 1), "v_sat": (2e4, 2e5), "dibl": (0, 0.03),
    "dL": (-3e-8, 5e-8), "P_body": (0, 1e17), "P_sheet": (-1e9, 1e9), "V_halo": (0, 0.15),
    "L_halo": (2e-8, 2e-6), "grading": (-0.7, 1), "k_share": (0, 2), "k_lam": (0.2, 0.7),
    "k_W": (-1, 1), "n_0": (0, 0.5), "theta_B": (0, 0.5), "L_mu": (0, 1e-6), "R_c": (0, 1e-3),
    "m_sat": (1, 4), "l_clm": (0, 5e-8), "C_ov": (0, 5e-10), "lambda_c": (0, 0.1),
    "dibl_L": (0, 0.02),
}
# fmt: on


def drawn(ranges, seed):
    rng, values = np.random.default_rng(seed), {}
    for name, (low, high) in ranges.items():
        share = rng.random(COUNT)
        values[name] = low * (high / low) ** share if low > 0 else low + (high - low) * share**4
    return Mosfet(**values, variant="process")


def biases(seed, *shape):
    rng = np.random.default_rng(seed)
    return (rng.uniform(*ends, (*shape, COUNT)) for ends in ((-0.3, 2), (0, 2), (-2, 0)))


def test_every_allowed_device_gives_finite_values_of_the_right_sign():
    wanted = [*DEFAULTS, *REAL]
    box = {f.name: f.metadata["range"] for f in dataclasses.fields(Mosfet) if f.name in wanted}
    device = drawn(box, 0)
    V_GS, V_DS, V_BS = (V * np.array([[1], [10], [400]]) for V in biases(1, 3))
    with np.errstate(over="raise", invalid="raise", divide="raise"):
        assert np.all(device.current(V_GS, V_DS, V_BS) >= 0)
        assert np.all(device.current(V_GS, -V_DS, V_BS) <= 0)
        assert np.all(device.current(V_GS, 0, V_BS) == 0)
        assert np.isfinite(device.charges(V_GS, V_DS, V_BS)).all()
        assert np.isfinite([device.threshold_voltage(V_BS), device.swing(V_BS)]).all()


def test_the_current_rises_with_gate_and_drain_and_never_faster_than_boltzmann_allows():
    device, (V_GS, V_DS, V_BS) = drawn(REAL, 2), biases(3, 8)
    current, g_m = device.current(V_GS, V_DS, V_BS), device.transconductance(V_GS, V_DS, V_BS)
    assert np.all(g_m / current < 1 / device.phi_t)
    assert np.all(device.output_conductance(V_GS, V_DS, V_BS) > 0)
    assert np.all(g_m[V_GS < device.threshold_voltage(V_BS) + 0.3] > 0)
    assert np.all(device.swing(V_BS) > np.log(10) * device.phi_t)


def test_source_and_drain_change_places_and_a_pmos_is_the_mirror_image():
    device, (V_GS, V_DS, V_BS) = drawn(REAL, 4), biases(5)
    current, Q = device.current(V_GS, V_DS, V_BS), np.array(device.charges(V_GS, V_DS, V_BS))
    exchanged = V_GS - V_DS, -V_DS, V_BS - V_DS
    assert device.current(*exchanged) == approx(-current, rel=1e-9, abs=0)
    assert np.array(device.charges(*exchanged)) == approx(Q[[0, 2, 1, 3]], rel=1e-8, abs=1e-26)
    mirror = device.replace(channel="p", V_FB=0.9)
    assert mirror.current(-V_GS, -V_DS, -V_BS) == approx(-current, rel=1e-12, abs=0)
    assert np.array(mirror.charges(-V_GS, -V_DS, -V_BS)) == approx(-Q, rel=1e-12, abs=0)
    assert mirror.threshold_voltage(-V_BS) == approx(-device.threshold_voltage(V_BS))
    assert np.all(np.abs(Q.sum(axis=0)) < 1e-14 * np.abs(Q).max(axis=0))


def test_gummels_symmetry_test_finds_no_step_in_the_second_derivative():
    device = drawn(REAL, 6)

    def curvature(V_X):
        V = V_X + np.array([[-1e-5], [0], [1e-5]])
        return np.diff(device.current(0.8 + V, 2 * V, V - 0.2), 2, axis=0)

    # A step would leave the same curvature on either side, however near to zero.
    assert np.median(curvature(1e-4) / curvature(2e-4)) == approx(0.5, abs=0.01)


def test_the_conductances_are_the_slopes_of_the_current():
    device, V = drawn(REAL, 7), np.array(list(biases(8)))
    slopes = device.transconductance, device.output_conductance, device.body_transconductance
    current = device.current(*V)
    for slope, h in zip(slopes, 1e-6 * np.eye(3)[:, :, None], strict=True):
        difference = (device.current(*V + h) - device.current(*V - h)) / 2e-6
        assert slope(*V) / current == approx(difference / current, rel=1e-5, abs=1e-7)


def test_a_long_uniform_channel_is_the_charge_sheet():
    ranges = {"t_ox": (2e-9, 5e-8), "N_A": (1e22, 1e24), "T": (230, 400)}
    device = drawn(ranges, 9).replace(L=1e-4)
    sheet, (V_GS, V_DS, V_BS) = device.replace(variant="improved"), biases(10, 4)
    V_GS = V_GS + sheet.threshold_voltage(V_BS)
    ratio = device.current(V_GS, V_DS, V_BS) / sheet.current(V_GS, V_DS, V_BS)
    allowed = np.select([device.gamma > 0.3, device.gamma > LEAST_GAMMA], [0.07, 0.1], 0.25)
    assert np.all(np.abs(ratio - 1) < allowed)
    assert device.threshold_voltage(V_BS) == approx(
        sheet.threshold_voltage(V_BS), rel=2e-3, abs=2e-3
    )
    assert device.swing(V_BS) == approx(sheet.swing(V_BS), rel=2e-3)


def test_threshold_and_swing_describe_the_current():
    device = drawn(REAL, 11).replace(V_halo=0, L_mu=0)
    below = device.threshold_voltage() - 2 * device.swing()
    per_decade = np.log(10) * device.current(below, 0.01) / device.transconductance(below, 0.01)
    assert per_decade == approx(1.06 * device.swing(), rel=0.05)  # thinner depletion than at V_T
    plain = device.replace(P_sheet=0, k_W=0)
    moved = plain.threshold_voltage() - 2 * device.swing()
    assert plain.current(moved, 0.01) == approx(device.current(below, 0.01), rel=1e-9, abs=0)
    long = Mosfet(variant="process", L_halo=1e-6)
    shift = long.replace(V_halo=0.02).threshold_voltage() - long.threshold_voltage()
    assert long.replace(V_halo=0.02).current(3 + shift, 0.01) == approx(long.current(3, 0.01), 3e-5)


def test_a_weak_roll_off_is_the_overlap_of_the_junctions_tails():
    """Each tail starts 0.15 V above the channel, and decays over the natural length."""
    short = Mosfet(variant="process", t_ox=3e-9, N_A=5e23, L=2e-7)
    fall = short.replace(k_lam=1e-6).threshold_voltage() - short.threshold_voltage()
    natural = np.sqrt(11.9 / 3.9 * short.t_ox * short.W_m)
    assert fall == approx(2 * 0.15 * np.exp(-short.L / 2 / natural), rel=0.03)


def test_a_dose_at_the_surface_raises_the_threshold_by_its_charge_over_the_oxides_capacitance():
    plain = Mosfet(variant="process", L=1e-6)
    rise = plain.replace(P_sheet=1e9).threshold_voltage() - plain.threshold_voltage()
    assert rise == approx(1.602e-19 * 1e9 / 1e-6 / plain.C_ox, rel=1e-3)


def test_each_correction_has_its_textbook_limit():
    long = Mosfet(variant="process", t_ox=4e-9, N_A=3e23, L=1e-6)
    assert long.replace(R_c=1e-3).on_resistance(2) == approx(long.on_resistance(2) + 100, rel=2e-3)
    slow = long.replace(v_sat=1e3).current(2, 2)
    assert slow == approx(-long.W * long.inversion_charge(2) * 1e3, rel=0.03)
    assert long.replace(lambda_c=0.1).current(2, 2) == approx(1.2 * long.current(2, 2))
    assert long.replace(dL=5e-7, dW=5e-6).current(2, 0.1) == approx(long.current(2, 0.1), rel=1e-3)


@pytest.mark.parametrize("variant", ["corrected", "printed", "improved", "process"])
def test_the_charges_of_a_long_channel_are_the_textbooks(variant):
    device = Mosfet(variant=variant, C_ov=1e-10)
    area, overlap = device.W * device.L, device.C_ov * device.W

    def capacitance(V_GS, V_DS):
        low, high = (np.array(device.charges(V_GS + h, V_DS)) for h in (-1e-4, 1e-4))
        return ((high - low) / 2e-4 - overlap * np.array([2, -1, -1, 0])) / area

    for V_GS in (-4, 0, 3):  # accumulation, depletion and inversion
        assert capacitance(V_GS, 0)[0] == approx(MosCapacitor().capacitance(V_GS), rel=0.04)
    assert capacitance(-0.1, 1)[1:3] == approx(0, abs=1e-6 * device.C_ox)
    bare = device.replace(C_ov=0)
    linear, saturated = bare.charges(5, 0), bare.charges(5, 6)
    assert linear.drain == linear.source
    assert 2 * linear.drain == approx(area * device.inversion_charge(5), rel=0.01, abs=0)
    assert saturated.drain / saturated.source == approx(40 / 60, rel=0.01)
    assert (saturated.drain + saturated.source) / linear.drain == approx(4 / 3, rel=0.01)


def test_a_parameter_without_effect_or_a_gate_too_short_gives_a_warning():
    with pytest.warns(ValidityWarning, match='only variant="process" reads R_c'):
        Mosfet(R_c=1e-3).current(1, 1)
    with pytest.warns(ValidityWarning, match="too short"):
        Mosfet(variant="process", L=1e-7, dL=9e-8).current(1, 1)
    with pytest.warns(ValidityWarning, match="body factor"):
        Mosfet(variant="process", t_ox=2e-9, N_A=1e22).current(1, 1)
    with pytest.raises(ValueError, match="V_DS"):
        Mosfet().charges(1, np.nan)
