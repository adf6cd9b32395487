"""The panel's widgets: the chooser of algorithms, the sheet, and the few controls."""

from dataclasses import replace

from PySide6.QtCore import QPointF, QRect, QRectF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QRegion,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QCheckBox, QMenu, QToolButton, QWidget

from routescope.core.steps.step import Unit
from routescope.core.steps.timeline import Moment
from routescope.gui import theme
from routescope.gui.canvas.sprites import rectangles
from routescope.gui.steps.grids import Page, Spot
from routescope.gui.steps.ink import paint_marks
from routescope.gui.steps.sheet import CODE, Aside, lay_out
from routescope.gui.widgets.basics import boxed, column, label, plain_tip, plain_title, row, rule, tool_button
from routescope.gui.widgets.choices import Segments
from routescope.gui.widgets.notice import Notice

WIDTH = 392
_UNITS = {
    "LINE": ("Line", "One line of the code at a time (F8, and F7 back)"),
    "VERTEX": ("Vertex", "One vertex or one move at a time (Shift+F8)"),
    "PHASE": ("Phase", "One phase at a time, such as a round (Ctrl+F8)"),
}


class SheetView(QWidget):
    """It repaints only the lines that differ from the last moment's."""

    vertex_chosen = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setAccessibleName("The code, the reason for this step, and the algorithm's data")
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.moment: Moment | None = None
        self.asides: list[Aside] = []
        self.page = Page(theme.current())

    def show_moment(
        self, moment: Moment | None, asides: list[Aside], current: int | None, selected: int | None
    ) -> None:
        if not (moment and self.moment and moment.caption == self.moment.caption):
            self.page.scrolled.clear()
        self.moment, self.asides, self.page.current, self.page.selected = moment, asides, current, selected
        self.setAccessibleDescription(
            " ".join([moment.text, *(f"{each.title} {each.text}" for each in asides)]) if moment else ""
        )
        self._lay_out()

    def set_scale(self, scale: float) -> None:
        self.page.scale = scale
        self._lay_out()

    def _lay_out(self) -> None:
        old, self.page = self.page, replace(self.page, colours=theme.current(), marks=[], spots=[])
        if self.moment:
            lay_out(self.page, self.moment, self.asides, self.width(), self.height())
        region = QRegion()
        for top, height in {mark[:2] for mark in set(old.marks) ^ set(self.page.marks)}:
            region += QRect(0, int(top) - 1, self.width(), int(height) + 4)
        self.update(region) if old.colours is self.page.colours else self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._lay_out()

    def paintEvent(self, event: QPaintEvent) -> None:
        bands = [(box.top() - 2, box.bottom() + 3) for box in rectangles(event.region())]
        marks = [
            mark for top, bottom in bands for mark in self.page.marks if top - mark[1] < mark[0] < bottom
        ]
        with QPainter(self) as painter:
            for box in rectangles(event.region()):
                painter.fillRect(box, QColor(self.page.colours.panel))
            wanted = set(marks)
            paint_marks(painter, (mark for mark in self.page.marks if mark in wanted), on_screen=True)

    def _spots_at(self, at: QPointF) -> list[Spot]:
        return [spot for spot in self.page.spots if QRectF(*spot[:4]).contains(at)]

    def mousePressEvent(self, event: QMouseEvent) -> None:
        for spot in self._spots_at(event.position()):
            if spot.vertex is not None:
                self.vertex_chosen.emit(spot.vertex)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Up and Down select a row."""
        listed = list(dict.fromkeys(spot.vertex for spot in self.page.spots if spot.vertex is not None))
        if event.key() not in (Qt.Key.Key_Up, Qt.Key.Key_Down) or not listed:
            return super().keyPressEvent(event)
        step = 1 if event.key() == Qt.Key.Key_Down else -1
        place = listed.index(self.page.selected) + step if self.page.selected in listed else 0
        return self.vertex_chosen.emit(listed[place % len(listed)])

    def wheelEvent(self, event: QWheelEvent) -> None:
        key = next((spot.table for spot in self._spots_at(event.position())), CODE)
        before, marks = self.page.scrolled.get(key, 0), self.page.marks
        self.page.scrolled[key] = before - 2 * (1 if event.angleDelta().y() > 0 else -1)
        self._lay_out()
        if self.page.marks == marks:  # it is at its end
            self.page.scrolled[key] = before


class StepsPanel(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("panel")
        self.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        self.setAccessibleName("Steps")
        self.setMinimumWidth(WIDTH - 40)
        self.chooser = tool_button("Choose the algorithm", kind="menu")
        self.export_button = tool_button("Export the steps", None, "download")
        for button in (self.chooser, self.export_button):
            button.setMenu(QMenu(button))
            button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self.chooser.setToolTip("Choose the algorithm")
        self.check_button = tool_button("Check", None, "check", "link")
        self.check_button.setToolTip(
            plain_tip("Run it on many small graphs, and find the smallest on which it is wrong")
        )
        self.present_button = tool_button("Present (F5)", None, "maximize")
        self.close_button = tool_button("Close the steps", None, "x")
        self.notice, self.sheet = Notice(closable=True), SheetView()
        self.unit = Segments("Step by", {key: title for key, (title, _) in _UNITS.items()})
        self.unit.set_tips({key: tip for key, (_, tip) in _UNITS.items()})
        self.unit.set_value(Unit.LINE.name)
        self.follow = QCheckBox("Follow")
        self.follow.setToolTip("Keep the current vertex in view")
        self.quiz_button = tool_button("Your turn", kind="chip")
        self.quiz_button.setCheckable(True)
        self.quiz_button.setToolTip(
            plain_tip("The player stops before each choice, and you click the vertex that comes next")
        )
        head = row(
            self.chooser,
            None,
            self.check_button,
            self.export_button,
            self.present_button,
            self.close_button,
            spacing=0,
            margins=(7, 6, 6, 0),
        )
        self._foot = boxed(
            column(
                rule(),
                row(
                    label("Step by", "small"),
                    self.unit,
                    None,
                    self.follow,
                    self.quiz_button,
                    margins=(14, 4, 10, 4),
                ),
                spacing=0,
            )
        )
        self.setLayout(
            layout := column(
                head, row(self.notice, margins=(10, 0, 10, 2)), self.sheet, self._foot, spacing=0
            )
        )
        layout.setStretchFactor(self.sheet, 1)
        self.set_title("")
        self.set_scale(1.0)

    def set_title(self, title: str) -> None:
        self.title = title
        self.chooser.setText(plain_title(title if len(title) <= 26 else f"{title[:25]}…"))

    def set_scale(self, scale: float) -> int:
        """Returns the width that suits it."""
        self.chooser.setStyleSheet(f"QToolButton {{ font-size: {round(15 * scale)}px; font-weight: 600; }}")
        self.export_button.setVisible(scale == 1)
        self.close_button.setVisible(scale == 1)
        self.sheet.set_scale(scale)
        return round(WIDTH * scale)
