"""Whether one pairing keeps to the rules, and what it costs. It shares no code with the search."""

from collections.abc import Container
from itertools import pairwise
from typing import NamedTuple

from routescope.core.crew.costs import Totals
from routescope.core.crew.plan import Assignment, Duty, Pairing
from routescope.core.crew.problem import Problem
from routescope.core.crew.rules import Rules
from routescope.core.crew.timetable import TimedLeg
from routescope.core.messages import Message
from routescope.core.planning.planner import BrokenPlanError

Route = tuple[tuple[int, int], ...]  # a pairing's tasks, each with its day
HOURS_TOLERANCE = 1e-6


class _Flown(NamedTuple):
    leg: TimedLeg
    assignment: Assignment
    leaves: int
    lands: int


def check_pairing(problem: Problem, route: Route, crewed: Container[int] = ()) -> Pairing:
    """The pairing of a route, if other crews work the `crewed` tasks. Raises `BrokenPlanError`."""
    rules, timetable, flown = problem.crews.rules, problem.timetable, []
    require(bool(route), "a pairing is empty")
    for task, day in route:
        leg = problem.tasks[task]
        offset = day - leg.day
        require(
            not (offset % timetable.period if timetable.period else offset), "a leg is flown on the wrong day"
        )
        rides, leaves = task in crewed or task >= len(timetable.flights), leg.departure_on(day)
        flown.append(_Flown(leg, Assignment(leg.row, day, rides), leaves, leaves + leg.minutes))
    first, last, days = flown[0].leg, flown[-1].leg, [day - route[0][1] for _, day in route]
    base = problem.base_at.get(first.origin, -1)
    require(base >= 0, "a pairing does not leave from a base")
    require(problem.base_at.get(last.destination) == base, "a pairing does not return to its base")
    require(len({task for task, _ in route}) == len(route), "a pairing holds a leg twice")
    require(route[0][1] == first.day, "a leg is flown on the wrong day")
    require(all(each.leg.type == first.type for each in flown), "a crew works two types of aircraft")
    require(min(days) >= 0 and max(days) < rules.max_days, "a pairing has too many days")
    deadheads = sum(each.assignment.deadhead for each in flown)
    require(problem.crews.deadheads or not deadheads, "a leg has two crews")

    groups, waiting, spare_rest = [[flown[0]]], 0, 0
    for before, after in pairwise(flown):
        ground, road = after.leaves - before.lands, _road_min(problem, before.leg, after.leg)
        if ground <= rules.max_connection_min:
            require(ground >= rules.min_connection_min + road, "a connection is too short")
            waiting += ground - rules.min_connection_min
            groups[-1].append(after)
        else:
            rest = ground - rules.around_rest_min
            require(rest >= rules.min_rest_min + road, "a stop is too long to connect and too short to rest")
            require(within(rest, rules.max_rest_min), "a rest is too long")
            require(problem.base_at.get(before.leg.destination) != base, "a crew rests at its base")
            spare_rest += rest - rules.min_rest_min
            groups.append([after])
    duties = tuple(_check_duty(rules, group, group is groups[0]) for group in groups)
    draft = Pairing(base, duties, 0.0)
    require(within(len(duties), rules.max_duties), "a pairing has too many duties")
    require(within(draft.away_min, rules.max_away_min), "a crew is away too long")
    totals = Totals(
        draft.flight_min, draft.duty_min, waiting, spare_rest, draft.away_min, len(duties), len(duties) - 1
    )
    return Pairing(base, duties, problem.cost.of(totals, rules) + deadheads * problem.penalty, first.type)


def _road_min(problem: Problem, before: TimedLeg, after: TimedLeg) -> int:
    if before.destination == after.origin:
        return 0
    road, base_at = problem.crews.rules.road_min, problem.base_at
    in_one_base = base_at.get(before.destination, -1) == base_at.get(after.origin)
    require(road is not None and in_one_base, "a crew changes airport")
    return road or 0


def _check_duty(rules: Rules, flown: list[_Flown], at_base: bool) -> Duty:
    start = flown[0].leaves - (rules.briefing_base_min if at_base else rules.briefing_away_min)
    flight, augmented = 0, False
    for each in flown:
        flight += each.leg.minutes
        augmented = augmented or each.leg.minutes > rules.long_flight_min
        most_duty, most_flight = rules.duty_limits(augmented)
        require(each.lands + rules.debriefing_min - start <= most_duty, "a duty is too long")
        require(flight <= most_flight, "a duty has too much flight")
    changes = sum(a.leg.aircraft != b.leg.aircraft for a, b in pairwise(flown))
    require(len(flown) <= rules.max_landings, "a duty has too many landings")
    require(changes <= rules.max_changes, "a duty has too many changes of aircraft")
    legs = tuple(each.assignment for each in flown)
    return Duty(legs, start, flown[-1].lands + rules.debriefing_min, flight, changes, augmented)


def within(value: float, most: float | None) -> bool:
    return most is None or value <= most


def require(holds: bool, fault: str) -> None:
    if not holds:
        raise BrokenPlanError(Message("illegal-plan", "The plan is not legal: {fault}.", fault=fault))
