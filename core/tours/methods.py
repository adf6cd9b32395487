"""The table of methods: the orderings, each beside the lower bound."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from routescope.core.errors import NoAnswerError
from routescope.core.monitor import Monitor
from routescope.core.planning.deadline import alarm
from routescope.core.planning.incumbent import Incumbent
from routescope.core.planning.methods import Effort, Method
from routescope.core.tours import one_tree
from routescope.core.tours.lin_kernighan import search
from routescope.core.tours.orderings import ORDERINGS, Ordering
from routescope.core.tours.plan import Plan, evaluate
from routescope.core.tours.problem import TourProblem

EXACT_STOPS = 17  # Held–Karp takes a twentieth of a second
_LARGE, _LARGE_LIMIT_S = 1_000, 30.0  # so many places would keep gaining a little for minutes


def _auto(problem: TourProblem, effort: Effort, monitor: Monitor) -> Plan:
    if problem.stop_count <= EXACT_STOPS:
        return _by_ordering(ORDERINGS["held-karp"], problem, effort, monitor)
    return _lin_kernighan(problem, effort, monitor)


def _lin_kernighan(problem: TourProblem, effort: Effort, monitor: Monitor) -> Plan:
    if problem.stop_count < search.FEWEST_STOPS:
        return _auto(problem, effort, monitor)
    monitor.report("Preparing the search")
    search.warm_up()
    cycle = problem.cycle
    limit_s = effort.time_limit_s or (_LARGE_LIMIT_S if problem.stop_count >= _LARGE else None)
    monitor.start_clock("Shortening the tour", limit_s)
    incumbent: Incumbent[np.ndarray, Plan] = Incumbent(monitor, partial(evaluate, problem))

    def found(stops: np.ndarray, length: float) -> None:
        path = np.r_[0, stops, problem.end]
        if np.isfinite(problem.metric.between(path[:-1], path[1:])).all():
            incumbent.offer(stops.copy(), length)

    def bounded(length: float) -> None:
        problem.take_bound(length)
        incumbent.prove(problem.bound)

    def is_best(length: float) -> bool:
        return length <= (problem.bound or 0) * (1 + 1e-9)

    return _publish(
        evaluate(problem, search.improve(cycle, effort.seed, monitor, found, bounded, is_best)), monitor
    )


def _by_ordering(ordering: Ordering, problem: TourProblem, effort: Effort, monitor: Monitor) -> Plan:
    monitor.report("Preparing the search")
    ordering.warm_up()
    if not ordering.is_exact:
        one_tree.warm_up()
    tour = problem.tour
    monitor.start_clock("Ordering the places", effort.time_limit_s)
    stops, note = ordering.order_in_time(tour, monitor)
    optimal = (ordering.is_exact and not note) or problem.stop_count < 2
    if not optimal and problem.bound is None:
        with suppress(NoAnswerError):
            _publish(evaluate(problem, stops), monitor)
        monitor.stage = "Finding a lower bound"
        with alarm(monitor) as stop:
            if bound := one_tree.lower_bound(problem.cycle, stop):
                problem.take_bound(bound.length)
    plan = evaluate(problem, stops, optimal)
    return _publish(replace(plan, notes=(*plan.notes, note)) if note else plan, monitor)


def _publish(plan: Plan, monitor: Monitor) -> Plan:
    monitor.offer(plan, plan.cost, plan.bound)
    return plan


def _refusal(name: str, problem: TourProblem) -> str:
    if name == "bitonic" and problem.places.xy is None:
        return "A bitonic tour needs the position of each place."
    return ORDERINGS[name].refusal(problem.stop_count)


def _of_ordering(name: str, title: str = "") -> Method[TourProblem, Plan]:
    each = ORDERINGS[name]
    return Method(title or each.title, each.explanation, partial(_by_ordering, each), partial(_refusal, name))


METHODS: dict[str, Method[TourProblem, Plan]] = {
    "auto": Method(
        "Auto", f"Held–Karp, which is exact, up to {EXACT_STOPS + 1} places, and Lin–Kernighan beyond.", _auto
    ),
    **{name: _of_ordering(name) for name in ("nearest-neighbour", "two-opt")},
    "christofides": _of_ordering("christofides-prim", "Christofides"),
    **{name: _of_ordering(name) for name in ("bitonic", "held-karp", "brute-force")},
    "lin-kernighan": Method("Lin–Kernighan", ORDERINGS["lin-kernighan"].explanation, _lin_kernighan),
}
