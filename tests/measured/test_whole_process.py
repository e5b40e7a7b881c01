"""Fitting the model of a whole process: to devices that we know, and to two foundries'."""

import json

import numpy as np
import pytest
from typer.testing import CliRunner

from mosbook import Mosfet
from mosbook.commands.app import app
from mosbook.measured.calibration import calibrate
from mosbook.measured.foundries import whole_process
from mosbook.measured.points import gather
from mosbook.measured.reading import read
from mosbook.models.device import ValidityWarning

SHEET = Mosfet(variant="improved", theta=0.05)
PROCESS = Mosfet(variant="process", t_ox=7e-9, N_A=3e23, V_FB=-0.8, mu=0.04, theta=0.2, v_sat=7e4)
PROCESS = PROCESS.replace(k_W=-0.8, dW=4e-8, dL=8e-8, l_clm=2e-8, P_body=3e16, R_c=5e-4)


@pytest.fixture
def measure(tmp_path):
    def write(device, gate, drain, body=(0,), name="a.csv"):
        grids = np.meshgrid(body, drain, gate, indexing="ij")
        V_BS, V_DS, V_GS = (device.polarity * grid.ravel() for grid in grids)
        rows = np.transpose([V_GS, V_DS, V_BS, device.current(V_GS, V_DS, V_BS)])
        np.savetxt(tmp_path / name, rows, delimiter=",", header="Vg,Vd,Vb,Id", comments="")
        return read(tmp_path / name, W=device.W, L=device.L)

    return write


def test_no_file_is_left_out_whole_and_a_gate_voltage_has_one_fate(measure):
    gate, drain = np.linspace(1, 4, 31).round(6), np.linspace(0.1, 4, 14)
    files = [measure(SHEET, gate, [0.1]), measure(SHEET, gate[1::3], drain, name="b.csv")]
    points = gather(files)
    for index in (0, 1):
        assert points.left_out[points.file == index].mean() == pytest.approx(1 / 3, abs=0.05)
    assert not set(points.V_GS[points.left_out]) & set(points.V_GS[~points.left_out])
    single = gather([measure(SHEET, [V], drain, name=f"{V}.csv") for V in (2, 3, 4)])
    assert all(not single.left_out[single.file == index].all() for index in range(3))


def test_the_command_fits_it_by_default_and_says_what_is_physical(measure, tmp_path):
    path, out = measure(SHEET, np.linspace(0, 5, 26), (0.1, 5)).path, tmp_path / "fit.json"
    size = ["--width-um", "10", "--length-um", "10", "--t-ox-nm", "20"]
    done = CliRunner().invoke(app, ["fit", str(path), *size, "--out", str(out)])
    assert "Fitting, start 1 of 4" in done.stderr and "absorbs misfit" in done.stdout
    device, about = Mosfet.load(out), json.loads(out.read_bytes())["about"]
    assert device.variant == "process" and "mu" in about["physical"]
    assert device.mu == pytest.approx(SHEET.mu, rel=0.05)
    assert device.current(2.3, 0.7) == pytest.approx(SHEET.current(2.3, 0.7), rel=0.02)


def test_without_a_body_bias_the_doping_stays_where_the_model_holds(measure):
    truth = PROCESS.replace(N_A=3e21, n_0=0.4, V_FB=-0.3, k_lam=0.01)
    with pytest.warns(ValidityWarning, match="body factor"):
        data = measure(truth, np.linspace(0, 2, 21), (0.1,))
    result = calibrate([data], variant="process", t_ox=truth.t_ox)
    assert result.device.gamma > 0.2 and result.errors()["left_out"] < 0.05
    assert "L = 10 µm, W = 10 µm, |V_BS| = 0 V" in result.notes[-1]


def test_the_oxide_comes_from_a_reliable_capacitor_or_nothing_is_physical(measure, measured_data):
    currents = measure(SHEET, np.linspace(0, 5, 26), (0.1,))
    capacitors = [read(path) for path in sorted(measured_data.rglob("*pmos~C*300K.mdm"))]
    result = calibrate([*capacitors, currents], variant="process")
    assert result.device.t_ox == pytest.approx(2.75e-9, rel=0.03)  # the first file says 5.9 nm
    result = calibrate([capacitors[0], currents], variant="process")
    assert not result.physical and any("unreliable" in note for note in result.notes)


def test_a_thick_oxide_is_fitted_even_if_its_thickness_is_not_given(measure):
    truth = Mosfet(variant="improved", t_ox=3e-7, N_A=1e22, V_FB=-3, L=5e-5, W=1e-3).complement()
    result = calibrate([measure(truth, np.linspace(0, 60, 61), (1, 40))], variant="process")
    assert result.errors()["left_out"] < 0.03
    assert not result.physical


@pytest.mark.slow
def test_several_widths_and_lengths_predict_another_size(measure):
    sizes = [(1e-5, 1e-5), (3e-7, 1e-5), (1e-5, 4e-7), (3e-7, 4e-7), (1e-6, 1e-6)]
    biases = np.linspace(0.2, 3.2, 16), (0.1, 3.3), (0, -2)
    files = [measure(PROCESS.replace(W=W, L=L), *biases) for W, L in sizes]
    result = calibrate(files, variant="process", t_ox=PROCESS.t_ox, dL=PROCESS.dL)
    assert result.device.dL == PROCESS.dL and "dL" not in result.fit.values
    fitted, truth = (d.replace(W=5e-7, L=6e-7) for d in (result.device, PROCESS))
    V_GS = np.array([0.4, 1, 3])
    assert fitted.current(V_GS, 1.5, -1) == pytest.approx(truth.current(V_GS, 1.5, -1), 0.04, 0)


@pytest.mark.parametrize("channel", "np")
def test_the_shipped_transistors_have_the_recorded_errors(measured_data, channel):
    files = [data for own in whole_process.curves(measured_data, channel).values() for data in own]
    found = whole_process.errors(whole_process.transistor(channel), files)
    assert found == pytest.approx(whole_process.recorded()[channel]["whole"], rel=0.03)


@pytest.mark.slow
@pytest.mark.parametrize("channel", "np")
def test_a_new_fit_meets_the_targets_for_a_process_and_for_a_length_left_out(
    measured_data, channel
):
    *others, unseen = sorted(
        whole_process.curves(measured_data, channel).values(), key=lambda own: own[0].L == 1.4e-7
    )
    files = [data for own in others for data in own]
    result = whole_process.fitted(measured_data, channel, files)
    assert len(result.fit.values) <= 20
    seen, predicted = (whole_process.errors(result.device, own) for own in (files, unseen))
    assert seen["all"] < 0.09 and seen["on"] < 0.04
    assert predicted["all"] < 0.12 and predicted["on"] < 0.05


@pytest.mark.slow
def test_one_short_transistor_alone_is_fitted_within_a_twentieth(measured_data):
    files = whole_process.curves(measured_data, "n")[1.3e-7]
    device = whole_process.fitted(measured_data, "n", files).device
    assert whole_process.errors(device, files)["all"] < 0.05
