"""Change a few flights, and see whether their passengers find other seats.

Every change keeps as many flights out of each airport as into it, so it is a closed walk that adds flights
along its way and removes flights against it. All the flights of a walk are of one type.
"""

import numpy as np

from routescope.core.compiled import allocation_free, inner
from routescope.core.flights.solvers.pooled.kernels import layout as at
from routescope.core.flights.solvers.pooled.kernels.layout import State, below, end_trial, int64, overflow
from routescope.core.flights.solvers.pooled.kernels.reseating import reroute, reseat
from routescope.core.monitor import CANCELLED

_ADD, _REMOVE = 1, -1
_MOST_CANDIDATES = 12  # arcs that a walk tries before it gives up
_MOST_REDRAWS = 2  # further arcs that are drawn, to remove a flight from the emptiest
_WAYS_PERCENT = 8  # of the trials move passengers and leave the flights alone
_WAYS_HEAT = 0.15  # their share of the temperature
_RETYPE_PERCENT = 30, 45  # of the first and the second changes of a trial, where there are several types
_LONGEST_RETYPED = 6  # legs
_TRIAL_WORK = 40  # a unit of work is an arc that a search looks at


@inner
def _toss(counters: np.ndarray) -> bool:
    """A coin, read before the generator moves on. Read after, every seed would give another plan."""
    heads = counters[at.RANDOM] < 0
    below(counters, 2)
    return heads


@inner
def _arc_between(arcs: np.ndarray, airports: np.ndarray, tail: int, head: int) -> int:
    low, end = airports[tail, at.FIRST], airports[tail + 1, at.FIRST]
    high = end
    while low < high:
        middle = (low + high) >> 1
        if arcs[middle, at.HEAD] < head:
            low = middle + 1
        else:
            high = middle
    return low if low < end and arcs[low, at.HEAD] == head else -1


@inner
def _change(s: State, arc: int, more: int, type: int) -> float:
    """Add or remove a flight as part of the trial, and return what this costs."""
    free, seats, row = (
        int64(s.arcs[arc, at.FREE]),
        int64(s.types[type, at.TYPE_SEATS]),
        s.counters[at.CHANGES],
    )
    at.add_flights(s.arcs, s.airports, s.flown, int64(arc), int64(more), seats)
    s.typed[arc, type] += more
    s.changes[row, 0], s.changes[row, 1], s.changes[row, 2] = arc, more, type
    s.counters[at.CHANGES] += 1
    return more * s.rates[arc, at.HOURS] * s.types[type, at.RATE] + s.rates[arc, at.PENALTY] * (
        overflow(free + more * seats) - overflow(free)
    )


@inner
def _can_change(typed: np.ndarray, arc: int, more: int, type: int) -> bool:
    """Whether the type has a flight there to remove, or the range to add one."""
    return arc >= 0 and typed[arc, type] > (0 if more == _REMOVE else at.OUT_OF_RANGE)


@inner
def _pick_type(typed: np.ndarray, counters: np.ndarray, arc: int, more: int, avoided: int) -> int:
    """One that can make the change, or else -1."""
    types = typed.shape[1]
    first = below(counters, types) if types > 1 else 0
    for step in range(types):
        type = (first + step) % types
        if type != avoided and _can_change(typed, arc, more, type):
            return type
    return -1


@inner
def _pick_arc(s: State, node: int, side: int, more: int) -> int:
    """An arc to add a flight to, likelier a short one, or to remove one from, likelier an empty one."""
    begin, flown = s.airports[node, at.FIRST + side], int64(s.airports[node, at.FLOWN + side])
    if more == _ADD:
        choices = s.airports[node + 1, at.FIRST + side] - begin
        return s.nearest[side, begin + below(s.counters, below(s.counters, choices) + 1)]
    if flown == 0:
        return -1
    best = s.flown[side, begin + below(s.counters, flown)]
    for _ in range(min(_MOST_REDRAWS, flown // 3)):
        arc = s.flown[side, begin + below(s.counters, flown)]
        if s.arcs[arc, at.FREE] > s.arcs[best, at.FREE]:
            best = arc
    return best


@inner
def _walk(s: State, home: int, side: int, arc: int, first: int, steps: int) -> float:
    """Change flights along a random closed walk, which begins with `arc` unless that is -1.

    Returns the cost, or infinity if the walk did not close.
    """
    node, cost, last, more, type = home, 0.0, -1, first, 0
    for tried in range(_MOST_CANDIDATES):
        along = side ^ (more == _REMOVE)
        if tried or arc < 0:
            arc = _pick_arc(s, node, along, more)
        if arc < 0:
            break
        reached = int64(s.arcs[arc, 1 - along])
        if last < 0:
            type = _pick_type(s.typed, s.counters, arc, more, int64(-1))
        if arc == last or reached == home or not _can_change(s.typed, arc, more, type):
            continue
        if steps > 2:
            cost += _change(s, arc, more, type)
            node, last, steps = reached, arc, steps - 1
            more = 2 * below(s.counters, 2) - 1
            continue
        # The aircraft gets home by one flight less the other way, or by one more this way.
        tail = reached + side * (home - reached)
        head = reached + home - tail
        back = _arc_between(s.arcs, s.airports, head, tail)
        if (
            (first == _REMOVE or _toss(s.counters))
            and back != arc
            and _can_change(s.typed, back, int64(_REMOVE), type)
        ):
            return cost + _change(s, back, int64(_REMOVE), type) + _change(s, arc, more, type)
        onward = _arc_between(s.arcs, s.airports, tail, head)
        if onward != arc and _can_change(s.typed, onward, int64(_ADD), type):
            return cost + _change(s, onward, int64(_ADD), type) + _change(s, arc, more, type)
    return np.inf


@inner
def _retype(s: State, home: int, side: int, arc: int) -> float:
    """Give another type to a random loop of flights, which begins with `arc` unless that is -1.

    Returns the cost, or infinity if the loop did not close.
    """
    typed, add, remove = s.typed, int64(_ADD), int64(_REMOVE)
    arc = _pick_arc(s, home, side, remove) if arc < 0 else arc
    old = _pick_type(typed, s.counters, arc, remove, int64(-1))
    new, cost = _pick_type(typed, s.counters, arc, add, old), 0.0
    for _ in range(_LONGEST_RETYPED if min(old, new) >= 0 else 0):
        cost += _change(s, arc, add, new) + _change(s, arc, remove, old)
        node = int64(s.arcs[arc, 1 - side])
        if node == home:
            return cost
        tail = node + side * (home - node)
        arc, tries = _arc_between(s.arcs, s.airports, tail, node + home - tail), 0
        while not (_can_change(typed, arc, remove, old) and _can_change(typed, arc, add, new)):
            if tries == _MOST_CANDIDATES // 2:
                return np.inf
            arc, tries = _pick_arc(s, node, side, remove), tries + 1
    return np.inf


@inner
def _retypes(s: State, percent: int) -> bool:
    return len(s.types) > 1 and below(s.counters, 100) < percent


@allocation_free
def join(s: State, joins: np.ndarray) -> int:
    """Try the savings: each row's first two flights give way to its third. Returns the rows done."""
    for row in range(len(joins)):
        if not at.has_room(s):
            return row
        type = _pick_type(s.typed, s.counters, joins[row, 0], int64(_REMOVE), int64(-1))
        if type >= 0 and s.typed[joins[row, 1], type] > 0 and s.typed[joins[row, 2], type] >= 0:
            cost = 0.0
            for column in range(3):
                cost += _change(s, joins[row, column], _ADD if column == 2 else _REMOVE, type)
            end_trial(s, reseat(s, -cost))
    return len(joins)


@inner
def _try_flights(s: State, home: int, budget: float) -> None:
    """Take a flight from an airport. Where its own passengers would then lack seats, give it another."""
    counters, anywhere = s.counters, int64(-1)
    if _retypes(s, int64(_RETYPE_PERCENT[0])):
        budget -= _retype(s, home, below(counters, 2), anywhere)
    else:
        budget -= _walk(s, home, below(counters, 2), anywhere, int64(_REMOVE), 2 + below(counters, 5))
    is_short = min(s.airports[home, at.SPARE], s.airports[home, at.SPARE + 1]) < 0
    if budget > -np.inf and ((is_short and not s.settings[at.MAY_SPILL]) or below(counters, 10) == 0):
        if _retypes(s, int64(_RETYPE_PERCENT[1])):
            budget -= _retype(s, home, below(counters, 2), anywhere)
        else:
            budget -= _walk(s, home, below(counters, 2), anywhere, int64(_ADD), 2 + below(counters, 3))
    end_trial(s, budget > -np.inf and reseat(s, budget))


@inner
def _try_way(s: State, group: int, budget: float) -> None:
    """Send a group another way."""
    count, start, end = int64(s.groups[group, at.COUNT]), s.groups[group, at.START], s.groups[group, at.END]
    if count:
        avoided = int64(s.rides[start + below(s.counters, end - start), at.ARC] if end > start else -1)
        budget -= reroute(s, group, count, avoided, budget + s.settings[at.SLACK])
        end_trial(s, budget > -np.inf and reseat(s, budget))


@inner
def _try_relief(s: State, arc: int, budget: float) -> None:
    """Move passengers off an overfull arc, or give it another flight or type."""
    if _retypes(s, int64(_RETYPE_PERCENT[0])):
        budget -= _retype(s, int64(s.arcs[arc, at.TAIL]), int64(0), arc)
    elif _toss(s.counters):
        side = below(s.counters, 2)
        budget -= _walk(s, int64(s.arcs[arc, side]), side, arc, int64(_ADD), 2 + below(s.counters, 3))
    else:
        s.crowded[0], s.counters[at.CROWDED] = arc, 1
    end_trial(s, budget > -np.inf and reseat(s, budget))


@allocation_free
def anneal(
    s: State,
    homes: np.ndarray,
    overfull: np.ndarray,
    work: int,
    signal: np.ndarray,
) -> None:
    """Visit the overfull arcs, then try random changes until so much work is done or the tables are full."""
    counters = s.counters
    end, visited = counters[at.WORK] + work, 0
    while counters[at.WORK] < end and at.has_room(s) and not signal[CANCELLED]:
        counters[at.WORK] += _TRIAL_WORK
        budget = -s.settings[at.TEMPERATURE] * np.log((1 + below(counters, 1 << 20)) / (1 << 20))
        if visited < len(overfull):
            if s.arcs[overfull[visited], at.FREE] < 0:
                _try_relief(s, overfull[visited], budget)
            visited += 1
        elif below(counters, 100) < _WAYS_PERCENT:
            _try_way(s, below(counters, counters[at.GROUPS]), _WAYS_HEAT * budget)
        else:
            _try_flights(s, homes[below(counters, len(homes))], budget)
