"""Carry an airline's passengers. See docs/flights.md."""

from os import PathLike
from typing import Any

from routescope._tables import rows_of, table_options
from routescope.core.crewing import crews_for, write_timetable
from routescope.core.flights.inputs import AircraftType, Airline, Demand, Gravity, Timing, WeatherLimits
from routescope.core.flights.io import demand, fleet_table
from routescope.core.flights.methods import METHODS
from routescope.core.flights.plan import Journey, Leg, Plan, Rotation, Timetable, Unserved
from routescope.core.flights.planner import PLANNER
from routescope.core.monitor import Monitor
from routescope.core.paths.network import Network
from routescope.core.planning.methods import Effort

__all__ = [
    "METHODS",
    "AircraftType",
    "Airline",
    "Demand",
    "Gravity",
    "Journey",
    "Leg",
    "Plan",
    "Rotation",
    "Timetable",
    "Timing",
    "Unserved",
    "WeatherLimits",
    "crews_for",
    "plan_flights",
    "read_demand",
    "read_fleet",
    "write_timetable",
]


def plan_flights(
    network: Network,
    airline: Airline,
    method: str = "auto",
    *,
    seed: int = 0,
    time_limit_s: float | None = None,
    monitor: Monitor | None = None,
) -> Plan:
    """Choose an airline's flights and who is on them, and perhaps their types and times.

    Args:
        network: An air map, with its closures.
        airline: The demand, the aircraft and the limits.
        method: A key of `METHODS`.
        seed: The same seed gives the same plan, unless the time runs short.
        time_limit_s: Seconds of solving; by default 8 to 45, by the size of the demand.
        monitor: Shows the progress and the best plan so far, and cancels from another thread.

    Returns:
        The plan, with times in hours. Passengers who cannot be carried are in `Plan.unserved`. It has a
        `timetable`, in minutes, if the airline is `timed` or has a fleet.

    Raises:
        InputError: The map has no airports, an airport or the method is unknown, or the demand is too large.
        CancelledError: It was cancelled before there was a plan.
    """
    return PLANNER.plan(airline, network, method, Effort(seed, time_limit_s), monitor)


def read_demand(path: str | PathLike[str], network: Network, **options: Any) -> tuple[Demand, ...]:
    """Read a table of `origin`, `destination`, `passengers` and perhaps `fare`, for one way each.

    Args:
        path: A CSV file or a workbook.
        network: The air map that the airports must be on.
        **options: How to read the table, such as `sheet` or `decimal`.

    Raises:
        InputError: The file cannot be read. It lists the bad lines, and those whose airports are unknown.
    """
    return rows_of(demand.read_demand(path, network.map, table_options(**options)))


def read_fleet(path: str | PathLike[str], **options: Any) -> tuple[AircraftType, ...]:
    """Read a table with the columns `type`, `seats`, `fuel_hours` or `range_km`, `cost_per_hour` and `count`.

    Args:
        path: A CSV file or a workbook.
        **options: How to read the table, such as `sheet` or `decimal`.

    Raises:
        InputError: The file cannot be read, a type is listed twice, or only some have a cost.
    """
    return rows_of(fleet_table.read_fleet(path, table_options(**options)))
