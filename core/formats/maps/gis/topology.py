"""Finds the nodes of a set of lines: their ends, and the vertices that they share."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from routescope.core.graph.geometry import Space
from routescope.core.graph.pieces import Bends

_PER_UNIT = 1e7  # vertices that agree to seven decimals are the same
_MIXER = np.int64(-7046029254386353131)  # odd, so that two coordinates make one key


@dataclass(frozen=True, eq=False)
class Topology:
    """A link runs along a line from one node to the next. Nodes are numbered as the lines reach them."""

    vertices: np.ndarray  # (vertices, 2), line after line
    line_starts: np.ndarray
    nodes: np.ndarray  # each vertex's, or -1
    node_vertices: np.ndarray  # the first of each node
    firsts: np.ndarray  # each link's first vertex
    lasts: np.ndarray
    lines: np.ndarray  # each link's

    @cached_property
    def tails(self) -> np.ndarray:
        return self.nodes[self.firsts]

    @cached_property
    def heads(self) -> np.ndarray:
        return self.nodes[self.lasts]

    @cached_property
    def points(self) -> np.ndarray:
        return self.vertices.take(self.node_vertices, axis=0)

    @property
    def bends(self) -> Bends | None:
        points = self.vertices.compress(self.nodes < 0, axis=0)
        return Bends(points, np.r_[0, np.cumsum(self.lasts - self.firsts - 1)]) if len(points) else None


def trace(vertices: np.ndarray, line_starts: np.ndarray, space: Space) -> Topology:
    """Repeats of a vertex are dropped, and a line of one point has no link."""
    steps = np.rint(vertices * _PER_UNIT)
    x, y = (
        np.fmod(steps, 2.0**62).astype(np.int64).T if space is not Space.GLOBE else steps.astype(np.int64).T
    )
    if space is Space.GLOBE and x.min(initial=0) == -180 * _PER_UNIT:
        x = np.where(x == x.min(), -x, x)
    keys, sizes = x * _MIXER + y, np.diff(line_starts)
    kept = np.r_[True, keys[1:] != keys[:-1]][: len(keys)]
    kept[line_starts[:-1][sizes > 0]] = True
    if not kept.all() or (sizes < 2).any():
        sizes = np.diff(np.r_[0, np.cumsum(kept)][line_starts])
        kept &= np.repeat(sizes > 1, np.diff(line_starts))
        sizes[sizes < 2] = 0
        steps, keys, line_starts = steps.compress(kept, axis=0), keys[kept], np.r_[0, np.cumsum(sizes)]
    steps /= _PER_UNIT
    steps += 0.0  # which turns -0.0 into 0.0

    order = np.argsort(keys)
    ordered = keys[order]
    is_new = np.r_[True, ordered[1:] != ordered[:-1], True][: len(keys) + 1]
    is_shared = ~(is_new[:-1] & is_new[1:])
    shared, runs = order[is_shared], np.flatnonzero(is_new[:-1][is_shared])
    is_last = np.zeros(len(keys), bool)
    is_last[line_starts[1:][sizes > 0] - 1] = True
    is_node = is_last | np.roll(is_last, 1)
    is_node[shared] = True
    earliest = (
        np.repeat(np.minimum.reduceat(shared, runs), np.diff(np.r_[runs, len(shared)]))
        if len(runs)
        else shared
    )
    is_first = is_node.copy()
    is_first[shared] = shared == earliest
    node_vertices, nodes = np.flatnonzero(is_first), np.full(len(keys), -1, np.int32)
    nodes[node_vertices] = np.arange(len(node_vertices))
    nodes[shared] = nodes[earliest]
    at = np.flatnonzero(is_node)
    ends_line = is_last[at]
    links = np.flatnonzero(~ends_line)
    lines = np.flatnonzero(sizes)[np.cumsum(ends_line)[links]]
    return Topology(steps, line_starts, nodes, node_vertices, at[links], at[links + 1], lines)
