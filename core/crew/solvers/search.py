"""What the methods on exact pricing do alike: find the impossible legs, make a first plan, publish better."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cache

import numpy as np

from routescope.core.crew.bounds import with_bound
from routescope.core.crew.evaluator import evaluate
from routescope.core.crew.inputs import Base, Crews, Leg
from routescope.core.crew.plan import Plan
from routescope.core.crew.problem import Problem, build_problem
from routescope.core.crew.rules import RULES
from routescope.core.crew.solvers import reasons
from routescope.core.crew.solvers.covering import CoveringProblem, Solution, kept_columns, kept_cost
from routescope.core.crew.solvers.greedy import complete
from routescope.core.crew.solvers.impossible_legs import impossible_legs
from routescope.core.monitor import Monitor
from routescope.core.planning.deadline import StoppedError
from routescope.core.planning.incumbent import Incumbent
from routescope.core.planning.methods import Effort

DEFAULT_LIMIT_S = 60.0
MAX_TASKS = 3_000


def size_refusal(problem: Problem) -> str:
    if len(problem.tasks) <= MAX_TASKS:
        return ""
    counted = ", where each counts once for every type" * (
        len(problem.tasks) > len(problem.timetable.flights)
    )
    return f"This method takes up to {MAX_TASKS:,} legs{counted}. Use the method auto."


class CrewSearch:
    """One solving of a problem. A method improves `covering`, which is turned into checked plans."""

    def __init__(self, problem: Problem, effort: Effort, monitor: Monitor) -> None:
        self.problem, self.monitor = problem, monitor
        self.rng = np.random.default_rng(effort.seed)
        self.relaxation: float | None = None
        self.legal_pairings: int | None = None
        self._best = Incumbent[Solution, Plan](monitor, self._plan_of)
        self._kept = kept_columns(problem)
        self._kept_cost = kept_cost(problem, self._kept)
        monitor.report("Preparing the search")
        compile_pricing()
        monitor.start_clock("Listing the legal duties", None)
        try:
            self.covering = self._possible_part()
            monitor.stage = "Making a first plan"
            self.covering.offer(complete(self.covering, (), self.rng))
        except StoppedError:
            monitor.check()
            raise
        # The time so far counts, but the deadline is set only now, so that any limit gives a plan.
        monitor.start_clock(
            "Improving the plan", (effort.time_limit_s or DEFAULT_LIMIT_S) - monitor.elapsed_s
        )
        self.covering.on_progress = self._publish
        self._publish(True)

    def _possible_part(self) -> CoveringProblem:
        problem, tasks = self.problem, range(len(self.problem.tasks))
        covering = CoveringProblem(problem, tasks, self.monitor, self._kept)
        self._impossible = impossible_legs(covering.pricer, np.array(list(covering.need.values()), bool))
        if len(self._impossible) == len(problem.timetable.flights):
            raise reasons.no_pairing(problem, self._impossible[0])
        if not self._impossible:
            return covering
        return CoveringProblem(problem, set(tasks) - set(self._impossible), self.monitor, self._kept)

    def solve(self, improve: Callable[["CrewSearch"], None]) -> Plan:
        covering = self.covering
        with suppress(StoppedError):
            improve(self) if covering.value_of(()) else covering.prove(
                0.0
            )  # the kept may leave nothing to do
        if self._best.solution is None:
            self.monitor.check()
            raise reasons.no_plan(self.problem, covering.missing_hours(covering.best), covering.is_solved)
        self._publish(False)
        return self._best.plan()

    def _publish(self, improved: bool) -> None:
        covering, best = self.covering, self._best
        if improved and (covering.best or self._kept) and not covering.missing_hours(covering.best).any():
            cost = self._in_cost(covering.value - covering.penalties(covering.best))
            best.bound = self._bound(covering.best, cost)
            best.offer(covering.best, cost, covering.value)
        elif best.solution is not None and best.cost is not None:
            best.prove(self._bound(best.solution, best.cost))

    def _in_cost(self, value: float) -> float:
        return value * self.problem.unit + self._kept_cost

    def _bound(self, solution: Solution, cost: float) -> float | None:
        """On the cost of plans that cover as many legs."""
        if self.covering.is_solved and solution is self.covering.best:
            return cost
        bound = self._in_cost(self.covering.bound - self.covering.penalties(solution))
        return min(bound, cost) if bound > 0 else None

    def _plan_of(self, solution: Solution) -> Plan:
        covering, problem = self.covering, self.problem
        left = dict.fromkeys(
            covering.uncovered_legs(solution), reasons.why_crowded_out(problem, covering.is_solved)
        )
        plan = evaluate(problem, (column.route for column in self._kept + solution), left | self._impossible)
        return replace(
            with_bound(problem, plan, self._bound(solution, plan.cost)),
            optimal=covering.is_solved and solution is covering.best,
            relaxation=None if left or self.relaxation is None else self._in_cost(self.relaxation),
            legal_pairings=self.legal_pairings,
        )


@cache
def compile_pricing() -> None:
    legs = (Leg("A", "B", "08:00", "09:00"), Leg("B", "A", "10:00", "11:00"))
    problem = build_problem(Crews(legs, (Base("A"),), RULES["thesis"]))
    impossible_legs(CoveringProblem(problem, range(2), Monitor()).pricer, np.ones(2, bool))
