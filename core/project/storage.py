"""The project file: versioned, readable JSON, in which paths are relative to the file."""

import json
import os
import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import msgspec

from routescope.core.errors import InputError
from routescope.core.files import MEGABYTE, replacing
from routescope.core.formats.maps.bundled import BUNDLED_MAPS
from routescope.core.formats.sniffing import opening_text
from routescope.core.formats.text import read_text
from routescope.core.project.document import Project

SUFFIX = ".routescope"
FORMAT = "routescope-project"
VERSION = 1
MAX_BYTES = 500 * MEGABYTE

# The classes of a mode's inputs and plan, or None for a mode that is not known.
ModeTypes = Callable[[str], tuple[Any, Any] | None]
_SHORT_LIST = re.compile(rb"\[\n[^\[\]{}]{1,400}\]")


def is_project(path: Path) -> bool:
    return path.suffix.lower() == SUFFIX or (path.is_file() and f'"{FORMAT}"' in opening_text(path)[:200])


def write_project(path: Path, project: Project) -> None:
    """The old file stays whole until the new one is."""
    folder = path.resolve().parent
    plain = msgspec.to_builtins(project)
    content = {"format": FORMAT, "version": VERSION, **plain.pop("document"), **plain}
    if content["recovers"] is None:
        del content["recovers"]
    _convert_paths(content, lambda source: _relative(source, folder))
    text = msgspec.json.format(msgspec.json.encode(content), indent=1)
    with replacing(path) as scratch:
        scratch.write_bytes(_SHORT_LIST.sub(lambda found: re.sub(rb"\n *", b" ", found[0]), text) + b"\n")


def read_project(path: Path, mode_types: ModeTypes) -> Project:
    content = _parse(path)
    folder = path.resolve().parent
    try:
        msgspec.convert({"document": content}, Project)  # so that the paths are where they are looked for
        _convert_paths(content, lambda source: os.path.normpath(folder / source))
        project = msgspec.convert(content | {"document": content}, Project)
        modes = dict(project.document.modes)
        for key, state in modes.items():
            if types := mode_types(key):
                inputs = _typed(state.inputs, types[0], f"$.modes.{key}.inputs")
                modes[key] = replace(
                    state, inputs=inputs, plan=_typed(state.plan, types[1], f"$.modes.{key}.plan")
                )
    except (msgspec.ValidationError, InputError) as error:
        raise InputError(f"the project is damaged: {str(error).replace('$.document', '$')}", path) from error
    return replace(project, document=replace(project.document, modes=modes))


def _typed(plain: Any, kind: Any, where: str) -> Any:
    try:
        return msgspec.convert(plain, kind | None)
    except msgspec.ValidationError as error:
        raise InputError(str(error).replace("`$", f"`{where}")) from error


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
    reference = content.get("map", {})
    if reference.get("source") and reference["source"] not in BUNDLED_MAPS:
        reference["source"] = convert(reference["source"])
    for state in content.get("modes", {}).values():
        inputs = state.get("inputs")
        for name, value in inputs.items() if isinstance(inputs, dict) else ():
            if name.endswith("_file") and isinstance(value, str) and value:
                inputs[name] = convert(value)


def _relative(source: str, folder: Path) -> str:
    try:
        relative = Path(os.path.relpath(Path(source).resolve(), folder)).as_posix()
    except ValueError:  # on another drive
        return source
    return f"./{relative}" if relative in BUNDLED_MAPS else relative
