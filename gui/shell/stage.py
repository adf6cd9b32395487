"""The right-hand side of the window: the map, the player and the drawer."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QSplitter

from routescope.core.errors import CancelledError, RoutescopeError
from routescope.core.graph.conditions import Conditions
from routescope.core.graph.map import Map
from routescope.core.monitor import Monitor
from routescope.core.paths.network import Network
from routescope.core.project.document import View
from routescope.gui import theme
from routescope.gui.canvas.drawing import Drawing, LegendEntry
from routescope.gui.canvas.layers import Layers
from routescope.gui.canvas.overlays.decorations import state_entries
from routescope.gui.canvas.projection import bounds_of
from routescope.gui.canvas.snapshot import Pane, Snapshot
from routescope.gui.canvas.tiles import raster
from routescope.gui.canvas.tiles.basemap import BaseMap, Positions
from routescope.gui.canvas.tiles.tile import Picture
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
        self.make_basemap: Callable[..., BaseMap] = BaseMap
        self.awaits_backdrop: Callable[[], bool] = lambda: False  # a saved view may be of one still to come
        self.drawer_height = 0  # as the user dragged it
        self._conditions: Conditions | None = None
        self._backdrop: Map | None = None
        self._is_quiet = self._is_bare = self._is_filming = False
        self._clear_of: Positions = ()
        self._ordered: tuple[Any, ...] = ()
        self._drawings: Sequence[Drawing] = (Drawing(),)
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
        self.panes.legend.toggled.connect(self.set_layer)
        above = column(self.notice, self.panes, rule(), self.player, spacing=0)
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

    def set_layer(self, name: str, is_shown: bool) -> None:
        self.set_layers(replace(self.layers, **{name: is_shown}))

    def set_layers(self, layers: Layers) -> None:
        self.layers = layers
        self.layers_changed.emit()
        self.restyle()

    def restyle(self) -> None:
        """Build the base map anew, if anything that it shows has changed."""
        source = self._backdrop or self._conditions
        layers = self.layers if len(self.panes.shown) == 1 and not self._is_bare else self.layers.bare()
        colours, quiet, clear_of = theme.current(), self._is_quiet, self._clear_of
        wanted = source, layers, colours, quiet, clear_of
        if source is None or wanted == self._ordered:
            return
        self._ordered = wanted

        def work(monitor: Monitor) -> tuple[BaseMap, list[LegendEntry]]:
            raster.warm_up()
            conditions = source if isinstance(source, Conditions) else Network(source).conditions
            basemap = self.make_basemap(conditions, layers, colours, quiet, plain=source is not conditions)
            render_index, basemap.clear_of = basemap.render_index, clear_of
            _ = (
                render_index.home,
                render_index.pieces.projected(render_index.projection),
            )  # which the first click would wait for
            return basemap, basemap.legend(state_entries(basemap)) if source is conditions else []

        title = "Preparing to draw" if self.canvas.basemap is None else ""
        self._jobs.start("basemap", work, self._receive, self._retry, title)

    def _retry(self, error: RoutescopeError) -> None:
        if isinstance(error, CancelledError):  # the window is of no use without a map
            self._ordered = ()
            self.restyle()

    def _receive(self, built: tuple[BaseMap, list[LegendEntry]]) -> None:
        basemap, self._states = built
        old, view = self.map, self.view
        self.panes.tools.setEnabled(self._backdrop is None)
        self.panes.set_basemap(basemap)
        if old is not None and view is not None and old is not basemap.map:
            self._views = dict(list(self._views.items())[-8:]) | {_identity(old): view}
            if self._wanted_view is None:
                self._wanted_view = self._views.get(_identity(basemap.map))
        self.draw(self._drawings)
        self._show_legend()
        self._take_wanted_view(glide=old is basemap.map)
        self.map_shown.emit()

    @property
    def is_settled(self) -> bool:
        """Whether the map that shows is the one that is wanted."""
        return self.map is not None and self.map is (
            self._backdrop or (self._conditions and self._conditions.map)
        )

    def draw(self, drawings: Sequence[Drawing]) -> None:
        old, self._drawings = self._drawings, drawings
        if self._is_filming:
            return
        if len(drawings) != len(self.panes.shown):
            self.panes.set_count(len(drawings), self._aspect(drawings[0]))
            self.restyle()
        for canvas, drawing in zip(self.panes.shown, drawings, strict=True):
            canvas.draw(drawing if self.is_settled else Drawing())
        if old[0].legend != drawings[0].legend:
            self._show_legend()

    def _aspect(self, drawing: Drawing) -> float:
        basemap, corners = self.canvas.basemap, drawing.extent()
        if basemap is None or not len(corners):
            return 1.0
        width, height = np.ptp(basemap.projection.to_world(corners), axis=0)
        return float(np.clip((width + 1e-12) / (height + 1e-12), 0.6, 2))

    def _show_legend(self) -> None:
        legend = self.panes.legend
        if legend.show_entries(self._states, self._drawings[0].legend, self.layers):
            legend.setEnabled(bool(legend.rows))
        self.panes.place_cards()

    @property
    def view(self) -> View | None:
        basemap, target = self.canvas.basemap, self.canvas.target
        return (
            View(float(target.x), basemap.projection.map_y(float(target.y)), float(target.scale))
            if basemap
            else None
        )

    def show_view_later(self, view: View | None) -> None:
        """For a project that is being opened: take this view once its map shows."""
        self._wanted_view, self._conditions = view, None

    def fit(self, rows: Any, only_if_hidden: bool = False) -> None:
        corners = np.asarray(rows, float).reshape(-1, 2)
        if len(corners) and not (only_if_hidden and self.is_settled and self._shows(corners)):
            self._wanted_view = corners
            self._take_wanted_view(glide=True)

    def _shows(self, corners: np.ndarray) -> bool:
        basemap, target = self.canvas.basemap, self.canvas.target
        if basemap is None:
            return False
        x, y = target.to_screen(*basemap.projection.to_world(corners).T)
        return bool(((x > 10) & (x < target.width - 10) & (y > 10) & (y < target.height - 10)).all())

    def _take_wanted_view(self, glide: bool) -> None:
        wanted, basemap = self._wanted_view, self.canvas.basemap
        if wanted is None or basemap is None or not self.is_settled:
            return
        if isinstance(wanted, View) and self.awaits_backdrop():
            return
        self._wanted_view = None
        if isinstance(wanted, View):
            y = float(basemap.projection.world_y(wanted.y))
            self.canvas.move_to(replace(self.canvas.target, x=wanted.x, y=y, scale=wanted.scale))
        else:
            self.canvas.fit(bounds_of(basemap.projection.to_world(wanted)), glide)

    def snapshot(self) -> Snapshot | None:
        basemap = self.canvas.basemap
        if basemap is None:
            return None
        panes = [
            Pane(
                canvas.pos(), canvas.target, Picture(basemap, drawing.search, tuple(drawing.shapes)), drawing
            )
            for canvas, drawing in zip(self.panes.shown, self._drawings, strict=False)
        ]
        states = [each for each in self._states if not each.layer or getattr(self.layers, each.layer)]
        return Snapshot(
            self.panes.size(), panes, [*states, *self._drawings[0].legend] if len(panes) == 1 else []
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
        result = self._drawings[0].extent()
        was_in_view = self.is_settled and len(result) > 0 and self._shows(result)
        self.setSizes([self.height() - height - self.handleWidth(), height])
        if was_in_view:
            self.fit(result, only_if_hidden=True)

    def _on_drag(self) -> None:
        if self.drawer.is_open:
            self.drawer_height = self.drawer.height()


def _identity(map: Map) -> str:
    return f"{map.name} {len(map.ids)} {map.bounds}"
