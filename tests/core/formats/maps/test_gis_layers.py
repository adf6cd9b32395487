"""Lines as GIS programs write them: formats, layers, projections, attributes and gaps."""

import itertools
import json
import random
import zipfile

import numpy as np
import pyogrio
import pyproj
import pytest
import shapely

from routescope import InputError, Network, NoAnswerError, load_map, to_networkx
from routescope.core.formats.features import collection
from support.tables import CASES

LINES = np.array(
    [[(-74.0, 40.7), (-73.995, 40.701), (-73.99, 40.7)], [(-73.99, 40.7), (-73.99, 40.705), (-73.99, 40.71)]]
)


def write(path, lines=LINES, crs="EPSG:4326", layer=None, **columns):
    to_crs = pyproj.Transformer.from_crs(4326, crs, always_xy=True).transform
    shapes = shapely.to_wkb(
        [shapely.LineString(np.column_stack(to_crs(*np.array(line).T))) for line in lines]
    )
    values = [np.array(each, object if isinstance(each[0], str) else None) for each in columns.values()]
    driver = "LIBKML" if path.suffix == ".kml" else None
    pyogrio.raw.write(
        path, shapes, values, list(columns), layer=layer, driver=driver, geometry_type="LineString", crs=crs
    )
    return path


def geojson(tmp_path, lines, properties=(), **options):
    shapes = ({"type": "LineString", "coordinates": line} for line in lines)
    features = [
        {"type": "Feature", "properties": own, "geometry": shape}
        for shape, own in itertools.zip_longest(shapes, properties)
    ]
    (tmp_path / "a.geojson").write_text(
        json.dumps({"type": "FeatureCollection", "features": features, "crs": None})
    )
    return load_map(tmp_path / "a.geojson", **options)


def arcs(map):
    return {(a, b): round(length) for a, b, length in to_networkx(map).edges(data="length")}


def uses(map):
    return {use.header: f"{use.key} {use.unit}".strip() for use in map.provenance.edges}


@pytest.mark.parametrize(
    ("name", "crs"),
    [
        ("a.gpkg", "EPSG:2263"),
        ("a.shp", "EPSG:2263"),
        ("a.fgb", "EPSG:3857"),
        ("a.kml", "EPSG:4326"),
        ("a.geojson", "EPSG:32618"),
    ],
)
def test_what_gdal_writes(tmp_path, name, crs):
    map = load_map(write(tmp_path / name, crs=crs, name=["São Brás", "Pond Lane"], oneway=["yes", "no"]))
    assert map.bounds == pytest.approx((-74, 40.7, -73.99, 40.71), abs=1e-7)
    route = Network(map).route(["40.7,-74", "40.71,-73.99"])
    assert (round(route.length_m), sorted(map.street_names), map.warnings) == (
        1984,
        ["Pond Lane", "São Brás"],
        (),
    )
    assert len(arcs(map)) == 3


def test_a_shapefile_zipped_and_without_its_projection(tmp_path):
    write(tmp_path / "a.shp", crs="EPSG:2263", name=["A", "B"])
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        for suffix in ("shp", "shx", "dbf", "prj"):
            archive.write(tmp_path / f"a.{suffix}", f"streets/a.{suffix}")
    assert load_map(tmp_path / "a.zip").is_geographic and load_map(tmp_path / "a.dbf").is_geographic
    (tmp_path / "a.prj").unlink()
    assert "--crs" in load_map(tmp_path / "a.shp").warnings[0]
    assert load_map(tmp_path / "a.shp", crs="EPSG:2263").bounds[0] == pytest.approx(-74)
    with pytest.raises(InputError, match="'EPSG:1' is not known"):
        load_map(tmp_path / "a.shp", crs="EPSG:1")


def test_a_choice_of_layer(tmp_path):
    write(tmp_path / "a.gpkg", layer="rivers", name=["A", "B"])
    map = load_map(write(tmp_path / "a.gpkg", LINES[:1], layer="roads", name=["C"]))
    assert (map.street_names, map.provenance.layers) == (
        ("C",),
        ("rivers", "roads"),
    ) and "not rivers" in map.warnings[0]
    other = load_map(tmp_path / "a.gpkg", layer="Rivers")
    assert other.street_names == ("A", "B") and other.fingerprint != map.fingerprint
    with pytest.raises(InputError, match="There are rivers, roads"):
        load_map(tmp_path / "a.gpkg", layer="rails")


@pytest.mark.parametrize("name", ["a.gpkg", "a.shp", "a.fgb", "a.kml"])
def test_a_file_that_is_cut_short_or_too_large_is_refused(tmp_path, name, monkeypatch):
    path = write(tmp_path / name, name=["A", "B"])
    with monkeypatch.context() as patch, pytest.raises(InputError, match="2 features, and the limit is 1"):
        patch.setattr(collection, "MAX_FEATURES", 1)
        load_map(path)
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 9 // 10 if name != "a.gpkg" else 5000])
    with pytest.raises(InputError, match="damaged|cut short"):
        load_map(path)


@pytest.mark.parametrize("name", ["qgis-other-tags", "city-portal"])
def test_a_one_way_street_is_found(name):
    map = load_map(CASES / f"{name}.geojson")
    assert set(arcs(map)) == {("1", "2"), ("2", "3"), ("3", "2")} and "Mill Road" in map.street_names


def test_properties_are_listed_and_can_be_chosen(tmp_path):
    line, properties = (
        [[[0, 0], [30, 40]]],
        [{"LBL": "Mill Road", "CIRC": "TF", "LEN": 1000, "DIR": "N", "V2": 25}],
    )
    map = geojson(tmp_path, line, properties)
    assert uses(map) == {"LBL": "", "CIRC": "oneway", "LEN": "", "DIR": "", "V2": ""}
    assert arcs(map) == {("2", "1"): 50}
    map = geojson(
        tmp_path,
        line,
        properties,
        columns={"name": "LBL", "length_ft": "len", "speed (mph)": "V2", "oneway": ""},
    )
    assert uses(map) == {"LBL": "name", "CIRC": "", "LEN": "length ft", "DIR": "", "V2": "speed mph"}
    assert arcs(map) == {("1", "2"): 305, ("2", "1"): 305} and map.links.speed_kmh[0, 0] == pytest.approx(
        40.2336
    )
    for columns, cause in (
        ({"name": "Nom"}, "no column or property 'Nom'"),
        ({"colour": "LBL"}, "nothing called 'colour'"),
    ):
        with pytest.raises(InputError, match=cause):
            geojson(tmp_path, line, properties, columns=columns)


def test_an_american_speed_limit_is_in_miles(tmp_path):
    map = load_map(write(tmp_path / "a.gpkg", SPEED_LIMIT=[25, 25]))
    assert map.links.speed_kmh[0, 0] == pytest.approx(40.2336) and "read in mph" in map.warnings[0]
    assert uses(load_map(CASES / "city-portal.geojson"))["SPEED_LIMIT"] == "maxspeed km/h"


def test_no_car_takes_steps_or_a_stream():
    map = load_map(CASES / "overpass-steps-stream.geojson")
    assert Network(map).route(["1", "3"]).nodes == ["1", "2", "3"]
    assert Network(map, "foot").route(["1", "3"]).nodes == ["1", "3"]
    assert len(map.ids) == 3 and "waterway=stream" in map.warnings[0]


@pytest.mark.parametrize(
    ("tags", "ways"),
    [
        ({"highway": "motorway"}, {"12"}),
        ({"highway": "residential", "junction": "roundabout"}, {"12"}),
        ({"highway": "residential", "oneway": "-1"}, {"21"}),
        ({"highway": "residential", "other_tags": '"note"=>"a \\"b\\"","motor_vehicle"=>"no"'}, set()),
        ({"tags": {"highway": "footway", "motorcar": "yes"}}, {"12", "21"}),
        ({"fclass": "primary", "oneway": "F", "maxspeed": 0}, {"12"}),
        ({"highway": "State route"}, {"12", "21"}),
        ({"cost": 0.1, "reverse_cost": -0.1}, {"12"}),
        ({"cost": -1, "reverse_cost": 3}, {"21"}),
    ],
)
def test_who_may_drive(tmp_path, tags, ways):
    map = geojson(tmp_path, [[[0, 0], [30, 40]]], [tags])
    assert {a + b for a, b in arcs(map)} == ways and set(arcs(map).values()) <= {50}


def test_feet_and_an_impossible_speed():
    assert load_map(CASES / "state-plane-feet.geojson").links.length_m[0] == pytest.approx(304.8, rel=0.003)
    map = load_map(CASES / "speed-4842.geojson")
    assert "4,842 km/h" in map.warnings[0] and np.isnan(map.links.speed_kmh).all()


def test_a_gap_is_told_and_joined_on_request():
    map, ends = load_map(CASES / "gap.geojson"), ["50,10", "50.005,10.005"]
    assert "--join 0.1" in map.warnings[0] and map.provenance.gaps[0].metres == pytest.approx(0.05, abs=0.005)
    with pytest.raises(NoAnswerError):
        Network(map).route(ends)
    assert load_map(CASES / "gap.geojson", join_m=0.01).provenance.gaps == map.provenance.gaps
    joined = load_map(CASES / "gap.geojson", join_m=0.1)
    assert (round(Network(joined).route(ends).length_m), joined.provenance.gaps) == (913, ())


def test_an_end_joins_the_middle_of_a_line_and_a_stub_is_no_gap(tmp_path):
    lines = [
        [[0, 0], [100, 0], [100.5, 0]],
        [[30, 0.4], [30, 50]],
        [[70, 50], [70, -0.3]],
        [[100, 0], [100, 50]],
    ]
    assert len(geojson(tmp_path, lines).provenance.gaps) == 2
    assert Network(geojson(tmp_path, lines, join_m=1)).route(["30,50", "70,50"]).length_m == pytest.approx(
        140
    )


@pytest.mark.parametrize("seed", range(3))
def test_a_shaken_grid_is_joined_again(tmp_path, seed):
    chance = random.Random(seed)
    sides = [
        [(x, y), (x + dx, y + 100 - dx)]
        for x in range(0, 600, 100)
        for y in range(0, 600, 100)
        for dx in (0, 100)
    ]
    shaken = [[[each + chance.choice([0, 0, 0.1, -0.2]) for each in end] for end in side] for side in sides]
    whole, joined = (
        Network(geojson(tmp_path, sides)).info(),
        Network(geojson(tmp_path, shaken, join_m=1)).info(),
    )
    assert Network(geojson(tmp_path, shaken)).info()["components"] > 5
    assert [joined[key] for key in ("nodes", "edges", "components")] == [
        whole[key] for key in ("nodes", "edges", "components")
    ]


def test_parallel_edges_are_alternatives():
    network = Network(load_map(CASES / "parallel.geojson"))
    assert [round(each.length_m) for each in network.alternatives("50,10", "50,10.02")] == [1534]


def test_a_street_that_is_listed_for_each_direction_is_one(tmp_path):
    bow = [[0, 0], [3, 4], [6, 0]]
    map = geojson(tmp_path, [bow, bow[::-1], [[6, 0], [0, 0]]], [{"oneway": "yes"}] * 3)
    assert sorted(zip(map.links.length_m, map.links.access[:, 0], strict=True)) == [(5, 3), (5, 3), (6, 1)]
