"""The trip as a mixed-integer programme on the time-expanded graph, solved by HiGHS."""

import threading
from typing import Any

import numpy as np

from routescope.core.errors import InputError
from routescope.core.monitor import Monitor
from routescope.core.planning.methods import Effort
from routescope.core.trips.plan import Plan
from routescope.core.trips.problem import TripProblem
from routescope.core.trips.solvers.search import TripSearch
from routescope.core.trips.solvers.time_expanded import TimeExpandedGraph, Tour

MAX_COLUMNS = 200_000
_DEFAULT_LIMIT_S = 60.0
_GRACE_S = 0.5


def solve_mip(problem: TripProblem, effort: Effort, monitor: Monitor) -> Plan:
    import highspy

    run = TripSearch(problem, "mip", monitor)
    stays = run.stays
    if len(stays.head) > MAX_COLUMNS:
        raise InputError(
            f"The MIP would have {len(stays.head):,} columns, and its limit is {MAX_COLUMNS:,}. "
            "Use the method auto."
        )
    if run.proven:
        return run.finish()
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    _add_path(highs, stays)
    _add_pins(highs, stays, problem)
    if run.typed:
        _start_from(highs, stays, run.typed)
    limit_s = effort.time_limit_s or _DEFAULT_LIMIT_S
    for option, value in {
        "time_limit": float(limit_s),
        "random_seed": effort.seed,
        "mip_rel_gap": 0.0,
        "presolve": "off",  # its probing takes longer than the search
    }.items():
        highs.setOptionValue(option, value)
    monitor.start_clock("Solving the MIP", limit_s)
    if _optimise(highs, run):
        statuses = highspy.HighsModelStatus
        run.proven = highs.getModelStatus() in (statuses.kOptimal, statuses.kInfeasible)
        if highs.getSolution().value_valid:
            run.bound = max(run.bound, highs.getInfo().mip_dual_bound)
            _keep(run, highs.getSolution().col_value)
    return run.finish()


def _keep(run: TripSearch, values: Any) -> None:
    run.keep([run.stays.tour(np.flatnonzero(np.asarray(values)[: len(run.stays.head)] > 0.5))])


def _optimise(highs: Any, run: TripSearch) -> bool:
    """Returns whether HiGHS has ended. Inside a long LP it heeds no interrupt, and is left to end."""
    found: list[np.ndarray] = []
    bounds = [0.0]

    def poll(event: Any) -> None:
        bounds[0] = max(bounds[0], event.data_out.mip_dual_bound)
        if run.monitor.should_stop:
            event.interrupt()

    def collect() -> None:
        run.bound = bounds[0] if np.isfinite(bounds[0]) else 0.0
        while found:
            _keep(run, found.pop(0))

    highs.cbMipInterrupt.subscribe(poll)
    highs.cbMipImprovingSolution.subscribe(lambda event: found.append(np.array(event.data_out.mip_solution)))
    solver = threading.Thread(target=highs.run)
    solver.start()
    while solver.is_alive() and not run.monitor.should_stop:
        solver.join(0.05)
        collect()
    solver.join(_GRACE_S)
    collect()
    return not solver.is_alive()


def _add_path(highs: Any, stays: TimeExpandedGraph) -> None:
    """A column for each arc. Rows: one unit flows from the first node to the last, and enters each city."""
    arcs, nodes = len(stays.head), len(stays.city)
    sides = np.concatenate([[-1.0], np.zeros(nodes - 2), np.ones(stays.city_count + 2)])
    none = np.empty(0, np.int32)
    highs.addRows(len(sides), sides, sides, 0, none, none, np.empty(0))
    rows = np.column_stack([stays.tail, stays.head, nodes + stays.city[stays.head]]).astype(np.int32).ravel()
    starts = np.arange(0, 3 * arcs, 3, dtype=np.int32)
    highs.addCols(
        arcs,
        stays.cost,
        np.zeros(arcs),
        np.ones(arcs),
        len(rows),
        starts,
        rows,
        np.tile([-1.0, 1.0, 1.0], arcs),
    )
    highs.changeColsIntegrality(arcs, np.arange(arcs, dtype=np.int32), np.ones(arcs, np.uint8))


def _start_from(highs: Any, stays: TimeExpandedGraph, tour: Tour) -> None:
    taken, node = np.zeros(len(stays.head)), 0
    for leg in tour.legs:
        arc = stays.first[node] + stays.leg[stays.first[node] : stays.first[node + 1]].tolist().index(leg)
        taken[arc], node = 1.0, stays.head[arc]
    highs.setSolution(len(taken), np.arange(len(taken), dtype=np.int32), taken)


def _add_pins(highs: Any, stays: TimeExpandedGraph, problem: TripProblem) -> None:
    """The graph knows no positions, so pins need a rank for each city, which grows along the trip."""
    if all(city.position is None for city in problem.cities):
        return
    count, arcs = stays.city_count, len(stays.head)
    for city in problem.cities:
        highs.addVar(*((0, count - 1) if city.position is None else (city.position, city.position)))
    pairs = stays.city[stays.tail].astype(np.int64) * (count + 1) + stays.city[stays.head]
    for pair in np.unique(pairs).tolist():
        origin, destination = divmod(pair, count + 1)
        if count not in (origin, destination):
            between = np.flatnonzero(pairs == pair)
            columns = np.array([*between, arcs + origin, arcs + destination], np.int32)
            highs.addRow(
                -np.inf, count - 1, len(columns), columns, np.array([count] * len(between) + [1, -1], float)
            )
