"""The cheapest tickets for a given order of the cities."""

from collections.abc import Sequence

import numpy as np

from routescope.core.compiled import kernel
from routescope.core.trips.solvers.time_expanded import TimeExpandedGraph, Tour


def book(graph: TimeExpandedGraph, order: Sequence[int]) -> Tour | None:
    arcs = np.empty(len(order) + 1, np.int64)
    cities = np.array([*order, graph.city_count], np.int64)
    reached = _cheapest_path(graph.first, graph.head, graph.cost, graph.city, cities, arcs)
    return graph.tour(arcs) if reached == len(cities) else None


@kernel
def _cheapest_path(
    first: np.ndarray,
    head: np.ndarray,
    cost: np.ndarray,
    city: np.ndarray,
    cities: np.ndarray,
    arcs: np.ndarray,
) -> int:
    """Returns how many of the cities can be reached in turn. If that is all of them, fills `arcs`."""
    total, via, parent = np.empty(len(city)), np.empty(len(city), np.int64), np.empty(len(city), np.int64)
    queue = np.empty(len(city), np.int64)
    for node in range(len(city)):
        via[node] = -1
    total[0], queue[0] = 0.0, 0
    start, end = 0, 1
    for step in range(len(cities)):
        filled = end
        for index in range(start, end):
            node = queue[index]
            for arc in range(first[node], first[node + 1]):
                to = head[arc]
                if city[to] != cities[step]:
                    continue
                if via[to] < 0:
                    queue[filled] = to
                    filled += 1
                elif total[node] + cost[arc] >= total[to]:
                    continue
                total[to], via[to], parent[to] = total[node] + cost[arc], arc, node
        if filled == end:
            return step
        start, end = end, filled
    node = len(city) - 1
    for step in range(len(cities) - 1, -1, -1):
        arcs[step], node = via[node], parent[node]
    return len(cities)
