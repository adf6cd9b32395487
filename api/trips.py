"""The cheapest way to visit several cities. See docs/trips.md."""

from os import PathLike
from pathlib import Path
from typing import Any

from routescope._tables import table_options, warn_caller
from routescope.core.formats.reports.writing import write_report
from routescope.core.graph.map import Map
from routescope.core.monitor import Monitor
from routescope.core.planning.methods import Effort, find_method
from routescope.core.trips.fares import Fares
from routescope.core.trips.inputs import GeneratedFares, Traveller, Visit
from routescope.core.trips.io import reading
from routescope.core.trips.io.calendar_file import CALENDAR_SUFFIX, write_calendar
from routescope.core.trips.io.report import trip_report
from routescope.core.trips.io.sources import fares_for
from routescope.core.trips.methods import METHODS
from routescope.core.trips.plan import Flight, Plan, Trip
from routescope.core.trips.problem import build_problem
from routescope.core.trips.solvers.departure_days import with_prices_by_day

__all__ = [
    "METHODS",
    "Fares",
    "Flight",
    "GeneratedFares",
    "Plan",
    "Traveller",
    "Trip",
    "Visit",
    "export_trip",
    "plan_trip",
    "read_fares",
]


def read_fares(path: str | PathLike[str], **options: Any) -> Fares:
    """Read a fares table or a challenge file, zipped or not."""
    fares = reading.read_fares(path, table_options(**options), Monitor())
    warn_caller(fares.warnings)
    return fares


def plan_trip(
    fares: Fares | Map,
    inputs: Traveller | None = None,
    method: str = "auto",
    *,
    seed: int = 0,
    time_limit_s: float | None = None,
    by_day: bool = False,
    monitor: Monitor | None = None,
) -> Plan:
    """Choose the order and the tickets. If there are none, `NoAnswerError` says what stands in the way.

    Given an air map, it generates fares as `inputs.generated` says. A challenge file needs no inputs.
    With `by_day`, the plan also has the price for each day of departure.
    """
    solver, effort, monitor = find_method(METHODS, method), Effort(seed, time_limit_s), monitor or Monitor()
    inputs = inputs or Traveller()
    problem = build_problem(fares if isinstance(fares, Fares) else fares_for(inputs, fares, monitor), inputs)
    plan = solver.solve(problem, effort, monitor)
    return with_prices_by_day(problem, plan, monitor) if by_day else plan


def export_trip(plan: Plan, path: str | PathLike[str]) -> None:
    """Write the cheapest trip as iCalendar (.ics), CSV, xlsx, GeoJSON or GPX, as the suffix says."""
    if Path(path).suffix.lower() == CALENDAR_SUFFIX:
        warn_caller(write_calendar(Path(path), plan))
    else:
        write_report(path, trip_report(plan))
