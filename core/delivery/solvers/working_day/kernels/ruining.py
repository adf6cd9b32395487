"""Taking a plan apart near one order."""

from routescope.core.compiled import inner
from routescope.core.delivery.solvers.ruin_and_recreate.kernels.layout import int64
from routescope.core.delivery.solvers.working_day.kernels.layout import (
    ACCEPTED,
    BARRED,
    RELOAD,
    REMOVED,
    Search,
)
from routescope.core.delivery.solvers.working_day.kernels.routes import count_missing, drop_removed, resize
from routescope.core.planning.random_numbers import below, uniform

_MEAN_REMOVED = 10
_LONGEST_STRING = 10
_MOST_UNSERVED = 6  # that are tried again in one step, of those nearby


@inner
def _position(search: Search, node: int) -> int:
    slot, at = search.orders[node].home, 1
    while search.routes[slot, at].order != node:
        at += 1
    return at


@inner
def pick_centre(search: Search, focus: bool) -> int:
    """An order at random. With `focus`, rather one that is left out, or in a van that breaks a rule."""
    node, count = 0, search.settings[0].centres
    for _ in range(min(count, 200) if focus else 1):
        node = search.centres[below(search.seed, 0, count)]
        van = search.vans[search.orders[node].home]
        if search.orders[node].pieces == 0 or van.overload + van.overtime + van.lateness > 0:
            break
    return node


@inner
def swap_tails(search: Search, node: int) -> None:
    """Join an order's route to the rest of a neighbour's, or exchange it, or its rest, with any van's."""
    orders, vans, saved, seed, settings = (
        search.orders,
        search.vans,
        search.saved,
        search.seed,
        search.settings[0],
    )
    one, two, cut_one, cut_two = orders[node].home, below(seed, 0, len(vans)), 0, 0
    other, draw = int64(search.near[node, below(seed, 0, min(search.near.shape[1], 12))]), uniform(seed, 0)
    if draw < 0.7 and orders[other].pieces:
        two, cut_one, cut_two = orders[other].home, _position(search, node), _position(search, other) - 1
    elif draw < 0.8 and settings.used < settings.van_limit:
        cut_one, cut_two = _position(search, node) - 1, vans[two].size
    rest_one, rest_two = vans[one].size - cut_one, vans[two].size - cut_two
    is_long = max(cut_one + rest_two, cut_two + rest_one) + 2 > search.routes.shape[1]
    if one == two or is_long or vans[one].is_locked or vans[two].is_locked:
        return
    moves = (one, cut_one, two, cut_two, rest_two), (two, cut_two, one, cut_one, rest_one)
    for to, _, source, source_cut, rest in moves:
        for at in range(source_cut + 1, source_cut + rest + 1):
            order = saved[ACCEPTED, source, at].order
            if search.access[order, to] == BARRED:
                return
    for to, cut, source, source_cut, rest in moves:
        for step in range(1, rest + 1):
            stop, old = search.routes[to, cut + step], saved[ACCEPTED, source, source_cut + step]
            stop.order, stop.amount = old.order, old.amount
        resize(vans[to], settings, cut + rest)
        drop_removed(search, to, one != two)


@inner
def remove(search: Search, slot: int, at: int, count: int) -> int:
    """Make the order at a position pending, unless it is locked. Returns how many are now pending."""
    node = search.routes[slot, at].order
    order = search.orders[node]
    if node == RELOAD or order.pieces <= 0 or order.is_fixed:
        return count
    search.pending[count].order, search.pending[count].key, order.pieces = node, order.pieces, -1
    return count + 1


@inner
def ruin(search: Search, centre: int, mean_size: float) -> int:
    """Remove a string from each of a few routes near an order. Returns how many orders are now pending."""
    orders, pending, seed = search.orders, search.pending, search.seed
    longest = min(_LONGEST_STRING, mean_size)
    strings = int(uniform(seed, 0) * (4 * _MEAN_REMOVED / (1 + longest) - 1)) + 1
    count, unserved = int64(0), 0
    # For an order that is left out, room is made in any of the vans nearby that could take it.
    is_left_out = orders[centre].pieces == 0
    passing = uniform(seed, 0) if is_left_out else 0.0
    for rank in range(search.near.shape[1]):
        node = int64(search.near[centre, rank])
        order = orders[node]
        if order.pieces == 0 and unserved < _MOST_UNSERVED:
            pending[count].order, pending[count].key, order.pieces = node, 0, -1
            count_missing(search.missing, order, -1.0)
            count, unserved = count + 1, unserved + 1
        slot, van = order.home, search.vans[order.home]
        if order.pieces <= 0 or order.is_fixed or (van.is_ruined and van.size < 2 * _LONGEST_STRING):
            continue
        if is_left_out and (search.access[centre, slot] == BARRED or uniform(seed, 0) < passing):
            continue
        length, kept = min(int(uniform(seed, 0) * min(van.size, longest) + 1.3), van.size), 0
        if 1 < length < van.size and uniform(seed, 0) < 0.5:
            kept = 1 + int(uniform(seed, 0) ** 2 * (van.size - length))
        at = _position(search, node)
        low, high = max(1, at - length - kept + 1), min(at, van.size - length - kept + 1)
        first, gap = low + below(seed, 0, high - low + 1), 1 + int(uniform(seed, 0) * (length - 1))
        for step in range(length):
            at = first + step + (kept if step >= gap else 0)
            count = remove(search, slot, at, count)
            if search.routes[slot, at].order == RELOAD and not van.is_locked and uniform(seed, 0) < 0.4:
                search.routes[slot, at].order = REMOVED
        drop_removed(search, slot, count < 0)
        van.is_ruined = True
        strings -= 1
        if strings == 0:
            break
    was_split = False
    for rank in range(count):
        was_split |= pending[rank].key > 1
    for slot in range(len(search.vans) if was_split else 0):
        drop_removed(search, slot, count < 0)
    return count


@inner
def add_unserved(search: Search, count: int, most: int) -> int:
    """Make some of the orders that are left out pending, wherever they are."""
    size = len(search.orders) - 1
    first = below(search.seed, 0, size)
    for step in range(size):
        node = 1 + (first + step) % size
        if search.orders[node].pieces == 0 and most:
            search.pending[count].order = node
            count_missing(search.missing, search.orders[node], -1.0)
            count, most = count + 1, most - 1
    search.settings[0].work += size
    return count
