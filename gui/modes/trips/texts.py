"""A trip in words: the result card, the tables and the details on the map."""

from PySide6.QtCore import QUrl

from routescope.core import wording
from routescope.core.trips.editing import END, HOME
from routescope.core.trips.inputs import Visit
from routescope.core.trips.io.report import order_text, stay_text
from routescope.core.trips.moments import DAY, minute_of, spoken
from routescope.core.trips.plan import Flight, Leg, Plan, Trip, money
from routescope.gui import theme
from routescope.gui.modes.trips.view import View
from routescope.gui.widgets.card import Figures
from routescope.gui.widgets.result_table import Cell, Row

ITINERARY_HEADER = ("", "To", "Flight", "Leaves", "Lands", "In the air", "Price", "Stay", "By", "Link")
TRIPS_HEADER = ("", "Total", "Dearer by", "Leaves", "Returns", "Order")
COMPARISON_HEADER = ("Total", "Nights", "Flights", "")


def city_colour(row: int) -> str:
    """The first of the series is the colour of the flights."""
    colours = theme.current()
    return colours.text if row < 0 else colours.of_series(1 + row % (len(colours.series) - 1))


def price_cell(price: float | None) -> Cell:
    return Cell("–", role="muted") if price is None else Cell(money(price), price)


def _moment_cell(text: str) -> Cell:
    return Cell(spoken(text), minute_of(text))


def _nights(trip: Trip) -> int:
    return minute_of(trip.legs[-1].arrival) // DAY - minute_of(trip.legs[0].departure) // DAY


def figures(plan: Plan, choice: int) -> Figures:
    trip = plan.trips[choice]
    if choice:
        badge, note = "", f"Trip {choice + 1} of the {len(plan.trips)} cheapest found."
    elif plan.optimal:
        badge, note = "Proven cheapest", ""
    else:
        badge, note = "", f"{plan.verdict.capitalize()}."
    length = wording.count(_nights(trip), "night") if _nights(trip) > 0 else "the day"
    return Figures(
        f"Pay {money(trip.total, plan.currency)} for {length}",
        [
            ("Leave", spoken(trip.legs[0].departure[:10])),
            ("Arrive" if trip.start else "Return", spoken(trip.legs[-1].arrival[:10])),
            *[("Fares", money(trip.price)), ("Lodging", money(trip.lodging))] * bool(trip.lodging),
            _saving(plan, trip),
        ],
        badge,
        " ".join(filter(None, [note, "Generated fares, not real prices." * plan.generated])),
    )


def _saving(plan: Plan, trip: Trip) -> tuple[str, str]:
    if plan.typed_price is None:
        return "The order as typed", "cannot be flown"
    saving = round(plan.typed_price - trip.total, 2)
    if saving > 0:
        return "Saved on the order as typed", f"{money(saving)} ({saving / plan.typed_price:.0%})"
    return "The order as typed", f"is {money(-saving)} cheaper" if saving else "costs the same"


def comparison_row(plan: Plan) -> Row:
    proof = Cell("Proven cheapest" if plan.optimal else "", role="good")
    return price_cell(plan.total), _nights(plan.trips[0]), len(plan.flights), proof


def itinerary(view: View, choice: int) -> list[tuple[int, Row]]:
    """A line for each flight, with the row of the city that its leg leads to."""
    lines: list[tuple[int, Row]] = []
    for number, (row, leg) in enumerate(view.legs(choice).items(), 1):
        for flight in leg.flights:
            if flight is leg.flights[-1]:
                to, stay = Cell(leg.city, swatch=city_colour(row)), Cell(_stay_text(row, leg))
            else:
                airport = view.airports.get(flight.destination)
                to = Cell(f"via {airport.city if airport else flight.destination}", role="muted")
                stay = Cell("Change" + " planes" * (not flight.mode), role="muted")
            aloft = Cell(wording.duration(60 * flight.minutes), flight.minutes) if flight.minutes else ""
            times = _moment_cell(flight.departure), _moment_cell(flight.arrival)
            price = price_cell(flight.price)._replace(tip=_quoted(flight))
            lines.append(
                (
                    row,
                    (number, to, _ends(flight), *times, aloft, price, stay, _service(flight), _link(flight)),
                )
            )
    return lines


def _quoted(flight: Flight) -> str:
    return "" if flight.quoted is None else f"Quoted as {money(flight.quoted, flight.currency)}"


def _service(flight: Flight) -> str:
    return " ".join(filter(None, [flight.mode.capitalize(), flight.service]))


def _link(flight: Flight) -> Cell:
    """It shows the host to which a click really leads."""
    if host := QUrl(flight.link).host(QUrl.ComponentFormattingOption.FullyEncoded):
        return Cell(host, role="accent", tip=f"Click to open {flight.link}")
    return Cell("Not a web link" * bool(flight.url), role="muted", tip=flight.url)


def trip_rows(plan: Plan) -> list[Row]:
    return [
        (
            rank,
            price_cell(trip.total),
            price_cell(round(trip.total - plan.total, 2)) if rank > 1 else "",
            _moment_cell(trip.legs[0].departure[:10]),
            _moment_cell(trip.legs[-1].arrival[:10]),
            order_text(trip),
        )
        for rank, trip in enumerate(plan.trips, 1)
    ]


def _ends(flight: Flight) -> str:
    return f"{flight.origin} → {flight.destination}"


def _stay_text(row: int, leg: Leg) -> str:
    return {HOME: "Home", END: "The end"}.get(row) or stay_text(leg).capitalize()


def leg_tip(number: int, leg: Leg) -> str:
    flights = [
        f"{_ends(each)}, {spoken(each.departure)} to {spoken(each.arrival)}, {money(each.price)}"
        + "".join(f"\n{text}" for text in (_service(each), _quoted(each), each.link[:80]) if text)
        for each in leg.flights
    ]
    return "\n".join([f"Leg {number}, to {leg.city}: {money(leg.price)}", *flights])


def stay_tip(leg: Leg, onward: Leg) -> str:
    return f"{leg.city}, {stay_text(leg)}\n{spoken(leg.arrival)} to {spoken(onward.departure)}"


def days_text(visit: Visit) -> str:
    if (visit.max_days or 0) > visit.days:
        return f"{visit.days} to {wording.count(visit.max_days or 0, 'day')}"
    return wording.count(visit.days, "day") if visit.days else "a day trip"


def pins_text(visit: Visit) -> str:
    pins = [f"as city {visit.position}" if visit.position else "", visit.date and f"on {spoken(visit.date)}"]
    return f"Pinned {' and '.join(filter(None, pins))}" if any(pins) else ""
