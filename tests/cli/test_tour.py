import csv
import json
from pathlib import Path

import pytest

from routescope.cli.main import run


@pytest.fixture
def tour(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("points.csv").write_text("name,lat,lon\nA,0,0\nC,0,2\nB,0,1\nD,0,3\n")
    Path("edges.csv").write_text("from,to,weight\na,b,1\nb,a,1\nb,c,0.5\nc,b,0.5\nc,d,2\nd,a,2\n")
    Path("places.csv").write_text("name,place\nHome,Bulevardi\nFar,Unioninkatu\nShop,Kaivokatu\n")

    def tour(*arguments, status=0):
        assert run(["tour", *arguments, "--json"]) == status
        return json.loads(capsys.readouterr().out)

    return tour


def test_points_are_toured_by_great_circles(tour):
    found = tour("points.csv", "--open", "--export", "tour.csv")
    assert (found["order"], found["optimal"]) == (["A", "B", "C", "D"], True)
    assert found["cost"] == pytest.approx(3 * 111_195, rel=1e-4)
    assert [
        row["id"] for row in csv.DictReader(Path("tour.csv").read_text("utf-8-sig").splitlines())
    ] == found["order"]


def test_a_table_of_edges_is_a_graph_whose_every_vertex_is_toured(tour):
    assert tour("edges.csv")["cost"] == 5.5
    assert tour("edges.csv", "--from", "c", "--to", "d", "--method", "two-opt")["order"][::3] == ["c", "d"]


def test_places_on_streets_are_exported_with_their_routes(tour):
    found = tour("helsinki", "--places", "places.csv", "--export", "tour.geojson")
    assert found["order"][0] == "Home" and sorted(found["order"]) == ["Far", "Home", "Shop"]
    features = json.loads(Path("tour.geojson").read_text("utf-8"))["features"]
    assert len(features) == 4 and features[0]["properties"]["length_m"] == pytest.approx(found["cost"])


def test_bad_input_is_told(tour):
    Path("places.csv").write_text("place\nBulevardi\nQqqqqq\n")
    assert tour("helsinki", "--places", "places.csv", status=2)["line"] == 3
    assert "need a map" in tour("points.csv", "--from", "A", status=2)["error"]
