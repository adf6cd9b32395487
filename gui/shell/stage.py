"""The right-hand side of the window: the map, the player and the drawer."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QSplitter, QWidget

from routescope.core.errors import CancelledError, RoutescopeError
from routescope.core.graph.conditions import Conditions
from routescope.core.graph.map import Map
from routescope.core.graph.styling import Styling
from routescope.core.monitor import Monitor
from routescope.core.paths.network import Network
from routescope.core.project.document import View
from routescope.gui import theme
from routescope.gui.canvas.basemaps.kinds import basemap_for, is_diagram
from routescope.gui.canvas.drawing import Drawing, LegendEntry, marker_set
from routescope.gui.canvas.framing import following
from routescope.gui.canvas.layers import Layers
from routescope.gui.canvas.overlays.markers import Marker
from routescope.gui.canvas.snapshot import Pane, Snapshot
from routescope.gui.canvas.surface import is_edit_of
from routescope.gui.canvas.tiles.basemap import BaseMap, Positions
from routescope.gui.canvas.tiles.labels import are_covered
from routescope.gui.shell.drawer import Drawer
from routescope.gui.shell.jobs import JobRunner
from routescope.gui.shell.panes import Panes
from routescope.gui.shell.player import Player
from routescope.gui.widgets.basics import boxed, column, rule
from routescope.gui.widgets.notice import Notice

_DRAWER_SHARE = 0.3


class Stage(QSplitter):
    layers_changed = Signal()
    map_shown = Signal()

    def __init__(self, jobs: JobRunner) -> None:
        super().__init__(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=1)
        self._jobs = jobs
        self.layers = Layers()
        self.cover: Callable[[Drawing], Drawing] | None = None  # what to show in place of the mode's drawing
        self._styling: Styling | None = None
        self._magnification = 1.0
        self.awaits_backdrop: Callable[[], bool] = lambda: False  # a saved view may be of one still to come
        self.drawer_height = 0  # as the user dragged it
        self._conditions: Conditions | None = None
        self._backdrop: Map | None = None
        self._is_quiet = self._is_bare = self._is_filming = False
        self._clear_of: Positions = ()
        self._fixtures: tuple[Marker, ...] = ()  # that the base map's labels keep clear of
        self._checked: Sequence[Marker] | None = None
        self._ordered: tuple[Any, ...] = ()
        self.given: Sequence[Drawing] = (Drawing(),)  # as the mode drew them
        self._shown: Sequence[Drawing] = self.given  # with the cover
        self._states: list[LegendEntry] = []
        self._wanted_view: View | np.ndarray | None = None  # for a map that is not there yet
        self._views: dict[str, View] = {}  # of the maps that modes have taken turns to show

        self.notice, self.panes, self.player, self.drawer = (
            Notice(closable=True),
            Panes(jobs),
            Player(),
            Drawer(),
        )
        self.notice.setProperty("banner", True)
        self.canvas = self.panes.canvas
        self.canvas.sharpened.connect(self._clear_markers)
        self.panes.legend.toggled.connect(self.set_layer)
        self.panes.globe_toggled.connect(lambda: self.set_layer("globe", not self.layers.globe))
        self._above = above = column(self.notice, self.panes, rule(), self.player, spacing=0)
        above.setStretchFactor(self.panes, 1)
        self.addWidget(boxed(above))
        self.addWidget(self.drawer)
        self.setStretchFactor(0, 1)
        self.setStretchFactor(1, 0)
        self.drawer.changed.connect(self._size_drawer)
        self.drawer.folding.connect(self.canvas.setFocus)
        self.splitterMoved.connect(self._on_drag)

    @property
    def map(self) -> Map | None:
        """The one that shows."""
        return self.canvas.basemap.map if self.canvas.basemap else None

    @property
    def shows_document(self) -> bool:
        """Whether the map that shows is the document's, and neither a backdrop nor the one before."""
        return self._backdrop is None and self.is_settled

    def set_conditions(self, conditions: Conditions) -> None:
        self._conditions = conditions
        self.restyle()
        self._take_wanted_view(glide=False)

    def set_backdrop(
        self, map: Map | None, quiet: bool, bare: bool = False, clear_of: Positions = ()
    ) -> None:
        self._backdrop, self._is_quiet, self._is_bare, self._clear_of = map, quiet, bare, clear_of
        self.restyle()
        if isinstance(self._wanted_view, View):
            self._take_wanted_view(glide=False)

    def add_bar(self, bar: QWidget) -> None:
        """Just above the map."""
        self._above.insertWidget(self._above.indexOf(self.panes), bar)

    def set_styling(self, styling: Styling | None) -> None:
        """A script's colours and labels, which show whenever their map does."""
        self._styling = styling
        self.restyle()

    def set_magnification(self, factor: float) -> None:
        """Above 1, a diagram and the marks are drawn larger, and the cards are put away."""
        self._magnification = factor
        self.restyle()

    def set_layer(self, name: str, is_shown: bool) -> None:
        self.set_layers(replace(self.layers, **{name: is_shown}))

    def set_layers(self, layers: Layers) -> None:
        self.layers = layers
        self.layers_changed.emit()
        self.restyle()

    def restyle(self) -> None:
        """Build the base map anew, if anything that it shows has changed."""
        source = self._backdrop or self._conditions
        if source is None:
            return
        map = source.map if isinstance(source, Conditions) else source
        is_bare = (len(self.panes.shown) > 1 or self._is_bare) and not is_diagram(map)
        layers, colours = self.layers.bare() if is_bare else self.layers, theme.current()
        quiet, clear_of, styling, factor = self._is_quiet, self._clear_of, self._styling, self._magnification
        fixtures = self._fixtures
        wanted = source, layers, colours, quiet, clear_of if map.is_air else (), styling, factor, fixtures
        if wanted == self._ordered:
            return
        self._ordered = wanted

        def work(monitor: Monitor) -> tuple[BaseMap, list[LegendEntry]]:
            conditions = source if isinstance(source, Conditions) else Network(source).conditions
            basemap = basemap_for(
                conditions, layers, colours, quiet, source is not conditions, styling, factor
            )
            basemap.clear_of, basemap.occupied = clear_of, marker_set(basemap, fixtures).boxes
            basemap.prepare()
            return basemap, basemap.legend() if source is conditions else []

        is_first = self.canvas.basemap is None or (
            layers.globe and map.is_air and not self.canvas.target.globe
        )
        title = "Preparing to draw" if is_first else ""
        self._jobs.start("basemap", work, self._receive, self._retry, title, patient=self._is_editing)

    def paint_again(self) -> None:
        """From scratch, as when the kernels have arrived. What shows stays until then."""
        self._ordered = ()
        self.restyle()

    def _retry(self, error: RoutescopeError) -> None:
        if isinstance(error, CancelledError):  # the window is of no use without a map
            self.paint_again()

    def _receive(self, built: tuple[BaseMap, list[LegendEntry]]) -> None:
        basemap, self._states = built
        old, view = self.map, self.view
        is_edit = old is not None and old is not basemap.map and is_edit_of(basemap.map, old)
        self.panes.tools.setEnabled(self._backdrop is None)
        self.panes.set_basemap(basemap)
        if old is not None and view is not None and old is not basemap.map and not is_edit:
            self._views = dict(list(self._views.items())[-8:]) | {_identity(old): view}
            if self._wanted_view is None and not basemap.is_diagram:
                self._wanted_view = self._views.get(_identity(basemap.map))
        self.redraw()
        self._show_legend()
        self._take_wanted_view(glide=old is basemap.map)
        self.map_shown.emit()

    @property
    def _is_editing(self) -> bool:
        """Whether the map that is wanted is an edit of the one that shows."""
        wanted = self._conditions.map if self._conditions and self._backdrop is None else None
        return bool(wanted and self.map and wanted is not self.map and is_edit_of(wanted, self.map))

    @property
    def is_settled(self) -> bool:
        """Whether the map that shows is the one that is wanted."""
        return self.map is not None and self.map is (
            self._backdrop or (self._conditions and self._conditions.map)
        )

    def draw(self, drawings: Sequence[Drawing]) -> None:
        old, self.given = self._shown, drawings
        self._shown = drawings = (self.cover(drawings[0]),) if self.cover and len(drawings) == 1 else drawings
        if self._is_filming:
            return
        if len(drawings) != len(self.panes.shown):
            self.panes.set_count(len(drawings), self._aspect(drawings[0]))
            self.restyle()
        for canvas, drawing in zip(self.panes.shown, drawings, strict=True):
            canvas.draw(self._drawable(drawing))
        if old[0].legend != drawings[0].legend:
            self._show_legend()
        self._follow(drawings[0])
        if drawings[0].markers is not self._checked:
            self._clear_markers()

    def _clear_markers(self) -> None:
        """Move the labels that pins hide. That paints the map again, so a drag or a search goes first."""
        canvas, basemap = self.canvas, self.canvas.basemap
        if basemap is None or not self.is_settled or canvas.is_pressed:
            return
        if self.player.is_playing and not basemap.is_small:
            return
        self._checked, fixtures, view = self._shown[0].markers, self._shown[0].fixtures(), canvas.viewport
        if fixtures != self._fixtures and (
            basemap.is_small
            or not canvas.isVisible()
            or are_covered(canvas.labels(), marker_set(basemap, fixtures).boxes(view.scale, view.globe))
        ):
            self._fixtures = fixtures
            self.restyle()

    def redraw(self) -> None:
        """After the cover has changed."""
        self.draw(self.given)

    def _drawable(self, drawing: Drawing) -> Drawing:
        """Marks and searches name the vertices of one map, and an edit may have numbered them anew."""
        map, search = self.map, drawing.search
        if not (self.is_settled or self._is_editing) or map is None:
            return Drawing()
        is_stale = (
            (search and search.wave.map is not map)
            or any(mark.node >= len(map.ids) for mark in drawing.vertices)
            or any(mark.edge >= 2 * len(map.links) for mark in drawing.edges)
        )
        return replace(drawing, search=None, vertices=(), edges=()) if is_stale else drawing

    def _follow(self, drawing: Drawing) -> None:
        """While it plays, the globe turns with a single aircraft, until the user turns it."""
        canvas = self.canvas
        if not self.player.is_playing:
            canvas.was_turned = False
        elif canvas.target.globe and len(drawing.vehicles) == 1 and not canvas.was_turned:
            view = following(canvas.target, drawing.vehicles[0].x, drawing.vehicles[0].y)
            if view is not canvas.target:
                canvas.move_to(view)

    def _aspect(self, drawing: Drawing) -> float:
        basemap, corners = self.canvas.basemap, drawing.extent()
        if basemap is None or basemap.is_globe or not len(corners):
            return 1.0
        if drawing.search:
            corners = np.vstack([corners, drawing.search.wave.extent()])
        width, height = np.ptp(basemap.projection.gathered(corners), axis=0)
        return float(np.clip((width + 1e-12) / (height + 1e-12), 0.6, 2))

    def _show_legend(self) -> None:
        legend, basemap = self.panes.legend, self.canvas.basemap
        is_changed = legend.show_entries(self._states, self._shown[0].legend, self.layers)
        legend.setEnabled(bool(legend.rows))
        self.panes.place_cards()
        if is_changed and basemap and basemap.is_diagram:
            self.canvas.refit()

    @property
    def view(self) -> View | None:
        basemap, target = self.canvas.basemap, self.canvas.target
        if basemap is None:
            return None
        x, y = target.centre(basemap.projection)
        return View(float(x), float(y), float(target.scale))

    def show_view_later(self, view: View | None) -> None:
        """For a project that is being opened: take this view once its map shows."""
        self._wanted_view, self._conditions = view, None

    def fit(self, rows: Any, only_if_hidden: bool = False) -> None:
        corners = np.asarray(rows, float).reshape(-1, 2)
        if len(corners) and not (only_if_hidden and self.is_settled and self.canvas.shows(corners)):
            self._wanted_view = corners
            self._take_wanted_view(glide=True)

    def _take_wanted_view(self, glide: bool) -> None:
        wanted, basemap = self._wanted_view, self.canvas.basemap
        if wanted is None or basemap is None or not self.is_settled:
            return
        if isinstance(wanted, View) and self.awaits_backdrop():
            return
        self._wanted_view = None
        if isinstance(wanted, View):
            self.canvas.restore(wanted.x, wanted.y, wanted.scale)
        else:
            self.canvas.fit_points(wanted, glide)

    def snapshot(self) -> Snapshot | None:
        basemap = self.canvas.basemap
        if basemap is None:
            return None
        panes = [
            Pane(canvas.pos(), canvas.target, drawing.picture(basemap), drawing)
            for canvas, drawing in zip(self.panes.shown, map(self._drawable, self._shown), strict=False)
        ]
        states = [each for each in self._states if not each.layer or getattr(self.layers, each.layer)]
        return Snapshot(
            self.panes.size(), panes, [*states, *self._shown[0].legend] if len(panes) == 1 else []
        )

    def film(self, frames: int) -> list[Snapshot]:
        """The animation from start to end, without disturbing what shows."""
        animation, snapshots = self.player.animation, []
        if animation is None:
            return []
        self._is_filming = True
        try:
            for share in np.linspace(0, 1, frames).tolist():
                animation.show(share)
                snapshots.append(self.snapshot())
        finally:
            self._is_filming = False
        animation.show(self.player.share)
        return [each for each in snapshots if each]

    def _size_drawer(self) -> None:
        height = self.drawer_height or round(self.height() * _DRAWER_SHARE) + 20
        height = min(height, self.height() * 2 // 3) if self.drawer.is_open else self.drawer.maximumHeight()
        result = self.given[0].extent()
        was_in_view = self.is_settled and len(result) > 0 and self.canvas.shows(result)
        self.setSizes([self.height() - height - self.handleWidth(), height])
        if was_in_view:
            self.fit(result, only_if_hidden=True)

    def _on_drag(self) -> None:
        if self.drawer.is_open:
            self.drawer_height = self.drawer.height()


def _identity(map: Map) -> str:
    return f"{map.name} {len(map.ids)} {map.bounds}"
