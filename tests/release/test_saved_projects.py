"""Projects as releases saved them. Never write these files again: add new ones."""

import json
import shutil
from dataclasses import astuple
from pathlib import Path

import pytest

from routescope.core.project.migrations import VERSION
from routescope.core.project.storage import read_project, write_project
from routescope.gui.modes.catalogue import MODES

SAVED = sorted((Path(__file__).parent / "projects").glob("*.routescope"))


def holds(new, old):
    """Whether all of the old is in the new, which may have more keys."""
    if isinstance(old, dict):
        return all(key in new and holds(new[key], value) for key, value in old.items())
    if isinstance(old, list):
        return len(new) == len(old) and all(map(holds, new, old))
    return new == old


def test_every_mode_has_a_saved_plan():
    modes = [json.loads(path.read_bytes())["modes"] for path in SAVED]
    assert {key for each in modes for key, state in each.items() if state["plan"]} == set(MODES)


@pytest.mark.parametrize("path", SAVED, ids=lambda path: path.stem)
def test_nothing_is_lost_on_the_way_through(path, tmp_path):
    copy = shutil.copytree(path.parent, tmp_path / "projects") / path.name
    project = read_project(copy)
    assert (project.warnings, write_project(copy, project)) == ((), [])
    assert holds(json.loads(copy.read_bytes()), json.loads(path.read_bytes()) | {"version": VERSION})


def test_the_reasons_of_version_1_get_their_codes():
    plans = [state.plan for path in SAVED if (state := read_project(path).document.modes.get("delivery"))]
    unserved = [each for plan in plans if plan for each in plan.unserved]
    assert all(each.code for each in unserved)
    assert any(each.code == "crowded-out" and "rowded out" in each.reason for each in unserved)


@pytest.mark.parametrize("path", SAVED, ids=lambda path: path.stem)
def test_the_plans_show_without_being_made_again(path, new_user):
    user, saved = new_user(path), read_project(path).document
    assert "plan" not in user.window.stage.notice.text
    for key, state in saved.modes.items():
        mode = user.switch_to(key)
        assert mode.card.figures and mode.state == state and mode.exports()
    assert not user.window.projects.is_modified


@pytest.mark.parametrize("key", MODES)
def test_the_saved_view_goes_to_the_projects_map_and_not_to_the_one_before(key, new_user, tmp_path):
    path = next(
        path for path in reversed(SAVED) if json.loads(path.read_bytes())["modes"].get(key, {}).get("plan")
    )
    author = new_user(path)
    author.switch_to(key)
    author.canvas.zoom_by(3, 100, 100)
    author.settle()
    write_project(path := tmp_path / "zoomed.routescope", saved := author.window.project())
    assert astuple(new_user(path).window.stage.view) == pytest.approx(astuple(saved.view))
    user = new_user("coquimbo")
    user.canvas.zoom_by(2)  # a view that is only fitted follows each mode's cards
    user.settle()
    before = user.window.stage.view
    user.switch_to(key)
    user.open(path)
    assert astuple(user.window.stage.view) == pytest.approx(astuple(saved.view))
    user.switch_to("route")
    user.open("coquimbo")
    # A drawer that opens keeps the map's top where it is, and so moves its centre a little.
    assert astuple(user.window.stage.view) == pytest.approx(astuple(before), abs=0.03)
