"""All that the user enters about a timetable and its crews."""

import datetime as dt
import re
import unicodedata
from dataclasses import dataclass, field
from functools import lru_cache

from routescope.core.airports import usual_code
from routescope.core.crew.costs import COSTS
from routescope.core.crew.rules import Rules
from routescope.core.crew.weekdays import weekdays
from routescope.core.errors import InputError
from routescope.core.formats.tables.schema import Column, Kind, Schema

MAX_LEGS = 20_000
MAX_HOURS = 1_000_000
FREED = range(2, 5)
MAX_ROUNDS = 1_000


@lru_cache(8192)
def airport_code(written: str) -> str:
    return usual_code(unicodedata.normalize("NFKC", written))


@dataclass(frozen=True)
class Leg:
    """A row of a timetable.

    Attributes:
        origin, destination: IATA or ICAO codes.
        departure, arrival: Local times in ISO form, as "07:03" or "2012-09-06T07:03".
        flight: Its number, which is only shown.
        aircraft: Any name. Going from one name to another in a duty is a change of aircraft.
        days: Of the week, as "1234567", "12.45.." or "Mon-Fri"; else it is flown every day.
        type: Of aircraft. A crew works one type, and may ride any.
    """

    origin: str
    destination: str
    departure: str
    arrival: str
    flight: str = ""
    aircraft: str = ""
    days: str = ""
    type: str = ""

    @property
    def ends(self) -> tuple[str, str]:
        """The codes of its airports."""
        return airport_code(self.origin), airport_code(self.destination)

    @property
    def title(self) -> str:
        return f"{self.flight} {'–'.join(self.ends)}".strip()


@dataclass(frozen=True)
class Base:
    """Where crews live, as "GRU+CGH". The hours bound the duty time of all its pairings together."""

    airports: str
    least_hours: float | None = None
    most_hours: float | None = None

    @property
    def codes(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(filter(None, map(airport_code, re.split(r"[+,;/]", self.airports)))))

    @property
    def name(self) -> str:
        return "+".join(self.codes)


@dataclass(frozen=True)
class KeptPairing:
    """A pairing that stays in the plan while it is legal. `keep_pairings` makes these.

    Its legs are named by flight, airports and departure, so it outlasts edits of the timetable.
    """

    legs: tuple[Leg, ...]
    type: str = ""
    locked: bool = True  # by the user; else it was only kept through an edit


@dataclass(frozen=True)
class Crews:
    """A timetable to cover. Its legs repeat daily, or weekly if any has `days`, unless it is `dated`.

    With `from_date` and `to_date`, repeating legs are unrolled into a dated timetable, both days included.
    `cost` is a key of `COSTS`. With `deadheads`, further crews may ride a leg. A value that is out of range
    raises `InputError`.
    """

    legs: tuple[Leg, ...] = ()
    bases: tuple[Base, ...] = ()
    rules: Rules = field(default_factory=Rules)
    cost: str = "idle-ratio"
    deadheads: bool = True
    dated: bool = False
    date: str | None = None  # in ISO form: whose zone offsets hold for times without a date; else today's
    freed: int = 3  # pairings that a round of local search plans anew
    rounds: int = 5  # of local search, on each first individual of the genetic algorithm
    from_date: str | None = None
    to_date: str | None = None
    kept: tuple[KeptPairing, ...] = ()

    def __post_init__(self) -> None:
        if self.cost not in COSTS:
            raise InputError(f"There is no cost '{self.cost}'. Choose from {', '.join(COSTS)}.")
        if len(self.legs) > MAX_LEGS:
            raise InputError(f"There are {len(self.legs):,} legs, and the limit is {MAX_LEGS:,}.")
        if self.freed not in FREED:
            raise InputError(f"Local search frees {FREED[0]} to {FREED[-1]} pairings, not {self.freed}.")
        if not 0 <= self.rounds <= MAX_ROUNDS:
            raise InputError(f"The rounds must be from 0 to {MAX_ROUNDS:,}, not {self.rounds}.")
        for base in self.bases:
            if fault := base_fault(base):
                raise InputError(f"The base '{base.airports}': {fault[1]}")
        for date in filter(None, (self.date, self.from_date, self.to_date)):
            try:
                if not 1900 <= dt.date.fromisoformat(date).year <= 2200:
                    raise ValueError
            except ValueError:
                raise InputError(f"The date must be one such as 2012-09-06, not '{date}'.") from None


def base_fault(base: Base) -> tuple[str, str] | None:
    if not base.codes:
        return "airports", "a base needs an airport, or several joined as in GRU+CGH."
    for key, hours in (("least_hours", base.least_hours), ("most_hours", base.most_hours)):
        if hours is not None and not 0 <= hours <= MAX_HOURS:
            return key, f"hours must be from 0 to {MAX_HOURS:,}, not {hours:g}."
    if base.most_hours is not None and (base.least_hours or 0) > base.most_hours:
        return "least_hours", "the least hours are above the most."
    return None


def leg_fault(leg: Leg) -> tuple[str, str] | None:
    for key, written in (("departure", leg.departure), ("arrival", leg.arrival)):
        if ":" not in written:
            return key, f"the {key} needs a time of day."
    try:
        weekdays(leg.days)
    except InputError as error:
        return "days", error.cause
    return None


LEGS = Schema(
    "legs",
    Leg,
    (
        Column("flight", Kind.TEXT, "Flight", ("flight", "flight number", "flight no", "number", "voo")),
        Column("origin", Kind.TEXT, "From", ("from", "origin", "departure airport", "origem", "de")),
        Column("destination", Kind.TEXT, "To", ("to", "destination", "arrival airport", "destino", "para")),
        Column(
            "departure",
            Kind.MOMENT,
            "Departure",
            ("departure", "departure time", "departs", "dep", "std", "partida", "saída"),
            airport="origin",
        ),
        Column(
            "arrival",
            Kind.MOMENT,
            "Arrival",
            ("arrival", "arrival time", "arrives", "arr", "sta", "chegada"),
            airport="destination",
        ),
        Column("aircraft", Kind.TEXT, "Aircraft", ("aircraft", "tail", "plane", "aeronave", "avião")),
        Column("days", Kind.TEXT, "Days", ("days", "days of week", "weekdays", "frequency"), rare=True),
        Column("type", Kind.TEXT, "Type", ("type", "aircraft type", "fleet", "equipment"), rare=True),
    ),
    (Leg("GRU", "GIG", "07:00", "08:00", "7625", "1"), Leg("GIG", "GRU", "09:00", "09:55", "7622", "1")),
    leg_fault,
)

BASES = Schema(
    "bases",
    Base,
    (
        Column("airports", Kind.TEXT, "Airports", ("airports", "base", "airport", "aeroportos")),
        Column("least_hours", Kind.NUMBER, "Least hours", ("least_hours", "min hours"), 0, MAX_HOURS),
        Column("most_hours", Kind.NUMBER, "Most hours", ("most_hours", "max hours"), 0, MAX_HOURS),
    ),
    (Base("GRU+CGH"), Base("GIG+SDU", 20, 80)),
    base_fault,
)
