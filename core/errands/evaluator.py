"""The judge that every plan comes from. It shares nothing with the solvers but the measured distances."""

import math
from collections.abc import Sequence
from dataclasses import replace

from routescope.core import wording
from routescope.core.errands.plan import Plan, Visit
from routescope.core.errands.problem import START, Problem
from routescope.core.errands.walking import ROUNDING_M
from routescope.core.errors import NoAnswerError
from routescope.core.planning.planner import BrokenPlanError

# A solver's answer: each target with the site that serves it, in visiting order.
Calls = Sequence[tuple[int, int]]


def evaluate(problem: Problem, calls: Calls, optimal: bool = False) -> Plan:
    """Check and cost a solver's answer. One that breaks a rule is a fault of the solver: `ValueError`."""
    _check_rules(problem, calls)
    visits: list[Visit] = []
    here = START
    for target, site in calls:
        visit = _visit(problem, target, here, site)
        if math.isinf(visit.drive_m):
            before = visits[-1].name if visits else "the start"
            orders = "in this order" if problem.errands.keep_order else "in any order that was found"
            raise NoAnswerError(
                f"The stops cannot be driven {orders}: there is no route from {before} to {visit.name}."
            )
        visits.append(visit)
        here = site
    drive_m, drive_s, walk_m, price = (
        math.fsum(getattr(visit, key) for visit in visits)
        for key in ("drive_m", "drive_s", "walk_m", "price")
    )
    weights = problem.errands.weights
    cost = weights.drive * drive_m / 1000 + weights.walk * walk_m / 1000 + weights.price * price
    about_stops = [f"{each.name}: {each.spot.note}" for each in problem.targets if each.spot.note]
    notes = (*problem.notes, *about_stops, *_car_park_notes(problem, visits))
    bound = cost if optimal else None
    return Plan(cost, drive_m, drive_s, walk_m, price, tuple(visits[:-1]), visits[-1], optimal, bound, notes)


def check_plan(problem: Problem, plan: Plan) -> Plan:
    """The same order and car parks, costed afresh. Raises `BrokenPlanError` if they break a rule."""
    try:
        fresh = evaluate(problem, calls_of(problem, plan), plan.optimal)
    except (ValueError, IndexError):
        raise BrokenPlanError("The plan misses a stop, or uses a car park that is full or too far.") from None
    except NoAnswerError as error:
        raise BrokenPlanError(str(error)) from None
    return fresh if math.isclose(fresh.cost, plan.cost) else replace(fresh, optimal=False, bound=None)


def calls_of(problem: Problem, plan: Plan) -> Calls:
    """The calls that a plan of this problem was made from."""
    return [
        (visit.stop, site)
        for visit in plan.visits
        for site in problem.targets[visit.stop].walks_m
        if problem.sites[site].car_park == visit.car_park
    ]


def _check_rules(problem: Problem, calls: Calls) -> None:
    errands, order = problem.errands, [target for target, _ in calls]
    every = list(range(len(problem.targets)))
    if (order if errands.keep_order else sorted(order)) != every or order[-1] != every[-1]:
        raise ValueError(f"The order {order} misses a stop, repeats one or is not allowed.")
    stops = errands.targets
    for target, site in calls:
        car_park = problem.sites[site].car_park
        too_far = problem.targets[target].walks_m.get(site, math.inf) > errands.max_walk_m + ROUNDING_M
        parks = car_park is not None
        if too_far or parks != stops[target].park or (car_park is not None and problem.terms[car_park].full):
            raise ValueError(f"Site {site} does not serve stop {target}.")


def _visit(problem: Problem, target: int, previous_site: int, site: int) -> Visit:
    car_park, moves = problem.sites[site].car_park, site != previous_site
    terms = None if car_park is None else problem.terms[car_park]
    return Visit(
        stop=target,
        name=problem.targets[target].name,
        car_park=car_park,
        parking=terms.name if terms else None,
        drive_m=float(problem.drives.length_m[previous_site, site]) if moves else 0.0,
        drive_s=float(problem.drives.duration_s[previous_site, site]) if moves else 0.0,
        walk_m=2 * problem.targets[target].walks_m[site],
        price=terms.price if terms and moves else 0.0,
        price_is_assumed=bool(terms and moves and terms.price_is_assumed),
    )


def _car_park_notes(problem: Problem, visits: list[Visit]) -> list[str]:
    used = dict.fromkeys(visit.car_park for visit in visits if visit.car_park is not None)
    notes = [
        f"{problem.terms[row].name}: {at.note}"
        for row in used
        if (at := problem.lots.by_car[row]) and at.note
    ]
    if assumed := [problem.terms[row].name for row in used if problem.terms[row].price_is_assumed]:
        notes.append(f"The price is assumed at {wording.listing(assumed, 3)}.")
    return notes
