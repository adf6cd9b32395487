"""Maps, projects and exports, through the window."""

import json
import shutil
from xml.etree import ElementTree

import gpxpy
import pypdf
import pytest
from PIL import Image
from PySide6.QtWidgets import QMessageBox

from routescope.gui.shell.project_files import recent_files
from support import write_square

Button = QMessageBox.StandardButton


def will_answer(user, button):
    user.on_dialog(lambda box: box.button(button).click())


def test_a_map_opens_by_dialog_and_by_drop_and_that_can_be_undone(user, tmp_path):
    user.will_choose(write_square(tmp_path / "town") / "edges.txt")
    user.menu("Map", "Open a map…")
    assert len(user.window.stage.map.ids) == 5
    user.drop(write_square(tmp_path / "city", side=7000))
    assert user.window.stage.map.x.max() == 14000
    assert recent_files() == [str(tmp_path / "city"), str(tmp_path / "town" / "edges.txt")]
    user.keys("Ctrl+Z")
    assert user.window.stage.map.x.max() == 2000


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("gone.osm", None),
        ("empty.osm.pbf", b""),
        ("cut.osm", b"<osm><node id="),
        ("cat.png", b"\x89PNG\r\n\0"),
    ],
)
def test_a_bad_file_is_named_and_leaves_the_open_map(user, tmp_path, name, content):
    user.press("Load example")
    before = user.window.stage.map, user.mode.answer
    if content is not None:
        (tmp_path / name).write_bytes(content)
    user.drop(tmp_path / name)
    assert name in user.window.stage.notice.text
    assert (user.window.stage.map, user.mode.answer) == before


def test_two_way_reading_is_offered(new_user, tmp_path):
    user = new_user(write_square(tmp_path / "town", two_way=False))
    user.press("Read it as two-way")
    assert user.window.session.network.conditions.components.largest == 5
    assert "one-way" not in user.window.stage.notice.text


def test_a_project_comes_back_as_it_was_left(user, tmp_path):
    user.press("Load example")
    user.press("Fastest")
    user.right_click(
        tuple(user.mode.answer.result.course.rows[20].reshape(2, 2).mean(axis=0)), "Close this edge"
    )
    user.menu("View", "Node ids")
    user.keys("+")
    before = user.window.project()
    assert user.window.windowTitle().startswith("•")
    user.will_choose(path := tmp_path / "day.routescope")
    user.keys("Ctrl+S")
    assert user.window.windowTitle().startswith("day")
    user.keys("Ctrl+N")
    user.menu("View", "Node ids")
    user.open("us-airports")
    user.drop(path)
    after = user.window.project()
    assert (after.document, after.layers) == (before.document, before.layers)
    assert (after.view.x, after.view.y) == pytest.approx((before.view.x, before.view.y), abs=1e-7)
    assert user.mode.answer.result.route.length_m == before.document.modes["route"].plan.length_m
    assert not user.window.projects.is_modified


def test_closing_asks_about_unsaved_work(user, tmp_path):
    user.press("Load example")
    will_answer(user, Button.Cancel)
    user.keys("Ctrl+Q")
    assert user.window.isVisible()

    def save(box):
        box.button(Button.Save).click()
        user.will_choose(tmp_path / "day.routescope")

    user.on_dialog(save)
    user.keys("Ctrl+Q")
    assert not user.window.isVisible()
    assert json.loads((tmp_path / "day.routescope").read_bytes())["modes"]["route"]["plan"]["length_m"] > 0


def test_work_is_recovered_after_a_crash(new_user):
    crashed = new_user()
    crashed.press("Load example")
    crashed.until(crashed.window.projects.recovery.path.exists)
    assert not new_user().window.projects.recovery.orphans()  # its window still lives
    crashed.window.projects.recovery.release()

    user = new_user()
    user.window.projects.offer_recovery_soon()
    user.open("us-airports")
    user.press("Recover it")
    assert user.window.session.document == crashed.window.session.document
    assert user.window.projects.is_modified and not user.window.projects.recovery.orphans()


def test_a_moved_map_is_found_again(new_user, tmp_path):
    user = new_user(write_square(tmp_path / "town"))
    user.click("1")
    user.click("5")
    user.will_choose(path := tmp_path / "day.routescope")
    user.keys("Ctrl+S")
    shutil.move(tmp_path / "town", tmp_path / "moved")
    user = new_user(path)
    assert "no longer at" in user.window.stage.notice.text
    user.will_choose(tmp_path / "moved" / "nodes.txt")
    user.press("Find the map…")
    assert user.mode.answer.result.route.length_m == 3000


def test_a_failed_save_keeps_the_work_unsaved(user, tmp_path):
    user.press("Load example")
    (tmp_path / "stick").mkdir()
    user.will_choose(tmp_path / "stick" / "day.routescope")
    user.keys("Ctrl+S")
    shutil.rmtree(tmp_path / "stick")
    user.press("Fastest")
    user.keys("Ctrl+S")
    assert "not saved" in user.window.stage.notice.text and user.window.projects.is_modified


def test_the_route_and_the_view_export(user, tmp_path):
    user.press("Load example")
    user.player.skip()
    length = user.mode.answer.result.route.length_m
    track = gpxpy.parse(user.export("Route", tmp_path / "route.gpx").read_text(encoding="utf-8"))
    assert track.length_2d() == pytest.approx(length, rel=0.01)
    with Image.open(user.export("Picture", tmp_path / "view.png")) as picture:
        assert picture.size == (2 * user.canvas.width(), 2 * user.canvas.height())
    drawing = "".join(ElementTree.parse(user.export("Picture", tmp_path / "view.svg")).getroot().itertext())
    page = pypdf.PdfReader(user.export("Picture", tmp_path / "view.pdf")).pages[0].extract_text()
    for text in (drawing, page):
        assert "OpenStreetMap" in text and "Searched" in text


@pytest.mark.parametrize("suffix", ["gif", "webp"])
def test_the_animation_exports(new_user, tmp_path, suffix):
    user = new_user(write_square(tmp_path / "town"))
    user.window.resize(900, 500)
    user.settle()
    user.click("1")
    user.click("5")
    user.player.seek(0.5)
    with Image.open(user.export("Animation", tmp_path / f"search.{suffix}")) as film:
        assert film.n_frames > 5  # a small graph has a picture for each step
    assert user.player.share == 0.5
