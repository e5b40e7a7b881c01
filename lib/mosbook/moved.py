"""Modules that have moved since a release. Their old names still import, through this one table."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import CodeType, ModuleType
from typing import Any

#: Each old name under `mosbook`, and the module or modules that now hold what it held.
MOVED: dict[str, tuple[str, ...]] = {
    "cli": ("commands.app",),
    "commands.display": ("commands.terminal", "commands.fit"),
    "commands.measurements": (
        "commands.extract",
        "commands.fit",
        "commands.download",
        "commands.options",
    ),
    "sources": ("dependencies",),
    "equations.ballistic.functions": ("equations.special",),
    "equations.core": ("equations.algebra",),
    "equations.printing": ("equations.typeset", "equations.codegen"),
    "equations.double_gate.constants": ("equations.double_gate.amplitudes",),
    "equations.small_signal": ("equations.mosfet.conductances", "equations.mosfet.speed"),
    "measured.cells": ("measured.formats.cells",),
    "measured.mdm": ("measured.formats.mdm",),
    "measured.study": ("measured.foundries.study",),
    "measured.summary": ("measured.foundries.summary",),
    "measured.table": ("measured.formats.table",),
    "measured.text": ("measured.formats.text", "measured.formats.names"),
    "measured.title": ("measured.formats.title",),
    "measured.upstream": ("measured.foundries.upstream",),
    "models.ballistic_table": ("models.ballistic.table",),
    "models.double_gate_channel": ("models.double_gate.channel",),
    "models.double_gate_modes": ("models.double_gate.modes",),
    "models.gate_stack": ("models.capacitor.stack",),
    "models.strained_nmos_improved": ("models.strained_nmos.classical",),
    "models.strained_nmos_stack": ("models.strained_nmos.stack",),
    "reference.core": ("reference.drift_diffusion",),
    "report.fit_plot": ("commands.fit_plot",),
}


def homes(module: str) -> list[str]:
    """The modules that now stand for `module`: itself, unless it has moved."""
    return [f"mosbook.{new}" for new in MOVED.get(module.removeprefix("mosbook."), ())] or [module]


class _View(ModuleType):
    def __setattr__(self, name: str, value: Any) -> None:
        """A setting that a program changes must reach the module that reads it."""
        for part in map(import_module, homes(self.__name__)):
            if not name.startswith("__") and name in vars(part):
                setattr(part, name, value)
        super().__setattr__(name, value)


class Finder:
    """Imports an old name: as the very module that it became, or as a view of its several parts."""

    def find_spec(self, name: str, *_: Any) -> ModuleSpec | None:
        moved = name.startswith("mosbook.") and homes(name) != [name]
        return ModuleSpec(name, self) if moved else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        parts = [import_module(name) for name in homes(module.__name__)]
        if len(parts) == 1:
            sys.modules[module.__name__] = parts[0]
            return
        for part in reversed(parts):
            vars(module).update({k: v for k, v in vars(part).items() if not k.startswith("__")})
        module.__class__ = _View

    def get_code(self, name: str) -> CodeType:
        """For `python -m` with an old name."""
        spec: Any = find_spec(homes(name)[0])
        return spec.loader.get_code(spec.name)
