"""A problem as the arrays of the search."""

from collections import Counter

import numpy as np

from routescope.core.delivery.problem import Problem
from routescope.core.delivery.solvers.working_day.kernels import layout

_NEIGHBOURS = 100
_TIME_WEIGHT = 0.2  # of the time between two windows, against travel, in telling who is near
_THOROUGH_ORDERS = 8  # up to here every insertion and every break is tried for real
_LOCAL_ORDERS = 150  # from here on an order is offered to the vans of its neighbours first
_NEARBY = 30
_MOST_STOPS = 3_000_000  # room in all routes together
_METRE_PRICE = 0.03  # where only time counts; driving that replaces waiting would otherwise be free
MOST_OPTIONS = 64


def useful_vans(problem: Problem) -> list[int]:
    """The fleet with vans of one kind side by side, and no more of a kind than there could be work for."""
    first: dict[int, int] = {}
    count: Counter[int] = Counter()
    vans, most = [], _most_visits(problem)
    for van in problem.fleet:
        kind = problem.vehicles[van].kind
        first.setdefault(kind, len(first))
        count[kind] += 1
        if count[kind] <= most or van in problem.kept:
            vans.append(van)
    return sorted(vans, key=lambda van: (van in problem.kept, first[problem.vehicles[van].kind]))


def shares_of_a_van(problem: Problem) -> np.ndarray:
    """By node and kind of van, how many loads the order is. It is infinite where that van may not take it."""
    limits = {each.kind: each.limits for each in problem.vehicles}
    shares = [(problem.delivery / np.maximum(limits[kind], 1e-9)).max(axis=1) for kind in range(len(limits))]
    return np.where(problem.allowed, shares, np.inf).T


def _most_visits(problem: Problem) -> int:
    shares = shares_of_a_van(problem)
    parts = np.minimum(np.ceil(np.where(np.isfinite(shares), shares, 0).max(axis=1)) + 1, problem.quantity)
    return int(np.where(problem.divisible, parts, 1).sum())


def new_search(problem: Problem, vans: list[int]) -> layout.Search:
    """The records that a search changes are still to be copied for each core."""
    settings = np.zeros(1, layout.SETTINGS)
    orders, missing = _orders(problem)
    fleet = _fleet(problem, vans, settings)
    _fill_settings(problem, settings[0], fleet)
    around = np.empty(problem.travel.shape, layout.WAY)
    around["seconds_in"], around["seconds_out"] = problem.travel.T, problem.travel
    around["metres_in"], around["metres_out"] = problem.length.T, problem.length
    windows = np.zeros((problem.size + 1, int(orders["windows"].max()), 2))
    for node, own in enumerate(problem.windows):
        windows[node, : len(own)] = own
    access = np.ascontiguousarray(problem.allowed[[problem.vehicles[van].kind for van in vans]].T, np.uint8)
    for slot, van in enumerate(vans):
        nodes = [node for node, _ in problem.kept.get(van, ()) if node > 0]
        access[nodes, slot] *= layout.KEPT
        orders["is_fixed"][nodes] |= van in problem.locks
    access[layout.RELOAD] = fleet["reloads"]
    width = _width(problem, vans)
    return layout.Search(
        *(
            np.ascontiguousarray(problem.travel),
            np.ascontiguousarray(problem.length),
            around,
            windows,
            access,
        ),
        near=problem.neighbours(_NEIGHBOURS, _TIME_WEIGHT),
        centres=np.arange(1, problem.size + 1),
        orders=orders,
        vans=fleet,
        routes=np.zeros((len(vans), width), layout.STOP),
        saved=np.zeros((2, len(vans), width), layout.SAVED),
        options=np.zeros(MOST_OPTIONS, layout.OPTION),
        pending=np.zeros(problem.size + 1, layout.PENDING),
        missing=missing,
        prices=np.zeros(4, layout.PRICE),
        settings=settings,
        seed=np.zeros(1, np.int64),
    )


def _width(problem: Problem, vans: list[int]) -> int:
    """How many positions a route may need."""
    if any(problem.vehicles[van].reload_s is not None for van in vans):
        most = 2 * _most_visits(problem)
    else:  # a route can be a little longer than the most orders that fit
        most = int(
            np.searchsorted(np.cumsum(np.sort(problem.quantity)), 1.3 * problem.capacity.max(), "right")
        )
        most = min(most + 8, problem.size)
    return max([min(most, _MOST_STOPS // len(vans)), *map(len, problem.kept.values())]) + 5


def _orders(problem: Problem) -> tuple[np.ndarray, np.ndarray]:
    """The orders, and the tallies of those that are left out. Each tally outweighs all that follow it."""
    orders = np.zeros(problem.size + 1, layout.ORDER)
    for name in ("service", "release", "quantity", "site", "delivery", "pickup", "parks"):
        orders[name] = getattr(problem, name)
    orders["windows"] = list(map(len, problem.windows))
    size, top = problem.quantity + problem.pickup[:, 0], int(problem.level.max())
    orders["size"], orders["tie_break"] = (1, size) if problem.inputs.most_customers else (size, size == 0)
    orders["slot"] = 2 * (top - problem.level)
    missing, lower = np.zeros(2 * top + 3, layout.SHORTFALL), 0.0
    for level in range(top + 1):
        own, slot = orders[1:][problem.level[1:] == level], 2 * (top - level)
        ties, sizes = float(own["tie_break"].sum()), float(own["size"].sum())
        # A mean order of the lowest level weighs about 1.
        tie = lower or 1 / ((ties + 1) * max(sizes / max(len(own), 1), 1))
        missing["weight"][slot : slot + 2] = tie * (ties + 1), tie
        lower = min(tie * (ties + 1) * (sizes + 1), 1e200)
    missing["best"] = np.inf
    return orders, missing


def _fleet(problem: Problem, vans: list[int], settings: np.ndarray) -> np.ndarray:
    fleet, vehicles = np.zeros(len(vans), layout.VAN), [problem.vehicles[van] for van in vans]
    for name in ("opens", "closes", "longest", "break_s", "stretch_s", "service_s", "end", "limits"):
        fleet[name] = [getattr(each, name) for each in vehicles]
    fleet["base"] = [each.start for each in vehicles]
    fleet["reloads"] = [each.reload_s is not None for each in vehicles]
    fleet["reload_s"] = [each.reload_s or 0.0 for each in vehicles]
    fleet["kind"] = [-2 - van if van in problem.kept else problem.vehicles[van].kind for van in vans]
    fleet["is_locked"] = [van in problem.locks for van in vans]
    fleet["is_closed"] = [problem.locks.get(van) == "route" for van in vans]
    ways = np.isfinite(problem.travel[0])
    speed = (float(problem.length[0, ways].sum()) + 1e-9) / (float(problem.travel[0, ways].sum()) + 1e-9)
    if problem.by_money or problem.by_distance:
        second = float(np.mean([each.per_metre * speed + each.per_second for each in vehicles])) or 1e-3
        for name in ("fixed_cost", "per_metre", "per_second"):
            fleet[name] = [getattr(each, name) / second for each in vehicles]
        settings["late_fee"], settings["late_rate"] = (
            problem.late_cost / second,
            problem.late_cost / second / 60,
        )
    else:
        fleet["per_second"] = 1.0
    if not fleet["per_metre"].all():
        settings["metre_price"] = _METRE_PRICE / speed
    return fleet


def _fill_settings(problem: Problem, settings: np.void, fleet: np.ndarray) -> None:
    inputs, sizes = problem.inputs, np.maximum(problem.delivery, problem.pickup)[1:]
    is_priced = problem.by_money or problem.by_distance
    binds = np.flatnonzero((sizes.sum(axis=0) > 0) & np.isfinite(fleet["limits"]).any(axis=0))
    settings["measures"] = int(binds.max(initial=0)) + 1
    settings["overload_scale"] = 1 / np.maximum(sizes.mean(axis=0), 1e-3)
    settings["has_pickups"], settings["has_reloads"] = problem.pickup.any(), fleet["reloads"].any()
    limits = np.isfinite([fleet["closes"], fleet["longest"], fleet["stretch_s"]]).any()
    settings["is_timed"] = problem.timed or limits or fleet["per_second"].any() or problem.balanced
    settings["is_hard"], settings["shares_stops"] = inputs.hard_windows, inputs.one_stop_per_address
    settings["is_thorough"] = problem.size <= _THOROUGH_ORDERS
    settings["neighbours"] = _NEARBY * (problem.size >= _LOCAL_ORDERS)
    settings["centres"], settings["van_limit"], settings["long_day"] = (
        problem.size,
        len(fleet),
        problem.balanced,
    )
    settings["van_sign"] = -1 if inputs.use_all_vans else not is_priced
    is_first = problem.punctual and not inputs.use_all_vans
    is_ranked = inputs.use_all_vans or not problem.by_money
    settings["late_slot"] = -1 if not is_ranked else layout.LATE_FIRST if is_first else layout.LATE_AFTER
    settings["rank"] = np.inf
