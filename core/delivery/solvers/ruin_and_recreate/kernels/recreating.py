"""Putting orders back where they cost least."""

import numpy as np

from routescope.core.compiled import inner
from routescope.core.delivery.solvers.ruin_and_recreate.kernels.layout import (
    AFTER,
    BEFORE,
    BUSY,
    CAPACITY,
    DAY_PRICE,
    DRIVE_PRICE,
    DUE,
    DURATION,
    LATE,
    LEAVE,
    LEFT_OUT,
    LEG,
    LOAD,
    MAY_SPLIT,
    MISSING,
    OVERLOAD,
    QUANTITY,
    READY,
    SERVICE,
    SLACK,
    START,
    TIMED,
    TINY,
    TRIAL,
    VAN_LIMIT,
    VAN_PRICE,
    VAN_SERVICE,
    WAITS,
    WORK,
    WORTH,
    Model,
    State,
    int64,
)
from routescope.core.delivery.solvers.ruin_and_recreate.kernels.routes import (
    day_cost,
    drop_removed,
    insert,
    penalty,
)
from routescope.core.planning.random_numbers import uniform

_BLINK = 0.01  # the chance to overlook a slot


@inner
def _best_slot(
    model: Model, state: State, order: int, quantity: float, whole: bool, best: float
) -> tuple[int, int, float]:
    """The van and position where an order, or a part of it, costs least, if that is below `best`."""
    stops, sizes, times, totals, parameters = (
        state.stops,
        state.sizes,
        state.times,
        state.totals,
        state.parameters,
    )
    travel, travel_in, orders, vans, seed = (
        model.travel,
        model.travel_in,
        model.orders,
        model.vans,
        state.seed,
    )
    ready, due, late_price = orders[order, READY], orders[order, DUE], state.prices[LATE, 0]
    day_price, drive_price = parameters[DAY_PRICE], parameters[DRIVE_PRICE]
    overload_price, timed = state.prices[OVERLOAD, 0], parameters[TIMED] > 0
    best_van = best_at = -1
    used = work = 0
    for van in range(len(vans)):
        used += sizes[TRIAL, van] > 0
    quickest_idle = np.inf if used < parameters[VAN_LIMIT] else -1.0
    # Vans with room come first, so that their best slot rules most of the others out.
    for turn in range(2 * len(vans) if overload_price < np.inf else len(vans)):
        van = turn if turn < len(vans) else turn - len(vans)
        size, room = sizes[TRIAL, van], vans[van, CAPACITY] - totals[van, LOAD]
        if (room >= (quantity if whole else 1)) != (turn == van) or size + 3 > stops.shape[2]:
            continue
        fixed = 0.0 if turn == van else penalty(overload_price, quantity - max(room, 0.0))
        if size == 0:
            if vans[van, VAN_SERVICE] >= quickest_idle:
                continue
            quickest_idle = vans[van, VAN_SERVICE]
            fixed += parameters[VAN_PRICE]
        share = 1.0 if whole else min(room, quantity) / quantity
        limit = best * share - fixed
        if limit <= 0:
            continue
        service, found = orders[order, SERVICE] + vans[van, VAN_SERVICE], -1
        work += size + 4
        if not timed:
            limit = (limit - day_price * service) / (day_price + drive_price)
            for at in range(size + 1):
                detour = travel_in[order, stops[TRIAL, van, at]] + travel[order, stops[TRIAL, van, at + 1]]
                if detour - times[van, at, LEG] < limit and uniform(seed, 0) > _BLINK:
                    limit, found = detour - times[van, at, LEG], at
            limit = limit * (day_price + drive_price) + day_price * service
        day = day_cost(totals[van, DURATION], parameters)
        late_limit = limit / late_price + TINY if late_price < np.inf else TINY
        for at in range(size + 1 if timed else 0):
            if times[van, at, LEAVE] - due > late_limit:
                break
            if ready + service - times[van, at + 1, START] - times[van, at + 1, SLACK] > late_limit:
                continue
            way_in, way_out = (
                travel_in[order, stops[TRIAL, van, at]],
                travel[order, stops[TRIAL, van, at + 1]],
            )
            start = max(times[van, at, LEAVE] + way_in, ready)
            detour, lateness = way_in + way_out - times[van, at, LEG], max(start - due, 0.0)
            push = max(start + service + way_out - times[van, at + 1, START], 0.0)
            work += 3
            if (
                lateness + max(push - times[van, at + 1, SLACK], 0.0) > late_limit
                or drive_price * detour > limit
            ):
                continue
            latest = min(times[van, at, BEFORE], max(start, due) - times[van, at, BUSY] - way_in)
            end = times[van, size + 1, START] + max(push - times[van, at + 1, WAITS], 0.0)
            later = at + 1
            while later <= size + 1 and push > times[van, later, SLACK] and lateness <= late_limit:
                begun, its_due = times[van, later, START], orders[stops[TRIAL, van, later], DUE]
                lateness += max(begun + push - max(begun, its_due), 0.0)
                busy = times[van, later - 1, BUSY] + times[van, later - 1, LEG] + detour + service
                latest = min(latest, max(begun + push, its_due) - busy)
                if later <= size:
                    push -= times[van, later, WAITS] - times[van, later + 1, WAITS]
                later += 1
                work += 2
            if later <= size + 1:
                latest = min(latest, times[van, later, AFTER] - detour - service)
            duration = max(times[van, size + 1, BUSY] + detour + service, end - latest)
            cost = day_cost(duration, parameters) - day + drive_price * detour
            cost += penalty(late_price, lateness)
            if cost < limit and lateness <= late_limit and uniform(seed, 0) > _BLINK:
                limit, found = cost, at
                late_limit = max(limit, 0.0) / late_price + TINY
        if found >= 0:
            best, best_van, best_at = (limit + fixed) / share, van, found
    parameters[WORK] += work + 2 * len(vans) + 25
    return best_van, best_at, best


@inner
def _place(model: Model, state: State, order: int, whole: bool) -> float:
    """Serve an order in one van if one can take it, else in several, else not. Returns about what it cost."""
    left, may_split = model.orders[order, QUANTITY], model.orders[order, MAY_SPLIT] > 0
    skip_cost = state.prices[MISSING, 0] * model.orders[order, WORTH]
    van, at, cost = _best_slot(model, state, order, left, whole, np.inf if may_split else skip_cost)
    if van >= 0 and cost < skip_cost:
        insert(model, state, van, at, order, left)
        return cost
    if van < 0 and may_split:
        room = 0.0
        for van in range(len(model.vans)):
            room += model.vans[van, CAPACITY] - state.totals[van, LOAD]
        while room >= left > 0:
            van, at, cost = _best_slot(model, state, order, left, not whole, np.inf)
            if van < 0:
                break
            amount = min(left, model.vans[van, CAPACITY] - state.totals[van, LOAD])
            insert(model, state, van, at, order, amount)
            left -= amount
        if left == 0 and state.pieces[order]:
            return 0.0
        if state.pieces[order]:
            state.pieces[order] = 0
            for van in range(len(model.vans)):
                drop_removed(model, state, van)
    state.parameters[LEFT_OUT] += model.orders[order, WORTH]
    return skip_cost


@inner
def recreate(model: Model, state: State, count: int, sort_draw: float, allowance: float) -> bool:
    """Place the pending orders. Gives up once they cost more than the allowance."""
    pending, keys, orders, seed = state.pending, state.keys, model.orders, state.seed
    for slot in range(count):
        order = pending[slot]
        state.pieces[order] = 0
        key = uniform(seed, 0)
        if sort_draw < 0.35:
            key -= orders[order, QUANTITY]
        elif sort_draw < 0.6:
            key = model.travel[0, order] * (-1 if sort_draw < 0.52 else 1)
        elif sort_draw < 0.72 and state.parameters[TIMED]:
            key += orders[order, READY] * (-1 if sort_draw < 0.66 else 1)
        while slot and keys[slot - 1] > key:
            pending[slot], keys[slot] = pending[slot - 1], keys[slot - 1]
            slot -= 1
        pending[slot], keys[slot] = order, key
    # Where not all orders go, those that are cheap for their size get the room first.
    unit_limit = state.prices[MISSING, 0] * uniform(seed, 0) ** 3
    for slot in range(count if unit_limit < np.inf and allowance < np.inf else 0):
        order, quantity = int64(pending[slot]), orders[pending[slot], QUANTITY]
        van, at, cost = _best_slot(model, state, order, quantity, count > 0, unit_limit * quantity)
        if van >= 0:
            insert(model, state, van, at, order, quantity)
            allowance -= cost
    for slot in range(count):
        if allowance < 0:
            return False
        if state.pieces[pending[slot]] == 0:
            allowance -= _place(model, state, int64(pending[slot]), count > 0)
    return True
