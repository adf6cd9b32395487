"""Seeded graphs with zero and negative weights, against NetworkX."""

import random
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest

from routescope import ALGORITHMS, InputError, Network, NoAnswerError
from routescope.core.paths.routing import NegativeCycleError
from routescope.core.sketches.drawn import drawn_map
from routescope.core.sketches.sketch import Edge, Sketch, Vertex


def case(seed, may_cycle):
    """Unless it `may_cycle`, the weights are shifted by potentials, which makes no cycle negative."""
    rng = random.Random(seed)
    ids = [f"n{n}" for n in range(rng.randint(2, 14))]
    potential = {id: rng.randint(0, 9) / 10 for id in ids}
    twin, edges = nx.MultiDiGraph(), []
    twin.add_nodes_from(ids)
    for _ in range(rng.randint(1, 3 * len(ids))):
        tail, head = rng.choices(ids, k=2)
        shifted = rng.choice([0, 0, 0.1, 0.7]) + potential[tail] - potential[head]
        weight = round(rng.randint(-3, 12) / 10 if may_cycle else shifted, 1)
        edges.append(Edge(tail, head, weight, True))
        twin.add_edge(tail, head, weight=round(weight * 10))  # whole numbers, so that NetworkX is exact
    vertices = tuple(Vertex(id, rng.random(), rng.random()) for id in ids)
    return Network(drawn_map(Sketch("test", vertices, tuple(edges)))), twin, ids


@pytest.mark.parametrize("algorithm", ["bellman-ford", "floyd-warshall"])
@pytest.mark.parametrize("may_cycle", [False, True])
def test_the_best_route_or_a_negative_cycle(algorithm, may_cycle):
    cycles = 0
    for seed in range(80):
        network, twin, (start, *goals) = case(seed, may_cycle)
        try:
            least = nx.single_source_bellman_ford_path_length(
                twin.subgraph({start, *nx.descendants(twin, start)}), start
            )
        except nx.NetworkXUnbounded:
            with pytest.raises(NegativeCycleError) as caught:
                network.route([start, goals[0]], algorithm)
            ring = network.map.node_ids(caught.value.nodes)
            assert nx.path_weight(twin, [*ring, ring[0]], "weight") / 10 <= caught.value.weight + 1e-9 < 0
            assert nx.has_path(twin, start, ring[0]) and " → ".join(ring) in str(caught.value)
            cycles += 1
            continue
        for goal in goals:
            route = network.route_or_none([start, goal], algorithm)
            assert (route is None) == (goal not in least), seed
            if route:
                assert route.cost == pytest.approx(least[goal] / 10, abs=1e-9), seed
                assert nx.path_weight(twin, route.nodes, "weight") == least[goal]
    assert cycles > 10 if may_cycle else cycles == 0


def test_trees_and_matrices():
    for seed in range(30):
        network, twin, ids = case(seed, may_cycle=False)
        for start, row in zip(ids, network.matrix(ids).length_m, strict=True):
            least = {
                id: each / 10 for id, each in nx.single_source_bellman_ford_path_length(twin, start).items()
            }
            assert network.costs_from(start) == pytest.approx(least, abs=1e-9)
            assert row.tolist() == pytest.approx([least.get(goal, np.inf) for goal in ids], abs=1e-9)


@pytest.mark.parametrize("algorithm", [name for name, each in ALGORITHMS.items() if not each.takes_negative])
def test_every_other_search_ends_with_a_real_path_and_owns_up(algorithm):
    for seed in range(60):
        network, twin, (start, goal, *_) = case(seed, may_cycle=True)
        if not network.map.has_negative_weights:
            continue
        if algorithm == "ch":
            with pytest.raises(InputError, match="Bellman–Ford"):
                network.route([start, goal], algorithm)
        elif nx.has_path(twin, start, goal):
            route = network.route([start, goal], algorithm, record=True)
            assert (route.nodes[0], route.nodes[-1]) == (start, goal)
            assert all(twin.has_edge(*ends) for ends in pairwise(route.nodes))
            assert ("Bellman–Ford" in " ".join(route.notes)) == ALGORITHMS[algorithm].optimal
        else:
            with pytest.raises(NoAnswerError, match="cut off"):
                network.route([start, goal], algorithm)


def test_an_undirected_negative_edge_is_a_cycle():
    sketch = Sketch("test", (Vertex("a"), Vertex("b", 1)), (Edge("a", "b", -1),))
    with pytest.raises(NoAnswerError, match=r"a → b → a has the weight -2.*undirected edge"):
        Network(drawn_map(sketch)).route(["a", "b"], "bellman-ford")
