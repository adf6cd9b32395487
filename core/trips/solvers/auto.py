"""The default method: exact dynamic programming while it fits, and local search beyond that."""

from dataclasses import replace
from functools import cache
from itertools import islice

import numpy as np

from routescope.core.monitor import Monitor
from routescope.core.planning.methods import Effort
from routescope.core.trips.plan import Plan
from routescope.core.trips.problem import TripProblem
from routescope.core.trips.solvers.booking import book
from routescope.core.trips.solvers.dynamic.lagrangian import COLD, Estimates, Relaxation, settle
from routescope.core.trips.solvers.dynamic.programme import NO_CEILING, search
from routescope.core.trips.solvers.local_search.iterated import LocalSearch
from routescope.core.trips.solvers.search import KEPT_TRIPS, TripSearch, alarm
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
    run = TripSearch(problem, "auto", monitor)
    _warm_up(len(problem.cities) > _SURELY_SMALL)
    monitor.start_clock("Searching", effort.time_limit_s or _DEFAULT_LIMIT_S)
    if not run.proven:
        with alarm(monitor) as stop:
            _solve(run, effort, stop)
    return run.finish()


def _solve(run: TripSearch, effort: Effort, stop: np.ndarray) -> None:
    count = run.stays.city_count
    relaxation, temperature = settle(run.stays, stop)
    guide, tight = relaxation.estimates(temperature), relaxation.estimates(COLD)
    run.bound = tight.bound
    run.keep([run.typed])
    # The first beam is too narrow to take long, so even the shortest time limit gives a trip.
    for width, flag in ((100, _NEVER), (3_000, stop)):
        run.keep(search(run.stays, guide, run.allowed, width, flag, keep=KEPT_TRIPS).tours)
    if count <= _PROVE_FIRST:
        _prove(run, guide, tight, stop)
    if not (run.tours or run.proven):
        _find_any(run, guide, stop)
    if run.proven or stop[0] or count < 2:
        return
    run.monitor.stage = "Improving"
    local = LocalSearch(run.problem, run.stays, guide, run.leg_days, run.tours, stop)
    broods = local.broods(effort.seed)
    for brood in islice(broods, 3):
        run.keep(brood)
    if _PROVE_FIRST < count <= _PROVE_AT_ALL:
        _prove(run, guide, tight, stop)
    run.monitor.stage = "Improving"
    idle, patience = 0, count // 3 + 5
    while not (run.proven or stop[0]) and (effort.time_limit_s or idle < patience or not run.tours):
        before = run.tours[:1]
        run.keep(next(broods, []))
        idle = idle + 1 if run.tours[:1] == before else 0


def _find_any(run: TripSearch, guide: Estimates, stop: np.ndarray) -> None:
    """Where fares are sparse, cheap beginnings lead to dead ends. So search blind to price, ever wider."""
    run.monitor.stage = "Looking for any trip"
    blind = replace(run.stays, cost=np.ones_like(run.stays.cost))
    relaxation = Relaxation(blind)
    relaxation.tune(1.0, 60, stop)
    estimates = relaxation.estimates(1.0)
    for width in _RESCUE_WIDTHS:
        width = min(width, _MOST_LABELS // blind.city_count)
        outcome = search(blind, estimates, run.allowed, width, stop)
        run.keep(book(run.stays, tour.order) for tour in outcome.tours)
        if run.tours:
            run.keep(search(run.stays, guide, run.allowed, width, stop).tours)
        run.proven = outcome.exact and not run.tours
        if run.tours or run.proven or stop[0]:
            return


def _prove(run: TripSearch, guide: Estimates, tight: Estimates, stop: np.ndarray) -> None:
    """Search everything below the best price. If that fits, search for the runners-up too."""
    run.monitor.stage = "Proving"
    days = np.unique(run.leg_days[run.stays.leg[: run.stays.first[1]]]).tolist()
    # The bound of one day of departure is far tighter than that of them all.
    run.proven = _exhaust(run, run.stays, tight, _QUICK_WIDTH, stop) or (
        all(_exhaust_day(run, day, stop) for day in days)
        if len(days) > 1
        else _exhaust(run, run.stays, tight, _FULL_WIDTH, stop)
    )
    if not (run.proven and run.tours):
        return
    run.monitor.stage = "Finding the runners-up"
    for estimates, runners_width in ((guide, 10_000), (tight, 200_000)):
        ceiling = run.tours[-1].cost if len(run.tours) == KEPT_TRIPS else NO_CEILING
        outcome = search(
            run.stays, estimates, run.allowed, runners_width, stop, ceiling, KEPT_TRIPS, estimates is tight
        )
        run.keep(outcome.tours)
        if outcome.exact:
            return


def _exhaust(
    run: TripSearch, stays: TimeExpandedGraph, tight: Estimates, width: int, stop: np.ndarray
) -> bool:
    """Whether every trip of this graph that is below the best price has been seen."""
    ceiling = run.tours[0].cost if run.tours else NO_CEILING
    outcome = search(stays, tight, run.allowed, width, stop, ceiling, give_up=True)
    run.keep(outcome.tours)
    return outcome.exact


def _exhaust_day(run: TripSearch, day: int, stop: np.ndarray) -> bool:
    stays = run.stays.leaving_on(day, run.leg_days)
    if stays.missing_cities:
        return True
    relaxation, temperature = settle(stays, stop)
    ceiling = run.tours[0].cost if run.tours else NO_CEILING
    run.keep(search(stays, relaxation.estimates(temperature), run.allowed, 1_000, stop, ceiling).tours)
    return _exhaust(run, stays, relaxation.estimates(COLD), _FULL_WIDTH, stop)


@cache
def _warm_up(local_search: bool) -> None:
    """Load or compile the kernels on a trip to one city."""
    city, head = np.array([1, 0, 1], np.int32), np.array([1, 2], np.int32)
    stays = TimeExpandedGraph(
        1, city, np.array([0, 1, 1]), np.array([0, 1, 2, 2]), head, np.ones(2), head - 1, 1
    )
    allowed, leg_days = np.eye(2, dtype=bool), np.arange(2)
    relaxation, temperature = settle(stays, _NEVER)
    guide = relaxation.estimates(temperature)
    tour = search(stays, guide, allowed, 1, _NEVER).tours[0]
    if local_search:
        from routescope.core.trips.solvers.local_search.annealing import Annealer
        from routescope.core.trips.solvers.local_search.reordering import Reorderer

        Annealer(stays, leg_days, guide.rewards, allowed).anneal(
            tour.order, None, range(1), 1.0, 1.0, 1, 0, _NEVER
        )
        Reorderer(stays, guide, leg_days, allowed, 1.0).polish(tour, 1, np.random.default_rng(0), _NEVER)
