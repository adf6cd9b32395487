import json
import subprocess
import sys
from xml.etree import ElementTree

import openpyxl
import pytest
from PIL import Image
from pypdf import PdfReader

from routescope.cli.main import run
from support import own_searches

SMALL = [
    "lab",
    "route",
    "--methods",
    "dijkstra,astar",
    "--sizes",
    "50-200x2",
    "--seeds",
    "1",
    "--give-up",
    "100",
]


def test_it_prints_a_table_and_exports_every_run(tmp_path, capsys):
    assert run([*SMALL, "--export", str(tmp_path / "runs.xlsx")]) == 0
    assert "Time grows as" in capsys.readouterr().out
    book = openpyxl.load_workbook(tmp_path / "runs.xlsx")
    assert book.sheetnames == ["Summary", "Runs", "Growth"]
    solved = [row[:2] for row in book["Runs"].values if "solved" in row]
    assert solved == [(title, size) for size in (50, 100, 200) for title in ("Dijkstra", "A*")]


def test_a_chart_is_written_and_the_process_ends_well(tmp_path):
    command = [sys.executable, "-m", "routescope", *SMALL, "--json", "--chart", tmp_path / "chart.png"]
    answer = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    assert answer["complete"] and len(answer["runs"]) == 6 and set(answer["growth"]) == {"dijkstra", "astar"}
    colours = {colour for _, colour in Image.open(tmp_path / "chart.png").convert("RGB").getcolors(10**6)}
    assert {(0x23, 0x60, 0xE8), (0x08, 0x90, 0x68)} <= colours


def test_vector_charts_hold_their_words(tmp_path, qapp):
    for name in ("chart.svg", "chart.pdf"):
        assert run([*SMALL, "helsinki", "--chart", str(tmp_path / name)]) == 0
    svg = " ".join(ElementTree.parse(tmp_path / "chart.svg").getroot().itertext())
    for text in (svg, PdfReader(tmp_path / "chart.pdf").pages[0].extract_text()):
        assert "Dijkstra" in text and "settled" in text and "OpenStreetMap" in text


def test_a_script_adds_a_method(tmp_path, capsys, add_algorithm):
    script = tmp_path / "mine.py"
    script.write_text(
        f"import routescope, {own_searches.__name__} as own\nroutescope.add_algorithm('mine', own.astar)"
    )
    assert (
        run([*SMALL, "--methods", "mine,dijkstra", "--sizes", "60", "--script", str(script), "--json"]) == 0
    )
    mine, ours = json.loads(capsys.readouterr().out)["runs"]
    assert mine["quality"] == pytest.approx(ours["quality"])


@pytest.mark.parametrize("source", ["\ndef (", "\n1 / 0", "\nraise SystemExit(3)"])
def test_a_broken_script_is_blamed_by_its_line(tmp_path, capsys, source):
    (script := tmp_path / "mine.py").write_text(source)
    assert run([*SMALL, "--script", str(script)]) == 2
    assert "mine.py, line 2" in capsys.readouterr().err


def test_a_scripts_main_part_is_left_out(tmp_path):
    (script := tmp_path / "mine.py").write_text("if __name__ == '__main__':\n    raise ValueError")
    assert run([*SMALL, "--sizes", "20", "--script", str(script)]) == 0


@pytest.mark.parametrize(
    "more", [["--sizes", "x"], ["--methods", "magic"], ["--chart", "a.doc"], ["--seeds", "0"]]
)
def test_bad_options_exit_2(more):
    assert run([*SMALL, *more]) == 2


def test_it_exits_1_if_nothing_could_be_run(capsys):
    assert run([*SMALL, "--sizes", "900000"]) == 1
    assert "can have from 2 to" in capsys.readouterr().err
