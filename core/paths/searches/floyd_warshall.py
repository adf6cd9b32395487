"""Shortest paths between all pairs at once."""

import numpy as np

from routescope.core.compiled import allocation_free, inner
from routescope.core.errors import InputError
from routescope.core.graph.states import StateGraph
from routescope.core.monitor import Monitor
from routescope.core.paths.query import Found, Query, Steps
from routescope.core.paths.searches.classic import NO_ARCS, climb

MAX_VERTICES = 5_000
_CELL_BYTES = 12
_PIVOTS_AT_ONCE = 16


@inner
def _relax(costs: np.ndarray, parents: np.ndarray, row: int, pivot: int) -> None:
    to_pivot = costs[row, pivot]
    if to_pivot == np.inf or row == pivot:
        return
    own, onward, own_parents, onward_parents = costs[row], costs[pivot], parents[row], parents[pivot]
    for column in range(len(own)):
        through = to_pivot + onward[column]
        # Rounding alone must not count as a gain, or parents could form a cycle of zero cost.
        better = through + 1e-13 * (abs(to_pivot) + abs(onward[column])) < own[column]
        own[column] = through if better else own[column]
        own_parents[column] = onward_parents[column] if better else own_parents[column]


@allocation_free
def _admit(costs: np.ndarray, parents: np.ndarray, first: int, stop: int) -> None:
    """Allow paths through the pivots from `first` to `stop`. A row meets them all while it is in cache."""
    for pivot in range(first, stop):
        for row in range(first, stop):
            _relax(costs, parents, row, pivot)
    for row in range(len(costs)):
        if not first <= row < stop:
            for pivot in range(first, stop):
                _relax(costs, parents, row, pivot)


def refusal(graph: StateGraph) -> str | None:
    """Why the graph is too large, if it is."""
    size = int(np.count_nonzero(graph.has_node[graph.arcs.nodes]))
    if size <= MAX_VERTICES:
        return None
    return (
        f"Floyd–Warshall takes at most {MAX_VERTICES:,} vertices, and this map has {size:,}: its table "
        f"would fill {size * size * _CELL_BYTES / 1e9:,.1f} GB, and its time grows with the cube."
    )


class AllPairs:
    def __init__(self, graph: StateGraph, weights: np.ndarray, monitor: Monitor) -> None:
        if reason := refusal(graph):
            raise InputError(reason)
        arcs = graph.arcs
        states = np.flatnonzero(graph.has_node[arcs.nodes])
        # With the hubs last, most rows cannot reach the early pivots and are passed over.
        self._states = states[np.argsort(np.diff(arcs.offsets)[states], kind="stable")].astype(np.int32)
        size = len(states)
        self._rows = np.full(arcs.state_count, -1, np.int32)
        self._rows[self._states] = np.arange(size)
        self._tail_rows = self._rows[arcs.tails]
        self._costs = np.full((size, size), np.inf)
        self._parents = np.full((size, size), -1, np.int32)
        cheapest_last = np.argsort(-weights, kind="stable")[np.count_nonzero(np.isinf(weights)) :]
        cells = self._tail_rows[cheapest_last], self._rows[arcs.heads[cheapest_last]]
        self._costs[cells], self._parents[cells] = weights[cheapest_last], cheapest_last
        has_negative_loop = (self._costs.diagonal() < 0).any()
        np.fill_diagonal(self._costs, 0.0)
        np.fill_diagonal(self._parents, -1)
        for first in range(0, size, _PIVOTS_AT_ONCE):
            monitor.report("Filling the table of all pairs", first / size)
            _admit(self._costs, self._parents, first, min(first + _PIVOTS_AT_ONCE, size))
        self.has_negative_cycle = has_negative_loop or not (self._costs.diagonal() >= 0).all()

    def search(self, query: Query) -> Found:
        rows, columns = self._rows[query.start.states], self._rows[query.goal.states]
        totals = query.start.costs[:, None] + self._costs[np.ix_(rows, columns)] + query.goal.costs
        if not totals.size:
            return Found(-1, NO_ARCS, 0, None)
        start, goal = np.unravel_index(np.argmin(totals), totals.shape)
        parents = self._parents[rows[start]]
        steps = None
        if query.record:
            # The pivots in their order, each with the last arc of its path in the start's row.
            steps = Steps.of(self._states, np.zeros(len(parents), np.uint8), parents, has_frontier=False)
        if not totals[start, goal] < query.bound:
            return Found(-1, NO_ARCS, len(parents), steps)
        _, arcs = climb(parents, self._tail_rows, int(columns[goal]))
        return Found(int(query.start.states[start]), arcs[::-1].copy(), len(parents), steps)
