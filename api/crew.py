"""Cover a timetable with legal crew pairings. See docs/crew.md."""

from collections.abc import Iterable
from dataclasses import replace
from os import PathLike
from typing import Any

from routescope._tables import rows_of, table_options
from routescope.core.crew.costs import COSTS, Cost, Totals
from routescope.core.crew.example import example_crews
from routescope.core.crew.inputs import Base, Crews, Leg
from routescope.core.crew.io.reading import read_legs
from routescope.core.crew.io.rules_file import read_rules, write_rules
from routescope.core.crew.kept import keep
from routescope.core.crew.methods import METHODS
from routescope.core.crew.plan import Duty, Pairing, Plan
from routescope.core.crew.planner import PLANNER
from routescope.core.crew.problem import build_problem
from routescope.core.crew.rules import Rules
from routescope.core.monitor import Monitor
from routescope.core.planning.methods import Effort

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
    "keep_pairings",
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
    """Cover as many legs as can be with legal pairings, at least cost.

    Args:
        crews: The timetable, the bases, the rules and the cost.
        method: A key of `METHODS`.
        seed: The same seed gives the same plan, unless the time runs out.
        time_limit_s: Seconds of solving, 60 by default. A first plan is always finished.
        monitor: Shows the progress and the best plan so far, and cancels from another thread.

    Returns:
        The plan, with times in minutes. Legs without a crew are in `Plan.uncovered`, with the reason.

    Raises:
        InputError: A leg cannot be flown as written, there is no base, or the method refuses the timetable.
        NoAnswerError: There is no legal pairing, or a base cannot get its least hours.
        CancelledError: It was cancelled before there was a plan.
    """
    return PLANNER.plan(crews, None, method, Effort(seed, time_limit_s), monitor)


def keep_pairings(crews: Crews, pairings: Iterable[Pairing]) -> Crews:
    """Lock pairings, so that `plan_crews` plans only the rest.

    Args:
        crews: The inputs that the pairings were planned for.
        pairings: Some or all of that plan's.

    Returns:
        The inputs with these pairings in `kept`. Their legs may then be changed or cancelled: a pairing that
        no longer holds is planned again, and `Plan.notes` says why.

    Raises:
        InputError: A leg cannot be flown as written, or there is no base.
    """
    return replace(crews, kept=keep(build_problem(crews), pairings))


def read_timetable(path: str | PathLike[str], **options: Any) -> tuple[Leg, ...]:
    """Read a table of legs: `flight`, `from`, `to`, `departure`, `arrival` and `aircraft`, in local times.

    It may also have `days` of the week and a `type` of aircraft.

    Args:
        path: A CSV file or a workbook. Without a header, the columns are taken in that order.
        **options: How to read the table, such as `sheet` or `date_order`.

    Raises:
        InputError: The file has bad lines, which it lists, or its dates could be read in two ways.
    """
    return rows_of(read_legs(path, table_options(**options), dated=True))
