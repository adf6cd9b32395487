"""The search box, which takes the view to a street, place, airport or vertex."""

import numpy as np

from routescope.core.errors import InputError, RoutescopeError
from routescope.core.graph.conditions import Conditions
from routescope.core.monitor import Monitor
from routescope.core.places.snapping import describe, find_name, locate
from routescope.gui import theme
from routescope.gui.canvas.shapes import Dots, Geometry, Lines, Shape, points
from routescope.gui.icons import icon
from routescope.gui.shell.jobs import JobRunner
from routescope.gui.shell.stage import Stage
from routescope.gui.widgets.place_field import PlaceField


def _find(conditions: Conditions, place: str) -> tuple[str, Geometry]:
    """Its name, and its point or its segments. A name is shown where it is, even if no car can get there."""
    map = conditions.map
    try:
        match = find_name(map, place)
    except InputError:
        match = None
    if match is None or match.kind == "node":
        snapped = locate(conditions, place, prefer_main=False)
        return describe(map, snapped), points([(snapped.x, snapped.y)])
    if match.kind == "street":
        links = np.flatnonzero(map.links.name == match.index)
        return match.title, Geometry(map.pieces.ends[map.pieces.of_links(links)])
    thing = (map.landmarks if match.kind == "landmark" else map.car_parks)[match.index]
    return match.title, points([(thing.x, thing.y)])


class MapSearch(PlaceField):
    def __init__(self, jobs: JobRunner, stage: Stage) -> None:
        super().__init__("Search the map", jobs, lambda: stage.map, "Search a street, place or airport")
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

        def work(monitor: Monitor) -> tuple[str, Geometry]:
            assert basemap
            return _find(basemap.conditions, place)

        if basemap and place:
            self._jobs.start("search", work, self._show, self._complain)

    def _show(self, found: tuple[str, Geometry]) -> None:
        (title, geometry), colours = found, theme.current()
        self.show_place(title)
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
