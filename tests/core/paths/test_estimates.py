"""What steers A*: the default is sound on any graph, and any other is checked."""

import random
from dataclasses import replace

import networkx as nx
import pytest

from routescope import InputError, Network, graphs, load_map
from routescope.core.sketches.drawn import drawn_map
from routescope.core.sketches.gallery import GALLERY
from routescope.core.sketches.layouts import LAYOUTS, laid_out
from routescope.core.sketches.sketch import Edge, Sketch, Vertex


def case(seed):
    """Positions and a column h that have nothing to do with the weights."""
    rng = random.Random(seed)
    ids, top = list("ABCDEFGHI"), rng.choice([1, 3, 30])
    vertices = [Vertex(id, rng.random() * top, rng.random() * top, h=rng.randint(0, top)) for id in ids]
    vertices[-1] = replace(vertices[-1], h=0)
    edges = [Edge(*rng.sample(ids, 2), rng.randint(1, 9), True) for _ in range(24)]
    twin = nx.MultiDiGraph()
    twin.add_nodes_from(ids)
    twin.add_weighted_edges_from((edge.tail, edge.head, edge.weight) for edge in edges)
    return Sketch("test", tuple(vertices), tuple(edges)), nx.shortest_path_length(
        twin, target="I", weight="weight"
    )


def codes(route):
    return {note.code: note.parameters for note in route.notes}


@pytest.mark.parametrize("algorithm", ["astar", "bidirectional-astar"])
@pytest.mark.parametrize("estimate", ["auto", "none", "straight-line", "manhattan", "octile", "h"])
def test_a_route_is_the_best_or_its_estimate_is_flagged(algorithm, estimate):
    for seed in range(60):
        sketch, least = case(seed)
        if "A" in least:
            route = Network(drawn_map(sketch)).route(["A", "I"], algorithm, estimate=estimate)
            is_flagged = bool(codes(route).keys() & {"overestimate", "inconsistent"})
            assert route.cost == least["A"] or is_flagged, seed
            assert not (is_flagged and estimate in ("auto", "none"))


def test_the_vertex_named_is_where_h_is_most_too_high():
    flagged = 0
    for seed in range(60):
        sketch, least = case(seed)
        excess = {each.id: each.h - least[each.id] for each in sketch.vertices if each.id in least}
        if "A" in least:
            said = codes(Network(drawn_map(sketch)).route(["A", "I"], "astar", estimate="h"))
            assert ("overestimate" in said) == (max(excess.values()) > 0)
            if "overestimate" in said:
                assert excess[said["overestimate"]["vertex"]] == max(excess.values())
                flagged += 1
    assert flagged > 5


def test_the_default_ignores_a_layout():
    sketch = GALLERY["first-meeting"].sketch
    for layout in LAYOUTS:
        network = Network(drawn_map(laid_out(sketch, layout)))
        steered, plain = (network.route(["S", "T"], name, record=True) for name in ("astar", "dijkstra"))
        assert steered.trace.nodes.tolist() == plain.trace.nodes.tolist()
        assert "made-up-estimate" in codes(network.route(["S", "T"], "astar", estimate="straight-line"))


def test_a_layout_leaves_the_column_h_in_use():
    network = Network(drawn_map(laid_out(GALLERY["romania"].sketch, "circle")))
    route = network.route(["Arad", "Bucharest"], "astar")
    assert (route.settled, route.notes) == (6, ())


def test_romania_goes_as_in_the_textbook():
    network = Network(graphs.example("romania"))
    route = network.route(["Arad", "Bucharest"], "astar", record=True)
    order = ["Arad", "Sibiu", "Rimnicu Vilcea", "Fagaras", "Pitesti", "Bucharest"]
    assert (route.cost, network.map.node_ids(route.trace.nodes), route.notes) == (418, order, ())
    assert network.route(["Arad", "Bucharest"], "best-first").cost == 450
    weighted = network.route(["Arad", "Bucharest"], "astar", factor=2)
    assert weighted.cost == 450 and "overestimate" in codes(weighted)
    back = network.route(["Bucharest", "Arad"], "astar")  # the table is for another goal
    assert back.cost == 418 and "h-unused" in codes(back)


@pytest.mark.parametrize("options", [{"estimate": "psychic"}, {"factor": -1}, {"estimate": "h"}])
def test_an_estimate_that_cannot_be_had_is_refused(options):
    with pytest.raises(InputError, match="estimate"):
        Network(graphs.example("first-meeting")).route(["S", "T"], "astar", **options)


@pytest.mark.parametrize("by", ["length", "time"])
def test_the_new_searches_in_a_city(by):
    network, rng = Network(load_map("helsinki")), random.Random(1)
    ids = network.map.node_ids((network.conditions.components.labels == 0).nonzero()[0])
    settled = dict.fromkeys(("dijkstra", "alt", "bellman-ford", "best-first"), 0)
    for _ in range(15):
        places = rng.sample(ids, 2)
        routes = {name: network.route(places, name, by) for name in settled}
        best = routes["dijkstra"].cost
        assert [routes["alt"].cost, routes["bellman-ford"].cost] == pytest.approx([best, best])
        assert routes["best-first"].cost >= best - 1e-6
        settled = {name: total + routes[name].settled for name, total in settled.items()}
    assert settled["alt"] < settled["dijkstra"] / 2
