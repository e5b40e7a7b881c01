"""Curves as laboratories get them: noisy, clipped, retraced, in saturation or with two branches."""

import json
from pathlib import Path

import numpy as np
import pytest
from matplotlib import font_manager
from typer.testing import CliRunner

from mosbook.commands import extract_plot, terminal
from mosbook.commands.app import app
from mosbook.measured import slopes
from mosbook.measured.data import assemble
from mosbook.measured.extraction import extract
from mosbook.measured.formats.text import ReadError
from mosbook.measured.reading import read
from mosbook.report.style import subplots

V = np.round(np.linspace(0, 1.2, 25), 2)


def linear(V_GS, V_T=0.5, swing=0.08, V_DS=0.05, g_m=1e-4):
    a = swing / np.log(10)
    return g_m * a * np.logaddexp(0, (V_GS - V_T - V_DS / 2) / a)


def thin_film(V_GS):
    return linear(V_GS, 1.5, 0.3, 0.1, 2e-8)


def all_region(V_GS, V_DS):
    forward, reverse = (linear(V_GS - x, swing=0.16, V_DS=0, g_m=1) for x in (0, V_DS))
    return 1e-3 * (forward**2 - reverse**2)


def measure(V_GS, I_D, V_DS=0.05, sign=1):
    V_GS, V_DS, I_D = (sign * a.ravel() for a in np.broadcast_arrays(V_GS, V_DS, I_D))
    columns = {"line": np.arange(V_GS.size) + 2, "V_G": V_GS, "V_D": V_DS, "I_D": I_D}
    return assemble(Path("a.csv"), columns)


def said(result):
    return " ".join(result.notes)


def drawn(seed):
    """A device, a sweep and an instrument. The threshold is that of a fine, clean sweep."""
    rng = np.random.default_rng(seed)

    def spread(low, high):
        return np.exp(rng.uniform(np.log(low), np.log(high)))

    swing = spread(0.065, 2)
    V_T, theta = rng.uniform(-2, 8) * swing, rng.choice([0, spread(30, 500) / swing])

    def law(V_GS):
        I = linear(V_GS, V_T, swing)
        return I / (1 + theta * I)

    ends = V_T + swing * np.array([-rng.uniform(2, 8), rng.uniform(4, 25)])
    gate, fine = np.arange(*ends, swing * spread(0.06, 0.8)).round(6), np.linspace(*ends, 5000)
    g_m = np.gradient(law(fine), fine)
    threshold = (fine - law(fine) / g_m)[g_m.argmax()] - 0.025
    I = law(gate) * (1 + spread(1e-4, 0.03) * rng.standard_normal(gate.size))
    I += law(V_T + 5 * swing) * spread(1e-9, 1e-3) * rng.standard_normal(gate.size)
    limit = I.max() * spread(0.02, 0.8) if seed % 4 == 0 else np.inf
    sign = rng.choice([-1, 1])
    return measure(gate, np.minimum(I, limit), sign=sign), sign * threshold, swing, limit


def test_a_result_is_within_its_uncertainty_or_a_note_says_why_not():
    unremarked = []
    for seed in range(200):
        data, V_T, swing, limit = drawn(seed)
        result = extract(data)
        assert "clipped" in said(result) or limit == np.inf, seed
        assert np.abs(data.I_D).max() < limit, seed
        if "V_T" not in said(result):
            assert abs(result.V_T - V_T) <= result.V_T_uncertainty, seed
            unremarked.append(result.V_T_uncertainty / swing)
        if "swing" not in said(result) and "8 or more" not in said(result):
            assert abs(result.swing - swing) <= result.swing_uncertainty, seed
    assert len(unremarked) > 140 and np.median(unremarked) < 0.15  # neither is a way out


@pytest.mark.parametrize("period", [0, 2.3, 5, 9])
@pytest.mark.parametrize("step", [0.02, 0.1])
def test_a_ripple_of_a_hundredth_does_not_move_the_threshold(step, period):
    gate = np.arange(0, 5.7, step)
    misses = []
    for rng in map(np.random.default_rng, range(8)):
        ripple = rng.standard_normal(gate.size)
        if period:
            ripple = np.sin(2 * np.pi * (np.arange(gate.size) / period + rng.random()))
        result = extract(measure(gate, thin_film(gate) * (1 + 0.01 * ripple), 0.1))
        misses.append(abs(result.V_T - 1.5))
        assert misses[-1] < min(0.1, result.V_T_uncertainty)
        assert result.g_m == pytest.approx(2e-8, rel=0.08)
        assert result.swing == pytest.approx(0.3, rel=0.03)
    assert np.median(misses) < 0.02


@pytest.mark.parametrize("place", [20, 30, 37])
def test_two_bad_readings_are_not_the_floor(place):
    gate = np.arange(-0.2, 6, 0.05).round(2)
    I = thin_film(gate)
    I[place : place + 2] *= (1.25, 0.8)
    result = extract(measure(gate, I, 0.1))
    assert result.noise_floor is None and result.I_off == pytest.approx(
        thin_film(0), rel=1e-6, abs=0
    )
    assert (result.swing, result.V_T) == pytest.approx((0.3, 1.5), rel=0.01)


def test_a_slow_ripple_shows_as_a_dip_between_two_peaks_of_the_slope():
    x = np.linspace(0, 2, 401)
    assert slopes.dip(x, x + 0.01 * np.sin(7 * x), 2) == pytest.approx(2 * 0.01 * 7, rel=1e-3)
    assert slopes.dip(x, np.tanh(x - 1), 2) == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize("leakage", [5e-6, -2e-7])
def test_a_current_that_the_gate_does_not_control_counts_in_the_uncertainty(leakage):
    result = extract(measure(V, linear(V) + leakage))
    assert abs(result.V_T - 0.5) < result.V_T_uncertainty < 1.3 * abs(leakage) / 1e-4
    assert ("leakage" in said(result)) == (leakage > 0)


def test_a_drain_voltage_under_the_thermal_voltage_is_not_taken_for_dibl():
    V_DS = np.array([[0.005], [0.2], [1.2]])
    assert extract(measure(V, all_region(V, V_DS), V_DS)).DIBL == pytest.approx(0, abs=1e-3)
    assert "DIBL is too large" in said(extract(measure(V, all_region(V, V_DS[::2]), V_DS[::2])))


def test_a_drain_that_sags_with_the_current_is_one_setting_or_gives_no_on_current():
    I = all_region(V, 1.2)
    result = extract(measure(V, I, 1.2 - 100 * I))
    assert result.V_T == pytest.approx(0.5, abs=0.005) and "drifts by" in said(result)
    assert result.I_on == pytest.approx(I[-1], rel=0.01)
    result = extract(measure(V, I, 1.2 - 1000 * I))
    assert result.I_on is None and "no on current" in said(result)


def test_an_offset_at_zero_drain_voltage_is_not_noise():
    V_DS = np.array([[0], [0.05], [1.2]])
    result = extract(measure(V, all_region(V, V_DS - 1e-4) + 1e-9 * V_DS, V_DS))
    assert result.I_off == pytest.approx(1.2e-9, rel=0.01)


@pytest.mark.parametrize("sign", [1, -1])
def test_readings_at_the_compliance_limit_are_not_data(sign):
    early = extract(measure(V, np.minimum(linear(V), 3e-6), sign=sign))
    assert (early.V_T, early.g_m, early.I_on) == (None, None, None)
    assert "clipped at 3e-06 A" in said(early) and early.swing == pytest.approx(0.08, rel=0.01)
    for limit in (50e-6, 65e-6):  # the second holds the last reading alone
        wobble = 1 + 1e-4 * np.sin(9 * V)
        late = extract(measure(V, np.minimum(linear(V), limit * wobble), sign=sign))
        assert late.V_T == pytest.approx(sign * 0.5, abs=2e-3) and late.I_on is None


def test_an_output_family_is_clipped_only_at_a_limit():
    gate = np.array([[0.8], [1.0], [1.2]])
    assert not measure(gate, all_region(gate, V), V).dropped
    assert measure(gate, np.minimum(all_region(gate, V), 3e-4), V).I_D.max() < 3e-4


def test_a_current_that_levels_off_by_itself_is_not_clipped():
    gate = np.linspace(0, 3, 61)
    assert not measure(gate, 1e-4 * (1 + np.tanh((gate - 0.7) / 0.3))).dropped


@pytest.mark.parametrize("V_DS", [0.6, 1.2])
def test_in_saturation_the_threshold_comes_from_the_root(V_DS):
    result = extract(measure(V, all_region(V, V_DS), V_DS, -1))
    assert result.V_T == pytest.approx(-0.5, abs=0.005) and "√I_D" in said(result)


def test_a_volt_on_the_drain_is_small_in_a_long_sweep():
    gate = np.linspace(-10, 40, 101)
    result = extract(measure(gate, linear(gate, 5, 2, 1), 1))
    assert result.V_T == pytest.approx(5, abs=0.01) and not result.notes


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(("turn", "cycles"), [(0, 1), (1, 1), (0, 3)])
def test_a_sweep_there_and_back_gives_both_thresholds(sign, turn, cycles):
    back = V[::-1][turn:]
    gate, I = np.tile([[*V, *back], [*linear(V), *linear(back, 0.55)]], cycles)
    result = extract(measure(gate, I, sign=sign))
    found = result.V_T, result.V_T_back, result.hysteresis
    assert found == pytest.approx(sign * np.array([0.5, 0.55, 0.05]), abs=1e-3)


def test_output_curves_may_go_there_and_back():
    gate, drain = np.array([[0.8], [1.2]]), np.r_[V, V[::-1]]
    data = measure(gate, all_region(gate, drain) * np.repeat([1, 0.7], 25), drain)
    np.testing.assert_allclose(data.I_D, all_region(data.V_GS, data.V_DS))
    assert data.back.I_D.size == 50


@pytest.mark.parametrize("holes", [0.3, 3])
def test_of_two_branches_the_drain_voltage_chooses(holes):
    gate = np.linspace(-1.2, 1.2, 49)
    result = extract(measure(gate, linear(gate) + holes * linear(-gate, 0.3)))
    assert (result.V_T, result.swing) == pytest.approx((0.5, 0.08), rel=0.02)
    assert "two branches" in said(result) and result.channel == "n"


def save(name, *columns, header="Vg,Vd,Id"):
    table = np.transpose([a.ravel() for a in np.broadcast_arrays(*columns)])
    np.savetxt(name, table, delimiter=",", header=header, comments="")
    return str(name)


@pytest.mark.parametrize("drains", [[0.05, 1.2], [0.05]])
def test_a_source_at_the_supply_is_asked_for(tmp_path, drains):
    V_SD = np.reshape(drains, (-1, 1))
    path = save(tmp_path / "p.csv", 1.2 - V, 1.2 - V_SD, -all_region(V, V_SD))
    with pytest.raises(ReadError, match="--source-voltage"):
        read(path)
    assert extract(read(path, V_S=1.2)).V_T == pytest.approx(-0.515, abs=2e-3)


def test_the_option_gives_the_sign_that_a_file_leaves_out(tmp_path):
    path = save(tmp_path / "p.csv", -V, 0.05, linear(V))
    with pytest.raises(ReadError, match="--vds"):
        read(path)
    assert extract(read(path, V_DS=-0.05)).V_T == pytest.approx(-0.5, abs=1e-3)


def test_the_command_takes_the_options_and_never_replaces_a_plot(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save("a.csv", 1 + V, linear(V), linear(V, V_DS=0.1, g_m=2e-4), header="")
    Path("extract.png").write_text("mine")
    words = [
        "extract",
        "a.csv",
        "--columns",
        "Vg,Id,Id",
        "--vds",
        "0.05,0.1",
        "--source-voltage",
        "1",
    ]
    done = CliRunner().invoke(app, [*words, "--json", "--plot"])
    assert json.loads(done.stdout)[0]["V_T"] == pytest.approx(0.5, abs=1e-3)
    assert Path("extract-2.png").read_bytes().startswith(b"\x89PNG")
    assert "--overwrite" in CliRunner().invoke(app, [*words, "--out", "extract.png"]).stderr
    assert Path("extract.png").read_text() == "mine"


def test_the_plot_shows_the_tangent_the_swing_the_floor_and_what_was_dropped():
    I = np.minimum(linear(V), 5e-5) + 1e-10 * np.cos(40 * V)
    axes = extract_plot.figure([measure(V, I, sign=-1)]).axes
    lines = {line.get_label().split(",")[0]: line for ax in axes for line in ax.lines}
    assert lines["tangent"].get_xydata()[0] == pytest.approx((-0.525, 0), abs=2e-3)
    assert lines["floor"].get_ydata()[0] == pytest.approx(1e-10, rel=0.5)
    assert lines["dropped: at the compliance limit"].get_xdata().tolist() == list(-V[-4:])
    assert all(-0.5 < x < -0.2 for x in lines["swing"].get_xdata())


def test_a_title_has_a_font_for_each_character_or_else_its_code(monkeypatch):
    fonts = [
        f for f in font_manager.fontManager.ttflist if f.name in ("DejaVu Sans", "STIXGeneral")
    ]
    monkeypatch.setattr(font_manager.fontManager, "ttflist", fonts)
    _, ax = subplots()
    terminal.title(
        ax, "ⓐ样.csv"
    )  # matplotlib's STIX has the first, and none of its fonts the second
    assert ax.get_title() == "ⓐ\\u6837.csv"
    assert ax.title.get_fontfamily() == ["DejaVu Sans", "STIXGeneral"]


def test_files_of_one_name_are_told_apart_by_their_folders():
    paths = [Path("lot/a/x.csv"), Path("lot/b/x.csv"), Path("lot/b/y.csv"), Path("x.csv")]
    assert terminal.labels(paths) == [
        str(Path(p)) for p in ("a/x.csv", "b/x.csv", "y.csv", "x.csv")
    ]
