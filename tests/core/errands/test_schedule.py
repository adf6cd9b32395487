"""Walks between stops, the clock and prices by the hour, against enumeration on NetworkX's distances."""

import math
import random
from dataclasses import replace
from functools import cache
from itertools import groupby, pairwise, permutations, product

import networkx as nx
import pytest

from routescope import Network, NoAnswerError
from routescope.core.errands import editing
from routescope.core.errands.clock import Hours
from routescope.core.errands.evaluator import check_plan
from routescope.core.errands.io.generator import generate_errands, with_times
from routescope.core.errands.io.journey import stages_of
from routescope.core.errands.measuring import measurer_of
from routescope.core.errands.solvers.scheduled.clashes import ClashError
from routescope.core.errors import InputError
from routescope.core.graph import parts
from routescope.core.monitor import Monitor
from routescope.core.planning.planner import BrokenPlanError
from routescope.errands import METHODS, CarPark, Errands, Stop, Weights, plan_errands
from support import grid_map, plane_map

H = 3600
DRIVE_S, WALK_S = 3.6 / 30, 3.6 / 5  # a metre


def random_case(seed):
    rng, size = random.Random(seed), 10
    edges = [(n, (n + 1) % size) for n in range(size)] + [tuple(rng.sample(range(size), 2)) for _ in range(5)]
    lengths = [rng.randint(50, 400) for _ in edges]
    twin = nx.MultiDiGraph(
        [(str(a), str(b), {"weight": m}) for (a, b), m in zip(edges, lengths, strict=True)]
    )

    def place():
        return str(rng.randrange(size))

    def maybe(share, value):
        return value if rng.random() < share else None

    def stop(row):
        opens = 9 * H + 600 * rng.randrange(12)
        hours = maybe(0.6, opens), maybe(0.5, opens + 600 * rng.randint(3, 9))
        after = (
            maybe(0.15 * (count > 1), f"S{(row + rng.randint(1, 9) % max(count - 1, 1) + 1) % count}") or ""
        )
        return Stop(place(), f"S{row}", rng.random() < 0.85, rng.choice([0, 5, 20]), *hours, after)

    def car_park(row):
        tariff = rng.choice([0, 0.5, 2]), 0, maybe(0.6, rng.uniform(0.5, 4)), maybe(0.3, rng.choice([30, 60]))
        hours = maybe(0.2, 9 * H + 1800), maybe(0.2, 11 * H)
        return CarPark(place(), f"P{row}", 10, 5, *tariff, *hours)

    count, (low, high) = 1 + seed % 5, sorted([rng.random(), rng.random()])
    errands = Errands(
        place(),
        place(),
        tuple(map(stop, range(count))),
        tuple(map(car_park, range(3))),
        Weights(low, high - low, 1 - high),
        rng.choice([600, 900]),
        park_at_destination=rng.random() < 0.2,
        keep_order=rng.random() < 0.1,
        walk_between=rng.random() < 0.6,
        depart_s=9 * H,
    )
    return Network(plane_map([(n % 4, n // 4) for n in range(size)], edges, lengths)), twin, errands


class Oracle:
    """It finds the shortest stay by bisection on the moment of parking."""

    def __init__(self, twin, errands):
        self.errands, self.stay = errands, cache(self._stay)
        self.drives = nx.floyd_warshall(twin)
        streets = nx.MultiGraph()
        streets.add_weighted_edges_from(twin.edges(data="weight"))
        self.walks = nx.floyd_warshall(streets)

    def choices(self, stop):
        near = [
            p for p in self.errands.car_parks if self.walks[stop.place][p.place] <= self.errands.max_walk_m
        ]
        return near if stop.park else [CarPark(stop.place, "", base_price=0)]

    def legs(self, park, stops):
        car, places = self.walks[park.place], [stop.place for stop in stops]
        between = [
            self.walks[a][b] if self.errands.walk_between else car[a] + car[b] for a, b in pairwise(places)
        ]
        return [car[places[0]], *between, car[places[-1]]]

    def leaves(self, park, stops, clock):
        *legs, back = self.legs(park, stops)
        for stop, metres in zip(stops, legs, strict=True):
            clock = max(clock + metres * WALK_S, stop.opens_s or 0) + 60 * stop.minutes
            if clock > (stop.closes_s or math.inf) + 1e-7:
                return math.inf
        return clock + back * WALK_S

    def _stay(self, park, stops):
        low, high = 0, 24 * H
        for _ in range(45):
            middle = (low + high) / 2
            low, high = (middle, high) if self.leaves(park, stops, middle) < math.inf else (low, middle)
        return self.leaves(park, stops, low) - low

    def cost(self, calls):
        errands, weights, names = self.errands, self.errands.weights, [stop.name for stop, _ in calls]
        if any(stop.after in names[at:] for at, (stop, _) in enumerate(calls) if stop.after):
            return math.inf
        here, clock, cost = errands.start, errands.depart_s, 0
        for park, own in groupby(calls, lambda call: call[1]):
            stops, drive = tuple(stop for stop, _ in own), self.drives[here][park.place]
            clock = self.leaves(park, stops, max(clock + drive * DRIVE_S, park.opens_s or 0))
            if clock > (park.closes_s or 1e9) or self.stay(park, stops) > 60 * (park.max_stay_min or 1e9):
                return math.inf
            price = park.base_price + (park.price_per_hour or 0) * self.stay(park, stops) / H
            cost += (weights.drive * drive + weights.walk * sum(self.legs(park, stops))) / 1000
            here, cost = park.place, cost + weights.price * price
        return cost

    def least(self, stops):
        costs = [math.inf]
        for order in [stops] if self.errands.keep_order else permutations(stops):
            targets = [*order, self.errands.targets[-1]]
            costs += [
                self.cost([*zip(targets, own, strict=True)]) for own in product(*map(self.choices, targets))
            ]
        return min(costs)

    def cost_of(self, plan):
        stops = [self.errands.targets[visit.stop] for visit in plan.visits]
        parks = [
            self.choices(stop)[0] if visit.car_park is None else self.errands.car_parks[visit.car_park]
            for stop, visit in zip(stops, plan.visits, strict=True)
        ]
        return self.cost([*zip(stops, parks, strict=True)])


def test_auto_equals_brute_force_and_a_clash_is_as_small_as_can_be():
    answered = clashed = 0
    for seed in range(100):
        network, twin, errands = random_case(seed)
        oracle = Oracle(twin, errands)
        least = oracle.least(errands.stops)
        try:
            plan = plan_errands(network, errands)
        except NoAnswerError as error:
            assert least == math.inf, seed
            if isinstance(error, ClashError):
                stops, clashed = [errands.stops[row] for row in sorted(error.stops)], clashed + 1
                assert oracle.least(stops) == math.inf and all(stop.name in str(error) for stop in stops)
                assert all(oracle.least([s for s in stops if s is not out]) < math.inf for out in stops), seed
            continue
        assert plan.optimal and plan.cost == pytest.approx(least, abs=1e-6) == oracle.cost_of(plan), seed
        for visit, stop in ((each, errands.stops[each.stop]) for each in plan.stops):
            assert (stop.opens_s or 0) <= visit.start_s <= (stop.closes_s or 1e9) - 60 * stop.minutes + 1e-5
        answered += 1
    assert answered >= 70 and clashed >= 5


@pytest.mark.parametrize("method", ["local-search", "two-opt"])
def test_other_methods_keep_the_rules_or_say_that_they_cannot(method):
    checked = 0
    for seed in range(200, 260):
        network, twin, errands = random_case(seed)
        try:
            plan = plan_errands(network, errands, method)
        except (NoAnswerError, InputError):
            continue
        assert plan.cost == pytest.approx(Oracle(twin, errands).cost_of(plan), abs=1e-6)
        checked += 1
    assert checked >= 6


@pytest.fixture(scope="module")
def town():
    return Network(grid_map(20))


def timed(town, stops, seed=0):
    return with_times(generate_errands(measurer_of(town).networks, stops, seed), seed)


def test_ten_stops_are_proven_and_annealing_comes_close(town):
    for seed in range(3):
        errands = timed(town, 10, seed)
        best, found = plan_errands(town, errands), plan_errands(town, errands, "local-search")
        assert best.optimal and best.cost - 1e-9 <= found.cost <= best.cost * 1.03


def test_many_stops_get_a_legal_plan_whose_streets_are_as_long_as_it_says(town):
    errands = timed(town, 22)
    plan, problem = plan_errands(town, errands), measurer_of(town).problem(errands, Monitor())
    assert not plan.optimal and check_plan(problem, plan) == plan and any(v.walks_on for v in plan.stops)
    for stage in stages_of(problem, plan)[:-1]:
        back_m = 0 if stage.visit.walks_on else (stage.back or stage.walk).length_m
        assert stage.walk.length_m + back_m == pytest.approx(stage.visit.walk_m)
    with pytest.raises(BrokenPlanError, match="closes at"):
        check_plan(replace(problem, errands=replace(errands, depart_s=23 * H)), plan)


def test_a_clash_is_found_among_many_stops(town):
    errands = generate_errands(measurer_of(town).networks, 18, 0)
    stops = [
        replace(s, minutes=40, closes_s=10 * H) if row in (3, 11) else s
        for row, s in enumerate(errands.stops)
    ]
    with pytest.raises(ClashError, match=r"Stop 4 \(closes at 10:00, 40 min\) and Stop 12 .* both"):
        plan_errands(town, replace(errands, stops=tuple(stops), depart_s=9 * H), time_limit_s=0.2)


def street(**more):
    edges = [(n, n + 1) for n in range(10)]
    return Network(plane_map([(100 * n, 0) for n in range(11)], edges, access=[3] * 10, **more))


def test_the_driver_parks_no_sooner_than_need_be_and_pays_for_the_real_stay():
    museum = Stop("6", "Museum", minutes=90, opens_s=11 * H)
    errands = Errands("0", "10", (museum,), (CarPark("5", price_per_hour=6),), depart_s=9 * H)
    (visit,) = plan_errands(street(), errands).stops
    assert (visit.start_s, visit.wait_s, visit.price_is_assumed) == (11 * H, 0, False)
    assert (visit.stay_s, visit.idle_s) == pytest.approx((5400 + 144, 7200 - 60 - 72))
    assert visit.price == pytest.approx(6 * 5544 / H)


def test_after_names_a_stop_and_a_circle_or_a_stranger_is_told():
    def plan(*afters):
        stops = (Stop(str(3 * row + 1), "ABC"[row], False, after=text) for row, text in enumerate(afters))
        return "".join(each.name for each in plan_errands(street(), Errands("0", "10", (*stops,))).stops)

    assert (plan("b; 3", "C", ""), plan("", "", "")) == ("CBA", "ABC")
    with pytest.raises(ClashError, match="A must come after B, which must come after A"):
        plan("B", "A", "")
    with pytest.raises(InputError, match=r"Stop 2 \(B\): it must come after 'Zoo', but no stop"):
        plan("", "Zoo", "")
    errands = Errands(stops=(Stop("1", "A"), Stop("2", "B"), Stop("3", after="A; 2")))
    assert editing.without(errands, editing.PlaceRef("stop", 0)).stops[1].after == "B"


def test_hours_run_past_midnight():
    assert Hours.of(22 * H, 2 * H, 21 * H) == (22 * H, 26 * H) and Hours.of(22 * H, 2 * H, H) == (0, 2 * H)
    assert Hours.of(None, 0, 9 * H) == (0, 24 * H) and Hours.of(0, 0, 9 * H) == Hours()


@pytest.mark.parametrize(
    ("tags", "price", "note"),
    [
        ({"charge": "3 EUR/hour"}, 3.0, ""),
        ({"charge": "€0,50 / 15 min"}, 2.0, ""),
        ({"charge": "4 EUR", "maxstay": "2 hours", "opening_hours": "Mo-Su 07:00-22:00"}, 4.0, ""),
        ({"charge": "2 EUR/h; 10 EUR/day"}, 2.5, "the price is assumed"),
        ({"charge": "1 EUR", "opening_hours": "Mo-Fr 08:00-09:00"}, 1.0, "assumed to be open"),
        ({"maxstay": "45 minutes"}, None, ""),
        ({"opening_hours": "06:00-09:30"}, None, ""),
    ],
)
def test_the_maps_tags_count_once_there_is_a_clock(tags, price, note):
    network = street(car_parks=(parts.CarPark("Lot", 500, 0, **tags),))
    assert plan_errands(network, Errands("0", "10", (Stop("5"),))).price == 2.5
    errands = Errands("0", "10", (Stop("5", minutes=60),), depart_s=9 * H)
    if price is None:
        with pytest.raises(ClashError, match="limited at Lot"):
            plan_errands(network, errands)
    else:
        plan = plan_errands(network, errands)
        assert plan.price == pytest.approx(price) and (
            note in " ".join(plan.notes) if note else not plan.notes
        )


def test_every_method_walks_between_neighbours():
    stops = tuple(Stop(str(n)) for n in (7, 8, 9))
    errands = Errands("0", "10", stops, (CarPark("5", base_price=1),), walk_between=True, keep_order=True)
    assert {plan_errands(street(), errands, method).walk_m for method in METHODS} == {800}
