import re

import numpy as np
import pytest

from mosbook.measured.formats import text
from mosbook.measured.formats.text import ReadError
from mosbook.measured.reading import read

ROWS = [(v / 10, d, float(f"{d * 1e-9 * 3.1**v:.4e}")) for d in (0.05, 1.2) for v in range(13)]


def table(header="Vg,Vd,Id", row="{0:g},{1:g},{2:.4e}", scale=(1, 1, 1), rows=ROWS):
    body = [row.format(*(x * s for x, s in zip(r, scale, strict=True))) for r in rows]
    return "\n".join([header, *body, ""])


def mdm(name="vg", nodes="G GROUND"):
    blocks = "".join(
        f"BEGIN_DB\n ICCAP_VAR VD {d}\n #ID {name}\n"
        + "".join(f" {i:.4e} {v}\n" for v, drain, i in ROWS if drain == d)
        + "END_DB\n"
        for d in (0.05, 1.2)
    )
    return (
        f"! remark\nBEGIN_HEADER\n ICCAP_INPUTS\n  {name} V {nodes} SMU2 0.1 LIN 1 0 1.2 13 0.1\n"
        "  VD V D GROUND SMU1 0.1 LIST 2 2 0.05 1.2\n ICCAP_VALUES\n"
        '  TEMP " 27.0 "\n  MAIN.W "10.00u"\n  MAIN.L "130.0n"\n  MAIN.M "3"\nEND_HEADER\n' + blocks
    )


@pytest.fixture
def load(tmp_path):
    def load(content, name="sweep.csv", **options):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read(path, **options)

    return load


CLEAN = table()
MICRO = table("Vg (mV),Vd [V],Id (µA)", "{0:g},{1:g},{2:.10f}", (1e3, 1, 1e6))
GERMAN = CLEAN.replace(",", ";").replace(".", ",")
SIDE_BY_SIDE = "DrainI(1),DrainV(1),GateV(1),DrainI(2),DrainV(2),GateV(2)\n" + "".join(
    f"{a[2]},{a[1]},{a[0]},{b[2]},{b[1]},{b[0]}\n" for a, b in zip(ROWS, ROWS[13:], strict=False)
)
FORMS = {
    "clean": CLEAN,
    "mdm": mdm(),
    "mdm in utf-16": mdm().encode("utf-16"),
    **{e: MICRO.encode(e) for e in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")},
    "gbk": ("转移特性\n" + MICRO.replace("Id (µA)", "漏极电流（μA）")).encode("gbk"),
    "semicolons and decimal commas": GERMAN,
    "tabs and decimal commas": GERMAN.replace(";", "\t"),
    "quoted decimal commas": re.sub(r"[^;\n]+", r'"\g<0>"', GERMAN).replace(";", ","),
    "spaces": "# " + MICRO.replace(",", "   "),
    "title": "Id vs Vg, wafer 7\n2024-01-02,12:00\n\n" + CLEAN,
    "empty rows": CLEAN.replace("\n", "\r\n,,\r\n\r\n"),
    "old mac, no last break": CLEAN.strip().replace("\n", "\r"),
    "upper case": MICRO.replace("µ", "u").upper(),
    "instrument": table("Time,DrainI,GateV,DrainV,", "x,{2:.4e},{0:g},{1:g},"),
    "units after a slash": table("V_GS/V,VDS_V,I_D in mA", scale=(1, 1, 1e3)),
    "row of units": table("Vg,Vd,Id\n-,mV,nA", scale=(1, 1e3, 1e9)),
    "units in the cells": table(row="{0:g} V,{1:g}m,{2:.4e} µA", scale=(1, 1e3, 1e6)),
    "heading on two lines": table('Vg,Vd,"Id\n(mA)"', scale=(1, 1, 1e3)),
    "thousands": table("Vg\tVd\tId (pA)", "{0:g}\t{1:g}\t{2:,.4f}", (1, 1, 1e12)),
    "downwards": table(rows=ROWS[::-1]),
    "there and back": table(rows=ROWS + ROWS[::-1]),
    "raised source": table("Vg,Vd,Id,Vs", "{0:g},{1:g},{2},1", rows=np.add(ROWS, (1, 1, 0))),
    "source's sign": table(scale=(1, 1, -1)),
    "side by side": SIDE_BY_SIDE,
    "tagged rows": table("Setup, x, Vg, Id\nDataName, Vg, Vd, Id", "DataValue, {0:g}, {1}, {2}"),
    "brackets": table("Gate (V),V(d),I(d)"),
    "a unit in the title": "Compliance 10 mA, range (mA) = 1\n" + CLEAN,
    "read-back": table(rows=[(v, d + 2e-5 * (-1) ** k, i) for k, (v, d, i) in enumerate(ROWS)]),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_curves(load, form):
    data = load(FORMS[form])
    points = [(v, c.V_DS, i) for c in data.curves() for v, i in zip(c.V_GS, c.values, strict=True)]
    np.testing.assert_allclose(points, ROWS, rtol=1e-9)
    assert data.channel == "n"


@pytest.mark.parametrize(
    "content", [table(scale=(-1, -1, -1)), table(scale=(-1, -1, 1)), table("Vsg,Vsd,Isd")]
)
def test_pmos_gets_its_physical_signs(load, content):
    data = load(content)
    assert data.channel == "p"
    np.testing.assert_allclose(np.transpose([data.V_GS, data.V_DS, data.I_D]), -np.array(ROWS))


def test_the_header_title_name_and_options_describe_the_device(load):
    data = load(mdm())
    assert (data.W, data.L, data.T) == pytest.approx((30e-6, 130e-9, 300.15))
    assert load(mdm(), L=1e-6).L == 1e-6
    named = load(re.sub(r"  MAIN.*\n", "", mdm()), "nfet_w7u_l0p15u_m2(1_IDVG).mdm")
    assert (named.W, named.L) == pytest.approx((14e-6, 0.15e-6))
    single = table("Vg,Id", "{0:g},{2}", rows=ROWS[:13])
    data = load("W = 2 um, L=130nm, T = 85 °C\nVds=50mV; Vbs = -1 V; Vg = 0 to 1.2 V\n" + single)
    assert (data.W, data.L, data.T) == pytest.approx((2e-6, 130e-9, 358.15))
    assert (data.V_DS[0], data.V_BS[0]) == (0.05, -1)
    data = load("Vd = 0.05 V, 25 °C\nVb,-1,V\nT = 300 K, 2024-01-02\nL = 1 um, L = 2 um\n" + single)
    assert (data.V_DS[0], data.V_BS[0], data.T, data.L) == (0.05, -1, 300, None)
    data = load("W/L = 10/0.13 µm\nVd [mV],50\nVb (V) = -1, T (K): 77\n" + single)
    assert (data.V_DS[0], data.V_BS[0], data.T) == (0.05, -1, 77)
    assert (data.W, data.L) == pytest.approx((10e-6, 130e-9))
    assert load(single).V_DS is None and load(single, V_DS=0.1).V_DS[0] == 0.1


def test_a_meter_on_the_bulk_reverses_the_gate_voltage(load):
    content = mdm(nodes="B G").replace("#ID", "#cox").replace("e-0", "e-1")
    assert load(content).V_GS.min() == -1.2


def edit(content, line, new):
    lines = content.split("\n")
    lines[line - 1] = new
    return "\n".join(lines)


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        ("", 1, "empty"),
        (b"PK\x03\x04....", 1, "workbook"),
        (CLEAN.encode("utf-16")[:-3], 27, "cut short"),
        (MICRO.encode() + b"\xe9\n", 28, "not valid UTF-8"),
        ("Vg,Vd,Id\n", 1, "no rows"),
        ("Run 3\n" + table("A,B,D"), 2, "no header"),
        (table("Vg,Vd,Id (mV)"), 1, "not a unit of I_D"),
        (table("Vg,Vd,Id (mA/cm2)"), 1, "not a unit of I_D"),
        (table("Vg,Id,DrainI"), 1, "both give I_D"),
        (table("Vg,Vgs,Id"), 2, "disagree"),
        (table("Vg,x,Id"), 24, "biases repeat those of line 11"),
        (table(scale=(1e3, 1, 1)), 5, "name the unit"),
        (table(scale=(-1, 1, -1)), 27, "with its sign"),
        (edit(CLEAN, 5, "0.3,0.05,NaN"), 5, "'NaN', not a number"),
        (edit(CLEAN, 5, "#N/A,0.05,1e-9"), 5, "not a number"),
        (edit(CLEAN, 5, "0.3,,1e-9"), 5, "'Vd' is empty"),
        (edit(CLEAN, 5, "0.3,0.05,55"), 5, "beyond 10 A"),
        (edit(CLEAN, 5, "0,3,0,05,1e-9"), 5, "decimal commas"),
        (edit(CLEAN, 5, "# Vb = -1"), 5, "setting changes"),
        (edit(MICRO, 5, "300,0.05,2 mA"), 5, "not a number in"),
        (CLEAN[:-16], 27, "cut short"),
        (CLEAN[:-5], 27, "cut short"),
        (CLEAN[:-2], 27, "cut short"),
        (MICRO[:-4], 27, "cut short"),
        ("Vg (mV);Id (nA)\n900;950\n1000;1,234\n", 3, "thousands"),
        ("Vg\tId (nA)\n0.9\t950\n1.0\t1,234\n", 3, "thousands"),
        ("Vd = 0.05, 1.2\nVg,Id\n0,1e-9\n", 1, "no single value"),
        ("Vd = 0.05 V and 1.2 V\nVg,Id\n0,1e-9\n", 1, "no single value"),
        ("Run 3\nCurrents in mA\n" + CLEAN, 2, "speaks of mA"),
        ("Name,Vg,Id\na,1,1e-6\nTotal,1,1e-6\n", 3, "not a measurement"),
        (mdm()[:150], 7, "END_HEADER is missing"),
        (mdm().rpartition("END_DB")[0], 44, "END_DB is missing"),
        (mdm().rpartition("BEGIN_DB")[0], 28, "1 curves and the header announces 2"),
        (edit(mdm(), 16, ""), 28, "12 rows and the header announces 13"),
        (edit(mdm(), 16, "1e-9"), 16, "1 values under 2"),
        (edit(mdm(), 16, "1e-9 O.1"), 16, "not a number"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 25 else "",
)
def test_doubt_names_the_file_the_line_and_the_cause(load, content, line, cause):
    with pytest.raises(ReadError, match=rf"sweep\.csv, line {line}: .*({cause})"):
        load(content)


def test_what_may_be_a_loss_is_noted(load):
    assert "line 25: the last curve has 11 points" in load(table(rows=ROWS[:-2])).notes[0]
    assert "'Vbb'" in load(table("Vg,Vd,Id,Vbb", "{0},{1},{2},-1")).notes[0]
    assert "line 12: the current drops" in load(edit(CLEAN, 13, "1.1,0.05,0")).notes[0]


def test_a_grounded_body_that_is_read_back_counts_as_zero(load):
    assert not load(table("Vg,Vd,Id,Vb", "{0},{1},{2},2.1e-4")).V_BS.any()


@pytest.mark.parametrize("limit", ["MAX_BYTES", "MAX_LINES", "MAX_LINE_LENGTH"])
def test_size_limits(load, monkeypatch, limit):
    monkeypatch.setattr(text, limit, 12)
    with pytest.raises(ReadError, match=r"line \d+: .*(limit|over 12)"):
        load(CLEAN)


@pytest.mark.parametrize("content", [CLEAN, MICRO, mdm()], ids=["exponents", "decimals", "mdm"])
def test_a_file_cut_anywhere_never_gives_a_wrong_point(load, content):
    for end in range(len(content) // 2, len(content)):
        try:
            data = load(content[:end])
        except ReadError:
            continue
        points = np.transpose([data.V_GS, data.V_DS, data.I_D])
        np.testing.assert_allclose(points, ROWS[: len(points)], rtol=1e-9)


def test_random_damage_is_refused_or_read_but_never_crashes(load):
    rng = np.random.default_rng(0)
    refused = 0
    for content in [CLEAN, GERMAN, mdm()] * 150:
        raw = np.frombuffer(content.encode(), np.uint8).copy()
        raw[rng.integers(raw.size, size=2)] = rng.choice(list(b'\n\t ,;."#(-e09\xb5\x00'), 2)
        try:
            assert np.isfinite(load(raw.tobytes()).I_D).all()
        except ReadError:
            refused += 1
    assert 200 < refused < 450
