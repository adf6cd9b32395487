"""What a car loses at the nodes of an OpenStreetMap map: at signals and signs, and in turning."""

from functools import cached_property

import numpy as np

from routescope.core.graph.arcs import Arcs
from routescope.core.graph.geometry import heading_degrees
from routescope.core.graph.map import Map
from routescope.core.graph.parts import BACKWARD, FORWARD, Restriction, RoadClass
from routescope.core.graph.pieces import ranges
from routescope.core.graph.rules.vehicle import road_points

CONTROL_S = {
    **{"signals": 8.0, "stop": 4.0, "give way": 2.0, "mini roundabout": 2.0},
    **{"bump": 2.0, "toll booth": 15.0, "border": 30.0},
}
TURN_S = 2.0  # towards the kerb
TURN_ACROSS_S = 6.0  # across the oncoming traffic
GIVE_WAY_S = 2.0  # for coming from a lesser road, or into a roundabout
TURN_BACK_S = 25.0
_STRAIGHT_DEGREES, _FULL_TURN_DEGREES = 25.0, 70.0  # between these, a turn costs its share
_HAIRPIN_DEGREES = 150.0


class Junctions:
    def __init__(self, map: Map, plain: Arcs, legal_links: np.ndarray, degrees: np.ndarray) -> None:
        self._map, self._plain, self._legal_links, self.degrees = map, plain, legal_links, degrees
        self._heads = np.column_stack([map.links.heads, map.links.tails]).ravel()
        self.on_motorway = map.roads.column(map.links.kind, lambda kind: kind.is_motorway)

    @cached_property
    def _headings(self) -> tuple[np.ndarray, np.ndarray]:
        """By edge: in which direction it begins, and in which it ends."""
        pieces = self._map.pieces
        headings = heading_degrees(self._map.space, *pieces.ends.T).astype(np.float32)
        first, last = headings.take(pieces.starts[:-1]), headings.take(pieces.starts[1:] - 1)
        return np.column_stack([first, last + 180]).ravel(), np.column_stack([last, first + 180]).ravel()

    def angles(self, ins: np.ndarray, outs: np.ndarray) -> np.ndarray:
        """From each edge to the next, in degrees to the right."""
        begins, ends = self._headings
        return (begins.take(outs) - ends.take(ins) + 540) % 360 - 180

    @cached_property
    def control_s(self) -> np.ndarray:
        """By edge, for passing the signals or the sign at its end."""
        by_node = np.zeros((len(self.degrees), 2), np.float32)  # for those who come forward and backward
        for node, point in road_points(self._map).items():
            if seconds := CONTROL_S.get(point.control):
                facing = point.facing if self.degrees[node] == 2 else 0
                by_node[node] = seconds * (facing != BACKWARD), seconds * (facing != FORWARD)
        links = self._map.links
        return np.column_stack([by_node[links.heads, 0], by_node[links.tails, 1]]).ravel()

    @cached_property
    def _ranks(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The rank of each link; and by node, the highest rank that meets there and how many have it."""
        links, legal = self._map.links, self._legal_links
        ranks = np.where(links.roundabout, np.uint8(len(RoadClass)), links.road_class)
        ends, end_ranks = np.r_[links.tails[legal], links.heads[legal]], np.tile(ranks[legal], 2)
        highest = np.zeros(len(self.degrees), np.uint8)
        np.maximum.at(highest, ends, end_ranks)
        return ranks, highest, np.bincount(ends[end_ranks == highest.take(ends)], minlength=len(highest))

    def seconds(self, ins: np.ndarray, outs: np.ndarray) -> np.ndarray:
        """The delay in going from each edge to the next."""
        seconds, nodes = self.control_s.take(ins).astype(np.float64), self._heads.take(ins)
        is_back = outs == ins ^ 1
        seconds[is_back] += TURN_BACK_S
        at = np.flatnonzero((self.degrees.take(nodes) > 2) & ~is_back)
        ins, outs, nodes, (ranks, highest, counts) = ins[at], outs[at], nodes[at], self._ranks
        angles = self.angles(ins, outs).astype(np.float64)
        share = np.clip((np.abs(angles) - _STRAIGHT_DEGREES) / (_FULL_TURN_DEGREES - _STRAIGHT_DEGREES), 0, 1)
        turn_s = share * np.where((angles > 0) == self._map.roads.keeps_left, TURN_ACROSS_S, TURN_S)
        is_on_main, stays_on_main = (ranks.take(edges >> 1) == highest.take(nodes) for edges in (ins, outs))
        is_bend = is_on_main & stays_on_main & (counts.take(nodes) == 2)
        seconds[at] += turn_s * ~is_bend + GIVE_WAY_S * (~is_on_main & ~self.on_motorway.take(outs >> 1))
        return seconds

    def hairpins(self) -> list[Restriction]:
        """Turning back on a motorway by another link, as from an exit into the entry that lies beside it."""
        plain = self._plain
        arcs = np.flatnonzero(self.on_motorway.take(plain.edges >> 1) & (self.degrees.take(plain.heads) > 2))
        if not len(arcs):
            return []
        firsts, stops = plain.offsets[plain.heads[arcs]], plain.offsets[plain.heads[arcs] + 1]
        into, onward = np.repeat(arcs, stops - firsts), ranges(firsts, stops)
        ins, outs = plain.edges[into], plain.edges[onward]
        is_sharp = self.on_motorway[outs >> 1] & (np.abs(self.angles(ins, outs)) > _HAIRPIN_DEGREES)
        is_banned = is_sharp & (outs != ins ^ 1) & np.isin(into, into[~is_sharp])
        turns = np.column_stack([plain.tails[into], plain.heads[into], plain.heads[onward]])[is_banned]
        return [Restriction(tuple(nodes), False, ("car",)) for nodes in turns.tolist()]
