"""Carry an airline's passengers. See docs/flights.md."""

from os import PathLike
from typing import Any

from routescope._tables import rows_of, table_options
from routescope.core.flights.inputs import Airline, Demand, Gravity, WeatherLimits
from routescope.core.flights.io import demand
from routescope.core.flights.methods import METHODS
from routescope.core.flights.plan import Journey, Leg, Plan, Rotation, Unserved
from routescope.core.flights.problem import build_problem
from routescope.core.monitor import Monitor
from routescope.core.paths.network import Network
from routescope.core.planning.methods import Effort, find_method

__all__ = [
    "METHODS",
    "Airline",
    "Demand",
    "Gravity",
    "Journey",
    "Leg",
    "Plan",
    "Rotation",
    "Unserved",
    "WeatherLimits",
    "plan_flights",
    "read_demand",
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
    """Choose the flights, and who is on them. Passengers who cannot be carried are in `Plan.unserved`."""
    solver, effort, monitor = find_method(METHODS, method), Effort(seed, time_limit_s), monitor or Monitor()
    return solver.solve(build_problem(network, airline, monitor), effort, monitor)


def read_demand(path: str | PathLike[str], network: Network, **options: Any) -> tuple[Demand, ...]:
    """Read a table of demand. Raises `InputError` with the lines whose airports are not on the network."""
    return rows_of(demand.read_demand(path, network.map, table_options(**options)))
