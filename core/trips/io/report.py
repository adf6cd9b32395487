"""A trip as tables and tracks to export."""

import numpy as np

from routescope.core import wording
from routescope.core.airports import CREDIT
from routescope.core.formats.reports.great_circle_lines import great_circle_lines
from routescope.core.formats.reports.report import Cell, Report, Sheet, Track, Waypoint
from routescope.core.trips.plan import GENERATED_NOTE, Leg, Plan, Trip, money

_FLIGHTS = ("leg", "from", "to", "departure", "arrival", "price", "city", "nights")
_EXTRAS = ("airline", "flight", "url", "mode", "quoted", "currency")  # each only where some flight has it


def headline(plan: Plan) -> str:
    cities = wording.count(len(plan.trips[0].cities), "city", "cities")
    trip = plan.trips[0]
    ends = f"from {trip.home}" + f" to {trip.legs[-1].city}" * bool(trip.start)
    parts = f" ({money(trip.price)} in fares and {money(trip.lodging)} in lodging)" * bool(trip.lodging)
    return f"{cities} {ends} for {money(plan.total, plan.currency)}{parts}, {plan.verdict}."


def stay_text(leg: Leg) -> str:
    """Such as "2 nights for 120"."""
    nights = wording.count(leg.nights, "night") if leg.nights else "day trip"
    return nights + f" for {money(leg.lodging)}" * bool(leg.lodging)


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
        [f"Trip {choice + 1}, for {money(trip.total)}."] if choice else [headline(plan), saving_text(plan)]
    )
    # A CSV has no caption, so each row says that it is generated.
    mark = ["generated"] * plan.generated
    extras = [key for key in _EXTRAS if any(each.summary().get(key) is not None for each in trip.flights)]
    heading = (*["lodging"] * bool(trip.lodging), *extras, *["fares"] * plan.generated)
    rows: list[tuple[Cell, ...]] = []
    tracks = []
    for number, leg in enumerate(trip.legs, 1):
        for flight in leg.flights:
            ends_leg = flight is leg.flights[-1]
            shown, stays = flight.summary(), ends_leg and leg is not trip.legs[-1]
            stay: list[Cell] = [leg.city if ends_leg else None, leg.nights if stays else None]
            stay += [leg.lodging if stays else None] * bool(trip.lodging) + [shown.get(key) for key in extras]
            times = (str(shown[key]).replace("T", " ") if plan.dated else shown[key] for key in _FLIGHTS[3:5])
            rows.append((number, flight.origin, flight.destination, *times, shown["price"], *stay, *mark))
            if flight.origin in airports and flight.destination in airports:
                ends = airports[flight.origin], airports[flight.destination]
                (lines,) = great_circle_lines(np.array([[ends[0].x, ends[0].y, ends[1].x, ends[1].y]]))
                facts = dict(zip((*_FLIGHTS, *heading), rows[-1], strict=True))
                tracks.append(Track(f"{flight.origin} → {flight.destination}", lines, facts))
    others = [(rank, each.total, order_text(each)) for rank, each in enumerate(plan.trips, 1)]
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
    if trip.start and (airport := airports.get(trip.legs[0].codes[0])):
        waypoints.insert(0, Waypoint(trip.start, airport.x, airport.y, {"code": airport.code, "order": 0}))
    title = f"Trip from {trip.home}" + " (generated fares)" * plan.generated
    return Report(title, sheets, tracks, waypoints, credit="" if plan.generated else CREDIT)
