import errno
import json
import os
import shutil
import signal
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from routescope.core.errors import InputError
from routescope.core.graph.closures import Area, Closures
from routescope.core.monitor import Monitor
from routescope.core.paths.inputs import Point, RouteInputs, RouteRecord
from routescope.core.project.document import Document, MapReference, ModeState, Project, View
from routescope.core.project.linking import MissingMapError, link, open_reference
from routescope.core.project.migrations import VERSION
from routescope.core.project.storage import ChangedOnDiskError, read_project, stamp_of, write_project
from support import write_square

ROUTE = ModeState(
    RouteInputs((Point("1", "=SUM(A1) <b>Sé [ 1,\n2 ]"), Point("3")), algorithm="astar"),
    plan=RouteRecord(200.0, 24.0, ("1", "2", "3")),
)
CLOSURES = Closures(nodes=("4",), areas=(Area("storm", ((0.0, 0.0), (0.1, 0.0), (0.0, 0.1))),))
PROJECT = Project(Document(closures=CLOSURES, modes={"route": ROUTE}), view=View(1, 2, 3), layers={"a": True})


read = read_project


@pytest.fixture
def saved(tmp_path):
    write_project(path := tmp_path / "day.routescope", PROJECT)
    return path


@pytest.fixture
def on_own_map(tmp_path):
    """A project beside the folder of its map."""
    reference, _ = open_reference(MapReference(str(write_square(tmp_path / "old" / "town"))), Monitor())
    project = replace(PROJECT, document=replace(PROJECT.document, map=reference))
    write_project(path := tmp_path / "old" / "day.routescope", project)
    return path


def rewrite(path, change):
    content = json.loads(path.read_text(encoding="utf-8"))
    change(content)
    path.write_text(json.dumps(content), encoding="utf-8")


def test_a_project_reads_back_whole(saved):
    assert read(saved) == PROJECT
    assert json.loads(saved.read_text(encoding="utf-8"))["version"] == VERSION


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_project_saved_again_by_an_editor_opens(saved, encoding):
    saved.write_text(saved.read_text(encoding="utf-8"), encoding=encoding, newline="\r\n")
    assert read(saved) == PROJECT


def test_a_code_page_is_not_guessed(saved):
    saved.write_text(saved.read_text(encoding="utf-8"), encoding="cp1252")
    with pytest.raises(InputError, match="not in UTF-8"):
        read(saved)


def test_a_mode_that_is_not_known_survives_a_save(saved):
    rewrite(saved, lambda content: content["modes"].update(boats={"inputs": {"knots": 7}}))
    write_project(saved, read(saved))
    assert read(saved).document.modes["boats"].inputs == {"knots": 7}


def test_a_newer_project_is_refused_and_left_alone(saved):
    rewrite(saved, lambda content: content.update(version=VERSION + 1))
    before = saved.read_bytes()
    with pytest.raises(InputError, match="newer Routescope"):
        read(saved)
    assert saved.read_bytes() == before


def test_a_project_cut_short_names_its_line(saved):
    saved.write_text("\n".join(saved.read_text(encoding="utf-8").splitlines()[:9]), encoding="utf-8")
    with pytest.raises(InputError, match="cut short") as refusal:
        read(saved)
    assert (refusal.value.file, refusal.value.line) == (str(saved), 9)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda content: content.update(format="other"), "not a Routescope project"),
        (lambda content: content.pop("version"), "no version"),
        (lambda content: content.update(map=3), r"\$\.map"),
        (lambda content: content["view"].update(scale=0), "scale"),
        (lambda content: content["view"].update(x=float("nan")), "NaN"),
        (lambda content: content["modes"]["route"]["inputs"].update(by="charm"), r"modes\.route\.inputs\.by"),
        (lambda content: content["modes"]["route"]["inputs"].update(points=[]), "start and an end"),
    ],
)
def test_damage_is_named(saved, change, cause):
    rewrite(saved, change)
    with pytest.raises(InputError, match=cause):
        read(saved)


def test_a_full_disk_leaves_the_old_project(saved, monkeypatch):
    def write_half(path, data):
        with path.open("wb") as file:
            file.write(data[: len(data) // 2])
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(type(saved), "write_bytes", write_half)
    with pytest.raises(InputError, match="No space left"):
        write_project(saved, Project())
    assert read(saved) == PROJECT
    assert list(saved.parent.iterdir()) == [saved]


@pytest.mark.skipif(sys.platform == "win32", reason="it needs POSIX signals")
def test_a_process_killed_in_the_middle_of_a_save_leaves_the_old_project(saved):
    """The system kills the process at the hundredth byte that it writes."""
    script = """
import pathlib, resource, signal, sys
from routescope.core.project.storage import Project, write_project
signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))
write_project(pathlib.Path(sys.argv[1]), Project())
"""
    assert subprocess.run([sys.executable, "-c", script, saved]).returncode == -signal.SIGXFSZ
    assert [each.stat().st_size for each in saved.parent.iterdir() if each != saved] == [100]
    assert read(saved) == PROJECT


def test_a_project_moves_with_its_map(on_own_map, tmp_path):
    assert json.loads(on_own_map.read_text(encoding="utf-8"))["map"]["source"] == "town"
    path = on_own_map.parent.rename(tmp_path / "new") / on_own_map.name
    linked = link(read(path).document, path, Monitor())
    assert (linked.notes, linked.document.modes["route"]) == ((), ROUTE)


def test_a_moved_map_is_reported_and_can_be_relinked(on_own_map, tmp_path):
    moved = shutil.move(on_own_map.parent / "town", tmp_path / "elsewhere")
    document = read(on_own_map).document
    with pytest.raises(MissingMapError, match="no longer at"):
        link(document, on_own_map, Monitor())
    linked = link(document, on_own_map, Monitor(), str(moved))
    assert (linked.document.map.source, linked.document.modes["route"]) == (str(moved), ROUTE)


@pytest.mark.parametrize(("side", "holds"), [(100, True), (250, False)])
def test_a_changed_map_keeps_the_plan_and_marks_it_if_it_no_longer_holds(on_own_map, side, holds):
    write_square(on_own_map.parent / "town", side=side)
    document = replace(read(on_own_map).document, closures=Closures(nodes=("4",)))
    linked = link(document, on_own_map, Monitor())
    state = linked.document.modes["route"]
    assert "not the one" in linked.notes[0]
    assert (state.inputs, state.plan, not state.out_of_date) == (ROUTE.inputs, ROUTE.plan, holds)
    assert holds or "200 then, 500 now" in state.out_of_date


def test_unknown_keys_are_named_and_follow_their_rows_through_edits(saved):
    def add(content):
        content["author"], content["speeds"]["boat_kmh"] = "A", 9
        content["modes"]["route"]["inputs"]["points"][1]["colour"] = "red"

    rewrite(saved, add)
    project = read(saved)
    assert all(name in project.warnings[0] for name in ("author", "speeds.boat_kmh", "points[].colour"))
    first, last = ROUTE.inputs.points
    edited = ModeState(replace(ROUTE.inputs, points=(first, Point("2"), last)))
    write_project(saved, Project(project.document.with_mode("route", edited)))
    content = json.loads(saved.read_bytes())
    assert (content["author"], content["speeds"]["boat_kmh"]) == ("A", 9)
    assert [row.get("colour") for row in content["modes"]["route"]["inputs"]["points"]] == [None, None, "red"]


def test_a_key_that_a_plan_lacks_takes_its_default(saved):
    rewrite(saved, lambda content: content["modes"]["route"]["plan"].pop("duration_s"))
    project = read(saved)
    assert project.document.modes["route"].plan == replace(ROUTE.plan, duration_s=0.0)
    assert "modes.route.plan.duration_s" in project.warnings[0]


def test_a_damaged_plan_costs_only_itself_and_stays_in_the_file(saved):
    rewrite(saved, lambda content: content["modes"]["route"]["plan"].update(nodes=7))
    project = read(saved)
    assert project.document.modes["route"] == replace(ROUTE, plan=None)
    assert "modes.route.plan.nodes" in project.warnings[0]
    write_project(saved, project)
    assert json.loads(saved.read_bytes())["modes"]["route"]["unread_plan"]["nodes"] == 7


def test_numbers_of_numpy_are_saved_as_numbers(saved):
    state = replace(ROUTE, plan=RouteRecord(np.float64(200), np.int32(24), ("1", np.str_("2"), "3")))
    assert write_project(saved, Project(Document(modes={"route": state}))) == []
    assert read(saved).document.modes["route"] == ROUTE


def test_a_mode_that_cannot_be_saved_spares_the_others(saved):
    modes = {"crew": ModeState(object()), "route": ROUTE, "trips": ModeState(plan=object())}
    warnings = write_project(saved, Project(Document(modes=modes)))
    assert ["crew" in warnings[0], "plan of trips" in warnings[1]] == [True, True]
    assert read(saved).document.modes["route"] == ROUTE


def test_a_file_that_changed_since_it_was_read_is_not_overwritten(saved):
    stamp = stamp_of(saved)
    write_project(saved, theirs := replace(PROJECT, mode="crew"), stamp)
    with pytest.raises(ChangedOnDiskError):
        write_project(saved, PROJECT, stamp)
    assert read(saved) == theirs
