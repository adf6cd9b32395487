"""Putting the orders that a classical method left over into its routes."""

import time
from typing import NamedTuple

import numpy as np

from routescope.core.delivery.problem import ON_TIME_S, Problem, Routes, Visit
from routescope.core.delivery.scheduling import timing
from routescope.core.monitor import Monitor

_SLOTS_TRIED = 4  # by detour, and again by time, where there are too many to try all
_VANS_TRIED = 8
_GRACE_S = 0.15


class Insertion(NamedTuple):
    lateness: float  # that it adds
    cost: float
    visits: list[Visit]


def room(problem: Problem, routes: Routes, van: int) -> int:
    return int(problem.capacity[van]) - sum(quantity for _, quantity in routes.get(van, ()))


def route_cost(problem: Problem, van: int, visits: list[Visit]) -> tuple[float, float] | None:
    """A route's lateness and cost, or None if it breaks a hard window."""
    if not visits:
        return 0.0, 0.0
    day = timing(problem, van, visits)
    lateness = sum(day.lateness, 0.0)
    if problem.inputs.hard_windows and (lateness or day.starts[-1] > problem.due[0] + ON_TIME_S):
        return None
    return lateness, day.length if problem.by_distance else day.duration


def best_insertion(
    problem: Problem, van: int, visits: list[Visit], visit: Visit, tried: int = _SLOTS_TRIED
) -> Insertion | None:
    """The route with one more visit. Capacity is the caller's concern."""
    node, way = visit[0], [0, *(node for node, _ in visits), 0]
    if node in way:
        return Insertion(0.0, 0.0, [(own, amount + visit[1] * (own == node)) for own, amount in visits])
    detours = (
        problem.travel[way[:-1], node] + problem.travel[node, way[1:]] - problem.travel[way[:-1], way[1:]]
    )
    slots = set(np.argsort(detours)[:tried].tolist())
    if problem.timed:
        in_time = int((problem.wished[way[1:-1]] <= problem.wished[node]).sum())
        slots |= set(range(max(in_time - tried // 2, 0), min(in_time + tried // 2, len(visits)) + 1))
    before, options = route_cost(problem, van, visits) or (0.0, 0.0), []
    for slot in sorted(slots):
        longer = [*visits[:slot], visit, *visits[slot:]]
        if after := route_cost(problem, van, longer):
            options.append(Insertion(after[0] - before[0], after[1] - before[1], longer))
    return min(options, default=None)


def place_leftovers(problem: Problem, routes: Routes, monitor: Monitor) -> Routes:
    """Add each missing order, the largest first, to a van in use, else to another, else to several.

    Out of time, an order just goes last in the first van with room.
    """
    patient_until = time.monotonic() + _GRACE_S
    routes = {van: visits for van, visits in routes.items() if visits}
    served = {node for visits in routes.values() for node, _ in visits}
    rooms = {van: room(problem, routes, van) for van in problem.fleet}
    missing = problem.whole([node for node in problem.nodes if node not in served])
    for node, quantity in sorted(missing, key=lambda visit: -visit[1]):
        fitting = [van for van, free in rooms.items() if free >= quantity]
        if monitor.should_stop and time.monotonic() > patient_until:
            if fitting and not problem.inputs.hard_windows:
                routes[fitting[0]] = [*routes.get(fitting[0], ()), (node, quantity)]
                rooms[fitting[0]] -= quantity
            continue
        used, idle = [van for van in fitting if van in routes], [van for van in fitting if van not in routes]
        changed = _place_whole(problem, routes, used[:_VANS_TRIED], (node, quantity))
        changed = changed or _place_whole(problem, routes, idle[:1], (node, quantity))
        if not changed and problem.inputs.split and sum(rooms.values()) >= quantity:
            changed = split_over(problem, routes, rooms, (node, quantity))
        routes |= changed
        rooms |= {van: room(problem, routes, van) for van in changed}
    return routes


def _place_whole(problem: Problem, routes: Routes, vans: list[int], visit: Visit) -> Routes:
    found = ((best_insertion(problem, van, routes.get(van, []), visit), van) for van in vans)
    best = min(((option, van) for option, van in found if option), default=None)
    return {best[1]: best[0].visits} if best else {}


def split_over(problem: Problem, routes: Routes, rooms: dict[int, int], visit: Visit) -> Routes:
    """The routes that change when a visit is spread over the given room; none if it does not all go."""
    (node, left), changed = visit, {}
    for van in sorted(rooms, key=lambda van: (van not in routes, -rooms[van])):
        amount = min(left, rooms[van])
        if (amount or not left) and (
            option := best_insertion(problem, van, routes.get(van, []), (node, amount))
        ):
            changed[van] = option.visits
            left -= amount
            if not left:
                return changed
    return {}
