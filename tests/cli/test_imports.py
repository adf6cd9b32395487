"""The flags that say how a file is read, and the command extract."""

import json
import shutil

import pytest

from routescope.cli.main import run
from support.tables import CASES


@pytest.fixture
def ask(tmp_path, monkeypatch, capsys):
    shutil.copytree(CASES, tmp_path / "files")
    monkeypatch.chdir(tmp_path / "files")

    def ask(line, status=0):
        assert run([*line.split(), "--json"]) == status
        said = capsys.readouterr()
        return json.loads(said.out), said.err

    return ask


def test_it_says_what_it_understood_and_that_can_be_changed(ask):
    info, said = ask("info city-portal.geojson")
    assert said.count("Read city-portal.geojson: Edges: 'FULLNAME' as name, 'ONEWAYDIR' as oneway") == 1
    assert (info["edges"], info["columns"]["edges"][2]) == (
        3,
        {"header": "SPEED_LIMIT", "key": "maxspeed", "unit": "km/h"},
    )
    info, said = ask("info city-portal.geojson --column unused=ONEWAYDIR --column maxspeed_mph=SPEED_LIMIT")
    assert info["edges"] == 4 and "(mph). Not used: 'ONEWAYDIR'." in said
    assert "no column or property 'WAY'" in ask("info city-portal.geojson --column oneway=WAY", 2)[1]


def test_columns_go_to_the_file_that_has_them(ask, tmp_path):
    (tmp_path / "files/roads.csv").write_text("from,to,weight,toll\nA,B,1.234,7\n")
    (tmp_path / "files/pairs.csv").write_text("here;there\nA;B\n")
    line = "route roads.csv --pairs pairs.csv --column from=here --column to=there --decimal ,"
    assert [ask(line + more)[0]["routes"][0]["cost"] for more in ("", " --column weight=toll")] == [1.234, 7]


def test_join(ask):
    line = "route gap.geojson --from 50,10 --to 50.005,10.005"
    assert "--join 0.1" in ask(line, 1)[1]
    assert round(ask(f"{line} --join 0.1")[0]["length_m"]) == 913


def test_one_place_off_the_map(ask, tmp_path):
    assert "--skip-unplaced" in ask("matrix helsinki --places far-places.csv", 2)[1]
    matrix, said = ask("matrix helsinki --places far-places.csv --skip-unplaced")
    assert (
        matrix["length_m"][2] == [None] * 3
        and matrix["length_m"][0][1] > 400
        and "line 4 was skipped" in said
    )
    (tmp_path / "files/pairs.csv").write_text("from,to\n1,3\n1,Atlantis\n")
    assert "--skip-unplaced" in ask("route lone-edges.csv --pairs pairs.csv", 2)[1]
    first, second = ask("route lone-edges.csv --pairs pairs.csv --skip-unplaced")[0]["routes"]
    assert (first["cost"], second) == (9, None)


@pytest.mark.parametrize("suffix", ["gpkg", "kml"])
def test_an_exported_route_opens_as_a_map(ask, suffix):
    ask(f"route parallel.geojson --from 1 --to 2 --alternatives 1 --export out.{suffix}")
    assert ask(f"route out.{suffix} --from 50,10 --to 50,10.02")[0]["length_m"] == pytest.approx(
        1429.5, abs=0.01
    )


def test_extract(ask, tmp_path):
    nodes = "".join(f'<node id="{n}" lat="{50 + n // 3}" lon="{10 + n / 1000}"/>' for n in range(1, 5))
    ways = "".join(
        f'<way id="{n}"><nd ref="{n}"/><nd ref="{n + 1}"/><tag k="highway" v="primary"/></way>'
        for n in (1, 3)
    )
    (tmp_path / "files/land.osm").write_text(f'<osm version="0.6">{nodes}{ways}</osm>')
    assert ask("extract land.osm --box 49.9,9.9,50.1,10.1 --out town.osm.pbf")[0]["file"] == "town.osm.pbf"
    assert ask("info town.osm.pbf")[0]["nodes"] == 2
    assert "either --box" in ask("extract land.osm --out town.osm.pbf", 2)[1]
