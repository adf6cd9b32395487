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
    walk: Route | None  # to the stop: from the car, or from the stop before if that `walks_on`
    from_car: bool
    back: Route | None  # to the car, where that is not the way by which the walker came


def stages_of(problem: Problem, plan: Plan) -> list[Stage]:
    networks, stages, here = problem.networks, list[Stage](), START
    for visit, (target, site) in zip(plan.visits, calls_of(problem, plan), strict=True):
        car, stop = problem.sites[site].spot, problem.targets[target].spot
        on_foot = None if visit.car_park is None else problem.lots.on_foot[visit.car_park]
        drive = None if site == here else networks.driving.route([problem.sites[here].spot, car], "ch")
        from_car = not (stages and stages[-1].visit.walks_on)
        walk = back = None
        if on_foot:
            walk = networks.walking.route([on_foot if from_car else stages[-1].stop, stop])
        if on_foot and not (visit.walks_on or from_car):
            back = networks.walking.route([stop, on_foot])
        stages.append(Stage(visit, car, stop, drive, walk, from_car, back))
        here = site
    return stages
