"""Clarke and Wright's savings: join two routes end to start where that saves the most driving."""

import bisect

import numpy as np

from routescope.core.delivery.problem import ON_TIME_S, Problem, Routes
from routescope.core.delivery.solvers import repair
from routescope.core.delivery.solvers.constructions import GrowingRoute
from routescope.core.monitor import Monitor

_NEIGHBOURS = 60


def _lateness(problem: Problem, nodes: list[int], driver: float) -> float:
    if not problem.timed:
        return 0.0
    now, here, lateness = problem.ready[0], 0, 0.0
    for node in (*nodes, 0):
        start = max(now + problem.travel[here, node], problem.ready[node])
        lateness += max(start - problem.due[node], 0.0)
        now, here = start + problem.service[node] + driver, node
    return lateness


def _strictness(problem: Problem) -> tuple[bool, ...]:
    """Joins that add no lateness come first. Where vans count most, the others follow."""
    return (True,) if problem.punctual or not problem.timed else (True, False)


def parallel(problem: Problem, monitor: Monitor) -> Routes:
    """All routes grow at once, as long as the fleet has a van for each."""
    near, travel = problem.neighbours(_NEIGHBOURS, 0.3)[1:], problem.travel
    ends, starts = np.repeat(problem.nodes, near.shape[1]), near.ravel()
    order = np.argsort(travel[ends, starts] - travel[ends, 0] - travel[0, starts], kind="stable")
    pairs = list(zip(ends[order].tolist(), starts[order].tolist(), strict=True))
    capacities = problem.capacity[list(problem.fleet)].tolist()
    driver = float(problem.van_service[list(problem.fleet)].max())
    may_turn = not problem.timed and np.allclose(travel, travel.T)
    chains = {node: [node] for node in problem.nodes}  # by the nodes at their ends
    loads = dict(problem.whole(list(problem.nodes)))
    joined: list[int] = []  # the loads of the chains of several orders, ascending

    for strict in _strictness(problem):
        for end, start in pairs:
            one, two = chains.get(end), chains.get(start)
            if not one or not two or one is two or (load := loads[end] + loads[start]) > capacities[0]:
                continue
            if not may_turn and (one[-1] != end or two[0] != start):
                continue
            if monitor.should_stop:
                break
            chain = (one if one[-1] == end else one[::-1]) + (two if two[0] == start else two[::-1])
            allowed = (
                0.0 if problem.inputs.hard_windows else sum(_lateness(problem, c, driver) for c in (one, two))
            )
            if strict and _lateness(problem, chain, driver) > allowed + ON_TIME_S:
                continue
            after = joined.copy()
            for own in (each for each in (one, two) if len(each) > 1):
                after.remove(loads[own[0]])
            bisect.insort(after, load)
            if all(need <= room for need, room in zip(reversed(after), capacities, strict=False)):
                joined = after
                del chains[end], chains[start]
                chains[chain[0]] = chains[chain[-1]] = chain
                loads[chain[0]] = loads[chain[-1]] = load
    finished = sorted(
        (chain for node, chain in chains.items() if chain[0] == node), key=lambda c: -loads[c[0]]
    )
    routes: Routes = {}
    for chain in finished:
        van = problem.fleet[min(len(routes), len(capacities) - 1)]
        visits = problem.whole(chain)
        if (
            van not in routes
            and loads[chain[0]] <= problem.capacity[van]
            and repair.route_cost(problem, van, visits)
        ):
            routes[van] = visits
    return repair.place_leftovers(problem, routes, monitor)


def sequential(problem: Problem, monitor: Monitor) -> Routes:
    """One route at a time grows at either end, from the farthest order, until its van is full."""
    routes, waiting = {}, np.array(problem.nodes)
    for van in problem.fleet:
        monitor.report(monitor.stage, 1 - len(waiting) / problem.size)
        if monitor.should_stop or not len(waiting):
            break
        if not len(options := GrowingRoute(problem, van, waiting).options()):
            continue
        chain = [int(options[problem.travel[0, options].argmax()])]
        for strict in _strictness(problem):
            while not monitor.should_stop and (
                longer := _extend(problem, van, chain, np.setdiff1d(waiting, chain), strict)
            ):
                chain = longer
        routes[van], waiting = problem.whole(chain), np.setdiff1d(waiting, chain)
    return repair.place_leftovers(problem, routes, monitor)


def _extend(problem: Problem, van: int, chain: list[int], waiting: np.ndarray, strict: bool) -> list[int]:
    travel, driver = problem.travel, problem.van_service[van]
    nodes = waiting[problem.quantity[waiting] <= problem.capacity[van] - problem.quantity[chain].sum()]
    at_end = travel[chain[-1], 0] + travel[0, nodes] - travel[chain[-1], nodes]
    at_start = travel[nodes, 0] + travel[0, chain[0]] - travel[nodes, chain[0]]
    if strict:
        at_end[problem.ready[chain[-1]] + travel[chain[-1], nodes] > problem.due[nodes]] = -np.inf
        at_start[problem.ready[nodes] + travel[nodes, chain[0]] > problem.due[chain[0]]] = -np.inf
    savings, before = np.concatenate([at_end, at_start]), _lateness(problem, chain, driver)
    for option in np.argsort(-savings, kind="stable")[:_NEIGHBOURS].tolist():
        node = int(nodes[option % len(nodes)])
        longer = [*chain, node] if option < len(nodes) else [node, *chain]
        if not strict or _lateness(problem, longer, driver) <= before + ON_TIME_S / 2:
            return longer
    return []
