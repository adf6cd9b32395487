"""A plan as tables and lines to export."""

from collections.abc import Iterator

import numpy as np
from msgspec import structs

from routescope.core import wording
from routescope.core.flights.io.statistics import statistics_of
from routescope.core.flights.io.traffic import (
    airport_traffic,
    link_money,
    link_rows,
    link_traffic,
    type_traffic,
)
from routescope.core.flights.plan import Plan
from routescope.core.formats.reports.great_circle_lines import great_circle_lines
from routescope.core.formats.reports.report import Cell, Report, Sheet, Track, Waypoint
from routescope.core.graph.map import Map
from routescope.core.time_zones import clock_text

_FLIGHTS = ("flight", "rotation", "from", "to", "hours", "crew", "passengers", "seats")
_JOURNEYS = ("origin", "destination", "passengers", "flights", "own_route")
_AIRPORTS = ("airport", "name", "flights", "rotations", "crews", "departing", "arriving", "unserved")


def totals_text(plan: Plan) -> str:
    flights = wording.count(plan.statistics.flights, "flight")
    passengers = wording.count(plan.passengers, "passenger")
    aircraft = f" of {plan.aircraft:,} aircraft" if plan.aircraft else ""
    money = ("cost", plan.operating_cost), ("revenue", plan.revenue), ("margin", plan.margin)
    known = ", ".join(f"{name} {value:,.0f}" for name, value in money if value is not None)
    totals = f"{passengers} on {flights}{aircraft}, in {plan.flight_hours:,.1f} flight hours"
    return f"{totals} ({known})" if known else totals


def airport_nodes(map: Map) -> dict[str, int]:
    """The airports by the codes that plans name them with."""
    return {map.node_id(node): node for node in range(len(map.ids))} if map.is_air else {}


def flights_report(map: Map, plan: Plan) -> Report:
    """Flights and rotations are numbered from 1, as in the window. What the map lacks is not drawn."""
    nodes = airport_nodes(map)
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
        _flights(plan),
        Sheet("Statistics", ("statistic", "value"), statistics),
        Sheet("Journeys", _JOURNEYS, journeys),
        Sheet("Airports", _AIRPORTS, airports),
        Sheet("Unserved", ("origin", "destination", "passengers", "reason"), unserved),
        Sheet("Minimum load", ("min_load", "passengers", "flight_hours"), trade_off),
        *_further_sheets(plan),
    ]
    title = f"Flights from {plan.hub}" if plan.hub else f"Flights on {map.name}"
    return Report(title, sheets, _tracks(map, plan, nodes), waypoints, map.is_geographic, map.credit)


def _flights(plan: Plan) -> Sheet:
    timetable, rows = plan.timetable, []
    for number, rotation in enumerate(plan.rotations, 1):
        for leg in rotation.legs:
            row: list[Cell] = [
                leg.flight + 1,
                number,
                leg.origin,
                leg.destination,
                round(leg.hours, 3),
                leg.crew,
            ]
            row += [leg.passengers, plan.seats_of(rotation), *[rotation.type] * plan.has_fleet]
            if timetable:
                timed = timetable.flights[leg.flight]
                row += [
                    clock_text(timed.departure),
                    clock_text(timed.arrival),
                    timetable.aircraft[timed.aircraft].name,
                ]
            rows.append(row)
    header = (*_FLIGHTS, *["type"] * plan.has_fleet, *["departure", "arrival", "aircraft"] * bool(timetable))
    remarks = [f"{totals_text(plan)}.", *["Times are local."] * bool(timetable), *plan.notes]
    return Sheet("Flights", header, rows, " ".join(remarks))


def _further_sheets(plan: Plan) -> Iterator[Sheet]:
    """Of fares, a fleet and a timetable, where there are any."""
    if plan.revenue is not None and (links := link_rows(plan)):
        yield Sheet("Links", tuple(links[0]), [tuple(each.values()) for each in links], "Both ways together.")
    if types := type_traffic(plan):
        rows = [
            (name, own.seats, own.aircraft, own.flights, round(own.hours, 2), round(own.cost, 2) or None)
            for name, own in types.items()
        ]
        yield Sheet("Fleet", ("type", "seats", "aircraft", "flights", "hours", "cost"), rows)
    if timetable := plan.timetable:
        days = [
            (each.name, " > ".join(str(n + 1) for n in each.flights), timetable.aircraft[each.tomorrow].name)
            for each in timetable.aircraft
        ]
        yield Sheet("Aircraft", ("aircraft", "flights", "next_day_as"), days)
        header = "origin", "destination", "passengers", "airport", "wait_min"
        yield Sheet(
            "Untimed", header, list(map(structs.astuple, timetable.untimed)), "They wait too long to connect."
        )


def _tracks(map: Map, plan: Plan, nodes: dict[str, int]) -> list[Track]:
    links = [link for link in link_traffic(plan) if nodes.keys() >= set(link.ends)]
    ends = np.array([nodes[code] for link in links for code in link.ends], np.int64)
    lines = great_circle_lines(np.column_stack([map.x[ends], map.y[ends]]))
    tracks = []
    for link, own in zip(links, lines, strict=True):
        facts = {"flights": link.flights, "passengers": link.passengers, "load": round(link.load, 3)}
        facts |= {key: round(value, 2) for key, value in link_money(plan, link).items()}
        tracks.append(Track("–".join(link.ends), own, facts))
    return tracks
