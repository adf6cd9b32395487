"""What a trip looks like on the map."""

from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from routescope.core.trips.editing import END, HOME
from routescope.core.trips.plan import money
from routescope.gui import theme
from routescope.gui.canvas.drawing import Drawing
from routescope.gui.canvas.input.picking import Pick
from routescope.gui.canvas.overlays.markers import Marker, travelling
from routescope.gui.canvas.projection import Projection
from routescope.gui.canvas.shapes import Dots, Geometry, Lines, Shape, cased_line, points
from routescope.gui.canvas.tiles.labels import text_width
from routescope.gui.modes.trips import texts
from routescope.gui.modes.trips.playback import Moment
from routescope.gui.modes.trips.view import View

_PROJECTION = Projection.MILLER  # that of every air map
_TAG_SHARES = (0.5, 0.42, 0.58, 0.34, 0.66, 0.26, 0.74, 0.18, 0.82)
_FEW_LEGS = 25


class City(NamedTuple):
    """The key of a city's markers, and of the tag on the leg that leads to it."""

    row: int


class _Room:
    """The pixels that markers have taken, at one scale."""

    def __init__(self, scale: float) -> None:
        self._scale, self._boxes = scale, np.zeros((0, 4))

    def take(self, marker: Marker, half_width: float, force: bool = False) -> bool:
        """Claim the marker's place, unless something is there."""
        x, y = marker.x * self._scale, float(_PROJECTION.world_y(marker.y)) * self._scale
        y -= 23 * (marker.kind == "pin")
        box = np.array([x - half_width, y - 11, x + half_width, y + 11])
        if not force and ((self._boxes[:, :2] < box[2:]) & (self._boxes[:, 2:] > box[:2])).all(axis=1).any():
            return False
        self._boxes = np.vstack([self._boxes, box])
        return True


class Scene:
    """It is made once for a trip, a selection and a scale, and gives the drawing of any moment."""

    def __init__(self, view: View, choice: int, selected: int | None, scale: float) -> None:
        self._view, self._selected, self._colours = view, selected, theme.current()
        self._legs = view.legs(choice)
        self._courses = view.courses[choice] if view.plan else []
        self._whole = Geometry(np.concatenate([np.zeros((0, 4)), *(each.rows for each in self._courses)]))
        self._ends = np.cumsum([0, *map(len, self._courses)])  # of each leg's rows in the whole
        self._width = 4.0 if len(self._legs) <= _FEW_LEGS else 2.5
        self._markers = self._with_tags(self._city_markers(), _Room(scale))
        self._under, self._over = self._underlay(), self._changes_of_plane()

    def drawing(self, moment: Moment | None) -> Drawing:
        drawn, vehicles, colour = 1.0, [], self._colours.route
        if moment and len(self._whole):
            along = self._whole.projected(_PROJECTION).along
            begin, end = along[self._ends[moment.leg : moment.leg + 2]]
            drawn = float((begin + moment.flown * (end - begin)) / (along[-1] or 1))
            if moment.flown < 1 and len(course := self._courses[moment.leg]):
                vehicles = [travelling(course, moment.flown, _PROJECTION, self._colours.text, "plane")]
        flown = cased_line(self._whole, colour, self._width, drawn) if len(self._whole) else []
        return Drawing([*self._under, *flown, *self._over], self._markers, vehicles)

    def leg_at(self, pick: Pick) -> int | None:
        """The row of the city that the arc under the pointer leads to."""
        segment = pick.nearest(self._whole, 6) if len(self._whole) else -1
        return list(self._legs)[self._ends.searchsorted(segment, "right") - 1] if segment >= 0 else None

    def leg_tip(self, row: int) -> str:
        return texts.leg_tip(list(self._legs).index(row) + 1, self._legs[row])

    def extent_of(self, row: int) -> np.ndarray:
        """A city, and the leg that leads to it."""
        spots = [(each.x, each.y) for each in self._markers if each.key == City(row)]
        course = dict(zip(self._legs, self._courses, strict=True)).get(row, Geometry(()))
        return np.vstack([np.reshape(spots, (-1, 2)), course.rows.reshape(-1, 2)])

    def _underlay(self) -> list[Shape]:
        chosen = [
            Lines(course, self._colours.highlight, self._width + 9)
            for row, course in zip(self._legs, self._courses, strict=True)
            if row == self._selected and len(course)
        ]
        to_come = [Lines(self._whole, self._colours.alternative, self._width / 2)] if len(self._whole) else []
        return [*chosen, *to_come]

    def _changes_of_plane(self) -> list[Shape]:
        codes = {code for leg in self._legs.values() for code in leg.codes[1:-1]}
        spots = [(each.x, each.y) for code in sorted(codes) if (each := self._view.airports.get(code))]
        return [Dots(points(spots), self._colours.route_casing, 4, outline=self._colours.route)] * bool(spots)

    def _city_markers(self) -> list[Marker]:
        """A city's marker is at the airport of its arrival. Its other airports get a small one."""
        view, markers = self._view, []
        numbers = {row: str(number) for number, row in enumerate(self._legs, 1)}
        tips = {row: texts.stay_tip(leg, onward) for (row, leg), (_, onward) in pairwise(self._legs.items())}
        for row, place in view.places.items():
            arrival = self._legs[row].codes[-1:] if row in self._legs else []
            known = [
                view.airports[code]
                for code in dict.fromkeys([*arrival, *place.codes])
                if code in view.airports
            ]
            for airport in known:
                marker = Marker(
                    airport.x,
                    airport.y,
                    "badge",
                    texts.city_colour(row),
                    ring=self._colours.highlight if row == self._selected else "",
                    key=City(row),
                    tip=f"{tips.get(row) or self._wish(row)}\n{airport.code} {airport.name}",
                )
                if airport is not known[0]:
                    markers.append(marker)
                elif row in (HOME, END):
                    icon = "house" if row == HOME else "flag"
                    markers.append(replace(marker, kind="pin", icon=icon, title=place.name))
                else:
                    markers.append(replace(marker, text=numbers.get(row, "•"), title=place.name))
        return markers

    def _wish(self, row: int) -> str:
        name = self._view.places[row].name
        if row in (HOME, END):
            return f"{name}, {'home' if row == HOME else 'the end'}"
        return f"{name}, {texts.days_text(self._view.inputs.visits[row])}"

    def _with_tags(self, cities: list[Marker], room: _Room) -> list[Marker]:
        """A price is left out where it would cover something. Zooming in brings it back."""
        for city in cities:
            room.take(city, 11, force=True)
        tags = [tag for index, row in enumerate(self._legs) if (tag := self._tag(index, row, room))]
        return sorted([*tags, *cities], key=lambda each: bool(each.ring))

    def _tag(self, index: int, row: int, room: _Room) -> Marker | None:
        course, colour = self._courses[index], self._colours.route
        text = f"Leg {index + 1}: {money(self._legs[row].price)}"
        half, ring = text_width(text, 11, 600) / 2 + 10, self._colours.highlight * (row == self._selected)
        for attempt, share in enumerate((*_TAG_SHARES, 0.5) if len(course) else ()):
            spot = travelling(course, share, _PROJECTION, colour, "")
            if room.take(spot, half, force=bool(ring) and attempt == len(_TAG_SHARES)):
                return Marker(
                    spot.x, spot.y, "tag", colour, text, ring=ring, key=City(row), tip=self.leg_tip(row)
                )
        return None
