import json

import openpyxl
import pypdf
import pytest

from routescope.cli.main import run

EXAMPLE = ["crew", "gol-26", "--base", "GRU+CGH"]
THESIS = ["--rules", "thesis", "--no-deadheads"]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "legs.csv").write_text(
        "flight,from,to,departure,arrival,aircraft\n"
        "=1,GRU,GIG,08:00,09:00,A\n2,GIG,GRU,09:30,10:30,A\n3,GIG,GRU,10:00,11:00,B\n4,POA,GRU,06:00,07:30,B\n"
    )
    return tmp_path


def answer(capsys, *arguments):
    assert run([*arguments, "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_json_has_the_promised_keys(folder, capsys):
    plan = answer(capsys, "crew", "legs.csv", "--base", "gru")
    assert (plan["cost"], plan["lower_bound"], plan["optimal"]) == (1.25, 1.25, True)
    assert [each["leg"] for each in plan["uncovered"]] == [3]
    assert plan["pairings"][1] == [
        {"leg": 0, "day": 0, "deadhead": True},
        {"leg": 2, "day": 0, "deadhead": False},
    ]


def test_people_get_the_pairings_and_the_line_of_a_bare_leg(folder, capsys):
    assert run(["crew", "legs.csv", "--base", "GRU"]) == 0
    said = capsys.readouterr()
    assert said.out.startswith(
        "2 pairings for 3 of 4 legs, with 1 deadhead. The cost (idle-ratio) is 1.2500, proven"
    )
    assert "GRU…GIG–GRU" in said.out and "Line 5, 4 POA–GRU, has no crew. No crew can get" in said.err


def test_a_heuristic_gives_the_simple_bound(capsys):
    plan = answer(capsys, *EXAMPLE, *THESIS, "--method", "local-search", "--freed", "2")
    assert 0 < plan["lower_bound"] < plan["cost"] and 0 < plan["gap"] < 1 and not plan["optimal"]


def test_the_files_of_the_thesis_are_read_as_they_lie(data, capsys):
    bases = ["--base", "GRU+CGH", "--base", "GIG+SDU"]
    plan = answer(capsys, "crew", str(data / "timetables/738_48.txt"), *bases, *THESIS)
    assert plan["optimal"] and plan["cost"] == pytest.approx(6.4363, abs=5e-5)


def test_rules_are_saved_edited_and_used(folder, capsys):
    usual = answer(capsys, *EXAMPLE, *THESIS, "--save-rules", "rules.toml")
    assert answer(capsys, *EXAMPLE, "--rules", "rules.toml", "--no-deadheads") == usual
    text = (folder / "rules.toml").read_text()
    (folder / "rules.toml").write_text(text.replace("max_days = 4", "max_days = 1"))
    assert answer(capsys, *EXAMPLE, "--rules", "rules.toml")["uncovered"]


def test_a_base_takes_hours(folder, capsys):
    assert answer(capsys, "crew", "legs.csv", "--base", "GRU:-4")["base_hours"] == [3.75]
    assert run(["crew", "legs.csv", "--base", "GRU:50-", "--no-deadheads"]) == 1
    assert run(["crew", "legs.csv", "--base", "GRU:many"]) == 2


def test_dates_that_matter_are_not_guessed(folder, capsys):
    (folder / "week.csv").write_text(
        "from,to,departure,arrival\n"
        "GRU,GIG,04/05/2026 18:00,04/05/2026 19:00\nGIG,GRU,05/05/2026 10:00,05/05/2026 11:00\n"
    )
    command = ["crew", "week.csv", "--base", "GRU", "--dated"]
    assert run(command) == 2 and "--date-order" in capsys.readouterr().err
    assert [leg["day"] for leg in answer(capsys, *command, "--date-order", "dmy")["pairings"][0]] == [0, 1]


def test_a_leg_that_cannot_be_flown_is_named_by_its_line(folder, capsys):
    (folder / "bad.csv").write_text("from,to,departure,arrival\nGRU,GIG,08:00,09:00\nGIG,GRU,10:00,10:00\n")
    assert run(["crew", "bad.csv", "--base", "GRU"]) == 2
    said = capsys.readouterr().err
    assert "bad.csv" in said and "line 3" in said and "does not arrive after it leaves" in said


def test_exports(folder):
    for name in ("plan.xlsx", "plan.pdf", "plan.geojson"):
        assert run(["crew", "legs.csv", "--base", "GRU", "--export", name]) == 0
    book = openpyxl.load_workbook("plan.xlsx")
    assert book.sheetnames == ["Legs", "Pairings", "Duties", "Bases", "Uncovered", "Rules"]
    assert list(book["Legs"].values)[3] == (2, 1, 1, "=1", "GRU", "GIG", "08:00", "09:00", "A", "deadhead")
    assert book["Legs"]["D2"].data_type == "s"
    assert "No crew can get" in " ".join(pypdf.PdfReader("plan.pdf").pages[4].extract_text().split())
    names = [
        each["properties"]["name"] for each in json.loads((folder / "plan.geojson").read_text())["features"]
    ]
    assert sorted(names) == ["GIG", "GRU", "POA", "Pairing 1", "Pairing 2"]


def test_a_week_is_planned_or_unrolled(folder, capsys):
    (folder / "week.csv").write_text(
        "from,to,departure,arrival,days,type\nGRU,GIG,08:00,09:00,Mon-Fri,B738\nGIG,GRU,10:00,11:00,12.45..,B738\n"
    )
    assert run(["crew", "week.csv", "--base", "GRU"]) == 0
    said = capsys.readouterr().out
    assert said.startswith("5 pairings for 9 legs, with 1 deadhead") and "B738  Wed 08:00" in said
    month = answer(capsys, "crew", "week.csv", "--base", "GRU", "--from", "2026-03-01", "--to", "2026-03-14")
    assert len(month["pairings"]) == 10 and month["itineraries"][0][0]["departure"] == "2026-03-02T08:00"


def test_an_earlier_plan_is_kept_whole_or_in_part(folder, capsys):
    earlier = answer(capsys, *EXAMPLE, "--cost", "us-pay")
    (folder / "plan.json").write_text(json.dumps(earlier))
    assert answer(capsys, *EXAMPLE, "--keep", "plan.json")["pairings"] == earlier["pairings"]
    locked = answer(capsys, *EXAMPLE, "--keep", "plan.json", "--lock", "2")
    assert locked["kept"] == 1 and earlier["pairings"][1] in locked["pairings"]
    for more, cause in (
        (["plan.json", "--lock", "99"], "no pairing 99"),
        (["legs.csv"], "not a plan of crews"),
    ):
        assert run([*EXAMPLE, "--keep", *more]) == 2 and cause in capsys.readouterr().err
