"""The recorded summary of appendix B, which stands in for the measurements where they are absent.

``python -m mosbook.measured.foundries.summary FOLDER`` computes it again and rewrites it.
"""

import json
import re
import sys
from copy import deepcopy
from pathlib import Path
from typing import Any

from mosbook.files import as_json, write
from mosbook.measured.foundries.study import Study

VERSION = 1
PATH = Path(__file__).with_name("summary.json")
_computed: dict[Any, dict[str, Any]] = {}  # the fits take half a minute, and a cell may run again


def computed(study: Study) -> dict[str, Any]:
    """The study's summary, exactly as it would be read back from the record."""
    files = tuple((path, path.stat().st_mtime_ns) for path in study.paths)
    if files not in _computed:
        _computed[files] = {"version": VERSION, **as_json(study.summary(), 6)}
    return deepcopy(_computed[files])


def recorded() -> dict[str, Any]:
    """The summary that ships with the package."""
    summary = json.loads(PATH.read_bytes())
    if summary.get("version") != VERSION:
        raise ValueError(f"{PATH} is not a summary of version {VERSION}: reinstall mosbook")
    return summary


def record(summary: dict[str, Any]) -> None:
    """Rewrite the shipped summary, with a line for each device or fit."""
    text = json.dumps(summary, indent=1, allow_nan=False)
    text = re.sub(r"\n {3,}|\n  (?=\})", " ", text)
    write(PATH, f"{text}\n", overwrite=True)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit("usage: python -m mosbook.measured.foundries.summary FOLDER")
    try:
        record(computed(Study(Path(sys.argv[1]))))
    except (ValueError, OSError) as error:
        sys.exit(str(error))
    print(f"Rewrote {PATH}")
