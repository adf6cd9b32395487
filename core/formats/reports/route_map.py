"""A small map of one route and its numbered stops, as plain geometry for a printed page or a web page."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from routescope.core import wording
from routescope.core.graph.geometry import distance_m
from routescope.core.graph.map import Map
from routescope.core.graph.parts import RoadClass
from routescope.core.graph.scenery import Feature

WIDTH = 1000
LABEL_RADIUS = 17
_HEIGHTS = 480, 620
_MARGIN = 45
_LEAST_SPAN_M = 400
_MOST_STREETS = 12_000  # pieces; beyond, the lesser roads are left out
_MOST_PARTED = 300  # labels that are moved off each other


@dataclass(frozen=True, eq=False)
class RouteMap:
    """Points are whole numbers from the top left, in a picture that is `WIDTH` wide."""

    height: int
    water: list[np.ndarray]  # rings
    streets: np.ndarray  # rows of x, y, x, y
    main_roads: np.ndarray
    line: np.ndarray
    labels: list[str]  # the first is where the route starts
    points: np.ndarray  # that they name
    label_points: np.ndarray  # where they stand
    scale: tuple[int, str]  # a bar's length, and its words


def route_map(map: Map, line: np.ndarray, stops: Sequence[tuple[str, float, float]]) -> RouteMap:
    """`line` is rows of (x, y), and `stops` are each a label, x and y. Those in one spot share a label."""
    spots: dict[tuple[float, float], list[str]] = {}
    for text, x, y in stops:
        spots.setdefault((x, y), []).append(text)
    whole = np.vstack([line, list(spots)])
    middle = (whole.min(axis=0) + whole.max(axis=0)) / 2
    metres = np.array(
        [float(distance_m(map.space, *middle, *middle + step)) / 1e-3 for step in 1e-3 * np.eye(2)]
    )
    across, down = np.maximum(np.ptp(whole, axis=0) * metres, _LEAST_SPAN_M if map.is_geographic else 1e-6)
    height = int(np.clip(WIDTH * down / across, *_HEIGHTS))
    per_metre = min((WIDTH - 2 * _MARGIN) / across, (height - 2 * _MARGIN) / down)

    def placed(points: np.ndarray) -> np.ndarray:
        moved = (points.reshape(-1, 2) - middle) * metres * (per_metre, -per_metre) + (WIDTH / 2, height / 2)
        return moved.clip(-1e6, 1e6).round().astype(int).reshape(points.shape)

    def is_seen(low: np.ndarray, high: np.ndarray) -> np.ndarray:
        return np.all((high >= 0) & (low <= (WIDTH, height)), axis=-1)

    ends = placed(map.pieces.ends)
    classes = map.links.road_class[map.pieces.links]
    seen = is_seen(np.minimum(ends[:, :2], ends[:, 2:]), np.maximum(ends[:, :2], ends[:, 2:]))
    seen &= (ends[:, :2] != ends[:, 2:]).any(axis=1)
    least = next(
        (
            each
            for each in RoadClass
            if each >= RoadClass.SERVICE and (seen & (classes >= each)).sum() <= _MOST_STREETS
        ),
        RoadClass.MOTORWAY,
    )
    is_main = classes >= RoadClass.TERTIARY
    rings = [_without_repeats(placed(ring)) for ring in _water(map)]
    points, bar = placed(np.array(list(spots))), 10 ** math.floor(math.log10(WIDTH / 4 / per_metre))
    return RouteMap(
        height,
        [ring for ring in rings if len(ring) > 2 and is_seen(ring.min(axis=0), ring.max(axis=0))],
        ends[seen & (classes >= least) & ~is_main],
        ends[seen & (classes >= least) & is_main],
        _without_repeats(placed(line)),
        [texts[0] + "+" * (len(texts) > 1) for texts in spots.values()],
        points,
        _parted(points, height),
        (round(bar * per_metre), wording.distance(bar) if map.is_geographic else f"{bar:g}"),
    )


def _water(map: Map) -> list[np.ndarray]:
    scenery = map.scenery
    shapes = np.flatnonzero(np.isin(scenery.features, (Feature.SEA, Feature.WATER)))
    rings = (ring for shape in shapes for ring in range(*scenery.shape_starts[shape : shape + 2]))
    return [scenery.points[scenery.ring_starts[ring] : scenery.ring_starts[ring + 1]] for ring in rings]


def _without_repeats(points: np.ndarray) -> np.ndarray:
    return points[np.r_[True, np.diff(points, axis=0).any(axis=1)]]


def _parted(points: np.ndarray, height: int) -> np.ndarray:
    """Labels push each other apart until none hides another."""
    turns = np.arange(len(points)) * 2.4
    moved = points + 0.1 * np.column_stack([np.cos(turns), np.sin(turns)])
    for _ in range(60 if len(points) <= _MOST_PARTED else 0):
        apart = moved[:, None] - moved
        distances = np.hypot(*apart.T) + 1e-9
        overlap = np.maximum(2 * LABEL_RADIUS + 2 - distances, 0)
        moved += 0.4 * (apart * (overlap / distances)[:, :, None]).sum(axis=1)
        moved = moved.clip(LABEL_RADIUS, (WIDTH - LABEL_RADIUS, height - LABEL_RADIUS))
    return moved.round().astype(int)
