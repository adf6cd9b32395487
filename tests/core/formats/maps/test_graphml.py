import networkx as nx
import numpy as np
import pytest

from routescope import InputError, Network, load_map
from routescope.core.formats.maps.gis.frames import choose_frame
from routescope.core.formats.maps.options import MapOptions
from routescope.core.graph.parts import RoadClass

# As OSMnx saves a graph: every value is a string, and a two-way street is listed in each direction.
OSMNX = """<?xml version='1.0' encoding='utf-8'?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="c" for="graph" attr.name="crs"/><key id="x" for="node" attr.name="x"/><key id="y" attr.name="y"/>
<key id="l" attr.name="length"/><key id="n" attr.name="name"/><key id="g" attr.name="geometry"/>
<key id="m" attr.name="maxspeed"/><key id="o" attr.name="osmid"/>
<key id="h" for="edge" attr.name="highway"><default>['residential', 'primary']</default></key>
<graph edgedefault="directed">
<node id="1"><data key="x">-8.61</data><data key="y">41.15</data></node>
<node id="2"><data key="x">-8.60</data><data key="y">41.15</data></node>
<node id="3"><data key="x">-8.60</data><data key="y">41.16</data></node>
<edge source="1" target="2"><data key="o">7</data><data key="l">1000.5</data><data key="n">São Brás</data>
<data key="g">LINESTRING (-8.61 41.15, -8.607 41.152, -8.603 41.152, -8.6 41.15)</data></edge>
<edge source="2" target="1"><data key="l">1000.5</data><data key="n">São Brás</data>
<data key="g">LINESTRING (-8.6 41.15, -8.603 41.152, -8.607 41.152, -8.61 41.15)</data></edge>
<edge source="2" target="3"><data key="l">1200</data><data key="m">['50', '70']</data>
<data key="n">['Rua A', "Rua d'Ouro"]</data></edge>
<data key="c">epsg:4326</data>
</graph></graphml>
"""


def load(tmp_path, text, encoding="utf-8", **options):
    (tmp_path / "city.graphml").write_text(text, encoding=encoding)
    return load_map(tmp_path / "city.graphml", **options)


def test_osmnx(tmp_path):
    map = load(tmp_path, OSMNX)
    assert (map.is_geographic, map.warnings, map.credit) == (True, (), "© OpenStreetMap contributors")
    assert map.street_names == ("São Brás", "Rua A / Rua d'Ouro")
    assert map.links.road_class.tolist() == [RoadClass.PRIMARY] * 2
    assert map.bends.points.tolist() == [[-8.607, 41.152], [-8.603, 41.152]]
    assert Network(map).info()["edges"] == 3
    route = Network(map).route(["1", "3"])
    assert (route.length_m, route.duration_s) == pytest.approx((2200.5, 1000.5 * 3.6 / 30 + 72))


@pytest.mark.parametrize(
    ("declared", "encoding"), [("utf-8", "utf-8-sig"), ("utf-16", "utf-16"), ("ISO-8859-1", "latin-1")]
)
def test_encodings(tmp_path, declared, encoding):
    map = load(tmp_path, "\n" + OSMNX.replace("utf-8", declared), encoding)
    assert (map.street_names[0], map.warnings) == ("São Brás", ())


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("</graph></graphml>", "", "line 19: the XML is damaged or cut short"),
        ('target="3"', 'target="4"', "line 15: edge 2 → 4: there is no node '4'"),
        (">1200<", ">-1<", "line 15: .*cannot be negative"),
        (">1200<", ">far<", "line 15: .*length is 'far', where a number"),
        (">41.16<", ">inf<", "line 10: y is 'inf'"),
        (">41.16<", ">141.16<", "not on the globe"),
        ('<data key="y">41.16</data>', "", "line 10: the node '3' has no y"),
        ('id="3"', 'id="2"', "line 10: the node '2' is listed twice"),
        ('node id="3"', "node", "line 10: this element has no id"),
        ("LINESTRING (-8.61", "POINT (-8.61", "line 11: .*not a LINESTRING"),
        ("<graphml ", '<!DOCTYPE a [<!ENTITY a "b">]><graphml ', "line 2: .*entities"),
    ],
)
def test_faults_name_their_line(tmp_path, old, new, message):
    with pytest.raises(InputError, match=rf"city\.graphml.*{message}"):
        load(tmp_path, OSMNX.replace(old, new))


@pytest.mark.parametrize("side", [4, 25])
def test_a_graph_without_coordinates_is_laid_out(tmp_path, side):
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(side, side))
    nx.set_edge_attributes(graph, 7, "weight")
    nx.write_graphml(graph, tmp_path / "grid.graphml")
    map = load_map(tmp_path / "grid.graphml")
    assert map.has_plain_weights and "no coordinates" in map.warnings[0]
    assert Network(map).route([side * side - 1, 0], "astar").length_m == 14 * (side - 1)
    ends = map.link_ends()
    assert np.hypot(*(ends[:, :2] - ends[:, 2:]).T).max() < 3 * 7


def test_yed(tmp_path):
    shape = (
        '<node id="{}"><data key="d"><y:Geometry x="{}" y="{}"/><y:NodeLabel>{}</y:NodeLabel></data></node>'
    )
    nodes = shape.format("a", 0, 0, "Mill") + shape.format("b", 3.0, 4.0, "Bridge")
    edge = '<edge source="a" target="b" directed="false"/>'
    map = load(
        tmp_path, f'<graphml xmlns:y="y"><graph edgedefault="directed">{edge}{nodes}</graph></graphml>'
    )
    assert (map.space, Network(map).route(["Bridge", "Mill"]).length_m) == ("screen", 5)


@pytest.mark.parametrize(
    ("crs", "projected", "degrees"),
    [
        ("EPSG:32629", (532725.159, 4555481.992), (-8.61, 41.15)),
        ("+proj=utm +zone=19 +south +ellps=WGS84", (274167.648, 6684451.92), (-71.34, -29.95)),
        ("urn:ogc:def:crs:EPSG::25835", (385700.421, 6672126.743), (24.94, 60.17)),
        ("epsg:31983", (333624.181, 7394647.522), (-46.63, -23.55)),
        ("EPSG:26918", (584482.352, 4505935.869), (-74.0, 40.7)),
        ("EPSG:3857", (2776308.1, 8437684.161), (24.94, 60.17)),
    ],
)
def test_projections_agree_with_proj(crs, projected, degrees):
    points = np.array([projected])
    assert choose_frame(points, crs, MapOptions()).convert(points)[0] == pytest.approx(degrees, abs=1e-7)


def test_an_unknown_projection_is_a_plane(tmp_path):
    map = load(tmp_path, OSMNX.replace("epsg:4326", "site grid"))
    assert not map.is_geographic
    assert "site grid" in map.warnings[0]
