"""A plan in words, alike in the command, the window and the exports."""

import datetime as dt
import itertools

from routescope.core import wording
from routescope.core.crew.plan import Assignment, Duty, Pairing, Plan
from routescope.core.crew.problem import Problem
from routescope.core.crew.rules import Rules
from routescope.core.crew.timetable import Timetable
from routescope.core.time_zones import DAY_MIN


def span_text(minutes: float) -> str:
    return wording.duration(60 * minutes) if minutes else "0 min"


def clock_text(minutes: int) -> str:
    """A time of day, and how many days later it is, as timetables print it: "00:10+1"."""
    later, minutes = divmod(minutes, DAY_MIN)
    return f"{minutes // 60:02d}:{minutes % 60:02d}{f'{later:+d}' if later else ''}"


def day_text(timetable: Timetable, day: int) -> str:
    return (timetable.first_date + dt.timedelta(day)).isoformat() if timetable.dated else f"Day {day + 1}"


def stops_text(timetable: Timetable, legs: tuple[Assignment, ...]) -> str:
    """The airports in order. A deadhead is a dotted step."""
    steps = (f"{'…' if each.deadhead else '–'}{timetable.legs[each.leg].destination}" for each in legs)
    return timetable.legs[legs[0].leg].origin + "".join(steps)


def itinerary_text(timetable: Timetable, pairing: Pairing) -> str:
    return " / ".join(stops_text(timetable, duty.legs) for duty in pairing.duties)


def leaves_text(timetable: Timetable, first: Assignment) -> str:
    clock = clock_text(timetable.legs[first.leg].local_departure)
    return f"{day_text(timetable, first.day)} {clock}" if timetable.dated else clock


def gap_text(gap: float) -> str:
    return "under 0.01%" if 0 < gap < 1e-4 else f"{gap:.2%}"


def proof_text(problem: Problem, plan: Plan) -> str:
    if plan.optimal:
        return "proven optimal"
    if plan.bound is None:
        return "with no proven lower bound"
    return f"and no plan costs less than {problem.cost.text(plan.bound)} (gap {gap_text(plan.gap or 0)})"


def totals_text(problem: Problem, plan: Plan) -> str:
    legs = len(problem.crews.legs)
    covered = f"{legs - len(plan.uncovered):,} of " * bool(plan.uncovered) + wording.count(legs, "leg")
    return (
        f"{wording.count(len(plan.pairings), 'pairing')} for {covered}, with "
        f"{wording.count(plan.deadheads, 'deadhead')}. "
        f"The cost ({problem.crews.cost}) is {problem.cost.text(plan.cost)}, {proof_text(problem, plan)}."
    )


def duty_limits(duty: Duty, rules: Rules) -> dict[str, tuple[int, int]]:
    """What a duty uses of each limit, and the limit."""
    return {
        "duty_min": (duty.duty_min, rules.max_duty_min),
        "flight_min": (duty.flight_min, rules.max_flight_min),
        "landings": (len(duty.legs), rules.max_landings),
        "changes": (duty.changes, rules.max_changes),
    }


def rests_after(pairing: Pairing) -> list[int | None]:
    """The minutes of rest after each duty. The last one ends at home, and has None."""
    duties = pairing.duties
    return [*(after.start_min - duty.end_min for duty, after in itertools.pairwise(duties)), None]
