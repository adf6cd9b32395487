"""Who wants to fly where: from a table, or from a gravity model."""

from collections.abc import Sequence
from os import PathLike
from typing import NamedTuple

import numpy as np

from routescope.core.errors import InputError
from routescope.core.flights.airways import positions
from routescope.core.flights.inputs import (
    DEMAND,
    MAX_MONEY,
    MAX_PAIRS,
    MAX_PASSENGERS,
    Airline,
    Demand,
    Gravity,
)
from routescope.core.formats.tables import Table, TableOptions, read_table
from routescope.core.graph.closures import Closures
from routescope.core.graph.conditions import Conditions
from routescope.core.graph.geometry import distance_m
from routescope.core.graph.graph import Graph
from routescope.core.graph.map import Map
from routescope.core.graph.speeds import Speeds
from routescope.core.paths.io.pairs import refuse_rows
from routescope.core.places.snapping import locate

_NEAR_M = 500_000.0  # nearer than this, distance no longer adds passengers
_SPREAD = 0.25  # of the logarithm of the random factor


class Pairs(NamedTuple):
    """Passengers by origin and destination, sorted by both."""

    origins: np.ndarray
    destinations: np.ndarray
    counts: np.ndarray
    fares: np.ndarray  # the mean of a pair's passengers; 0 where none is given

    @classmethod
    def summed(
        cls, origins: np.ndarray, destinations: np.ndarray, counts: np.ndarray, fares: np.ndarray
    ) -> "Pairs":
        keys, rows = np.unique(origins.astype(np.int64) << 32 | destinations, return_inverse=True)
        totals = np.bincount(rows, counts, len(keys)).astype(np.int64)
        means = np.bincount(rows, counts * fares, len(keys)) / np.maximum(totals, 1)
        return cls(keys >> 32, keys & 0xFFFFFFFF, totals, means).take(totals > 0)

    def take(self, rows: np.ndarray) -> "Pairs":
        return Pairs(*(column[rows] for column in self))

    def rows_of(self, origins: np.ndarray, destinations: np.ndarray) -> np.ndarray:
        """The row of each origin and destination, or -1."""
        return positions(self.origins << 32 | self.destinations, origins << 32 | destinations)


class AirportFinder:
    """Finds places as if nothing were closed, so that a storm moves nobody to another airport."""

    def __init__(self, map: Map) -> None:
        if not map.is_air:
            raise InputError(f"Flights need an air map, such as us-airports, and {map.name} has no airports.")
        self.map = map
        self.conditions = Conditions(Graph.of(map, "car"), Closures(), Speeds())
        self.notes: list[str] = []
        self._found: dict[str, int | str] = {}  # the airport, or why there is none

    def find(self, place: str) -> int:
        if place not in self._found:
            try:
                self._found[place] = self._locate(place)
            except InputError as error:
                self._found[place] = error.cause
        if isinstance(found := self._found[place], str):
            raise InputError(found)
        return found

    def _locate(self, place: str) -> int:
        spot = locate(self.conditions, place, prefer_main=False)
        if spot.note and len(place.strip()) <= 4:
            # A code that the map lacks must not pass for the start of another airport's name.
            raise InputError(f"'{place}' is no airport code on the map {self.map.name}.")
        if spot.note:
            self.notes.append(spot.note)
        return spot.node

    def hub_of(self, airline: Airline) -> int | None:
        try:
            return self.find(airline.hub) if airline.hub.strip() else None
        except InputError as error:
            raise InputError(f"The hub: {error.cause}") from None

    def ends(self, row: Demand) -> tuple[int, int]:
        origin, destination = self.find(row.origin), self.find(row.destination)
        if not 0 <= row.passengers <= MAX_PASSENGERS or row.passengers % 1:
            raise InputError(f"passengers must be a whole number from 0 to {MAX_PASSENGERS:,}.")
        if not 0 <= (row.fare or 0) <= MAX_MONEY:
            raise InputError(f"the fare must be from 0 to {MAX_MONEY:,}.")
        if origin == destination and row.passengers:
            raise InputError(f"the origin and the destination are both {self.map.node_id(origin)}.")
        return origin, destination


def read_demand(path: str | PathLike[str], map: Map, options: TableOptions) -> Table[Demand]:
    """Read a table of demand, and refuse it with every line whose airports are not on the map."""
    finder = AirportFinder(map)
    table = read_table(path, DEMAND, options, map.bounds)
    if len(table.rows) > MAX_PAIRS:
        raise InputError(f"there are {len(table.rows):,} rows, and the limit is {MAX_PAIRS:,}.", path)
    faults = []
    for line, row in zip(table.lines, table.rows, strict=True):
        try:
            finder.ends(row)
        except InputError as error:
            faults.append((line, error.cause))
    refuse_rows(table.file, faults, "rows")
    return table


def listed_pairs(finder: AirportFinder, rows: Sequence[Demand]) -> Pairs:
    """Rows of the same origin and destination add up."""
    found = []
    for number, row in enumerate(rows, 1):
        try:
            found.append((*finder.ends(row), row.passengers))
        except InputError as error:
            raise InputError(f"Row {number:,} of the demand: {error.cause}") from None
    origins, destinations, counts = np.array(found, np.int64).reshape(-1, 3).T
    return Pairs.summed(origins, destinations, counts, np.array([row.fare or 0 for row in rows], float))


def gravity_pairs(finder: AirportFinder, gravity: Gravity, hub: int | None) -> Pairs:
    """Demand within the map's largest component. It ignores closures, so that their cost can be seen."""
    map, rng = finder.map, np.random.default_rng(gravity.seed)
    airports = np.flatnonzero(finder.conditions.components.labels == 0)
    mass = finder.conditions.graph.degrees.astype(float)
    if hub is None:
        ones, others = (airports[side] for side in np.triu_indices(len(airports), 1))
    else:
        others = airports[airports != hub]
        ones = np.full(len(others), hub)
    if not len(ones):
        raise InputError(
            f"No two airports of {map.name} are linked both ways, so no demand can be generated."
        )
    metres = distance_m(map.space, map.x[ones], map.y[ones], map.x[others], map.y[others])
    pull = mass[ones] * mass[others] / np.maximum(metres, _NEAR_M)
    if (wanted := gravity.pairs // 2) < len(pull):
        # The least of these keys are a sample without replacement, in proportion to the pull.
        chosen = np.sort(np.argpartition(rng.exponential(size=len(pull)) / pull, wanted)[:wanted])
        ones, others, pull, metres = ones[chosen], others[chosen], pull[chosen], metres[chosen]
    shares = np.tile(np.sqrt(pull), 2) * rng.lognormal(0, _SPREAD, 2 * len(pull))
    counts = 1 + rng.multinomial((gravity.mean_passengers - 1) * len(shares), shares / shares.sum())
    fares = np.round((gravity.fare_per_km or 0) * np.maximum(metres, _NEAR_M) / 1000, 2)
    return Pairs.summed(np.r_[ones, others], np.r_[others, ones], counts, np.tile(fares, 2))


def generated_demand(map: Map, airline: Airline) -> tuple[Demand, ...]:
    """The gravity model's demand, as rows to edit."""
    finder = AirportFinder(map)
    pairs = gravity_pairs(finder, airline.gravity, finder.hub_of(airline))
    columns = map.node_ids(pairs.origins), map.node_ids(pairs.destinations), pairs.counts.tolist()
    fares = (round(fare, 2) or None for fare in pairs.fares.tolist())
    return tuple(Demand(*row) for row in zip(*columns, fares, strict=True))
