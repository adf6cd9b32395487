import subprocess
import sys

import pytest
from PySide6.QtCore import Qt, QUrl
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from routescope.core import kernel_loading
from routescope.gui.help.manual import pages
from routescope.gui.help.palette import Palette
from routescope.gui.modes.catalogue import MODES

IN_COQUIMBO = (-71.25, -29.91), (-71.26, -29.93)


@pytest.fixture
def newcomer(new_user):
    user = new_user(None)
    user.until(lambda: user.player.is_playing)
    return user


def test_the_first_screen_moves_and_takes_clicks_without_any_kernel(new_user, monkeypatch):
    monkeypatch.setattr(kernel_loading, "_is_warming", True)
    monkeypatch.setattr(kernel_loading.Kernel, "dispatcher", property(lambda kernel: 1 / 0))
    monkeypatch.setattr(
        kernel_loading.Kernel, "_dispatcher", property(lambda _: None, lambda *_: None), raising=False
    )
    user = new_user(None)
    user.until(lambda: user.player.is_playing and user.canvas.is_sharp)
    before, welcome = user.canvas.grab().toImage(), user.window.menus.desk.welcome
    user.until(lambda: user.canvas.grab().toImage() != before)
    assert welcome.isVisible() and not user.window.projects.is_modified
    where = user.canvas.mapTo(user.window, user.at(IN_COQUIMBO[0]))
    user.click(IN_COQUIMBO[0])
    assert not welcome.isVisible() and user.mode.panel.isVisible()
    assert (user.canvas.mapTo(user.window, user.at(IN_COQUIMBO[0])) - where).manhattanLength() <= 2
    assert [bool(point.place) for point in user.mode.inputs.points] == [True, False]
    user.click(IN_COQUIMBO[1])
    assert 2400 < user.mode.answer.result.route.length_m < 5000


def test_each_choice_leads_to_a_working_example(newcomer):
    window = newcomer.window

    def choose(title):
        if not window.menus.desk.welcome.isVisible():
            if window.projects.is_modified:
                newcomer.on_dialog(lambda box: box.button(box.StandardButton.Discard).click())
            newcomer.menu("Help", "First screen")
        newcomer.press(title)
        return window.mode

    assert choose("Watch an algorithm").answer.result.route.cost == 418 and window.guide.is_open
    choose("Draw a graph")
    assert window.editor.is_editing and not window.session.document.map.graph.vertices
    assert round(choose("The world's flights").answer.result.route.length_m) == 12_061_145
    assert window.stage.canvas.basemap.is_globe
    assert choose("Plan deliveries").key == "delivery" and window.mode.state.plan


def test_a_choice_before_the_city_has_come_is_not_overtaken_by_it(new_user):
    user = new_user(None)
    user.press("Draw a graph")
    assert user.window.editor.is_editing and user.window.session.document.map.graph is not None


def test_a_later_start_resumes_and_the_choices_do_not_come_back(newcomer, new_user, tmp_path):
    newcomer.open("helsinki")
    newcomer.switch_to("errands")
    newcomer.canvas.zoom_by(2)
    newcomer.settle()
    view = newcomer.window.stage.view
    newcomer.window.close()
    (user := new_user(None)).settle()
    assert (user.mode.key, user.window.stage.view) == ("errands", view)
    assert not user.window.menus.desk.welcome.isVisible() and not user.window.projects.is_modified

    user.press("Load example")
    user.will_choose(path := tmp_path / "mine.routescope")
    user.menu("Project", "Save as")
    user.window.close()
    (later := new_user(None)).settle()
    assert later.window.projects.path == path and later.mode.state.plan == user.mode.state.plan
    later.window.close()
    path.unlink()
    (last := new_user(None)).settle()
    assert "mine.routescope" in last.window.stage.notice.text and last.window.stage.map


def test_the_map_menu_has_recent_maps_and_reloads_one_that_has_changed(user, tmp_path):
    (path := tmp_path / "edges.csv").write_text("from,to,weight\na,b,1\n")
    user.open(path)
    path.write_text("from,to,weight\na,b,1\nb,c,2\n")
    user.menu("Map", "Reload")
    assert len(user.window.stage.map.ids) == 3
    user.open("helsinki")
    user.window.menus.map.aboutToShow.emit()
    user.window.menus.recent_maps.actions()[0].trigger()
    user.settle()
    assert len(user.window.stage.map.ids) == 3


def find(user, text, title):
    user.keys("Ctrl+K")
    palette = QApplication.activePopupWidget()
    assert isinstance(palette, Palette)
    QTest.keyClicks(palette.field, text)
    user.settle()
    for _ in range([entry.title.partition(",")[0] for entry in palette.shown].index(title)):
        QTest.keyClick(palette.field, Qt.Key.Key_Down)
    QTest.keyClick(palette.field, Qt.Key.Key_Return)
    user.settle()


def test_one_line_finds_commands_algorithms_examples_and_places(user):
    find(user, "bellman", "Bellman–Ford")
    assert user.mode.inputs.algorithm == "bellman-ford"
    scale = user.canvas.target.scale
    find(user, "mannerheimintie 5", "Mannerheimintie 5")
    assert user.canvas.target.scale > scale
    find(user, "errands ex", "Errands example")
    assert user.mode.key == "errands" and user.mode.state.plan
    find(user, "local errands", "Local search")
    assert user.mode.state.method == "local-search"
    find(user, "new grid", "New grid")
    assert user.window.stage.map.grid


def test_f1_opens_the_page_for_what_is_on_screen(user):
    manual = user.window.menus.desk.manual
    for key in MODES:
        user.switch_to(key)
        user.keys("F1")
        assert manual.isVisible() and manual.page.path.name == f"{key}.md"
        manual.hide()
    for name in pages():
        manual.show_page(name)
        assert len(manual.page.toPlainText()) > 500 and "](" not in manual.page.toPlainText()[:2000]
    manual.show_page("walk-throughs/lecture.md")
    manual.page.anchorClicked.emit(QUrl("../viewer.md#limits"))
    assert manual.page.path.name == "viewer.md" and manual.page.verticalScrollBar().value() > 500


def test_a_mac_deletes_with_backspace_and_reads_of_its_command_key(user, monkeypatch):
    user.menu("Map", "New graph")
    user.click(user.canvas.rect().center())
    user.click(user.window.stage.map.node_id(0))
    user.keys("Backspace")
    assert not user.window.session.document.map.graph.vertices
    monkeypatch.setattr(sys, "platform", "darwin")
    user.window.status.set_hint("Ctrl+Z undoes an edit.")
    assert user.window.status.text.text() == "⌘Z undoes an edit."


def test_the_start_imports_nothing_that_it_does_not_need():
    modules = "routescope.cli.open, routescope.gui.shell.launch, routescope.gui.modes.route.mode"
    script = f"import sys, {modules}; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", script], text=True).split())
    slow = {
        "numba",
        "networkx",
        "pyqtgraph",
        "pyproj",
        "pyogrio",
        "PIL",
        "routescope.core.formats.tables.reading",
    }
    assert loaded & slow == set()
