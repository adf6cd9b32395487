"""The judge of every plan: its legality and its rank. It shares no code with the searches."""

from collections import Counter
from dataclasses import replace

from routescope.core.delivery.plan import CROWDED_OUT, Move, Plan, Reload, Stop, Unserved, VanRoute
from routescope.core.delivery.problem import BREAK, RELOAD, Problem, Routes
from routescope.core.delivery.scheduling import schedule
from routescope.core.planning.planner import BrokenPlanError


def evaluate(problem: Problem, routes: Routes) -> Plan:
    """The plan that routes amount to. Raises `BrokenPlanError` if they break a rule."""
    inputs, fleet, driven = problem.inputs, set(problem.fleet), []
    for van, visits in sorted(routes.items()):
        if visits and van not in fleet:
            raise BrokenPlanError(f"Van {van + 1} is not in use today.")
        if any(node > 0 for node, _ in visits):
            route, faults = schedule(problem, van, visits)
            if faults:
                raise BrokenPlanError(faults[0].text)
            driven.append(route)
    for van in (van for van, lock in problem.locks.items() if lock == "route"):
        now, before = (
            [visit for visit in each.get(van, ()) if visit != BREAK] for each in (routes, problem.kept)
        )
        if now != before:
            raise BrokenPlanError(f"The route of {inputs.van_name(van)} is locked.")
    delivered = _check_orders(problem, driven)
    crowded = "crowded out: the fleet has no room" + " or no time" * bool(
        inputs.hard_windows or problem.rules
    )
    left = [Unserved(row, crowded, CROWDED_OUT) for row in problem.node_of if row not in delivered]
    is_priced = problem.by_money or problem.by_distance
    return Plan(
        runs=tuple(driven),
        unserved=tuple(sorted([*problem.set_aside, *left], key=lambda each: each.order)),
        clients=problem.clients,
        depot=problem.depot,
        cost=round(sum((route.cost if is_priced else route.duration_s for route in driven), 0.0), 6),
        fewest_vans=problem.fewest_vans(sum(delivered.values())) if driven else 0,
        optimal=problem.size == 0 or (problem.size == len(fleet) == 1 and not (left or problem.rules)),
        abstract=problem.by_distance,
        best_known=problem.best_known,
        notes=problem.notes,
        moved=_moves(problem, driven),
        shows_money=not problem.by_distance
        and (problem.by_money or any(van.has_rates for van in inputs.vans)),
    )


def _check_orders(problem: Problem, driven: list[VanRoute]) -> Counter[int]:
    delivered: Counter[int] = Counter()
    for stop in (stop for route in driven for stop in route.stops):
        client = problem.clients[stop.order]
        if stop.quantity < min(client.quantity, 1):
            raise BrokenPlanError("A van would call with nothing to deliver.")
        if stop.order in delivered and not (problem.inputs.split and client.quantity and not client.collect):
            raise BrokenPlanError(f"{client.name} would be split between vans.")
        delivered[stop.order] += stop.quantity
    for row, quantity in delivered.items():
        client = problem.clients[row]
        if quantity != client.quantity:
            raise BrokenPlanError(f"{client.name} would get {quantity:,} of {client.quantity:,}.")
    return delivered


def _moves(problem: Problem, driven: list[VanRoute]) -> tuple[Move, ...]:
    """The orders of the kept routes that a driver has lost."""
    if not problem.inputs.kept:
        return ()
    vans: dict[int, dict[int | None, str]] = {}
    for route in driven:
        for stop in route.stops:
            vans.setdefault(stop.order, {})[route.van] = route.name
    return tuple(
        Move(row, kept.name, ", ".join(vans.get(row, {}).values()))
        for kept in problem.inputs.kept
        for row in kept.orders
        if kept.van not in vans.get(row, ())
    )


def _missing(problem: Problem, plan: Plan) -> list[int]:
    """What is left out: for each level from the highest, by its first measure and then its second."""
    top, by_count = int(problem.level.max()), problem.inputs.most_customers
    missing = [0] * (2 * top + 2)
    for node in (problem.node_of[each.order] for each in plan.unserved if each.order in problem.node_of):
        client, slot = problem.clients[problem.rows[node]], 2 * (top - int(problem.level[node]))
        size = client.quantity + client.collect
        missing[slot] += 1 if by_count else size
        missing[slot + 1] += size if by_count else size == 0
    return missing


def rank(problem: Problem, plan: Plan) -> tuple[float, ...]:
    """The priorities in their strict order. Less is better."""
    vans, lateness = len(plan.runs), round(plan.lateness_s, 4)
    if problem.inputs.use_all_vans:
        middle: tuple[float, float] = -vans, lateness
    elif problem.by_money or problem.by_distance:
        middle = 0, 0 if problem.by_money else lateness
    else:
        middle = (lateness, vans) if problem.punctual else (vans, lateness)
    longest = round(plan.longest_day_s, 4) if problem.balanced else 0.0
    return *_missing(problem, plan), len(plan.moved), *middle, longest, round(plan.cost, 4), plan.length_m


def score(problem: Problem, plan: Plan) -> float:
    """One number in the order of `rank`, for a day without levels, kept routes or `use_all_vans`.

    It is the cost where that is the aim. Otherwise it is the number of vans, with what counts after them as
    its fraction, and whatever counts before them adds more than the whole fleet.
    """
    *_, first, second = _missing(problem, plan)
    missing = 1000 * (first + second / (second + 1))
    if problem.by_distance or problem.by_money:
        return plan.cost + missing * problem.size * max(float(problem.length.max()), 1.0)
    hours, late = (plan.longest_day_s if problem.balanced else plan.cost) / 3600, plan.lateness_s / 3600
    fraction = (1 + late / (late + 1) if late else hours / (hours + 10)) / 2
    beyond = len(problem.fleet) + 1
    return (beyond if late and problem.punctual else len(plan.runs)) + fraction + (beyond + 1) * missing


def evaluate_again(problem: Problem, plan: Plan) -> Plan:
    """The plan's routes with this problem's figures. Raises `BrokenPlanError` if they no longer hold."""
    if len(plan.clients) != len(problem.clients):
        raise BrokenPlanError("The plan is for other orders.")
    left = {each.order: each for each in plan.unserved}
    for row, each in left.items():
        if each.code != CROWDED_OUT and row in problem.node_of:
            raise BrokenPlanError(f"{problem.clients[row].name} is left out, and can now be served.")
    for each in problem.set_aside:
        if each.order not in left:
            raise BrokenPlanError(f"{problem.clients[each.order].name} cannot be served ({each.reason}).")
    again = evaluate(problem, routes_of(problem, plan))
    unserved = tuple(left[each.order] if each.code == CROWDED_OUT else each for each in again.unserved)
    return replace(again, unserved=unserved, warnings=plan.warnings)


def routes_of(problem: Problem, plan: Plan) -> Routes:
    return {
        route.van: [
            (problem.node_of[each.order], each.quantity)
            if isinstance(each, Stop)
            else RELOAD
            if isinstance(each, Reload)
            else BREAK
            for each in route.events
        ]
        for route in plan.runs
    }
