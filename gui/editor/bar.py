"""The strip above a graph or a grid, with what can be done to it."""

import random
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QMenu, QSizePolicy, QToolButton, QWidget

from routescope.core.graph.grid import MAX_SIDE, OPEN, WALL, Grid
from routescope.core.project.redrawing import route_inputs
from routescope.core.sketches import editing
from routescope.core.sketches.mazes import MAZES, generated
from routescope.core.sketches.sketch import Sketch
from routescope.gui.dialogs.information import show_dialog
from routescope.gui.editor.brush import Brush
from routescope.gui.editor.sheet import Sheet
from routescope.gui.widgets.basics import boxed, column, configured, label, row, rule, set_kind, tool_button
from routescope.gui.widgets.choices import Segments
from routescope.gui.widgets.form import Form, NumberBox
from routescope.gui.widgets.notice import Remedy

_HEIGHT = 44
_LAYOUTS = {"spring": "Spring", "layered": "Layered", "circle": "Circle", "tree": "Tree, from the start"}
_SIZES = ((21, 13), (41, 25), (81, 51), (161, 101), (512, 512))


def _menu_button(name: str, entries: Iterable[Remedy]) -> QToolButton:
    button = tool_button(name, kind="menu")
    button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    button.setMenu(menu := QMenu(button))
    for title, action in entries:
        menu.addAction(title).triggered.connect(lambda _=False, action=action: action())
    menu.aboutToHide.connect(lambda: button.setAttribute(Qt.WidgetAttribute.WA_UnderMouse, False))
    return button


class GraphControls(QWidget):
    def __init__(self, sheet: Sheet, paste: Callable[[], object]) -> None:
        super().__init__()
        self._sheet = sheet
        self.kind = Segments("Edges", {"undirected": "Undirected", "directed": "Directed"})
        self.kind.chosen.connect(
            lambda key: self._edit(
                partial(editing.direct, directed=key == "directed"), f"Make the graph {key}"
            )
        )
        layouts = [(title, partial(self._lay_out, key)) for key, title in _LAYOUTS.items()]
        weights = [
            ("From the lengths drawn", partial(self._edit, editing.weigh_by_length, "Weigh by length")),
            ("None: each edge counts 1", partial(self._edit, editing.unweigh, "Remove the weights")),
        ]
        self.menus = {
            name: _menu_button(name, each) for name, each in (("Layout", layouts), ("Weights", weights))
        }
        paste_button = tool_button("Paste an edge list or a matrix", paste, "clipboard-paste")
        self.setLayout(row(self.kind, *self.menus.values(), paste_button, spacing=2))

    def show_sketch(self, sketch: Sketch) -> None:
        self.kind.set_value("directed" if sketch.directed else "undirected")

    def _edit(self, change: Callable[[Sketch], Sketch], description: str) -> None:
        if sketch := self._sheet.session.document.map.graph:
            self._sheet.attempt(partial(change, sketch), description)

    def _lay_out(self, layout: str) -> None:
        document = self._sheet.session.document

        def work(sketch: Sketch) -> Sketch:
            from routescope.core.sketches.layouts import laid_out  # NetworkX is slow to import

            return laid_out(sketch, layout, route_inputs(document).points[0].place)

        if document.map.graph:
            self._sheet.work_out(partial(work, document.map.graph), "Lay out the graph", fit=True)


class GridControls(QWidget):
    def __init__(self, sheet: Sheet, brush: Brush) -> None:
        super().__init__()
        self._sheet, self._brush = sheet, brush
        self.paint = Segments("Brush", {"wall": "Wall", "costly": "Costly", "erase": "Erase"})
        self.paint.set_value("wall")
        self.paint.chosen.connect(self._dip)
        self.cost = configured(NumberBox(2, 9, "×"), value=5, accessibleName="Cost of the ground")
        self.cost.setToolTip("A move on this ground costs so many times its length")
        self.cost.valueChanged.connect(self._dip)
        self.cost.setFixedWidth(58)
        self.cost.hide()
        mazes = [(title, partial(self._generate, key, title)) for key, (title, _) in MAZES.items()]
        moves = [(f"{n} neighbours", partial(self._connect, n)) for n in (4, 8)]
        sizes = [(f"{width} × {height}", partial(self._resize, width, height)) for width, height in _SIZES]
        self.menus = {
            "Generate": _menu_button("Generate", [*mazes, ("Clear the grid", self._clear)]),
            "Neighbours": _menu_button("Neighbours", moves),
            "Size": _menu_button("Size", [*sizes, ("Another size…", self._ask_size)]),
        }
        self.setLayout(row(self.paint, self.cost, *self.menus.values(), spacing=2))

    @property
    def _grid(self) -> Grid:
        return self._sheet.session.document.map.grid or Grid()

    def show_grid(self, grid: Grid) -> None:
        self.menus["Neighbours"].setText(f"{8 if grid.diagonals else 4} neighbours")
        self.menus["Size"].setText(f"{grid.width} × {grid.height}")

    def _dip(self) -> None:
        letters = {"wall": WALL, "costly": str(round(self.cost.value())), "erase": OPEN}
        self._brush.letter = letters[self.paint.value]
        self.cost.setVisible(self.paint.value == "costly")
        self._sheet.changed.emit()

    def _generate(self, kind: str, title: str) -> None:
        self._sheet.work_out(partial(generated, self._grid, kind, random.getrandbits(32)), title)

    def _clear(self) -> None:
        grid = self._grid
        self._sheet.commit(replace(grid, rows=(OPEN * grid.width,) * grid.height), "Clear the grid")

    def _connect(self, neighbours: int) -> None:
        self._sheet.commit(replace(self._grid, diagonals=neighbours == 8), f"Use {neighbours} neighbours")

    def _resize(self, width: int, height: int) -> None:
        if self._sheet.session.document.map.grid:
            self._sheet.commit(self._grid.resized(width, height), "Resize the grid", fit=True)

    def _ask_size(self) -> None:
        form = Form()
        width, height = (
            form.number("width", "Columns", 2, MAX_SIDE),
            form.number("height", "Rows", 2, MAX_SIDE),
        )
        form.show_values(self._grid)
        form.edited.connect(lambda: self._resize(round(width.value()), round(height.value())))
        show_dialog(self.window(), "Size of the grid", label("Size of the grid", "title"), form, width=300)


class EditorBar(QWidget):
    toggled = Signal(bool)
    resized = Signal()

    def __init__(self, sheet: Sheet, brush: Brush, paste: Callable[[], object]) -> None:
        super().__init__()
        self.switch = tool_button("Edit", icon_name="pencil", kind="tab")
        self.switch.setCheckable(True)
        self.switch.clicked.connect(self.toggled)
        self.graph, self.grid = GraphControls(sheet, paste), GridControls(sheet, brush)
        self.words = label(kind="small", wrap=True)
        self.words.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        line = row(self.switch, self.graph, self.grid, self.words, spacing=8, margins=(8, 2, 10, 2))
        line.setStretchFactor(self.words, 1)
        self.setLayout(column(strip := boxed(line, "bar"), rule(), spacing=0))
        strip.setFixedHeight(_HEIGHT)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.hide()

    def show_state(self, drawn: Sketch | Grid | None, is_editing: bool) -> None:
        self.switch.setChecked(is_editing)
        self.switch.setText("Done" if is_editing else "Edit")
        self.switch.setAccessibleName(self.switch.text())
        self.graph.setVisible(is_editing and isinstance(drawn, Sketch))
        self.grid.setVisible(is_editing and isinstance(drawn, Grid))
        if isinstance(drawn, Sketch):
            self.graph.show_sketch(drawn)
        elif drawn:
            self.grid.show_grid(drawn)

    def say(self, text: str, kind: str) -> None:
        """A hint that would be cut off is left out."""
        set_kind(self.words, kind)
        self.words.setText(text)
        controls = [each for each in (self.graph, self.grid) if not each.isHidden()]
        room = self.width() - sum(each.sizeHint().width() + 8 for each in (self.switch, *controls)) - 18
        if controls and (room < 100 or self.words.heightForWidth(room) > _HEIGHT - 4):
            self.words.setText("")

    def complain(self, text: str) -> None:
        """In place of the controls, until the next thing that the user does."""
        self.graph.hide()
        self.grid.hide()
        self.say(text, "error")

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.resized.emit()
