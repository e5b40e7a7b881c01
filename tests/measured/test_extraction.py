import re

import numpy as np
import pytest

from mosbook.measured.extraction import extract
from mosbook.measured.foundries.upstream import published
from mosbook.measured.reading import read

SWING, V_T, BETA, DIBL, GAMMA = 0.08, 0.45, 2e-3, 0.04, 0.3


def current(V_GS, V_DS, V_BS):
    """A law whose figures of merit are known: exponential, then linear in the overdrive."""
    V_0 = SWING / np.log(10)
    threshold = V_T - DIBL * (V_DS - 0.05) + GAMMA * (np.sqrt(0.9 - V_BS) - np.sqrt(0.9))
    return BETA * 0.05 * V_0 * np.logaddexp(0, (V_GS - threshold - 0.05 / 2) / V_0)


@pytest.fixture
def measure(tmp_path):
    def measure(
        sign=1, noise=0.0, seed=0, V_GS=None, V_DS=(0.05, 1.2), V_BS=(0, -0.5, -1), **given
    ):
        V_GS = np.linspace(-0.3, 1.5, 37) if V_GS is None else V_GS
        B, D, G = (a.ravel() for a in np.meshgrid(V_BS, V_DS, V_GS, indexing="ij"))
        I = current(G, D, B) + noise * np.random.default_rng(seed).standard_normal(G.size)
        rows = sign * np.transpose([G, D, B, I])
        np.savetxt(tmp_path / "a.csv", rows, delimiter=",", header="Vg,Vd,Vb,Id", comments="")
        return read(tmp_path / "a.csv", **given)

    return measure


@pytest.mark.parametrize("sign", [1, -1])
def test_known_law(measure, sign):
    result = extract(measure(sign, W=1e-6, L=1e-6))
    assert result.V_T == pytest.approx(sign * V_T, abs=1e-3)
    assert current(sign * result.V_T_cc, 0.05, 0) == pytest.approx(1e-7, rel=0.02)
    assert result.swing == pytest.approx(SWING, rel=1e-3)
    assert result.g_m == pytest.approx(BETA * 0.05, rel=1e-3)
    assert result.DIBL == pytest.approx(DIBL, rel=0.02)
    assert result.gamma == pytest.approx(GAMMA, rel=0.01)
    assert result.I_on == pytest.approx(sign * current(1.2, 1.2, 0))
    assert result.I_off == pytest.approx(sign * current(0, 1.2, 0))
    assert not result.notes


@pytest.mark.parametrize("points", [37, 361])
@pytest.mark.parametrize("seed", range(10))
def test_noise_does_not_pass_for_a_steep_swing(measure, seed, points):
    result = extract(measure(noise=1e-10, seed=seed, V_GS=np.linspace(-0.3, 1.5, points)))
    assert result.swing == pytest.approx(SWING, rel=0.15)  # a fifth of noise in one step
    assert result.V_T == pytest.approx(V_T, abs=2e-3)
    assert 1e-10 < result.noise_floor < 5e-10
    assert result.I_off is None


def test_without_a_drain_voltage_the_intercept_is_given(tmp_path):
    V = np.linspace(0, 1.5, 31)
    np.savetxt(tmp_path / "a.csv", np.c_[V, current(V, 0.05, 0)], delimiter=",", header="Vg,Id")
    result = extract(read(tmp_path / "a.csv"))
    assert result.V_T is None and "0.475 V, less V_DS/2" in result.notes[0]
    assert (result.V_intercept, result.swing) == pytest.approx((V_T + 0.025, SWING), rel=2e-3)


@pytest.mark.parametrize(
    ("options", "missing", "reason"),
    [
        ({"V_GS": np.linspace(-0.3, 0.4, 15)}, "V_T", "peak of g_m"),
        ({"V_GS": np.linspace(0.7, 1.5, 17)}, "swing", "below threshold"),
        ({"V_GS": np.linspace(0, 1.2, 5)}, "V_T", "8 or more points"),
        ({"V_BS": [-1]}, "V_T", "zero body bias"),
    ],
)
def test_what_a_file_does_not_support_is_left_out(measure, options, missing, reason):
    result = extract(measure(**options))
    assert getattr(result, missing) is None
    assert reason in " ".join(result.notes)


@pytest.mark.parametrize("step", [0.001, 0.02, 0.03, 0.05])
def test_the_threshold_bears_scatter_at_any_step(tmp_path, step):
    V = np.arange(0, 1.2, step)
    I = 1e-4 * (1 + np.tanh((V - 0.7) / 0.3))  # steepest at 0.7 V, with its tangent through 0.4 V
    I *= 1 + 0.002 * np.random.default_rng(0).standard_normal(V.size)
    np.savetxt(tmp_path / "a.tsv", np.c_[V, I], delimiter="\t", header="Vg\tId")
    assert extract(read(tmp_path / "a.tsv", V_DS=0.1)).V_T == pytest.approx(0.35, abs=0.008)


def test_oxide_thickness(tmp_path):
    (tmp_path / "cv.csv").write_text("Vg,C (pF)\n-2,34.531\n0,8\n2,30\n")
    assert extract(read(tmp_path / "cv.csv", W=1e-4, L=1e-4)).t_ox == pytest.approx(1e-8, rel=1e-4)
    for size in ({}, {"W": 1e-6, "L": 1e-6}):
        result = extract(read(tmp_path / "cv.csv", **size))
        assert result.t_ox is None and result.notes


def test_every_foundry_file_is_read_as_its_name_describes_it(measured_data):
    for entry in published():
        data = read(measured_data / entry.file)
        assert data.channel == ("n" if re.search("nmos|nfet", entry.file) else "p")
        rows = re.findall(r"(?m)^ +-?\d", data.path.read_text())
        assert data.V_GS.size == len(rows) and not data.notes
        if size := re.search(r"_L(\d+)u(\d+)_", entry.file):
            assert (data.W, data.L) == pytest.approx((10e-6, float(f"{size[1]}.{size[2]}e-6")))
        result = extract(data)
        if "idvg" in entry.file.lower():
            assert 0.1 < data.sign * result.V_T < 1.1
            assert 1.1 < result.swing / (1.984e-4 * (data.T or 300)) < 2.3  # times kT/q ln 10


@pytest.mark.parametrize(
    ("name", "target"),
    [("nmos*L0u13", 0.50), ("nmos*L10u0", 0.20), ("pmos*L0u13", -0.47), ("pmos*L10u0", -0.36)],
)
def test_thresholds_are_near_the_foundrys_targets(measured_data, name, target):
    (path,) = measured_data.rglob(f"SG13_{name}_*idvg~300K.mdm")
    assert extract(read(path)).V_T == pytest.approx(target, abs=0.04)
