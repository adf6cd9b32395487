"""The dialog of example graphs, and of random ones."""

from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QAbstractButton, QDialog, QWidget

from routescope.core.sketches.editing import far_ends
from routescope.core.sketches.gallery import GALLERY, Example
from routescope.core.sketches.random_graphs import KINDS, MOST_VERTICES, random_graph
from routescope.gui import theme
from routescope.gui.application import font
from routescope.gui.canvas.vector import round_pen
from routescope.gui.widgets.basics import button, column, configured, grid, label, row
from routescope.gui.widgets.choices import Segments
from routescope.gui.widgets.form import NumberBox

_CARD = QSize(268, 204)
_PICTURE_HEIGHT = 100
_COLUMNS = 3


class _Card(QAbstractButton):
    """A small picture of an example, with its title and what it shows."""

    def __init__(self, example: Example) -> None:
        super().__init__()
        self._example = example
        self.setFixedSize(_CARD)
        self.setAccessibleName(example.sketch.name)
        self.setAccessibleDescription(example.lesson)
        self.setAttribute(Qt.WidgetAttribute.WA_Hover)
        self.setCursor(Qt.CursorShape.PointingHandCursor)

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, sketch = theme.current(), self._example.sketch
        inside = QRectF(self.rect()).adjusted(14, 14, -14, -8)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QColor(colours.accent if self.hasFocus() else colours.surface))
            painter.setBrush(QColor(colours.hover if self.underMouse() else colours.surface))
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5), 10, 10)
            self._paint_graph(painter, QRectF(inside.x(), inside.y(), inside.width(), _PICTURE_HEIGHT))
            painter.setPen(QColor(colours.text))
            painter.setFont(font(13, 600))
            painter.drawText(inside.adjusted(0, _PICTURE_HEIGHT + 8, 0, 0), sketch.name)
            painter.setPen(QColor(colours.muted))
            painter.setFont(font(12))
            below = inside.adjusted(0, _PICTURE_HEIGHT + 28, 0, 0)
            painter.drawText(below, Qt.TextFlag.TextWordWrap, self._example.lesson)

    def _paint_graph(self, painter: QPainter, box: QRectF) -> None:
        colours, example, sketch = theme.current(), self._example, self._example.sketch
        points = np.array([(vertex.x, -vertex.y) for vertex in sketch.vertices])
        points -= (points.min(axis=0) + points.max(axis=0)) / 2
        points *= ((box.width() - 12, box.height() - 12) / np.ptp(points, axis=0)).min()
        at = {
            v.id: box.center() + QPointF(*xy) for v, xy in zip(sketch.vertices, points.tolist(), strict=True)
        }
        for edge in sketch.edges:
            painter.setPen(round_pen(colours.closed if (edge.weight or 0) < 0 else colours.faint, 1.6))
            painter.drawLine(at[edge.tail], at[edge.head])
        fills, radius = {example.start: colours.start, example.goal: colours.goal}, 6 if len(at) < 12 else 3.5
        for id, centre in at.items():
            painter.setPen(round_pen(fills.get(id, colours.muted), 1.4))
            painter.setBrush(QColor(fills.get(id, colours.panel)))
            painter.drawEllipse(centre, radius, radius)


def random_example(kind: str, size: int, seed: int) -> Example:
    sketch = random_graph(kind, size, seed)
    return Example(sketch, f"Generated from seed {seed}. {KINDS[kind]}", *far_ends(sketch), "")


class GalleryDialog(QDialog):
    """`choose` gets what makes the example, which may take a moment."""

    def __init__(self, parent: QWidget, choose: Callable[[Callable[[], Example]], object]) -> None:
        super().__init__(parent)
        self._choose = choose
        self.setWindowTitle("Example graphs")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        cards = grid(10, 10)
        for index, (key, example) in enumerate(GALLERY.items()):
            cards.addWidget(card := _Card(example), *divmod(index, _COLUMNS))
            card.clicked.connect(partial(self._take_example, key))
        self.kind = Segments("Kind of random graph", {key: key.capitalize() for key in KINDS})
        self.kind.set_tips(KINDS)
        self.kind.set_value("planar")
        self.vertices = configured(
            NumberBox(2, MOST_VERTICES, "vertices"), value=12, accessibleName="Vertices"
        )
        self.seed = configured(NumberBox(0, 999_999), value=1, prefix="Seed ", accessibleName="Seed")
        self.seed.setToolTip("The same seed gives the same graph")
        making = row(
            self.kind, self.vertices, self.seed, button("Generate", self._take_random), None, spacing=8
        )
        making.addWidget(button("Close", self.reject))
        self.setLayout(
            column(
                label("Example graphs", "title"),
                cards,
                column(label("Or a random graph", "heading"), making, spacing=6),
                spacing=14,
                margins=(22, 18, 22, 18),
            )
        )

    def _take_example(self, key: str, checked: bool = False) -> None:
        self._choose(lambda: GALLERY[key])
        self.accept()

    def _take_random(self) -> None:
        for box in (self.vertices, self.seed):
            box.interpretText()
        self._choose(
            partial(random_example, self.kind.value, round(self.vertices.value()), round(self.seed.value()))
        )
        self.accept()
