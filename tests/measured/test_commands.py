import json
from pathlib import Path

import numpy as np
import pytest
from typer.testing import CliRunner

from mosbook import BallisticMosfet, Mosfet
from mosbook.commands.app import app
from mosbook.measured.calibration import calibrate
from mosbook.measured.reading import read

NMOS = Mosfet(L=1e-6, t_ox=4e-9, N_A=4e23, V_FB=-0.8, mu=0.02, theta=0.4, variant="improved")
NMOS = NMOS.replace(lambda_c=0.08, v_sat=8e4, dibl=0.01)
SIZE = ["--width-um", "10", "--length-um", "1", "--t-ox-nm", "4"]
IDEAL = ["--variant", "improved"]
GATE = np.linspace(0, 1.8, 19)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def measure(name, current=NMOS.current, sign=1, gate=GATE, drain=(0.05, 0.5, 1.8)):
    V_DS, V_GS = (sign * a.ravel() for a in np.meshgrid(drain, gate, indexing="ij"))
    rows = np.transpose([V_GS, V_DS, current(V_GS, V_DS)])
    np.savetxt(name, rows, delimiter=",", header="Vg,Vd,Id", comments="")
    return name


def run(*words):
    return CliRunner().invoke(app, list(words))


def test_extract_reports_the_good_files_and_names_the_bad():
    Path("bad.csv").write_text("Vg,Id\n0,x\n")
    done = run("extract", measure("[b] 管.csv"), "bad.csv", "absent.csv", "--json")
    (result,) = json.loads(done.stdout)
    assert result["file"] == "[b] 管.csv"
    assert result["swing"] == pytest.approx(NMOS.swing(), rel=0.05)
    assert 0 < result["V_T"] - NMOS.threshold_voltage() < 0.15  # a few kT/q beyond 2 φ_F
    assert done.exit_code == 1
    assert "bad.csv, line 2" in done.stderr and "absent.csv" in done.stderr
    table = run("extract", "[b] 管.csv")
    assert table.exit_code == 0
    assert "[b] 管.csv" in table.stdout and f"{result['V_T']:.3f}" in table.stdout


@pytest.mark.parametrize("truth", [NMOS, NMOS.replace(channel="p", V_FB=0.7)], ids="np")
def test_fit_recovers_the_device_and_the_model_loads_it(truth):
    done = run("fit", measure("a.csv", truth.current, truth.polarity), *SIZE, *IDEAL)
    assert done.exit_code == 0 and "left out" in done.stdout
    device = Mosfet.load("fit.json")
    for name in ("L", "W", "V_FB", "N_A", "mu", "theta", "v_sat", "polarity"):
        assert getattr(device, name) == pytest.approx(getattr(truth, name), rel=0.02)
    assert json.loads(Path("fit.json").read_bytes())["about"]["mean_error"]["left_out"] < 1e-3
    assert Path("fit.png").read_bytes().startswith(b"\x89PNG")


def test_fit_of_chapter_5s_model_to_a_p_channel_output_family():
    truth = BallisticMosfet(L=60e-9, V_FB=-0.9, U0=0.015, U1=0.5, alpha=0.4)
    sweep = {"gate": np.linspace(0.6, 1.2, 7), "drain": np.linspace(0, 1.2, 13)}
    measure("a.csv", lambda V_GS, V_DS: -truth.current(-V_GS, -V_DS), -1, **sweep)
    size = ["--width-um", "1", "--length-um", "0.06", "--t-ox-nm", "1.3"]
    run("fit", "a.csv", "--model", "ballistic", "--variant", "corrected", *size)
    fitted = BallisticMosfet.load("fit.json")
    assert fitted.current(-0.95, -0.33) == pytest.approx(-truth.current(0.95, 0.33), rel=0.01)


def test_left_out_biases_have_no_say_in_the_fit():
    def spoilt(V_GS, V_DS):
        return NMOS.current(V_GS, V_DS) * np.where(np.isin(V_GS, GATE[1::3]), 1.05, 1)

    result = calibrate([read(measure("a.csv", spoilt), W=NMOS.W, L=NMOS.L)], t_ox=NMOS.t_ox)
    assert result.errors()["fitted"] < 1e-3
    assert result.errors()["left_out"] == pytest.approx(1 - 1 / 1.05, rel=0.02)


def test_fit_never_replaces_a_file_unasked():
    measure("a.csv")
    for name in ("fit.json", "fit-2.png"):
        Path(name).write_text("mine")
    assert "fit-3.json" in run("fit", "a.csv", *IDEAL).stdout
    for out in ("fit.json", "fit-2.json"):
        done = run("fit", "a.csv", "--out", out)
        assert done.exit_code == 1 and "--overwrite" in done.stderr
    assert Path("fit.json").read_text() == Path("fit-2.png").read_text() == "mine"
    assert run("fit", "a.csv", *IDEAL, "--out", "fit.json", "--overwrite").exit_code == 0
    assert Mosfet.load("fit.json") == Mosfet.load("fit-3.json")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["a.csv", "p.csv"], "differ in type"),
        (["cv.csv"], "needs drain currents"),
        (["no-drain.csv"], "--vds"),
        (["no-drain.csv", "--vds", "0.05"], "cannot determine 4 parameters"),
        (["a.csv", "--model", "ballistic"], "--width-um"),
        (["a.csv", "--t-ox-nm", "-1"], "t_ox"),
        (["a.csv", "--dl-nm", "50", *IDEAL], "leave out --dl-nm"),
        (["a.csv", "--dl-nm", "nan"], "dL"),
        (["a.csv", "--width-um", "0"], "W = 0 m is out of range"),
        (["a.csv", "--floor", "1"], "above the noise"),
        (["a.csv", "--out", "absent/fit.json"], "does not exist"),
        (["a.csv", "--out", "a.csv", "--overwrite"], ".json"),
    ],
)
def test_fit_explains_what_it_cannot_do(words, message):
    measure("a.csv")
    measure("p.csv", NMOS.replace(channel="p", V_FB=0.8).current, -1)
    Path("cv.csv").write_text("Vg,C\n0,1e-12\n")
    Path("no-drain.csv").write_text("Vg,Id\n0,1e-9\n0.5,1e-6\n1,1e-5\n")
    done = run("fit", *words)
    assert done.exit_code == 1 and message in done.stderr
    assert not list(Path().glob("fit*"))


def test_a_foundry_device_is_fitted_within_a_tenth(measured_data):
    files = [str(path) for path in sorted(measured_data.rglob("*nfet*l8u*8008*"))]
    assert run("fit", *files).exit_code == 0
    assert json.loads(Path("fit.json").read_bytes())["about"]["mean_error"]["left_out"] < 0.1


def test_the_manuals_first_file_gives_what_the_manual_shows(tmp_path):
    page = (Path(__file__).parents[2] / "book/manual/measurements.md").read_text(encoding="utf-8")
    content, shown = (block.partition("```")[0] for block in page.split("```text\n")[1:3])
    (tmp_path / "sweep.csv").write_text(content)
    printed = CliRunner().invoke(app, ["extract", str(tmp_path / "sweep.csv")]).stdout
    assert [line for line in shown.splitlines() if line not in printed] == []
