"""A plan as the command line prints it, read back so that the next plan can keep it."""

from collections.abc import Iterable
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import NamedTuple

import msgspec

from routescope.core.delivery.changes.keeping import match_rows, renumbered
from routescope.core.delivery.fleet import find_van
from routescope.core.delivery.inputs import Deliveries, KeptRoute
from routescope.core.delivery.plan import Plan
from routescope.core.encoding import dumps
from routescope.core.errors import InputError
from routescope.core.files import MEGABYTE
from routescope.core.formats.text import read_text

_MAX_BYTES = 50 * MEGABYTE


class _Stop(msgspec.Struct):
    order: str
    name: str
    row: int
    quantity: int
    start_s: float
    trip: int = 0
    place: str | None = None


class _Span(msgspec.Struct):
    start_s: float
    end_s: float


class _Route(msgspec.Struct):
    name: str
    stops: list[_Stop]
    breaks: list[_Span] = []
    reloads: list[_Span] = []


class _Saved(msgspec.Struct):
    vans: list[_Route]


class _Identity(NamedTuple):
    """`key` is None for an order that is called by its row, which shifts as others come and go."""

    key: str | None
    name: str
    place: str | None


def keep_plan(inputs: Deliveries, plan: Plan | str | PathLike[str], lock: Iterable[str] = ()) -> Deliveries:
    """Today's `inputs`, set to repair an earlier `plan` and to move as few orders between vans as they can.

    `plan` is a `Plan`, or the path of the JSON that the command printed for it. Orders are told by their id,
    name and place, and vans by their name. `lock` names the vans whose routes must not change at all. Raises
    `InputError` if the file is no such plan, none of its orders is still there, or a locked van has no route.
    """
    path = None if isinstance(plan, Plan) else Path(plan).expanduser()
    text = (
        dumps(plan.summary()) if isinstance(plan, Plan) else read_text(Path(plan).expanduser(), _MAX_BYTES)[0]
    )
    try:
        saved = msgspec.json.decode(text, type=_Saved).vans
    except (msgspec.DecodeError, RecursionError) as error:
        raise InputError(f"this is not a plan of deliveries in JSON: {error}.", path) from error
    stops = list({stop.row: stop for route in saved for stop in route.stops}.values())
    old = [
        _Identity(None if stop.order == f"Order {stop.row + 1}" else stop.order, stop.name, stop.place)
        for stop in stops
    ]
    new = [
        _Identity(
            order.id or order.name or None, order.name or f"Order {order.id or row + 1}", str(order.place)
        )
        for row, order in enumerate(inputs.orders)
    ]
    matches = (
        match_rows(
            old,
            new,
            lambda each: each,
            lambda each: (each.name, each.place),
            lambda each: (each.key, each.place),
            lambda each: each.key and (each.key, each.name),
            lambda each: each.key,
            lambda each: each.name if old[0].place is None else None,  # a file without places
        )
        if old
        else {}
    )
    if old and not matches:
        raise InputError("none of this plan's orders is among today's.", path)
    moved = {stops[at].row for at, row in matches.items() if old[at].place not in (None, new[row].place)}
    names = [inputs.van_name(van) for van in range(len(inputs.vans) or 1)]
    vans = match_rows([route.name for route in saved], names, lambda name: name)
    locked = {name: find_van(inputs, name) for name in lock}
    for name, van in locked.items():
        if van not in vans.values():
            raise InputError(f"'{name}' has no route in the plan that is kept, so it cannot be locked.")
    routes = (
        KeptRoute(
            vans.get(at),
            route.name,
            _visits(route),
            lock="route" if vans.get(at) in locked.values() else "",
            is_changed=any(stop.row in moved for stop in route.stops),
        )
        for at, route in enumerate(saved)
    )
    rows = {stops[at].row: row for at, row in matches.items()}
    return replace(inputs, kept=tuple(renumbered(routes, rows, inputs)))


def _visits(route: _Route) -> tuple[tuple[int, int], ...]:
    events = [
        *((each.start_s, trip, (KeptRoute.RELOAD, 0)) for trip, each in enumerate(route.reloads, 1)),
        *((stop.start_s, stop.trip, (stop.row, stop.quantity)) for stop in route.stops if stop.row >= 0),
        *(((each.start_s + each.end_s) / 2, 0, (KeptRoute.BREAK, 0)) for each in route.breaks),
    ]
    return tuple(visit for *_, visit in sorted(events, key=lambda event: event[:2]))
