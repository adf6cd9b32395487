"""Run a search from point to point, and explain it when there is no route."""

import math
import time
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from routescope.core import wording
from routescope.core.errors import NoAnswerError
from routescope.core.graph.closures import Closures
from routescope.core.graph.conditions import Conditions
from routescope.core.graph.graph import Graph
from routescope.core.graph.rules.vehicle import ORDINARY_CAR
from routescope.core.messages import Message
from routescope.core.paths.cautions import cautions
from routescope.core.paths.query import NOWHERE, Query, VirtualEdge, along_one_edge, end_at
from routescope.core.paths.route import Path, Route
from routescope.core.paths.searches.algorithms import USE_BELLMAN_FORD, Search, find_algorithm
from routescope.core.paths.searches.bellman_ford import NegativeCycle
from routescope.core.paths.searches.classic import grow_tree, two_ended
from routescope.core.paths.searches.estimates import doubts
from routescope.core.paths.searches.hierarchy import Hierarchy, unpack
from routescope.core.paths.trace import Trace
from routescope.core.places.snapping import SnappedPoint, at_node, describe

_FREE = np.zeros(2)  # in mid-street a trip starts in either direction
_FEW_STATES = 1_000  # below this, ties matter more than speed


class NoRouteError(NoAnswerError):
    """`points[culprit]` is the end that is closed or cut off, and `pocket` the nodes cut off with it."""

    def __init__(self, reason: str, points: Sequence[SnappedPoint], culprit: int, pocket: np.ndarray) -> None:
        super().__init__(f"No route: {reason}")
        self.reason = reason
        self.points = tuple(points)
        self.culprit = culprit
        self.pocket = pocket
        self.trace: Trace | None = None  # of the search that failed, if it was recorded


class NegativeCycleError(NoAnswerError):
    """The cycle passes `nodes` by `edges`, and its `weight` is negative."""

    def __init__(self, conditions: Conditions, query: Query, cycle: NegativeCycle) -> None:
        map, nodes = conditions.map, query.arcs.nodes[query.arcs.tails[cycle.arcs]]
        first = int((map.name_ranks[nodes] if len(map.name_ranks) else nodes).argmin())
        self.nodes, self.edges = np.roll(nodes, -first), np.roll(query.arcs.edges[cycle.arcs], -first)
        self.weight = float(conditions.edge_metres[self.edges].sum())
        self.trace = Trace.of(query, cycle.steps) if cycle.steps else None
        said = (
            "No route is the best: the negative cycle {cycle} has the weight {weight}, so each time round "
            "it makes a route cheaper."
        )
        if len(self.edges) == 2 and self.edges[0] == self.edges[1] ^ 1:
            said += " An undirected edge of negative weight is such a cycle."
        listed = " → ".join(map.label(node) for node in [*self.nodes.tolist(), int(self.nodes[0])])
        super().__init__(Message("negative-cycle", said, cycle=listed, weight=map.weight_text(self.weight)))


class Failure(NamedTuple):
    """The first leg that has no route."""

    leg: int
    trace: Trace | None


def make_query(
    conditions: Conditions,
    by: str,
    start: SnappedPoint,
    goal: SnappedPoint | None,
    bound: float = math.inf,
    record: bool = False,
    estimate: str = "auto",
    factor: float = 1.0,
) -> Query:
    graph = (weights := conditions.weights(by)).graph
    leaving = end_at(conditions, weights, start, leaving=True)
    arriving = end_at(conditions, weights, goal, leaving=False) if goal else NOWHERE
    direct = along_one_edge(weights, leaving, arriving)
    bound, map, arcs = direct[0] if direct else bound, conditions.map, graph.arcs
    ranks = map.name_ranks[arcs.nodes] if len(map.name_ranks) else map.name_ranks
    in_order = record or arcs.state_count < _FEW_STATES or len(ranks) > 0 or map.has_negative_weights
    return Query(
        arcs, graph.positions, weights, leaving, arriving, bound, record, estimate, factor, ranks, in_order
    )


def path_of(query: Query, first_state: int, arcs: np.ndarray) -> Path:
    last_state = query.arcs.heads[arcs[-1]] if len(arcs) else first_state
    return Path(query.start.cheapest_at(first_state), arcs, query.goal.cheapest_at(last_state), query.arcs)


def route_of(
    conditions: Conditions,
    points: Sequence[SnappedPoint],
    paths: Sequence[Path],
    algorithm: str,
    by: str,
    settled: int,
    search_s: float = 0.0,
    trace: Trace | None = None,
    remarks: Sequence[str] = (),
) -> Route:
    metres = seconds = 0.0
    for path in paths:
        length, duration = path.totals(conditions)
        metres, seconds = metres + length, seconds + duration
    notes = (*[point.note for point in points if point.note], *remarks)
    if conditions.map.roads.kinds:
        notes += tuple(
            cautions(conditions.graph, np.concatenate([path.leg(conditions).edges for path in paths]))
        )
    details: Any = partial(tuple, (points, paths))
    return Route(metres, seconds, settled, algorithm, notes, search_s, conditions, details, trace, by)


def between_vertices(
    conditions: Conditions, hierarchy: Hierarchy, by: str, start: int | None, goal: int | None
) -> Route | None:
    """The hierarchy answers so quickly that all else is left until it is asked for. None if it cannot."""
    if start is None or goal is None or start == goal:
        return None
    graph, began = conditions.weights(by).graph, time.perf_counter()
    starts, goals = np.array(graph.start_states(start), np.int32), np.array(graph.states(goal), np.int32)
    first, edges, settled, cost, other = hierarchy.packed(
        (starts, _FREE[: len(starts)]), (goals, np.zeros(len(goals))), math.inf
    )
    if first < 0:
        return None
    details = partial(_unpacked, conditions, by, (start, goal), first, hierarchy.upward.parts, edges)
    if conditions.map.roads.kinds:  # its delays and its notes depend on the edges
        return route_of(conditions, *details(), "ch", by, settled, time.perf_counter() - began)
    metres, seconds = (cost, other) if by == "length" else (other, cost)
    return Route(
        metres, seconds, settled, "ch", (), time.perf_counter() - began, conditions, details, None, by
    )


def _unpacked(
    conditions: Conditions, by: str, nodes: tuple[int, int], first: int, parts: np.ndarray, edges: np.ndarray
) -> tuple[list[SnappedPoint], list[Path]]:
    path = Path(VirtualEdge(first), unpack(parts, edges), VirtualEdge(-1), conditions.weights(by).graph.arcs)
    return [at_node(conditions, node) for node in nodes], [path]


def find_route(
    conditions: Conditions,
    points: Sequence[SnappedPoint],
    algorithm: str,
    search: Search,
    by: str,
    record: bool,
    estimate: str = "auto",
    factor: float = 1.0,
) -> Route | Failure:
    """Raises `NegativeCycleError`."""
    paths, traces, settled, search_s = [], [], 0, 0.0
    method, remarks = find_algorithm(algorithm), list[str]()
    if conditions.map.has_negative_weights and method.optimal and not method.takes_negative:
        said = "Some weights are negative, so {title} can miss the best route.{remedy}"
        remarks.append(Message("negative-weights", said, USE_BELLMAN_FORD, title=method.title))
    for index, (start, goal) in enumerate(pairwise(points)):
        query = make_query(conditions, by, start, goal, math.inf, record, estimate, factor)
        began = time.perf_counter()
        try:
            found = search(query)
        except NegativeCycle as cycle:
            raise NegativeCycleError(conditions, query, cycle) from None
        search_s += time.perf_counter() - began
        settled += found.settled
        remarks += found.remarks
        if found.steps:
            traces.append(Trace.of(query, found.steps))
        if found.first_state >= 0:
            paths.append(path_of(query, found.first_state, found.arcs))
        elif direct := along_one_edge(query.weights, query.start, query.goal):
            paths.append(Path(direct[1], None, direct[2]))
        else:
            return Failure(index, Trace.join(traces) if traces else None)
        if method.is_steered:
            remarks += [each for each in doubts(conditions, query, method.optimal) if each not in remarks]
    trace = Trace.join(traces) if traces else None
    return route_of(conditions, points, paths, algorithm, by, settled, search_s, trace, remarks)


def closed_reason(conditions: Conditions, point: SnappedPoint) -> str | None:
    """Why nobody can be at a point, if that is so."""
    if conditions.open_nodes[point.node] if point.node >= 0 else conditions.open_links[point.link]:
        return None
    name = describe(conditions.map, point)
    if point.node >= 0 and not conditions.graph.has_node[point.node]:
        return f"{name} is not on a road that can be used by {conditions.graph.profile}."
    return f"{name} is closed."


def explain_failure(conditions: Conditions, points: Sequence[SnappedPoint], leg: int) -> NoRouteError:
    for index in (leg, leg + 1):
        if reason := closed_reason(conditions, points[index]):
            return NoRouteError(reason, points, index, np.zeros(0, np.int32))
    start, goal = points[leg : leg + 2]
    query = make_query(conditions, "length", start, goal)
    ahead, behind = (np.unique(query.arcs.nodes[grow_tree(query, back).order]) for back in (False, True))
    at_start = len(ahead) < len(behind)
    pocket, point = (ahead, start) if at_start else (behind, goal)
    others = len(pocket) - (point.node >= 0)
    noun = ("airport", "airports") if conditions.map.is_air else ("vertex", "vertices")
    amount = f"only {wording.count(others, *noun)}" if others else f"no other {noun[0]}"
    extent = f"It leads to {amount}." if at_start else f"It can be reached from {amount}."
    reason = f"{describe(conditions.map, point)} is cut off. {extent} {_cause(conditions, start, goal)}"
    return NoRouteError(reason.strip(), points, leg if at_start else leg + 1, pocket)


def _cause(conditions: Conditions, start: SnappedPoint, goal: SnappedPoint) -> str:
    def connected(under: Conditions, first: SnappedPoint, second: SnappedPoint) -> bool:
        query = make_query(under, "length", first, second)
        return query.bound < math.inf or two_ended(query).first_state >= 0

    closures = conditions.closures
    if closures and connected(Conditions(conditions.graph, Closures(), conditions.speeds), start, goal):
        if closures == Closures(max_leg_hours=closures.max_leg_hours, weather_seed=closures.weather_seed):
            return f"There would be a route with legs longer than {closures.max_leg_hours:g} hours."
        return "There would be a route without the closures."
    if (vehicle := conditions.graph.vehicle) != ORDINARY_CAR:
        ordinary = Conditions(Graph.of(conditions.map, conditions.graph.profile), closures, conditions.speeds)
        if connected(ordinary, start, goal):
            is_ordinary = replace(vehicle, avoid=()) == ORDINARY_CAR
            avoiding = f" without avoiding {wording.listing(list(vehicle.avoid))}" if vehicle.avoid else ""
            return f"There would be a route{'' if is_ordinary else ' for an ordinary car'}{avoiding}."
    if connected(conditions, goal, start):
        return "There is a route in the other direction."
    return ""
