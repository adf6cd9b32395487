"""The kernels of the local search: take some stops out, put them back, and choose all car parks anew.

A round is an array of two rows: the targets in visiting order, the destination last, and the option of each.
"""

import math

import numpy as np

from routescope.core.compiled import inlined, kernel
from routescope.core.errands.problem import START
from routescope.core.errands.solvers.costs import Costs
from routescope.core.planning.random_numbers import below

TARGETS, OPTIONS = 0, 1
_MOST_REMOVED = 14
_BLINK = 0.03  # the share of gaps that an insertion overlooks, so that it is not always the greedy one
_SWAP_SHARE = 0.15


@inlined
def _random(state: np.ndarray) -> float:
    """From 0 to 1."""
    return below(state, 0, 2**31) / 2**31


@inlined
def _copy(source: np.ndarray, copy: np.ndarray) -> None:
    for position in range(source.shape[1]):
        copy[TARGETS, position], copy[OPTIONS, position] = (
            source[TARGETS, position],
            source[OPTIONS, position],
        )


@kernel
def choose_sites(costs: Costs, round: np.ndarray) -> float:
    """Give the order of `round` its best options, as a shortest path through layers. Returns the cost."""
    moves, offsets, sites, walks, _ = costs
    least, came_from = np.empty(len(sites)), np.empty(len(sites), np.int64)
    first = stop = 0
    for position in range(round.shape[1]):
        target = round[TARGETS, position]
        for option in range(offsets[target], offsets[target + 1]):
            site = sites[option]
            cheapest, best = (np.inf if position else moves[START, site]), first
            for previous in range(first, stop):
                cost = least[previous] + moves[sites[previous], site]
                if cost < cheapest:
                    cheapest, best = cost, previous
            least[option], came_from[option] = cheapest + walks[option], best
        first, stop = offsets[target], offsets[target + 1]
    chosen = first
    for option in range(first, stop):
        if least[option] < least[chosen]:
            chosen = option
    total = least[chosen]
    for position in range(round.shape[1] - 1, -1, -1):
        round[OPTIONS, position] = chosen
        chosen = came_from[chosen]
    return total


@kernel
def _insert(costs: Costs, round: np.ndarray, size: int, target: int, state: np.ndarray) -> None:
    """Put a stop into the first `size` positions, at its cheapest gap and option."""
    moves, offsets, sites, walks, _ = costs
    least, best_gap, best_option, before = np.inf, 0, offsets[target], START
    for gap in range(size):
        after = sites[round[OPTIONS, gap]]
        if _random(state) >= _BLINK:
            saved = moves[before, after]
            for option in range(offsets[target], offsets[target + 1]):
                cost = moves[before, sites[option]] + walks[option] + moves[sites[option], after] - saved
                if cost < least:
                    least, best_gap, best_option = cost, gap, option
        before = after
    for position in range(size, best_gap, -1):
        round[TARGETS, position] = round[TARGETS, position - 1]
        round[OPTIONS, position] = round[OPTIONS, position - 1]
    round[TARGETS, best_gap], round[OPTIONS, best_gap] = target, best_option


@kernel
def _rebuild(costs: Costs, neighbours: np.ndarray, round: np.ndarray, state: np.ndarray) -> None:
    """Take out a run of stops and some that lie near one of them, and put them back in a random order."""
    count = round.shape[1] - 1
    wanted = 1 + int(_random(state) * min(_MOST_REMOVED, count))
    in_run = int(_random(state) * (wanted + 1))
    first = int(_random(state) * (count - max(in_run, 1) + 1))
    is_out = np.zeros(count + 1, np.bool_)
    for position in range(first, first + in_run):
        is_out[round[TARGETS, position]] = True
    for rank in range(wanted - in_run):
        is_out[neighbours[round[TARGETS, first], rank]] = True
    removed, size, waiting = np.empty(count, np.int64), 0, 0
    for position in range(count + 1):
        target = round[TARGETS, position]
        if is_out[target]:
            slot = int(_random(state) * (waiting + 1))
            removed[waiting] = removed[slot]
            removed[slot] = target
            waiting += 1
        else:
            round[TARGETS, size], round[OPTIONS, size] = target, round[OPTIONS, position]
            size += 1
    for slot in range(waiting):
        _insert(costs, round, size + slot, removed[slot], state)


@kernel
def _swap_runs(costs: Costs, source: np.ndarray, round: np.ndarray, state: np.ndarray) -> None:
    """Cut at random, and let the two runs after the cut change places, where that costs least.

    This moves whole districts, which putting back one stop at a time cannot.
    """
    moves, sites = costs.moves, costs.sites
    count = source.shape[1] - 1
    first = int(_random(state) * (count - 1))
    before, head = sites[source[OPTIONS, first - 1]] if first else START, sites[source[OPTIONS, first]]
    least, best_middle, best_stop = np.inf, first, first
    for middle in range(first + 1, count):
        tail, second = sites[source[OPTIONS, middle - 1]], sites[source[OPTIONS, middle]]
        opening = moves[before, second] - moves[tail, second]
        for stop in range(middle + 1, count + 1):
            last, after = sites[source[OPTIONS, stop - 1]], sites[source[OPTIONS, stop]]
            cost = opening + moves[last, head] + moves[tail, after] - moves[last, after]
            # Runs within one car park change places for nothing, and to no purpose.
            if cost < least and head != last and _random(state) >= 0.5:
                least, best_middle, best_stop = cost, middle, stop
    for step in range(best_stop - first):
        taken = first + (best_middle - first + step) % (best_stop - first)
        round[TARGETS, first + step], round[OPTIONS, first + step] = (
            source[TARGETS, taken],
            source[OPTIONS, taken],
        )


@kernel
def anneal(
    costs: Costs,
    neighbours: np.ndarray,
    current: np.ndarray,
    best: np.ndarray,
    temperature: float,
    iterations: int,
    state: np.ndarray,
) -> float:
    """Change `current` at one temperature, keep the best round in `best`, and return its cost."""
    cost, least, trial = choose_sites(costs, current), choose_sites(costs, best), np.empty_like(current)
    for _ in range(iterations):
        _copy(current, trial)
        if _random(state) < _SWAP_SHARE:
            _swap_runs(costs, current, trial, state)
        else:
            _rebuild(costs, neighbours, trial, state)
        trial_cost = choose_sites(costs, trial)
        if trial_cost <= cost - temperature * math.log(1 - _random(state)):
            cost = trial_cost
            _copy(trial, current)
            if cost < least:
                least = cost
                _copy(trial, best)
    return least
