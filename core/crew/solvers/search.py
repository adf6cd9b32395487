"""What every method does alike: find the impossible legs, make a first plan, and publish better ones."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cache

import numpy as np

from routescope.core import wording
from routescope.core.crew.evaluator import evaluate
from routescope.core.crew.inputs import Base, Crews, Leg
from routescope.core.crew.plan import CROWDED_OUT, Plan, Uncovered
from routescope.core.crew.problem import Problem, build_problem
from routescope.core.crew.rules import RULES
from routescope.core.crew.solvers.covering import CoveringProblem, Solution
from routescope.core.crew.solvers.greedy import complete
from routescope.core.crew.solvers.impossible_legs import impossible_legs
from routescope.core.errors import NoAnswerError
from routescope.core.monitor import Monitor
from routescope.core.planning.deadline import StoppedError
from routescope.core.planning.incumbent import Incumbent
from routescope.core.planning.methods import Effort

DEFAULT_LIMIT_S = 60.0


class CrewSearch:
    """One solving of a problem. A method improves `covering`, which is turned into checked plans."""

    def __init__(self, problem: Problem, effort: Effort, monitor: Monitor) -> None:
        self.problem, self.monitor = problem, monitor
        self.rng = np.random.default_rng(effort.seed)
        self.relaxation: float | None = None
        self.legal_pairings: int | None = None
        self._best = Incumbent[Solution, Plan](monitor, self._plan_of)
        monitor.report("Preparing the search")
        _compile()
        monitor.start_clock("Listing the legal duties", None)
        try:
            self.covering = self._possible_part()
            monitor.stage = "Making a first plan"
            first = complete(self.covering, (), self.rng)
        except StoppedError:
            monitor.check()
            raise
        # The time so far counts, but the deadline is set only now, so that any limit gives a plan.
        monitor.start_clock(
            "Improving the plan", (effort.time_limit_s or DEFAULT_LIMIT_S) - monitor.elapsed_s
        )
        self.covering.on_progress = self._publish
        self.covering.offer(first)

    def _possible_part(self) -> CoveringProblem:
        legs = self.problem.crews.legs
        covering = CoveringProblem(self.problem, range(len(legs)), self.monitor)
        self._impossible = impossible_legs(covering.pricer)
        if len(self._impossible) == len(legs):
            raise NoAnswerError(f"There is no legal pairing. {legs[0].title}: {self._impossible[0].reason}")
        if not self._impossible:
            return covering
        return CoveringProblem(self.problem, set(range(len(legs))) - set(self._impossible), self.monitor)

    def solve(self, improve: Callable[["CrewSearch"], None]) -> Plan:
        with suppress(StoppedError):
            improve(self)
        if self._best.solution is None:
            self.monitor.check()
            raise NoAnswerError(self._why_no_plan())
        self._publish(False)
        return self._best.plan()

    def _publish(self, improved: bool) -> None:
        covering, best = self.covering, self._best
        if improved and covering.best and not covering.missing_hours(covering.best).any():
            cost = (covering.value - covering.penalties(covering.best)) * self.problem.unit
            best.bound = self._bound(covering.best, cost)
            best.offer(covering.best, cost, covering.value)
        elif best.solution and best.cost is not None:
            best.prove(self._bound(best.solution, best.cost))

    def _bound(self, solution: Solution, cost: float) -> float | None:
        """On the cost of plans that cover as many legs."""
        if self.covering.is_solved and solution is self.covering.best:
            return cost
        bound = (self.covering.bound - self.covering.penalties(solution)) * self.problem.unit
        return min(bound, cost) if bound > 0 else None

    def _plan_of(self, solution: Solution) -> Plan:
        covering = self.covering
        uncovered = {
            leg: Uncovered(leg, self._why_uncovered(), CROWDED_OUT)
            for leg in covering.uncovered_legs(solution)
        }
        plan = evaluate(self.problem, (column.route for column in solution), uncovered | self._impossible)
        return replace(
            plan,
            bound=self._bound(solution, plan.cost),
            optimal=covering.is_solved and solution is covering.best,
            relaxation=None if uncovered or self.relaxation is None else self.relaxation * self.problem.unit,
            legal_pairings=self.legal_pairings,
        )

    def _why_uncovered(self) -> str:
        limits = ["without deadheads"] * (not self.covering.deadheads)
        limits += ["within the bases' hours"] * bool((self.covering.most_hours < math.inf).any())
        verdict = "No plan covers" if self.covering.is_solved else "No plan was found that covers"
        return f"{verdict} it as well as the other legs {' and '.join(limits)}".strip() + "."

    def _why_no_plan(self) -> str:
        covering, bases = self.covering, self.problem.crews.bases
        verdict = "No plan gives" if covering.is_solved else "No plan was found that gives"
        missing = covering.missing_hours(covering.best)
        short = [
            f"{base.name} its least {base.least_hours:g} hours (the nearest is {hours:.1f} short)"
            for base, hours in zip(bases, missing, strict=True)
            if hours
        ]
        return f"{verdict} {wording.listing(short) or 'any crew work within the most hours of its base'}."


@cache
def _compile() -> None:
    legs = (Leg("A", "B", "08:00", "09:00"), Leg("B", "A", "10:00", "11:00"))
    problem = build_problem(Crews(legs, (Base("A"),), RULES["thesis"]))
    impossible_legs(CoveringProblem(problem, range(2), Monitor()).pricer)
