"""The search box, which takes the view to an address, street, place, airport or vertex."""

from routescope.core.errors import RoutescopeError
from routescope.core.graph.conditions import Conditions
from routescope.core.monitor import Monitor
from routescope.core.places.finding import find_place
from routescope.core.places.snapping import describe, locate
from routescope.gui import theme
from routescope.gui.canvas.shapes import Dots, Geometry, Lines, Shape, points
from routescope.gui.icons import icon
from routescope.gui.shell.jobs import JobRunner
from routescope.gui.shell.stage import Stage
from routescope.gui.widgets.place_field import PlaceField


def _find(conditions: Conditions, place: str) -> tuple[str, str, Geometry]:
    """Its name, a note, and its point or segments. It is shown where it is, even if no car gets there."""
    map = conditions.map
    found = find_place(map, place)
    if found.match == "street" and found.links is not None:
        return found.title, found.note, Geometry(map.pieces.ends[map.pieces.of_links(found.links)])
    if found.title:
        title = found.title if found.match in ("place", "coordinates") else found.label
        return title, found.note, points([(found.x, found.y)])
    snapped = locate(conditions, place, prefer_main=False, to_stop=False)
    return describe(map, snapped), "", points([(snapped.x, snapped.y)])


class MapSearch(PlaceField):
    def __init__(self, jobs: JobRunner, stage: Stage) -> None:
        super().__init__("Search the map", jobs, lambda: stage.map, "Search an address, place or airport")
        self._stage, self._complaint = stage, ""
        self.addAction(icon("search"), PlaceField.ActionPosition.LeadingPosition)
        self.setClearButtonEnabled(True)
        self.chosen.connect(self._go_to)
        stage.canvas.clicked.connect(self.forget)

    def forget(self) -> None:
        if self.text():
            self.clear()
            self._stage.canvas.highlight(())

    def _go_to(self, place: str) -> None:
        basemap = self._stage.canvas.basemap
        self._stage.canvas.highlight(())
        if self._complaint == self._stage.notice.text:
            self._stage.notice.dismiss()

        def work(monitor: Monitor) -> tuple[str, str, Geometry]:
            assert basemap
            return _find(basemap.conditions, place)

        if basemap and place:
            self._jobs.start("search", work, self._show, self._complain)

    def _show(self, found: tuple[str, str, Geometry]) -> None:
        (title, note, geometry), colours = found, theme.current()
        self.show_place(title)
        if note:
            self._complaint = note
            self._stage.notice.tell(note, "info")
        shapes: tuple[Shape, ...] = (Lines(geometry, colours.highlight, 7, 0.75),)
        if geometry.rows.shape[1] == 2:
            shapes = (
                Dots(geometry, colours.highlight, 16, opacity=0.35),
                Dots(geometry, colours.highlight, 6, outline=colours.text),
            )
        self._stage.canvas.highlight(shapes)
        self._stage.fit(geometry.rows)

    def _complain(self, error: RoutescopeError) -> None:
        self._complaint = error.plain
        self._stage.notice.tell(self._complaint, "warning")
