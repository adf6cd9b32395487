import json

import numpy as np
import pytest

from routescope import InputError, Network, NoAnswerError, load_map
from routescope.core.formats.reports.report import Report, Track
from routescope.core.formats.reports.writing import write_report


def feature(coordinates, kind="LineString", **properties):
    return {
        "type": "Feature",
        "properties": properties,
        "geometry": {"type": kind, "coordinates": coordinates},
    }


def load(tmp_path, *features, axes="auto", **members):
    path = tmp_path / "streets.geojson"
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features, **members}))
    return load_map(path, axes=axes)


def test_lines_join_at_shared_vertices_and_not_where_they_only_cross(tmp_path):
    map = load(
        tmp_path,
        feature([[0, 0], [30, 40], [60, 0], [60, 0], [100, 0]], name="High Street"),
        feature([[[60, -50, 9], [60, 0], [60, 70]]], "MultiLineString", maxspeed="36"),
        feature([[80, -10], [80, 10]]),
        feature([60, 70], "Point", name="Mill"),
        feature([[[0, 0], [1, 0], [1, 1], [0, 0]]], "Polygon"),
        {"type": "Feature", "properties": None, "geometry": None},
        crs=None,
    )
    network = Network(map)
    assert [network.info()[key] for key in ("nodes", "edges", "components")] == [7, 10, 2]
    route = network.route(["Mill", "1"])
    assert (route.length_m, route.duration_s) == pytest.approx((170, 7 + 12))
    assert "1 × Polygon, 1 × feature without geometry" in map.warnings[0]


@pytest.mark.parametrize(("oneway", "ends"), [("yes", "12"), (True, "12"), (1, "12"), (-1, "21")])
def test_one_way(tmp_path, oneway, ends):
    network = Network(load(tmp_path, feature([[24.9, 60.1], [24.9, 60.2]], ONEWAY=oneway)))
    assert network.route(list(ends)).length_m == pytest.approx(11_119.5, abs=0.1)
    with pytest.raises(NoAnswerError):
        network.route(list(ends[::-1]))


def test_what_is_not_understood_is_reported(tmp_path):
    map = load(tmp_path, feature([[24.9, 60.2], [24.9, 60.3]], oneway="sometimes", maxspeed="fast"))
    assert [warning.split()[3] for warning in map.warnings] == ["maxspeed", "oneway"]


def test_a_given_length_is_shared_among_the_pieces(tmp_path):
    map = load(tmp_path, feature([[0, 0], [1, 0], [4, 0]], length_m=80), feature([[1, 0], [1, 1]]), crs=None)
    assert sorted(map.links.length_m) == [1, 20, 60]


def test_axes_and_projections(tmp_path):
    tokyo = feature([[35.68, 139.76], [35.69, 139.77]])
    with pytest.raises(InputError, match="--axes latlon"):
        load(tmp_path, tokyo)
    assert load(tmp_path, tokyo, axes="latlon").bounds == (139.76, 35.68, 139.77, 35.69)
    assert "--axes latlon" in load(tmp_path, feature([[-23.55, -46.63], [-23.56, -46.64]])).warnings[0]
    utm = feature([[500_000, 0], [500_000, 1000]])
    assert not load(tmp_path, utm).is_geographic
    named = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::32629"}}
    assert load(tmp_path, utm, crs=named).bounds == pytest.approx((-9, 0, -9, 0.0090473), abs=1e-7)


def test_an_export_opens_as_a_map(tmp_path):
    track = Track("Route", [np.array([[0, 0], [3, 4]])])
    write_report(
        tmp_path / "a.geojson", Report("Route", tracks=[track], geographic=False, credit="Generated")
    )
    map = load_map(tmp_path / "a.geojson")
    assert (map.links.length_m.tolist(), map.credit) == ([5], "Generated")


def test_one_feature_on_each_line(tmp_path):
    lines = [feature([[24.9, 60.2], [24.9, 60.3]]), feature([[24.9, 60.3], [24.9, 60.4]])]
    (tmp_path / "a.geojson").write_text("\n".join(map(json.dumps, lines)))
    assert len(load_map(tmp_path / "a.geojson").ids) == 3


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"type": "Feature",\n"geometry": }', "line 2: the JSON is damaged"),
        ("[1, 2]", "not GeoJSON"),
        ("[" * 100_000, "nested too deeply"),
        ('{"type": "Point", "coordinates": [1, 2]}', "no LineString"),
        ('{"type": "FeatureCollection", "features": [3]}', "feature 1 is not an object"),
        *(
            (f'{{"type": "LineString", "coordinates": {bad}}}', "feature 1 are not pairs")
            for bad in (
                "null",
                "[1, 2]",
                "[[1], [2]]",
                "[[1, NaN], [2, 3]]",
                '[[1, "a"], [2, 3]]',
                "[[1, null]]",
            )
        ),
    ],
    ids=lambda value: value[:30],
)
def test_refusals(tmp_path, text, message):
    (tmp_path / "a.geojson").write_text(text)
    with pytest.raises(InputError, match=rf"a\.geojson.*{message}"):
        load_map(tmp_path / "a.geojson")
