import networkx as nx
import pytest
import shapely

from routescope import InputError, Network, from_networkx, to_networkx
from support import grid_map, random_graph


def costs(graph, weight):
    return {
        (a, b): cost
        for a, row in nx.all_pairs_dijkstra_path_length(graph, weight=weight)
        for b, cost in row.items()
    }


@pytest.mark.parametrize("seed", range(8))
def test_there_and_back(seed):
    map, twin = random_graph(seed)
    once = to_networkx(map)
    again = to_networkx(from_networkx(once))
    assert dict(again.nodes(data=True)) == dict(once.nodes(data=True))
    for graph in (once, again):
        assert sorted(graph.edges()) == sorted(twin.edges())
        assert costs(graph, "length") == pytest.approx(costs(twin, "length"))
        assert costs(graph, "travel_time") == pytest.approx(costs(twin, "time"))


def test_what_is_closed_is_left_out():
    graph = to_networkx(Network(grid_map(3)).closing("4"))
    assert ("4" in graph, graph.number_of_edges()) == (False, 16)


def test_geometry_follows_each_direction_and_can_be_saved(tmp_path):
    graph = nx.Graph(crs="plane")
    graph.add_nodes_from([("a", {"pos": (0, 0)}), ("b", {"pos": "6, 0"})])
    graph.add_edge("a", "b", geometry=shapely.LineString([(6, 0), (6, 4), (3, 4), (0, 0)]), name="Loop")
    result = to_networkx(from_networkx(graph))
    assert result["a"]["b"][0]["length"] == 12
    assert shapely.from_wkt(result["a"]["b"][0]["geometry"]).coords[1] == (3, 4)
    assert shapely.from_wkt(result["b"]["a"][0]["geometry"]).coords[1] == (6, 4)
    nx.write_graphml(result, tmp_path / "a.graphml")
    assert nx.read_graphml(tmp_path / "a.graphml")["b"]["a"]["name"] == "Loop"


def test_the_nodes_of_a_lattice_are_their_positions():
    map = from_networkx(nx.grid_2d_graph(3, 4))
    assert (map.bounds, map.warnings) == ((0, 0, 2, 3), ())
    assert Network(map).route(["(2, 3)", "(0, 0)"]).length_m == 5


def test_edges_without_lengths_or_coordinates_count_one_each():
    map = from_networkx(nx.path_graph(5, nx.DiGraph))
    assert Network(map).route([0, 4]).length_m == 4
    assert "weight of 1 was given to 4 edges" in map.warnings[1]


@pytest.mark.parametrize(
    ("graph", "message"),
    [(nx.Graph(), "no edges"), (nx.Graph([(1, "1")]), "listed twice"), ({}, "this is a dict")],
)
def test_refusals(graph, message):
    with pytest.raises(InputError, match=message):
        from_networkx(graph)


@pytest.mark.parametrize(("key", "metres"), [("cost", 7), ("weight", 7), ("length_km", 7000), ("km", 7000)])
def test_the_names_of_a_length(key, metres):
    assert from_networkx(nx.DiGraph([("A", "B", {key: 7})])).links.length_m.tolist() == [metres]
