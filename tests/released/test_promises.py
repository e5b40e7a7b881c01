"""What was written against a release, or stored by it, goes on working.

A release's folder was made by that release (tests/tools/interface.py). Never regenerate one.
`simulations.txt` names what its notebooks ask for since a corrected model moved their biases.
"""

import inspect
import json
import subprocess
import sys
from enum import EnumType
from functools import reduce
from importlib import import_module
from pathlib import Path

import pytest

import interface
from mosbook import book
from mosbook.models import saved
from mosbook.reference import store
from mosbook.report import parameters
from mosbook.report.results import Results

RELEASE = Path(__file__).parent / "0.1.0"
PROMISED = json.loads((RELEASE / "interface.json").read_bytes())
CURRENTS = json.loads((RELEASE / "currents.json").read_bytes())
#: Defaults and results that differ from the release's on purpose, each with its reason.
CHANGED = {
    "mosbook.commands.measurements.fit": "the command fits the model of a whole process by default",
    "mosbook.equations.strained_nmos.exchange.fermi_dirac_1.fdiff": "its eta is now argument 2",
    "mosbook.report.results.Results": "it is written in format 2",
    "StrainedPmos-improved.json": "its current was wrong: by 14 % here, and up to 164 % elsewhere",
}


def accepts(now, then):
    """Whether every call of the old signature means the same to the new one."""
    new, old = ([word.partition("=") for word in text.split()] for text in (now, then))
    defaults = {name.lstrip("*"): (has, value) for name, has, value in new}
    by_position = [[name for name, *_ in side if name[0] != "*"] for side in (new, old)]
    if by_position[0][: len(by_position[1])] != by_position[1]:
        return False
    for name, has, value in old:
        found = defaults.pop(name.lstrip("*"), None)
        if found is None and not any(other.startswith("**") for other, *_ in new):
            return False
        if found and has and found != (has, value):
            return False
    return all(
        has or any(n in (f"**{name}", name) and n[0] in "*…" for n, *_ in new)
        for name, (has, _) in defaults.items()
    )


@pytest.mark.parametrize(
    ("now", "fine"),
    [
        ("a b=1 *c=2 *d=3", True),
        ("a b=1 c=2", True),
        ("b=1 a *c=2", False),
        ("a b=2 *c=2", False),
        ("a b=1", False),
        ("a b=1 *c=2 *d", False),
    ],
)
def test_the_comparison_of_signatures(now, fine):
    assert accepts(now, "a b=1 *c=2") == fine


@pytest.mark.parametrize("module", PROMISED["names"])
def test_every_name_and_argument_is_kept(module):
    broken = []
    for name, then in PROMISED["names"][module].items():
        *path, last = name.split(".")
        owner = reduce(getattr, path, import_module(module))
        if not (hasattr(owner, last) or last in getattr(owner, "__dataclass_fields__", ())):
            broken.append(f"{name} is gone")
        elif then is not None and f"{module}.{name}" not in CHANGED:
            thing = getattr(owner, last)
            now = interface.arguments(thing) if callable(thing) else None
            if isinstance(thing, EnumType):  # its signature is Python's, and changed in 3.12
                continue
            if inspect.isroutine(thing) or inspect.isclass(thing):
                broken += [] if accepts(now, then) else [f"{name}({then}) became ({now})"]
    assert broken == []


def test_every_flag_is_kept():
    now = interface.flags()
    assert all({*flags} <= {*now[command]} for command, flags in PROMISED["flags"].items())


@pytest.mark.parametrize("name", PROMISED["parameters"])
def test_every_notebook_parameter_takes_what_it_took(name):
    now = parameters.declared(book.notebook(name).path)
    for key, then in PROMISED["parameters"][name].items():
        count = len(then["default"]) if isinstance(then["default"], list) else 0
        for value in [*(then["limits"] or ()), *then["options"]]:
            now[key].read([value] * count if count else value)
        assert now[key].default == then["default"] or f"{name}.{key}" in CHANGED


def test_every_address_and_anchor_is_kept(html, measured_data):
    now = interface.anchors(html)
    lost = [name for name in PROMISED["anchors"] if name not in now]
    for name, anchors in PROMISED["anchors"].items():
        lost += [f"{name}#{a}" for a in {*anchors.split()} - {*now.get(name, anchors).split()}]
    assert sorted(lost) == []


@pytest.mark.parametrize("path", sorted(RELEASE.glob("*.ipynb")), ids=lambda path: path.stem)
def test_a_released_notebook_runs(path, tmp_path):
    command = [sys.executable, "-m", "papermill", path, "out.ipynb", "-p", "out_dir", "old"]
    command.append("--no-request-save-on-cell-execute")
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr[-3000:]
    results = Results.load(tmp_path / "old")
    assert results.default_device
    assert results.figures
    assert not [figure.anchor for figure in results.figures if figure.left_out]
    assert (b"page.live(" in path.read_bytes()) == any((tmp_path / "old").glob("*.js"))


@pytest.mark.filterwarnings("ignore::mosbook.models.device.ValidityWarning", "error:.* lacks ")
@pytest.mark.parametrize("name", [name for name in CURRENTS if name not in CHANGED])
def test_a_saved_device_keeps_its_currents(name):
    device, then = saved.load(RELEASE / "devices" / name), CURRENTS[name]
    found = getattr(device, then["method"])(*then["biases"])
    assert found == pytest.approx(then["values"], rel=0.01, abs=0)


def test_released_results_open_whole():
    stored = json.loads((RELEASE / "results.json").read_bytes())
    assert Results.load(RELEASE).model_dump(mode="json") == stored


def test_released_simulations_open_and_are_found():
    for name in PROMISED["simulations"]:
        request, _ = store.load(store.PACKAGED / name)
        assert store.filename(request) == name
