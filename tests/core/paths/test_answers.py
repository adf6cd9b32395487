"""What is worked out besides the route: directions, alternatives, reach and the record of the search."""

import itertools
import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import shapely

from routescope import InputError, Network, load_map
from routescope.core.errors import CancelledError
from routescope.core.graph.geometry import Space, distance_m
from routescope.core.monitor import Monitor
from routescope.core.paths.directions import directions
from support import grid_map, plane_map, random_graph
from support.osm import Extract


def test_directions_name_streets_turns_and_exits(tmp_path):
    extract = Extract()
    points = [(0, 0), (0, 100), (0, 300), (-200, 300), (-220, 320), (-240, 300), (-220, 280), (-220, 400)]
    for node, point in enumerate([*points, (-400, 300), (-400, 500)], 1):
        extract.node(node, *point)
    extract.way(1, [1, 2, 3], "highway=residential|name=Mill Road")
    extract.way(2, [3, 4], "highway=residential|name=High Street")
    extract.way(3, [4, 5, 6, 7, 4], "highway=residential|junction=roundabout")
    extract.way(4, [5, 8])
    extract.way(5, [6, 9], "highway=residential|name=Quay")
    extract.way(6, [9, 10], "highway=residential|name=Pier")
    route = Network(extract.load(tmp_path)).route([1, 10])
    steps = directions(route)
    assert [(step.text, round(step.length_m)) for step in steps] == [
        ("Head north on Mill Road", 300),
        ("Left onto High Street", 200),
        ("At the roundabout take exit 2 onto Quay", 217),
        ("Right onto Pier", 200),
        ("Arrive at Pier", 0),
    ]
    assert sum(step.duration_s for step in steps) == pytest.approx(route.duration_s)


def test_alternatives_differ_and_are_not_much_longer():
    network = Network(load_map("coquimbo"))
    main = np.flatnonzero(network.conditions.components.labels == 0)
    counts = []
    for pair in np.random.default_rng(0).choice(main, (8, 2)):
        start, goal = network.map.node_ids(pair)
        best, others = network.route([start, goal], "bidirectional-astar"), network.alternatives(start, goal)
        counts.append(len(others))
        for other in others:
            assert (other.nodes[0], other.nodes[-1]) == (start, goal)
            assert len(set(other.nodes)) == len(other.nodes)
            assert best.length_m - 1e-6 <= other.length_m <= 1.4 * best.length_m
        for one, other in itertools.combinations([best, *others], 2):
            shared = np.intersect1d(one.legs[0].edges, other.legs[0].edges)
            assert network.conditions.edge_metres[shared].sum() < 0.7 * max(one.length_m, other.length_m)
    assert max(counts) == 3
    assert sum(counts) >= 12


def test_a_single_road_has_no_alternative():
    assert Network(plane_map([(0, 0), (1, 0), (2, 0)], [(0, 1), (1, 2)])).alternatives(0, 2) == []


def test_reach_on_a_grid_is_a_diamond():
    """At 30 km/h a block takes 12 s, and 2n(n + 1) + 1 corners lie within n blocks."""
    bands = Network(grid_map(31)).reach(15 * 31 + 15, 2.02, 2)
    assert [band.vertices for band in bands] == [61, 221]
    assert [band.area_m2 for band in bands] == pytest.approx([2 * 505**2, 2 * 1010**2], rel=0.15)
    outer = bands[1].outline
    assert outer.contains(bands[0].outline)
    assert shapely.contains_xy(outer, [2400, 1950, 2200], [1500, 1950, 2200]).tolist() == [True, True, False]


@pytest.mark.parametrize("minutes", [0, -1, math.nan, math.inf])
def test_reach_refuses_impossible_times(minutes):
    with pytest.raises(InputError, match="minutes"):
        Network(grid_map(2)).reach(0, minutes)


def test_via_points_are_passed_in_order():
    route = Network(grid_map(3)).route([0, 2, "200,150", 5])
    assert (route.nodes, route.length_m) == (["0", "1", "2", "5", "5"], 400)
    assert route.coordinates == [(0, 0), (100, 0), (200, 0), (200, 100), (200, 150), (200, 100)]


def test_points_inside_edges_cost_the_same_by_every_exact_method():
    for seed in range(1, 30, 2):
        network = Network(random_graph(seed)[0])
        ends = network.map.link_ends()[:4]
        places = [f"{x},{y}" for x, y in 0.3 * ends[:, :2] + 0.7 * ends[:, 2:]]
        spots = [network.route([place, place]).points[0] for place in places]
        matrix = network.matrix(spots).length_m
        for name in (
            "dijkstra",
            "bidirectional-dijkstra",
            "astar",
            "bidirectional-astar",
            "floyd-warshall",
            "ch",
        ):
            routes = [network.route_or_none(pair, name) for pair in itertools.product(spots, spots)]
            assert [r.length_m if r else math.inf for r in routes] == pytest.approx(matrix.ravel()), (
                seed,
                name,
            )


def test_the_trace_replays_the_search():
    network = Network(grid_map(9))
    trace = network.route([0, 80], record=True).trace
    costs = network.costs_from(0)
    settled = [costs[id] for id in network.map.node_ids(trace.nodes)]
    assert settled == sorted(settled)
    assert network.conditions.graph.edge_heads[trace.edges].tolist() == trace.nodes[1:].tolist()
    waiting = trace.frontier[(trace.frontier[:, 2] <= 1) & (trace.frontier[:, 3] > 1), 0]
    assert sorted(network.map.node_ids(waiting)) == ["1", "9"]
    for name in ("bidirectional-dijkstra", "ch"):
        assert set(network.route([0, 80], name, record=True).trace.sides) == {0, 1}


def test_flights_follow_great_circles_and_are_cut_at_the_date_line():
    route = Network(load_map("us-airports")).route(["HNL", "GUM"])
    east, west = route.lines()
    assert (east[-1, 0], west[0, 0], east[-1, 1]) == (-180, 180, west[0, 1])
    assert distance_m(Space.GLOBE, *route.course.T).sum() == pytest.approx(route.length_m, rel=1e-4)
    assert route.duration_s == pytest.approx(route.length_m * 3.6 / 800 + 1800)


def test_floyd_warshall_refuses_a_large_map_with_the_reason():
    with pytest.raises(InputError, match="at most 5,000 vertices, and this map has 5,041"):
        Network(grid_map(71)).route([0, 1], "floyd-warshall")


@pytest.mark.parametrize("algorithm", ["ch", "floyd-warshall"])
def test_preparation_can_be_cancelled_and_begun_again(algorithm):
    network, monitor = Network(grid_map(6)).closing(7), Monitor()
    monitor.cancel()
    with pytest.raises(CancelledError):
        network.route([0, 35], algorithm, monitor=monitor)
    assert network.route([0, 35], algorithm).length_m == 1000


def test_threads_can_share_a_network():
    network = Network(grid_map(20))
    asked = list(itertools.product(range(0, 400, 7), ("dijkstra", "ch")))
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda each: network.route([0, each[0]], each[1]).length_m, asked))
    assert found == [100 * sum(divmod(goal, 20)) for goal, _ in asked]


def test_a_matrix_larger_than_one_batch_and_one_too_large():
    network, nodes = Network(grid_map(20)), np.arange(400)
    rows, columns = np.divmod(nodes, 20)
    expected = 100 * (abs(rows[:, None] - rows) + abs(columns[:, None] - columns))
    matrix = network.matrix(nodes, nodes[:300])
    assert (matrix.length_m == expected[:, :300]).all()
    assert np.allclose(matrix.duration_s, expected[:, :300] * 0.12)
    with pytest.raises(InputError, match="too large"):
        network.matrix([0] * 5001)
