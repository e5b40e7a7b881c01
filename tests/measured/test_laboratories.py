"""Habits of laboratories, on a computed transistor with V_T = 0.5 V and 80 mV/decade."""

import shlex

import numpy as np
import pytest

from mosbook.measured.extraction import extract
from mosbook.measured.formats.text import ReadError
from mosbook.measured.reading import read

V = np.round(np.linspace(0, 1.2, 25), 2)


def current(V_GS):
    a = 0.08 / np.log(10)
    return 1e-4 * a * np.logaddexp(0, (V_GS - 0.525) / a)


def rows(form, gate=V, drain=None):
    drain = current(gate) if drain is None else drain
    return "".join(form.format(g=g, i=f"{i:e}") + "\n" for g, i in zip(gate, drain, strict=True))


@pytest.fixture
def load(tmp_path):
    def load(content, **options):
        (tmp_path / "sweep.csv").write_text(content, encoding="utf-8")
        return read(tmp_path / "sweep.csv", **options)

    return load


def check(data, note=""):
    result = extract(data)
    assert (result.V_T, result.swing, result.g_m) == pytest.approx((0.5, 0.08, 1e-4), rel=2e-3)
    assert result.I_on == pytest.approx(current(1.2), rel=1e-5)
    assert result.I_off == pytest.approx(current(0), rel=1e-5, abs=0)
    assert note in " ".join(result.notes) if note else not result.notes
    return result


@pytest.mark.parametrize("name", ["Id", "ID", "-Id", "Ids", "DrainI", "Drain Id"])
@pytest.mark.parametrize("form", ["{}({})", "{} ({})", "{}[{}]", "{}_{}"])
def test_a_unit_counts_however_it_is_attached(load, name, form):
    for unit, factor in {"A": 1, "mA": 1e3, "uA": 1e6, "µA": 1e6, "nA": 1e9}.items():
        header = f"Vg,Vd,{form.format(name, unit)}\n"
        data = load(header + rows("{g},0.05,{i}", V, factor * current(V)))
        np.testing.assert_allclose(data.I_D, current(V), rtol=1e-6)


@pytest.mark.parametrize("name", ["Id_uA_per_um", "Id(uA_um)", "Id (µA µm-1)", "Id (mA per mm)"])
def test_spellings_of_a_current_per_width(load, name):
    check(load(f"W = 10 um\nVg,Vd,{name}\n" + rows("{g},0.05,{i}", V, 1e5 * current(V))))


def test_an_unknown_unit_is_not_taken_for_a_transistors_name(load):
    with pytest.raises(ReadError, match="'microA' is not a unit"):
        load("Vg,Id(microA)\n" + rows("{g},{i}"))


FORMS = {
    "both signs": ("Vg(V),Vd(V),Id(A),-Id(A),Sqrt(Id)\n" + rows("{g},0.05,{i},-{i},1"), ""),
    "channel": (
        "Channel Current [A],Channel Voltage [V],Gate Voltage [V]\n" + rows("{i},0.05,{g}"),
        "'Channel Voltage [V]' is taken for V_D",
    ),
    "two gates": ("VTG,VG,VD,ID\n" + rows("{g},0.3,0.05,{i}"), "'VG' is fixed"),
    "ramp of the drain": (
        "Vd = 0.05\nVg,Id\n"
        + rows("0,{i}", V[:5], current(0) * np.array([-1e-9, 0, 0.1, 0.4, 0.8]))
        + rows("{g},{i}"),
        "left out 5 of the readings, as on the ramp",
    ),
    "run-up": (
        "Vg,Vd,Id\n" + rows("{g},0.05,{i}", np.append(V[8:0:-1], V)),
        "left out 8 of the readings, as on the way",
    ),
    "unsettled": (
        "Vg,Vd,Id\n" + f"1.25,0.05,{1.5 * current(1.25)}\n" + rows("{g},0.05,{i}", V[::-1]),
        "line 2: left out 1",
    ),
    "zeros after it": ("Vd = 0.05\nVg,Id\n" + rows("{g},{i}") + "0,0\n" * 5, "left out 5"),
    "measured": ("Vgb,Vd_set,Id_meas\n" + rows("{g},0.05,{i}"), "'Id_meas' is taken for I_D"),
    "nodes": ("V(vg),V(vd),I(M1:d)\n" + rows("{g},0.05,{i}"), ""),
    "total current": (
        "v(drain) ih(drain) it(drain) v(gate)\n" + rows("0.05 1e-24 {i} {g}"),
        "'it(drain)' is taken for I_D",
    ),
    "a sweep before each vector": (
        "v-sweep -i(vd) v-sweep v(d)\n" + rows("{g} {i} {g} 0.05"),
        "taken for V_G",
    ),
    "matrix": ("Vg\\Vd;0,05\n" + rows("{g};{i}").replace(".", ","), "taken for I_D"),
    "read three times": ("Vg,Vd,Id\n" + rows("{g},0.05,{i}", np.repeat(V, 3)), "averaged"),
    "downwards": ("Vg,Vd,Id\n" + rows("{g},0.05,{i}", V[::-1]), ""),
}


@pytest.mark.parametrize("form", FORMS)
def test_habits(load, form):
    content, note = FORMS[form]
    check(load(content), note)


@pytest.mark.parametrize(
    "tags", [[""] * 4, ["TestParameter,", "DutParameter,", "DataName,", "DataValue,"]]
)
def test_an_application_test_gives_its_bias_and_size(load, tags):
    test, device, names, values = tags
    content = (
        f"{test}Name,Gate,VgStart,Vd\n{test}Value,SMU4:MP,0,0.05\n"
        f"{device}Name,Polarity,Lg,Wg,Temp,IdMax\n{device}Value,1,2E-06,3E-05,25,0.1\n"
        f"{names}Vgate,Idrain\n" + rows(values + "{g},{i}")
    )
    result = check(load(content), "W = 30 µm")
    assert (result.W, result.L, result.T) == pytest.approx((30e-6, 2e-6, 298.15))
    assert load(content, W=1e-6).W == 1e-6


def test_a_plt_file_notes_only_the_unknown_contacts_voltage(load):
    kinds = ["OuterVoltage", "InnerVoltage", "TotalCurrent", "Charge"]
    names = " ".join(f'"{c} {kind}"' for c in ("bodytie", "ngate", "ndrain") for kind in kinds)
    body = rows("0 0 0 0 {g} {g} 0 0 0.05 0.05 {i} 0")
    data = load(f"DF-ISE text\nInfo {{\ndatasets = [ {names} ]\n}}\nData {{\n{body}}}\n")
    assert len(check(data, "'bodytie OuterVoltage'").notes) == 2


def suggested(load, content):
    with pytest.raises(ReadError) as refusal:
        load(content)
    return shlex.split(str(refusal.value).partition("--columns")[2])[0]


def test_a_suggestion_agrees_with_the_known_names(load):
    content = "V_ds,I_meter,V_gs\n" + rows("0.05,{i},{g}")
    check(load(content, columns=suggested(load, content)))


def test_a_suggestion_passes_over_a_counter(load):
    content = "Index,Reading,Value\n" + rows("1,{i},{g}")
    check(load(content, columns=suggested(load, content), V_DS=0.05))


@pytest.mark.parametrize(
    ("header", "form"),
    [
        (" v-sweep v(drain) i(Vd)\n", " {g} {g} -{i}"),
        ("V2\tId(M1)\n", "{g}\t{i}"),
        ("a,b\n", "{g},{i}"),
        ("", "{g},{i}"),
    ],
)
def test_an_output_curve_is_asked_for_its_gate_voltage(load, header, form):
    content = header + rows(form, V, 1.3e-4 * np.tanh(V))
    data = load(content, columns=suggested(load, content).replace("VOLTS", "1.1"))
    assert set(data.V_GS) == {1.1}
    np.testing.assert_allclose(data.V_DS, V)


@pytest.mark.parametrize("columns", [None, "Vg,Id"])
def test_a_logarithm_is_not_taken_for_amperes(load, columns):
    with pytest.raises(ReadError, match="the current itself"):
        load("Vg,log(Id)\n" + rows("{g},{i}", V[6:], np.log10(current(V[6:]))), columns=columns)


def test_a_device_that_never_turns_off_is_named(load):
    result = extract(load("Vg,Vd,Id\n" + rows("{g},0.05,{i}", V, 1e-4 * (V + 0.325))))
    assert result.V_T == pytest.approx(-0.35) and "beyond the sweep" in " ".join(result.notes)
    result = extract(load("Vg,Vd,Id\n" + rows("{g},0.05,{i}", V, 1e-4 * (V + 5))))
    assert result.V_T is None and "hardly changes" in " ".join(result.notes)


@pytest.mark.parametrize("name", ["IdmA", "Id {mA}", "Id (10^-3 A)", "I (milliamp)", "Id*1000"])
def test_a_unit_that_is_not_understood_is_not_dropped_in_silence(load, name):
    content = f"Vg,Vd,{name}\n" + rows("{g},0.05,{i}", V, 1e3 * current(V))
    assert "as in Id(mA)" in load(content, columns="Vg,Vd,Id").notes[0]
    check(load(content, columns="Vg,Vd,Id(mA)"))


def test_of_two_unnamed_voltages_the_drains_is_that_along_which_the_current_saturates(load):
    gate = np.array([0.3, 0.7, 1.1])  # the first curve is off, as it would be along a gate sweep
    steps = (
        f"Step Information: V2={1e3 * d:g}m\n"
        + rows("{g}\t{i}", gate, current(gate) * np.tanh(5 * d))
        for d in V
    )
    data = load("V1\tId(M1)\n" + "".join(steps))
    np.testing.assert_allclose(data.I_D, current(data.V_GS) * np.tanh(5 * data.V_DS), rtol=1e-6)


def test_with_a_drain_voltage_given_an_unnamed_sweep_is_the_gates(load):
    content = "V1\tId(M1)\n" + rows("{g}\t{i}", V, 1e-4 * (V + 0.325))
    assert extract(load(content, V_DS=0.05)).V_T == pytest.approx(-0.35)


def test_temperatures_that_share_a_table_are_chosen_by_rows(load):
    content = "T (K),Vg,Vd,Id\n" + rows("77.0,{g},0.05,{i}", V, current(V - 0.2))
    content += rows("300.0,{g},0.05,{i}")
    with pytest.raises(ReadError, match=r"'T \(K\)' tells them apart") as refusal:
        load(content)
    option = shlex.split(str(refusal.value).partition("--rows")[2])[0]
    assert extract(load(content, rows=option)).V_T == pytest.approx(0.7, abs=1e-3)
    assert check(load(content, rows="t(k)=300,Vd=0.05")).T == 300
    for option, words in (("T (K)=4", "has '77.0', '300.0'"), ("lot=1", "NAME=VALUE")):
        with pytest.raises(ReadError, match=words):
            load(content, rows=option)


def test_hundreds_of_amperes_are_read_only_with_their_unit(load):
    content = "Vg,Vd,Id\n" + rows("{g},0.05,{i}", V, 3e6 * current(V))
    assert load(content, columns=suggested(load, content)).I_D.max() == pytest.approx(202.5)


def test_a_binary_raw_file_is_named(load):
    with pytest.raises(ReadError, match="filetype=ascii"):
        load("Title: sweep\nNo. Variables: 2\nBinary:\n\0\0")
