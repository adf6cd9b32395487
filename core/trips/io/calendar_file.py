"""A trip as an iCalendar file: an event for each flight, and one for each stay."""

import uuid
from datetime import UTC, date, datetime, timedelta
from itertools import pairwise
from pathlib import Path
from typing import Any

from routescope.core import wording
from routescope.core.airports import KnownAirport
from routescope.core.files import replacing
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
            f"Price: {money(flight.price)}",
        ]
        origin = airports.get(flight.origin)
        summary = f"Flight {flight.origin} → {flight.destination}"
        add(summary, *_span(flight, airports), details, location=origin.name if origin else flight.origin)
    for leg, onward in pairwise(trip.legs):
        days = _day(leg.arrival), _day(onward.departure)
        add(f"Stay in {leg.city}", *days, [wording.count(leg.nights, "night")], transp="TRANSPARENT")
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
    if zone := zone_of(airports.get(flight.origin)):
        leaving = leaving.replace(tzinfo=zone).astimezone(UTC)
    return leaving, leaving + timedelta(minutes=flight.minutes) if flight.minutes else None
