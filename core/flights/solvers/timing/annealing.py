"""Simulated annealing over the flights' times, in steps of five minutes around a day.

A station is an airport together with a type. Its stock is the aircraft that stand ready there through the
day. The times give it up to a constant, the least that keeps it from falling below zero. The flights take a
fixed time, so the fewer hours aircraft stand in stock, the fewer there are. None is named until the end.
"""

from typing import NamedTuple, cast

import numpy as np

from routescope.core.compiled import allocation_free, inner
from routescope.core.planning import random_numbers

DAY = 288
# Columns of `flights`. ENDS are its two stations, AHEAD how far its origin's clock is ahead, and NEIGHBOURS
# the flights after and before it in its rotation, which has LEGS, and in which it has a PLACE from 0.
TIME, BLOCK, ENDS, AHEAD, NEIGHBOURS, LEGS, PLACE, MOVED = 0, 1, 2, 4, 5, 7, 8, 9
FORWARD, BACKWARD = range(2)
# Columns of `stations`. PULL is how much more than at a hub an aircraft in stock counts there.
AREA, COST, PULL, TRIAL_COST, TOUCHED = range(5)
# Slots of `rules`, in steps. The last ones are a crew's limits.
TURNAROUND, CONNECTION, SHORTEST_STOP, LONGEST_STOP, REST, DUTY, DUTY_FLIGHT, DUTY_LEGS, BRIEFINGS, DAYS = (
    range(10)
)
RANDOM, TRIAL, OVERDUE = range(3)  # slots of `counters`

MOST_MOVED = 24
_TROUGH = 0.25  # in aircraft: a station's stock is cheaper the more briefly it is at its lowest
_OVERDUE_COST = 30.0  # in aircraft, for a day by which a crew's tour is too long
_MOST_SAVED = 1.3  # aircraft, by one move

# Numba compiles a kernel again for each constant that it is called with.
_int, _bool = cast(type[int], np.int64), cast(type[bool], np.bool_)


class State(NamedTuple):
    """Each `*_from` has the offsets of some lists, which are end to end in the field after it."""

    flights: np.ndarray
    waits: np.ndarray  # by direction, flight and time: the steps to the nearest time outside the curfews
    stock: np.ndarray  # by station and time
    stations: np.ndarray
    events_from: np.ndarray  # for twice each station its arrivals, and then its departures
    events: np.ndarray
    links_from: np.ndarray  # for each flight, its passengers' connections
    links: np.ndarray  # rows of (the flight that lands, the one that leaves)
    weights: np.ndarray  # of each such row, in aircraft
    gap_costs: np.ndarray  # of a connection of weight 1, by its steps on the ground
    tours_from: np.ndarray  # for each flight, the crews' tours that it is in
    tours: np.ndarray
    legs_from: np.ndarray  # for each tour, its flights
    legs: np.ndarray
    overdue: np.ndarray  # for each tour: its steps too many, the same in the trial, and the last trial
    rules: np.ndarray
    counters: np.ndarray
    moved: np.ndarray  # the trial's rows of (flight, other time)


@inner
def _below(counters: np.ndarray, limit: int) -> int:
    return random_numbers.below(counters, RANDOM, limit)


@inner
def _around(time: int) -> int:
    """For times from a few days before the first. Unsigned, the remainder is quicker."""
    return int(np.int64(np.uint32(time + 64 * DAY) % np.uint32(DAY)))


@inner
def _station_cost(stock: np.ndarray, area: float, pull: float) -> float:
    """In aircraft."""
    lowest, steps = stock[0], np.int16(0)
    for time in range(len(stock)):
        lowest = min(lowest, stock[time])
    for time in range(len(stock)):
        steps = np.int16(steps + np.int16(stock[time] == lowest))
    return (area / DAY - lowest) * (1 + pull) + _TROUGH * (1 - pull) * np.sqrt(steps / DAY)


@inner
def _overdue_steps(flights: np.ndarray, legs: np.ndarray, rules: np.ndarray) -> int:
    """By how much a crew's last flight leaves too late, if it connects where it may and rests otherwise."""
    first = flights[legs[0]]
    leaves = began = _around(first[TIME] + first[AHEAD])
    flown, count = first[BLOCK], 1
    for leg in range(1, len(legs)):
        before, own = flights[legs[leg - 1]], flights[legs[leg]]
        stop = _around(own[TIME] - before[TIME] - before[BLOCK])
        leaves += before[BLOCK] + stop
        flown, count = flown + own[BLOCK], count + 1
        fits = leaves + own[BLOCK] - began <= rules[DUTY] and flown <= rules[DUTY_FLIGHT]
        if not (fits and count <= rules[DUTY_LEGS] and rules[SHORTEST_STOP] <= stop <= rules[LONGEST_STOP]):
            leaves += DAY * (stop < rules[REST])
            began, flown, count = leaves, own[BLOCK], 1
    last = flights[legs[-1]]
    local = leaves + last[AHEAD] - first[AHEAD] + 1
    away = leaves + last[BLOCK] + rules[BRIEFINGS] - _around(first[TIME] + first[AHEAD])
    return max(local, away, rules[DAYS] * DAY) - rules[DAYS] * DAY


@inner
def _lay(s: State, size: int, flight: int, time: int, direction: int, legs: int, gap: int) -> int:
    """Move a flight and its rotation's next ones, with a `gap` between each two; -1 keeps their gaps."""
    flights, sign = s.flights, 1 - 2 * direction
    for _ in range(legs):
        if size == MOST_MOVED or flights[flight, MOVED] == s.counters[TRIAL]:
            break
        leaves = _around(time + sign * s.waits[direction, flight, _around(time)])
        s.moved[size, 0], s.moved[size, 1], flights[flight, MOVED] = flight, leaves, s.counters[TRIAL]
        size, other = size + 1, flights[flight, NEIGHBOURS + direction]
        if gap < 0:
            time = leaves + flights[other, TIME] - flights[flight, TIME]
        else:
            time = leaves + sign * (flights[other if direction else flight, BLOCK] + gap)
        flight = other
    return size


@inner
def _propose(s: State) -> int:
    """Write a move to `moved`, and return its size."""
    flights, counters, rules = s.flights, s.counters, s.rules
    flight, direction, kind = _below(counters, len(flights)), _below(counters, 2), _below(counters, 100)
    own, sign, none = flights[flight], 1 - 2 * direction, _int(0)
    # Mostly to the rotation's end, which is its base.
    legs = own[PLACE] + 1 if direction else own[LEGS] - own[PLACE]
    if _below(counters, 3) == 0:
        legs = 1 + _below(counters, own[LEGS])
    gap = -1 if _below(counters, 2) else rules[TURNAROUND + _below(counters, 2)]
    gap = gap if gap < 0 else max(gap, rules[TURNAROUND])
    station, links = own[ENDS + direction], s.links_from[flight + 1] - s.links_from[flight]
    if kind < 25:  # a little sooner or later
        time = own[TIME] + _below(counters, 25) - 12
    elif kind < 35:  # any time, which in a curfew becomes its edge
        time = _below(counters, DAY)
    elif kind < 55 and links:  # so that some passengers connect
        link = s.links[s.links_from[flight] + _below(counters, links)]
        wait = flights[link[0], BLOCK] + rules[CONNECTION] + _below(counters, 3) ** 3 * 4
        time = flights[link[0], TIME] + wait if link[1] == flight else flights[link[1], TIME] - wait
    elif kind < 85:  # back to back with another flight at its station
        first, end = s.events_from[2 * station + direction], s.events_from[2 * station + direction + 1]
        other = flights[s.events[first + _below(counters, end - first)]]
        time = other[TIME] + sign * ((own[BLOCK] if direction else other[BLOCK]) + rules[TURNAROUND])
    else:  # in exchange for another
        first, end = s.events_from[2 * station + 1 - direction], s.events_from[2 * station + 2 - direction]
        partner = s.events[first + _below(counters, end - first)]
        other = flights[partner]
        later = direction * (other[BLOCK] - own[BLOCK])
        size = _lay(s, none, flight, other[TIME] + later, direction, legs, gap)
        legs = other[PLACE] + 1 if direction else other[LEGS] - other[PLACE]
        return _lay(s, size, partner, own[TIME] - later, direction, legs, gap)
    size = _lay(s, none, flight, time, direction, legs, gap)
    if _below(counters, 3) == 0:  # the rest of its rotation goes along
        before = own[NEIGHBOURS + 1 - direction]
        time = s.moved[0, 1] + flights[before, TIME] - own[TIME]
        size = _lay(s, size, before, time, 1 - direction, own[LEGS] - legs, gap)
    return size


@inner
def _hasten_tour(s: State) -> int:
    """Write a move that lays out part of an overdue tour without delay, and return its size, or 0."""
    flights, rules, tour = s.flights, s.rules, _below(s.counters, len(s.overdue))
    if not s.overdue[tour, 0]:
        return 0
    legs = s.legs[s.legs_from[tour] : s.legs_from[tour + 1]]
    first, size = _below(s.counters, len(legs)), _int(0)
    time = flights[legs[first], TIME] if first else _below(s.counters, DAY)
    for flight in legs[first : first + 2 + _below(s.counters, len(legs))]:
        size = _lay(s, size, flight, time, _int(FORWARD), _int(1), _int(-1))
        stop = max(rules[TURNAROUND], rules[SHORTEST_STOP]) if _below(s.counters, 2) else rules[REST]
        time = s.moved[size - 1, 1] + flights[flight, BLOCK] + stop
    return size


@inner
def _exchange_times(s: State, size: int) -> None:
    for row in range(size):
        flight = s.moved[row, 0]
        s.flights[flight, TIME], s.moved[row, 1] = s.moved[row, 1], s.flights[flight, TIME]


@inner
def _connections_cost(s: State, size: int) -> float:
    flights, cost = s.flights, 0.0
    for row in range(size):
        flight = s.moved[row, 0]
        for link in range(s.links_from[flight], s.links_from[flight + 1]):
            landing, leaving = s.links[link, 0], s.links[link, 1]
            if landing == flight or flights[landing, MOVED] != s.counters[TRIAL]:
                gap = _around(flights[leaving, TIME] - flights[landing, TIME] - flights[landing, BLOCK])
                cost += s.weights[link] * s.gap_costs[gap]
    return cost


@inner
def _restock(s: State, size: int) -> None:
    """Follow the moved flights from their other times to their present ones."""
    for row in range(size):
        own = s.flights[s.moved[row, 0]]
        for side in range(2):
            later = side * (own[BLOCK] + s.rules[TURNAROUND])
            old, new = _around(s.moved[row, 1] + later), _around(own[TIME] + later)
            more = np.int16(1 if (old < new) != side else -1)
            part = s.stock[own[ENDS + side], min(old, new) : max(old, new)]
            for time in range(len(part)):
                part[time] += more
            s.stations[own[ENDS + side], AREA] += more * len(part)


@inner
def _stations_change(s: State, size: int, keep: bool) -> float:
    change = 0.0
    for row in range(size):
        for side in range(2):
            station = s.flights[s.moved[row, 0], ENDS + side]
            own = s.stations[station]
            if keep:
                own[COST] = own[TRIAL_COST]
            elif own[TOUCHED] != s.counters[TRIAL]:
                own[TOUCHED] = s.counters[TRIAL]
                own[TRIAL_COST] = _station_cost(s.stock[station], own[AREA], own[PULL])
                change += own[TRIAL_COST] - own[COST]
    return change


@inner
def _tours_change(s: State, size: int, keep: bool) -> int:
    change = 0
    for row in range(size):
        flight = s.moved[row, 0]
        for tour in s.tours[s.tours_from[flight] : s.tours_from[flight + 1]]:
            own = s.overdue[tour]
            if keep:
                own[0] = own[1]
            elif own[2] != s.counters[TRIAL]:
                legs = s.legs[s.legs_from[tour] : s.legs_from[tour + 1]]
                own[1], own[2] = _overdue_steps(s.flights, legs, s.rules), s.counters[TRIAL]
                change += (own[1] + DAY // 2) * (own[1] > 0) - (own[0] + DAY // 2) * (own[0] > 0)
    return change


@allocation_free
def anneal(s: State, temperature: float, moves: int) -> None:
    """The parts of a move's cost are added up from the quickest to find, while it can still be taken."""
    counters = s.counters
    for _ in range(moves):
        counters[TRIAL] += 1
        size = _hasten_tour(s) if counters[OVERDUE] else 0
        size, budget = size or _propose(s), -temperature * np.log((1 + _below(counters, 1 << 20)) / (1 << 20))
        hope = np.inf if counters[OVERDUE] else 0.0
        budget += _connections_cost(s, size)
        _exchange_times(s, size)
        budget -= _connections_cost(s, size)
        if budget + hope + _MOST_SAVED < 0:
            _exchange_times(s, size)
            continue
        _restock(s, size)
        budget -= _stations_change(s, size, _bool(False))
        overdue = _tours_change(s, size, _bool(False)) if budget + hope >= 0 else 0
        if budget - overdue * _OVERDUE_COST / DAY >= 0:
            counters[OVERDUE] += overdue
            _stations_change(s, size, _bool(True))
            _tours_change(s, size, _bool(True))
        else:
            _exchange_times(s, size)
            _restock(s, size)


@allocation_free
def begin(s: State) -> None:
    """Lay each rotation out from its first flight's time, and work out all that follows from the times."""
    flights = s.flights
    for flight in range(len(flights)):
        own, before = flights[flight], flights[flight - 1]
        if own[PLACE]:
            own[TIME] = _around(before[TIME] + before[BLOCK] + max(s.rules[TURNAROUND], s.rules[CONNECTION]))
        own[TIME] = _around(own[TIME] + s.waits[FORWARD, flight, own[TIME]])
        for side in range(2):
            for time in range(_around(own[TIME] + side * (own[BLOCK] + s.rules[TURNAROUND])), DAY):
                s.stock[own[ENDS + side], time] += 2 * side - 1
                s.stations[own[ENDS + side], AREA] += 2 * side - 1
    for station in range(len(s.stations)):
        row = s.stations[station]
        row[COST] = _station_cost(s.stock[station], row[AREA], row[PULL])
    for tour in range(len(s.overdue)):
        steps = _overdue_steps(flights, s.legs[s.legs_from[tour] : s.legs_from[tour + 1]], s.rules)
        s.overdue[tour, 0] = steps
        s.counters[OVERDUE] += (steps + DAY // 2) * (steps > 0)
