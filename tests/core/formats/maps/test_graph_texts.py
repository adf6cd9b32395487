"""Lists, matrices, DOT and the other formats of abstract graphs, from files and from the clipboard."""

import json
import random
from contextlib import suppress

import networkx as nx
import openpyxl
import pytest

from routescope import InputError, Network, load_map, to_networkx
from routescope.core.formats.maps.graphs import dimacs, texts
from routescope.core.formats.maps.graphs.plain import matrices
from routescope.core.formats.maps.graphs.texts import read_pasted_graph
from support.tables import CASES


def edges(map):
    """Such as "AB4 BC2", in order."""
    label = {map.node_id(node): map.label(node) for node in range(len(map.ids))}
    found = to_networkx(map).edges(data="length")
    return " ".join(sorted(f"{label[a]}{label[b]}{f'{w:g}' * map.is_weighted}" for a, b, w in found))


READ = {
    "AB4 AC0 BC-2.5": [
        "A B 4\nB C -2.5\nA C 0",
        "# roads\nA\tB\t4\n\nB\tC\t-2.5 # downhill\nA\tC\t0\n",
        "A,B,4\nB,C,-2.5\nA,C,0",
        "A;B;4\nB;C;-2,5\nA;C;0",
        "A B 4\nB C -2,5\nA C 0",
        "3 3\nA B 4\nB C −2.5\nA C 0",
        "from,to,weight\nA,B,4\nB,C,-2.5\nA,C,0",
        "u v w\nA B 4\nB C -2.5\nA C 0",
        "von;nach;Kosten\nA;B;4\nB;C;-2,5\nA;C;0",
        "A -> B 4\nB -> C: -2.5\nA → C (0)",
        "A: B(4), C(0)\nB: C(-2.5)\nC:",
        "A: B:4 C:0\nB: C=-2.5",
        "A: B 4, C 0\nB: C -2.5",
        "A: [(B, 4), (C, 0)]\nB: [(C, -2.5)]",
        "A B {'weight': 4}\nB C {'weight': -2.5}\nA C {'weight': 0}",
        "graph = {\n 'A': {'B': 4, 'C': 0},\n 'B': {'C': -2.5},\n}",
        '[("A", "B", 4), ("B", "C", -2.5), ("A", "C", 0)]',
        ",A,B,C\nA,0,4,0\nB,-,0,-2.5\nC,inf,,0",
        ",A,B,C,Remarks\nA,0,4,0,checked\nB,-,0,-2.5,\nC,inf,,0,",
        "C,B,A,\n0,4,0,A\n-2.5,0,-,B\n0,-,-,C",
        "  A B C\nA - 4 0\nB - - -2.5\nC - - -",
        "A\tB\tC\n0\t4\t0\n∞\t0\t-2.5\n∞\t∞\t0",
        "A 0 4 0\nB inf 0 -2.5\nC inf inf 0",
        'digraph { A -> B [weight=4]; B -> C [label="-2.5"]; A -> C [label=0] }',
        '*Vertices 3\n1 "A"\n2 "B"\n3 "C"\n*Arcs\n1 2 4\n2 3 -2.5 c Red\n1 3 0',
    ],
    "AB AC BC": [
        "A B\nB C\nA C",
        "from,to\nA,B\nB,C\nA,C",
        "A B C\nB C\nC",
        "A: B, C\nB: C",
        "A -> B C\nB -> C",
        "A -> B -> C\nA -> C",
        '{"A": ["B", "C"], "B": ["C"]}',
        "node,A,B,C\nA,0,1,1\nB,0,0,1\nC,0,0,0",
        "digraph { A -> {B C}; subgraph cluster { B:n -> C } }",
    ],
    "AB4 BA4": [
        "A - B 4",
        "A-B 4",
        "A -- B: 4",
        "# Undirected graph\nA B 4",
        "graph { A -- B [label=4] }",
        "A -> B 4\nB -> A 4",
    ],
    "014 029 122": [
        "0 1 4\n1 2 2\n0 2 9",
        "3\n3\n0 1 4\n1 2 2\n0 2 9",
        "0 4 9\n0 0 2\n0 0 0",
        "3\n0 4 9\n- 0 2\n- - 0",
        "[[0, 4, 9], [0, 0, 2], [0, 0, 0]]",
        "{{0,4,9},{0,0,2},{0,0,0}};",
        ",0,1,2\n0,0,4,9\n1,0,0,2\n2,0,0,0",
        "0 -> 1 4\n1 -> 2 2\n0 -> 2 9",
        "0 1 4 1700000000\n1 2 2 1700000001\n0 2 9 1700000002",
    ],
    "12 23": ["1 2\n2 3", "3 2\n1 2\n2 3", "1: 2\n2: 3", "*Vertices 3\n*Arcslist\n1 2\n2 3"],
    "uv vw": ["u v\nv w"],
    "125 237": ["c roads\np sp 3 2\na 1 2 5\na 2 3 7"],
}


@pytest.mark.parametrize(("expected", "text"), [(key, text) for key, own in READ.items() for text in own])
def test_the_ways_to_write_a_graph(tmp_path, expected, text):
    (tmp_path / "edges.txt").write_text(text, "utf-8")
    for map in (read_pasted_graph(text), load_map(tmp_path / "edges.txt")):
        assert (edges(map), map.is_unitless) == (expected, True)


@pytest.mark.parametrize(
    ("name", "ends", "cost"),
    [
        ("whitespace-edges.txt", "02", 6),
        ("matrix.csv", ("Alder", "Cedar"), 6),
        ("small.dot", "ac", 5),
        ("lone-edges.csv", "13", 9),
    ],
)
def test_cases(name, ends, cost):
    assert Network(load_map(CASES / name)).route(list(ends)).length_m == cost


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("0 4 0\n4 0 2\n0 2 0", "0 was read as no edge"),
        ("0 4 0\n- 0 2\n- 2 0", "an edge of weight 0"),
        ("0 4 999\n4 0 2\n999 2 0", "999 was read as a weight"),
        ("3 2\n1 2\n2 3", "numbers of vertices and edges"),
        ("A B 4\nB C\nC D 2", "weight of 1 was given to 1 edge"),
        ("from,to,minutes\nA,B,4", "'minutes' was taken to be the weight"),
    ],
)
def test_what_was_assumed_is_said(text, said):
    assert any(said in warning for warning in read_pasted_graph(text).warnings)


def test_counts_add_the_vertices_that_have_no_edge():
    assert sorted(read_pasted_graph("5 1\n1 2 7").ids) == [1, 2, 3, 4, 5]


def test_dot_in_full():
    map = read_pasted_graph(
        r"""/* a */ strict digraph "G" { // b
        # c
        rankdir=LR; node [shape=box]; edge [weight=7]
        "New \"York\"" [pos="0,0!", h=3]; b [pos="3,4" label=<<b>B</b>&amp;>]; c [pos="6,0", label="\N" + "2"]
        "New \"York\"" -> b -> c; b -> c [weight=1.5]
        subgraph { edge [weight=-1]; c -> b [dir=back] }
        c -> "New \"York\"" [dir=both, pos="e,1,2 3,4"] }"""
    )
    assert edges(map) == 'B &c2-1 B &c21.5 New "York"B &7 New "York"c27 c2New "York"7'
    assert (map.bounds, list(map.estimates.values()), map.warnings) == ((0, 0, 6, 4), [3], ())


@pytest.mark.parametrize(
    ("name", "text", "line", "cause"),
    [
        ("a.txt", "0 1 4\n1 2 x\n2 3 1\n3 4 1\n4 5 1", 2, "'x', where a number"),
        ("a.txt", "0 1 4\n1 2 2 7\n2 3 1\n3 4 1\n4 5 1", 2, "expected two vertices"),
        ("a.txt", "4 3\n0 1 4\n1 2 2", 3, "promises 3 edges"),
        ("a.txt", "9000000 1\n0 1 4", 1, "limit"),
        ("a.txt", "0 1 0 2\n1 0 3\n0 3 0 1\n2 0 1 0", 2, "has 3 weights"),
        ("a.csv", ",A,B,C\nA,0,1,2\nB,1,0,far\nC,1,1,0", 3, "'far', where a number"),
        ("a.csv", ",A,B,C\nA,0,1,2\nB,1,0,1\nD,1,1,0", 4, "'D' heads no column"),
        ("a.csv", ",A,B,C\nA,0,1,2\nB,1,0,1", 3, "3 columns and 2 rows"),
        ("a.csv", "A;B;4\nB;C;1.250", 2, "could be 1.25 or 1250"),
        ("a.dot", "digraph {\na -> b\nb -> }", 3, "expected a name"),
        ("a.dot", "digraph {\na -- b }", 2, "written with ->"),
        ("a.dot", 'graph {\na -- "b }', 2, "never closed"),
        ("a.dot", "graph {\na -- b\n", 2, "the file ends"),
        ("a.dot", "graph {\na -- b [weight=far] }", 2, "where a number"),
        ("a.dot", "graph " + "{" * 5000, 1, "nested too deeply"),
        ("a.gml", "graph [\nnode [ id 1 ]\nedge [ source 1 target 2 ]\n]", 3, "undefined target"),
        ("a.gml", "graph [\nnode [ id 1 ]\nnode [ id", 3, "cut short"),
        ("a.gml", 'graph [\nnode [ id 1 ]\nedge [ source 1 target 1 weight "x" ]\n]', 3, "where a number"),
        (
            "a.gexf",
            '<gexf><graph>\n<node id="a"/>\n<edge source="a" target="b"/></graph></gexf>',
            3,
            "no node 'b'",
        ),
        ("a.net", "*Vertices 2\n*Arcs\n1 3", 3, "from 1 to 2"),
        ("a.net", "*Vertices 900000000", 1, "from 1 to 2,000,000"),
        ("a.gr", "p sp 2 1\na 1 3 4", 2, "no vertex 3"),
        ("a.gr", "p sp 2 2\na 1 2 4\na 2 1", 3, "expected 'a from to weight'"),
        ("a.gr", "p sp 2 2\na 1 2 4", 2, "promises 2 arcs"),
        ("a.gr", "c\np sp 23947347 58333344", 2, "limit"),
    ],
    ids=lambda each: str(each)[:20],
)
def test_a_broken_file_names_its_line(tmp_path, name, text, line, cause):
    (tmp_path / name).write_text(text)
    with pytest.raises(InputError, match=cause) as caught:
        load_map(tmp_path / name)
    assert (caught.value.file, caught.value.line) == (str(tmp_path / name), line)


@pytest.mark.parametrize("suffix", [".dot", ".gml", ".gexf", ".net", ".gr", ".edgelist", ".gpkg", ".kml"])
def test_a_file_past_its_limit_is_refused_unread(tmp_path, suffix):
    with (tmp_path / f"a{suffix}").open("wb") as file:
        file.write({".gpkg": b"SQLite format 3\0", ".kml": b"<kml>"}.get(suffix, b" "))
        file.truncate(
            {".gpkg": 2_001_000_000, ".gexf": 501_000_000}.get(suffix, dimacs.MAX_BYTES + 1_000_000)
        )
    with pytest.raises(InputError, match="the limit is"):
        load_map(tmp_path / f"a{suffix}")


def test_the_limits_of_a_matrix_and_of_pasted_text(monkeypatch):
    monkeypatch.setattr(matrices, "MAX_SIDE", 2)
    for text in ("0 1 1\n1 0 1\n1 1 0", " " * (texts.MAX_PASTED + 1)):
        with pytest.raises(InputError, match="the limit is"):
            read_pasted_graph(text)


def write_json(graph, path):
    path.write_text(json.dumps(nx.node_link_data(graph, edges="edges")))


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize(
    ("suffix", "write"),
    [
        (".graphml", nx.write_graphml),
        (".gml", nx.write_gml),
        (".gexf", nx.write_gexf),
        (".net", nx.write_pajek),
        (".json", write_json),
        (".edgelist", nx.write_edgelist),
        (".txt", nx.write_weighted_edgelist),
        (".txt", nx.write_multiline_adjlist),
    ],
)
def test_what_networkx_writes_gives_its_distances(tmp_path, suffix, write, directed):
    chance, graph = random.Random(1), nx.gnm_random_graph(12, 30, seed=2, directed=directed)
    for _, _, data in graph.edges(data=True):
        data["weight"] = chance.choice([0, 1, 2.5, 7.125, 1e-05, 40])
    write(graph, tmp_path / f"a{suffix}")
    is_list = suffix in (".edgelist", ".txt")
    map = load_map(tmp_path / f"a{suffix}", two_way=is_list and not directed)
    expected = {str(node): cost for node, cost in nx.single_source_dijkstra_path_length(graph, 3).items()}
    assert Network(map).costs_from("3") == pytest.approx(expected)


def test_an_adjacency_list_of_networkx(tmp_path):
    nx.write_adjlist(graph := nx.gnm_random_graph(9, 20, seed=1, directed=True), tmp_path / "a.txt")
    assert edges(load_map(tmp_path / "a.txt")) == " ".join(sorted(f"{a}{b}" for a, b in graph.edges))


def test_dimacs_coordinates_are_millionths_of_a_degree(tmp_path):
    (tmp_path / "NY.gr").write_text("p sp 2 2\na 1 2 8030\na 2 1 8030\n")
    (tmp_path / "NY.co").write_text("c\np aux sp co 2\nv 1 -73530767 41085396\nv 2 -73530538 41086098\n")
    for opened in ("", "NY.gr", "NY.co"):
        map = load_map(tmp_path / opened)
        assert map.bounds == (-73.530767, 41.085396, -73.530538, 41.086098)
        assert (edges(map), map.has_plain_weights) == ("128030 218030", True)


def test_a_matrix_in_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    for row in ([None, "A", "B"], ["A", 0, 2.5], ["B", None, 0]):
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    assert edges(load_map(tmp_path / "a.xlsx")) == "AB2.5"


def test_damaged_text_is_read_or_refused_and_never_a_fault():
    chance, samples = random.Random(0), [text for own in READ.values() for text in own]
    samples += [
        'graph [ node [ id 1 label "a" ] edge [ source 1 target 1 ] ]',
        '{"nodes": [{"id": 1}], "links": []}',
    ]
    read = 0
    for _ in range(400):
        letters = list(chance.choice(samples))
        for _ in range(chance.randint(1, 3)):
            at = chance.randrange(len(letters))
            letters[at : at + chance.randint(0, 4)] = [chance.choice(["", *'\n ,-0:"{[(x²'])]
        with suppress(InputError):
            read += len(read_pasted_graph("".join(letters)).ids) > 0
    assert 100 < read < 400
