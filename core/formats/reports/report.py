"""A result in the one form from which every export is written."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from routescope.core.formats.reports.route_map import RouteMap

Cell = str | int | float | bool | None
TICK_BOX = "☐"


@dataclass(frozen=True)
class Sheet:
    title: str
    header: tuple[str, ...]
    rows: Sequence[Sequence[Cell]]
    caption: str = ""  # printed under the title in a PDF
    is_keyed: bool = True  # whether the header has our keys, and not the user's own words
    is_printed: bool = True  # false for a table that only repeats the others for a spreadsheet
    # For print alone:
    route_map: "Callable[[], RouteMap] | None" = None  # draws what stands above the table
    strong: tuple[int, ...] = ()  # the columns whose first lines stand out
    follows: bool = False  # on the last page of the sheet before, if it fits there


@dataclass(frozen=True)
class Track:
    name: str
    lines: Sequence[np.ndarray]  # each of (x, y)
    properties: Mapping[str, Cell] = field(default_factory=dict)


@dataclass(frozen=True)
class Waypoint:
    name: str
    x: float
    y: float
    properties: Mapping[str, Cell] = field(default_factory=dict)


@dataclass(frozen=True)
class Report:
    """CSV takes the first sheet, xlsx and PDF all of them; GeoJSON and GPX take the tracks and waypoints."""

    title: str
    sheets: Sequence[Sheet] = ()
    tracks: Sequence[Track] = ()
    waypoints: Sequence[Waypoint] = ()
    geographic: bool = True
    credit: str = ""
    pages: Sequence[Sheet] = ()  # what a PDF has in place of the sheets


def plain_cell(cell: object) -> Cell:
    """A cell that every format can hold: no NumPy scalar, infinity, NaN or half of a surrogate pair."""
    if isinstance(cell, np.generic):
        cell = cell.item()
    if isinstance(cell, float):
        return cell if math.isfinite(cell) else None
    if cell is None or isinstance(cell, int):
        return cell
    return str(cell).encode("utf-8", "replace").decode()
