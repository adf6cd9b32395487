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
from routescope.core.crew.solvers.cover import Cover
from routescope.core.crew.solvers.coverage import impossible_legs
from routescope.core.crew.solvers.greedy import complete
from routescope.core.crew.solvers.pricing.pricer import StoppedError
from routescope.core.errors import NoAnswerError
from routescope.core.monitor import Monitor
from routescope.core.planning.methods import Effort

DEFAULT_LIMIT_S = 60.0


class CrewSearch:
    """One solving of a problem. A method improves `cover`, and the run turns that into checked plans."""

    def __init__(self, problem: Problem, effort: Effort, monitor: Monitor) -> None:
        self.problem, self.monitor = problem, monitor
        self.rng = np.random.default_rng(effort.seed)
        self.relaxation: float | None = None
        self.legal_pairings: int | None = None
        self._plan: Plan | None = None
        self._penalties = 0.0
        monitor.report("Preparing the search")
        _compile()
        monitor.start_clock("Listing the legal duties", None)
        try:
            self.cover = self._possible_part()
            monitor.stage = "Making a first plan"
            first = complete(self.cover, (), self.rng)
        except StoppedError:
            monitor.check()
            raise
        # The clock starts with a plan in hand, so that even the shortest limit gives one.
        monitor.start_clock("Improving the plan", effort.time_limit_s or DEFAULT_LIMIT_S)
        self.cover.on_progress = self._publish
        self.cover.offer(first)

    def _possible_part(self) -> Cover:
        legs = self.problem.crews.legs
        cover = Cover(self.problem, range(len(legs)), self.monitor)
        self._impossible = impossible_legs(cover.pricer)
        if len(self._impossible) == len(legs):
            raise NoAnswerError(f"There is no legal pairing. {legs[0].title}: {self._impossible[0].reason}")
        if not self._impossible:
            return cover
        return Cover(self.problem, set(range(len(legs))) - set(self._impossible), self.monitor)

    def solve(self, method: Callable[["CrewSearch"], None]) -> Plan:
        with suppress(StoppedError):
            method(self)
        self._publish(True)
        if self._plan is None:
            self.monitor.check()
            raise NoAnswerError(self._why_no_plan())
        return self._plan

    def _publish(self, improved: bool) -> None:
        cover = self.cover
        if improved:
            self._plan = self._evaluate()
            self._penalties = cover.penalties(cover.best)
        if (plan := self._plan) is None:
            return
        unit, bound = cover.pricer.unit, None
        if cover.is_solved:
            bound = plan.cost
        elif cover.bound > self._penalties:
            bound = min(float(cover.bound - self._penalties) * unit, plan.cost)
        known = self.relaxation is not None and not self._penalties
        self._plan = replace(
            plan,
            bound=bound,
            optimal=cover.is_solved,
            relaxation=(self.relaxation or 0.0) * unit if known else None,
            legal_pairings=self.legal_pairings,
        )
        self.monitor.offer(self._plan, plan.cost, bound)

    def _evaluate(self) -> Plan | None:
        cover = self.cover
        if not cover.best or cover.missing_hours(cover.best).any():
            return None
        reasons = {leg: Uncovered(leg, self._why_bare(), CROWDED_OUT) for leg in cover.bare_legs(cover.best)}
        reasons |= self._impossible
        return evaluate(self.problem, (column.route for column in cover.best), reasons)

    def _why_bare(self) -> str:
        limits = ["without deadheads"] * (not self.cover.deadheads)
        limits += ["within the bases' hours"] * bool((self.cover.most_hours < math.inf).any())
        verdict = "No plan covers" if self.cover.is_solved else "No plan was found that covers"
        return f"{verdict} it as well as the other legs {' and '.join(limits)}".strip() + "."

    def _why_no_plan(self) -> str:
        cover, bases = self.cover, self.problem.crews.bases
        verdict = "No plan gives" if cover.is_solved else "No plan was found that gives"
        missing = cover.missing_hours(cover.best)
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
    impossible_legs(Cover(problem, range(2), Monitor()).pricer)
