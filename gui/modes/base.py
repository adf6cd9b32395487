"""What every mode is: a panel, tabs in the drawer, a drawing on the map, and its part of the document."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, ClassVar, Literal

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QScrollArea, QWidget

from routescope.core.errors import CancelledError, InputError, RoutescopeError
from routescope.core.graph.map import Map
from routescope.core.monitor import Monitor
from routescope.core.paths.network import Network
from routescope.core.places.snapping import coordinates_text, snap
from routescope.core.project.document import MapReference, ModeState
from routescope.core.project.linking import open_reference
from routescope.core.steps.topics import Topic
from routescope.gui.canvas.drawing import Drawing
from routescope.gui.canvas.input.picking import Pick
from routescope.gui.canvas.tiles.basemap import Positions
from routescope.gui.editor.editor import Editor
from routescope.gui.modes.catalogue import ALL_MODES
from routescope.gui.shell.jobs import JobRunner
from routescope.gui.shell.player import Animation
from routescope.gui.shell.session import Session
from routescope.gui.shell.stage import Stage
from routescope.gui.widgets.basics import boxed, column, configured, label, row, rule, tool_button
from routescope.gui.widgets.card import ResultCard
from routescope.gui.widgets.notice import Notice, Remedy
from routescope.gui.widgets.place_field import PlaceField

PANEL_WIDTH = 344


@dataclass(frozen=True)
class Host:
    """What the window lends to its modes."""

    jobs: JobRunner
    session: Session
    stage: Stage
    open_map: Callable[[str], object]
    set_mode: Callable[[str], object] = lambda key: None
    plan_in: Callable[[str], object] = lambda key: None  # go to a mode that has been handed inputs, and plan

    @cached_property
    def editor(self) -> Editor:
        return Editor(self.session, self.stage, self.jobs)


@dataclass(frozen=True)
class Export:
    """One entry of the Export menu. `write` runs off the GUI thread."""

    title: str
    suffixes: Sequence[str]
    write: Callable[[Path, Monitor], object]


class Mode(QObject):
    """Never keep inputs of your own: `edit` the document, and show what `refresh` finds there."""

    hint_changed = Signal()
    topic_changed = Signal()

    key: ClassVar[str]
    inputs_type: ClassVar[Any]  # a frozen dataclass that can be made without arguments
    plan_type: ClassVar[Any]
    example_map: ClassVar[str | None] = None  # the bundled map that the example needs
    needs: ClassVar[Literal["streets", "air", "any"]] = "any"

    def __init__(self, host: Host, parent: QObject) -> None:
        super().__init__(parent)
        self.host = host
        self.is_active = False
        self.hint = ""
        self.topic: Topic | None = None  # for the steps panel
        self.tabs: dict[str, QWidget] = {}
        self.drawings: tuple[Drawing, ...] = (Drawing(),)
        self._animation: Animation | None = None
        self._backdrop: Map | None = None
        self._is_quiet = self._is_bare = False
        self._clear_of: Positions = ()
        self._blank = self.inputs_type()

        self.notice, self.card = Notice(), ResultCard()
        self.example_button = tool_button("Load example", self.load_example, "sparkles", "link")
        self.clear_button = tool_button("Clear this mode", self.clear, "trash-2")
        heading = row(
            label(ALL_MODES[self.key].title, "title"), None, self.example_button, self.clear_button, spacing=2
        )
        self.body = column(spacing=12)  # scrolls
        self.footer = column(self.notice, self.card, margins=(14, 8, 14, 12))  # always in view
        self.scroll = configured(QScrollArea(), widgetResizable=True, focusPolicy=Qt.FocusPolicy.NoFocus)
        self.scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.scroll.setWidget(boxed(column(heading, self.body, None, margins=(14, 8, 14, 4)), "panel"))
        self.panel = boxed(column(self.scroll, edge := rule(), self.footer, spacing=0), "panel")
        edge.hide()  # until something scrolls under the footer
        self.scroll.verticalScrollBar().rangeChanged.connect(lambda _, most: edge.setVisible(most > 0))

    # The document.

    @property
    def state(self) -> ModeState:
        return self.host.session.document.modes.get(self.key) or ModeState()

    @property
    def inputs(self) -> Any:
        inputs = self.state.inputs
        return self._blank if inputs is None else inputs

    @property
    def network(self) -> Network | None:
        """None while it is being built, after which `refresh` is called."""
        return self.host.session.network

    @property
    def profile(self) -> str:
        return "car"

    def edit(self, inputs: Any, description: str, gesture: str = "") -> None:
        """One step to undo; or part of one, with the name of a `gesture` such as a drag."""
        if inputs != self.inputs:
            self.edit_state(replace(self.state, inputs=inputs, plan=None), description, gesture)

    def edit_state(self, state: ModeState, description: str, gesture: str = "") -> None:
        session = self.host.session
        session.edit(session.document.with_mode(self.key, state), description, gesture)

    def clear(self) -> None:
        if self.state.inputs is not None:
            self.edit_state(ModeState(), f"Clear {ALL_MODES[self.key].title}")

    def load_example(self) -> None:
        session, wanted, network = self.host.session, self.example_map, self.network
        document, profile = session.document, self.profile
        reference = MapReference(wanted) if wanted and wanted != document.map.source else document.map

        def work(monitor: Monitor) -> tuple[MapReference, Map, Any]:
            if network and reference == document.map:
                return reference, network.map, self.example(network, monitor)
            found, map = open_reference(reference, monitor)
            return found, map, self.example(Network(map, profile, speeds=document.speeds), monitor)

        def done(found: tuple[MapReference, Map, Any]) -> None:
            self.example_arrives()
            moved = session.document.on_map(found[0]).with_mode(self.key, ModeState(found[2]))
            session.edit(moved, "Load the example", map=found[1])
            session.changed.emit()  # even if it was loaded already

        self.host.jobs.start("open", work, done, self.complain, "Loading the example")

    # For a mode to fill in.

    def refresh(self) -> None:
        """The document, the network or the theme may have changed, or the mode has become active."""
        raise NotImplementedError

    def example(self, network: Network, monitor: Monitor) -> Any:
        """The example's inputs. It runs off the GUI thread."""
        raise NotImplementedError

    @property
    def awaits_backdrop(self) -> bool:
        """Whether it has yet to say which map it shows."""
        return False

    def example_arrives(self) -> None:
        """The next edit is the example."""

    def run(self) -> None:
        """The user asks for the answer, or for it again."""

    def choose_algorithm(self, name: str) -> None:
        """The steps panel asks for one of its topic's choices, or for the same again."""

    def clicked(self, pick: Pick) -> None:
        """`pick.key` is that of the marker which was clicked, if any."""

    def dragged(self, key: Hashable, pick: Pick, finished: bool) -> None:
        """A draggable marker is moved."""

    def delete_selected(self) -> None:
        """The Delete key was pressed on the map."""

    def describe(self, pick: Pick) -> str:
        """What to tell about the thing under the pointer: a title, and lines under it."""
        return ""

    def menu(self, pick: Pick) -> list[Remedy]:
        """The mode's entries in the map's context menu."""
        return []

    def exports(self) -> list[Export]:
        return []

    def dropped(self, path: Path) -> bool:
        """Take a file that was dropped on the window and is no map. Returns whether it did."""
        return False

    # The map, the player and the drawer. An inactive mode may call these too.

    def draw(self, *drawings: Drawing) -> None:
        """Several drawings are shown side by side, in linked views."""
        self.drawings = drawings
        if self.is_active:
            self.host.stage.draw(drawings)

    def animate(self, animation: Animation | None, play: bool = False) -> None:
        """The animation draws its end at once, unless it is to `play`."""
        self._animation = animation
        if self.is_active:
            self.host.stage.player.load(animation, 0.0 if play else 1.0, play)
        elif animation:
            animation.show(1.0)

    def set_backdrop(
        self, map: Map | None = None, quiet: bool = False, bare: bool = False, clear_of: Positions = ()
    ) -> None:
        """Show a map of the mode's own in place of the document's. A `quiet` one steps back behind a plan.

        A `bare` one has no marks or names, for a mode whose own markers name every place. A mode that names
        only some airports gives their (x, y) as `clear_of`, and the map keeps its own names away.
        """
        self._backdrop, self._is_quiet, self._is_bare, self._clear_of = map, quiet, bare, clear_of
        if self.is_active:
            self.host.stage.set_backdrop(map, quiet, bare, clear_of)

    def fit(self, rows: Any = None, only_if_hidden: bool = False) -> None:
        """Bring rows of (x, y) or of (x, y, x, y) into view; by default, all that is drawn."""
        if self.is_active:
            self.host.stage.fit(self.drawings[0].extent() if rows is None else rows, only_if_hidden)

    def show_tab(self, title: str) -> None:
        if self.is_active:
            self.host.stage.drawer.open(title)

    def offer_steps(self, topic: Topic | None) -> None:
        """While the steps panel is open, it takes over the player, the drawing and the clicks on vertices."""
        self.topic = topic
        self.topic_changed.emit()

    def set_hint(self, hint: str) -> None:
        self.hint = hint
        self.hint_changed.emit()

    def set_active(self, is_active: bool) -> None:
        self.is_active = is_active
        if is_active:
            stage = self.host.stage
            stage.set_backdrop(self._backdrop, self._is_quiet, self._is_bare, self._clear_of)
            stage.draw(self.drawings)  # first, as the drawer keeps in view what is drawn
            stage.drawer.show_tabs(self.key, self.tabs)
            stage.player.load(self._animation)

    # Conveniences.

    def complain(self, error: RoutescopeError) -> None:
        if not isinstance(error, CancelledError):
            self.notice.tell(error.plain)

    def place_field(self, name: str, prompt: str = "") -> PlaceField:
        return PlaceField(name, self.host.jobs, lambda: self.host.stage.map, prompt)

    def place_at(self, pick: Pick) -> str | None:
        """A click as a place. If it is too far from any, the notice says so."""
        basemap = self.host.stage.canvas.basemap
        if basemap is None:
            return None
        if pick.on_node:
            return basemap.map.node_id(pick.node)
        try:
            spot = snap(basemap.conditions, pick.x, pick.y)
        except InputError as error:
            self.complain(error)
            return None
        return (
            basemap.map.node_id(spot.node)
            if basemap.map.is_air
            else coordinates_text(basemap.map, pick.x, pick.y)
        )
