"""The foundries' measurements: where each file is published, and a checked download of them all."""

import csv
import logging
import re
from collections.abc import Iterator
from pathlib import Path
from time import sleep
from typing import NamedTuple
from urllib.parse import quote

HOST = "https://raw.githubusercontent.com"
ATTEMPTS = 5  # for each file
LONGEST_WAIT = 60.0  # s, whatever the server asks for
_BUSY = (408, 429, 500, 502, 503, 504)
CREDIT = "The measurements are by the IHP PDK Authors and the SkyWater PDK Authors (Apache-2.0)."


class Published(NamedTuple):
    """One file: its place in the local folder and in its repository, and its hash."""

    file: str
    repository: str
    commit: str
    path: str
    sha256: str


def published() -> list[Published]:
    """All the files, pinned to the commits that the book was tested with."""
    with Path(__file__).with_name("upstream.csv").open(encoding="utf-8", newline="") as file:
        return [Published(**row) for row in csv.DictReader(file)]


def downloaded(folder: Path, pattern: str) -> list[Path]:
    """The published files whose names match a regular expression. All must be in `folder`."""
    paths = [folder / entry.file for entry in published() if re.search(pattern, entry.file)]
    if missing := [path for path in paths if not path.is_file()]:
        raise FileNotFoundError(f"{missing[0]} is missing: run mosbook download {folder}")
    return paths


def _retrieve(url: str, sha256: str, target: Path) -> None:
    """Download one file, and try again while the server is busy or the connection breaks."""
    import pooch
    import requests

    downloader = pooch.HTTPDownloader(timeout=30)
    for attempt in range(ATTEMPTS):
        try:
            pooch.retrieve(url, sha256, target.name, target.parent, downloader=downloader)
            return
        except requests.RequestException as error:
            response = error.response
            final = response is not None and response.status_code not in _BUSY
            if final or attempt == ATTEMPTS - 1:
                raise
            asked = "" if response is None else response.headers.get("Retry-After", "")
            sleep(min(float(asked) if asked.isdecimal() else 2.0**attempt, LONGEST_WAIT))


def fetch(folder: Path, files: list[Published], host: str) -> Iterator[tuple[Path, str]]:
    """Bring each file into `folder`, and yield its path with "kept", "downloaded" or "replaced".

    A file appears only once its hash is right, so an interrupted download can be run again.
    """
    import pooch

    if not host.startswith(("http://", "https://")):
        raise ValueError(f"the mirror {host!r} is not an address that starts with http(s)://")
    pooch.get_logger().setLevel(logging.WARNING)
    for entry in files:
        target = folder / entry.file
        present = target.exists()
        if present and pooch.file_hash(str(target)) == entry.sha256:
            yield target, "kept"
            continue
        url = f"{host.rstrip('/')}/{entry.repository}/{entry.commit}/{quote(entry.path)}"
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            _retrieve(url, entry.sha256, target)
        except ValueError:
            raise ValueError(f"{url} does not have the recorded hash and was discarded") from None
        except OSError as error:
            status = getattr(getattr(error, "response", None), "status_code", None)
            cause = f"HTTP status {status}" if status else error.strerror or type(error).__name__
            hint = "run the command again to resume, or give --mirror"
            raise OSError(f"could not download {url} ({cause}): {hint}") from None
        yield target, "replaced" if present else "downloaded"
