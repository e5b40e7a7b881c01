"""Write files and folders whole or not at all."""

import math
import os
import shutil
from collections.abc import Mapping
from pathlib import Path
from typing import Any


class _Unsavable(TypeError, ValueError):
    """Callers catch it as either."""


def as_json(value: Any, digits: int = 17) -> Any:
    """A value in JSON's own types, to so many digits. A number that is not finite becomes None."""
    if isinstance(value, Mapping):
        return {str(key): as_json(item, digits) for key, item in value.items()}
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return [as_json(item, digits) for item in value]
    if isinstance(value, float):
        return float(f"{value:.{digits}g}") if math.isfinite(value) else None
    if not isinstance(value, str | int | None):
        raise _Unsavable(f"{value!r} cannot be saved as JSON: it is neither a number nor text")
    return value


def write(path: Path, content: str | bytes, *, overwrite: bool = False) -> None:
    """Write a file in a folder that exists. An existing file is replaced only with `overwrite`.

    Text is UTF-8, with the same bytes on every platform.
    """
    if not path.parent.is_dir():
        raise FileNotFoundError(f"cannot write {path}: the folder {path.parent} does not exist")
    draft = path.with_name(f".{os.urandom(6).hex()}.part")
    try:
        draft.write_bytes(content.encode() if isinstance(content, str) else content)
        if not overwrite:
            path.touch(exist_ok=False)  # claims the name, even against another process
        draft.replace(path)
    except FileExistsError:
        raise FileExistsError(f"{path} exists: choose another name, or ask to overwrite") from None
    except OSError as error:
        raise type(error)(f"cannot write {path}: {error.strerror}") from None
    finally:
        draft.unlink(missing_ok=True)


def put(path: Path, content: str | bytes) -> None:
    """Write a file that is ours to replace, and make its folder."""
    path.parent.mkdir(parents=True, exist_ok=True)
    write(path, content, overwrite=True)


def replace_folder(draft: Path, target: Path) -> None:
    """Put a finished folder in place of another, which stays whole until then."""
    old = target.with_name(f".{target.name}.old")
    shutil.rmtree(old, ignore_errors=True)
    target.parent.mkdir(parents=True, exist_ok=True)
    if target.exists():
        target.rename(old)
    draft.rename(target)
    shutil.rmtree(old, ignore_errors=True)
