import os
import subprocess
import sys

import numpy as np
import pytest
import sympy as sp

import mosbook
from mosbook import dependencies
from mosbook.equations.algebra import Quantity
from mosbook.equations.symbols import L, q, x
from mosbook.models.binding import BindingWarning
from mosbook.models.compile import compiled, numeric

ASK = """
import sys
from mosbook.models.compile import compiled
print(compiled("silicon").oxide_capacitance(eps_ox=6, t_ox=2), "sympy" in sys.modules)
"""


def start(cache, code=ASK, **env):
    env = {**os.environ, "MOSBOOK_CACHE": str(cache), **env}
    return subprocess.Popen([sys.executable, "-c", code], env=env, stdout=-1, text=True)


def ask(*args, **env):
    return start(*args, **env).communicate()[0].strip()


def test_a_constant_broadcasts():
    assert numeric(sp.Integer(2))(x=np.zeros((2, 3))).tolist() == [[2, 2, 2]] * 2


def test_huge_integers_act_as_floats():
    assert numeric(x**2 / L)(x=10**22, L=[10**23]) == numeric(x**2 / L)(x=1e22, L=[1e23])


def test_an_unused_branch_raises_no_warning_and_conditions_broadcast():
    sinc = numeric(sp.Piecewise((sp.sin(x) / x, (x > 0) & (L > 1)), (1, True)))
    assert sinc(x=[0, np.pi / 2], L=2) == pytest.approx([1, 2 / np.pi])


def test_keywords_come_before_the_device_and_the_device_before_constants():
    device = type("Device", (), {"L": 2, "q": 5})
    assert numeric(q * L)(device, L=3) == 15
    assert numeric(q * L)(L=1) == 1.602176634e-19
    with pytest.raises(TypeError, match="needs a value for L"):
        numeric(q * L)()


def test_the_cache_spares_sympy_and_survives_races_and_damage(tmp_path):
    racers = [start(tmp_path) for _ in range(3)]
    assert {racer.communicate()[0].split()[0] for racer in racers} == {"3.0"}
    assert ask(tmp_path) == "3.0 False"
    (entry,) = tmp_path.glob("*/*")
    for damage in (entry.read_bytes().replace(b"eps_ox/", b"2*eps_ox/"), b"\xff\x00"):
        entry.write_bytes(damage)
        assert ask(tmp_path) == "3.0 True"
    assert ask(tmp_path) == "3.0 False"


def test_a_cache_that_cannot_be_written_costs_only_time(tmp_path):
    (tmp_path / "home").write_text("a file, under which not even root can make a folder")
    assert ask(tmp_path / "home" / "cache") == "3.0 True"


def test_an_edited_equation_is_compiled_afresh(tmp_path, copy_of_book):
    path = str(copy_of_book.root / "lib")
    assert ask(tmp_path / "cache", PYTHONPATH=path) == "3.0 True"
    copy_of_book.edit("lib/mosbook/equations/silicon.py", "eps_ox / t_ox", "eps_ox * t_ox")
    assert ask(tmp_path / "cache", PYTHONPATH=path) == "12.0 True"


def test_an_edit_under_a_running_program_does_not_poison_the_cache(tmp_path, copy_of_book):
    path = str(copy_of_book.root / "lib")
    edit = """
import pathlib, time, mosbook.equations.silicon as module
time.sleep(0.05)
file = pathlib.Path(module.__file__)
file.write_bytes(file.read_bytes().replace(b"eps_ox / t_ox", b"2 * eps_ox / t_ox"))
"""
    assert ask(tmp_path / "cache", edit + ASK, PYTHONPATH=path) == "3.0 True"
    assert ask(tmp_path / "cache", PYTHONPATH=path) == "6.0 True"


def test_the_key_covers_imported_equations():
    files = {path.name for path in dependencies.closure("mosbook.equations.quasi_2d")}
    assert files == {"quasi_2d.py", "symbols.py", "algebra.py"}


@pytest.mark.parametrize("name", mosbook.__all__)
def test_a_device_needs_only_the_numeric_stack(name):
    calls = {"MosCapacitor": "surface_potential(1)", "StrainedNmos": "gate_current(1, 0)"}
    call = (calls | {"Inverter": "output(1)"}).get(name, "current(0.3, 0)")
    heavy = ["sympy", "matplotlib", "pydantic", "papermill", "scipy.optimize", "scipy.integrate"]
    code = f"import sys, mosbook; mosbook.{name}().{call}; print(set({heavy}) & set(sys.modules))"
    runs = [subprocess.check_output([sys.executable, "-c", code], text=True) for _ in range(2)]
    assert runs[1].strip() == "set()"


def test_a_named_coefficient_has_its_value_unless_another_is_given():
    slope = Quantity("slope", "a", "1/m", "slope of a fit", 3)
    assert (numeric(slope * x)(x=2), numeric(slope * x)(x=2, slope=5)) == (6, 10)


def test_symbols_that_differ_only_in_their_unit_stay_apart():
    assert Quantity("beta", "b", "1", "gain") != Quantity("beta", "b", "A/V²", "gain")


@pytest.mark.filterwarnings("error")
def test_a_keyword_that_is_a_parameter_reaches_what_the_device_computes_from_it():
    threshold, device = compiled("mosfet.threshold").threshold_voltage, mosbook.Mosfet()
    doped = threshold(device, V_BS=0, N_A=1e24)
    assert doped == pytest.approx(mosbook.Mosfet(N_A=1e24).threshold_voltage())
    assert doped > threshold(device, V_BS=0) + 0.1


@pytest.mark.parametrize(
    ("equation", "model", "values", "message"),
    [
        ("gain_factor", "Mosfet", {"Mu": 0.01}, "Mu is not one of .* Did you mean mu"),
        ("gain_factor", "Mosfet", {"V_BS": -1}, "V_BS is not one of"),
        ("gain_factor", "Mosfet", {"t_ox": 5}, "C_ox.* as it was, since t_ox = 5"),
        (
            "square_law",
            "BallisticMosfet",
            {"V_GS": 1, "V_DS": 1, "V_T": 0},
            "beta, the .* is taken",
        ),
    ],
)
def test_a_doubtful_binding_warns_and_names_the_symbol(equation, model, values, message):
    with pytest.warns(BindingWarning, match=message):
        getattr(compiled("mosfet.strong"), equation)(getattr(mosbook, model)(), **values)


def test_a_flat_band_that_lacks_the_oxides_charge_warns():
    with pytest.warns(BindingWarning, match="V_FB leaves out Q_0"):
        compiled("mosfet.threshold").threshold_voltage(mosbook.Mosfet(Q_0=1e-4), V_BS=0)


def test_a_keyword_that_is_no_symbol_of_the_book_warns_without_a_device():
    with pytest.warns(BindingWarning, match="epsilon"):
        compiled("silicon").oxide_capacitance(t_ox=1e-9, epsilon=1e-10)
