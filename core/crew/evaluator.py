"""The one judge of plans. It shares no code with the search, and every plan shown has passed it."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from routescope.core.crew.costs import Totals
from routescope.core.crew.plan import Assignment, Duty, Pairing, Plan, Uncovered
from routescope.core.crew.problem import Problem
from routescope.core.planning.planner import BrokenPlanError

Route = tuple[tuple[int, int], ...]  # a pairing's legs, each with its day
HOURS_TOLERANCE = 1e-6


def evaluate(problem: Problem, routes: Iterable[Route], reasons: Mapping[int, Uncovered]) -> Plan:
    """Check and cost the routes. Of the crews on a leg, the first works it. `reasons` explain bare legs."""
    timetable, worked = problem.timetable, set[int]()
    pairings = []
    for route in sorted(routes, key=lambda route: (timetable.departure(*route[0]), route)):
        assignments = [Assignment(leg, day, leg in worked) for leg, day in route]
        pairings.append(check_pairing(problem, assignments))
        worked.update(leg for leg, _ in route)
    hours = [0.0] * len(problem.crews.bases)
    for index, base in enumerate(problem.crews.bases):
        hours[index] = sum(pairing.duty_min for pairing in pairings if pairing.base == index) / 60
        _require(hours[index] >= (base.least_hours or 0) - HOURS_TOLERANCE, f"{base.name} works too little")
        _require(_within(hours[index] - HOURS_TOLERANCE, base.most_hours), f"{base.name} works too much")
    bare = [leg for leg in range(len(timetable.legs)) if leg not in worked]
    _require(all(leg in reasons for leg in bare), "a leg has no crew")
    uncovered = tuple(reasons[leg] for leg in bare)
    cost = float(sum(pairing.cost for pairing in pairings))
    return Plan(tuple(pairings), uncovered, tuple(hours), cost, notes=problem.notes)


def evaluate_again(problem: Problem, plan: Plan) -> Plan:
    """Check a plan that may have come from a file, or from a day with other time zones."""
    routes = [tuple((each.leg, each.day) for each in pairing.legs) for pairing in plan.pairings]
    reasons = {each.leg: each for each in plan.uncovered}
    named = {leg for route in routes for leg, _ in route}.union(reasons)
    _require(bool(routes) and all(routes), "a pairing is missing or empty")
    _require(named <= set(range(len(problem.timetable.legs))), "it names a leg that is not in the timetable")
    checked = evaluate(problem, routes, reasons)
    _require(math.isclose(checked.cost, plan.cost, abs_tol=1e-9), "its cost is not that of its pairings")
    return replace(
        plan, pairings=checked.pairings, uncovered=checked.uncovered, base_hours=checked.base_hours
    )


def check_pairing(problem: Problem, assignments: Sequence[Assignment]) -> Pairing:
    rules, timetable = problem.crews.rules, problem.timetable
    legs = [timetable.legs[each.leg] for each in assignments]
    base = problem.base_at.get(legs[0].origin, -1)
    _require(base >= 0, "a pairing does not leave from a base")
    _require(problem.base_at.get(legs[-1].destination) == base, "a pairing does not return to its base")
    _require(len({each.leg for each in assignments}) == len(legs), "a pairing holds a leg twice")
    _require(all(a.destination == b.origin for a, b in pairwise(legs)), "a crew changes airport")
    dated = zip(assignments, legs, strict=True) if timetable.dated else [(assignments[0], legs[0])]
    _require(all(each.day == leg.day for each, leg in dated), "a leg is flown on the wrong day")
    days = [each.day - assignments[0].day for each in assignments]
    _require(min(days) >= 0 and max(days) < rules.max_days, "a pairing has too many days")
    deadheads = sum(each.deadhead for each in assignments)
    _require(problem.crews.deadheads or not deadheads, "a leg has two crews")

    groups, waiting, spare_rest = [[assignments[0]]], 0, 0
    for (before, after), leg in zip(pairwise(assignments), legs, strict=False):
        ground = timetable.departure(after.leg, after.day) - timetable.departure(before.leg, before.day)
        ground -= leg.minutes
        if ground <= rules.max_connection_min:
            _require(ground >= rules.min_connection_min, "a connection is too short")
            waiting += ground - rules.min_connection_min
            groups[-1].append(after)
        else:
            rest = ground - rules.around_rest_min
            _require(rest >= rules.min_rest_min, "a stop is too long to connect and too short to rest")
            _require(_within(rest, rules.max_rest_min), "a rest is too long")
            _require(problem.base_at.get(leg.destination) != base, "a crew rests at its base")
            spare_rest += rest - rules.min_rest_min
            groups.append([after])
    duties = tuple(_check_duty(problem, group, group is groups[0]) for group in groups)
    draft = Pairing(base, duties, 0.0)
    _require(_within(len(duties), rules.max_duties), "a pairing has too many duties")
    _require(_within(draft.away_min, rules.max_away_min), "a crew is away too long")
    totals = Totals(
        draft.flight_min, draft.duty_min, waiting, spare_rest, draft.away_min, len(duties), len(duties) - 1
    )
    return Pairing(base, duties, problem.cost.of(totals, rules) + deadheads * problem.penalty)


def _check_duty(problem: Problem, assignments: list[Assignment], at_base: bool) -> Duty:
    rules, timetable = problem.crews.rules, problem.timetable
    legs = [timetable.legs[each.leg] for each in assignments]
    first, last = assignments[0], assignments[-1]
    briefing = rules.briefing_base_min if at_base else rules.briefing_away_min
    duty = Duty(
        tuple(assignments),
        timetable.departure(first.leg, first.day) - briefing,
        timetable.departure(last.leg, last.day) + legs[-1].minutes + rules.debriefing_min,
        sum(leg.minutes for leg in legs),
        sum(a.aircraft != b.aircraft for a, b in pairwise(legs)),
    )
    _require(duty.duty_min <= rules.max_duty_min, "a duty is too long")
    _require(duty.flight_min <= rules.max_flight_min, "a duty has too much flight")
    _require(len(legs) <= rules.max_landings, "a duty has too many landings")
    _require(duty.changes <= rules.max_changes, "a duty has too many changes of aircraft")
    return duty


def _within(value: float, most: float | None) -> bool:
    return most is None or value <= most


def _require(holds: bool, fault: str) -> None:
    if not holds:
        raise BrokenPlanError(f"The plan is not legal: {fault}.")
