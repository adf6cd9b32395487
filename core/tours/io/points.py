"""Bare points, without a map: a TSPLIB file, or a table of coordinates."""

from functools import lru_cache
from pathlib import Path

import numpy as np

from routescope.core.errors import InputError
from routescope.core.files import check_readable
from routescope.core.formats.instances import tsplib
from routescope.core.formats.tables import TableOptions
from routescope.core.formats.tables.headers import Slot
from routescope.core.formats.tables.reading import examine
from routescope.core.graph.geometry import Space, cartesian
from routescope.core.paths.io.pairs import refuse_rows
from routescope.core.tours.inputs import PLACES
from routescope.core.tours.metric import Kind, Metric
from routescope.core.tours.problem import Places, distinct

_TSPLIB_PI = 3.141592


def read_points(file: str, options: TableOptions) -> Places:
    """The file is read again only when it has changed."""
    path = Path(file).expanduser()
    return _read(path, options, check_readable(path, 2**40), path.stat().st_mtime_ns)


@lru_cache(1)
def _read(path: Path, options: TableOptions, size: int, changed_at: int) -> Places:
    return _of_tsplib(path) if tsplib.is_tsplib(path) else _of_table(path, options)


def _of_tsplib(path: Path) -> Places:
    found, on_globe, notes = tsplib.read_tsplib(path), False, []
    points, xy = found.points, found.display
    if points is None:
        assert found.matrix is not None
        metric = Metric.of_matrix(found.matrix)
    else:
        shown = points[:, :2]
        if found.function == "GEO":  # degrees and minutes, written DDD.MM
            degrees = np.trunc(points) + (points - np.trunc(points)) * 5 / 3
            points, shown = degrees * _TSPLIB_PI / 180, degrees[:, ::-1]
            on_globe = xy is None and bool((np.abs(degrees) <= (90, 180)).all())
        metric, xy = (
            Metric.of_points(Kind[found.function.partition("_")[0]], points),
            shown if xy is None else xy,
        )
    try:
        best = tsplib.read_best_tour(path, found.ids)
    except InputError as error:
        best, notes = None, [f"The best known tour is not used. {error}"]
    if found.fixed_edge:
        first, last = (found.ids[row] for row in found.fixed_edge)
        notes.append(
            f"The edge from {last} to {first} is fixed, so the cost is that of the path between them."
        )
    return Places(found.name, found.ids, metric, xy, on_globe, "", found.fixed_edge, best, tuple(notes))


def _of_table(path: Path, options: TableOptions) -> Places:
    reading = examine(path, PLACES, options, None, False, None)
    table, points, faults = reading.whole_table(), [], []
    if not 0 < len(table.rows) <= tsplib.MAX_POINTS:
        raise InputError(
            f"there are {len(table.rows):,} points, and a tour takes 1 to {tsplib.MAX_POINTS:,}.", path
        )
    assert reading.layout
    on_globe = Slot("place", "x") not in reading.layout.slots or options.axis_order is not None
    for line, row in zip(table.lines, table.rows, strict=True):
        try:
            first, second = map(float, row.place.split(","))
        except ValueError:
            faults.append((line, f"'{row.place}' is no pair of coordinates. Other places need a map."))
            continue
        if not (abs(first) <= 90 and abs(second) <= 180 if on_globe else abs(first) + abs(second) < 1e12):
            faults.append((line, f"{row.place} is out of range. Call the columns of a plane x and y."))
        points.append((second, first) if on_globe else (first, second))
    refuse_rows(table.file, faults)
    xy, ids = (
        np.array(points),
        distinct([row.name or str(number) for number, row in enumerate(table.rows, 1)]),
    )
    if on_globe:
        metric = Metric.of_points(Kind.GLOBE, cartesian(Space.GLOBE, *xy.T))
        return Places(path.stem, ids, metric, xy, True, "m", notes=table.warnings)
    return Places(path.stem, ids, Metric.of_points(Kind.PLANE, xy), xy, False, "", notes=table.warnings)
