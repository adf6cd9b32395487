"""An airline on a map: which airports work, who can be carried, and who cannot."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from routescope.core import wording
from routescope.core.errors import InputError
from routescope.core.flights.airways import Airways, QuickestJourneys
from routescope.core.flights.fleet import Fleet, fleet_of
from routescope.core.flights.inputs import Airline
from routescope.core.flights.io.demand import AirportFinder, Pairs, gravity_pairs, listed_pairs
from routescope.core.flights.io.weather import closed_by_metar
from routescope.core.flights.plan import ClosedAirport, Unserved
from routescope.core.graph.conditions import Conditions
from routescope.core.graph.map import Map
from routescope.core.graph.speeds import Speeds
from routescope.core.monitor import Monitor
from routescope.core.paths.network import Network

MAX_AIRPORTS = 5_000
MAX_FLIGHTS = 500_000  # that the demand would fill


@dataclass(frozen=True, eq=False)
class Problem:
    airline: Airline
    map: Map
    airways: Airways
    codes: list[str]  # of all airports
    hub: int | None
    pairs: Pairs  # those that can be carried
    quickest: QuickestJourneys
    stranded: tuple[Unserved, ...]
    closed: tuple[ClosedAirport, ...]
    notes: tuple[str, ...]
    speeds: Speeds

    @cached_property
    def fleet(self) -> Fleet:
        return fleet_of(self.airline, self.speeds)

    @property
    def bound(self) -> float:
        """The cost if nobody made a detour, and all flew in full aircraft of the cheapest seats."""
        return float(self.pairs.counts @ self.quickest.hours / (self.fleet.seats / self.fleet.rates).max())


def build_problem(network: Network, airline: Airline, monitor: Monitor) -> Problem:
    map, finder = network.map, AirportFinder(network.map)
    if len(map.ids) > MAX_AIRPORTS:
        raise InputError(
            f"The map has {len(map.ids):,} airports, and the limit for flights is {MAX_AIRPORTS:,}."
        )
    if airline.drop_losses and not (airline.has_fares and airline.has_costs):
        raise InputError(
            "To leave out what loses money, give the demand fares, and the fleet a cost per hour."
        )
    fleet = fleet_of(airline, network.conditions.speeds)
    monitor.report("Finding the airports")
    hub = finder.hub_of(airline)
    if airline.demand is None:
        wanted = gravity_pairs(finder, airline.gravity, hub)
    else:
        wanted = listed_pairs(finder, airline.demand)
    codes = map.node_ids(np.arange(len(map.ids)))
    reported, warnings = closed_by_metar(airline.metar_file, map, airline.weather_limits)
    conditions = _conditions(
        network.conditions, float(fleet.longest.max()), [codes[node] for node in reported]
    )
    closed = {
        node: f"{codes[node]} is closed by weather" + (f": {reported[node]}" if node in reported else "")
        for node in np.flatnonzero(conditions.closed.nodes).tolist()
    }
    airways = Airways(conditions)
    servable = airways.usable[wanted.origins] & airways.usable[wanted.destinations]
    pairs = wanted.take(servable)
    quickest = QuickestJourneys(airways, pairs.origins, pairs.destinations, monitor)
    if (flights := int(pairs.counts @ quickest.paths.lengths) // int(fleet.seats[0])) > MAX_FLIGHTS:
        raise InputError(f"The demand would fill {flights:,} flights, and the limit is {MAX_FLIGHTS:,}.")
    stranded = _stranded(wanted.take(~servable), codes, closed, airways, conditions)
    airports = tuple(ClosedAirport(codes[node], reason) for node, reason in closed.items())
    notes = [*finder.notes, *warnings]
    if airline.has_fares and (unpaid := sum(row.fare is None for row in airline.demand or ())):
        notes.append(f"There is no fare, and so no revenue, in {wording.count(unpaid, 'row')} of the demand.")
    return Problem(
        airline,
        map,
        airways,
        codes,
        hub,
        pairs,
        quickest,
        stranded,
        airports,
        tuple(notes),
        conditions.speeds,
    )


def _conditions(given: Conditions, longest: float, more_closed: list[str]) -> Conditions:
    longest = min(longest, given.closures.max_leg_hours or np.inf)
    closures = replace(given.closures, nodes=(*given.closures.nodes, *more_closed), max_leg_hours=longest)
    return Conditions(given.graph, closures, given.speeds)


def _stranded(
    pairs: Pairs, codes: list[str], closed: dict[int, str], airways: Airways, conditions: Conditions
) -> tuple[Unserved, ...]:
    if not len(pairs.counts):
        return ()
    any_range = Conditions(
        conditions.graph, replace(conditions.closures, max_leg_hours=None), conditions.speeds
    )
    too_far = any_range.components.labels == 0

    def reason(origin: int, destination: int) -> str:
        if origin in closed or destination in closed:
            return closed.get(origin) or closed[destination]
        node = destination if airways.usable[origin] else origin
        limit = f" with legs of at most {conditions.closures.max_leg_hours:g} h" if too_far[node] else ""
        return f"{codes[node]} is cut off from the main network{limit}"

    rows = zip(*(column.tolist() for column in pairs[:3]), strict=True)
    return tuple(Unserved(codes[one], codes[other], count, reason(one, other)) for one, other, count in rows)
