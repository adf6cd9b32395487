"""Simulated annealing on a round: the options in visiting order, with the destination's last.

A round may break the rules on its way. It then pays a penalty for each second by which it does.
"""

import math

import numpy as np

from routescope.core.compiled import allocation_free, inner
from routescope.core.errands.clock import ROUNDING_S
from routescope.core.errands.problem import START
from routescope.core.errands.solvers.scheduled.kernels.rules import Rules, serve, walk_between
from routescope.core.planning.random_numbers import below, uniform

_NO_ROUTE_S, _OUT_OF_ORDER_S = 36_000.0, 600.0  # what these faults count as
_LONGEST_RUN, _NEIGHBOURS = 4, 8


@inner
def _judge(rules: Rules, round: np.ndarray, position: np.ndarray) -> tuple[float, float]:
    """The cost, and the seconds of fault. A stop that is late is taken to end on time. Fills `position`."""
    cost = fault = stayed = 0.0
    early, late, here = rules.depart_s, np.inf, START
    for at in range(len(round)):
        option = round[at]
        site, target = rules.sites[option], rules.owners[option]
        position[target] = at
        if at and site == here:
            metres = walk_between(rules, round[at - 1], option)
        else:
            if rules.moves[site, here] < np.inf:
                cost, early = cost + rules.moves[site, here], early + rules.drive_s[site, here]
            else:
                fault += _NO_ROUTE_S
            early, late, stayed = max(early, rules.site_hours[site, 0]), np.inf, 0.0
            metres, here = rules.walks_m[option], site
        early, late, longer = serve(rules, target, metres, early, late)
        fault += max(early - rules.hours[target, 1], 0.0)
        early, stayed = min(early, rules.hours[target, 1]), stayed + longer
        if at == len(round) - 1 or rules.sites[round[at + 1]] != site:
            walk_s = rules.walks_m[option] * rules.pace
            metres, early, stayed = metres + rules.walks_m[option], early + walk_s, stayed + walk_s
            fault += max(stayed - rules.max_stay_s[site], 0.0) + max(early - rules.site_hours[site, 1], 0.0)
            cost += stayed * rules.rates[site]
        cost += metres * rules.per_metre
    for pair in range(len(rules.pairs)):
        fault += _OUT_OF_ORDER_S * max(position[rules.pairs[pair, 0]] - position[rules.pairs[pair, 1]], 0)
    return cost, fault


@inner
def _reverse(round: np.ndarray, first: int, last: int) -> None:
    while first < last:
        round[first], round[last] = round[last], round[first]
        first, last = first + 1, last - 1


@inner
def _park_at(rules: Rules, round: np.ndarray, first: int, stop: int, site: int) -> None:
    """Those stops of the run that this site can serve."""
    for at in range(first, stop):
        option = rules.option_at[rules.owners[round[at]], site]
        round[at] = option if option >= 0 else round[at]


@inner
def _change(
    rules: Rules, neighbours: np.ndarray, round: np.ndarray, position: np.ndarray, random: np.ndarray
) -> None:
    """Take a run of stops or a whole stay, and park elsewhere for it, move it, or turn a stretch round."""
    count, kind = len(round) - 1, below(random, 0, 10)
    first = below(random, 0, count + (kind < 3))
    target, site, limit = rules.owners[round[first]], rules.sites[round[first]], count + (kind < 3)
    stop = min(first + 1 + below(random, 0, _LONGEST_RUN) * below(random, 0, 2), limit)
    if below(random, 0, 3) == 0:
        while first and rules.sites[round[first - 1]] == site:
            first -= 1
        while stop < limit and rules.sites[round[stop]] == site:
            stop += 1
    own_site = rules.sites[
        rules.offsets[target] + below(random, 0, rules.offsets[target + 1] - rules.offsets[target])
    ]
    if kind < 3:
        beside = rules.sites[round[max(first - 1, 0) if below(random, 0, 2) else min(stop, count)]]
        _park_at(rules, round, first, stop, own_site if kind else beside)
        return
    other = position[neighbours[target, below(random, 0, min(_NEIGHBOURS, count))]]
    other = below(random, 0, count) if below(random, 0, 4) == 0 else other
    if kind == 3:
        _reverse(round, min(first, other) + below(random, 0, 2), max(first, other))
    elif kind == 4:
        round[first], round[other] = round[other], round[first]
    else:
        if kind < 9:
            _park_at(rules, round, first, stop, rules.sites[round[other]] if kind < 8 else own_site)
        if below(random, 0, 2):
            _reverse(round, first, stop - 1)
        gap = other + below(random, 0, 2)
        if not first <= gap <= stop:
            low, middle, high = (gap, first, stop) if gap < first else (first, stop, gap)
            _reverse(round, low, middle - 1)
            _reverse(round, middle, high - 1)
            _reverse(round, low, high - 1)


@allocation_free
def anneal(
    rules: Rules,
    neighbours: np.ndarray,
    rounds: np.ndarray,
    least: float,
    temperature: float,
    penalty: float,
    iterations: int,
    random: np.ndarray,
) -> tuple[float, bool]:
    """Change `rounds[0]`, and keep in `rounds[1]` any legal round that costs less than `least`.

    The other three rows are room to work in. Returns the least cost, and whether `rounds[0]` is now legal.
    """
    current, best, trial, position, trial_position = rounds[0], rounds[1], rounds[2], rounds[3], rounds[4]
    score, is_legal = np.inf, False
    for iteration in range(iterations):
        for at in range(len(current)):
            trial[at] = current[at]
        if iteration and len(current) > 1:
            _change(rules, neighbours, trial, position, random)
        cost, fault = _judge(rules, trial, trial_position)
        if fault <= ROUNDING_S and cost < least:
            least = cost
            for at in range(len(current)):
                best[at] = trial[at]
        if cost + penalty * fault <= score - temperature * math.log(uniform(random, 0)):
            score, is_legal = cost + penalty * fault, fault <= ROUNDING_S
            for at in range(len(current)):
                current[at], position[at] = trial[at], trial_position[at]
    return least, is_legal
