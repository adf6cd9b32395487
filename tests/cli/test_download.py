import io
import json
from pathlib import Path

import pytest

from routescope.cli.main import run
from routescope.core.download.services import Services
from support import mock_services
from support.mock_services import Reply

mock = mock_services.mock


def answer(capsys, *arguments):
    assert run(["download", *arguments, "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_a_downloaded_place_can_be_routed_on_and_is_listed(mock, capsys):
    download = answer(capsys, "Porto", "--yes")
    assert Path(download["path"]).name == "Porto.osm.gz"
    assert run(["route", download["path"], "--from", "1", "--to", "3"]) == 0
    assert "Rua do Almada" in capsys.readouterr().out
    assert answer(capsys, "Porto", "--match", "1") == download
    assert answer(capsys, "--list") == {"downloads": [download]}
    assert mock.paths == ["/search", "/api/interpreter"]


def test_search_lists_the_matches_with_their_credit(mock, capsys):
    assert run(["download", "Porto", "--search"]) == 0
    shown = capsys.readouterr().out
    assert "Porto, Zamora, España" in shown and "OpenStreetMap contributors" in shown
    assert [each["kind"] for each in answer(capsys, "Porto", "--search")["matches"]] == [
        "city",
        "county",
        "village",
    ]
    assert mock.paths == ["/search"]


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.mark.parametrize(("typed", "status", "requests"), [("3\ny\n", 0, 2), ("3\nn\n", 130, 1)])
def test_a_terminal_is_asked_for_the_match_and_the_size(mock, capsys, monkeypatch, typed, status, requests):
    monkeypatch.setattr("sys.stdin", Terminal(typed))
    assert run(["download", "Porto"]) == status
    assert "Download 2.0 × 2.0 km, 4.0 km²?" in capsys.readouterr().out
    assert len(mock.requests) == requests


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "Give one of"),
        (["Porto", "--world"], "Give one of"),
        (["Porto"], "3 places match"),
        (["Porto", "--match", "1"], "11.6 × 5.3 km, 61.5 km². Add --yes"),
        (["Porto", "--match", "2", "--yes"], "--size 10"),
        (["Porto", "--match", "4"], "no match 4"),
        (["Porto", "--yes", "--size", "nan"], "positive number"),
        (["Porto", "--yes", "--size", "80"], "the limit is 2,500 km²"),
        (["--box", "1,2,3"], "four numbers"),
        (["--box", "42,-8,41,-7"], "south, west, north, east"),
        (["--world", "--openflights-url", "nowhere"], "OpenFlights address"),
    ],
)
def test_nothing_is_downloaded_without_a_clear_wish(mock, capsys, arguments, message):
    assert run(["download", *arguments]) == 2
    assert message in capsys.readouterr().err
    assert set(mock.paths) <= {"/search"}


def test_a_box_needs_no_search(mock, capsys):
    assert answer(capsys, "Baixa", "--box", "41.14,-8.62,41.16,-8.60", "--yes")["title"] == "Baixa"
    assert mock.paths == ["/api/interpreter"]


def test_the_world_says_that_it_is_historical(capsys):
    assert run(["download", "--world"]) == 0
    assert "last updated in 2014" in capsys.readouterr().out


def test_a_failing_service_is_no_answer(mock, capsys):
    mock.queued = [Reply(status=403)]
    assert run(["download", "--world"]) == 1
    assert "403 Forbidden" in capsys.readouterr().err


def test_only_the_settings_that_were_given_are_saved(mock, capsys):
    answer(capsys, "--save-settings", "--overpass-url", f"{mock.url}/mine")
    assert Services.saved() == Services(overpass_url=f"{mock.url}/mine")
    assert not mock.requests
