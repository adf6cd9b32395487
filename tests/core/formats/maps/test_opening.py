"""GraphViewer and OpenFlights maps, bad files of every kind, and the cache."""

import gzip
import random

import numpy as np
import pytest

from routescope import InputError, Network, load_map
from routescope.core import cache
from routescope.core.formats.maps.bundled import BUNDLED_MAPS
from routescope.core.formats.maps.graphs import graphviewer
from routescope.core.graph import map as map_module
from routescope.core.paths.searches import hierarchy

NODES = "3\n(1, 41.15, -8.61)\n(2, 41.16, -8.61)\n(3, 41.16, -8.60)\n"
EDGES = "3\n(1, 2)\n(2, 3)\n(3, 1)\n"
AIRPORTS = (
    '1,"Porto, Sá Carneiro","Porto","Portugal","OPO","LPPR",41.248,-8.681,228,0,"E"\n'
    '2,"Lisbon","Lisbon","Portugal","LIS","LPPT",38.781,-9.136,374,0,"E"\n'
    '3,"Bragança","Bragança","Portugal",\\N,"LPBG",41.858,-6.707,2241,0,"E"\n'
    '4,"Unserved","Nowhere","Portugal",\\N,\\N,40,-8,0,0,"E"\n'
)
ROUTES = (
    "TP,1,OPO,1,LIS,2,,0,320\nFR,2,OPO,\\N,LIS,\\N,,0,738\nTP,1,LIS,2,BGC,3,,0,320\n"
    "TP,1,LIS,2,XXX,\\N,,0,320\nTP,1,LIS,2,LIS,2,,0,320\n"
)


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "town").mkdir()
    return tmp_path / "town"


def write(folder, suffix=".txt", **texts):
    for name, text in texts.items():
        (folder / f"{name}{suffix}").write_text(text, encoding="utf-8")
    return folder


@pytest.mark.parametrize("name", BUNDLED_MAPS)
def test_bundled_maps_are_credited_and_connected(name):
    network = Network(load_map(name))
    assert any(terms in network.map.credit for terms in ("ODbL", "public domain", "Apache"))
    assert network.info()["largest_component"] > 0.7 * network.info()["nodes"]


@pytest.mark.parametrize("opened", [".", "nodes.txt", "edges.txt"])
def test_graphviewer_opens_from_the_folder_or_either_file(folder, opened):
    map = load_map(write(folder, nodes=NODES, edges=EDGES) / opened)
    assert (map.name, map.warnings) == ("town", ())
    assert Network(map).route([1, 2]).length_m == pytest.approx(1111.95, abs=0.01)


@pytest.mark.parametrize(
    ("point", "axes", "expected", "doubt"),
    [
        ("41.15, -8.61", "auto", (-8.61, 41.15), None),
        ("-8.61, 41.15", "auto", (-8.61, 41.15), None),
        ("139.7, 35.7", "auto", (139.7, 35.7), None),
        ("48.1, 11.5", "auto", (11.5, 48.1), None),
        ("45.5, 20.5", "auto", (20.5, 45.5), "in both orders"),
        ("45.5, 20.5", "lonlat", (45.5, 20.5), None),
        ("-40.5, -30.5", "auto", (-30.5, -40.5), "in neither order"),
    ],
)
def test_the_order_of_coordinates(folder, point, axes, expected, doubt):
    map = load_map(write(folder, nodes=f"1\n(1, {point})\n", edges="1\n(1, 1)\n"), axes=axes)
    assert (map.x[0], map.y[0], map.is_geographic) == (*expected, True)
    assert [doubt in warning for warning in map.warnings] == ([True] if doubt else [])


def test_geographic_nodes_win_over_planar_ones_unless_asked(folder):
    planar = "3\n(1, 0, 0)\n(2, 300, 400)\n(3, 0, 9)\n"
    write(folder, a_nodes_latlng=NODES, a_nodes_xy=planar, a_edges=EDGES)
    assert load_map(folder).is_geographic
    assert "read in place of a_nodes_xy.txt" in load_map(folder / "a_nodes_xy.txt").warnings[0]
    assert Network(load_map(folder, axes="planar")).route([1, 2]).length_m == 500


def test_two_way_reading_is_offered_and_adds_only_missing_edges(folder):
    write(folder, nodes=NODES, edges="2\n(1, 2)\n(2, 3)\n")
    assert "--two-way" in Network(load_map(folder)).warnings[0]
    write(folder, edges="3\n(1, 2)\n(2, 1)\n(2, 3)\n")
    info = Network(load_map(folder, two_way=True)).info()
    assert (info["edges"], info["components"], info["warnings"]) == (4, 1, [])


@pytest.mark.parametrize(
    ("name", "text", "line", "cause"),
    [
        ("nodes", "", None, "the file is empty"),
        ("nodes", NODES[:-8], 4, "cut short"),
        ("nodes", NODES.replace("3\n", "4\n", 1), 4, "promises 4 rows"),
        ("nodes", NODES.replace("41.15", "nan"), 2, "expected .id, a, b."),
        ("nodes", NODES.replace("(3,", "(1,"), 4, "node 1 is already on line 2"),
        ("edges", EDGES.replace("(2, 3)", "(2, 9)"), 3, "node 9 is not in nodes.txt"),
        ("edges", EDGES.replace("(2, 3)", "(2, 3, 4)"), 3, "expected .from, to."),
        ("edges", "0\n", None, "no rows"),
    ],
)
def test_bad_graphviewer_files_name_the_line(folder, name, text, line, cause):
    with pytest.raises(InputError, match=cause) as caught:
        load_map(write(folder, **{"nodes": NODES, "edges": EDGES, name: text}))
    assert (caught.value.file, caught.value.line) == (str(folder / f"{name}.txt"), line)


def test_openflights_matches_by_id_then_code_and_counts_the_rest(folder):
    map = load_map(write(folder, ".dat", airports=AIRPORTS, routes=ROUTES) / "routes.dat")
    assert Network(map).route(["opo", "3"]).nodes == ["OPO", "LIS", "LPBG"]
    assert len(map.links) == 2
    assert map.warnings == (
        "Left out 1 of the 5 routes, for an airport that is not in airports.dat.",
        "Left out 1 of the routes, for ending where they begin.",
        "Left out 1 of the 4 airports, for having no route.",
    )


def test_openflights_saved_by_a_spreadsheet_with_decimal_commas(folder):
    airports = AIRPORTS.replace(",", ";").replace(".", ",")
    map = load_map(write(folder, ".dat", airports=airports, routes=ROUTES.replace(",", ";")))
    assert map.bounds == (-9.136, 38.781, -6.707, 41.858)


@pytest.mark.parametrize(
    ("name", "text", "line", "cause"),
    [
        ("airports", AIRPORTS[:-25], 4, "cut short"),
        ("airports", AIRPORTS.replace("38.781", "98.781"), 2, "not a latitude"),
        ("routes", ROUTES[:-8], 5, "cut short"),
        ("routes", "", None, "empty"),
    ],
)
def test_bad_openflights_files_name_the_line(folder, name, text, line, cause):
    with pytest.raises(InputError, match=cause) as caught:
        load_map(write(folder, ".dat", **{"airports": AIRPORTS, "routes": ROUTES, name: text}))
    assert (caught.value.file, caught.value.line) == (str(folder / f"{name}.dat"), line)


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("missing.osm.pbf", None, "no such file"),
        ("empty.osm.pbf", b"", "empty"),
        ("empty.osm", b"", "empty"),
        ("empty", b"", "empty"),
        ("noise.osm.pbf", random.Random(0).randbytes(999), "not OpenStreetMap data"),
        ("page.osm", b"<html>429 Too Many Requests</html>", "not OpenStreetMap data"),
        ("picture.png", b"\x89PNG\r\n\x1a\n" + bytes(50), "not a map"),
        ("letter.txt", b"Dear reader,\n", "not a map"),
        ("letter.gz", gzip.compress(b"Dear reader", mtime=0), "does not hold OpenStreetMap"),
        ("nodes.txt", NODES.encode(), "needs a file of edges"),
        ("airports.dat", AIRPORTS.encode(), "needs one routes.dat"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_files_that_are_no_map(folder, name, content, cause):
    if content is not None:
        (folder / name).write_bytes(content)
    with pytest.raises(InputError) as caught:
        load_map(folder / name)
    assert cause in caught.value.cause
    assert caught.value.file == str(folder / name)


def test_folders_with_no_map_or_with_several(folder):
    with pytest.raises(InputError, match="holds no map"):
        load_map(folder)
    write(folder, a_nodes=NODES, a_edges=EDGES, b_nodes=NODES, b_edges="1\n(1, 2)\n")
    with pytest.raises(InputError, match="several maps"):
        load_map(folder)
    assert len(load_map(folder / "b_nodes.txt").links) == 1


def test_a_map_past_the_limit_is_refused(folder, shelves, monkeypatch):
    monkeypatch.setattr(map_module, "MAX_LINKS", 2)
    with pytest.raises(InputError, match="has 3 links, and the limit is 2"):
        load_map(write(folder, nodes=NODES, edges=EDGES))


@pytest.fixture
def shelves(tmp_path, monkeypatch):
    monkeypatch.setenv("ROUTESCOPE_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


def count_calls(monkeypatch, module, name):
    calls, real = [], getattr(module, name)
    monkeypatch.setattr(module, name, lambda *given: calls.append(name) or real(*given))
    return calls


def flip_a_byte(path):
    content = bytearray(path.read_bytes())
    content[content.index(b"NUMPY") + 128] ^= 1
    path.write_bytes(content)


@pytest.mark.parametrize(
    "damage",
    [
        lambda path: path.write_bytes(b""),
        lambda path: path.write_bytes(path.read_bytes()[:500]),
        lambda path: np.savez(path, other=np.arange(3)),
        flip_a_byte,
    ],
)
def test_maps_and_hierarchies_are_cached_and_rebuilt_when_damaged(folder, shelves, monkeypatch, damage):
    write(folder, nodes=NODES, edges=EDGES)
    reads = count_calls(monkeypatch, graphviewer, "read_graphviewer")
    contractions = count_calls(monkeypatch, hierarchy, "contract")

    def answer():
        return Network(load_map(folder)).route([1, 3], "ch").summary()

    first = answer()
    assert (answer(), len(reads), len(contractions)) == (first, 1, 1)
    for path in shelves.glob("*/*.npz"):
        damage(path)
    assert (answer(), answer(), len(reads), len(contractions)) == (first, first, 2, 2)


def test_the_cache_follows_the_content(folder, shelves):
    assert Network(load_map(write(folder, nodes=NODES, edges=EDGES))).route([1, 3]).nodes == ["1", "2", "3"]
    write(folder, edges=EDGES.replace("(3, 1)", "(1, 3)"))
    assert Network(load_map(folder)).route([1, 3]).nodes == ["1", "3"]


def test_a_full_cache_drops_the_older_entries(shelves, monkeypatch):
    monkeypatch.setattr(cache, "MAX_FOLDER_BYTES", 1000)
    for key in ("old", "new"):
        cache.store("maps", key, {"values": np.zeros(200)})
    assert [path.stem for path in shelves.glob("maps/*")] == ["new"]
