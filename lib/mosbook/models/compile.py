"""Numeric functions compiled from `mosbook.equations`, and kept on disk so that sympy runs once."""

import hashlib
import os
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

from mosbook import _IMPORTED, constants, dependencies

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
    `mosbook.constants`. The result broadcasts over all that was passed, even if it is a constant.
    """

    def __init__(self, module: str) -> None:
        self._module = f"mosbook.equations.{module}"

    def __getattr__(self, name: str) -> Callable[..., Any]:
        if name.startswith("_"):
            raise AttributeError(name)
        function = _bind(self._load(name), f"{self._module}.{name}")
        setattr(self, name, function)
        return function

    @cached_property
    def _files(self) -> list[Path]:
        return dependencies.closure(self._module) + dependencies.closure(
            "mosbook.equations.codegen"
        )

    @cached_property
    def _key(self) -> str:
        used_files.update(self._files)
        return dependencies.digest(self._files)[:20]

    def _load(self, name: str) -> str:
        path = cache_folder() / f"{self._module}-{self._key}" / f"{name}.txt"
        with suppress(OSError, UnicodeError):
            seal, _, code = path.read_text(encoding="utf-8").partition("\n")
            if seal == _seal(name, code):
                return code
        from mosbook.equations.codegen import python

        code = python(getattr(import_module(self._module), name)())
        if any(_IMPORTED < file.stat().st_mtime <= time.time() for file in self._files):
            return code  # the key and the code may come from different versions of that file
        with suppress(OSError):  # without a writable cache we only lose time
            path.parent.mkdir(parents=True, exist_ok=True)
            draft = path.with_suffix(f".{os.urandom(8).hex()}")
            draft.write_text(f"{_seal(name, code)}\n{code}", encoding="utf-8")
            draft.replace(path)
        return code


def numeric(expr: Any) -> Callable[..., Any]:
    """Compile any sympy expression. The result is called as a `compiled` equation is."""
    from mosbook.equations.codegen import python

    return _bind(python(expr), "the expression")


def _seal(name: str, code: str) -> str:
    return hashlib.sha256((name + code).encode()).hexdigest()


def _bind(code: str, label: str) -> Callable[..., Any]:
    namespace: dict[str, Any] = {}
    exec(compile(code, f"<{label}>", "exec"), namespace)
    function = namespace["function"]
    names = function.__code__.co_varnames[: function.__code__.co_argcount]

    def evaluate(device: Any = None, /, **values: Any) -> Any:
        arguments = []
        for name in names:
            value = values[name] if name in values else getattr(device, name, None)
            if value is None:
                value = getattr(constants, name, None)
            if value is None:
                raise TypeError(f"{label} needs a value for {name}")
            arguments.append(np.asarray(value, dtype=float)[()])
        result = function(*arguments)
        if isinstance(result, tuple):
            return result
        result = np.asarray(result, dtype=float)
        if unused := [np.shape(values[name]) for name in values if name not in names]:
            shape = np.broadcast_shapes(result.shape, *unused)
            if shape != result.shape:
                result = np.broadcast_to(result, shape).copy()
        return result[()]

    return evaluate
