"""VRPLIB files: lines of `KEY : VALUE`, and then sections of numbers. Also Solomon's text files.

The `vrplib` package is not used here, as it names no line and passes over much that is wrong.
"""

import re
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np

from routescope.core.errors import InputError
from routescope.core.files import MEGABYTE
from routescope.core.formats.sniffing import opening_text
from routescope.core.formats.text import read_text

_MAX_BYTES = 50 * MEGABYTE
_LIMITS = {"DIMENSION": (2, 5_000), "CAPACITY": (1, 10**9), "VEHICLES": (1, 10_000)}
_DISTANCES = ("EUC_2D", "CEIL_2D", "FLOOR_2D", "EXACT_2D", "EXPLICIT")
# The numbers in a row of each section, after the node's own.
_WIDTHS = {
    "NODE_COORD": 2,
    "DISPLAY_DATA": 2,
    "DEMAND": 1,
    "TIME_WINDOW": 2,
    "SERVICE_TIME": 1,
    "RELEASE_TIME": 1,
}
# These have a row for each vehicle. All but the lists may instead be one setting, for the whole fleet.
_FLEET_NUMBERS = (
    "CAPACITY",
    "VEHICLES_DEPOT",
    "VEHICLES_MAX_DURATION",
    "VEHICLES_FIXED_COST",
    "VEHICLES_UNIT_DISTANCE_COST",
)
_FLEET_LISTS = ("VEHICLES_ALLOWED_CLIENTS", "VEHICLES_RELOAD_DEPOT")
_STREAMS = ("DEPOT", "EDGE_WEIGHT")  # their line ends mean nothing
_TYPES = (
    *("CVRP", "ACVRP", "VRP", "VRPTW", "CVRPTW", "TSP", "ATSP", "HFVRP", "HVRP", "MDVRP", "MDVRPTW"),
    *("SDVRPTW", "MTVRP", "MTVRPTW", "MTVRPTWR"),
)
_SOLOMON = re.compile(r"(?im)^\s*VEHICLE\s+NUMBER\s+CAPACITY\s*$")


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

    def by_vehicle(self, key: str, count: int) -> list[float | None]:
        """A number for each vehicle, from a section or from a setting."""
        return [*self.numbers(key)] or [float(self.settings[key]) if key in self.settings else None] * count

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
    if path.suffix.lower() in (".vrp", ".tsp", ".atsp"):
        return True
    text = opening_text(path)
    return bool(re.search(r"(?im)^\s*(DIMENSION|EDGE_WEIGHT_TYPE)\s*:", text) or _SOLOMON.search(text))


def parse_vrplib(path: Path) -> VrplibFile:
    """Raises `InputError` with the line, also for a rule that Routescope would not honour."""
    text, found, section = read_text(path, _MAX_BYTES)[0], VrplibFile(), ""
    lines = text.split("\n")
    if _SOLOMON.search(text[:2000]):
        return _parse_solomon(lines, path)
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
            if ends and section in (*_FLEET_NUMBERS, *_FLEET_LISTS):
                vehicles = found.settings.setdefault("VEHICLES", str(len(rows)))
                if not rows or len(rows) != float(vehicles):
                    raise InputError(f"{section}_SECTION has {len(rows):,} rows, and VEHICLES is {vehicles}.")
            if key == "EOF":
                break
            if ends:
                section = key.removesuffix("_SECTION")
                if section not in (*_WIDTHS, *_STREAMS, *_FLEET_NUMBERS, *_FLEET_LISTS):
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


def _parse_solomon(lines: list[str], path: Path) -> VrplibFile:
    """A name, the fleet, and then a table whose first row, number 0, is the depot."""
    found = VrplibFile({"TYPE": "VRPTW", "EDGE_WEIGHT_TYPE": "EUC_2D"})
    columns = {
        "NODE_COORD": slice(1, 3),
        "DEMAND": slice(3, 4),
        "TIME_WINDOW": slice(4, 6),
        "SERVICE_TIME": slice(6, 7),
    }
    heading = next(number for number, line in enumerate(lines, 1) if "CAPACITY" in line.upper())
    for number, words in enumerate(map(str.split, lines[heading:]), heading + 1):
        if not words or (words[0].upper().startswith("CUST") and not found.sections):
            continue
        try:
            if "CAPACITY" not in found.settings:
                if len(words) != 2:
                    raise InputError("this line must hold the number of vehicles and their capacity.")
                for key, word in zip(("VEHICLES", "CAPACITY"), words, strict=True):
                    _check_setting(key, word)
                    found.settings[key] = word
                continue
            if len(words) != 7 or _number(words[0]) != found.size:
                raise InputError(f"this row must hold customer {found.size} and 6 more numbers.")
            found.settings["DIMENSION"] = node = str(found.size + 1)
            _check_setting("DIMENSION", str(max(found.size, 2)))
            for key, own in columns.items():
                found.sections.setdefault(key, []).append(_row([node, *words[own]], key, found.size))
        except InputError as error:
            raise InputError(error.cause, path, number) from None
    if found.size < 2:
        raise InputError("the file has no customers.", path)
    return found


class Solution(NamedTuple):
    """Vehicles and nodes are counted from 0. `digit` is the cost's last place."""

    cost: float
    digit: float
    routes: dict[int, list[int]]


def read_best_known(path: Path) -> Solution | None:
    """From the `.sol` file beside an instance, if there is one and it states a cost."""
    path = path.with_suffix(".sol")
    if not path.is_file() or not path.stat().st_size:
        return None
    text = read_text(path, _MAX_BYTES)[0]
    if not (cost := re.search(r"(?im)^[ \t]*cost[ \t:]*(\d{1,15}(?:\.(\d{1,20}))?)", text)):
        return None
    listed = re.findall(r"(?im)^[ \t]*route[ \t#]*(\d{1,6})[ \t]*:(.*)", text)
    routes = {int(number) - 1: list(map(int, re.findall(r"\d{1,9}", nodes))) for number, nodes in listed}
    return Solution(float(cost[1]), 10.0 ** -len(cost[2] or ""), routes)


def _number(word: str) -> float:
    with suppress(ValueError):
        if abs(float(word)) < 1e12:
            return float(word)
    raise InputError(f"'{word[:40]}' is not a number.")


def _check_setting(key: str, value: str) -> None:
    is_rule = key == "DISTANCE" or (key.startswith("VEHICLES_") and key not in _FLEET_NUMBERS)
    if is_rule or (key == "TYPE" and value.partition(" ")[0] not in _TYPES):
        raise InputError(f"{key} {value} belongs to a kind of problem that Routescope does not plan.")
    if key == "EDGE_WEIGHT_TYPE" and value not in _DISTANCES:
        raise InputError(f"distances of type {value} are not read. Use one of {', '.join(_DISTANCES)}.")
    if key == "EDGE_WEIGHT_FORMAT" and value not in ("FULL_MATRIX", "LOWER_ROW", "FUNCTION"):
        raise InputError(f"a matrix in the format {value} is not read. Use FULL_MATRIX or LOWER_ROW.")
    if key in ("SERVICE_TIME", *_FLEET_NUMBERS) and _number(value) < 0:
        raise InputError(f"{key} cannot be negative.")
    if key in _LIMITS and not (
        _LIMITS[key][0] <= _number(value) <= _LIMITS[key][1] and float(value) % 1 == 0
    ):
        raise InputError(f"{key} must be a whole number from {_LIMITS[key][0]} to {_LIMITS[key][1]:,}.")


def _row(words: list[str], section: str, row: int) -> list[float]:
    numbers = [_number(word) for word in words]
    if section in _WIDTHS and (len(numbers) != _WIDTHS[section] + 1 or numbers[0] != row):
        raise InputError(f"this row of {section}_SECTION must hold node {row} and {_WIDTHS[section]} more.")
    if section in _FLEET_NUMBERS and (len(numbers) != 2 or numbers[0] != row):
        raise InputError(f"this row of {section}_SECTION must hold vehicle {row} and one more number.")
    if section in _FLEET_LISTS and numbers[0] != row:
        raise InputError(f"this row of {section}_SECTION must begin with vehicle {row}.")
    if section not in ("NODE_COORD", "DISPLAY_DATA", "DEPOT") and min(numbers) < 0:
        raise InputError(f"{section}_SECTION cannot hold a negative number.")
    if section in ("DEMAND", "CAPACITY") and numbers[1] % 1:
        raise InputError(f"a {section.lower()} must be a whole number.")
    if section == "TIME_WINDOW" and numbers[2] < numbers[1]:
        raise InputError("the window ends before it begins.")
    return numbers if section in _STREAMS else numbers[1:]
