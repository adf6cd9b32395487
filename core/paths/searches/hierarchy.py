"""Queries on a contraction hierarchy: both ends search only towards more important states."""

import threading
from typing import NamedTuple

import numpy as np

from routescope.core import cache
from routescope.core.compiled import allocation_free, inlined, inner, kernel
from routescope.core.graph.arcs import Arcs, offsets_of
from routescope.core.monitor import Monitor
from routescope.core.paths.query import Found, Query, Steps
from routescope.core.paths.searches.contraction import FIRST, HEAD, HOPS, SECOND, TAIL, contract
from routescope.core.paths.searches.heap import pop, push

_CACHE_VERSION = 1
Ways = tuple[np.ndarray, np.ndarray]  # the states at one end of a search, and their costs


class Upward(NamedTuple):
    """States are numbered by rank. Row `2 × rank + side` of `offsets` lists that side's edges upward."""

    ranks: np.ndarray
    states: np.ndarray  # the inverse of `ranks`
    offsets: np.ndarray
    uppers: np.ndarray
    lowers: np.ndarray
    weights: np.ndarray
    others: np.ndarray  # the metric that is not minimised
    parts: np.ndarray  # (edges, 3): FIRST, SECOND and HOPS


class Scratch(NamedTuple):
    """Between searches every cost is infinite."""

    costs: np.ndarray  # (2, states)
    parents: np.ndarray
    keys: np.ndarray
    items: np.ndarray
    touched: np.ndarray
    order: np.ndarray  # 2 × rank + side, for each state settled


def new_scratch(upward: Upward) -> Scratch:
    states = len(upward.ranks)
    slots = len(upward.uppers) + states + 16
    return Scratch(
        np.full((2, states), np.inf),
        np.empty((2, states), np.int32),
        np.empty(slots),
        np.empty(slots, np.int32),
        np.empty(slots, np.int32),
        np.empty(2 * states, np.int32),
    )


@inner
def _meet(upward: Upward, scratch: Scratch, ends: tuple[Ways, Ways], bound: float) -> tuple[int, int]:
    """Both sides share one heap. Returns the meeting rank and the number settled."""
    offsets, uppers, weights = upward.offsets, upward.uppers, upward.weights
    costs, parents, keys, items, touched, order = scratch
    size = count = settled = 0
    for side in range(2):
        states, way_costs = ends[side]
        for way in range(len(states)):
            rank = upward.ranks[states[way]]
            if way_costs[way] < costs[side, rank]:
                costs[side, rank], parents[side, rank], touched[count] = way_costs[way], -1, rank
                count += 1
                size = push(keys, items, size, way_costs[way], 2 * rank + side)
    best, meeting = bound, -1
    while size and keys[0] < best:
        reached, row = keys[0], items[0]
        size = pop(keys, items, size)
        rank, side = row >> 1, row & 1
        if reached > costs[side, rank]:
            continue
        order[settled] = row
        settled += 1
        if reached + costs[1 - side, rank] < best:
            best, meeting = reached + costs[1 - side, rank], rank
        # A state that is reached more cheaply from above is on no shortest path that climbs.
        stalled = False
        for edge in range(offsets[row ^ 1], offsets[(row ^ 1) + 1]):
            stalled |= costs[side, uppers[edge]] + weights[edge] < reached
        if stalled:
            continue
        for edge in range(offsets[row], offsets[row + 1]):
            upper, cost = uppers[edge], reached + weights[edge]
            if cost < costs[side, upper]:
                costs[side, upper], parents[side, upper], touched[count] = cost, edge, upper
                count += 1
                size = push(keys, items, size, cost, 2 * upper + side)
    for slot in range(count):
        costs[0, touched[slot]] = costs[1, touched[slot]] = np.inf
    return meeting, settled


@inlined
def _unpack(parts: np.ndarray, edge: int, arcs: np.ndarray, slot: int) -> None:
    """Write an edge's arcs from `slot` on. A second half waits in the slot where its arcs will begin."""
    arcs[slot] = edge
    stop = slot + parts[edge, 2]
    while slot < stop:
        edge = arcs[slot]
        while parts[edge, 1] >= 0:
            first = parts[edge, 0]
            arcs[slot + parts[first, 2]] = parts[edge, 1]
            edge = first
        arcs[slot] = parts[edge, 0]
        slot += 1


@kernel
def unpack(parts: np.ndarray, edges: np.ndarray) -> np.ndarray:
    size = 0
    for edge in edges:
        size += parts[edge, 2]
    arcs, slot = np.empty(size, np.int32), 0
    for edge in edges:
        _unpack(parts, edge, arcs, slot)
        slot += parts[edge, 2]
    return arcs


@allocation_free
def _search(
    upward: Upward, scratch: Scratch, start: Ways, goal: Ways, bound: float
) -> tuple[int, int, int, float, float]:
    """Leaves the path's edges in `scratch.touched`, and returns their number in the place of `packed`'s."""
    meeting, settled = _meet(upward, scratch, (start, goal), bound)
    chain, size, root, cost, other = scratch.touched, 0, meeting, 0.0, 0.0
    for side in range(2 if meeting >= 0 else 0):
        rank = meeting
        while scratch.parents[side, rank] >= 0:
            edge = chain[size] = scratch.parents[side, rank]
            rank, cost, other = upward.lowers[edge], cost + upward.weights[edge], other + upward.others[edge]
            size += 1
        if side == 0:
            root = rank
            for low in range(size // 2):
                chain[low], chain[size - 1 - low] = chain[size - 1 - low], chain[low]
    return upward.states[root] if meeting >= 0 else -1, size, settled, cost, other


class Hierarchy:
    def __init__(self, upward: Upward) -> None:
        self.upward = upward
        self._local = threading.local()

    @classmethod
    def prepare(cls, arcs: Arcs, weights: np.ndarray, monitor: Monitor, cached: bool) -> "Hierarchy":
        """`weights` has two columns: the cost to minimise, and another to add up along the same paths."""
        key = f"{cache.digest(arcs.offsets, arcs.heads, weights)}-{_CACHE_VERSION}" if cached else None
        if key and (stored := cache.load("hierarchies", key)) and stored.keys() == set(Upward._fields):
            return cls(Upward(**stored))
        upward = _arrange(*contract(arcs, weights, monitor))
        if key:
            cache.store("hierarchies", key, upward._asdict())
        return cls(upward)

    def _scratch(self) -> Scratch:
        if not hasattr(self._local, "scratch"):
            self._local.scratch = new_scratch(self.upward)
        return self._local.scratch

    def packed(self, start: Ways, goal: Ways, bound: float) -> tuple[int, np.ndarray, int, float, float]:
        """The first state or -1, the path's edges for `unpack`, the number settled, and both metrics."""
        scratch = self._scratch()
        first, size, settled, cost, other = _search(self.upward, scratch, start, goal, bound)
        return first, scratch.touched[:size].copy(), settled, cost, other

    def search(self, query: Query) -> Found:
        first, edges, settled, _, _ = self.packed(query.start[1:3], query.goal[1:3], query.bound)
        arcs = unpack(self.upward.parts, edges)
        return Found(first, arcs, settled, self._steps(self._scratch(), settled) if query.record else None)

    def _steps(self, scratch: Scratch, settled: int) -> Steps:
        ranks, sides = scratch.order[:settled] >> 1, scratch.order[:settled] & 1
        parents, parts = scratch.parents[sides, ranks], self.upward.parts
        counts = np.zeros(settled, int)
        counts[parents >= 0] = parts[parents[parents >= 0], 2]
        arcs = unpack(parts, parents[parents >= 0])
        return Steps(self.upward.states[ranks], sides.astype(np.uint8), arcs, counts, has_frontier=False)


def _arrange(ranks: np.ndarray, edges: np.ndarray, weights: np.ndarray) -> Upward:
    tails, heads = ranks[edges[:, TAIL]], ranks[edges[:, HEAD]]
    lowers, uppers = np.minimum(tails, heads), np.maximum(tails, heads)
    rows = 2 * lowers + (heads < tails)
    order = np.argsort(rows, kind="stable")
    position = np.empty(len(order), np.int32)
    position[order] = np.arange(len(order))
    parts = np.column_stack([edges[order, column] for column in (FIRST, SECOND, HOPS)])
    shortcuts = parts[:, 1] >= 0
    parts[shortcuts, :2] = position[parts[shortcuts, :2]]
    states = np.argsort(ranks).astype(np.int32)
    offsets = offsets_of(rows, 2 * len(ranks))
    return Upward(
        ranks, states, offsets, uppers[order], lowers[order], weights[order, 0], weights[order, 1], parts
    )
