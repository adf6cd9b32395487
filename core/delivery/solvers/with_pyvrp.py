"""PyVRP, whose model has hard windows and whole orders."""

import itertools
import warnings
from collections.abc import Callable, Sequence
from importlib import import_module
from typing import TYPE_CHECKING

import numpy as np

from routescope.core.delivery.evaluator import evaluate
from routescope.core.delivery.problem import Problem, Routes
from routescope.core.delivery.solvers.incumbent import Incumbent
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


def stop_rule(problem: Problem, effort: Effort, should_stop: Callable[[], bool]) -> Callable[[float], bool]:
    """Without a time limit, a number of iterations that suits the size."""
    most = min(20 + problem.size**2, 4_000, 1_000_000 // problem.size)
    most = most if effort.time_limit_s is None else 100 * (20 + problem.size**2)
    iterations = itertools.count()
    return lambda _: should_stop() or next(iterations) >= most


def solve(
    problem: Problem,
    seed: int,
    stop: Callable[[float], bool],
    incumbent: Incumbent,
    start: Routes | None = None,
) -> Routes:
    """Improve `start` with its own vans, or plan afresh. Orders that do not fit the model are left out."""
    import pyvrp

    kinds = _kinds(problem, problem.fleet if start is None else list(start))
    data = _data(problem, kinds, optional=start is None and not problem.by_distance)
    fresh: list[pyvrp.Solution] = []

    class News(pyvrp.IteratedLocalSearchCallbacks):
        def on_best(self, best: pyvrp.Solution) -> None:
            fresh[:] = [best]

    def stop_or_publish(cost: float) -> bool:
        if fresh and incumbent.wants_news:
            incumbent.offer(_routes(problem, kinds, fresh.pop()))
        return stop(cost)

    initial = None
    if start is not None:
        routes = [
            pyvrp.Route(data, [node - 1 for node, _ in start[van]], kind)
            for kind, vans in enumerate(kinds)
            for van in vans
        ]
        initial = pyvrp.Solution(data, routes)
    params = pyvrp.SolveParams(ils=pyvrp.IteratedLocalSearchParams(callbacks=News()))
    result = pyvrp.solve(data, stop_or_publish, seed, False, params=params, initial_solution=initial)  # type: ignore[arg-type]
    return _routes(problem, kinds, result.best)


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
