"""From the local times of a timetable to minutes on one clock."""

import datetime as dt
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple
from zoneinfo import ZoneInfo

from routescope.core import wording
from routescope.core.crew.inputs import MAX_LEGS, Crews, Leg
from routescope.core.crew.weekdays import weekdays
from routescope.core.errors import InputError
from routescope.core.messages import Message
from routescope.core.time_zones import DAY_MIN, utc_offset, zones_of

_MOMENT = re.compile(r"(?:(\d{4}-\d\d-\d\d)[T ])?(\d\d?):([0-5]\d)(?::([0-5]\d))?(?:\+(\d\d?))?")
REPEATS_DATED = "repeats-dated-legs"
MAX_DAYS = 366
_SUSPECT_MIN = 19 * 60  # hardly any airline flies so long, so the arrival may be mistyped


class LegError(InputError):
    """Some legs cannot be flown as written. `faults` has each one's row, from 0, and the cause."""

    def __init__(self, legs: tuple[Leg, ...], faults: list[tuple[int, str]]) -> None:
        listed = [f"Leg {row + 1} ({legs[row].title}): {cause}" for row, cause in faults[:5]]
        super().__init__("\n".join(listed + [f"And {len(faults) - 5:,} more."] * (len(faults) > 5)))
        self.faults = faults


class TimedLeg(NamedTuple):
    origin: str
    destination: str
    aircraft: str
    day: int  # of the local departure, from the timetable's first; or from Monday; 0 if it is daily
    departure: int  # minutes after the start of day 0, on the timetable's clock
    minutes: int
    local_departure: int  # minutes after the midnight before it
    local_arrival: int  # minutes after that same date's midnight, at the destination
    type: str
    row: int

    def departure_on(self, day: int) -> int:
        return self.departure + (day - self.day) * DAY_MIN


@dataclass(frozen=True)
class Timetable:
    flights: tuple[TimedLeg, ...]  # each needs a crew; a row has one for each of its days
    legs: tuple[TimedLeg, ...]  # one for each row, for its airports and local times
    period: int  # the days after which it repeats, 1 or 7; or 0 if it is dated
    first_date: dt.date
    clock: str  # the airport whose time the timetable's clock shows; empty if zones play no part
    notes: tuple[str, ...]

    @property
    def dated(self) -> bool:
        return not self.period

    def index_of(self, row: int, day: int) -> int:
        """Among the flights, or -1. A row that has just one is found on any day."""
        own = self._by_row.get(row, {})
        if len(own) == 1:
            return next(iter(own.values()))
        return own.get(day % self.period if self.period else day, -1)

    def flight(self, row: int, day: int) -> TimedLeg:
        return self.flights[self.index_of(row, day)]

    def departure(self, row: int, day: int) -> int:
        """When the leg leaves if it is flown on this day."""
        return self.flight(row, day).departure_on(day)

    @cached_property
    def _by_row(self) -> dict[int, dict[int, int]]:
        by_row: dict[int, dict[int, int]] = {}
        for index, flight in enumerate(self.flights):
            by_row.setdefault(flight.row, {})[flight.day] = index
        return by_row


class Moment(NamedTuple):
    date: dt.date | None
    minutes: int


def time_legs(crews: Crews) -> Timetable:
    """Raises `LegError` for legs that cannot be flown as written, and `InputError` for bad dates."""
    notes: list[str] = []
    span = _span(crews)
    written = _parse(crews, bool(span))
    period = 0 if crews.dated or span else 7 if any(leg.days.strip() for leg in crews.legs) else 1
    dates = sorted({departure.date for departure, _ in written if departure.date})
    first = dates[0] if dates else dt.date.fromisoformat(crews.date) if crews.date else dt.date.today()
    first = span[0] if span else first
    zones = {} if crews.rules.one_clock else zones_of((leg.ends for leg in crews.legs), notes)
    clock = next(
        (code for base in crews.bases for code in base.codes if code in zones), next(iter(zones), "")
    )
    if len(dates) > 1 and not crews.dated:
        template = (
            "The legs leave on {dates} dates, but each was taken to repeat {how}. "
            "Plan the timetable as dated to fly each once."
        )
        notes.append(
            Message(REPEATS_DATED, template, dates=len(dates), how="on its days" if period == 7 else "daily")
        )
    offsets = {utc_offset(zone, first, 720) for zone in zones.values()}
    if not (dates or crews.date or span) and len(offsets) > 1:
        notes.append(f"The times have no date, so the time zones are those of today, {first}.")
    types = {leg.type.strip().upper(): leg.type.strip() for leg in reversed(crews.legs)}  # as first written
    timer = partial(
        _timed, zones=zones, types=types, first=first, zero=utc_offset(zones.get(clock), first, 720)
    )
    legs, flights, faults = [], list[TimedLeg](), []
    for row, (leg, (departure, arrival)) in enumerate(zip(crews.legs, written, strict=True)):
        try:
            is_once = crews.dated and departure.date is not None and not (span and leg.days.strip())
            legs.append(timed := timer(row, leg, departure, arrival, dated=is_once))
            if is_once or period == 1:
                flights += [timed] * (not span or 0 <= timed.day < len(span))
            elif period:
                flights += [
                    timed._replace(day=day, departure=timed.departure_on(day)) for day in weekdays(leg.days)
                ]
            else:
                times = timed.local_departure, timed.local_arrival
                for date in (date for date in span if date.weekday() in weekdays(leg.days)):
                    later, lands = divmod(times[1], DAY_MIN)
                    ends = Moment(date, times[0]), Moment(date + dt.timedelta(later), lands)
                    flights.append(timer(row, leg, *ends, dated=True))
        except InputError as error:
            faults.append((row, error.cause))
        if len(flights) > MAX_LEGS:
            raise InputError(
                f"The legs make more than {MAX_LEGS:,} flights, which is the limit. Plan fewer days."
            )
    if faults:
        raise LegError(crews.legs, faults)
    if not flights:
        raise InputError(f"No leg is flown from {span[0]} to {span[-1]}.")
    return Timetable(
        tuple(flights), tuple(legs), period, first, clock, (*notes, *_doubts(crews, legs, flights))
    )


def _span(crews: Crews) -> list[dt.date]:
    """The dates over which repeating legs are unrolled, if any."""
    if not (crews.from_date and crews.to_date):
        if crews.from_date or crews.to_date:
            raise InputError("To unroll a timetable, give both its first date and its last.")
        return []
    first, last = map(dt.date.fromisoformat, (crews.from_date, crews.to_date))
    if not 0 <= (last - first).days < MAX_DAYS:
        raise InputError(f"The last date, {last}, must be within a year after the first, {first}.")
    return [first + dt.timedelta(day) for day in range((last - first).days + 1)]


def _doubts(crews: Crews, legs: list[TimedLeg], flights: list[TimedLeg]) -> Iterator[str]:
    def titles(found: Iterable[TimedLeg]) -> str:
        return wording.listing(list(dict.fromkeys(crews.legs[each.row].title for each in found)))

    if any(_has_seconds(time) for leg in crews.legs for time in (leg.departure, leg.arrival)):
        yield "Times were rounded to whole minutes."
    if long := titles(leg for leg in legs if leg.minutes > _SUSPECT_MIN):
        yield f"Check the arrival of what flies for over {_SUSPECT_MIN // 60} hours: {long}."
    alike = Counter(each[:-1] for each in flights)
    if twins := titles(each for each in flights if alike.pop(each[:-1], 0) > 1):
        yield f"Listed more than once, and given a crew each time: {twins}."
    flown = {each.row for each in flights}
    if idle := titles(leg for leg in legs if leg.row not in flown):
        yield f"Not flown between the two dates: {idle}."
    if any(leg.type for leg in legs) and (untyped := titles(leg for leg in legs if not leg.type)):
        yield f"Legs without a type of aircraft were planned as a type of their own: {untyped}."


def _has_seconds(written: str) -> bool:
    found = _MOMENT.fullmatch(written.strip())
    return found is not None and int(found[4] or 0) > 0


def _parse(crews: Crews, is_unrolled: bool) -> list[tuple[Moment, Moment]]:
    moments, faults = [], []
    for row, leg in enumerate(crews.legs):
        try:
            if not all(leg.ends):
                raise InputError("it needs both of its airports.")
            moments.append((read_moment(leg.departure), read_moment(leg.arrival)))
            weekdays(leg.days)
            if crews.dated and not is_unrolled and moments[-1][0].date is None:
                raise InputError("in a dated timetable, the departure needs a date.")
        except InputError as error:
            faults.append((row, error.cause))
    if faults:
        raise LegError(crews.legs, faults)
    return moments


def read_moment(written: str) -> Moment:
    found = _MOMENT.fullmatch(written.strip())
    try:
        if found is None or int(found[2]) * 60 + int(found[3]) > DAY_MIN:
            raise ValueError
        date = dt.date.fromisoformat(found[1]) if found[1] else None
        if date and not 1900 <= date.year <= 2200:
            raise ValueError
    except ValueError:
        raise InputError(f"'{written}' is not a time such as 07:30 or 2012-09-06T07:30.") from None
    hour, minute, second, later = (int(part or 0) for part in found.groups()[1:])
    return Moment(date, later * DAY_MIN + hour * 60 + minute + (second >= 30))


def _timed(
    row: int,
    leg: Leg,
    departure: Moment,
    arrival: Moment,
    zones: dict[str, ZoneInfo],
    types: dict[str, str],
    first: dt.date,
    zero: int,
    dated: bool,
) -> TimedLeg:
    origin, destination = leg.ends
    date = departure.date or first

    def on_clock(code: str, local: int) -> int:
        # A daily timetable keeps one set of offsets, even if the clocks change on its date.
        when = (date, local) if dated else (first, 720)
        return local - utc_offset(zones.get(code), *when) + zero

    later, leaves = divmod(departure.minutes, DAY_MIN)
    lands = arrival.minutes - later * DAY_MIN
    if arrival.date and departure.date:
        lands += (arrival.date - departure.date).days * DAY_MIN
    date += dt.timedelta(later)
    start = on_clock(origin, leaves)
    if not (arrival.date and departure.date) and arrival.minutes <= DAY_MIN:
        # The first such time of day after take-off, which across the date line may be on the day before.
        options = (lands % DAY_MIN + days * DAY_MIN for days in range(-2, 4))
        lands = next(local for local in options if on_clock(destination, local) >= start)
    minutes = on_clock(destination, lands) - start
    if not 0 < minutes < DAY_MIN:
        zoned = ", by its airports' time zones" if minutes != lands - leaves else ""
        cause = "it does not arrive after it leaves" if minutes <= 0 else "it takes a day or more"
        raise InputError(f"{cause}{zoned}.")
    day = (date - first).days if dated else 0
    if day >= MAX_DAYS:
        raise InputError(f"it leaves {day:,} days after the first leg, and the limit is a year.")
    aircraft, type = leg.aircraft.strip().upper(), types[leg.type.strip().upper()]
    return TimedLeg(
        origin, destination, aircraft, day, start + day * DAY_MIN, minutes, leaves, lands, type, row
    )
