"""Numeric functions compiled from `mosbook.equations`, and kept on disk so that sympy runs once."""

import hashlib
import json
import os
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from importlib import import_module
from pathlib import Path
from typing import Any

from mosbook import _IMPORTED, dependencies, files
from mosbook.models.binding import bind

_CODEGEN = "mosbook.equations.codegen"  # imported only to compile, since it needs sympy

#: The equation files behind all that this process has evaluated. The build cache depends on them.
used_files: set[Path] = set()


def cache_folder() -> Path:
    """`MOSBOOK_CACHE` if set, otherwise the user's cache folder."""
    if chosen := os.environ.get("MOSBOOK_CACHE"):
        return Path(chosen)
    from platformdirs import user_cache_path

    return user_cache_path("mosbook")


class compiled:
    """The equations of one module as numeric functions.

    `compiled("silicon").fermi_potential(device, N_A=1e23)` evaluates that equation. Each symbol
    takes its value from the keywords, else from the device's attribute of that name, else from
    `mosbook.constants` or its own `value`. The result broadcasts over all that was passed, even if
    it is a constant. A keyword that is a parameter of the device also changes what the device
    computes from it. A keyword without effect, or a namesake of another meaning, gives a warning.
    """

    def __init__(self, module: str) -> None:
        self._module = f"mosbook.equations.{module}"

    def __getattr__(self, name: str) -> Callable[..., Any]:
        if name.startswith("_"):
            raise AttributeError(name)
        code = self._load(name, lambda codegen, module: codegen.python(getattr(module, name)()))
        function = bind(code, f"{self._module}.{name}")
        setattr(self, name, function)
        return function

    def _symbols(self) -> list[list[str]]:
        """The name, unit and meaning of every symbol in the module."""
        return list(json.loads(self._load("_symbols", lambda codegen, m: codegen.glossary(m))))

    @cached_property
    def _files(self) -> list[Path]:
        return dependencies.closure(self._module) + dependencies.closure(_CODEGEN)

    @cached_property
    def _key(self) -> str:
        used_files.update(self._files)
        return dependencies.digest(self._files)[:20]

    def _load(self, name: str, make: Callable[[Any, Any], str]) -> str:
        path = cache_folder() / f"{self._module}-{self._key}" / f"{name}.txt"
        with suppress(OSError, UnicodeError):
            seal, _, code = path.read_text(encoding="utf-8").partition("\n")
            if seal == _seal(name, code):
                return code
        code = make(import_module(_CODEGEN), import_module(self._module))
        if any(_IMPORTED < file.stat().st_mtime <= time.time() for file in self._files):
            return code  # the key and the code may come from different versions of that file
        with suppress(OSError):  # without a writable cache we only lose time
            files.put(path, f"{_seal(name, code)}\n{code}")
        return code


def follows(equations: compiled, name: str, doc: str) -> Any:
    """A device's property that is one equation, evaluated once on the device itself."""

    def value(device: Any) -> Any:
        return getattr(equations, name)(device)

    value.__doc__ = doc
    return cached_property(value)


def numeric(expr: Any) -> Callable[..., Any]:
    """Compile any sympy expression. The result is called as a `compiled` equation is."""
    return bind(import_module(_CODEGEN).python(expr), "the expression")


def _seal(name: str, code: str) -> str:
    return hashlib.sha256((name + code).encode()).hexdigest()
