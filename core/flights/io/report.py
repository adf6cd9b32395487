"""A plan as tables and lines to export."""

import numpy as np

from routescope.core import wording
from routescope.core.flights.io.statistics import statistics_of
from routescope.core.flights.io.traffic import airport_traffic, link_traffic
from routescope.core.flights.plan import Plan
from routescope.core.formats.reports.great_circle_lines import great_circle_lines
from routescope.core.formats.reports.report import Cell, Report, Sheet, Track, Waypoint
from routescope.core.graph.map import Map

_FLIGHTS = ("flight", "rotation", "from", "to", "hours", "crew", "passengers", "seats")
_JOURNEYS = ("origin", "destination", "passengers", "flights", "own_route")
_AIRPORTS = ("airport", "name", "flights", "rotations", "crews", "departing", "arriving", "unserved")


def totals_text(plan: Plan) -> str:
    flights = wording.count(plan.statistics.flights, "flight")
    passengers = wording.count(plan.passengers, "passenger")
    return f"{passengers} on {flights}, in {plan.flight_hours:,.1f} flight hours"


def airport_nodes(map: Map) -> dict[str, int]:
    """The airports by the codes that plans name them with."""
    return {map.node_id(node): node for node in range(len(map.ids))} if map.is_air else {}


def flights_report(map: Map, plan: Plan) -> Report:
    """Flights and rotations are numbered from 1, as in the window. What the map lacks is not drawn."""
    nodes = airport_nodes(map)
    flights = [
        (
            leg.flight + 1,
            number,
            leg.origin,
            leg.destination,
            round(leg.hours, 3),
            leg.crew,
            leg.passengers,
            plan.seats,
        )
        for number, rotation in enumerate(plan.rotations, 1)
        for leg in rotation.legs
    ]
    journeys = [
        (
            each.origin,
            each.destination,
            each.count,
            " > ".join(str(n + 1) for n in each.flights),
            each.own_route,
        )
        for each in plan.journeys
    ]
    airports: list[tuple[Cell, ...]] = []
    waypoints = []
    for code, own in airport_traffic(plan).items():
        node, counts = nodes.get(code), (own.flights, len(own.rotations), plan.crews.get(code, 0))
        name = "" if node is None else map.airports[node].name
        airports.append((code, name, *counts, own.departing, own.arriving, own.unserved))
        if node is not None:
            facts = dict(zip(_AIRPORTS[2:], airports[-1][2:], strict=True))
            waypoints.append(Waypoint(code, float(map.x[node]), float(map.y[node]), facts))
    unserved = [(each.origin, each.destination, each.count, each.reason) for each in plan.unserved]
    statistics = [(each.title, each.value and round(each.value, 4)) for each in statistics_of(plan)]
    trade_off = [(each.min_load, each.passengers, round(each.flight_hours, 2)) for each in plan.trade_off]
    sheets = [
        Sheet("Flights", _FLIGHTS, flights, " ".join([f"{totals_text(plan)}.", *plan.notes])),
        Sheet("Statistics", ("statistic", "value"), statistics),
        Sheet("Journeys", _JOURNEYS, journeys),
        Sheet("Airports", _AIRPORTS, airports),
        Sheet("Unserved", ("origin", "destination", "passengers", "reason"), unserved),
        Sheet("Minimum load", ("min_load", "passengers", "flight_hours"), trade_off),
    ]
    title = f"Flights from {plan.hub}" if plan.hub else f"Flights on {map.name}"
    return Report(title, sheets, _tracks(map, plan, nodes), waypoints, map.is_geographic, map.credit)


def _tracks(map: Map, plan: Plan, nodes: dict[str, int]) -> list[Track]:
    links = [link for link in link_traffic(plan) if nodes.keys() >= set(link.ends)]
    ends = np.array([nodes[code] for link in links for code in link.ends], np.int64)
    lines = great_circle_lines(np.column_stack([map.x[ends], map.y[ends]]))
    tracks = []
    for link, own in zip(links, lines, strict=True):
        facts = {"flights": link.flights, "passengers": link.passengers, "load": round(link.load, 3)}
        tracks.append(Track("–".join(link.ends), own, facts))
    return tracks
