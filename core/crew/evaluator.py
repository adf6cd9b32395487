"""The one judge of plans. It shares no code with the search, and every plan shown has passed it."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace

from routescope.core.crew.kept import holding
from routescope.core.crew.legality import HOURS_TOLERANCE, Route, check_pairing, require, within
from routescope.core.crew.plan import Pairing, Plan, Uncovered
from routescope.core.crew.problem import Problem


def evaluate(problem: Problem, routes: Iterable[Route], reasons: Mapping[int, tuple[str, str]]) -> Plan:
    """Check and cost the routes. Of the crews of its type on a flight, the first works it.

    `reasons` has a sentence and a code for each flight that is left without a crew. Raises `BrokenPlanError`.
    """
    routes, kept = list(routes), holding(problem)
    require(set(routes) >= set(kept.routes.values()), "a kept pairing is missing")
    crewed, pairings = set[int](), []
    for route in sorted(routes, key=lambda route: (problem.tasks[route[0][0]].departure, route)):
        pairings.append(check_pairing(problem, route, crewed))
        crewed.update(task for task, _ in route)
    hours = [0.0] * len(problem.crews.bases)
    for index, base in enumerate(problem.crews.bases):
        hours[index] = sum(pairing.duty_min for pairing in pairings if pairing.base == index) / 60
        require(hours[index] >= (base.least_hours or 0) - HOURS_TOLERANCE, f"{base.name} works too little")
        require(within(hours[index] - HOURS_TOLERANCE, base.most_hours), f"{base.name} works too much")
    left = {index: flight for index, flight in enumerate(problem.timetable.flights) if index not in crewed}
    require(left.keys() <= reasons.keys(), "a leg has no crew")
    uncovered = tuple(Uncovered(flight.row, *reasons[index], flight.day) for index, flight in left.items())
    cost = float(sum(pairing.cost for pairing in pairings))
    notes = problem.notes + kept.notes
    return Plan(tuple(pairings), uncovered, tuple(hours), cost, notes=notes, kept=len(kept.routes))


def evaluate_again(problem: Problem, plan: Plan) -> Plan:
    """Check a plan that may have come from a file, or from a day with other time zones."""
    require(bool(plan.pairings) and all(each.legs for each in plan.pairings), "a pairing is missing or empty")
    routes = [route_of(problem, pairing) for pairing in plan.pairings]
    reasons = {_flight(problem, each.leg, each.day): (each.reason, each.code) for each in plan.uncovered}
    checked = evaluate(problem, routes, reasons)
    require(math.isclose(checked.cost, plan.cost, abs_tol=1e-9), "its cost is not that of its pairings")
    return replace(
        plan, pairings=checked.pairings, uncovered=checked.uncovered, base_hours=checked.base_hours
    )


def route_of(problem: Problem, pairing: Pairing) -> Route:
    flights = ((_flight(problem, each.leg, each.day), each.day) for each in pairing.legs)
    return tuple((problem.task(flight, pairing.type), day) for flight, day in flights)


def _flight(problem: Problem, row: int, day: int) -> int:
    index = problem.timetable.index_of(row, day)
    require(index >= 0, "it names a leg that is not in the timetable")
    return index
