"""Small days of deliveries on a grid, and an oracle that shares nothing with the planner."""

import itertools
import math
import random

from routescope.core.delivery.inputs import Deliveries, Order, Van
from routescope.core.paths.network import Network
from support import grid_map

SIDE = 6
BLOCK_S = 120  # a block is 1 km, at 30 km/h
OPENING = 7 * 3600
NETWORK = Network(grid_map(SIDE, step=1000))
TRIANGLE = (  # a VRPLIB instance whose one tour costs 120
    "TYPE : CVRP\nDIMENSION : 3\nEDGE_WEIGHT_TYPE : EUC_2D\nCAPACITY : 10\n"
    "NODE_COORD_SECTION\n1 0 0\n2 0 30\n3 40 30\nDEMAND_SECTION\n1 0\n2 5\n3 5\nDEPOT_SECTION\n1\n-1\nEOF\n"
)


def travel(one, two):
    (row, column), (other_row, other_column) = divmod(int(one), SIDE), divmod(int(two), SIDE)
    return BLOCK_S * (abs(row - other_row) + abs(column - other_column))


def random_day(seed, orders, vans, **rules):
    rng = random.Random(seed)
    rows = [
        Order(
            str(rng.randrange(SIDE * SIDE)),
            rng.randint(0, 9),
            wished_s=rng.choice([None, *range(OPENING, OPENING + 3600, 600)]),
        )
        for _ in range(orders)
    ]
    share = max(sum(order.quantity for order in rows) // vans, 2)
    fleet = [Van(rng.randint(share // 2, 2 * share), rng.choice([0, 2, 5])) for _ in range(vans)]
    return Deliveries("14", tuple(rows), tuple(fleet), **rules)


def drive(inputs, van, rows, departure):
    """The starts of service, the lateness and the return of a van that leaves then."""
    now, here, starts, lateness = departure, inputs.depot, [], 0
    for order in (inputs.orders[row] for row in rows):
        now += travel(here, order.place)
        if order.wished_s is not None:
            now = max(now, order.wished_s - 60 * inputs.early_min)
            lateness += max(now - order.wished_s - 60 * inputs.late_min, 0)
        starts.append(now)
        now, here = now + 60 * inputs.vans[van].service_min, order.place
    return starts, lateness, now + travel(here, inputs.depot)


def best_day(inputs, van, rows):
    """The least lateness and then duration of a route, over every minute that it might leave at."""
    days = ((drive(inputs, van, rows, leave), leave) for leave in range(OPENING, OPENING + 3660, 60))
    return min((lateness, back - leave) for (_, lateness, back), leave in days)


def check(inputs, plan):
    """Replay a plan, and see that it keeps every rule and reports its own figures."""
    received = {}
    for route in plan.runs:
        starts, lateness, back = drive(
            inputs, route.van, [stop.order for stop in route.stops], route.departure_s
        )
        assert route.departure_s >= OPENING
        assert all(math.isclose(a, stop.start_s) for a, stop in zip(starts, route.stops, strict=True))
        assert math.isclose(back, route.return_s)
        assert math.isclose(lateness, route.lateness_s, abs_tol=1e-4)
        assert lateness < 1e-4 or not inputs.hard_windows
        assert sum(stop.quantity for stop in route.stops) <= inputs.vans[route.van].capacity
        for stop in route.stops:
            received.setdefault(stop.order, []).append(stop.quantity)
    assert len({route.van for route in plan.runs}) == len(plan.runs)
    assert all(sum(parts) == inputs.orders[row].quantity for row, parts in received.items())
    assert inputs.split or all(len(parts) == 1 for parts in received.values())
    assert sorted([*received, *(each.order for each in plan.unserved)]) == list(range(len(inputs.orders)))


def score(inputs, served, days):
    """The priorities, for the rows that are served and each van's (lateness, duration)."""
    quantities = [inputs.orders[row].quantity for row in served]
    lateness, duration = (round(sum(day[part] for day in days)) for part in (0, 1))
    middle = (lateness, len(days)) if inputs.priority == "on-time" else (len(days), lateness)
    longest = round(max((day[1] for day in days), default=0)) if inputs.priority == "balanced" else 0
    return (-sum(quantities), -quantities.count(0), *middle, longest, duration)


def score_of(inputs, plan):
    served = {stop.order for route in plan.runs for stop in route.stops}
    return score(inputs, served, [(route.lateness_s, route.duration_s) for route in plan.runs])


def optimum(inputs):
    """The best score without splitting, by trying everything."""
    rows, vans, known, scores = range(len(inputs.orders)), range(len(inputs.vans)), {}, []
    for homes in itertools.product([None, *vans], repeat=len(rows)):
        loads = [(van, tuple(row for row in rows if homes[row] == van)) for van in vans if van in homes]
        if any(
            sum(inputs.orders[r].quantity for r in load) > inputs.vans[van].capacity for van, load in loads
        ):
            continue
        for van, load in loads:
            if (van, load) not in known:
                known[van, load] = min(best_day(inputs, van, way) for way in itertools.permutations(load))
        days = [known[each] for each in loads]
        if not (inputs.hard_windows and any(day[0] for day in days)):
            scores.append(score(inputs, [row for row in rows if homes[row] is not None], days))
    return min(scores)
