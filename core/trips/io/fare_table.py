"""From the rows of a fares table to columns, with each time in its airport's zone."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from operator import attrgetter
from pathlib import Path
from typing import NamedTuple

import numpy as np

from routescope.core import wording
from routescope.core.airports import find_airport, usual_code
from routescope.core.errors import InputError
from routescope.core.formats.tables import Problem, Table, TableError
from routescope.core.trips.fares import Fares, without_loops
from routescope.core.trips.inputs import Fare
from routescope.core.trips.io.zones import offsets, zone_of
from routescope.core.trips.moments import DAY, NOON, YEARS, parse_day

_SUSPECT_FLIGHT = 22 * 60  # an arrival typed just before its departure comes out as nearly a day
_NAME_AND_CODE = re.compile(r"([^()]*?) ?\((\w{3,4})\)")
_ABSENT = -1
_OUT_OF_RANGE = -2
_LONGEST_FLIGHT = 7 * DAY  # a fare may hide stopovers; longer than this is a slip of the pen


class _Moments(NamedTuple):
    """A column of dates and times, each of which may be `_ABSENT`."""

    day: np.ndarray
    clock: np.ndarray  # minutes; past 1440 for "07:00+1"


def fares_of_table(table: Table[Fare]) -> Fares:
    rows = table.rows
    if not rows:
        raise InputError("the table has no fares.", table.file)
    codes, (origin, destination) = _number_airports(
        [row.origin for row in rows], [row.destination for row in rows]
    )
    leaving, landing = _split([row.departure for row in rows]), _split([row.arrival for row in rows])
    leaving = _with_clocks(leaving, [row.departure_time for row in rows])
    landing = _with_clocks(landing, [row.arrival_time for row in rows])
    numbered = np.array([_ABSENT if row.day is None else row.day for row in rows])
    dated = bool((leaving.day != _ABSENT).any())
    day = leaving.day if dated else numbered
    _refuse(table, _faults_of_days(day, leaving, landing, dated))

    zones = [zone_of(find_airport(code)) if dated else None for code in codes]
    zoned = np.array([zone is not None for zone in zones])
    departure_timed, arrival_timed = leaving.clock >= 0, landing.clock >= 0
    departure = day * DAY + np.where(departure_timed, leaving.clock, NOON)
    arrival = np.where(landing.day >= 0, landing.day, day) * DAY + np.where(
        arrival_timed, landing.clock, NOON
    )
    # An airport without a zone is taken to be on the clock of most others.
    usual = max(filter(None, zones), key=zones.count, default=None)
    zones = [zone or usual for zone in zones]
    departure_offset = offsets(zones, origin, departure)
    # An arrival without a date is the first such time after the departure.
    undated = (landing.day < 0) & arrival_timed & departure_timed & (landing.clock < DAY)
    aloft = arrival - offsets(zones, destination, arrival) - departure + departure_offset
    arrival -= np.where(undated, (aloft - 1) // DAY * DAY, 0)
    arrival_offset = offsets(zones, destination, arrival)
    aloft = arrival - arrival_offset - departure + departure_offset
    exact = departure_timed & arrival_timed & zoned[origin] & zoned[destination]
    backwards = np.where(exact, aloft <= 0, arrival // DAY < day - 1)
    _refuse(table, _faults_of_length(backwards, aloft > _LONGEST_FLIGHT))

    cents = np.rint(np.array([row.price for row in rows]) * 100).astype(np.int64)
    warnings = list(table.warnings)
    if dated and departure_timed.any() and not zoned.all():
        unknown = wording.listing([code for code, known in zip(codes, zoned, strict=True) if not known])
        warnings.append(f"No time zone is known for {unknown}. Times there were taken as they stand.")
    if len(long := np.flatnonzero(undated & (aloft > _SUSPECT_FLIGHT))):
        lines = wording.listing([f"line {table.lines[row]:,}" for row in long.tolist()])
        warnings.append(f"These arrivals have no date, and were taken to be nearly a day later: {lines}.")
    columns = origin, destination, departure, arrival, cents, departure_timed, arrival_timed
    name = Path(table.file).name
    fares = Fares(name, codes, *columns, departure_offset, arrival_offset, dated, warnings=tuple(warnings))
    return without_loops(_with_texts(fares, table))


def _with_texts(fares: Fares, table: Table[Fare]) -> Fares:
    """The currencies, and what a traveller needs in order to book."""
    services = list(map(attrgetter("airline", "flight", "url", "mode"), table.rows))
    if any(map(any, services)):
        fares = replace(fares, services=np.array(services, object))
    names = [row.currency.upper() for row in table.rows]
    if counts := Counter(filter(None, names)):
        lines = dict(zip(names[::-1], table.lines[::-1], strict=True))
        currencies = tuple((name, lines[name]) for name, _ in counts.most_common())
        fares = replace(fares, currency=np.array(names, object), currencies=currencies)
    return fares


def _number_airports(*columns: Sequence[str]) -> tuple[tuple[str, ...], list[np.ndarray]]:
    """An airport may be spelt in any case, and by either code. Codes are put in capitals, names not.

    "Porto (OPO)" is OPO, and then "Porto" in another row is too, unless it stands for several airports.
    """
    spellings = sorted(set().union(*columns))
    key_of, codes_of = {text: usual_code(text) for text in spellings}, defaultdict(set)
    for text in spellings:
        if (found := _NAME_AND_CODE.fullmatch(text)) and find_airport(found[2]):
            key_of[text] = usual_code(found[2])
            codes_of[found[1].upper()].add(key_of[text])
    for text, key in key_of.items():
        if len(codes_of[key]) == 1 and not find_airport(key):
            (key_of[text],) = codes_of[key]
    shown = {
        key_of[text]: key_of[text] if len(text) <= 3 or find_airport(key_of[text]) else text
        for text in spellings[::-1]
    }
    number = {key: index for index, key in enumerate(sorted(shown))}
    index_of = {text: number[key_of[text]] for text in spellings}
    indices = [np.fromiter(map(index_of.__getitem__, column), np.int64, len(column)) for column in columns]
    return tuple(shown[key] for key in number), indices


def _split(texts: Sequence[str]) -> _Moments:
    parsed = {text: _day_and_clock(text) for text in set(texts)}
    return _Moments(*np.array([parsed[text] for text in texts], np.int64).T)


def _with_clocks(moments: _Moments, seconds: Sequence[int | None]) -> _Moments:
    """Times that have a column of their own."""
    clock = np.array([_ABSENT if each is None else each // 60 for each in seconds])
    return moments._replace(clock=np.where(clock >= 0, clock, moments.clock))


def _day_and_clock(text: str) -> tuple[int, int]:
    date, _, clock = text.rpartition("T") if ":" in text else (text, "", "")
    minutes = (
        int(clock[:2]) * 60 + int(clock[3:5]) + DAY * int(clock.partition("+")[2] or 0) if clock else _ABSENT
    )
    return _day(date) if date else _ABSENT, minutes


@lru_cache(maxsize=1024)
def _day(date: str) -> int:
    return parse_day(date, "The date") if int(date[:4]) in YEARS else _OUT_OF_RANGE


Fault = tuple[np.ndarray, str, str]  # the rows that have it, the column to blame, the cause


def _faults_of_days(day: np.ndarray, leaving: _Moments, landing: _Moments, dated: bool) -> Iterator[Fault]:
    years = f"years run from {YEARS[0]} to {YEARS[-1]}."
    yield leaving.day == _OUT_OF_RANGE, "departure", years
    yield landing.day == _OUT_OF_RANGE, "arrival", years
    yield day == _ABSENT, "departure", "a fare needs the date of its departure."
    if not dated:
        yield (
            (day >= 0) & (landing.day >= 0),
            "arrival",
            "the arrival has a date, so the departure needs one too.",
        )
        yield (
            (day >= 0) & ((leaving.clock >= 0) | (landing.clock >= 0)),
            "departure",
            "times need dates, not day numbers.",
        )


def _faults_of_length(backwards: np.ndarray, endless: np.ndarray) -> Iterator[Fault]:
    yield (
        backwards,
        "arrival",
        "the flight lands before it leaves. Times are on the clock of their own airport.",
    )
    yield endless, "arrival", "the flight lands more than a week after it leaves."


def _refuse(table: Table[Fare], faults: Iterator[Fault]) -> None:
    problems = [
        Problem(table.lines[index], column, getattr(table.rows[index], column), cause)
        for rows, column, cause in faults
        for index in np.flatnonzero(rows).tolist()
    ]
    if problems:
        raise TableError.of(problems, table.file)
