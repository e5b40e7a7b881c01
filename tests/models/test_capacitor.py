import mpmath as mp
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad
from scipy.optimize import brentq

from mosbook import MosCapacitor
from mosbook.constants import eps_ox, eps_si, k_B, q

MODES = ("low", "high", "deep")


def precise_potential(N_A, t_ox, T, drive):
    """Bisection on the textbook equation at 60 digits, from the constants alone."""
    with mp.workdps(60):
        N_A, t_ox, T, drive = map(mp.mpf, (N_A, t_ox, T, drive))
        kT, kT_0 = k_B * T / q, mp.mpf(k_B) * 300 / q
        gap = 1.12 + 4.73e-4 * (mp.mpf(300) ** 2 / 936 - T**2 / (T + 636))
        n_i = 1.45e16 * (T / 300) ** 1.5 * mp.exp(1.12 / (2 * kT_0) - gap / (2 * kT))
        p = N_A / 2 + mp.sqrt(N_A**2 / 4 + n_i**2)
        low, high = min(drive, 0), max(drive, 0)
        for _ in range(55):
            psi = (low + high) / 2
            u = psi / kT
            energy = p * (mp.expm1(-u) + u) + n_i**2 / p * (mp.expm1(u) - u)
            gate = psi + mp.sign(u) * mp.sqrt(2 * q * eps_si * kT * energy) * t_ox / eps_ox
            low, high = (psi, high) if gate < drive else (low, psi)
        return float(psi)


@pytest.mark.parametrize("T", [77, 300, 500])
@pytest.mark.parametrize("N_A", [1e20, 3e22, 1e25])
@pytest.mark.parametrize("t_ox", [1e-9, 100e-9])
@pytest.mark.filterwarnings("ignore:n_i is over a tenth")
def test_surface_potential_is_good_to_a_picovolt(T, N_A, t_ox):
    device = MosCapacitor(N_A=N_A, t_ox=t_ox, T=T, V_FB=0)
    sizes = np.array([1e-12, 1e-7, 5e-5, 2e-4, 1e-3, 0.02, 0.3, 1, 3, 30, 500])
    drives = [*-sizes, 0, *sizes, device.threshold_voltage()]
    expected = [precise_potential(N_A, t_ox, T, drive) for drive in drives]
    assert_allclose(device.surface_potential(drives), expected, rtol=0, atol=1e-12)


def random_devices(count, **fields):
    draw = np.random.default_rng(1)
    return MosCapacitor(
        N_A=10 ** draw.uniform(20, 25, (count, 1)),
        t_ox=10 ** draw.uniform(-9.3, -5.7, (count, 1)),
        T=draw.uniform(77, 500, (count, 1)),
        **fields,
    )


def test_any_device_gives_an_ordered_family_of_curves():
    device = random_devices(200, V_FB=0)
    sizes = np.geomspace(1e-9, 1e3, 60)
    V_G = np.concatenate([-sizes[::-1], [0], sizes])
    assert np.all(np.diff(device.surface_potential(V_G)) > 0)
    low, high, deep = (device.capacitance(V_G, mode) / device.C_ox for mode in MODES)
    assert np.all((deep > 0) & (high <= low * (1 + 1e-9)) & (low < 1))
    extrinsic = (device.n_i < 1e-3 * device.N_A)[:, 0]
    assert np.all(deep[extrinsic] <= high[extrinsic] * (1 + 1e-5))


def test_charge_obeys_gauss_and_capacitance_is_its_slope():
    device = MosCapacitor()
    V_G = np.linspace(-3, 3, 61)
    oxide = V_G - device.V_FB - device.surface_potential(V_G)
    assert_allclose(device.surface_charge(V_G), -eps_ox / 20e-9 * oxide, atol=1e-13)
    slope = (device.surface_charge(V_G - 1e-5) - device.surface_charge(V_G + 1e-5)) / 2e-5
    assert_allclose(device.capacitance(V_G), slope, rtol=1e-6)


@pytest.mark.parametrize("mode", MODES)
def test_flat_band_capacitance_is_a_debye_length_in_series(mode):
    debye = np.sqrt(eps_si * k_B * 300 / (q**2 * 5e22))
    expected = 1 / (20e-9 / eps_ox + debye / eps_si)
    assert MosCapacitor().capacitance(-0.9, mode) == pytest.approx(expected, rel=1e-10)


def field(u, r):
    return np.sqrt(np.expm1(-u) + u + r * (np.expm1(u) - u))


def electrons(u, r):
    return quad(lambda z: r * np.expm1(z) / field(z, r), 0, u, epsabs=0, epsrel=1e-12)[0]


@pytest.mark.parametrize("V_G", [0.0, 0.5, 0.8, 3.0])
def test_inversion_charge_and_high_frequency_against_direct_integration(V_G):
    device, kT = MosCapacitor(), k_B * 300 / q
    scale, r = np.sqrt(2 * q * eps_si * 5e22 * kT), (1.45e16 / 5e22) ** 2
    u = device.surface_potential(V_G) / kT
    number = electrons(u, r)
    assert device.inversion_charge(V_G) == pytest.approx(-scale * number / 2, rel=1e-6, abs=0)

    def frozen(u):
        return field(u, r * brentq(lambda f: electrons(u, r * f) / number - 1, 0.9, 1.1))

    body = scale * (frozen(u + 1e-3) - frozen(u - 1e-3)) / (2e-3 * kT)
    expected = 1 / (1 / body + 20e-9 / eps_ox)
    assert device.capacitance(V_G, "high") == pytest.approx(expected, rel=1e-5)


def test_deep_depletion_follows_mott_schottky():
    inverse_square = MosCapacitor().capacitance([5, 10], "deep") ** -2
    assert np.diff(inverse_square)[0] / 5 == pytest.approx(2 / (q * eps_si * 5e22))


def test_threshold_of_a_worked_example():
    # 1e17 cm⁻³ under 10 nm: 2 φ_F = 0.8142 V, and 1.658e-7 C/cm² on 3.453e-7 F/cm² take 0.4801 V.
    device = MosCapacitor(N_A=1e23, t_ox=10e-9, V_FB=-1)
    assert device.threshold_voltage() == pytest.approx(-1 + 0.8142 + 0.4801, abs=2e-4)
    shift = device.replace(N_I=1e16).threshold_voltage() - device.threshold_voltage()
    assert shift == pytest.approx(0.4640, abs=1e-4)


@pytest.mark.parametrize("variant", ["corrected", "depletion"])
def test_an_n_type_body_is_the_mirror_image(variant):
    n = MosCapacitor(N_I=1e15, variant=variant)
    p = n.replace(channel="p", V_FB=0.9, N_I=-1e15)
    V_G = np.linspace(-3, 3, 13)
    assert p.threshold_voltage() == -n.threshold_voltage()
    for name in ("surface_potential", "surface_charge", "inversion_charge"):
        assert_allclose(getattr(p, name)(-V_G), -getattr(n, name)(V_G))
    for mode in MODES:
        assert_allclose(p.capacitance(-V_G, mode), n.capacitance(V_G, mode))


@pytest.mark.parametrize("channel", ["n", "p"])
def test_profile_holds_the_surface_charge_and_potential(channel):
    device, V_G = MosCapacitor(channel=channel, V_FB=0), np.array([-2, -0.3, 0, 0.3, 2])
    y, potential, field, density = device.profile(V_G)
    assert_allclose(potential[0], device.surface_potential(V_G))
    assert_allclose(np.trapezoid(density, y, axis=0), device.surface_charge(V_G), rtol=1e-3)
    assert_allclose(np.trapezoid(field, y, axis=0), potential[0], rtol=1e-3)


def test_a_long_sweep_gives_what_its_points_give_alone():
    for device in (MosCapacitor(), MosCapacitor(N_A=1e20, T=500), MosCapacitor(N_A=1e25, T=77)):
        V_G = device.V_FB + np.linspace(-30, 30, 1001) ** 3 / 900
        for method in (device.inversion_charge, lambda V, d=device: d.capacitance(V, "high")):
            assert_allclose(method(V_G)[::10], method(V_G[::10]), rtol=1e-5)


def test_depletion_variant_on_the_worked_example():
    # As above: V_T = 0.2943 V, and the layer is 103.5 nm deep there.
    device = MosCapacitor(N_A=1e23, t_ox=10e-9, V_FB=-1, variant="depletion")
    C_ox, V_G = eps_ox / 10e-9, np.array([-3, 2.2943])
    assert_allclose(device.surface_potential(V_G), [0, 0.8142], atol=1e-4)
    assert_allclose(device.surface_charge(V_G) / C_ox, [2, -2.4801], atol=2e-4)
    assert_allclose(device.inversion_charge(V_G) / C_ox, [0, -2], atol=2e-4)
    assert_allclose(device.capacitance(V_G), C_ox)
    least = 1 / (1 / C_ox + 103.5e-9 / eps_si)
    assert_allclose(device.capacitance(V_G, "high"), [C_ox, least], rtol=1e-3)
    exact = device.replace(variant="corrected")
    assert device.capacitance(9, "deep") == pytest.approx(exact.capacitance(9, "deep"), rel=2e-3)
    y, potential, field, density = device.profile(2)
    assert_allclose([y[-1], potential[0], np.trapezoid(field, y)], [103.5e-9, 0.8142, 0.8142], 1e-3)
    assert np.trapezoid(density, y) == pytest.approx(-1.658e-3, rel=2e-3)
    slipped = eps_ox / (10e-9 + C_ox * 103.5e-9 / eps_si)
    printed = device.replace(variant="printed").capacitance(V_G, "high")
    assert_allclose(printed, [C_ox, slipped], rtol=1e-3)


@pytest.mark.parametrize("variant", ["corrected", "depletion", "printed"])
def test_parameters_and_biases_broadcast(variant):
    device = MosCapacitor(N_A=[[1e22], [1e23]], V_FB=[[[0]], [[-1]]], variant=variant)
    one = MosCapacitor(N_A=1e23, V_FB=0, variant=variant)
    for mode in MODES:
        family = device.capacitance([0.0, 1, 2], mode)
        assert family.shape == (2, 2, 3)
        assert family[0, 1, 2] == pytest.approx(one.capacitance(2, mode))
    assert device.profile([0, 1, 2]).y.shape == (800, 2, 2, 3)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: MosCapacitor(N_A=1e17), "N_A = 1e\\+17"),
        (lambda: MosCapacitor(T=20), "T = 20 K"),
        (lambda: MosCapacitor(channel="x"), "channel = 'x'"),
        (lambda: MosCapacitor().capacitance(0, "fast"), "mode = 'fast'"),
        (lambda: MosCapacitor().surface_potential(np.nan), "V_G = nan"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
