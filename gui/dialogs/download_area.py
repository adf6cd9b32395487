"""Choose how much of a place to download."""

from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QDoubleSpinBox, QWidget

from routescope.core.download.area import LARGE_KM2, MAX_KM2, MAX_SIDE_KM, Box
from routescope.core.download.nominatim import CENTRE_SIDE_KM, Match
from routescope.core.download.overpass import BUILDINGS_UP_TO_KM2, has_buildings
from routescope.gui import theme
from routescope.gui.application import font
from routescope.gui.widgets.basics import column, label, row, set_kind
from routescope.gui.widgets.choices import Segments

_MARGIN = 24


class _Sketch(QWidget):
    """The area against the place's own bounds and its centre, to scale."""

    def __init__(self) -> None:
        super().__init__()
        self.setMinimumHeight(96)
        self.shown: tuple[Match, Box] | None = None

    def paintEvent(self, event: QPaintEvent) -> None:
        colours = theme.current()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(colours.surface))
            painter.drawRoundedRect(self.rect(), 10, 10)
            if not self.shown:
                return
            match, box = self.shown
            whole, chosen, centre = self._fitted(
                match.whole, box, Box(match.lat, match.lon, match.lat, match.lon)
            )
            painter.setPen(QPen(QColor(colours.accent), 1.5))
            painter.setBrush(QColor(colours.accent_soft))
            painter.drawRect(chosen)
            if box != match.whole:
                painter.setPen(QPen(QColor(colours.muted), 1, Qt.PenStyle.DashLine))
                painter.setBrush(Qt.BrushStyle.NoBrush)
                painter.drawRect(whole)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(colours.accent))
            painter.drawEllipse(centre.topLeft(), 3, 3)
            painter.setPen(QColor(colours.muted))
            painter.setFont(font(11))
            caption = f"Centre: {match.lat:.4f}, {match.lon:.4f}"
            flags = Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignBottom
            painter.drawText(self.rect().adjusted(0, 0, 0, -6), flags, caption)

    def _fitted(self, *boxes: Box) -> list[QRectF]:
        first = boxes[0]
        squeeze = first.width_km / first.height_km * (first.north - first.south) / (first.east - first.west)
        rects = [
            QRectF(b.west * squeeze, -b.north, (b.east - b.west) * squeeze, b.north - b.south) for b in boxes
        ]
        extent = rects[0].united(rects[1])
        scale = min(
            (self.width() - 2 * _MARGIN) / extent.width(), (self.height() - 2 * _MARGIN) / extent.height()
        )
        middle = QRectF(self.rect()).center()
        return [
            QRectF((each.topLeft() - extent.center()) * scale + middle, each.size() * scale) for each in rects
        ]


class AreaChooser(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.match: Match | None = None
        self._sketch = _Sketch()
        self.extent = Segments("Extent", {"whole": "Whole place", "centre": "Its centre"})
        self.side = QDoubleSpinBox(decimals=1, minimum=0.5, maximum=MAX_SIDE_KM, suffix=" km")
        self.side.setAccessibleName("Side of the square")
        self.size_label, self.note = label(kind="title"), label(kind="small", wrap=True)
        self.note.setMinimumHeight(32)
        self.note.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.setLayout(
            layout := column(self._sketch, row(self.extent, self.side), self.size_label, self.note)
        )
        layout.setStretch(0, 1)
        self.extent.chosen.connect(self._refresh)
        self.side.valueChanged.connect(self._refresh)
        self.set_match(None)

    @property
    def box(self) -> Box | None:
        if self.match is None:
            return None
        return self.match.whole if self.extent.value == "whole" else self.match.square(self.side.value())

    def set_match(self, match: Match | None) -> None:
        self.match = match
        self.extent.set_value("centre" if match and match.whole.area_km2 > LARGE_KM2 else "whole")
        self.side.setValue(CENTRE_SIDE_KM)
        self._refresh()

    def _refresh(self) -> None:
        box = self.box
        self.extent.setEnabled(box is not None)
        self.side.setEnabled(box is not None and self.extent.value == "centre")
        self._sketch.shown = (self.match, box) if self.match and box else None
        self._sketch.update()
        self.size_label.setText(box.size_text if box else "")
        text, kind = _advice(box) if box else ("", "small")
        self.note.setText(text)
        set_kind(self.note, kind)
        self.changed.emit()


def _advice(box: Box) -> tuple[str, str]:
    if box.is_too_large:
        return f"The limit is {MAX_KM2:,.0f} km². Take its centre.", "error"
    if box.area_km2 > LARGE_KM2:
        return "In a city this takes minutes, and a public server may give up.", "warning"
    if has_buildings(box):
        return "Streets, addresses, places, water, parks and buildings.", "small"
    return (
        f"Streets, addresses, places, water and parks. No buildings above {BUILDINGS_UP_TO_KM2:g} km².",
        "small",
    )
