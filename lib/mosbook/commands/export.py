"""`mosbook export`. It imports what it needs only when it runs."""

import warnings
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from mosbook.commands import outputs


class Language(StrEnum):
    """What a device can be written as."""

    spice = "spice"
    verilog_a = "verilog-a"


def export(
    device: Annotated[Path, typer.Argument(help="A file from `mosbook fit` or a device's `save`.")],
    to: Annotated[Language, typer.Option(help="An ngspice subcircuit or a Verilog-A module.")],
    name: Annotated[str, typer.Option(help="Its name in a netlist, such as nch.")],
    out: Annotated[Path, typer.Option(help="The file to write.")],
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace that file.")] = False,
) -> None:
    """Write a saved Mosfet or BallisticMosfet for a circuit simulator."""
    from mosbook.export import save
    from mosbook.models import saved

    with warnings.catch_warnings(record=True, action="always") as notes:
        loaded = saved.load(device)
    for note in notes:
        typer.echo(f"Note: {note.message}.", err=True)
    outputs.check(out, overwrite, [device], "the saved device itself")
    save(loaded, out, to=to.value, name=name, overwrite=overwrite)
    kind = "subcircuit" if to is Language.spice else "module"
    sizes = f"w={loaded.W:g} and l={loaded.L:g}"
    typer.echo(f"Saved {out}: the {kind} {name}, with terminals d g s b and by default {sizes}")
