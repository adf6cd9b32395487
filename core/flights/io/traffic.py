"""A plan added up by link and by airport, for the map and the tables."""

from collections import defaultdict
from dataclasses import dataclass, field

from routescope.core.flights.plan import Plan


@dataclass
class LinkTraffic:
    """Both ways together."""

    ends: tuple[str, str]
    flights: int = 0
    passengers: int = 0
    load: float = 0.0


@dataclass
class AirportTraffic:
    flights: int = 0  # that leave
    departing: int = 0  # passengers whose journey begins here
    arriving: int = 0
    unserved: int = 0  # from here or to here
    rotations: list[int] = field(default_factory=list)


def link_traffic(plan: Plan) -> list[LinkTraffic]:
    """The busiest last."""
    links: dict[tuple[str, str], LinkTraffic] = {}
    for rotation in plan.rotations:
        for leg in rotation.legs:
            ends = min(leg.origin, leg.destination), max(leg.origin, leg.destination)
            link = links.get(ends) or links.setdefault(ends, LinkTraffic(ends))
            link.flights += 1
            link.passengers += leg.passengers
            link.load = link.passengers / (link.flights * plan.seats)
    return sorted(links.values(), key=lambda link: link.passengers)


def airport_traffic(plan: Plan) -> dict[str, AirportTraffic]:
    """Of every airport that has flights or unserved passengers, the busiest first."""
    airports: defaultdict[str, AirportTraffic] = defaultdict(AirportTraffic)
    for number, rotation in enumerate(plan.rotations):
        for leg in rotation.legs:
            airport = airports[leg.origin]
            airport.flights += 1
            if airport.rotations[-1:] != [number]:
                airport.rotations.append(number)
    for journey in plan.journeys:
        airports[journey.origin].departing += journey.count
        airports[journey.destination].arriving += journey.count
    for left in plan.unserved:
        airports[left.origin].unserved += left.count
        airports[left.destination].unserved += left.count
    return dict(sorted(airports.items(), key=lambda item: (-item[1].flights, -item[1].departing)))
