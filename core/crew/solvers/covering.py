"""A set-covering problem and its best solution so far: over all legs, or those of a local search."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from routescope.core.crew.kept import holding
from routescope.core.crew.legality import HOURS_TOLERANCE, Route, check_pairing
from routescope.core.crew.problem import Problem
from routescope.core.crew.solvers.pricing.connections import ConnectionNetwork
from routescope.core.crew.solvers.pricing.pricer import Pricer
from routescope.core.monitor import Monitor

GAP = 1e-5  # in units of `Pricer.unit`: covers that differ by less are equally good


class Column(NamedTuple):
    """A legal pairing."""

    route: Route
    cost: float  # in units of `Pricer.unit`
    base: int
    hours: float

    @property
    def legs(self) -> list[int]:
        return [leg for leg, _ in self.route]


Solution = tuple[Column, ...]


def kept_columns(problem: Problem) -> Solution:
    """The pairings that the user keeps, as far as they still hold. Their costs leave out deadheads."""
    columns = []
    for route in holding(problem).routes.values():
        pairing = check_pairing(problem, route)
        cost = (pairing.cost - pairing.deadheads * problem.penalty) / problem.unit
        columns.append(Column(route, cost, pairing.base, pairing.duty_min / 60))
    return tuple(columns)


def kept_cost(problem: Problem, kept: Solution) -> float:
    """With their deadheads, in the cost's own unit."""
    tasks = [leg for column in kept for leg in column.legs]
    worked = {task for task in tasks if task < len(problem.timetable.flights)}
    return sum(column.cost for column in kept) * problem.unit + (len(tasks) - len(worked)) * problem.penalty


class CoveringProblem:
    """A solution is worth its cost and deadheads, plus heavy penalties for uncovered legs and missing hours.

    `kept` are pairings outside it: their legs need no crew, and their hours count for their bases.
    """

    def __init__(
        self, problem: Problem, legs: Iterable[int], monitor: Monitor, kept: Sequence[Column] = ()
    ) -> None:
        self.problem, self.monitor, self.kept = problem, monitor, tuple(kept)
        self.network = ConnectionNetwork(problem, sorted(legs))
        self.pricer = Pricer(self.network, monitor)
        self.deadheads = problem.crews.deadheads
        self.penalty = problem.penalty / self.pricer.unit if self.deadheads else 0.0
        self.uncovered_penalty = problem.uncovered_penalty / problem.unit
        self.hour_penalty = 10 * self.uncovered_penalty
        crewed = {leg for column in kept for leg in column.legs}
        self.need = {
            leg: int(leg < len(problem.timetable.flights) and leg not in crewed)
            for leg in self.network.legs.tolist()
        }
        bases, worked = problem.crews.bases, self.hours_of(kept)
        self.least_hours = np.array([base.least_hours or 0 for base in bases]) - worked
        self.most_hours = (
            np.array([math.inf if b.most_hours is None else b.most_hours for b in bases]) - worked
        )
        self.best: Solution = ()
        self.value = self.value_of(())
        self.bound = -math.inf  # no solution's value is lower
        self.work = 0  # besides the pricer's steps, and in the same measure
        self.on_progress: Callable[[bool], object] = lambda improved: None

    @property
    def is_solved(self) -> bool:
        return self.bound >= self.value - GAP

    @property
    def effort(self) -> int:
        return self.work + self.pricer.steps

    def columns(self, paths: np.ndarray) -> Solution:
        bases = self.network.leaves_base[paths[:, 0]].tolist()
        hours = self.pricer.hours[paths].sum(axis=1).tolist()
        routes = map(self.network.route, paths)
        return tuple(map(Column, routes, self.pricer.costs(paths).tolist(), bases, hours))

    def paths(self, columns: Sequence[Column]) -> np.ndarray:
        paths = [self.network.path(column.route) for column in columns]
        return np.array(paths, np.int32).reshape(len(columns), self.network.most_legs)

    def hours_of(self, columns: Iterable[Column]) -> np.ndarray:
        hours = np.zeros(len(self.problem.crews.bases))
        for column in columns:
            hours[column.base] += column.hours
        return hours

    def uncovered_legs(self, solution: Solution) -> list[int]:
        crewed = {leg for column in solution for leg in column.legs}
        return [leg for leg, need in self.need.items() if need and leg not in crewed]

    def missing_hours(self, solution: Solution) -> np.ndarray:
        missing = self.least_hours - self.hours_of(solution)
        return np.where(missing > HOURS_TOLERANCE, missing, 0.0)

    def value_of(self, solution: Solution) -> float:
        crews = Counter(leg for column in solution for leg in column.legs)
        riders = sum(count - self.need[leg] for leg, count in crews.items())
        if (riders and not self.deadheads) or any(
            self.hours_of(solution) > self.most_hours + HOURS_TOLERANCE
        ):
            return math.inf
        return self.penalties(solution) + riders * self.penalty + sum(column.cost for column in solution)

    def penalties(self, solution: Solution) -> float:
        missing = float(self.missing_hours(solution).sum())
        return len(self.uncovered_legs(solution)) * self.uncovered_penalty + missing * self.hour_penalty

    def offer(self, solution: Solution) -> bool:
        """Keep the solution if it is the best so far."""
        value = self.value_of(solution)
        if value > self.value - GAP / 10:
            return False
        self.best, self.value = solution, value
        self.on_progress(True)
        return True

    def prove(self, bound: float) -> None:
        """Record that no solution that is better than the best so far has a value below `bound`."""
        if (bound := min(float(bound), self.value)) > self.bound:
            self.bound = bound
            self.on_progress(False)
