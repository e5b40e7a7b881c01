"""Call papermill in a kernel of our own, the same way on every machine."""

import json
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path
from subprocess import DEVNULL, PIPE
from typing import Any

import yaml

from mosbook.build import tether
from mosbook.files import put

_FOLDERS = ("MOSBOOK_DATA", "MOSBOOK_STORE", "MOSBOOK_CACHE")
# Another program can take a port between Jupyter's choosing it and the kernel's opening it.
_NO_KERNEL = re.compile("Address already in use|Kernel died before replying|Kernel didn't respond")
_TRIES = 3


class BuildError(RuntimeError):
    """A notebook or the site could not be built."""


def papermill(
    name: str,
    source: bytes,
    output: Path,
    values: Mapping[str, Any],
    environment: Mapping[str, str],
) -> None:
    """Run the notebook whose text is `source` in the folder of `output`, and save it there."""
    with tempfile.TemporaryDirectory(prefix="mosbook-") as scratch:
        # A kernel of our own, in this interpreter: the user's "python3" may be any other.
        argv = [sys.executable, "-P", "-m", "ipykernel_launcher", "-f", "{connection_file}"]
        spec = {"argv": argv, "display_name": "Python 3", "language": "python"}
        put(Path(scratch, "kernels", "python3", "kernel.json"), json.dumps(spec))
        env = {**os.environ, **environment}
        env |= {key: str(Path(env[key]).resolve()) for key in _FOLDERS if env.get(key)}
        env |= dict.fromkeys(("JUPYTER_PATH", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"), scratch)
        env |= dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")
        env["PYTHONHASHSEED"] = "0"  # sympy's order of terms may follow the order of a set
        # Papermill takes braces in a path for a template, so it is given none of the user's.
        put(copy := Path(scratch, "in.ipynb"), source)
        command = [sys.executable, "-P", "-m", tether.__name__, scratch, str(copy), output.name]
        command += ["-k", "python3", "-y", yaml.safe_dump({**values, "out_dir": "."})]
        command += ["--no-progress-bar", "--no-request-save-on-cell-execute"]
        for _ in range(_TRIES):
            status, log = _call(command, output.parent, env)
            if not status:
                return
            if (cause := _error(output)) or not _NO_KERNEL.search(log):
                break
    raise BuildError(f"{name} failed: {cause or log[-1000:]}")


def _call(command: list[str], folder: Path, env: Mapping[str, str]) -> tuple[int, str]:
    pipes: dict[str, Any] = {"stdin": PIPE, "stdout": DEVNULL, "stderr": PIPE}
    with subprocess.Popen(command, cwd=folder, env=env, **pipes) as process:
        log = process.stderr.read().decode(errors="replace") if process.stderr else ""
        return process.wait(), re.sub(r"\x1b\[[\d;]*m", "", log).strip()


def _error(output: Path) -> str:
    cells = json.loads(output.read_bytes())["cells"] if output.is_file() else []
    for cell in cells:
        for item in cell.get("outputs", ()):
            if item["output_type"] == "error":
                return f"in cell {cell['execution_count']}, {item['ename']}: {item['evalue']}"
    return ""
