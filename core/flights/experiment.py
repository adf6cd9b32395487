"""Flights for the algorithm lab, on generated demand."""

from routescope.core.flights.inputs import Airline, Gravity
from routescope.core.flights.methods import METHODS
from routescope.core.flights.problem import Problem, build_problem
from routescope.core.monitor import Monitor
from routescope.core.paths.network import Network
from routescope.core.planning.methods import Effort, Experiment, find_method


def _generate(network: Network, size: int, seed: int, monitor: Monitor) -> Problem:
    return build_problem(network, Airline(gravity=Gravity(pairs=max(size, 2), seed=seed)), monitor)


def _run(problem: Problem, method: str, effort: Effort, monitor: Monitor) -> float:
    return find_method(METHODS, method).solve(problem, effort, monitor).flight_hours


EXPERIMENT = Experiment("pairs", (20, 40, 80, 160), "Flight hours", METHODS, "air", _generate, _run)
