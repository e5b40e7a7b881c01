"""`mosbook download`. It imports what it needs only when it runs."""

from pathlib import Path
from typing import Annotated

import typer


def download(
    folder: Annotated[Path, typer.Argument(help="Where to put the files.")] = Path("measured-data"),
    mirror: Annotated[
        str | None, typer.Option(help="A server with the paths OWNER/REPOSITORY/COMMIT/FILE.")
    ] = None,
) -> None:
    """Download the foundries' measurements (about 4 MB) and check their hashes."""
    import shlex
    from collections import Counter

    from rich.console import Console
    from rich.progress import track

    from mosbook.measured.foundries import upstream

    files, console = upstream.published(), Console(stderr=True)
    steps = upstream.fetch(folder, files, mirror or upstream.HOST)
    counts: Counter[str] = Counter()
    quiet = not console.is_terminal
    for path, action in track(steps, "Downloading", len(files), console=console, disable=quiet):
        counts[action] += 1
        if action == "replaced":
            typer.echo(f"{path} differed from the published file and was replaced.", err=True)
    done = ", ".join(f"{count} {action}" for action, count in counts.items())
    typer.echo(f"{len(files)} files are in {folder} ({done}). {upstream.CREDIT}")
    typer.echo(f"To use them: mosbook build --data {shlex.quote(str(folder))}")
