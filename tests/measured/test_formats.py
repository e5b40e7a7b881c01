"""One computed transistor, written as each instrument and program would write it."""

import io
import re
import shlex
import zipfile

import numpy as np
import openpyxl
import pytest
import xlwt

from mosbook.measured.extraction import extract
from mosbook.measured.formats import text
from mosbook.measured.formats.text import ReadError
from mosbook.measured.reading import read

V = np.round(np.linspace(0, 1.2, 25), 2)


def current(V_GS, V_DS=0.05):
    """V_T = 0.5 V and 80 mV/decade, with 100 µS at 50 mV."""
    a = 0.08 / np.log(10)
    return 2e-3 * V_DS * a * np.logaddexp(0, (V_GS - 0.5 - V_DS / 2) / a)


def rows(form, V_DS=0.05, gate=V, scale=1):
    """A line for each point. `form` has g, d, i, the index k, and j for the current at 0.1 V."""
    points = zip(gate, scale * current(gate, V_DS), scale * current(gate, 0.1), strict=True)
    return "".join(
        form.format(g=g, d=V_DS, i=f"{i:.6e}", j=f"{j:.6e}", k=k) + "\n"
        for k, (g, i, j) in enumerate(points)
    )


def cells(content):
    def value(cell):
        return float(cell) if re.fullmatch(r"[-\d.e+]*\d", cell) else cell or None

    return [[value(cell) for cell in line.split(",")] for line in content.splitlines()]


def xlsx(**sheets):
    book, buffer = openpyxl.Workbook(write_only=True), io.BytesIO()
    for name, content in sheets.items():
        sheet = book.create_sheet(name)
        for row in cells(content):
            sheet.append([f" {c}" if str(c).startswith("=") else c for c in row])
    book.save(buffer)
    return buffer.getvalue()


def xls(**sheets):
    book, buffer = xlwt.Workbook(), io.BytesIO()
    for name, content in sheets.items():
        sheet = book.add_sheet(name)
        for r, row in enumerate(cells(content)):
            for c, value in enumerate(row):
                sheet.write(r, c, value)
    book.save(buffer)
    return buffer.getvalue()


@pytest.fixture
def load(tmp_path):
    def load(content, name="sweep.dat", **options):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return read(tmp_path / name, **options)

    return load


def run(name, drain):
    return (
        f"==========\n{name}\n==========\n\nTest Name,vgs-id#1@1\n"
        "Device Terminal,Drain,Source,Gate\n"
        f"Name,DrainV,SourceV,GateV\nOperation Mode,Voltage Bias,Common,Voltage Linear Sweep\n"
        f"Start/Bias,{drain},0,0\nStop,N/A,N/A,1.2\nStep,N/A,N/A,0.05\nCompliance,0.1,N/A,0.01\n"
    )


def b1500(function="CONST", body=None, count=1, bias="0.05"):
    return (
        "\ufeff\nSetupTitle, Id Vg\nPrimitiveTest, I/V Sweep\n"
        "TestParameter, Channel.VName, Vg, Vd, Vs\nTestParameter, Channel.Mode, V, V, COMMON\n"
        f"TestParameter, Channel.Func, VAR1, {function}, CONST\n"
        f"TestParameter, Measurement.Bias.Source, 0, {bias}, 0\n"
        "TestParameter, Measurement.Secondary.Start, 0.05\n"
        "TestParameter, Measurement.Secondary.Step, 0.05\n"
        "TestParameter, Measurement.Secondary.Count, 2\n"
        "AnalysisSetup, Analysis.Setup.Vector.List.Datum.Name, Vg, Id\n"
        f"Dimension1, 25, 25\nDimension2, {count}, {count}\nDataName, Vg, Id\n"
    ) + (body or rows("DataValue, {g}, {i}"))


def both(form, above=""):
    return "".join(above.format(d=d, mV=1e3 * d) + rows(form, d) for d in (0.05, 0.1))


PLAIN = "Vg,Vd,Id\n" + rows("{g},{d},{i}")
KEITHLEY = "DrainI,GateV\n" + rows("{i},{g}")
NUMBERED = "DrainI(1),GateV(1),DrainI(2),GateV(2)\n" + rows("{i},{g},{j},{g}")
STEPS = (
    "Device Terminal,Source,Drain,Gate\nForcing Function,Voltage Bias,Voltage Step,Voltage Sweep\n"
    "Start/Level,0,0.05,0\nStop,N/A,0.1,1.2\nStep,N/A,0.05,0.05\n"
)
RUNS = {"Run2": KEITHLEY, "Calc": "", "Settings": run("Run1", 0.1) + run("Run2", 0.05)}
RUNS["Run1"] = "DrainI,GateV\n" + rows("{i},{g}", 0.1)
SETUP = "Channel.VName,vg,vd\nChannel.Func,VAR1,CONST\nMeasurement.Bias.Source,0,0.05\n"
PLT = (
    'DF-ISE text\n\nInfo {\n  type = xyplot\n  datasets = [\n "time" "gate OuterVoltage"\n'
    ' "gate InnerVoltage" "drain OuterVoltage" "drain eCurrent" "drain TotalCurrent" ]\n'
    "}\n\nData {\n"
    + "".join(rows("0 0 0\n {d} 0 {i}", d, V[:1]) for d in (0, 0.001, 0.02, 0.05))
    + rows("{k} {g} 0.4\n {d} 0 {i}")
    + "}\n"
)
PAGE = "\f  dc sweep\n" + "-" * 40 + "\nIndex   v-sweep   {}\n" + "-" * 40 + "\n"
RAW = (
    "Title: sweep\nPlotname: DC transfer characteristic\nFlags: real\nNo. Variables: 3\n"
    "No. Points: 25\nVariables:\n\t0\tv(v-sweep)\tvoltage\n\t1\tv(d)\tvoltage\n"
    "\t2\ti(vd)\tcurrent\nValues:\n" + rows(" {k}\t{g}\n\t{d}\n\t-{i}\n")
)
ONE = {  # the file, and words of the note that it must carry
    "xlsx": (xlsx(Notes="Wafer 7", Data=PLAIN), ""),
    "xls with settings": (xls(Data=KEITHLEY, Calc="", Settings=run("Initial Run", 0.05)), ""),
    "several runs": (xls(**RUNS), "--sheet chooses another ('Run1')"),
    "sheet of conditions": (xlsx(Data=KEITHLEY, Info="Vd (V),0.05"), ""),
    "b1500 workbook": (xlsx(Setup1=SETUP, List1="vg,abs_id\n" + rows("{g},{i}")), "'abs_id'"),
    "formula": ("DrainI,DrainV,GateV,ID,GM,VT\n" + rows("{i},{d},{g},{i},#REF,"), ""),
    "other formula": ("ID,DrainI,DrainV,GateV\n" + rows("{j},{i},{d},{g}"), "not the formula"),
    "b1500": (b1500(), ""),
    "b1500 with two tests": (b1500() + b1500(bias="1"), "--sheet chooses another ('2')"),
    "b1500 as text": (SETUP.replace(",", "\t") + "Vg\tId\nV\tA\n" + rows("{g}\t{i}"), ""),
    "sentaurus": (PLT, "1 µm of width"),
    "wrdata": (
        " v-sweep v(g) v-sweep v(d) v-sweep i(vd)\n" + rows(" {g} {g} {g} {d} {g} -{i}"),
        "",
    ),
    "print": (
        PAGE.format("v(d)")
        + rows("{k}\t{g}\t{d}\t")
        + PAGE.format("vds#branch")
        + rows("{k}\t{g}\t-{i}\t"),
        "'v-sweep' is taken for V_G",
    ),
    "raw": (RAW, "taken for V_G"),
    "ltspice": ("vgs\tV(d)\tId(M1)\n" + rows("{g}\t{d}\t{i}"), ""),
    "pymeasure": (
        "#Procedure: <Id Vg sweep>\n#Parameters:\n#\tDrain voltage: 0.05 V\n#\tLaser voltage: 3 V\n"
        "#\tVG start: 0 V\n#Data:\nVg (V),I (A),Plate T (degC)\n" + rows("{g},{i},nan"),
        "'I (A)' is taken for I_D",
    ),
    "back gate": ("Vtg,Vbg,Vds,Ids\n" + rows("0,{g},{d},{i}"), "'Vbg' is taken for V_G"),
    "origin": (
        "A(X)\tB(Y)\nV\\-(G)\tI\\-(D)\nV\tmA\nsample 3\tVd = 50 mV\n" + rows("{g}\t{i}", scale=1e3),
        "",
    ),
    "origin's gap": (re.sub(r"(?m)^(1\.0,0\.05),.*", r"\1,--", PLAIN), "line 22: left out"),
    "status": (
        "Index\tVg\tId\tVd\n"
        + re.sub(r"(?m)^(2[01]\t.*?\t)", r"\1T", rows("{k}\t {g} V\t {i} uA\t 50 mV", scale=1e6)),
        "lines 22, 23: flagged T",
    ),
    "flagged as clipped": (
        re.sub(r"(?m)^(1\.0,0\.05),.*", r"\1,C 1.0e-5", PLAIN),
        "line 22: flagged C",
    ),
    "overflow": (PLAIN + "1.25,0.05,9.91E37\n1.3,0.05,+9.9E+37\n", "lines 27, 28: left out"),
    "settings under": (
        "V_G\tI_DS (A)\tI_DS Error (A)\n"
        + rows("{g}\t{i}\t0")
        + "\t\t\nV_DS = \t0.050\t\nRepeats = \t3\t\n",
        "",
    ),
    "settings under, with commas": ("Vg,Id\n" + rows("{g},{i}") + "Vd =,0.05\nEnd of data\n", ""),
    "first row only": ("Vg,Id,Vd\n" + rows("{g},{i},").replace(",\n", ",0.05\n", 1), ""),
    "first row, others short": ("Vg Id Vd\n" + rows("{g} {i}").replace("\n", " 0.05\n", 1), ""),
    "in the header": ("Vg,Id,Vd = 50 mV\n" + rows("{g},{i}"), ""),
    "beside the first row": ("Vg,Id\n" + rows("{g},{i}").replace("\n", ",,Vd=0.05\n", 1), ""),
    "per width": ("W = 10 um\nVg,Vd,Id (µA/µm)\n" + rows("{g},{d},{i}", scale=1e5), ""),
    "per width, none given": ("Vg,Vd,Id (mA/mm)\n" + rows("{g},{d},{i}", scale=1e6), "W = 1 µm"),
    "bad gate current": ("Vg,Vd,Id,Ig\n" + rows("{g},{d},{i},error"), "gate current is ignored"),
}


@pytest.mark.parametrize("form", ONE)
def test_one_curve(load, form):
    content, note = ONE[form]
    result = extract(load(content))
    assert (result.V_T, result.swing, result.g_m) == pytest.approx((0.5, 0.08, 1e-4), rel=2e-3)
    assert result.I_on == pytest.approx(67.5e-6, rel=1e-5)
    assert note in " ".join(result.notes) if note else not result.notes


TWO = {
    "in brackets": "Vg\tId (Vd=0.05V)\tId (Vd=100mV)\n" + rows("{g}\t{i}\t{j}"),
    "with units": "Vg,Id (mA) @ Vd=0.05,Id_Vd0p1 [mA]\n" + rows("{g},{i},{j}", scale=1e3),
    "biases alone": "Vg,Vd=0.05V,Vd=0.1V\n" + rows("{g},{i},{j}"),
    "over the names": "Vd=0.05,,Vd=0.1,\nVg,Id,Vg,Id\n" + rows("{g},{i},{g},{j}"),
    "origin's comments": "Vg\tId\tId\nV\tA\tA\n\tVd=0.05\tVd=0.1\n" + rows("{g}\t{i}\t{j}"),
    "origin's bare comments": "Vg\tId\tId\nV\tA\tA\n\t0.05 V\t0.1 V\n" + rows("{g}\t{i}\t{j}"),
    "blocks": both("{g},{i}", "\nVd = {d} V\nVg,Id\n"),
    "blocks under comments": "Vg Id\n" + both("{g} {i}", "# Vd = {d}\n"),
    "first row of each": "Vg,Id,Vd\n"
    + re.sub(r"(?m)^(?!0\.0,)(.*,).*", r"\1", both("{g},{i},{d}")),
    "ltspice steps": "v1\tId(M1)\n"
    + both("{g}\t{i}", "Step Information: Vds={mV:g}m  (Run: 1/2)\n"),
    "b1500 steps": b1500("VAR2", both("DataValue, {g}, {i}"), 2),
    "keithley steps": xls(Data=NUMBERED, Calc="", Settings=STEPS),
}


def check_two(data):
    assert [curve.V_DS for curve in data.curves()] == pytest.approx([0.05, 0.1])
    for curve in data.curves():
        np.testing.assert_allclose(curve.values, current(V, curve.V_DS), rtol=1e-6)


@pytest.mark.parametrize("form", TWO)
def test_two_curves(load, form):
    check_two(load(TWO[form]))


PAIRS = ",".join(f"drain TotalCurrent(IdVg_n{k}_des) {axis}" for k in (1, 2) for axis in "XY")


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (NUMBERED, r"numbered curves \('DrainI\(1\)', 'DrainI\(2\)'\)"),
        (f"{PAIRS}\n" + rows("{g},{i},{g},{j}"), "2 numbered curves"),
        ("Vg,Id1,Id2\n" + rows("{g},{i},{j}"), "2 numbered curves"),
        ("Vg,Id\n" + both("{g},{i}"), "biases repeat"),
    ],
    ids=["keithley", "sentaurus", "digits", "stacked"],
)
def test_curves_without_a_drain_voltage_ask_for_one_each(load, content, words):
    with pytest.raises(ReadError, match=f"{words}.*--vds V1,V2"):
        load(content)
    check_two(load(content, V_DS=[0.05, 0.1]))
    with pytest.raises(ReadError, match="3 values of V_DS for 2 curves"):
        load(content, V_DS=[0.05, 0.1, 1])


def test_a_column_for_each_gate_voltage(load):
    body = "".join(f"{d},{current(0.8, d)},{current(1.0, d)}\n" for d in V)
    data = load("Vd,Id (Vg=0.8V),Id (Vg=1V)\n" + body)
    assert data.I_D.size == 50
    np.testing.assert_allclose(data.I_D, current(data.V_GS, data.V_DS))


@pytest.mark.parametrize("rest", [",,,", ""], ids=["empty cells", "short rows"])
def test_a_curve_may_stop_early(load, rest):
    header = "DrainI(1),DrainV(1),GateV(1),DrainI(2),DrainV(2),GateV(2)\n"
    body = rows("{i},{d},{g},{j},0.1,{g}", gate=V[:16]) + rows("{i},{d},{g}" + rest, gate=V[16:])
    data = load(header + body)
    assert [curve.V_GS.size for curve in data.curves()] == [25, 16]
    assert "'DrainI(2)' has readings in only 16" in data.notes[0]


@pytest.mark.parametrize(
    ("content", "shown"),
    [
        (rows("{g}\t{i}"), "2 columns without names"),
        (rows("{g}; {i}").replace(".", ","), "2 columns without names"),
        (
            "# first: Vg, then Id at the first step, then Id at the next\n" + rows("{g} {i} {j}"),
            "3 col",
        ),
        ("W = 1 um, L = 1 um\nV_FET,I_FET\n" + rows("{g},{i}"), "'V_FET', 'I_FET'"),
        ("Id vs Vg\nt V_1 I_1\n" + rows("{k} {g} {i}"), "'t', 'V_1', 'I_1'"),
        ("Time (s),Voltage (V),Current (mA)\n" + rows("{k},{g},{i}", scale=1e3), "'Time"),
        (xlsx(Sheet="a,b\n" + rows("{g},{i}")), "'a', 'b'"),
    ],
    ids=["bare", "commas", "prose", "own names", "title", "units", "workbook"],
)
def test_a_refusal_shows_the_columns_and_an_option_that_works(load, content, shown):
    with pytest.raises(ReadError, match=f"no header.*{shown}") as refusal:
        load(content)
    (option,) = shlex.split(str(refusal.value).partition("--columns")[2])
    result = extract(load(content, columns=option))
    assert (result.V_intercept, result.g_m) == pytest.approx((0.525, 1e-4), rel=1e-3)


def test_columns_take_units_and_biases(load):
    content = rows("{k},{g},{i},{j}", scale=1e6)
    check_two(load(content, columns="-,Vg,Id(uA),Id(uA)", V_DS=[0.05, 0.1]))
    check_two(load(content, columns="-,Vg,Id(uA)(Vd=0.05),Id(uA)(Vd=0.1)"))
    check_two(
        load(
            "v2\tI(R1)\n" + both("{g}\t{i}", "Step Information: V1={d}\n"),
            columns="Vg=v2,Vd=V1,Id=I(R1)",
        )
    )
    assert load(NUMBERED, columns="Vg=GateV(2),Id=DrainI(2)").I_D.max() == pytest.approx(1.3e-4)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"columns": "Vg,Vd,Id,Ig"}, "names 4 columns and there are 3"),
        ({"columns": "Vg,Vd,amps"}, "has 'amps': use Vg"),
        ({"columns": "Vg=gate"}, "asks for 'gate'.*'Vg', 'Vd', 'Id'"),
        ({"columns": "Vg=Vg,Vd=Vg"}, "two meanings"),
        ({"sheet": "Run9"}, "no sheet 'Run9'.*'Data'"),
    ],
)
def test_a_wrong_option_is_named(load, options, words):
    with pytest.raises(ReadError, match=words):
        load(xlsx(Data=PLAIN), **options)


def test_an_unnamed_sweep_is_the_gates_only_if_the_current_turns_on(load):
    header = "drain TotalCurrent(IdVg_n1_des) X,drain TotalCurrent(IdVg_n1_des) Y\n"
    assert extract(load(header + rows("{g},{i}"))).V_intercept == pytest.approx(0.525, abs=1e-3)
    output = header + "".join(f"{d},{1e-4 * np.tanh(d / 0.2):e}\n" for d in V)
    with pytest.raises(ReadError, match="--columns"):
        load(output)
    assert load("Vg = 1 V\n" + output).V_DS.max() == 1.2


@pytest.mark.parametrize("sheet", ["Run1", "run1", 4])
def test_a_sheet_is_chosen_with_its_own_settings(load, sheet):
    result = extract(load(xls(**RUNS), sheet=sheet))
    assert (result.V_DS, result.V_T) == pytest.approx((0.1, 0.5), abs=1e-3) and not result.notes


def test_a_damaged_first_or_last_row_is_not_taken_for_a_remark(load):
    for content, line in ((f"x,1e-13\n{rows('{g},{i}')}", 2), (f"{rows('{g},{i}')}x,7e-5\n", 27)):
        with pytest.raises(ReadError, match=f"line {line}: the column 'Vg' holds 'x'"):
            load("Vg,Id\n" + content)
    assert "line 2: left out" in load("Vg,Id\nnan,1e-13\n" + rows("{g},{i}")).notes[0]


def test_sizes_in_words(load):
    data = load(PLAIN + "\nWidth/um =\t4000\t\nChannel length: 20 um\nPulse width: 5 m\n")
    assert (data.W, data.L) == pytest.approx((4e-3, 20e-6))
    data = load("Vg,Vd,Id,W (um),L (nm)\n" + rows("{g},{d},{i},,").replace(",,", ",2,90", 1))
    assert (data.W, data.L) == pytest.approx((2e-6, 90e-9))


C_V = "".join(
    f"{v:.1f} {34.531e-12 * (1 - 0.7 * np.exp(-9 * v * v)):e}\n" for v in np.linspace(-2, 2, 21)
)
METER = (
    "BEGIN_HEADER\n ICCAP_INPUTS\n  vbc V B C CM 0.0001 LIN 1 -2 2 21 0.2\n ICCAP_OUTPUTS\n"
    f"  cbc C B C CM B\nEND_HEADER\nBEGIN_DB\n #vbc cbc\n{C_V}END_DB\n"
)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("nfet_w100u_l100u_m1.mdm", METER),
        ("nfet_01v8_lvt_12p5_by_2p0_m400(5219_GDSB).mdm", METER),
        ("a.txt", "W = 100 um, L = 100 um\nVoltage Capacitance\n" + C_V),
        ("a.txt", "W = 100 um, L = 100 um\nDCV_AB Cp_AB\n" + C_V),
        ("a.txt", "Vg C(uF/cm²)\n" + C_V.replace("e-11", "e-1")),
    ],
    ids=["skywater", "skywater by", "plain", "keithley", "per area"],
)
def test_capacitance(load, name, content):
    result = extract(load(content, name))
    assert result.t_ox == pytest.approx(10e-9, rel=1e-4) and result.notes


def test_a_workbook_keeps_the_limit_on_size_when_unpacked(load, monkeypatch):
    raw = xlsx(Data=PLAIN * 40)
    assert sum(m.file_size for m in zipfile.ZipFile(io.BytesIO(raw)).infolist()) > 2 * len(raw)
    monkeypatch.setattr(text, "MAX_BYTES", 2 * len(raw))
    with pytest.raises(ReadError, match="unpacked, the workbook passes the limit"):
        load(raw)


@pytest.mark.parametrize("content", [PLT, RAW, xlsx(Data=PLAIN), xls(Data=PLAIN)], ids=range(4))
def test_a_file_that_is_cut_is_refused(load, content):
    with pytest.raises(ReadError, match=r"cut short|damaged"):
        load(content[: len(content) // 2])


def test_an_export_shorter_than_its_setup_is_noted(load):
    assert (
        "20 rows and the setup announces 25"
        in load(b1500(body=rows("DataValue, {g}, {i}", gate=V[:20]))).notes[0]
    )


def test_damage_to_any_format_is_refused_or_read_but_never_crashes(load):
    rng, outcomes = np.random.default_rng(0), set()
    for content in [*(content for content, _ in ONE.values()), *TWO.values()] * 4:
        raw = np.frombuffer(content if isinstance(content, bytes) else content.encode(), np.uint8)
        raw = raw.copy()
        raw[rng.integers(min(raw.size, 400), size=2)] = rng.choice(list(b'\n\t ,;."#(=-e09'), 2)
        try:
            outcomes.add(bool(np.isfinite(extract(load(raw.tobytes())).I_on or 0)))
        except ReadError:
            outcomes.add("refused")
    assert outcomes == {True, "refused"}
