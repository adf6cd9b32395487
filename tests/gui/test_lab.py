import pytest
from PIL import Image
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from routescope.gui.lab.dialog import LabDialog
from support import own_searches


def open_lab(user, *methods, sizes="30, 60, 120"):
    user.keys("Ctrl+L")
    lab = user.window.findChild(LabDialog)
    user.until(lab.run_button.isEnabled)
    user.press(lab.setup.all_button)
    for name in methods:
        user.press(lab.setup.boxes[name])
    lab.setup.sizes.selectAll()
    QTest.keyClicks(lab.setup.sizes, sizes)
    for path, value in (("seeds", 1), ("give_up_s", 100)):
        lab.setup.form.fields[path].setValue(value)
    return lab


def run(user, lab):
    user.press(lab.run_button)
    user.until(lambda: not lab.jobs.is_busy())


def test_run_look_export_and_come_back(user, tmp_path):
    lab = open_lab(user, "dijkstra", "dfs")
    assert not lab.export_button.isEnabled()
    run(user, lab)
    panel = lab.panel
    assert lab.status.text() == "Made 6 runs."
    assert [row[0].text for row in panel.table.rows] == ["Dijkstra", "Depth-first"]
    user.press(panel.log_y)
    drawn = panel.charts.plots[1].listDataItems()[0].yData
    assert list(drawn) == [run.steps for run in panel.results.runs if run.method == "dijkstra"]
    user.press(panel.tables.buttons["points"])
    assert len(panel.table.rows) == 6

    lab.export(tmp_path / "charts.png")
    lab.export(tmp_path / "table.csv")
    user.until(lambda: not lab.jobs.is_busy())
    assert Image.open(tmp_path / "charts.png").size == (2000, 1120)
    assert (tmp_path / "table.csv").read_text("utf-8-sig").count("Depth-first") == 3

    user.press(lab.setup.jobs.buttons["errands"])
    user.until(lab.run_button.isEnabled)
    assert panel.results is None and "auto" in lab.setup.boxes
    user.press(lab.setup.jobs.buttons["route"])
    user.until(lab.run_button.isEnabled)
    assert len(panel.results.runs) == 6 and lab.setup.sizes.text() == "30, 60, 120"


@pytest.mark.parametrize(
    ("methods", "sizes", "message"),
    [
        ((), "30", "at least one method"),
        (("bfs",), "ten", "not a size"),
        (("bfs",), "900000", "can have from 2"),
    ],
)
def test_what_cannot_be_run_is_explained(user, methods, sizes, message):
    lab = open_lab(user, *methods, sizes=sizes)
    run(user, lab)
    assert message in lab.notice.text
    assert lab.panel.results is None


def test_escape_stops_an_endless_method_and_keeps_the_rest(add_algorithm, new_user):
    add_algorithm("endless", own_searches.endless, title="<b>Endless")
    user = new_user()
    lab = open_lab(user, "bfs", "endless")
    user.press(lab.run_button)
    user.until(lambda: "<b>Endless" in lab.status.text())
    QTest.keyClick(lab, Qt.Key.Key_Escape)
    user.until(lambda: not lab.jobs.is_busy())
    assert lab.isVisible() and lab.status.text() == "Stopped after 1 of 6 runs."
    user.press(lab.run_button)
    user.until(lambda: "<b>Endless" in lab.status.text())
    user.press("Close")
    user.until(lambda: not lab.jobs.is_busy())
    assert not lab.isVisible()
    user.keys("Ctrl+L")
    user.until(lab.run_button.isEnabled)
    assert lab.isVisible() and [run.method for run in lab.panel.results.runs] == ["bfs"]


def test_a_users_search_is_replayed_and_compared(add_algorithm, new_user):
    add_algorithm("mine", own_searches.astar, title="My A*", optimal=True)
    user = new_user()
    user.press("Load example")
    best = user.mode.answer.result.route
    user.press(user.mode.inputs_panel.algorithm.buttons["mine"])
    mine = user.mode.answer.result.route
    assert (mine.algorithm, mine.length_m) == ("mine", pytest.approx(best.length_m))
    user.keys("[")
    for _ in range(3):
        user.keys(".")
    assert 0 < user.canvas.drawing.search.step < mine.settled < best.settled
    comparison = user.tab("Compare")
    user.press(comparison.chips["mine"])
    assert comparison.table.rows[-1][0] == "My A*"
    user.press(comparison.race_button)
    assert any("My A*" in drawing.caption for drawing in user.mode.drawings)


def test_a_users_mistake_shows_in_the_panel(add_algorithm, new_user):
    add_algorithm("mine", lambda search: search.goal.upper())
    user = new_user()
    user.press("Load example")
    user.press(user.mode.inputs_panel.algorithm.buttons["mine"])
    assert "test_lab.py, line" in user.mode.notice.text and "AttributeError" in user.mode.notice.text
