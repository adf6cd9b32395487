import json
import shutil
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest

from routescope.cli.main import run
from routescope.core.project.migrations import VERSION
from support import write_square

PROJECTS = Path(__file__).parent.parent / "release" / "projects"
PLANS = [
    (path.name, key)
    for path in sorted(PROJECTS.glob("*.routescope"))
    for key, state in json.loads(path.read_bytes())["modes"].items()
    if state["plan"]
]


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(PROJECTS, tmp_path / "projects")


def opened(capsys, *arguments):
    assert run(["project", *map(str, arguments), "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_a_converted_project_is_the_same_project(folder, capsys):
    old = opened(capsys, folder / "v1-square.routescope", "--save-as", folder / "new.routescope")
    assert json.loads((folder / "new.routescope").read_bytes())["version"] == old["version"] == VERSION
    assert opened(capsys, folder / "new.routescope") == old
    assert old["warnings"] == [] and old["modes"]["route"]["plan"]["nodes"]


@pytest.mark.parametrize(("name", "mode"), PLANS)
def test_every_plan_of_the_release_exports(name, mode, tmp_path):
    assert run(["project", str(PROJECTS / name), "--mode", mode, "--export", str(tmp_path / "a.xlsx")]) == 0
    assert max(sheet.max_row for sheet in openpyxl.load_workbook(tmp_path / "a.xlsx")) > 1


def test_plans_outlive_their_map_and_still_export(folder, capsys):
    path = folder / "v1-square.routescope"
    before = opened(capsys, path)["modes"]
    shutil.rmtree(folder / "square")
    write_square(folder / "square", side=7, two_way=False)
    after = opened(capsys, path)
    for key, state in after["modes"].items():
        assert state["plan"] == before[key]["plan"]
        if state["plan"] and state["uses_map"]:
            assert state["out_of_date"] and any(f"plan of {key}" in each for each in after["warnings"])
            opened(capsys, path, "--mode", key, "--export", folder / f"{key}.csv")


def test_a_mode_without_a_plan_is_refused(tmp_path, capsys):
    path = PROJECTS / "v1-streets.routescope"
    assert run(["project", str(path), "--mode", "flights", "--export", str(tmp_path / "a.csv")]) == 2
    assert "no plan for 'flights'" in capsys.readouterr().err


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="it needs a device that is always full")
def test_output_to_a_full_disk_is_one_line_and_exit_2():
    command = [sys.executable, "-m", "routescope", "project", PROJECTS / "v1-square.routescope", "--json"]
    with Path("/dev/full").open("w") as full:
        ended = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert (ended.returncode, ended.stderr.count("\n"), "No space" in ended.stderr) == (2, 1, True)
