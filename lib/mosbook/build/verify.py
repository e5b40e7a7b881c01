"""Compare fresh runs with the committed record, and say what moved."""

import csv
import math
import re
import shutil
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np

from mosbook.files import replace_folder
from mosbook.report.results import FILENAME, Figure, Item, Results

_COMPARED = {"source", "tolerance", "tex", "status", "rows", "left_out", "printed", "right"}
_COMPARED |= {"statement", "verdict", "values", "share", "own", "basis", "kind", "marginal"}
_COMPARED |= {"parents", "answers"}
_ROUNDED = re.compile(r"\], (rows|statement)")  # text that holds rounded numbers
_NUMBER = re.compile(r"(\d+(?:\.\d+)?)")


def recorded(folder: Path) -> Results:
    """The results of a run, less the figures of measured curves, which are never committed."""
    results = Results.load(folder)
    if not results.default_device:
        raise ValueError(f"{folder} is for another device than the book's")
    results.figures = [figure for figure in results.figures if figure.recorded]
    return results


def update(run: Path, record: Path) -> None:
    """Make a run the record."""
    results, draft = recorded(run), record.with_name(f".{record.name}.new")
    shutil.rmtree(draft, ignore_errors=True)
    results.save(draft)
    for figure in results.figures:
        if figure.columns:
            shutil.copy(run / f"{figure.anchor}.csv", draft)
    replace_folder(draft, record)


def differences(run: Path, record: Path) -> Iterator[str]:
    """A line for each thing in which a run differs from the record by more than its tolerance."""
    if not (record / FILENAME).is_file():
        yield "there is no record of this notebook"
        return
    now, then = recorded(run), recorded(record)
    yield from _moved("parameters", then.parameters, now.parameters, 0)
    yield from _moved("warnings", then.warnings, now.warnings, 0)
    old, new = ({item.anchor: item for item in side.items()} for side in (then, now))
    yield from (f"{_name(old[anchor])} is gone" for anchor in old if anchor not in new)
    for anchor, item in new.items():
        if anchor not in old:
            yield f"{_name(item)} is not in the record"
            continue
        was = old[anchor]
        sides = (side.model_dump(include=_COMPARED) for side in (was, item))
        yield from _moved(_name(item), next(sides), next(sides), was.tolerance)
        if isinstance(was, Figure):
            yield from _data_moved(was, record / f"{anchor}.csv", run / f"{anchor}.csv")


def _name(item: Item) -> str:
    return f"{item.label} [{item.anchor}]"


def _moved(where: str, old: Any, new: Any, tolerance: float) -> Iterator[str]:
    if isinstance(old, dict) and isinstance(new, dict):
        for key in {**old, **new}:
            yield from _moved(f"{where}, {key}", old.get(key), new.get(key), tolerance)
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for index, pair in enumerate(zip(old, new, strict=True), start=1):
            yield from _moved(f"{where} {index}", pair[0], pair[1], tolerance)
    elif isinstance(old, float) and isinstance(new, float):
        if not math.isclose(old, new, rel_tol=tolerance):
            change = f" ({100 * (new - old) / abs(old):+.3g} %)" if old else ""
            yield f"{where}: {old:.7g} became {new:.7g}{change}"
    elif old != new and not (_ROUNDED.search(where) and _same_text(old, new, tolerance)):
        yield f"{where}: {old!r} became {new!r}"


def _same_text(old: Any, new: Any, tolerance: float) -> bool:
    """Whether two cells differ only by the tolerance, or by the rounding of a third digit."""
    if not (isinstance(old, str) and isinstance(new, str)):
        return False
    a, b = _NUMBER.split(old), _NUMBER.split(new)

    def close(x: str, y: str) -> bool:
        last = min(10.0 ** int(Decimal(text).as_tuple().exponent) for text in (x, y))
        rounding = min(1.001 * last, 0.01 * float(x))
        return math.isclose(float(x), float(y), rel_tol=tolerance, abs_tol=rounding)

    return a[::2] == b[::2] and all(map(close, a[1::2], b[1::2]))


def _columns(path: Path) -> list[tuple[str, np.ndarray]]:
    if not path.is_file():
        return []
    with path.open(encoding="utf-8-sig", newline="") as file:
        table = zip(*csv.reader(file), strict=False)
        return [(name, np.array([float(c) for c in cells if c])) for name, *cells in table]


def _data_moved(figure: Figure, record: Path, run: Path) -> Iterator[str]:
    """On a logarithmic axis each point is its own scale; on a linear one, the column's largest."""
    then, now = _columns(record), _columns(run)
    if len(then) != len(now):
        yield f"{_name(figure)}: {len(then)} columns of data became {len(now)}"
        return
    for index, ((name, old), (renamed, new)) in enumerate(zip(then, now, strict=True)):
        where = f"{_name(figure)}, {name}"
        if name != renamed and not _same_text(name, renamed, figure.tolerance):
            yield f"{where}: is now called {renamed!r}"
        if old.shape != new.shape:
            yield f"{where}: {old.size} points became {new.size}"
            continue
        size = np.where(np.isfinite(old), np.abs(old), 0)
        scale = size if index in figure.log_columns else size.max(initial=0)
        with np.errstate(all="ignore"):
            change = np.nan_to_num(np.abs(new - old) / scale, nan=np.inf, posinf=np.inf)
        change[(old == new) | (np.isnan(old) & np.isnan(new))] = 0
        if count := np.count_nonzero(change > figure.tolerance):
            worst = change.argmax()
            yield (
                f"{where}: {count} of {old.size} points moved, by up to {100 * change[worst]:.3g} %"
                f" ({old[worst]:.7g} became {new[worst]:.7g})"
            )
