"""The edits, layouts, examples, generators and exports of small graphs."""

import math
from collections import Counter
from dataclasses import replace
from itertools import combinations

import networkx as nx
import pytest
import shapely

from routescope import InputError, Network, graphs, load_map
from routescope.core.graph.closures import Closures
from routescope.core.graph.grid import Grid
from routescope.core.paths.inputs import Point
from routescope.core.project.document import Document
from routescope.core.project.redrawing import begun, redrawn, route_inputs, with_route
from routescope.core.sketches import editing
from routescope.core.sketches.drawn import drawn_map
from routescope.core.sketches.gallery import GALLERY
from routescope.core.sketches.layouts import LAYOUTS, laid_out
from routescope.core.sketches.random_graphs import KINDS, random_graph
from routescope.core.sketches.sketch import Edge, Sketch, Vertex, edge_order, sketch_of
from routescope.core.sketches.writing import write_graph

ROMANIA = GALLERY["romania"].sketch
# A loop, opposite and parallel edges, both kinds of edge, an island, and names that formats must escape.
AWKWARD = Sketch(
    "Awkward",
    (
        Vertex("v1", 0, 0, 'a "b", c', 2.5),
        Vertex("v2", 4, 1, "São <&> 50%", 0),
        Vertex("v3", 2, 5, "x\\y"),
        Vertex("v4", 9, 9, "node"),
    ),
    (
        Edge("v1", "v2", 0.4, True),
        Edge("v2", "v1", -1e-5, True),
        Edge("v1", "v2", 0, True),
        Edge("v3", "v3", 7, True),
        Edge("v2", "v3", 1234567.25, False),
    ),
    directed=True,
)


def arcs(sketch):
    names, found = {each.id: each.label for each in sketch.vertices}, Counter()
    for edge in sketch.edges:
        ends = names[edge.tail], names[edge.head]
        found.update(
            {
                (*way, 1 if edge.weight is None else edge.weight)
                for way in ([ends] if edge.directed else [ends, ends[::-1]])
            }
        )
    return found


def twin_of(sketch):
    twin = nx.empty_graph([each.label for each in sketch.vertices], nx.DiGraph)
    twin.add_weighted_edges_from(arcs(sketch))
    return twin


@pytest.mark.parametrize(
    "sketch", [AWKWARD, ROMANIA, editing.unweigh(ROMANIA)], ids=["awkward", "romania", "plain"]
)
@pytest.mark.parametrize("suffix", [".dot", ".graphml", ".csv"])
def test_an_export_reads_back(tmp_path, sketch, suffix):
    write_graph(path := tmp_path / f"graph{suffix}", sketch)
    back = sketch_of(load_map(path))
    assert arcs(back) == arcs(sketch)
    assert {(v.label, v.x, v.y, v.h) for v in back.vertices} == {
        (v.label, v.x, v.y, v.h) for v in sketch.vertices
    }


def test_networkx_reads_the_graphml(tmp_path):
    write_graph(tmp_path / "romania.graphml", ROMANIA)
    read = nx.read_graphml(tmp_path / "romania.graphml")
    assert nx.shortest_path_length(read, "Arad", "Bucharest", "weight") == 418


def test_graphviewer_text_keeps_the_shape(tmp_path):
    write_graph(tmp_path / "romania.txt", ROMANIA)
    assert nx.is_isomorphic(twin_of(sketch_of(load_map(tmp_path / "romania.txt"))), twin_of(ROMANIA))


def test_tikz_escapes_names_and_parts_parallel_edges(tmp_path):
    write_graph(tmp_path / "graph.tex", AWKWARD)
    text = (tmp_path / "graph.tex").read_text("utf-8")
    assert r"São \textless{}\&\textgreater{} 50\%" in text and r"x\textbackslash{}y" in text
    assert (text.count(r"\node"), text.count(r"\path"), text.count("bend left"), text.count("loop")) == (
        4,
        5,
        2,
        1,
    )


def test_links_know_their_edges():
    for sketch in (AWKWARD, ROMANIA):
        map = drawn_map(sketch)
        listed = zip(
            map.node_ids(map.links.tails), map.node_ids(map.links.heads), map.links.length_m, strict=True
        )
        edges = [sketch.edges[index] for index in edge_order(sketch, map)]
        assert list(listed) == [(edge.tail, edge.head, edge.weight) for edge in edges]


def test_each_example_shows_what_its_line_says():
    def cost(name, algorithm=None):
        example = GALLERY[name]
        network = Network(graphs.example(name))
        return network.route([example.start, example.goal], algorithm or example.algorithm).cost

    assert (cost("negative-edge"), cost("negative-edge", "bellman-ford")) == (4, 3)
    assert (cost("greedy-misled"), cost("greedy-misled", "astar")) == (18, 10)
    assert nx.negative_edge_cycle(twin_of(GALLERY["negative-cycle"].sketch))
    assert nx.number_strongly_connected_components(twin_of(GALLERY["nested-components"].sketch)) == 4
    network = Network(graphs.example("first-meeting"))
    route = network.route(["S", "T"], "bidirectional-dijkstra", record=True)
    assert (
        route.cost == 9
        and nx.path_weight(twin_of(GALLERY["first-meeting"].sketch), list("SMT"), "weight") == 10
    )


@pytest.mark.parametrize("kind", KINDS)
def test_random_graphs(kind):
    for size, seed in ((2, 0), (12, 1), (40, 2)):
        sketch = random_graph(kind, size, seed)
        twin, at = twin_of(sketch), {each.id: (each.x, each.y) for each in sketch.vertices}
        assert sketch == random_graph(kind, size, seed) != random_graph(kind, size, seed + 1)
        assert len(twin) == size and nx.is_weakly_connected(twin)
        assert nx.is_directed_acyclic_graph(twin) == (kind == "acyclic")
        assert all(edge.weight >= math.dist(at[edge.tail], at[edge.head]) for edge in sketch.edges)
        if kind == "planar":
            lines = [shapely.LineString([at[edge.tail], at[edge.head]]) for edge in sketch.edges]
            assert not any(one.crosses(other) for one, other in combinations(lines, 2))


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_layout_moves_only_vertices_and_keeps_them_apart(layout):
    for sketch in (
        ROMANIA,
        AWKWARD,
        random_graph("acyclic", 15, 0),
        Sketch(vertices=(Vertex("a"),)),
        Sketch(),
    ):
        moved = laid_out(sketch, layout)
        assert moved.edges == sketch.edges
        assert all(math.dist((a.x, a.y), (b.x, b.y)) > 1.5 for a, b in combinations(moved.vertices, 2))


def test_layers_point_right_and_a_tree_hangs_from_its_root():
    layered = laid_out(random_graph("acyclic", 15, 0), "layered")
    assert all(layered.vertex(edge.tail).x < layered.vertex(edge.head).x for edge in layered.edges)
    assert max(laid_out(ROMANIA, "tree", "Sibiu").vertices, key=lambda each: each.y).id == "Sibiu"


def test_a_new_edge_is_weighed_like_the_others():
    pair = Sketch(vertices=(Vertex("a"), Vertex("b", 3, 4), Vertex("c", 3, 14)))
    first = editing.add_edge(pair, "a", "b")
    for sketch, weight in ((first, 10), (editing.change_edges(first, [0], weight=50), 100)):
        assert editing.add_edge(sketch, "b", "c").edges[-1].weight == weight
    assert editing.add_edge(editing.unweigh(first), "b", "c").edges[-1].weight is None


@pytest.mark.parametrize("name", ["", " ", "Sibiu", "x" * 41])
def test_a_bad_name_is_refused(name):
    with pytest.raises(InputError):
        editing.rename(ROMANIA, "Arad", name)


def test_points_and_closures_follow_the_edits():
    document = begun(Document(), AWKWARD, "node", "v2")  # the start is a name that was typed
    document = replace(document, closures=Closures(nodes=("v3",), edges=(("v1", "v2"),)))
    document = redrawn(document, renamed := editing.rename(AWKWARD, "v4", "Island"))
    assert route_inputs(document).points == (Point("v4"), Point("v2"))
    document = with_route(document, points=(Point("v4"), Point("v3"), Point("v2")))
    document = redrawn(document, editing.remove(renamed, ["v3", "v4"]))
    assert route_inputs(document).points == (Point(), Point("v2"))
    assert document.closures == Closures(edges=(("v1", "v2"),))
    walled = redrawn(begun(document, Grid(("...",)), "0,0", "2,0"), Grid(("..@",)))
    assert route_inputs(walled).points == (Point("0,0"), Point("1,0"))
