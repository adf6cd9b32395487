"""Why a leg has no crew, or there is no plan."""

from collections.abc import Iterable

from routescope.core import wording
from routescope.core.crew.plan import CROWDED_OUT, TOO_LONG
from routescope.core.crew.problem import Problem
from routescope.core.crew.rules import RULES
from routescope.core.errors import NoAnswerError

Reason = tuple[str, str]  # a sentence and its code
OVER_LIMITS = (
    "Every trip from a base through it and back breaks a limit on duties, rests or days.",
    "over-limits",
)


def why_impossible(problem: Problem, task: int, is_reached: bool, leads_home: bool) -> Reason | None:
    rules, leg = problem.crews.rules, problem.tasks[task]
    most_duty, most_flight = rules.duty_limits(leg.minutes > rules.long_flight_min)
    briefed = rules.debriefing_min + min(rules.briefing_base_min, rules.briefing_away_min)
    if leg.minutes > (longest := min(most_flight, most_duty - briefed)):
        takes, allowed = (wording.duration(60 * max(each, 0)) for each in (leg.minutes, longest))
        advice = " Rules with augmented crews, such as long-haul, allow more." * (
            rules.augmented_flight_min is None and leg.minutes > RULES["brazil"].max_flight_min
        )
        return f"It takes {takes}, and a duty has room for {allowed} of flight.{advice}", TOO_LONG
    if not is_reached:
        return f"No crew can get from a base to {leg.origin} in time for it.", "no-way-out"
    if not leads_home:
        return (
            f"No legal connection or rest leads from {leg.destination} back to the crew's base.",
            "no-way-home",
        )
    return None


def why_crowded_out(problem: Problem, is_proven: bool) -> Reason:
    limits = ["without deadheads"] * (not problem.crews.deadheads)
    limits += ["within the bases' hours"] * any(base.most_hours is not None for base in problem.crews.bases)
    if not (limits or is_proven):  # any pairing through it would do
        return "No legal pairing through it was found.", CROWDED_OUT
    verdict = "No plan covers" if is_proven else "No plan was found that covers"
    return f"{verdict} it as well as the other legs {' and '.join(limits)}".strip() + ".", CROWDED_OUT


def no_pairing(problem: Problem, first: Reason) -> NoAnswerError:
    return NoAnswerError(
        f"There is no legal pairing. {problem.crews.legs[problem.tasks[0].row].title}: {first[0]}"
    )


def no_plan(problem: Problem, missing_hours: Iterable[float], is_proven: bool) -> NoAnswerError:
    verdict = "No plan gives" if is_proven else "No plan was found that gives"
    short = [
        f"{base.name} its least {base.least_hours:g} hours (the nearest is {hours:.1f} short)"
        for base, hours in zip(problem.crews.bases, missing_hours, strict=True)
        if hours
    ]
    return NoAnswerError(
        f"{verdict} {wording.listing(short) or 'any crew work within the most hours of its base'}."
    )
