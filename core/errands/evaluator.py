"""The judge that every plan comes from. It shares nothing with the solvers but the measured distances."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate, groupby, pairwise

from routescope.core import wording
from routescope.core.errands.clock import ROUNDING_S, clock_text
from routescope.core.errands.plan import Plan, Visit
from routescope.core.errands.problem import START, Problem
from routescope.core.errands.walking import ROUNDING_M
from routescope.core.errors import NoAnswerError
from routescope.core.planning.planner import BrokenPlanError

# A solver's answer: each target with the site that serves it, in visiting order.
Calls = Sequence[tuple[int, int]]


class ScheduleError(ValueError):
    """Calls break a rule of time or order. It says which, as a clause."""


def evaluate(problem: Problem, calls: Calls, optimal: bool = False) -> Plan:
    """Check and cost a solver's answer. One that breaks a rule is a fault of the solver: `ValueError`."""
    _check_rules(problem, calls)
    visits: list[Visit] = []
    here, clock_s = START, problem.depart_s
    for site, own in groupby(calls, lambda call: call[1]):
        stay = _stay(problem, [target for target, _ in own], here, site)
        if math.isinf(stay[0].drive_m):
            before = visits[-1].name if visits else "the start"
            orders = "in this order" if problem.errands.keep_order else "in any order that was found"
            raise NoAnswerError(
                f"The stops cannot be driven {orders}: there is no route from {before} to {stay[0].name}."
            )
        stay, clock_s = _timed(problem, stay, clock_s + stay[0].drive_s)
        visits, here = visits + stay, site
    depart_s = problem.depart_s if problem.errands.has_clock else None
    if depart_s is None:
        visits = [replace(visit, start_s=None, end_s=None) for visit in visits]
    drive_m, drive_s, walk_m, price = (
        math.fsum(getattr(visit, key) for visit in visits)
        for key in ("drive_m", "drive_s", "walk_m", "price")
    )
    weights = problem.errands.weights
    cost = weights.drive * drive_m / 1000 + weights.walk * walk_m / 1000 + weights.price * price
    about_stops = [f"{each.name}: {each.spot.note}" for each in problem.targets if each.spot.note]
    notes = (*problem.notes, *about_stops, *_car_park_notes(problem, visits))
    if depart_s is not None and problem.errands.depart_s is None:
        notes += (f"No time of leaving was given, so {clock_text(depart_s)} was taken.",)
    bound = cost if optimal else None
    return Plan(
        cost, drive_m, drive_s, walk_m, price, tuple(visits[:-1]), visits[-1], optimal, bound, notes, depart_s
    )


def check_plan(problem: Problem, plan: Plan) -> Plan:
    """The same order and car parks, costed afresh. Raises `BrokenPlanError` if they break a rule."""
    try:
        fresh = evaluate(problem, calls_of(problem, plan), plan.optimal)
    except ScheduleError as error:
        raise BrokenPlanError(f"In this plan, {error}.") from None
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
    for first, second in problem.pairs:
        if order.index(first) > order.index(second):
            raise ScheduleError(f"{problem.targets[second].name} comes before {problem.targets[first].name}")


def _stay(problem: Problem, targets: list[int], previous_site: int, site: int) -> list[Visit]:
    """The visits that are made while the car stands at one site, as yet without times or a price."""
    car_park, moves = problem.sites[site].car_park, site != previous_site
    from_car = [problem.targets[target].walks_m[site] for target in targets]
    onward = [float(problem.between_m[pair]) for pair in pairwise(targets)] + [math.inf]
    visits: list[Visit] = []
    for at, target in enumerate(targets):
        walks_on, drives = onward[at] < math.inf, moves and at == 0
        there_m = onward[at - 1] if at and visits[-1].walks_on else from_car[at]
        back_m = 0.0 if walks_on else from_car[at]
        visit = Visit(
            stop=target,
            name=problem.targets[target].name,
            car_park=car_park,
            parking=None if car_park is None else problem.terms[car_park].name,
            drive_m=float(problem.drives.length_m[previous_site, site]) if drives else 0.0,
            drive_s=float(problem.drives.duration_s[previous_site, site]) if drives else 0.0,
            walk_m=there_m + back_m,
            price=0.0,
            price_is_assumed=False,
            walks_on=walks_on,
            back_m=back_m,
        )
        visits.append(visit)
    return visits


def _timed(problem: Problem, stay: list[Visit], arrival_s: float) -> tuple[list[Visit], float]:
    """The visits of one stay with their times and its price, and when the car drives on."""
    if (car_park := stay[0].car_park) is None:
        return _walked(problem, stay, arrival_s)
    terms = problem.terms[car_park]
    hours = problem.hours_of(terms)
    parked_s = max(arrival_s, hours.opens_s)
    visits, leaves_s = _walked(problem, stay, parked_s)
    # Parking later shortens the waits at the doors, until one of them would close too soon.
    waited = list(accumulate(visit.wait_s for visit in visits))
    spare = [problem.hours[visit.stop].closes_s - (visit.end_s or 0.0) for visit in visits]
    wanted_s = waited[-1] if terms.price_per_hour else min(waited[-1], leaves_s - parked_s - terms.max_stay_s)
    if (later_s := min(wanted_s, *map(sum, zip(waited, spare, strict=True)))) > 0:
        parked_s += later_s
        visits, leaves_s = _walked(problem, stay, parked_s)
    if (stay_s := leaves_s - parked_s) > terms.max_stay_s + 2 * ROUNDING_S:
        raise ScheduleError(f"the car stays longer at {terms.name} than {wording.duration(terms.max_stay_s)}")
    if leaves_s > hours.closes_s + 2 * ROUNDING_S:
        raise ScheduleError(
            f"the car is still at {terms.name} when that closes at {clock_text(hours.closes_s)}"
        )
    visits[0] = replace(
        visits[0],
        price=terms.price_of(stay_s),
        price_is_assumed=terms.price_is_assumed,
        stay_s=stay_s,
        idle_s=parked_s - arrival_s,
    )
    return visits, leaves_s


def _walked(problem: Problem, stay: list[Visit], clock_s: float) -> tuple[list[Visit], float]:
    """Each visit as early as it can be made from this moment on, and the return to the car."""
    visits, pace = [], problem.walk_s_per_m
    for visit in stay:
        hours, at_door_s = problem.hours[visit.stop], clock_s + (visit.walk_m - visit.back_m) * pace
        start_s = float(max(at_door_s, hours.opens_s))
        end_s = start_s + 60 * problem.errands.targets[visit.stop].minutes
        if end_s > hours.closes_s + 2 * ROUNDING_S:
            raise ScheduleError(f"{visit.name} closes at {clock_text(hours.closes_s)}, before it is done")
        visits.append(replace(visit, start_s=start_s, end_s=end_s, wait_s=round(start_s - at_door_s, 9)))
        clock_s = end_s + visit.back_m * pace
    return visits, clock_s


def _car_park_notes(problem: Problem, visits: list[Visit]) -> list[str]:
    used = dict.fromkeys(visit.car_park for visit in visits if visit.car_park is not None)
    notes = [
        f"{problem.terms[row].name}: {at.note}"
        for row in used
        if (at := problem.lots.by_car[row]) and at.note
    ]
    if assumed := [problem.terms[row].name for row in used if problem.terms[row].price_is_assumed]:
        notes.append(f"The price is assumed at {wording.listing(assumed, 3)}.")
    return notes + [f"{each.name}: {each.note}" for row in used if (each := problem.terms[row]).note]
