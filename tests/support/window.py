"""A real window for tests, and a user who works it with clicks and keys."""

import gc
import sys
import threading
import time
import traceback

import pytest
from PySide6.QtCore import QEvent, QMimeData, QPoint, QPointF, Qt, QTimer, QUrl
from PySide6.QtGui import QContextMenuEvent, QDragEnterEvent, QDropEvent, QMouseEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QFileDialog, QLineEdit, QScrollArea

LEFT, NO_KEYS = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier


def jobs_at_work():
    frames = sys._current_frames()
    return "\n".join(
        f"{thread.name}\n{''.join(traceback.format_stack(frames[thread.ident]))}"
        for thread in threading.enumerate()
        if thread.ident in frames and thread is not threading.main_thread()
    )


class User:
    """Every action waits until the window has finished what it started, unless `wait` is False."""

    def __init__(self, window):
        self.window, self.canvas, self.player = window, window.stage.canvas, window.stage.player

    @property
    def mode(self):
        return self.window.mode

    def until(self, condition, seconds=120):
        deadline = time.monotonic() + seconds
        while not condition():
            assert time.monotonic() < deadline, f"the window did not get there in time\n{jobs_at_work()}"
            QApplication.processEvents()
            time.sleep(0.002)  # unlike QTest.qWait, this lets the workers run

    def settle(self, wait=True):
        QApplication.processEvents()
        if wait:
            self.until(lambda: not self.window.jobs.is_busy() and not self.canvas.is_gliding)
            QApplication.processEvents()
            QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)

    def open(self, source):
        self.window.open(source)
        self.settle()

    def switch_to(self, key):
        self.press(self.window.bar.modes.buttons["route" if key == "tours" else key])
        if key == "tours":
            self.press("Tour")
        return self.mode

    def press(self, button, wait=True):
        """A button, or the visible one with this text or accessible name."""
        if isinstance(button, str):
            shown = [each for each in self.window.findChildren(QAbstractButton) if each.isVisible()]
            button = next(each for each in shown if button in (each.text(), each.accessibleName()))
        assert button.isVisible() and button.isEnabled()
        for area in self.window.findChildren(QScrollArea):
            if area.isAncestorOf(button):
                area.ensureWidgetVisible(button)
        QTest.mouseClick(button, LEFT, NO_KEYS, QPoint(min(8, button.width() // 2), button.height() // 2))
        self.settle(wait)

    def at(self, place):
        """The pixel of a node id, of an (x, y) or of anything with `x` and `y`, such as a marker."""
        if isinstance(place, QPoint):
            return place
        if isinstance(place, str):
            map = self.window.stage.map
            place = map.x[map.find_node(place)], map.y[map.find_node(place)]
        return self.canvas.position_of(*(place if isinstance(place, tuple) else (place.x, place.y)))

    def click(self, place, modifier=NO_KEYS, wait=True):
        QTest.mouseClick(self.canvas, LEFT, modifier, self.at(place))
        self.settle(wait)

    def move(self, widget, point, buttons=Qt.MouseButton.NoButton):
        where = QPointF(point), QPointF(widget.mapToGlobal(point))
        QApplication.sendEvent(
            widget, QMouseEvent(QEvent.Type.MouseMove, *where, Qt.MouseButton.NoButton, buttons, NO_KEYS)
        )

    def drag(self, *places, widget=None, wait=True):
        widget, points = widget or self.canvas, [self.at(place) for place in places]
        QTest.mousePress(widget, LEFT, NO_KEYS, points[0])
        for point in points[1:]:
            self.move(widget, point, LEFT)
            self.settle(wait)
        QTest.mouseRelease(widget, LEFT, NO_KEYS, points[-1])
        self.settle(wait)

    def drop(self, path):
        content = QMimeData()
        content.setUrls([QUrl.fromLocalFile(str(path))])
        how = QPointF(self.window.rect().center()), Qt.DropAction.CopyAction, content, LEFT, NO_KEYS
        try:
            entering = QDragEnterEvent(*how)
        except TypeError:  # older Qt takes whole pixels
            entering = QDragEnterEvent(self.window.rect().center(), *how[1:])
        QApplication.sendEvent(self.window, entering)
        QApplication.sendEvent(self.window, QDropEvent(*how))
        self.settle()

    def hover(self, place):
        """What the map tells about a place."""
        seen = []
        self.canvas.hovered.connect(seen.append, Qt.ConnectionType.SingleShotConnection)
        self.move(self.canvas, self.at(place))
        self.until(lambda: seen)
        return self.canvas.bubble.text

    def right_click(self, place, title):
        point = self.at(place)
        QApplication.sendEvent(
            self.canvas,
            QContextMenuEvent(QContextMenuEvent.Reason.Mouse, point, self.canvas.mapToGlobal(point)),
        )
        self._choose(QApplication.activePopupWidget(), title)
        self.settle()

    def menu(self, name, title, wait=True):
        """Choose the entry of the Map, Project, View, Export or Help menu that begins with `title`."""
        menu = self.window.bar.menus[name].menu()
        menu.popup(self.window.mapToGlobal(QPoint(10, 40)))
        self._choose(menu, title)
        self.settle(wait)

    def choose(self, button, title):
        """The entry of a button's menu that begins with `title`."""
        button.menu().popup(button.mapToGlobal(QPoint()))
        self._choose(button.menu(), title)
        self.settle()

    @staticmethod
    def _choose(menu, title):
        action = next(each for each in menu.actions() if each.text().startswith(title))
        assert action.isEnabled()
        QTest.mouseClick(menu, LEFT, NO_KEYS, menu.actionGeometry(action).center())

    def keys(self, sequence, wait=True):
        """A shortcut, such as "Ctrl+Z"."""
        # Asked again and again, as a dialog that has just come and gone may take the focus once more.
        self.until(lambda: self.window.isActiveWindow() or self.window.activateWindow())
        QTest.keySequence(self.window.focusWidget() or self.window, sequence)
        self.settle(wait)

    def type(self, field, text, wait=True):
        """Replace a field's text, and press Enter."""
        field.setFocus()
        field.selectAll()
        QTest.keyClick(field, Qt.Key.Key_Delete)
        for letter in text:
            QTest.sendKeyEvent(QTest.KeyAction.Click, field, Qt.Key.Key_unknown, letter, NO_KEYS)
        QTest.keyClick(field, Qt.Key.Key_Return)
        self.canvas.setFocus()
        self.settle(wait)

    def tab(self, title):
        """Open a tab of the drawer, and return its page."""
        drawer = self.window.stage.drawer
        if drawer.current != title:
            QTest.mouseClick(
                drawer.bar, LEFT, NO_KEYS, drawer.bar.tabRect(list(self.mode.tabs).index(title)).center()
            )
        self.settle()
        return self.mode.tabs[title]

    def click_row(self, table, row, column=0):
        table.scrollTo(index := table.model().index(row, column))
        QTest.mouseClick(table.viewport(), LEFT, NO_KEYS, table.visualRect(index).center())
        self.settle()

    def on_dialog(self, answer):
        """Have `answer(dialog)` called on the next modal dialog."""
        timer = QTimer(self.window, interval=5)

        def look():
            if dialog := QApplication.activeModalWidget():
                timer.stop()
                answer(dialog)

        timer.timeout.connect(look)
        timer.start()

    def will_choose(self, path):
        """Type a path into the next file dialog."""

        def answer(dialog):
            assert isinstance(dialog, QFileDialog)
            dialog.setOption(QFileDialog.Option.DontConfirmOverwrite)
            dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
            dialog.accept()

        self.on_dialog(answer)

    def export(self, title, path):
        self.will_choose(path)
        self.menu("Export", title)
        assert path.exists(), self.window.stage.notice.text
        return path

    def save_and_reopen(self, path):
        """Save, begin a new project, and open the saved one."""
        self.will_choose(path)
        self.menu("Project", "Save as")
        self.menu("Project", "New project")
        assert self.window.session.document.is_blank
        self.will_choose(path)
        self.menu("Project", "Open a project")


@pytest.fixture
def new_user(qtbot, tmp_path, monkeypatch, request):
    """Makes windows of 1280×720, on a source or on None. The test fails if one leaves a thread behind."""
    from routescope.gui.application import apply_theme, ensure_application
    from routescope.gui.canvas.tiles.cache import TileStore
    from routescope.gui.shell.window import Window

    monkeypatch.setenv("ROUTESCOPE_STATE", str(tmp_path / "state"))
    if (
        request.path.parent.name != "canvas"
    ):  # tiles that are painted ahead would take half of the tests' time
        monkeypatch.setattr(TileStore, "_ahead", lambda _, level, frame, picture: (level, [], picture))
    ensure_application()
    apply_theme("light")
    windows, threads = [], set(threading.enumerate())

    def make(source="helsinki"):
        windows.append(window := Window())
        window.resize(1280, 720)
        window.show()
        user = User(window)
        user.open(source) if source else window.begin()
        return user

    yield make
    for window in windows:
        window.close_without_asking()
        window.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect()
    gc.freeze()  # or every later test would search the same survivors again
    assert not [each for each in set(threading.enumerate()) - threads if each.name.startswith("job")]


@pytest.fixture
def user(new_user):
    """At a window that shows Helsinki."""
    return new_user()
