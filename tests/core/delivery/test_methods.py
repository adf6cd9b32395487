import threading
import time
from dataclasses import replace
from itertools import pairwise

import msgspec
import pytest

from routescope.core.delivery.evaluator import rank
from routescope.core.delivery.planner import PLANNER
from routescope.core.monitor import Monitor
from routescope.core.planning.methods import Effort
from routescope.delivery import METHODS, Deliveries, Order, Plan, Van, plan_deliveries
from support.delivery_days import NETWORK, OPENING, check, optimum, random_day, score_of

RULES = [{}, {"priority": "on-time"}, {"priority": "balanced"}, {"hard_windows": True}]


def day(quantities, capacities, **rules):
    orders = tuple(Order(str(3 * row + 1), quantity) for row, quantity in enumerate(quantities))
    return Deliveries("14", orders, tuple(Van(capacity, 1) for capacity in capacities), **rules)


def stops(plan):
    return sum(len(route.stops) for route in plan.runs)


@pytest.mark.parametrize("method", METHODS)
def test_a_day_whose_orders_are_all_set_aside_has_an_empty_plan(method):
    plan = plan_deliveries(NETWORK, day([1, 2], [5], radius_m=1), method)
    assert (stops(plan), len(plan.unserved)) == (0, 2)


@pytest.mark.parametrize("rules", RULES, ids=str)
def test_auto_finds_the_optimum_of_tiny_days(rules):
    for seed in range(8):
        inputs = random_day(seed, 5, 2 + seed % 2, split=False, **rules)
        plan = plan_deliveries(NETWORK, inputs)
        check(inputs, plan)
        assert score_of(inputs, plan) == optimum(inputs), seed


@pytest.mark.parametrize("seed", range(8))
def test_every_method_is_legal_and_none_beats_auto(seed):
    inputs = random_day(seed, 12, 4, split=seed < 4, second_pass=seed % 3 > 0, **RULES[seed % 4])
    plans = {method: plan_deliveries(NETWORK, inputs, method) for method in METHODS}
    for method, plan in plans.items():
        check(inputs, plan)
        assert score_of(inputs, plans["auto"]) <= score_of(inputs, plan), method


@pytest.mark.parametrize(
    ("quantities", "capacities", "split", "vans", "calls", "delivered"),
    [
        ([6, 6, 6], [9, 9, 9], True, 2, 4, 18),  # a split saves a van
        ([6, 6, 6], [9, 9, 9], False, 3, 3, 18),
        ([5, 4, 3, 3, 3], [9, 9, 9], True, 2, 5, 18),  # it would save none
        ([25, 3, 4], [20, 20], True, 2, 4, 32),  # nothing else fits
        ([25, 3, 4], [20, 20], False, 1, 2, 7),
        ([7, 5, 5], [10], True, 1, 2, 10),  # the greatest quantity, not the largest order
        ([8, 8, 8], [6, 6, 5], True, 3, 4, 16),  # whole or not at all
    ],
)
def test_orders_are_split_only_where_that_helps(quantities, capacities, split, vans, calls, delivered):
    inputs = day(quantities, capacities, split=split)
    plan = plan_deliveries(NETWORK, inputs)
    check(inputs, plan)
    assert (len(plan.runs), stops(plan), plan.delivered) == (vans, calls, delivered)
    assert all(each.code in ("crowded-out", "too-large") for each in plan.unserved)


def test_priorities_trade_vans_for_lateness():
    orders = (Order("0", 1, wished_s=8 * 3600), Order("35", 1, wished_s=8 * 3600))
    inputs = Deliveries("14", orders, (Van(9), Van(9)), early_min=0, late_min=0)
    fewest, punctual = (
        plan_deliveries(NETWORK, replace(inputs, priority=each)) for each in ("vans", "on-time")
    )
    assert (len(fewest.runs), fewest.lateness_s) == (1, pytest.approx(1200))
    assert (len(punctual.runs), punctual.lateness_s) == (2, 0)


def test_a_van_leaves_late_rather_than_wait():
    plan = plan_deliveries(NETWORK, Deliveries("14", (Order("15", 1, wished_s=12 * 3600),), (Van(1, 3),)))
    (route,) = plan.runs
    assert route.departure_s == pytest.approx(12 * 3600 - 300 - 120)
    assert route.duration_s == pytest.approx(120 + 180 + 120)
    assert plan.optimal


def test_presets_use_the_largest_van_with_or_without_times():
    inputs = replace(random_day(1, 6, 2), vans=(Van(5), Van(99)), early_min=0, late_min=0)
    untimed, timed = (
        plan_deliveries(NETWORK, replace(inputs, preset=each)) for each in ("one-van", "one-van-timed")
    )
    assert [route.van for route in untimed.runs] == [route.van for route in timed.runs] == [1]
    assert (untimed.lateness_s, untimed.runs[0].departure_s) == (0, OPENING)
    assert untimed.duration_s < timed.duration_s


def test_knapsack_values_an_order_at_its_quantity_plus_ten():
    plan = plan_deliveries(NETWORK, day([10, 3, 3], [10], second_pass=False), "knapsack")
    assert plan.delivered == 6


@pytest.mark.parametrize("method", ["knapsack", "greedy"])
def test_the_second_pass_splits_what_is_left(method):
    inputs = day([6, 6, 6], [9, 9])
    assert plan_deliveries(NETWORK, inputs, method).delivered == 18
    assert plan_deliveries(NETWORK, replace(inputs, second_pass=False), method).delivered == 12


def test_by_time_stops_for_an_open_client_on_the_way():
    def calls(opens):
        orders = (Order("5", 1, wished_s=OPENING + 600), Order("2", 1, from_s=opens, until_s=12 * 3600))
        plan = plan_deliveries(NETWORK, Deliveries("0", orders, (Van(2),)), "by-time")
        return [stop.order for stop in plan.runs[0].stops]

    assert calls(OPENING) == [1, 0]
    assert calls(9 * 3600) == [0, 1]


def test_a_seed_gives_the_same_plan_and_a_project_can_keep_it():
    inputs = random_day(3, 15, 3)
    plan = plan_deliveries(NETWORK, inputs, seed=4)
    assert plan == plan_deliveries(NETWORK, inputs, seed=4)
    assert msgspec.json.decode(msgspec.json.encode(plan), type=Plan) == plan
    assert msgspec.json.decode(msgspec.json.encode(inputs), type=Deliveries) == inputs


@pytest.mark.parametrize("method", ["auto", "gvns", "pyvrp"])
def test_cancelling_keeps_the_best_plan(method):
    inputs, monitor = random_day(0, 80, 8), Monitor()

    def cancel_after_the_first_plan():
        while monitor.best is None and not monitor.cancelled:
            time.sleep(0.01)
        monitor.cancel()

    watcher = threading.Thread(target=cancel_after_the_first_plan)
    watcher.start()
    try:
        plan = plan_deliveries(NETWORK, inputs, method, time_limit_s=600, monitor=monitor)
    finally:
        monitor.cancel()
        watcher.join()
    check(inputs, plan)
    assert plan.runs
    assert monitor.elapsed_s < 60


@pytest.mark.parametrize("rules", RULES, ids=str)
def test_the_lab_scores_plans_in_the_evaluators_order(rules):
    problem = PLANNER.build_problem(random_day(2, 9, 3, **rules), NETWORK, Monitor())
    plans = [PLANNER.solve(problem, method, Effort(), Monitor()) for method in METHODS]
    scores = [PLANNER.cost(problem, plan) for plan in sorted(plans, key=lambda plan: rank(problem, plan))]
    assert scores[0] < scores[-1]
    assert all(one <= other + 1e-9 for one, other in pairwise(scores))


@pytest.mark.parametrize("rules", RULES, ids=str)
def test_a_day_large_enough_for_trials_stays_legal(rules):
    inputs = replace(random_day(1, 110, 9, **rules), vans=(Van(70, 1),) * 12)
    plan = plan_deliveries(NETWORK, inputs, time_limit_s=0.3)
    check(inputs, plan)
    assert plan.delivered == sum(order.quantity for order in inputs.orders) or inputs.hard_windows
