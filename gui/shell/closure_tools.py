"""The tools on the map that close edges, streets, vertices and areas."""

from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from PySide6.QtCore import QObject, QPoint, Qt, Signal
from PySide6.QtGui import QCursor
from PySide6.QtWidgets import QFrame, QToolButton

from routescope.core.graph.closures import Area, find_links, link_name
from routescope.core.graph.geometry import wrapped
from routescope.core.graph.map import Map
from routescope.core.graph.streets import street_of
from routescope.gui import theme
from routescope.gui.canvas.basemaps.air import AirMap
from routescope.gui.canvas.input.picking import Pick, stranded_text
from routescope.gui.canvas.shapes import Dots, Geometry, Lines, Shape, points
from routescope.gui.shell.session import Session
from routescope.gui.shell.stage import Stage
from routescope.gui.widgets.basics import column, label, rule, tool_button
from routescope.gui.widgets.form import Form
from routescope.gui.widgets.notice import Remedy


class Tool(NamedTuple):
    title: str
    icon: str
    hint: str


POINTER = "pointer"
TOOLS = {
    POINTER: Tool("Place points", "mouse-pointer-2", ""),
    "edge": Tool("Close an edge", "traffic-cone", "Click an edge to close it, or to open it again."),
    "street": Tool(
        "Close a whole street", "construction", "Click a street to close all of it, or to open it again."
    ),
    "vertex": Tool(
        "Close a vertex or airport",
        "circle-slash",
        "Click a vertex or airport to close it, or to open it again.",
    ),
    "storm": Tool(
        "Draw a storm",
        "cloud-lightning",
        "Drag around an area to close its vertices. Click a storm to remove it.",
    ),
    "works": Tool(
        "Draw road works", "lasso", "Drag around an area to close its edges. Click an area to remove it."
    ),
}
_OUTLINE_ROLES = {"storm": "weather", "works": "closed"}
_MOST_CORNERS = 120


class ClosureTools(QObject):
    changed = Signal()  # another tool was taken

    def __init__(self, session: Session, stage: Stage) -> None:
        super().__init__(stage)
        self._session, self._stage, self._canvas = session, stage, stage.canvas
        self.tool = POINTER
        self._hovered: tuple[str, int] | None = None
        self._stranded = 0
        self.buttons: dict[str, QToolButton] = {}
        for key, tool in TOOLS.items():
            self.buttons[key] = tool_button(tool.title, partial(self.take, key), tool.icon)
            self.buttons[key].setCheckable(True)
        self.weather_button = tool_button(
            "Random weather, and the longest leg", self._show_weather, "cloud-rain"
        )
        self.clear_button = tool_button("Open everything again", self.clear, "eraser")
        pointer, *closing = self.buttons.values()
        stage.panes.tools.setLayout(
            column(pointer, rule(), *closing, self.weather_button, self.clear_button, spacing=1)
        )

        self.form = Form()
        self.form.number("weather_share", "Closed by weather", 0, 100, "%", 1, per_unit=0.01)
        self.form.number("weather_seed", "Seed", 0, 2**31 - 1)
        self.form.number("max_leg_hours", "Longest leg", 0, 48, "h", 2, 0.5, none="No limit")
        self.form.edited.connect(self._on_form)
        self.popup = QFrame(stage, Qt.WindowType.Popup)
        self.popup.setProperty("kind", "bubble")
        self.popup.setLayout(
            column(label("Weather and range", "heading"), self.form, margins=(12, 10, 12, 12))
        )
        self.popup.setFixedWidth(290)

        self._canvas.outlined.connect(self._add_area)
        self._canvas.hovered.connect(self._preview)
        session.changed.connect(self._show_closures)
        stage.map_shown.connect(self._fit_to_map)
        stage.map_shown.connect(self._tell_stranded)
        self.take(POINTER)

    @property
    def hint(self) -> str:
        return TOOLS[self.tool].hint and f"{TOOLS[self.tool].hint} Esc ends this."

    def take(self, tool: str) -> None:
        self.tool = tool = POINTER if tool == self.tool else tool
        for key, button in self.buttons.items():
            button.setChecked(key == tool)
        self._canvas.outline_role = _OUTLINE_ROLES.get(tool, "")
        self._canvas.markers_respond = tool == POINTER
        self._preview(None)
        self.changed.emit()

    def clicked(self, pick: Pick) -> None:
        for tool, (_, action) in self._options(pick).items():
            if tool == self.tool or (tool == "area" and self.tool in _OUTLINE_ROLES):
                action()

    def menu(self, pick: Pick) -> list[Remedy]:
        return list(self._options(pick).values())

    def clear(self) -> None:
        document = self._session.document
        self._session.edit(document.rebased(closures=type(document.closures)()), "Open everything")

    @property
    def _map(self) -> Map | None:
        """The document's, if that is the one that shows."""
        basemap = self._canvas.basemap
        return basemap.map if basemap and self._stage.shows_document else None

    def _options(self, pick: Pick) -> dict[str, Remedy]:
        """What each tool would do at a point."""
        map, closures, options = self._map, self._session.document.closures, dict[str, Remedy]()
        if map is None:
            return {}

        def offer(tool: str, target: str, field: str, own: Any, closed: list[Any]) -> None:
            old = getattr(closures, field)
            new = tuple(each for each in old if each not in closed) if closed else (*old, own)
            title = f"{'Open' if closed else 'Close'} {target}"
            options[tool] = title, lambda: self._session.edit_closures(title, "", **{field: new})

        if pick.node >= 0:
            name = map.node_id(pick.node)
            closed = [each for each in closures.nodes if map.find_node(each) == pick.node]
            offer(
                "vertex",
                name if map.is_air else f"vertex {map.label(pick.node) if map.is_abstract else name}",
                "nodes",
                name,
                closed,
            )
        if pick.link >= 0:
            ends = link_name(map, pick.link)
            target = f"the link {'–'.join(ends)}" if map.is_air else "this edge"
            offer("edge", target, "edges", ends, [ends] * (ends in closures.edges))
            if not (map.is_air or map.has_plain_weights):
                street = street_of(map, pick.link) if closures.streets else np.zeros(0)
                same = [each for each in closures.streets if np.isin(find_links(map, each), street).any()]
                offer("street", map.street_name(pick.link) or "this street", "streets", ends, same)
        if inside := [area for area in closures.areas if _contains(area.shape(map), pick.x, pick.y)]:
            kept = tuple(area for area in closures.areas if area is not inside[-1])
            title = "Remove the storm" if inside[-1].kind == "storm" else "Remove the road works"
            options["area"] = title, lambda: self._session.edit_closures(title, areas=kept)
        return options

    def _add_area(self, outline: tuple[tuple[float, float], ...]) -> None:
        if self._map is not None and self.tool in _OUTLINE_ROLES:
            corners = tuple((float(x), float(y)) for x, y in outline[:: len(outline) // _MOST_CORNERS + 1])
            if self._map.is_geographic:  # each side goes the short way, over the date line or round a pole
                corners = tuple((float(wrapped(x)), y) for x, y in corners)
            area = Area("storm" if self.tool == "storm" else "works", corners)
            self._session.edit_closures(
                TOOLS[self.tool].title, areas=(*self._session.document.closures.areas, area)
            )

    def _preview(self, pick: Pick | None) -> None:
        """Show what a click would close."""
        map, shapes = self._map, list[Shape]()
        index = -1 if pick is None else pick.node if self.tool == "vertex" else pick.link
        hovered = (
            (self.tool, index) if map and index >= 0 and self.tool in ("edge", "street", "vertex") else None
        )
        if hovered == self._hovered:
            return
        self._hovered, colour = hovered, theme.current().highlight
        if map and hovered and self.tool == "vertex":
            shapes.append(Dots(points([(map.x[index], map.y[index])]), colour, 7, opacity=0.8))
        elif map and hovered:
            links = street_of(map, index) if self.tool == "street" else np.array([index])
            shapes.append(Lines(Geometry(map.pieces.ends[map.pieces.of_links(links)]), colour, 6, 0.8))
        self._canvas.highlight(tuple(shapes))

    def _show_weather(self) -> None:
        self.popup.move(self.weather_button.mapToGlobal(QPoint(self.weather_button.width() + 10, -6)))
        self.popup.show()
        self.form.fields["weather_share"].setFocus()
        self.form.fields["weather_share"].selectAll()

    def _on_form(self, path: str, value: Any, title: str) -> None:
        document = self._session.document
        closures = replace(document.closures, **{path: value})
        self._session.edit(document.rebased(closures=closures), f"Change {title.lower()}", path)

    def _show_closures(self) -> None:
        closures = self._session.document.closures
        self.form.show_values(closures)
        self.clear_button.setEnabled(bool(closures))

    def _tell_stranded(self) -> None:
        """Name the airports that a closure has cut off, as one far from its hub is easily missed."""
        canvas, basemap, known = self._canvas, self._canvas.basemap, self._stranded
        self._stranded = len(basemap.stranded) if isinstance(basemap, AirMap) else 0
        if isinstance(basemap, AirMap) and self._stranded > known:
            pointer = canvas.mapFromGlobal(QCursor.pos())
            at = pointer if canvas.rect().contains(pointer) else canvas.rect().center()
            canvas.bubble.tell(stranded_text(basemap), at)

    def _fit_to_map(self) -> None:
        map = self._map
        is_graph = bool(map and (map.has_plain_weights or map.is_drawn or map.is_laid_out))
        for key in ("street", "works"):
            self.buttons[key].setVisible(not (is_graph or (map and map.is_air)))
        for button in (self.buttons["storm"], self.weather_button):
            button.setVisible(not is_graph)
        if map is None or self.buttons[self.tool].isHidden():
            self.take(POINTER)
        self._stage.panes.place_cards()


def _contains(shape: Any, x: float, y: float) -> bool:
    import shapely

    return bool(shapely.intersects_xy(shape, x, y))
