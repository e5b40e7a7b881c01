"""MOSFET Models, Replicated: the device models of the book, in SI units."""

import sys
import time
from importlib import import_module
from typing import TYPE_CHECKING, Any

from mosbook import moved

if TYPE_CHECKING:
    from mosbook.models.ballistic import BallisticMosfet
    from mosbook.models.capacitor import MosCapacitor
    from mosbook.models.double_gate import TripleMaterialGate
    from mosbook.models.inverter import Inverter
    from mosbook.models.mosfet import Mosfet
    from mosbook.models.strained_nmos import StrainedNmos
    from mosbook.models.strained_pmos import StrainedPmos

sys.meta_path.insert(0, moved.Finder())

__version__ = "0.2.0"
_IMPORTED = time.time()  # a file edited since may differ from its module in memory
__all__ = [
    "BallisticMosfet",
    "Inverter",
    "MosCapacitor",
    "Mosfet",
    "StrainedNmos",
    "StrainedPmos",
    "TripleMaterialGate",
]

# Loaded on first use, so that a program pays only for the devices it needs.
_HOMES = {
    "BallisticMosfet": "ballistic",
    "Inverter": "inverter",
    "MosCapacitor": "capacitor",
    "Mosfet": "mosfet",
    "StrainedNmos": "strained_nmos",
    "StrainedPmos": "strained_pmos",
    "TripleMaterialGate": "double_gate",
}


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(import_module(f"mosbook.models.{_HOMES[name]}"), name)
    if name == "reference":
        return import_module("mosbook.reference")
    raise AttributeError(f"module 'mosbook' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
