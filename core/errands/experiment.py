"""Errands for the algorithm lab."""

from routescope.core.errands.io.generator import generate_errands
from routescope.core.errands.methods import METHODS
from routescope.core.errands.networks import DriveWalkNetworks
from routescope.core.errands.problem import Problem, build_problem
from routescope.core.monitor import Monitor
from routescope.core.paths.network import Network
from routescope.core.planning.methods import Effort, Experiment, find_method


def _generate(network: Network, size: int, seed: int, monitor: Monitor) -> Problem:
    networks = DriveWalkNetworks(network)
    return build_problem(networks, generate_errands(networks, size, seed), monitor)


def _run(problem: Problem, method: str, effort: Effort, monitor: Monitor) -> float:
    return find_method(METHODS, method).solve(problem, effort, monitor).cost


EXPERIMENT = Experiment("stops", (2, 4, 6, 8, 10), "Weighted cost", METHODS, "streets", _generate, _run)
