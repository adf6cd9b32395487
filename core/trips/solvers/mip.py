"""The trip as a mixed-integer programme on the time-expanded graph, solved by HiGHS."""

from contextlib import closing, suppress
from typing import Any

import numpy as np

from routescope.core.errors import InputError, RoutescopeError
from routescope.core.monitor import Monitor
from routescope.core.planning.methods import Effort
from routescope.core.trips.plan import Plan
from routescope.core.trips.problem import TripProblem
from routescope.core.trips.solvers.search import TripSearch, prepare
from routescope.core.trips.solvers.time_expanded import TimeExpandedGraph, Tour

MAX_COLUMNS = 200_000
_DEFAULT_LIMIT_S = 60.0


def mip_refusal(problem: TripProblem) -> str:
    """Connections take long to find, so with them the size is only known once the method runs."""
    with suppress(RoutescopeError):  # every method fails alike, and says why
        return "" if problem.inputs.connections else _too_large(prepare(problem, Monitor())[1])
    return ""


def _too_large(graph: TimeExpandedGraph) -> str:
    size = f"The MIP would have {len(graph.head):,} columns, and its limit is {MAX_COLUMNS:,}."
    return f"{size} Use the method auto." if len(graph.head) > MAX_COLUMNS else ""


def solve_mip(problem: TripProblem, effort: Effort, monitor: Monitor) -> Plan:
    from routescope.core.planning import highs

    state = TripSearch(problem, "mip", monitor)
    graph = state.graph
    if reason := _too_large(graph):
        raise InputError(reason)
    if state.proven:
        return state.finish()
    model = highs.new_model()
    _add_path(model, graph)
    _add_pins(model, graph, problem)
    start = _columns_of(graph, state.typed) if state.typed else None
    monitor.start_clock("Solving the MIP", effort.time_limit_s or _DEFAULT_LIMIT_S)
    state.keep([state.typed])
    # HiGHS looks at its own time limit more often than it asks whether to stop.
    options = {"random_seed": effort.seed, "time_limit": monitor.remaining_s}
    with closing(highs.solve_mip(model, monitor, start, **options)) as news:
        for values, bound, proven in news:
            state.bound = max(state.bound, bound if np.isfinite(bound) else 0.0)
            if values is not None:
                state.keep([graph.tour(np.flatnonzero(values[: len(graph.head)] > 0.5))])
            state.proven = proven
    return state.finish()


def _add_path(model: Any, graph: TimeExpandedGraph) -> None:
    """A column for each arc. Rows: one unit flows from the first node to the last, and enters each city."""
    arcs, nodes = len(graph.head), len(graph.city)
    sides = np.concatenate([[-1.0], np.zeros(nodes - 2), np.ones(graph.city_count + 2)])
    none = np.empty(0, np.int32)
    model.addRows(len(sides), sides, sides, 0, none, none, np.empty(0))
    rows = np.column_stack([graph.tail, graph.head, nodes + graph.city[graph.head]]).astype(np.int32).ravel()
    starts = np.arange(0, 3 * arcs, 3, dtype=np.int32)
    model.addCols(
        arcs,
        graph.cost,
        np.zeros(arcs),
        np.ones(arcs),
        len(rows),
        starts,
        rows,
        np.tile([-1.0, 1.0, 1.0], arcs),
    )
    model.changeColsIntegrality(arcs, np.arange(arcs, dtype=np.int32), np.ones(arcs, np.uint8))


def _columns_of(graph: TimeExpandedGraph, tour: Tour) -> np.ndarray:
    taken, node = np.zeros(len(graph.head)), 0
    for leg in tour.legs:
        arc = graph.first[node] + graph.leg[graph.first[node] : graph.first[node + 1]].tolist().index(leg)
        taken[arc], node = 1.0, graph.head[arc]
    return taken


def _add_pins(model: Any, graph: TimeExpandedGraph, problem: TripProblem) -> None:
    """The graph knows no positions, so pins need a rank for each city, which grows along the trip.

    With n cities, the row `rank[a] - rank[b] + n × (a flight from a to b is taken) <= n - 1` says
    `rank[b] >= rank[a] + 1` if one is, and nothing otherwise (Miller, Tucker and Zemlin).
    """
    if all(city.position is None for city in problem.cities):
        return
    count, arcs = graph.city_count, len(graph.head)
    for city in problem.cities:
        model.addVar(*((0, count - 1) if city.position is None else (city.position, city.position)))
    pairs = graph.city[graph.tail].astype(np.int64) * (count + 1) + graph.city[graph.head]
    for pair in np.unique(pairs).tolist():
        origin, destination = divmod(pair, count + 1)
        if count not in (origin, destination):
            between = np.flatnonzero(pairs == pair)
            columns = np.array([*between, arcs + origin, arcs + destination], np.int32)
            model.addRow(
                -np.inf, count - 1, len(columns), columns, np.array([count] * len(between) + [1, -1], float)
            )
