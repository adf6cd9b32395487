"""The course of links as straight pieces, and an index to find the pieces near a point."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from routescope.core.graph.geometry import METRES_PER_DEGREE, Space, cut_at_date_line, distance_m

BLOCK = 32


def ranges(starts: np.ndarray, stops: np.ndarray) -> np.ndarray:
    """All of `range(start, stop)` for each pair, joined."""
    sizes = stops - starts
    return np.arange(sizes.sum()) + np.repeat(starts - np.cumsum(sizes) + sizes, sizes)


def block_boxes(ends: np.ndarray) -> np.ndarray:
    """(left, low, right, high) of each run of BLOCK rows. Links are in spatial order, so boxes are small."""
    if not len(ends):
        return np.zeros((0, 4))
    starts = np.arange(0, len(ends), BLOCK) * 2
    x, y = ends.reshape(-1, 2).T
    return np.column_stack([pick.reduceat(v, starts) for pick in (np.minimum, np.maximum) for v in (x, y)])


@dataclass(frozen=True, eq=False)
class Bends:
    """The points that curved links pass between their ends."""

    points: np.ndarray  # float64 (points, 2)
    starts: np.ndarray  # int64 (links + 1), into points

    @classmethod
    def of(cls, lines: list[np.ndarray]) -> "Bends":
        return cls(
            np.concatenate([np.zeros((0, 2)), *lines]), np.cumsum([0, *map(len, lines)], dtype=np.int64)
        )

    def take(self, links: np.ndarray) -> "Bends":
        starts, stops = self.starts[links], self.starts[links + 1]
        return Bends(self.points[ranges(starts, stops)], np.r_[0, np.cumsum(stops - starts)])


@dataclass(frozen=True, eq=False)
class Pieces:
    """Every link has at least one piece; a link's pieces run in order from its tail to its head.

    No piece crosses the date line: a link that does has a piece on either side.
    """

    space: Space
    ends: np.ndarray  # float64 (pieces, 4): x, y, x, y
    links: np.ndarray  # the link of each piece

    @classmethod
    def of(cls, space: Space, link_ends: np.ndarray, bends: Bends | None) -> "Pieces":
        ends, links = link_ends, np.arange(len(link_ends), dtype=np.int32)
        if bends is not None:
            sizes = np.diff(bends.starts)
            links = np.repeat(links, sizes + 1)
            ends = link_ends[links]
            before_bend = np.arange(len(bends.points)) + np.repeat(np.arange(len(sizes)), sizes)
            ends[before_bend, 2:] = ends[before_bend + 1, :2] = bends.points
        if space is Space.GLOBE and (np.abs(ends[:, 2] - ends[:, 0]) > 180).any():
            ends, origins = cut_at_date_line(ends)
            links = links[origins]
        return cls(space, ends, links)

    @cached_property
    def starts(self) -> np.ndarray:
        """For each link its first piece, and then the number of pieces."""
        return np.r_[0, np.cumsum(np.bincount(self.links))]

    @cached_property
    def boxes(self) -> np.ndarray:
        return block_boxes(self.ends)

    def of_links(self, links: np.ndarray) -> np.ndarray:
        return ranges(self.starts[links], self.starts[links + 1])

    def lengths_m(self, pieces: np.ndarray | slice) -> np.ndarray:
        return distance_m(self.space, *self.ends[pieces].T)

    def along(self, edge: int, start: float, stop: float) -> np.ndarray:
        """The pieces of an edge, in its direction, between two fractions of its length."""
        ends = self.of_edges(np.array([edge]))
        if start <= 0 and stop >= 1:
            return ends
        lengths = distance_m(self.space, *ends.T) + 1e-12
        reached = np.cumsum(lengths)
        low, high = (
            np.clip((each * reached[-1] - reached) / lengths + 1, 0, 1)[:, None] for each in (start, stop)
        )
        tails, steps = ends[:, :2], ends[:, 2:] - ends[:, :2]
        return np.hstack([tails + low * steps, tails + high * steps])[(high > low)[:, 0]]

    def of_edges(self, edges: np.ndarray) -> np.ndarray:
        """The pieces of edges, each in its direction of travel."""
        starts, stops = self.starts[edges >> 1], self.starts[(edges >> 1) + 1]
        rows = ranges(starts, stops)
        backward = np.repeat(edges & 1, stops - starts).astype(bool)
        mirror = np.repeat(starts + stops - 1, stops - starts)
        ends = self.ends[np.where(backward, mirror - rows, rows)]
        ends[backward] = ends[backward][:, [2, 3, 0, 1]]
        return ends

    def near(self, x: float, y: float, radius_m: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The pieces within the radius, how far each is, and the fraction of it that is nearest."""
        north = METRES_PER_DEGREE if self.space is Space.GLOBE else 1.0
        east = north * max(np.cos(np.radians(y)), 1e-6) if self.space is Space.GLOBE else 1.0
        left, low, right, high = self.boxes.T
        wide, tall = radius_m / east, radius_m / north
        across = (left <= x + wide) & (right >= x - wide)
        if is_at_date_line := self.space is Space.GLOBE and abs(x) + wide > 180:
            beyond = x - np.copysign(360, x)
            across |= (left <= beyond + wide) & (right >= beyond - wide)
        hit = np.flatnonzero(across & (low <= y + tall) & (high >= y - tall))
        rows = ranges(hit * BLOCK, np.minimum((hit + 1) * BLOCK, len(self.ends)))
        offsets = self.ends[rows] - (x, y, x, y)
        if is_at_date_line:
            offsets[:, ::2] -= 360 * np.round(offsets[:, :1] / 360)
        x1, y1, x2, y2 = (offsets * (east, north, east, north)).T
        dx, dy = x2 - x1, y2 - y1
        fraction = np.clip(-(x1 * dx + y1 * dy) / np.maximum(dx * dx + dy * dy, 1e-300), 0, 1)
        distance = np.hypot(x1 + fraction * dx, y1 + fraction * dy)
        within = distance <= radius_m
        return rows[within], distance[within], fraction[within]

    def point_on(self, piece: int, fraction: float) -> tuple[float, float, float]:
        """The x and y at a fraction of a piece, and the fraction of its whole link that this is."""
        x1, y1, x2, y2 = self.ends[piece].tolist()
        first, stop = self.starts[self.links[piece] : self.links[piece] + 2]
        of_link = fraction
        if stop - first > 1:
            lengths = self.lengths_m(slice(first, stop)) + 1e-12
            of_link = (lengths[: piece - first].sum() + fraction * lengths[piece - first]) / lengths.sum()
        return x1 + fraction * (x2 - x1), y1 + fraction * (y2 - y1), float(of_link)
