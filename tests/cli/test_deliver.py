import csv
import json
import xml.etree.ElementTree as ET

import pytest

from routescope.cli.main import run
from support.delivery_days import TRIANGLE

ORDERS = "name,node,quantity,time\nMarket,5,6,7:30\n=School,10,6,7:30\nKiosk,2,6,\nFar,77,1,8:00\n"
BOOK = "0\nmaps/Street\n0\n700 5 5\n1\n10 2\n2\nMarket 7 5 7:3 4\nSchool 8 10 9:0 4\n"


@pytest.fixture
def town(tmp_path, monkeypatch):
    """A straight street, on which vertex n is at n × 100 m, or n × 12 s."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "map").mkdir()
    for name, text in {
        "map/nodes.txt": "11\n" + "".join(f"({n}, {n * 100}, 0)\n" for n in range(11)),
        "map/edges.txt": "10\n" + "".join(f"({n}, {n + 1})\n" for n in range(10)),
        "orders.csv": ORDERS,
        "vans.csv": "name,capacity,minutes\nNorth,9,1\nSouth,9,1\nSpare,9,1\n",
        "book.txt": BOOK,
        "three.vrp": TRIANGLE,
        "three.sol": "Route #1: 1 2\nCost 120\n",
    }.items():
        (tmp_path / name).write_text(text)
    return tmp_path


def deliver(*more):
    day = ["--orders", "orders.csv", "--vans", "vans.csv", "--depot", "0"]
    return run(["deliver", "map", "--two-way", "--axes", "planar", *day, *more])


def answer(capsys, status):
    assert status == 0
    return json.loads(capsys.readouterr().out)


def test_json_has_the_promised_keys(town, capsys):
    """A split saves a van. One van goes to the school and the other to the market, and both to the kiosk."""
    plan = answer(capsys, deliver("--json"))
    assert (plan["lateness_s"], plan["duration_s"], plan["length_m"]) == (0, pytest.approx(600), 3000)
    assert [van["van"] for van in plan["vans"]] == [0, 1]
    assert sum(van["return_s"] - van["departure_s"] for van in plan["vans"]) == pytest.approx(600)
    stops = sorted((stop for van in plan["vans"] for stop in van["stops"]), key=lambda stop: stop["order"])
    assert [(stop["order"], stop["quantity"]) for stop in stops] == [
        ("=School", 6),
        ("Kiosk", 3),
        ("Kiosk", 3),
        ("Market", 6),
    ]
    assert 7 * 3600 + 25 * 60 <= round(stops[0]["start_s"]) <= 7 * 3600 + 35 * 60
    assert [(each["order"], each["reason"][:11]) for each in plan["unserved"]] == [("Far", "off the map")]


@pytest.mark.parametrize(
    ("flags", "vans", "delivered", "lateness"),
    [
        (("--no-split",), 3, 18, 0),
        (("--radius", "600"), 2, 12, 0),
        (("--close", "7"), 2, 12, 0),
        (("--preset", "one-van"), 1, 6, 0),
        (("--opening", "7:35", "--no-split"), 3, 18, 180),
        (("--opening", "7:35", "--late", "7", "--no-split"), 3, 18, 0),
        (("--opening", "7:34", "--hard-windows"), 2, 12, 0),
        (("--method", "knapsack", "--no-second-pass"), 3, 18, 0),
    ],
)
def test_options_change_the_plan(town, capsys, flags, vans, delivered, lateness):
    plan = answer(capsys, deliver("--json", *flags))
    assert (len(plan["vans"]), plan["delivered"], round(plan["lateness_s"])) == (vans, delivered, lateness)


def test_people_get_totals_run_sheets_and_reasons(town, capsys):
    assert deliver() == 0
    text = capsys.readouterr().out
    assert text.startswith("2 vans · 10 min · 3.00 km\n3 of 4 orders served · none late\n")
    assert all(part in text for part in ("\nSouth\n", "3 of 6", "07:25–07:35", "Not served"))


def test_a_book_brings_its_depot_vans_radius_and_two_way_streets(town, capsys):
    plan = answer(capsys, run(["deliver", "map", "--axes", "planar", "--orders", "book.txt", "--json"]))
    assert (plan["length_m"], plan["duration_s"]) == (1000, pytest.approx(240))
    assert plan["unserved"] == [
        {
            "order": "8",
            "name": "School",
            "row": 1,
            "reason": "beyond the delivery radius: 1.00 km from the depot",
            "code": "beyond-radius",
            "rule": "beyond-radius",
            "remedy": "Widen the radius to 1.00 km.",
        }
    ]


def test_a_vrplib_file_has_a_gap_only_as_it_was_published(town, capsys):
    plan = answer(capsys, run(["deliver", "three.vrp", "--json"]))
    assert (plan["cost"], plan["best_known"], plan["gap"]) == (120, 120, 0)
    changed = answer(capsys, run(["deliver", "three.vrp", "--vans", "vans.csv", "--json"]))
    assert (changed["cost"], changed["gap"]) == (160, None)


def test_the_table_export_accounts_for_every_order_and_holds_no_formula(town):
    assert deliver("--export", "day.csv") == 0
    rows = list(csv.DictReader((town / "day.csv").read_text("utf-8-sig").splitlines()))
    assert sum(int(row["quantity"]) for row in rows if row["van"]) == 18
    assert [row["order"] for row in rows if row["not_served"]] == ["Far"]
    assert not any(row["order"].startswith("=") for row in rows)


def test_each_van_gets_its_own_track(town, capsys):
    flags = "--generate", "14", "--method", "savings", "--export", "day.gpx", "--per-van", "--json"
    plan = answer(capsys, run(["deliver", "helsinki", *flags]))
    assert len(plan["vans"]) == len(list(town.glob("*.gpx"))) == 2
    for van in plan["vans"]:
        root = ET.parse(town / f"day-{van['van'] + 1}.gpx").getroot()
        points = root.findall(".//{*}trkpt")
        assert len(root.findall("{*}wpt")) == len(van["stops"]) + 1
        assert points[0].attrib == points[-1].attrib != points[len(points) // 2].attrib


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (("--depot", "99"), "depot cannot be placed"),
        (("--late", "-1"), "late tolerance"),
        (("--radius", "nan"), "radius"),
        (("--opening", "noonish"), "noonish"),
        (("--per-van",), "needs --export"),
        (("--generate", "5"), "takes the place"),
        (("--export", "day.doc"), "must end in"),
        (("--vans", "none.csv"), "none.csv"),
    ],
)
def test_bad_options_are_bad_input(town, capsys, flags, cause):
    assert deliver(*flags) == 2
    assert cause in capsys.readouterr().err


def test_a_bad_row_is_named_by_file_and_line(town, capsys):
    (town / "orders.csv").write_text(ORDERS.replace("2,6,", "2,many,"))
    assert deliver() == 2
    message = capsys.readouterr().err
    assert "orders.csv, line 4" in message and "many" in message


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["map", "--orders", "orders.csv"], "--depot"),
        (["helsinki"], "--orders"),
        (["us-airports", "--orders", "orders.csv", "--depot", "JFK"], "street map"),
        (["none.vrp"], "no such file"),
    ],
)
def test_what_is_missing_is_named(town, capsys, words, cause):
    assert run(["deliver", *words]) == 2
    assert cause in capsys.readouterr().err


def test_a_working_day_is_planned_kept_and_handed_out(town, capsys):
    vans = (
        "name,capacity,minutes,break minutes,break after hours,reload "
        "minutes\nNorth,9,20,10,0.5,5\nSouth,1,1,,,\n"
    )
    (town / "vans.csv").write_text(vans)
    exports = "--export", "day.html", "--per-van", "--expected-times", "times.csv"
    plan = answer(capsys, deliver("--priority", "cost", "--no-split", "--late", "600", "--json", *exports))
    (north,) = plan["vans"]
    assert [stop["trip"] for stop in north["stops"]] == [0, 1, 2]
    assert all(stop["end_s"] - stop["start_s"] == pytest.approx(1200) for stop in north["stops"])
    assert [round(each["end_s"] - each["start_s"]) for each in north["breaks"]] == [600, 600]
    assert plan["cost"] == pytest.approx(20 + 0.3 * plan["length_m"] / 1000 + 25 * plan["duration_s"] / 3600)
    assert "Reload for trip 3" in (town / "day-1-North.html").read_text("utf-8")
    rows = list(csv.DictReader((town / "times.csv").read_text("utf-8-sig").splitlines()))
    assert [row["Van"] for row in rows] == ["North", "North", "North", ""]

    (town / "plan.json").write_text(json.dumps(plan))
    (town / "vans.csv").write_text(vans.replace("North", "West"))
    assert deliver("--no-split", "--keep", "plan.json") == 0
    assert "3 orders changed driver" in capsys.readouterr().out


def test_a_warning_names_the_flag_that_settles_it(town, capsys):
    (town / "orders.csv").write_text("name,node,quantity,time\nEarly,5,1,7:30\nLate,6,1,15:00\n")
    assert deliver() == 0
    assert "to 14:55 for Late. Try --priority cost." in capsys.readouterr().err
    assert deliver("--priority", "cost") == 0
    assert "waits" not in capsys.readouterr().err


def test_a_column_can_be_named_for_either_table(town, capsys):
    (town / "orders.csv").write_text("node,quantity,a\n5,1,7\n")
    (town / "vans.csv").write_text("capacity,b\n5,3\n")
    plan = answer(capsys, deliver("--column", "orders.weight=a", "--column", "vans.weight=b", "--json"))
    assert plan["unserved"][0]["rule"] == "weight"
