import bz2
import csv
import gzip

import numpy as np
import osmium
import pytest
import shapely

from routescope import InputError, Network, load_map
from routescope.core.errors import CancelledError
from routescope.core.formats.maps.osm import extract as extract_module
from routescope.core.formats.maps.osm import read_osm
from routescope.core.graph.scenery import Feature
from routescope.core.monitor import Monitor
from support.osm import Extract, lat_lon, place

NAME = 'Rua do Açúcar, 100% "=<a>"'


def village():
    extract = Extract()
    for node in range(1, 6):
        extract.node(node, 100 * node, 0)
    extract.node(-7, 500, 100)
    extract.way(1, [1, 2, 3, 99, 4, 5], f"highway=residential|name={NAME}")
    extract.way(-2, [5, -7, -7])
    for corner, (east, north) in enumerate(((100, 20), (140, 20), (140, 60), (100, 60))):
        extract.node(10 + corner, east, north)
    extract.way(10, [10, 11, 12, 13, 10], "building=yes|name=Town hall")
    extract.way(11, [10, 11, 12], "")
    extract.way(12, [10, 13, 12], "")
    extract.relation("w11:outer w12:outer", "type=multipolygon|natural=water")
    extract.way(13, [10, 12], "railway=rail")
    extract.way(14, [10, 11, 12, 10], "leisure=park")
    extract.node(20, 300, 10, "amenity=parking|name=Market|capacity=40|fee=yes")
    extract.node(30, -2000, -50)
    extract.node(31, 2000, -50)
    extract.way(30, [30, 31], "natural=coastline")
    return extract


def write_pbf(folder):
    (folder / "source.osm").write_text(village().xml(), encoding="utf-8")
    with osmium.SimpleWriter(folder / "village.osm.pbf") as writer:
        osmium.apply(folder / "source.osm", writer)
    return (folder / "village.osm.pbf").read_bytes()


FORMS = {
    "village.osm": lambda folder: village().xml().encode(),
    "unsorted.osm": lambda folder: village().xml(backwards=True).encode(),
    "village.osm.gz": lambda folder: gzip.compress(village().xml().encode()),
    "village.osm.bz2": lambda folder: bz2.compress(village().xml().encode()),
    "misnamed.dat": write_pbf,
}


@pytest.mark.parametrize("name", FORMS)
def test_every_form_gives_the_same_clipped_map(tmp_path, name):
    (tmp_path / name).write_bytes(FORMS[name](tmp_path))
    map = load_map(tmp_path / name)
    network = Network(map)
    assert map.street_names == (NAME,)
    assert network.info() == {
        "nodes": 6,
        "edges": 8,
        "components": 2,
        "largest_component": 3,
        "warnings": ["1 way clipped, for nodes missing from the extract (way 1)."],
    }
    assert network.route([4, -7]).length_m == pytest.approx(200, abs=0.02)
    assert network.route_or_none([3, 4]) is None


@pytest.mark.parametrize("name", FORMS)
def test_a_truncated_extract_is_refused(tmp_path, name):
    whole = FORMS[name](tmp_path)
    (tmp_path / name).write_bytes(whole[: len(whole) * 3 // 4])
    with pytest.raises(InputError, match="damaged or cut short") as caught:
        load_map(tmp_path / name)
    assert caught.value.file == str(tmp_path / name)
    assert (caught.value.line is not None) == name.endswith(".osm")


def test_scenery_and_places_come_from_the_same_file(tmp_path):
    map = village().load(tmp_path)
    scenery = map.scenery
    assert set(scenery.features) == {
        Feature.SEA,
        Feature.BUILDING,
        Feature.WATER,
        Feature.RAILWAY,
        Feature.PARK,
    }
    ring = scenery.shape_starts[np.flatnonzero(scenery.features == Feature.SEA)[0]]
    sea = shapely.Polygon(scenery.points[scenery.ring_starts[ring] : scenery.ring_starts[ring + 1]])
    assert [shapely.contains_xy(sea, *lat_lon(300, north)[::-1]) for north in (-80, 0)] == [True, False]
    assert [(each.name, each.capacity, each.fee) for each in map.car_parks] == [("Market", 40, True)]
    assert Network(map).route(["town hall", place(300, 0)]).length_m == pytest.approx(180, abs=0.05)


def test_an_extract_without_roads_says_so(tmp_path):
    extract = Extract()
    extract.node(1, 0, 0)
    with pytest.raises(InputError, match="drawn.osm: the extract holds no road"):
        extract.load(tmp_path)


def test_too_many_nodes_are_refused_and_an_import_can_be_cancelled(tmp_path, monkeypatch):
    path, monitor = tmp_path / "village.osm", Monitor()
    path.write_text(village().xml(), encoding="utf-8")
    monkeypatch.setattr(extract_module, "MAX_NODES", 5)
    with pytest.raises(InputError, match="more than 5 nodes"):
        read_osm(path, monitor)
    monitor.cancel()
    with pytest.raises(CancelledError):
        read_osm(path, monitor)


@pytest.mark.parametrize(("name", "differing_lines"), [("andorra", []), ("monaco", [34, 43])])
def test_routes_agree_with_routino(data, name, differing_lines):
    """docs/streets.md explains the two that differ."""
    network = Network(load_map(data / "osm" / f"{name}.osm.pbf"))
    _, *rows = csv.reader((data / "osm" / f"{name}.routes.csv").read_text().splitlines())
    ratios = [network.route([",".join(r[:2]), ",".join(r[2:4])]).length_m / float(r[4]) for r in rows]
    assert len(ratios) == 100
    assert [line for line, ratio in enumerate(ratios, 2) if abs(ratio - 1) > 0.02] == differing_lines
