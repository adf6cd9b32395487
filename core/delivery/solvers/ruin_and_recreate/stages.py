"""The search in stages, one for each priority: quantity, vans and lateness, and then duration."""

import math
from collections.abc import Callable

from routescope.core.delivery.problem import ON_TIME_S, Problem, Routes
from routescope.core.delivery.solvers.budget import Budget
from routescope.core.delivery.solvers.packing import Packing
from routescope.core.delivery.solvers.ruin_and_recreate.annealer import Annealer
from routescope.core.delivery.solvers.ruin_and_recreate.kernels import layout

# Prices, in seconds of duration: for a second of lateness, and for a unit that is left out.
_LATE_PRICE = 100.0
_STRICT_PRICE = 1e4
_MISSING_PRICE = 1e8
_MISFIT_PRICE = 1e6  # of a unit of overload, in the first plan
_VAN_PRICE = 1e5  # in the first plan
_COLD = 0.01  # temperatures are counted in typical legs
_ATTEMPT_SHARE = 0.15  # of the budget, to do without one more van
_TRIAL_SHARE = 0.04  # of what is left, for each way of treating overload
_TRIAL_ORDERS = 100


class Stages:
    def __init__(self, problem: Problem, packing: Packing, annealer: Annealer, budget: Budget) -> None:
        self._problem, self._packing, self._budget = problem, packing, budget
        self._annealer = annealer
        self._offered: list[float] = []
        self._split = packing.split
        self._least_missing = int(problem.quantity.sum()) - packing.most_quantity
        self._mean_quantity = max(float(problem.quantity[1:].mean()), 1.0)
        # Some orders are late even if a van drives straight there at opening.
        self._least_lateness = float((problem.ready[0] + problem.travel[0] - problem.due).clip(0).sum())
        self._leg = 1.0
        self._forbids_overload = False
        self.progress = 0.0

    def meet_priorities(self) -> Routes:
        """Everything that counts before duration."""
        problem, annealer = self._problem, self._annealer
        self._construct()
        if annealer.standing.missing > self._least_missing + ON_TIME_S:
            self._deliver_more()
        if problem.punctual:
            self._cut_lateness(0.45)
        while not problem.by_distance and self.progress < 0.6 and self._drop_a_van():
            pass
        if not problem.by_distance:
            annealer.parameters[layout.VAN_LIMIT] = annealer.standing.vans
        if not problem.punctual:
            self._cut_lateness(0.7)
        return annealer.best()

    def shorten(self, until: float) -> Routes:
        """Small problems gain more from several rounds, of differing temperature, than from one long one."""
        size = self._problem.size
        self._set_last_prices()
        if size >= _TRIAL_ORDERS and not (self._is_tight() or self._problem.balanced):
            self._try_forbidding_overload(_TRIAL_SHARE * max(until - self.progress, 0.0))
        began = self.progress
        work = self._budget.expected_work * max(until - began, 0.0)
        rounds = int(min(max(work / (1e6 + 3e3 * size**2 + 2.5 * size**4), 1), 60))
        hot = min(max(math.sqrt(work / rounds / size / 1e7), 0.1), 1.0)
        for done in range(rounds):
            end = began + (until - began) * (done + 1) / rounds
            levelled = end - 0.2 * (end - self.progress) * self._problem.balanced
            temperature = hot * (1, 4, 16)[done % 3] * self._leg
            self._cool(levelled, temperature, _COLD * self._leg)
            if self._problem.balanced:
                self._trim_days(end, temperature)
        return self._annealer.best()

    def _try_forbidding_overload(self, share: float) -> None:
        """Passing through overload helps where orders are hard to pack, and can mislead elsewhere."""
        annealer, start, outcomes = self._annealer, self._annealer.best(), []
        for forbidden in (False, True):
            self._forbids_overload = forbidden
            annealer.start_from(start, forget=True)
            self._set_last_prices()
            annealer.start_from(start)
            self._cool(self.progress + share, 0.3 * self._leg, _COLD * self._leg)
            outcomes.append((annealer.rank, forbidden, annealer.best()))
        _, self._forbids_overload, routes = min(outcomes)
        annealer.start_from(routes, forget=True)
        self._set_last_prices()

    def polish(self, routes: Routes) -> Routes:
        """Spend the rest of the budget close to a good plan."""
        self._annealer.start_from(routes)
        self._cool(1.0, 3 * _COLD * self._leg, _COLD * self._leg)
        return self._annealer.best()

    def _trim_days(self, until: float, hot: float) -> None:
        """With the longest day settled, the least total that keeps within it."""
        annealer = self._annealer
        annealer.parameters[layout.LEVELLING] = 0
        annealer.start_from(annealer.best())
        self._cool(until, hot, _COLD * self._leg)
        annealer.parameters[layout.LEVELLING] = 1

    def _set_last_prices(self) -> None:
        """Prices follow the search where it knows that it can get back to the best lateness and quantity."""
        annealer = self._annealer
        self._set_prices(_STRICT_PRICE)
        if self._is_punctual():
            self._set_prices(1.0)
            annealer.set_price(layout.LATE, 30.0, least=0.1)
        else:
            annealer.start_from(annealer.best())
        if annealer.standing.missing > ON_TIME_S:
            annealer.set_price(layout.MISSING, 10 * self._leg / self._mean_quantity, least=1e-3)

    def _construct(self) -> None:
        annealer, hard = self._annealer, self._problem.inputs.hard_windows
        annealer.allow_splits(self._split)
        if not hard:
            annealer.start_from(self._packing.loads)
        if not self._problem.punctual:
            annealer.parameters[layout.VAN_LIMIT] = len(self._packing.loads)
        if not self._problem.by_distance and self._problem.timed:
            annealer.parameters[layout.VAN_PRICE] = _VAN_PRICE
        self._set_prices(math.inf if hard else _STRICT_PRICE)
        annealer.set_price(
            layout.OVERLOAD, math.inf if self._problem.punctual or self._is_tight() else _MISFIT_PRICE
        )
        annealer.start_from({}, fill=True)
        annealer.parameters[layout.VAN_PRICE] = 0
        self._leg = annealer.typical_leg()
        self._publish()

    def _is_tight(self) -> bool:
        """Overload is priced only where all orders go, and go whole. Elsewhere it is forbidden."""
        return bool(self._split) or self._annealer.standing.missing > ON_TIME_S

    def _set_prices(self, late_price: float) -> None:
        annealer = self._annealer
        short = annealer.standing.missing > ON_TIME_S
        annealer.set_price(layout.LATE, late_price)
        annealer.set_price(layout.MISSING, _MISSING_PRICE if short else math.inf)
        if self._is_tight() or self._forbids_overload:
            annealer.set_price(layout.OVERLOAD, math.inf)
        else:
            annealer.set_price(layout.OVERLOAD, 10 * late_price * self._leg / self._mean_quantity, least=1e-9)

    def _deliver_more(self) -> None:
        annealer, temperature = self._annealer, _MISSING_PRICE * self._mean_quantity
        annealer.parameters[layout.VAN_LIMIT] = len(annealer.vans)

        def attempt(routes: Routes) -> None:
            self._set_prices(math.inf if self._problem.inputs.hard_windows else 1.0)
            annealer.start_from(routes)
            done = self._least_missing + ON_TIME_S
            self._cool(
                self.progress + 0.15,
                0.2 * temperature,
                0.002 * temperature,
                lambda: annealer.standing.missing <= done,
            )

        attempt(annealer.best())
        missing = annealer.standing.missing
        if missing > self._least_missing + ON_TIME_S:
            self._with_splits(lambda: attempt(annealer.best()), lambda: annealer.standing.missing < missing)
        annealer.start_from(annealer.best())

    def _with_splits(self, attempt: Callable[[], None], helped: Callable[[], bool]) -> None:
        """Try again with any order split where it fits in no van, and keep that only if it helped."""
        if not self._problem.inputs.split or len(self._split) == self._problem.size:
            return
        annealer, before, split = self._annealer, self._annealer.best(), self._split
        self._split = frozenset(self._problem.nodes)
        annealer.allow_splits(self._split)
        self._offered = []  # the plans of a trial are not shown
        attempt()
        if not helped():
            self._split = split
            annealer.allow_splits(split)
            annealer.start_from(before, forget=True)
        self._offered = [math.inf]

    def _drop_a_van(self) -> bool:
        problem, annealer = self._problem, self._annealer
        routes = annealer.best()
        loads = {van: sum(quantity for _, quantity in visits) for van, visits in routes.items()}
        delivered, count = sum(loads.values()), len(routes) - 1
        if count < problem.fewest_vans(delivered):
            return False
        *kept, dropped = sorted(routes, key=lambda van: -loads[van])
        gone = {node for node, _ in routes[dropped]}
        vans = kept if problem.capacity[kept].sum() >= delivered else annealer.vans[:count]
        fewer = {
            van: [visit for visit in routes[old] if visit[0] not in gone]
            for van, old in zip(vans, kept, strict=True)
        }

        def succeeded() -> bool:
            return annealer.standing.vans <= count

        def attempt() -> None:
            short = annealer.standing.missing > ON_TIME_S
            late_price = math.inf if short and problem.inputs.hard_windows else _LATE_PRICE
            self._set_prices(late_price if problem.punctual else 1.0)
            annealer.parameters[layout.VAN_LIMIT] = count
            annealer.start_from(fewer, fill=True)
            temperature = self._leg * (_LATE_PRICE if problem.punctual else 1.0)
            self._cool(self.progress + _ATTEMPT_SHARE, 0.3 * temperature, 0.01 * temperature, succeeded)

        attempt()
        if not succeeded():
            self._with_splits(attempt, succeeded)
        annealer.start_from(annealer.best())
        return succeeded()

    def _is_punctual(self) -> bool:
        standing = self._annealer.standing
        return standing.lateness <= 1e-4 + (0 if standing.missing > ON_TIME_S else self._least_lateness)

    def _cut_lateness(self, until: float) -> None:
        temperature = _LATE_PRICE * self._leg
        self._annealer.parameters[layout.FOCUS] = 0.9
        # A high temperature undoes what the routes have gained in duration, so first try without.
        for end, hot in (((3 * self.progress + until) / 4, 0.003), (until, 0.3)):
            if not self._is_punctual():
                self._set_prices(_LATE_PRICE)
                self._cool(end, hot * temperature, 0.003 * temperature, self._is_punctual)
        self._annealer.parameters[layout.FOCUS] = 0

    def _cool(self, until: float, hot: float, cold: float, done: Callable[[], bool] = bool) -> None:
        """Anneal until that share of the budget is used."""
        annealer, budget, began = self._annealer, self._budget, self.progress
        until = min(until, 1.0)
        while not done():
            self.progress = budget.used(annealer.parameters[layout.WORK])
            if self.progress >= until:
                break
            if self._problem.balanced:
                aim = 0.99 if annealer.parameters[layout.LEVELLING] else 1.0
                annealer.parameters[layout.LONG_DAY] = max(aim * annealer.standing.longest_day, 1.0)
            annealer.search(budget.step, hot * (cold / hot) ** ((self.progress - began) / (until - began)))
            if self._offered and self._budget.wants_news and annealer.rank != self._offered:
                self._publish()

    def _publish(self) -> None:
        self._offered = self._annealer.rank
        self._budget.offer(self._annealer.best())
