"""A greedy plan, one dive over all the legs, and then dives over a few days at a time, on both cores."""

from dataclasses import replace
from functools import cache

import numpy as np

from routescope.core.crew.bounds import with_bound
from routescope.core.crew.evaluator import evaluate
from routescope.core.crew.inputs import Base, Crews, Leg
from routescope.core.crew.legality import HOURS_TOLERANCE
from routescope.core.crew.plan import Plan
from routescope.core.crew.problem import Problem, build_problem
from routescope.core.crew.solvers import reasons
from routescope.core.crew.solvers.covering import GAP, kept_columns, kept_cost
from routescope.core.crew.solvers.lagrangian import labelling
from routescope.core.crew.solvers.lagrangian.diving import Dive
from routescope.core.crew.solvers.lagrangian.time_space import Pairings, TimeSpaceNetwork
from routescope.core.crew.solvers.search import DEFAULT_LIMIT_S
from routescope.core.monitor import FRACTION, Monitor
from routescope.core.planning.incumbent import Incumbent
from routescope.core.planning.methods import Effort
from routescope.core.planning.workers import WORKERS, side_by_side
from routescope.core.time_zones import DAY_MIN

_ROOT_ROUNDS, _PART_ROUNDS = 60, 15
_STEP_ROUNDS = 2
_STRIDE = 0.04  # the share of a dive's tasks that one step fixes
_PART_TASKS = 150, 500
_ROOT_SHARE, _DIVE_SHARE = 0.3, 0.7  # of the time, at most
_PATIENCE = 8, 0.04  # turns in a row without a better plan: so many, and so many for each leg


def solve_lagrangian(problem: Problem, effort: Effort, monitor: Monitor) -> Plan:
    monitor.report("Preparing the search")
    _compile()
    monitor.start_clock("Making a first plan", effort.time_limit_s or DEFAULT_LIMIT_S)
    search = _Search(problem, effort.seed, monitor)
    search.start()
    if search.needs.any():
        search.dive_over_all()
        search.improve()
    return search.plan()


class _Search:
    def __init__(self, problem: Problem, seed: int, monitor: Monitor) -> None:
        self._problem, self._monitor, self._rng = problem, monitor, np.random.default_rng(seed)
        self.network, self._kept = TimeSpaceNetwork(problem), kept_columns(problem)
        self._kept_cost, flights = kept_cost(problem, self._kept), len(problem.timetable.flights)
        there, home = self.network.reach()
        self.needs = np.arange(len(problem.tasks) + 1) < flights
        self.needs[[task for column in self._kept for task in column.legs]] = False
        found = (
            (task, reasons.why_impossible(problem, task, there[task], home[task])) for task in range(flights)
        )
        self._impossible = {task: reason for task, reason in found if reason}
        if len(self._impossible) == flights:
            raise reasons.no_pairing(problem, self._impossible[0])
        self.needs[list(self._impossible)] = False
        limits = [
            (base.least_hours or -np.inf, np.inf if base.most_hours is None else base.most_hours)
            for base in problem.crews.bases
        ]
        self._hours = np.array(limits, float)
        for column in self._kept:
            self._hours[column.base] -= column.hours
        self._current, self._value, self._is_proven = self.network.none, np.inf, False
        self._duals, self._mean_dual = np.zeros(len(self.needs)), 0.1
        self._best = Incumbent[Pairings, Plan](monitor, self._plan_of)

    def start(self) -> None:
        """Duals rise from below what flying costs, so that the leanest pairings are taken first."""
        minutes, dive = self.network.minutes, self.dive(self.network.none)
        rate = 0.5 / 600
        while dive.left and rate < 50 / 600:
            self._monitor.report("Making a first plan", 1 - dive.left / self.needs.sum())
            left = dive.left
            dive.take_greedily(rate * minutes * self._rng.uniform(0.95, 1, len(minutes)), 0.1)
            rate *= 1.03 if dive.left < 0.9 * left else 1.6 if self._monitor.should_stop else 1.25
        dive.complete()
        if len(dive.fixed.costs):
            flown = minutes[self.network.task_of[dive.fixed.paths]].sum(axis=1)
            self._duals = np.quantile(dive.fixed.costs / flown, 0.3) * minutes
            self._mean_dual = max(self._duals[self.needs].mean(), 0.01)
        self._offer(dive.fixed)

    def dive_over_all(self) -> None:
        monitor, dive = self._monitor, self.dive(self.network.none)
        monitor.stage, whole_s = "Generating pairings", monitor.remaining_s
        monitor.signal[FRACTION] = -1  # from here on the clock shows the progress
        dive.add(self._current)
        for _ in range(_ROOT_ROUNDS):
            if monitor.remaining_s <= (1 - _ROOT_SHARE) * whole_s:
                break
            dive.generate()
        self._duals = dive.duals.copy()
        monitor.stage = "Diving for a plan"
        self._offer(self._finish(dive, (1 - _DIVE_SHARE) * whole_s))

    def _finish(self, dive: Dive, spare_s: float = 0.0) -> Pairings | None:
        """Steps are longer when the time would not do. Out of time, it gives nothing."""
        monitor, stride, misses = self._monitor, _STRIDE * dive.left, 0
        wanted = stride
        while dive.left and misses < 2:
            began = monitor.elapsed_s
            misses = (
                0
                if dive.fix(max(int(min(wanted, dive.left / 4 if wanted == stride else wanted)), 1))
                else misses + 1
            )
            for _ in range(_STEP_ROUNDS * bool(dive.left)):
                if monitor.should_stop:
                    return None
                dive.generate()
            steps = (monitor.remaining_s - spare_s) / max(monitor.elapsed_s - began, 1e-6)
            wanted = max(stride, dive.left / max(steps, 3))
        dive.complete()
        return dive.fixed

    def improve(self) -> None:
        monitor, failures = self._monitor, 0
        monitor.stage = "Planning a few days at a time again"
        patience = _PATIENCE[0] + _PATIENCE[1] * self.needs.sum()
        while not monitor.should_stop and failures < patience and not self._is_proven:
            before, network, moment = self._value, self.network, self._rng.random()
            parts = [self._part((moment + worker / WORKERS) % 1) for worker in range(WORKERS)]
            for (freed, _), found in zip(parts, side_by_side(self._solve_part, parts), strict=True):
                stays = ~np.isin(network.keys(self._current), network.keys(freed))
                if found is not None:
                    self._offer(self._current.take(stays).joined(found))
            failures = 0 if self._value < before - GAP else failures + 1

    def _part(self, share: float) -> tuple[Pairings, Dive]:
        """Free the pairings around a moment, which is so far through the timetable."""
        current, nodes, rng = self._current, self.network.nodes, self._rng
        is_leg = current.paths >= 0
        middles = (nodes[current.paths, labelling.LEAVES] * is_leg).sum(axis=1) / is_leg.sum(axis=1)
        first, last = nodes[[0, -1], labelling.LEAVES]
        period = self._problem.timetable.period * DAY_MIN
        apart = middles - first - share * (period or last - first)
        apart = np.abs((apart + period / 2) % period - period / 2 if period else apart)
        order = np.argsort(apart + rng.uniform(0, DAY_MIN, len(apart)))
        count = np.cumsum(is_leg.sum(axis=1)[order]).searchsorted(rng.uniform(*_PART_TASKS)) + 1
        return current.take(order[:count]), self.dive(current.take(order[count:]))

    def _solve_part(self, part: tuple[Pairings, Dive]) -> Pairings | None:
        freed, dive = part
        dive.add(freed)
        for _ in range(_PART_ROUNDS):
            if self._monitor.should_stop:
                return None
            dive.generate()
        return self._finish(dive)

    def dive(self, staying: Pairings) -> Dive:
        is_open, hours = self.needs & (self._crews(staying) == 0), self._hours_left(staying)
        return Dive(self.network, is_open, hours, self._duals, self._mean_dual, self._rng.spawn(1)[0])

    def _crews(self, pairings: Pairings) -> np.ndarray:
        return np.bincount(
            self.network.task_of[pairings.paths[pairings.paths >= 0]], minlength=len(self.needs)
        )

    def _hours_left(self, pairings: Pairings) -> np.ndarray:
        return self._hours - np.bincount(pairings.bases, pairings.hours, len(self._hours))[:, None]

    def _missing_hours(self, pairings: Pairings) -> np.ndarray:
        missing = self._hours_left(pairings)[:, 0]
        return np.where(missing > HOURS_TOLERANCE, missing, 0.0)

    def _offer(self, pairings: Pairings | None) -> None:
        """A plan that is just as good takes the place of the current one, so that the search moves on."""
        if pairings is None:
            return
        problem, crews = self._problem, self._crews(pairings)
        rides, missing = np.maximum(crews - self.needs, 0).sum(), self._missing_hours(pairings).sum()
        if (rides and not problem.crews.deadheads) or (self._hours_left(pairings)[:, 1] < 0).any():
            return
        cost = float(pairings.costs.sum() * problem.unit + rides * problem.penalty) + self._kept_cost
        value = (
            cost + problem.uncovered_penalty * ((self.needs > crews).sum() + 10 * missing)
        ) / problem.unit
        if value <= self._value + GAP / 100:
            self._current, self._value = pairings, value
            if not missing and (len(pairings.costs) or self._kept):
                self._best.offer(pairings, cost, round(value, 6))

    def _plan_of(self, pairings: Pairings) -> Plan:
        problem, left = self._problem, np.flatnonzero(self.needs > self._crews(pairings)).tolist()
        routes = [*(column.route for column in self._kept), *self.network.routes(pairings)]
        why = dict.fromkeys(left, reasons.why_crowded_out(problem, False)) | self._impossible
        plan = with_bound(problem, evaluate(problem, routes, why))
        self._best.bound = plan.bound
        self._is_proven = not left and (plan.gap or 0) < GAP / 100
        return replace(plan, optimal=self._is_proven)

    def plan(self) -> Plan:
        if self._best.solution is None:
            self._monitor.check()
            raise reasons.no_plan(self._problem, self._missing_hours(self._current), False)
        return self._best.plan()


@cache
def _compile() -> None:
    legs = (Leg("A", "B", "08:00", "09:00"), Leg("B", "A", "10:00", "11:00"))
    search = _Search(build_problem(Crews(legs, (Base("A"),))), 0, Monitor())
    search.start()
    search.dive(search.network.none).generate()
