"""Why an order is not served: the rule that is in the way, and the least change that would serve it."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from routescope.core.delivery.changes.moves import best_of, trials
from routescope.core.delivery.evaluator import routes_of
from routescope.core.delivery.fleet import Equipment, find_van
from routescope.core.delivery.plan import CROWDED_OUT, Plan, Units, Unserved
from routescope.core.delivery.problem import MEASURES, ON_TIME_S, Problem, Routes
from routescope.core.delivery.scheduling import amount, schedule, with_breaks

_CUT_OFF = "outside the depot's strong component: no open street leads there and back"
_MOST_STOPS_DRIVEN = 12_000  # in the trials of all orders that are crowded out, which follow the time limit
_VANS_TRIED, _POSITIONS_TRIED = 8, 12
_IN_THE_WAY = {
    "capacity": "no van has room left for it",
    "weight": "no van has room left for its weight",
    "volume": "no van has room left for its volume",
    "window": "no van can fit it in and stay on time",
    "shift": "no van has time left in its shift",
    "hours": "no van has time left in its longest day",
    "break": "no van can fit it in between its breaks",
    "lock": "the routes of the vans that could take it are locked",
    "method": "this method has left it out, though it fits",
}


def explained(problem: Problem, plan: Plan) -> Plan:
    """The plan with a rule and a remedy for each order that the others crowd out."""
    crowded = [each for each in plan.unserved if each.code == CROWDED_OUT]
    if not crowded:
        return plan
    routes, fleet = routes_of(problem, plan), problem.fleet
    idle = {problem.vehicles[van].kind: van for van in reversed(fleet) if van not in routes}
    vans = np.array([*routes, *idle.values()])
    room = np.array([problem.vehicles[van].limits for van in vans])
    room[: len(routes)] -= np.reshape([route.peak_load for route in plan.runs], (-1, len(MEASURES)))
    kinds = [problem.vehicles[van].kind for van in vans]
    is_free = np.array([problem.locks.get(van) != "route" for van in vans.tolist()])
    reloads = np.array([problem.vehicles[van].reload_s is not None for van in vans])
    stops = 5 + sum(map(len, routes.values())) / len(vans)
    effort = 1 + 2 * reloads.any() + 2 * any(problem.vehicles[van].break_s for van in vans)
    count = int(_MOST_STOPS_DRIVEN / stops / len(crowded) / effort)
    reasons = {}
    for each in crowded:
        node = problem.node_of[each.order]
        lacking = (np.maximum(problem.delivery[node], problem.pickup[node]) - room).clip(0) * ~reloads[
            :, None
        ]
        shares = (lacking / np.maximum(problem.delivery[node] + problem.pickup[node], 1e-9)).max(axis=1)
        able = [
            at for at in np.argsort(shares, kind="stable") if problem.allowed[kinds[at], node] and is_free[at]
        ]
        if not able:
            rule, remedy = "lock", "Unlock a route, or add a van."
        elif count:
            rule, remedy = _least_change(problem, routes, node, vans[able].tolist(), count)
        else:  # too many are left out to try each in the routes
            rule = (
                MEASURES[lacking[able[0]].argmax()] if shares[able[0]] else _time_rule(problem, vans[able[0]])
            )
            remedy = "Add a van."
        reasons[each.order] = replace(
            each, reason=f"crowded out: {_IN_THE_WAY[rule]}", rule=rule, remedy=remedy
        )
    return replace(plan, unserved=tuple(reasons.get(each.order, each) for each in plan.unserved))


def _least_change(
    problem: Problem, routes: Routes, node: int, vans: list[int], count: int
) -> tuple[str, str]:
    """By about so many trials."""
    vans = vans[: min(_VANS_TRIED, max(count // 4, 1))]
    positions = min(_POSITIONS_TRIED, max(count // len(vans) // 3, 1))
    tried = (each for van in vans for each in trials(problem, van, routes.get(van, []), node, positions))
    if not (best := best_of(problem, tried, min(1 + count // 40, 3))).faults:
        return "method", f"Give it to {problem.inputs.van_name(best.van)}."
    changes = [fault.change for fault in best.faults]
    return max(best.faults, key=lambda fault: fault.share).rule, " ".join(changes) if len(
        changes
    ) < 4 else "Add a van."


def _time_rule(problem: Problem, van: int) -> str:
    vehicle = problem.vehicles[van]
    if problem.inputs.hard_windows and problem.timed:
        return "window"
    return "hours" if vehicle.longest < np.inf else "shift" if vehicle.closes < np.inf else "capacity"


def unservable(problem: Problem, equipment: list[Equipment]) -> Iterator[Unserved]:
    """The orders that could not be served even if they were the only one."""
    vehicles = [problem.vehicles[van] for van in problem.fleet]
    count = np.bincount([each.kind for each in vehicles])
    nodes, size = slice(problem.size + 1), np.maximum(problem.delivery, problem.pickup)
    able, room, over = (
        np.zeros(problem.size + 1, bool),
        np.zeros(problem.size + 1),
        np.full(problem.size + 1, np.inf),
    )
    nearest = np.zeros(problem.size + 1, int)  # the van that comes nearest to keeping the times
    for van in {problem.vehicles[van].kind: van for van in reversed(problem.fleet)}.values():
        each = problem.vehicles[van]
        allowed = problem.allowed[each.kind]
        # The share of each order that it can take on one trip.
        share = np.where(size > 0, np.array(each.limits) / np.maximum(size, 1e-12), 1).min(axis=1).clip(max=1)
        units = np.floor(share * problem.quantity + 1e-9) / np.maximum(problem.quantity, 1)
        parts = units * (count[each.kind] if each.reload_s is None else np.maximum(problem.quantity, 1))
        room += allowed * np.where(share >= 1 - 1e-12, 1.0, parts * problem.divisible)
        with np.errstate(invalid="ignore"):
            way, back = problem.travel[each.start, nodes], problem.travel[nodes, each.end]
            service = problem.service + problem.parks * each.service_s * bool(problem.rules)
            start = np.maximum(problem.ready, np.maximum(each.opens, problem.release) + way)
            excesses = [
                start + service + back - each.closes,
                way + service + back - each.longest,
                service - each.stretch_s,
            ]
            excess = np.max([*excesses, *[start - problem.due] * problem.inputs.hard_windows], axis=0)
        is_nearer = allowed & (excess < over)
        nearest[is_nearer], over[is_nearer] = van, excess[is_nearer]
        able |= allowed
    for node in np.flatnonzero(~able | (room < 1 - 1e-9) | (over > ON_TIME_S)).tolist():
        if node and not able[node]:
            yield _without_van(problem, node, [equipment[each.kind] for each in vehicles])
        elif node and room[node] < 1 - 1e-9:
            yield _too_large(problem, node)
        elif node:
            yield _without_time(problem, node, int(nearest[node]))


def _without_van(problem: Problem, node: int, equipment: list[Equipment]) -> Unserved:
    row, inputs = int(problem.rows[node]), problem.inputs
    order, starts = inputs.orders[row], [problem.vehicles[van].start for van in problem.fleet]
    if np.isinf(problem.travel[starts, node] + problem.travel[node, starts]).all():
        return Unserved(
            row, _CUT_OFF, "cut-off", "Open a closed street, or move it to a street that connects."
        )
    if order.van and find_van(inputs, order.van) not in problem.fleet:
        reason = f"it must go with {order.van}, which is not in use today"
        return Unserved(row, reason, "van", "Add that van, or let any van take it.")
    if not any(each.covers(order.needs) for each in equipment):
        return Unserved(
            row, f"no van has what it needs: {order.needs}", "needs", f"Give a van {order.needs}."
        )
    if order.needs:
        reason = f"its van does not have what it needs: {order.needs}"
        return Unserved(row, reason, "needs", f"Give its van {order.needs}, or let any van take it.")
    return Unserved(row, "its van cannot get there and on to its end", "cut-off", "Let another van take it.")


def _too_large(problem: Problem, node: int) -> Unserved:
    vans = [van for van in problem.fleet if problem.allowed[problem.vehicles[van].kind, node]]
    limits = np.array([problem.vehicles[van].limits for van in vans])
    is_shared = problem.inputs.split and not problem.pickup[node, 0] and len(vans) > 1
    is_shared &= bool(problem.quantity[node] > 1 or not problem.rules)
    size = np.maximum(problem.delivery[node], problem.pickup[node])
    best = int((np.minimum(limits, size) / np.maximum(size, 1e-300))[:, size > 0].min(axis=1).argmax())
    is_shared &= bool((size > limits.sum(axis=0)).any())
    room = limits.sum(axis=0) if is_shared else limits[best]
    measure = int((size / np.maximum(room, 1e-12)).argmax())
    unit, holder = ("", " kg", " m³")[measure], "the whole fleet" if is_shared else "the largest van"
    reason = f"crowded out: it is more than {holder} holds ({amount(room[measure])}{unit})"
    name, more = problem.inputs.van_name(vans[best]), amount(size[measure] - room[measure])
    remedy = f"Give {name} room for {more}{unit} more"
    may_split = (
        not problem.inputs.split and (size <= limits.sum(axis=0)).all() and not problem.pickup[node, 0]
    )
    remedy += ", or let vans share an order." if may_split else "."
    return Unserved(int(problem.rows[node]), reason, "too-large", remedy, MEASURES[measure])


def _without_time(problem: Problem, node: int, van: int) -> Unserved:
    faults = schedule(problem, van, with_breaks(problem, van, [(node, int(problem.quantity[node]))]))[1]
    faults = [each for each in faults if each.rule not in MEASURES]
    rule, remedy = faults[0].rule if faults else "shift", " ".join(each.change for each in faults)
    if rule == "window" or (problem.by_distance and rule == "shift"):
        return Unserved(
            int(problem.rows[node]), "no van can get there within its window", "window", remedy, rule
        )
    closes = Units(problem.by_distance).clock(problem.vehicles[van].closes) if rule == "shift" else ""
    reason = {
        "shift": f"no van can serve it within its shift, which ends at {closes}",
        "hours": "it takes longer than any van may work",
    }
    return Unserved(
        int(problem.rows[node]),
        reason.get(rule, "it cannot be served between two breaks"),
        rule,
        remedy,
        rule,
    )
