"""Graphs and grids on the command line."""

import json
import re

import pytest

from routescope.cli.main import run

FILES = {
    "fractions.csv": "from,to,weight\np,q,0.35\nq,r,0.28\nr,s,0.88\np,s,1.62\n",
    "negative.csv": "from,to,weight\nA,B,2\nA,C,5\nC,B,-4\nB,D,1\n",
    "cycle.csv": "from,to,weight\nA,B,1\nB,C,-3\nC,A,1\nC,D,2\n",
    "plain.csv": "from,to\na,b\nb,c\n",
    "room.map": "type octile\nheight 2\nwidth 3\nmap\n.@.\n...\n",
    "room.map.scen": "version 1\n0\troom.map\t3\t2\t0\t0\t2\t0\t4\n0\troom.map\t3\t2\t0\t1\t2\t1\t2\n",
}
UNITS = re.compile(r"\d (m|km|s|min|h)\b|length_m|duration_s|\bcar\b")


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)


@pytest.fixture
def ask(capsys):
    def ask(line, status=0):
        assert run(line.split()) == status
        out, err = capsys.readouterr()
        return json.loads(out) if "--json" in line else out + err

    return ask


def test_weights_are_plain_numbers(ask, tmp_path):
    said = ask("route fractions.csv --from p --to s --export route.csv")
    assert "p → s: cost 1.51" in said and "q → r, 0.28" in said
    assert not UNITS.search(said + (tmp_path / "route.csv").read_text("utf-8-sig"))
    found = ask("route fractions.csv --from p --to s --json")
    assert found["cost"] == found["length_m"] == pytest.approx(1.51)
    assert ask("route plain.csv --from a --to c --json")["cost"] == 2


def test_negative_weights(ask):
    said = ask("route negative.csv --from A --to D")
    assert "cost 3" in said and "The best route has cost 2" in said and "--algorithm bellman-ford" in said
    assert ask("route negative.csv --from A --to D --algorithm bellman-ford --json")["cost"] == 2
    for algorithm in ("bellman-ford", "dijkstra"):
        said = ask(f"route cycle.csv --from A --to D --algorithm {algorithm}", 1)
        assert "A → B → C → A has the weight -1" in said


def test_an_example_is_written_and_searched_with_each_estimate(ask):
    ask("graph romania --out romania.dot")
    route = "route romania.dot --from Arad --to Bucharest --algorithm astar"
    assert ask(f"{route} --json")["settled"] == 6 < ask(f"{route} --estimate none --json")["settled"]
    assert "overestimates at" in ask(f"{route} --factor 3")
    assert "--estimate and --factor need" in ask("route romania.dot --from Arad --to Sibiu --factor 3", 2)


def test_a_graph_goes_into_a_project_and_out_again(ask):
    ask("graph planar --size 9 --seed 4 --layout circle --out class.routescope")
    ask("graph class.routescope --out class.csv")
    assert ask("info class.csv --json")["nodes"] == 9
    ask("graph prim --size 9 --out maze.map")
    assert ask("route maze.map --from 0,0 --to 8,8 --json")["cost"] >= 16
    assert "at most 500 vertices" in ask("graph helsinki --out city.dot", 2)
    assert "reads this file" in ask("graph plain.csv --out plain.csv", 2)


def test_scenarios(ask):
    assert [each["cost"] for each in ask("route room.map --pairs room.map.scen --json")["routes"]] == [4, 2]
    assert "2 of 2 routes have the published cost" in ask("route room.map --pairs room.map.scen")


def test_the_published_costs_of_moving_ai(ask, data, monkeypatch):
    monkeypatch.chdir(data / "grids")
    published = [
        float(line.split()[-1]) for line in (data / "grids/arena.map.scen").read_text().splitlines()[1:]
    ]
    routes = ask("route arena.map --pairs arena.map.scen --algorithm astar --json")["routes"]
    assert [each["cost"] for each in routes] == pytest.approx(published, rel=1e-5)
