"""Trips as the API, the command, the window and the lab see them."""

from routescope.core.monitor import Monitor
from routescope.core.paths.network import Network
from routescope.core.planning.planner import Planner, Samples
from routescope.core.trips.evaluator import check_plan
from routescope.core.trips.example import generate_trip
from routescope.core.trips.inputs import Traveller
from routescope.core.trips.io.calendar_file import CALENDAR_SUFFIX, write_calendar
from routescope.core.trips.io.report import trip_report
from routescope.core.trips.io.sources import FareSource, fares_for
from routescope.core.trips.methods import METHODS
from routescope.core.trips.plan import Plan
from routescope.core.trips.problem import TripProblem, build_problem


def _build(inputs: Traveller, source: FareSource, monitor: Monitor) -> TripProblem:
    return build_problem(fares_for(inputs, source, monitor), inputs)


def _sample(source: FareSource, cities: int, seed: int) -> Traveller:
    assert isinstance(source, Network)
    return generate_trip(source.map, cities, seed)


PLANNER: Planner[Traveller, FareSource, TripProblem, Plan] = Planner(
    inputs_type=Traveller,
    plan_type=Plan,
    needs="air",
    build_problem=_build,
    methods=METHODS,
    evaluate=check_plan,
    cost=lambda problem, plan: plan.total,
    cost_label="Price",
    report=lambda inputs, plan, source, monitor: trip_report(plan),
    samples=Samples("cities", (2, 3, 4, 5, 6), _sample),
    writers={CALENDAR_SUFFIX: lambda path, inputs, plan, source, monitor: write_calendar(path, plan)},
)
