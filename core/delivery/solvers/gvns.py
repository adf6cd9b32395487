"""General variable neighbourhood search: shake ever harder, and descend through several kinds of move."""

from typing import NamedTuple

import numpy as np

from routescope.core.compiled import allocation_free, inner
from routescope.core.delivery.problem import Problem, Routes
from routescope.core.delivery.solvers.budget import Budget
from routescope.core.delivery.solvers.ruin_and_recreate.kernels.layout import int64

_NEIGHBOURS = 15
_HARDEST_SHAKE = 8
_TAIL = 1_000_000
# How many stops each of two routes gives the other: relocate, swap, or-opt, cross and 2-opt*.
# Within one route the same moves shift stops, and the last reverses a stretch.
_MOVES = np.array([(1, 0), (1, 1), (2, 0), (3, 0), (2, 1), (2, 2), (_TAIL, _TAIL)])
# The price of a van and of a second of lateness, by which of them comes first.
_VANS_FIRST, _LATENESS_FIRST = (1e9, 1e3), (1e5, 1e6)
NODE, AMOUNT = range(2)
CAPACITY, VAN_SERVICE = range(2)
READY, DUE, SERVICE = range(3)
VAN_PRICE, LATE_PRICE, BY_DISTANCE, LONG_DAY, HAS_SPLITS, WORK = range(6)


class Model(NamedTuple):
    """An item is a visit of the first plan, so split orders keep their parts."""

    travel: np.ndarray
    nodes: np.ndarray
    items: np.ndarray
    vans: np.ndarray
    near: np.ndarray  # items
    parameters: np.ndarray


class Tours(NamedTuple):
    """The last two rows of `items` are scratch."""

    items: np.ndarray
    sizes: np.ndarray
    costs: np.ndarray
    home: np.ndarray
    position: np.ndarray
    unsettled: np.ndarray  # for each item, the first move that may still gain


@inner
def _price(model: Model, rows: np.ndarray, row: int, size: int, van: int) -> float:
    travel, nodes, items, parameters = model.travel, model.nodes, model.items, model.parameters
    parameters[WORK] += 10 + size
    load = 0
    for at in range(size):
        load += items[rows[row, at], AMOUNT]
    if size == 0 or load > model.vans[van, CAPACITY]:
        return np.inf if size else 0.0
    now, here, delay = nodes[0, READY], 0, np.inf
    lateness = waited = driving = 0.0
    for at in range(size + 1):
        node = items[rows[row, at], NODE] if at < size else 0
        start = max(now + travel[here, node], nodes[node, READY])
        waited += start - now - travel[here, node]
        driving += travel[here, node]
        lateness += max(start - nodes[node, DUE], 0.0)
        delay = min(delay, waited + max(nodes[node, DUE] - start, 0.0))
        now, here = start + (nodes[node, SERVICE] + model.vans[van, VAN_SERVICE] if node else 0.0), node
    parameters[WORK] += 2 * size
    cost = driving if parameters[BY_DISTANCE] else now - nodes[0, READY] - min(delay, waited)
    cost = cost * cost / parameters[LONG_DAY] if parameters[LONG_DAY] else cost
    return cost + parameters[VAN_PRICE] + (parameters[LATE_PRICE] * lateness if lateness > 5e-7 else 0.0)


@inner
def _append(rows: np.ndarray, to: int, size: int, source: int, first: int, last: int) -> int:
    for at in range(first, last):
        rows[to, size + at - first] = rows[source, at]
    return size + max(last - first, 0)


@inner
def _repeats(model: Model, route: np.ndarray, size: int) -> bool:
    """Whether two parts of one order have met."""
    for slot in range(size):
        for earlier in range(slot):
            if model.items[route[slot], NODE] == model.items[route[earlier], NODE]:
                return True
    return False


@inner
def _move(model: Model, tours: Tours, item: int, other: int, move: int, slack: float) -> bool:
    """Put a stretch from `item` before `other`, or into van `-1 - other`, if it costs under `slack`."""
    rows, sizes, costs, one, at = (
        tours.items,
        tours.sizes,
        tours.costs,
        tours.home[item],
        tours.position[item],
    )
    two, to = (tours.home[other], tours.position[other]) if other >= 0 else (-1 - other, sizes[-1 - other])
    new_one, new_two, zero = len(sizes), len(sizes) + 1, at - at
    end, other_end = min(at + _MOVES[move, 0], sizes[one]), min(to + _MOVES[move, 1], sizes[two])
    size_one = size_two = zero
    if one != two:
        for source, first, last in ((one, zero, at), (two, to, other_end), (one, end, sizes[one])):
            size_one = _append(rows, new_one, size_one, source, first, last)
        for source, first, last in ((two, zero, to), (one, at, end), (two, other_end, sizes[two])):
            size_two = _append(rows, new_two, size_two, source, first, last)
    elif _MOVES[move, 0] == _TAIL:
        size_one = _append(rows, new_one, zero, one, zero, sizes[one])
        for step in range(abs(to - at)):
            rows[new_one, min(at, to) + step] = rows[one, max(at, to) - 1 - step]
    elif end <= to or other_end <= at:
        a, b, c, d = (at, end, to, other_end) if end <= to else (to, other_end, at, end)
        for first, last in ((zero, a), (c, d), (b, c), (a, b), (d, sizes[one])):
            size_one = _append(rows, new_one, size_one, one, first, last)
    else:
        return False
    cost_two = costs[two] if one == two else _price(model, rows, new_two, size_two, two)
    cost_one = _price(model, rows, new_one, size_one, one) if cost_two < np.inf else np.inf
    if not cost_one - costs[one] + cost_two - costs[two] < slack:
        return False
    if model.parameters[HAS_SPLITS] and (
        _repeats(model, rows[new_one], size_one) or _repeats(model, rows[new_two], size_two)
    ):
        return False
    for van, row, size, cost in ((two, new_two, size_two, cost_two), (one, new_one, size_one, cost_one)):
        if row == new_one or one != two:
            sizes[van], costs[van] = _append(rows, van, zero, row, zero, size), cost
            for slot in range(size):
                tours.home[rows[van, slot]], tours.position[rows[van, slot]] = van, slot
                tours.unsettled[rows[van, slot]] = 0
    return True


@allocation_free
def step(model: Model, tours: Tours, shakes: np.ndarray, work: float) -> bool:
    """Make the random moves, then descend for so much work. Returns whether it is at a local optimum."""
    near, unsettled, sizes, until = model.near, tours.unsettled, tours.sizes, model.parameters[WORK] + work
    for van in range(len(sizes)):
        tours.costs[van] = _price(model, tours.items, van, sizes[van], van)
    wanted = len(shakes) // 10
    for row in range(len(shakes)):
        if wanted and _move(model, tours, shakes[row, 0], shakes[row, 1], shakes[row, 2], 1e300):
            wanted -= 1
    move = int64(0)
    while move < len(_MOVES) and model.parameters[WORK] < until:
        gained = False
        for item in range(len(unsettled)):
            if unsettled[item] > move or model.parameters[WORK] >= until:
                continue
            unsettled[item], idle = move + 1, 0
            while idle < len(sizes) - 1 and sizes[idle]:
                idle += 1
            gained |= _move(model, tours, item, -1 - idle, move, -1e-6)
            for other in near[item]:
                gained |= _move(model, tours, item, other, move, -1e-6)
                gained |= _move(model, tours, other, item, move, -1e-6)
            gained |= _move(model, tours, item, -1 - tours.home[near[item, -1]], move, -1e-6)
        move = 0 if gained else move + 1
    return model.parameters[WORK] < until


def _arrays(problem: Problem, routes: Routes, vans: list[int]) -> tuple[Model, Tours]:
    items = np.array([visit for van in vans for visit in routes.get(van, ())], np.int64)
    nodes, count = items[:, NODE], min(_NEIGHBOURS, len(items))
    apart = problem.travel[np.ix_(nodes, nodes)] + 0.3 * np.abs(
        problem.wished[nodes, None] - problem.wished[nodes]
    )
    prices = _LATENESS_FIRST if problem.punctual else _VANS_FIRST
    parameters = np.array(
        [*prices, problem.by_distance, 3600.0 * problem.balanced, len(set(nodes)) < len(nodes), 0.0]
    )
    parameters[VAN_PRICE] *= not problem.by_distance
    parameters[LATE_PRICE] = np.inf if problem.inputs.hard_windows else parameters[LATE_PRICE]
    model = Model(
        np.ascontiguousarray(problem.travel),
        np.column_stack([problem.ready, problem.due, problem.service]),
        items,
        np.column_stack([problem.capacity[vans].astype(float), problem.van_service[vans]]),
        np.argpartition(apart, count - 1)[:, :count].copy(),
        parameters,
    )
    sizes = np.array([len(routes.get(van, ())) for van in vans])
    home = np.repeat(np.arange(len(vans)), sizes)
    position = np.arange(len(items)) - (np.cumsum(sizes) - sizes)[home]
    rows = np.zeros((len(vans) + 2, len(items)), np.int32)
    rows[home, position] = np.arange(len(items))
    return model, Tours(rows, sizes, np.zeros(len(vans)), home, position, np.zeros(len(items), np.int64))


def compile_search(problem: Problem) -> None:
    van = problem.fleet[0]
    step(*_arrays(problem, {van: [(1, 0)]}, [van]), np.zeros((0, 3), np.int64), 0.0)


def improve(problem: Problem, routes: Routes, seed: int, budget: Budget) -> Routes:
    """The orders that are served stay the same."""
    idle = [van for van in problem.fleet if van not in routes]
    vans = [*routes, *idle[: problem.size if problem.punctual else 0]]
    model, tours = _arrays(problem, routes, vans)
    rng, strength, calm = np.random.default_rng(seed), 0, np.zeros((0, 3), np.int64)
    best = Tours(*(array.copy() for array in tours))
    best.costs[:] = np.inf

    def as_routes() -> Routes:
        visits = (model.items[best.items[slot, : best.sizes[slot]]].tolist() for slot in range(len(vans)))
        return {van: [(node, amount) for node, amount in own] for van, own in zip(vans, visits, strict=True)}

    while budget.used(model.parameters[WORK]) < 1:
        movers = rng.integers(len(model.items), size=10 * strength)
        others = model.near[movers, rng.integers(model.near.shape[1], size=len(movers))]
        shakes = np.column_stack([movers, others, rng.integers(len(_MOVES), size=len(movers))])
        while not step(model, tours, shakes, budget.step) and budget.used(model.parameters[WORK]) < 1:
            shakes = calm
        model.parameters[WORK] += 20_000  # the time that this loop takes
        gained = tours.costs.sum() < best.costs.sum() - 1e-3
        _copy(*((tours, best) if gained else (best, tours)))
        strength = 1 if gained else strength % _HARDEST_SHAKE + 1
        if gained and budget.wants_news:
            budget.offer(as_routes())
    return as_routes()


def _copy(source: Tours, target: Tours) -> None:
    width = source.sizes.max()
    target.items[:, :width] = source.items[:, :width]
    for own, theirs in zip(target[1:], source[1:], strict=True):
        own[:] = theirs
