"""The commands info, route, matrix and reach."""

import csv
import json
import subprocess
import sys

import gpxpy
import numpy as np
import pytest

from routescope.cli.main import run
from routescope.core.graph.geometry import Space, distance_m

ACROSS = "route helsinki --from 60.1699,24.9384 --to 60.1695,24.9508"


@pytest.fixture(autouse=True)
def town(tmp_path, monkeypatch):
    """A one-way ring 1 → 2 → 3 → 4 of 300 × 400 m, a short cut from 1 to 3, and a dead end from 4 to 5."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "map").mkdir()
    (tmp_path / "map/nodes.txt").write_text("5\n(1,0,0)\n(2,300,0)\n(3,300,400)\n(4,0,400)\n(5,0,500)\n")
    (tmp_path / "map/edges.txt").write_text("6\n(1,2)\n(2,3)\n(3,4)\n(4,1)\n(1,3)\n(4,5)\n")
    return tmp_path


@pytest.fixture
def answer(capsys):
    def ask(line, status=0):
        assert run([*line.split(), "--json"]) == status
        return json.loads(capsys.readouterr().out)

    return ask


def read_csv(path):
    return list(csv.reader(path.read_text(encoding="utf-8-sig").splitlines()))


def test_info(answer, capsys):
    assert (
        answer("info map").items()
        >= {
            "nodes": 5,
            "edges": 6,
            "components": 2,
            "largest_component": 4,
            "warnings": [],
        }.items()
    )
    assert answer("info map --two-way")["components"] == 1
    assert run(["info", "map"]) == 0
    assert (
        capsys.readouterr().out
        == "map: 5 vertices, 6 edges\n2 strong components; the largest has 4 vertices\n"
    )


def test_route_keys(answer):
    expected = {"length_m": 500, "duration_s": 60, "nodes": ["1", "3"], "settled": 3, "algorithm": "dijkstra"}
    steps = [{"text": "1 → 3", "length_m": 500, "manoeuvre": "depart"}]
    assert answer("route map --from 1 --to 3") == expected | {"cost": 500, "notes": [], "directions": steps}
    assert answer("route map --from 1 --to 3 --by time")["cost"] == 60


@pytest.mark.parametrize(
    ("flags", "nodes", "seconds"),
    [
        ("--from 1 --to 3 --via 2", "123", 84),
        ("--from 1 --to 3 --close 150,200 --algorithm ch", "123", 84),
        ("--from 1 --to 3 --max-leg-hours 0.015 --by time", "123", 84),
        ("--from 1 --to 3 --street-kmh 60", "13", 30),
        ("--from 3 --to 1 --profile foot", "31", 360),
        ("--from 2 --to 2", "2", 0),
    ],
)
def test_route_options(answer, flags, nodes, seconds):
    route = answer(f"route map {flags}")
    assert ("".join(route["nodes"]), route["duration_s"]) == (nodes, pytest.approx(seconds))


def test_alternatives(answer):
    routes = answer("route map --from 1 --to 5 --two-way --close 0,200 --alternatives 3")["alternatives"]
    assert [route["nodes"] for route in routes] == [list("12345")]


@pytest.mark.parametrize(
    ("line", "status", "cause"),
    [
        ("route map --from 5 --to 1", 1, "Vertex 5 is cut off"),
        ("route map --from 1 --to 4 --close 4", 1, "Vertex 4 is closed"),
        ("reach map --from 1 --minutes 1 --close 1", 1, "Vertex 1 is closed"),
        ("route map --from 1 --to 77", 2, "'77' is no id"),
        ("route map --from 1 --to 2 --close 77", 2, "'77' is no id"),
        ("route map --from 1", 2, "Give --from and --to"),
        ("route map --from 1 --to 2 --max-leg-hours nan", 2, "positive number"),
        ("route map --from 1 --to 2 --export route.doc", 2, "must end in"),
        ("route map --pairs none.csv", 2, "none.csv: there is no such file"),
        ("route coquimbo --from -29.95,-71.34 --to -29.9,-71.25 --algorithm floyd-warshall", 2, "at most"),
        ("info nowhere", 2, "nowhere: there is no such file"),
    ],
)
def test_failures(answer, line, status, cause):
    assert cause in answer(line, status)["error"]


def test_pairs(answer, town):
    (town / "pairs.csv").write_text("from,to\n1,3\n5,1\n3,2\n")
    routes = answer("route map --pairs pairs.csv --export out.csv")["routes"]
    assert [route and route["length_m"] for route in routes] == [500, None, 1000]
    assert [row[3] for row in read_csv(town / "out.csv")] == ["length_m", "500", "", "1000"]
    assert answer("route map --pairs out.csv")["routes"] == routes


def test_pairs_of_coordinates(answer, town):
    (town / "pairs.csv").write_text("from_lat,from_lon,to_lat,to_lon\n60.1699,24.9384,60.1695,24.9508\n")
    assert answer("route helsinki --pairs pairs.csv")["routes"] == [answer(ACROSS)]


@pytest.mark.parametrize("command", ["route map --pairs", "matrix map --places"])
def test_every_bad_row_is_listed(answer, town, command):
    (town / "bad.csv").write_text("from,to,place\n1,77,77\n1,2,2\n88,2,88\n")
    lines = answer(f"{command} bad.csv", 2)["error"].splitlines()
    assert [line.strip()[:12] for line in lines[1:3]] == ["line 2: '77'", "line 4: '88'"]
    assert "--skip-unplaced" in lines[3]


def test_exported_routes_read_back(answer, town):
    def measured(line):
        points = np.array(line)
        return distance_m(Space.GLOBE, *points[:-1].T, *points[1:].T).sum()

    length = pytest.approx(answer(f"{ACROSS} --export r.gpx")["length_m"], abs=1)
    points = gpxpy.parse((town / "r.gpx").read_text(encoding="utf-8")).tracks[0].segments[0].points
    assert measured([(point.longitude, point.latitude) for point in points]) == length
    answer(f"{ACROSS} --export r.csv")
    assert sum(float(row[2]) for row in read_csv(town / "r.csv")[1:]) == length
    answer(f"{ACROSS} --export r.geojson")
    track, start, goal = (
        each["geometry"] for each in json.loads((town / "r.geojson").read_bytes())["features"]
    )
    assert measured(track["coordinates"]) == length
    assert (start["coordinates"], goal["coordinates"]) == (track["coordinates"][0], track["coordinates"][-1])


def test_directions_are_printed(capsys):
    assert run(["route", "map", "--from", "1", "--to", "4", "--algorithm", "bfs"]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert lines[0] == "Vertex 1 → Vertex 4: 800 m, 2 min"
    assert "does not look for the best route" in lines[1]
    assert lines[2:] == ["  1 → 3, 500 m", "  3 → 4, 300 m"]
    assert run(ACROSS.split()) == 0
    lines = capsys.readouterr().out.splitlines()
    assert lines[2].startswith("  Head ") and lines[-1].startswith("  Arrive ")


def test_an_export_never_replaces_an_input(town, capsys):
    (town / "roads").mkdir()
    inputs = {"roads/edges.csv": "from,to,length\n1,2,5\n", "pairs.csv": "from,to\n1,2\n"}
    for name, text in inputs.items():
        (town / name).write_text(text)
    for name, text in inputs.items():
        assert run(["route", "roads", "--pairs", "pairs.csv", "--export", str(town / name)]) == 2
        assert "the command reads this file" in capsys.readouterr().err
        assert (town / name).read_text() == text
    for _ in range(2):
        assert run(["route", "roads", "--pairs", "pairs.csv", "--export", "result.csv"]) == 0


def test_matrix(answer, town, capsys):
    (town / "places.csv").write_text("name,node\n=Depot,1\n,5\n")
    (town / "goals.csv").write_text("name,node\nShop,3\n")
    assert answer("matrix map --places places.csv --export m.csv") == {
        "origins": ["=Depot", "5"],
        "destinations": ["=Depot", "5"],
        "length_m": [[0, 900], [None, 0]],
        "duration_s": [[0, 108], [None, 0]],
    }
    assert read_csv(town / "m.csv") == [["length_m", "'=Depot", "5"], ["'=Depot", "0", "900"], ["5", "", "0"]]
    assert (
        run(["matrix", "map", "--places", "places.csv", "--destinations", "goals.csv", "--by", "time"]) == 0
    )
    assert capsys.readouterr().out.split() == ["Shop", "=Depot", "1", "min", "5", "–"]


def test_reach(answer, town):
    bands = answer("reach map --from 1 --minutes 1.5 --bands 2 --export r.csv")["bands"]
    assert [(band["limit_s"], band["vertices"]) for band in bands] == [(45, 2), (90, 3)]
    assert 0 < bands[0]["area_m2"] < bands[1]["area_m2"]
    assert [(row[0], row[3]) for row in read_csv(town / "r.csv")[1:]] == [
        ("1", "0"),
        ("2", "36"),
        ("3", "60"),
    ]


def test_reach_by_air_counts_airports(capsys):
    assert run(["reach", "us-airports", "--from", "SEA", "--minutes", "25", "--bands", "2"]) == 0
    assert capsys.readouterr().out.split() == ["Within", "Airports", "12.5", "min", "1", "25", "min", "1"]


def test_a_bundled_map_opens_without_the_heavy_libraries():
    script = "import sys; from routescope.cli.main import run; run(['info', 'helsinki']); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert "strong components" in loaded
    assert not {"PySide6", "networkx", "osmium", "shapely"} & set(loaded.split())
