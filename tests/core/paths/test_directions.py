import pytest

from routescope import Network, directions
from support.osm import Extract


def told(folder, points, ways, start, goal, profile="car"):
    extract = Extract()
    for id, point in enumerate(points, 1):
        extract.node(id, *point)
    for id, (nodes, tags) in enumerate(ways.items(), 1):
        extract.way(id, nodes, f"highway={tags}")
    route = Network(extract.load(folder), profile).route([start, goal])
    steps = directions(route)
    assert sum(step.length_m for step in steps) == pytest.approx(route.length_m)
    return [(step.manoeuvre, step.text) for step in steps[:-1]]


def test_a_bend_or_a_change_of_name_is_no_instruction(tmp_path):
    points = [(0, 0), (0, 100), (100, 100), (200, 110), (100, 0), (0, 200)]
    ways = {
        (1, 2, 3): "residential|name=Mill Road",
        (3, 4): "residential|name=Quay",
        (3, 5): "residential",
        (2, 6): "service",
    }
    assert told(tmp_path, points, ways, 1, 4) == [("depart", "Head north on Mill Road")]


@pytest.mark.parametrize(
    ("goal", "text"),
    [(3, "Keep left at the fork onto West Road (B 7)"), (4, "Keep right at the fork onto East Road")],
)
def test_a_fork_has_a_side(tmp_path, goal, text):
    points = [(0, 0), (0, 100), (-30, 200), (30, 200)]
    ways = {
        (1, 2): "primary|name=Stem",
        (2, 3): "primary|name=West Road|ref=B 7",
        (2, 4): "primary|name=East Road",
    }
    assert told(tmp_path, points, ways, 1, goal)[1:] == [("fork", text)]


def test_onto_a_motorway_past_one_exit_and_off_at_the_next(tmp_path):
    points = [(0, 0), (0, 1000), (0, 2000), (0, 3000, "highway=motorway_junction|ref=12"), (0, 4000)]
    points += [(300, 500), (100, 500), (-300, 500), (60, 2300), (60, 3300)]
    ways = {
        (1, 2, 3, 4, 5): "motorway|ref=A1",
        (6, 7, 8): "primary|name=Link Road",
        (7, 2): "motorway_link|destination=North;Airport",
        (3, 9): "motorway_link",
        (4, 10): "motorway_link|destination=Town|destination:ref=B2",
    }
    assert told(tmp_path, points, ways, 6, 10)[1:] == [
        ("ramp", "Take the slip road on the right for A1 towards North, Airport"),
        ("merge", "Merge onto A1"),
        ("exit", "Take exit 12 on the right towards B2, Town"),
    ]


def test_two_turns_round_a_central_reservation_are_one(tmp_path):
    points = [(0, 0), (0, 100), (0, 200), (-12, 200), (-12, 100), (-12, 0), (100, 100), (-100, 100)]
    avenue = "primary|oneway=yes|name=Avenue"
    ways = {(1, 2, 3): avenue, (4, 5, 6): avenue, (7, 2, 5, 8): "residential|name=Cross"}
    assert told(tmp_path, points, ways, 1, 6)[1:] == [("u-turn", "Turn back on Avenue")]


def test_a_pavement_takes_the_name_of_its_street(tmp_path):
    points = [(0, 0), (0, 100), (100, 100), (8, 0), (8, 92), (100, 92)]
    ways = {
        (1, 2): "primary|name=Mill Road",
        (2, 3): "primary|name=Quay",
        (4, 5, 6): "footway|footway=sidewalk",
    }
    assert told(tmp_path, points, ways, 4, 6, "foot") == [
        ("depart", "Head north on Mill Road"),
        ("turn", "Right onto Quay"),
    ]


def test_a_cyclist_is_told_where_to_push(tmp_path):
    points = [(0, 0), (0, 100), (0, 110), (0, 200)]
    ways = {(1, 2): "cycleway", (2, 3): "steps", (3, 4): "cycleway|name=Towpath"}
    assert told(tmp_path, points, ways, 1, 4, "bike")[1:] == [
        ("push", "Continue, and push the bike"),
        ("continue", "Continue onto Towpath, and ride again"),
    ]
