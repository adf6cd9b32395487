"""The earth as it is seen from far above one place: the orthographic projection.

The globe is a disc around the world's origin. Near its middle a unit is a degree, as on the flat map.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from routescope.core.compiled import inlined, kernel
from routescope.core.graph.geometry import wrapped
from routescope.core.graph.pieces import BLOCK

RADIUS = 180 / math.pi
HIDDEN = 1e5  # what is on the far side is put at this x and y, so that a shape keeps all its rows
_RIM_STEP = 0.03  # radians


def unit_vectors(rows: np.ndarray) -> np.ndarray:
    """Rows of (lon, lat) as rows of three numbers, and rows of (lon, lat, lon, lat) as rows of six."""
    lon, lat = np.radians(np.reshape(rows, (-1, 2))).T
    ring = np.cos(lat)
    vectors = np.column_stack([ring * np.cos(lon), ring * np.sin(lon), np.sin(lat)])
    return vectors.reshape(-1, rows.shape[1] // 2 * 3)


@dataclass(frozen=True)
class Globe:
    """North is up, and this place is in the middle."""

    lon: float = 0.0
    lat: float = 0.0
    wraps = False

    @classmethod
    def above(cls, rows: np.ndarray) -> "Globe":
        """Turned to show some rows of (lon, lat), or most of them if they do not fit on one side."""
        x, y, z = unit_vectors(rows).mean(axis=0)
        globe = cls(math.degrees(math.atan2(y, x)), math.degrees(math.atan2(z, math.hypot(x, y))))
        for _ in range(3):
            world = globe.to_world(rows)
            if middle := world.max() < HIDDEN and globe.to_map(*(world.min(axis=0) + world.max(axis=0)) / 2):
                globe = cls(*middle)
        return globe

    @cached_property
    def axes(self) -> np.ndarray:
        """The directions that are right, down and towards the eye."""
        return unit_vectors(np.array([(self.lon + 90, 0), (self.lon, self.lat - 90), (self.lon, self.lat)]))

    def turned(self, east: float, north: float) -> "Globe":
        return Globe(float(wrapped(self.lon + east)), min(max(self.lat + north, -90.0), 90.0))

    def to_world(self, rows: np.ndarray) -> np.ndarray:
        """Project rows of (x, y) or of (x, y, x, y), point by point."""
        seen = (unit_vectors(rows).reshape(-1, 1, 3) * self.axes).sum(axis=2)
        return np.where(seen[:, 2:] >= 0, seen[:, :2] * RADIUS, HIDDEN).reshape(rows.shape)

    def to_map(self, x: float, y: float) -> tuple[float, float] | None:
        """The longitude and latitude at a point of the world; None beside the globe."""
        if (depth := RADIUS**2 - x * x - y * y) < 0:
            return None
        a, b, c = np.array([x, y, math.sqrt(depth)]) @ self.axes
        return math.degrees(math.atan2(b, a)), math.degrees(math.atan2(c, math.hypot(a, b)))


@inlined
def _seen(vectors: np.ndarray, row: int, at: int, axes: np.ndarray) -> tuple[float, float, float]:
    a, b, c = vectors[row, at] * RADIUS, vectors[row, at + 1] * RADIUS, vectors[row, at + 2] * RADIUS
    return (
        a * axes[0, 0] + b * axes[0, 1],
        a * axes[1, 0] + b * axes[1, 1] + c * axes[1, 2],
        a * axes[2, 0] + b * axes[2, 1] + c * axes[2, 2],
    )


@inlined
def _on_rim(x: float, y: float) -> tuple[float, float]:
    away = math.sqrt(x * x + y * y)
    return (x * RADIUS / away, y * RADIUS / away) if away > 1e-12 else (RADIUS, 0.0)


@kernel
def facing(vectors: np.ndarray, axes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Points or segments in the world, cut off at the rim, and a box around each block of them."""
    last = vectors.shape[1] - 3
    rows = np.empty((len(vectors), 4 if last else 2))
    boxes = np.empty(((len(vectors) + BLOCK - 1) // BLOCK, 4))
    for block in range(len(boxes)):
        left, top, right, bottom = HIDDEN, HIDDEN, -HIDDEN, -HIDDEN
        for row in range(block * BLOCK, min((block + 1) * BLOCK, len(vectors))):
            x1, y1, z1 = _seen(vectors, row, 0, axes)
            x2, y2, z2 = _seen(vectors, row, last, axes)
            if z1 < 0 and z2 < 0:
                x1 = y1 = x2 = y2 = HIDDEN
            else:
                if z1 < 0:
                    x1, y1 = _on_rim(x1 * z2 - x2 * z1, y1 * z2 - y2 * z1)
                elif z2 < 0:
                    x2, y2 = _on_rim(x2 * z1 - x1 * z2, y2 * z1 - y1 * z2)
                left, right = min(left, x1, x2), max(right, x1, x2)
                top, bottom = min(top, y1, y2), max(bottom, y1, y2)
            rows[row, 0], rows[row, 1] = x1, y1
            if last:
                rows[row, 2], rows[row, 3] = x2, y2
        boxes[block, 0], boxes[block, 1], boxes[block, 2], boxes[block, 3] = left, top, right, bottom
    return rows, boxes


@kernel
def facing_rings(
    vectors: np.ndarray, rings: np.ndarray, senses: np.ndarray, axes: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The sides of rings in the world, and where each ring's begin. What is hidden of one follows the rim.

    Ring `r` has the corners from `rings[r]` to `rings[r + 1]`, and its sense is the sign of its area.
    """
    sides, starts, count = np.empty((len(vectors) + 4096, 4)), np.zeros(len(rings), np.int64), 0
    for ring in range(len(senses)):
        first, size = rings[ring], rings[ring + 1] - rings[ring]
        x0, y0, z0 = _seen(vectors, first, 0, axes)
        x0, y0 = (x0, y0) if z0 >= 0 else _on_rim(x0, y0)
        shows, area = z0 >= 0, 0.0
        for corner in range(1, size + 2):
            if corner <= size:
                x, y, z = _seen(vectors, first + corner % size, 0, axes)
                x, y = (x, y) if z >= 0 else _on_rim(x, y)
                is_far = z < 0 and z0 < 0 and (x - x0) ** 2 + (y - y0) ** 2 > (RADIUS * _RIM_STEP) ** 2
                if z < 0 and z0 < 0 and not is_far and corner < size:
                    continue
                sweep = math.atan2(x0 * y - y0 * x, x0 * x + y0 * y) if is_far else 0.0
            elif area * senses[ring] > math.pi * RADIUS**2:
                # It encloses the point opposite the eye, and so came out as all that it does not cover.
                x0, y0, x, y, z, sweep, shows = RADIUS, 0.0, RADIUS, 0.0, -1.0, 2 * math.pi, True
            else:
                break
            steps, shows = int(abs(sweep) / (2 * _RIM_STEP)) + 1, shows or z >= 0
            if count + steps > len(sides):
                sides = np.concatenate((sides, sides))
            for step in range(steps):
                x1, y1 = x, y
                if step < steps - 1:
                    cos, sin = math.cos(sweep / steps), math.sin(sweep / steps)
                    x1, y1 = x0 * cos - y0 * sin, x0 * sin + y0 * cos
                sides[count, 0], sides[count, 1], sides[count, 2], sides[count, 3] = x0, y0, x1, y1
                area, count, x0, y0 = area + x0 * y1 - x1 * y0, count + 1, x1, y1
            z0 = z
        if not shows and abs(area) < RADIUS**2:
            count = starts[ring]
        starts[ring + 1] = count
    return sides[:count], starts
