"""What the lab needs to run a job's methods over growing sizes and seeds."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from routescope.core.monitor import Monitor
from routescope.core.paths.network import Network
from routescope.core.planning.methods import Effort
from routescope.core.planning.planner import Planner


@dataclass(frozen=True)
class Experiment:
    size_label: str  # what a size counts: "stops"
    sizes: tuple[int, ...]  # a default that finishes in seconds
    quality_label: str  # with its unit; less is better
    methods: Mapping[str, Any]  # the job's table; each entry has a `title`
    needs: Literal["streets", "air", "any"]
    generate: Callable[[Any, int, int, Monitor], Any]  # network, size, seed: a problem
    run: Callable[[Any, str, Effort, Monitor], float]  # problem, method: the quality
    # Steps, unlike seconds, are the same on every computer. They are asked of a method that has just run.
    steps_label: str = ""
    steps: Callable[[Any, str], float | None] = lambda problem, method: None
    on_one_core: bool = False  # its time is then the processor's, which other programs disturb less


def experiment_of(planner: Planner[Any, Any, Any, Any]) -> Experiment:
    samples = planner.samples

    def generate(network: Network, size: int, seed: int, monitor: Monitor) -> Any:
        return planner.build_problem(samples.generate(network, size, seed), network, monitor)

    def run(problem: Any, method: str, effort: Effort, monitor: Monitor) -> float:
        return planner.cost(problem, planner.solve(problem, method, effort, monitor))

    return Experiment(
        samples.size_label, samples.sizes, planner.cost_label, planner.methods, planner.needs, generate, run
    )
