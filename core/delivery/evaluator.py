"""The judge of every plan: its schedule, its legality and its rank. It shares no code with the searches."""

import math
from collections import Counter

from routescope.core.delivery.plan import CROWDED_OUT, Plan, Stop, Unserved, VanRoute
from routescope.core.delivery.problem import ON_TIME_S, Problem, Routes, Visit
from routescope.core.planning.planner import BrokenPlanError


def schedule(problem: Problem, van: int, visits: list[Visit]) -> VanRoute:
    """A van's day. It leaves as late as saves waiting without adding lateness.

    A later departure is absorbed by the waiting so far, and then uses up what is left of a stop's window.
    So it may be delayed by the least, over the stops, of those two together, and at most by all the waits.
    """
    nodes = [node for node, _ in visits]
    legs = problem.travel[[0, *nodes], [*nodes, 0]].tolist()
    services = (problem.service[nodes] + problem.van_service[van]).tolist()
    calls = list(
        zip(legs, problem.ready[nodes].tolist(), problem.due[nodes].tolist(), services, strict=False)
    )

    now, waited, delay = float(problem.ready[0]), 0.0, math.inf
    for leg, ready, due, service in calls:
        start = max(now + leg, ready)
        waited += start - (now + leg)
        delay = min(delay, waited + max(due - start, 0.0))
        now = start + service
    now = departure = float(problem.ready[0]) + min(delay, waited)

    stops = []
    for (node, quantity), (leg, ready, due, service) in zip(visits, calls, strict=True):
        start = max(now + leg, ready)
        lateness = start - due if start - due > ON_TIME_S else 0.0
        stops.append(
            Stop(int(problem.rows[node]), int(quantity), now + leg, start, start + service, lateness)
        )
        now = start + service
    length = float(problem.length[[0, *nodes], [*nodes, 0]].sum())
    name, capacity = problem.inputs.van_name(van), int(problem.capacity[van])
    return VanRoute(van, name, capacity, departure, now + legs[-1], length, tuple(stops))


def is_late(problem: Problem, route: VanRoute) -> bool:
    return route.lateness_s > 0 or route.return_s > problem.due[0] + ON_TIME_S


def evaluate(problem: Problem, routes: Routes) -> Plan:
    """The plan that routes amount to. Raises `BrokenPlanError` if they break a rule."""
    driven = tuple(schedule(problem, van, visits) for van, visits in sorted(routes.items()) if visits)
    for route in driven:
        _check_route(problem, route)
    delivered = _check_orders(problem, driven)
    crowded = "crowded out: the fleet has no room" + (" or no time" if problem.inputs.hard_windows else "")
    left = [Unserved(row, crowded, CROWDED_OUT) for row in problem.rows[1:].tolist() if row not in delivered]
    instance = problem.inputs.instance
    return Plan(
        runs=driven,
        unserved=tuple(sorted([*problem.set_aside, *left], key=lambda each: each.order)),
        clients=problem.clients,
        depot=problem.depot,
        cost=round(sum((route.length_m if instance else route.duration_s for route in driven), 0.0), 6),
        fewest_vans=problem.fewest_vans(sum(delivered.values())) if driven else 0,
        optimal=problem.size == 0 or (problem.size == len(problem.fleet) == 1 and not left),
        abstract=instance is not None,
        best_known=problem.best_known,
        notes=problem.notes,
    )


def _check_route(problem: Problem, route: VanRoute) -> None:
    if route.van not in problem.fleet:
        raise BrokenPlanError(f"{route.name} is not in use today.")
    if route.left_over < 0:
        raise BrokenPlanError(f"{route.name} would carry {route.delivered:,}, and holds {route.capacity:,}.")
    if problem.inputs.hard_windows and is_late(problem, route):
        raise BrokenPlanError(f"{route.name} would be late, and windows are hard.")
    if len({stop.order for stop in route.stops}) < len(route.stops):
        raise BrokenPlanError(f"{route.name} would call twice for one order.")


def _check_orders(problem: Problem, driven: tuple[VanRoute, ...]) -> Counter[int]:
    delivered: Counter[int] = Counter()
    for stop in (stop for route in driven for stop in route.stops):
        client = problem.clients[stop.order]
        if stop.order < 0 or stop.quantity < min(client.quantity, 1):
            raise BrokenPlanError("A van would call with nothing to deliver.")
        if stop.order in delivered and not (problem.inputs.split and client.quantity):
            raise BrokenPlanError(f"{client.name} would be split between vans.")
        delivered[stop.order] += stop.quantity
    for row, quantity in delivered.items():
        client = problem.clients[row]
        if quantity != client.quantity:
            raise BrokenPlanError(f"{client.name} would get {quantity:,} of {client.quantity:,}.")
    return delivered


def rank(problem: Problem, plan: Plan) -> tuple[float, ...]:
    """The priorities in their strict order. Less is better."""
    forgotten = sum(problem.clients[each.order].quantity == 0 for each in plan.unserved)
    vans, lateness = 0 if problem.by_distance else len(plan.runs), round(plan.lateness_s, 4)
    return (
        -plan.delivered,
        forgotten,
        *((lateness, vans) if problem.punctual else (vans, lateness)),
        round(plan.longest_day_s, 4) if problem.balanced else 0.0,
        round(plan.cost, 4),
        plan.length_m,
    )


def score(problem: Problem, plan: Plan) -> float:
    """One number in the order of `rank`: a whole number of vans, and what counts after them as its fraction.

    Whatever counts before the vans adds more than the whole fleet. An instance's score is its cost.
    """
    missing = sum(
        max(problem.clients[each.order].quantity, 0.001) for each in plan.unserved if each.code == CROWDED_OUT
    )
    if problem.by_distance:
        return plan.cost + missing * 2000 * problem.size * float(problem.length.max())
    hours, late = (plan.longest_day_s if problem.balanced else plan.cost) / 3600, plan.lateness_s / 3600
    fraction = (1 + late / (late + 1) if late else hours / (hours + 10)) / 2
    beyond = len(problem.fleet) + 1
    return (
        (beyond if late and problem.punctual else len(plan.runs)) + fraction + 1000 * (beyond + 1) * missing
    )


def evaluate_again(problem: Problem, plan: Plan) -> Plan:
    """The plan's routes with this problem's figures. Raises `BrokenPlanError` if they no longer hold."""
    if len(plan.clients) != len(problem.clients):
        raise BrokenPlanError("The plan is for other orders.")
    were_aside = {each.order for each in plan.unserved if each.code != CROWDED_OUT}
    for row in sorted(were_aside.intersection(problem.rows.tolist())):
        raise BrokenPlanError(f"{problem.clients[row].name} is left out, and can now be served.")
    left = {each.order for each in plan.unserved}
    for each in problem.set_aside:
        if each.order not in left:
            raise BrokenPlanError(f"{problem.clients[each.order].name} cannot be served ({each.reason}).")
    if any(route.van not in problem.fleet for route in plan.runs):
        raise BrokenPlanError("The plan is for other vans.")
    return evaluate(problem, routes_of(problem, plan))


def routes_of(problem: Problem, plan: Plan) -> Routes:
    nodes = {row: node for node, row in enumerate(problem.rows.tolist())}
    return {route.van: [(nodes[stop.order], stop.quantity) for stop in route.stops] for route in plan.runs}
