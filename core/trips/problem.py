"""A trip's inputs, matched with the fares: airports for places, and numbers for days."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from routescope.core import wording
from routescope.core.errors import InputError
from routescope.core.messages import Message, Remedy
from routescope.core.trips.currencies import converted
from routescope.core.trips.fares import Fares
from routescope.core.trips.inputs import DEFAULT_SLACK_DAYS, Traveller, Visit
from routescope.core.trips.io.cities import Gazetteer
from routescope.core.trips.moments import is_day_number, parse_day, spoken

NO_LIMIT = 10**6  # a day after every fare


class DayKindError(InputError):
    """A date was given for fares that number their days, or a day number for fares that have dates."""


@dataclass(frozen=True)
class City:
    place: str  # as it was typed
    name: str
    airports: tuple[int, ...]  # indices of the fares' codes
    days: int = 0
    position: int | None = None  # from 0
    day: int | None = None
    max_days: int | None = None  # None where the trip's slack applies
    night_cents: int = 0


@dataclass(frozen=True, eq=False)
class TripProblem:
    fares: Fares
    inputs: Traveller
    home: City
    cities: tuple[City, ...]
    slack_days: int
    leave_from: int
    leave_until: int
    return_by: int
    full_days: bool
    end: City  # `home` itself, unless the trip ends elsewhere

    @property
    def places(self) -> tuple[City, ...]:
        """The cities, then home: so the number of cities is the index of home."""
        return (*self.cities, self.home)

    @property
    def goals(self) -> tuple[City, ...]:
        """The same for arrivals, where the end takes the index of home."""
        return (*self.cities, self.end)

    def most_days(self, city: City) -> int:
        return city.days + self.slack_days if city.max_days is None else city.max_days

    def city_of_airport(self, arriving: bool = False) -> np.ndarray:
        """For each of the fares' codes, its index in `places`, or in `goals` if `arriving`; or -1."""
        owner = np.full(len(self.fares.codes), -1)
        for index, city in enumerate(self.goals if arriving else self.places):
            owner[list(city.airports)] = index
        return owner

    def allowed_positions(self) -> np.ndarray:
        """Whether each position (row) may hold each city (column). The last of both is home."""
        count = len(self.cities)
        allowed = np.ones((count + 1, count + 1), bool)
        pins = [(city.position, index) for index, city in enumerate(self.cities) if city.position is not None]
        for position, index in [*pins, (count, count)]:
            allowed[position, :] = allowed[:, index] = False
            allowed[position, index] = True
        return allowed

    def pinned(self, order: Iterable[int]) -> list[int]:
        """The order with its pinned cities moved to their positions."""
        pins = {city.position: index for index, city in enumerate(self.cities) if city.position is not None}
        others = (index for index in order if self.cities[index].position is None)
        return [pins[at] if at in pins else next(others) for at in range(len(self.cities))]

    def spoken_day(self, day: int) -> str:
        return spoken(self.fares.day_text(day), year=True)


def challenge_inputs(fares: Fares, inputs: Traveller) -> Traveller:
    """A challenge file's own trip, spelled out: every city, one flight a day from day 0."""
    home = inputs.home or fares.home
    at_home = Gazetteer(fares.codes, fares.airports).find(f"{home}+{inputs.end}").airports
    return replace(
        inputs,
        home=home,
        visits=tuple(Visit(code, 1) for index, code in enumerate(fares.codes) if index not in at_home),
        slack_days=inputs.slack_days or 0,
        leave_until=inputs.leave_until or inputs.leave_from or "0",
    )


def build_problem(fares: Fares, inputs: Traveller) -> TripProblem:
    if fares.home and not inputs.visits:
        inputs = challenge_inputs(fares, inputs)
    if not (inputs.home.strip() or fares.home):
        raise InputError(
            Message("no-home", "The trip needs a home{remedy}.", Remedy("home", advice=" ({flag})"))
        )
    if not inputs.visits:
        remedy = Remedy("visit", advice=" ({flag} PLACE:DAYS)")
        raise InputError(Message("no-city", "The trip needs at least one city to visit{remedy}.", remedy))
    fares = converted(fares, dict(inputs.rates))
    day_zero = None if fares.dated else parse_day(inputs.day_zero or "0", "Day 0")
    if day_zero is not None and inputs.day_zero:
        fares = fares.starting_on(day_zero)

    def day(what: str, text: str, default: int) -> int:
        return _day(fares, day_zero, what, text) if text else default

    places = [visit.place for visit in inputs.visits] + [inputs.home.strip() or fares.home]
    last = inputs.end.strip() or places[-1]
    wanted = list(dict.fromkeys([*places, last]))
    found = dict(zip(wanted, Gazetteer(fares.codes, fares.airports).find_all(wanted), strict=True))
    home = City(places[-1], *found[places[-1]])
    end = home if {*found[last].airports} == {*home.airports} else City(last, *found[last])
    cities = tuple(
        City(
            visit.place,
            *found[visit.place],
            _least_days(fares, visit, found[visit.place].airports),
            None if visit.position is None else int(visit.position) - 1,
            day(f"The date of {visit.place}", visit.date, 0) if visit.date else None,
            int(visit.max_days) if visit.max_days is not None else None if visit.days else 0,
            round(100 * (inputs.night if visit.night is None else visit.night)),
        )
        for visit in inputs.visits
    )
    limits = zip(inputs.limits.items(), (0, NO_LIMIT, NO_LIMIT), strict=True)
    leave_from, leave_until, return_by = (day(what, text, default) for (what, text), default in limits)
    problem = TripProblem(
        fares,
        inputs,
        home,
        cities,
        DEFAULT_SLACK_DAYS if inputs.slack_days is None else int(inputs.slack_days),
        leave_from,
        leave_until,
        return_by,
        inputs.full_days and _has_times(fares),
        end,
    )
    _check(problem)
    return problem


def _least_days(fares: Fares, visit: Visit, airports: tuple[int, ...]) -> int:
    """Without times, nobody can tell whether a fare leaves after another of the same day has arrived."""
    if visit.days:
        return int(visit.days)
    inward, outward = np.isin(fares.destination, airports), np.isin(fares.origin, airports)
    lacking = int((inward & ~fares.arrival_timed | outward & ~fares.departure_timed).sum())
    if lacking and not visit.max_days:
        raise InputError(
            f"A day trip to {visit.place} needs the times of arrival and departure there, and "
            f"{wording.count(lacking, 'fare lacks', 'fares lack')} them."
        )
    return int(lacking > 0)


def _day(fares: Fares, day_zero: int | None, what: str, text: str) -> int:
    if is_day_number(text):
        if day_zero is None:
            raise DayKindError(f"{what} is '{text}', but these fares have dates. Write it as 2027-03-01.")
        return day_zero + int(text)
    if not fares.dated:
        template = (
            "{what} is a date, but these fares number their days from 0. "
            "Give a day number, or the date of day 0{remedy}."
        )
        raise DayKindError(
            Message("no-day-zero", template, Remedy("day_zero", advice=" ({flag})"), what=what)
        )
    return parse_day(text, what)


def _has_times(fares: Fares) -> bool:
    timed = fares.departure_timed & fares.arrival_timed
    if fares.departure_timed.any() and not timed.all():
        lacking = wording.count(int((~timed).sum()), "fare lacks", "fares lack")
        raise InputError(f"Days of 24 hours need times of departure and arrival, and {lacking} them.")
    return bool(timed.all())


def _check(problem: TripProblem) -> None:
    owners: dict[int, City] = {}
    for city in (*problem.places, problem.end):
        for airport in city.airports:
            if (other := owners.setdefault(airport, city)) is not city and other is not problem.home:
                role = (
                    "home"
                    if city is problem.home
                    else "its end"
                    if city is problem.end
                    else f"'{city.place}'"
                )
                code = problem.fares.codes[airport]
                raise InputError(f"{code} is in the trip twice, as '{other.place}' and as {role}.")
    for position, times in Counter(city.position for city in problem.cities).items():
        names = " and ".join(city.name for city in problem.cities if city.position == position)
        if position is not None and position >= len(problem.cities):
            cities = wording.count(len(problem.cities), "city", "cities")
            raise InputError(f"{names} is pinned to position {position + 1}, but the trip has {cities}.")
        if position is not None and times > 1:
            raise InputError(f"{names} are pinned to the same position, {position + 1}.")
    first = problem.spoken_day(problem.leave_from)
    for what, day in (("last day to leave", problem.leave_until), ("latest return", problem.return_by)):
        if day < problem.leave_from:
            raise InputError(
                f"The {what}, {problem.spoken_day(day)}, is before the first day to leave, {first}."
            )
    if problem.inputs.min_connection_min > 60 * problem.inputs.max_layover_h:
        raise InputError("The shortest connection is longer than the longest layover.")
