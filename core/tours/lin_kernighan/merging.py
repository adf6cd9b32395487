"""Two tours that differ in separate places make a third, which has the better of the two in each place."""

import numpy as np

from routescope.core.compiled import inlined, kernel
from routescope.core.tours.metric import Metric, distance


def merge(metric: Metric, better: np.ndarray, other: np.ndarray, tolerance: float) -> np.ndarray:
    neighbours = np.empty((2, len(better), 2), np.int64)
    for own, tour in zip(neighbours, (better, other), strict=True):
        own[tour] = np.column_stack([np.roll(tour, 1), np.roll(tour, -1)])
    merged, count = better.copy(), len(better)
    _merge(
        metric, neighbours, np.arange(count), np.zeros(count), np.zeros(count, np.int64), merged, tolerance
    )
    return merged


@inlined
def _root(part: np.ndarray, node: int) -> int:
    while part[node] != node:
        part[node] = part[part[node]]
        node = part[node]
    return node


@kernel
def _merge(
    metric: Metric,
    neighbours: np.ndarray,
    part: np.ndarray,
    gain: np.ndarray,
    source: np.ndarray,
    merged: np.ndarray,
    tolerance: float,
) -> None:
    """A part is a component of the edges that only one tour has. `source` is the tour that each follows."""
    for node in range(len(part)):
        for tour in range(2):
            for side in range(2):
                to = neighbours[tour, node, side]
                if to != neighbours[1 - tour, node, 0] and to != neighbours[1 - tour, node, 1]:
                    gain[node] += (0.5 - tour) * distance(metric, node, to)
                    part[_root(part, to)] = _root(part, node)
    for node in range(len(part)):
        part[node] = _root(part, node)
        if part[node] != node:
            gain[part[node]] += gain[node]
    for root in range(len(part)):
        if part[root] == root and gain[root] > tolerance:
            source[root] = 1
            source[root] = _walk(neighbours, part, source, merged) == len(part)
    _walk(neighbours, part, source, merged)


@kernel
def _walk(neighbours: np.ndarray, part: np.ndarray, source: np.ndarray, merged: np.ndarray) -> int:
    """Follow the cycle through node 0, and return its length. A part may split the tour into several."""
    before, node, count = -1, 0, 0
    while node or not count:
        merged[count], tour = node, source[part[node]]
        before, node = node, neighbours[tour, node, np.int64(neighbours[tour, node, 0] == before)]
        count += 1
    return count
