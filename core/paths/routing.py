"""Run a search from spot to spot, and explain it when there is no route."""

import math
import time
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from routescope.core import wording
from routescope.core.errors import NoAnswerError
from routescope.core.graph.closures import Closures
from routescope.core.graph.conditions import Conditions
from routescope.core.paths.query import NOWHERE, Query, along_one_edge, end_at
from routescope.core.paths.route import Leg, Route
from routescope.core.paths.searches.algorithms import Search
from routescope.core.paths.searches.classic import grow_tree, two_ended
from routescope.core.paths.trace import Trace
from routescope.core.places.snapping import SnappedPoint, describe


class NoRouteError(NoAnswerError):
    """`spots[culprit]` is the end that is closed or cut off, and `pocket` the nodes cut off with it."""

    def __init__(self, reason: str, spots: Sequence[SnappedPoint], culprit: int, pocket: np.ndarray) -> None:
        super().__init__(f"No route: {reason}")
        self.reason = reason
        self.spots = tuple(spots)
        self.culprit = culprit
        self.pocket = pocket


def make_query(
    conditions: Conditions,
    by: str,
    start: SnappedPoint,
    goal: SnappedPoint | None,
    bound: float = math.inf,
    record: bool = False,
) -> Query:
    graph, weights = conditions.graph, conditions.weights(by)
    leaving = end_at(conditions, weights, start, leaving=True)
    arriving = end_at(conditions, weights, goal, leaving=False) if goal else NOWHERE
    direct = along_one_edge(weights, leaving, arriving)
    return Query(
        graph.arcs, graph.positions, weights, leaving, arriving, direct[0] if direct else bound, record
    )


def leg_of(conditions: Conditions, query: Query, first_state: int, arcs: np.ndarray) -> Leg:
    last_state = query.arcs.heads[arcs[-1]] if len(arcs) else first_state
    return Leg.through(conditions, query.start.door(first_state), arcs, query.goal.door(last_state))


def route_of(
    conditions: Conditions,
    spots: Sequence[SnappedPoint],
    legs: Sequence[Leg],
    algorithm: str,
    settled: int,
    search_s: float = 0.0,
    trace: Trace | None = None,
) -> Route:
    metres, seconds = map(sum, zip(*[leg.totals(conditions) for leg in legs], strict=True))
    notes = tuple(spot.note for spot in spots if spot.note)
    return Route(
        metres, seconds, settled, algorithm, notes, search_s, conditions, tuple(spots), tuple(legs), trace
    )


def find_route(
    conditions: Conditions,
    spots: Sequence[SnappedPoint],
    algorithm: str,
    search: Search,
    by: str,
    record: bool,
) -> Route | int:
    """The route through the spots, or the index of the first leg that has none."""
    legs, traces, settled, search_s = [], [], 0, 0.0
    for index, (start, goal) in enumerate(pairwise(spots)):
        query = make_query(conditions, by, start, goal, record=record)
        began = time.perf_counter()
        found = search(query)
        search_s += time.perf_counter() - began
        settled += found.settled
        if found.first_state >= 0:
            legs.append(leg_of(conditions, query, found.first_state, found.arcs))
        elif direct := along_one_edge(query.weights, query.start, query.goal):
            legs.append(Leg.within_edge(*direct[1:]))
        else:
            return index
        if found.steps:
            traces.append(Trace.of(query, found.steps))
    return route_of(
        conditions, spots, legs, algorithm, settled, search_s, Trace.join(traces) if traces else None
    )


def closed_reason(conditions: Conditions, spot: SnappedPoint) -> str | None:
    """Why nobody can be at a spot, if that is so."""
    if conditions.open_nodes[spot.node] if spot.node >= 0 else conditions.open_links[spot.link]:
        return None
    name = describe(conditions.map, spot)
    if spot.node >= 0 and not conditions.graph.has_node[spot.node]:
        return f"{name} is not on a road that can be used by {conditions.graph.profile}."
    return f"{name} is closed."


def explain_failure(conditions: Conditions, spots: Sequence[SnappedPoint], leg: int) -> NoRouteError:
    for index in (leg, leg + 1):
        if reason := closed_reason(conditions, spots[index]):
            return NoRouteError(reason, spots, index, np.zeros(0, np.int32))
    start, goal = spots[leg : leg + 2]
    query = make_query(conditions, "length", start, goal)
    ahead, behind = (np.unique(query.arcs.nodes[grow_tree(query, back).order]) for back in (False, True))
    at_start = len(ahead) < len(behind)
    pocket, spot = (ahead, start) if at_start else (behind, goal)
    others = len(pocket) - (spot.node >= 0)
    noun = ("airport", "airports") if conditions.map.is_air else ("vertex", "vertices")
    amount = f"only {wording.count(others, *noun)}" if others else f"no other {noun[0]}"
    extent = f"It leads to {amount}." if at_start else f"It can be reached from {amount}."
    reason = f"{describe(conditions.map, spot)} is cut off. {extent} {_cause(conditions, start, goal)}"
    return NoRouteError(reason.strip(), spots, leg if at_start else leg + 1, pocket)


def _cause(conditions: Conditions, start: SnappedPoint, goal: SnappedPoint) -> str:
    def connected(under: Conditions, first: SnappedPoint, second: SnappedPoint) -> bool:
        query = make_query(under, "length", first, second)
        return query.bound < math.inf or two_ended(query, guided=False).first_state >= 0

    closures = conditions.closures
    if closures and connected(Conditions(conditions.graph, Closures(), conditions.speeds), start, goal):
        if closures == Closures(max_leg_hours=closures.max_leg_hours, weather_seed=closures.weather_seed):
            return f"There would be a route with legs longer than {closures.max_leg_hours:g} hours."
        return "There would be a route without the closures."
    if connected(conditions, goal, start):
        return "There is a route in the other direction."
    return ""
