"""Stored simulation results, so that the book builds quickly, and where DEVSIM is not to be had.

A file's name is a hash of the solver's arguments and of its code: when either changes, the old
file is no longer found. The book's results are in the package. If the environment variable
MOSBOOK_STORE names a folder, results are also read from there, and new ones are written there.
"""

import hashlib
import json
import os
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from mosbook.files import put
from mosbook.reference import workers
from mosbook.reference.fingerprint import code_hash
from mosbook.reference.records import Request, Result, rounded

PACKAGED = Path(__file__).parent / "stored"
FORMAT = 1
DIGITS = 7


def filename(request: Request) -> str:
    """The name under which the result of ``request`` is stored, with the solver as it is now."""
    key = hashlib.sha256((code_hash(request.module) + request.text).encode()).hexdigest()
    solver = request.solver.removeprefix("mosbook.reference.").removesuffix(":solve")
    return f"{solver.replace(':', '.')}-{key[:16]}.json"


def _compact(value: Any) -> str:
    return json.dumps(value, separators=(",", ":"), sort_keys=True)


def _checksum(results: Any) -> str:
    return hashlib.sha256(_compact(results).encode()).hexdigest()[:16]


def _rounded(result: Result) -> Result:
    each = np.vectorize(lambda value: rounded(value, DIGITS), otypes=[float])
    return Result({name: each(result[name]) for name in result})


def _save(folder: Path, request: Request, result: Result) -> None:
    results = {name: result[name].tolist() for name in result}
    head = {
        "format": FORMAT,
        "solver": request.solver,
        "code": code_hash(request.module),
        "arguments": request.arguments,
        "checksum": _checksum(results),
    }
    text = "".join(f' "{name}": {_compact(value)},\n' for name, value in head.items())
    arrays = ",\n".join(f"  {json.dumps(name)}: {_compact(v)}" for name, v in results.items())
    put(folder / filename(request), f'{{\n{text} "results": {{\n{arrays}\n }}\n}}\n')


def load(path: str | os.PathLike[str]) -> tuple[Request, Result]:
    """Read a stored file. Raise ValueError if it is damaged, or if its solver has since changed."""
    try:
        data = json.loads(Path(path).read_bytes())
        if data["format"] != FORMAT:
            raise ValueError(f"its format is {data['format']!r}, not {FORMAT}")
        request = Request(data["solver"], data["arguments"])
        if data["code"] != code_hash(request.module):
            raise ValueError("it is stale, since the solver's code has changed")
        if data["checksum"] != _checksum(data["results"]):
            raise ValueError("its results do not match their checksum")
        return request, Result(data["results"])
    except (ValueError, KeyError, TypeError) as error:
        raise ValueError(f"{path} is not a usable stored result: {error}") from error


def _find(folders: list[Path], request: Request) -> Result | None:
    for folder in folders:
        with suppress(OSError, ValueError):
            stored, result = load(folder / filename(request))
            if stored == request:
                return result
    return None


def fetch(requests: Iterable[Request], *, compute: bool) -> list[Result | None]:
    """The result of every request, to seven digits, whether it was stored or is solved now.

    Parameters
    ----------
    compute
        Whether to solve what is not stored, on as many cores as MOSBOOK_WORKERS allows (by
        default, all). Otherwise a missing result is None.
    """
    requests = list(requests)
    chosen = os.environ.get("MOSBOOK_STORE")
    folders = [Path(chosen)] if chosen else []
    folders += [] if os.environ.get("MOSBOOK_RESIMULATE") else [PACKAGED]
    found = {request: _find(folders, request) for request in requests}
    if compute:
        missing = [request for request, result in found.items() if result is None]
        for index, result in workers.run(missing, workers.available()):
            found[missing[index]] = result = _rounded(result)
            if chosen:
                _save(Path(chosen), missing[index], result)
    return [found[request] for request in requests]
