"""Points and segments, which are projected once and then found by their place."""

import math
from functools import cached_property
from typing import Any

import numpy as np

from routescope.core.graph.pieces import BLOCK, block_boxes, ranges
from routescope.gui.canvas.globe import Globe, facing, unit_vectors
from routescope.gui.canvas.projection import AnyProjection, Box, Frame, Projection, bounds_of


class Projected:
    """Rows in the world's coordinates, with an index."""

    def __init__(self, rows: np.ndarray, boxes: np.ndarray | None = None) -> None:
        """`boxes` holds each block of the rows, if that is known already."""
        if boxes is None:
            boxes = block_boxes(rows if rows.shape[1] == 4 else np.hstack([rows, rows]))
        self.rows, self.boxes = rows, boxes

    @cached_property
    def bounds(self) -> Box:
        if not len(self.boxes):
            return bounds_of(self.boxes)
        return (*self.boxes[:, :2].min(axis=0).tolist(), *self.boxes[:, 2:].max(axis=0).tolist())

    @cached_property
    def along(self) -> np.ndarray:
        """How far along all the segments each begins, and then their whole length."""
        return np.r_[0.0, np.cumsum(np.hypot(*(self.rows[:, 2:] - self.rows[:, :2]).T))]

    def near(self, box: Box) -> np.ndarray:
        """The rows that may touch a box."""
        left, top, right, bottom = self.boxes.T
        hit = np.flatnonzero((left <= box[2]) & (right >= box[0]) & (top <= box[3]) & (bottom >= box[1]))
        return ranges(hit * BLOCK, np.minimum((hit + 1) * BLOCK, len(self.rows)))

    def inside(self, box: Box) -> np.ndarray:
        """The rows whose first point is in a box."""
        near = self.near(box)
        x, y = self.rows[near, :2].T
        return near[(x >= box[0]) & (x < box[2]) & (y >= box[1]) & (y < box[3])]

    def at(self, distances: Any) -> tuple[Any, Any, Any]:
        """The segment at a distance along, and the x and y there."""
        along, rows = self.along, self.rows
        row = np.minimum(along.searchsorted(distances, "right") - 1, len(rows) - 1)
        share = (distances - along[row]) / np.maximum(along[row + 1] - along[row], 1e-300)
        x1, y1, x2, y2 = rows[row].T
        return row, x1 + share * (x2 - x1), y1 + share * (y2 - y1)


class Geometry:
    """Points, as rows of (x, y), or segments, as rows of (x, y, x, y). Keep one to project it only once."""

    def __init__(self, rows: Any, columns: int = 4) -> None:
        rows = np.asarray(rows, np.float64)
        self.rows: np.ndarray = rows if rows.ndim == 2 else rows.reshape(-1, columns)
        self._projected: dict[object, tuple[AnyProjection, Projected]] = {}

    def __len__(self) -> int:
        return len(self.rows)

    @cached_property
    def _vectors(self) -> np.ndarray:
        return unit_vectors(self.rows)

    def projected(self, projection: AnyProjection) -> Projected:
        key = Globe if isinstance(projection, Globe) else projection  # only the latest turn is kept
        known = self._projected.get(key)
        if known is None or known[0] != projection:
            if isinstance(projection, Globe):
                world = Projected(*facing(self._vectors, projection.axes))
            else:
                world = Projected(projection.to_world(self.rows))
            known = self._projected[key] = projection, world
        return known[1]

    def some(self, indices: np.ndarray, projection: AnyProjection) -> "Geometry":
        """A few of the rows, to be drawn once. They are neither projected again nor indexed."""
        part = Geometry(self.rows.take(indices, axis=0))
        if isinstance(projection, Globe):
            part._vectors = self._vectors.take(indices, axis=0)
        else:
            whole = self.projected(projection)
            boxes = np.full((-(-len(indices) // BLOCK), 4), whole.bounds)
            world = Projected(whole.rows.take(indices, axis=0), boxes)
            world.bounds = whole.bounds
            part._projected[projection] = projection, world
        return part

    def distance_at(self, share: float, projection: Projection, frame: Frame) -> float:
        """How far along the segments a frame has the point that is a share of the way on the flat map."""
        if share >= 1:
            return math.inf
        along = self.projected(projection).along
        if frame.globe:
            return float(np.interp(share * along[-1], along, self.projected(frame.globe).along))
        return float(along[-1]) * share

    def sample(self, most: int = 200) -> np.ndarray:
        """Rows of (x, y): the outermost points, and about so many of the others."""
        corners = self.rows.reshape(-1, 2)
        if len(corners) <= most:
            return corners
        outermost = corners[np.r_[corners.argmin(axis=0), corners.argmax(axis=0), -1]]
        return np.vstack([corners[:: len(corners) // most], outermost])
