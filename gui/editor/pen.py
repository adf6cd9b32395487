"""Draw a graph: click for a vertex, drag for an edge or a move, and type for a name or a weight."""

import math
from dataclasses import dataclass

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QKeyEvent,
    QKeySequence,
    QPainter,
    QPainterPath,
    QPainterPathStroker,
    QPolygonF,
)

from routescope.core.sketches import editing
from routescope.core.sketches.sketch import Sketch, Vertex, edge_order
from routescope.gui import theme
from routescope.gui.application import font
from routescope.gui.canvas.vector import round_pen
from routescope.gui.editor.selection import Selection
from routescope.gui.editor.sheet import Sheet
from routescope.gui.editor.tool import Tool
from routescope.gui.widgets.notice import Remedy

_DRAG_FROM = 5  # pixels
_LEAST_RADIUS = 7.0
_MARGIN = 4.0  # around a vertex, which still counts as on it
_COMMAND = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.MetaModifier
_WELCOME = (
    "Click anywhere for a vertex",
    "Drag from one vertex to another for an edge, and type to name or weigh it.\n"
    "Or paste an edge list or a matrix.",
)


@dataclass
class _Drag:
    start: QPointF
    at: QPointF
    held: str  # the id of a vertex, or nothing where it draws a box
    shift: bool
    moved: bool = False
    has_left: bool = False  # it has been far from the vertex that it holds


class Pen(Tool):
    def __init__(self, sheet: Sheet) -> None:
        super().__init__(sheet)
        self.selection = Selection(sheet)
        self._drag: _Drag | None = None

    @property
    def _sketch(self) -> Sketch:
        return self.selection.sketch

    @property
    def _radius(self) -> float:
        basemap = self.canvas.basemap
        return max(basemap.vertex_radius(self.canvas.viewport.scale) if basemap else 0, _LEAST_RADIUS)

    @property
    def hint(self) -> str:
        sketch, selection = self._sketch, self.selection
        if len(selection) > 1 and selection.vertices:
            return "Drag one of them to move them all. Delete removes them."
        if len(sketch.vertices) > 1 and not sketch.edges:
            return "Click for more vertices. Drag from one vertex to another for an edge."
        if selection.vertices:
            return "Type to rename it. Drag it onto another vertex for an edge, or to a free spot to move it."
        if selection.edges:
            return "Type its weight, or draw on. Click an algorithm to watch it search."
        return "Click for a vertex. Drag between two vertices for an edge, or around several to select them."

    def follow(self) -> None:
        self.selection.follow()
        if self._drag and self._drag.held not in ("", *(each.id for each in self._sketch.vertices)):
            self._drag = None

    def put_down(self) -> None:
        self._drag = None
        self.selection.field.finish()
        self.selection.choose()

    # The mouse.

    def _vertex_at(self, at: QPointF) -> str:
        place, reach = self.sheet.to_map(at), (self._radius + _MARGIN) / self.canvas.viewport.scale
        apart, id = min(
            ((math.dist(place, (v.x, v.y)), v.id) for v in self._sketch.vertices), default=(0, "")
        )
        return id if apart <= reach else ""

    def _edge_at(self, at: QPointF) -> int:
        pick, map = self.canvas.pick(at), self.sheet.shown
        return edge_order(self._sketch, map)[pick.link] if pick and map and pick.link >= 0 else -1

    def _select_at(self, at: QPointF, adding: bool = False) -> bool:
        """Whether anything is there."""
        vertices, edges = (self.selection.vertices, self.selection.edges) if adding else (set(), set())
        if id := self._vertex_at(at):
            self.selection.choose(vertices ^ {id}, edges)
        elif (edge := self._edge_at(at)) >= 0:
            self.selection.choose(vertices, edges ^ {edge})
        return bool(id) or edge >= 0

    def press(self, at: QPointF, shift: bool) -> bool:
        self.selection.field.finish()
        held = self._vertex_at(at)
        self._drag = _Drag(at, at, held, shift) if held or not self.is_on_pin(at) else None
        return self._drag is not None

    def move(self, at: QPointF) -> None:
        if drag := self._drag:
            way = QLineF(drag.start, at).length()
            drag.at, drag.moved = at, drag.moved or way > _DRAG_FROM
            drag.has_left |= way > 3 * self._radius

    def release(self, at: QPointF) -> None:
        self.move(at)
        drag, self._drag = self._drag, None
        if drag is None:
            return
        if not drag.moved:
            self._click(drag.start, drag.shift)
        elif not drag.held:
            box = QRectF(drag.start, at).normalized()
            inside = {each.id for each in self._sketch.vertices if box.contains(self._centre(each))}
            self.selection.choose(inside | self.selection.vertices if drag.shift else inside)
        elif head := self._target(drag):
            self.selection.join(drag.held, head)
        else:
            ids, (x, y), (x0, y0) = self._carried(drag), self.sheet.to_map(at), self.sheet.to_map(drag.start)
            description = "Move a vertex" if len(ids) == 1 else "Move vertices"
            self.sheet.attempt(lambda: editing.move(self._sketch, ids, x - x0, y - y0), description)
            self.selection.choose(ids)

    def _click(self, at: QPointF, shift: bool) -> None:
        if self._select_at(at, shift) or shift:
            return
        if len(self.selection) > 1:
            self.selection.choose()
        elif self.sheet.attempt(
            lambda: editing.add_vertex(self._sketch, *self.sheet.to_map(at)), "Add a vertex"
        ):
            self.selection.choose([self._sketch.vertices[-1].id])

    def _carried(self, drag: _Drag) -> set[str]:
        return set(self.selection.vertices) if drag.held in self.selection.vertices else {drag.held}

    def _target(self, drag: _Drag) -> str:
        """The vertex at which the drag would end an edge. To go away and come back makes a loop."""
        head = self._vertex_at(drag.at) if len(self._carried(drag)) == 1 else ""
        return head if head != drag.held or drag.has_left else ""

    def double_click(self, at: QPointF) -> bool:
        if is_on_something := self._select_at(at):
            self.selection.edit_text()
        return is_on_something

    def menu(self, at: QPointF) -> list[Remedy]:
        is_selected = (
            self._vertex_at(at) in self.selection.vertices or self._edge_at(at) in self.selection.edges
        )
        return self.selection.menu() if is_selected or self._select_at(at) else []

    # The keys.

    def wants(self, key: QKeyEvent) -> bool:
        if key.matches(QKeySequence.StandardKey.SelectAll):
            return True
        if key.key() in (Qt.Key.Key_Escape, Qt.Key.Key_Backspace):
            return bool(self.selection or self._drag)
        is_opening = key.key() in (Qt.Key.Key_F2, Qt.Key.Key_Return, Qt.Key.Key_Enter)
        is_text = key.text().isalnum() or (key.text() in ("-", "−") and bool(self.selection.edges))
        return self.selection.takes_text and (is_opening or is_text) and not key.modifiers() & _COMMAND

    def type(self, key: QKeyEvent) -> None:
        if key.matches(QKeySequence.StandardKey.SelectAll):
            self.selection.choose([each.id for each in self._sketch.vertices])
        elif key.key() == Qt.Key.Key_Escape:
            self.put_down()
        elif key.key() == Qt.Key.Key_Backspace:
            self.delete()
        else:
            self.selection.edit_text(key.text().strip())

    def delete(self) -> None:
        self.selection.delete()

    # What it shows.

    def _centre(self, vertex: Vertex) -> QPointF:
        return self.sheet.to_screen(vertex.x, vertex.y)

    def paint(self, painter: QPainter) -> None:
        colours, sketch, drag, rim = theme.current(), self._sketch, self._drag, self._radius + _MARGIN
        if not sketch.vertices:
            self._paint_welcome(painter)
        glow, lines = QColor(colours.highlight), QPainterPath()
        glow.setAlphaF(0.4)
        for edge in self.selection.edges:
            course = self.selection.course(edge)
            corners = [*course[:1, :2].tolist(), *course[:, 2:].tolist()]
            lines.addPolygon(QPolygonF([self.sheet.to_screen(x, y) for x, y in corners]))
        band, discs = QPainterPathStroker(round_pen(glow, 11)).createStroke(lines), QPainterPath()
        ends = {
            id for edge in self.selection.edges for id in (sketch.edges[edge].tail, sketch.edges[edge].head)
        }
        for id in ends:
            discs.addEllipse(self._centre(sketch.vertex(id)), self._radius, self._radius)
        painter.fillPath(band.subtracted(discs), glow)
        painter.setPen(round_pen(colours.highlight, 3))
        for vertex in sketch.vertices:
            if vertex.id in self.selection.vertices:
                painter.drawEllipse(self._centre(vertex), rim, rim)
        if drag and drag.moved:
            self._paint_drag(painter, drag, rim)

    def _paint_drag(self, painter: QPainter, drag: _Drag, rim: float) -> None:
        sketch, accent = self._sketch, theme.current().accent
        tint, dashes = QColor(accent), round_pen(accent, 1.6)
        tint.setAlphaF(0.12)
        dashes.setDashPattern([3, 4])
        painter.setBrush(tint)
        painter.setPen(dashes)
        if not drag.held:
            painter.drawRect(QRectF(drag.start, drag.at))
            return
        if head := self._target(drag):
            line = QLineF(*(self._centre(sketch.vertex(id)) for id in (drag.held, head)))
            painter.setPen(round_pen(accent, 3))
            painter.drawEllipse(line.p2(), rim, rim)
            _paint_edge(painter, line, rim, sketch.directed)
            return
        carried, shift = self._carried(drag), drag.at - drag.start
        places = {v.id: self._centre(v) + (shift if v.id in carried else QPointF()) for v in sketch.vertices}
        if len(carried) == 1:  # it may yet become an edge
            _paint_edge(painter, QLineF(places[drag.held] - shift, places[drag.held]), rim, sketch.directed)
        else:
            for edge in sketch.edges:
                if edge.tail in carried or edge.head in carried:
                    _paint_edge(painter, QLineF(places[edge.tail], places[edge.head]), rim, False)
        for id in carried:
            painter.drawEllipse(places[id], self._radius, self._radius)

    def _paint_welcome(self, painter: QPainter) -> None:
        colours, whole = theme.current(), QRectF(self.canvas.rect()).adjusted(60, 0, -60, 0)
        middle, wrapped = whole.height() / 2, Qt.AlignmentFlag.AlignHCenter | Qt.TextFlag.TextWordWrap
        painter.setFont(font(20, 600))
        painter.setPen(QColor(colours.text))
        painter.drawText(whole.adjusted(0, middle - 44, 0, 0), wrapped, _WELCOME[0])
        painter.setFont(font(14))
        painter.setPen(QColor(colours.muted))
        painter.drawText(whole.adjusted(0, middle - 8, 0, 0), wrapped, _WELCOME[1])


def _paint_edge(painter: QPainter, line: QLineF, rim: float, has_arrow: bool) -> None:
    """From the rim of one vertex to that of another; or a loop, where they are one."""
    if line.isNull():
        painter.drawEllipse(line.p1() - QPointF(0, 1.8 * rim), 0.8 * rim, 0.8 * rim)
    elif line.length() > 2 * rim:
        unit = (line.p2() - line.p1()) / line.length()
        tip, across = line.p2() - unit * rim, QPointF(-unit.y(), unit.x()) * 5
        painter.drawLine(line.p1() + unit * rim, tip)
        if has_arrow:
            painter.drawPolyline(QPolygonF([tip - unit * 10 + across, tip, tip - unit * 10 - across]))
