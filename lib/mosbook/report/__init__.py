"""What a notebook calls: parameters, equations, figures, claims and errata."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from mosbook.report import rules
    from mosbook.report.live import Axis, Slider
    from mosbook.report.page import Page
    from mosbook.report.style import COLORS, MATERIALS, POINTS, subplots
    from mosbook.report.text import millivolts, number, percent

__all__ = [
    "COLORS",
    "MATERIALS",
    "POINTS",
    "Axis",
    "Page",
    "Slider",
    "millivolts",
    "number",
    "percent",
    "rules",
    "subplots",
]

# Loaded on first use: the build reads parameters and records without matplotlib or sympy.
_HOMES = {"Axis": "live", "Slider": "live", "Page": "page"}
_HOMES |= dict.fromkeys(("millivolts", "number", "percent"), "text")


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'mosbook.report' has no attribute {name!r}")
    if name == "rules":
        return import_module("mosbook.report.rules")
    return getattr(import_module(f"mosbook.report.{_HOMES.get(name, 'style')}"), name)
