"""The drawn graph or grid of the document: where it is on the screen, and how it is changed."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import QObject, QPointF, Signal

from routescope.core.errors import CancelledError, InputError, RoutescopeError
from routescope.core.graph.grid import Grid
from routescope.core.graph.map import Map
from routescope.core.paths.inputs import Point, RouteInputs
from routescope.core.project.document import Document
from routescope.core.project.redrawing import begun, redrawn, route_inputs, with_route
from routescope.core.sketches.drawn import drawn_map
from routescope.core.sketches.editing import far_ends
from routescope.core.sketches.sketch import Sketch
from routescope.gui.shell.jobs import JobRunner
from routescope.gui.shell.session import Session
from routescope.gui.shell.stage import Stage

Drawn = Sketch | Grid
_MOST_AT_ONCE = 20_000  # cells; the map of so few is made sooner than a job would deliver it
_LANE = "drawing"


def is_light(drawn: Drawn) -> bool:
    """Whether its map and its answer can follow every move of the mouse."""
    return isinstance(drawn, Sketch) or drawn.width * drawn.height <= _MOST_AT_ONCE


class Sheet(QObject):
    refused = Signal(str)  # why an edit was not made
    changed = Signal()  # something of the tool's own, such as the selection

    def __init__(self, session: Session, stage: Stage, jobs: JobRunner) -> None:
        super().__init__(stage)
        self.session, self.stage, self.jobs, self.canvas = session, stage, jobs, stage.canvas
        # As long as the route's inputs are these, nobody has chosen its ends, and they follow the drawing.
        self._unchosen: RouteInputs | None = None
        self._wants_fitting = False
        stage.map_shown.connect(self._fit_if_wanted)

    @property
    def drawn(self) -> Drawn | None:
        return self.session.document.map.drawn

    @property
    def shown(self) -> Map | None:
        """The map on the screen, once that has every edit."""
        map = self.stage.map
        return map if map and map.fingerprint == self.session.document.map.fingerprint else None

    @property
    def is_ready(self) -> bool:
        """Whether the screen shows it, though perhaps without the last edits."""
        map, drawn = self.stage.map, self.drawn
        if map is None or drawn is None or len(self.stage.panes.shown) > 1:
            return False
        return map.is_drawn and map.name == drawn.name and (map.grid is None) == isinstance(drawn, Sketch)

    def to_map(self, at: QPointF) -> tuple[float, float]:
        assert self.canvas.basemap
        x, y = self.canvas.viewport.to_world(at.x(), at.y())
        return float(x), float(self.canvas.basemap.projection.map_y(y))

    def to_screen(self, x: float, y: float) -> QPointF:
        assert self.canvas.basemap
        return QPointF(
            *map(float, self.canvas.viewport.to_screen(x, self.canvas.basemap.projection.world_y(y)))
        )

    def begin(
        self, drawn: Drawn, description: str, start: str = "", goal: str = "", algorithm: str = ""
    ) -> None:
        """In place of the document's map."""
        document = begun(self.session.document, drawn, start, goal, algorithm)
        self._unchosen = None
        self._edit(document if start else self._with_ends(document, True), description, "", fit=True)

    def commit(self, drawn: Drawn, description: str, gesture: str = "", fit: bool = False) -> None:
        """One step to undo. With `fit`, so much has moved that the view should show it all."""
        if drawn == (old := self.drawn):
            return
        if isinstance(drawn, Sketch) and isinstance(old, Sketch) and drawn.edges != old.edges:
            drawn = replace(drawn, lesson="")  # which may no longer be true
        is_unchosen = route_inputs(self.session.document) == self._unchosen
        document = self._with_ends(redrawn(self.session.document, drawn), is_unchosen)
        self._edit(document, description, gesture, fit)

    def attempt(self, change: Callable[[], Drawn], description: str) -> bool:
        """Commit a change, or say why it is refused."""
        try:
            self.commit(change(), description)
        except InputError as error:
            self.refused.emit(error.plain)
            return False
        return True

    def work_out(self, change: Callable[[], Drawn], description: str, fit: bool = False) -> None:
        """Commit a change that takes time, unless another has come first."""
        old = self.drawn

        def done(drawn: Drawn) -> None:
            if self.drawn == old:
                self.commit(drawn, description, fit=fit)

        self.jobs.start(_LANE, lambda monitor: change(), done, self._on_failure, description)

    def _on_failure(self, error: RoutescopeError) -> None:
        if not isinstance(error, CancelledError):
            self.refused.emit(error.plain)

    def _with_ends(self, document: Document, is_unchosen: bool) -> Document:
        """A graph's route always has ends if it can, as there would be no pins to drag without them."""
        start, *via, goal = route_inputs(document).points
        is_unchosen |= not (start.place or goal.place)
        if sketch := document.map.graph:
            first, last = map(Point, far_ends(sketch, "" if is_unchosen else start.place))
            document = with_route(
                document, points=(first, *via, last if is_unchosen or not goal.place else goal)
            )
        self._unchosen = route_inputs(document) if is_unchosen else None
        return document

    def _edit(self, document: Document, description: str, gesture: str, fit: bool) -> None:
        drawn = document.map.drawn
        assert drawn
        self._wants_fitting |= fit
        if self.session.is_started:
            self.session.edit(document, description, gesture, drawn_map(drawn) if is_light(drawn) else None)
        else:  # the first map was still being opened
            self.session.start(document, drawn_map(drawn))
        self._fit_if_wanted()

    def _fit_if_wanted(self) -> None:
        if self._wants_fitting and self.shown:
            self._wants_fitting = False
            self.stage.panes.fit_map()
