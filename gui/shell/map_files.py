"""Open a map into the document, and say what was noticed about it."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from routescope.core import wording
from routescope.core.errors import CancelledError, RoutescopeError
from routescope.core.formats.maps.bundled import BUNDLED_MAPS
from routescope.core.formats.maps.opening import MAP_SUFFIXES
from routescope.core.formats.maps.options import Axes
from routescope.core.graph.map import Map
from routescope.core.messages import plain_text, remedy_of
from routescope.core.project.document import Document, MapReference
from routescope.gui.dialogs.files import choose_file, choose_folder
from routescope.gui.shell.session import Session
from routescope.gui.shell.stage import Stage
from routescope.gui.widgets.notice import Remedy

AXES_TITLES: dict[Axes, str] = {
    "auto": "Decide from the land",
    "latlon": "Latitude first",
    "lonlat": "Longitude first",
    "planar": "On a plane",
}


class MapFiles(QObject):
    opened = Signal(str)  # a file or folder

    def __init__(self, session: Session, stage: Stage) -> None:
        super().__init__(stage)
        self._session, self._stage = session, stage
        self._reviewed: MapReference | None = None
        self._said = ""
        session.changed.connect(self._review)
        session.failed.connect(self.complain)

    def choose_file(self) -> None:
        if path := choose_file(self._stage, "Open a map", "Maps", MAP_SUFFIXES):
            self.open(str(path))

    def choose_folder(self) -> None:
        if path := choose_folder(self._stage, "Open a map's folder"):
            self.open(str(path))

    def open(self, source: str | Path, failed: Callable[[RoutescopeError], object] | None = None) -> None:
        self.open_reference(MapReference(str(source)), failed)

    def read_again(self, **changes: object) -> None:
        """The same files, with `two_way` or `axes` changed."""
        self.open_reference(replace(self._session.document.map, **changes))  # type: ignore[arg-type]

    def open_reference(
        self, reference: MapReference, failed: Callable[[RoutescopeError], object] | None = None
    ) -> None:
        self._session.open_map(reference, self._adopt, failed or partial(self.complain, reference=reference))

    def complain(self, error: RoutescopeError, reference: MapReference | None = None) -> None:
        """The open map stays. If there is none yet, the default one takes its place."""
        if not isinstance(error, CancelledError):
            self._stage.notice.tell(plain_text(error), "error", self._remedies([error], reference))
        if not self._session.is_started:
            self._session.open_map(MapReference(), self._start, self._give_up)

    def _give_up(self, error: RoutescopeError) -> None:
        self._stage.canvas.placeholder = "Open a map from the Map menu, or drop one here."
        self._stage.canvas.update()
        if not isinstance(error, CancelledError):
            self._stage.notice.tell(plain_text(error), "error")

    def _start(self, reference: MapReference, map: Map) -> None:
        self._session.start(Document(reference), map)

    def _adopt(self, reference: MapReference, map: Map) -> None:
        self._stage.notice.dismiss()
        if self._session.is_started:
            self._session.edit(self._session.document.on_map(reference), f"Open {map.name}", map=map)
        else:
            self._start(reference, map)
        if reference.source not in BUNDLED_MAPS:
            self.opened.emit(reference.source)

    def _remedies(self, messages: Iterable[object], reference: MapReference | None) -> list[Remedy]:
        """Buttons that read the map in another way."""
        if not reference or not any(each and each.option == "axes" for each in map(remedy_of, messages)):
            return []
        return [
            (title, partial(self.open_reference, replace(reference, axes=axes)))
            for axes, title in AXES_TITLES.items()
            if axes not in ("auto", reference.axes)
        ]

    def _review(self) -> None:
        network, reference, notice = self._session.network, self._session.document.map, self._stage.notice
        if network is None or reference == self._reviewed:
            return
        self._reviewed = reference
        if notice.text == self._said:
            notice.dismiss()
        if reference.source in BUNDLED_MAPS or notice.text:
            return
        warnings, remedies = list(network.map.warnings), self._remedies(network.map.warnings, reference)
        if network.wants_two_way:
            largest, size = network.conditions.components.largest, network.conditions.graph.node_count
            reach = f"{largest:,} of {wording.count(size, 'vertex', 'vertices')}"
            warnings.insert(
                0, f"Read one-way, the main component has only {reach}. The map may list each street once."
            )
            remedies.insert(0, ("Read it as two-way", lambda: self.read_again(two_way=True)))
        self._said = " ".join(map(plain_text, warnings))
        notice.tell(self._said, "warning" if remedies else "info", remedies)
