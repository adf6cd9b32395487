"""Shifts, breaks, reloads, costs and the other rules, and what the dispatcher is told of them."""

import sys
from dataclasses import replace

import msgspec
import pytest

from routescope import InputError
from routescope.core.delivery.advice import REMEDIES, as_message
from routescope.core.delivery.evaluator import evaluate_again
from routescope.core.delivery.io.courses import Courses
from routescope.core.delivery.preparing import build_problem
from routescope.core.delivery.solvers.working_day import breeding, solving
from routescope.core.monitor import Monitor
from routescope.delivery import METHODS, Deliveries, Order, Plan, Van, plan_deliveries
from support.delivery_days import NETWORK, OPENING
from support.delivery_rules import RULES, best_rank, check_rules, day_with_rules, rank_of_plan

HOUR = 3600


def planned(*orders, vans, **rules):
    plan = plan_deliveries(NETWORK, inputs := Deliveries("14", orders, tuple(vans), **rules))
    return inputs, plan


@pytest.mark.parametrize("seed", range(10))
def test_tiny_days_equal_brute_force(seed):
    inputs = replace(day_with_rules(seed, 3 + seed % 2, 1 + (seed % 3 > 0)), split=False)
    plan = plan_deliveries(NETWORK, inputs)
    check_rules(inputs, plan)
    assert rank_of_plan(inputs, plan) == best_rank(inputs)


@pytest.mark.parametrize("seed", range(24))
def test_any_mix_of_rules_is_kept(seed):
    inputs = day_with_rules(seed, 9 + seed, 1 + seed % 4, RULES if seed % 8 == 7 else None)
    plan = plan_deliveries(NETWORK, inputs, time_limit_s=0.05)
    check_rules(inputs, plan)
    assert plan.runs
    again = evaluate_again(build_problem(inputs, NETWORK, Monitor()), plan)
    assert (again.cost, again.duration_s) == pytest.approx((plan.cost, plan.duration_s))


@pytest.mark.parametrize("seed", range(4))
def test_plans_that_exchange_routes_keep_every_rule(seed, monkeypatch):
    exchanges, exchange = [], breeding._exchange
    monkeypatch.setattr(breeding, "_exchange", lambda *given: exchanges.append(1) or exchange(*given))
    monkeypatch.setattr(solving, "_MOST_WORK", 2e7)
    for name in ("_PARENT_WORK", "_CHILD_WORK"):
        monkeypatch.setattr(breeding, name, 1e4)
    rules = [rule for rule in RULES[seed % 2 :: 1 + seed // 2] if rule != "all vans"]
    inputs = day_with_rules(seed, 50, 6, [*rules, "rates"])
    check_rules(inputs, plan_deliveries(NETWORK, inputs))
    assert exchanges


def test_a_seed_gives_the_same_working_day_and_a_project_can_keep_it():
    inputs = day_with_rules(1, 10, 2, RULES)
    plan = plan_deliveries(NETWORK, inputs, seed=4)
    assert plan == plan_deliveries(NETWORK, inputs, seed=4)
    assert msgspec.json.decode(msgspec.json.encode(plan), type=Plan) == plan
    assert msgspec.json.decode(msgspec.json.encode(inputs), type=Deliveries) == inputs


def test_cost_chooses_the_scooter_and_one_more_van_over_waiting():
    _, plan = planned(Order("15", 2), Order("20", 3), vans=[Van(500, 5), Van(10, 5)], priority="cost")
    assert [route.van for route in plan.runs] == [1]
    orders = Order("15", 1, until_s=8 * HOUR), Order("16", 1, from_s=15 * HOUR)
    assert [len(planned(*orders, vans=[Van(9)] * 2, priority=aim)[1].runs) for aim in ("vans", "cost")] == [
        1,
        2,
    ]


def test_cost_is_the_vans_rates_and_the_price_of_lateness():
    van = Van(9, 6, fixed_cost=7, cost_per_km=2, cost_per_hour=60)
    _, plan = planned(Order("15", 1, until_s=OPENING), vans=[van], priority="cost", late_cost=5)
    assert plan.summary()["cost"] == pytest.approx(7 + 2 * 2 + 10 + 5 * (1 + 2))


def test_an_order_larger_than_the_van_comes_in_several_trips():
    inputs, plan = planned(Order("15", 25), vans=[Van(10, reload_min=4)])
    check_rules(inputs, plan)
    assert sorted(stop.quantity for stop in plan.runs[0].stops) == [5, 10, 10]
    assert [stop.trip for stop in plan.runs[0].stops] == [0, 1, 2]


def test_a_split_saves_a_van_under_shifts_too():
    orders = [Order(place, 6) for place in ("1", "4", "7")]
    inputs, plan = planned(*orders, vans=[Van(9, max_hours=8)] * 3)
    check_rules(inputs, plan)
    assert (len(plan.runs), plan.delivered) == (2, 18)


def test_a_day_runs_past_midnight():
    orders = (
        Order("15", 1, from_s=23.5 * HOUR, until_s=HOUR / 2),
        Order("16", 1, from_s=HOUR, until_s=2 * HOUR),
    )
    _, plan = planned(
        *orders, vans=[Van(9, shift_start_s=22 * HOUR, shift_end_s=3 * HOUR)], opening_s=22 * HOUR
    )
    assert (plan.lateness_s, plan.unserved, plan.runs[0].stops[1].start_s) == (0, (), 25 * HOUR)


def test_a_van_stands_still_in_its_break_and_stops_where_it_ends():
    van = Van(9, 30, end="anywhere", break_min=30, break_after_hours=0.6)
    inputs, plan = planned(Order("15", 1), Order("17", 1), vans=[van])
    (course,), (rest,) = Courses(NETWORK, inputs).of(plan, Monitor()), plan.runs[0].breaks
    assert course.position(rest.start_s) == course.position(rest.end_s) == (3000, 2000)
    assert course.position(rest.end_s + 120) == pytest.approx((4000, 2000))
    assert (plan.length_m, tuple(course.line[-1])) == (3000, (5000, 2000))


@pytest.mark.parametrize("method", sorted(METHODS.keys() - {"auto"}))
def test_a_classical_method_names_the_rules_that_it_cannot_honour(method):
    inputs = Deliveries("14", (Order("1", 1, collect=1),), (Van(5, break_min=30),))
    with pytest.raises(InputError, match="cannot honour breaks or collections"):
        plan_deliveries(NETWORK, inputs, method)


def test_auto_does_without_pyvrp(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyvrp", None)
    inputs = Deliveries("14", (Order("15", 1), Order("16", 1)), (Van(5),))
    assert plan_deliveries(NETWORK, inputs).length_m == 4000
    with pytest.raises(InputError, match="not installed"):
        plan_deliveries(NETWORK, inputs, "pyvrp")


FIRST = Order("15", 5, "First", until_s=OPENING + 120, weight=5, priority=1)


@pytest.mark.parametrize(
    ("order", "van", "rule", "remedy", "change"),
    [
        (Order("13", 4), Van(7), "capacity", "room for 2 more", {"capacity": 9}),
        (Order("13", 1, weight=2.5), Van(9, weight=7), "weight", "room for 0.5 kg more", {"weight": 7.5}),
        (Order("13", 1, weight=9), Van(9, weight=7), "weight", "room for 2 kg more", {"weight": 14}),
        (
            Order("13", 1),
            Van(9, shift_end_s=OPENING + 300),
            "shift",
            "end 3 min later",
            {"shift_end_s": OPENING + 480},
        ),
        (Order("13", 1), Van(9, max_hours=0.1), "hours", "work 2 min longer", {"max_hours": 8 / 60}),
        (
            Order("13", 1, needs="cold"),
            Van(9, has="lift"),
            "needs",
            "Give a van cold",
            {"has": "Lift, Cold."},
        ),
        (Order("13", 1, van="Blue"), Van(9), "van", "Add that van", {"name": "blue"}),
        (Order("13", 1, "Next", until_s=OPENING + 180), Van(9), "window", "Next close 3 min later", None),
        (Order("", 1), Van(9), "no-place", "Give it an address", None),
    ],
)
def test_an_order_left_out_has_its_rule_and_the_change_that_serves_it(order, van, rule, remedy, change):
    _, plan = planned(FIRST, order, vans=[van], hard_windows=True)
    (left,) = plan.summary()["unserved"]
    assert (left["row"], left["rule"]) == (1, rule)
    assert remedy in left["remedy"]
    if change:
        assert not planned(FIRST, order, vans=[replace(van, **change)], hard_windows=True)[1].unserved


def test_each_warning_has_a_remedy_that_settles_it():
    orders = [Order(place, 1, from_s=7.5 * HOUR, until_s=7.5 * HOUR) for place in ("0", "35")]
    inputs, plan = planned(*orders, Order("15", 1, from_s=19 * HOUR), vans=[Van(9)] * 3)
    assert [each.code for each in plan.warnings] == ["long-day", "long-wait", "late-and-idle"]
    assert as_message(plan.warnings[1]).endswith("to 19:00 for Order 3. Try --priority cost.")
    for warning in plan.warnings:
        after = plan_deliveries(NETWORK, REMEDIES[warning.remedy].apply(inputs))
        assert warning.code not in [each.code for each in after.warnings]
