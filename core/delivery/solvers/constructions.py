"""Simple rules that fill one van after another, the largest first."""

from collections.abc import Callable

import numpy as np

from routescope.core.delivery.problem import ON_TIME_S, Problem, Routes
from routescope.core.delivery.solvers import repair
from routescope.core.monitor import Monitor

STOP_VALUE = 10  # what serving a client is worth to the knapsack, beside the quantity
_MOST_CELLS = 20_000_000
_PASSING_S = 1.0  # a detour no longer than this is on the way
_MOST_MOVES = 100

# From the problem, a van and the orders still waiting, the nodes that the van calls at, in order.
Rule = Callable[[Problem, int, np.ndarray, Monitor], list[int]]


class GrowingRoute:
    """A route that grows at its end."""

    def __init__(self, problem: Problem, van: int, waiting: np.ndarray) -> None:
        self._problem, self._van = problem, van
        self.waiting, self.here, self.now = waiting, 0, float(problem.ready[0])
        self.room = int(problem.capacity[van])
        self.nodes: list[int] = []

    def options(self) -> np.ndarray:
        """The orders that can come next."""
        problem = self._problem
        nodes = self.waiting[problem.quantity[self.waiting] <= self.room]
        if not problem.inputs.hard_windows:
            return nodes
        starts = np.maximum(self.now + problem.travel[self.here, nodes], problem.ready[nodes])
        backs = starts + problem.service[nodes] + problem.van_service[self._van] + problem.travel[nodes, 0]
        return nodes[np.maximum(starts - problem.due[nodes], backs - problem.due[0]) <= ON_TIME_S / 2]

    def go(self, node: int) -> None:
        problem = self._problem
        start = max(self.now + problem.travel[self.here, node], problem.ready[node])
        self.here, self.now = node, start + problem.service[node] + problem.van_service[self._van]
        self.room -= int(problem.quantity[node])
        self.waiting = self.waiting[self.waiting != node]
        self.nodes.append(node)


def nearest_neighbour(problem: Problem, van: int, waiting: np.ndarray, monitor: Monitor) -> list[int]:
    drive = GrowingRoute(problem, van, waiting)
    while not monitor.should_stop and len(options := drive.options()):
        drive.go(int(options[problem.travel[drive.here, options].argmin()]))
    return drive.nodes


def by_time(problem: Problem, van: int, waiting: np.ndarray, monitor: Monitor) -> list[int]:
    """Head for the earliest wish, or among equals the nearest, and stop for whoever is open on the way."""
    drive, travel = GrowingRoute(problem, van, waiting), problem.travel
    while not monitor.should_stop and len(options := drive.options()):
        ways = travel[drive.here, options]
        goal = options[np.lexsort((ways, problem.wished[options]))[0]]
        passed = ways + travel[options, goal] <= travel[drive.here, goal] + _PASSING_S
        passed &= (problem.ready[options] <= drive.now + ways) & (drive.now + ways <= problem.due[options])
        passed &= problem.quantity[options] + problem.quantity[goal] <= drive.room
        drive.go(int(options[passed][ways[passed].argmin()] if passed.any() else goal))
    return drive.nodes


def knapsack(problem: Problem, van: int, waiting: np.ndarray, monitor: Monitor) -> list[int]:
    quantities = problem.quantity[waiting]
    capacity = int(min(problem.capacity[van], quantities.sum()))
    # Huge capacities are counted in coarser units, rounded so that the load still fits.
    unit = max(1, capacity * len(waiting) // _MOST_CELLS)
    sizes, room = (-(-quantities // unit)).tolist(), capacity // unit
    best, taken = np.zeros(room + 1, np.int64), np.zeros((len(sizes), room + 1), bool)
    for item, size in enumerate(sizes):
        if size <= room:
            with_it = best[: room + 1 - size] + quantities[item] + STOP_VALUE
            taken[item, size:] = with_it > best[size:]
            np.maximum(best[size:], with_it, out=best[size:])
    chosen = []
    for item in reversed(range(len(sizes))):
        if taken[item, room]:
            chosen.append(item)
            room -= sizes[item]
    all_fit = quantities.sum() <= problem.capacity[van]
    return by_time(problem, van, waiting if all_fit else waiting[chosen], monitor)


def greedy(problem: Problem, van: int, waiting: np.ndarray, monitor: Monitor) -> list[int]:
    """Score on quantity, on nearness to those chosen, and on distance in time from them, each from 0 to 1."""
    quantity, wished = problem.quantity[waiting], problem.wished[waiting]
    away, apart = problem.travel[0, waiting], np.full(len(waiting), np.inf)
    scales = max(quantity.max(), 1), max(2 * away.max(), 1.0), 3600.0
    free, room = np.ones(len(waiting), bool), problem.capacity[van]
    while (fits := free & (quantity <= room)).any():
        score = quantity / scales[0] - away / scales[1] + np.minimum(apart / scales[2], 1)
        best = np.where(fits, score, -np.inf).argmax()
        free[best] = False
        room -= quantity[best]
        away = np.minimum(away, problem.travel[waiting[best], waiting])
        apart = np.minimum(apart, np.abs(wished - wished[best]))
    return by_time(problem, van, waiting[~free], monitor)


def fill_vans(problem: Problem, rule: Rule, monitor: Monitor) -> Routes:
    routes, waiting = {}, np.array(problem.nodes)
    for van in problem.fleet:
        monitor.report(monitor.stage, 1 - len(waiting) / max(problem.size, 1))
        if monitor.should_stop or not len(waiting) or problem.quantity[waiting].min() > problem.capacity[van]:
            break
        if nodes := rule(problem, van, waiting, monitor):
            routes[van] = problem.whole(nodes)
            waiting = np.setdiff1d(waiting, nodes)
    return routes


def second_pass(problem: Problem, routes: Routes, monitor: Monitor) -> Routes:
    """Split what is left over the spare room, then move the worst-placed clients to the last van."""
    routes = repair.place_leftovers(problem, routes, monitor)
    while problem.inputs.split and len(routes) > 1 and not monitor.should_stop:
        if not (fewer := _without_last_van(problem, routes)):
            break
        routes = fewer
    for _ in range(_MOST_MOVES if len(routes) > 1 else 0):
        if monitor.should_stop or not (changed := _move_worst(problem, routes)):
            break
        routes = {van: visits for van, visits in (routes | changed).items() if visits}
    return routes


def _without_last_van(problem: Problem, routes: Routes) -> Routes:
    *vans, last = routes
    fewer = {van: routes[van] for van in vans}
    for visit in routes[last]:
        rooms = {van: repair.room(problem, fewer, van) for van in vans}
        if not (changed := repair.split_over(problem, fewer, rooms, visit)):
            return {}
        fewer |= changed
    return fewer


def _move_worst(problem: Problem, routes: Routes) -> Routes:
    """The two routes that change, if a move gains. The worst placed are latest, then farthest off."""
    *vans, last = routes
    free, placed = repair.room(problem, routes, last), []
    for van in vans:
        way, now = [0, *(node for node, _ in routes[van]), 0], problem.ready[0]
        for slot, (before, node, after) in enumerate(zip(way, way[1:], way[2:], strict=False)):
            start = max(now + problem.travel[before, node], problem.ready[node])
            now = start + problem.service[node] + problem.van_service[van]
            detour = (
                problem.travel[before, node] + problem.travel[node, after] - problem.travel[before, after]
            )
            if routes[van][slot][1] <= free:
                placed.append((max(start - problem.due[node], 0.0), detour, van, slot))
    for *_, van, slot in sorted(placed, reverse=True)[:10]:
        shorter = routes[van][:slot] + routes[van][slot + 1 :]
        before_move, after_move = (repair.route_cost(problem, van, each) for each in (routes[van], shorter))
        option = repair.best_insertion(problem, last, routes[last], routes[van][slot])
        if option and before_move and after_move:
            gain = (before_move[0] - after_move[0], before_move[1] - after_move[1])
            if (round(option.lateness - gain[0], 4), round(option.cost - gain[1], 4)) < (0, 0):
                return {van: shorter, last: option.visits}
    return {}
