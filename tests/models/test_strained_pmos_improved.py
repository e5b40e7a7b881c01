"""The improved `StrainedPmos` against direct integrations, and the laws that both models keep."""

import dataclasses
import warnings
from contextlib import suppress
from functools import partial

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from mosbook import StrainedPmos
from mosbook.constants import eps_si, m_0, q
from mosbook.models.device import ValidityWarning
from mosbook.models.strained_pmos import improved

pytestmark = pytest.mark.filterwarnings("ignore::mosbook.models.device.ValidityWarning")

Improved = partial(StrainedPmos, variant="improved", tau_w=0)


def climb_numerically(d, psi_i, V):
    """The drive and both sheets, from Poisson's equation as it stands. Lengths are in nm."""
    holes = d.n_i_sige**2 / d.N_b * np.exp(-V / d.phi_t)

    def rates(eps, donors, electrons, holes):
        def slope(_, state):
            psi, D, _ = state
            p, n = holes * np.exp(psi / d.phi_t), electrons * np.exp(-psi / d.phi_t)
            return 1e-9 * np.array([D / eps, q * (donors - n + p), q * p])

        return slope

    def top(_, state):
        return state[0] - psi_i

    top.terminal, close = True, {"rtol": 1e-9, "atol": [1e-12, 1e-14, 1e-22], "max_step": 1}
    start = [1e-5, 1e-5 * np.sqrt(q * d.N_b * d.eps_sige / d.phi_t), 0]
    sige = solve_ivp(rates(d.eps_sige, d.N_b, d.N_b, holes), (0, 1e3), start, events=top, **close)
    cap_rates = rates(eps_si, d.N_ch, 0, holes * np.exp(-d.dE_v / d.phi_t))
    psi, D, Q_cap = solve_ivp(cap_rates, (0, d.t_si * 1e9), [*sige.y[:2, -1], 0], **close).y[:, -1]
    return psi + D / d.C_ox, Q_cap, sige.y[2, -1]


@pytest.mark.parametrize(
    "t_si, x, N_ch, excess, V",
    [(2, 0.4, 1e22, -0.15, 0), (2, 0.4, 1e22, 0.09, 0), (10, 0.2, 1e19, -0.24, 0.5),
     (4, 0.1, 1e19, 0.005, 0), (12, 0.3, 4e23, -0.45, 0)],
)  # fmt: skip
def test_the_sheets_agree_with_a_numerical_integration_of_poissons_equation(
    t_si, x, N_ch, excess, V
):
    d = Improved(t_si=t_si * 1e-9, x=x, N_ch=N_ch)
    drive, *expected = climb_numerically(d, 2 * d.phi_F + excess + V, V)
    assert improved.charges(d, drive, V) == pytest.approx(
        expected, rel=0.02 if N_ch > 1e23 else 0.005, abs=0
    )


@pytest.mark.parametrize("v_sat", [1e4, 1e12])
def test_the_linear_current_is_that_of_two_sheets_with_their_own_velocities(v_sat):
    d = Improved(L=20e-6, t_si=2e-9, x=0.3, v_sat=v_sat, mu=0.2)
    flow, V = improved.Flow(d, d.V_FB + 2, 0.3), np.linspace(0, 0.3, 201)
    Q_cap, Q_bur = improved.charges(d, flow.drive, V)
    fields = np.geomspace(1e2, 1e7, 2000)[:, None]
    carried = d.W * sum(
        Q * mu * fields / (1 + mu * fields / v_sat) for Q, mu in ((Q_cap, d.mu_0), (Q_bur, d.mu))
    )

    def excess_length(current):
        field = np.array([np.interp(current, column, fields[:, 0]) for column in carried.T])
        return np.trapezoid(1 / field, V) - d.L

    exact = brentq(excess_length, 1e-6, 1e-3, xtol=1e-14)
    assert -d.current(-2, -0.3) == pytest.approx(exact, rel=0.02 if v_sat < 1e5 else 1e-4)


def test_the_drains_region_begins_where_the_current_is_largest():
    d = Improved()
    flow = improved.Flow(d, d.V_FB + np.array([0.4, 1, 2]), 1.5)
    trials = np.linspace(0.02, 1.5, 150)[:, None]
    Q_cap, Q_bur = improved.charges(d, flow.drive, np.linspace(0, 1, 81)[:, None, None] * trials)
    conductance = d.mu_0 * Q_cap + d.mu * Q_bur
    G, M = (
        np.trapezoid(f, dx=1 / 80, axis=0) * trials
        for f in (conductance, conductance / (Q_cap + Q_bur))
    )
    lost = flow.lam_1 * np.arcsinh((1.5 - trials) * d.mu_0 / (flow.lam_1 * d.v_sat))
    best = (d.W * G / (d.L - lost + M / d.v_sat)).max(axis=0)
    assert flow.current() == pytest.approx(best, rel=2e-3, abs=0)


@pytest.mark.parametrize("V_DS", [-0.02, -1])
def test_at_threshold_a_long_channel_carries_the_criterions_current(V_DS):
    d = Improved(L=1e-4, t_si=np.array([2e-9, 10e-9]), x=0.3, mobility_gain=0)
    criterion = q * d.mu * d.phi_t * d.W / d.L * d.N_T * np.expm1(V_DS / d.phi_t)
    assert d.current(d.threshold_voltage(V_DS), V_DS) == pytest.approx(
        [criterion] * 2, rel=0.06, abs=0
    )


def test_below_threshold_a_short_channel_carries_the_current_of_its_two_dimensional_barrier():
    d, below = Improved(L=100e-9, mobility_gain=0), np.array([0.1, 0.2, 0.3])
    V_T, floors = d.threshold_voltage(-1), np.geomspace(40e-9, 150e-9, 30)[:, None]
    box = improved.Box(improved.channel(d), floors, 1.0)
    sheets = box.sheet(d.V_FB - V_T - below).max(axis=0)
    currents = d.current(V_T + below, -1)
    assert currents / currents[0] == pytest.approx(sheets / sheets[0], rel=0.15)
    at, just_below = d.current(V_T + np.array([-1e-4, 1e-4]), -1)
    assert just_below == pytest.approx(at, rel=0.01)


def test_at_the_saturation_voltage_the_holes_leave_at_their_saturation_velocity():
    d = Improved(L=5e-6, v_sat=1e4, mu=0.1)
    V_sat = d.saturation_voltage(-2)
    at_drain = sum(improved.charges(d, d.V_FB + 2, -V_sat))
    assert -d.current(-2, V_sat) == pytest.approx(d.W * at_drain * d.v_sat, rel=0.02)


def test_the_output_conductance_falls_without_a_kink():
    slope = np.diff(Improved().current(-1.5, np.linspace(-0.3, -1.3, 51)))
    assert (slope < 0).all() and (np.diff(slope) > 0).all()
    assert (slope[1:] / slope[:-1]).min() > 0.85


def whole_box(variant, count):
    """Seeded devices from the whole of every range, as one device, less those that are refused."""
    draw, rows = np.random.default_rng(13), []
    ranges = {
        f.name: f.metadata["range"]
        for f in dataclasses.fields(StrainedPmos)
        if "range" in f.metadata
    }
    while len(rows) < count:
        row = {
            name: np.exp(draw.uniform(*np.log(ends))) if ends[0] > 0 else draw.uniform(*ends)
            for name, ends in ranges.items()
        }
        with suppress(ValueError):
            StrainedPmos(**row, **variant)
            rows.append(row)
    return StrainedPmos(**{name: [row[name] for row in rows] for name in ranges}, **variant)


@pytest.mark.parametrize("variant", [{}, {"reading": "offsets"}, {"variant": "improved"}], ids=str)
def test_the_laws_hold_over_the_whole_box(variant):
    d = whole_box(variant, 40)
    V_DS = np.array([0, -0.05, -1, -20])[:, None]
    V_GS = d.threshold_voltage() + np.array([20, 0.4, 0.1, -0.1, -1, -20])[:, None, None]
    current, nudged = d.current(V_GS, V_DS), d.current(V_GS - 0.01, V_DS)
    assert np.isfinite(current).all() and (current <= 0).all() and (current[:, 0] == 0).all()
    assert (current[-1, 1:] < 0).all()
    assert (np.diff(current, axis=0) <= 1e-3 * -current[1:]).all()
    no_current = 1e-40  # A: so far below threshold, the swing's last digit decides the order
    assert (np.diff(current, axis=1) <= no_current - 1e-3 * current[:, 1:]).all()
    if d.variant == "improved":  # the paper's current starts from zero, so it has no swing
        assert (nudged >= current * np.exp(0.01 / d.phi_t) * 1.001).all()


@pytest.mark.parametrize("variant", ["corrected", "improved"])
def test_a_current_above_the_ballistic_limit_always_warns(variant):
    v_T = np.sqrt(2 * q * Improved().phi_t / (np.pi * 0.2 * m_0))
    outcomes = []
    for mu, v_sat, tau_w in [(0.015, 8e4, 0), (0.015, 1e9, 0), (0.2, 1e9, 0), (0.2, 1.15e5, 5e-12)]:
        d = Improved(mu=mu, v_sat=v_sat, tau_w=tau_w, a_field=1, variant=variant)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            current = -d.current(-1.5, -1)
        limit = d.W * d.C_ox * (d.threshold_voltage(-1) + 1.5) * v_T
        outcomes.append(current > limit)
        assert any("thermal velocity" in str(w.message) for w in caught) == outcomes[-1]
    assert outcomes == [False, False, True, True]


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda: Improved(L=70e-9).threshold_voltage(-1), "punches through"),
        (lambda: Improved(L=85e-9).current(0.3, -1), "punches through"),  # but not at threshold
        (lambda: Improved(L=150e-9, x_j=10e-9).current(-1, -8), "over half of the channel"),
        (lambda: StrainedPmos(L=60e-9).threshold_voltage(), "leaves the gate no charge"),
        (lambda: StrainedPmos(t_si=2e-9).current(-1, -1), "buried in the SiGe"),
    ],
)
def test_a_result_outside_its_model_warns(call, message):
    with pytest.warns(ValidityWarning, match=message):
        call()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("variant", ["corrected", "improved"])
def test_the_chapters_device_gives_no_warning(variant):
    assert (StrainedPmos(variant=variant).current([-1, -2], -2) < 0).all()


def test_in_punch_through_the_threshold_is_that_of_many_modes_and_a_scanned_floor():
    device = StrainedPmos(
        L=100e-9, t_ox=7.3e-9, t_si=14e-9, x_j=83e-9, N_b=2.1e23, x=0.12, variant="improved"
    )
    channel = improved.channel(device)
    found = channel.threshold(device.N_T, 1.0)
    scan = improved.Box(channel, np.geomspace(80e-9, 300e-9, 30), 1.0, 20).drive(device.N_T)
    assert found.punched_through
    assert found.drive == pytest.approx(scan.min(), abs=6e-3)  # its own holes cost 4 mV
