"""StrainedNmos against formulas typed afresh, quadrature, limits and random devices."""

import numpy as np
import pytest
from scipy.integrate import quad

from mosbook import StrainedNmos
from mosbook import constants as c
from mosbook.models.device import ValidityWarning
from mosbook.models.strained_nmos.quantised import QuantisedStack
from mosbook.reference import dispatch, store

VARIANTS = ("corrected", "printed", "improved")
ELECTRONS = ("quantised", "classical")
BEST = {"variant": "improved"}
anywhere = pytest.mark.filterwarnings("ignore::mosbook.models.device.ValidityWarning")


def eq_12(V, t, phi, m):
    energy = c.q * phi
    A = c.q**3 / (16 * np.pi**2 * c.hbar * energy)
    B = 4 * np.sqrt(2 * m * c.m_0) * energy**1.5 / (3 * c.hbar * c.q)
    return A * (V / t) ** 2 * np.exp(-B * t / V * (1 - max(1 - V / phi, 0) ** 1.5))


def random_devices(variant, size=300, electrons="quantised"):
    draw = np.random.default_rng(3)
    ranges = {
        name: field.metadata["range"]
        for name, field in StrainedNmos.__dataclass_fields__.items()
        if "range" in field.metadata
    }
    values = {
        name: np.exp(draw.uniform(np.log(low), np.log(high), size))
        if low
        else draw.uniform(low, high, size)
        for name, (low, high) in ranges.items()
    }
    return (
        StrainedNmos(variant=variant, electrons=electrons, **values),
        draw.uniform(-5, 5, size),
        draw.uniform(0, 5, size),
    )


@pytest.mark.parametrize("V_ox", [0.2, 1.0, 3.1, 5.0])
def test_density_is_eq_12(V_ox):
    device = StrainedNmos(t_ox=2e-9, m_ox=0.4, phi_ox=3.1)
    expected = eq_12(V_ox, 2e-9, 3.1, 0.4)
    assert device.tunnelling_density(V_ox) / expected == pytest.approx(1)
    assert device.replace(variant="printed").tunnelling_density(V_ox) / expected == pytest.approx(
        np.pi
    )


def test_only_the_printed_variant_takes_the_mass_of_eq_10():
    printed = StrainedNmos(y=0, variant="printed").tunnelling_density(1.0)
    assert printed / eq_12(1, 1.3e-9, 3.1, 6 ** (2 / 3) * 0.3218) == pytest.approx(np.pi)
    assert StrainedNmos(y=0).tunnelling_density(1.0) == pytest.approx(eq_12(1, 1.3e-9, 3.1, 0.5))


@pytest.mark.parametrize("variant", VARIANTS)
def test_density_is_odd_rising_and_zero_at_zero(variant):
    density = StrainedNmos(variant=variant).tunnelling_density
    V_ox = np.linspace(0, 8, 401)
    assert density(0) == 0
    assert np.all(np.diff(density(V_ox)) > 0)
    assert density(-V_ox) == pytest.approx(-density(V_ox), rel=1e-9)


def test_improved_density_is_ohmic_near_zero():
    density = StrainedNmos(variant="improved").tunnelling_density
    assert density(2e-5) / density(1e-5) == pytest.approx(2, rel=1e-3)


@pytest.mark.parametrize("L", [20e-9, 65e-9, 10e-6])
@pytest.mark.parametrize(("V_GS", "V_DS"), [(0, 1.2), (1.2, 0.024), (1.2, 1.2), (-0.5, 0.6)])
def test_gate_current_is_the_integral_of_the_density(L, V_GS, V_DS):
    device = StrainedNmos(L=L)
    x = np.geomspace(1e-13, L / 2, 4000)
    x = np.concatenate([[0], x, L - x[-2::-1], [L]])
    density = device.tunnelling_density(device.oxide_voltage(x, V_GS, V_DS))
    error = device.gate_current(V_GS, V_DS) - device.W * np.trapezoid(density, x)
    assert abs(error) < 1e-3 * device.W * np.trapezoid(abs(density), x)


def test_printed_current_is_eq_17_typed_afresh():
    d, V_GS, V_DS = StrainedNmos(variant="printed", m_ox=0.5, phi_ox=3.1), 1.2, 0.5
    W_d = np.sqrt(2 * c.eps_si * (V_GS - d.V_FB) / (c.q * d.N_A))
    lam = np.sqrt(c.eps_si * d.t_ox * W_d / c.eps_ox)
    psi_0 = V_GS - d.V_FB - c.q * d.N_A * W_d * d.t_ox / c.eps_ox
    m, n = (np.array([0, V_DS]) + d.V_bi - psi_0) / np.sinh(d.L / lam)
    J_0 = d.A_fn * (V_GS / d.t_ox) ** 2 * np.exp(-d.B_fn * d.t_ox / V_GS)
    k = J_0 * d.W * np.exp(m * d.L / lam) * lam / (m - n) * np.expm1((m - n) * d.L / lam)
    expected = k * np.exp(-d.B_fn * d.t_ox / V_GS**2 * psi_0)
    assert d.gate_current(V_GS, V_DS) / expected == pytest.approx(1)
    assert d.gate_current(V_GS, 0) / d.gate_current(V_GS, 1e-7) == pytest.approx(1)
    assert d.gate_current(0, 1.2) == 0


def test_potential_meets_the_junctions():
    device = StrainedNmos()
    ends = device.surface_potential([0, device.L], 0.0, 0.7)
    assert ends == pytest.approx([device.V_bi, device.V_bi + 0.7])


@pytest.mark.parametrize("V_DS", [0, 1.0])
def test_mid_channel_is_at_its_threshold_potential_at_threshold(V_DS):
    device = StrainedNmos(L=100e-9)
    middle = device.surface_potential(50e-9, device.threshold_voltage(V_DS), V_DS)
    # Eq. 5 takes the depletion width at psi_T, and the potential takes it at psi_0, a little lower.
    assert middle == pytest.approx(device.psi_T, abs=2e-3)


def test_improved_threshold_of_a_long_channel_is_that_of_poissons_first_integral():
    d = StrainedNmos(variant="improved", L=2e-6)
    body = np.sqrt(2 * c.eps_si * c.q * d.N_A * d.psi_T) / d.C_ox  # the two carriers' tails cancel
    assert d.threshold_voltage(1) == pytest.approx(d.V_FB + d.psi_T + body, abs=1e-3)


def test_improved_threshold_falls_with_the_drain_and_with_the_length():
    d = StrainedNmos(variant="improved", L=[[150e-9], [90e-9], [60e-9]], x_j=30e-9)
    V_T = d.threshold_voltage([0.05, 1.0])
    assert np.all(np.diff(V_T, axis=0) < 0) and np.all(np.diff(V_T, axis=1) < 0)


def test_long_unstrained_threshold_is_the_textbooks():
    phi_t = c.k_B * 300 / c.q
    bending = 2 * phi_t * np.log(1.15e24 / 1.5e16)
    V_FB = -1.084 + phi_t * np.log(2.8e25 / 1.15e24)
    body = np.sqrt(2 * c.eps_si * c.q * 1.15e24 * bending) * 1.3e-9 / c.eps_ox
    assert StrainedNmos(y=0, L=1e-5).threshold_voltage(1) == pytest.approx(V_FB + bending + body)


def test_improved_surface_obeys_poissons_equation_in_inversion():
    d = StrainedNmos(variant="improved", electrons="classical", L=1e-6)
    psi_s = d.surface_potential(0.5e-6, 1.2, 0)

    def charge(psi):
        return c.q * (d.N_A + d.N_cs * np.exp((psi - d.V_bi) / d.phi_t))

    field = np.sqrt(2 * quad(charge, 0, psi_s)[0] / c.eps_si)
    assert c.eps_si * field / d.C_ox == pytest.approx(1.2 - d.V_FB - psi_s, rel=0.1)


@pytest.mark.parametrize("electrons", ELECTRONS)
def test_overlaps_add_in_proportion_to_their_length(electrons):
    device = StrainedNmos(variant="improved", electrons=electrons)
    channel = device.replace(L_ov=0).gate_current(0, 1.2)
    overlap = device.overlap_current(0, 1.2)
    assert overlap < channel < 0
    assert device.replace(L_ov=25e-9).gate_current(0, 1.2) / (
        channel + 2 * overlap
    ) == pytest.approx(1)


@anywhere
@pytest.mark.parametrize(
    ("variant", "electrons"),
    [*((name, "quantised") for name in VARIANTS), ("improved", "classical")],
)
def test_any_allowed_device_gives_numbers(variant, electrons):
    devices, V_GS, V_DS = random_devices(variant, size=600, electrons=electrons)
    current = devices.gate_current(V_GS, V_DS)
    assert not np.isnan(current).any()
    assert variant == "printed" or np.isfinite(current).all()  # eq. 18 itself can overflow
    assert np.isfinite(devices.surface_potential(devices.L, V_GS, V_DS)).all()
    assert np.all(devices.tunnelling_density(4 * V_GS) * V_GS >= 0)
    assert np.all(devices.valence_current(V_GS) >= 0)
    devices, _, V_DS = random_devices(variant, size=60)
    assert np.isfinite(devices.threshold_voltage(V_DS)).all()


@anywhere
@pytest.mark.parametrize("electrons", ELECTRONS)
def test_improved_gate_is_a_passive_conductor(electrons):
    devices, V_GS, V_DS = random_devices("improved", electrons=electrons)
    assert np.all(devices.gate_current(0, 0) == 0)
    assert np.all(devices.gate_current(V_GS, 0) * V_GS >= 0)
    current = devices.gate_current(V_GS, V_DS)
    assert np.all(current[V_GS > V_DS] >= 0) and np.all(current[V_GS < 0] <= 0)


def test_the_sources_law_leaks_in_equilibrium():
    """It knows the oxide voltage alone. The chapter shows this fault, and does not hide it."""
    assert StrainedNmos().gate_current(0, 0) > 1e-12


@anywhere
def test_subbands_never_fill_faster_than_boltzmanns_factor():
    devices, V_GS, _ = random_devices("improved")
    low, high = (QuantisedStack(devices).layer(0.0, V_GS + step, 0.0) for step in (0, 1e-3))
    slope = np.log(high.Q_inv / low.Q_inv) / 1e-3 * devices.phi_t
    assert 0.9 < slope.max() < 1
    assert np.all(slope[V_GS > devices.V_FB + 0.2] > 0)


@anywhere
def test_the_layer_balances_its_charges_and_voltages():
    devices, V_GS, _ = random_devices("improved")
    stack, V_GS = QuantisedStack(devices), abs(V_GS)
    layer = stack.layer(0.0, V_GS, 0.0)
    assert layer.psi_s - layer.fermi == pytest.approx(devices.V_bi, abs=1e-6)
    held = c.q * stack.occupied(layer.levels, layer.fermi).sum(axis=-1)
    assert held / layer.Q_inv == pytest.approx(1)
    depleted = np.sqrt(2 * c.q * c.eps_si * devices.N_A * layer.psi_s)
    assert layer.Q_dep / depleted == pytest.approx(1)


@anywhere
@pytest.mark.parametrize("electrons", ELECTRONS)
def test_no_more_electrons_cross_than_strike_the_oxide(electrons):
    """The ballistic limit: the gate's whole charge, a nanometre deep, leaving at 10⁶ m/s."""
    devices, V_GS, _ = random_devices("improved", electrons=electrons)
    density = devices.channel_density(devices.L / 2, abs(V_GS), 0)
    assert np.all(density < devices.C_ox * (abs(V_GS) + 1.5) * 1e15)


@pytest.mark.parametrize("variant", ["corrected", "improved"])
def test_heat_lowers_the_threshold_and_hardly_moves_the_leak(variant):
    draw = np.random.default_rng(5)
    family = {"t_ox": draw.uniform(0.9e-9, 2.5e-9, 20), "y": draw.uniform(0, 0.4, 20), "L": 3e-7}
    cold, hot = (StrainedNmos(variant=variant, T=T, **family) for T in (250, 400))
    drift = (hot.threshold_voltage(0.05) - cold.threshold_voltage(0.05)) / 150
    assert np.all((drift < -2e-4) & (drift > -2e-3))
    growth = hot.gate_current(1.2, 0) / cold.gate_current(1.2, 0)
    assert np.all((growth > 1) & (growth < 3))


def test_a_lighter_gate_doping_takes_voltage_from_the_oxide():
    d = StrainedNmos(**BEST, N_poly=[3e25, 1e26, 5e26])
    assert np.all(np.diff(d.oxide_voltage(d.L / 2, 1.2, 0)) > 0.02)
    assert np.all(np.diff(d.gate_current(1.2, 0)) > 0)


def test_valence_electrons_set_in_above_the_gap():
    d = StrainedNmos(**BEST, y=0, t_ox=2e-9, L=1e-5)
    below, above = d.valence_current([0.9, 1.6]) / d.gate_current([0.9, 1.6], 0)
    assert below < 1e-6 < 1e-3 < above


@pytest.mark.parametrize(
    ("changes", "call", "why"),
    [
        ({}, lambda d: d.gate_current(-2, 0), "below flat band"),
        (BEST | {"N_poly": 1e25}, lambda d: d.gate_current(4, 0), "gate inverts"),
        ({"L": 15e-9}, lambda d: d.threshold_voltage(), "natural lengths"),
        ({"variant": "improved", "L": 25e-9}, lambda d: d.threshold_voltage(1), "punches through"),
        ({"T": 450, "N_A": 1e21, "y": 0.5}, lambda d: d.gate_current(1, 0), "intrinsic"),
    ],
)
def test_a_result_outside_the_models_range_warns(changes, call, why):
    with pytest.warns(ValidityWarning, match=why):
        call(StrainedNmos(**changes))


def test_subbands_bring_their_own_mass():
    plain, best = StrainedNmos(**BEST, electrons="classical"), StrainedNmos(**BEST)
    assert (plain.has_subbands, plain.m_b, best.has_subbands, best.m_b) == (False, 0.5, True, 0.4)


def test_near_threshold_the_junctions_electrons_carry_the_channels_current():
    device = StrainedNmos(**BEST)
    device, V_GS = device.replace(phi_ox=device.chi_s - 0.95), np.round(np.arange(1, 11) * 0.12, 6)
    (stored,) = store.fetch([dispatch.request(device, V_GS, 0.0)], compute=False)
    channel = device.replace(L_ov=0).gate_current(V_GS, 0)
    assert channel / stored.gate_channel_current == pytest.approx(1, abs=0.3)


@pytest.mark.parametrize("variant", VARIANTS)
def test_parameters_and_biases_broadcast(variant):
    device = StrainedNmos(variant=variant, electrons="quantised")
    family = device.replace(t_ox=[[1e-9], [1.5e-9]]).gate_current([0.8, 1, 1.2], 0.1)
    single = device.replace(t_ox=1.5e-9).gate_current(1.0, 0.1)
    assert family.shape == (2, 3)
    assert family[1, 1] / single == pytest.approx(1)


@pytest.mark.parametrize(
    ("name", "bad"), [("y", 0.6), ("t_ox", 1.3), ("m_ox", 0), ("variant", "x")]
)
def test_bad_parameters_are_named(name, bad):
    with pytest.raises(ValueError, match=name):
        StrainedNmos(**{name: bad})


def test_bad_arguments_are_named():
    with pytest.raises(ValueError, match="V_DS = -1"):
        StrainedNmos().gate_current(1, -1)
    with pytest.raises(ValueError, match="leaves the channel"):
        StrainedNmos().oxide_voltage(1e-6, 1, 0)
