"""Weeks and months, types, augmented crews, the road, and pairings that are kept."""

from dataclasses import replace

import airportsdata
import pytest

from routescope import InputError, NoAnswerError
from routescope.core.crew.bounds import simple_bound
from routescope.core.crew.io import texts
from routescope.core.crew.io.generator import generate_crews
from routescope.core.crew.legality import check_pairing
from routescope.core.crew.problem import build_problem
from routescope.core.crew.weekdays import weekdays
from routescope.core.planning.planner import BrokenPlanError
from routescope.core.time_zones import zones_of
from routescope.crew import (
    Base,
    Crews,
    Leg,
    Rules,
    example_crews,
    keep_pairings,
    plan_crews,
    read_rules,
    read_timetable,
)
from support.crew_cases import all_pairings, best_cover, legs_of, random_crews_with_more_rules

LONG_HAUL = Crews(
    legs_of("GRU LIS 17:00 06:30", "LIS GRU 11:00 17:30", "GRU GIG 08:00 09:00", "GIG GRU 10:00 11:00"),
    (Base("GRU"),),
    date="2026-01-15",
)


def rows(pairing):
    return [each.leg for each in pairing.legs]


@pytest.mark.parametrize("seed", range(60))
def test_the_methods_and_the_simple_bound_agree_with_brute_force(seed):
    crews = random_crews_with_more_rules(seed)
    if not (pairings := all_pairings(crews)):
        with pytest.raises(NoAnswerError):
            plan_crews(crews)
        return
    uncovered, cost = best_cover(crews, pairings)
    plan, rough = plan_crews(crews), plan_crews(crews, "lagrangian")
    assert (len(plan.uncovered), plan.cost, plan.optimal) == (uncovered, pytest.approx(cost), True)
    assert simple_bound(build_problem(crews), plan) <= cost + 1e-9
    assert len(rough.uncovered) == uncovered and rough.bound - 1e-9 <= cost <= rough.cost + 1e-9


@pytest.mark.parametrize(
    ("written", "days"),
    [
        ("1234567", "0123456"),
        ("12.45..", "0134"),
        ("Mon-Fri", "01234"),
        ("Fri-Mon", "0456"),
        ("sáb, dom", "56"),
        ("X67", "01234"),
    ],
)
def test_days_of_the_week_are_read(written, days):
    assert weekdays(written) == tuple(map(int, days))


@pytest.mark.parametrize("written", ["8", "T", "Mon-", "1=2", "......."])
def test_other_days_are_refused(written):
    with pytest.raises(InputError, match="not days of the week"):
        weekdays(written)


def test_a_week_repeats_or_is_unrolled():
    """The crew that leaves on Sunday comes home on Monday, of the next week."""
    legs = (
        Leg("GRU", "POA", "20:00", "21:30", days="3,7"),
        Leg("POA", "GRU", "12:00", "13:30", days="1..4..."),
    )
    crews = Crews(legs, (Base("GRU"),))
    week = plan_crews(crews)
    assert [[each.day for each in pairing.legs] for pairing in week.pairings] == [[2, 3], [6, 7]]
    assert texts.leaves_text(build_problem(crews).timetable, week.pairings[1].legs[0]) == "Sun 20:00"
    fortnight = plan_crews(replace(crews, from_date="2026-03-02", to_date="2026-03-15"))
    assert [pairing.legs[0].day for pairing in fortnight.pairings] == [2, 6, 9]
    assert {(each.leg, each.day) for each in fortnight.uncovered} == {(1, 0), (0, 13)}
    with pytest.raises(InputError, match="both its first date and its last"):
        plan_crews(replace(crews, from_date="2026-03-02"))


def test_an_unrolled_flight_follows_the_change_to_summer_time():
    crews = replace(LONG_HAUL, from_date="2026-03-27", to_date="2026-03-30")
    flights = build_problem(crews).timetable.flights
    assert [each.minutes for each in flights if each.row == 0] == [630, 570, 570, 570]


def test_a_crew_works_one_type_and_rides_the_other():
    legs = Leg("GRU", "GIG", "08:00", "09:00", type="B738"), Leg("GIG", "GRU", "10:00", "11:00", type="ATR72")
    crews = Crews(legs, (Base("GRU"),))
    plan = plan_crews(crews)
    assert {each.type: [leg.deadhead for leg in each.legs] for each in plan.pairings} == {
        "B738": [False, True],
        "ATR72": [True, False],
    }
    with pytest.raises(BrokenPlanError, match="two types"):
        check_pairing(build_problem(crews), ((0, 0), (1, 0)))


def test_a_long_flight_gets_an_augmented_crew_where_the_rules_allow_one():
    assert "long-haul" in plan_crews(LONG_HAUL).uncovered[0].reason
    plan = plan_crews(replace(LONG_HAUL, rules=read_rules("long-haul")))
    augmented = {duty.legs[0].leg for pairing in plan.pairings for duty in pairing.duties if duty.augmented}
    assert not plan.uncovered and augmented == {0}
    with pytest.raises(BrokenPlanError, match="too long"):
        check_pairing(build_problem(LONG_HAUL), ((0, 0), (1, 2)))


def test_a_crew_changes_airport_by_road_if_it_has_the_time():
    legs = legs_of("GRU GIG 06:00 07:00", "GIG GRU 07:30 08:30", "CGH SDU 10:30 11:30", "SDU CGH 12:00 13:00")
    crews = Crews(legs, (Base("GRU+CGH"),), cost="us-pay")
    by_road = replace(crews, rules=Rules(road_min=90))
    (pairing,) = plan_crews(by_road).pairings
    assert texts.itinerary_text(build_problem(by_road).timetable, pairing) == "GRU–GIG–GRU~CGH–SDU–CGH"
    for rules, fault in ((Rules(), "changes airport"), (Rules(road_min=91), "too short")):
        assert len(plan_crews(replace(crews, rules=rules)).pairings) == 2
        with pytest.raises(BrokenPlanError, match=fault):
            check_pairing(build_problem(replace(crews, rules=rules)), tuple((leg, 0) for leg in range(4)))


@pytest.mark.parametrize("method", ["auto", "lagrangian", "local-search"])
def test_locked_pairings_stay_and_the_rest_is_planned_again(method):
    crews = example_crews()
    locked = plan_crews(replace(crews, cost="us-pay")).pairings[:2]
    plan = plan_crews(keep_pairings(crews, locked), method)
    assert plan.kept == 2 and not plan.uncovered and plan.cost > plan_crews(crews).cost
    assert all(rows(each) in map(rows, plan.pairings) for each in locked)


def test_after_a_cancellation_and_a_delay_the_pairings_that_hold_are_kept():
    legs = legs_of(
        *("GRU GIG 06:00 07:00", "GIG GRU 08:00 09:00", "GRU POA 06:00 07:30", "POA GRU 08:30 10:00"),
        *("GRU CWB 06:00 07:00", "CWB GRU 08:00 09:00", "GRU CWB 06:10 07:10", "CWB GRU 08:20 09:20"),
    )
    crews = Crews(legs, (Base("GRU"),), Rules(max_landings=2, max_days=1), "money")
    kept = keep_pairings(crews, plan_crews(crews).pairings)
    plan = plan_crews(
        replace(kept, legs=(legs[0], replace(legs[1], departure="08:15"), *legs[2:4], *legs[5:]))
    )
    assert (plan.kept, plan.deadheads, plan.uncovered) == (3, 1, ())
    assert (
        "1 kept pairing no longer held" in plan.notes[-1]
        and "GRU–CWB is not in the timetable" in plan.notes[-1]
    )


def test_more_legs_than_the_exact_methods_take_are_planned_with_a_bound():
    crews = replace(generate_crews(120, 0), cost="us-pay", from_date="2026-03-01", to_date="2026-03-28")
    plan = plan_crews(crews, time_limit_s=1)
    worked = [(each.leg, each.day) for pairing in plan.pairings for each in pairing.legs if not each.deadhead]
    assert len(set(worked)) == len(worked) == 3360 - len(plan.uncovered) > 3300
    legs = build_problem(crews).timetable.legs
    assert 0.99 * sum(legs[leg].minutes for leg, _ in worked) / 60 < plan.bound < plan.cost
    with pytest.raises(InputError, match="up to 3,000 legs.*auto"):
        plan_crews(crews, "genetic")


def test_a_real_month_is_covered_within_its_bases_hours(data):
    folder = data / "timetables" / "gerad"
    bases = Base("BASE1", None, 500), Base("BASE2"), Base("BASE3")
    crews = Crews(
        read_timetable(folder / "month-1013.csv"),
        bases,
        read_rules(folder / "rules.toml"),
        "us-pay",
        dated=True,
    )
    plan = plan_crews(crews, time_limit_s=2)
    assert (
        plan.bound == pytest.approx(1878.5, abs=15) and plan.base_hours[0] <= 500 and len(plan.uncovered) <= 5
    )


def test_a_renamed_airport_takes_the_zone_of_its_neighbour():
    """Siem Reap's old airport is on the bundled map, and no longer among the known ones."""
    notes = []
    zones = zones_of([("REP", "KUL")], notes)
    assert zones["REP"].key in ("Asia/Phnom_Penh", "Asia/Bangkok")
    assert "REP" in airportsdata.load("IATA") or "REP as at" in notes[0]  # its older editions still know it
