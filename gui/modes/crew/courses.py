"""Legs on the map. Each bows to its right, and those between the same airports fan out."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import lru_cache

import numpy as np

from routescope.core.airports import find_airport
from routescope.core.graph.geometry import EARTH_RADIUS_M, Space, cartesian, cut_at_date_line
from routescope.gui.canvas.shapes import Geometry

_STEPS = 24
_LEAST_BOW, _BOW_STEP, _WIDEST_FAN = 0.035, 0.035, 0.2  # as shares of a leg's length
_MOST_ALIKE = 24  # courses between two airports; further legs share them
_MOST_COURSES = 1_500  # beyond this there are fewer for each two
_LONGEST_BOWED = 0.5  # radians: longer legs bow no further


class Courses:
    """A leg to or from an airport with no known position has an empty course."""

    def __init__(self, segments: np.ndarray, legs: np.ndarray, stand_ins: np.ndarray) -> None:
        self.all, self.legs = Geometry(segments), legs  # and the leg of each segment
        self._stand_ins = stand_ins  # for each leg, the first on its course
        self._starts = np.searchsorted(legs, np.arange(len(stand_ins) + 1))

    def of(self, legs: Iterable[int]) -> Geometry:
        own = dict.fromkeys(self._stand_ins[list(legs)].tolist())
        parts = [self.all.rows[self._starts[leg] : self._starts[leg + 1]] for leg in own]
        return Geometry(np.concatenate([np.zeros((0, 4)), *parts]))


@lru_cache(2)
def courses_of(ends: tuple[tuple[str, str], ...]) -> Courses:
    alike, seen, rows = Counter(ends), defaultdict[tuple[str, str], list[int]](list), []
    most = _MOST_ALIKE if len(ends) <= _MOST_COURSES else max(min(_MOST_COURSES // len(alike), 4), 1)
    stand_ins = np.arange(len(ends))
    for leg, pair in enumerate(ends):
        earlier = seen[pair]
        if len(earlier) >= most:
            stand_ins[leg] = earlier[len(earlier) % most]
        elif (
            (start := find_airport(pair[0]))
            and (end := find_airport(pair[1]))
            and (start.x, start.y) != (end.x, end.y)
        ):
            bow = _LEAST_BOW + len(earlier) * min(_BOW_STEP, _WIDEST_FAN / min(alike[pair], most))
            rows.append((leg, start.x, start.y, end.x, end.y, bow))
        earlier.append(leg)
    legs, x1, y1, x2, y2, bows = np.array(rows, float).reshape(-1, 6).T
    starts, stops = (cartesian(Space.GLOBE, x, y) / EARTH_RADIUS_M for x, y in ((x1, y1), (x2, y2)))
    segments, origins = cut_at_date_line(_bowed(starts, stops, bows))
    return Courses(segments, np.repeat(legs.astype(int), _STEPS)[origins], stand_ins)


def _bowed(starts: np.ndarray, stops: np.ndarray, bows: np.ndarray) -> np.ndarray:
    """From points on the unit sphere to segments in degrees."""
    share = np.linspace(0, 1, _STEPS + 1)[None, :, None]
    angle = np.arccos(np.clip((starts * stops).sum(axis=1), -1 + 1e-12, 1 - 1e-15))[:, None, None]
    along = starts[:, None] * np.sin(angle * (1 - share)) + stops[:, None] * np.sin(angle * share)
    aside = np.cross(stops, starts)[:, None] * bows[:, None, None] * np.minimum(angle, _LONGEST_BOWED)
    x, y, z = np.moveaxis(along + aside * 4 * share * (1 - share), 2, 0)
    points = np.degrees(np.stack([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))], axis=2))
    return np.concatenate([points[:, :-1], points[:, 1:]], axis=2).reshape(-1, 4)
