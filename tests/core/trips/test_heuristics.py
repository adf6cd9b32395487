from dataclasses import replace
from itertools import groupby, islice, permutations
from pathlib import Path

import numpy as np
import pytest

from routescope import Network, NoAnswerError, load_map
from routescope.core.lab.jobs import find_experiment
from routescope.core.monitor import Monitor
from routescope.core.planning.methods import Effort
from routescope.core.planning.planner import BrokenPlanError
from routescope.core.trips.evaluator import evaluate
from routescope.core.trips.example import generate_trip
from routescope.core.trips.inputs import Fare
from routescope.core.trips.io.challenge import parse_challenge
from routescope.core.trips.io.sources import fares_for
from routescope.core.trips.methods import METHODS, compare
from routescope.core.trips.planner import PLANNER
from routescope.core.trips.problem import build_problem
from routescope.core.trips.solvers.dynamic.lagrangian import settle
from routescope.core.trips.solvers.grasp import construct, find_clusters, joins_cluster
from routescope.core.trips.solvers.legs import by_period
from routescope.core.trips.solvers.local_search.iterated import LocalSearch
from routescope.core.trips.solvers.search import TripSearch
from routescope.trips import GeneratedFares, Traveller, Visit, plan_trip
from support.trip_cases import day, fares_of, planted_challenge

NEVER = np.zeros(1, bool)


class Impatient(Monitor):
    """It cancels at the first trip."""

    def offer(self, *offered):
        super().offer(*offered)
        self.cancel()


def generated(cities, seed, **changes):
    map = load_map("us-airports")
    inputs = replace(generate_trip(map, cities, seed), **changes)
    return build_problem(fares_for(inputs, map, Monitor()), inputs)


def planted(cities, others, seed):
    return parse_challenge(planted_challenge(cities, others, seed), Path("planted.txt"))


def local_search_prices(problem, seed):
    run = TripSearch(problem, "auto", Monitor())
    relaxation, temperature = settle(run.graph, NEVER)
    search = LocalSearch(problem, run.graph, relaxation.estimates(temperature), run.leg_days, [], NEVER)
    tours = [tour for generation in islice(search.generations(seed), 4) for tour in generation]
    return [evaluate(problem, [run.legs.fares_of(leg) for leg in tour.legs]).price for tour in tours]


def test_local_search_alone_keeps_pins_nears_the_optimum_and_repeats_itself():
    problem = generated(10, 3)
    visits = problem.inputs.visits
    pinned = replace(visits[0], position=4), replace(visits[1], date="2027-05-20"), *visits[2:]
    problem = build_problem(problem.fares, replace(problem.inputs, visits=pinned))
    best = METHODS["auto"].solve(problem, Effort(), Monitor())
    prices = local_search_prices(problem, 1)
    assert best.optimal
    assert best.price <= min(prices) <= 1.02 * best.price
    assert prices == local_search_prices(problem, 1)


def test_a_trip_is_found_where_fares_are_sparse():
    """Four flights leave a city on a day, of 49 that might. A search that goes by price finds no trip."""
    plan = plan_trip(planted(50, 4, 1), monitor=Impatient())
    assert len({flight.destination for flight in plan.flights}) == 50
    assert plan.typed_price is None


def test_cancelling_keeps_the_best_trip():
    plan = plan_trip(planted(50, 40, 2), monitor=Impatient())
    assert len(plan.flights) == 50
    assert not plan.optimal
    assert plan.bound < plan.price


def test_no_grasp_beats_the_optimum():
    problem = generated(5, 1, iterations=10)
    exact, *grasps = compare(problem, ["auto", "grasp-1", "grasp-2", "grasp-3"], 3, Effort(), Monitor())
    assert exact.best == exact.worst
    for trial in grasps:
        assert exact.best <= trial.best <= trial.mean <= trial.worst < 1.5 * exact.best
        assert (trial.runs, trial.infeasible_share) == (3, 0)


def test_runs_that_meet_only_dead_ends_are_counted():
    problem = build_problem(planted(25, 4, 4), Traveller(iterations=2))
    (trial,) = compare(problem, ["grasp-1"], 4, Effort(), Monitor())
    assert (trial.infeasible_share, trial.best) == (1, None)


@pytest.fixture
def two_regions():
    """Flights within a region leave four times a day, and between regions once. Home is in the first."""
    regions = ["LIS", "OPO", "MAD"], ["JFK", "BOS", "IAD"]
    rows = [
        Fare(a, b, 10 + (7 * number + 3 * hour + ord(b[0])) % 40, f"{day(number)}T{hour:02d}:00")
        for a, b in permutations([*regions[0], *regions[1]], 2)
        for number in range(8)
        for hour in ((8, 9, 13, 14) if (a in regions[0]) == (b in regions[0]) else (8,))
    ]
    visits = tuple(Visit(code, 1) for code in ("JFK", "OPO", "BOS", "MAD", "IAD"))
    inputs = Traveller("LIS", visits, slack_days=0, leave_until=day(0))
    return TripSearch(build_problem(fares_of(rows), inputs), "grasp-3", Monitor())


def test_construction_by_clusters_finishes_each_region(two_regions):
    cluster = find_clusters(two_regions.legs, 5, 0)
    assert cluster[0] == cluster[2] == cluster[4] != cluster[1] == cluster[3] == cluster[5]
    for seed in range(10):
        tour = construct(two_regions.graph, two_regions.allowed, 0.9, cluster, np.random.default_rng(seed))
        assert len(list(groupby(cluster[city] for city in tour.order))) == 2
    assert [joins_cluster([1, 0, 3, 2, 4], at, cluster) for at in range(5)] == [
        True,
        False,
        False,
        True,
        True,
    ]


def test_alpha_zero_is_greedy(two_regions):
    def tours(alpha):
        draws = map(np.random.default_rng, range(5))
        return {construct(two_regions.graph, two_regions.allowed, alpha, None, each) for each in draws}

    assert len(tours(0)) == 1 < len(tours(1))


def test_a_period_of_four_hours_keeps_its_cheapest_flight(two_regions):
    legs = two_regions.legs
    kept = by_period(two_regions.problem, legs)
    wanted = (legs.origin == 1) & (legs.destination == 3)
    own = (kept.origin == 1) & (kept.destination == 3)
    assert kept.cents[own].tolist() == legs.cents[wanted].reshape(-1, 2).min(axis=1).tolist()


def test_the_lab_runs_on_generated_fares():
    experiment = find_experiment("trips")
    problem = experiment.generate(Network(load_map("us-airports")), 3, 7, Monitor())
    exact, mip = (experiment.run(problem, method, Effort(), Monitor()) for method in ("auto", "mip"))
    assert problem.fares.generated
    assert exact == mip > 0


def test_closed_airports_get_no_generated_fares():
    network = Network(load_map("us-airports"))
    inputs = Traveller("BOS", (Visit("SFO"), Visit("DEN")), generated=GeneratedFares())
    plan = plan_trip(network, inputs)
    assert PLANNER.evaluate(PLANNER.build_problem(inputs, network, Monitor()), plan) == plan
    with pytest.raises(BrokenPlanError, match="no longer on sale"):
        PLANNER.evaluate(PLANNER.build_problem(inputs, network.closing("DEN"), Monitor()), plan)
    with pytest.raises(NoAnswerError, match="Denver"):
        plan_trip(network.closing("DEN"), inputs)
