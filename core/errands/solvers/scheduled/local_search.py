"""Good plans for more stops than the exact search can take: annealing, then the best car parks."""

import math

import numpy as np

from routescope.core.errands.evaluator import Calls
from routescope.core.errands.plan import Plan
from routescope.core.errands.solvers.scheduled.exact import in_order
from routescope.core.errands.solvers.scheduled.kernels.annealing import anneal
from routescope.core.errands.solvers.scheduled.kernels.rules import Rules
from routescope.core.monitor import Monitor
from routescope.core.planning.incumbent import Incumbent

_HOT, _COLD = 0.5, 0.01  # temperatures, as shares of the mean cost of a stop
_LEVELS = 200
_MOST_STEPS = 1e8  # stops judged in one cooling, which takes about a second
_COOLINGS = 4
_PENALTY_STEP = 1.25  # between two levels, so that about half of the rounds are legal


class ScheduledSearch:
    """It starts from calls that may break the rules. `calls` is None until it has some that keep them."""

    def __init__(
        self, rules: Rules, start: Calls, neighbours: np.ndarray, seed: int, incumbent: Incumbent[Calls, Plan]
    ) -> None:
        self._rules, self._neighbours, self._incumbent = rules, neighbours, incumbent
        self._random = np.array([seed], np.int64)
        self._rounds = np.zeros((5, len(start)), np.int64)
        self._rounds[0] = options = np.array([rules.option_at[call] for call in start])
        self._least = math.inf
        sites = rules.sites[options]
        moves = rules.moves[sites, np.r_[0, sites[:-1]]]
        stays = (
            rules.walks_m[options] * rules.per_metre
            + rules.service_s[rules.owners[options]] * rules.rates[sites] / 4
        )
        self._scale = float(moves[np.isfinite(moves)].sum() + stays.sum()) / len(start) + 1e-12
        self._penalty = self._scale / 600

    @property
    def calls(self) -> Calls | None:
        return self._incumbent.solution

    def run(self, monitor: Monitor, stop: np.ndarray, thorough: bool) -> None:
        """Cool several times. A thorough search uses all of a time limit, cooling ever more slowly."""
        count = self._rounds.shape[1]
        iterations = min(400.0 * count**2, _MOST_STEPS / count)
        coolings, timed = 0, thorough and monitor.remaining_s < math.inf
        self._anneal(_COLD, 20 * count)
        while not monitor.should_stop and (
            timed
            or coolings < (_COOLINGS if thorough else 1)
            or (self.calls is None and coolings < 2 * _COOLINGS)
        ):
            # The first cooling is mild, as the start is a good plan where the clock leaves it alone.
            self._cool(_HOT if coolings else _HOT / 4, iterations * 2 ** (coolings // _COOLINGS), monitor)
            order = self._rules.owners[self._rounds[int(self.calls is not None), :-1]].tolist()
            if (options := in_order(self._rules, order, stop).options) is not None:
                self._rounds[0] = options
                self._anneal(_COLD, 1)
            coolings += 1

    def _cool(self, hot: float, iterations: float, monitor: Monitor) -> None:
        began, allowed_s = monitor.elapsed_s, monitor.remaining_s
        at_once = int(min(iterations / _LEVELS, _MOST_STEPS / _LEVELS / self._rounds.shape[1])) + 1
        done = progress = 0.0
        while progress < 1 and not monitor.should_stop:
            is_legal = self._anneal(hot * (_COLD / hot) ** progress, at_once)
            penalty = self._penalty / _PENALTY_STEP if is_legal else self._penalty * _PENALTY_STEP
            self._penalty = min(max(penalty, self._scale / 3600), self._scale)
            done += at_once
            progress = max(done / iterations, (monitor.elapsed_s - began) / allowed_s)

    def _anneal(self, heat: float, iterations: int) -> bool:
        rules, temperature = self._rules, heat * self._scale
        least, is_legal = anneal(
            rules,
            self._neighbours,
            self._rounds,
            self._least,
            temperature,
            self._penalty,
            iterations,
            self._random,
        )
        if least < self._least:
            self._least = least
            self._incumbent.offer(rules.calls(self._rounds[1]), least)
        return is_legal
