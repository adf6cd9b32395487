"""Open a map into the document, and say what was noticed about it."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import cycle
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from routescope.core import wording
from routescope.core.errors import CancelledError, RoutescopeError
from routescope.core.formats.maps.bundled import BUNDLED_MAPS
from routescope.core.formats.maps.cutting.whole import fits_whole, is_large_extract
from routescope.core.formats.maps.options import MAP_SUFFIXES, Axes
from routescope.core.formats.understood import in_words
from routescope.core.graph.geometry import METRES_PER_DEGREE
from routescope.core.graph.map import Map
from routescope.core.graph.provenance import Gap
from routescope.core.messages import plain_text, remedy_of
from routescope.core.project.document import Document, MapReference
from routescope.gui.dialogs.files import choose_file, choose_folder
from routescope.gui.shell.jobs import JobRunner
from routescope.gui.shell.session import Session
from routescope.gui.shell.stage import Stage
from routescope.gui.tables.choosers import READ_SUFFIXES
from routescope.gui.widgets.notice import Level, Remedy

if TYPE_CHECKING:
    from routescope.core.download.extracting import Cut

_FOR_MODES = (*READ_SUFFIXES, ".vrp", ".tsp", ".gz", ".xml", ".json", ".toml")
_PREVIEWED = ("column", "decimal", "crs", "layer")  # the options that the preview settles
_PIXELS_PER_METRE = 8  # close enough to see a gap
AXES_TITLES: dict[Axes, str] = {
    "auto": "Decide from the land",
    "latlon": "Latitude first",
    "lonlat": "Longitude first",
    "planar": "On a plane",
}


class MapFiles(QObject):
    opened = Signal(str)  # a file or folder

    def __init__(self, session: Session, stage: Stage, jobs: JobRunner) -> None:
        super().__init__(stage)
        self._session, self._stage, self._jobs = session, stage, jobs
        self._reviewed: MapReference | None = None
        self._said = ""
        self._shown_gaps: Iterator[Gap] = iter(())
        self._notes: tuple[str, ...] = ()  # for the map that is being opened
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

    def open_dropped(self, path: Path, elsewhere: Callable[[Path], bool]) -> None:
        """A table or a file of points may be meant for the mode, which `elsewhere` offers it to."""
        reference, could_be_table = MapReference(str(path)), path.suffix.lower() in _FOR_MODES

        def done(found: MapReference, map: Map) -> None:
            # Demand, fares and pairs of places have a from and a to as well.
            edges = map.provenance.edges
            is_graph = (
                map.is_weighted
                and all(use.key for use in edges)
                and any(use.header.lower() in ("weight", "length") for use in edges)
            )
            is_doubtful = map.is_laid_out and not (
                is_graph and map.provenance.format in ("Tables", "A matrix")
            )
            if not (could_be_table and is_doubtful and elsewhere(path)):
                self._adopt(found, map)

        def failed(error: RoutescopeError) -> None:
            if isinstance(error, CancelledError) or not (could_be_table and elsewhere(path)):
                self.complain(error, reference)

        if not self._offer_cut(reference):
            self._session.open_map(reference, done, failed)

    @property
    def can_show_reading(self) -> bool:
        return bool(self._session.map and self._session.map.provenance.format)

    def show_reading(self, reference: MapReference | None = None) -> None:
        """The preview of the open map's file, or of another."""
        from routescope.gui.dialogs.map_reading import MapReadingDialog

        dialog = MapReadingDialog(self._stage.window(), self._jobs, reference or self._session.document.map)
        dialog.chosen.connect(self._adopt)
        dialog.open()

    def _offer_cut(self, reference: MapReference, is_refused: bool = False) -> bool:
        """Ask for an area, if the file is a country's extract."""
        path = Path(reference.source).expanduser()
        if reference.fingerprint or not (is_refused or is_large_extract(path)):
            return False
        from routescope.gui.dialogs.extract import ExtractDialog

        def open_cut(cut: "Cut") -> None:
            self._notes = cut.notes
            self._read(MapReference(str(cut.file)))

        dialog = ExtractDialog(self._stage.window(), self._jobs, path, not is_refused and fits_whole(path))
        dialog.cut.connect(open_cut)
        dialog.wanted_whole.connect(partial(self._read, reference))
        dialog.open()
        self._start_if_need_be()
        return True

    def read_again(self, **changes: object) -> None:
        """The same files, with some of their `MapOptions` changed."""
        self.open_reference(replace(self._session.document.map, **changes))  # type: ignore[arg-type]

    def open_reference(
        self, reference: MapReference, failed: Callable[[RoutescopeError], object] | None = None
    ) -> None:
        if not self._offer_cut(reference):
            self._read(reference, failed)

    def _read(
        self, reference: MapReference, failed: Callable[[RoutescopeError], object] | None = None
    ) -> None:
        self._session.open_map(reference, self._adopt, failed or partial(self.complain, reference=reference))

    def complain(self, error: RoutescopeError, reference: MapReference | None = None) -> None:
        """The open map stays. If there is none yet, the default one takes its place."""
        if reference and error.code == "too-large" and self._offer_cut(reference, is_refused=True):
            return
        if not isinstance(error, CancelledError):
            remedies = self._remedies([error], reference)
            is_open = getattr(error, "provenance", None) or (
                error.remedy and error.remedy.option in _PREVIEWED
            )
            if reference and is_open:
                remedies.insert(0, ("Choose how it is read…", partial(self.show_reading, reference)))
            self._stage.notice.tell(plain_text(error), "error", remedies)
        self._start_if_need_be()

    def _start_if_need_be(self) -> None:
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
        warnings, remedies = (
            [*self._notes, *network.map.warnings],
            self._remedies(network.map.warnings, reference),
        )
        known, self._notes = network.map.provenance, ()
        if known.gaps:
            enough = next(each.value for each in map(remedy_of, warnings) if each and each.option == "join")
            self._shown_gaps = cycle(known.gaps)
            remedies += [
                ("Show where", self._show_gap),
                ("Join them", partial(self.read_again, join_m=max(float(enough), reference.join_m))),
            ]
        if network.wants_two_way:
            largest, size = network.conditions.components.largest, network.conditions.graph.node_count
            reach = f"{largest:,} of {wording.count(size, 'vertex', 'vertices')}"
            warnings.insert(
                0, f"Read one-way, the main component has only {reach}. The map may list each street once."
            )
            remedies.insert(0, ("Read it as two-way", lambda: self.read_again(two_way=True)))
        level: Level = "warning" if remedies else "info"
        if network.map.has_plain_weights and not (
            network.map.knows_one_way or network.map.has_opposite.any()
        ):
            remedies.insert(0, ("Read it as undirected", lambda: self.read_again(two_way=True)))
        if unused := [use for use in (*known.edges, *known.nodes) if not use.key]:
            warnings.append(in_words(unused))
        elif not warnings and any(use.key != use.header.lower() for use in known.edges):
            warnings.append(f"Read {in_words(known.edges)}")
        if (
            known.edges
            or known.nodes
            or any(each and each.option in _PREVIEWED for each in map(remedy_of, warnings))
        ):
            remedies.append(("How it is read…", self.show_reading))
        self._said = " ".join(map(plain_text, warnings))
        notice.tell(self._said, level, remedies)

    def _show_gap(self) -> None:
        """The next one, each time."""
        gap, canvas = next(self._shown_gaps), self._stage.canvas
        if basemap := canvas.basemap:
            scale = _PIXELS_PER_METRE * (METRES_PER_DEGREE if basemap.map.is_geographic else 1)
            canvas.move_to(
                replace(canvas.target.centred(basemap.projection, gap.x, gap.y), scale=scale), glide=True
            )
