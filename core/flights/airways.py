"""The links that can be flown, and the quickest journeys over them."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from routescope.core.compiled import kernel
from routescope.core.graph.conditions import Conditions
from routescope.core.monitor import Monitor
from routescope.core.paths.searches.heap import pop, push
from routescope.core.planning.workers import side_by_side

# The two sides of an airport: the links that leave it, and those that arrive.
OUT, IN = 0, 1
_TREES_AT_ONCE = 64


class Paths(NamedTuple):
    """Lists of numbers, end to end: list `n` is `steps[offsets[n] : offsets[n + 1]]`."""

    offsets: np.ndarray
    steps: np.ndarray

    @classmethod
    def of(cls, lengths: np.ndarray, steps: np.ndarray) -> "Paths":
        return cls(np.r_[0, np.cumsum(lengths)].astype(np.int64), steps.astype(np.int64, copy=False))

    @classmethod
    def from_lists(cls, lists: Iterable[Sequence[int]]) -> "Paths":
        lengths, steps = [], list[int]()
        for each in lists:
            lengths.append(len(each))
            steps += each
        return cls.of(np.array(lengths, np.int64), np.array(steps, np.int64))

    @property
    def lengths(self) -> np.ndarray:
        return np.diff(self.offsets)

    @property
    def owners(self) -> np.ndarray:
        """The list that each step is in."""
        return np.repeat(np.arange(len(self.offsets) - 1), self.lengths)

    def lists(self) -> list[list[int]]:
        steps = self.steps.tolist()
        return [steps[first:end] for first, end in pairwise(self.offsets.tolist())]

    def sums(self, values: np.ndarray) -> np.ndarray:
        """Add up a value for each step, list by list."""
        return np.bincount(self.owners, values, len(self.offsets) - 1)

    def take(self, lists: np.ndarray) -> "Paths":
        lengths = self.lengths[lists]
        shifts = np.repeat(self.offsets[lists] - (np.cumsum(lengths) - lengths), lengths)
        return Paths.of(lengths, self.steps[shifts + np.arange(len(shifts))])


class Airways:
    """The open links within the largest strong component, as arcs sorted by tail and head."""

    def __init__(self, conditions: Conditions) -> None:
        graph = conditions.graph
        self.size = len(graph.map.ids)
        self.usable = (conditions.components.labels == 0) & conditions.open_nodes
        tails, heads = graph.edge_tails.astype(np.int64), graph.edge_heads.astype(np.int64)
        edges = np.flatnonzero(
            conditions.open_edges & self.usable[tails] & self.usable[heads] & (tails != heads)
        )
        edges = edges[np.argsort(conditions.edge_seconds[edges], kind="stable")]
        self._keys, quickest = np.unique(tails[edges] * self.size + heads[edges], return_index=True)
        self.edges = edges[quickest]
        self.tails, self.heads = tails[self.edges], heads[self.edges]
        self.hours = conditions.edge_seconds[self.edges] / 3600
        self.ends = np.array([self.tails, self.heads])
        # For each side, the arcs of each airport, shortest first.
        self.arcs_at = np.array([np.lexsort((self.hours, own)) for own in self.ends])
        self.offsets = np.array(
            [np.r_[0, np.cumsum(np.bincount(own, minlength=self.size))] for own in self.ends]
        )

    def between(self, tails: np.ndarray, heads: np.ndarray) -> np.ndarray:
        """The arc from each tail to its head, or -1."""
        return positions(self._keys, tails * self.size + heads)


def positions(keys: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    """Where each wanted number is among the sorted keys, none of which is negative, or -1."""
    at = keys.searchsorted(wanted)
    return np.where(np.append(keys, -1)[at] == wanted, at, -1)


class QuickestJourneys:
    """The quickest journeys of some pairs, from trees that are rooted at each pair's busier end.

    `hours_to_root[tree_of[pair]]` is every airport's time from that end (side OUT) or to it (side IN).
    """

    def __init__(
        self, airways: Airways, origins: np.ndarray, destinations: np.ndarray, monitor: Monitor
    ) -> None:
        busy = np.bincount(np.r_[origins, destinations], minlength=airways.size)
        self.sides = np.where(busy[origins] > busy[destinations], OUT, IN)
        roots = np.where(self.sides == OUT, origins, destinations)
        self.far_ends = origins + destinations - roots
        trees, self.tree_of = np.unique(2 * roots + self.sides, return_inverse=True)
        self.hours_to_root = np.empty((len(trees), airways.size), np.float32)
        parents = np.empty((len(trees), airways.size), np.int32)
        neighbours = np.array([airways.ends[1 - side, airways.arcs_at[side]] for side in (OUT, IN)])
        adjacency = airways.offsets, airways.arcs_at, neighbours, airways.hours[airways.arcs_at]

        def grow(first: int) -> None:
            monitor.report("Finding the quickest journeys", first / len(trees))
            some = slice(first, first + _TREES_AT_ONCE)
            _grow_trees(*adjacency, trees[some], self.hours_to_root[some], parents[some])

        side_by_side(grow, range(0, len(trees), _TREES_AT_ONCE))
        self.paths = self._trace(airways, parents)
        self.hours = self.paths.sums(airways.hours[self.paths.steps])

    def _trace(self, airways: Airways, parents: np.ndarray) -> Paths:
        """Walk all pairs to their roots at once."""
        pairs, nodes = np.arange(len(self.sides)), self.far_ends
        walked = [np.zeros((3, 0), np.int64)]
        while len(pairs):
            arcs = parents[self.tree_of[pairs], nodes]
            pairs, arcs = pairs[arcs >= 0], arcs[arcs >= 0]
            sides = self.sides[pairs]
            walked.append(np.array([pairs, np.where(sides == IN, 1, -1) * len(walked), arcs]))
            nodes = airways.ends[sides, arcs]
        owners, order, steps = np.concatenate(walked, axis=1)
        return Paths.of(np.bincount(owners, minlength=len(self.sides)), steps[np.lexsort((order, owners))])


@kernel
def _grow_trees(
    offsets: np.ndarray,
    arcs_at: np.ndarray,
    neighbours: np.ndarray,
    hours: np.ndarray,
    trees: np.ndarray,
    reached: np.ndarray,
    parents: np.ndarray,
) -> None:
    keys, items = np.empty(hours.shape[1] + 2), np.empty(hours.shape[1] + 2, np.int64)
    best = np.empty(reached.shape[1])
    for tree in range(len(trees)):
        root, side = trees[tree] >> 1, trees[tree] & 1
        for node in range(len(best)):
            best[node], parents[tree, node] = np.inf, -1
        best[root] = 0.0
        size = push(keys, items, 0, 0.0, root)
        while size:
            so_far, node = keys[0], items[0]
            size = pop(keys, items, size)
            if so_far > best[node]:
                continue
            for slot in range(offsets[side, node], offsets[side, node + 1]):
                other, total = neighbours[side, slot], so_far + hours[side, slot]
                if total < best[other]:
                    best[other], parents[tree, other] = total, arcs_at[side, slot]
                    size = push(keys, items, size, total, other)
        for node in range(len(best)):
            reached[tree, node] = best[node]
