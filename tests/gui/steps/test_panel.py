import pytest
from pypdf import PdfReader
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from routescope.core.sketches.gallery import GALLERY
from routescope.core.steps.catalogue import LESSONS
from routescope.gui.help.lessons import watch
from routescope.gui.steps.ink import Words
from support import own_searches
from support.own_searches import edit, mend


class Student:
    """Reads the panel as it is painted."""

    def __init__(self, user):
        self.user, self.guide = user, user.window.guide

    @property
    def panel(self):
        return self.guide.controls.panel

    @property
    def text(self):
        return self.panel.sheet.moment.text

    @property
    def asides(self):
        return " ".join(f"{each.title} {each.text}" for each in self.panel.sheet.asides)

    def words(self, is_struck=False):
        return [
            mark.text
            for mark in self.panel.sheet.page.marks
            if isinstance(mark, Words) and mark.style.is_struck == is_struck
        ]

    def mark(self, name):
        node = self.user.window.stage.map.find_node(name)
        return next(mark for mark in self.user.canvas.drawing.vertices if mark.node == node)

    def click_row(self, vertex):
        spot = next(spot for spot in self.panel.sheet.page.spots if spot.vertex == vertex)
        QTest.mouseClick(
            self.panel.sheet, Qt.MouseButton.LeftButton, pos=QPoint(int(spot.left + 9), int(spot.top + 9))
        )
        self.user.settle()

    def choose(self, title):
        (menu := self.panel.chooser.menu()).popup(QPoint(0, 0))
        self.user._choose(menu, title)
        self.user.settle()


@pytest.fixture
def student(user):
    user.window.editor.open_example(GALLERY["romania"])
    user.settle()
    user.keys("[")
    return Student(user)


def test_it_opens_on_a_small_graph_and_steps_by_line_vertex_and_phase(student):
    user = student.user
    assert student.panel.isVisible() and student.text.startswith("Arad is the start")
    user.mode.inputs_panel.points.fields[1].setFocus()
    for key in ("PgDown", "F8", "Shift+F8"):
        user.keys(key)
    assert (
        student.text.startswith("Sibiu has the least f") and user.mode.inputs.points[1].place == "Bucharest"
    )
    assert [student.mark(name).state for name in ("Arad", "Sibiu", "Zerind", "Iasi")] == [
        "settled",
        "current",
        "queued",
        "unseen",
    ]
    user.keys("Ctrl+F8")
    assert student.text.endswith("costs 418.")
    for _ in range(4):
        user.keys("PgUp")
    assert "418 is less than the 450" in student.text and "450" in student.words(is_struck=True)
    assert (student.mark("Bucharest").label, student.mark("Bucharest").old_label) == ("418", "450")
    user.press(student.panel.unit.buttons["VERTEX"])
    user.press("Step back")
    assert student.text.startswith("Pitesti has the least f")


def test_a_click_runs_to_a_vertex_and_a_row_and_its_vertex_select_each_other(student):
    user = student.user
    user.click("Pitesti")
    assert student.text.startswith("Pitesti has the least f") and "140 + 80 + 97" in student.asides
    student.click_row(user.window.stage.map.find_node("Timisoara"))
    assert student.mark("Timisoara").ring and not student.mark("Pitesti").ring
    assert student.text.startswith("Pitesti") and "still in the queue" in student.asides
    user.right_click("Iasi", "Why this label?")
    assert "No way to Iasi" in student.asides
    user.press("Close the steps")
    user.click("Iasi")
    assert user.mode.inputs.points[1].place == "Iasi" and not student.panel.isVisible()


def test_your_turn_stops_asks_and_gives_reasons(student):
    user = student.user
    user.press("Your turn")
    assert "Which vertex leaves the queue next?" in student.asides
    user.click("Zerind")
    assert "Not Zerind" in student.asides and "Its f is 449" in student.asides
    user.click("Sibiu")
    assert "Right" in student.asides and student.text.startswith("Sibiu has the least f")
    user.keys("Space")
    assert not user.player.is_playing and "0 of 1 right" in student.asides
    queue = student.panel.sheet.moment.tables[0]
    assert queue.rows[0].cells[0] == "Fagaras"  # by name, and not the answer
    user.click("Rimnicu Vilcea")
    user.until(lambda: "1 of 2 right" in student.asides)


def test_the_menu_tells_other_algorithms_and_follows_the_graph(student):
    user = student.user
    student.choose("Dijkstra")
    assert user.mode.inputs.algorithm == "dijkstra" and not user.player.is_playing
    student.choose("Kruskal")
    user.keys("]")
    assert "19 edges join every vertex" in student.text
    user.right_click("Eforie", "Close")
    assert "18 edges join every vertex" in student.text
    user.press(user.mode.inputs_panel.algorithm.buttons["bfs"])
    assert student.panel.title == "Breadth-first" and user.player.is_playing


def test_present_shows_only_the_graph_and_the_panel_and_follows_a_clicker(student):
    user, window = student.user, student.user.window
    user.keys("F5")
    assert window.isFullScreen() and student.panel.sheet.page.scale > 1
    assert not any(
        each.isVisible()
        for each in (window.bar, user.mode.panel, window.status, user.player, window.editor.bar)
    )
    user.keys("PgDown")
    assert student.text.startswith("Arad has the least f")
    user.keys("Esc")
    assert not window.isFullScreen() and window.bar.isVisible() and user.player.isVisible()
    assert student.panel.sheet.page.scale == 1 and student.text.startswith("Arad has")


def test_the_exports_follow_the_unit_and_leave_the_panel_where_it_is(student, tmp_path):
    user = student.user
    user.press(student.panel.unit.buttons["VERTEX"])
    assert len(PdfReader(user.export("Slides", tmp_path / "a.pdf")).pages) == 8
    assert "| 5 | Pitesti |" in user.export("Trace table", tmp_path / "a.md").read_text("utf-8")
    assert student.text.startswith("Arad is the start")


def test_on_a_city_it_tells_the_moment_at_which_the_wave_was_paused(user):
    student = Student(user)
    user.press("Load example")
    user.player.seek(0.15)
    step = user.canvas.drawing.search.step
    assert not student.guide.is_open
    user.press("Steps")
    assert (
        f"Vertex {step:,} of" in student.panel.sheet.moment.caption
        and user.canvas.drawing.search.step == step
    )
    assert "has the least d" in student.text and student.panel.sheet.moment.tables[0].rows[0].has_left
    user.press(student.panel.follow)
    for _ in range(5):
        user.keys("Shift+F8")
        (current,) = [mark.node for mark in user.canvas.drawing.vertices if mark.state == "current"]
        assert user.canvas.rect().contains(user.at(user.window.stage.map.node_id(current)))
    assert user.canvas.drawing.search.step == step + 5
    student.choose("Floyd")
    assert "steps on these" in student.text and "Try it on fewer" in student.text


def test_a_search_that_finds_nothing_is_told(user):
    student = Student(user)
    user.window.editor.open(GALLERY["nested-components"].sketch, "W", "P", "bfs")
    user.settle()
    user.keys("]")
    assert "different strong components" in student.text and student.mark("V").state == "settled"


def test_every_algorithm_opens_in_the_window_and_plays_to_its_end(user):
    student = Student(user)
    for key, lesson in LESSONS.items():
        watch(user.window, key)
        user.until(
            lambda lesson=lesson: (
                (lecture := student.guide.lecture) and lecture.scene and student.panel.title == lesson.title
            )
        )
        user.settle()
        for share in (0.3, 0.7, 1):
            user.player.seek(share)
            user.window.repaint()
        assert student.panel.sheet.moment.phase == "Result", key


def test_a_script_is_opened_checked_mended_and_run_once_for_each_question(student, script):
    user, runs = student.user, script.with_name("runs.log")
    edit(
        script,
        "    queue = [",
        f"    with open({str(runs)!r}, 'a') as log:\n        log.write('x')\n    queue = [",
    )
    user.will_choose(script)
    student.choose("Open your own")
    assert runs.read_text() == "x" and "This route costs 450, but the best costs 418" in student.text
    user.keys("[")
    user.keys("F8")
    moment = student.panel.sheet.moment
    assert list(moment.lesson.code.values())[moment.line].strip() == "search.settle(u, parent[u])"
    user.press("Check")
    user.press("Show it on that graph")
    assert len(user.window.stage.map.ids) == 3 and "Dijkstra" in student.text
    assert student.panel.sheet.moment.tone == "fault"
    mend(script)
    user.until(lambda: not user.mode.answer.result.route.notes)
    user.settle()
    user.keys("]")
    assert student.text.endswith("That is the best.")
    edit(script, "return path_to(u, parent)", "return path_to(u, parent")
    user.until(lambda: "not valid Python" in user.window.stage.notice.text)
    edit(script, "return path_to(u, parent", "return 1 / 0")
    user.until(lambda: student.panel.sheet.moment and "ZeroDivisionError" in student.text)
    assert not user.window.stage.notice.text
    user.keys("F7")
    assert student.text.startswith("T is settled")


def test_a_users_search_on_a_city_is_told_over_its_wave(add_algorithm, new_user):
    add_algorithm("mine", own_searches.astar)
    student = Student(user := new_user())
    user.press("Load example")
    user.press(user.mode.inputs_panel.algorithm.buttons["mine"])
    user.keys("[")
    user.keys("F4")
    for _ in range(3):
        user.keys("F8")
    assert "is settled at" in student.text and 0 < user.canvas.drawing.search.step <= 3


@pytest.mark.parametrize("job", ["delivery", "crew"])
def test_the_best_plans_are_scrubbed_and_the_map_follows(user, job):
    mode = user.switch_to(job)
    user.press("Load example")
    best, chart = mode.state.plan, user.tab("Convergence")
    assert chart.slider.isVisible()
    QTest.keyClick(chart.slider, Qt.Key.Key_Home)
    user.settle()
    assert mode.card.figures.badge == "An earlier plan" and mode.view.plan != best
    assert mode.state.plan is best and chart.caption.text().startswith("Plan 1 of")
    user.tab("Compare methods")
    assert mode.view.plan == best
