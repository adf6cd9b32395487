"""The loop: ruin, recreate, accept or go back, and adjust the prices."""

import math

import numpy as np

from routescope.core.compiled import allocation_free, inner
from routescope.core.delivery.solvers.ruin_and_recreate.kernels.layout import int64
from routescope.core.delivery.solvers.working_day.kernels.layout import (
    ACCEPTED,
    BEST,
    COST,
    FORBIDDEN,
    LATE,
    LENGTH,
    LONGEST,
    MISSING,
    MOVED,
    OVERLOAD,
    OVERTIME,
    TINY,
    VANS,
    Search,
)
from routescope.core.delivery.solvers.working_day.kernels.recreating import recreate
from routescope.core.delivery.solvers.working_day.kernels.routes import (
    count_missing,
    drop_removed,
    missing_price,
    price_of,
    refresh,
    resize,
    total_price,
)
from routescope.core.delivery.solvers.working_day.kernels.ruining import (
    add_unserved,
    pick_centre,
    remove,
    ruin,
    swap_tails,
)
from routescope.core.planning.random_numbers import uniform

_TAIL_SWAPS = 0.1
_FOCUS = 0.3
_PRICE_PERIOD = 100
_PRICE_STEP = 1.15
_KEPT_SHARE = 0.4  # of the steps should keep each rule


@inner
def _save(search: Search, slot: int, layer: int) -> None:
    van = search.vans[slot]
    van.sizes[layer] = van.size
    for at in range(1, van.size + 2):
        stop, saved = search.routes[slot, at], search.saved[layer, slot, at]
        saved.order, saved.amount, saved.rests = stop.order, stop.amount, stop.rests


@inner
def _keep_if_best(search: Search) -> int:
    """Rank the trial. Returns a bit for each price whose rule it breaks more than the best plan does."""
    settings, missing = search.settings[0], search.missing
    rank, trial = settings.rank, settings.trial_rank
    overload = overtime = lateness = longest = cost = length = stays = 0.0
    for slot in range(len(search.vans)):
        van = search.vans[slot]
        if van.size:
            overload, overtime, lateness = (
                overload + van.overload,
                overtime + van.overtime,
                lateness + van.lateness,
            )
            longest, length, stays = max(longest, van.duration), length + van.length, stays + van.stays
            cost += van.fixed_cost + van.per_metre * van.length + van.per_second * van.duration
            cost += settings.late_fee * van.late_stops + settings.late_rate * van.lateness
    trial[MOVED], trial[VANS], trial[COST], trial[LENGTH] = (
        -stays,
        settings.van_sign * settings.used,
        cost,
        length,
    )
    trial[LONGEST], is_late = longest * (settings.long_day > 0), settings.is_hard and lateness > 0
    is_later = is_late
    if settings.late_slot >= 0:
        trial[settings.late_slot] = lateness
        is_later |= lateness > rank[settings.late_slot] + TINY
    worse = 0.0
    for slot in range(len(missing) - 1):
        worse = worse or missing[slot].trial - missing[slot].best
    broken = (
        (overload > 0) << OVERLOAD | (overtime > 0) << OVERTIME | is_later << LATE | (worse > 0) << MISSING
    )
    for slot in range(len(rank)):
        if worse == 0 and abs(trial[slot] - rank[slot]) > 1e-4:
            worse = trial[slot] - rank[slot]
    if worse < 0 and not (overload or overtime or is_late):
        for slot in range(len(rank)):
            rank[slot] = trial[slot]
        for slot in range(len(missing)):
            missing[slot].best = missing[slot].trial
        for slot in range(len(search.vans)):
            _save(search, slot, int64(BEST))
    return broken


@inner
def _accept_or_undo(search: Search, accept: bool) -> None:
    orders, missing = search.orders, search.missing
    for slot in range(len(missing)):
        missing[slot].trial = missing[slot].accepted = (
            missing[slot].trial if accept else missing[slot].accepted
        )
    for slot in range(len(search.vans)):
        van = search.vans[slot]
        if van.is_touched and accept:
            _save(search, slot, int64(ACCEPTED))
        elif van.is_touched:
            for at in range(1, van.size + 1):
                orders[search.routes[slot, at].order].pieces -= 1
            resize(van, search.settings[0], van.sizes[ACCEPTED])
            for at in range(1, van.size + 1):
                stop, saved = search.routes[slot, at], search.saved[ACCEPTED, slot, at]
                stop.order, stop.amount = saved.order, saved.amount
                orders[stop.order].pieces += 1
            refresh(search, slot)
        van.is_touched = van.is_ruined = False


@inner
def _take_in(search: Search) -> int:
    """Routes that were just written. Those that break a rule are emptied, and then all orders are tried."""
    settings, orders, count = search.settings[0], search.orders, int64(0)
    for slot in range(len(search.missing)):
        search.missing[slot].trial = 0.0
    for node in range(1, len(orders)):
        if orders[node].pieces == 0:
            count_missing(search.missing, orders[node], 1.0)
    for slot in range(len(search.vans)):
        van = search.vans[slot]
        refresh(search, slot)
        for at in range(1, van.size + 1 if price_of(van, settings, search.prices) >= FORBIDDEN else 0):
            count = remove(search, slot, at, count)
    for slot in range(len(search.vans)):
        van = search.vans[slot]
        drop_removed(search, slot, count < 0)
        if price_of(van, settings, search.prices) >= FORBIDDEN:
            if van.is_locked:
                van.is_closed = True
                refresh(search, slot)
            else:  # for want of a part of an order that another van has lost
                return -1 - slot
    return add_unserved(search, count, len(orders))


@allocation_free
def anneal(search: Search, work: float, is_fresh: bool) -> int:
    """Search for an amount of work. `is_fresh` takes in routes that were just written, and completes them.

    Returns a van whose route must be left out of those, or -1.
    """
    settings, prices, seed, orders = search.settings[0], search.prices, search.seed, search.orders
    if is_fresh:
        count = _take_in(search)
        if count < 0:
            return -1 - count
        recreate(search, count, np.inf, not is_fresh)
    broken = _keep_if_best(search)
    _accept_or_undo(search, work >= 0)
    current, until, absences = (
        total_price(search.vans, settings, prices),
        settings.work + work,
        search.missing[-1],
    )
    while settings.work < until:
        is_short = False
        for slot in range(len(search.missing) - 1):
            is_short |= search.missing[slot].accepted > 0
        centre = pick_centre(search, (broken > 0 or is_short) and uniform(seed, 0) < _FOCUS)
        count, is_swapped = int64(0), orders[centre].pieces > 0 and uniform(seed, 0) < _TAIL_SWAPS
        if is_swapped:
            swap_tails(search, centre)
        if not is_swapped or uniform(seed, 0) < 0.5:
            count = ruin(search, centre, max((len(orders) - 1) / max(settings.used, 1), 1.0))
        if is_short:
            count = add_unserved(search, count, int64(2))
        threshold = current - settings.temperature * math.log(uniform(seed, 0))
        accept = recreate(search, count, threshold, is_short)
        if accept:
            price, trial_broken = total_price(search.vans, settings, prices), _keep_if_best(search)
            accept = price < FORBIDDEN and price + missing_price(search.missing, prices) <= threshold
            if accept:
                current, broken = price, trial_broken
        _accept_or_undo(search, accept)
        for node in range(1, len(orders) if is_short and settings.counts_absences else 0):
            if orders[node].pieces == 0:
                orders[node].absences += 1
                absences.trial = absences.accepted = absences.accepted + 1
        settings.work += 300 + 4 * len(search.vans)
        settings.steps += 1
        is_due = settings.steps % min(_PRICE_PERIOD, 10 + len(orders) // 3) == 0
        for kind in range(len(prices)):
            own = prices[kind]
            own.kept += 1 - (broken >> kind & 1)
            if is_due:
                is_rare = own.kept < _KEPT_SHARE * min(_PRICE_PERIOD, 10 + len(orders) // 3)
                own.value = min(
                    max(own.value * (_PRICE_STEP if is_rare else 1 / _PRICE_STEP), own.least), own.most
                )
                own.kept = 0
        if is_due:
            current = total_price(search.vans, settings, prices)
    return -1
