"""The window in which a program draws, with the program's end of both pipes in the test's hands."""

import json
import os
import select

import networkx as nx
import pytest
from PIL import Image
from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QApplication

import routescope
from routescope.cli.main import run
from routescope.core.project.document import Document, Project
from routescope.core.project.storage import write_project
from routescope.core.recordings.feed import Feed
from routescope.gui.application import apply_theme, ensure_application
from routescope.gui.shell.window import Window
from routescope.gui.viewer.live.window import LiveWindow
from routescope.gui.viewer.show import Marks, exhibit
from support.window import User

FRAME = {"op": "frame"}
TRIANGLE = [
    {"op": "view", "x": 0, "y": 0, "scale": 1},
    *(
        {"op": "vertex", "id": n, "x": x, "y": y, "size": 40, "colour": "red"}
        for n, x, y in ((1, -100, 0), (2, 100, 0), (3, 0, 100))
    ),
    {"op": "vertex", "id": 3, "label": "<b>Depot</b>"},
    *(
        {"op": "edge", "id": n, "from": a, "to": b, "weight": w}
        for n, a, b, w in ((1, 1, 2, 9), (2, 1, 3, 2), (3, 3, 2, 3))
    ),
    FRAME,
]


class Student(User):
    def __init__(self):
        (source, self._lines), (self._replies, replies) = os.pipe(), os.pipe()
        self.feed = Feed(source, replies=replies)
        self.feed.start()
        os.write(self._lines, b'{"op":"hello","width":640,"height":400,"replies":true}\n')
        self.feed.has_begun.wait()
        self.window = LiveWindow(self.feed)
        self.canvas, self._heard = self.window.canvas, b""
        self.window.show()

    def settle(self, wait=True):
        for _ in range(2):  # the window looks for new lines on a timer, and a paint may ask for another
            if self.window.isVisible():
                self.window._poll()
            QApplication.processEvents()
            self.until(lambda: not self.window.jobs.is_busy())

    def draw(self, *lines):
        os.write(
            self._lines,
            "".join(json.dumps(each) + "\n" for each in (*lines, {"op": "ask", "for": ""})).encode(),
        )
        self.reply("asked")
        self.settle()

    def end(self):
        os.close(self._lines)
        self.until(self.feed.has_ended.is_set)

    def reply(self, event):
        while True:
            while b"\n" not in self._heard:
                self.until(lambda: select.select([self._replies], [], [], 0)[0])
                self._heard += os.read(self._replies, 4096)
            line, _, self._heard = self._heard.partition(b"\n")
            if (reply := json.loads(line))["event"] == event:
                return reply

    def at(self, place):
        return place if isinstance(place, QPoint) else QPoint(*map(round, self.canvas.view.to_screen(*place)))

    def colour_at(self, place):
        return self.canvas.grab().toImage().pixelColor(self.at(place)).name()


@pytest.fixture
def student(qtbot):
    ensure_application()
    apply_theme("light")
    student = Student()
    student.draw(*TRIANGLE)
    yield student
    student.window.close()
    student.window.jobs.close()
    student.window.deleteLater()


def paint(colour):
    return {"op": "vertex", "id": 1, "colour": colour}


def test_the_player_follows_and_can_be_stepped_while_the_program_goes_on(student):
    student.draw(paint("lime"), FRAME, {"op": "hold"}, paint("black"))
    assert student.colour_at((-100, 0)) == "#00ff00"
    student.draw(paint("blue"), FRAME)
    student.press("Pause")
    student.draw(paint("yellow"), FRAME)
    seen = [student.colour_at((-100, 0))]
    for key in ",,.":
        student.canvas.setFocus()
        student.keys(key)
        seen.append(student.colour_at((-100, 0)))
    student.press("Follow live")
    assert [*seen, student.colour_at((-100, 0))] == ["#0000ff", "#00ff00", "#ff0000", "#00ff00", "#ffff00"]
    student.end()
    student.settle()
    assert "has ended" in student.window.status.text.text() and student.window.isVisible()


def test_clicks_keys_and_closing_come_back(student):
    student.drag((-100, 0), (-60, 20))
    student.click((100, 0))
    assert student.reply("click")["vertex"] == 2
    student.click((0, 0))
    assert student.reply("click")["edge"] == 1
    student.keys("Return")
    assert student.reply("key")["key"] == "Return"
    student.window.close()
    assert student.reply("closed")


def test_hovering_and_searching_tell_of_a_vertex_in_plain_text(student):
    student.move(student.canvas, student.at((0, 100)))
    assert student.canvas.bubble.text.splitlines()[:2] == ["Vertex 3", "<b>Depot</b>"]
    student.type(student.window.search, "depot")
    assert (student.canvas.view.x, student.canvas.view.y) == (0, 100)
    student.press("Show everything")
    assert student.canvas.view.y == pytest.approx(50) and student.canvas.view.scale > 2


def test_bad_lines_and_missing_files_are_told_and_the_rest_is_drawn(student):
    student.draw({"op": "vertex", "id": 2, "icon": "lost.png"}, paint("rouge"), paint("cyan"), FRAME)
    student.until(lambda: "lost.png" in student.window.notice.text)
    assert "Line 13: 'colour' must be" in student.window.notice.text
    assert [student.colour_at((x, 0)) for x in (-100, 100)] == ["#00ffff", "#ff0000"]


def test_a_saved_recording_plays_again(student, tmp_path):
    student.draw(paint("lime"), FRAME, paint("blue"), FRAME)
    for title, name in (("Recording", "run.jsonl"), ("Picture", "run.svg")):
        student.will_choose(tmp_path / name)
        student.window.export_button.menu().popup(QPoint())
        student._choose(student.window.export_button.menu(), title)
        student.settle()
    assert "&lt;b&gt;Depot" in (tmp_path / "run.svg").read_text()
    assert run(["view", str(tmp_path / "run.jsonl"), "--out", str(tmp_path / "run.webp")]) == 0
    with Image.open(tmp_path / "run.webp") as film:
        brightest = []
        for frame in range(film.n_frames):
            film.seek(frame)
            pixel = film.convert("RGB").getpixel((film.width // 2 - 100, film.height // 2))
            brightest.append(pixel.index(max(pixel)))
    assert brightest == [0, 1, 2]


def test_the_drawing_becomes_a_map_for_the_built_in_searches(student):
    student.press("Use as a map")
    (window,) = [
        each for each in QApplication.topLevelWidgets() if isinstance(each, Window) and each.isVisible()
    ]
    User(window).settle()
    route = window.session.network.route(["1", "2"])
    window.close_without_asking()
    assert (route.nodes, route.cost) == (["1", "3", "2"], 5)


def test_a_python_viewer_paints_over_real_streets_and_refuses_what_is_not_there(tmp_path):
    network = routescope.Network(routescope.load_map("helsinki"))
    with routescope.Viewer("helsinki", window=False, size=(400, 400)) as viewer:
        viewer.set_path(network.route(["Mannerheimintie", "Unioninkatu"]), colour=(255, 0, 255))
        viewer.save(tmp_path / "picture.png")
        with pytest.raises(routescope.InputError, match="no vertex"):
            viewer.set_vertex("nowhere", colour="red")
        with pytest.raises(routescope.InputError, match="missing"):
            viewer.save(tmp_path / "missing" / "picture.png")
        assert viewer.wait_for_click() is None
    with Image.open(tmp_path / "picture.png") as picture:
        counts = {colour: count for count, colour in picture.convert("RGB").getcolors(1 << 20)}
    assert counts[255, 0, 255] > 200 and len(counts) > 200


def test_a_python_viewer_gives_a_notebook_its_picture():
    with routescope.Viewer(nx.petersen_graph(), window=False) as viewer:
        assert viewer._repr_png_().startswith(b"\x89PNG")


def test_the_styling_of_show_is_saved_with_the_project(new_user, tmp_path):
    user = new_user()
    shown, reference = exhibit(
        nx.path_graph("abc"), Marks(vertex_colours={"b": "magenta"}, edge_labels={("a", "b"): 7})
    )
    write_project(path := tmp_path / "shown.routescope", Project(Document(reference, styling=shown.styling)))
    user.open(path)
    assert user.window.session.document.styling == shown.styling and not user.window.stage.notice.text
    assert user.canvas.grab().toImage().pixelColor(user.at("b") + QPoint(0, 9)).name() == "#ff00ff"
