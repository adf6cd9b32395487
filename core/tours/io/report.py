"""A tour as lines to draw, and as a table and tracks to export."""

from itertools import pairwise
from pathlib import Path

import numpy as np

from routescope.core.errors import InputError, NoAnswerError
from routescope.core.files import replacing
from routescope.core.formats.reports.great_circle_lines import great_circle_lines
from routescope.core.formats.reports.report import Cell, Report, Sheet, Track, Waypoint
from routescope.core.monitor import Monitor
from routescope.core.paths.network import Network
from routescope.core.paths.route import Route
from routescope.core.planning.planner import BrokenPlanError
from routescope.core.tours.inputs import TourInputs
from routescope.core.tours.measuring import build_problem
from routescope.core.tours.plan import Plan, check_plan, leg_costs
from routescope.core.tours.problem import Places

TOUR_SUFFIX = ".tour"


def path_of(plan: Plan) -> list[int]:
    """The rows in order, with the first again at the end of a closed tour."""
    return [*plan.rows, *plan.rows[: plan.closed]]


def routes_of(places: Places, plan: Plan, monitor: Monitor) -> list[Route]:
    """Each leg on the map; none for bare points."""
    routes, by = [], "time" if places.unit == "s" else "length"
    for a, b in pairwise(path_of(plan)) if places.network else ():
        monitor.check()
        assert places.network
        routes.append(places.network.route([places.points[a], places.points[b]], "ch", by))
    return routes


def tour_report(inputs: TourInputs, plan: Plan, network: Network | None, monitor: Monitor) -> Report:
    """A tour that no longer fits its map or file keeps its order, and nothing else."""
    caption = f"{plan.spell(plan.cost)}. {plan.verdict}"
    try:
        problem = build_problem(inputs, network, monitor)
        plan = check_plan(problem, plan)
    except (InputError, NoAnswerError, BrokenPlanError):
        return Report("Tour", [Sheet("Tour", ("order", "id"), list(enumerate(plan.order, 1)), caption)])
    places, path, costs = problem.places, path_of(plan), np.r_[0, leg_costs(problem, plan.rows)]
    amount = {"m": "length_m", "s": "duration_s", "": "cost"}[plan.unit]
    rows: list[tuple[Cell, ...]] = [
        (number, places.ids[row], round(cost, 9), round(total, 9))
        for number, (row, cost, total) in enumerate(
            zip(path, costs.tolist(), costs.cumsum().tolist(), strict=True), 1
        )
    ]
    sheet = Sheet("Tour", ("order", "id", amount, f"total_{amount}"), rows, caption)
    title, xy = f"Tour of {places.title}", places.xy
    if xy is None:
        return Report(title, [sheet], geographic=False)
    if places.network:
        lines = [line for route in routes_of(places, plan, monitor) for line in route.lines()]
    elif places.on_globe:
        lines = [line for leg in great_circle_lines(np.hstack([xy[path[:-1]], xy[path[1:]]])) for line in leg]
    else:
        lines = [xy[path]]
    stops = [
        Waypoint(places.ids[row], float(xy[row, 0]), float(xy[row, 1]), {"order": number})
        for number, row in enumerate(plan.rows, 1)
    ]
    credit = places.network.map.credit if places.network else ""
    return Report(title, [sheet], [Track(title, lines, {amount: plan.cost})], stops, places.on_globe, credit)


def write_tour(path: Path, inputs: TourInputs, plan: Plan, network: Network | None, monitor: Monitor) -> None:
    """TSPLIB's format, which numbers the places from 1."""
    header = [
        "NAME : tour",
        f"COMMENT : Length {plan.cost:.15g}",
        "TYPE : TOUR",
        f"DIMENSION : {len(plan.rows)}",
    ]
    with replacing(path) as scratch:
        scratch.write_text(
            "\n".join([*header, "TOUR_SECTION", *(str(row + 1) for row in plan.rows), "-1", "EOF", ""])
        )
