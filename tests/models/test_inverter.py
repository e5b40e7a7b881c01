import dataclasses
import subprocess

import numpy as np
import pytest
from scipy.optimize import brentq

from mosbook import Inverter, Mosfet
from mosbook.models.compile import compiled
from mosbook.models.device import ValidityWarning

PAIRS = {
    "balanced": (Mosfet(V_FB=-0.45), Mosfet(channel="p", V_FB=0.45, mu=0.02, W=25e-6), 5.0),
    "weak p": (Mosfet(L=2e-6), Mosfet(channel="p", V_FB=0.6, mu=0.02, L=3e-6), 3.3),
    "low thresholds": (Mosfet(W=3e-6), Mosfet(channel="p", V_FB=1.0, mu=0.02, W=20e-6), 9.0),
}


def spice(folder, n, p, V_DD, source, analysis):
    """The sweep and the output of the pair in ngspice, on its level-1 model."""
    lines = ["inverter", f"vdd dd 0 {V_DD}", f"vin in 0 {source}", "c out 0 1p"]
    for name, fet, rail in (("n", n, "0"), ("p", p, "dd")):
        lines += [
            f"m{name} out in {rail} {rail} {name} w={fet.W} l={fet.L}",
            f".model {name} {name}mos level=1 vto={fet.threshold_voltage()} kp={fet.mu * fet.C_ox}",
        ]
    lines += [".options reltol=1e-6", ".control", analysis, "wrdata out.txt v(out)", "quit"]
    (folder / "pair.cir").write_text("\n".join([*lines, ".endc", ".end", ""]))
    command = ["ngspice", "-n", "-b", "pair.cir"]
    subprocess.run(command, cwd=folder, check=True, capture_output=True, timeout=120)
    return np.loadtxt(folder / "out.txt", unpack=True)


@pytest.mark.parametrize("pair", PAIRS)
def test_the_transfer_curve_agrees_with_ngspice(pair, require, tmp_path):
    require("ngspice")
    n, p, V_DD = PAIRS[pair]
    gate = Inverter.from_transistors(n, p, V_DD=V_DD, C_L=1e-12)
    V_in, V_out = spice(tmp_path, n, p, V_DD, "0", f"dc vin 0 {V_DD} 0.007")
    assert V_in[-1] > V_DD - 0.01
    np.testing.assert_allclose(gate.output(V_in), V_out, rtol=0.01, atol=1e-6)
    assert V_in[V_out > V_in][-1] == pytest.approx(gate.switching_point(), rel=0.01)


@pytest.mark.parametrize("edge", ["fall", "rise"])
@pytest.mark.parametrize("pair", PAIRS)
def test_the_switching_times_agree_with_ngspice(pair, edge, require, tmp_path):
    require("ngspice")
    n, p, V_DD = PAIRS[pair]
    gate = Inverter.from_transistors(n, p, V_DD=V_DD, C_L=1e-12)
    before, after = (0, V_DD) if edge == "fall" else (V_DD, 0)
    end = 2 * gate.transition_time(edge)
    step = f"pwl(0 {before} {end / 1e5} {after})"
    t, V_out = spice(tmp_path, n, p, V_DD, step, f"tran {end / 1000} {end}")
    early, middle, late = np.interp([0.1, 0.5, 0.9], abs(V_out - after) / V_DD, t)
    assert gate.delay(edge) / middle == pytest.approx(1, rel=0.01)
    assert gate.transition_time(edge) / (late - early) == pytest.approx(1, rel=0.01)
    np.testing.assert_allclose(gate.step_response(t, edge), V_out, rtol=0, atol=0.001 * V_DD)


@pytest.mark.parametrize("pair", PAIRS)
def test_both_transistors_carry_the_same_current(pair):
    n, p, V_DD = PAIRS[pair]
    V_in = np.linspace(0, V_DD, 200)
    V_out = Inverter.from_transistors(n, p, V_DD=V_DD, C_L=1e-12).output(V_in)
    pulled_up = -p.square_law_current(V_in - V_DD, V_out - V_DD)
    np.testing.assert_allclose(n.square_law_current(V_in, V_out), pulled_up, rtol=1e-8, atol=1e-16)


def test_random_inverters_are_monotonic_and_consistent():
    draw = np.random.default_rng(0).uniform
    gates = Inverter(
        V_Tn=draw(0.1, 3.5, 50), V_Tp=-draw(0.1, 1.4, 50), beta_p=10 ** draw(-6, -2, 50)
    )
    V_M = gates.switching_point()
    assert np.all(np.diff(gates.output(np.linspace(-1, 6, 301)[:, None]), axis=0) <= 1e-12)
    assert np.isfinite(gates.output(V_M + np.geomspace(1e-16, 1e-6, 41)[:, None])).all()
    np.testing.assert_allclose(gates.output(V_M), V_M)
    for edge in ("fall", "rise"):
        np.testing.assert_allclose(gates.step_response(gates.delay(edge), edge), 2.5)
    np.testing.assert_allclose(gates.step_response(1.0), 0, atol=1e-12)


def test_the_holding_current_closes_the_thyristors_loop():
    def pnp(npn):
        return 50 * (npn - 0.7 / 2000)

    npn = brentq(lambda npn: 2 * (pnp(npn) - 0.7 / 200) - npn, 0, 1, xtol=1e-15)
    holding = compiled("inverter").holding_current(
        V_BE=0.7, h_npn=2, h_pnp=50, R_well=2000, R_sub=200
    )
    assert holding == pytest.approx(npn + pnp(npn))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Inverter(V_DD=[5, 1.5]), "V_DD = 1.5 V .* more than .* 2 V"),
        (lambda: Inverter(V_Tp=1), "V_Tp = 1 V is out of range"),
        (lambda: Inverter().delay("up"), "edge = 'up' is not one of"),
        (lambda: Inverter().step_response(-1), "time = -1 is out of range"),
        (lambda: Inverter.from_transistors(Mosfet(), Mosfet(), V_DD=5, C_L=1e-12), "pmos.channel"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.fixture(scope="module")
def box():
    """Inverters drawn over the whole range of every parameter."""
    draw = np.random.default_rng(1)
    ranges = {field.name: field.metadata["range"] for field in dataclasses.fields(Inverter)}
    values = {
        name: np.sign(low) * np.exp(draw.uniform(*sorted(np.log(np.abs([low, high]))), 3000))
        for name, (low, high) in ranges.items()
    }
    allowed = values["V_DD"] > values["V_Tn"] - values["V_Tp"]
    with pytest.warns(ValidityWarning, match="within 0.1 V of a threshold"):
        return Inverter(**{name: value[allowed] for name, value in values.items()})


def test_the_output_falls_from_rail_to_rail_and_only_the_middle_draws_current(box):
    V_in = np.linspace(0, 1, 101)[:, None] * box.V_DD
    share, current = box.output(V_in) / box.V_DD, box.supply_current(V_in)
    assert np.all(share[0] == 1) and np.all(share[-1] == 0)
    assert np.all(np.diff(share, axis=0) <= 1e-12)
    assert np.all(current[[0, -1]] == 0) and np.all(current >= 0)
    assert np.all(current <= box.supply_current(box.switching_point()) * (1 + 1e-6))


@pytest.mark.parametrize(("edge", "start"), [("fall", 1), ("rise", 0)])
def test_an_edge_is_steady_and_never_faster_than_the_on_resistance(box, edge, start):
    tau = box.resistance(edge) * box.C_L
    time = np.linspace(0, 5, 41)[:, None] * box.transition_time(edge)
    left = abs(box.step_response(time, edge) / box.V_DD - (1 - start))
    assert np.all(np.diff(left, axis=0) <= 1e-12)
    assert np.all(left >= np.exp(-time / tau) - 1e-12) and np.all(left[-1] < 0.01)
    np.testing.assert_allclose(left[0], 1)
    np.testing.assert_allclose(box.step_response(box.delay(edge), edge), box.V_DD / 2)


@pytest.mark.filterwarnings("ignore::mosbook.models.device.ValidityWarning")
def test_exchanging_the_transistors_mirrors_the_inverter(box):
    other = box.replace(V_Tn=-box.V_Tp, V_Tp=-box.V_Tn, beta_n=box.beta_p, beta_p=box.beta_n)
    np.testing.assert_allclose(other.switching_point() + box.switching_point(), box.V_DD)
    np.testing.assert_allclose(other.delay("rise"), box.delay("fall"))
    assert np.all(box.noise_margin("low") <= box.switching_point() * (1 + 1e-9))
    assert np.all(box.noise_margin("low") >= box.V_Tn * (1 - 1e-9))


@pytest.mark.parametrize("pair", PAIRS)
def test_the_margins_end_where_the_gain_is_one(pair):
    n, p, V_DD = PAIRS[pair]
    gate = Inverter.from_transistors(n, p, V_DD=V_DD, C_L=1e-12)
    ends = np.array([gate.noise_margin("low"), V_DD - gate.noise_margin("high")])
    np.testing.assert_allclose((gate.output(ends + 1e-6) - gate.output(ends - 1e-6)) / 2e-6, -1)
    V_in = np.linspace(0, V_DD, 20)
    expected = n.square_law_current(V_in, gate.output(V_in))
    np.testing.assert_allclose(gate.supply_current(V_in), expected, atol=1e-16)


def test_transistors_far_from_the_square_law_draw_a_warning():
    n, p, V_DD = PAIRS["balanced"]
    with pytest.warns(ValidityWarning, match="times the n channel's on-current"):
        Inverter.from_transistors(n.replace(L=2e-7, v_sat=1e5), p, V_DD=V_DD, C_L=1e-12)
