"""Turn restrictions and destination-only roads, read from an extract and obeyed by every algorithm.

7 ── 8 ── 9      Streets are 100 m long, and each is a way of its own: way 45 joins 4 and 5.
│    │    │
4 ── 5 ── 6
│    │    │
1 ── 2 ── 3
"""

import pytest

from routescope import ALGORITHMS, Network, NoAnswerError
from support.osm import Extract, place

STREETS = (12, 23, 45, 56, 78, 89, 14, 47, 25, 58, 36, 69)
LEFT = "w25:from n5:via w45:to"


def town(folder, *relations, streets=STREETS, **tags):
    extract = Extract()
    for node in range(9):
        extract.node(node + 1, node % 3 * 100, node // 3 * 100)
    for way in streets:
        extract.way(way, divmod(way, 10), f"highway=residential|{tags.get(f'w{way}', '')}")
    for members, rule in relations:
        extract.relation(members, f"type=restriction|{rule}")
    return extract.load(folder)


def passed(map, start, goal, profile="car"):
    return "".join(Network(map, profile).route([start, goal]).nodes)


def assert_all_avoid(map, start, goal, forbidden, metres):
    network = Network(map)
    for name, algorithm in ALGORITHMS.items():
        route = network.route([start, goal], name)
        assert forbidden not in "".join(route.nodes), name
        assert not algorithm.optimal or route.length_m == pytest.approx(metres, abs=0.1), name
    assert network.matrix([start], [goal]).length_m[0, 0] == pytest.approx(metres, abs=0.1)


def test_no_turn_binds_vehicles_that_come_that_way(tmp_path):
    map = town(tmp_path, (LEFT, "restriction=no_left_turn"), streets=(25, 45, 56, 58, 78, 47))
    assert_all_avoid(map, 2, 4, "254", 400)
    assert_all_avoid(map, place(100, 50), place(50, 100), "254", 300)
    assert "254" not in passed(map, 2, 4, "bike")
    assert passed(map, 2, 4, "foot") == "254"
    assert [passed(map, *pair) for pair in ((4, 2), (6, 4), (5, 4), (2, 6))] == ["452", "654", "54", "256"]


def test_only_turn_forbids_all_the_others(tmp_path):
    rule = ("w25:from n5:via w58:to", "restriction=only_straight_on")
    map = town(tmp_path, rule, streets=(25, 45, 56, 58, 78, 47), w58="oneway=yes")
    assert passed(map, 2, 4) == "25874"
    assert_all_avoid(map, 2, 6, "256", 600)
    assert passed(map, 2, 5) == "25"


@pytest.mark.parametrize(
    ("rule", "bound"),
    [
        ("restriction=no_left_turn|except=bicycle", ["car"]),
        ("restriction=no_left_turn|except=psv;motorcar", ["bike"]),
        ("restriction:bicycle=no_left_turn", ["bike"]),
        ("restriction:hgv=no_left_turn", []),
    ],
)
def test_exceptions(tmp_path, rule, bound):
    map = town(tmp_path, (LEFT, rule), streets=(25, 45, 58, 78, 47))
    assert [each for each in ("car", "bike", "foot") if passed(map, 2, 4, each) != "254"] == bound


def test_via_ways_forbid_only_the_whole_sequence(tmp_path):
    rule = ("w12:from w25:via w58:via w78:to", "restriction=no_u_turn")
    one_way = dict.fromkeys(("w25", "w58", "w56", "w69"), "oneway=yes")
    map = town(tmp_path, rule, streets=(12, 25, 58, 78, 56, 69, 89), w89="oneway=-1", **one_way)
    assert_all_avoid(map, 1, 7, "12587", 600)
    assert (passed(map, 2, 7), passed(map, 1, 8)) == ("2587", "1258")


def test_only_via_a_way_binds_at_each_junction_on_it(tmp_path):
    rule = ("w12:from w25:via w56:to", "restriction=only_right_turn")
    map = town(tmp_path, rule, streets=(12, 23, 25, 45, 56, 36), w56="oneway=yes", w36="oneway=-1")
    assert passed(map, 1, 4) == "12563254"
    assert passed(map, 1, 3) == "12563"


def test_restrictions_count_in_the_components(tmp_path):
    ring = {"streets": (12, 25, 45, 14), "w12": "oneway=yes", "w25": "oneway=yes", "w45": "oneway=-1"}
    assert Network(town(tmp_path, w14="oneway=-1", **ring)).info()["components"] == 1
    map = town(tmp_path, (LEFT, "restriction=no_left_turn"), w14="oneway=-1", **ring)
    assert Network(map).info()["components"] == 4
    with pytest.raises(NoAnswerError):
        Network(map).route([2, 4])


def test_unusable_restrictions_are_counted_and_forbid_nothing(tmp_path):
    map = town(
        tmp_path,
        ("w25:from n5:via w999:to", "restriction=only_straight_on"),
        ("w25:from n5:via", "restriction=no_left_turn"),
        ("w25:from n9:via w45:to", "restriction=no_left_turn"),
        (LEFT, "restriction:conditional=no_left_turn @ (07:00-09:00)"),
        streets=(25, 45, 69),
    )
    assert map.warnings == (
        "1 turn restriction skipped, for a road that is not on the map (relation 1).",
        "2 turn restrictions skipped as malformed (relation 2, relation 3).",
        "1 turn restriction skipped as for other vehicles or certain times (relation 4).",
    )
    assert passed(map, 2, 4) == "254"


def test_a_way_that_runs_through_the_junction_is_restricted_on_the_side_named(tmp_path):
    extract = Extract()
    for node, east, north in ((2, 100, 0), (4, 0, 100), (5, 100, 100), (6, 200, 100)):
        extract.node(node, east, north)
    extract.way(25, [2, 5])
    extract.way(45, [4, 5, 6])
    extract.relation(LEFT, "type=restriction|restriction=no_left_turn")
    map = extract.load(tmp_path)
    assert (passed(map, 2, 6), passed(map, 2, 4)) == ("256", "25654")


def test_destination_roads_are_for_arriving_and_leaving(tmp_path):
    limited = dict.fromkeys(("w45", "w56"), "motor_vehicle=destination")
    map = town(tmp_path, streets=(14, 12, 23, 36, 45, 56, 47, 69, 58), **limited)
    assert_all_avoid(map, 7, 9, "456", 600)
    assert [passed(map, *pair) for pair in ((7, 5), (5, 9), (7, 8), (8, 9))] == ["745", "569", "7458", "8569"]
    assert passed(map, 7, 9, "bike") == "74569"
    assert Network(map).info()["components"] == 1
