"""From inputs to a problem: find the places, fill the matrices, and set aside what cannot be served."""

import math
from dataclasses import replace

import numpy as np

from routescope.core.delivery.changes.locks import with_kept
from routescope.core.delivery.fleet import (
    Equipment,
    equipment_of,
    find_van,
    late_cost_of,
    shift_of,
    vehicle_of,
)
from routescope.core.delivery.inputs import DAY_S, Deliveries, Order, Van, after_midnight
from routescope.core.delivery.plan import Client
from routescope.core.delivery.problem import (
    KEPT_RULE,
    Problem,
    Vehicle,
    Window,
)
from routescope.core.delivery.reasons import unservable
from routescope.core.delivery.sites import DEPOT, Sites
from routescope.core.errors import InputError
from routescope.core.monitor import Monitor
from routescope.core.paths.network import Network

_READY_WITHIN_S = 8 * 3600  # of the opening, for a time of readiness to be taken as after midnight


def build_problem(inputs: Deliveries, network: Network | None, monitor: Monitor) -> Problem:
    """A VRPLIB instance needs no network. Raises `InputError` if there is nothing to plan, or no way to."""
    if not inputs.orders:
        raise InputError("There are no orders to deliver.")
    if not inputs.home:
        raise InputError("There is no depot. Say where the vans start.")
    if not all(0 <= row < len(inputs.orders) for each in inputs.kept for row in (*each.orders, *each.pinned)):
        raise InputError("The routes that are kept are for other orders.")
    inputs = replace(inputs, depot=str(inputs.depot), orders=tuple(inputs.orders), vans=tuple(inputs.vans))
    sites = Sites(network, inputs, monitor)
    vans = inputs.vans or (Van(0),)
    if not inputs.vans:
        sites.notes.append("No vans were given, so one van that holds everything is used.")
    shifts = [shift_of(inputs, van) for van in set(vans)]
    hours = min(opens for opens, _ in shifts), max(closes for _, closes in shifts)
    clients = tuple(_client(inputs, row, sites, hours) for row in range(len(inputs.orders)))
    problem, equipment = _assemble(inputs, sites, clients, hours)
    if left_out := [*unservable(problem, equipment)]:
        sites.set_aside(left_out)
        problem = _assemble(inputs, sites, clients, hours)[0]
    sites.close_gaps(sorted({problem.vehicles[van].start for van in problem.fleet}))
    return with_kept(problem) if inputs.kept else problem


def _client(inputs: Deliveries, row: int, sites: Sites, hours: Window) -> Client:
    order, point = inputs.orders[row], sites.points.get(row)
    name = order.name or f"Order {order.id or row + 1}"
    facts = order.id or name, name, int(order.quantity), (point.x, point.y) if point else None
    if inputs.preset == "one-van":
        return Client(*facts, collect=int(order.collect), place=str(order.place))
    wished, windows = order.times(inputs.early_min, inputs.late_min, None if inputs.instance else hours)
    several = tuple((opens or 0.0, closes) for opens, closes in windows if closes) if len(windows) > 1 else ()
    return Client(
        *facts, wished, windows[0][0], windows[-1][1], several, int(order.collect), str(order.place)
    )


def _windows(client: Client, opening: float, margin_s: float) -> tuple[Window, ...]:
    stated = client.windows or ((client.ready_s or 0.0, math.inf if client.due_s is None else client.due_s),)
    return tuple(
        (float(max(opens, opening)), float(max(closes - margin_s, opens))) for opens, closes in stated
    )


def _release(inputs: Deliveries, order: Order, opening: float, due: float) -> float:
    if order.ready_s is None or inputs.preset == "one-van":
        return 0.0
    is_tomorrow = after_midnight(order.ready_s, opening) and not inputs.instance
    return order.ready_s + DAY_S * (
        is_tomorrow and order.ready_s + DAY_S <= min(due, opening + _READY_WITHIN_S)
    )


def _cargo(order: Order) -> tuple[float, ...]:
    """What is delivered and what is collected, by measure. With nothing to deliver, the bulk is collected."""
    bulk, none = (order.weight, order.volume), (0.0, 0.0)
    is_collection = order.collect and not order.quantity
    return (
        order.quantity,
        *(none if is_collection else bulk),
        order.collect,
        *(bulk if is_collection else none),
    )


def _assemble(
    inputs: Deliveries, sites: Sites, clients: tuple[Client, ...], hours: Window
) -> tuple[Problem, list[Equipment]]:
    rows = sites.rows[1:]
    orders, instance = [inputs.orders[row] for row in rows], inputs.instance
    vans = inputs.vans or (Van(0),)
    by_name = {name: find_van(inputs, name) for name in {order.van for order in orders} if name}
    pinned = {row: kept.van for kept in inputs.kept if kept.van is not None for row in kept.pinned}
    # By node, the van that it must have; -1 for any, and -2 for one that is not there.
    named = [-1 if not order.van else -2 if (van := by_name[order.van]) is None else van for order in orders]
    tied = np.array(
        [-1, *(pinned.get(row, van) if van == -1 else van for row, van in zip(rows, named, strict=True))]
    )
    vehicles, equipment = _vehicles(inputs, vans, sites, set(tied.tolist()))
    service, parks = _service(inputs, sites, orders)
    speeds = {each.service_s for each in vehicles}
    if len(speeds) == 1 and not (parks[1:].all() or inputs.one_stop_per_address):
        # With drivers who are all alike, this is a day that every method can plan.
        service, parks = service + parks * speeds.pop(), np.arange(len(parks)) > 0
        vehicles = tuple(each._replace(service_s=0.0) for each in vehicles)
    capacity = np.array([each.limits[0] for each in vehicles], np.int64)
    van_service = np.array([each.service_s for each in vehicles])
    windows = [(hours,), *(_windows(clients[row], hours[0], 60 * inputs.margin_min) for row in rows)]
    cargo = np.array([(0.0,) * 6, *map(_cargo, orders)], float)
    kept = {row for each in inputs.kept for row in each.orders}
    levels = [(order.priority, row in kept) for row, order in zip(rows, orders, strict=True)]
    ranks = {level: rank for rank, level in enumerate(sorted(set(levels)))}
    places: dict[object, int] = {}
    spots = [
        clients[row].position if inputs.one_stop_per_address and own else row
        for row, own in zip(rows, parks[1:], strict=True)
    ]
    problem = Problem(
        inputs=inputs,
        clients=clients,
        set_aside=tuple(each for _, each in sorted(sites.unserved.items())),
        notes=tuple(sites.notes),
        depot=(sites.points[DEPOT].x, sites.points[DEPOT].y),
        travel=sites.travel,
        length=sites.length,
        rows=np.array(sites.rows),
        quantity=cargo[:, 0].astype(np.int64),
        windows=windows,
        ready=np.array([own[0][0] for own in windows]),
        due=np.array([own[-1][1] for own in windows]),
        release=np.array(
            [
                0.0,
                *(
                    _release(inputs, order, hours[0], own[-1][1])
                    for order, own in zip(orders, windows[1:], strict=True)
                ),
            ]
        ),
        service=service,
        parks=parks,
        site=np.array([0, *(places.setdefault(spot, node) for node, spot in enumerate(spots, 1))]),
        delivery=cargo[:, :3],
        pickup=cargo[:, 3:],
        level=np.array([0, *map(ranks.__getitem__, levels)]),
        vehicles=vehicles,
        capacity=capacity,
        van_service=van_service,
        fleet=tuple(np.lexsort((van_service, -capacity))[: None if inputs.preset == "fleet" else 1].tolist()),
        allowed=_allowed(sites, orders, tied, vehicles, equipment),
        late_cost=late_cost_of(inputs),
        kept={},
        locks={},
        rules=(),
    )
    closing = (
        math.inf
        if instance is None or inputs.preset == "one-van" or instance.closing is None
        else instance.closing
    )
    return replace(problem, rules=_rules(problem, orders, (inputs.opening_s, closing))), equipment


def _vehicles(
    inputs: Deliveries, vans: tuple[Van, ...], sites: Sites, wanted: set[int]
) -> tuple[tuple[Vehicle, ...], list[Equipment]]:
    """By row, and what each kind of them has."""
    largest = max(van.capacity for van in vans)
    known = {van: vehicle_of(inputs, van, sites, largest) for van in set(vans)}
    if not inputs.vans:
        everything = sum(order.quantity + order.collect for order in inputs.orders)
        known[vans[0]] = known[vans[0]]._replace(limits=(float(everything), math.inf, math.inf))
    kinds: dict[tuple[Vehicle, Equipment], int] = {}
    vehicles = []
    for row, van in enumerate(vans):
        key = known[van], equipment_of(van, row if row in wanted else None)
        vehicles.append(known[van]._replace(kind=kinds.setdefault(key, len(kinds))))
    return tuple(vehicles), [equipment for _, equipment in kinds]


def _service(inputs: Deliveries, sites: Sites, orders: list[Order]) -> tuple[np.ndarray, np.ndarray]:
    """By node, the order's own seconds, and whether it takes the van's as well."""
    listed = inputs.instance.service if inputs.instance else ()
    seconds = [
        60.0 * order.service_min
        if order.service_min is not None
        else listed[sites.points[row].node]
        if listed
        else 0.0
        for row, order in zip(sites.rows[1:], orders, strict=True)
    ]
    return np.array([0.0, *seconds]), np.array([False, *(order.service_min is None for order in orders)])


def _allowed(
    sites: Sites,
    orders: list[Order],
    tied: np.ndarray,
    vehicles: tuple[Vehicle, ...],
    equipment: list[Equipment],
) -> np.ndarray:
    needs, which = np.unique(["", *(order.needs for order in orders)], return_inverse=True)
    allowed, nodes = np.zeros((len(equipment), len(tied)), bool), slice(len(tied))
    for kind, vehicle in {each.kind: each for each in vehicles}.items():
        own, start = equipment[kind], vehicle.start
        allowed[kind] = np.array([own.covers(each) for each in needs.tolist()])[which]
        allowed[kind] &= (tied == -1) | (tied == own.row)
        allowed[kind] &= np.isfinite(sites.travel[start, nodes] + sites.travel[nodes, start])
        allowed[kind] &= np.isfinite(sites.travel[start, vehicle.end])
    allowed[:, 0] = True
    return allowed


def _rules(problem: Problem, orders: list[Order], hours: Window) -> tuple[str, ...]:
    inputs, vehicles = problem.inputs, {problem.vehicles[van] for van in problem.fleet}
    bulk = problem.delivery.sum(axis=0) + problem.pickup.sum(axis=0)
    found = {
        "shifts": any((each.opens, each.closes) != hours for each in vehicles)
        or problem.windows[0] != (hours,),
        "a longest day": any(each.longest < math.inf for each in vehicles),
        "breaks": any(each.break_s for each in vehicles),
        "vans' own starts and ends": any(each.start or each.end for each in vehicles),
        "reloading": any(each.reload_s is not None for each in vehicles),
        "weight or volume": any((bulk > each.limits)[1:].any() for each in vehicles),
        "orders' own minutes beside drivers who differ": not problem.parks[1:].all()
        and not inputs.one_stop_per_address,
        "several windows": any(len(own) > 1 for own in problem.windows),
        "collections": problem.pickup.any(),
        "priorities": len({order.priority for order in orders}) > 1,
        "what orders need": any(order.needs for order in orders),
        "orders tied to a van": any(order.van for order in orders)
        or any(each.pinned for each in inputs.kept),
        "times at which orders are ready": (problem.release > hours[0]).any(),
        "one stop for an address": inputs.one_stop_per_address,
        "most customers": inputs.most_customers,
        "the use of all vans": inputs.use_all_vans,
        KEPT_RULE: any(each.visits for each in inputs.kept),
    }
    return tuple(rule for rule, is_there in found.items() if is_there)
