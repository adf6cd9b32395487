"""PyVRP, whose model has hard windows and whole orders."""

import itertools
import threading
import warnings
from collections.abc import Callable, Sequence
from concurrent.futures import Future, wait
from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING

import numpy as np

from routescope.core.delivery.evaluator import evaluate
from routescope.core.delivery.problem import Problem, Routes
from routescope.core.delivery.solvers.budget import Budget
from routescope.core.delivery.solvers.packing import Packing
from routescope.core.planning.methods import Effort

if TYPE_CHECKING:
    import pyvrp

# PyVRP counts in integers. On streets these are tenths of a second.
_TICKS = 10
_LOAD_SCALE = 100  # its penalty for a unit of overload is capped, and must outweigh a van
_VAN_COST = 1_000_000
_PRIZE = 3 * _VAN_COST  # for a unit that is delivered
_MOST_CELLS = 25_000_000  # over the matrices, of which each speed of driver needs its own
_NEVER = 2**62
_POLL_S, _GRACE_S = 0.02, 0.3


def is_installed() -> bool:
    """PyVRP has no build for some computers."""
    return find_spec("pyvrp") is not None


def load() -> None:
    """Import PyVRP before the clock starts."""
    exceptions = import_module("pyvrp.exceptions")
    # It warns when it finds no legal plan, which the plan itself says better.
    warnings.filterwarnings("ignore", category=exceptions.PenaltyBoundWarning)


def is_plain(problem: Problem, packing: Packing) -> bool:
    """Whether all orders go, and go whole."""
    return not packing.split and sum(map(len, packing.loads.values())) == problem.size


def can_improve(problem: Problem, routes: Routes) -> bool:
    """Whether routes are a plan of PyVRP's model: all orders whole and on time, and duration the aim."""
    plan = evaluate(problem, routes)
    whole = sum(map(len, routes.values())) == problem.size and len(plan.unserved) == len(problem.set_aside)
    cells = len(set(problem.van_service[list(routes)])) * problem.travel.size
    return whole and not plan.lateness_s and not problem.balanced and cells <= _MOST_CELLS


def solve(
    problem: Problem,
    effort: Effort,
    budget: Budget,
    start: Routes | None = None,
    is_over: Callable[[], bool] = bool,
) -> Routes:
    """Improve `start` with its own vans, or plan afresh. Orders that do not fit the model are left out.

    One step of PyVRP can take seconds, or never end. So it has a thread of its own, which nobody waits for
    once the time is up.
    """
    kinds = _kinds(problem, problem.fleet if start is None else list(start))
    # Without a time limit, a number of iterations that suits the size.
    most = min(20 + problem.size**2, 4_000, 1_000_000 // problem.size)
    most = most if effort.time_limit_s is None else 100 * (20 + problem.size**2)
    iterations, left, shown = itertools.count(), threading.Event(), 0
    found: list[pyvrp.Solution] = []
    outcome: Future[None] = Future()

    def work() -> None:
        try:
            _search(
                problem, kinds, start, effort.seed, found, lambda _: left.is_set() or next(iterations) >= most
            )
            outcome.set_result(None)
        except Exception as error:
            outcome.set_exception(error)

    thread = threading.Thread(target=work, daemon=True)
    thread.start()
    try:
        while wait([outcome], _POLL_S).not_done and not (budget.monitor.should_stop or is_over()):
            if found and id(found[0]) != shown and budget.wants_news:
                shown = id(found[0])
                budget.offer(_routes(problem, kinds, found[0]))
    finally:
        left.set()
        thread.join(_GRACE_S)
    if outcome.done():
        outcome.result()
    return _routes(problem, kinds, found[0]) if found else start or {}


def _search(
    problem: Problem,
    kinds: list[list[int]],
    start: Routes | None,
    seed: int,
    found: "list[pyvrp.Solution]",
    stop: Callable[[float], bool],
) -> None:
    """The best solution so far is kept in `found`."""
    import pyvrp

    class News(pyvrp.IteratedLocalSearchCallbacks):
        def on_best(self, best: pyvrp.Solution) -> None:
            found[:] = [best]

    data, initial = _data(problem, kinds, optional=start is None and not problem.by_distance), None
    if start is not None:
        routes = [
            pyvrp.Route(data, [node - 1 for node, _ in start[van]], kind)
            for kind, vans in enumerate(kinds)
            for van in vans
        ]
        initial = pyvrp.Solution(data, routes)
    params = pyvrp.SolveParams(ils=pyvrp.IteratedLocalSearchParams(callbacks=News()))
    found[:] = [pyvrp.solve(data, stop, seed, False, params=params, initial_solution=initial).best]  # type: ignore[arg-type]


def _kinds(problem: Problem, vans: Sequence[int]) -> list[list[int]]:
    """The vans, grouped where they are alike."""
    kinds: dict[tuple[int, float], list[int]] = {}
    for van in vans:
        kinds.setdefault((problem.capacity[van], problem.van_service[van]), []).append(van)
    return list(kinds.values())


def _data(problem: Problem, kinds: list[list[int]], optional: bool) -> "pyvrp.ProblemData":
    import pyvrp

    on_plane = problem.by_distance
    ticks = _ticks(problem)

    def up(seconds: np.ndarray) -> np.ndarray:
        """Durations round up and deadlines down, so that what is on time there is on time here."""
        return np.ceil(seconds * ticks - 1e-7).astype(np.int64)

    ready, service = up(problem.ready).tolist(), up(problem.service).tolist()
    due = [int(each * ticks + 1e-7) if each < np.inf else _NEVER for each in problem.due.tolist()]
    if not problem.timed:
        due = [np.iinfo(np.int64).max] * len(due)
        ready = [0] * len(ready)
    scale = 1 if on_plane else _LOAD_SCALE
    clients = [
        pyvrp.Client(
            node,
            delivery=[quantity * scale],
            service_duration=service[node],
            tw_early=ready[node],
            tw_late=max(due[node], ready[node]),
            prize=max(quantity * _PRIZE, _PRIZE // 2) * optional,
            required=not optional,
        )
        for node, quantity in problem.whole(list(problem.nodes))
    ]
    speeds = sorted({problem.van_service[vans[0]] for vans in kinds})
    if len(speeds) * problem.travel.size > _MOST_CELLS:
        speeds = speeds[-1:]  # every driver is taken to be as slow as the slowest
    travel = up(problem.travel)
    durations = []
    for speed in speeds:
        durations.append(travel.copy())
        durations[-1][1:] += up(np.array(speed))
        np.fill_diagonal(durations[-1], 0)
    np.fill_diagonal(travel, 0)
    types = [
        pyvrp.VehicleType(
            min(len(vans), problem.size),
            [int(problem.capacity[vans[0]]) * scale],
            fixed_cost=_VAN_COST * optional,
            tw_early=ready[0],
            tw_late=due[0],
            unit_distance_cost=int(on_plane),
            unit_duration_cost=int(not on_plane),
            profile=int(np.searchsorted(speeds, problem.van_service[vans[0]])),
        )
        for vans in kinds
    ]
    points = [problem.depot, *(problem.clients[row].position or problem.depot for row in problem.rows[1:])]
    locations = [pyvrp.Location(x, y) for x, y in points]
    return pyvrp.ProblemData(locations, clients, [pyvrp.Depot(0)], types, [travel] * len(speeds), durations)  # type: ignore[list-item, arg-type]


def _ticks(problem: Problem) -> int:
    """VRPLIB's distances stay as they are, in units of their last decimal."""
    if not problem.by_distance:
        return _TICKS
    exact = (
        ticks
        for ticks in (1, 10)
        if np.allclose(problem.travel * ticks % 1 * (1 - problem.travel * ticks % 1), 0)
    )
    return next(exact, 1000)


def _routes(problem: Problem, kinds: list[list[int]], solution: "pyvrp.Solution") -> Routes:
    """The solution's legal routes."""
    free = [iter(vans) for vans in kinds]
    routes = {}
    for route in solution.routes():
        nodes = [step.idx + 1 for step in route if step.is_client()]
        if route.is_feasible() and (problem.due[nodes] >= problem.ready[nodes]).all():
            routes[next(free[route.vehicle_type()])] = problem.whole(nodes)
    return routes
