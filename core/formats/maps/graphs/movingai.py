"""Sturtevant's Moving AI benchmarks: a grid in a `.map` file, and questions about it in a `.scen` file."""

import math
from dataclasses import replace
from pathlib import Path, PureWindowsPath
from typing import NamedTuple

from routescope.core import wording
from routescope.core.errors import InputError
from routescope.core.files import MEGABYTE
from routescope.core.formats.maps.options import MapOptions
from routescope.core.formats.sniffing import opening_text
from routescope.core.formats.tables.problems import quoted
from routescope.core.formats.text import read_text
from routescope.core.graph.grid import MAX_SIDE, OPEN, WALL, Cell, Grid
from routescope.core.graph.map import Map, grid_map
from routescope.core.monitor import Monitor

MAX_BYTES = 20 * MEGABYTE
_TERRAIN = {**dict.fromkeys(".GS", OPEN), **dict.fromkeys("@OTW", WALL)}
_SCENARIO = "bucket, map, width, height, the start's column and row, the goal's, and the best cost"


class Scenario(NamedTuple):
    line: int
    map: str
    size: Cell
    start: Cell
    goal: Cell
    cost: float  # as published


def is_scenarios(path: Path) -> bool:
    if path.suffix.lower() == ".scen":
        return True
    return path.is_file() and opening_text(path).split()[:2] in (["version", "1"], ["version", "1.0"])


def find_files(path: Path, options: MapOptions) -> list[Path]:
    """A file of scenarios opens the map that it names, which must lie beside it."""
    if not is_scenarios(path):
        return [path]
    name = PureWindowsPath(read_scenarios(path)[0].map).name
    for beside in (path.parent / name, path.with_suffix(""), path.with_suffix(".map")):
        if beside != path and beside.is_file():
            return [beside, path]
    raise InputError(f"these are scenarios for the map {quoted(name)}, which does not lie beside them.", path)


def read_movingai(files: list[Path], options: MapOptions, monitor: Monitor) -> Map:
    path = files[0]
    text, warnings = read_text(path, MAX_BYTES)
    lines = [(number, line.strip()) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    header = next((n for n, (_, line) in enumerate(lines[:10]) if line.lower() == "map"), None)
    if header is None:
        raise InputError("the line 'map' must follow the type, the height and the width.", path)
    width, height = (_side(path, lines[: header + 1], key) for key in ("width", "height"))
    rows = lines[header + 1 :]
    for number, row in rows:
        if unknown := set(row) - _TERRAIN.keys():
            raise InputError(f"{quoted(min(unknown))} is none of {' '.join(_TERRAIN)}.", path, number)
        if len(row) != width:
            raise InputError(f"the row has {len(row):,} cells, and the width is {width:,}.", path, number)
    if len(rows) != height:
        cause = f"the file has {wording.count(len(rows), 'row')}, and the height is {height:,}."
        raise InputError(cause, path, rows[height][0] if len(rows) > height else lines[-1][0])
    if any("W" in row for _, row in rows):
        warnings += ("Water (W) was read as a wall, as it cannot be entered from the land.",)
    grid = Grid(tuple(row.translate(str.maketrans(_TERRAIN)) for _, row in rows), True, path.stem)
    return replace(grid_map(grid), warnings=warnings)


def _side(path: Path, header: list[tuple[int, str]], key: str) -> int:
    for number, line in header:
        if line.lower().startswith(key):
            value = line[len(key) :].strip()
            if value.isascii() and value.isdigit() and len(value) < 9 and 0 < int(value) <= MAX_SIDE:
                return int(value)
            raise InputError(f"the {key} must be from 1 to {MAX_SIDE:,}, not {quoted(value)}.", path, number)
    raise InputError(f"no {key} is given before the line 'map'.", path, header[-1][0])


def read_scenarios(path: Path, grid: Grid | None = None) -> list[Scenario]:
    """Raises `InputError` with the line that is damaged, or that is for a grid of another size."""
    found: list[Scenario] = []
    for number, line in enumerate(read_text(path, MAX_BYTES)[0].split("\n"), 1):
        words = line.split()
        if not words or (words[0] == "version" and not found):
            continue
        try:
            width, height, *ends = map(int, words[-7:-1])
            if len(words) < 9 or not math.isfinite(cost := float(words[-1])):
                raise ValueError
        except ValueError:
            raise InputError(f"expected {_SCENARIO}; found {quoted(line.strip())}.", path, number) from None
        if grid and (width, height) != (grid.width, grid.height):
            cause = f"this is for a grid of {width} × {height}, and the map has {grid.width} × {grid.height}."
            raise InputError(cause, path, number)
        name = " ".join(words[1:-7])
        found.append(Scenario(number, name, (width, height), (ends[0], ends[1]), (ends[2], ends[3]), cost))
    if not found:
        raise InputError("the file has no scenarios.", path)
    return found
