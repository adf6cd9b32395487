"""Taking a plan apart near one order."""

from routescope.core.compiled import inner
from routescope.core.delivery.solvers.ruin_and_recreate.kernels.layout import (
    ACCEPTED,
    CAPACITY,
    DUE,
    LATENESS,
    LEFT_OUT,
    LOAD,
    READY,
    START,
    TINY,
    TOUCHED,
    TRIAL,
    WORTH,
    Model,
    State,
    int64,
)
from routescope.core.delivery.solvers.ruin_and_recreate.kernels.routes import (
    drop_removed,
    position_of,
    refresh,
)
from routescope.core.planning.random_numbers import uniform

_MEAN_REMOVED = 10
_LONGEST_STRING = 10


@inner
def pick_centre(model: Model, state: State, focus: bool) -> int:
    """An order at random. With `focus`, rather one that is in an overloaded van, or later than it need be."""
    orders, totals, order = model.orders, state.totals, 0
    for _ in range(len(orders) if focus else 1):
        order = 1 + int(uniform(state.seed, 0) * (len(orders) - 1))
        van, soonest = state.home[order], max(orders[order, DUE], orders[0, READY] + model.travel[0, order])
        if state.pieces[order] and totals[van, LOAD] > model.vans[van, CAPACITY]:
            break
        suspect = state.pieces[order] > 0 and totals[van, LATENESS] > 0
        if suspect and state.times[van, position_of(state, order), START] > soonest + TINY:
            break
    return order


@inner
def swap_tails(model: Model, state: State, order: int, may_cut: bool) -> None:
    """Join an order's route to the rest of a neighbour's, or give it to another van whole."""
    stops, amounts, sizes, seed = state.stops, state.amounts, state.sizes, state.seed
    one, two, cut_one, cut_two = int64(state.home[order]), int(uniform(seed, 0) * len(model.vans)), 0, 0
    other = int64(model.near[order, int(uniform(seed, 0) * min(model.near.shape[1], 12))])
    if may_cut and state.pieces[other] and uniform(seed, 0) < 0.8:
        two, cut_one, cut_two = (
            int64(state.home[other]),
            position_of(state, order),
            position_of(state, other) - 1,
        )
    rest_one, rest_two = sizes[TRIAL, one] - cut_one, sizes[TRIAL, two] - cut_two
    if one == two or max(cut_one + rest_two, cut_two + rest_one) + 2 > stops.shape[2]:
        return
    for to, cut, source, source_cut, rest in (
        (one, cut_one, two, cut_two, rest_two),
        (two, cut_two, one, cut_one, rest_one),
    ):
        for step in range(1, rest + 1):
            stops[TRIAL, to, cut + step] = stops[ACCEPTED, source, source_cut + step]
            amounts[TRIAL, to, cut + step] = amounts[ACCEPTED, source, source_cut + step]
        sizes[TRIAL, to] = cut + rest
        refresh(model, state, to)


@inner
def ruin(model: Model, state: State, centre: int, mean_size: float) -> int:
    """Remove a string from each of a few routes near an order. Returns how many orders are now pending."""
    stops, pieces, pending, totals, seed = state.stops, state.pieces, state.pending, state.totals, state.seed
    longest = min(_LONGEST_STRING, mean_size)
    strings = int(uniform(seed, 0) * (4 * _MEAN_REMOVED / (1 + longest) - 1)) + 1
    count, unserved, split = 0, 0, False
    for rank in range(model.near.shape[1]):
        order = int64(model.near[centre, rank])
        if pieces[order] == 0 and unserved < _MEAN_REMOVED:
            pending[count], pieces[order] = order, -1
            state.parameters[LEFT_OUT] -= model.orders[order, WORTH]
            count, unserved = count + 1, unserved + 1
        van = int64(state.home[order])
        if pieces[order] <= 0 or (totals[van, TOUCHED] == 2 and mean_size < 3 * _LONGEST_STRING):
            continue
        size = state.sizes[TRIAL, van]
        length, kept = min(int(uniform(seed, 0) * min(size, longest) + 1.3), size), 0
        if 1 < length < size and uniform(seed, 0) < 0.5:
            kept = 1 + int(uniform(seed, 0) ** 2 * (size - length))
        at = position_of(state, order)
        low, high = max(1, at - length - kept + 1), min(at, size - length - kept + 1)
        first, gap = low + int(uniform(seed, 0) * (high - low + 1)), 1 + int(uniform(seed, 0) * (length - 1))
        for step in range(length):
            removed = stops[TRIAL, van, first + step + (kept if step >= gap else 0)]
            if pieces[removed] > 0:
                split |= pieces[removed] > 1
                pending[count], pieces[removed] = removed, -1
                count += 1
        drop_removed(model, state, van)
        totals[van, TOUCHED] = 2
        strings -= 1
        if strings == 0:
            break
    for van in range(len(model.vans) if split else 0):
        drop_removed(model, state, van)
    return count


@inner
def add_unserved(model: Model, state: State, count: int, most: int) -> int:
    """Make some of the orders that are left out pending, wherever they are."""
    size, pieces = len(state.pieces) - 1, state.pieces
    first = int(uniform(state.seed, 0) * size)
    for step in range(size):
        order = 1 + (first + step) % size
        if pieces[order] == 0:
            state.pending[count] = order
            state.parameters[LEFT_OUT] -= model.orders[order, WORTH]
            count, most = count + 1, most - 1
            if most == 0:
                break
    return count
