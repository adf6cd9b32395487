"""The project file: versioned, readable JSON, in which paths are relative to the file."""

import hashlib
import json
import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import msgspec

from routescope.core.encoding import dumps
from routescope.core.errors import InputError
from routescope.core.files import MEGABYTE, replacing
from routescope.core.formats.maps.bundled import BUNDLED_MAPS
from routescope.core.formats.sniffing import opening_text
from routescope.core.formats.text import read_text
from routescope.core.project.document import Project
from routescope.core.project.migrations import VERSION, migrate
from routescope.core.project.schema import decode, encode

SUFFIX = ".routescope"
FORMAT = "routescope-project"
MAX_BYTES = 500 * MEGABYTE

_SHORT_LIST = re.compile(rb"\[\n[^\[\]{}]{1,400}\]")


class ChangedOnDiskError(InputError):
    """Saving would overwrite somebody else's work."""


def is_project(path: Path) -> bool:
    return path.suffix.lower() == SUFFIX or (path.is_file() and f'"{FORMAT}"' in opening_text(path)[:200])


def stamp_of(path: Path) -> str:
    """A digest of the file as it is now, by which another program's change to it is noticed."""
    try:
        return hashlib.sha256(path.read_bytes()).hexdigest()
    except OSError:
        return ""


def write_project(path: Path, project: Project, expected_stamp: str = "") -> list[str]:
    """The old file stays whole until the new one is. Returns a warning for each mode saved only in part.

    Raises `ChangedOnDiskError` if the file is there, and no longer has the expected stamp.
    """
    folder = path.resolve().parent
    content, warnings = encode(project)
    _convert_paths(content, lambda source: _relative(source, folder))
    text = msgspec.json.format(dumps({"format": FORMAT, "version": VERSION} | content), indent=1)
    with replacing(path) as scratch:
        scratch.write_bytes(_SHORT_LIST.sub(lambda found: re.sub(rb"\n *", b" ", found[0]), text) + b"\n")
        if expected_stamp and stamp_of(path) not in ("", expected_stamp):
            raise ChangedOnDiskError(
                "another window or program has changed the file since it was opened.", path
            )
    return warnings


def read_project(path: Path) -> Project:
    """A file of any version up to this one. Raises `InputError` with the line or the key that is damaged."""
    content = _parse(path)
    folder = path.resolve().parent
    del content["format"]
    migrate(content, content.pop("version"))
    _convert_paths(content, lambda source: os.path.normpath(folder / source))
    try:
        return decode(content)
    except InputError as error:
        raise InputError(f"the project is damaged: {error}", path) from error


def _parse(path: Path) -> dict[str, Any]:
    def refuse(word: str) -> None:
        raise InputError(f"the project is damaged: {word} is not a number.", path)

    text, was_guessed = read_text(path, MAX_BYTES)
    if was_guessed:
        raise InputError("the file is not in UTF-8, so its names could be misread. Save it as UTF-8.", path)
    try:
        content = json.loads(text, parse_constant=refuse)
    except json.JSONDecodeError as error:
        cause = "is damaged or cut short" if FORMAT in text[:200] else "is not a Routescope project"
        raise InputError(f"the file {cause} ({error.msg}).", path, error.lineno) from None
    except (RecursionError, ValueError):
        content = None
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise InputError("the file is not a Routescope project.", path)
    version = content.get("version")
    if not isinstance(version, int) or version < 1:
        raise InputError("the project is damaged: it has no version.", path)
    if version > VERSION:
        raise InputError(
            f"a newer Routescope saved the project (format {version}; this one reads up to {VERSION}). "
            "Upgrade to open it. The file was not changed.",
            path,
        )
    return content


def _convert_paths(content: dict[str, Any], convert: Callable[[str], str]) -> None:
    """Paths are the map's source, and any input whose name ends in `_file`."""
    reference = _object(content, "map")
    if isinstance(source := reference.get("source"), str) and source and source not in BUNDLED_MAPS:
        reference["source"] = convert(source)
    for key in (modes := _object(content, "modes")):
        inputs = _object(_object(modes, key), "inputs")
        for name, value in inputs.items():
            if name.endswith("_file") and isinstance(value, str) and value:
                inputs[name] = convert(value)


def _object(content: dict[str, Any], key: str) -> dict[str, Any]:
    return content[key] if isinstance(content.get(key), dict) else {}


def _relative(source: str, folder: Path) -> str:
    try:
        relative = Path(os.path.relpath(Path(source).resolve(), folder)).as_posix()
    except ValueError:  # on another drive
        return source
    return f"./{relative}" if relative in BUNDLED_MAPS else relative
