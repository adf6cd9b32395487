"""Seeded graphs with loops, parallel edges, zero weights and closures."""

import pickle
import random
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest

from routescope import ALGORITHMS, Closures, Network, NoAnswerError, load_map
from routescope.core.graph.components import COMPONENT_METHODS
from support import random_graph

SEEDS = range(60)


def case(seed):
    map, twin = random_graph(seed)
    rng = random.Random(seed)
    if seed % 3:
        return Network(map), twin, rng
    nodes = rng.sample(sorted(twin), len(twin) // 8)
    edges = rng.sample(sorted(twin.edges()), twin.number_of_edges() // 8)
    for a, b in edges:
        twin.remove_edges_from([edge for edge in list(twin.edges) if {a, b} == set(edge[:2])])
    twin.remove_nodes_from(nodes)
    return Network(map, closures=Closures(nodes=tuple(nodes), edges=tuple(edges))), twin, rng


@pytest.mark.parametrize("by", ["length", "time"])
@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_routes(algorithm, by):
    for seed in SEEDS:
        network, twin, rng = case(seed)
        for _ in range(8):
            start, goal = rng.choices(sorted(twin), k=2)
            if not nx.has_path(twin, start, goal):
                with pytest.raises(NoAnswerError):
                    network.route([start, goal], algorithm, by)
                continue
            route = network.route([start, goal], algorithm, by, record=True)
            assert (route.nodes[0], route.nodes[-1]) == (start, goal)
            assert all(twin.has_edge(a, b) for a, b in pairwise(route.nodes))
            assert len(route.trace) == route.settled
            cost = route.length_m if by == "length" else route.duration_s
            least = nx.shortest_path_length(twin, start, goal, weight=by)
            if ALGORITHMS[algorithm].optimal:
                assert cost == pytest.approx(least), (seed, start, goal)
                assert nx.path_weight(twin, route.nodes, by) == pytest.approx(least)
            else:
                assert cost >= least - 1e-9
            if algorithm == "bfs":
                assert len(route.nodes) - 1 == nx.shortest_path_length(twin, start, goal)


@pytest.mark.parametrize("method", COMPONENT_METHODS)
def test_components(method):
    for seed in SEEDS:
        network, twin, _ = case(seed)
        components = network.conditions.find_components(method)
        found = [
            network.map.node_ids(np.flatnonzero(components.labels == n)) for n in range(components.count)
        ]
        assert set(map(frozenset, found)) == set(map(frozenset, nx.strongly_connected_components(twin)))
        assert [len(each) for each in found] == sorted(components.sizes, reverse=True)
        assert (components.labels == network.conditions.components.labels).all()


@pytest.mark.parametrize("by", ["length", "time"])
def test_matrix_and_dijkstra_to_all(by):
    for seed in SEEDS:
        network, twin, _ = case(seed)
        places = sorted(twin)
        matrix = network.matrix(places, by=by)
        for start, row in zip(places, matrix.length_m if by == "length" else matrix.duration_s, strict=True):
            expected = nx.single_source_dijkstra_path_length(twin, start, weight=by)
            assert row.tolist() == pytest.approx([expected.get(goal, np.inf) for goal in places])
            assert network.costs_from(start, by) == pytest.approx(expected)


@pytest.mark.parametrize("algorithm", ["dijkstra", "astar", "ch"])
def test_the_quick_ways_give_what_a_recorded_search_gives(algorithm):
    """On a large map, states with one way in skip the queue, and the hierarchy unpacks its route late."""
    network = Network(load_map("helsinki"))
    assert network.conditions.graph.arcs.state_count > 1000
    ids = network.map.node_ids(np.flatnonzero(network.conditions.components.labels == 0))
    rng = random.Random(1)
    pairs = [rng.sample(ids, 2) for _ in range(60)]
    with ThreadPoolExecutor(3) as pool:
        routes = list(pool.map(lambda pair: network.route(pair, algorithm, "time"), pairs))
    for pair, quick in zip(pairs, routes, strict=True):
        slow = network.route(pair, algorithm, "time", record=True)
        assert (quick.nodes, quick.coordinates, quick.settled) == (slow.nodes, slow.coordinates, slow.settled)
        assert (quick.length_m, quick.duration_s) == pytest.approx((slow.length_m, slow.duration_s))
    assert pickle.loads(pickle.dumps(network.route(pairs[0], algorithm, "time"))).nodes == routes[0].nodes
