"""Deliveries in the algorithm lab."""

from routescope.core.delivery.io.generator import generate_day
from routescope.core.delivery.methods import METHODS
from routescope.core.delivery.preparing import build_problem
from routescope.core.delivery.problem import Problem
from routescope.core.monitor import Monitor
from routescope.core.paths.network import Network
from routescope.core.planning.methods import Effort, Experiment, find_method


def _generate(network: Network, size: int, seed: int, monitor: Monitor) -> Problem:
    return build_problem(generate_day(network, size, seed), network, monitor)


def _run(problem: Problem, method: str, effort: Effort, monitor: Monitor) -> float:
    plan = find_method(METHODS, method).solve(problem, effort, monitor)
    return (plan.duration_s + plan.lateness_s) / 60


EXPERIMENT = Experiment(
    "orders", (10, 20, 30), "duration plus lateness (min)", METHODS, "streets", _generate, _run
)
