"""Move passengers to other flights."""

import numpy as np

from routescope.core.compiled import inner
from routescope.core.flights.solvers.pooled.kernels.layout import (
    ARC,
    BOLDNESS,
    CHANGES,
    COUNT,
    CROWDED,
    CURSOR,
    END,
    FAR_END,
    FIRST,
    FLIGHTS,
    FLOWN,
    FREE,
    GROUP,
    GROUPS,
    HEAD,
    HOURS,
    JOURNAL,
    MOST_SETTLED,
    NEWEST,
    NEXT,
    OLDER,
    PAIR,
    PRICE,
    RELIEVED,
    RIDES,
    ROOT,
    SEARCHES,
    SEATS,
    SEEN,
    SIDE,
    SLACK,
    SPARE,
    START,
    TAIL,
    TOLL,
    TRANSFERS,
    TREE,
    TRIALS,
    VIA,
    WORK,
    State,
    below,
    board,
    tolled,
    wide,
)
from routescope.core.paths.searches.heap import pop, push

_ROUNDING = 1e-5  # of the hours to a root, which have single precision
_LEAST_SPLIT = 0.3  # if a smaller share of a group finds seats, all of it moves and pays tolls
_MOST_REFUSALS = 1  # groups that find no better way, before an arc is left overfull
_LENIENCE = 0.15  # of the slack may be lost in moving a group that could stay where it is
_KNOCK_ON = 8  # arcs that are relieved in their turn, after moved passengers have overfilled them


@inner
def _find_way(s: State, pair: int, count: int, avoided: int, limit: float) -> int:
    """A* over the flights, from the pair's quiet end, for a way that costs less than the limit.

    Writes the way beyond the last ride, and returns its legs.
    """
    arcs, rates, airports, labels, keys, items = s.arcs, s.rates, s.airports, s.labels, s.keys, s.items
    side, tree, longest = 1 - s.pairs[pair, SIDE], s.pairs[pair, TREE], s.longest[pair]
    start, root = s.pairs[pair, FAR_END], s.pairs[pair, ROOT]
    s.tally[SEARCHES] += 1
    search, hourly, cheapest = s.tally[SEARCHES], s.terms[PRICE] * count, limit
    airports[start, SEEN], labels[start, 0], labels[start, 1] = search, 0.0, 0.0
    size = push(keys, items, 0, 0.0, wide(start))
    for _ in range(MOST_SETTLED):
        if size == 0 or keys[0] >= cheapest - _ROUNDING:
            break
        node = items[0]
        size = pop(keys, items, size)
        begin, paid, flown_hours = airports[node, FIRST + side], labels[node, 0], labels[node, 1]
        s.tally[WORK] += 8 + airports[node, FLOWN + side]
        for slot in range(begin, begin + airports[node, FLOWN + side]):
            arc = s.flown[side, slot]
            other, hours = arcs[arc, 1 - side], rates[arc, HOURS]
            ahead, cost = s.hours_to_root[tree, other], paid + hourly * hours
            if cost + hourly * ahead >= cheapest or flown_hours + hours + ahead > longest + _ROUNDING:
                continue
            free = wide(arcs[arc, FREE])
            if free < count:
                if free <= 0 and arcs[arc, RELIEVED] == s.tally[TRIALS]:
                    continue
                cost += rates[arc, TOLL] * (tolled(free - count) - tolled(free))
            if cost + hourly * ahead >= cheapest or arc == avoided:
                continue
            if airports[other, SEEN] == search and cost >= labels[other, 0]:
                continue
            airports[other, SEEN], airports[other, VIA] = search, arc
            labels[other, 0], labels[other, 1] = cost, flown_hours + hours
            if other == root:
                cheapest = cost
            elif size < len(keys) - 1:
                size = push(keys, items, size, cost + hourly * ahead, wide(other))
    legs, node = 0, root
    while cheapest < limit and node != start:
        s.rides[s.tally[RIDES] + legs, ARC] = airports[node, VIA]
        node = arcs[airports[node, VIA], side]
        legs += 1
    return legs


@inner
def _group_for(s: State, pair: int, legs: int) -> int:
    """The pair's group that takes the way just found, made if there is none."""
    groups, rides, found = s.groups, s.rides, s.tally[RIDES]
    group = wide(s.pairs[pair, NEWEST])
    while group >= 0:
        same = 0
        if groups[group, END] - groups[group, START] == legs:
            while same < legs and rides[groups[group, START] + same, ARC] == rides[found + same, ARC]:
                same += 1
        if same == legs:
            return group
        group = groups[group, OLDER]
    group = s.tally[GROUPS]
    groups[group, PAIR], groups[group, COUNT], groups[group, OLDER] = pair, 0, s.pairs[pair, NEWEST]
    groups[group, START], groups[group, END] = found, found + legs
    s.pairs[pair, NEWEST] = group
    s.tally[GROUPS] += 1
    s.tally[RIDES] += legs
    return group


@inner
def reroute(s: State, group: int, count: int, avoided: int, limit: float) -> float:
    """Move up to `count` of a group off an arc. Returns the cost, or infinity if none is within the limit."""
    arcs, rates, groups, rides, tally = s.arcs, s.rates, s.groups, s.rides, s.tally
    pair, before = wide(groups[group, PAIR]), 0.0
    for ride in range(groups[group, START], groups[group, END]):
        before += rates[rides[ride, ARC], HOURS]
    cost = board(arcs, rates, groups, rides, group, -count)
    legs = _find_way(s, pair, count, avoided, limit - cost + s.terms[PRICE] * count * before)
    fitting, after = count, 0.0
    for ride in range(tally[RIDES], tally[RIDES] + legs):
        after += rates[rides[ride, ARC], HOURS]
        if arcs[rides[ride, ARC], FREE] > 0:
            fitting = min(fitting, arcs[rides[ride, ARC], FREE])
    if legs == 0 or after > s.longest[pair]:
        board(arcs, rates, groups, rides, group, count)
        return np.inf
    moved = fitting if fitting >= _LEAST_SPLIT * count else count
    target = _group_for(s, pair, legs)
    cost += board(arcs, rates, groups, rides, group, count - moved)
    cost += board(arcs, rates, groups, rides, target, moved)
    row = tally[TRANSFERS]
    s.transfers[row, 0], s.transfers[row, 1], s.transfers[row, 2] = group, target, moved
    tally[TRANSFERS] += 1
    for ride in range(groups[target, START], groups[target, END]):
        arc = rides[ride, ARC]
        if -moved <= arcs[arc, FREE] < 0 and arcs[arc, RELIEVED] != tally[TRIALS]:
            s.crowded[tally[CROWDED]] = arc
            tally[CROWDED] += 1
    return cost + (after - before) * moved * s.terms[PRICE]


@inner
def relieve(s: State, arc: int, budget: float, hoped: float) -> float:
    """Move passengers off an overfull arc. Returns what is left of the budget.

    It stops once the budget cannot be met even if this arc's tolls and `hoped` more were all saved.
    """
    arcs, groups, rides, tally = s.arcs, s.groups, s.rides, s.tally
    arcs[arc, RELIEVED] = tally[TRIALS]
    is_gone = arcs[arc, FLIGHTS] == 0
    refusals = 0 if is_gone else _MOST_REFUSALS
    ride = last = arcs[arc, CURSOR]
    # An arc has no rides yet if all its passengers have come in this trial.
    for _ in range(tally[RIDES] if last >= 0 else 0):
        ride = arcs[arc, CURSOR] = rides[ride, NEXT]
        group = wide(rides[ride, GROUP])
        while groups[group, COUNT] and arcs[arc, FREE] < 0:
            free = wide(arcs[arc, FREE])
            limit = budget + hoped + s.terms[SLACK] + s.rates[arc, TOLL] * tolled(free)
            count = min(wide(groups[group, COUNT]), -free)
            if limit < 0 or tally[TRANSFERS] >= JOURNAL:
                return -np.inf
            limit -= s.rates[arc, TOLL] * (tolled(free) - tolled(free + count))
            cost = reroute(s, group, count, arc, limit if is_gone else min(limit, _LENIENCE * s.terms[SLACK]))
            if cost == np.inf:
                refusals -= 1
                break
            budget -= cost
        if ride == last or refusals < 0 or arcs[arc, FREE] >= 0:
            break
    return -np.inf if is_gone and arcs[arc, FREE] < 0 else budget


@inner
def reseat(s: State, budget: float) -> bool:
    """Find seats for those whom the trial has left without. Returns whether it stays within the budget."""
    arcs, rates, tally = s.arcs, s.rates, s.tally
    for row in range(tally[CHANGES]):
        arc = s.changes[row, 0]
        if s.airports[arcs[arc, TAIL], SPARE] < 0 or s.airports[arcs[arc, HEAD], SPARE + 1] < 0:
            return False
        if s.changes[row, 1] < 0 and arcs[arc, FREE] < 0 and arcs[arc, RELIEVED] != tally[TRIALS]:
            arcs[arc, RELIEVED] = tally[TRIALS]
            s.crowded[tally[CROWDED]] = arc
            tally[CROWDED] += 1
    own, done = tally[CROWDED], 0
    displaced = 0
    for row in range(own):
        displaced -= arcs[s.crowded[row], FREE]
    # The more passengers must move, the dearer the attempt and the less likely to succeed.
    if tally[CHANGES] and displaced > s.terms[BOLDNESS] * (tally[SEATS] / 5 + below(tally, tally[SEATS])):
        return False
    while done < min(tally[CROWDED], own + _KNOCK_ON):
        hoped = 0.0
        for row in range(done + 1, tally[CROWDED]):
            hoped += rates[s.crowded[row], TOLL] * tolled(wide(arcs[s.crowded[row], FREE]))
        budget = relieve(s, s.crowded[done], budget, hoped)
        if budget + hoped + s.terms[SLACK] < 0:
            return False
        done += 1
    return budget >= 0
