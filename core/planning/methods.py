"""A way to solve a problem, and how hard it should try."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Generic, TypeVar

from routescope.core.errors import InputError
from routescope.core.monitor import Monitor

Problem = TypeVar("Problem")
Plan = TypeVar("Plan")
Item = TypeVar("Item")

SEEDS = 2**31


@dataclass(frozen=True)
class Effort:
    """The seed, and the seconds of solving. Without a limit, each method has a default of its own."""

    seed: int = 0
    time_limit_s: float | None = None

    def __post_init__(self) -> None:
        if not 0 <= self.seed < SEEDS:
            raise InputError(f"The seed must be from 0 to {SEEDS - 1:,}, not {self.seed}.")
        if self.time_limit_s is not None and not 0 < self.time_limit_s < math.inf:
            raise InputError(f"The time limit must be a positive number of seconds, not {self.time_limit_s}.")


def _takes_all(problem: object) -> str:
    return ""


@dataclass(frozen=True)
class Method(Generic[Problem, Plan]):
    """`solve` returns its best plan when it is cancelled or out of time, and raises if it has none yet."""

    title: str
    explanation: str
    solve: Callable[[Problem, Effort, Monitor], Plan]
    refusal: Callable[[Problem], str] = _takes_all  # why it will not take a problem, or nothing; it is quick

    def run(self, problem: Problem, effort: Effort, monitor: Monitor) -> Plan:
        """Solve, or raise `InputError` with the refusal."""
        if reason := self.refusal(problem):
            raise InputError(reason)
        return self.solve(problem, effort, monitor)


def find_method(methods: Mapping[str, Item], name: str) -> Item:
    if name not in methods:
        raise InputError(f"There is no method '{name}'. Choose from {', '.join(methods)}.")
    return methods[name]
