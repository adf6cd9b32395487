"""Drive, park and walk. See docs/errands.md."""

from os import PathLike
from typing import Any

from routescope._tables import rows_of, table_options
from routescope.core.errands.inputs import CarPark, Errands, Stop, Weights
from routescope.core.errands.io import reading
from routescope.core.errands.methods import METHODS
from routescope.core.errands.networks import DriveWalkNetworks
from routescope.core.errands.plan import Plan, Visit
from routescope.core.errands.problem import build_problem
from routescope.core.monitor import Monitor
from routescope.core.paths.network import Network
from routescope.core.planning.methods import Effort, find_method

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
    """Choose the order of the stops and their car parks. Raises `NoAnswerError` if one cannot be served."""
    solver, effort, monitor = find_method(METHODS, method), Effort(seed, time_limit_s), monitor or Monitor()
    return solver.solve(build_problem(DriveWalkNetworks(network), errands, monitor), effort, monitor)


def read_stops(path: str | PathLike[str], network: Network, **options: Any) -> tuple[Stop, ...]:
    """Read a table of stops. Raises `InputError` with the lines whose place is not on the network."""
    return rows_of(reading.read_stops(path, DriveWalkNetworks(network), table_options(**options)))


def read_car_parks(path: str | PathLike[str], network: Network, **options: Any) -> tuple[CarPark, ...]:
    """Read a table of car parks. Raises `InputError` with the lines whose place is not on the network."""
    return rows_of(reading.read_car_parks(path, DriveWalkNetworks(network), table_options(**options)))
