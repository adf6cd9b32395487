"""The types of aircraft as arrays. An airline without a fleet has one type, with no name."""

from typing import NamedTuple

import numpy as np

from routescope.core.errors import InputError
from routescope.core.flights.inputs import AircraftType, Airline, fleet_fault
from routescope.core.graph.speeds import Speeds

RANGE_TOLERANCE = 1e-9


class Fleet(NamedTuple):
    """The type with the most seats comes first."""

    names: tuple[str, ...]
    seats: np.ndarray
    longest: np.ndarray  # the hours of its longest flight, by its fuel and the crew's shift
    rates: np.ndarray  # the cost of an hour, which is 1 where none is given
    counts: np.ndarray  # infinite where there is no limit

    def reaches(self, hours: np.ndarray) -> np.ndarray:
        """For each of these flights' hours, which types can fly it."""
        return hours[:, None] <= self.longest * (1 + RANGE_TOLERANCE)


def fleet_of(airline: Airline, speeds: Speeds) -> Fleet:
    """Raises `InputError` if the types do not go together."""
    if fault := fleet_fault(airline.fleet):
        raise InputError(f"Row {fault[0] + 1} of the fleet: {fault[1]}")

    def longest(own: AircraftType) -> float:
        by_range = own.range_km and own.range_km / speeds.flight_kmh + speeds.flight_extra_min / 60
        return min(
            min(filter(None, (own.fuel_hours, by_range)), default=airline.fuel_hours), airline.shift_hours
        )

    owned = [own for own in airline.fleet if own.count != 0] or [AircraftType("", airline.seats)]
    types = sorted(owned, key=lambda own: -own.seats)
    return Fleet(
        tuple(own.type.strip() for own in types),
        np.array([own.seats for own in types], np.int64),
        np.array([longest(own) for own in types], float),
        np.array([own.cost_per_hour or 1 for own in types], float),
        np.array([own.count or np.inf for own in types], float),
    )
