"""`python benchmarks/speed.py [PART...]` prints the ratios of the manual's page on speed.

The parts are start, throughput, simulator, fit, figure and build. The last two take minutes.
`fit` needs MOSBOOK_DATA to name the folder that `mosbook download` filled.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
import timeit
from collections.abc import Callable
from functools import partial
from pathlib import Path

import by_hand
import nbformat
import numpy as np
import psutil

import mosbook
from mosbook import book
from mosbook.build import site
from mosbook.build.tidy import tidy
from mosbook.measured.foundries import whole_process
from mosbook.report.results import Results


def best(*functions: Callable[[], object], rounds: int = 9) -> list[float]:
    """The least time of each function. They take turns, so that all meet the same noise."""
    times = [[timeit.timeit(f, number=1) for f in functions] for _ in range(rounds)]
    return np.min(times, axis=0).tolist()


def start() -> None:
    calls = {
        "MosCapacitor": "capacitance(1.0)",
        "Mosfet": "current(1.0, 1.0)",
        "StrainedPmos": "current(-1.0, -1.0)",
        "StrainedNmos": "gate_current(1.0, 0.0)",
        "TripleMaterialGate": "current(0.1, 0.05)",
        "BallisticMosfet": "current(1.0, 1.0)",
    }
    scripts = ["import numpy, scipy.special"]
    scripts += [f"import mosbook; mosbook.{name}().{call}" for name, call in calls.items()]
    imports, *firsts = best(
        *(partial(subprocess.check_call, [sys.executable, "-c", s]) for s in scripts)
    )
    print(f"import numpy, scipy.special: {imports:.3f} s")
    for name, first in zip(calls, firsts, strict=True):
        print(f"first answer of {name}: {first / imports:.2f} of that")


def throughput() -> None:
    cases = [
        (mosbook.Mosfet(), "current", by_hand.mosfet_current, [(0, 3), (0.01, 3)]),
        (mosbook.StrainedPmos(), "current", by_hand.pmos_current, [(-3, 0), (-3, 0)]),
        (mosbook.StrainedNmos(), "tunnelling_density", by_hand.tunnelling_density, [(0.01, 4)]),
        (
            mosbook.TripleMaterialGate(),
            "current",
            by_hand.double_gate_current,
            [(0, 0.2), (0.01, 0.5)],
        ),
    ]
    for device, name, plain, ranges in cases:
        many = [np.random.default_rng(i).uniform(*span, 10**7) for i, span in enumerate(ranges)]
        few, method = [bias[: 10**6] for bias in many], getattr(device, name)
        np.testing.assert_allclose(method(*few), plain(device, *few), rtol=1e-6)
        ours, theirs, longer = best(
            partial(method, *few), partial(plain, device, *few), partial(method, *many)
        )
        print(
            f"{type(device).__name__}.{name}: 10⁶ points in {1e3 * ours:.0f} ms,"
            f" {ours / theirs:.2f} of numpy by hand; 10⁷ take {longer / ours:.1f} times that"
        )


def simulator() -> None:
    def improved() -> mosbook.TripleMaterialGate:
        return mosbook.TripleMaterialGate(variant="improved")

    biases = {"V_GS": np.linspace(0, 0.3, 9)[:, None], "V_DS": np.array([0.05, 0.5])}
    (model,) = best(lambda: improved().current(**biases))
    (solver,) = best(lambda: mosbook.reference.simulate(improved(), **biases), rounds=3)
    print(f"18 points of a double gate: DEVSIM takes {solver / model:.0f} times the model's time")


def fit() -> None:
    """The whole command, with its plot, on IHP's ten lengths of each type."""
    if not (folder := os.environ.get("MOSBOOK_DATA")):
        print("fit: left out, because MOSBOOK_DATA names no folder of measurements")
        return
    for channel in "np":
        lengths = whole_process.curves(Path(folder), channel)
        files = [str(data.path) for own in lengths.values() for data in own]
        with tempfile.TemporaryDirectory() as name:
            command = [sys.executable, "-m", "mosbook", "fit", *files, "--t-ox-nm", "2.75"]
            command += ["--out", f"{name}/fit.json", "--overwrite"]
            run = partial(subprocess.run, command, check=True, capture_output=True)
            (seconds,) = best(run, rounds=2)  # the first may have to compile the equations
        print(f"mosbook fit, {len(files)} files of {len(lengths)} {channel}MOS: {seconds:.0f} s")


def figure() -> None:
    """Every third figure alone, against papermill on a notebook with one plain plot."""

    def seconds(*words: str) -> float:
        command = [sys.executable, "-m", *words]
        return timeit.timeit(
            partial(subprocess.run, command, check=True, capture_output=True), number=1
        )

    chosen = [(n, f) for n in book.notebooks() for f in Results.load(n.record).figures][::3]
    site.build(site.default_folder())  # warms the caches
    with tempfile.TemporaryDirectory() as name:
        plot = nbformat.v4.new_code_cell("import matplotlib.pyplot as plt\nplt.plot([0, 1]);")
        nbformat.write(tidy(nbformat.v4.new_notebook(cells=[plot])), f"{name}/plain.ipynb")
        plain, ours = [], []
        for index, (notebook, item) in enumerate(chosen):
            if index % 5 == 0:
                plain.append(seconds("papermill", f"{name}/plain.ipynb", f"{name}/out.ipynb"))
            words = ("--figure", item.anchor, "--out", f"{name}/{item.anchor}")
            ours.append(seconds("mosbook", "run", notebook.number, *words))
    ratios = np.array(ours) / np.median(plain)
    print(
        f"papermill on one plain plot: {np.median(plain):.2f} s; {len(ours)} figures alone take a"
        f" median of {np.median(ratios):.2f} times that, and at most {ratios.max():.1f}"
    )


def watched(root: Path, cache: Path, *options: str) -> tuple[float, float]:
    """The seconds and the peak bytes, over all its processes, of one build."""
    env = {**os.environ, "PYTHONPATH": str(root / "lib"), "MOSBOOK_CACHE": str(cache)}
    began, peak = time.perf_counter(), 0
    process = psutil.Popen([sys.executable, "-m", "mosbook", "build", *options], env=env)
    while process.poll() is None:
        try:
            family = [process, *process.children(recursive=True)]
            peak = max(peak, sum(member.memory_info().rss for member in family))
        except psutil.Error:
            continue
        time.sleep(0.2)
    if process.returncode:
        raise SystemExit("the build failed")
    return time.perf_counter() - began, peak


def build() -> None:
    with tempfile.TemporaryDirectory() as name:
        root = Path(name, "book")
        shutil.copytree(book.ROOT, root, ignore=shutil.ignore_patterns(".*", "_build"))
        serial, _ = watched(root, Path(name, "first"), "--jobs", "1")
        shutil.rmtree(root / "_build")
        cold, peak = watched(root, Path(name, "second"))
        again, _ = watched(root, Path(name, "second"))
        with (root / "chapters" / "4-double-gate.ipynb").open("a", encoding="utf-8") as notebook:
            notebook.write("\n")
        edited, _ = watched(root, Path(name, "second"))
    print(f"one by one: {serial:.0f} s; cold: {cold / serial:.2f} of that, in {peak / 1e9:.2f} GB")
    print(f"no change: {again / cold:.3f} of a cold build; one chapter edited: {edited / cold:.2f}")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (start, throughput, simulator, fit, figure, build)}
    for chosen in sys.argv[1:] or parts:
        parts[chosen]()
