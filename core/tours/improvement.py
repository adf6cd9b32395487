"""Shorten a path by 2-opt and Or-opt moves until neither helps."""

import numpy as np

from routescope.core.compiled import inlined, kernel
from routescope.core.monitor import Monitor
from routescope.core.planning.deadline import alarm
from routescope.core.tours.construction import nearest_path
from routescope.core.tours.tour import Tour

OR_OPT_STOPS = 3
_ROUNDING = 1e-14  # of the sums that a gain is computed from


@inlined
def _reverse(path: np.ndarray, first: int, last: int) -> None:
    while first < last:
        path[first], path[last] = path[last], path[first]
        first, last = first + 1, last - 1


@kernel
def _two_opt(costs: np.ndarray, path: np.ndarray, first: int) -> bool:
    """Reverse a run that begins at `first`, if that pays. Its own legs then cost what they do backwards."""
    before, head = path[first - 1], path[first]
    forward = backward = 0.0
    for last in range(first + 1, len(path) - 1):
        tail, after = path[last], path[last + 1]
        forward += costs[path[last - 1], tail]
        backward += costs[tail, path[last - 1]]
        old = costs[before, head] + forward + costs[tail, after]
        if costs[before, tail] + backward + costs[head, after] < old * (1 - _ROUNDING * len(path)):
            _reverse(path, first, last)
            return True
    return False


@kernel
def _or_opt(costs: np.ndarray, path: np.ndarray, first: int, longest: int) -> bool:
    """Move a run that begins at `first` into another gap, if that pays."""
    before, head = path[first - 1], path[first]
    for last in range(first, min(first + longest, len(path) - 1)):
        tail, after = path[last], path[last + 1]
        for gap in range(len(path) - 1):
            if first - 1 <= gap <= last:
                continue
            left, right = path[gap], path[gap + 1]
            old = costs[before, head] + costs[tail, after] + costs[left, right]
            if costs[before, after] + costs[left, head] + costs[tail, right] < old * (1 - _ROUNDING):
                low, middle, high = (gap + 1, first, last) if gap < first else (first, last + 1, gap)
                _reverse(path, low, middle - 1)
                _reverse(path, middle, high)
                _reverse(path, low, high)
                return True
    return False


@kernel
def improve_path(costs: np.ndarray, path: np.ndarray, longest: int, halt: np.ndarray) -> None:
    """Improve `path` in place, between its two ends. Or-opt moves runs of up to `longest` places."""
    improved = True
    while improved and not halt[0]:
        improved = False
        for first in range(1, len(path) - 1):
            improved |= _two_opt(costs, path, first) or _or_opt(costs, path, first, longest)


def two_opt(tour: Tour, monitor: Monitor) -> list[int]:
    """Starts from the nearest neighbour's order."""
    path = nearest_path(tour.path_costs)
    with alarm(monitor) as halt:
        improve_path(tour.path_costs, path, OR_OPT_STOPS, halt)
    return tour.stops_of(path)
