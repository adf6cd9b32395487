"""The tables that the search works on, and the changes to them that a trial can take back."""

from typing import NamedTuple, cast

import numpy as np

from routescope.core.compiled import allocation_free, inner
from routescope.core.planning import random_numbers

# Columns of `arcs`. FREE is the empty seats, below 0 when it is overfull. CURSOR is one of the rides over
# it, SLOT + side its place in `flown`, and RELIEVED the last trial that has moved passengers off it.
TAIL, HEAD, FLIGHTS, FREE, CURSOR, SLOT, RELIEVED = 0, 1, 2, 3, 4, 5, 7
# Columns of `rates`.
HOURS, PENALTY = range(2)
# Columns of `airports`. FIRST, FLOWN and SPARE have one for each side: where its arcs begin, how many of
# them have flights, and the seats beyond those that its own passengers need.
FIRST, FLOWN, SPARE, SEEN, VIA = 0, 2, 4, 6, 7
# Columns of `pairs`; NEWEST is the last group made for it.
SIDE, TREE, FAR_END, ROOT, NEWEST = range(5)
# Columns of `groups`; START and END are rows of `rides`, and OLDER is another group of the pair.
PAIR, COUNT, START, END, OLDER = range(5)
# Columns of `rides`, each a group on an arc; NEXT goes round all rides on that arc.
ARC, GROUP, NEXT = range(3)
# Columns of `types`. RATE is the cost of an hour, over that of the usual type.
TYPE_SEATS, RATE = range(2)
OUT_OF_RANGE = -1  # in `typed`
# Slots of `counters`. SEATS are those of the usual type.
GROUPS, RIDES, LINKED, CHANGES, TRANSFERS, CROWDED, SEARCHES, TRIALS, RANDOM, SEATS, WORK = range(11)
# Slots of `settings`. SLACK is how far a trial may exceed its budget on the way, in hours, and
# MOST_DISPLACED how many aircraft of passengers it may displace. With MAY_SPILL, passengers may be left at
# home, for the loss of their fares. Each leg is priced as STOP hours longer than it is.
TEMPERATURE, PRICE, SLACK, MOST_DISPLACED, STOP, MAY_SPILL = range(6)

JOURNAL = 64  # the most transfers in one trial
MOST_SETTLED = 120  # airports in one search, and so the most legs that it finds
_FIRST_OVERFLOW = 8.0  # on top of one for each passenger, so that the last few are worth moving too

# Numba compiles a kernel again for each width of integer, and for each constant, that it is called with.
int64 = cast(type[int], np.int64)


class State(NamedTuple):
    arcs: np.ndarray
    rates: np.ndarray  # of each arc
    airports: np.ndarray
    nearest: np.ndarray  # by side: each airport's arcs, shortest first
    flown: np.ndarray  # by side: each airport's arcs, those with flights first
    pairs: np.ndarray
    longest: np.ndarray  # the hours that each pair's journey may take
    hours_to_root: np.ndarray
    groups: np.ndarray
    rides: np.ndarray
    typed: np.ndarray  # each arc's flights of each type
    types: np.ndarray
    fares: np.ndarray  # of each pair
    counters: np.ndarray
    settings: np.ndarray
    changes: np.ndarray  # the trial's (arc, flights added, their type)
    transfers: np.ndarray  # the trial's (from group, to group, passengers)
    crowded: np.ndarray  # arcs that the trial may have overfilled
    labels: np.ndarray  # a search's (cost, hours) at each airport
    keys: np.ndarray
    items: np.ndarray


@inner
def below(counters: np.ndarray, limit: int) -> int:
    """A random number from 0."""
    return random_numbers.below(counters, RANDOM, limit)


@inner
def overflow(free: int) -> float:
    """How many penalties an arc pays."""
    return _FIRST_OVERFLOW - free if free < 0 else 0.0


@inner
def add_flights(
    arcs: np.ndarray, airports: np.ndarray, flown: np.ndarray, arc: int, more: int, seats: int
) -> None:
    before = arcs[arc, FLIGHTS]
    arcs[arc, FLIGHTS] += more
    arcs[arc, FREE] += more * seats
    for side in range(2):
        node = arcs[arc, side]
        airports[node, SPARE + side] += more * seats
        if before == 0 or before + more == 0:
            border = airports[node, FIRST + side] + airports[node, FLOWN + side] - (before > 0)
            other, slot = flown[side, border], arcs[arc, SLOT + side]
            flown[side, border], flown[side, slot] = arc, other
            arcs[other, SLOT + side], arcs[arc, SLOT + side] = slot, border
            airports[node, FLOWN + side] += 1 if before == 0 else -1


@inner
def board(
    arcs: np.ndarray, rates: np.ndarray, groups: np.ndarray, rides: np.ndarray, group: int, more: int
) -> float:
    """Add passengers to a group, or take some off. Returns the penalties that this adds."""
    groups[group, COUNT] += more
    penalties = 0.0
    for ride in range(groups[group, START], groups[group, END]):
        arc = rides[ride, ARC]
        free = int64(arcs[arc, FREE])
        penalties += rates[arc, PENALTY] * (overflow(free - more) - overflow(free))
        arcs[arc, FREE] = free - more
    return penalties


@allocation_free
def end_trial(s: State, keep: bool) -> None:
    """End the trial: keep it and enter its new groups on their arcs, or take it all back."""
    arcs, groups, rides, counters = s.arcs, s.groups, s.rides, s.counters
    if keep:
        for group in range(counters[LINKED], counters[GROUPS]):
            for ride in range(groups[group, START], groups[group, END]):
                rides[ride, GROUP] = group
                cursor = arcs[rides[ride, ARC], CURSOR]
                rides[ride, NEXT] = ride if cursor < 0 else rides[cursor, NEXT]
                if cursor >= 0:
                    rides[cursor, NEXT] = ride
                arcs[rides[ride, ARC], CURSOR] = ride
    else:
        for row in range(counters[TRANSFERS]):
            board(arcs, s.rates, groups, rides, s.transfers[row, 0], s.transfers[row, 2])
            board(arcs, s.rates, groups, rides, s.transfers[row, 1], -s.transfers[row, 2])
        for row in range(counters[CHANGES] - 1, -1, -1):
            arc, more, type = s.changes[row, 0], -s.changes[row, 1], s.changes[row, 2]
            add_flights(arcs, s.airports, s.flown, arc, more, int64(s.types[type, TYPE_SEATS]))
            s.typed[arc, type] += more
        for group in range(counters[GROUPS] - 1, counters[LINKED] - 1, -1):
            s.pairs[groups[group, PAIR], NEWEST] = groups[group, OLDER]
            counters[GROUPS], counters[RIDES] = group, groups[group, START]
    counters[LINKED] = counters[GROUPS]
    counters[CHANGES] = counters[TRANSFERS] = counters[CROWDED] = 0
    counters[TRIALS] += 1


@inner
def has_room(s: State) -> bool:
    """Whether the tables can take the groups of one more trial."""
    return s.counters[GROUPS] + JOURNAL < len(s.groups) and s.counters[RIDES] + JOURNAL * MOST_SETTLED < len(
        s.rides
    )
