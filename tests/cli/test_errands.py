import csv
import json

import pytest

from routescope.cli.main import run


@pytest.fixture
def town(tmp_path, monkeypatch):
    """A straight two-way street, on which vertex n is at n × 100 m."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "map").mkdir()
    (tmp_path / "map/nodes.txt").write_text("11\n" + "".join(f"({n}, {n * 100}, 0)\n" for n in range(11)))
    (tmp_path / "map/edges.txt").write_text("10\n" + "".join(f"({n}, {n + 1})\n" for n in range(10)))
    (tmp_path / "stops.csv").write_text("name,node,park\nPost box,9,no\nPharmacy,6,yes\n=Bakery,3,yes\n")
    (tmp_path / "parks.csv").write_text(
        "name,node,capacity,free,base_price,surge\nCentre,5,100,25,1,2\nFull,3,10,0,0,0\n"
    )
    return tmp_path


def errands(*more):
    places = ["--from", "0", "--to", "10", "--stops", "stops.csv", "--parkings", "parks.csv"]
    return run(["errands", "map", "--two-way", "--axes", "planar", *places, *more])


def test_json_has_the_promised_keys(town, capsys):
    assert errands("--weights", "0.5,0.3,0.2", "--json") == 0
    plan = json.loads(capsys.readouterr().out)
    assert (plan["drive_m"], plan["walk_m"], plan["price"], plan["optimal"]) == (1000, 600, 2.5, True)
    assert plan["cost"] == pytest.approx(0.5 + 0.18 + 0.5)
    assert [stop["parking"] for stop in plan["stops"]] == ["Centre", "Centre", None]
    assert plan["stops"][2]["name"] == "Post box"


def test_people_get_totals_and_an_itinerary(town, capsys):
    assert errands("--keep-order", "--park-at-destination", "--weights", "cheapest") == 0
    lines = capsys.readouterr().out.splitlines()
    assert lines[0] == "Drive 1.30 km, walk 1.60 km, pay 2.50. The cost is 2.500, proven optimal."
    assert "Post box" in lines[2] and "Centre" in lines[-1]


def test_exports_hold_the_itinerary_and_both_kinds_of_track(town):
    assert errands("--export", "plan.csv") == errands("--export", "plan.geojson") == 0
    rows = list(csv.DictReader((town / "plan.csv").read_text("utf-8-sig").splitlines()))
    assert sum(float(row["walk_m"]) for row in rows) == 600
    assert not any(row["name"].startswith("=") for row in rows)
    kinds = [
        each["properties"]["kind"] for each in json.loads((town / "plan.geojson").read_text())["features"]
    ]
    assert (kinds.count("drive"), kinds.count("walk"), kinds.count("car park")) == (3, 2, 1)


def test_a_stop_out_of_range_is_no_answer(town, capsys):
    assert errands("--max-walk", "150") == 1
    assert "The nearest, Centre, is 200 m away on foot. Full: Full." in capsys.readouterr().err


@pytest.mark.parametrize(
    "flags",
    [
        ("--weights", "1,1,1"),
        ("--weights", "1,0"),
        ("--weights", "nan,0,1"),
        ("--max-walk", "-1"),
        ("--to", ""),
    ],
)
def test_bad_options_are_bad_input(town, flags):
    assert errands(*flags) == 2


def test_bad_rows_are_named_by_file_and_line(town, capsys):
    (town / "parks.csv").write_text("name,node,capacity,free\nCentre,5,10,11\n")
    assert errands() == 2
    assert "parks.csv, line 2" in capsys.readouterr().err
    (town / "stops.csv").write_text("name,node\nA,77\nB,3\nC,88\n")
    assert errands() == 2
    message = capsys.readouterr().err
    assert all(part in message for part in ("stops.csv", "line 2: '77'", "line 4: '88'"))


def test_a_method_refuses_more_stops_than_it_can_finish(town, capsys):
    (town / "stops.csv").write_text("node,park\n" + "4,no\n" * 12)
    assert errands("--method", "brute-force") == 2
    assert "at most 11 stops" in capsys.readouterr().err


def test_an_air_map_has_no_errands(capsys):
    assert run(["errands", "us-airports", "--from", "JFK", "--to", "LAX"]) == 2
    assert "street map" in capsys.readouterr().err


def test_a_clock_walks_between_stops_and_a_price_by_the_hour(town, capsys):
    (town / "stops.csv").write_text("name,node,minutes,hours,after\nA,6,30,10:00-12:00,\nB,7,15,,A\n")
    (town / "parks.csv").write_text("name,node,price per hour\nCentre,5,6\n")
    assert errands("--depart", "9:00", "--walk-between", "--export", "plan.csv", "--json") == 0
    plan = json.loads(capsys.readouterr().out)
    assert [stop["start_s"] for stop in plan["stops"]] == pytest.approx([36_000, 37_872])
    assert (plan["walk_m"], plan["price"]) == pytest.approx((400, 6 * (2700 + 288) / 3600))
    rows = list(csv.DictReader((town / "plan.csv").read_text("utf-8-sig").splitlines()))
    assert (rows[0]["start"], rows[0]["end"]) == ("10:00", "10:30")
    assert errands("--depart", "11:45") == 1
    assert "A (open 10:00–12:00, 30 min) cannot be made if you leave at 11:45" in capsys.readouterr().err
    (town / "stops.csv").write_text("name,node,after\nA,6,\nB,7,Zoo\n")
    assert errands() == 2 and "line 3" in capsys.readouterr().err
