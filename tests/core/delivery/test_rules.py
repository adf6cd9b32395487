import itertools
import random
from dataclasses import replace

import pytest

from routescope import InputError, Network
from routescope.core.delivery.changes.moves import move_order
from routescope.core.delivery.evaluator import BrokenPlanError, evaluate
from routescope.core.delivery.io.courses import Courses
from routescope.core.delivery.preparing import build_problem
from routescope.core.delivery.solvers.packing import fullest
from routescope.core.monitor import Monitor
from routescope.delivery import Deliveries, Order, Van, generate_day, plan_deliveries
from support import plane_map
from support.delivery_days import NETWORK, best_day, check, random_day

TWO = Deliveries(
    "0", (Order("1", 4, "North"), Order("7", 5, "South", 7 * 3600)), (Van(9), Van(4)), late_min=0
)


def test_a_schedule_has_the_least_lateness_and_then_duration():
    for seed in range(30):
        inputs = replace(random_day(seed, 5, 1), vans=(Van(99, seed % 4),))
        problem = build_problem(inputs, NETWORK, Monitor())
        plan = evaluate(problem, {0: problem.whole([1, 2, 3, 4, 5])})
        check(inputs, plan)
        assert (plan.lateness_s, plan.duration_s) == pytest.approx(best_day(inputs, 0, range(5)))


@pytest.mark.parametrize(
    ("routes", "rules", "fault"),
    [
        ({1: [(2, 5)]}, {}, "would carry 5, and holds 4"),
        ({0: [(1, 3)]}, {}, "would get 3 of 4"),
        ({0: [(1, 4)], 1: [(1, 4)]}, {}, "would get 8 of 4"),
        ({0: [(1, 2)], 1: [(1, 2)]}, {"split": False}, "would be split"),
        ({0: [(1, 2), (1, 2)]}, {}, "twice"),
        ({0: [(1, 4)], 1: [(1, 0)]}, {}, "nothing to deliver"),
        ({1: [(1, 4)]}, {"preset": "one-van"}, "not in use"),
        ({0: [(1, 4), (2, 5)]}, {"hard_windows": True, "late_min": 4, "vans": (Van(9, 1),)}, "late"),
    ],
)
def test_the_evaluator_refuses_illegal_plans(routes, rules, fault):
    with pytest.raises(BrokenPlanError, match=fault):
        evaluate(build_problem(replace(TWO, **rules), NETWORK, Monitor()), routes)


def test_orders_are_set_aside_with_their_reason():
    """The only way to node 1 leaves the radius, which limits customers and not streets."""
    points = [(0, 0), (100, 0), (50, 900), (0, 100)]
    network = Network(plane_map(points, [(0, 2), (2, 1), (1, 0), (0, 3)]))
    orders = tuple(Order(place, 1) for place in ("1", "2", "3", "77", "9000,9000"))
    plan = plan_deliveries(network, Deliveries("0", orders, radius_m=500))
    assert [stop.order for stop in plan.runs[0].stops] == [0]
    assert [each.reason.partition(":")[0] for each in plan.unserved] == [
        "beyond the delivery radius",
        "outside the depot's strong component",
        "off the map",
        "off the map",
    ]
    assert "one van that holds everything" in plan.notes[0]


def test_road_works_lengthen_a_run_or_cut_an_order_off():
    inputs = Deliveries("0", (Order("2", 1),))
    assert plan_deliveries(NETWORK, inputs).length_m == 4000
    assert plan_deliveries(NETWORK.closing("1"), inputs).length_m == 8000
    cut_off = plan_deliveries(NETWORK.closing("1", "6"), inputs)
    assert not cut_off.runs
    assert "strong component" in cut_off.unserved[0].reason


def test_hard_windows_set_aside_what_nobody_reaches_in_time():
    plan = plan_deliveries(NETWORK, replace(TWO, hard_windows=True))
    assert [(each.order, each.reason) for each in plan.unserved] == [
        (1, "no van can get there within its window")
    ]


def test_an_order_has_the_days_tolerances_its_own_or_its_own_window():
    assert Order("1", 1, wished_s=3600).window(5, 10) == (3300, 4200)
    assert Order("1", 1, wished_s=3600, early_min=0, late_min=1).window(5, 10) == (3600, 3660)
    assert Order("1", 1, wished_s=3600, until_s=9000).window(5, 10) == (3300, 9000)
    assert Order("1", 1, from_s=100).window(5, 10) == (100, None)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: Order("1", -1), "0 or more"),
        (lambda: Order("1", 1.5), "whole"),
        (lambda: Van(5, float("nan")), "minutes per delivery"),
        (lambda: Deliveries(priority="cheap"), "no priority 'cheap'"),
        (lambda: Deliveries(orders=(Order("1", 1, from_s=9, until_s=8),)), "ends before"),
        (lambda: plan_deliveries(NETWORK, Deliveries("0")), "no orders"),
        (lambda: plan_deliveries(NETWORK, replace(TWO, depot="99")), "depot cannot be placed"),
        (lambda: plan_deliveries(None, TWO), "street map"),
        (lambda: generate_day(NETWORK, 0), "from 1"),
    ],
)
def test_bad_input_says_why(make, cause):
    with pytest.raises(InputError, match=cause):
        make()


def test_fullest_agrees_with_trying_every_subset():
    rng = random.Random(0)
    for _ in range(200):
        sizes, room = [rng.randint(1, 12) * 3 for _ in range(rng.randint(1, 7))], rng.randint(0, 90)
        sums = (sum(own) for count in range(len(sizes) + 1) for own in itertools.combinations(sizes, count))
        positions, exact = fullest(sizes, room)
        assert exact
        assert sum(sizes[position] for position in positions) == max(each for each in sums if each <= room)


def test_huge_quantities_are_planned():
    orders = tuple(Order(str(row), 300_000_001 + 7 * row) for row in range(5))
    inputs = Deliveries("14", orders, (Van(10**9),) * 3)
    for method in ("auto", "knapsack", "pyvrp"):
        plan = plan_deliveries(NETWORK, inputs, method)
        assert (len(plan.runs), plan.unserved) == (2, ()), method


def test_an_order_moves_to_another_van_if_it_fits():
    problem = build_problem(TWO, NETWORK, Monitor())
    plan = evaluate(problem, {0: problem.whole([1, 2])})
    moved = move_order(problem, plan, 0, 1)
    assert [[stop.order for stop in route.stops] for route in moved.runs] == [[1], [0]]
    assert move_order(problem, moved, 0, 0).duration_s == pytest.approx(plan.duration_s)
    with pytest.raises(InputError, match="Van 2 has room for 4 more, and South needs 5"):
        move_order(problem, plan, 1, 1)


def test_a_course_follows_the_streets_in_time():
    inputs = Deliveries("0", (Order("2", 1),), (Van(1, 10),))
    plan = plan_deliveries(NETWORK, inputs)
    (course,) = Courses(NETWORK, inputs).of(plan, Monitor())
    moments = (plan.runs[0].departure_s + seconds for seconds in (-50, 60, 500, 900, 9999))
    assert [round(course.position(moment)[0]) for moment in moments] == [0, 500, 2000, 1500, 0]


def test_generated_days_are_seeded_and_fit_their_fleet():
    inputs = generate_day(NETWORK, 50, seed=2)
    assert inputs == generate_day(NETWORK, 50, seed=2) != generate_day(NETWORK, 50, seed=3)
    assert sum(order.quantity for order in inputs.orders) <= sum(van.capacity for van in inputs.vans)
