"""The search in stages, one for each aim: orders served, vans and lateness, and then cost."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from routescope.core.delivery.problem import ON_TIME_S, Problem, Routes
from routescope.core.delivery.solvers.budget import Budget
from routescope.core.delivery.solvers.working_day.annealer import Annealer, without_van
from routescope.core.delivery.solvers.working_day.kernels import layout
from routescope.core.delivery.solvers.working_day.model import shares_of_a_van

# Prices, in seconds of driving. Each of the first four outweighs those after it.
_MISSING_PRICE = 1e14
_MOVE_PRICE = 1e9
_SHARING_PRICE = 1e8  # what a van in use earns, where all are to be used
_LATE_PRICE = 1e3  # of a second
_VAN_PRICE = 2e4
# Temperatures, in typical legs.
_COLD = 0.01
_COOL = 0.03
_WARM = 0.3
_ATTEMPT_SHARE = 0.08  # of the budget, for one try at serving more or at doing without a van


class Ranked(NamedTuple):
    """A plan's routes, with its rank as the search has it. Less is better."""

    rank: list[float]
    routes: Routes


class Stages:
    """With `relaxes`, the last stage passes through plans that break rules, at a price."""

    def __init__(self, problem: Problem, annealer: Annealer, budget: Budget, relaxes: bool) -> None:
        self._problem, self._annealer, self._budget, self._relaxes = problem, annealer, budget, relaxes
        self._settings = annealer.settings
        self._offered: list[float] | None = []  # None while plans are not to be shown
        self._is_priced = problem.by_money or problem.by_distance
        self._minds_lateness = self._settings["late_slot"] >= 0 and not problem.inputs.hard_windows
        oversize = shares_of_a_van(problem).min(axis=1) > 1
        parts = [
            node
            for visits in problem.kept.values()
            for node, own in visits
            if 0 < own < problem.quantity[node]
        ]
        self._split = {*np.flatnonzero(oversize & problem.divisible).tolist(), *parts}
        self._best_shown = [math.inf]
        self._leg = 1.0
        self.progress = 0.0

    def construct(self) -> Routes:
        """The routes that are kept, with all other orders put in."""
        self._annealer.allow_splits(self._split)
        self._set_prices()
        if not (self._problem.punctual or self._is_priced) and self._minds_lateness:
            self._annealer.set_price(layout.LATE, 1.0)
        self._annealer.start_from(self._problem.kept)
        self._leg = self._settings["leg"] = self._annealer.typical_leg()
        return self._annealer.best()

    def meet_priorities(self) -> Routes:
        """Everything that counts before cost."""
        problem, annealer = self._problem, self._annealer
        if self._is_short:
            self._serve_more()
        if problem.punctual or problem.inputs.use_all_vans:
            self._cut_lateness(0.4)
        if not problem.inputs.use_all_vans and (
            not self._is_priced or annealer.mean_fixed_cost > 2 * self._leg
        ):
            if self._is_priced:
                self._settle(0.1)
            while not self._is_over and self.progress < 0.5 and self._drop_a_van():
                pass
        if not (self._is_priced or problem.inputs.use_all_vans or problem.punctual or self._is_short):
            self._settings["van_limit"] = annealer.used
        self._cut_lateness(0.65)
        return annealer.best()

    def shorten(self, until: float) -> Routes:
        """Small problems gain more from several rounds, of differing temperature, than from one long one."""
        size, began, annealer = int(self._settings["centres"]), self.progress, self._annealer
        work = self._budget.expected_work * max(until - began, 0.0)
        rounds = int(min(max(work / (2e6 + 2e4 * size**2 + 10 * size**4), 1), 40))
        hot = min(max(math.sqrt(work / rounds / size / 1e7), 0.15), 1.0)
        for done in range(rounds):
            if self._is_over:
                break
            end = began + (until - began) * (done + 1) / rounds
            self._set_prices(relaxed=self._relaxes and done % 4 != 3)
            self._settings["levels_days"] = self._problem.balanced
            annealer.start_from(annealer.best())
            self._cool(
                end - 0.2 * (end - self.progress) * self._problem.balanced, hot * (1, 3, 9)[done % 3], _COLD
            )
            if self._problem.balanced:  # with the longest day settled, the least cost that keeps within it
                self._settings["levels_days"] = False
                annealer.start_from(annealer.best())
                self._cool(end, hot, _COLD)
        return annealer.best()

    @property
    def best(self) -> Ranked:
        return Ranked(self._annealer.rank, self._annealer.best())

    def anneal_apart(self, routes: Routes, centres: list[int], work: float, hot: float) -> Ranked:
        """What so much work makes of a plan, round some of its orders. The best so far is forgotten."""
        annealer, steps = self._annealer, math.ceil(work / self._budget.step)
        self._set_prices()
        annealer.start_from(routes, forget=True)
        self._set_prices(relaxed=self._relaxes)
        annealer.centre_on(centres)
        for step in range(steps):
            if not self._is_over:
                annealer.search(work / steps, self._leg * hot * (_COOL / hot) ** (step / steps))
        annealer.centre_on(list(self._problem.nodes))
        if (best := self.best).rank < self._best_shown and self._budget.wants_news:
            self._best_shown = best.rank
            self._budget.offer(best.routes)
        return best

    def polish(self, routes: Routes) -> Routes:
        """Spend the rest of the budget close to a good plan."""
        self._settings["van_limit"] = max(self._settings["van_limit"], len(routes))
        self._set_prices()
        self._annealer.start_from(routes)
        self._cool(1.0, 5 * _COLD, _COLD / 2)
        return self._annealer.best()

    @property
    def _is_over(self) -> bool:
        self.progress = self._budget.used(self._settings["work"])
        return self.progress >= 1

    @property
    def _is_short(self) -> bool:
        return any(self._annealer.missing)

    def _set_prices(self, *, relaxed: bool = False) -> None:
        """Each aim outweighs the next. If `relaxed`, prices follow how often the search breaks their rule."""
        annealer, inputs = self._annealer, self._problem.inputs
        annealer.count_absences(False)
        self._settings["move_price"] = _MOVE_PRICE * bool(self._problem.kept)
        self._settings["van_price"] = (
            -_SHARING_PRICE if inputs.use_all_vans else _VAN_PRICE * (not self._is_priced)
        )
        annealer.set_price(layout.MISSING, _MISSING_PRICE)
        annealer.set_price(layout.OVERLOAD, layout.STRICT)
        annealer.set_price(layout.OVERTIME, layout.STRICT)
        annealer.set_price(
            layout.LATE, layout.STRICT if inputs.hard_windows else _LATE_PRICE * self._minds_lateness
        )
        if relaxed and not self._problem.kept:
            if not self._is_short:
                self._relax()
            elif not annealer.lateness:
                annealer.set_price(layout.MISSING, 10 * self._leg, least=1e-9)

    def _relax(self) -> None:
        annealer = self._annealer
        annealer.set_price(layout.OVERTIME, 10.0, least=0.05)
        if not self._split:  # an order is split only where it does not fit
            annealer.set_price(layout.OVERLOAD, 10 * self._leg, least=0.01 * self._leg)
        if self._problem.inputs.hard_windows or (self._minds_lateness and annealer.lateness <= ON_TIME_S):
            annealer.set_price(layout.LATE, 10.0, least=0.05)

    def _settle(self, share: float) -> None:
        self._set_prices()
        self._cool(self.progress + share, _WARM, 3 * _COLD)

    def _make_room(
        self, routes: Routes, done: Callable[[], bool], *, is_hopeful: bool, late_price: float
    ) -> None:
        """Anneal with little regard for anything but the orders that are left out."""
        annealer = self._annealer
        self._set_prices()
        self._settings["move_price"] = min(self._settings["move_price"], 2 * self._leg)
        self._settings["van_price"] = 0
        if self._minds_lateness:
            annealer.set_price(layout.LATE, late_price)
        annealer.set_price(layout.MISSING, 10 * self._leg)
        annealer.start_from(routes)
        annealer.count_absences(is_hopeful)
        self._cool(self.progress + _ATTEMPT_SHARE, 2.0, 0.1, done)

    def _serve_more(self) -> None:
        problem, annealer = self._problem, self._annealer
        served = {node for visits in annealer.best().values() for node, _ in visits if node > 0}
        is_hopeful = problem.size - len(served) <= 2 + problem.size // 5

        def attempt(is_hopeful: bool = False) -> None:
            if self._is_short and not self._is_over:
                self._make_room(
                    annealer.best(), lambda: not self._is_short, is_hopeful=is_hopeful, late_price=0.1
                )

        attempt(is_hopeful)
        if self._is_short and is_hopeful and not (problem.kept or self._is_over):
            self._set_prices()
            self._relax()
            annealer.start_from(annealer.best())
            self._cool(self.progress + _ATTEMPT_SHARE, 1.0, 0.1, lambda: not self._is_short)
        attempt()
        if missing := annealer.missing if self._is_short else None:
            self._with_splits(attempt, lambda: annealer.missing < missing)

    def _with_splits(self, attempt: Callable[[], None], helped: Callable[[], bool]) -> None:
        """Try again with any order split where it fits in no van, and keep that only if it helped."""
        annealer, split = self._annealer, self._split
        if len(split) == self._problem.divisible.sum() or self._is_over:
            return
        before, self._offered = annealer.best(), None
        self._split = set(np.flatnonzero(self._problem.divisible).tolist())
        annealer.allow_splits(self._split)
        attempt()
        if not helped():
            self._split = split
            annealer.allow_splits(split)
            self._set_prices()
            annealer.start_from(before, forget=True)
        self._offered = []

    def _drop_a_van(self) -> bool:
        problem, annealer = self._problem, self._annealer
        routes, limit = annealer.best(), self._settings["van_limit"]
        free = [van for van in routes if van not in problem.kept]
        delivered, count = sum(own for visits in routes.values() for _, own in visits), len(routes) - 1
        if not free or count < problem.fewest_vans(delivered):
            return False
        fewer = without_van(routes, min(free, key=lambda van: len(routes[van])))
        late_price = 0.1 if not problem.punctual else _LATE_PRICE if annealer.lateness else layout.STRICT

        def attempt() -> None:
            self._settings["van_limit"] = count
            self._make_room(
                fewer, lambda: annealer.has_caught_up, is_hopeful=not self._is_short, late_price=late_price
            )
            if annealer.has_caught_up and annealer.used > count:
                self._settle(_ATTEMPT_SHARE / 2)
            self._settings["van_limit"] = limit

        attempt()
        if annealer.used > count and not self._is_priced:
            self._with_splits(attempt, lambda: annealer.used <= count)
        return annealer.used <= count

    def _cut_lateness(self, until: float) -> None:
        annealer = self._annealer
        # A high temperature undoes what the routes have gained in cost, so first try without.
        for end, hot in (((3 * self.progress + until) / 4, 0.003), (until, 0.3)):
            if annealer.lateness > ON_TIME_S and not self._is_over and self.progress < end:
                self._set_prices()
                annealer.start_from(annealer.best())
                self._cool(
                    end, hot * _LATE_PRICE, 0.001 * _LATE_PRICE, lambda: annealer.lateness <= ON_TIME_S
                )

    def _cool(self, until: float, hot: float, cold: float, done: Callable[[], bool] = bool) -> None:
        """Anneal until that share of the budget is used."""
        annealer, budget, settings, began = self._annealer, self._budget, self._settings, self.progress
        until = min(until, 1.0)
        while not done():
            self.progress = budget.used(settings["work"])
            if self.progress >= until:
                break
            if self._problem.balanced:
                longest = settings["rank"][layout.LONGEST]
                settings["long_day"] = max((0.99 if settings["levels_days"] else 1.0) * longest, 1.0)
            share = (self.progress - began) / (until - began)
            annealer.search(budget.step, self._leg * hot * (cold / hot) ** share)
            if self._offered is not None and budget.wants_news and annealer.rank != self._offered:
                self._offered = annealer.rank
                budget.offer(annealer.best())
