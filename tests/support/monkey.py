"""A user who does anything at all, and seldom waits."""

import random

from PySide6.QtCore import QPoint, QPointF, Qt, QTimer
from PySide6.QtGui import QContextMenuEvent, QGuiApplication, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QLineEdit,
    QMenu,
    QSlider,
    QTableView,
)

from routescope.core.formats.maps.bundled import BUNDLED_MAPS
from routescope.core.sketches.gallery import GALLERY
from routescope.gui.canvas.layers import LAYER_TITLES
from support.window import LEFT, NO_KEYS

KEYS = (
    "Ctrl+Z",
    "Ctrl+Z",
    "Ctrl+Y",
    "Esc",
    "Space",
    "[",
    "]",
    ",",
    ".",
    "Ctrl+T",
    "Ctrl+R",
    "Ctrl+Return",
    "Del",
)
WORDS = (
    "",
    "0",
    "3",
    "-1",
    "1e9",
    "<b>x",
    "=SUM(A1)",
    "JFK",
    "den",
    "Unioninkatu",
    "60.17,24.94",
    "7:30",
    "é",
)
PASTED = (
    "a b 2\nb c -1\nc a 0",
    "from,to\nA,B\nB,B",
    "0 4\n4 0",
    "digraph { x -> y -> z }",
    "no graph at all!",
    "",
)
MENU_ENTRIES = (*BUNDLED_MAPS.values(), *list(LAYER_TITLES.values()), "Light", "Dark")


class Monkey:
    """Dialogs are opened and dismissed at once, so nothing is written or downloaded."""

    def __init__(self, user, seed):
        self.user, self.window, self.random = user, user.window, random.Random(seed)
        self.habits = {
            self.press_a_button: 26,
            self.click_the_map: 18,
            self.press_a_key: 14,
            self.drag: 8,
            self.work_a_table: 7,
            self.open_a_tab: 6,
            self.turn_a_dial: 4,
            self.type_something: 4,
            self.use_the_context_menu: 3,
            self.zoom: 3,
            self.choose_from_a_menu: 2,
            self.load_the_example: 3,
            self.switch_mode: 2,
            self.begin_a_drawing: 1,
            self.draw: 6,
            self.use_the_editor_s_menus: 1,
        }
        self._doorman = QTimer(self.window, interval=5)
        self._doorman.timeout.connect(self.dismiss)
        self._doorman.start()

    def act(self):
        (habit,) = self.random.choices(list(self.habits), self.habits.values())
        habit()
        self.dismiss()
        self.user.settle(wait=False)

    def dismiss(self):
        if intruder := QApplication.activePopupWidget() or QApplication.activeModalWidget():
            intruder.close()

    def any_of(self, *kinds):
        """As a list of one widget, or of none."""
        found = [each for kind in kinds for each in self.window.findChildren(kind)]
        usable = [each for each in found if each.isVisible() and each.isEnabled()]
        return self.random.sample(usable, min(len(usable), 1))

    def spot_in(self, widget):
        return QPoint(*(self.random.randrange(max(size, 1)) for size in widget.size().toTuple()))

    def spot_on_the_map(self):
        """Often on a marker, or on a vertex of a drawn graph."""
        canvas, sketch = self.user.canvas, self.window.session.document.map.graph
        if sketch and sketch.vertices and self.random.random() < 0.5:
            spot = self.user.at(self.random.choice(sketch.vertices))
            if canvas.rect().contains(spot):
                return spot
        if canvas.drawing.markers and self.random.random() < 0.4:
            spot = self.user.at(self.random.choice(canvas.drawing.markers)) - QPoint(0, 5)
            if canvas.rect().contains(spot):
                return spot
        return self.spot_in(canvas)

    def press_a_button(self):
        for button in self.any_of(QAbstractButton):
            if not self.window.bar.isAncestorOf(button):
                QTest.mouseClick(button, LEFT, NO_KEYS, QPoint(8, button.height() // 2))

    def click_the_map(self):
        shift = Qt.KeyboardModifier.ShiftModifier if self.random.random() < 0.2 else NO_KEYS
        self.user.click(self.spot_on_the_map(), shift, wait=False)

    def press_a_key(self):
        self.user.canvas.setFocus()
        self.user.keys(self.random.choice(KEYS), wait=False)

    def drag(self):
        self.user.drag(*(self.spot_on_the_map() for _ in range(4)), wait=False)

    def work_a_table(self):
        for table in self.any_of(QTableView):
            widget = self.random.choice([table.viewport()] * 3 + [table.horizontalHeader().viewport()])
            QTest.mouseClick(widget, LEFT, NO_KEYS, self.spot_in(widget))
            QTest.keyClick(table, self.random.choice([Qt.Key.Key_Down, Qt.Key.Key_F2, Qt.Key.Key_Delete]))

    def open_a_tab(self):
        bar = self.window.stage.drawer.bar
        QTest.mouseClick(bar, LEFT, NO_KEYS, bar.tabRect(self.random.randrange(bar.count())).center())

    def turn_a_dial(self):
        for dial in self.any_of(QAbstractSpinBox, QSlider, QComboBox):
            QTest.keyClick(dial, self.random.choice([Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_PageUp]))

    def type_something(self):
        for field in self.any_of(QLineEdit):
            self.user.type(field, self.random.choice(WORDS), wait=False)

    def use_the_context_menu(self):
        canvas, spot = self.user.canvas, self.spot_on_the_map()
        event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, spot, canvas.mapToGlobal(spot))
        QApplication.sendEvent(canvas, event)
        if isinstance(menu := QApplication.activePopupWidget(), QMenu):
            QTest.mouseClick(
                menu, LEFT, NO_KEYS, menu.actionGeometry(self.random.choice(menu.actions())).center()
            )

    def zoom(self):
        at, turn = QPointF(self.spot_on_the_map()), QPoint(0, self.random.choice([-360, -120, 120, 360]))
        rest = Qt.MouseButton.NoButton, NO_KEYS, Qt.ScrollPhase.NoScrollPhase, False
        QApplication.sendEvent(self.user.canvas, QWheelEvent(at, at, QPoint(), turn, *rest))

    def choose_from_a_menu(self):
        self.window.menus.actions[self.random.choice(MENU_ENTRIES)].trigger()

    def load_the_example(self):
        self.user.keys("Ctrl+Shift+E", wait=False)

    def stop_presenting(self):
        if self.window.guide.presenter.is_on:
            self.window.guide.present()

    def switch_mode(self):
        self.stop_presenting()
        self.user.press(self.random.choice(list(self.window.bar.modes.buttons.values())), wait=False)

    def begin_a_drawing(self):
        title = self.random.choice(["New graph", "New graph", "New grid", "Edit this graph", None])
        if title:
            self.window.menus.actions[title].trigger()
        else:
            self.window.editor.open_example(self.random.choice(list(GALLERY.values())))

    def draw(self):
        """A vertex or a cell, an edge or a stroke, and then a name, a weight or something pasted."""
        if not self.window.editor.is_editing:
            return
        self.click_the_map()
        self.user.drag(self.spot_on_the_map(), self.spot_on_the_map(), wait=False)
        if self.random.random() < 0.1:
            QGuiApplication.clipboard().setText(self.random.choice(PASTED))
            self.user.keys("Ctrl+V", wait=False)
        elif self.random.random() < 0.5:
            for letter in self.random.choice(("3", "-1", "0", "h=2", "Q", "1e999")):
                QTest.keyClick(self.window.focusWidget() or self.window, letter)
            self.user.keys(self.random.choice(["Return", "Return", "Esc"]), wait=False)

    def use_the_editor_s_menus(self):
        menus = [each for each in self.window.editor.bar.findChildren(QMenu) if each.parent().isVisible()]
        entries = [entry for menu in menus for entry in menu.actions() if "512" not in entry.text()]
        for entry in self.random.sample(entries, min(len(entries), 1)):
            entry.trigger()
