"""The record of a job, which the API, the commands, the window, the lab and project files all go through."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Generic, Literal, TypeVar

from routescope.core.errors import RoutescopeError
from routescope.core.formats.reports.report import Report
from routescope.core.monitor import Monitor
from routescope.core.planning.methods import Effort, Method, Plan, Problem, find_method

Inputs = TypeVar("Inputs")
Setting = TypeVar("Setting")  # what the inputs are planned on: a `Network`, or what a job takes in its place


class BrokenPlanError(RoutescopeError):
    """A plan breaks a rule of its problem."""


@dataclass(frozen=True)
class Samples(Generic[Inputs, Setting]):
    """Generated inputs of any size, for the lab and for tests."""

    size_label: str  # what a size counts: "stops"
    sizes: tuple[int, ...]  # a default that finishes in seconds
    generate: Callable[[Setting, int, int], Inputs]  # from a size and a seed


@dataclass(frozen=True)
class Planner(Generic[Inputs, Setting, Problem, Plan]):
    inputs_type: type[Inputs]
    plan_type: type[Plan]
    needs: Literal["streets", "air", "any"]
    build_problem: Callable[[Inputs, Setting, Monitor], Problem]
    methods: Mapping[str, Method[Problem, Plan]]
    # Judges a plan's decisions afresh, and returns it with this problem's figures. Raises `BrokenPlanError`.
    evaluate: Callable[[Problem, Plan], Plan]
    cost: Callable[[Problem, Plan], float]  # less is better, in the evaluator's order
    cost_label: str  # with its unit
    # It must also report a plan that no longer fits the map, if need be without its tracks.
    report: Callable[[Inputs, Plan, Setting, Monitor], Report]
    samples: Samples[Inputs, Setting]
    # Exports that are no report, by suffix.
    writers: Mapping[str, Callable[[Path, Inputs, Plan, Setting, Monitor], object]] = field(
        default_factory=dict
    )

    def solve(self, problem: Problem, method: str, effort: Effort, monitor: Monitor) -> Plan:
        return find_method(self.methods, method).run(problem, effort, monitor)

    def plan(
        self, inputs: Inputs, setting: Setting, method: str, effort: Effort, monitor: Monitor | None = None
    ) -> Plan:
        """Build the problem and solve it."""
        find_method(self.methods, method)  # a wrong name is told before the work
        monitor = monitor or Monitor()
        return self.solve(self.build_problem(inputs, setting, monitor), method, effort, monitor)
