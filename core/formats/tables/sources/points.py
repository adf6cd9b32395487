"""The points of a GeoJSON, GPX, KML, Shapefile or GeoPackage file, as a table with coordinates."""

from pathlib import Path
from typing import Any

import numpy as np

from routescope.core.errors import InputError
from routescope.core.formats.features import Features, read_features
from routescope.core.formats.features.crs import to_degrees
from routescope.core.formats.tables import words
from routescope.core.formats.tables.grid import MAX_BYTES, Grid, Raw, check_size
from routescope.core.formats.tables.vocabulary import is_among
from routescope.core.monitor import Monitor

_COORDINATES = ", ".join([*(words.PARTS[part] for part in ("lat", "lon", "x", "y")), words.NODE])


def read_points(path: Path, layer: str | None, monitor: Monitor) -> tuple[Grid, tuple[str, ...]]:
    """A row for each point, whose line is the number of its feature; and the names of the file's layers."""
    features = read_features(path, "points", layer or "", monitor, MAX_BYTES)
    if not len(features.points):
        raise InputError("the file has no points, which are needed as places.", path)
    check_size(len(features.points), len(features.points) * len(features.properties), str(path))
    points, header = _placed(features)
    kept = {name: cells for name, cells in features.properties.items() if not is_among(name, _COORDINATES)}
    columns = [*(_cells(cells[features.point_features]) for cells in kept.values()), *points.T.tolist()]
    rows: list[list[Raw]] = [[*kept, *header], *map(list, zip(*columns, strict=True))]
    lines = [0, *(features.point_features + 1).tolist()]
    warnings = (*features.warnings, *features.left_out("a point", lines=True))
    return Grid(rows, lines, str(path), sheet=features.layer, warnings=warnings), features.layers


def _placed(features: Features) -> tuple[np.ndarray, tuple[str, str]]:
    points = features.points
    if features.crs not in ("", "plane"):
        return to_degrees(features.crs, points)(points).round(8), ("lon", "lat")
    are_degrees = not features.crs and (np.abs(points) <= 180).all()
    return points, ("lon", "lat") if are_degrees else ("x", "y")


def _cells(values: np.ndarray) -> list[Raw]:
    def cell(value: Any) -> Raw:
        if value is None or value != value:
            return ""
        is_number = isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 2**53
        return float(value) if is_number else str(value).encode("utf-8", "replace").decode()

    return list(map(cell, values.tolist()))
