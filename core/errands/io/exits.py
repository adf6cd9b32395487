"""The stairs of underground car parks, which maps seldom have.

A garage is mapped as service roads, often a long way from its ramp. Nobody walks out by the ramp.
"""

from dataclasses import replace

import numpy as np

from routescope.core.graph.conditions import Conditions
from routescope.core.graph.parts import RoadClass
from routescope.core.places.snapping import SnappedPoint

DEEP_M = 200.0  # along service roads, from any footway or street
STAIRS_M = 60.0  # as the crow flies


class Exits:
    def __init__(self, walking: Conditions) -> None:
        self._map, links = walking.map, walking.map.links
        service = walking.open_links & (links.road_class == RoadClass.SERVICE)
        self._public = walking.open_links & walking.main_links & ~service
        self._applies = bool((links.road_class == RoadClass.PATH).any())
        self._depths_m = np.full(len(self._map.x), np.inf)
        self._depths_m[links.tails[self._public]] = self._depths_m[links.heads[self._public]] = 0
        tails, heads = links.tails[service], links.heads[service]
        tails, heads, metres = np.r_[tails, heads], np.r_[heads, tails], np.tile(links.length_m[service], 2)
        while (
            better := (via := self._depths_m[tails] + metres) < self._depths_m[heads].clip(max=DEEP_M)
        ).any():
            np.minimum.at(self._depths_m, heads[better], via[better])

    def surface(self, spot: SnappedPoint) -> SnappedPoint:
        """The footway or street above a spot that is deep in a garage; any other spot as it is."""
        if not self._applies or self._depth_m(spot) < DEEP_M:
            return spot
        pieces = self._map.pieces
        near, distances, fractions = pieces.near(spot.x, spot.y, STAIRS_M)
        public = np.flatnonzero(self._public[pieces.links[near]])
        if not len(public):
            return spot
        best = public[distances[public].argmin()]
        x, y, fraction = pieces.point_on(near[best], float(fractions[best]))
        return replace(spot, x=x, y=y, node=-1, link=int(pieces.links[near[best]]), fraction=fraction)

    def _depth_m(self, spot: SnappedPoint) -> float:
        if spot.node >= 0:
            return float(self._depths_m[spot.node])
        if self._public[spot.link]:
            return 0.0
        links = self._map.links
        ends = self._depths_m[[links.tails[spot.link], links.heads[spot.link]]]
        return float((ends + links.length_m[spot.link] * np.array([spot.fraction, 1 - spot.fraction])).min())
