"""Crews for the algorithm lab, on generated timetables."""

from routescope.core.crew.io.generator import generate_crews
from routescope.core.crew.methods import METHODS
from routescope.core.crew.problem import Problem, build_problem
from routescope.core.monitor import Monitor
from routescope.core.paths.network import Network
from routescope.core.planning.methods import Effort, Experiment, find_method


def _generate(network: Network, size: int, seed: int, monitor: Monitor) -> Problem:
    return build_problem(generate_crews(size, seed))


def _run(problem: Problem, method: str, effort: Effort, monitor: Monitor) -> float:
    return find_method(METHODS, method).solve(problem, effort, monitor).cost


EXPERIMENT = Experiment("legs", (6, 10, 14, 18), "Idle ratio", METHODS, "any", _generate, _run)
