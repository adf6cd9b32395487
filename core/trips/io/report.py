"""A trip as tables and tracks to export."""

import numpy as np

from routescope.core import wording
from routescope.core.airports import CREDIT
from routescope.core.formats.reports.great_circle_lines import great_circle_lines
from routescope.core.formats.reports.report import Cell, Report, Sheet, Track, Waypoint
from routescope.core.trips.plan import GENERATED_NOTE, Plan, Trip, money

_FLIGHTS = ("leg", "from", "to", "departure", "arrival", "price", "city", "nights")


def headline(plan: Plan) -> str:
    cities = wording.count(len(plan.trips[0].cities), "city", "cities")
    return f"{cities} from {plan.trips[0].home} for {money(plan.price)}, {plan.verdict}."


def saving_text(plan: Plan) -> str:
    if plan.typed_price is None or plan.saving is None:
        return "The cities cannot be flown in the order typed."
    if plan.saving == 0:
        return "The order typed costs the same."
    if plan.saving < 0:
        return f"The order typed is cheaper, at {money(plan.typed_price)}."
    saving = f"{money(plan.saving)} ({plan.saving / plan.typed_price:.0%})"
    return f"It saves {saving} on the order typed, which costs {money(plan.typed_price)}."


def order_text(trip: Trip) -> str:
    return " → ".join([trip.legs[0].codes[0], *(leg.codes[-1] for leg in trip.legs)])


def trip_report(plan: Plan, choice: int = 0) -> Report:
    """`choice` is which of the plan's trips to spell out."""
    trip, airports = plan.trips[choice], {airport.code: airport for airport in plan.airports}
    caption = (
        [f"Trip {choice + 1}, for {money(trip.price)}."] if choice else [headline(plan), saving_text(plan)]
    )
    # A CSV has no caption, so each row says that it is generated.
    heading, mark = (("fares",), ("generated",)) if plan.generated else ((), ())
    rows: list[tuple[Cell, ...]] = []
    tracks = []
    for number, leg in enumerate(trip.legs, 1):
        for flight in leg.flights:
            ends_leg = flight is leg.flights[-1]
            stay = (leg.city, leg.nights or None) if ends_leg else (None, None)
            shown = flight.summary()
            times = (str(shown[key]).replace("T", " ") if plan.dated else shown[key] for key in _FLIGHTS[3:5])
            rows.append((number, flight.origin, flight.destination, *times, shown["price"], *stay, *mark))
            if flight.origin in airports and flight.destination in airports:
                ends = airports[flight.origin], airports[flight.destination]
                (lines,) = great_circle_lines(np.array([[ends[0].x, ends[0].y, ends[1].x, ends[1].y]]))
                facts = dict(zip((*_FLIGHTS, *heading), rows[-1], strict=True))
                tracks.append(Track(f"{flight.origin} → {flight.destination}", lines, facts))
    others = [(rank, each.price, order_text(each)) for rank, each in enumerate(plan.trips, 1)]
    sheets = [
        Sheet("Flights", (*_FLIGHTS, *heading), rows, " ".join(caption + [GENERATED_NOTE] * plan.generated)),
        Sheet("Cheapest trips", ("rank", "price", "order"), others),
    ]
    if plan.by_day:
        days = [(each.day, each.price, each.optimal) for each in plan.by_day]
        sheets.append(Sheet("Price by day", ("departure", "price", "optimal"), days))
    waypoints = [
        Waypoint(
            leg.city, airport.x, airport.y, {"code": airport.code, "order": number, "nights": leg.nights}
        )
        for number, leg in enumerate(trip.legs, 1)
        if (airport := airports.get(leg.codes[-1]))
    ]
    title = f"Trip from {trip.home}" + " (generated fares)" * plan.generated
    return Report(title, sheets, tracks, waypoints, credit="" if plan.generated else CREDIT)
