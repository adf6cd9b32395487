"""The cheapest way to visit several cities. See docs/trips.md."""

from os import PathLike
from pathlib import Path
from typing import Any

from routescope._tables import table_options, warn_caller
from routescope.core.formats.reports.writing import write_report
from routescope.core.graph.map import Map
from routescope.core.monitor import Monitor
from routescope.core.paths.network import Network
from routescope.core.planning.methods import Effort, find_method
from routescope.core.trips.fares import Fares
from routescope.core.trips.inputs import GeneratedFares, Traveller, Visit
from routescope.core.trips.io import reading
from routescope.core.trips.io.calendar_file import CALENDAR_SUFFIX, write_calendar
from routescope.core.trips.io.report import trip_report
from routescope.core.trips.methods import METHODS
from routescope.core.trips.plan import Flight, Plan, Trip
from routescope.core.trips.planner import PLANNER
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
    """Read a fares table or a challenge file, zipped or not.

    Args:
        path: The file.
        options: What a table leaves open, such as `encoding`, `date_order`, `sheet` or `columns`.

    Raises:
        InputError: The file cannot be read. It names the lines at fault.
    """
    fares = reading.read_fares(path, table_options(**options), Monitor())
    warn_caller(fares.warnings)
    return fares


def plan_trip(
    fares: Fares | Map | Network,
    inputs: Traveller | None = None,
    method: str = "auto",
    *,
    seed: int = 0,
    time_limit_s: float | None = None,
    by_day: bool = False,
    monitor: Monitor | None = None,
) -> Plan:
    """Choose the order of the cities and the tickets. Prices are in the fares' own currency.

    Args:
        fares: From `read_fares`; or an air map, on which fares are generated as `inputs.generated` says; or a
            `Network` of one, whose closed airports and links get no fares.
        inputs: The home, the cities and the rules. A challenge file needs none.
        method: A key of `METHODS`.
        seed: The same seed gives the same plan, unless the time runs out.
        time_limit_s: Seconds of solving, after which the best trip so far is returned.
        by_day: Also price each day of departure, which may take the time limit once more.
        monitor: To follow or cancel the work from another thread.

    Raises:
        InputError: A place or a date is wrong, or the method refuses the trip.
        NoAnswerError: There is no trip. It says what stands in the way.
        CancelledError: It was cancelled before there was a trip.
    """
    find_method(METHODS, method)  # a wrong name is told before the work
    effort, monitor = Effort(seed, time_limit_s), monitor or Monitor()
    problem = PLANNER.build_problem(inputs or Traveller(), fares, monitor)
    plan = PLANNER.solve(problem, method, effort, monitor)
    return with_prices_by_day(problem, plan, monitor, time_limit_s) if by_day else plan


def export_trip(plan: Plan, path: str | PathLike[str]) -> None:
    """Write a plan's cheapest trip.

    Args:
        plan: From `plan_trip`.
        path: Its suffix decides the format: .ics (iCalendar), .csv, .xlsx, .geojson or .gpx.

    Raises:
        InputError: The suffix is not known, or the file cannot be written.
    """
    if Path(path).suffix.lower() == CALENDAR_SUFFIX:
        warn_caller(write_calendar(Path(path), plan))
    else:
        write_report(path, trip_report(plan))
