"""The one way in for measurement files."""

import os
from pathlib import Path

from mosbook.measured.data import Measurement, assemble
from mosbook.measured.formats.mdm import is_mdm, read_mdm
from mosbook.measured.formats.table import read_table
from mosbook.measured.formats.text import ReadError, read_lines
from mosbook.models.device import checked

_RANGES = {"W": (1e-9, 10.0, "m"), "L": (1e-9, 0.1, "m"), "T": (1.0, 1000.0, "K")}


def read(
    path: str | os.PathLike[str],
    *,
    W: float | None = None,
    L: float | None = None,
    T: float | None = None,
    V_DS: float | None = None,
) -> Measurement:
    """Read an IC-CAP MDM file or a table. The content decides which it is, not the name.

    Args:
        path: the file.
        W: total gate width in m, in place of the file's.
        L: gate length in m, in place of the file's.
        T: temperature in K, in place of the file's.
        V_DS: drain voltage in V, with its sign, for a file that gives none.

    Raises:
        ReadError: a ValueError that names the file, the line and the cause.
    """
    path = Path(path)
    lines = read_lines(path)
    columns, facts = (read_mdm if is_mdm(lines) else read_table)(path, lines)
    for name, value in {"W": W, "L": L, "T": T}.items():
        if value is not None:
            facts[name] = float(checked(name, value, *_RANGES[name]))
        elif facts.get(name) is not None:
            try:
                checked(name, facts[name], *_RANGES[name])
            except ValueError as error:
                raise ReadError(path, None, f"in the header, {error}") from None
    if V_DS is not None and not columns.keys() & {"V_D", "V_DS", "V_SD"}:
        columns["V_DS"] = [float(checked("V_DS", V_DS, -200, 200, "V"))] * len(columns["line"])
    return assemble(path, columns, **facts)
