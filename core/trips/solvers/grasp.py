"""Three greedy randomised adaptive searches, on six periods of four hours a day."""

import math
from collections.abc import Sequence
from itertools import combinations

import numpy as np

from routescope.core.monitor import Monitor
from routescope.core.planning.methods import Effort
from routescope.core.trips.plan import Plan
from routescope.core.trips.problem import TripProblem
from routescope.core.trips.solvers.booking import book
from routescope.core.trips.solvers.legs import Legs, by_period
from routescope.core.trips.solvers.search import TripSearch
from routescope.core.trips.solvers.time_expanded import TimeExpandedGraph, Tour, build_graph

_DEFAULT_LIMIT_S = 10.0


def solve_grasp(problem: TripProblem, effort: Effort, monitor: Monitor, variant: int) -> Plan:
    state = TripSearch(problem, f"grasp-{variant}", monitor)
    if state.proven:
        return state.finish()
    legs = by_period(problem, state.legs)
    graph = build_graph(problem, legs, every_leg=True, unit_cents=state.graph.unit_cents)
    cluster = find_clusters(state.legs, len(problem.cities), effort.seed) if variant > 1 else None
    random, dead_ends, tried = np.random.default_rng(effort.seed), 0, 0
    monitor.start_clock(f"GRASP {'I' * variant}", effort.time_limit_s or _DEFAULT_LIMIT_S)
    while tried < problem.inputs.iterations and not monitor.should_stop:
        tried += 1
        tour = construct(
            graph, state.allowed, problem.inputs.alpha, cluster if variant == 3 else None, random
        )
        if tour:
            state.keep([_improve(graph, state.allowed, tour, cluster, monitor)], legs)
        else:
            dead_ends += 1
    state.notes.append(f"{dead_ends:,} of {tried:,} constructions met a dead end.")
    return state.finish()


def find_clusters(legs: Legs, city_count: int, seed: int) -> list[int]:
    """The community of each city, and of home, by how many flights join them."""
    import networkx as nx

    flights = np.bincount(legs.origin * (city_count + 1) + legs.destination, minlength=(city_count + 1) ** 2)
    square = flights.reshape(city_count + 1, -1)
    communities = nx.community.louvain_communities(nx.from_numpy_array(square + square.T), seed=seed)
    owner = {city: number for number, community in enumerate(communities) for city in community}
    return [owner[city] for city in range(city_count + 1)]


def construct(
    graph: TimeExpandedGraph,
    allowed: np.ndarray,
    alpha: float,
    cluster: Sequence[int] | None,
    random: np.random.Generator,
) -> Tour | None:
    """Draw each ticket from the cheapest share of the valid ones. With clusters, finish each in turn."""
    unseen, node, path = np.ones(graph.city_count + 1, bool), 0, []
    for position in range(graph.city_count + 1):
        arcs = np.arange(graph.first[node], graph.first[node + 1])
        wanted = unseen & allowed[position]
        if cluster is not None and position:
            near = wanted & (np.array(cluster) == cluster[graph.city[node]])
            wanted = near if near.any() else wanted
        arcs = arcs[wanted[graph.city[graph.head[arcs]]]]
        if not len(arcs):
            return None
        ranked = arcs[np.argsort(graph.cost[arcs], kind="stable")]
        path.append(ranked[random.integers(max(math.ceil(alpha * len(arcs)), 1))])
        node = graph.head[path[-1]]
        unseen[graph.city[node]] = False
    return graph.tour(np.array(path))


def joins_cluster(order: Sequence[int], position: int, cluster: Sequence[int]) -> bool:
    """Whether the city at this position has a neighbour from its cluster. Home is last in `cluster`."""
    ring = [len(order), *order, len(order)]
    return cluster[order[position]] in (cluster[ring[position]], cluster[ring[position + 2]])


def _improve(
    graph: TimeExpandedGraph, allowed: np.ndarray, tour: Tour, cluster: Sequence[int] | None, monitor: Monitor
) -> Tour:
    """Swap two cities and rebook, for as long as that lowers the price."""
    tour, improved = book(graph, tour.order) or tour, True
    while improved:
        improved = False
        for one, other in combinations(range(graph.city_count), 2):
            if monitor.should_stop:
                return tour
            order = list(tour.order)
            order[one], order[other] = order[other], order[one]
            if not (allowed[one, order[one]] and allowed[other, order[other]]):
                continue
            if cluster and not (joins_cluster(order, one, cluster) or joins_cluster(order, other, cluster)):
                continue
            if (rebooked := book(graph, order)) and rebooked.cost < tour.cost:
                tour, improved = rebooked, True
    return tour
