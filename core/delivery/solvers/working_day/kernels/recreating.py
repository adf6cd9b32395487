"""Putting orders back where they cost least."""

import numpy as np

from routescope.core.compiled import inner
from routescope.core.delivery.solvers.ruin_and_recreate.kernels.layout import int64
from routescope.core.delivery.solvers.working_day.kernels.estimating import shortlist
from routescope.core.delivery.solvers.working_day.kernels.layout import FORBIDDEN, Search
from routescope.core.delivery.solvers.working_day.kernels.routes import (
    count_missing,
    drop_removed,
    insert,
    missing_price,
    price_of,
    take_back,
    total_price,
)
from routescope.core.planning.random_numbers import below, uniform

_SAME = 1e-2  # of an estimate and its real cost
_EVERYWHERE = 0.05  # the chance to look beyond the vans that serve an order's neighbours
_NEW_VAN = 0.03  # the chance to start a van, whose first order alone would never pay for it


@inner
def _try_options(search: Search, node: int, count: int, amount: float, limit: float) -> tuple[float, float]:
    """Make the insertion that really costs least. Returns its cost and amount, or an amount of -1."""
    options, settings, best, added = search.options, search.settings[0], -1, 0.0
    for rank in range(count):
        option = options[rank]
        if option.estimate >= limit:
            break
        van = search.vans[option.van]
        before = price_of(van, settings, search.prices)
        insert(search, option, node)
        change = price_of(van, settings, search.prices) - before
        cost = change * amount / option.amount if option.amount < amount and change > 0 else change
        if cost < limit:
            best, limit, added = rank, cost, change
            if rank + 1 == count or cost <= options[rank + 1].estimate + _SAME:
                return added, option.amount
        take_back(search, option)
    if best < 0:
        return 0.0, -1.0
    insert(search, options[best], node)
    return added, options[best].amount


@inner
def _place(search: Search, node: int, limit: float, only: int) -> float:
    """Serve an order at one stop if that can be done, else at several. Returns what it cost."""
    order, settings, nearby = search.orders[node], search.settings[0], int64(0)
    if settings.neighbours and uniform(search.seed, 0) > _EVERYWHERE:
        settings.stamp += 1
        nearby = settings.stamp
        for rank in range(settings.neighbours):
            search.vans[search.orders[search.near[node, rank]].home].nearby = nearby
        settings.work += settings.neighbours
    left, total, in_part = order.quantity, 0.0, order.quantity < 0
    while True:
        count = shortlist(search, node, left, in_part, limit, nearby, only)
        if nearby and (search.vans[search.options[0].van].size == 0 if count else limit == FORBIDDEN):
            nearby = 0
            continue
        cost, amount = _try_options(search, node, count, left, limit)
        if amount >= 0:
            order.pieces += 1
            left, total = left - amount, total + cost
            if left == 0:
                return total
        elif order.may_split and not in_part and limit == FORBIDDEN and only < 0:
            in_part, nearby = True, 0
        else:
            break
    if order.pieces:
        order.pieces = 0
        for slot in range(len(search.vans)):
            drop_removed(search, slot, left < 0)
    return 0.0


@inner
def _sort(search: Search, count: int, draw: float) -> None:
    """At random, by size, by distance from the start or by time; and mostly the highest priority first."""
    pending, seed = search.pending, search.seed
    by_priority = draw == 0 or uniform(seed, 0) < 0.8
    for rank in range(count):
        node, key = pending[rank].order, uniform(seed, 0)
        order = search.orders[node]
        order.pieces = 0
        if draw < 0.3:
            key -= order.quantity
        elif draw < 0.55:
            key = search.travel[0, node] * (-1 if draw < 0.47 else 1)
        elif draw < 0.67:
            key += search.windows[node, 0, 0] * (-1 if draw < 0.61 else 1)
        elif draw < 0.72:
            key += order.quantity
        key += 1e10 * order.slot * by_priority
        while rank and pending[rank - 1].key > key:
            pending[rank] = pending[rank - 1]
            rank -= 1
        pending[rank].order, pending[rank].key = node, key


@inner
def recreate(search: Search, count: int, threshold: float, is_short: bool) -> bool:
    """Place the pending orders. Gives up once the plan costs more than the threshold.

    When the plan `is_short` of some orders, those that are cheap to serve may get the room first.
    """
    settings, vans, seed, is_first = search.settings[0], search.vans, search.seed, threshold == np.inf
    _sort(search, count, 0.0 if is_first else uniform(seed, 0))
    price, shortfall = (
        total_price(vans, settings, search.prices),
        missing_price(search.missing, search.prices),
    )
    only_rises = settings.move_price == 0 and settings.van_price >= 0
    is_choosy = is_short and not is_first and uniform(seed, 0) < 0.5
    cheap = 4 * settings.leg * uniform(seed, 0)
    for turn in range(-1 if is_first or uniform(seed, 0) > _NEW_VAN else -2, 2 * count):
        limit, only, rank = FORBIDDEN, int64(-1), turn - count
        if turn == -2 and count:
            rank, only = 0, below(seed, 0, len(vans))
        elif 0 <= turn < count and is_choosy:
            rank, limit = turn, cheap
        if rank < 0 or search.orders[search.pending[rank].order].pieces:
            continue
        if price >= FORBIDDEN and settings.has_reloads:  # a reload may yet mend it
            price = total_price(vans, settings, search.prices)
        elif only_rises and price + shortfall > threshold:
            return False
        node = search.pending[rank].order
        # Where nothing is to be left out, a place is of use only if the plan can still afford it.
        is_needed = only_rises and turn >= count and not (is_short or is_first or settings.may_split)
        price += _place(
            search, node, min(limit, threshold - price) if is_needed and price < FORBIDDEN else limit, only
        )
        if is_needed and search.orders[node].pieces == 0:
            return False
        if turn >= count and search.orders[node].pieces == 0:
            count_missing(search.missing, search.orders[node], 1.0)
            shortfall = missing_price(search.missing, search.prices)
    return True
