"""The streets that a plan drives and walks."""

from dataclasses import dataclass

from routescope.core.errands.evaluator import calls_of
from routescope.core.errands.plan import Plan, Visit
from routescope.core.errands.problem import START, Problem
from routescope.core.paths.route import Route
from routescope.core.places.snapping import SnappedPoint


@dataclass(frozen=True, eq=False)
class Stage:
    """One visit on the map. There is no drive where the car stays, and no walk where it drives through."""

    visit: Visit
    car: SnappedPoint
    stop: SnappedPoint
    drive: Route | None
    walk: Route | None  # from the car to the stop; the way back is the same


def stages_of(problem: Problem, plan: Plan) -> list[Stage]:
    networks, stages, here = problem.networks, [], START
    for visit, (target, site) in zip(plan.visits, calls_of(problem, plan), strict=True):
        car, stop = problem.sites[site].spot, problem.targets[target].spot
        on_foot = None if visit.car_park is None else problem.lots.on_foot[visit.car_park]
        drive = None if site == here else networks.driving.route([problem.sites[here].spot, car], "ch")
        walk = networks.walking.route([on_foot, stop]) if on_foot else None
        stages.append(Stage(visit, car, stop, drive, walk))
        here = site
    return stages
