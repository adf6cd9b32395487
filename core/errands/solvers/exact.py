"""The best order and car parks together, by dynamic programming over subsets of stops and sites.

What is still to pay depends only on which stops are done and where the car stands. So stops that
share a car park share its states, and staying there costs nothing.
"""

import numpy as np

from routescope.core.compiled import kernel
from routescope.core.errands.evaluator import Calls
from routescope.core.errands.problem import START
from routescope.core.errands.solvers.costs import Costs
from routescope.core.monitor import Monitor

ALWAYS_STOPS = 12
_MOST_STEPS = 3e9  # about a second
_MOST_STATES = 25e6  # of eight bytes
_STEPS_AT_ONCE = 2e8


def _steps(costs: Costs) -> float:
    return 2.0**costs.stop_count * (len(costs.moves) ** 2 + 4 * len(costs.sites))


def is_instant(costs: Costs) -> bool:
    """Whether the search is done in one go, and so cannot be stopped before it has its answer."""
    return _steps(costs) <= _STEPS_AT_ONCE


def is_within_reach(costs: Costs) -> bool:
    states = 2.0**costs.stop_count * len(costs.moves)
    return costs.stop_count <= ALWAYS_STOPS or (_steps(costs) <= _MOST_STEPS and states <= _MOST_STATES)


@kernel
def _extend(costs: Costs, least: np.ndarray, first: int, stop: int) -> None:
    """From each of these subsets, move the car or leave it, and serve one stop more."""
    moves, offsets, sites, walks, _ = costs
    arrived = np.empty(len(moves))
    for subset in range(first, stop):
        for site in range(len(moves)):
            arrived[site] = np.inf
        for here in range(len(moves)):
            so_far = least[subset, here]
            if so_far < np.inf:
                for site in range(len(moves)):
                    cost, known = so_far + moves[here, site], arrived[site]
                    arrived[site] = cost if cost < known else known
        for target in range(len(offsets) - 2):
            if not subset >> target & 1:
                larger = subset | 1 << target
                for option in range(offsets[target], offsets[target + 1]):
                    site = sites[option]
                    least[larger, site] = min(least[larger, site], arrived[site] + walks[option])


def best_calls(costs: Costs, monitor: Monitor) -> Calls | None:
    """The optimum, or None if the monitor stops the search first."""
    subsets = 1 << costs.stop_count
    least = np.full((subsets, len(costs.moves)), np.inf)
    least[0, START] = 0
    at_once = max(int(subsets * _STEPS_AT_ONCE / _steps(costs)), 1)
    for first in range(0, subsets, at_once):
        if first and monitor.should_stop:
            return None
        _extend(costs, least, first, min(first + at_once, subsets))
    return _trace_back(costs, least)


def _trace_back(costs: Costs, least: np.ndarray) -> Calls:
    subset, ends = len(least) - 1, costs.options(costs.stop_count)
    finished = least[subset, :, None] + costs.moves[:, costs.sites[ends]] + costs.walks[ends]
    site, end = divmod(int(finished.argmin()), finished.shape[1])
    calls = [(costs.stop_count, int(costs.sites[ends][end]))]
    owners = np.repeat(np.arange(costs.stop_count + 1), np.diff(costs.offsets))
    while subset:
        options = np.flatnonzero((costs.sites == site) & (subset >> owners & 1 == 1))
        ways = least[subset ^ 1 << owners[options]] + costs.moves[:, site] + costs.walks[options, None]
        option, previous = divmod(int(ways.argmin()), ways.shape[1])
        target = int(owners[options[option]])
        calls.append((target, site))
        subset, site = subset ^ 1 << target, previous
    return calls[::-1]
