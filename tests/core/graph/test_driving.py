"""The rules of the road on small drawn maps, and driving times against a search in NetworkX."""

import math
import random
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest

from routescope import ALGORITHMS, InputError, Network, NoAnswerError, Speeds, Vehicle, directions, load_map
from routescope.core.graph.rules import junctions
from routescope.core.places.snapping import locate
from support import osm
from support.osm import Extract, place


def short_and_long(folder, way="", node=""):
    """From 1 to 3: 500 m by the way and its middle node 2, or 1,100 m round."""
    extract = Extract()
    for id, point in enumerate([(0, 0), (250, 0), (500, 0), (0, 300), (500, 300)], 1):
        extract.node(id, *point, node if id == 2 else "")
    extract.way(
        1, [1, 2, 3], f"highway=residential|{way}" if "highway" not in way and "route" not in way else way
    )
    extract.way(2, [1, 4, 5, 3])
    return extract.load(folder)


def metres(map, profile="car", start=1, goal=3, **vehicle):
    network = Network(map, profile, speeds=Speeds(vehicle=Vehicle(**vehicle)))
    by_time, by_length = (network.route([start, goal], by=by).length_m for by in ("time", "length"))
    assert by_time >= by_length - 1e-6
    return round(by_length)


@pytest.mark.parametrize(
    "way",
    [
        *(
            "access=private",
            "access=permit",
            "access=destination",
            "motor_vehicle=minibus",
            "access=share_taxi",
        ),
        *(f"highway=service|service={each}" for each in ("driveway", "parking_aisle", "drive-through")),
        *(
            "hov=designated",
            "hov:lanes=designated|construction=no",
            "construction=yes",
            "smoothness=impassable",
        ),
        *("maxheight=1.5", "maxwidth=5'", "maxlength=400 cm", "maxweight=1,500 kg", "area=yes"),
    ],
)
def test_ways_that_are_no_short_cut_for_a_car(tmp_path, way):
    assert metres(short_and_long(tmp_path, way)) == 1100


@pytest.mark.parametrize(
    ("node", "car", "foot"),
    [
        ("access=no", 1100, 1100),
        ("access=no|foot=yes", 1100, 500),
        ("motor_vehicle=no|motorcar=yes", 500, 500),
        ("barrier=wall", 1100, 1100),
        ("barrier=wall|access=yes", 500, 500),
        ("barrier=kerb", 1100, 500),
        ("barrier=kerb|kerb=lowered", 500, 500),
        ("barrier=bollard|bollard=rising", 500, 500),
        ("barrier=height_restrictor", 500, 500),
        ("barrier=height_restrictor|maxheight=1.6", 1100, 500),
        ("barrier=gate|access=private", 1100, 1100),
    ],
)
def test_nodes(tmp_path, node, car, foot):
    map = short_and_long(tmp_path, node=node)
    assert (metres(map), metres(map, "foot")) == (car, foot)


@pytest.mark.parametrize(
    ("way", "fits", "too_large"),
    [
        ("maxheight=12'6\"", {"height_m": 3.8}, {"height_m": 3.85}),
        ("maxwidth=2,2", {"width_m": 2.2}, {"width_m": 2.3}),
        ("maxlength=30 ft", {"length_m": 9}, {"length_m": 9.2}),
        ("maxweight=10 st", {"weight_t": 9}, {"weight_t": 9.1}),
        ("hgv=no", {"weight_t": 3.5}, {"weight_t": 7.5}),
        ("toll=yes", {"avoid": ("motorways", "ferries")}, {"avoid": ("tolls",)}),
        ("highway=motorway", {"avoid": ("tolls", "ferries")}, {"avoid": ("motorways",)}),
        ("route=ferry", {"avoid": ("tolls", "motorways")}, {"avoid": ("ferries",)}),
    ],
)
def test_the_vehicle(tmp_path, way, fits, too_large):
    map = short_and_long(tmp_path, way)
    assert (metres(map, **fits), metres(map, **too_large), metres(map)) == (500, 1100, 500)


def test_a_vehicle_is_told_what_stops_it(tmp_path):
    extract = Extract()
    for id in range(4):
        extract.node(id + 1, 1000 * id, 0)
    extract.way(1, [1, 2])
    extract.way(2, [2, 3], "route=ferry")
    extract.way(3, [3, 4])
    network = Network(extract.load(tmp_path), speeds=Speeds(vehicle=Vehicle(avoid=("ferries",))))
    with pytest.raises(NoAnswerError, match="a route without avoiding ferries"):
        network.route([1, 4])
    assert "may not use, or avoids" in network.route([1, place(1200, 0)]).notes[0]
    for wrong in ({"height_m": 0}, {"weight_t": math.nan}, {"avoid": ("hills",)}):
        with pytest.raises(InputError):
            Vehicle(**wrong)


@pytest.mark.parametrize(
    ("way", "node", "code"),
    [("access=private", "", "private-road"), ("", "barrier=gate|access=private", "private-gate")],
)
def test_the_ends_of_a_trip_may_be_private(tmp_path, way, node, code):
    extract = Extract()
    for id, point in enumerate([(0, 0), (500, 0), (900, 0), (500, 100), (500, 400), (0, 100)], 1):
        extract.node(id, *point, node if id == 4 else "")
    extract.way(1, [6, 1, 2, 3])
    extract.way(2, [2, 4, 5], f"highway=residential|{way}")
    network = Network(extract.load(tmp_path))
    for by in ("length", "time"):
        for places in ([1, 5], [5, 1], [place(500, 400), place(0, 0)]):
            route = network.route(places, by=by)
            assert (round(route.length_m), [note.code for note in route.notes]) == (900, [code])
    assert not network.route([1, 3]).notes


def test_a_point_on_a_private_road_is_reached_from_either_end(tmp_path):
    map = short_and_long(tmp_path, "access=private")
    pairs = [(1, place(400, 0)), (place(100, 0), 3), (3, place(100, 0)), (place(400, 0), place(100, 0))]
    assert [metres(map, "car", *pair) for pair in pairs] == [400, 400, 400, 300]


@pytest.mark.parametrize(
    ("way", "bike", "foot", "note"),
    [
        ("highway=path|sac_scale=alpine_hiking", 1100, 1100, ""),
        ("highway=path|sac_scale=hiking", 500, 500, ""),
        ("route=shuttle_train", 500, 500, ""),
        ("highway=pedestrian|area=yes", 500, 500, ""),
        ("highway=unclassified|winter_road=yes", 500, 500, "winter road"),
        ("highway=unclassified|bridge=movable", 500, 500, "movable bridge"),
    ],
)
def test_other_ways(tmp_path, way, bike, foot, note):
    map = short_and_long(tmp_path, way)
    assert (metres(map, "bike"), metres(map, "foot")) == (bike, foot)
    assert note in " ".join(Network(map, "foot").route([1, 3]).notes)


@pytest.mark.parametrize("way", ["man_made=pier", "railway=platform", "public_transport=platform"])
def test_a_bike_is_pushed_at_walking_pace_where_only_walkers_go(tmp_path, way):
    extract = Extract()
    extract.node(1, 0, 0)
    extract.node(2, 500, 0)
    extract.way(1, [1, 2], way)
    map = extract.load(tmp_path)
    assert [round(Network(map, each).route([1, 2]).duration_s) for each in ("foot", "bike")] == [360, 360]


@pytest.mark.parametrize(
    ("way", "node", "seconds"),
    [
        ("", "", 60),
        ("surface=mud", "", 180),
        ("maxspeed=40", "", 60),
        ("", "highway=traffic_signals", 68),
        ("", "highway=stop", 64),
        ("", "highway=stop|direction=backward", 60),
    ],
)
def test_what_slows_a_car(tmp_path, way, node, seconds):
    map = short_and_long(tmp_path, way, node)
    assert Network(map).route([1, 3]).duration_s == pytest.approx(seconds, abs=0.01)
    slower = Network(map, speeds=Speeds(drive_time_factor=1.5))
    assert slower.matrix([1], [3]).duration_s[0, 0] == pytest.approx(1.5 * seconds, abs=0.01)


@pytest.mark.parametrize(("lat", "lon", "across"), [(60.0, 25.0, "left"), (52.0, -1.0, "right")])
def test_a_turn_across_the_traffic_costs_more(tmp_path, monkeypatch, lat, lon, across):
    monkeypatch.setattr(osm, "LAT", lat)
    monkeypatch.setattr(osm, "LON", lon)
    extract = Extract()
    for id, point in enumerate([(0, -100), (0, 0), (0, 100), (-100, 0), (100, 0), (0, 1), (1, 0)], 1):
        extract.node(id, *point)
    extract.way(1, [1, 2, 6, 3])  # to turn back just beyond the junction must not be a way round the delay
    extract.way(2, [4, 2, 7, 5])
    network = Network(extract.load(tmp_path))
    lost = {
        side: network.route([1, goal], by="time").duration_s - 24
        for side, goal in (("on", 3), ("left", 4), ("right", 5))
    }
    assert lost.pop(across) == pytest.approx(junctions.TURN_ACROSS_S, abs=0.05)
    assert sorted(lost.values()) == pytest.approx([0, junctions.TURN_S], abs=0.05)


@pytest.mark.parametrize(
    ("name", "start", "goal", "profile", "length_m", "manoeuvre"),
    [
        ("double-uturn-cross", "50,10", "50.0001349,10", "car", 1015, "depart"),
        ("motorway-turnback", "49.9994604,10.0041973", "50,10", "car", 6192, "merge"),
        ("motorway-exit", "50,10", "49.9964027,10.0279819", "car", 2090, "exit"),
        ("tunnel-snap", "49.9955034,10", "49.9998651,10", "car", 460, "depart"),
        ("ferry-snap", "50,10", "50.0005396,10.0027982", "car", 200, "depart"),
        ("service-dodge", "50,10", "50.0017986,10.0041973", "car", 900, "turn"),
        ("pier", "50,10", "50,10.0349774", "foot", 2500, "ferry"),
        ("dismount-bridge", "50,10", "50,10.0032179", "bike", 230, "push"),
    ],
)
def test_cases(request, name, start, goal, profile, length_m, manoeuvre):
    network = Network(load_map(request.path.parent / "streets" / f"{name}.osm"), profile)
    assert round(network.route([start, goal]).length_m) == length_m
    route = network.route([start, goal], by="time")
    manoeuvres = [step.manoeuvre for step in directions(route)]
    assert round(route.length_m) == length_m and manoeuvre in manoeuvres and "u-turn" not in manoeuvres


def random_town(folder, seed, ways):
    """A grid of 4 × 4 junctions with some streets missing, and a node in the middle of each street."""
    rng, extract, streets = random.Random(seed), Extract(), []
    for at in range(16):
        extract.node(
            at + 1, at % 4 * 100 + rng.uniform(-20, 20), at // 4 * 100, rng.choice(["", "", "highway=stop"])
        )
    for a, b in [(at, at + 1) for at in range(16) if at % 4 < 3] + [(at, at + 4) for at in range(12)]:
        if rng.random() < 0.85:
            id = 100 + len(streets)
            middle = (a % 4 + b % 4) * 50 + rng.uniform(-9, 9), (a // 4 + b // 4) * 50 + rng.uniform(-9, 9)
            extract.node(id, *middle, rng.choice(["", "", "", "highway=traffic_signals"]))
            extract.way(id, [a + 1, id, b + 1], rng.choice(ways))
            streets.append((id, a + 1, b + 1))
    for one, other in (rng.sample(streets, 2) for _ in range(40 * ("access=private" in "".join(ways)))):
        if shared := set(one[1:]) & set(other[1:]):
            extract.relation(
                f"w{one[0]}:from n{shared.pop()}:via w{other[0]}:to", "type=restriction|restriction=no_entry"
            )
    return extract.load(folder), rng


PUBLIC_WAYS = ["highway=residential", "highway=residential|oneway=yes", "highway=primary", "highway=tertiary"]


@pytest.mark.parametrize("seed", range(6))
def test_the_fastest_route_is_that_of_a_search_over_the_edges(tmp_path, seed):
    map, _ = random_town(tmp_path, seed, PUBLIC_WAYS)
    conditions, twin = (network := Network(map)).conditions, nx.DiGraph()
    graph, seconds = conditions.graph, conditions.edge_seconds
    edges = np.flatnonzero(graph.legal_edges).tolist()
    for edge in edges:
        twin.add_edge(("from", graph.edge_tails[edge]), edge, weight=seconds[edge])
        twin.add_edge(edge, ("to", graph.edge_heads[edge]), weight=0)
        for out in (out for out in edges if graph.edge_tails[out] == graph.edge_heads[edge]):
            twin.add_edge(edge, out, weight=seconds[out] + conditions.delays_s(np.array([edge, out]))[1])
    nodes = range(len(map.ids))
    twin.add_weighted_edges_from((("from", node), ("to", node), 0) for node in nodes)
    costs = [nx.single_source_dijkstra_path_length(twin, ("from", node)) for node in nodes]
    expected = np.array([[row.get(("to", node), np.inf) for node in nodes] for row in costs])
    assert network.matrix(map.ids.tolist(), by="time").duration_s == pytest.approx(expected)


@pytest.mark.parametrize("by", ["length", "time"])
@pytest.mark.parametrize("seed", range(6))
def test_all_methods_agree_among_restrictions_and_private_roads(tmp_path, seed, by):
    limited = ["highway=residential|access=private", "highway=service|service=driveway"]
    map, rng = random_town(tmp_path, seed, [*PUBLIC_WAYS * 2, *limited])
    network = Network(map, speeds=Speeds(drive_time_factor=1.2))
    places = [
        *map.node_ids(np.array(rng.sample(range(len(map.ids)), 5))),
        *(place(rng.uniform(0, 300), rng.uniform(0, 300)) for _ in range(4)),
    ]
    points = [locate(network.conditions, each, prefer_main=False) for each in places]
    matrix = network.matrix(points, by=by)
    for (row, start), (column, goal) in pairwise(rng.choices(list(enumerate(points)), k=25)):
        for name in (name for name, each in ALGORITHMS.items() if each.optimal):
            route = network.route_or_none([start, goal], name, by)
            totals = (route.length_m, route.duration_s) if route else (np.inf, np.inf)
            assert totals == pytest.approx((matrix.length_m[row, column], matrix.duration_s[row, column])), (
                name
            )
        if route:
            assert sum(step.duration_s for step in directions(route)) == pytest.approx(route.duration_s)
        if route and row < 5 > column:
            assert network.costs_from(places[row], by)[places[column]] == pytest.approx(route.cost)
            assert network.route([places[row], places[column]], "ch", by).cost == pytest.approx(route.cost)
