import csv
import json

from routescope.cli.main import run


def answer(capsys, *arguments, status=0):
    assert run([*arguments, "--json"]) == status
    return json.loads(capsys.readouterr().out)


def test_one_address(capsys):
    (found,) = answer(capsys, "find", "helsinki", "5 mannerheimintie, 00100 Helsinki")["places"]
    assert (found["label"], found["match"]) == ("Mannerheimintie 5, Helsinki", "address")
    assert (round(found["lat"], 4), round(found["lon"], 4)) == (60.1695, 24.9399)
    missing = answer(capsys, "find", "helsinki", "Mannerheimintie 5, Espoo", status=1)
    assert missing["places"] == [None] and missing["candidates"] == [[found]]
    assert run(["find", "helsinki"]) == 2


def test_a_table_has_an_answer_for_every_row(capsys, tmp_path):
    table, found = tmp_path / "customers.csv", tmp_path / "found.csv"
    table.write_text("name,address\nA,Unioninkatu 30\nB,Nowhere 1\nC,\nD,Ateneum\nE,Bulevardi & Annankatu\n")
    places = answer(capsys, "find", "helsinki", "--places", str(table), "--export", str(found))["places"]
    assert [each and each["match"] for each in places] == ["interpolated", None, None, "place", "junction"]
    rows = list(csv.DictReader(found.read_text("utf-8-sig").splitlines()))
    assert [(row["address"], row["match"]) for row in rows[:2]] == [
        ("Unioninkatu 30", "interpolated"),
        ("Nowhere 1", "not found"),
    ]


def test_a_route_between_addresses_for_a_slower_van(capsys):
    route = ["route", "helsinki", "--from", "Mannerheimintie 5", "--to", "Unioninkatu 31", "--by", "time"]
    usual = answer(capsys, *route)
    slower = answer(capsys, *route, "--drive-time-factor", "2", "--height-m", "2", "--avoid", "tolls")
    assert round(slower["duration_s"] / usual["duration_s"], 6) == 2
    assert usual["directions"][-1] == {
        "text": "Arrive at Unioninkatu 31",
        "length_m": 0,
        "manoeuvre": "arrive",
    }
