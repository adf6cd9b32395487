from dataclasses import replace

import numpy as np
import pytest

from routescope import InputError, Network, NoAnswerError, load_map
from routescope.core.places.names import NameIndex
from routescope.core.places.snapping import describe, locate
from support.osm import Extract, place


@pytest.fixture(scope="module")
def network(tmp_path_factory):
    """A block of 400 × 200 m whose south side is one-way, a drive, a footway, and an island street."""
    extract = Extract()
    points = [(0, 0), (400, 0), (400, 200), (0, 200), (0, 1000), (100, -60), (200, -60), (200, 200)]
    for node, point in enumerate([*points, (200, 20)], 1):
        extract.node(node, *point)
    extract.way(1, [1, 2], "highway=residential|oneway=yes|name=South Street")
    extract.way(2, [2, 3], "highway=residential|name=Östra gatan")
    extract.way(3, [3, 8, 4, 1], "highway=residential|name=North Street")
    extract.way(4, [4, 5], "highway=service")
    extract.way(5, [6, 7], "highway=residential|name=Island Lane")
    extract.way(6, [8, 9], "highway=footway|name=Garden Walk")
    return Network(extract.load(tmp_path_factory.mktemp("block")))


def metres(network, *points):
    return pytest.approx(network.route([place(*point) for point in points]).length_m, abs=0.1)


def test_a_point_snaps_to_the_nearest_point_of_a_usable_edge(network):
    assert metres(network, (150, 10), (200, 30)) == 50
    assert metres(Network(network.map, "foot"), (200, 30), (200, 130)) == 100


def test_two_points_in_the_wrong_order_on_a_one_way_street_go_round_the_block(network):
    assert metres(network, (300, 5), (100, 5)) == 1000
    assert metres(Network(network.map, "foot"), (300, -5), (100, -5)) == 200
    matrix = network.matrix([place(100, 5), place(300, 5)])
    assert matrix.length_m == pytest.approx(np.array([[0, 200], [1000, 0]]), abs=0.1)


def test_the_main_component_is_preferred_and_the_move_is_reported(network):
    places = [place(150, -50), place(300, 0)]
    route = network.route(places)
    assert route.length_m == pytest.approx(150, abs=0.1)
    assert route.notes == ("A point was moved 50 m, to reach the main component.",)
    assert network.matrix(places).length_m[0, 1] == pytest.approx(route.length_m)


def test_points_that_share_an_island_stay_on_it(network):
    places = [place(190, -70), place(110, -70)]
    assert network.route(places).length_m == pytest.approx(80, abs=0.1)
    assert network.matrix(places).length_m[0, 1] == pytest.approx(80, abs=0.1)


def test_a_vertex_named_by_its_id_never_moves(network):
    with pytest.raises(NoAnswerError, match="Island Lane is cut off"):
        network.route([6, 2])


def test_a_point_beyond_the_limit_is_refused(network):
    assert metres(network, (899, 100), (400, 200)) == 100
    with pytest.raises(InputError, match="more than 500 m from any open street"):
        network.route([place(901, 100), 3])


@pytest.mark.parametrize(
    ("asked", "told"),
    [
        (place(100, 5), "South Street"),
        (place(5, 300), "Near North Street"),
        (place(0, 900), "60.00809, 25.00000"),
        ("4", "North Street"),
        ("5", "Vertex 5"),
        ("  OSTRA  gatan", "Östra gatan"),
    ],
)
def test_what_a_place_is_called(network, asked, told):
    assert describe(network.map, locate(network.conditions, asked)) == told


@pytest.mark.parametrize(
    ("asked", "cause"),
    [
        ("street", "could be South Street .street., North Street"),
        ("Atlantis", "no id, code or name"),
        ("12345", "no id, code or name"),
        ("", "no id, code or name"),
        ("125,60", "not a latitude and a longitude"),
    ],
)
def test_places_that_cannot_be_found(network, asked, cause):
    with pytest.raises(InputError, match=cause):
        locate(network.conditions, asked)


def test_guesses_are_reported(network):
    assert locate(network.conditions, "south").note == "'south' was taken to mean South Street."
    assert "not open by car" in locate(network.conditions, "Garden Walk").note


def test_airports_are_found_by_code_name_and_position():
    network = Network(load_map("us-airports"))
    names = ("sea", "KSEA", "47.4,-122.3")
    assert {network.map.node_id(locate(network.conditions, each).node) for each in names} == {"SEA"}
    assert NameIndex.of(network.map).search("seattle")[0].title.startswith("SEA ")


def test_a_closure_elsewhere_does_not_move_a_named_end():
    helsinki = Network(load_map("helsinki"))
    usual, closed = (
        each.route(["Mikonkatu", "Bulevardi"]) for each in (helsinki, helsinki.closing("Mannerheimintie"))
    )
    assert closed.points == usual.points and closed.length_m > usual.length_m


def test_a_closure_of_a_streets_middle_moves_it_and_says_so(network):
    middle = locate(network.conditions, "North Street")
    moved = locate(network.closing(replace(middle, title="")).conditions, "North Street")
    assert moved.link != middle.link and "another part of it is used" in moved.note
