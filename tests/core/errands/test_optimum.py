"""The solvers against enumeration, on distances that NetworkX measures."""

import random
from dataclasses import replace
from functools import cache
from itertools import pairwise, permutations

import msgspec
import networkx as nx
import numpy as np
import pytest

from routescope.core.errands.io.generator import generate_errands
from routescope.core.errands.io.journey import stages_of
from routescope.core.errands.networks import DriveWalkNetworks
from routescope.core.errands.problem import build_problem
from routescope.core.errors import NoAnswerError
from routescope.core.monitor import Monitor
from routescope.core.paths.network import Network
from routescope.core.planning.methods import Effort
from routescope.errands import METHODS, CarPark, Errands, Plan, Stop, Weights, plan_errands
from support import grid_map, plane_map


def random_case(seed):
    """A town of one-way streets, some of them dead ends, with up to six stops."""
    rng = random.Random(seed)
    size = 14
    edges = [(n, (n + 1) % size) for n in range(size) if rng.random() < 0.97]
    edges += [tuple(rng.sample(range(size), 2)) for _ in range(8)]
    lengths = [rng.randint(50, 400) for _ in edges]
    twin = nx.MultiDiGraph()
    twin.add_nodes_from(map(str, range(size)))
    twin.add_weighted_edges_from(
        (str(a), str(b), metres) for (a, b), metres in zip(edges, lengths, strict=True)
    )
    network = Network(plane_map([(n % 4, n // 4) for n in range(size)], edges, lengths))

    def place():
        return str(rng.randrange(size))

    low, high = sorted(rng.choice([0, 1, rng.random(), rng.random(), rng.random()]) for _ in range(2))
    errands = Errands(
        place(),
        place(),
        tuple(Stop(place(), f"Stop {row}", rng.random() < 0.75) for row in range(seed % 7)),
        tuple(
            CarPark(
                place(), f"P{row}", 10, rng.choice([0, 1, 4, 7, 10]), rng.uniform(0, 1), rng.uniform(0, 1)
            )
            for row in range(4 if seed % 7 > 4 else 7)
        ),
        Weights(low, high - low, 1 - high),
        rng.choice([450, 600, 700]),
        park_at_destination=rng.random() < 0.4,
        keep_order=rng.random() < 0.15,
    )
    return network, twin, errands


class Oracle:
    def __init__(self, twin, errands):
        self.errands = errands
        self.start = Stop(errands.start, park=False)
        self.steps = cache(self._steps)
        self.drives = nx.floyd_warshall(twin)
        streets = nx.MultiGraph()
        streets.add_nodes_from(twin)
        streets.add_weighted_edges_from(twin.edges(data="weight"))
        self.walks = nx.floyd_warshall(streets)

    def choices(self, stop):
        if not stop.park:
            return [None]
        near = self.walks[stop.place]
        return [
            each
            for each in self.errands.car_parks
            if each.free and near[each.place] <= self.errands.max_walk_m
        ]

    def step(self, previous, stop, car_park):
        """The cost of going on from the previous stop and car park, and serving this one."""
        weights = self.errands.weights
        drive = self.drives[(previous[1] or previous[0]).place][(car_park or stop).place]
        cost = weights.drive * drive / 1000 if drive < np.inf else np.inf
        if car_park:
            cost += weights.walk * 2 * self.walks[stop.place][car_park.place] / 1000
        if car_park and car_park is not previous[1]:
            cost += weights.price * (car_park.base_price + car_park.surge * (1 - car_park.free / 10))
        return cost

    def _steps(self, before, stop):
        rows = [[self.step((before, a), stop, b) for b in self.choices(stop)] for a in self.choices(before)]
        return np.array(rows).reshape(len(self.choices(before)), len(self.choices(stop)))

    def least_cost(self):
        """Every order, and for each an array with an axis for the car parks of each stop."""
        errands, least = self.errands, np.inf
        end = Stop(errands.destination, park=errands.park_at_destination)
        for order in [errands.stops] if errands.keep_order else permutations(errands.stops):
            totals = np.zeros(1)
            for before, stop in pairwise([self.start, *order, end]):
                totals = totals[..., None] + self.steps(before, stop)
            least = totals.min(initial=least)
        return least

    def cost_of(self, plan):
        stops = [self.errands.targets[visit.stop] for visit in plan.visits]
        car_parks = [None if v.car_park is None else self.errands.car_parks[v.car_park] for v in plan.visits]
        calls = list(zip(stops, car_parks, strict=True))
        assert all(car_park in self.choices(stop) for stop, car_park in calls)
        return sum(self.step(previous, *call) for previous, call in pairwise([(self.start, None), *calls]))


def test_auto_equals_brute_force():
    answered = []
    for seed in range(84):
        network, twin, errands = random_case(seed)
        oracle = Oracle(twin, errands)
        least = oracle.least_cost()
        if least == float("inf"):
            with pytest.raises(NoAnswerError):
                plan_errands(network, errands)
            continue
        plan = plan_errands(network, errands)
        assert plan.optimal
        assert plan.cost == pytest.approx(least, abs=1e-7) == oracle.cost_of(plan)
        answered.append(len(errands.stops))
    assert len(answered) >= 50
    assert set(answered) == set(range(7))


@pytest.mark.parametrize("method", METHODS)
def test_every_method_gives_a_legal_plan_at_its_true_cost(method):
    checked = 0
    for seed in range(100, 121):
        network, twin, errands = random_case(seed)
        try:
            plan = plan_errands(network, errands, method)
        except NoAnswerError:
            continue
        assert plan.cost == pytest.approx(Oracle(twin, errands).cost_of(plan))
        assert plan.cost >= plan_errands(network, errands).cost - 1e-7
        checked += 1
    assert checked >= 10


@pytest.fixture(scope="module")
def networks():
    return DriveWalkNetworks(Network(grid_map(20)))


def generated(networks, stops, seed=0):
    return build_problem(networks, generate_errands(networks, stops, seed), Monitor())


def solve(problem, method="auto", monitor=None, **effort):
    return METHODS[method].solve(problem, Effort(**effort), monitor or Monitor())


def test_local_search_finds_the_proven_optimum_of_twelve_stops(networks):
    for seed in range(5):
        problem = generated(networks, 12, seed)
        best, found = solve(problem), solve(problem, "local-search")
        assert best.optimal and not found.optimal
        assert found.cost == pytest.approx(best.cost)


def test_many_stops_beat_the_two_steps_and_repeat_with_the_seed(networks):
    problem = generated(networks, 40)
    plan = solve(problem, seed=3)
    assert not plan.optimal and plan.bound is None
    assert plan.cost < solve(problem, "two-opt").cost
    assert plan == solve(problem, seed=3)


def test_a_kept_order_is_exact_at_any_size(networks):
    errands = replace(generate_errands(networks, 60, 0), keep_order=True)
    plan = plan_errands(networks.driving, errands)
    assert plan.optimal
    assert [visit.stop for visit in plan.stops] == list(range(60))


class CancelsAtFirstPlan(Monitor):
    def offer(self, plan, cost, bound=None):
        super().offer(plan, cost, bound)
        self.cancel()


@pytest.mark.parametrize("stops", [17, 100])
def test_cancelling_keeps_the_best_plan(networks, stops):
    plan = solve(generated(networks, stops), monitor=CancelsAtFirstPlan())
    assert len(plan.stops) == stops
    assert not plan.optimal


def test_a_time_limit_that_is_over_at_once_still_gives_a_plan(networks):
    assert len(solve(generated(networks, 100), time_limit_s=1e-6).stops) == 100


def test_the_streets_drawn_are_as_long_as_the_plan_says(networks):
    problem = generated(networks, 9)
    plan = solve(problem)
    stages = stages_of(problem, plan)
    assert sum(stage.drive.length_m for stage in stages if stage.drive) == pytest.approx(plan.drive_m)
    assert sum(2 * stage.walk.length_m for stage in stages if stage.walk) == pytest.approx(plan.walk_m)


def test_inputs_and_plans_survive_json(networks):
    problem = generated(networks, 4)
    plan = solve(problem)
    assert msgspec.json.decode(msgspec.json.encode(plan), type=Plan) == plan
    assert msgspec.json.decode(msgspec.json.encode(problem.errands), type=Errands) == problem.errands
