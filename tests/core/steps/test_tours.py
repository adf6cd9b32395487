import random
from itertools import combinations, pairwise, permutations

import numpy as np
import pytest

from routescope.core.monitor import Monitor
from routescope.core.steps.catalogue import LESSONS, lessons_of
from routescope.core.steps.subjects import Places
from routescope.core.steps.timeline import Timeline
from routescope.core.steps.writing import trace_table
from routescope.core.tours.orderings import ORDERINGS
from routescope.core.tours.tour import Tour


def random_places(seed, size=None):
    """Odd seeds have costs that differ by direction."""
    chance = np.random.default_rng(seed)
    xy = chance.uniform(0, 100, (size or seed % 7 + 1, 2))
    costs = np.linalg.norm(xy[:, None] - xy, axis=2) * chance.uniform(1, 1 + seed % 2 / 2, (len(xy), len(xy)))
    names = [f"P{n}" for n in range(len(xy))]
    return Places(names, costs, xy, names, None)


def last_state(name, places):
    timeline = Timeline.record(LESSONS[name], places, Monitor())
    timeline.seek_share(1)
    return timeline.board


@pytest.mark.parametrize("name", ["held-karp", "brute-force", "lin-kernighan"])
def test_a_small_tour_is_the_best_of_all_orders(name):
    for seed in range(21):
        places = random_places(seed)
        best = min(
            sum(places.matrix[leg] for leg in pairwise([0, *order, 0]))
            for order in permutations(range(1, places.size))
        )
        facts = last_state(name, places).facts
        assert facts["cost"] == pytest.approx(best) and sorted(facts["path"]) == places.vertices


@pytest.mark.parametrize("name", ["nearest-neighbour", "two-opt", "christofides", "bitonic", "held-karp"])
def test_the_tour_is_that_of_the_method(name):
    for seed in range(12):
        places = random_places(seed, 3 + seed % (6 if name == "held-karp" else 12))
        tour = Tour(places.matrix, 0, places.xy[:, 0])
        stops, _ = ORDERINGS["christofides-prim" if name == "christofides" else name].order_in_time(
            tour, Monitor()
        )
        order = list(last_state(name, places).facts["path"][1:])
        assert order == stops or (places.is_symmetric and order == stops[::-1])


def with_loads(seed):
    places, chance = random_places(seed, 8), random.Random(seed)
    places.loads, places.capacity = [0, *(chance.randint(1, 9) for _ in range(7))], chance.randint(9, 25)
    return places


def test_the_knapsack_holds_the_best_of_all_subsets():
    for seed in range(15):
        places = with_loads(seed)
        subsets = (each for size in range(8) for each in combinations(places.loads[1:], size))
        best = max(sum(each) + 10 * len(each) for each in subsets if sum(each) <= places.capacity)
        facts = last_state("knapsack", places).facts
        loads = [places.loads[v] for v in facts["path"]]
        assert facts["cost"] == best == sum(loads) + 10 * len(loads) and sum(loads) <= places.capacity


def test_the_savings_serve_every_order_and_leave_no_join_undone():
    for seed in range(15):
        places = with_loads(seed)
        board = last_state("savings", places)
        routes = list(board.record("routes").values())
        loads = sorted(sum(places.loads[v] for v in route) for route in routes)
        assert sorted(v for route in routes for v in route) == places.vertices[1:]
        assert loads[-1] <= places.capacity and (len(loads) == 1 or loads[0] + loads[1] > places.capacity)
        assert board.facts["cost"] == pytest.approx(sum(places.length([0, *route]) for route in routes))


@pytest.mark.parametrize("name", lessons_of("Tours", "Deliveries"))
def test_every_step_can_be_shown_and_taken_back(name):
    for seed, size in ((2, 6), (3, 5), (0, 2), (0, 1)):
        places = random_places(seed, size)
        places.loads, places.capacity = [0, 2, 3, 1, 2, 2], 5
        timeline = Timeline.record(LESSONS[name], places, Monitor())
        forward = [timeline.moment()]
        while timeline.move(1):
            forward.append(timeline.moment())
        for moment in reversed(forward[:-1]):
            assert timeline.move(-1) and timeline.moment() == moment
        header, rows = trace_table(timeline, Monitor())
        assert all(len(row) == len(header) for row in rows)
