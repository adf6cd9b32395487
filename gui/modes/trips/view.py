"""All that the Trips mode shows, worked out off the GUI thread."""

from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from routescope.core.airports import KnownAirport
from routescope.core.errors import InputError
from routescope.core.graph.geometry import Space, distance_m
from routescope.core.graph.map import Map
from routescope.core.monitor import Monitor
from routescope.core.trips.editing import END, HOME, places_of
from routescope.core.trips.evaluator import is_on_sale
from routescope.core.trips.inputs import Traveller
from routescope.core.trips.io.cities import ONE_CITY_M, Gazetteer
from routescope.core.trips.io.generator import map_airports
from routescope.core.trips.io.sources import remembered_fares
from routescope.core.trips.moments import parse_day
from routescope.core.trips.plan import Leg, Plan
from routescope.gui.canvas.shapes import Geometry
from routescope.gui.modes.planning.airport_backdrop import backdrop_of, flight_course, world_backdrop

_CHANGED = "The fares have changed since this trip was planned. Plan again."


class Place(NamedTuple):
    name: str
    codes: tuple[str, ...] = ()
    fault: str = ""


class Supply(NamedTuple):
    """What there is to fly on."""

    description: str
    days: range  # as `moments` counts them
    dated: bool  # by the fares themselves, or by a date for day 0
    numbered: bool = False  # the fares themselves have day numbers
    currencies: tuple[str, ...] = ()  # the commonest first


@dataclass
class View:
    inputs: Traveller
    plan: Plan | None
    supply: Supply | None = None
    fault: InputError | None = None  # why the fares cannot be read
    warnings: tuple[str, ...] = ()
    backdrop: Map | None = None
    airports: dict[str, KnownAirport] = field(default_factory=dict)
    places: dict[int, Place] = field(default_factory=dict)  # by row
    courses: list[list[Geometry]] = field(default_factory=list)  # by trip and leg

    def legs(self, choice: int) -> dict[int, Leg]:
        """A trip's legs in order, each by the row of the city that it leads to."""
        if self.plan is None:
            return {}
        *outward, back = self.plan.trips[choice].legs
        last = END if self.plan.trips[choice].start else HOME
        rows = {visit.place: row for row, visit in enumerate(self.inputs.visits)}
        return {rows.get(leg.place, len(rows) + at): leg for at, leg in enumerate(outward)} | {last: back}

    def row_of(self, code: str) -> int | None:
        return next((row for row, place in self.places.items() if code in place.codes), None)

    def city_near(self, code: str) -> int | None:
        """The row of the nearest city of the trip that this airport could serve."""
        new = self.airports[code]
        distances = [
            (float(distance_m(Space.GLOBE, new.x, new.y, airport.x, airport.y)), row)
            for row, place in self.places.items()
            for airport in filter(None, map(self.airports.get, place.codes))
        ]
        return min(distances)[1] if distances and min(distances)[0] <= ONE_CITY_M else None

    @property
    def spots(self) -> tuple[tuple[float, float], ...]:
        """Of the trip's airports."""
        airports = (self.airports.get(code) for place in self.places.values() for code in place.codes)
        return tuple((each.x, each.y) for each in airports if each)

    @property
    def not_drawn(self) -> list[str]:
        codes = [code for place in self.places.values() for code in place.codes]
        codes += self.plan.not_drawn if self.plan else ()
        return sorted({code for code in codes if code not in self.airports})


def make_view(inputs: Traveller, plan: Plan | None, map: Map, monitor: Monitor) -> View:
    view = View(inputs, plan)
    if inputs.fares_file:
        _add_file(view, monitor)
    elif map.is_air:
        _add_map(view, map)
    if plan:
        view.airports |= {airport.code: airport for airport in plan.airports}
        # A station has no position, so its legs are drawn from an airport of its city, if that has one.
        spots = {
            code: view.airports[known]
            for place in view.places.values()
            for known in place.codes[::-1]
            if known in view.airports
            for code in place.codes
        } | view.airports
        view.courses = [
            [flight_course(pairwise(leg.codes), spots) for leg in trip.legs] for trip in plan.trips
        ]
        if view.fault:  # a saved plan is still worth seeing
            view.backdrop = backdrop_of("Trip", [(code, code) for code in view.airports])
            view.places = {row: Place(leg.city, (leg.codes[-1],)) for row, leg in view.legs(0).items()}
    if view.backdrop is None and (inputs.fares_file or not map.is_air):
        view.backdrop = world_backdrop()
    return view


def _add_file(view: View, monitor: Monitor) -> None:
    inputs = view.inputs
    try:
        fares = remembered_fares(inputs.fares_file, inputs.table_options, monitor)
    except InputError as error:
        view.fault = error
        return
    view.backdrop, view.warnings = backdrop_of(fares.source, fares.links), fares.warnings
    _add_places(view, fares.codes, fares.airports, "the fares")
    numbered = not fares.dated
    if numbered and inputs.day_zero:
        fares = fares.starting_on(parse_day(inputs.day_zero, "Day 0"))
    view.supply = Supply(fares.description, fares.days, fares.dated, numbered, tuple(dict(fares.currencies)))
    if view.plan and not is_on_sale(view.plan.trips[0], fares):
        view.warnings = (_CHANGED, *view.warnings)


def _add_map(view: View, map: Map) -> None:
    airports = map_airports(map)
    _add_places(view, tuple(airport.code for airport in airports), tuple(airports), "the map")
    if generated := view.inputs.generated:
        first = parse_day(generated.first_day, "The first day")
        view.supply = Supply("Not real prices or flights", range(first, first + generated.days), True)


def _add_places(
    view: View, codes: tuple[str, ...], airports: tuple[KnownAirport | None, ...], source: str
) -> None:
    gazetteer = Gazetteer(codes, airports, source)
    view.airports = {code: airport for code, airport in zip(codes, airports, strict=True) if airport}
    for row, text in places_of(view.inputs).items():
        try:
            name, found = gazetteer.find(text)
        except InputError as error:
            view.places[row] = Place(text, fault=error.cause)
        else:
            fault = "" if found else f"There is no flight to or from {name} in {source}."
            view.places[row] = Place(name, tuple(codes[index] for index in found), fault)
