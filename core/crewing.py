"""From a plan of Flights to the inputs of Crews. The two planners do not know each other."""

from dataclasses import replace
from os import PathLike

from routescope.core.crew.inputs import LEGS, Base, Crews, Leg
from routescope.core.crew.rules import RULES
from routescope.core.errors import InputError
from routescope.core.flights.plan import Plan, Timetable
from routescope.core.formats.reports.writing import write_table
from routescope.core.time_zones import DAY_MIN, clock_text


def crews_for(plan: Plan, like: Crews | None = None) -> Crews:
    """The timetable of a plan of flights, as inputs for `plan_crews`.

    Args:
        plan: One with a timetable. Its hub becomes the base, with more bases where that is not enough.
        like: Inputs whose rules, cost and locks are kept; else the rules are "brazil" and the cost "us-pay".
            Augmented crews are allowed if some flight needs one.

    Raises:
        InputError: The plan has no timetable, or no flights.
    """
    timetable = _timetable(plan)
    like = like or Crews(cost="us-pay")
    augmented = like.rules.augmented_flight_min or RULES[rules_for(timetable)].augmented_flight_min
    return replace(
        like,
        legs=_legs(plan),
        bases=tuple(map(Base, timetable.bases)),
        rules=replace(like.rules, one_clock=False, augmented_flight_min=augmented),
        kept=tuple(each for each in like.kept if each.locked),
        dated=False,
        date=timetable.date,
        from_date=None,
        to_date=None,
    )


def rules_for(timetable: Timetable) -> str:
    """The name of the crew rules that the timetable was made for."""
    longest = max((flight.minutes for flight in timetable.flights), default=0)
    return "long-haul" if longest > RULES["brazil"].max_flight_min else "brazil"


def write_timetable(path: str | PathLike[str], plan: Plan) -> None:
    """Write a plan's daily timetable, in local times, as the table that `read_timetable` reads.

    Args:
        path: A file that ends in .csv, .tsv or .xlsx.
        plan: One with a timetable.

    Raises:
        InputError: The plan has no timetable or no flights, or the file cannot be written.
    """
    write_table(path, LEGS, _legs(plan))


def _timetable(plan: Plan) -> Timetable:
    if plan.timetable is None or not plan.rotations:
        raise InputError("The plan has no timetable." if plan.rotations else "The plan has no flights.")
    return plan.timetable


def _legs(plan: Plan) -> tuple[Leg, ...]:
    timetable, legs = _timetable(plan), []
    for leg, timed in zip(plan.legs, timetable.flights, strict=True):
        aircraft = timetable.aircraft[timed.aircraft]
        times = clock_text(timed.departure), clock_text(timed.arrival % DAY_MIN)
        legs.append(
            Leg(leg.origin, leg.destination, *times, str(leg.flight + 1), aircraft.name, "", aircraft.type)
        )
    return tuple(legs)
