"""Repairs, locks and moves by hand."""

import json
from dataclasses import replace

import pytest

from routescope import InputError
from routescope.core.delivery.changes.keeping import afresh, carried_over, is_repair, with_lock, with_pin
from routescope.core.delivery.changes.moves import move_order
from routescope.core.delivery.preparing import build_problem
from routescope.core.monitor import Monitor
from routescope.delivery import Deliveries, Order, Van, keep_plan, plan_deliveries
from support.delivery_days import NETWORK, OPENING
from support.delivery_rules import check_rules, day_with_rules

WEST, EAST = ("12", "18", "24"), ("16", "17", "23")
DAY = Deliveries(
    "14", tuple(Order(place, 3) for place in (*WEST, *EAST)), (Van(10), Van(10), Van(10)), split=False
)
STRANGER = {"order": "x", "name": "x", "row": 0, "quantity": 1, "start_s": 0}


def stops(plan):
    return {route.name: [plan.clients[stop.order].place for stop in route.stops] for route in plan.runs}


def van_with(plan, place):
    return next(route.van for route in plan.runs if place in stops(plan)[route.name])


@pytest.fixture(scope="module")
def plan():
    return plan_deliveries(NETWORK, DAY)


def test_an_added_order_leaves_the_others_with_their_drivers(plan):
    later = replace(DAY, orders=(Order("30", 1), *DAY.orders))
    for kept in (keep_plan(later, plan), carried_over(DAY, plan, later)):
        after = plan_deliveries(NETWORK, kept)
        assert (after.moved, after.unserved) == ((), ())
        assert {name: set(own) - {"30"} for name, own in stops(after).items()} == {
            name: set(own) for name, own in stops(plan).items()
        }
        assert (
            after.runs[van_with(plan, "16")].stops[0].order
            == plan.runs[van_with(plan, "16")].stops[0].order + 1
        )


def test_a_repair_moves_one_order_where_that_makes_room():
    day = replace(
        DAY, orders=tuple(Order(*each) for each in (("12", 5), ("18", 2), ("16", 8))), vans=DAY.vans[:2]
    )
    plan = plan_deliveries(NETWORK, day)
    after = plan_deliveries(NETWORK, keep_plan(replace(day, orders=(*day.orders, Order("24", 5))), plan))
    assert ([each.order for each in after.moved], after.unserved) == ([1], ())


def test_taking_a_van_away_moves_only_its_orders_and_the_others_keep_their_names(plan):
    vans = tuple(Van(10) for _ in range(3))
    edited = carried_over(day := replace(DAY, vans=vans), plan, replace(day, vans=vans[1:]))
    after = plan_deliveries(NETWORK, edited)
    assert {(each.from_van, each.to_van) for each in after.moved} == {("Van 1", "Van 3")}
    assert (len(after.moved), stops(after)["Van 2"]) == (3, stops(plan)["Van 2"])


def test_a_new_rule_plans_afresh_and_keeps_the_locks(plan):
    locked = with_lock(DAY, plan, 0, "route")
    edited = carried_over(locked, plan, replace(locked, use_all_vans=True))
    after = plan_deliveries(NETWORK, edited)
    assert not is_repair(edited)
    assert (len(after.runs), after.runs[0]) == (3, plan.runs[0])


def test_a_locked_route_takes_no_order_and_the_reason_says_so(plan):
    later = replace(DAY, orders=(*DAY.orders, Order("30", 1)), vans=DAY.vans[:2])
    after = plan_deliveries(NETWORK, keep_plan(later, plan, lock=["Van 1", "2"]))
    assert (stops(after), after.unserved[0].rule) == (stops(plan), "lock")
    with pytest.raises(InputError, match="'Van 3' has no route"):
        keep_plan(DAY, plan, lock=["Van 3"])


def test_moves_by_hand_outlast_the_next_plan(plan):
    problem, west = build_problem(DAY, NETWORK, Monitor()), van_with(plan, "12")
    given = move_order(problem, plan, 3, 2)
    first = given.runs[west].stops[0].order
    turned = move_order(problem, given, first, west, position=1)
    assert turned.runs[west].stops[1].order == first
    edited = with_lock(with_pin(DAY, turned, 3, 2), turned, west, "order")
    after = plan_deliveries(NETWORK, afresh(edited))
    assert (van_with(after, "16"), stops(after)[f"Van {west + 1}"]) == (2, stops(turned)[f"Van {west + 1}"])


def test_a_move_that_breaks_a_rule_names_it():
    orders = Order("15", 1, "Early", until_s=OPENING + 120), Order("17", 1, needs="cold")
    inputs = Deliveries("14", orders, (Van(5, has="cold"), Van(5)), hard_windows=True)
    problem, plan = build_problem(inputs, NETWORK, Monitor()), plan_deliveries(NETWORK, inputs)
    with pytest.raises(InputError, match="Van 2 cannot take Order 2, which needs cold"):
        move_order(problem, plan, 1, 1)
    with pytest.raises(InputError, match="late at Early by 8 min"):
        move_order(problem, plan, 0, 0, position=1)


@pytest.mark.parametrize("seed", range(12))
def test_repairs_keep_every_rule_and_an_unchanged_day_keeps_its_routes(seed, tmp_path):
    whole = day_with_rules(seed, 12, 3)
    day = replace(whole, orders=whole.orders[:-1])
    plan = plan_deliveries(NETWORK, day, time_limit_s=0.05)
    (path := tmp_path / "plan.json").write_text(json.dumps(plan.summary()))
    same = plan_deliveries(
        NETWORK, keep_plan(day, path, lock=[route.name for route in plan.runs]), time_limit_s=0.02
    )
    assert stops(same).items() >= stops(plan).items()
    later = replace(
        whole,
        orders=(replace(whole.orders[1], quantity=12), *whole.orders[2:]),
        vans=whole.vans[: 2 + seed % 2],
    )
    locked = with_lock(day, plan, plan.runs[0].van, ("", "order", "route")[seed % 3])
    for kept in (keep_plan(later, path), carried_over(locked, plan, replace(later, kept=locked.kept))):
        check_rules(kept, plan_deliveries(NETWORK, kept, time_limit_s=0.05))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("name,place", "not a plan of deliveries"),
        ('{"vans": [{"name": "A", "stops": [{"order": 1}]}]}', "not a plan of deliveries"),
        (json.dumps({"vans": [{"name": "A", "stops": [STRANGER]}]}), "none of"),
    ],
)
def test_a_file_that_is_no_plan_of_these_orders_is_refused(tmp_path, text, cause):
    (path := tmp_path / "plan.json").write_text(text)
    with pytest.raises(InputError, match=f"plan.json.*{cause}"):
        keep_plan(DAY, path)
