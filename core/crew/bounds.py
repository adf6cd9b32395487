"""A lower bound that needs no search, so that every plan has one."""

import math
from bisect import bisect_left
from collections import defaultdict
from dataclasses import replace

import numpy as np

from routescope.core.crew.costs import Totals
from routescope.core.crew.plan import CROWDED_OUT, Plan
from routescope.core.crew.problem import Problem
from routescope.core.crew.rules import Rules
from routescope.core.crew.timetable import TimedLeg
from routescope.core.time_zones import DAY_MIN

_NEVER = 2**24  # minutes: beyond any timetable


def with_bound(problem: Problem, plan: Plan, proven: float | None = None) -> Plan:
    """The plan with the better of a proven bound and the simple one."""
    return replace(plan, bound=min(max(proven or 0.0, simple_bound(problem, plan)), plan.cost))


def simple_bound(problem: Problem, plan: Plan) -> float:
    """For plans that cover as many legs: under `us-pay` at least their flight hours.

    Two arguments each give a least value for every sum of the cost, over all pairings together. The greatest
    of those is no more than the pairings' own greatest sums added up. A cost per flight minute is spread over
    the most that one pairing can fly.
    """
    rules, timetable = problem.crews.rules, problem.timetable
    impossible = {
        timetable.index_of(each.leg, each.day) for each in plan.uncovered if each.code != CROWDED_OUT
    }
    possible = [leg for index, leg in enumerate(timetable.flights) if index not in impossible]
    covered, weights = len(timetable.flights) - len(plan.uncovered), np.array(problem.cost.sums(rules), float)
    minutes = sorted(leg.minutes for leg in possible)
    most_flight = rules.duty_limits(minutes[-1] > rules.long_flight_min)[1]
    by_duties = weights @ _least_duties(rules, minutes[:covered], most_flight)
    by_stops = np.sort(_least_with_stops(problem, possible, weights), axis=1)[:, :covered].sum(axis=1)
    least = float(max(*by_duties, *by_stops))
    # Time zones can stretch the days on which legs leave by two.
    most_duties = rules.max_duties or (rules.max_days + 2) * DAY_MIN // rules.min_rest_min + 1
    return least / (most_duties * most_flight) if problem.cost.per_flight else least


def _least_duties(rules: Rules, minutes: list[int], most_flight: int) -> Totals:
    """Flying these legs takes a least number of duties, each with its briefing."""
    flight = sum(minutes)
    duties = math.ceil(max(flight / most_flight, len(minutes) / rules.max_landings))
    briefing = min(rules.briefing_base_min, rules.briefing_away_min) + rules.debriefing_min
    duty = (
        flight + duties * briefing + max(len(minutes) - duties, 0) * min(rules.min_connection_min, briefing)
    )
    return Totals(flight=flight, duty=duty, away=duty, duties=duties)


def _least_with_stops(problem: Problem, legs: list[TimedLeg], weights: np.ndarray) -> np.ndarray:
    """By sum and leg: its flight, and away from the bases the cheaper of its first connection and rest."""
    rules, period = problem.crews.rules, problem.timetable.period * DAY_MIN
    departures = defaultdict[str, list[int]](list)
    for leg in problem.timetable.flights:
        departures[leg.origin].append(leg.departure % period if period else leg.departure)
    for own in departures.values():
        own.sort()
        own.append(own[0] + period if period else _NEVER)

    def wait(leg: TimedLeg, least: int) -> int:
        """Beyond the least time on the ground."""
        ready, own = leg.departure + leg.minutes + least, departures.get(leg.destination, [_NEVER])
        ready = ready % period if period else ready
        return own[bisect_left(own, ready)] - ready

    around, rest = rules.around_rest_min, rules.min_rest_min + rules.around_rest_min
    minutes, connects, rests = np.array(
        [(leg.minutes, wait(leg, rules.min_connection_min), wait(leg, rest)) for leg in legs]
    ).T
    ground, is_away = (
        connects + rules.min_connection_min,
        [leg.destination not in problem.base_at for leg in legs],
    )

    def weighed(**totals: np.ndarray | int) -> np.ndarray:
        return np.sum(
            [
                np.outer(weights[:, Totals._fields.index(key)], value + 0 * minutes)
                for key, value in totals.items()
            ],
            axis=0,
        )

    connecting = np.where(
        ground <= rules.max_connection_min, weighed(duty=ground, waiting=connects, away=ground), np.inf
    )
    resting = weighed(duty=around, spare_rest=rests, away=rests + rest, duties=1, rests=1)
    return weighed(flight=minutes, duty=minutes, away=minutes) + np.minimum(connecting, resting) * is_away
