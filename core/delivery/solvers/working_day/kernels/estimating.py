"""The places where an order seems to cost least, each estimated without driving the route again."""

import math

import numpy as np

from routescope.core.compiled import inner
from routescope.core.delivery.solvers.working_day.kernels.layout import (
    AFTER_RELOAD,
    BARRED,
    BEFORE_RELOAD,
    KEPT,
    LATE,
    ON_THE_WAY,
    OVERLOAD,
    OVERTIME,
    RELOAD,
    TINY,
    Record,
    Search,
)
from routescope.core.delivery.solvers.working_day.kernels.routes import breach, day_price
from routescope.core.delivery.solvers.working_day.kernels.timing import window_at
from routescope.core.planning.random_numbers import uniform

_BLUR_S = 2e-3  # the estimates' travel times have single precision


@inner
def _added_overload(
    stop: Record, van: Record, order: Record, settings: Record, share: float, way: int
) -> float:
    """With that share of the order after a stop. A reload parts the trip into a head and a tail."""
    added = 0.0
    for measure in range(settings.measures):
        limit, before, after = van.limits[measure], stop.peak_before[measure], stop.peak_after[measure]
        ahead, collected = stop.ahead[measure], stop.collected[measure]
        delivery, pickup = share * order.delivery[measure], order.pickup[measure]
        if way == ON_THE_WAY:
            own, other = max(before + delivery, after + pickup), 0.0
        elif way == AFTER_RELOAD:
            own, other = max(ahead + delivery, after - collected + pickup), before - ahead
        else:
            own, other = max(before - ahead + delivery, collected + pickup), after - collected
        excess = breach(own - limit) + breach(other - limit) - breach(max(before, after) - limit)
        added += settings.overload_scale[measure] * excess
    return added


@inner
def _room(stop: Record, van: Record, order: Record, settings: Record, way: int) -> float:
    """How many of the order's units fit after a stop."""
    room = order.quantity
    for measure in range(settings.measures):
        before, ahead = stop.peak_before[measure], stop.ahead[measure]
        aboard = before if way == ON_THE_WAY else ahead if way == AFTER_RELOAD else before - ahead
        if order.delivery[measure] > 0:
            room = min(
                room, (van.limits[measure] - aboard + TINY / 2) * order.quantity / order.delivery[measure]
            )
    return math.floor(room)


@inner
def _enlist(
    options: np.ndarray, count: int, estimate: float, slot: int, at: int, way: int, amount: float
) -> None:
    """Into its place among the first `count` options, the last of which is free or gives way."""
    rank = count - 1
    while rank and options[rank - 1].estimate > estimate:
        options[rank] = options[rank - 1]
        rank -= 1
    option = options[rank]
    option.estimate, option.van, option.at, option.way, option.amount = estimate, slot, at, way, amount


@inner
def shortlist(
    search: Search, node: int, amount: float, in_part: bool, limit: float, nearby: int, only: int
) -> int:
    """Fill `options` with the best places that seem to cost less than `limit`, and return how many.

    With `in_part`, each takes what fits, and its cost is scaled up to the whole amount. Of the vans in use,
    only those with the stamp `nearby` are looked at, unless that is 0. `only` is one van, or -1 for any.
    """
    vans, routes, around, windows, prices = (
        search.vans,
        search.routes,
        search.around,
        search.windows,
        search.prices,
    )
    order, settings, options = search.orders[node], search.settings[0], search.options
    ways = around[node]
    whole = amount / order.quantity if order.quantity else 1.0
    late_price, overload_price = prices[LATE].value + settings.late_rate, prices[OVERLOAD].value
    opens, due = windows[node, 0, 0], windows[node, order.windows - 1, 1]
    is_estimated = settings.is_timed and not settings.is_thorough
    count, idle_kind, work = 0, -1, 40 + 2 * len(vans)
    for slot in range(max(only, 0), only + 1 if only >= 0 else len(vans)):
        van, access = vans[slot], search.access[node, slot]
        size, per_metre = van.size, van.per_metre + settings.metre_price
        if nearby and size and van.nearby != nearby and access != KEPT:
            continue
        if access == BARRED or van.is_closed or size + 4 > routes.shape[1]:
            continue
        fixed, day = -settings.move_price * (access == KEPT), day_price(van, settings, van.duration)
        if size == 0:
            if van.kind == idle_kind or settings.used >= settings.van_limit:
                continue
            idle_kind = van.kind
            fixed += van.fixed_cost + settings.van_price + per_metre * van.length + day
        load_varies = van.reloads or settings.has_pickups or in_part
        if not load_varies:
            fixed += overload_price * _added_overload(
                routes[slot, 0], van, order, settings, whole, int(size < 0)
            )
        if fixed >= limit:
            continue
        route = routes[slot]
        first, end, idle = route[0], route[size + 1], van.duration - van.busy
        per_second = 0.0 if settings.levels_days else van.per_second
        for way in range(3 if van.reloads and size else 1):
            for at in range(size + 1):
                stop, after = route[at], route[at + 1]
                if is_estimated and (stop.leave - due - _BLUR_S) * late_price > max(limit - fixed, 0.0):
                    break
                work += 2
                time_in, metres_in = ways[stop.place].seconds_in, ways[stop.place].metres_in
                time_out, metres_out = ways[after.place].seconds_out, ways[after.place].metres_out
                seconds, metres, base = 0.0, -after.metres, van.base
                if way == AFTER_RELOAD:
                    if stop.order == RELOAD:
                        continue
                    time_in, metres_in = ways[base].seconds_in, ways[base].metres_in
                    seconds, metres = (
                        around[base, stop.place].seconds_in + van.reload_s,
                        metres + around[base, stop.place].metres_in,
                    )
                elif way == BEFORE_RELOAD:
                    if after.order == RELOAD:
                        continue
                    time_out, metres_out = ways[base].seconds_out, ways[base].metres_out
                    seconds, metres = (
                        around[base, after.place].seconds_out + van.reload_s,
                        metres + around[base, after.place].metres_out,
                    )
                cost = fixed + per_metre * (metres + metres_in + metres_out)
                if cost >= limit or (
                    is_estimated and (opens - after.latest - _BLUR_S) * late_price > limit - cost
                ):
                    continue
                service = order.service + order.parks * van.service_s
                if settings.shares_stops and order.site in (
                    search.orders[stop.order].site,
                    search.orders[after.order].site,
                ):
                    service = order.service
                extra = seconds + time_in + service + time_out - after.leg
                least_day = per_second * max(extra - idle - van.break_s * settings.is_thorough, 0.0)
                if cost + least_day >= limit:
                    continue
                work += 6
                part = amount
                if in_part:
                    part = min(_room(stop, van, order, settings, way), amount)
                    if part < 1:
                        continue
                elif load_varies:
                    cost += overload_price * _added_overload(stop, van, order, settings, whole, way)
                if is_estimated and cost < limit:
                    # The trip may have to wait until the order is ready.
                    leave, late = stop.leave, 0.0
                    if way == AFTER_RELOAD:
                        leave = max(leave + seconds, order.release + van.reload_s)
                    elif order.release > route[stop.trip].start:
                        loading = route[stop.trip]
                        leave += max(order.release - loading.start - (stop.waited - loading.waited), 0.0)
                        late = order.release - loading.latest
                    # A break on this leg comes before the order if it makes that no later, else after it.
                    arrival, rest, closes = leave + time_in, after.rests * van.break_s, due
                    start = max(arrival, opens)
                    if order.windows > 1:
                        window = window_at(windows, node, order.windows, arrival)
                        start, closes = max(arrival, windows[node, window, 0]), windows[node, window, 1]
                    if rest and arrival + rest <= closes:
                        start, rest = max(start, arrival + rest), 0.0
                    onward = start + service + time_out + rest + seconds * (way == BEFORE_RELOAD)
                    late = max(late, max(start - closes, 0.0) + max(onward - after.latest, 0.0))
                    if late > _BLUR_S:
                        cost += late_price * late + settings.late_fee
                        if cost >= limit:
                            continue
                    back = end.start + max(onward - after.start - (end.waited - after.waited), 0.0)
                    waited = stop.waited + onward - stop.leave - extra - after.leg - after.rests * van.break_s
                    delay = min(
                        stop.delay_before, waited + max(closes - start, 0.0), after.delay_after - extra
                    )
                    delay = max(min(delay, end.waited + back - end.start - extra), 0.0)
                    duration = max(van.duration + back - first.start - delay - van.guess, van.busy + extra)
                    if van.duration <= van.stretch_s < duration and idle < van.break_s:
                        duration += van.break_s - idle
                    over = max(back - van.closes, 0.0) + max(duration - van.longest, 0.0) - van.overtime
                    cost += (
                        day_price(van, settings, duration)
                        - day
                        + prices[OVERTIME].value * over * (over > _BLUR_S)
                    )
                    work += 10
                else:
                    cost += least_day
                cost *= amount / part if in_part and cost > 0 else 1.0
                if cost < limit and uniform(search.seed, 0) > settings.blink:
                    count = min(count + 1, settings.shortlist)
                    _enlist(options, count, cost, slot, at, way, part)
                    if count == settings.shortlist:
                        limit = options[count - 1].estimate
    settings.work += work
    return count
