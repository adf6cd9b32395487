"""The distance between two places: from a matrix, or from their coordinates, so that many need no matrix."""

# The casts to np.int64 keep Numba from compiling a callee for each width of integer.
# mypy: disable-error-code="arg-type"

import math
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from routescope.core.compiled import allocation_free, inner
from routescope.core.graph.geometry import EARTH_RADIUS_M


class Kind(IntEnum):
    """From `EUC` on, these are TSPLIB's functions, which give whole numbers."""

    MATRIX = 0
    # An asymmetric matrix made symmetric (Jonker and Volgenant): node i arrives at place i, and node n + i
    # leaves it. The edge between the two is fixed, so any cycle passes all places in one direction.
    SPLIT = 1
    PLANE = 2
    GLOBE = 3  # the points are in three dimensions, in metres
    EUC = 4
    CEIL = 5
    ATT = 6
    MAN = 7
    MAX = 8
    GEO = 9
    XRAY1 = 10
    XRAY2 = 11


FORBIDDEN = 1e30
_NO_MATRIX, _NO_POINTS = np.zeros((0, 0)), np.zeros((0, 3))


class Metric(NamedTuple):
    kind: int
    points: np.ndarray  # (places, 3)
    matrix: np.ndarray

    @classmethod
    def of_points(cls, kind: Kind, points: np.ndarray) -> "Metric":
        padded = np.zeros((len(points), 3))
        padded[:, : points.shape[1]] = points
        return cls(int(kind), padded, _NO_MATRIX)

    @classmethod
    def of_matrix(cls, matrix: np.ndarray, kind: Kind = Kind.MATRIX) -> "Metric":
        return cls(int(kind), _NO_POINTS, np.ascontiguousarray(matrix, np.float64))

    @property
    def size(self) -> int:
        return len(self.points) or len(self.matrix) * (2 if self.kind == Kind.SPLIT else 1)

    def between(self, origins: np.ndarray, destinations: np.ndarray) -> np.ndarray:
        """For arrays of nodes that broadcast against each other."""
        if self.kind == Kind.MATRIX:
            return self.matrix[origins, destinations]
        ends = [np.array(each, np.int32, order="C") for each in np.broadcast_arrays(origins, destinations)]
        lengths = np.empty(ends[0].shape)
        _measure(self, ends[0].reshape(-1), ends[1].reshape(-1), lengths.reshape(-1))
        return lengths

    def full_matrix(self) -> np.ndarray:
        every = np.arange(self.size)
        return self.matrix if self.kind == Kind.MATRIX else self.between(every[:, None], every)


@inner
def distance(metric: Metric, one: int, other: int) -> float:
    a, b = np.uint64(one), np.uint64(other)  # unsigned indices spare the tests for negative ones
    if metric.kind == Kind.MATRIX:
        return metric.matrix[a, b]
    if metric.kind == Kind.EUC:
        points = metric.points
        x, y, z = points[a, 0] - points[b, 0], points[a, 1] - points[b, 1], points[a, 2] - points[b, 2]
        return np.floor(math.sqrt(x * x + y * y + z * z) + 0.5)
    return _rarer_distance(metric.kind, metric.points, metric.matrix, np.int64(one), np.int64(other))


@inner
def _rarer_distance(kind: int, points: np.ndarray, matrix: np.ndarray, a: int, b: int) -> float:
    if kind == Kind.SPLIT:
        arriving, left = min(a, b), max(a, b) - len(matrix)
        if left < 0 or arriving >= len(matrix):
            return FORBIDDEN
        return 0.0 if arriving == left else matrix[left, arriving]
    x, y, z = (
        abs(points[a, 0] - points[b, 0]),
        abs(points[a, 1] - points[b, 1]),
        abs(points[a, 2] - points[b, 2]),
    )
    squared = x * x + y * y + z * z
    if kind == Kind.PLANE:
        return math.sqrt(squared)
    if kind == Kind.GLOBE:
        return 2 * EARTH_RADIUS_M * math.asin(min(math.sqrt(squared) / (2 * EARTH_RADIUS_M), 1.0))
    if kind == Kind.CEIL:
        return np.ceil(math.sqrt(squared))
    if kind == Kind.ATT:
        return np.ceil(math.sqrt(squared / 10))
    if kind == Kind.MAN:
        return np.floor(x + y + z + 0.5)
    if kind == Kind.MAX:
        return np.floor(max(x, y, z) + 0.5)
    if kind == Kind.GEO:  # the points are (latitude, longitude) in radians
        across = math.cos(y)
        cosine = ((1 + across) * math.cos(x) - (1 - across) * math.cos(points[a, 0] + points[b, 0])) / 2
        return np.floor(6378.388 * math.acos(max(min(cosine, 1.0), -1.0)) + 1) * (a != b)
    x = min(x, abs(x - 360))  # the three motors of a diffractometer turn at once
    return np.floor(100 * (max(x, y, z) if kind == Kind.XRAY1 else max(x / 1.25, y / 1.5, z / 1.15)) + 0.5)


@allocation_free
def _measure(metric: Metric, origins: np.ndarray, destinations: np.ndarray, lengths: np.ndarray) -> None:
    for index in range(len(lengths)):
        lengths[index] = distance(metric, np.int64(origins[index]), np.int64(destinations[index]))
