"""Finds the ends of lines that nearly meet another line, and joins them to it."""

from typing import NamedTuple

import numpy as np

from routescope.core import wording
from routescope.core.formats.maps.gis.topology import Topology, trace
from routescope.core.graph.geometry import METRES_PER_DEGREE, Space
from routescope.core.graph.pieces import ranges
from routescope.core.graph.provenance import Gap
from routescope.core.messages import Message, Remedy
from routescope.core.monitor import Monitor

NEAR_M = 2.0  # farther apart, a street's end is as likely to be meant
MOST_GAPS = 5_000  # that a map keeps, to show
_MOST_ROUNDS = 3
_FINE_BINS = 1 << 16
_AT_ONCE = 65_536


class Misses(NamedTuple):
    """For each end, the nearest piece of a line that it does not meet."""

    nodes: np.ndarray
    pieces: np.ndarray  # each known by its first vertex
    fractions: np.ndarray  # of the piece
    metres: np.ndarray


def mend(
    topology: Topology, space: Space, join_m: float, warnings: list[str], monitor: Monitor
) -> tuple[Topology, tuple[Gap, ...]]:
    """Close the gaps of up to `join_m`, and find those that are left."""
    joined = 0
    for _ in range(_MOST_ROUNDS if join_m else 0):  # four ends at a crossing may first meet in pairs
        if not len((misses := find_misses(topology, space, join_m, monitor)).nodes):
            break
        joined += len(_gaps(topology, misses))
        topology = join(topology, misses, space, join_m)
    warnings += [f"Joined {wording.count(joined, 'gap')} of less than {join_m:g} m."] * bool(join_m)
    left = _gaps(topology, find_misses(topology, space, NEAR_M, monitor))
    if left:
        widest_m = max(gap.metres for gap in left)
        enough = next(f"{each:g}" for each in (0.1, 0.5, 1, NEAR_M) if widest_m < each)
        said = "Lines nearly meet in {places}, such as at {first}, and no route passes there.{remedy}"
        remedy = Remedy("join", enough, f" To join them, give {{flag}} {enough}.")
        first = f"{left[0].y:.6f},{left[0].x:.6f}" if space is Space.GLOBE else f"{left[0].x:g},{left[0].y:g}"
        warnings.append(
            Message("near-misses", said, remedy, places=wording.count(len(left), "place"), first=first)
        )
    return topology, tuple(left[:MOST_GAPS])


def _gaps(topology: Topology, misses: Misses) -> list[Gap]:
    """Two ends that miss each other are one gap."""
    nearest = topology.nodes[misses.pieces + (misses.fractions > 0.5)]
    partners = dict(zip(misses.nodes.tolist(), nearest.tolist(), strict=True))
    rows = zip(partners.items(), topology.points[misses.nodes].tolist(), misses.metres.tolist(), strict=True)
    return [
        Gap(x, y, metres)
        for (node, other), (x, y), metres in rows
        if node < other or partners.get(other) != node
    ]


def find_misses(topology: Topology, space: Space, radius_m: float, monitor: Monitor) -> Misses:
    """The ends that come within the radius of a line."""
    tails, heads, vertices = topology.tails, topology.heads, topology.vertices
    ends, neighbours = _loose_ends(topology)
    found = [Misses(*np.zeros((2, 0), np.int64), *np.zeros((2, 0)))]
    if not len(ends):
        return found[0]
    points = topology.points.take(ends, axis=0)
    scales = _metres_per_unit(points, space)
    cells = _Cells(points, radius_m / scales.min(axis=0))
    for start in range(0, len(tails), _AT_ONCE):
        monitor.report("Looking for lines that nearly meet", start / len(tails))
        firsts, lasts = topology.firsts[start : start + _AT_ONCE], topology.lasts[start : start + _AT_ONCE]
        run, own_firsts = vertices[firsts[0] : lasts[-1] + 1], firsts - firsts[0]
        final = vertices.take(lasts, axis=0)
        # A link's last vertex is the next one's first, or else ends its line.
        low, high = (pick(pick.reduceat(run, own_firsts), final) for pick in (np.minimum, np.maximum))
        links, near = cells.within(low, high)
        links += start
        is_other = (tails[links] != ends[near]) & (heads[links] != ends[near])
        links, near = links[is_other], near[is_other]
        pieces = ranges(topology.firsts[links], topology.lasts[links])
        links, near = (
            np.repeat(each, topology.lasts[links] - topology.firsts[links]) for each in (links, near)
        )
        here, scale = points.take(near, axis=0), scales.take(near, axis=0)
        (x, y), (dx, dy) = (
            ((vertices.take(pieces, axis=0) - here) * scale).T,
            ((vertices.take(pieces + 1, axis=0) - vertices.take(pieces, axis=0)) * scale).T,
        )
        fractions = np.clip(-(x * dx + y * dy) / np.maximum(dx * dx + dy * dy, 1e-300), 0, 1)
        metres = np.hypot(x + fractions * dx, y + fractions * dy)
        (rows,) = np.nonzero(metres < radius_m)
        rows = rows[
            _is_no_stub(topology, neighbours[near[rows]], links[rows], here[rows], scale[rows], radius_m)
        ]
        found.append(Misses(ends[near[rows]], pieces[rows], fractions[rows], metres[rows]))
    misses = Misses(*map(np.concatenate, zip(*found, strict=True)))
    order = np.lexsort([misses.metres, misses.nodes])
    nearest = order[np.unique(misses.nodes[order], return_index=True)[1]]
    return Misses(*(each[nearest] for each in misses))


def _loose_ends(topology: Topology) -> tuple[np.ndarray, np.ndarray]:
    """The nodes where at most two links meet, and the two nodes, perhaps the same, that these lead to."""
    own, other = np.r_[topology.tails, topology.heads], np.r_[topology.heads, topology.tails]
    ends = np.flatnonzero(np.bincount(own) <= 2)
    neighbours = np.zeros((2, len(topology.node_vertices)), np.int32)
    neighbours[0, own], neighbours[1, own[::-1]] = other, other[::-1]
    return ends, neighbours.T[ends]


def _is_no_stub(
    topology: Topology,
    neighbours: np.ndarray,
    links: np.ndarray,
    here: np.ndarray,
    scale: np.ndarray,
    radius_m: float,
) -> np.ndarray:
    """The end of a very short link is near whatever that link joins, and misses none of it."""
    is_short = (
        np.linalg.norm((topology.points[neighbours] - here[:, None]) * scale[:, None], axis=2) < 2 * radius_m
    )
    touches = (neighbours == topology.tails[links, None]) | (neighbours == topology.heads[links, None])
    is_bend = neighbours[:, :1] != neighbours[:, 1:]
    return ~(is_short & (touches | is_bend)).any(axis=1)


def _metres_per_unit(points: np.ndarray, space: Space) -> np.ndarray:
    scales = np.full(points.shape, METRES_PER_DEGREE if space is Space.GLOBE else 1.0)
    if space is Space.GLOBE:
        scales[:, 0] *= np.maximum(np.cos(np.radians(points[:, 1])), 0.01)
    return scales


class _Cells:
    """Points in a grid whose columns, and whose rows, hold equally many, however they cluster."""

    def __init__(self, points: np.ndarray, margin: np.ndarray) -> None:
        self._points, self._margin, self._side = points, margin, int(2 * np.sqrt(len(points))) + 1
        self._low, self._size = (
            points.min(axis=0),
            np.maximum(np.ptp(points, axis=0), 1e-9) / (_FINE_BINS - 1),
        )
        counts = (np.bincount(self._bins(points, axis), minlength=_FINE_BINS) for axis in (0, 1))
        self._tables = [np.cumsum(each) * (self._side - 1) // len(points) for each in counts]
        cells = self._index(points, 1) * self._side + self._index(points, 0)
        self._order = np.argsort(cells)
        self._starts = np.r_[0, np.cumsum(np.bincount(cells, minlength=self._side**2))]

    def _bins(self, points: np.ndarray, axis: int) -> np.ndarray:
        return np.clip((points[:, axis] - self._low[axis]) / self._size[axis], 0, _FINE_BINS - 1).astype(
            np.intp
        )

    def _index(self, points: np.ndarray, axis: int) -> np.ndarray:
        return self._tables[axis][self._bins(points, axis)]

    def within(self, low: np.ndarray, high: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Pairs of a box, given by its corners, and a point that is within the margin of it."""
        low, high = low - self._margin, high + self._margin
        bottom, top = self._index(low, 1), self._index(high, 1) + 1
        boxes, rows = np.repeat(np.arange(len(low)), top - bottom), ranges(bottom, top) * self._side
        starts, stops = (
            self._starts[rows + self._index(low, 0)[boxes]],
            self._starts[rows + self._index(high, 0)[boxes] + 1],
        )
        boxes, near = np.repeat(boxes, stops - starts), self._order[ranges(starts, stops)]
        points = self._points.take(near, axis=0)
        is_inside = (points >= low.take(boxes, axis=0)) & (points <= high.take(boxes, axis=0))
        is_inside = is_inside[:, 0] & is_inside[:, 1]
        return boxes[is_inside], near[is_inside]


def join(topology: Topology, misses: Misses, space: Space, radius_m: float) -> Topology:
    """Move each end to the node that it misses, or else onto the line, which gains a vertex there."""
    vertices, points = topology.vertices, topology.points.copy()
    here = points[misses.nodes]
    links = topology.firsts.searchsorted(misses.pieces, "right") - 1
    ends = np.column_stack([topology.tails[links], topology.heads[links]])
    apart_m = np.linalg.norm((points[ends] - here[:, None]) * _metres_per_unit(here, space)[:, None], axis=2)
    is_on_line = apart_m.min(axis=1) >= np.minimum(radius_m, misses.metres + NEAR_M / 2)
    pieces, fractions = misses.pieces[is_on_line], misses.fractions[is_on_line]
    added = vertices[pieces] + fractions[:, None] * (vertices[pieces + 1] - vertices[pieces])
    points[misses.nodes[is_on_line]] = added

    # Ends that miss each other gather at one point: that of a node which is on a line already, if any is.
    leaders: dict[int, int] = {}

    def leader(node: int) -> int:
        while node in leaders:
            leaders[node], node = leaders.get(leaders[node], leaders[node]), leaders[node]
        return node

    targets = ends[np.arange(len(ends)), apart_m.argmin(axis=1)]
    for node, target in zip(misses.nodes[~is_on_line].tolist(), targets[~is_on_line].tolist(), strict=True):
        if leader(node) != leader(target):
            leaders[leader(node)] = leader(target)
    points[list(leaders)] = points[[leader(node) for node in list(leaders)]]
    moved = np.where(topology.nodes[:, None] >= 0, points[topology.nodes], vertices)
    order = np.lexsort([fractions, pieces])
    line_starts = topology.line_starts + pieces[order].searchsorted(topology.line_starts)
    return trace(np.insert(moved, pieces[order] + 1, added[order], axis=0), line_starts, space)
