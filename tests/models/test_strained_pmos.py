"""`StrainedPmos` against chapter 1, direct numerical solutions and its own limits."""

import numpy as np
import pytest
from scipy.integrate import cumulative_trapezoid, quad
from scipy.optimize import brentq

import mosbook
from mosbook import StrainedPmos
from mosbook.constants import eps_0, eps_ox, eps_si, k_B, q

pytestmark = pytest.mark.filterwarnings("ignore::mosbook.models.device.ValidityWarning")

PAPER = ("corrected", "printed")
PHI_T = k_B * 300 / q


def plausible(variant="corrected", size=300):
    draw = np.random.default_rng(2).uniform
    return StrainedPmos(
        L=10 ** draw(-6.9, -5, size),
        t_ox=draw(1e-9, 10e-9, size),
        t_si=draw(1e-9, 20e-9, size),
        N_ch=10 ** draw(21, 23, size),
        N_b=10 ** draw(23.3, 24.5, size),
        x=draw(0, 0.5, size),
        y=draw(0, 1, size),
        variant=variant,
    )


def test_the_work_function_is_the_papers_fit():
    assert StrainedPmos(y=[0, 0.5, 1]).gate_work_function() == pytest.approx(
        [5.1619, 4.78907, 4.67348]
    )


@pytest.mark.parametrize("reading", ["line-up", "offsets"])
@pytest.mark.parametrize("doping", [5e22, 5e23])
def test_a_long_channel_without_germanium_is_chapter_1s_pmosfet(reading, doping):
    shared = {"L": 1e-3, "W": 1e-2, "t_ox": 8e-9, "mu": 0.012}
    device = StrainedPmos(x=0, y=0, N_ch=doping, N_b=doping, reading=reading, **shared)
    V_FB = 5.1619 - (4.05 + 1.08 / 2 - PHI_T * np.log(doping / 1.45e16))  # the paper's gap
    plain = mosbook.Mosfet(channel="p", N_A=doping, V_FB=V_FB, **shared)
    V_GS, V_DS = np.array([[0.5], [-1.5], [-3]]), np.array([0, -0.1, -1, -4])
    assert device.threshold_voltage() == pytest.approx(plain.threshold_voltage(), abs=1e-4)
    assert device.current(V_GS, V_DS) == pytest.approx(plain.square_law_current(V_GS, V_DS), 1e-3)


def test_the_long_threshold_agrees_with_a_numerical_integration_of_poissons_equation():
    x, N_ch, N_b, t_si, t_ox, Q_ox = 0.3, 5e22, 4e23, 12e-9, 4e-9, 2e-4
    dE_v = x * (0.74 - 0.53 * x)
    gap = 1.08 - 0.4 * x + 0.63 * x - dE_v
    phi_F = PHI_T * np.log(N_b / 1.45e16) - (1.08 - gap) / 2

    def bending_and_charge(t_d):
        bending = charge = 0
        for depth, doping, eps in ((t_d, N_b, (11.9 + 4.1 * x) * eps_0), (t_si, N_ch, eps_si)):
            grid = np.linspace(0, depth, 50)
            charges = charge + cumulative_trapezoid(np.full(50, q * doping), grid, initial=0)
            bending, charge = bending + cumulative_trapezoid(charges / eps, grid)[-1], charges[-1]
        return bending, charge

    t_d = brentq(lambda t: bending_and_charge(t)[0] - 2 * phi_F - dE_v / 2, 0, 1e-6, xtol=1e-20)
    bending, charge = bending_and_charge(t_d)
    V_FB = 5.1619 - (4.05 + 0.58 * x - 0.63 * x + gap / 2 - phi_F)
    device = StrainedPmos(L=1e-3, x=x, y=0, N_ch=N_ch, N_b=N_b, t_si=t_si, t_ox=t_ox, Q_ox=Q_ox)
    expected = V_FB - bending - (charge + Q_ox) * t_ox / eps_ox
    assert device.V_T0 == pytest.approx(expected, abs=1e-9)
    assert device.threshold_voltage() == pytest.approx(expected, abs=5e-5)


def test_the_likeliest_reading_has_both_offsets_in_the_bending_and_none_in_the_flat_band():
    x = np.array([0.1, 0.4])
    d = StrainedPmos(x=x, y=0, reading="offsets")
    assert d.psi_th == pytest.approx(2 * d.phi_F - (0.63 * x + x * (0.74 - 0.53 * x)) / 2)
    assert d.V_FB == pytest.approx(5.1619 - (4.05 + 0.58 * x + (1.08 - 0.4 * x) / 2 - d.phi_F))
    one, other = (d.replace(variant="improved", reading=r) for r in ("offsets", "line-up"))
    assert (one.threshold_voltage() == other.threshold_voltage()).all()


def test_the_dibl_constant_and_the_germanium_scale_their_terms():
    d = StrainedPmos(sigma_0=0.5, tau_gain=5, x=0.2)
    shift = np.diff(d.threshold_voltage([0, -1]))
    assert shift == pytest.approx(0.5 * 11.9 / 3.9 * d.t_ox / (np.pi * d.L))
    assert d.current(-2, -1) == pytest.approx(d.replace(tau_gain=0, tau_w=0.4e-12).current(-2, -1))


def test_the_papers_model_ends_where_the_trapezoid_of_charge_has_no_area():
    d = StrainedPmos(x_j=[20e-9, 50e-9, 300e-9])
    end = d.replace(L=d.L_end)
    assert d.x_j * (np.sqrt(1 + 2 * end.t_d_max / d.x_j) - 1) == pytest.approx(end.L, rel=1e-7)


def test_the_closed_form_estimate_is_the_threshold_of_a_relaxing_barrier():
    d, V_SD = StrainedPmos(L=90e-9, x=0.3), 0.7
    first = d.replace(variant="improved")
    lam = np.sqrt((eps_si * d.t_si + d.eps_sige * first.t_d) * d.t_ox / eps_ox)
    step, x = PHI_T * np.log(d.N_sd / d.N_b), np.linspace(0, d.L, 20001)

    def lowest(shift):
        ends = (step + shift) * np.sinh((d.L - x) / lam) + (step + shift + V_SD) * np.sinh(x / lam)
        return (ends / np.sinh(d.L / lam)).min() - shift

    assert d.quasi_2d_threshold(-V_SD) == pytest.approx(first.V_T0 + brentq(lowest, 0, 2), abs=1e-7)


def test_the_short_channel_terms_follow_the_papers_words():
    d = StrainedPmos(L=120e-9, x=0)
    V_bi = PHI_T * np.log(d.N_sd * d.N_b / 1.45e16**2)
    k = 1 / (1 - 2 * np.exp(-d.L / (0.65 * 2 * np.sqrt(2 * eps_si * V_bi / (q * d.N_b)))))
    share = 1 - d.x_j / d.L * (np.sqrt(1 + 2 * k * d.t_d / d.x_j) - 1)
    C_ox = eps_ox / d.t_ox
    low = d.V_FB - 2 * d.phi_F - share * q * (d.N_ch * d.t_si + d.N_b * k * d.t_d) / C_ox
    assert d.threshold_voltage([0, -1]) == pytest.approx([low, low + eps_si / (np.pi * C_ox * d.L)])


@pytest.mark.parametrize("tau_w, tolerance", [(0, 1e-9), (0.2e-12, 2e-3)])
def test_the_current_agrees_with_the_local_law_integrated_without_a_guess_at_the_potential(
    tau_w, tolerance
):
    d, V_SD = StrainedPmos(L=100e-9, tau_w=tau_w), 0.4
    V_ov, mu = d.threshold_voltage(-V_SD) + 2, d.mu * 1.5
    kick = 2 / 3 * d.v_sat * tau_w * 0.2 * V_SD / d.L**2

    def length(current):
        def per_volt(V):
            sheet = d.W * eps_ox / d.t_ox * (V_ov - V) * mu
            return (sheet - current * mu / d.v_sat) / (current - sheet * kick)

        return quad(per_volt, 0, V_SD, epsabs=0)[0]

    exact = brentq(lambda current: length(current) - d.L, 2e-4, 5e-3, xtol=1e-18)
    assert -d.current(-2, -V_SD) == pytest.approx(exact, rel=tolerance)


@pytest.mark.parametrize("variant", PAPER)
def test_the_current_and_its_slope_are_continuous_at_saturation(variant):
    devices, V_DS, step = plausible(variant), 0.0, 1e-6
    V_GS = devices.threshold_voltage() - 1.5
    for _ in range(30):  # the threshold moves with the drain voltage
        V_DS = devices.saturation_voltage(V_GS, V_DS)
    below, at, above = (devices.current(V_GS, V_DS + shift) for shift in (step, 0, -step))
    assert above == pytest.approx(below, rel=1e-6)
    assert np.abs((above - 2 * at + below) / at).max() < 1e-10


@pytest.mark.parametrize("variant", PAPER)
def test_the_current_is_negative_and_grows_with_either_voltage(variant):
    devices = plausible(variant, 50)
    V_GS, V_DS = np.linspace(3, -5, 30)[:, None, None], np.linspace(0, -5, 30)[:, None]
    current = devices.current(V_GS, V_DS)
    assert (current[0] == 0).all() and (current[:, 0] == 0).all() and (current[-1, 1:] < 0).all()
    assert (np.diff(current, axis=0) <= 0).all()
    assert (np.diff(current, axis=1) <= 1e-15).all()


def test_a_short_channel_tends_to_the_velocity_limit():
    d = StrainedPmos(mu=1, mobility_gain=30, v_sat=1e4, tau_w=0)
    limit = d.W * eps_ox / d.t_ox * (d.threshold_voltage(-5) + 5) * d.v_sat
    assert -d.current(-5, -5) == pytest.approx(limit, rel=0.02)


@pytest.mark.parametrize("share", [1, 0.5, [2, 0.9]])
def test_a_length_at_or_under_the_pole_is_refused_with_the_reason(share):
    with pytest.raises(ValueError, match=r"L = .* pole of the short-channel factor k.*4\.666e-08"):
        StrainedPmos(L=StrainedPmos().L_pole * np.array(share))


def test_just_above_the_pole_the_threshold_is_bounded_and_the_improved_model_has_no_pole():
    d = StrainedPmos(L=StrainedPmos().L_pole * (1 + 1e-6))
    assert d.k_short > 1e5
    assert d.threshold_voltage() == pytest.approx(d.V_FB - d.psi_th)
    assert np.isfinite(StrainedPmos(L=40e-9, variant="improved").current(-1, -1))


def test_the_improved_threshold_follows_the_buried_channel_only_under_a_thin_cap():
    thin, thick = (StrainedPmos(t_si=t, x=[0.2, 0.3], variant="improved") for t in (1e-9, 15e-9))
    assert (thin.psi_bur < thin.psi_cap).all() and (thick.psi_bur > thick.psi_cap).all()
    assert np.diff(thin.V_T0) > 0 > np.diff(thick.V_T0)


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda: StrainedPmos(x=0.8), "x = 0.8 is out of range"),
        (lambda: StrainedPmos(y=-0.1), "y = -0.1 is out of range"),
        (lambda: StrainedPmos(L=200), "L = 200 m is out of range"),
        (lambda: StrainedPmos(variant="best"), "variant = 'best'"),
        (lambda: StrainedPmos(reading="mine"), "reading = 'mine'"),
        (lambda: StrainedPmos().hole_charge(-1, "gate"), "layer = 'gate'"),
        (lambda: StrainedPmos(N_ch=5e24, t_si=40e-9), "N_ch = 5e.24 .* undepleted"),
        (lambda: StrainedPmos().current(-1, 0.5), "V_DS = 0.5 V is out of range"),
        (lambda: StrainedPmos().current(np.nan, -1), "V_GS = nan"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize("variant", ["corrected", "improved"])
def test_arrays_of_devices_match_single_devices(variant):
    lengths, fractions = [100e-9, 300e-9], [0, 0.4]
    family = StrainedPmos(L=np.array(lengths)[:, None], x=fractions, variant=variant)
    single = [[family.replace(L=L, x=x).current(-2, -1) for x in fractions] for L in lengths]
    assert family.current(-2, -1) == pytest.approx(np.array(single), rel=1e-7)
    assert family.gate_work_function().shape == (2, 2)
