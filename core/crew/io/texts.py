"""A plan in words, alike in the command, the window and the exports."""

import datetime as dt
import itertools

from routescope.core import wording
from routescope.core.crew.plan import Assignment, Duty, Pairing, Plan, Uncovered
from routescope.core.crew.problem import Problem
from routescope.core.crew.rules import Rules
from routescope.core.crew.timetable import Timetable
from routescope.core.crew.weekdays import WEEKDAYS
from routescope.core.time_zones import clock_text


def span_text(minutes: float) -> str:
    return wording.duration(60 * minutes) if minutes else "0 min"


def day_text(timetable: Timetable, day: int) -> str:
    if timetable.dated:
        return (timetable.first_date + dt.timedelta(day)).isoformat()
    return WEEKDAYS[day % 7] if timetable.period == 7 else f"Day {day + 1}"


def stops_text(timetable: Timetable, legs: tuple[Assignment, ...]) -> str:
    """The airports in order. A deadhead is a dotted step, and a journey by road a wavy one."""
    text, here = "", ""
    for each in legs:
        leg = timetable.legs[each.leg]
        text += f"{'~' * bool(here)}{leg.origin}" * (leg.origin != here)
        text, here = f"{text}{'…' if each.deadhead else '–'}{leg.destination}", leg.destination
    return text


def signs_text(rules: Rules) -> str:
    """What the signs of an itinerary mean."""
    return "/ rest, … deadhead" + ", ~ by road" * (rules.road_min is not None)


def crew_text(pairing: Pairing) -> str:
    """Its type of aircraft, and whether it is augmented. It may be empty."""
    return ", ".join(
        filter(None, [pairing.type, "augmented" * any(duty.augmented for duty in pairing.duties)])
    )


def uncovered_text(problem: Problem, uncovered: Uncovered) -> str:
    """Why, and on which day if its row is flown on several."""
    timetable = problem.timetable
    is_repeated = timetable.period == 7 or bool(problem.crews.from_date)
    return uncovered.reason + f" That is on {day_text(timetable, uncovered.day)}." * is_repeated


def itinerary_text(timetable: Timetable, pairing: Pairing) -> str:
    return " / ".join(stops_text(timetable, duty.legs) for duty in pairing.duties)


def leaves_text(timetable: Timetable, first: Assignment) -> str:
    clock = clock_text(timetable.legs[first.leg].local_departure)
    return f"{day_text(timetable, first.day)} {clock}" if timetable.period != 1 else clock


def gap_text(gap: float) -> str:
    return "under 0.01%" if 0 < gap < 1e-4 else f"{gap:.2%}"


def proof_text(problem: Problem, plan: Plan) -> str:
    kept = " with the kept pairings" * bool(plan.kept)
    if plan.optimal:
        return f"proven optimal{kept}"
    if plan.bound is None:
        return "with no proven lower bound"
    bound, gap = problem.cost.text(plan.bound), gap_text(plan.gap or 0)
    return f"and no plan{kept} costs less than {bound} (gap {gap})"


def totals_text(problem: Problem, plan: Plan) -> str:
    legs = len(problem.timetable.flights)
    covered = f"{legs - len(plan.uncovered):,} of " * bool(plan.uncovered) + wording.count(legs, "leg")
    return (
        f"{wording.count(len(plan.pairings), 'pairing')} for {covered}, with "
        f"{wording.count(plan.deadheads, 'deadhead')}. "
        f"The cost ({problem.crews.cost}) is {problem.cost.text(plan.cost)}, {proof_text(problem, plan)}."
    )


def duty_limits(duty: Duty, rules: Rules) -> dict[str, tuple[int, int]]:
    """What a duty uses of each limit, and the limit."""
    most_duty, most_flight = rules.duty_limits(duty.augmented)
    return {
        "duty_min": (duty.duty_min, most_duty),
        "flight_min": (duty.flight_min, most_flight),
        "landings": (len(duty.legs), rules.max_landings),
        "changes": (duty.changes, rules.max_changes),
    }


def rests_after(pairing: Pairing) -> list[int | None]:
    """The minutes of rest after each duty. The last one ends at home, and has None."""
    duties = pairing.duties
    return [*(after.start_min - duty.end_min for duty, after in itertools.pairwise(duties)), None]
