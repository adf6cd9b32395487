"""Rules in a TOML file."""

import difflib
import re
import tomllib
from dataclasses import asdict, replace
from os import PathLike
from pathlib import Path
from typing import Any

from routescope.core.crew.rules import RULES, SETTINGS, Rules, setting_fault
from routescope.core.errors import InputError
from routescope.core.files import MEGABYTE, replacing
from routescope.core.formats.text import read_text

_NO_LIMIT = "none"
_KEYS = (*SETTINGS, "one_clock", "based_on")


def read_rules(source: str | PathLike[str]) -> Rules:
    """The rules of a name or a file.

    Args:
        source: "brazil", "thesis", "long-haul" or a TOML file, with times in minutes. What a file leaves out
            comes from the rules that it is `based_on`.

    Raises:
        InputError: There are no such rules, or a key or value is wrong. It names the line.
    """
    if isinstance(source, str) and source.lower() in RULES:
        return RULES[source.lower()]
    path = Path(source).expanduser()
    if not path.suffix and not path.exists():
        raise InputError(f"There are no rules '{source}'. Give {', '.join(RULES)} or a file.")
    text = read_text(path, MEGABYTE)[0]
    values = _parse(text, path)
    start = str(values.pop("based_on", "brazil")).lower()
    if start not in RULES:
        raise InputError(f"based_on must be {' or '.join(RULES)}.", path, _line_of("based_on", text))
    for key, value in values.items():
        if isinstance(value, str) and value.lower() == _NO_LIMIT:
            values[key] = None
        if fault := setting_fault(key, values[key]) if key in _KEYS else _unknown(key):
            raise InputError(fault, path, _line_of(key, text))
    try:
        return replace(RULES[start], **values)
    except InputError as error:
        raise InputError(error.cause, path) from None


def write_rules(path: str | PathLike[str], rules: Rules) -> None:
    """Write every one of the `rules` to the TOML file at `path`, in minutes, for `read_rules` to read.

    Raises:
        InputError: The file cannot be written.
    """
    lines = [f'# Crew rules. Times are in minutes; "{_NO_LIMIT}" sets no limit.']
    for key, value in asdict(rules).items():
        written = f'"{_NO_LIMIT}"' if value is None else str(value).lower()
        title = SETTINGS[key].title if key in SETTINGS else "Take times as they stand, without zones"
        lines.append(f"{f'{key} = {written}':<30} # {title}")
    with replacing(Path(path)) as scratch:
        scratch.write_text("\n".join(lines) + "\n", encoding="utf-8")


def _parse(text: str, path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        line = re.search(r"at line (\d+)", str(error))
        cause = "this is not TOML. Each line should read like: max_duty_min = 660"
        raise InputError(cause, path, int(line[1]) if line else text.rstrip().count("\n") + 1) from None


def _unknown(key: str) -> str:
    close = difflib.get_close_matches(key.lower(), _KEYS, 1)
    advice = f"Did you mean {close[0]}?" if close else f"The rules are {', '.join(_KEYS)}."
    return f"there is no rule '{key}'. {advice}"


def _line_of(key: str, text: str) -> int | None:
    found = re.search(rf"^[ \t\[\"']*{re.escape(key)}(?!\w)", text, re.MULTILINE)
    return text.count("\n", 0, found.start()) + 1 if found else None
