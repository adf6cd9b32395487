"""Trips for the algorithm lab, on generated fares."""

from routescope.core.monitor import Monitor
from routescope.core.paths.network import Network
from routescope.core.planning.methods import Effort, Experiment, find_method
from routescope.core.trips.example import generate_trip
from routescope.core.trips.io.sources import fares_for
from routescope.core.trips.methods import METHODS
from routescope.core.trips.problem import TripProblem, build_problem


def _generate(network: Network, size: int, seed: int, monitor: Monitor) -> TripProblem:
    inputs = generate_trip(network.map, size, seed)
    return build_problem(fares_for(inputs, network.map, monitor), inputs)


def _run(problem: TripProblem, method: str, effort: Effort, monitor: Monitor) -> float:
    return find_method(METHODS, method).solve(problem, effort, monitor).price


EXPERIMENT = Experiment("cities", (2, 3, 4, 5, 6), "Price (generated fares)", METHODS, "air", _generate, _run)
