"""The best order, by trying every one or by dynamic programming over subsets."""

import numpy as np

from routescope.core.compiled import kernel
from routescope.core.monitor import Monitor
from routescope.core.planning.deadline import StoppedError, alarm
from routescope.core.tours.tour import Tour


@kernel
def _try_all(costs: np.ndarray, path: np.ndarray, best: np.ndarray, halt: np.ndarray) -> None:
    """Depth first, without pruning: position `depth` takes in turn each stop that is not yet placed."""
    last = len(path) - 1
    so_far, taken = np.zeros(last + 1), np.empty(last + 1, np.int64)
    least, depth, taken[1] = np.inf, 1, 1
    while depth > 0 and not halt[0]:
        if taken[depth] < last:
            other = taken[depth]
            path[depth], path[other] = path[other], path[depth]
            so_far[depth] = so_far[depth - 1] + costs[path[depth - 1], path[depth]]
            depth += 1
            taken[depth] = depth
            continue
        if depth == last and so_far[last - 1] + costs[path[last - 1], last] < least:
            least = so_far[last - 1] + costs[path[last - 1], last]
            for position in range(last):
                best[position] = path[position]
        depth -= 1
        if depth > 0:
            other = taken[depth]
            path[depth], path[other] = path[other], path[depth]
            taken[depth] += 1


def brute_force(tour: Tour, monitor: Monitor) -> list[int]:
    best = np.arange(len(tour.path_costs))
    with alarm(monitor) as halt:
        _try_all(tour.path_costs, best.copy(), best, halt)
    monitor.check()
    if halt[0]:
        raise StoppedError
    return tour.stops_of(best)


@kernel
def _fill_subsets(costs: np.ndarray, least: np.ndarray, halt: np.ndarray) -> None:
    """`least[subset, stop]` becomes the cost of visiting the subset and finishing at that stop of it."""
    count = least.shape[1]
    for subset in range(1, len(least)):
        if halt[0]:
            return
        for stop in range(count):
            cost = np.inf
            if subset >> stop & 1:
                before = subset ^ (1 << stop)
                if before == 0:
                    cost = costs[0, stop + 1]
                else:
                    for previous in range(count):
                        cost = min(cost, least[before, previous] + costs[previous + 1, stop + 1])
            least[subset, stop] = cost


def held_karp(tour: Tour, monitor: Monitor) -> list[int]:
    costs, count = tour.path_costs, len(tour.stops)
    least = np.empty((1 << count, count))
    with alarm(monitor) as halt:
        _fill_subsets(costs, least, halt)
    monitor.check()
    if halt[0]:
        raise StoppedError
    backward, subset = [count + 1], (1 << count) - 1
    while subset:
        stop = int(np.argmin(least[subset] + costs[1:-1, backward[-1]]))
        backward.append(stop + 1)
        subset ^= 1 << stop
    return tour.stops_of(np.array([0, *reversed(backward)]))
