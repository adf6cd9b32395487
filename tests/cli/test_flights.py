import csv
import json
from collections import Counter

import openpyxl
import pytest

from routescope.cli.main import run


@pytest.fixture
def flights(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    rows = "ORD,LAX,250\nlax,ord,180\nORD,ADK,7\nDEN,BOS,30\n"
    (tmp_path / "demand.csv").write_text(f"origin,destination,passengers\n{rows}")

    def command(*more, demand=("--demand", "demand.csv"), status=0):
        assert run(["flights", "us-airports", *demand, *more]) == status
        printed = capsys.readouterr()
        return printed.err if status else json.loads(printed.out) if "--json" in more else printed.out

    return command


@pytest.mark.parametrize("method", ["auto", "direct"])
def test_json_has_the_promised_keys_and_delivers_everybody(flights, method):
    plan = flights("--json", "--seats", "100", "--method", method, "--close", "DEN")
    legs = [leg for rotation in plan["rotations"] for leg in rotation["legs"]]
    arrived = Counter()
    for leg in legs:
        assert leg["crew"] and sum(each["count"] for each in leg["passengers"]) <= 100
        arrived.update(
            {leg["to"]: sum(p["count"] for p in leg["passengers"] if p["destination"] == leg["to"])}
        )
    assert +arrived == {"LAX": 250, "ORD": 180, "ADK": 7} and plan["passengers"] == 437
    assert plan["flight_hours"] == pytest.approx(sum(leg["hours"] for leg in legs))
    assert plan["unserved"] == [
        {"origin": "DEN", "destination": "BOS", "count": 30, "reason": "DEN is closed by weather"}
    ]


@pytest.mark.parametrize("flag", ["--max-leg-hours", "--fuel-hours", "--shift-hours"])
def test_no_leg_is_longer_than_a_limit(flights, flag):
    plan = flights("--json", flag, "3")
    assert 2 < max(leg["hours"] for rotation in plan["rotations"] for leg in rotation["legs"]) <= 3


def test_a_long_haul_limit_lifts_both_defaults(flights, tmp_path):
    (tmp_path / "demand.csv").write_text("origin,destination,passengers\nJFK,HNL,200\nHNL,JFK,200\n")
    assert flights("--json")["statistics"]["flights"] == 4
    assert flights("--json", "--max-leg-hours", "16")["statistics"]["flights"] == 2


def test_generated_demand_follows_the_seed(flights):
    def plan(*more):
        return flights("--json", "--method", "direct", "--hub", "sea", "--pairs", "20", *more, demand=())

    assert plan("--seed", "1") == plan("--demand-seed", "1") != plan("--seed", "2")
    assert (plan()["hub"], plan()["passengers"]) == ("SEA", 800)


def test_people_get_two_plans_side_by_side_and_the_details(flights):
    printed = flights("--compare-seats", "850", "--details", "--close", "DEN")
    lines = [line.split() for line in printed.splitlines()]
    assert printed.startswith("437 passengers on ") and ["Seats", "200", "850", "+325.0%"] in lines
    assert ["30", "DEN", "is", "closed", "by", "weather"] in lines and "Crews needed: " in printed
    assert any(line[1:3] == ["ANC", "ADK"] and line[-1] == "7" for line in lines)
    assert flights("--json", "--compare-method", "direct")["compared"]["method"] == "direct"


def test_weather_reports_close_airports_by_the_limits(flights, tmp_path):
    (tmp_path / "metar.txt").write_text("KLAX 201253Z 27040KT 10SM CLR 18/04 A3001\n")
    plan = flights("--json", "--metar", "metar.txt")
    assert plan["closed"] == [{"airport": "LAX", "reason": "LAX is closed by weather: wind of 40 kt"}]
    assert plan["passengers"] == 37
    assert flights("--json", "--metar", "metar.txt", "--max-wind-kt", "45")["passengers"] == 467


def test_exports_hold_the_plan(flights, tmp_path):
    plan = flights("--json", "--export", "plan.csv")
    with (tmp_path / "plan.csv").open(encoding="utf-8-sig") as file:
        rows = [(row["from"], row["to"], row["crew"]) for row in csv.DictReader(file)]
    assert rows == [
        (leg["from"], leg["to"], leg["crew"]) for each in plan["rotations"] for leg in each["legs"]
    ]
    flights("--export", "plan.xlsx")
    journeys = list(openpyxl.load_workbook(tmp_path / "plan.xlsx")["Journeys"].values)[1:]
    assert sum(row[2] for row in journeys) == 467
    flights("--export", "plan.geojson")
    features = json.loads((tmp_path / "plan.geojson").read_text())["features"]
    assert sum(
        each["properties"]["flights"] for each in features if "Line" in each["geometry"]["type"]
    ) == len(rows)


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        (("--seats", "900"), "from 20 to 850"),
        (("--compare-seats", "0"), "from 20 to 850"),
        (("--hub", "XXX"), "The hub: "),
        (("--metar", "demand.csv"), "demand.csv: 5 lines cannot be used"),
        (("--metar", "none.txt"), "none.txt"),
        (("--min-load", "60"), "from 0 to 1"),
    ],
)
def test_bad_input_ends_with_its_cause(flights, more, cause):
    assert cause in flights(*more, status=2)


def test_a_fleet_is_timed_and_its_timetable_goes_to_crew(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "fleet.csv").write_text(
        "type,seats,fuel_hours,cost_per_hour\n=E175,76,3,3400\nA320,180,7,5600\n"
    )
    (tmp_path / "fares.csv").write_text(
        "from,to,passengers,fare\nORD,SEA,170,210\nSEA,ORD,150,210\nORD,MSN,40,20\n"
    )
    flights = ["flights", "us-airports", "--demand", "fares.csv", "--hub", "ORD", "--fleet", "fleet.csv"]
    assert (
        run(
            [
                *flights,
                "--timetable",
                "legs.csv",
                "--curfew",
                "22:00-07:00",
                "--export",
                "plan.xlsx",
                "--json",
            ]
        )
        == 0
    )
    plan = json.loads(capsys.readouterr().out)
    assert [(each["type"], each["seats"]) for each in plan["rotations"]] == [("A320", 180), ("=E175", 76)]
    assert (plan["aircraft"], plan["revenue"], plan["links"][1]["revenue"]) == (2, 68_000, 800)
    assert all("07:00" <= leg["departure"] < "22:00" for each in plan["rotations"] for leg in each["legs"])
    assert {"Links", "Fleet", "Aircraft"} <= set(openpyxl.load_workbook("plan.xlsx").sheetnames)
    assert run(["crew", "legs.csv", "--base", "ORD", "--json"]) == 0
    crews = json.loads(capsys.readouterr().out)
    assert not crews["uncovered"] and len(set(crews["types"])) == 2

    assert run([*flights, "--drop-losses", "--timetable", "legs.csv", "--details"]) == 0
    said = capsys.readouterr().out
    assert "320 passengers on 2 flights of 1 aircraft" in said and "would lose money" in said
    assert 'routescope crew "legs.csv" --base ORD --rules brazil' in said
    for more, cause in ((["--curfew", "late"], "not a curfew"), (["--timetable", "fleet.csv"], "fleet.csv")):
        assert run([*flights, *more]) == 2 and cause in capsys.readouterr().err
