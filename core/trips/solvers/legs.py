"""The ways from one city of the trip to another: one ticket, or several with connections."""

import numpy as np

from routescope.core.monitor import Monitor
from routescope.core.trips.fares import Fares
from routescope.core.trips.moments import DAY
from routescope.core.trips.problem import TripProblem

_PERIOD = 240  # minutes
_BATCH = 2_000  # journeys extended at a time, which bounds the memory


class Legs:
    """Each row of `tickets` holds a leg's fares, padded with the last. Sorted by city and departure."""

    def __init__(self, problem: TripProblem, tickets: np.ndarray) -> None:
        fares, owner = problem.fares, problem.city_of_airport()
        keys = sort_key(owner[fares.origin[tickets[:, 0]]], fares.departure[tickets[:, 0]])
        order = np.argsort(keys, kind="stable")
        self.keys = keys[order]
        self.tickets = tickets[order]
        first, last = self.tickets[:, 0], self.tickets[:, -1]
        self.origin = owner[fares.origin[first]]
        self.destination = problem.city_of_airport(arriving=True)[fares.destination[last]]
        self.departure = fares.departure[first]
        self.departure_utc = self.departure - fares.departure_offset[first]
        self.arrival = fares.arrival[last]
        self.cents = _cents(fares, self.tickets)

    def fares_of(self, leg: int) -> list[int]:
        return list(dict.fromkeys(self.tickets[leg].tolist()))


def sort_key(place: np.ndarray | int, minute: np.ndarray | int) -> np.ndarray:
    return np.asarray(place, np.int64) * 2**32 + minute


def find_legs(problem: TripProblem, monitor: Monitor) -> Legs:
    fares, owner = problem.fares, problem.city_of_airport()
    # A flight over the date line lands on the day before it left.
    in_time = (fares.departure // DAY >= problem.leave_from - 1) & (
        fares.arrival // DAY <= problem.return_by + 1
    )
    origin, destination = owner[fares.origin], problem.city_of_airport(arriving=True)[fares.destination]
    width = problem.inputs.connections + 1
    direct = np.flatnonzero(in_time & (origin >= 0) & (destination >= 0) & (origin != destination))
    found = [_padded(direct[:, None], width)]
    if problem.inputs.connections:
        anywhere, into_trip = (
            _Departures(problem, in_time),
            _Departures(problem, in_time & (destination >= 0)),
        )
        for city in range(len(problem.places)):
            monitor.report("Finding connections", city / len(problem.places))
            leads_away = owner[fares.destination] != city
            journeys = np.flatnonzero(in_time & (origin == city) & leads_away)[:, None]
            for board in [anywhere] * (width - 2) + [into_trip]:
                journeys = board.extend(journeys, leads_away, monitor)
                ends = destination[journeys[:, -1]]
                found.append(_padded(journeys[(ends >= 0) & (ends != city)], width))
    return Legs(problem, np.concatenate(found))


def by_period(problem: TripProblem, legs: Legs) -> Legs:
    """Only the cheapest leg between two cities in each of a day's six periods of four hours."""
    kept = _cheapest(legs.cents, sort_key(legs.origin, legs.departure // _PERIOD), legs.destination)
    return Legs(problem, legs.tickets[kept])


class _Departures:
    """The departures of every airport, in order of time."""

    def __init__(self, problem: TripProblem, usable: np.ndarray) -> None:
        self._fares = fares = problem.fares
        self._shortest = problem.inputs.min_connection_min
        self._longest = problem.inputs.max_layover_h * 60
        rows = np.flatnonzero(usable)
        keys = sort_key(fares.origin[rows], fares.departure[rows])
        order = np.argsort(keys, kind="stable")
        self._rows, self._keys = rows[order], keys[order]

    def extend(self, journeys: np.ndarray, wanted: np.ndarray, monitor: Monitor) -> np.ndarray:
        """The journeys with one more of the `wanted` fares."""
        parts = [np.empty((0, journeys.shape[1] + 1), np.int64)]
        for start in range(0, len(journeys), _BATCH):
            monitor.check()
            parts.append(self._extend_batch(journeys[start : start + _BATCH], wanted))
        return np.concatenate(parts)

    def _extend_batch(self, journeys: np.ndarray, wanted: np.ndarray) -> np.ndarray:
        fares, last = self._fares, journeys[:, -1]
        airport, landing = fares.destination[last], fares.arrival[last]
        until = np.maximum(landing + self._longest + 60, (landing // DAY + 2) * DAY)  # 60: clocks may change
        low = self._keys.searchsorted(sort_key(airport, landing - 60))
        counts = self._keys.searchsorted(sort_key(airport, until), "right") - low
        journey = np.repeat(np.arange(len(journeys)), counts)
        onward = self._rows[np.arange(len(journey)) + (low - counts.cumsum() + counts)[journey]]
        sound = wanted[onward] & self._connects(last[journey], onward)
        longer = np.column_stack([journeys[journey[sound]], onward[sound]])
        first, last = longer[:, 0], longer[:, -1]
        end = sort_key(fares.destination[last], 2 * fares.arrival[last] + fares.arrival_timed[last])
        return longer[_cheapest(_cents(fares, longer), fares.departure[first], end)]

    def _connects(self, before: np.ndarray, after: np.ndarray) -> np.ndarray:
        """Without times, only a flight on the next day is sure to be caught."""
        fares = self._fares
        landing, leaving = fares.arrival[before], fares.departure[after]
        wait = leaving - fares.departure_offset[after] - landing + fares.arrival_offset[before]
        return np.where(
            fares.arrival_timed[before] & fares.departure_timed[after],
            (wait >= self._shortest) & (wait <= self._longest),
            leaving // DAY - landing // DAY == 1,
        )


def _padded(journeys: np.ndarray, width: int) -> np.ndarray:
    return np.pad(journeys, ((0, 0), (0, width - journeys.shape[1])), mode="edge")


def _cents(fares: Fares, tickets: np.ndarray) -> np.ndarray:
    further = tickets[:, 1:]
    return fares.cents[tickets[:, 0]] + (fares.cents[further] * (further != tickets[:, :-1])).sum(axis=1)


def _cheapest(cents: np.ndarray, key: np.ndarray, other_key: np.ndarray) -> np.ndarray:
    """The cheapest row for each pair of keys."""
    order = np.lexsort((cents, other_key, key))
    first = np.ones(len(order), bool)
    first[1:] = (np.diff(key[order]) != 0) | (np.diff(other_key[order]) != 0)
    return order[first]
