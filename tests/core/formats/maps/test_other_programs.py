"""Graphs and tables as yEd, Gephi, pgRouting and the courses write them."""

import pytest
import shapely

from routescope import InputError, Network, load_map
from support.tables import CASES


def save(folder, **files):
    for name, text in files.items():
        (folder / ".".join(name.rsplit("_", 1))).write_text(text, "utf-8")
    return folder


@pytest.mark.parametrize(
    ("name", "ends", "cost"),
    [
        ("yed-node-labels.graphml", "Cedar Alder", 3),
        ("yed-edge-labels.graphml", "Alder Cedar", 3),
        ("gephi-undirected", "Cedar Alder", 6),
        ("decimal-ids", "1.1 3", 36),
        ("reverse-cost", "3 1", 100),
        ("reverse-cost", "1 3", 100),
        ("reverse-cost-minus", "3 1", 100),
        ("graphviewer-both", "1 3", 399),
        ("graphviewer-both/nodes.txt", "1 3", 399),
        ("airports-routes", "ZAA ZBB", 2_273_881),
        ("airports-routes/routes.csv", "ZAA ZBB", 2_273_881),
    ],
)
def test_cases(name, ends, cost):
    map = load_map(CASES / name)
    assert round(Network(map).route(ends.split()).length_m) == cost
    assert (map.is_air, map.is_geographic) == ("airports" in name, name.startswith(("air", "graphviewer")))


def test_one_code_for_two_airports():
    map = load_map(CASES / "duplicate-code")
    assert all(code in map.warnings[0] for code in ("QQA", "XOLD", "XNEW"))
    assert Network(map).route(["XOLD", "QQA"]).nodes == ["XOLD", "QQB", "QQA"]


def test_gephis_nodes_have_only_labels(tmp_path):
    save(tmp_path, nodes_csv="Id,Label\n0,Alder\n1,Birch", edges_csv="Source,Target,Type\n0,1,Undirected")
    assert Network(load_map(tmp_path)).route(["Birch", "Alder"]).length_m == 1


def test_the_way_back_has_its_own_cost(tmp_path):
    network = Network(
        load_map(save(tmp_path, edges_csv="source,target,cost,reverse_cost\n1,2,4,7\n2,3,-1,-1\n"))
    )
    assert [network.route(ends).length_m for ends in (["1", "2"], ["2", "1"])] == [4, 7]
    assert network.info()["edges"] == 2


def test_the_ways_of_osm2pgrouting(tmp_path):
    lines = [
        shapely.to_wkb(shapely.LineString(each), hex=True)
        for each in ([(24.94, 60.17), (24.95, 60.17)], [(24.95, 60.17), (24.95, 60.18)])
    ]
    text = (
        "gid,length,length_m,name,source,target,cost,reverse_cost,one_way,oneway,maxspeed_forward,maxspeed_backward,the_geom\n"
        f"1,0.01,553.1,Mill Road,1,2,0.01,-0.01,1,YES,50,50,{lines[0]}\n"
        f"2,0.01,1112,Pond Lane,2,3,0.01,0.01,2,NO,40,20,{lines[1]}\n"
    )
    network = Network(load_map(save(tmp_path, ways_csv=text)))
    assert (network.map.is_geographic, network.info()["edges"]) == (True, 3)
    assert network.route(["1", "3"]).length_m == pytest.approx(1665.1)
    assert network.route(["3", "2"]).duration_s == pytest.approx(1112 * 3.6 / 20)


def test_lines_in_a_table_need_no_nodes(tmp_path):
    text = 'WKT,name\n"LINESTRING (24.94 60.17,24.95 60.17)",A\n'
    text += '"MULTILINESTRING ((24.95 60.17,24.95 60.18))",B\n'
    assert (
        round(Network(load_map(save(tmp_path, roads_csv=text) / "roads.csv")).route(["3", "1"]).length_m)
        == 1665
    )


@pytest.mark.parametrize(
    ("header", "metres", "said"),
    [("miles", 3219, ""), ("len_ft", 1, ""), ("furlongs", 50, "'furlongs' was not taken")],
)
def test_a_length_is_used_or_named(tmp_path, header, metres, said):
    map = load_map(save(tmp_path, nodes_csv="id,x,y\na,0,0\nb,30,40", edges_csv=f"from,to,{header}\na,b,2"))
    assert (round(map.links.length_m[0]), map.is_unitless) == (metres, bool(said)) and said in " ".join(
        map.warnings
    )


def test_columns_and_the_decimal_mark_can_be_named(tmp_path):
    path = save(tmp_path, roads_csv="a;b;c\nx;y;1,234") / "roads.csv"
    with pytest.raises(InputError, match="--column from=HEADER"):
        load_map(path)
    columns = {"from": "a", "to": "b", "weight": "c"}
    with pytest.raises(InputError, match="--decimal"):
        load_map(path, columns=columns)
    assert [load_map(path, columns=columns, decimal=mark).links.length_m[0] for mark in ",."] == [1.234, 1234]


def test_nodes_belong_to_edges_only_by_name_or_with_all_their_ids(tmp_path):
    save(
        tmp_path,
        roads_csv="from,to\n1,2\n2,3",
        shops_csv="id,lat,lon\n1,41.1,-8.6\n2,41.2,-8.6",
        list_csv="No.,lat,lon\n1,1,1\n2,2,2\n3,3,3",
    )
    assert load_map(tmp_path / "roads.csv").is_laid_out
    save(tmp_path, shops_csv="id,lat,lon\n1,41.1,-8.6\n2,41.2,-8.6\n3,41.3,-8.6")
    assert load_map(tmp_path / "roads.csv").is_geographic


def test_ids_are_text(tmp_path):
    assert sorted(load_map(save(tmp_path, edges_csv="from,to\n2,2.0\n2.0,02")).ids) == ["02", "2", "2.0"]


def test_the_folders_of_a_course(tmp_path):
    planar, degrees = "2\n(7, 0.5, 0.25)\n(8, 80.5, 60.25)\n", "2\n(7, 41.15, -8.61)\n(8, 41.16, -8.61)\n"
    save(
        tmp_path,
        T05_nodes_X_Y_Porto_txt=planar,
        geo_txt=degrees,
        T05_edges_Porto_txt="1\n(7, 8)\n",
        T05_tags_Porto_txt="1\namenity=bank\n1\n7\n",
    )
    assert load_map(tmp_path).is_geographic
    assert load_map(tmp_path, axes="planar").links.length_m[0] == 100


def test_a_node_far_from_the_rest_and_an_edge_too_short(tmp_path):
    nodes = "id,lat,lon\n" + "".join(f"{n},{41.1 + n / 100},-8.6\n" for n in range(12)) + "far,14.1,-8.6"
    edges = "from,to,length,name\n" + "".join(f"{n},{n + 1},{1200 if n else 12},A\n" for n in range(11))
    *_, short, far = load_map(save(tmp_path, nodes_csv=nodes, edges_csv=edges)).warnings
    assert "0 → 1" in short and "far (3,008 km)" in far
