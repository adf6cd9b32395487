"""Paint a grid by dragging, while the route follows."""

import math
from dataclasses import dataclass
from functools import partial
from itertools import pairwise, product

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QImage, QPainter

from routescope.core.graph.grid import OPEN, WALL, Cell, Grid, parse_cell, stroke
from routescope.core.monitor import Monitor
from routescope.core.paths.searches.on_cells import route_on_cells
from routescope.core.project.redrawing import route_inputs
from routescope.gui import theme
from routescope.gui.canvas.basemaps.cells import cell_colour
from routescope.gui.editor.sheet import Sheet, is_light
from routescope.gui.editor.tool import Tool

_LANE = "brush"
_ROUTE = "*"  # beside the letters of the cells
_LEAST_WIDTH = 7  # pixels; where cells are smaller, the brush covers several


@dataclass(frozen=True, eq=False)
class Preview:
    """The best route on a large grid, before its map is made."""

    cost: float  # infinite where there is none
    path: np.ndarray  # rows of (column, row)


@dataclass
class _Stroke:
    grid: Grid
    base: Grid  # the document's, with as much of the stroke as it has been given
    letter: str
    last: Cell


def preview(grid: Grid, cells: list[Cell], monitor: Monitor) -> Preview:
    legs = [route_on_cells(grid, *ends) for ends in pairwise(cells)]
    cost, path = sum(cost for cost, _ in legs), np.concatenate([path for _, path in legs])
    return Preview(cost, path if math.isfinite(cost) else path[:0])


class Brush(Tool):
    """A small grid goes into the document as it is painted. A large one does so when the stroke ends."""

    def __init__(self, sheet: Sheet) -> None:
        super().__init__(sheet)
        self.letter = WALL
        self.preview: Preview | None = None
        self._stroke: _Stroke | None = None
        self._is_warm = False

    @property
    def hint(self) -> str:
        if self.letter == OPEN:
            return "Drag to erase."
        if self.letter == WALL:
            return "Drag to paint walls, or from a wall to erase. The start and the goal can be dragged too."
        return "Drag to paint costly ground."

    @property
    def _grid(self) -> Grid | None:
        return self._stroke.grid if self._stroke else self.sheet.session.document.map.grid

    @property
    def _points(self) -> list[Cell | None]:
        return [parse_cell(point.place) for point in route_inputs(self.sheet.session.document).points]

    def _cell_at(self, at: QPointF) -> Cell:
        x, y = self.sheet.to_map(at)
        return round(x), round(y)

    def press(self, at: QPointF, shift: bool) -> bool:
        grid, cell = self._grid, self._cell_at(at)
        if grid is None or self.is_on_pin(at) or not grid.holds(cell):
            return False
        erases = grid.rows[cell[1]][cell[0]] == self.letter and not self._radius
        self.sheet.session.history.end_gesture()
        self._stroke = _Stroke(grid, grid, OPEN if erases else self.letter, cell)
        self.move(at)
        return True

    @property
    def _radius(self) -> int:
        return int(_LEAST_WIDTH / self.canvas.viewport.scale / 2)

    def move(self, at: QPointF) -> None:
        if (own := self._stroke) is None:
            return
        column, row = self._cell_at(at)
        cell = min(max(column, -9), own.grid.width + 8), min(max(row, -9), own.grid.height + 8)
        cells = stroke(own.last, cell, self._radius) - set(self._points if own.letter == WALL else ())
        old, own.grid, own.last = own.grid, own.grid.painted(cells, own.letter), cell
        if is_light(own.grid):
            self.follow()
        elif own.grid != old:
            self._ask(own.grid)

    def release(self, at: QPointF) -> None:
        self.move(at)
        own, self._stroke = self._stroke, None
        if own:
            self._commit(own)
            self.follow()

    def put_down(self) -> None:
        self._stroke = None
        self._show(None)

    def follow(self) -> None:
        own, grid = self._stroke, self._grid
        if grid and not is_light(grid) and not self._is_warm:  # or the first stroke would wait for the kernel
            self._is_warm = True
            self.sheet.jobs.start(_LANE, partial(preview, Grid(), [(0, 0), (1, 1)]), lambda _: None)
        if own and own.base != self.sheet.drawn:  # undone in the middle of the stroke
            self.put_down()
        elif own and is_light(own.grid) and self.sheet.shown:  # no sooner than the last part shows
            self._commit(own)
        elif own is None and self.sheet.shown and self.preview:
            self._show(None)

    def _commit(self, own: _Stroke) -> None:
        own.base = own.grid
        description = {OPEN: "Erase", WALL: "Paint walls"}.get(own.letter, "Paint costly ground")
        self.sheet.commit(own.grid, description, "brush")

    def _ask(self, grid: Grid) -> None:
        cells, question = self._points, route_inputs(self.sheet.session.document).question
        if question == "route" and cells[0] and cells[-1]:
            work = partial(preview, grid, [cell for cell in cells if cell])
            self.sheet.jobs.start(_LANE, work, self._show, patient=True)

    def _show(self, found: Preview | None) -> None:
        is_late = self._stroke is None and self.sheet.shown is not None
        self.preview = None if is_late else found
        self.sheet.changed.emit()

    def paint(self, painter: QPainter) -> None:
        """The cells that the map does not show yet, and the route among them."""
        grid, map, colours = self._grid, self.sheet.stage.map, theme.current()
        if grid is None or map is None or map.grid is None or map.grid.letters.shape != grid.letters.shape:
            return
        if grid.rows == map.grid.rows and self.preview is None:
            return
        letters = np.where(grid.letters != map.grid.letters, grid.letters, np.uint8(0))
        if self.preview:
            for shift in product(range(2 if self.canvas.viewport.scale < 2.5 else 1), repeat=2):
                columns, rows = np.minimum(self.preview.path + shift, (grid.width - 1, grid.height - 1)).T
                letters[rows, columns] = ord(_ROUTE)
        palette = {each: cell_colour(each, colours) for each in f"{OPEN}{WALL}23456789"} | {
            _ROUTE: colours.route
        }
        image = QImage(letters.data, grid.width, grid.height, grid.width, QImage.Format.Format_Indexed8)
        image.setColorTable([QColor(palette.get(chr(code), "transparent")).rgba() for code in range(128)])
        left, top, right, bottom = map.bounds
        painter.drawImage(QRectF(self.sheet.to_screen(left, top), self.sheet.to_screen(right, bottom)), image)
