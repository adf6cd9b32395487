"""Good plans for more stops than the exact method can take, by simulated annealing."""

import math

import numpy as np

from routescope.core.errands.evaluator import Calls
from routescope.core.errands.plan import Plan
from routescope.core.errands.problem import START
from routescope.core.errands.solvers.annealing import OPTIONS, TARGETS, anneal, choose_sites
from routescope.core.errands.solvers.costs import Costs
from routescope.core.monitor import Monitor
from routescope.core.planning.incumbent import Incumbent
from routescope.core.tours.construction import nearest_path
from routescope.core.tours.improvement import improve_path

# Temperatures, as shares of the mean cost of a move.
_HOT, _COLD = 0.6, 0.02
_LEVELS = 40
_STEPS_AT_ONCE = 2e7
_MOST_STEPS = 2e9  # a few seconds
_COOLINGS = 4


def in_given_order(costs: Costs) -> Calls:
    """The best car parks for the stops as they are listed."""
    return _calls(costs, _listed_round(costs))


def first_calls(costs: Costs, stop: np.ndarray) -> Calls:
    """A fair plan, found at once."""
    _polish(costs, round := _nearest_round(costs), stop)
    return _calls(costs, round)


class LocalSearch:
    def __init__(
        self, costs: Costs, seed: int, monitor: Monitor, incumbent: Incumbent[Calls, Plan], stop: np.ndarray
    ) -> None:
        self._costs = costs
        self._monitor, self._incumbent, self._stop = monitor, incumbent, stop
        self._random_state = np.array([seed], np.int64)
        self._best = _nearest_round(costs)
        self._least = _polish(costs, self._best, stop)
        self._neighbours = neighbours_of(costs)
        options = np.diff(costs.offsets)
        self._steps_per_iteration = float(options @ options + 16 * options.sum() + 20 * len(options))

    @property
    def calls(self) -> Calls:
        return _calls(self._costs, self._best)

    def run(self, thorough: bool = True) -> None:
        """Cool several times. A thorough search uses all of a time limit, cooling ever more slowly."""
        count, monitor = self._costs.stop_count, self._monitor
        self._offer()
        if count < 2:
            return
        iterations = min(3.0 * count**2 + 500, _MOST_STEPS / _COOLINGS / self._steps_per_iteration)
        coolings, timed = 0, thorough and monitor.remaining_s < math.inf
        while not monitor.should_stop and (timed or coolings < (_COOLINGS if thorough else 1)):
            self._cool(iterations * 2 ** (coolings // _COOLINGS))
            coolings += 1

    def _cool(self, iterations: float) -> None:
        costs, monitor = self._costs, self._monitor
        current, best = self._best.copy(), self._best.copy()
        sites = costs.sites[current[OPTIONS]]
        scale = float(np.mean(costs.moves[[START, *sites[:-1]], sites]))
        at_once = int(max(min(iterations / _LEVELS, _STEPS_AT_ONCE / self._steps_per_iteration), 1))
        began, allowed_s = monitor.elapsed_s, monitor.remaining_s
        done = progress = 0.0
        while progress < 1 and not monitor.should_stop:
            temperature = scale * _HOT * (_COLD / _HOT) ** progress
            cost = anneal(costs, self._neighbours, current, best, temperature, at_once, self._random_state)
            done += at_once
            progress = max(done / iterations, (monitor.elapsed_s - began) / allowed_s)
            if cost < self._least and self._incumbent.is_due:
                self._keep(best)
        self._keep(best)

    def _keep(self, round: np.ndarray) -> None:
        polished = round.copy()
        cost = _polish(self._costs, polished, self._stop)
        if cost < self._least:
            self._best, self._least = polished, cost
            self._offer()

    def _offer(self) -> None:
        if self._least < self._costs.no_route:  # an early order may still hold a leg without a route
            self._incumbent.offer(self.calls, self._least)


def _polish(costs: Costs, round: np.ndarray, stop: np.ndarray) -> float:
    """Improve the order and the car parks in turns, in place, until neither gains. Returns the cost."""
    before = math.inf
    while (cost := choose_sites(costs, round)) < before:
        sites = [START, *costs.sites[round[OPTIONS]]]
        path = np.arange(len(sites))
        between = np.ascontiguousarray(costs.moves[np.ix_(sites, sites)])
        improve_path(between, path, len(path), stop)
        round[:], before = round[:, path[1:] - 1], cost
    return cost


def _nearest_round(costs: Costs) -> np.ndarray:
    round = _listed_round(costs)
    sites = [START, *costs.sites[round[OPTIONS]]]
    return np.ascontiguousarray(round[:, nearest_path(costs.moves[np.ix_(sites, sites)])[1:] - 1])


def _listed_round(costs: Costs) -> np.ndarray:
    round = np.zeros((2, costs.stop_count + 1), np.int64)
    round[TARGETS] = np.arange(costs.stop_count + 1)
    choose_sites(costs, round)
    return round


def _calls(costs: Costs, round: np.ndarray) -> Calls:
    return list(zip(round[TARGETS].tolist(), costs.sites[round[OPTIONS]].tolist(), strict=True))


def neighbours_of(costs: Costs) -> np.ndarray:
    """For each stop all the stops, the nearest first, judged by the site closest to each."""
    options = map(costs.options, range(costs.stop_count))
    sites = np.array([costs.sites[own][costs.walks[own].argmin()] for own in options], np.int64)
    between = costs.moves[np.ix_(sites, sites)]
    return np.ascontiguousarray(np.argsort(between + between.T, axis=1, kind="stable"))
