"""What a new plan keeps of an earlier one, though orders and vans have come and gone since."""

from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import replace
from typing import TypeVar

from routescope.core.delivery.inputs import Deliveries, KeptRoute
from routescope.core.delivery.plan import Plan, Reload, Stop

Row = TypeVar("Row")


def match_rows(old: Sequence[Row], new: Sequence[Row], *keys: Callable[[Row], Hashable]) -> dict[int, int]:
    """For rows of `old`, their rows in `new`. Each key pairs up those that are left, unless it is None."""
    matches: dict[int, int] = {}
    for key in keys:
        taken, waiting = set(matches.values()), defaultdict[Hashable, deque[int]](deque)
        for row, each in enumerate(new):
            if row not in taken and (own := key(each)) is not None:
                waiting[own].append(row)
        for row, each in enumerate(old):
            if row not in matches and (rows := waiting.get(key(each))):
                matches[row] = rows.popleft()
    return matches


def _follow(old: Sequence[Row], new: Sequence[Row], *keys: Callable[[Row], Hashable]) -> dict[int, int]:
    """Through an edit of a table, which leaves the other rows the same objects."""
    matches = match_rows(old, new, id, lambda each: each, *keys)
    edited = set(range(len(old))) - matches.keys()
    is_in_place = len(old) == len(new) and len(edited) == 1 and not edited & set(matches.values())
    return matches | {row: row for row in edited if is_in_place}


def routes_kept(inputs: Deliveries, plan: Plan) -> tuple[KeptRoute, ...]:
    """The routes of the inputs' plan, with the locks that the inputs have."""
    locks = {each.van: each for each in inputs.kept if each.van is not None and (each.lock or each.pinned)}
    kept = {van: replace(each, visits=(), lock="", is_changed=False) for van, each in locks.items()}
    for route in plan.runs:
        visits = tuple(
            (each.order, each.quantity)
            if isinstance(each, Stop)
            else (KeptRoute.RELOAD if isinstance(each, Reload) else KeptRoute.BREAK, 0)
            for each in route.events
        )
        own = locks.get(route.van, KeptRoute(route.van, ""))
        kept[route.van] = KeptRoute(route.van, route.name, visits, own.lock, own.pinned)
    return tuple(each for _, each in sorted(kept.items()))


def renumbered(kept: Iterable[KeptRoute], orders: dict[int, int], inputs: Deliveries) -> list[KeptRoute]:
    """Routes with their orders' new rows. An order that came at one stop has its new quantity there."""
    kept, stops = list(kept), defaultdict[int, int](int)
    for row, _ in (visit for route in kept for visit in route.visits):
        stops[row] += 1

    def visit(row: int, quantity: int) -> tuple[int, int]:
        if row < 0:
            return row, 0
        return orders[row], int(inputs.orders[orders[row]].quantity) if stops[row] == 1 else quantity

    return [
        replace(
            route,
            visits=tuple(visit(*each) for each in route.visits if each[0] < 0 or each[0] in orders),
            pinned=tuple(orders[row] for row in route.pinned if row in orders),
            is_changed=route.is_changed or not orders.keys() >= set(route.orders),
        )
        for route in kept
    ]


def carried_over(earlier: Deliveries, plan: Plan | None, edited: Deliveries) -> Deliveries:
    """The edited inputs, set to repair the earlier ones' plan.

    A change of anything but the orders and the vans keeps only what is locked, and so does a new set of
    orders.
    """
    kept = routes_kept(earlier, plan) if plan else earlier.kept
    if not kept or edited.instance:
        return replace(edited, kept=())
    orders = _follow(
        earlier.orders,
        edited.orders,
        lambda order: order.id or None,
        lambda order: (order.name, order.place),
        lambda order: order.name or None,
    )
    vans = _follow(earlier.vans, edited.vans, lambda van: van.name or None) if earlier.vans else {0: 0}
    # A van that is called by its row keeps that name when another is taken away, since its driver does.
    names = {
        new: earlier.van_name(old) for old, new in vans.items() if old != new and not edited.vans[new].name
    }
    fleet = tuple(
        replace(van, name=names[row]) if row in names else van for row, van in enumerate(edited.vans)
    )
    changed = {new for old, new in orders.items() if earlier.orders[old] != edited.orders[new]}
    routes = []
    for route in renumbered(kept, orders, edited):
        van = None if route.van is None else vans.get(route.van)
        is_edited = van is None or earlier.vans[route.van or 0 :][:1] != edited.vans[van:][:1]
        is_changed = route.is_changed or is_edited or not changed.isdisjoint(route.orders)
        routes.append(replace(route, van=van, is_changed=is_changed))
    has_same_rules = replace(edited, orders=earlier.orders, vans=earlier.vans, kept=earlier.kept) == earlier
    edited = replace(edited, vans=fleet, kept=tuple(each for each in routes if each.orders or each.pinned))
    is_same_day = 2 * len(orders) >= max(len(earlier.orders), len(edited.orders))
    is_same_day &= bool(vans) and bool(earlier.vans) == bool(fleet)
    return edited if has_same_rules and is_same_day else afresh(edited)


def afresh(inputs: Deliveries) -> Deliveries:
    """The inputs with only what is locked kept."""
    locked = (each for each in inputs.kept if each.van is not None and (each.lock or each.pinned))
    return replace(inputs, kept=tuple(each if each.lock else replace(each, visits=()) for each in locked))


def is_repair(inputs: Deliveries) -> bool:
    return any(each.visits and not (each.lock and each.van is not None) for each in inputs.kept)


def lock_of(inputs: Deliveries, van: int) -> str:
    return next((each.lock for each in inputs.kept if each.van == van), "")


def is_pinned(inputs: Deliveries, order: int) -> bool:
    return any(order in each.pinned for each in inputs.kept if each.van is not None)


def with_lock(inputs: Deliveries, plan: Plan, van: int, lock: str) -> Deliveries:
    """Inputs for the same plan, in which a van has the lock `route`, `order` or none."""
    kept = tuple(replace(each, lock=lock) if each.van == van else each for each in routes_kept(inputs, plan))
    return afresh(replace(inputs, kept=kept))


def with_pin(inputs: Deliveries, plan: Plan, order: int, van: int | None) -> Deliveries:
    """Inputs for the same plan, in which an order is locked to the van that has it, or to none."""
    kept = tuple(
        replace(each, pinned=(*(row for row in each.pinned if row != order), *[order] * (each.van == van)))
        for each in routes_kept(inputs, plan)
    )
    return afresh(replace(inputs, kept=kept))
