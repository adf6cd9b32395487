"""A plan as sheets and lines to export."""

import numpy as np

from routescope.core.airports import CREDIT, find_airport
from routescope.core.crew.io import texts
from routescope.core.crew.plan import Pairing, Plan
from routescope.core.crew.problem import Problem
from routescope.core.crew.rules import SETTINGS
from routescope.core.formats.reports.great_circle_lines import great_circle_lines
from routescope.core.formats.reports.report import Cell, Report, Sheet, Track, Waypoint


def crew_report(problem: Problem, plan: Plan) -> Report:
    sheets = [_legs(problem, plan), _pairings(problem, plan), _duties(problem, plan), _bases(problem, plan)]
    if plan.uncovered:
        sheets.append(_uncovered(problem, plan))
    tracks = [_track(problem, number, pairing) for number, pairing in enumerate(plan.pairings, 1)]
    codes = sorted({code for leg in problem.timetable.legs for code in (leg.origin, leg.destination)})
    waypoints = [
        Waypoint(code, airport.x, airport.y, {"city": airport.city, "is_base": code in problem.base_at})
        for code in codes
        if (airport := find_airport(code))
    ]
    drawn = [track for track in tracks if track.lines]
    return Report("Crew pairings", [*sheets, _rules(problem)], drawn, waypoints, credit=CREDIT)


def _legs(problem: Problem, plan: Plan) -> Sheet:
    header = ("pairing", "duty", "day", "flight", "from", "to", "departure", "arrival", "aircraft", "role")
    timetable, rows, has_types = problem.timetable, list[tuple[Cell, ...]](), any(problem.types)
    for number, pairing in enumerate(plan.pairings, 1):
        for order, duty in enumerate(pairing.duties, 1):
            for each in duty.legs:
                written, leg = problem.crews.legs[each.leg], timetable.legs[each.leg]
                day = texts.day_text(timetable, each.day) if timetable.period != 1 else each.day + 1
                times = map(texts.clock_text, (leg.local_departure, leg.local_arrival))
                flown = written.flight, leg.origin, leg.destination, *times, written.aircraft
                role = "deadhead" if each.deadhead else "works"
                rows.append((number, order, day, *flown, role, *[written.type] * has_types))
    caption = " ".join([texts.totals_text(problem, plan), "Times are local.", *plan.notes])
    return Sheet("Legs", (*header, *["type"] * has_types), rows, caption)


def _pairings(problem: Problem, plan: Plan) -> Sheet:
    header = (
        "pairing",
        "base",
        "leaves",
        "itinerary",
        "flight_min",
        "duty_min",
        "away_min",
        "deadheads",
        "cost",
    )
    has_crews = any(map(texts.crew_text, plan.pairings))
    rows: list[tuple[Cell, ...]] = [
        (
            number,
            problem.crews.bases[pairing.base].name,
            texts.leaves_text(problem.timetable, pairing.legs[0]),
            texts.itinerary_text(problem.timetable, pairing),
            *(pairing.flight_min, pairing.duty_min, pairing.away_min, pairing.deadheads),
            round(pairing.cost, problem.cost.decimals),
            *[texts.crew_text(pairing)] * has_crews,
        )
        for number, pairing in enumerate(plan.pairings, 1)
    ]
    return Sheet(
        "Pairings",
        (*header, *["crew"] * has_crews),
        rows,
        f"In an itinerary: {texts.signs_text(problem.crews.rules)}.",
    )


def _duties(problem: Problem, plan: Plan) -> Sheet:
    header = ("pairing", "duty", "airports", "duty_min", "flight_min", "landings", "changes", "rest_min")
    rules = problem.crews.rules
    rows = [
        (
            number,
            order,
            texts.stops_text(problem.timetable, duty.legs),
            *(used for used, _ in texts.duty_limits(duty, rules).values()),
            rest,
        )
        for number, pairing in enumerate(plan.pairings, 1)
        for order, (duty, rest) in enumerate(zip(pairing.duties, texts.rests_after(pairing), strict=True), 1)
    ]
    caption = (
        f"The limits are {rules.max_duty_min} minutes of duty, {rules.max_flight_min} of flight, "
        f"{rules.max_landings} landings and {rules.max_changes} changes of aircraft. "
        f"The rest after a duty is at least {rules.min_rest_min} minutes."
    )
    if any(duty.augmented for pairing in plan.pairings for duty in pairing.duties):
        caption += " An augmented crew has {} minutes of duty and {} of flight.".format(
            *rules.duty_limits(True)
        )
    return Sheet("Duties", header, rows, caption)


def _bases(problem: Problem, plan: Plan) -> Sheet:
    rows = [
        (
            base.name,
            sum(pairing.base == index for pairing in plan.pairings),
            round(plan.base_hours[index], 2),
            base.least_hours,
            base.most_hours,
        )
        for index, base in enumerate(problem.crews.bases)
    ]
    return Sheet("Bases", ("base", "pairings", "duty_hours", "least_hours", "most_hours"), rows)


def _uncovered(problem: Problem, plan: Plan) -> Sheet:
    rows = []
    for each in plan.uncovered:
        leg = problem.crews.legs[each.leg]
        rows.append(
            (leg.flight, leg.origin, leg.destination, leg.departure, texts.uncovered_text(problem, each))
        )
    return Sheet("Uncovered", ("flight", "from", "to", "departure", "reason"), rows)


def _rules(problem: Problem) -> Sheet:
    crews = problem.crews
    rows: list[tuple[Cell, ...]] = [
        ("cost", "Cost", crews.cost),
        ("deadheads", "Crews may ride as deadheads", crews.deadheads),
        ("one_clock", "Times are taken as they stand", crews.rules.one_clock),
    ]
    for key, setting in SETTINGS.items():
        value = problem.penalty if key == "deadhead_penalty" else getattr(crews.rules, key)
        rows.append((key, setting.title, "none" if value is None else value))
    return Sheet("Rules", ("rule", "meaning", "value"), rows, "Times are in minutes.")


def _track(problem: Problem, number: int, pairing: Pairing) -> Track:
    airports = (map(find_airport, problem.crews.legs[each.leg].ends) for each in pairing.legs)
    ends = [(start.x, start.y, end.x, end.y) for start, end in airports if start and end]
    lines = [line for own in great_circle_lines(np.array(ends, float)) for line in own]
    facts: dict[str, Cell] = {"base": problem.crews.bases[pairing.base].name, "cost": pairing.cost}
    return Track(f"Pairing {number}", lines, facts)
