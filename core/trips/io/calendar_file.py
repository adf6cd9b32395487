"""A trip as an iCalendar file: an event for each flight, and one for each stay."""

import uuid
from datetime import UTC, date, datetime, timedelta
from itertools import pairwise
from pathlib import Path
from typing import Any

from routescope.core.airports import KnownAirport
from routescope.core.files import replacing
from routescope.core.trips.io.report import stay_text
from routescope.core.trips.io.zones import zone_of
from routescope.core.trips.moments import has_time, is_day_number, spoken
from routescope.core.trips.plan import GENERATED_NOTE, Flight, Plan, money

CALENDAR_SUFFIX = ".ics"


def write_calendar(path: Path, plan: Plan, choice: int = 0) -> list[str]:
    """Returns what had to be assumed."""
    from icalendar import Calendar, Event

    trip, airports = plan.trips[choice], {airport.code: airport for airport in plan.airports}
    assumed = [] if plan.dated else [f"The fares number their days, so day 0 was put on {date.today()}."]
    notes = [GENERATED_NOTE] * plan.generated + assumed
    calendar = Calendar()
    calendar.add("prodid", "-//Routescope//Trips//EN")
    calendar.add("version", "2.0")

    def add(summary: str, start: date, end: date | None, details: list[str], **more: Any) -> None:
        event = Event()
        # The same event keeps its id, so a second import updates it.
        uid = str(uuid.uuid5(uuid.NAMESPACE_OID, f"routescope {summary} {start}"))
        title = summary + " (generated)" * plan.generated
        values = {"uid": uid, "dtstamp": datetime.now(UTC), "summary": title, "dtstart": start, "dtend": end}
        for name, value in (values | {"description": "\n".join(details + notes)} | more).items():
            if value:
                event.add(name, value)
        calendar.add_component(event)

    for flight in trip.flights:
        details = [
            f"Leaves {flight.origin} on {spoken(flight.departure)}, lands at {flight.destination} on "
            f"{spoken(flight.arrival)} (local times).",
            f"Price: {money(flight.price, plan.currency)}"
            + f" ({money(flight.quoted or 0, flight.currency)})" * (flight.quoted is not None),
            *filter(None, [f"{flight.airline} {flight.flight}".strip(), flight.link]),
        ]
        origin = airports.get(flight.origin)
        what = " ".join(filter(None, [flight.mode.capitalize() or "Flight", flight.service]))
        summary, location = (
            f"{what} {flight.origin} → {flight.destination}",
            origin.name if origin else flight.origin,
        )
        add(summary, *_span(flight, airports), details, location=location, url=flight.link)
    for leg, onward in pairwise(trip.legs):
        days = _day(leg.arrival), max(_day(onward.departure), _day(leg.arrival) + timedelta(1))
        add(f"Stay in {leg.city}", *days, [stay_text(leg)], transp="TRANSPARENT")
    with replacing(path) as scratch:
        scratch.write_bytes(calendar.to_ical())
    return assumed


def _day(moment: str) -> date:
    return date.today() + timedelta(int(moment)) if is_day_number(moment) else date.fromisoformat(moment[:10])


def _span(flight: Flight, airports: dict[str, KnownAirport]) -> tuple[date, date | None]:
    """In UTC where the zone is known. Without a time, the flight takes up its days."""
    if not has_time(flight.departure):
        start = _day(flight.departure)
        return start, max(start, _day(flight.arrival)) + timedelta(1)
    leaving = datetime.fromisoformat(flight.departure)
    zone, other = (zone_of(airports.get(code)) for code in (flight.origin, flight.destination))
    if zone:
        leaving = leaving.replace(tzinfo=zone).astimezone(UTC)
    elif not other and has_time(flight.arrival) and flight.arrival > flight.departure:  # between two stations
        return leaving, datetime.fromisoformat(flight.arrival)
    return leaving, leaving + timedelta(minutes=flight.minutes) if flight.minutes else None
