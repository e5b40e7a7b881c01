"""The files that a command will write, checked before it starts its work."""

import itertools
from pathlib import Path


def check(path: Path, overwrite: bool, inputs: list[Path], what: str) -> None:
    """Refuse a path that cannot be written, or must not be. `what` says what the inputs are."""
    if path.is_dir():
        raise ValueError(f"{path} is a folder: --out must name a file")
    if not path.parent.is_dir():
        raise ValueError(f"--out {path}: the folder {path.parent} does not exist")
    if path.exists() and any(file.exists() and path.samefile(file) for file in inputs):
        raise ValueError(f"{path} is {what}: choose another --out")
    if path.exists() and not overwrite:
        raise ValueError(f"{path} exists: choose another --out, or give --overwrite")


def targets(
    out: Path | None, overwrite: bool, inputs: list[Path], stem: str, *suffixes: str
) -> list[Path]:
    """`out`, and its namesake for each further suffix. The default is the first free `stem`."""
    if out is None:
        names = (f"{stem}-{i}" if i > 1 else stem for i in itertools.count(1))
        free = (name for name in names if not any(Path(name + s).exists() for s in suffixes))
        out = Path(next(names if overwrite else free) + suffixes[0])
    if out.suffix.lower() != suffixes[0]:
        raise ValueError(f"--out {out} must name a file that ends in {suffixes[0]}")
    paths = [out, *(out.with_suffix(suffix) for suffix in suffixes[1:])]
    for path in paths:
        check(path, overwrite, inputs, "one of the measurements")
    return paths
