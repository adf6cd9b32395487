"""What errands look like on the map."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from routescope.core import wording
from routescope.core.errands.editing import DESTINATION, START, PlaceRef, parks_at, target_ref
from routescope.gui import theme
from routescope.gui.canvas.drawing import Drawing, LegendEntry
from routescope.gui.canvas.overlays.markers import Marker
from routescope.gui.canvas.shapes import Geometry, Lines, Shape, Symbol, cased_line
from routescope.gui.modes.errands import texts
from routescope.gui.modes.errands.playback import Moment, walk_colour
from routescope.gui.modes.errands.view import Range, View

_HOUR_S = 3600  # the stay by whose price a car park is coloured
_MOST_TITLES = 12
_MOST_LETTERED = 60  # more car parks than this would hide the map
Held = tuple[PlaceRef, float, float]  # what is being dragged, and where it is


def _price_scale(prices: list[float]) -> tuple[float, float]:
    """Most car parks of a map have the one assumed price, which must not look dear beside a free one."""
    least = min(prices)
    return least, max(*prices, 2 * statistics.median(prices) - least)


class Scene:
    """It is made once for a view and a selection, and gives the drawing of any moment."""

    def __init__(self, view: View, selected: PlaceRef | None, reach: Range | None, held: Held | None) -> None:
        self._view, self._selected, self._reach = view, selected, reach
        self._colours = theme.current()
        visits = view.solution.plan.visits if view.solution else ()
        self._visits = {
            target_ref(view.errands, each.stop): (order, each) for order, each in enumerate(visits)
        }
        prices = [lot.terms.price_of(_HOUR_S) for lot in view.lots if lot.point and not lot.terms.full]
        self._prices = _price_scale(prices) if prices else None
        markers = [*self._car_park_markers(), *map(self._place_marker, view.places)]
        markers.sort(key=lambda each: (not each.optional, each.key == selected, each.kind == "pin"))
        self._markers = [
            replace(each, x=held[1], y=held[2], optional=False) if held and each.key == held[0] else each
            for each in markers
        ]
        self._under, self._over, self._legend = self._underlay(), self._walks(), self._entries()

    def drawing(self, moment: Moment | None) -> Drawing:
        drives: Sequence[Shape] = ()
        if solution := self._view.solution:
            drives = cased_line(
                solution.journey.driving, self._colours.route, drawn=moment.driven if moment else 1.0
            )
        vehicles = moment.vehicles if moment else ()
        return Drawing([*self._under, *drives, *self._over], self._markers, vehicles, legend=self._legend)

    @property
    def extent(self) -> np.ndarray:
        return replace(
            self.drawing(None), markers=[each for each in self._markers if not each.optional]
        ).extent()

    def _underlay(self) -> list[Shape]:
        colours, solution = self._colours, self._view.solution
        shapes: list[Shape] = []
        if self._reach:
            shapes.append(Lines(self._reach.streets, self._range_colour, 2.4))
        if solution:
            if self._selected in self._visits:
                order = self._visits[self._selected][0]
                for course in (solution.journey.drives[order], solution.journey.walks[order]):
                    shapes.append(Lines(course, colours.highlight, 13))
            shapes.append(Lines(solution.journey.driving, colours.alternative, 4))
            entrances = [
                (*point, stage.car.x, stage.car.y)
                for stage in solution.stages
                if stage.visit.car_park is not None and (point := self._view.lots[stage.visit.car_park].point)
            ]
            shapes.append(Lines(Geometry(entrances), colours.route, 2))
        return shapes

    @property
    def _range_colour(self) -> str:
        return theme.mix(self._colours.land, walk_colour(), 0.33)

    def _walks(self) -> list[Shape]:
        if self._view.solution is None:
            return []
        walking = self._view.solution.journey.walking
        return [Lines(walking, self._colours.route_casing, 5), Lines(walking, walk_colour(), 3, dash=9)]

    def _price_colour(self, price: float) -> str:
        least, most = self._prices or (0, 0)
        return self._colours.on_ramp((price - least) / (most - least) if most > least else 0.5)

    def _car_park_markers(self) -> list[Marker]:
        """Where they crowd, the candidates of the selected stop come first, and of those the nearest."""
        walks_m, lots = self._reach.walks_m if self._reach else {}, self._view.lots
        used = {visit.car_park for _, visit in self._visits.values()}
        rows = sorted(range(len(lots)), key=lambda row: (lots[row].terms.full, walks_m.get(row, math.inf)))
        return [
            self._car_park_marker(row, point, row in used, walks_m.get(row))
            for row in rows
            if (point := lots[row].point)
        ]

    def _car_park_marker(
        self, row: int, point: tuple[float, float], is_used: bool, walk_m: float | None
    ) -> Marker:
        """Those that matter, being used, selected or in range, show their price."""
        colours, lot, ref = self._colours, self._view.lots[row], PlaceRef("car park", row)
        terms, is_selected = lot.terms, ref == self._selected
        lines = [terms.name, *texts.car_park_lines(lot)]
        if walk_m is not None:
            lines.append(f"{wording.distance(walk_m)} on foot from the selected stop")
        price = "Full" if terms.full else f"{'~' * terms.price_is_assumed}{texts.tariff_text(terms)}"
        if is_selected or walk_m is not None:
            is_lettered = True
        elif self._view.solution:
            is_lettered = is_used and len(self._view.errands.stops) <= _MOST_TITLES
        else:
            is_lettered = len(self._view.lots) <= _MOST_LETTERED
        return Marker(
            *point,
            "square",
            colours.faint if terms.full else self._price_colour(terms.price_of(_HOUR_S)),
            "P" * is_lettered,
            title=price if is_used or is_selected or walk_m is not None else "",
            ring=colours.highlight if is_selected else colours.route if is_used else "",
            key=ref,
            tip="\n".join(lines),
            draggable=True,
            optional=not (is_used or is_selected),
        )

    def _place_marker(self, ref: PlaceRef) -> Marker:
        view, colours = self._view, self._colours
        place, fault, is_selected = view.places[ref], view.faults.get(ref), ref == self._selected
        order, visit = self._visits.get(ref, (ref.row, None))
        lines = fault.replace(". ", ".\n").split("\n") if fault else texts.visit_lines(visit) if visit else []
        marker = Marker(
            place.spot.x,
            place.spot.y,
            "badge",
            colours.closed if fault else walk_colour() if parks_at(view.errands, ref) else colours.route,
            "!" if fault else str(order + 1),
            title=place.name if is_selected or fault or len(view.errands.stops) <= _MOST_TITLES else "",
            ring=colours.highlight if is_selected else "",
            key=ref,
            tip="\n".join([place.name, *lines]),
            draggable=True,
        )
        if ref in (START, DESTINATION):
            colour, letter = (colours.start, "A") if ref == START else (colours.goal, "B")
            return replace(marker, kind="pin", colour=colour, text=letter, title="")
        return marker

    def _entries(self) -> list[LegendEntry]:
        entries = []
        if solution := self._view.solution:
            entries.append(LegendEntry("Driving", self._colours.route))
            entries += [LegendEntry("Walking", walk_colour(), "dashes")] * (solution.plan.walk_m > 0)
        if self._reach:
            entries.append(
                LegendEntry(f"Within {wording.distance(self._view.errands.max_walk_m)}", self._range_colour)
            )
        if self._prices:
            least, most = map(texts.price_text, self._prices)
            what = (
                "An hour's parking" if any(lot.terms.price_per_hour for lot in self._view.lots) else "Parking"
            )
            if least == most:
                entries.append(
                    LegendEntry(f"{what} {least}", self._price_colour(self._prices[0]), Symbol.SQUARE)
                )
            else:
                entries.append(LegendEntry(f"{what} {least} to {most}", self._colours.ramp))
        if any(lot.terms.full for lot in self._view.lots):
            entries.append(LegendEntry("Full", self._colours.faint, Symbol.SQUARE))
        return entries
