import numpy as np
import pytest

from mosbook import BallisticMosfet
from mosbook.models.ballistic import FITTED, PARAMETER_SETS

pytestmark = pytest.mark.filterwarnings("ignore::mosbook.models.device.ValidityWarning")
DEVICE = BallisticMosfet()
VARIANTS = ["corrected", "printed", "improved"]


def sample(size, **fixed):
    rng = np.random.default_rng(5)
    ranges = {"L": (14e-9, 100e-9), "t_ox": (0.8e-9, 3e-9), "N_sub": (5e23, 8e24)}
    ranges |= {"N_poly": (2e25, 5e26), "T": (250, 400)}
    return BallisticMosfet(**{n: rng.uniform(*r, (size, 1, 1)) for n, r in ranges.items()}, **fixed)


@pytest.mark.parametrize("V_DS", [0, 0.05, 1.0])
def test_the_curvature_is_that_of_the_sampled_potential(V_DS):
    x = np.linspace(0, DEVICE.L, 4001)
    psi = DEVICE.surface_potential(x, V_DS)
    top = psi.argmin()
    second = np.diff(psi[top - 1 : top + 2], 2)[0] / x[1] ** 2
    assert DEVICE.curvature(V_DS) == pytest.approx(second, rel=1e-4)


def test_the_curvature_stays_at_the_sources_once_the_minimum_has_gone():
    device = DEVICE.replace(L=14e-9)
    x = np.arange(3) * 1e-13
    psi = device.surface_potential(x, 1.0)
    assert psi[1] > psi[0]
    assert device.curvature(1.0) == pytest.approx(np.diff(psi, 2)[0] / x[1] ** 2, rel=1e-3)


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("group", PARAMETER_SETS)
def test_the_current_is_finite_zero_at_zero_and_below_the_ballistic_limit(group, variant):
    devices = sample(40, variant=variant, **PARAMETER_SETS[group])
    V_GS, V_DS = np.linspace(-0.5, 1.2, 18)[:, None], np.linspace(0, 1.2, 13)
    current = devices.current(V_GS, V_DS)
    assert np.all(current[..., 0] == 0)
    assert np.all(np.diff(current, axis=2) > 0)
    assert np.all(current <= devices.current(V_GS, V_DS, ballistic=True))


@pytest.mark.parametrize("quantum", [True, False])
def test_the_charge_rises_with_the_gate_and_never_faster_than_the_oxide_allows(quantum):
    devices, V_GS = sample(40, quantum_1d=quantum), np.linspace(-1, 2, 301)
    slope = np.diff(devices.inversion_charge(V_GS)) / 0.01
    assert np.all((slope > 0) & (slope < 3.9 * 8.8542e-12 / devices.t_ox))


@pytest.mark.parametrize("V_DS", [0.05, 1.0])
def test_the_current_is_smooth_through_threshold(V_DS):
    def roughness(step):
        V_GS = DEVICE.threshold_voltage(V_DS) + np.arange(-0.12, 0.3, step)
        return np.abs(np.diff(np.log(DEVICE.current(V_GS, V_DS)), 3)).max() / step**3

    assert roughness(1e-3) == pytest.approx(roughness(2e-3), rel=0.02)  # a kink would give 4


@pytest.mark.parametrize("variant", VARIANTS)
def test_the_corners_of_the_ranges_give_finite_currents(variant):
    rng = np.random.default_rng(1)
    fields = BallisticMosfet.__dataclass_fields__
    ends = {n: f.metadata["range"] for n, f in fields.items() if "range" in f.metadata}
    corners = {n: rng.choice(r, (400, 1, 1)) for n, r in (ends | {"U1": (0, 10)}).items()}
    corners["variant"] = variant
    for devices in (BallisticMosfet(**corners), BallisticMosfet(**corners).classical()):
        current = devices.current(np.array([-5, 0, 1, 5])[:, None], [0, 0.05, 5])
        assert np.all(np.isfinite(current) & (current >= 0))


def test_a_long_channel_obeys_ohms_law():
    device = DEVICE.replace(L=50e-6)
    ohmic = device.W / device.L * device.mobility(1.0) * device.inversion_charge(1.0) * 1e-5
    assert device.current(1.0, 1e-5) == pytest.approx(ohmic, rel=1e-3)
    ends = device.surface_potential([0, 25e-6, 50e-6], 1.0)
    np.testing.assert_allclose(ends, [1.03237, 0.94475, 2.03237], atol=1e-5)


def test_an_improved_long_channel_saturates_at_the_square_law():
    device = DEVICE.replace(L=50e-6, variant="improved", alpha=0)
    Q_i, C_ox = device.inversion_charge(1.0), 3.9 * 8.8542e-12 / device.t_ox
    drift = Q_i**2 / (2 * device.quantities["body_factor"] * C_ox)
    expected = device.W / device.L * device.mobility(1.0) * (drift + 0.025852 * Q_i)
    assert device.current(1.0, 3.0) == pytest.approx(expected, rel=2e-3)


def test_weak_inversion_is_injected_at_the_thermal_velocity():
    velocity = DEVICE.current(-0.2, 1.0, ballistic=True) / DEVICE.inversion_charge(-0.2, 1.0)
    assert velocity / DEVICE.W == pytest.approx(1.234e5, rel=1e-3)  # √(2kT/π·0.19 m₀)


def test_each_switch_moves_the_threshold_its_own_way():
    def effect(switch):
        return DEVICE.threshold_voltage() - DEVICE.replace(**{switch: False}).threshold_voltage()

    assert effect("quantum_2d") == pytest.approx(DEVICE.lateral_shift())
    assert effect("quantum_poly") == pytest.approx(DEVICE.gate_shift())
    assert max(effect("quantum_2d"), effect("quantum_poly")) < 0
    assert min(effect("quantum_1d"), effect("poly_depletion")) > 0


def test_table_2_has_ten_devices_and_lies_within_the_bounds():
    lengths = [round(d.L * 1e9) for group in (1, 2, 3) for d in BallisticMosfet.group(group)]
    assert lengths == [25, 50, 90, 40, 60, 80, 20, 40, 60, 80]
    assert BallisticMosfet.group(3, W=2e-6)[0].mobility(1.0) == pytest.approx(62.68e-4, rel=1e-3)
    for values in PARAMETER_SETS.values():
        assert all(low <= values[name] <= high for name, (low, high) in FITTED.items())


def test_an_array_of_devices_equals_the_devices_one_by_one():
    lengths = np.array([20e-9, 45e-9, 90e-9])
    singly = [DEVICE.replace(L=L).current(0.8, 0.6) for L in lengths]
    np.testing.assert_allclose(DEVICE.replace(L=lengths).current(0.8, 0.6), singly, rtol=1e-12)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: BallisticMosfet(L=45), "L = 45 m"),
        (lambda: BallisticMosfet(U0=250), "U0 = 250"),
        (lambda: BallisticMosfet(N_sub=1e18), "N_sub"),
        (lambda: BallisticMosfet(quantum_2d="no"), "quantum_2d"),
        (lambda: BallisticMosfet.group(4), "number = 4"),
        (lambda: DEVICE.current(1.0, -6), "V_DS = -6"),
        (lambda: DEVICE.surface_potential(1e-6), "x/L"),
        (lambda: BallisticMosfet(U1=-1, U2=0, U3=0).current(1.0, 0.1), "U1 = -1"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
