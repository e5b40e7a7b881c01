"""Requests, their keys, and the store's refusal of anything stale or damaged."""

import json
import shutil
import subprocess
import sys

import numpy as np
import pytest

from mosbook import dependencies
from mosbook.reference import Request, Result, store
from mosbook.reference.fingerprint import code_hash, source_hash

SOLVER = "mosbook.reference.capacitor:solve"


def capacitor(**changes):
    arguments = {"V_G": [-1, 1], "layers": [{"doping": -1e22}], "t_ox": 1e-8, "V_FB": 0}
    return Request(SOLVER, arguments | {"refine": 0.25} | changes)


@pytest.fixture
def folder(tmp_path, monkeypatch, require):
    require("devsim")
    monkeypatch.setenv("MOSBOOK_STORE", str(tmp_path / "store"))
    monkeypatch.setenv("MOSBOOK_WORKERS", "1")
    return tmp_path / "store"


@pytest.fixture
def stored(folder):
    store.fetch([capacitor()], compute=True)
    return folder / store.filename(capacitor())


def test_the_key_ignores_round_off_types_and_order():
    plain = capacitor(V_G=[0, 0.3])
    alike = capacitor(V_G=np.array([-0.0, 0.1 + 0.2]), V_FB=0.0, t_ox=10 * 1e-9)
    backwards = Request(SOLVER, dict(reversed(plain.arguments.items())))
    assert len({plain, alike, backwards}) == 1
    assert store.filename(plain) == store.filename(alike) == store.filename(backwards)


@pytest.mark.parametrize("change", [{"t_ox": 1.00000001e-8}, {"V_G": [1, -1]}, {"V_G": [[-1, 1]]}])
def test_the_key_follows_every_argument(change):
    assert store.filename(capacitor(**change)) != store.filename(capacitor())


@pytest.mark.parametrize(
    ("solver", "arguments"),
    [("json:loads", {}), (SOLVER, {"t_ox": np.nan}), (SOLVER, {"t_ox": object()}), (SOLVER, [1])],
)
def test_bad_requests_are_refused(solver, arguments):
    with pytest.raises(ValueError, match=r"solver|t_ox|arguments"):
        Request(solver, arguments)


def test_a_result_says_what_it_has():
    with pytest.raises(AttributeError, match="no 'current', only capacitance"):
        _ = Result({"capacitance": [1.0]}).current


def test_the_code_hash_sees_code_and_nothing_else():
    code = source_hash("def f(x):\n    return f'{x:.{2}f} V' * (x + 1)\n")
    dressed = '"""Doc."""\ndef f(\n    x: int,\n) -> str:  # why\n    "Doc."\n'
    assert source_hash(dressed + '    return f"{x:.{2}f} V" * ((x) + 1)') == code
    assert source_hash("def f(x):\n    return f'{x:.{2}f} V' * (x + 2)\n") != code
    assert source_hash("def f(x):\n    return f'{x:.{2}f} V' * x + 1\n") != code
    assert code.startswith("6bf4745ccd67")  # as Python 3.11, 3.12 and 3.13 gave it


def test_a_stored_result_is_the_fresh_one(folder):
    assert store.fetch([capacitor()], compute=False) == [None]
    fresh, twin = store.fetch([capacitor(), capacitor()], compute=True)
    (again,) = store.fetch([capacitor()], compute=False)
    (path,) = folder.iterdir()
    assert store.load(path)[0] == capacitor()
    exact = capacitor().run()
    for name in exact:
        assert np.array_equal(fresh[name], again[name])
        assert np.array_equal(fresh[name], twin[name])
        assert fresh[name] == pytest.approx(exact[name], rel=1e-6, abs=0)


def test_parallel_results_keep_their_order_and_their_bytes(stored, monkeypatch):
    serial = stored.read_bytes()
    stored.unlink()
    monkeypatch.setenv("MOSBOOK_WORKERS", "2")
    thin, thick = store.fetch([capacitor(t_ox=2e-9), capacitor()], compute=True)
    assert thin.capacitance[0] > 4 * thick.capacitance[0]
    assert stored.read_bytes() == serial


def test_a_workers_error_reaches_the_caller(folder, monkeypatch):
    monkeypatch.setenv("MOSBOOK_WORKERS", "2")
    with pytest.raises(ValueError, match="t_ox = 10 is out of range"):
        store.fetch([capacitor(), capacitor(t_ox=10)], compute=True)
    monkeypatch.setenv("MOSBOOK_WORKERS", "many")
    with pytest.raises(ValueError, match="MOSBOOK_WORKERS = 'many'"):
        store.fetch([capacitor(t_ox=3e-9)], compute=True)


def test_nothing_is_written_unless_a_folder_is_named(folder, monkeypatch):
    monkeypatch.delenv("MOSBOOK_STORE")
    monkeypatch.setattr(store, "PACKAGED", folder)
    assert store.fetch([capacitor()], compute=True)[0] is not None
    assert not folder.exists()


def test_a_named_folder_hides_the_packaged_one_only_when_resimulating(
    stored, tmp_path, monkeypatch
):
    monkeypatch.setattr(store, "PACKAGED", stored.parent)
    monkeypatch.setenv("MOSBOOK_STORE", str(tmp_path / "empty"))
    assert store.fetch([capacitor()], compute=False) != [None]
    monkeypatch.setenv("MOSBOOK_RESIMULATE", "1")
    assert store.fetch([capacitor()], compute=False) == [None]


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: json.dumps(data)[:-40],
        lambda data: "[]",
        lambda data: json.dumps(data | {"format": 2}),
        lambda data: json.dumps(data | {"code": "0" * 16}),
        lambda data: json.dumps(data | {"arguments": data["arguments"] | {"t_ox": 2e-8}}),
        lambda data: json.dumps(data | {"results": data["results"] | {"capacitance": [1, 2]}}),
    ],
)
def test_a_damaged_file_is_not_used_and_is_replaced(stored, damage):
    good = stored.read_text()
    stored.write_text(damage(json.loads(good)))
    assert store.fetch([capacitor()], compute=False) == [None]
    store.fetch([capacitor()], compute=True)
    assert stored.read_text() == good


@pytest.mark.parametrize(
    ("file", "addition", "stale"),
    [
        ("constants.py", "eps_si *= 1.01", True),
        ("reference/engine.py", "_NM = 1e-6", True),
        ("reference/engine.py", "# a comment", False),
        ("reference/planar.py", "_ACCESS = 1e-8", False),
        ("reference/store.py", "UNUSED = 1", False),
    ],
)
def test_a_change_of_the_solver_makes_a_file_stale(
    stored, tmp_path, monkeypatch, file, addition, stale
):
    copy = tmp_path / "mosbook"
    shutil.copytree(
        dependencies.PACKAGE, copy, ignore=shutil.ignore_patterns("stored", "__pycache__")
    )
    with (copy / file).open("a") as source:
        source.write(f"\n{addition}\n")
    before = code_hash(capacitor().module)
    monkeypatch.setattr(dependencies, "PACKAGE", copy)
    assert (code_hash(capacitor().module) != before) == stale
    assert (store.fetch([capacitor()], compute=False) == [None]) == stale
    if stale:
        with pytest.raises(ValueError, match="stale"):
            store.load(stored)


def test_the_store_works_without_devsim_or_the_models(stored):
    script = f"""
import sys
sys.modules["devsim"] = None
from mosbook.reference import Request, SimulatorMissingError, store
request = Request({SOLVER!r}, {capacitor().arguments!r})
assert store.fetch([request], compute=True)[0].capacitance.shape == (2,)
assert not [m for m in sys.modules if m.startswith(("mosbook.models", "mosbook.equations"))]
try:
    request.run()
except SimulatorMissingError as error:
    print(error)
"""
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    assert "'simulate' extra" in done.stdout
