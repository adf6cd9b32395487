"""The open document, and the map and network that follow it."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import QObject, Signal

from routescope.core.errors import CancelledError, RoutescopeError
from routescope.core.graph.closures import Closures
from routescope.core.graph.map import Map
from routescope.core.graph.speeds import Speeds
from routescope.core.monitor import Monitor
from routescope.core.paths.network import Network
from routescope.core.paths.sparing import sparing
from routescope.core.project.document import Document, MapReference
from routescope.core.project.history import History
from routescope.core.project.linking import open_reference
from routescope.gui.shell.jobs import JobRunner

_Wanted = tuple[MapReference, Closures, Speeds, str, tuple[str, ...]]
_KEPT_NETWORKS = 3
_KEPT_LINKS = 600_000  # older networks are kept, for undo, while all together have no more links


def prepare(network: Network) -> Network:
    """Work out now what the window will ask for at every click."""
    _ = network.conditions.vertex_states, network.conditions.main_links, network.map.pieces.boxes
    network.map.find_node("0")
    return network


class Session(QObject):
    changed = Signal()  # the document, or the network that belongs to it
    failed = Signal(object)  # the document's map cannot be opened again

    def __init__(self, jobs: JobRunner, parent: QObject) -> None:
        super().__init__(parent)
        self._jobs = jobs
        self.history = History(Document())
        self.is_started = False
        self._profile = "car"
        self._spared: tuple[str, ...] = ()
        self._maps: dict[MapReference, Map] = {}
        self._networks: dict[_Wanted, Network] = {}
        self._building: _Wanted | None = None

    @property
    def document(self) -> Document:
        return self.history.document

    @property
    def network(self) -> Network | None:
        """None while the one for the present document is being built."""
        return self._networks.get(self._wanted)

    @property
    def map(self) -> Map | None:
        return self._maps.get(self.document.map)

    @property
    def _wanted(self) -> _Wanted:
        return (
            *self.document.basis,
            self._profile,
            self._spared if self.document.closures.weather_share else (),
        )

    def start(self, document: Document, map: Map) -> None:
        """Begin anew, with nothing to undo."""
        self.history, self.is_started = History(document), True
        self._maps.setdefault(document.map, map)  # the networks that are kept rest on the first
        self._follow()

    def edit(self, document: Document, description: str, gesture: str = "", map: Map | None = None) -> None:
        """Give the `map` if the document has a new one."""
        if map is not None:
            self._maps.setdefault(document.map, map)
        if document != self.document:
            self.history.edit(document, description, gesture)
            self._follow()

    def edit_closures(self, description: str, gesture: str = "", **changes: object) -> None:
        closures = replace(self.document.closures, **changes)  # type: ignore[arg-type]
        self.edit(self.document.rebased(closures=closures), description, gesture)

    def amend(self, document: Document) -> None:
        self.history.amend(document)
        self.changed.emit()

    def undo(self) -> None:
        self.history.undo()
        self._follow()

    def redo(self) -> None:
        self.history.redo()
        self._follow()

    def set_spared(self, places: tuple[str, ...]) -> None:
        """Places that the random weather leaves open. On streets a point moves to an open one anyway."""
        self._spared = places if self.map and (self.map.is_air or self.map.is_abstract) else ()
        self._build()

    def set_profile(self, profile: str) -> None:
        if profile != self._profile:
            self._profile = profile
            self._build()

    def open_map(
        self,
        reference: MapReference,
        done: Callable[[MapReference, Map], object],
        failed: Callable[[RoutescopeError], object],
    ) -> None:
        """Read a map without touching the document."""
        self._jobs.start(
            "open",
            lambda monitor: open_reference(reference, monitor),
            lambda found: done(*found),
            failed,
            "Opening the map",
        )

    def _follow(self) -> None:
        self._build()
        self.changed.emit()

    def _build(self) -> None:
        wanted = reference, closures, speeds, profile, spared = self._wanted
        if wanted in self._networks or wanted == self._building or not self.is_started:
            return
        known, self._building = self._maps.get(reference), wanted

        def work(monitor: Monitor) -> Network:
            map = known or open_reference(reference, monitor)[1]
            monitor.report("Finding the components")
            return prepare(sparing(Network(map, profile, closures, speeds), spared))

        def done(network: Network) -> None:
            self._building = None
            self._keep(wanted, network)
            self.changed.emit()

        self._jobs.start("network", work, done, self._on_failure, "Preparing the map")

    def _on_failure(self, error: RoutescopeError) -> None:
        self._building = None
        if isinstance(error, CancelledError):
            self._build()  # the window is of no use without it
        else:
            self.failed.emit(error)

    def _keep(self, wanted: _Wanted, network: Network) -> None:
        self._networks[wanted] = network
        for key in [key for key in self._networks if key not in (wanted, self._wanted)]:
            links = sum(len(each.map.links) for each in self._networks.values())
            if len(self._networks) > _KEPT_NETWORKS or links > _KEPT_LINKS:
                del self._networks[key]
        present = (
            {self.document.map: self._maps[self.document.map]} if self.document.map in self._maps else {}
        )
        self._maps = {key[0]: each.map for key, each in self._networks.items()} | present
