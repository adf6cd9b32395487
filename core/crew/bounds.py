"""A lower bound that needs no search, so that every plan has one."""

import math
from dataclasses import replace

from routescope.core.crew.costs import Totals
from routescope.core.crew.plan import CROWDED_OUT, Plan
from routescope.core.crew.problem import Problem


def with_bound(problem: Problem, plan: Plan, proven: float | None = None) -> Plan:
    """The plan with the better of a proven bound and the simple one."""
    return replace(plan, bound=min(max(proven or 0.0, simple_bound(problem, plan)), plan.cost))


def simple_bound(problem: Problem, plan: Plan) -> float:
    """For plans that cover as many legs: under `us-pay` at least their flight hours.

    The shortest such legs must be flown, which takes a least number of duties, each with its briefing. The
    greatest of a cost's sums over those totals is no more than the pairings' greatest sums added up. A cost
    per flight minute is spread over no more than the most that one pairing can fly.
    """
    rules, timetable = problem.crews.rules, problem.timetable
    impossible = {
        timetable.index_of(each.leg, each.day) for each in plan.uncovered if each.code != CROWDED_OUT
    }
    possible = sorted(leg.minutes for index, leg in enumerate(timetable.flights) if index not in impossible)
    minutes = possible[: len(timetable.flights) - len(plan.uncovered)]
    flight, most_flight = sum(minutes), rules.duty_limits(max(possible) > rules.long_flight_min)[1]
    duties = math.ceil(max(flight / most_flight, len(minutes) / rules.max_landings))
    briefed = duties * (min(rules.briefing_base_min, rules.briefing_away_min) + rules.debriefing_min)
    duty = flight + briefed + max(len(minutes) - duties, 0) * min(rules.min_connection_min, briefed / duties)
    cost = problem.cost.of(Totals(flight=flight, duty=duty, away=duty, duties=duties), rules)
    # Time zones can stretch the days on which legs leave by two.
    most_duties = rules.max_duties or (rules.max_days + 2) * 24 * 60 // rules.min_rest_min + 1
    return cost * flight / (most_duties * most_flight) if problem.cost.per_flight else cost
