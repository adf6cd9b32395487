"""What a day of deliveries looks like on the map, when it is over or at a moment of it."""

from bisect import bisect_right
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from routescope.core import wording
from routescope.core.delivery.plan import Units
from routescope.core.delivery.sites import DEPOT
from routescope.core.places.written import as_typed
from routescope.gui import theme
from routescope.gui.canvas.drawing import Drawing, LegendEntry
from routescope.gui.canvas.input.picking import Pick
from routescope.gui.canvas.overlays.markers import Marker, travelling
from routescope.gui.canvas.shapes import Dots, Lines, Shape, Symbol, cased_line, circle, points
from routescope.gui.modes.delivery import texts
from routescope.gui.modes.delivery.view import DrawnRoute, Selection, Target, View

_FEW_VANS = 12  # up to here routes have casings and arrows, and grow as the day plays
_FEW_ORDERS = 120  # up to here every order has a marker; beyond, dots
_VANS_IN_LEGEND = 5
_MOST_MARKED = 60  # late or unserved orders whose markers never give way


class Held(NamedTuple):
    """The row that is being dragged, where it is, and where in the plan it would go."""

    row: int
    x: float
    y: float
    target: Target | None = None


class Scene:
    """It is made once for a view and a selection, and gives the drawing of any moment."""

    def __init__(self, view: View, selection: Selection) -> None:
        self._view, self._selection, self._colours = view, selection, theme.current()
        self._chosen = None if selection.van is None else view.routes.get(selection.van)
        self._drawn_routes = sorted(view.routes.values(), key=lambda drawn: drawn is self._chosen)
        self._rows = [row for row in view.points if row != DEPOT]
        self._is_crowded = len(self._rows) > _FEW_ORDERS
        self._is_few = len(self._drawn_routes) <= _FEW_VANS and not self._is_crowded
        self._late = {call.stop.order for call in view.calls if call.stop.lateness_s}
        self._points = points([(view.points[row].x, view.points[row].y) for row in self._rows])
        self._radius, self._dots = self._radius_shapes(), self._dot_shapes()
        self._routes = self._route_shapes()
        self._ahead = self._thin_lines(lambda drawn: self._pale(drawn.colour), 3) if self._is_few else []
        self._markers, self._legend = self._all_markers(), self._entries()
        self._starts = sorted(call.stop.start_s for call in view.calls)
        self._waiting: tuple[int, list[Marker]] = -1, []

    def drawing(self, clock_s: float | None = None, held: Held | None = None) -> Drawing:
        if clock_s is None:
            routes, markers, vehicles = self._routes, self._markers, []
        else:
            routes, markers, vehicles = self._driven(clock_s), self._markers_at(clock_s), self._vans(clock_s)
        if held:
            vehicles += self._ghost(held)
        return Drawing([*self._radius, *routes, *self._dots], markers, vehicles, legend=self._legend)

    def served_by(self, clock_s: float) -> int:
        return bisect_right(self._starts, clock_s)

    def order_at(self, pick: Pick) -> int | None:
        """The row of the marker or the dot under the pointer."""
        if isinstance(pick.key, int):
            return pick.key
        nearest = pick.nearest(self._points, 6) if self._rows else -1
        return self._rows[nearest] if nearest >= 0 else None

    def route_at(self, pick: Pick, pixels: float, but: int | None = None) -> DrawnRoute | None:
        near = [
            (pick.nearest_with_distance(each.geometry, pixels)[1], each) for each in self._drawn_routes[::-1]
        ]
        near = [(away, each) for away, each in near if away <= pixels and each.route.van != but]
        return min(near, key=lambda pair: pair[0])[1] if near else None

    # Routes.

    def _pale(self, colour: str) -> str:
        return theme.mix(colour, self._colours.land, 0.62)

    def _colour(self, drawn: DrawnRoute) -> str:
        return drawn.colour if self._chosen in (None, drawn) else self._pale(drawn.colour)

    def _thin_lines(self, colour_of: Callable[[DrawnRoute], str], width: float) -> list[Shape]:
        """All routes as one shape."""
        view = self._view
        palette = tuple(map(colour_of, view.routes.values()))
        return [Lines(view.segments, palette, width, shades=view.segment_owners)] if palette else []

    def _route_shapes(self, clock_s: float | None = None) -> list[Shape]:
        shapes = [] if self._is_few else self._thin_lines(self._colour, 1.6)
        for drawn in (each for each in self._drawn_routes if self._is_few or each is self._chosen):
            share = 1.0 if clock_s is None else drawn.share_at(clock_s)
            stands_out = self._chosen in (None, drawn)
            width = 5.5 if drawn is self._chosen else 4.0 if stands_out else 3.0
            shapes += cased_line(drawn.geometry, self._colour(drawn), width, share, arrows=stands_out)
        return shapes

    def _driven(self, clock_s: float) -> list[Shape]:
        return [*self._ahead, *self._route_shapes(clock_s)] if self._ahead else self._routes

    def _vans(self, clock_s: float) -> list[Marker]:
        vans = []
        for each in self._drawn_routes:
            if each.route.departure_s <= clock_s < each.route.return_s:
                van = travelling(
                    each.geometry, each.share_at(clock_s), self._view.projection, self._colour(each), "truck"
                )
                pause = texts.pause_at(each.route, clock_s) if self._is_few or each is self._chosen else ""
                vans.append(replace(van, title=f"{each.route.name}, {pause}") if pause else van)
        return vans

    def _radius_shapes(self) -> list[Shape]:
        centres, radius_m = self._view.day.placement.centres, self._view.inputs.radius_m
        if radius_m is None:
            return []
        rings = (circle(*centre, radius_m, self._view.day.map.is_geographic) for centre in centres)
        return [Lines(ring, self._colours.muted, 1.5, dash=10) for ring in rings]

    # Orders.

    def _order_colour(self, row: int) -> str:
        if calls := self._view.calls_at.get(row):
            return self._colour(next((each for each in calls if each.drawn is self._chosen), calls[0]).drawn)
        return self._colours.closed if row in self._view.reasons else self._colours.working

    def _dot_shapes(self) -> list[Shape]:
        if not self._is_crowded:
            return []
        colours = [self._order_colour(row) for row in self._rows]
        palette = tuple(dict.fromkeys(colours))
        shades = np.array([palette.index(colour) for colour in colours])
        return [Dots(self._points, palette, 2.8, outline=self._colours.route_casing, shades=shades)]

    def _all_markers(self) -> list[Marker]:
        view, markers = self._view, []
        is_marked = self._late | view.reasons.keys()
        for row in self._rows:
            is_chosen = any(call.drawn is self._chosen for call in view.calls_at.get(row, ()))
            if not self._is_crowded or is_chosen or row in is_marked or row == self._selection.order:
                gives_way = self._is_crowded and not (row in is_marked and len(is_marked) <= _MOST_MARKED)
                gives_way &= not (is_chosen and self._chosen and len(self._chosen.route.stops) <= _FEW_ORDERS)
                gives_way &= row != self._selection.order
                markers.append((is_chosen, replace(self._order_marker(row), optional=gives_way)))
        markers.sort(
            key=lambda pair: (pair[1].key == self._selection.order, pair[0], pair[1].key in is_marked)
        )
        return [*(marker for _, marker in markers), *self._terminals(), *self._depot()]

    def _terminals(self) -> list[Marker]:
        """The vans' own starts and ends."""
        inputs, markers = self._view.inputs, []
        ends = [inputs.ends_of(van) for van in inputs.vans]
        for place, point in self._view.day.placement.terminals.items():
            starting, ending = (
                [inputs.van_name(van) for van, own in enumerate(ends) if own[side] == place]
                for side in (0, 1)
            )
            tip = (
                f"{'Start' if starting else 'End'} of "
                f"{', '.join((starting or ending)[:6])}\n{as_typed(place)}"
            )
            markers.append(
                Marker(
                    point.x,
                    point.y,
                    "pin",
                    self._colours.muted,
                    icon="warehouse" if starting else "flag",
                    tip=tip,
                )
            )
        return markers

    def _depot(self) -> list[Marker]:
        if (point := self._view.points.get(DEPOT)) is None:
            return []
        tip, is_free = f"Depot\n{self._view.titles.get(DEPOT, '')}".strip(), not self._view.inputs.instance
        colour = self._colours.text
        return [
            Marker(point.x, point.y, "pin", colour, icon="warehouse", key=DEPOT, tip=tip, draggable=is_free)
        ]

    def _order_marker(self, row: int) -> Marker:
        view, colours, point = self._view, self._colours, self._view.points[row]
        calls, is_selected = view.calls_at.get(row, []), row == self._selection.order
        own = [call for call in calls if call.drawn is self._chosen]
        late = colours.closed if own or self._chosen is None else self._pale(colours.closed)
        return Marker(
            point.x,
            point.y,
            "square" if row in view.reasons else "badge",
            self._order_colour(row),
            "×" if row in view.reasons else "+".join(str(call.number) for call in (own or calls)[:3]),
            title=texts.order_title(view, row) if is_selected else "",
            ring=colours.highlight if is_selected else late if row in self._late else "",
            key=row,
            draggable=True,
        )

    def _markers_at(self, clock_s: float) -> list[Marker]:
        """Orders are hollow until they are served."""
        if not self._is_crowded and self._waiting[0] != (served := self.served_by(clock_s)):
            waiting = {call.stop.order for call in self._view.calls if call.stop.start_s > clock_s}
            markers = [
                replace(each, colour=self._colours.border, ring="") if each.key in waiting else each
                for each in self._markers
            ]
            self._waiting = served, markers
        return self._markers if self._is_crowded else self._waiting[1]

    def _ghost(self, held: Held) -> list[Marker]:
        drawn = self._view.routes.get(held.target.van) if held.target else None
        changes = {"colour": drawn.colour, "title": f"To {drawn.route.name}", "text": "+"} if drawn else {}
        if held.target and held.target.position is not None:
            changes |= {"title": f"As stop {held.target.position + 1}", "text": str(held.target.position + 1)}
        own = (each for each in self._markers if each.key == held.row)
        return [replace(each, x=held.x, y=held.y, optional=False, **changes) for each in own]  # type: ignore[arg-type]

    def _entries(self) -> list[LegendEntry]:
        view, colours = self._view, self._colours
        shown = list(view.routes.values()) if len(view.routes) <= _VANS_IN_LEGEND else [self._chosen]
        entries = [LegendEntry(each.route.name, each.colour) for each in shown if each]
        if self._late and view.plan:
            title = f"Late, {Units(view.plan.abstract).lateness(view.plan.lateness_s)} in all"
            entries.append(LegendEntry(title, colours.closed, Symbol.CIRCLE, len(self._late)))
        if view.reasons:
            entries.append(LegendEntry("Not served", colours.closed, Symbol.SQUARE, len(view.reasons)))
        if self._radius and view.inputs.radius_m is not None:
            entries.append(
                LegendEntry(f"Radius {wording.distance(view.inputs.radius_m)}", colours.muted, "dashes")
            )
        return entries
