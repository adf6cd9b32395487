"""Days with any mix of rules, and a judge and a brute force that share nothing with the planner."""

import itertools
import math
import random
from dataclasses import replace

import numpy as np

from routescope.delivery import Deliveries, Order, Van
from support.delivery_days import OPENING, SIDE, travel

EPSILON = 1e-3
RULES = (
    *("shift", "hours", "break", "ends", "reload", "bulk", "needs", "rates", "minutes", "windows", "collect"),
    *("priority", "van", "ready", "address", "margin", "customers", "all vans", "hard", "split"),
)


def day_with_rules(seed, orders, vans, rules=None):
    """Without `rules`, each has its chance. All times are whole multiples of two minutes."""
    rng = random.Random(seed)
    rules = {rule for rule in RULES if rng.random() < 0.35} if rules is None else set(rules)
    minutes = 60 + 12 * orders // vans

    def maybe(rule, chance, **fields):
        return fields if rule in rules and rng.random() < chance else {}

    def place():
        return str(rng.randrange(SIDE * SIDE) if "address" not in rules else rng.choice((3, 20, 27, 33)))

    def moment(first, last):
        return OPENING + 120 * rng.randint(first // 2, last // 2)

    def order(row):
        opens = moment(0, minutes)
        later = opens // 60 + 2 * rng.randint(15, 30)
        more = "-".join(f"{each // 60}:{each % 60:02}" for each in (later, later + 10))
        window = {"from_s": opens, "until_s": opens + 120 * rng.randint(3, 12)}
        return Order(
            place(),
            rng.randint(0, 9),
            f"Shop {row}",
            **window | maybe("windows", 0.7, more_windows=more) if rng.random() < 0.6 else {},
            **maybe("minutes", 0.5, service_min=2 * rng.randint(0, 6)),
            **maybe("bulk", 0.9, weight=rng.randint(1, 40) / 4, volume=rng.randint(1, 9) / 10),
            **maybe("collect", 0.5, collect=rng.randint(1, 9)),
            **maybe("priority", 0.5, priority=rng.randint(1, 2)),
            **maybe("needs", 0.3, needs=rng.choice(("cold", "lift"))),
            **maybe("van", 0.2, van=f"Van {rng.randint(1, vans)}"),
            **maybe("ready", 0.4, ready_s=moment(0, minutes // 2)),
        )

    def van():
        room = max(round(4.5 * orders / vans * rng.uniform(0.5, 1.6 - 0.8 * ("reload" in rules))), 4)
        return Van(
            room,
            rng.choice((0, 2, 6)),
            **maybe("shift", 0.8, shift_start_s=moment(0, 20), shift_end_s=moment(minutes, 2 * minutes)),
            **maybe("hours", 0.8, max_hours=2 * rng.randint(minutes // 4, minutes // 2) / 60),
            **maybe(
                "break", 0.9, break_min=10, break_after_hours=2 * rng.randint(minutes // 5, minutes // 3) / 60
            ),
            **maybe("ends", 0.7, start=rng.choice(("", "0", "35")), end=rng.choice(("", "5", "anywhere"))),
            **maybe("reload", 0.8, reload_min=rng.choice((0, 4))),
            **maybe("bulk", 0.8, weight=room * rng.choice((1, 2)), volume=room / rng.choice((5, 10))),
            **maybe("needs", 0.8, has=rng.choice(("cold", "lift", "cold, lift"))),
            **maybe(
                "rates",
                1,
                fixed_cost=rng.randint(0, 30),
                cost_per_km=rng.randint(1, 4) / 2,
                cost_per_hour=rng.choice((0, 30)),
            ),
        )

    return Deliveries(
        "14",
        tuple(map(order, range(orders))),
        tuple(van() for _ in range(vans)),
        priority="cost" if "rates" in rules else rng.choice(("vans", "on-time", "balanced")),
        split="split" in rules,
        hard_windows="hard" in rules,
        one_stop_per_address="address" in rules,
        margin_min=2 * ("margin" in rules),
        most_customers="customers" in rules,
        use_all_vans="all vans" in rules,
        late_cost=6,
    )


def windows_of(inputs, order):
    spans = [(order.from_s or 0, order.until_s or math.inf)]
    if order.more_windows:
        ends = (end.split(":") for end in order.more_windows.split("-"))
        spans.append(tuple(3600 * int(hour) + 60 * int(minute) for hour, minute in ends))
    return [(opens, closes - 60 * inputs.margin_min) for opens, closes in spans]


def way(one, two):
    return 0 if two == "anywhere" else travel(one, two)


def may_take(inputs, van, order):
    return order.needs in inputs.vans[van].has and order.van in ("", f"Van {van + 1}")


def service_of(inputs, van, order, following):
    """The van parks once for the orders at one address."""
    if order.service_min is not None:
        return 60 * order.service_min
    is_shared = following and following.place == order.place and following.service_min is None
    return 0 if is_shared and inputs.one_stop_per_address else 60 * van.service_min


def load_fits(van, trip):
    """`trip` pairs orders with the share of each that is delivered."""
    changes = []
    for order, share in trip:
        bulk, is_collection = np.array([order.weight, order.volume]), order.collect and not order.quantity
        changes.append(
            (
                share * np.array([order.quantity, *bulk * (not is_collection)]),
                np.array([order.collect, *bulk * bool(is_collection)]),
            )
        )
    aboard = np.cumsum(
        [sum(dropped for dropped, _ in changes), *(taken - dropped for dropped, taken in changes)], axis=0
    )
    limits = [math.inf if each is None else each for each in (van.capacity, van.weight, van.volume)]
    return (aboard <= np.array(limits) + 1e-6).all()


def money_of(inputs, van, duration, driving, lateness):
    price = sum(inputs.late_cost * (1 + each / 60) * (each > EPSILON) for each in lateness)
    return van.fixed_cost + van.cost_per_km * driving / 120 + van.cost_per_hour * duration / 3600 + price


def check_rules(inputs, plan):
    """See from the plan's own times that it keeps every rule, and reports its own figures."""
    received = {}
    for route in plan.runs:
        _check_route(inputs, route)
        for stop in route.stops:
            received.setdefault(stop.order, []).append(stop.quantity)
    assert len({route.van for route in plan.runs}) == len(plan.runs)
    for row, parts in received.items():
        assert sum(parts) == inputs.orders[row].quantity
        assert len(parts) == 1 or (inputs.split and not inputs.orders[row].collect and min(parts) > 0)
    assert sorted([*received, *(each.order for each in plan.unserved)]) == list(range(len(inputs.orders)))
    assert all(each.reason and each.remedy for each in plan.unserved)


def _check_route(inputs, route):
    van = inputs.vans[route.van]
    base = here = van.start or inputs.depot
    now, driving, resting = route.departure_s, 0, 0

    def go(place, begins):
        nonlocal here, driving, resting
        rests = [
            each for each in route.breaks if now - EPSILON <= each.start_s and each.end_s <= begins + EPSILON
        ]
        assert now + way(here, place) + sum(each.end_s - each.start_s for each in rests) <= begins + EPSILON
        here, driving, resting = place, driving + way(here, place), resting + len(rests)

    for trip, reload in enumerate([None, *route.reloads]):
        stops = [stop for stop in route.stops if stop.trip == trip]
        orders, loaded = [inputs.orders[stop.order] for stop in stops], now
        if reload:
            go(base, reload.start_s)
            loaded, now = reload.start_s, reload.end_s
            assert math.isclose(now - loaded, 60 * van.reload_min, abs_tol=EPSILON)
        assert load_fits(
            van,
            [
                (order, stop.quantity / order.quantity if order.quantity else 1)
                for order, stop in zip(orders, stops, strict=True)
            ],
        )
        for stop, order, following in zip(stops, orders, [*orders[1:], None], strict=True):
            go(order.place, stop.start_s)
            now, windows = stop.end_s, windows_of(inputs, order)
            assert may_take(inputs, route.van, order)
            assert loaded >= (order.ready_s or 0) - EPSILON
            assert math.isclose(
                now - stop.start_s, service_of(inputs, van, order, following), abs_tol=EPSILON
            )
            assert math.isclose(stop.lateness_s, max(stop.start_s - windows[-1][1], 0), abs_tol=EPSILON)
            is_open = any(opens - EPSILON <= stop.start_s <= closes + EPSILON for opens, closes in windows)
            assert is_open or (stop.lateness_s and not inputs.hard_windows)
    go(van.end or base, route.return_s)
    assert resting == len(route.breaks), "a break is taken while serving"
    assert (van.shift_start_s or OPENING) <= route.departure_s
    assert route.return_s <= (van.shift_end_s or math.inf) + EPSILON
    assert route.duration_s <= 3600 * (van.max_hours or math.inf) + EPSILON
    assert math.isclose(route.length_m, driving / 120 * 1000)
    assert all(math.isclose(each.end_s - each.start_s, 60 * van.break_min) for each in route.breaks)
    turns = [
        route.departure_s,
        *(end for each in route.breaks for end in (each.start_s, each.end_s)),
        route.return_s,
    ]
    assert max(np.diff(turns)[::2]) <= 3600 * (van.break_after_hours or math.inf) + EPSILON
    if van.has_rates:
        lateness = [stop.lateness_s for stop in route.stops]
        assert math.isclose(
            route.cost, money_of(inputs, van, route.duration_s, driving, lateness), abs_tol=EPSILON
        )


def _drive(inputs, van, trips, breaks):
    """The lateness, duration and money of a legal day with breaks on these legs, or None.

    Of all departures, it takes the one with the least lateness and then the shortest day.
    """
    base = here = van.start or inputs.depot
    earliest = max(van.shift_start_s or OPENING, *(order.ready_s or 0 for order in trips[0]))
    now = leaves = earliest + 120.0 * np.arange(90)
    stretch, pause = 3600 * (van.break_after_hours or math.inf), 60 * (van.break_min or 0)
    calls = []
    for trip in trips:
        ready = max(order.ready_s or 0 for order in trip)
        calls += [(base, [(ready, math.inf)], 60 * van.reload_min)] if calls else []
        calls += [
            (order.place, windows_of(inputs, order), service_of(inputs, van, order, following))
            for order, following in itertools.pairwise([*trip, None])
        ]
    lateness, driving, must_rest, is_legal = [], 0, leaves + stretch, True
    for leg, (place, windows, service) in enumerate([*calls, (van.end or base, [(0, math.inf)], 0)]):
        arrival = now + way(here, place) + pause * breaks.count(leg)
        start = np.maximum(
            arrival, np.where(arrival <= windows[0][1] + EPSILON, windows[0][0], windows[-1][0])
        )
        if leg in breaks:
            must_rest = np.minimum(must_rest + breaks.count(leg) * (pause + stretch), start + stretch)
        now, here, driving = start + service, place, driving + way(here, place)
        is_legal &= now <= must_rest + EPSILON
        lateness.append(np.maximum(start - windows[-1][1], 0))
    late, duration = sum(lateness), now - leaves
    is_legal &= (now <= (van.shift_end_s or math.inf)) & (
        duration <= 3600 * (van.max_hours or math.inf) + EPSILON
    )
    is_legal &= late <= (0 if inputs.hard_windows else late[0])
    if not is_legal.any():
        return None
    best = np.where(is_legal, duration, np.inf).argmin()
    money = (
        money_of(inputs, van, duration[best], driving, [each[best] for each in lateness])
        if van.has_rates
        else 0
    )
    return late[best], duration[best], money


def _days_of(inputs, row, load):
    """Every legal day in which a van serves these orders."""
    van, days = inputs.vans[row], set()
    if not all(may_take(inputs, row, inputs.orders[each]) for each in load):
        return days
    for orders in itertools.permutations(inputs.orders[each] for each in load):
        for reloads in itertools.product(range(1 + (van.reload_min is not None)), repeat=len(load) - 1):
            cuts = [0, *(at for at, reloads_here in enumerate(reloads, 1) if reloads_here), len(load)]
            trips = [orders[first:last] for first, last in itertools.pairwise(cuts)]
            if not all(load_fits(van, [(order, 1) for order in trip]) for trip in trips):
                continue
            if not (unbroken := _drive(inputs, replace(van, break_after_hours=None), trips, ())):
                continue
            most = int(unbroken[1] / (3600 * (van.break_after_hours or math.inf)) * 1.3)
            for count in range(most + 1):
                choices = itertools.combinations_with_replacement(range(len(load) + len(trips)), count)
                days |= {_drive(inputs, van, trips, breaks) for breaks in choices} - {None}
    return {
        day for day in days if not any(other != day and np.less_equal(other, day).all() for other in days)
    }


def rank_of(inputs, served, days):
    """The aims in their order, for the rows that are served and each van's lateness, duration and money."""
    missing = []
    for priority in sorted({order.priority for order in inputs.orders}, reverse=True):
        sizes = [
            order.quantity + order.collect
            for row, order in enumerate(inputs.orders)
            if order.priority == priority and row not in served
        ]
        missing += [len(sizes), sum(sizes)] if inputs.most_customers else [sum(sizes), sizes.count(0)]
    late, duration, money = (round(float(sum(day[part] for day in days)), 1) for part in range(3))
    longest, cost = (
        round(max((day[1] for day in days), default=0), 1),
        money if inputs.priority == "cost" else duration,
    )
    if inputs.use_all_vans:
        return *missing, -len(days), late, longest, cost
    if inputs.priority == "cost":
        return *missing, cost
    middle = (late, len(days)) if inputs.priority == "on-time" else (len(days), late)
    return *missing, *middle, longest * (inputs.priority == "balanced"), cost


def rank_of_plan(inputs, plan):
    served = {stop.order for route in plan.runs for stop in route.stops}
    return rank_of(inputs, served, [(route.lateness_s, route.duration_s, route.cost) for route in plan.runs])


def best_rank(inputs):
    """Without splitting, by trying everything."""
    rows, vans, known, ranks = range(len(inputs.orders)), range(len(inputs.vans)), {}, []
    for homes in itertools.product([None, *vans], repeat=len(rows)):
        loads = [(van, tuple(row for row in rows if homes[row] == van)) for van in vans if van in homes]
        known |= {each: _days_of(inputs, *each) for each in loads if each not in known}
        served = [row for row in rows if homes[row] is not None]
        ranks += [rank_of(inputs, served, days) for days in itertools.product(*map(known.get, loads))]
    return min(ranks)
