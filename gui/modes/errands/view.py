"""All that the mode shows, worked out off the GUI thread."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from routescope.core.errands.editing import START, PlaceRef, target_ref
from routescope.core.errands.evaluator import check_plan
from routescope.core.errands.inputs import CarPark, Errands, Stop
from routescope.core.errands.io.car_parks import Terms, car_parks_of
from routescope.core.errands.io.journey import Stage, stages_of
from routescope.core.errands.io.naming import name_of
from routescope.core.errands.measuring import Measurer
from routescope.core.errands.networks import DriveWalkNetworks
from routescope.core.errands.plan import Plan
from routescope.core.errands.problem import Problem
from routescope.core.errands.walking import walking_range
from routescope.core.errors import InputError
from routescope.core.monitor import Monitor
from routescope.core.places.snapping import SnappedPoint, street_near
from routescope.gui.canvas.shapes import Geometry
from routescope.gui.modes.errands.playback import Journey


@dataclass(frozen=True)
class Place:
    text: str  # as it was entered
    spot: SnappedPoint
    name: str
    where: str  # what its place is called, whatever name the user gave it


@dataclass(frozen=True)
class Lot:
    point: tuple[float, float] | None  # None for one that is not on this map
    terms: Terms
    note: str  # how the car gets there, if not by the nearest street


@dataclass(frozen=True, eq=False)
class Solution:
    problem: Problem
    plan: Plan
    stages: list[Stage]
    streets: list[str]  # where the car stands, for each stage
    journey: Journey


@dataclass(frozen=True, eq=False)
class View:
    networks: DriveWalkNetworks
    errands: Errands
    car_parks: tuple[CarPark, ...]
    lots: list[Lot]
    places: dict[PlaceRef, Place]  # the start, the stops and the destination, where they could be found
    faults: dict[PlaceRef, str]
    solution: Solution | None

    def faults_of(self, kind: str) -> dict[int, str]:
        return {ref.row: why for ref, why in self.faults.items() if ref.kind == kind}


@dataclass(frozen=True, eq=False)
class Range:
    """The streets within a walk of a stop, and the metres to each car park among them, by row."""

    streets: Geometry
    walks_m: dict[int, float]


def make_view(measurer: Measurer, errands: Errands, plan: Plan | None, monitor: Monitor) -> View:
    networks, places = measurer.networks, {}
    faults = {target_ref(errands, target): why for target, why in measurer.unserved(errands).items()}
    targets = {target_ref(errands, target): stop for target, stop in enumerate(errands.targets)}
    for ref, stop in {START: Stop(errands.start, park=False), **targets}.items():
        try:
            if stop.place.strip():
                spot = networks.locate(stop.place, stop.park)
                where = name_of(networks.map, spot)
                places[ref] = Place(stop.place, spot, stop.name or where, where)
        except InputError as error:
            faults[ref] = error.cause
    car_parks = car_parks_of(errands, networks.map)
    found = networks.lots(tuple(each.place for each in car_parks), monitor)
    faults |= {PlaceRef("car park", row): cause for row, cause in found.faults.items()}
    lots = [
        Lot(
            _as_given(networks, each.place, spot) if spot else None,
            Terms.of(each, row),
            spot.note if spot else "",
        )
        for row, (each, spot) in enumerate(zip(car_parks, found.by_car, strict=True))
    ]
    solution = _solution(measurer.problem(errands, monitor), plan) if plan else None
    return View(networks, errands, car_parks, lots, places, faults, solution)


def _as_given(networks: DriveWalkNetworks, place: str, spot: SnappedPoint) -> tuple[float, float]:
    """A car park shows where it is, and not on the street from which it is reached."""
    with suppress(ValueError):
        first, second = map(float, place.split(","))
        if networks.map.find_node(place.strip()) is None:
            return (second, first) if networks.map.is_geographic else (first, second)
    return spot.x, spot.y


def _solution(problem: Problem, plan: Plan) -> Solution:
    """A plan may come from a project file, so it passes the evaluator again."""
    plan = check_plan(problem, plan)
    map, stages = problem.networks.map, stages_of(problem, plan)
    streets = [street_near(map, stage.car.x, stage.car.y) for stage in stages]
    return Solution(
        problem, plan, stages, streets, Journey(stages, map.space, plan.depart_s, problem.walk_s_per_m)
    )


def find_range(view: View, ref: PlaceRef, monitor: Monitor) -> Range:
    networks, limit_m, spot = view.networks, view.errands.max_walk_m, view.places[ref].spot
    metres = networks.lots(tuple(each.place for each in view.car_parks), monitor).walks.metres_from(
        spot, limit_m
    )
    walks_m = {row: float(metres[row]) for row in np.flatnonzero(np.isfinite(metres)).tolist()}
    return Range(Geometry(walking_range(networks.walking.conditions, spot, limit_m)), walks_m)
