"""Drive, park and walk. See docs/errands.md."""

from os import PathLike
from typing import Any

from routescope._tables import rows_of, table_options
from routescope.core.errands.inputs import CarPark, Errands, Stop, Weights
from routescope.core.errands.io import reading
from routescope.core.errands.measuring import measurer_of
from routescope.core.errands.methods import METHODS
from routescope.core.errands.plan import Plan, Visit
from routescope.core.errands.planner import PLANNER
from routescope.core.monitor import Monitor
from routescope.core.paths.network import Network
from routescope.core.planning.methods import Effort

__all__ = [
    "METHODS",
    "CarPark",
    "Errands",
    "Plan",
    "Stop",
    "Visit",
    "Weights",
    "plan_errands",
    "read_car_parks",
    "read_stops",
]


def plan_errands(
    network: Network,
    errands: Errands,
    method: str = "auto",
    *,
    seed: int = 0,
    time_limit_s: float | None = None,
    monitor: Monitor | None = None,
) -> Plan:
    """Choose the order of the stops and their car parks. Lengths are in metres, and times in seconds.

    Args:
        network: A street map for the profile "car".
        errands: The start, the stops, the destination, the car parks and the weights.
        method: A key of `METHODS`.
        seed: The same seed gives the same plan, unless there is a time limit.
        time_limit_s: Seconds of solving, after which the best plan so far is returned.
        monitor: To follow or cancel the work from another thread.

    Raises:
        InputError: A place is not on the map, or the method refuses so many stops.
        NoAnswerError: A stop cannot be served. It says why.
        CancelledError: It was cancelled before there was a plan.
    """
    return PLANNER.plan(errands, network, method, Effort(seed, time_limit_s), monitor)


def read_stops(path: str | PathLike[str], network: Network, **options: Any) -> tuple[Stop, ...]:
    """Read a table of stops.

    Args:
        path: A CSV file or a workbook.
        network: On which the places must be.
        options: What the table leaves open, such as `encoding`, `decimal`, `sheet` or `columns`.

    Raises:
        InputError: It names the lines that cannot be read, or whose place is not on the network.
    """
    return rows_of(reading.read_stops(path, measurer_of(network).networks, table_options(**options)))


def read_car_parks(path: str | PathLike[str], network: Network, **options: Any) -> tuple[CarPark, ...]:
    """Read a table of car parks. The arguments and errors are those of `read_stops`."""
    return rows_of(reading.read_car_parks(path, measurer_of(network).networks, table_options(**options)))
