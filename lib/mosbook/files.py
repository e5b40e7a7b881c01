"""Write files and folders whole or not at all."""

import os
import shutil
from pathlib import Path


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
