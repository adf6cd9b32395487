"""The search in rounds: both cores kick the best tour on their own, and their gains are merged."""

import math
from collections.abc import Callable
from functools import cache

import numpy as np

from routescope.core.graph.geometry import curve_order
from routescope.core.monitor import Monitor
from routescope.core.planning.deadline import alarm
from routescope.core.planning.workers import WORKERS, side_by_side
from routescope.core.tours.cycle import Cycle
from routescope.core.tours.exact import held_karp
from routescope.core.tours.lin_kernighan.merging import merge
from routescope.core.tours.lin_kernighan.moves import Graph, State, descend, kick, nearest_first
from routescope.core.tours.metric import Kind, Metric
from routescope.core.tours.one_tree import lower_bound
from routescope.core.tours.tour import Tour

FEWEST_STOPS = 7  # with fewer, a kick has no room
_CANDIDATES, _QUICK_CANDIDATES = 6, 8
_KICKS = 100, 2_000  # in a round: as many as there are nodes, within these limits
_PATIENCE = 30  # rounds without a gain, after which a search without a time limit ends
_FEW = 200  # nodes, for which even a search with a time limit ends when it gains nothing
_CHAINS_AT_ONCE = 500
Found = Callable[[np.ndarray, float], object]  # gets the stops in order, and the length


def lin_kernighan(tour: Tour, monitor: Monitor) -> list[int]:
    if len(tour.stops) < FEWEST_STOPS:
        warm_up()
        return held_karp(tour, monitor)
    stops = improve(Cycle.of_tour(tour), 0, monitor)
    return tour.stops_of(np.r_[0, stops, 0])


def improve(
    cycle: Cycle,
    seed: int,
    monitor: Monitor,
    found: Found = lambda stops, length: None,
    bounded: Callable[[float], object] = lambda length: None,
    is_best: Callable[[float], bool] = lambda length: False,
) -> np.ndarray:
    """The stops in the best order found. It ends at once when a length `is_best`."""
    with alarm(monitor) as stop:
        nearest = _quick_candidates(cycle)
        best = np.arange(cycle.metric.size, dtype=np.int32)
        nearest_first(cycle.metric, cycle.partner, nearest, best)
        graph = _graph(cycle, np.zeros(len(best)), nearest, cycle.length(best))
        state = State.of(best, seed, wake_all=True)

        def untangle() -> None:
            found(cycle.stops(state.tour), cycle.length(state.tour))
            while not (state.is_settled or stop[0]):
                descend(graph, state, _CHAINS_AT_ONCE, False)
                found(cycle.stops(state.tour), cycle.length(state.tour))

        _, bound = side_by_side(lambda work: work(), [untangle, lambda: lower_bound(cycle, stop)])
        best, length = state.tour, cycle.length(state.tour)
        if bound:
            bounded(bound.length)
            graph = _graph(cycle, bound.penalties, bound.nearest[:, :_CANDIDATES], length)
        random, idle, kicks = np.random.default_rng(seed), 0, int(np.clip(len(best), *_KICKS))
        patience = (
            _PATIENCE if monitor.remaining_s == math.inf else 2 * _PATIENCE if len(best) <= _FEW else math.inf
        )

        def vary(own_seed: int) -> np.ndarray:
            """Once kicks gain nothing, some are forced on the tour, and the merge keeps what comes of it."""
            own = State.of(best, own_seed)
            kick(graph, own, kicks, 1 + own_seed % (kicks // 8) if idle else 0, stop)
            return own.tour

        while not (stop[0] or idle >= patience or is_best(length)):
            for tour in side_by_side(vary, random.integers(2**62, size=WORKERS).tolist()):
                better, other = sorted([tour, best], key=cycle.length)
                best = merge(cycle.metric, better, other, graph.tolerance)
            before, length = length, cycle.length(best)
            idle = 0 if length < before - graph.tolerance else idle + 1
            if not idle:
                found(cycle.stops(best), length)
    return cycle.stops(best)


def _graph(cycle: Cycle, penalties: np.ndarray, nearest: np.ndarray, length: float) -> Graph:
    costs = (
        cycle.metric.between(np.arange(len(nearest))[:, None], nearest)
        + penalties[:, None]
        + penalties[nearest]
    )
    return Graph(
        cycle.metric, cycle.partner, penalties, np.ascontiguousarray(nearest), costs, 1e-12 * length + 1e-300
    )


def _quick_candidates(cycle: Cycle) -> np.ndarray:
    """Each node's nearest. Points look for them only among their neighbours on a few space-filling curves."""
    metric, count = cycle.metric, cycle.metric.size
    if len(metric.points) > 1_000:
        centred = metric.points - metric.points.mean(axis=0)
        x, y = (centred @ np.linalg.eigh(centred.T @ centred)[1][:, 1:]).T  # the plane that fits them best
        offsets, lists = np.r_[-8:0, 1:9], []
        for angle in np.arange(6) * 0.5:
            order = curve_order(x * np.cos(angle) - y * np.sin(angle), x * np.sin(angle) + y * np.cos(angle))
            lists.append(order[(np.argsort(order)[:, None] + offsets) % count].astype(np.int32))
        others = np.sort(np.hstack(lists), axis=1)
    elif metric.kind == Kind.SPLIT:
        others = np.arange(count // 2) + count // 2 * (np.arange(count) < count // 2)[:, None]
    else:
        others = np.broadcast_to(np.arange(count), (count, count))
    nodes = np.arange(count)[:, None]
    lengths = metric.between(nodes, others)
    lengths[(others == nodes) | (others == cycle.partner[nodes]) | (others == np.roll(others, 1, axis=1))] = (
        np.inf
    )
    width = min(_QUICK_CANDIDATES, others.shape[1] - 2)
    chosen = np.argpartition(lengths, width, axis=1)[:, :width]
    chosen = chosen[nodes, np.argsort(lengths[nodes, chosen], axis=1, kind="stable")]
    return others[nodes, chosen].astype(np.int32)


@cache
def warm_up() -> None:
    """Compile or load the kernels, so that a timed run does not."""
    rounds = iter((False, True))
    points = np.random.default_rng(0).random((9, 2))
    improve(Cycle.of(Metric.of_points(Kind.PLANE, points)), 0, Monitor(), is_best=lambda _: next(rounds))
