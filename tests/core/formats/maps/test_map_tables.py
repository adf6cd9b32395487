import openpyxl
import pytest

from routescope import InputError, Network, load_map, to_networkx

NODES = "id,lat,lon,name\n1,41.15,-8.61,Bolhão\n2,41.15,-8.60,\n3,41.16,-8.60,\n"
EDGES = "from,to,length,oneway\n1,2,900,no\n2,3,1200.5,yes\n"


def save(folder, **tables):
    folder.mkdir(exist_ok=True)
    for name, text in tables.items():
        (folder / f"{name}.csv").write_text(text, encoding="utf-8")
    return folder


def check(map):
    network = Network(map)
    assert (map.bounds, network.info()["edges"]) == ((-8.61, 41.15, -8.60, 41.16), 3)
    assert network.route(["Bolhão", "3"]).length_m == 2100.5


@pytest.mark.parametrize("opened", ["", "nodes.csv", "edges.csv"])
def test_from_the_folder_or_either_file(tmp_path, opened):
    folder = save(
        tmp_path / "porto", nodes=NODES, edges=EDGES, orders="id,lat,lon\n9,1,1", pairs="from,to\n1,2"
    )
    map = load_map(folder / opened)
    check(map)
    assert (map.name, map.warnings) == ("porto", ())


def test_two_sheets(tmp_path):
    book = openpyxl.Workbook()
    for name, text in (("First", EDGES), ("Second", NODES)):
        sheet = book.create_sheet(name)
        for line in text.splitlines():
            sheet.append([float(cell) if cell[-1:].isdigit() else cell for cell in line.split(",")])
    book.save(tmp_path / "porto.xlsx")
    check(load_map(tmp_path / "porto.xlsx"))


def test_as_a_portuguese_spreadsheet_saves_them(tmp_path):
    nodes = "Nós do Porto\nNome;Nó;Longitude;Latitude\nBolhão;1;-8,61;41,15\n;2;-8,6;41,15\n;3;-8,6;41,16"
    edges = "Origem;Destino;Distância (km);Sentido único\n1;2;0,9;não\n2;3;1,2005;sim"
    check(load_map(save(tmp_path, a=nodes, b=edges)))
    map = load_map(save(tmp_path, b="de;para;comprimento\n1;2;1,234"))
    assert map.links.length_m.tolist() == [1.234]


def test_as_osmnx_saves_them(tmp_path):
    nodes = NODES.replace("id,lat,lon", "osmid,y,x")
    edges = (
        "u,v,key,oneway,length,maxspeed,geometry\n1,2,0,False,900,\"['30', '50']\",\n"
        '2.0,1.0,0,False,900,40,\n2,3,0,True,1200.5,,"LINESTRING (-8.6 41.15, -8.601 41.155, -8.6 41.16)"\n'
    )
    map = load_map(save(tmp_path, nodes=nodes, edges=edges))
    check(map)
    assert map.bends.points.tolist() == [[-8.601, 41.155]]


def test_planar_edges_are_measured_and_one_way(tmp_path):
    folder = save(tmp_path, nodes="id,x,y\na,0,0\nb,30,40", edges="source,target\na,b")
    assert Network(load_map(folder)).info()["edges"] == 1
    assert Network(load_map(folder, two_way=True)).route(["b", "a"]).length_m == 50


def test_edges_with_lengths_need_no_nodes(tmp_path):
    map = load_map(save(tmp_path, roads=EDGES) / "roads.csv")
    assert Network(map).route(["1", "3"]).length_m == 2100.5
    assert "no coordinates" in map.warnings[0]


def test_two_maps_in_one_folder_pair_by_name(tmp_path):
    save(tmp_path, porto_nodes=NODES, porto_edges=EDGES, braga_nodes="id,x,y\n1,0,0", braga_edges="u,v\n1,1")
    check(load_map(tmp_path / "porto_edges.csv"))
    with pytest.raises(InputError, match="several tables could hold the edges"):
        load_map(tmp_path)


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"nodes": NODES}, "no table of edges"),
        ({"a": "name,quantity\nOrder 1,2"}, "no column for from, to"),
        ({"edges": "from,to,length\n-,-,-\n1,2,3"}, "line 2: column from, '-': a node's id"),
        (
            {"nodes": NODES, "edges": EDGES + "3,4,1,\n5,1,1,"},
            r"edges\.csv: 2 rows.*\n.*line 4.*'4'.*\n.*line 5",
        ),
        ({"nodes": NODES, "edges": EDGES + "3,1,-5,"}, r"edges\.csv, line 4: length is -5"),
        ({"nodes": NODES + "2,41,-8,", "edges": EDGES}, r"nodes\.csv, line 5: the node '2' is listed twice"),
        ({"nodes": NODES, "edges": "a,b\n1,2"}, r"edges\.csv, line 1: .*no column for from, to"),
    ],
)
def test_refusals(tmp_path, tables, message):
    with pytest.raises(InputError, match=message):
        load_map(save(tmp_path, **tables) / f"{next(iter(tables))}.csv")


def test_a_whole_map_beside_the_edges_is_not_read(tmp_path):
    book = openpyxl.Workbook()
    for name, text in (("Edges", EDGES), ("Nodes", NODES)):
        sheet = book.create_sheet(name)
        for line in text.splitlines():
            sheet.append(line.split(","))
    book.save(tmp_path / "last year.xlsx")
    save(tmp_path, mine="from,to,length\n1,2,10\n2,3,10\n")
    assert Network(load_map(tmp_path / "mine.csv")).route(["1", "3"]).length_m == 20


def test_a_list_of_places_gives_the_nodes_only_if_it_has_them_and_is_then_named(tmp_path):
    save(tmp_path, roads="from,to,km\nPorto,Braga,55\n", customers="id,lat,lon\n1,60.1,24.9\n")
    map = load_map(tmp_path / "roads.csv")
    assert not map.is_geographic and Network(map).route(["porto", "BRAGA"]).length_m == 55_000
    save(tmp_path, cities="id,lat,lon\nPorto,41.15,-8.61\nBraga,41.55,-8.42\n")
    map = load_map(tmp_path / "roads.csv")
    assert map.is_geographic and "those of cities.csv" in map.warnings[0]


@pytest.mark.parametrize(
    ("words", "edges", "is_told"),
    [("TFT", {"12", "23", "32", "31"}, True), ("TFB", {"21", "23", "31", "13"}, False)],
)
def test_t_and_f_are_directions_only_beside_b(tmp_path, words, edges, is_told):
    rows = "".join(f"{a},{b},{word}\n" for (a, b), word in zip(("12", "23", "31"), words, strict=True))
    map = load_map(save(tmp_path, nodes=NODES, edges=f"from,to,oneway\n{rows}"))
    assert {tail + head for tail, head in to_networkx(map).edges()} == edges
    assert any("true and false" in warning for warning in map.warnings) == is_told


@pytest.mark.parametrize(("header", "metres", "warnings"), [("distance", 0.9, 1), ("length_km", 900, 0)])
def test_lengths_far_below_the_straight_line_are_doubted(tmp_path, header, metres, warnings):
    map = load_map(save(tmp_path, nodes=NODES, edges=f"from,to,{header}\n1,2,0.9\n"))
    assert map.links.length_m.tolist() == [metres]
    assert sum("call them length_km" in warning for warning in map.warnings) == warnings


def test_ids_that_differ_only_in_case_or_accents_are_doubted(tmp_path):
    map = load_map(save(tmp_path, roads="from,to,km\nPorto,Évora,400\nEVORA,Faro,220\n"))
    assert len(map.ids) == 4 and "two nodes: Évora and EVORA." in map.warnings[0]
