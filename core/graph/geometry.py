"""Distances and great circles. Everywhere, x is longitude and y is latitude on a geographic map."""

from enum import StrEnum
from typing import Any

import numpy as np

EARTH_RADIUS_M = 6_371_008.8
METRES_PER_DEGREE = EARTH_RADIUS_M * np.pi / 180


class Space(StrEnum):
    """What a map's coordinates mean. A unit of a plane counts as a metre."""

    GLOBE = "globe"
    PLANE = "plane"  # y grows upwards
    SCREEN = "screen"  # y grows downwards, as in GraphViewer


def distance_m(space: Space, x1: Any, y1: Any, x2: Any, y2: Any) -> Any:
    """The distance as the crow flies, for numbers or arrays."""
    if space is not Space.GLOBE:
        return np.hypot(x2 - x1, y2 - y1)
    lat1, lat2 = np.radians(y1), np.radians(y2)
    across = np.cos(lat1) * np.cos(lat2) * np.sin(np.radians(x2 - x1) / 2) ** 2
    return 2 * EARTH_RADIUS_M * np.arcsin(np.sqrt(np.minimum(np.sin((lat2 - lat1) / 2) ** 2 + across, 1.0)))


def cartesian(space: Space, x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Points in metres, in three dimensions. No way between two is shorter than the straight line."""
    if space is not Space.GLOBE:
        return np.column_stack([x, y, np.zeros_like(x)])
    lon, lat = np.radians(x), np.radians(y)
    ring = EARTH_RADIUS_M * np.cos(lat)
    return np.column_stack([ring * np.cos(lon), ring * np.sin(lon), EARTH_RADIUS_M * np.sin(lat)])


def heading_degrees(space: Space, x1: Any, y1: Any, x2: Any, y2: Any) -> Any:
    """The direction of a short step, clockwise from north (or from up)."""
    east = wrapped(x2 - x1) * np.cos(np.radians(y1)) if space is Space.GLOBE else x2 - x1
    north = y1 - y2 if space is Space.SCREEN else y2 - y1
    return np.degrees(np.arctan2(east, north))


def great_circles(ends: np.ndarray, step_degrees: float = 3.6) -> tuple[np.ndarray, np.ndarray]:
    """Cut rows of (lon, lat, lon, lat) into short steps along great circles, none across the date line.

    Returns the steps, in the same form and in order, and the row that each belongs to.
    """
    start, end = (cartesian(Space.GLOBE, *ends[:, at : at + 2].T) / EARTH_RADIUS_M for at in (0, 2))
    angle = np.clip(np.arccos(np.clip((start * end).sum(axis=1), -1, 1)), 1e-9, np.pi - 1e-9)
    across = (end - start * np.cos(angle)[:, None]) / np.sin(angle)[:, None]
    # A flat map bends an arc the more sharply, the nearer it comes to a pole.
    has_apex = np.arctan2(across[:, 2], start[:, 2]) % np.pi < angle
    height = np.maximum(
        np.abs([start[:, 2], end[:, 2]]).max(axis=0), np.hypot(start, across)[:, 2] * has_apex
    )
    fine = np.interp(height, [0.75, 0.93, 0.99], [1, 0.6, 0.22]) * np.radians(step_degrees)
    steps = np.ceil(angle / fine).astype(np.int64)
    row, lasts = np.repeat(np.arange(len(ends)), steps), np.cumsum(steps) - 1

    def each(values: np.ndarray) -> np.ndarray:
        """Single precision is good to a metre or two, and several times as quick for the world's links."""
        return np.repeat(values.astype(np.float32), steps)

    swept = (np.arange(len(row)) - np.repeat(lasts - steps, steps)).astype(np.float32) * each(angle / steps)
    cos, sin = np.cos(swept), np.sin(swept)
    x, y, z = (each(start[:, axis]) * cos + each(across[:, axis]) * sin for axis in range(3))
    reached = np.column_stack([np.arctan2(y, x), np.arctan2(z, np.sqrt(x * x + y * y))])
    reached = np.clip(np.degrees(reached), -180, 180)
    pieces = np.empty((len(row), 4))
    pieces[:, 2:], pieces[1:, :2] = reached, reached[:-1]
    pieces[lasts, 2:], pieces[lasts - steps + 1, :2] = ends[:, 2:], ends[:, :2]
    pieces, origin = cut_at_date_line(pieces)
    return pieces, row.take(origin)


def cut_at_date_line(steps: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Split each step that crosses 180° in two. Returns the steps and the row that each came from."""
    jumps = np.flatnonzero(np.abs(steps[:, 2] - steps[:, 0]) > 180)
    is_on_line = np.abs(steps[jumps, ::2]) == 180
    crosses = jumps[~is_on_line.any(axis=1)]
    origin = np.insert(np.arange(len(steps)), crosses, crosses)
    cut = steps.take(origin, axis=0)
    # A step that only begins or ends on the line stays whole, on the side where the rest of it is.
    cut[origin.searchsorted(jumps[is_on_line[:, 0]]), 0] *= -1
    cut[origin.searchsorted(jumps[is_on_line[:, 1] & ~is_on_line[:, 0]]), 2] *= -1
    lon1, lat1, lon2, lat2 = steps[crosses].T
    edge = np.copysign(180.0, lon1)
    lat = lat1 + (lat2 - lat1) * np.abs(edge - lon1) / np.maximum(360 - np.abs(lon2 - lon1), 1e-12)
    before = crosses + np.arange(len(edge))
    cut[before, 2], cut[before, 3] = edge, lat
    cut[before + 1, 0], cut[before + 1, 1] = -edge, lat
    return cut, origin


def date_line_twins(x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The points at 180° west that are the same place as one at 180° east, and for each that one."""
    west, east = np.flatnonzero(x == -180), np.flatnonzero(x == 180)
    rows, columns = np.nonzero(np.abs(y[west, None] - y[east]) < 1e-6)
    rows, firsts = np.unique(rows, return_index=True)
    return west[rows], east[columns[firsts]]


def curve_order(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """The order of points along a Z-shaped curve, in which neighbours in space stay close."""
    code = np.zeros(len(x), np.uint32)
    for shift, values in enumerate((x, y)):
        if len(values) and np.ptp(values) > 0:
            bits = ((values - values.min()) / np.ptp(values) * 65535).astype(np.uint32)
            for spread, mask in ((8, 0x00FF00FF), (4, 0x0F0F0F0F), (2, 0x33333333), (1, 0x55555555)):
                bits = (bits | (bits << spread)) & mask
            code |= bits << shift
    return np.argsort(code, kind="stable")


def wrapped(degrees: Any) -> Any:
    """A longitude, or a difference of two, brought into -180 to 180. One that is there keeps every digit."""
    return degrees - 360 * np.round(degrees / 360)


def longitude_span(lon: np.ndarray) -> tuple[float, float]:
    """The west and east end of the narrowest band that holds some longitudes. East may be over 180."""
    lon = wrapped(lon)
    if np.ptp(lon) <= 180:
        return float(lon.min()), float(lon.max())
    around = np.sort(lon)
    gap = int(np.diff(around).argmax())
    if around[gap + 1] - around[gap] <= around[0] + 360 - around[-1]:
        return float(around[0]), float(around[-1])
    return float(around[gap + 1]), float(around[gap] + 360)


def unbroken_ring(corners: Any) -> np.ndarray:
    """An outline of (lon, lat) whose longitudes run on past 180° in place of jumping.

    A side of more than 180° goes the short way, unless the outline has corners beyond ±180° or spans the
    world from edge to edge, as then it is unbroken already. One that goes round a pole is closed over it.
    """
    ring = np.array(corners, float).reshape(-1, 2)
    if np.abs(ring[:, 0]).max() > 180 or np.ptp(ring[:, 0]) == 360:
        return ring
    lon = np.unwrap(np.r_[ring[:, 0], ring[0, 0]], period=360)
    ring[:, 0] = lon[:-1]
    if abs(lon[-1] - lon[0]) < 180:
        return ring
    pole = np.copysign(90.0, ring[:, 1].mean())
    return np.vstack([ring, [(lon[-1], ring[0, 1]), (lon[-1], pole), (lon[0], pole)]])
