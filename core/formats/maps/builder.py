"""Collects nodes and links one at a time, for the formats that describe them by attributes."""

import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from routescope.core import wording
from routescope.core.errors import InputError
from routescope.core.formats.maps.gis.projections import Frame
from routescope.core.graph.geometry import Space, distance_m
from routescope.core.graph.map import MAX_LINKS, Map, assemble, id_array
from routescope.core.graph.parts import BACKWARD, FORWARD, Links, RoadClass
from routescope.core.graph.pieces import Bends

FARTHEST = 1e12  # of coordinates and lengths; sums of greater ones lose whole metres
_STRAIGHT = np.zeros((0, 2))
LONGEST_ID = 200  # every id takes the room of the longest


class Street(NamedTuple):
    """What is known of a link besides its ends."""

    length_m: float | None = None
    speed_kmh: float | None = None
    name: str = ""
    road_class: RoadClass = RoadClass.STREET


class MapBuilder:
    def __init__(self, pairing: bool = True) -> None:
        """With `pairing`, a street that is listed once for each direction becomes one two-way link."""
        self._pairing = pairing
        self.index: dict[str, int] = {}
        self.warnings: list[str] = []
        self._points: list[tuple[float, float]] = []
        self._node_names: dict[int, str] = {}
        self._estimates: dict[int, float] = {}
        self._ends: list[tuple[int, int]] = []
        self._two_way: list[bool] = []
        self._streets: list[Street] = []
        self._bends: list[np.ndarray] = []
        self._unpaired: dict[tuple[int, int], int] = {}

    @property
    def points(self) -> np.ndarray:
        return np.array(self._points, float).reshape(-1, 2)

    def add_node(
        self, id: str, x: float = 0.0, y: float = 0.0, name: str = "", h: float | None = None
    ) -> None:
        """`h` is an estimate of the cost from this node to the goal."""
        if id in self.index:
            raise InputError(f"the node '{id}' is listed twice.")
        if len(id) > LONGEST_ID:
            raise InputError(f"the id '{id[:20]}…' has more than {LONGEST_ID} characters.")
        if not (abs(x) < FARTHEST and abs(y) < FARTHEST):
            raise InputError(f"the node '{id}' cannot lie at {x:g}, {y:g}.")
        if name and name != id:
            self._node_names[len(self._points)] = name
        if h is not None:
            self._estimates[len(self._points)] = h
        self.index[id] = len(self._points)
        self._points.append((x, y))

    def add_link(
        self, tail: str, head: str, two_way: bool, street: Street, line: np.ndarray | None = None
    ) -> None:
        """`line` is the whole course, ends included, in either direction."""
        if unknown := [id for id in (tail, head) if id not in self.index]:
            raise InputError(f"there is no node '{unknown[0]}'.")
        if len(self._ends) == MAX_LINKS:
            raise InputError(f"the map has more than {MAX_LINKS:,} links, which is the limit.")
        first, last = self.index[tail], self.index[head]
        bends = _STRAIGHT
        if line is not None and len(line) > 2:
            start = self._points[first]
            bends = line[1:-1] if math.dist(line[0], start) <= math.dist(line[-1], start) else line[-2:0:-1]
        opposite = self._unpaired.get((last, first)) if self._pairing and first != last else None
        if opposite is not None and self._mirrors(opposite, street, bends):
            self._two_way[self._unpaired.pop((last, first))] = True
            return
        self._unpaired[first, last] = len(self._ends)
        self._ends.append((first, last))
        self._two_way.append(two_way)
        self._streets.append(street)
        self._bends.append(bends)

    def build(self, name: str, frame: Frame | None, plain_weights: bool = False, **more: Any) -> Map:
        """Without a frame the nodes have no positions, and are given some.

        With `plain_weights` the lengths are numbers without a unit, and a missing one is 1 and is not
        measured. Negative lengths are plain too, and so are those of a nameless graph without positions.
        """
        if not (self._ends or (plain_weights and self._points)):
            raise InputError("the map has no edges.")
        tails, heads = np.array(self._ends, int).reshape(-1, 2).T
        lengths, speeds, names, classes = ([street[field] for street in self._streets] for field in range(4))
        numbers = {name: number for number, name in enumerate(dict.fromkeys(filter(None, names)))}
        links = replace(
            Links.directed(tails, heads),
            length_m=np.array(lengths, np.float64),
            name=np.array([numbers.get(name, -1) for name in names], np.int32),
            road_class=np.array(classes, np.uint8),
        )
        links.access[np.array(self._two_way, bool)] = FORWARD | BACKWARD
        links.speed_kmh[:] = np.array(speeds, np.float64)[:, None]
        plain_weights |= bool((links.length_m < 0).any()) or not (frame or numbers)
        is_weighted = self._fill_in_weights(links) if plain_weights or not frame else True
        bends = Bends.of(self._bends) if frame and any(map(len, self._bends)) else None
        if frame and bends:
            bends = replace(bends, points=np.ascontiguousarray(frame.convert(bends.points)))
        x, y = (frame.convert(self.points) if frame else self._invent_positions(links)).T
        if frame and frame.space is Space.GLOBE and not plain_weights:
            self._doubt_lengths(links, distance_m(frame.space, x[tails], y[tails], x[heads], y[heads]))
        draft = Map(
            name,
            frame.space if frame else Space.PLANE,
            id_array(list(self.index)),
            x,
            y,
            links,
            bends,
            street_names=tuple(numbers),
            node_names=self._node_names,
            warnings=(*self.warnings, *(frame.warnings if frame else ())),
            is_laid_out=frame is None,
            has_plain_weights=plain_weights,
            is_weighted=is_weighted,
            estimates=self._estimates,
            **more,
        )
        return assemble(draft)

    def _mirrors(self, link: int, street: Street, bends: np.ndarray) -> bool:
        other, other_bends = self._streets[link], self._bends[link]
        lengths = [-1.0 if each.length_m is None else each.length_m for each in (street, other)]
        same_course = bends is other_bends or np.array_equal(bends, other_bends[::-1])
        return street[1:] == other[1:] and math.isclose(*lengths, rel_tol=1e-12) and same_course

    def _doubt_lengths(self, links: Links, straight_m: np.ndarray) -> None:
        known = (links.length_m > 0) & (straight_m > 0)
        if known.any() and (times := float(np.median(straight_m[known] / links.length_m[known]))) > 3:
            self.warnings.append(
                f"The lengths were read as metres, though the nodes lie {times:,.0f} times as far apart. "
                "If they are kilometres, call them length_km."
            )

    def _fill_in_weights(self, links: Links) -> bool:
        """Returns whether any was given."""
        missing = np.isnan(links.length_m)
        links.length_m[missing] = 1.0
        if missing.any():
            edges = wording.count(int(missing.sum()), "edge")
            self.warnings.append(f"A weight of 1 was given to {edges} that had none.")
        return not missing.all()

    def _invent_positions(self, links: Links) -> np.ndarray:
        from routescope.core.formats.maps.graphs.layout import lay_out

        self.warnings.append("The nodes have no coordinates, so their places in the drawing are made up.")
        typical = float(np.median(np.abs(links.length_m))) if len(links) else 1.0
        return lay_out(len(self._points), links.tails, links.heads, typical)
