"""Run a circuit in ngspice, and read what it found."""

import shutil
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from mosbook.models.device import Value

_FAILED = ("simulation(s) aborted", "simulation interrupted")


def run(
    netlist: str, analysis: str, vectors: Sequence[str], *, timeout: float | None = None
) -> dict[str, Value]:
    """The results of one analysis, by name. The swept variable is "time" or "sweep".

    Parameters
    ----------
    netlist
        The circuit, with no title line and no ``.end``.
    analysis
        Such as ``"op"``, ``"dc vin 0 1.2 0.01"`` or ``"tran 1p 2n"``.
    vectors
        Such as ``["v(out)", "i(vdd)"]``. Those of an ``ac`` analysis are complex.
    timeout
        Seconds after which to give up, with `subprocess.TimeoutExpired`.
    """
    if not (program := shutil.which("ngspice")):
        raise FileNotFoundError("ngspice is not installed, or not on the path")
    control = ["set wr_singlescale", "set numdgt=16", "set num_threads=1", analysis]
    control += [f"wrdata results.txt {' '.join(vectors)}", "quit"]
    deck = "\n".join(["mosbook", netlist, ".control", *control, ".endc", ".end", ""])
    with tempfile.TemporaryDirectory(prefix="mosbook-") as name:
        Path(name, "circuit.cir").write_text(deck, encoding="utf-8")
        command, results = [program, "-n", "-b", "circuit.cir"], Path(name, "results.txt")
        done = subprocess.run(
            command, cwd=name, capture_output=True, text=True, errors="replace", timeout=timeout
        )
        # The exit code tells nothing, and an analysis that stops early still writes its points.
        if not results.exists() or any(words in done.stderr for words in _FAILED):
            raise ValueError(f"ngspice failed:\n{done.stderr.strip()[-2000:]}")
        sweep, *columns = np.loadtxt(results, ndmin=2).T
    if len(columns) == 2 * len(vectors):
        columns = [a + 1j * b for a, b in zip(columns[::2], columns[1::2], strict=True)]
    swept = "time" if analysis.lower().startswith("tran") else "sweep"
    return {swept: sweep} | dict(zip(vectors, columns, strict=True))
