"""The record of a search, in the map's terms, from which the window replays it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from routescope.core.graph.pieces import ranges
from routescope.core.paths.query import Query, Steps


@dataclass(frozen=True, eq=False)
class Trace:
    """Step `s` settles `nodes[s]` from side `sides[s]`, by `edge_counts[s]` of the `edges`."""

    nodes: np.ndarray
    sides: np.ndarray  # 0 from the start, 1 from the goal
    edges: np.ndarray
    edge_counts: np.ndarray
    # Rows of (node, side, first, stop): the node waits on the frontier while first <= steps done < stop.
    frontier: np.ndarray
    legs: tuple[tuple[Query, Steps], ...] = ()  # what it was made from, for telling the steps

    def __len__(self) -> int:
        return len(self.nodes)

    @classmethod
    def of(cls, query: Query, steps: Steps) -> "Trace":
        arcs = query.arcs
        sides = (0, 1) if steps.sides.any() else (0,)
        waiting = [_frontier(query, steps, side) for side in sides if steps.has_frontier]
        frontier = np.concatenate([np.zeros((0, 4), np.int32), *waiting])
        nodes, edges = arcs.nodes[steps.states], arcs.edges[steps.arcs]
        return cls(nodes, steps.sides, edges, steps.arc_counts, frontier, ((query, steps),))

    @classmethod
    def join(cls, traces: Sequence["Trace"]) -> "Trace":
        """Searches one after the other."""
        if len(traces) == 1:
            return traces[0]
        before = np.cumsum([0, *map(len, traces)])
        return cls(
            np.concatenate([trace.nodes for trace in traces]),
            np.concatenate([trace.sides for trace in traces]),
            np.concatenate([trace.edges for trace in traces]),
            np.concatenate([trace.edge_counts for trace in traces]),
            np.concatenate(
                [
                    trace.frontier + np.array([0, 0, n, n], np.int32)
                    for trace, n in zip(traces, before, strict=False)
                ]
            ),
            tuple(leg for trace in traces for leg in trace.legs),
        )


def _frontier(query: Query, steps: Steps, side: int) -> np.ndarray:
    """A state waits from the step that first looks at an open arc to it until the step that settles it."""
    arcs = query.arcs
    offsets, neighbours = arcs.reverse[:2] if side else (arcs.offsets, arcs.heads)
    weights = query.weights.reverse_arcs if side else query.weights.arcs
    done = np.flatnonzero(steps.sides == side) + 1
    states = steps.states[done - 1]
    seen = ranges(offsets[states], offsets[states + 1])
    seen_at = np.repeat(done, offsets[states + 1] - offsets[states])
    is_open = np.isfinite(weights[seen])
    never = len(steps.states) + 1
    first, stop = np.full((2, arcs.state_count), never, np.int32)
    first[neighbours[seen[is_open]][::-1]] = seen_at[is_open][::-1]
    stop[states] = done
    waiting = np.flatnonzero(first < stop)
    sides = np.full(len(waiting), side, np.int32)
    return np.column_stack([arcs.nodes[waiting], sides, first[waiting], stop[waiting]])
