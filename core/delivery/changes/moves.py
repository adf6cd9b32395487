"""Single orders put into a route under every rule: moves by hand, and trials of orders that are left out."""

import heapq
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from routescope.core.delivery.evaluator import evaluate, routes_of
from routescope.core.delivery.plan import Plan
from routescope.core.delivery.problem import BREAK, RELOAD, Problem, Routes, Visit
from routescope.core.delivery.scheduling import Fault, schedule, tidy, with_breaks
from routescope.core.errors import InputError
from routescope.core.planning.planner import BrokenPlanError

_POSITIONS_TRIED, _FINALISTS = 30, 12


class Trial(NamedTuple):
    """A changed route. Less is better: first by how far it breaks rules, and then by the day's aims."""

    breach: float
    aims: tuple[float, ...]
    van: int
    visits: list[Visit]
    faults: list[Fault]


def _trial(problem: Problem, van: int, visits: list[Visit], has_breaks: bool = False) -> Trial:
    route, faults = schedule(problem, van, visits)
    faults = [fault for fault in faults if has_breaks or fault.rule != "break"]
    is_priced = problem.by_money or problem.by_distance
    aims = (route.cost,) if is_priced else (round(route.lateness_s, 4), route.duration_s)
    return Trial(sum(fault.share for fault in faults), (*aims, route.length_m), van, visits, faults)


def _at_position(problem: Problem, van: int, visits: list[Visit], node: int, at: int) -> Iterator[Trial]:
    """On the trip that passes, and then with a reload before or after it."""
    (visit,) = problem.whole([node])
    yield (plain := _trial(problem, van, tidy([*visits[:at], visit, *visits[at:]])))
    if plain.faults and problem.vehicles[van].reload_s is not None:
        for added in ([RELOAD, visit], [visit, RELOAD]):
            yield _trial(problem, van, tidy([*visits[:at], *added, *visits[at:]]))


def trials(problem: Problem, van: int, visits: list[Visit], node: int, tried: int) -> Iterator[Trial]:
    """A route with a whole order added, as yet without breaks, at so many positions by detour and by time."""
    vehicle, visits = problem.vehicles[van], [visit for visit in visits if visit != BREAK]
    way = [vehicle.start, *(own or vehicle.start for own, _ in visits), vehicle.end]
    detours = (
        problem.travel[way[:-1], node] + problem.travel[node, way[1:]] - problem.travel[way[:-1], way[1:]]
    )
    positions = set(np.argsort(detours)[:tried].tolist())
    if problem.timed:
        in_time = int((problem.wished[[own for own, _ in visits]] <= problem.wished[node]).sum())
        positions |= set(range(max(in_time - tried // 2, 0), min(in_time + tried // 2, len(visits)) + 1))
    if vehicle.reload_s is not None:
        positions |= {0, len(visits)}
    for at in sorted(positions):
        yield from _at_position(problem, van, visits, node, at)


def best_of(problem: Problem, tried: Iterable[Trial], finalists: int) -> Trial:
    """Placing breaks is slow, so only the most promising are given theirs."""
    best = heapq.nsmallest(finalists, tried)
    return min(_trial(problem, each.van, with_breaks(problem, each.van, each.visits), True) for each in best)


def move_order(problem: Problem, plan: Plan, order: int, van: int, position: int | None = None) -> Plan:
    """The plan with an order, all of it, in a van. Both are rows, from 0.

    It becomes the stop at `position`, from 0, or by default goes where it costs least. Raises `InputError`
    with the rule that this would break.
    """
    name, van_name = problem.clients[order].name, problem.inputs.van_name(van)
    if (node := problem.node_of.get(order)) is None:
        reason = next(each.reason for each in problem.set_aside if each.order == order)
        raise InputError(f"{name} cannot be served ({reason}).")
    routes, changed = routes_of(problem, plan), Routes()
    for own, visits in routes.items():
        if len(rest := [visit for visit in visits if visit[0] != node]) < len(visits):
            changed[own] = with_breaks(problem, own, tidy(rest))
    visits = [visit for visit in (routes | changed).get(van, []) if visit != BREAK]
    quantity, free = int(problem.quantity[node]), int(problem.capacity[van]) - sum(own for _, own in visits)
    if quantity > free and problem.vehicles[van].reload_s is None:
        raise InputError(f"{van_name} has room for {free:,} more, and {name} needs {quantity:,}.")
    if position is None:
        tried = trials(problem, van, visits, node, _POSITIONS_TRIED)
    else:  # between two trips, it may end the one or begin the other
        calls = np.cumsum([0, *(own > 0 for own, _ in visits)])
        places = np.flatnonzero(calls == min(position, calls[-1])).tolist()
        tried = (each for at in places for each in _at_position(problem, van, visits, node, at))
    if (best := best_of(problem, tried, _FINALISTS)).faults:
        raise InputError(best.faults[0].text)
    try:
        return evaluate(problem, routes | changed | {van: best.visits})
    except BrokenPlanError as error:
        raise InputError(str(error)) from error
