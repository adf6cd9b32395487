"""The cities in the panel, as they were typed: each with its place in the plan and its days."""

from collections.abc import Mapping, Sequence
from functools import partial

from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from routescope.core import wording
from routescope.core.trips.inputs import MAX_DAYS, Visit
from routescope.gui import theme
from routescope.gui.application import font
from routescope.gui.modes.trips import texts
from routescope.gui.modes.trips.view import Place
from routescope.gui.widgets.basics import (
    ElidedLabel,
    column,
    label,
    plain_tip,
    plain_title,
    row,
    set_kind,
    tool_button,
)
from routescope.gui.widgets.form import NumberBox

MOST_LINES = 15


class CityLine(QWidget):
    clicked = Signal()

    def __init__(self, index: int) -> None:
        super().__init__()
        self._index, self.mark, self.is_selected = index, "", False
        self.name, self.detail = label(), ElidedLabel("small")
        self.name.setMaximumWidth(130)
        self.days = NumberBox(0, MAX_DAYS, "days")
        self.days.setFixedWidth(100)
        self.remove = tool_button("Remove", None, "x")
        line = row(self.name, self.detail, self.days, self.remove, spacing=5, margins=(30, 0, 0, 0))
        line.setStretch(1, 1)
        self.setLayout(line)

    def show_city(self, visit: Visit, place: Place, number: int | None, is_selected: bool) -> None:
        self.mark, self.is_selected = "!" if place.fault else str(number or "•"), is_selected
        codes, pins = "+".join(code for code in place.codes if code != place.name), texts.pins_text(visit)
        self.name.setText(self.name.fontMetrics().elidedText(place.name, Qt.TextElideMode.ElideRight, 128))
        set_kind(self.name, "error" if place.fault else "")
        self.detail.setText(", ".join(filter(None, ["pinned" * bool(pins), codes])))
        self.setToolTip(
            plain_tip("\n".join(filter(None, [place.name, codes, texts.days_text(visit), pins, place.fault])))
        )
        self.days.setAccessibleName(f"Days in {place.name}")
        self.remove.setAccessibleName(f"Remove {place.name}")
        most = max(visit.days, visit.max_days or 0)
        none = "Day trip" * (not most)
        suffix = f"–{most}" * (most > visit.days) + (" day" if most == 1 else " days")
        if (self.days.value(), self.days.suffix(), self.days.specialValueText()) != (
            visit.days,
            suffix,
            none,
        ):
            self.days.blockSignals(True)
            self.days.setSpecialValueText(none)
            self.days.setSuffix(suffix)
            self.days.setValue(visit.days)
            self.days.blockSignals(False)
        self.update()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.clicked.emit()

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, badge = theme.current(), QRectF(3, self.height() / 2 - 10, 20, 20)
        colour = colours.closed if self.mark == "!" else texts.city_colour(self._index)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            if self.is_selected:
                painter.setBrush(QColor(colours.accent_soft))
                painter.drawRoundedRect(self.rect(), 6, 6)
            painter.setBrush(QColor(colour))
            painter.drawEllipse(badge)
            painter.setPen(QColor(theme.ink_on(colour)))
            painter.setFont(font(11, 600))
            painter.drawText(badge, Qt.AlignmentFlag.AlignCenter, self.mark)


class CityList(QWidget):
    """A long trip shows its first cities, and a link to the table of all."""

    chosen = Signal(int)
    days_changed = Signal(int, int)
    removed = Signal(int)
    all_wanted = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.lines: list[CityLine] = []
        self._lines = column(spacing=2)
        self.more = tool_button("Show all cities", self.all_wanted.emit, kind="link")
        self.setLayout(column(self._lines, row(self.more, None), spacing=2))

    def show_cities(
        self,
        visits: Sequence[Visit],
        places: Mapping[str, Place],
        numbers: Mapping[str, int],
        selected: int | None,
    ) -> None:
        """`places` and `numbers` are by the place as typed."""
        while len(self.lines) < min(len(visits), MOST_LINES):
            self._add_line(len(self.lines))
        for index, line in enumerate(self.lines):
            line.setVisible(index < len(visits))
        for index, (line, visit) in enumerate(zip(self.lines, visits, strict=False)):
            place = places.get(visit.place, Place(visit.place))
            line.show_city(visit, place, numbers.get(visit.place), index == selected)
        self.more.setVisible(len(visits) > MOST_LINES)
        self.more.setText(
            plain_title(f"and {wording.count(len(visits) - MOST_LINES, 'more city', 'more cities')}")
        )
        self.setVisible(bool(visits))

    def _add_line(self, index: int) -> None:
        line = CityLine(index)
        line.clicked.connect(partial(self.chosen.emit, index))
        line.days.valueChanged.connect(lambda days: self.days_changed.emit(index, round(days)))
        line.remove.clicked.connect(lambda: self.removed.emit(index))
        self._lines.addWidget(line)
        self.lines.append(line)
        # A new widget comes last for the Tab key, unless it is put in its place.
        before = self.lines[-2].remove if index else self.more.previousInFocusChain()
        if before is not None:
            QWidget.setTabOrder(before, line.days)
        QWidget.setTabOrder(line.days, line.remove)
