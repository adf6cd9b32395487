"""A plan added up by link and by airport, for the map and the tables."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

from routescope.core.flights.plan import Plan


@dataclass
class LinkTraffic:
    """Both ways together."""

    ends: tuple[str, str]
    flights: int = 0
    passengers: int = 0
    seats: int = 0
    revenue: float = 0.0
    cost: float = 0.0

    @property
    def load(self) -> float:
        return self.passengers / self.seats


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
        seats, rate = plan.seats_of(rotation), rotation.cost and rotation.cost / rotation.hours
        for leg in rotation.legs:
            ends = min(leg.origin, leg.destination), max(leg.origin, leg.destination)
            link = links.get(ends) or links.setdefault(ends, LinkTraffic(ends))
            link.flights += 1
            link.passengers += leg.passengers
            link.seats += seats
            link.revenue += leg.revenue
            link.cost += rate * leg.hours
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


@dataclass
class TypeTraffic:
    seats: int
    aircraft: int | None = None  # without a timetable, it is not known
    flights: int = 0
    hours: float = 0.0
    cost: float = 0.0


def type_traffic(plan: Plan) -> dict[str, TypeTraffic]:
    """Of the fleet's types that fly, the largest first."""
    types: dict[str, TypeTraffic] = {}
    for rotation in plan.rotations if plan.has_fleet else ():
        own = types.setdefault(rotation.type, TypeTraffic(rotation.seats))
        own.flights += len(rotation.legs)
        own.hours += rotation.hours
        own.cost += rotation.cost
    for aircraft in plan.timetable.aircraft if plan.timetable and types else ():
        types[aircraft.type].aircraft = (types[aircraft.type].aircraft or 0) + 1
    return dict(sorted(types.items(), key=lambda item: -item[1].seats))


def link_money(plan: Plan, link: LinkTraffic) -> dict[str, float]:
    """Those of the revenue, the cost and the margin that the plan knows."""
    known = {"revenue": plan.revenue, "cost": plan.operating_cost, "margin": plan.margin}
    own = {"revenue": link.revenue, "cost": link.cost, "margin": link.revenue - link.cost}
    return {key: value for key, value in own.items() if known[key] is not None}


def link_rows(plan: Plan) -> list[dict[str, Any]]:
    """For JSON and exports, the busiest first."""
    return [
        {"airports": "–".join(link.ends), "flights": link.flights, "passengers": link.passengers}
        | {"load": round(link.load, 3)}
        | {key: round(value, 2) for key, value in link_money(plan, link).items()}
        for link in reversed(link_traffic(plan))
    ]
