"""Simulated annealing on the order of the cities and the length of each stay.

It works on a table of the cheapest leg by day, pair of cities and length of the next stay. A leg that does
not exist has a penalty, so the search crosses gaps in sparse fares. Its orders are booked afresh afterwards.
"""

import numpy as np

from routescope.core.compiled import allocation_free, inlined, inner
from routescope.core.planning.random_numbers import advance
from routescope.core.trips.solvers.time_expanded import TimeExpandedGraph, Tour

MAX_CELLS = 60_000_000
_TOP_PRICE = 65_000
_CANDIDATES = 10  # a move begins by flying to one of the cheapest few cities
_LONGEST_BLOCK = 12
_MARGIN = 2.0  # temperatures that the legs not yet priced are hoped to win back
_REJECTED = 1e30
# The rows of a state, by position: the city, the day of leaving it, and the days since the last departure.
_CITY, _DAY, _SPAN = range(3)


class Annealer:
    def __init__(
        self,
        graph: TimeExpandedGraph,
        leg_days: np.ndarray,
        rewards: np.ndarray,
        allowed: np.ndarray,
        nights: np.ndarray,
    ) -> None:
        """`leg_days` is the day of departure of each leg, and `nights` the cost of a night in each place."""
        self._allowed, self._leg_days = allowed, leg_days
        self._first_day = int(leg_days[graph.leg].min())
        day = leg_days[graph.leg] - self._first_day
        self._leaving_days = np.unique(day[: graph.first[1]])
        origin, destination = graph.city[graph.tail], graph.city[graph.head]
        # A stay may end on any day from its first departure to its last.
        earliest, latest = np.full(len(graph.city), day.max()), np.zeros(len(graph.city), np.int64)
        np.minimum.at(earliest, graph.tail, day)
        np.maximum.at(latest, graph.tail, day)
        inward = destination < graph.city_count
        shortest, longest = (np.where(inward, ends[graph.head] - day, 0) for ends in (earliest, latest))
        self._least = np.full(len(rewards), day.max())
        np.minimum.at(self._least, destination, shortest)
        low, high = shortest - self._least[destination], longest - self._least[destination]
        shape = int(day.max()) + 1, len(rewards), len(rewards), int(high.max()) + 1
        self.fits = np.prod(shape) <= MAX_CELLS and self._least.min() >= 0 and self._least.sum() < shape[0]
        if not self.fits:
            return
        # Here the leg into a city pays for all the nights there, as the table knows the length of the stay.
        leaves = leg_days[graph.leg]
        cost = graph.cost - nights[origin] * (leaves - graph.day[graph.tail])
        cost += nights[destination] * (leaves + self._least[destination] - graph.day[graph.head])
        penalty = float(np.quantile(cost + nights[destination] * high, 0.95)) * 2 + 1
        known = np.full(shape, np.inf, np.float32)
        for extra in range(shape[3]):
            arcs = np.flatnonzero((low <= extra) & (extra <= high))
            cells = np.ravel_multi_index((day[arcs], origin[arcs], destination[arcs], extra), shape)
            np.minimum.at(
                known.reshape(-1), cells, (cost[arcs] + extra * nights[destination[arcs]]).astype(np.float32)
            )
        prices = np.where(np.isinf(known), np.float32(penalty), np.minimum(known, np.float32(0.9 * penalty)))
        # In 16 bits, more of the table stays in the processor's cache.
        self._per_unit = _TOP_PRICE / penalty
        self._prices = np.rint(prices * self._per_unit).astype(np.uint16)
        appeal = prices.min(axis=3)[:, :, :-1] - rewards[:-1].astype(np.float32)
        self._candidates = np.ascontiguousarray(np.argsort(appeal, axis=2)[:, :, :_CANDIDATES], np.int16)

    def anneal(
        self,
        order: tuple[int, ...],
        timed_as: Tour | None,
        focus: range,
        hot: float,
        cold: float,
        moves: int,
        seed: int,
        stop: np.ndarray,
    ) -> tuple[int, ...]:
        """The best order met while cooling from `hot` to `cold`, by moves among the `focus` positions.

        It starts with the day of departure and the stays of a tour, or else on any day with the shortest.
        """
        home = len(order)
        state = np.zeros((3, home + 2), np.int64)
        state[_CITY] = home, *order, home
        spans = self._least.copy()
        if timed_as:
            days = self._leg_days[list(timed_as.legs)] - self._first_day
            start, spans[list(timed_as.order)] = days[0], np.diff(days)
        else:
            start = min(
                self._leaving_days[seed % len(self._leaving_days)], len(self._prices) - 1 - spans.sum()
            )
        state[_SPAN] = start, *spans[state[_CITY, 1:]]
        state[_DAY] = state[_SPAN].cumsum()
        best = state[_CITY].copy()
        tables = self._prices, self._candidates, self._least, self._allowed
        scratch = state.copy(), np.empty((4, 3), np.int64), np.empty(home + 2), np.empty(home + 1, np.int64)
        _anneal(
            *tables,
            state,
            best,
            *scratch,
            focus.start + 1,
            len(focus),
            hot * self._per_unit,
            cold * self._per_unit,
            moves,
            seed,
            stop,
        )
        return tuple(best[1:-1].tolist())


@inlined
def _price(
    prices: np.ndarray, least: np.ndarray, day: int, origin: int, destination: int, span: int
) -> float:
    # Unsigned indices spare the tests for negative ones.
    to = np.uint64(destination)
    return float(prices[np.uint64(day), np.uint64(origin), to, np.uint64(span - least[to])])


@allocation_free
def _anneal(
    prices: np.ndarray,
    candidates: np.ndarray,
    least: np.ndarray,
    allowed: np.ndarray,
    state: np.ndarray,
    best: np.ndarray,
    trial: np.ndarray,
    pieces: np.ndarray,
    paid: np.ndarray,
    where: np.ndarray,
    first: int,
    size: int,
    hot: float,
    cold: float,
    moves: int,
    seed: int,
    stop: np.ndarray,
) -> None:
    count = state.shape[1] - 2
    lowest = _account(prices, least, state, paid, where)
    temperature, random = hot, seed * 2 + 1
    for move in range(moves):
        if move & 0xFFF == 0:
            temperature = hot * (cold / hot) ** (move / moves)
            if stop[0]:
                return
        random = advance(random)
        bits = (random ^ random >> 32 & 0xFFFFFFFF) & 0x7FFFFFFFFFFFFFFF
        here = first + ((bits & 0xFFF) * size >> 12)
        choice = (bits >> 12 & 0xFF) * candidates.shape[2] >> 8
        there = where[candidates[state[_DAY, here - 1], state[_CITY, here - 1], choice]]
        # The logarithm of a uniform number is the loss that this move may cause.
        budget = temperature * _LOSSES[bits >> 20 & 0x3FF]
        if prices.shape[3] > 1 and bits >> 30 & 3 == 0:
            if not _shift_days(prices, least, state, paid, bits >> 32, budget):
                continue
        else:
            if there == here or there == here - 1 or not first <= there < first + size:
                continue
            start = _cut(pieces, here, there, count, bits >> 32)
            if _loss(prices, least, state, paid, pieces, start, budget + _MARGIN * temperature) > budget:
                continue
            if not _rearrange(state, trial, pieces, start, allowed):
                continue
        total = _account(prices, least, state, paid, where)
        if total < lowest or move < moves // 4:
            lowest = total
            for position in range(count + 2):
                best[position] = state[_CITY, position]


_LOSSES = -np.log((np.arange(1024) + 0.5) / 1024)


@inlined
def _cut(pieces: np.ndarray, here: int, there: int, count: int, bits: int) -> int:
    """Plan a move after which the city at `there` follows the one before `here`.

    `pieces` gets three runs of positions as (first, step, length), and the first unmoved position after them.
    Returns the position at which they are laid down.
    """
    kind = bits & 7
    size = 1 + ((bits >> 3 & 0xFF) * (bits >> 11 & 0xFF) * _LONGEST_BLOCK >> 16)
    other = size if kind < 5 else 0 if kind < 7 else 1 + (bits >> 19 & 3)
    step = -1 if bits >> 21 & 3 == 0 else 1
    other_step = -1 if bits >> 23 & 3 == 0 else 1
    if kind < 2:
        size = other = 1
    if there > here:
        if kind == 2 and bits >> 25 & 1:
            size, step = there - here + 1, -1
        size = min(size, count + 1 - there if step > 0 else there - here + 1)
        low = there if step > 0 else there - size + 1
        other = min(other, low - here)
        start, end = here, low + size
        pieces[0, 0], pieces[0, 1], pieces[0, 2] = there, step, size
        pieces[1, 0], pieces[1, 1], pieces[1, 2] = here + other, 1, low - here - other
        pieces[2, 0], pieces[2, 1], pieces[2, 2] = (
            here if other_step > 0 else here + other - 1,
            other_step,
            other,
        )
    else:
        size = min(size, here - 1 - there if step > 0 else there)
        low = there if step > 0 else there - size + 1
        other = min(other, count + 1 - here)
        start, end = low, here + other
        pieces[0, 0], pieces[0, 1], pieces[0, 2] = here if other_step > 0 else end - 1, other_step, other
        pieces[1, 0], pieces[1, 1], pieces[1, 2] = low + size, 1, here - low - size
        pieces[2, 0], pieces[2, 1], pieces[2, 2] = there, step, size
    pieces[3, 0], pieces[3, 1], pieces[3, 2] = end, 1, 1
    return start


@inlined
def _loss(
    prices: np.ndarray,
    least: np.ndarray,
    state: np.ndarray,
    paid: np.ndarray,
    pieces: np.ndarray,
    start: int,
    limit: float,
) -> float:
    """What the move adds to the price. The joints come first, as they rule out most moves at once."""
    loss, day, origin = 0.0, state[_DAY, start - 1], state[_CITY, start - 1]
    for piece in range(4):
        first, step, size = pieces[piece, 0], pieces[piece, 1], pieces[piece, 2]
        if size:
            last = first + step * (size - 1)
            low, high = min(first, last), max(first, last)
            loss += _price(prices, least, day, origin, state[_CITY, first], state[_SPAN, first])
            loss -= paid[low] - paid[low - 1]
            day += state[_DAY, high] - state[_DAY, low - 1]
            origin = state[_CITY, last]
    if loss > limit:
        return _REJECTED
    day = state[_DAY, start - 1]
    for piece in range(3):
        position, step, size = pieces[piece, 0], pieces[piece, 1], pieces[piece, 2]
        if size == 0:
            continue
        day += state[_SPAN, position]
        if step > 0 and day == state[_DAY, position]:
            day = state[_DAY, position + size - 1]
            continue
        for _ in range(size - 1):
            origin, later = state[_CITY, position], max(position, position + step)
            position += step
            loss += _price(prices, least, day, origin, state[_CITY, position], state[_SPAN, position])
            loss -= paid[later] - paid[later - 1]
            day += state[_SPAN, position]
            if loss > limit:
                return _REJECTED
    return loss


@inner
def _rearrange(
    state: np.ndarray, trial: np.ndarray, pieces: np.ndarray, start: int, allowed: np.ndarray
) -> bool:
    """Make the move, unless it shifts a pinned city."""
    end = start
    for piece in range(3):
        for index in range(pieces[piece, 2]):
            source = pieces[piece, 0] + index * pieces[piece, 1]
            if not allowed[end - 1, state[_CITY, source]]:
                return False
            trial[_CITY, end], trial[_SPAN, end] = state[_CITY, source], state[_SPAN, source]
            end += 1
    for position in range(start, end):
        state[_CITY, position], state[_SPAN, position] = trial[_CITY, position], trial[_SPAN, position]
        state[_DAY, position] = state[_DAY, position - 1] + state[_SPAN, position]
    return True


@inner
def _shift_days(
    prices: np.ndarray, least: np.ndarray, state: np.ndarray, paid: np.ndarray, bits: int, budget: float
) -> bool:
    """Take a run of flights a day sooner or later, if that loses no more than the budget."""
    count = state.shape[1] - 2
    first = (bits & 0x3FF) * (count + 1) >> 10
    last = min(first + ((bits >> 10 & 0xFF) * (bits >> 18 & 0xFF) * _LONGEST_BLOCK >> 16), count)
    if bits >> 27 == 0:
        first, last = (0, count) if first & 1 else (0, last) if first & 2 else (first, count)
    shift = 1 if bits >> 26 & 1 else -1
    if state[_DAY, first] + shift < 0 or state[_DAY, last] + shift >= len(prices):
        return False
    start = max(first, 1)
    loss = paid[start - 1] - paid[last + 1]
    for position in range(start, last + 2):
        city = state[_CITY, position]
        span = state[_SPAN, position] + shift * ((position == first) - (last < position <= count))
        if not 0 <= span - least[city] < prices.shape[3]:
            return False
        day = state[_DAY, position - 1] + shift * (position > first)
        loss += _price(prices, least, day, state[_CITY, position - 1], city, span)
    if loss > budget:
        return False
    for position in range(first, last + 1):
        state[_DAY, position] += shift
    for position in range(start, min(last + 1, count) + 1):
        state[_SPAN, position] = state[_DAY, position] - state[_DAY, position - 1]
    return True


@inner
def _account(
    prices: np.ndarray, least: np.ndarray, state: np.ndarray, paid: np.ndarray, where: np.ndarray
) -> float:
    """Renew the running total of the price, and the position of each city. Returns the whole price."""
    paid[0] = 0.0
    for position in range(1, len(paid)):
        day, origin, city = state[_DAY, position - 1], state[_CITY, position - 1], state[_CITY, position]
        paid[position] = paid[position - 1] + _price(prices, least, day, origin, city, state[_SPAN, position])
        where[city] = position
    return paid[-1]
