"""One route: its loads, its price, and changes to it."""

import numpy as np

from routescope.core.compiled import inlined, inner
from routescope.core.delivery.solvers.working_day.kernels.layout import (
    AFTER_RELOAD,
    KEPT,
    LATE,
    MISSING,
    ON_THE_WAY,
    OVERLOAD,
    OVERTIME,
    RELOAD,
    STRICT,
    TINY,
    Record,
    Search,
)
from routescope.core.delivery.solvers.working_day.kernels.timing import time_route


@inlined
def breach(amount: float) -> float:
    return amount if amount > TINY else 0.0


@inlined
def day_price(van: Record, settings: Record, duration: float) -> float:
    price = van.per_second * duration
    if settings.long_day > 0:
        price = duration * duration / (2 * settings.long_day) if settings.levels_days else price
        price += 4 * max(duration - settings.long_day, 0.0)
    return price


@inner
def price_of(van: Record, settings: Record, prices: np.ndarray) -> float:
    """A route's cost, with the prices of the rules that it breaks."""
    if van.size == 0:
        return 0.0
    price = van.fixed_cost + settings.van_price + (van.per_metre + settings.metre_price) * van.length
    price += day_price(van, settings, van.duration) - settings.move_price * van.stays
    price += settings.late_fee * van.late_stops + (settings.late_rate + prices[LATE].value) * van.lateness
    return price + prices[OVERLOAD].value * van.overload + prices[OVERTIME].value * van.overtime


@inner
def _load(route: np.ndarray, van: Record, orders: np.ndarray, settings: Record) -> None:
    """What is on board all along the way."""
    is_one_load = not (van.reloads or settings.has_pickups or settings.may_split)
    for measure in range(settings.measures):
        ahead = 0.0
        if is_one_load:  # only the start is asked for its load
            for at in range(1, van.size + 1):
                ahead += orders[route[at].order].delivery[measure]
            route[0].peak_before[measure] = route[0].peak_after[measure] = ahead
            van.overload += settings.overload_scale[measure] * breach(ahead - van.limits[measure])
            continue
        for at in range(van.size, -1, -1):
            stop = route[at]
            stop.ahead[measure] = stop.peak_after[measure] = ahead
            if stop.order:
                order = orders[stop.order]
                whole = order.delivery[measure]
                ahead += whole if stop.amount == order.quantity else whole * stop.amount / order.quantity
            else:
                ahead = 0.0
        collected = peak = 0.0
        for at in range(van.size + 1):
            stop = route[at]
            if stop.order == RELOAD:
                collected = peak = 0.0
            elif settings.has_pickups:
                collected += orders[stop.order].pickup[measure]
            peak = max(peak, stop.ahead[measure] + collected)
            stop.collected[measure], stop.peak_before[measure] = collected, peak
            if route[at + 1].order == RELOAD:
                van.overload += settings.overload_scale[measure] * breach(peak - van.limits[measure])
        peak = 0.0
        for at in range(van.size if settings.has_pickups else -1, -1, -1):
            stop = route[at]
            peak = stop.peak_after[measure] = max(peak, stop.ahead[measure] + stop.collected[measure])
            peak *= stop.order != RELOAD


@inner
def refresh(search: Search, slot: int) -> None:
    """Work out all about a route from its orders, their amounts and its reloads."""
    van, route, orders, settings = search.vans[slot], search.routes[slot], search.orders, search.settings[0]
    first, trip = route[0], 0
    first.place, first.opens, first.closes = van.base, van.opens, np.inf
    route[van.size + 1].order = RELOAD
    van.length, van.overload, van.stays, van.is_touched = 0.0, 0.0, 0, True
    settings.stamp += 1
    route_stamp = settings.stamp
    for at in range(1, van.size + 2):
        before, stop = route[at - 1], route[at]
        if stop.order:
            order = orders[stop.order]
            stop.place, stop.windows, order.home = stop.order, order.windows, slot
            stop.opens = search.windows[stop.order, 0, 0]
            stop.closes = search.windows[stop.order, order.windows - 1, 1]
            stop.service = order.service + order.parks * van.service_s
            route[trip].opens = max(route[trip].opens, order.release)
            if settings.shares_stops and before.order and orders[before.order].site == order.site:
                before.service = orders[before.order].service
            if settings.move_price > 0 and order.seen < route_stamp:
                van.stays += search.access[stop.order, slot] == KEPT
            if order.seen == settings.stamp:  # twice on one trip
                van.overload += STRICT
            order.seen = settings.stamp
        elif at <= van.size:
            stop.place, stop.windows, stop.opens, stop.closes, stop.service = (
                van.base,
                1,
                0.0,
                np.inf,
                van.reload_s,
            )
            trip = at
            settings.stamp += 1
        else:
            stop.place, stop.windows, stop.opens, stop.closes, stop.service = van.end, 1, 0.0, van.closes, 0.0
        stop.leg, stop.metres = (
            search.travel[before.place, stop.place],
            search.length[before.place, stop.place],
        )
        stop.rests, stop.trip = 0, trip
        van.length += stop.metres
    _load(route, van, orders, settings)
    if settings.is_timed:
        time_route(route, van, search.windows, settings)
        van.overtime = breach(van.overtime)
    if van.is_closed:  # the evaluator has passed it, perhaps with other breaks
        van.overload = van.overtime = van.lateness = 0.0
    settings.work += 30 + (3 + 2 * settings.measures) * van.size


@inlined
def resize(van: Record, settings: Record, size: int) -> None:
    settings.used += int(size > 0) - int(van.size > 0)
    van.size = size


@inner
def insert(search: Search, option: Record, order: int) -> None:
    van, route, added = search.vans[option.van], search.routes[option.van], 1 + (option.way != ON_THE_WAY)
    for at in range(van.size, option.at, -1):
        route[at + added].order, route[at + added].amount = route[at].order, route[at].amount
    route[option.at + 1].order = route[option.at + added].order = RELOAD
    stop = route[option.at + 1 + (option.way == AFTER_RELOAD)]
    stop.order, stop.amount = order, option.amount
    resize(van, search.settings[0], van.size + added)
    refresh(search, option.van)


@inner
def take_back(search: Search, option: Record) -> None:
    van, route, added = search.vans[option.van], search.routes[option.van], 1 + (option.way != ON_THE_WAY)
    resize(van, search.settings[0], van.size - added)
    for at in range(option.at + 1, van.size + 1):
        route[at].order, route[at].amount = route[at + added].order, route[at + added].amount
    refresh(search, option.van)


@inner
def drop_removed(search: Search, slot: int, is_changed: bool) -> None:
    """Take out of a route the orders that have no pieces, and the reloads of trips that are then empty."""
    van, route, size = search.vans[slot], search.routes[slot], 0
    for at in range(1, van.size + 1):
        order = route[at].order
        if (order > 0 and search.orders[order].pieces > 0) or (
            order == RELOAD and route[size].order != RELOAD
        ):
            size += 1
            route[size].order, route[size].amount = order, route[at].amount
    size -= size > 0 and route[size].order == RELOAD
    if size < van.size or is_changed:
        resize(van, search.settings[0], size)
        refresh(search, slot)


@inlined
def count_missing(missing: np.ndarray, order: Record, sign: float) -> None:
    missing[order.slot].trial += sign * order.size
    missing[order.slot + 1].trial += sign * order.tie_break
    missing[len(missing) - 1].trial += sign * order.absences


@inner
def missing_price(missing: np.ndarray, prices: np.ndarray) -> float:
    """Against the accepted plan, so that what both leave out cancels exactly."""
    change = 0.0
    for slot in range(len(missing)):
        change += missing[slot].weight * (missing[slot].trial - missing[slot].accepted)
    return change * prices[MISSING].value


@inner
def total_price(vans: np.ndarray, settings: Record, prices: np.ndarray) -> float:
    total = 0.0
    for slot in range(len(vans)):
        total += price_of(vans[slot], settings, prices)
    settings.work += 3 * len(vans)
    return total
