"""A finished tour, and the evaluator that every one comes from."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from routescope.core import wording
from routescope.core.errors import NoAnswerError
from routescope.core.planning.planner import BrokenPlanError
from routescope.core.tours.problem import TourProblem, Unit


@dataclass(frozen=True)
class Plan:
    """`cost` is in metres, seconds or the graph's own weights, as `unit` says. No tour is below `bound`."""

    cost: float
    order: tuple[str, ...]  # the ids, each once, from the start
    rows: tuple[int, ...]  # the same, as rows of the places
    closed: bool = True
    unit: Unit = ""
    optimal: bool = False
    bound: float | None = None
    best_known: float | None = None  # the cost of the tour in a TSPLIB instance's .opt.tour
    notes: tuple[str, ...] = ()

    def spell(self, cost: float) -> str:
        if self.unit:
            return wording.distance(cost) if self.unit == "m" else wording.duration(cost)
        # Six digits of the whole tour, and as many decimals for its parts.
        decimals = max(5 - math.floor(math.log10(self.cost or 1)), 0)
        text = f"{cost:,.{decimals}f}"
        return text.rstrip("0").rstrip(".") if decimals else text

    @property
    def better(self) -> str:
        return "quicker" if self.unit == "s" else "shorter"

    @property
    def verdict(self) -> str:
        """What is known of its quality, in sentences."""
        said = [f"No tour is {self.better}." if self.optimal else f"A {self.better} tour may exist."]
        if self.bound and not self.optimal:
            excess = self.cost / self.bound - 1
            said = [f"No tour is below {self.spell(self.bound)}, so it is at most {excess:.2%} too long."]
        if self.best_known:
            gap = self.cost / self.best_known - 1
            said.append(f"The gap to the best known tour, {self.spell(self.best_known)}, is {gap:.2%}.")
        return " ".join(said)

    def summary(self) -> dict[str, Any]:
        """The tour as plain data, as the command line prints it."""
        return {
            "cost": int(self.cost) if self.cost == round(self.cost) else self.cost,
            "optimal": self.optimal,
            "order": list(self.order),
            "closed": self.closed,
            "unit": self.unit,
            "lower_bound": self.bound,
            "best_known": self.best_known,
            "gap": self.cost / self.best_known - 1 if self.best_known else None,
            "notes": list(self.notes),
        }


def leg_costs(problem: TourProblem, rows: Sequence[int]) -> np.ndarray:
    """Of the way from each place to the next, and back to the first if the tour is closed."""
    path = np.array([*rows, *rows[: problem.closed]])
    return problem.places.metric.between(path[:-1], path[1:])


def evaluate(problem: TourProblem, stops: Sequence[int] | np.ndarray, optimal: bool = False) -> Plan:
    """Check and cost an order of the stops, in the solvers' numbers and without the ends."""
    places, path = problem.places, np.r_[0, stops, [problem.end][: bool(problem.end)]].astype(int)
    if not np.array_equal(np.sort(path), np.arange(len(places.ids))):
        raise BrokenPlanError("The tour does not pass each place once.")
    rows = problem.rows[path].tolist()
    costs, ids = leg_costs(problem, rows), tuple(places.ids[row] for row in rows)
    for leg in np.flatnonzero(np.isinf(costs))[:1]:
        raise NoAnswerError(
            f"No tour was found: there is no route from {ids[leg]} to {ids[(leg + 1) % len(ids)]}."
        )
    cost, bound = math.fsum(costs), problem.bound
    optimal = optimal or (bound is not None and cost <= bound * (1 + 1e-9))
    known = math.fsum(leg_costs(problem, places.best_known)) if places.best_known and problem.closed else None
    return Plan(
        cost,
        ids,
        tuple(rows),
        problem.closed,
        places.unit,
        optimal,
        cost if optimal else bound,
        known,
        places.notes,
    )


def check_plan(problem: TourProblem, plan: Plan) -> Plan:
    """The same order, costed afresh. Raises `BrokenPlanError` if it is no tour of these places."""
    numbers = {name: number for number, name in enumerate(problem.ids)}
    path = [numbers.get(name, -1) for name in plan.order]
    try:
        fresh = evaluate(problem, path[1 : len(path) - bool(problem.end)])
    except NoAnswerError as error:
        raise BrokenPlanError(str(error)) from None
    if fresh.order != plan.order:
        raise BrokenPlanError("The tour starts or ends at another place.")
    return (
        replace(fresh, optimal=plan.optimal, bound=plan.bound)
        if math.isclose(fresh.cost, plan.cost)
        else fresh
    )
