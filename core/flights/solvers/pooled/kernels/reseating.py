"""Move passengers to other flights."""

import numpy as np

from routescope.core.compiled import inner
from routescope.core.flights.solvers.pooled.kernels import layout as at
from routescope.core.flights.solvers.pooled.kernels.layout import State, below, board, int64, overflow
from routescope.core.paths.searches.heap import pop, push

_ROUNDING = 1e-5  # of the hours to a root, which have single precision
_LEAST_SPLIT = 0.3  # if a smaller share of a group finds seats, all of it moves and pays penalties
_MOST_REFUSALS = 1  # groups that find no better way, before an arc is left overfull
_LENIENCE = 0.15  # of the slack may be lost in moving a group that could stay where it is
_KNOCK_ON = 8  # arcs that are relieved in their turn, after moved passengers have overfilled them


@inner
def _find_way(s: State, pair: int, count: int, avoided: int, limit: float) -> int:
    """A* over the flights, from the pair's quiet end, for a way that costs less than the limit.

    Writes the way beyond the last ride, and returns its legs.
    """
    arcs, rates, airports, labels, keys, items = s.arcs, s.rates, s.airports, s.labels, s.keys, s.items
    side, tree, longest = 1 - s.pairs[pair, at.SIDE], s.pairs[pair, at.TREE], s.longest[pair]
    start, root = s.pairs[pair, at.FAR_END], s.pairs[pair, at.ROOT]
    s.counters[at.SEARCHES] += 1
    search, hourly, cheapest = s.counters[at.SEARCHES], s.settings[at.PRICE] * count, limit
    airports[start, at.SEEN], labels[start, 0], labels[start, 1] = search, 0.0, 0.0
    size = push(keys, items, 0, 0.0, int64(start))
    for _ in range(at.MOST_SETTLED):
        if size == 0 or keys[0] >= cheapest - _ROUNDING:
            break
        node = items[0]
        size = pop(keys, items, size)
        begin, paid, flown_hours = airports[node, at.FIRST + side], labels[node, 0], labels[node, 1]
        s.counters[at.WORK] += 8 + airports[node, at.FLOWN + side]
        for slot in range(begin, begin + airports[node, at.FLOWN + side]):
            arc = s.flown[side, slot]
            other, hours = arcs[arc, 1 - side], rates[arc, at.HOURS]
            ahead, cost = s.hours_to_root[tree, other], paid + hourly * (hours + s.settings[at.STOP])
            if cost + hourly * ahead >= cheapest or flown_hours + hours + ahead > longest + _ROUNDING:
                continue
            free = int64(arcs[arc, at.FREE])
            if free < count:
                if free <= 0 and arcs[arc, at.RELIEVED] == s.counters[at.TRIALS]:
                    continue
                cost += rates[arc, at.PENALTY] * (overflow(free - count) - overflow(free))
            if cost + hourly * ahead >= cheapest or arc == avoided:
                continue
            if airports[other, at.SEEN] == search and cost >= labels[other, 0]:
                continue
            airports[other, at.SEEN], airports[other, at.VIA] = search, arc
            labels[other, 0], labels[other, 1] = cost, flown_hours + hours
            if other == root:
                cheapest = cost
            elif size < len(keys) - 1:
                size = push(keys, items, size, cost + hourly * ahead, int64(other))
    legs, node = 0, root
    while cheapest < limit and node != start:
        s.rides[s.counters[at.RIDES] + legs, at.ARC] = airports[node, at.VIA]
        node = arcs[airports[node, at.VIA], side]
        legs += 1
    return legs


@inner
def _group_for(s: State, pair: int, legs: int) -> int:
    """The pair's group that takes the way just found, made if there is none."""
    groups, rides, found = s.groups, s.rides, s.counters[at.RIDES]
    group = int64(s.pairs[pair, at.NEWEST])
    while group >= 0:
        same = 0
        if groups[group, at.END] - groups[group, at.START] == legs:
            while (
                same < legs and rides[groups[group, at.START] + same, at.ARC] == rides[found + same, at.ARC]
            ):
                same += 1
            if same == legs:
                return group
        group = groups[group, at.OLDER]
    group = s.counters[at.GROUPS]
    groups[group, at.PAIR], groups[group, at.COUNT], groups[group, at.OLDER] = (
        pair,
        0,
        s.pairs[pair, at.NEWEST],
    )
    groups[group, at.START], groups[group, at.END] = found, found + legs
    s.pairs[pair, at.NEWEST] = group
    s.counters[at.GROUPS] += 1
    s.counters[at.RIDES] += legs
    return group


@inner
def reroute(s: State, group: int, count: int, avoided: int, limit: float) -> float:
    """Move up to `count` of a group off an arc. Returns the cost, or infinity if none is within the limit."""
    arcs, rates, groups, rides, counters = s.arcs, s.rates, s.groups, s.rides, s.counters
    pair, before = int64(groups[group, at.PAIR]), 0.0
    for ride in range(groups[group, at.START], groups[group, at.END]):
        before += rates[rides[ride, at.ARC], at.HOURS] + s.settings[at.STOP]
    cost = board(arcs, rates, groups, rides, group, -count)
    limit = limit - cost + s.settings[at.PRICE] * count * before
    # Those who are spilled take a way of no legs. They keep their price, so that only their fares decide.
    was_spilled = groups[group, at.START] == groups[group, at.END]
    spilled_hours = s.hours_to_root[s.pairs[pair, at.TREE], s.pairs[pair, at.FAR_END]]
    spilling = s.fares[pair] + s.settings[at.PRICE] * (spilled_hours + s.settings[at.STOP])
    may_spill = s.settings[at.MAY_SPILL] > 0 and not was_spilled and count * spilling < limit
    limit = count * spilling if may_spill else limit + was_spilled * count * spilling
    legs = _find_way(s, pair, count, avoided, limit)
    fitting, after = count, 0.0
    for ride in range(counters[at.RIDES], counters[at.RIDES] + legs):
        after += rates[rides[ride, at.ARC], at.HOURS]
        if arcs[rides[ride, at.ARC], at.FREE] > 0:
            fitting = min(fitting, arcs[rides[ride, at.ARC], at.FREE])
    if (legs == 0 and not may_spill) or after > s.longest[pair]:
        board(arcs, rates, groups, rides, group, count)
        return np.inf
    moved = fitting if was_spilled or fitting >= _LEAST_SPLIT * count else count
    target = _group_for(s, pair, legs)
    cost += board(arcs, rates, groups, rides, group, count - moved)
    cost += board(arcs, rates, groups, rides, target, moved)
    row = counters[at.TRANSFERS]
    s.transfers[row, 0], s.transfers[row, 1], s.transfers[row, 2] = group, target, moved
    counters[at.TRANSFERS] += 1
    for ride in range(groups[target, at.START], groups[target, at.END]):
        arc = rides[ride, at.ARC]
        if -moved <= arcs[arc, at.FREE] < 0 and arcs[arc, at.RELIEVED] != counters[at.TRIALS]:
            s.crowded[counters[at.CROWDED]] = arc
            counters[at.CROWDED] += 1
    cost += moved * spilling * (int64(legs == 0) - was_spilled)
    return cost + (after + legs * s.settings[at.STOP] - before) * moved * s.settings[at.PRICE]


@inner
def relieve(s: State, arc: int, budget: float, hoped: float) -> float:
    """Move passengers off an overfull arc. Returns what is left of the budget.

    It stops once the budget cannot be met even if this arc's penalties and `hoped` more were all saved.
    """
    arcs, groups, rides, counters = s.arcs, s.groups, s.rides, s.counters
    arcs[arc, at.RELIEVED] = counters[at.TRIALS]
    is_gone = arcs[arc, at.FLIGHTS] == 0
    refusals = 0 if is_gone else _MOST_REFUSALS
    ride = last = arcs[arc, at.CURSOR]
    # An arc has no rides yet if all its passengers have come in this trial.
    for _ in range(counters[at.RIDES] if last >= 0 else 0):
        ride = arcs[arc, at.CURSOR] = rides[ride, at.NEXT]
        group = int64(rides[ride, at.GROUP])
        while groups[group, at.COUNT] and arcs[arc, at.FREE] < 0:
            free = int64(arcs[arc, at.FREE])
            limit = budget + hoped + s.settings[at.SLACK] + s.rates[arc, at.PENALTY] * overflow(free)
            count = min(int64(groups[group, at.COUNT]), -free)
            if limit < 0 or counters[at.TRANSFERS] >= at.JOURNAL:
                return -np.inf
            limit -= s.rates[arc, at.PENALTY] * (overflow(free) - overflow(free + count))
            cost = reroute(
                s, group, count, arc, limit if is_gone else min(limit, _LENIENCE * s.settings[at.SLACK])
            )
            if cost == np.inf:
                refusals -= 1
                break
            budget -= cost
        if ride == last or refusals < 0 or arcs[arc, at.FREE] >= 0:
            break
    return -np.inf if is_gone and arcs[arc, at.FREE] < 0 else budget


@inner
def reseat(s: State, budget: float) -> bool:
    """Find seats for those whom the trial has left without. Returns whether it stays within the budget."""
    arcs, rates, counters = s.arcs, s.rates, s.counters
    for row in range(counters[at.CHANGES]):
        arc = s.changes[row, 0]
        spare = min(s.airports[arcs[arc, at.TAIL], at.SPARE], s.airports[arcs[arc, at.HEAD], at.SPARE + 1])
        if spare < 0 and not s.settings[at.MAY_SPILL]:
            return False
        if s.changes[row, 1] < 0 and arcs[arc, at.FREE] < 0 and arcs[arc, at.RELIEVED] != counters[at.TRIALS]:
            arcs[arc, at.RELIEVED] = counters[at.TRIALS]
            s.crowded[counters[at.CROWDED]] = arc
            counters[at.CROWDED] += 1
    own, done = counters[at.CROWDED], 0
    displaced = 0
    for row in range(own):
        displaced -= arcs[s.crowded[row], at.FREE]
    # The more passengers must move, the dearer the attempt and the less likely to succeed.
    if counters[at.CHANGES] and displaced > s.settings[at.MOST_DISPLACED] * (
        counters[at.SEATS] / 5 + below(counters, counters[at.SEATS])
    ):
        return False
    while done < min(counters[at.CROWDED], own + _KNOCK_ON):
        hoped = 0.0
        for row in range(done + 1, counters[at.CROWDED]):
            hoped += rates[s.crowded[row], at.PENALTY] * overflow(int64(arcs[s.crowded[row], at.FREE]))
        budget = relieve(s, s.crowded[done], budget, hoped)
        if budget + hoped + s.settings[at.SLACK] < 0:
            return False
        done += 1
    return budget >= 0
