"""The default method: exact dynamic programming while it fits, and local search beyond that."""

from dataclasses import replace
from functools import cache
from itertools import islice

import numpy as np

from routescope.core.monitor import Monitor
from routescope.core.planning.deadline import alarm
from routescope.core.planning.methods import Effort
from routescope.core.trips.plan import Plan
from routescope.core.trips.problem import TripProblem
from routescope.core.trips.solvers.booking import book
from routescope.core.trips.solvers.dynamic.lagrangian import COLD, Estimates, Relaxation, settle
from routescope.core.trips.solvers.dynamic.programme import NO_CEILING, search
from routescope.core.trips.solvers.local_search.iterated import LocalSearch
from routescope.core.trips.solvers.search import KEPT_TRIPS, TripSearch
from routescope.core.trips.solvers.time_expanded import TimeExpandedGraph

_SURELY_SMALL = 14  # cities; the proof does not fail for so few, so the local search need not be compiled
_PROVE_FIRST = 22
_PROVE_AT_ALL = 45
_QUICK_WIDTH = 100_000
_FULL_WIDTH = 2_000_000  # holds 20 cities without slack on one day of departure, even if nothing is pruned
_RESCUE_WIDTHS = (3_000, 30_000, 300_000, 1_500_000)
_MOST_LABELS = 60_000_000  # over all positions, at 8 bytes each
_DEFAULT_LIMIT_S = 30.0
_NEVER = np.zeros(1, bool)


def solve_auto(problem: TripProblem, effort: Effort, monitor: Monitor) -> Plan:
    state = TripSearch(problem, "auto", monitor)
    _warm_up(len(problem.cities) > _SURELY_SMALL)
    monitor.start_clock("Searching", effort.time_limit_s or _DEFAULT_LIMIT_S)
    if not state.proven:
        with alarm(monitor) as stop:
            _solve(state, effort, stop)
    return state.finish()


def _solve(state: TripSearch, effort: Effort, stop: np.ndarray) -> None:
    count = state.graph.city_count
    relaxation, temperature = settle(state.graph, stop)
    guide, tight = relaxation.estimates(temperature), relaxation.estimates(COLD)
    state.bound = tight.bound
    state.keep([state.typed])
    # The first beam is too narrow to take long, so even the shortest time limit gives a trip.
    for width, flag in ((100, _NEVER), (3_000, stop)):
        state.keep(search(state.graph, guide, state.allowed, width, flag, keep=KEPT_TRIPS).tours)
    if count <= _PROVE_FIRST:
        _prove(state, guide, tight, stop)
    if not (state.tours or state.proven):
        _find_any(state, guide, stop)
    if state.proven or stop[0] or count < 2:
        return
    state.monitor.stage = "Improving"
    local = LocalSearch(state.problem, state.graph, guide, state.leg_days, state.tours, stop)
    generations = local.generations(effort.seed)
    for generation in islice(generations, 3):
        state.keep(generation)
    if _PROVE_FIRST < count <= _PROVE_AT_ALL:
        _prove(state, guide, tight, stop)
    state.monitor.stage = "Improving"
    idle, patience = 0, count // 3 + 5
    while not (state.proven or stop[0]) and (effort.time_limit_s or idle < patience or not state.tours):
        before = state.tours[:1]
        state.keep(next(generations, []))
        idle = idle + 1 if state.tours[:1] == before else 0


def _find_any(state: TripSearch, guide: Estimates, stop: np.ndarray) -> None:
    """Where fares are sparse, cheap beginnings lead to dead ends. So search blind to price, ever wider."""
    state.monitor.stage = "Looking for any trip"
    blind = replace(state.graph, cost=np.ones_like(state.graph.cost))
    relaxation = Relaxation(blind)
    relaxation.tune(1.0, 60, stop)
    estimates = relaxation.estimates(1.0)
    for width in _RESCUE_WIDTHS:
        width = min(width, _MOST_LABELS // blind.city_count)
        outcome = search(blind, estimates, state.allowed, width, stop)
        state.keep(book(state.graph, tour.order) for tour in outcome.tours)
        if state.tours:
            state.keep(search(state.graph, guide, state.allowed, width, stop).tours)
        state.proven = outcome.exact and not state.tours
        if state.tours or state.proven or stop[0]:
            return


def _prove(state: TripSearch, guide: Estimates, tight: Estimates, stop: np.ndarray) -> None:
    """Search everything below the best price. If that fits, search for the runners-up too."""
    state.monitor.stage = "Proving"
    days = np.unique(state.leg_days[state.graph.leg[: state.graph.first[1]]]).tolist()
    # The bound of one day of departure is far tighter than that of them all.
    state.proven = _exhaust(state, state.graph, tight, _QUICK_WIDTH, stop) or (
        all(_exhaust_day(state, day, stop) for day in days)
        if len(days) > 1
        else _exhaust(state, state.graph, tight, _FULL_WIDTH, stop)
    )
    if not (state.proven and state.tours):
        return
    state.monitor.stage = "Finding the runners-up"
    for estimates, runners_width in ((guide, 10_000), (tight, 200_000)):
        ceiling = state.tours[-1].cost if len(state.tours) == KEPT_TRIPS else NO_CEILING
        outcome = search(
            state.graph,
            estimates,
            state.allowed,
            runners_width,
            stop,
            ceiling,
            KEPT_TRIPS,
            estimates is tight,
        )
        state.keep(outcome.tours)
        if outcome.exact:
            return


def _exhaust(
    state: TripSearch, graph: TimeExpandedGraph, tight: Estimates, width: int, stop: np.ndarray
) -> bool:
    """Whether every trip of this graph that is below the best price has been seen."""
    ceiling = state.tours[0].cost if state.tours else NO_CEILING
    outcome = search(graph, tight, state.allowed, width, stop, ceiling, give_up=True)
    state.keep(outcome.tours)
    return outcome.exact


def _exhaust_day(state: TripSearch, day: int, stop: np.ndarray) -> bool:
    graph = state.graph.leaving_on(day, state.leg_days)
    if graph.missing_cities:
        return True
    relaxation, temperature = settle(graph, stop)
    ceiling = state.tours[0].cost if state.tours else NO_CEILING
    state.keep(search(graph, relaxation.estimates(temperature), state.allowed, 1_000, stop, ceiling).tours)
    return _exhaust(state, graph, relaxation.estimates(COLD), _FULL_WIDTH, stop)


@cache
def _warm_up(local_search: bool) -> None:
    """Load or compile the kernels on a trip to one city."""
    city, head = np.array([1, 0, 1], np.int32), np.array([1, 2], np.int32)
    graph = TimeExpandedGraph(
        1, city, np.array([0, 1, 1]), np.array([0, 1, 2, 2]), head, np.ones(2), head - 1, 1
    )
    allowed, leg_days = np.eye(2, dtype=bool), np.arange(2)
    relaxation, temperature = settle(graph, _NEVER)
    guide = relaxation.estimates(temperature)
    tour = search(graph, guide, allowed, 1, _NEVER).tours[0]
    if local_search:
        from routescope.core.trips.solvers.local_search.annealing import Annealer
        from routescope.core.trips.solvers.local_search.reordering import Reorderer

        Annealer(graph, leg_days, guide.rewards, allowed, np.zeros(2)).anneal(
            tour.order, None, range(1), 1.0, 1.0, 1, 0, _NEVER
        )
        Reorderer(graph, guide, leg_days, allowed, 1.0).polish(tour, 1, np.random.default_rng(0), _NEVER)
