"""A transistor for a circuit simulator, printed from the equations that Python evaluates."""

from os import PathLike
from pathlib import Path
from typing import Any

from mosbook import files
from mosbook.export import names, ngspice, subcircuit, transistor, veriloga
from mosbook.models.device import one_of

__all__ = ["ngspice", "save", "spice", "verilog_a"]


def spice(device: Any, name: str) -> str:
    """The text of an ngspice subcircuit that behaves as a `Mosfet` or a `BallisticMosfet` does.

    Its terminals are ``d g s b``. Its parameters ``w`` and ``l`` are in metres, and default to the
    device's own. A device that cannot be exported, or an unfit name, raises a ValueError.
    """
    return subcircuit.text(transistor.record(device, feedback=True), names.checked(name))


def verilog_a(device: Any, name: str) -> str:
    """The text of a Verilog-A module, with the terminals and parameters that `spice` gives."""
    return veriloga.text(transistor.record(device, feedback=False), names.checked(name))


def save(
    device: Any, path: str | PathLike[str], *, to: str, name: str, overwrite: bool = False
) -> None:
    """Write a device `to` "spice" or "verilog-a". A file is replaced only with `overwrite`."""
    language = spice if one_of("to", to, ("spice", "verilog-a")) == "spice" else verilog_a
    files.write(Path(path), language(device, name), overwrite=overwrite)
