"""A device's parameters in a versioned JSON file, which later releases will still read."""

import dataclasses
import json
import os
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import mosbook
from mosbook.files import as_json, write

FORMAT = "mosbook-device"
VERSION = 1
_MAX_BYTES = 20_000_000
#: How many parameters each model had in a release. A file of that release rightly lacks the others,
#: which their defaults, or the model's `upgraded`, set so that the device stays as it was.
_RELEASED = {
    "mosbook 0.1.0": {
        "BallisticMosfet": 25,
        "MosCapacitor": 7,
        "Mosfet": 15,
        "StrainedNmos": 12,
        "StrainedPmos": 17,
        "TripleMaterialGate": 11,
    }
}


def save(
    device: Any,
    path: str | os.PathLike[str],
    *,
    about: Mapping[str, Any] | None = None,
    overwrite: bool = False,
) -> None:
    """Save every parameter of one of the book's devices, in SI units and at full precision.

    Args:
        device: the device.
        path: the file to write.
        about: anything that JSON can hold, such as the data and the error of a fit.
        overwrite: replace the file if it exists, where otherwise FileExistsError is raised.
    """
    model = type(device).__name__
    if model not in mosbook.__all__:
        raise ValueError(f"a {model} cannot be saved, only {', '.join(mosbook.__all__)}")
    fields = [field for field in dataclasses.fields(device) if field.init]
    content = {
        "format": FORMAT,
        "version": VERSION,
        "written_by": f"mosbook {mosbook.__version__}",
        "model": model,
        "parameters": {field.name: getattr(device, field.name) for field in fields},
        "units": {f.name: f.metadata["unit"] for f in fields if f.metadata.get("unit")},
        "about": dict(about or {}),
    }
    text = json.dumps(content, indent=2, default=as_json, allow_nan=False, ensure_ascii=False)
    write(Path(path), f"{text}\n".encode(errors="backslashreplace"), overwrite=overwrite)


def _once(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    content: dict[str, Any] = {}
    for key, value in pairs:
        if key in content:
            raise ValueError(f"{key!r} is given twice")
        content[key] = value
    return content


def _content(path: Path) -> dict[str, Any]:
    with path.open("rb") as file:
        raw = file.read(_MAX_BYTES + 1)
    if len(raw) > _MAX_BYTES:
        raise ValueError(f"{path} is over {_MAX_BYTES // 10**6} MB: too large for a saved device")
    try:
        content = json.loads(raw, object_pairs_hook=_once)
    except json.JSONDecodeError as error:
        cause = f"the file is damaged or is not JSON ({error.msg})"
        raise ValueError(f"{path}, line {error.lineno}: {cause}") from None
    except UnicodeDecodeError:
        raise ValueError(f"{path} is damaged or is not UTF-8 text") from None
    except (ValueError, RecursionError) as error:
        raise ValueError(f"{path} is damaged: {error}") from None
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise ValueError(f'{path} is not a saved device: it lacks "format": "{FORMAT}"')
    version = content.get("version")
    if type(version) is not int or version < 1:
        raise ValueError(f"{path} is damaged: its version, {version!r}, is not 1, 2, 3...")
    if version > VERSION:
        cause = f"format {version} is newer than this mosbook reads (up to {VERSION})"
        raise ValueError(f"{path}: {cause}: upgrade mosbook")
    if not isinstance(content.get("parameters"), dict):
        raise ValueError(f"{path} is damaged: it has no parameters")
    return content


def load(path: str | os.PathLike[str], expected: type = object) -> Any:
    """The device in a file from `save` or `mosbook fit`. It must be of the class `expected`.

    A parameter that the file lacks takes its default, with a warning unless a later release added
    it. Any other fault is a ValueError that names the file.
    """
    content = _content(Path(path))
    name, parameters = content.get("model"), content["parameters"]
    if name not in mosbook.__all__:
        raise ValueError(f"{path}: the model {name!r} is not one of {', '.join(mosbook.__all__)}")
    model = getattr(mosbook, name)
    if not issubclass(model, expected):
        raise ValueError(f"{path} holds a {name}, not a {expected.__name__}")
    known = [field.name for field in dataclasses.fields(model) if field.init]
    if unknown := [key for key in parameters if key not in known]:
        cause = f"{name} has no parameter {unknown[0]!r}"
        raise ValueError(f"{path}: {cause}: correct the name, or upgrade mosbook")
    try:
        device = model(**model.upgraded(parameters))
    except (ValueError, TypeError) as error:
        raise ValueError(f"{path}: {error}") from None
    complete = _RELEASED.get(str(content.get("written_by")), {}).get(name, len(known))
    if len(parameters) < complete:
        missing = [key for key in known if key not in parameters]
        warnings.warn(f"{path} lacks {', '.join(missing)}: using the default", stacklevel=2)
    return device
