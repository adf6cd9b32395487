"""Cover a timetable with legal crew pairings. See docs/crew.md."""

from os import PathLike
from typing import Any

from routescope._tables import rows_of, table_options
from routescope.core.crew.costs import COSTS, Cost, Totals
from routescope.core.crew.example import example_crews
from routescope.core.crew.inputs import Base, Crews, Leg
from routescope.core.crew.io.reading import read_legs
from routescope.core.crew.io.rules_file import read_rules, write_rules
from routescope.core.crew.methods import METHODS
from routescope.core.crew.plan import Duty, Pairing, Plan
from routescope.core.crew.problem import build_problem
from routescope.core.crew.rules import Rules
from routescope.core.monitor import Monitor
from routescope.core.planning.methods import Effort, find_method

__all__ = [
    "COSTS",
    "METHODS",
    "Base",
    "Cost",
    "Crews",
    "Duty",
    "Leg",
    "Pairing",
    "Plan",
    "Rules",
    "Totals",
    "example_crews",
    "plan_crews",
    "read_rules",
    "read_timetable",
    "write_rules",
]


def plan_crews(
    crews: Crews,
    method: str = "auto",
    *,
    seed: int = 0,
    time_limit_s: float | None = None,
    monitor: Monitor | None = None,
) -> Plan:
    """Cover as many legs as can be, at least cost. Raises `NoAnswerError` if there is no plan at all."""
    solver, effort = find_method(METHODS, method), Effort(seed, time_limit_s)
    return solver.solve(build_problem(crews), effort, monitor or Monitor())


def read_timetable(path: str | PathLike[str], **options: Any) -> tuple[Leg, ...]:
    """Read a table of legs. Raises `InputError` with its bad lines, or if its dates are ambiguous."""
    return rows_of(read_legs(path, table_options(**options), dated=True))
