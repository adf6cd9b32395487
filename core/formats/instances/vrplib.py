"""VRPLIB files: lines of `KEY : VALUE`, and then sections of numbers.

The `vrplib` package is not used here, as it names no line and passes over much that is wrong.
"""

import re
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from routescope.core.errors import InputError
from routescope.core.files import MEGABYTE
from routescope.core.formats.sniffing import opening_text
from routescope.core.formats.text import read_text

_MAX_BYTES = 50 * MEGABYTE
_LIMITS = {"DIMENSION": (2, 5_000), "CAPACITY": (1, 10**9), "VEHICLES": (1, 10_000)}
_DISTANCES = ("EUC_2D", "CEIL_2D", "FLOOR_2D", "EXACT_2D", "EXPLICIT")
# The numbers in a row of each section, after the node's own.
_WIDTHS = {"NODE_COORD": 2, "DISPLAY_DATA": 2, "DEMAND": 1, "TIME_WINDOW": 2, "SERVICE_TIME": 1}
_STREAMS = ("DEPOT", "EDGE_WEIGHT")  # their line ends mean nothing
_UNSUPPORTED = ("DISTANCE", "VEHICLES_MAX_DURATION", "VEHICLES_MAX_DISTANCE", "VEHICLES_MAX_RELOADS")
_TYPES = ("CVRP", "ACVRP", "VRP", "VRPTW", "CVRPTW", "TSP", "ATSP")


@dataclass
class VrplibFile:
    """Keys are in capitals and without `_SECTION`. A section's rows lack the node's number."""

    settings: dict[str, str] = field(default_factory=dict)
    sections: dict[str, list[list[float]]] = field(default_factory=dict)

    @property
    def size(self) -> int:
        return int(float(self.settings.get("DIMENSION", 0)))

    def numbers(self, key: str) -> list[float]:
        """All of a section's numbers in a row."""
        return [number for row in self.sections.get(key, ()) for number in row]

    def matrix(self) -> np.ndarray:
        """The distances that the file lists. Raises `InputError` if they are too many or too few."""
        numbers, size = self.numbers("EDGE_WEIGHT"), self.size
        is_half = self.settings.get("EDGE_WEIGHT_FORMAT") == "LOWER_ROW"
        if len(numbers) != (size * (size - 1) // 2 if is_half else size * size):
            raise InputError(f"EDGE_WEIGHT_SECTION is not a matrix of {size:,} nodes.")
        if not is_half:
            return np.reshape(numbers, (size, size))
        lower = np.zeros((size, size))
        lower[np.tril_indices(size, -1)] = numbers
        return lower + lower.T


def is_vrplib(path: Path) -> bool:
    named = path.suffix.lower() in (".vrp", ".tsp", ".atsp")
    return named or re.search(r"(?im)^\s*(DIMENSION|EDGE_WEIGHT_TYPE)\s*:", opening_text(path)) is not None


def parse_vrplib(path: Path) -> VrplibFile:
    """Raises `InputError` with the line, also for a rule that Routescope would not honour."""
    lines, found, section = read_text(path, _MAX_BYTES)[0].split("\n"), VrplibFile(), ""
    for number, line in enumerate([*map(str.strip, lines), "EOF"], 1):
        if not line or line.startswith("#"):
            continue
        key, colon, value = (part.strip() for part in line.upper().partition(":"))
        rows, ends = found.sections.get(section, []), key == "EOF" or key.endswith("_SECTION")
        try:
            if ends and section in _WIDTHS and len(rows) != found.size:
                raise InputError(
                    f"{section}_SECTION has {len(rows):,} rows, and DIMENSION is {found.size:,}."
                )
            if key == "EOF":
                break
            if ends:
                section = key.removesuffix("_SECTION")
                if section not in (*_WIDTHS, *_STREAMS):
                    raise InputError(f"{key} belongs to a kind of problem that Routescope does not plan.")
                found.sections[section] = []
            elif section:
                rows.append(_row(line.split(), section, len(rows) + 1))
            elif not colon:
                raise InputError("this is not a VRPLIB line of the form KEY : VALUE.")
            else:
                _check_setting(key, value)
                found.settings[key] = value
        except InputError as error:
            raise InputError(error.cause, path, min(number, len(lines))) from None
    return found


def read_best_known(path: Path) -> float | None:
    """The cost in the `.sol` file beside an instance, if there is one."""
    path = path.with_suffix(".sol")
    if not path.is_file() or not path.stat().st_size:
        return None
    found = re.search(r"(?im)^\s*cost\s*:?\s*(\d{1,15}(?:\.\d+)?)", read_text(path, _MAX_BYTES)[0])
    return float(found[1]) if found else None


def _number(word: str) -> float:
    with suppress(ValueError):
        if abs(float(word)) < 1e12:
            return float(word)
    raise InputError(f"'{word[:40]}' is not a number.")


def _check_setting(key: str, value: str) -> None:
    if key in _UNSUPPORTED or (key == "TYPE" and value.partition(" ")[0] not in _TYPES):
        raise InputError(f"{key} {value} belongs to a kind of problem that Routescope does not plan.")
    if key == "EDGE_WEIGHT_TYPE" and value not in _DISTANCES:
        raise InputError(f"distances of type {value} are not read. Use one of {', '.join(_DISTANCES)}.")
    if key == "EDGE_WEIGHT_FORMAT" and value not in ("FULL_MATRIX", "LOWER_ROW", "FUNCTION"):
        raise InputError(f"a matrix in the format {value} is not read. Use FULL_MATRIX or LOWER_ROW.")
    if key == "SERVICE_TIME" and _number(value) < 0:
        raise InputError("SERVICE_TIME cannot be negative.")
    if key in _LIMITS and not (
        _LIMITS[key][0] <= _number(value) <= _LIMITS[key][1] and float(value) % 1 == 0
    ):
        raise InputError(f"{key} must be a whole number from {_LIMITS[key][0]} to {_LIMITS[key][1]:,}.")


def _row(words: list[str], section: str, row: int) -> list[float]:
    numbers = [_number(word) for word in words]
    if section in _WIDTHS and (len(numbers) != _WIDTHS[section] + 1 or numbers[0] != row):
        raise InputError(f"this row of {section}_SECTION must hold node {row} and {_WIDTHS[section]} more.")
    if section not in ("NODE_COORD", "DISPLAY_DATA", "DEPOT") and min(numbers) < 0:
        raise InputError(f"{section}_SECTION cannot hold a negative number.")
    if section == "DEMAND" and numbers[1] % 1:
        raise InputError("a demand must be a whole number.")
    if section == "TIME_WINDOW" and numbers[2] < numbers[1]:
        raise InputError("the window ends before it begins.")
    return numbers if section in _STREAMS else numbers[1:]
