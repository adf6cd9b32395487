"""Orders that are built in one go: nearest neighbour, Christofides and the bitonic tour."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from routescope.core.errors import InputError
from routescope.core.monitor import Monitor
from routescope.core.planning.deadline import check_time
from routescope.core.tours.tour import Tour


def nearest_path(costs: np.ndarray) -> np.ndarray:
    """From the first row always to the nearest one not yet visited, and then to the last row."""
    path = np.arange(len(costs))
    waiting = (path > 0) & (path < len(costs) - 1)
    for position in range(1, len(costs) - 1):
        path[position] = np.argmin(np.where(waiting, costs[path[position - 1]], np.inf))
        waiting[path[position]] = False
    return path


def nearest_neighbour(tour: Tour, monitor: Monitor) -> list[int]:
    return tour.stops_of(nearest_path(tour.path_costs))


def christofides(tour: Tour, monitor: Monitor, spanning_tree: str) -> list[int]:
    """On the mean of the two directions. The factor of 1.5 holds for closed tours on symmetric distances."""
    if len(tour.stops) < 2:
        return tour.stops
    *_, walk = euler_walk((tour.finite_costs + tour.finite_costs.T) / 2, monitor, spanning_tree)
    return tour.along_cycle(list(dict.fromkeys(walk)))


def euler_walk(
    mean: np.ndarray, monitor: Monitor, spanning_tree: str
) -> tuple[list[tuple[int, int]], list[tuple[int, int]], list[int]]:
    """The spanning tree, the matching of its odd places, and a walk from place 0 along both and back."""
    import networkx as nx

    graph = nx.Graph()
    graph.add_weighted_edges_from((a, b, float(mean[a, b])) for a in range(len(mean)) for b in range(a))
    tree = nx.minimum_spanning_tree(graph, algorithm=spanning_tree)
    odd = [place for place, degree in tree.degree if degree % 2]

    class Watched(nx.Graph):
        """The matching takes seconds, and can only be stopped when it looks at its graph."""

        def neighbors(self, place: int) -> Iterator[int]:
            monitor.check()
            check_time(monitor)
            return super().neighbors(place)

    pairs, top = Watched(), mean.max() + 1
    pairs.add_weighted_edges_from((a, b, float(top - mean[a, b])) for a, b in combinations(odd, 2))
    matching = sorted(nx.max_weight_matching(pairs, maxcardinality=True))
    circuit = nx.eulerian_circuit(nx.MultiGraph([*tree.edges, *matching]), 0)
    return list(tree.edges), matching, [0, *(place for _, place in circuit)]


def bitonic(tour: Tour, monitor: Monitor) -> list[int]:
    """The best cycle that runs from the westernmost place to the easternmost and back, without turning."""
    if tour.x is None:
        raise InputError("A bitonic tour needs the position of each place.")
    if len(tour.stops) < 2:
        return tour.stops
    by_x = np.argsort(tour.x, kind="stable")
    eastward = _eastward_places(tour.finite_costs[np.ix_(by_x, by_x)])
    return tour.along_cycle([*by_x[eastward].tolist(), *by_x[~eastward][::-1].tolist()])


def _eastward_places(costs: np.ndarray) -> np.ndarray:
    """For places sorted from west to east, whether each is visited on the way east."""
    count = len(costs)
    # With the places up to `newest` shared between the two chains, `least[chain, other]` is the cost when
    # `newest` ends that chain and `other` ends the other one. Chain 1 is travelled westward.
    steps = np.stack([costs, costs.T])
    least = np.full((2, count), np.inf)
    least[:, 0] = steps[:, 0, 1]
    joined_to = np.zeros((2, count), int)
    for newest in range(2, count):
        switching = least[::-1, : newest - 1] + steps[:, : newest - 1, newest]
        joined_to[:, newest] = switching.argmin(axis=1)
        least[:, : newest - 1] += steps[:, newest - 1, newest, None]
        least[:, newest - 1] = switching.min(axis=1)
    closed = least[:, :-1] + steps[::-1, :-1, -1]
    chain, other = divmod(int(closed.argmin()), count - 1)
    eastward = np.ones(count, bool)
    for newest in range(count - 1, 0, -1):
        eastward[newest] = chain == 0
        if other == newest - 1:
            chain, other = 1 - chain, joined_to[chain, newest]
    return eastward
