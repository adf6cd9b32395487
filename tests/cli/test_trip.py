import csv
import json
from datetime import UTC, date, datetime

import pytest
from icalendar import Calendar

from routescope.cli.main import run
from support.trip_cases import BOOKABLE_TABLE, SMALL_TABLE

TRIP = ["trip", "fares.csv", "--home", "lis", "--visit", "CDG:2", "--visit", "Madrid:2"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "fares.csv").write_text(SMALL_TABLE)
    (tmp_path / "days.txt").write_text(
        "LIS\nLIS QQQ 0 5\nQQQ MAD 1 6\nMAD LIS 2 7\nLIS MAD 0 1\nMAD QQQ 1 1\nQQQ LIS 3 1\n"
    )
    return tmp_path


@pytest.fixture
def answer(capsys):
    def answer(*arguments, status=0):
        assert run([*arguments, "--json"]) == status
        return json.loads(capsys.readouterr().out)

    return answer


def events(path):
    return Calendar.from_ical(path.read_bytes()).walk("VEVENT")


def test_json_has_the_promised_keys(answer):
    plan = answer(*TRIP)
    assert (plan["price"], plan["optimal"], plan["saving"]) == (120, True, 80)
    first = {
        "from": "LIS",
        "to": "MAD",
        "departure": "2027-05-01T08:00",
        "arrival": "2027-05-01T10:20",
        "price": 30,
    }
    assert plan["flights"][0] == first
    assert [other["price"] for other in plan["alternatives"]] == [200]


def test_a_challenge_file_needs_no_options_and_an_unknown_code_is_planned(answer):
    """The trip for 3 rests a day, which the challenge does not allow."""
    plan = answer("trip", "days.txt")
    assert (plan["price"], plan["not_drawn"]) == (18, ["QQQ"])
    assert [flight["departure"] for flight in plan["flights"]] == [0, 1, 2]
    assert answer("trip", "days.txt", "--slack", "1")["price"] == 3


@pytest.mark.parametrize("visit", ["MAD:2@2", "MAD:2@2027-05-06", "MAD:2@2@2027-05-06"])
def test_pins(answer, visit):
    assert answer(*TRIP[:-1], visit)["price"] == 200


def test_cities_from_a_table_and_a_connection(answer, folder):
    (folder / "cities.csv").write_text("city,days\nParis,2\n")
    more = ["--home", "LIS", "--cities", "cities.csv", "--connections", "1", "--max-layover", "48"]
    assert [flight["to"] for flight in answer(*TRIP[:2], *more)["flights"]] == ["MAD", "CDG", "LIS"]


def test_people_get_the_itinerary_the_days_and_the_comparison(capsys):
    assert run([*TRIP, "--by-day", "--compare", "2"]) == 0
    lines = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    assert lines[0].startswith("2 cities from Lisbon for 120, proven cheapest. It saves 80 (40%)")
    assert lines[2] == "1 LIS MAD Sat 1 May 2027 08:00 Sat 1 May 10:20 30 Madrid, 2 nights"
    assert "Sun 2 May 200" in lines
    assert lines[-1].startswith("grasp-3 120 120 120 0%")


def test_generated_fares_say_so(answer, folder):
    assert answer("trip", "us-airports", "--home", "BOS", "--visit", "MIA:2", "--export", "trip.csv")[
        "generated"
    ]
    assert (folder / "trip.csv").read_text("utf-8-sig").count("generated") == 2


def test_exports(answer, folder):
    for name in ("trip.csv", "trip.ics", "trip.geojson"):
        answer(*TRIP, "--export", name)
    rows = list(csv.DictReader((folder / "trip.csv").read_text("utf-8-sig").splitlines()))
    assert [(row["to"], row["price"], row["nights"]) for row in rows] == [
        ("MAD", "30", "2"),
        ("CDG", "40", "2"),
        ("LIS", "50", ""),
    ]
    flight, _, _, stay, _ = events(folder / "trip.ics")
    assert (flight.start, flight.end) == (
        datetime(2027, 5, 1, 7, tzinfo=UTC),
        datetime(2027, 5, 1, 8, 20, tzinfo=UTC),
    )
    assert (stay["summary"], stay.start, stay.end) == ("Stay in Madrid", date(2027, 5, 1), date(2027, 5, 3))
    assert len(json.loads((folder / "trip.geojson").read_text("utf-8"))["features"]) == 6


def test_a_calendar_of_numbered_days(folder, capsys):
    assert run(["trip", "days.txt", "--export", "trip.ics", "--day-zero", "2027-01-30"]) == 0
    assert events(folder / "trip.ics")[2].start == date(2027, 2, 1)
    assert run(["trip", "days.txt", "--export", "trip.ics"]) == 0
    assert "day 0 was put on" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("more", "status", "message"),
    [
        (["--return-by", "2027-05-04"], 1, "There is no trip"),
        (["--visit", "FCO"], 2, "PLACE:DAYS"),
        (["--visit", "FCO:3-2"], 2, "from 3 to 366"),
        (["--leave-from", "May"], 2, "no date"),
        (["--export", "trip.doc"], 2, ".ics"),
    ],
)
def test_failures_have_their_status(answer, more, status, message):
    assert message in answer(*TRIP, *more, status=status)["error"]


def test_ranges_nights_rates_and_an_end(tmp_path, capsys):
    (fares := tmp_path / "bookable.csv").write_text(BOOKABLE_TABLE)
    (cities := tmp_path / "cities.csv").write_text("city,days,max_days,night\nLHR,1,2,100\n")
    trip = ["trip", str(fares), "--home", "OPO", "--visit", "MAD:2-5", "--cities", str(cities), "--json"]
    assert run([*trip, "--night", "50", "--rate", "GBP=1.25", "--end", "LIS"]) == 0
    plan = json.loads(capsys.readouterr().out)
    assert (plan["price"], plan["lodging"], plan["total"], plan["currency"]) == (95, 300, 395, "EUR")
    assert [plan["flights"][-1][key] for key in ("airline", "flight", "url")] == [
        "TAP",
        "TP301",
        "https://example.org/h",
    ]
    assert run([*trip, "--rate", "GBP"]) == run([*trip, "--rate", "GBP=0"]) == run(trip) == 2
