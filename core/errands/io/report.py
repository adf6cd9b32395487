"""A plan as an itinerary to export."""

from routescope.core import wording
from routescope.core.errands.clock import clock_text
from routescope.core.errands.evaluator import check_plan
from routescope.core.errands.example import GENERATED_NOTE, has_generated_prices
from routescope.core.errands.inputs import Errands
from routescope.core.errands.io.journey import Stage, stages_of
from routescope.core.errands.io.naming import name_of
from routescope.core.errands.measuring import measurer_of
from routescope.core.errands.plan import Plan, Visit
from routescope.core.errands.problem import START
from routescope.core.errors import InputError, NoAnswerError
from routescope.core.formats.reports.report import Cell, Report, Sheet, Track, Waypoint
from routescope.core.monitor import Monitor
from routescope.core.paths.directions import directions
from routescope.core.paths.network import Network
from routescope.core.places.snapping import street_near
from routescope.core.planning.planner import BrokenPlanError

_HEADER = ("order", "name", "parking", "street", "drive_m", "walk_m", "price", "price_is_assumed")
_TIMES = ("start", "end", "remarks")


def totals_text(plan: Plan) -> str:
    return (
        f"Drive {wording.distance(plan.drive_m)}, walk {wording.distance(plan.walk_m)}, pay {plan.price:,.2f}"
    )


def times_text(plan: Plan) -> str:
    """Nothing for errands without a clock."""
    if plan.depart_s is None or plan.destination.start_s is None:
        return ""
    return f"Leave at {clock_text(plan.depart_s)} and arrive at {clock_text(plan.destination.start_s)}."


def remarks_of(visit: Visit) -> list[str]:
    """What the driver does besides driving, parking and walking there and back."""
    return [
        *[f"Wait {wording.duration(visit.idle_s)} before parking, or set off later."] * (visit.idle_s >= 30),
        *[f"Wait {wording.duration(visit.wait_s)} until it opens."] * (visit.wait_s >= 30),
        *[f"Parked {wording.duration(visit.stay_s)}."] * bool(visit.stay_s and visit.start_s is not None),
        *["Walk on."] * visit.walks_on,
    ]


def errands_report(errands: Errands, plan: Plan, network: Network, monitor: Monitor) -> Report:
    """A plan that no longer fits the map keeps its itinerary, without streets, directions or tracks."""
    header = _HEADER + _TIMES * (plan.depart_s is not None)
    try:
        problem = measurer_of(network).problem(errands, monitor)
        check_plan(problem, plan)
    except (InputError, NoAnswerError, BrokenPlanError):
        rows = [_row(number, visit, None) for number, visit in enumerate(plan.visits, 1)]
        caption = f"{totals_text(plan)}. This plan no longer fits the map."
        return Report(f"Errands to {plan.destination.name}", [Sheet("Itinerary", header, rows, caption)])
    map, stages = network.map, stages_of(problem, plan)
    start = problem.sites[START].spot
    title = f"Errands from {name_of(map, start)} to {plan.destination.name}"
    generated = [GENERATED_NOTE] * has_generated_prices(problem.errands, map)
    caption = " ".join(filter(None, [f"{totals_text(plan)}.", times_text(plan), *generated, *plan.notes]))
    itinerary = [
        _row(number, stage.visit, street_near(map, stage.car.x, stage.car.y))
        for number, stage in enumerate(stages, 1)
    ]
    sheets = [
        Sheet("Itinerary", header, itinerary, caption),
        Sheet("Directions", ("to", "by", "instruction", "length_m"), _directions(stages)),
    ]
    waypoints = [Waypoint(name_of(map, start), start.x, start.y, {"kind": "start"})]
    tracks = []
    for number, stage in enumerate(stages, 1):
        visit = stage.visit
        if stage.drive:
            facts: dict[str, Cell] = {"kind": "drive", "order": number, "length_m": round(visit.drive_m, 1)}
            tracks.append(Track(f"Drive to {visit.parking or visit.name}", stage.drive.lines(), facts))
        if stage.drive and visit.parking:
            facts = {"kind": "car park", "price": round(visit.price, 2)}
            waypoints.append(Waypoint(visit.parking, stage.car.x, stage.car.y, facts))
        if stage.walk:
            facts = {"kind": "walk", "order": number, "length_m": round(visit.walk_m - visit.back_m, 1)}
            tracks.append(Track(f"Walk to {visit.name}", stage.walk.lines(), facts))
        if stage.back:
            facts = {"kind": "walk", "order": number, "length_m": round(visit.back_m, 1)}
            tracks.append(Track(f"Walk back to {visit.parking}", stage.back.lines(), facts))
        facts = {"kind": "destination" if number == len(stages) else "stop", "order": number}
        facts |= dict(zip(_TIMES[:2], _times(visit), strict=False))
        waypoints.append(Waypoint(visit.name, stage.stop.x, stage.stop.y, facts))
    return Report(title, sheets, tracks, waypoints, map.is_geographic, map.credit)


def _row(number: int, visit: Visit, street: str | None) -> tuple[Cell, ...]:
    amounts = round(visit.drive_m, 1), round(visit.walk_m, 1), round(visit.price, 2)
    return number, visit.name, visit.parking, street, *amounts, visit.price_is_assumed, *_times(visit)


def _times(visit: Visit) -> tuple[Cell, ...]:
    if visit.start_s is None or visit.end_s is None:
        return ()
    return clock_text(visit.start_s), clock_text(visit.end_s), " ".join(remarks_of(visit))


def _directions(stages: list[Stage]) -> list[tuple[Cell, ...]]:
    return [
        (goal, by, step.text, round(step.length_m, 1))
        for stage in stages
        for goal, by, route in (
            (stage.visit.parking or stage.visit.name, "car", stage.drive),
            (stage.visit.name, "foot", stage.walk),
            (stage.visit.parking, "foot", stage.back),
        )
        if route and route.length_m > 0
        for step in directions(route)
    ]
