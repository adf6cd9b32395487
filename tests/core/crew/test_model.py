"""Time zones, each rule at its edge, the costs, uncovered legs and the evaluator."""

from dataclasses import replace

import pytest

from routescope import InputError, NoAnswerError
from routescope.core.crew.evaluator import evaluate, evaluate_again
from routescope.core.crew.problem import build_problem
from routescope.core.crew.timetable import time_legs
from routescope.core.planning.planner import BrokenPlanError
from routescope.crew import Base, Crews, Rules, example_crews, plan_crews, read_rules, write_rules
from support.crew_cases import THESIS, legs_of

# Out with a connection at GIG, a night at SSA, and home. All three airports keep one time.
TRIP = Crews(
    legs_of("GRU GIG 08:00 09:00 1", "GIG SSA 10:00 12:00 2", "SSA GRU 07:00 09:30 2"), (Base("GRU"),)
)
ROUTE = ((0, 0), (1, 0), (2, 1))


@pytest.mark.parametrize(
    ("leg", "date", "minutes"),
    [
        ("GRU CCS 11:00 15:30", "2012-09-06", 360),  # Caracas was at UTC−4:30
        ("GRU CCS 11:00 15:30", "2026-09-06", 330),
        ("CCS GRU 22:45 06:00", "2012-09-06", 345),
        ("gru mao 21:15 00:10", "2012-09-06", 235),
        ("CNF CGB 10:00 09:55", "2012-09-06", 55),
        ("AKL HNL 10:00 21:00", "2026-07-01", 540),  # it lands on the day before
        ("LAX SYD 22:30 06:30", "2026-07-01", 900),
        ("LAX SYD 2026-07-01T22:30 2026-07-03T06:30", None, 900),
    ],
)
def test_local_times_are_converted_by_zone(leg, date, minutes):
    assert time_legs(Crews(legs_of(leg), date=date)).legs[0].minutes == minutes


def test_the_thesis_takes_times_as_they_stand():
    assert time_legs(Crews(legs_of("GRU CCS 11:00 15:30"), rules=THESIS)).legs[0].minutes == 270


def test_a_dated_night_is_an_hour_shorter_when_the_clocks_go_forward():
    legs = legs_of("LIS OPO 2026-03-28T19:00 2026-03-28T20:00", "OPO LIS 2026-03-29T10:00 2026-03-29T11:00")
    first, second = plan_crews(Crews(legs, (Base("LIS"),), dated=True)).pairings[0].duties
    assert second.start_min - first.end_min == 12 * 60
    with pytest.raises(NoAnswerError):
        plan_crews(Crews(legs, (Base("LIS"),), Rules(min_rest_min=721), dated=True))


def test_a_dated_leg_is_flown_once_and_on_its_day():
    days = ("2026-05-04", "2026-05-11")
    legs = legs_of(
        *(
            f"{ends} {day}T{hour}:00 {day}T{hour}:50"
            for day in days
            for ends, hour in (("GRU GIG", 10), ("GIG GRU", 12))
        )
    )
    plan = plan_crews(Crews(legs, (Base("GRU"),), dated=True))
    assert [[(each.leg, each.day) for each in pairing.legs] for pairing in plan.pairings] == [
        [(0, 0), (1, 0)],
        [(2, 7), (3, 7)],
    ]
    assert "taken to repeat daily" in plan_crews(Crews(legs, (Base("GRU"),))).notes[0]


def test_unknown_airports_still_solve_and_are_named():
    plan = plan_crews(Crews(legs_of("MAO Q1 08:00 09:00", "Q1 MAO 10:00 11:00"), (Base("mao"),)))
    assert plan.pairings[0].flight_min == 120 and "Q1 as at MAO" in plan.notes[0]


@pytest.mark.parametrize(
    ("cost", "value"),
    [
        ("idle-ratio", (30 + 360) / 330),
        ("duty-ratio", (315 + 210) / 330),
        ("money", 30 / 60 * 100 + 150 + 60),
        ("us-pay", 10),
    ],
)
def test_the_costs_of_one_pairing(cost, value):
    assert plan_crews(replace(TRIP, cost=cost)).cost == pytest.approx(value)


@pytest.mark.parametrize(
    ("rates", "hours"), [({"guarantee_min": 0}, 1605 / 240), ({"guarantee_min": 0, "away_share": 0.1}, 5.5)]
)
def test_us_pay_is_the_greatest_of_three(rates, hours):
    assert plan_crews(replace(TRIP, cost="us-pay", rules=Rules(**rates))).cost == pytest.approx(hours)


@pytest.mark.parametrize(
    ("rule", "enough", "step"),
    [
        ("max_duty_min", 315, -1),
        ("max_flight_min", 180, -1),
        ("max_landings", 2, -1),
        ("max_changes", 1, -1),
        ("min_connection_min", 60, 1),
        ("max_connection_min", 60, -1),
        ("min_rest_min", 1080, 1),
        ("max_rest_min", 1080, -1),
        ("max_duties", 2, -1),
        ("max_days", 2, -1),
        ("max_away_min", 1605, -1),
    ],
)
def test_the_search_and_the_evaluator_hold_each_rule_to_the_minute(rule, enough, step):
    just, beyond = (
        replace(TRIP, rules=Rules(**{"max_days": 2, rule: value})) for value in (enough, enough + step)
    )
    assert len(plan_crews(just).pairings) == 1
    with pytest.raises(NoAnswerError):
        plan_crews(beyond)
    with pytest.raises(BrokenPlanError):
        evaluate(build_problem(beyond), [ROUTE], {})


@pytest.mark.parametrize(
    ("routes", "fault"),
    [
        ([ROUTE[:2]], "does not return"),
        ([ROUTE[1:]], "does not leave from a base"),
        ([(ROUTE[0], ROUTE[2])], "changes airport"),
        ([ROUTE, ROUTE], "two crews"),
        ([], "no crew"),
    ],
)
def test_the_evaluator_refuses_broken_plans(routes, fault):
    with pytest.raises(BrokenPlanError, match=fault):
        evaluate(build_problem(replace(TRIP, deadheads=False)), routes, {})


def test_a_saved_plan_is_checked_again():
    plan, problem = plan_crews(TRIP), build_problem(TRIP)
    assert evaluate_again(problem, plan) == plan
    with pytest.raises(BrokenPlanError, match="its cost"):
        evaluate_again(problem, replace(plan, cost=0.5))
    with pytest.raises(BrokenPlanError, match="not in the timetable"):
        evaluate_again(build_problem(replace(TRIP, legs=TRIP.legs[:2])), plan)


def test_a_second_crew_rides_out_unless_deadheads_are_off():
    legs = legs_of("GRU GIG 08:00 09:00", "GIG GRU 09:30 10:30", "GIG GRU 10:00 11:00")
    crews = Crews(legs, (Base("GRU"),))
    plan = plan_crews(crews)
    assert (plan.cost, plan.deadheads, plan.uncovered) == (1.25, 1, ())
    assert plan_crews(replace(crews, rules=Rules(deadhead_penalty=3))).cost == 3.25
    (bare,) = plan_crews(replace(crews, deadheads=False)).uncovered
    assert (bare.leg, bare.reason) == (2, "No plan covers it as well as the other legs without deadheads.")


@pytest.mark.parametrize(
    ("leg", "reason"),
    [
        ("GRU REC 08:00 19:00", "It takes 11 h 00 min, and a duty has room for 9 h 30 min"),
        ("POA GRU 08:00 09:30", "No crew can get from a base to POA"),
        ("GRU POA 08:00 09:30", "leads from POA back"),
    ],
)
def test_an_impossible_leg_is_named_and_the_rest_are_planned(leg, reason):
    plan = plan_crews(replace(TRIP, legs=legs_of(leg) + TRIP.legs))
    assert [each.leg for each in plan.uncovered] == [0] and reason in plan.uncovered[0].reason
    assert plan.optimal and [each.leg for each in plan.pairings[0].legs] == [1, 2, 3]


def test_hours_that_cannot_be_worked():
    with pytest.raises(NoAnswerError, match="GRU its least 20 hours"):
        plan_crews(replace(TRIP, bases=(Base("GRU", 20),), deadheads=False))
    plan = plan_crews(replace(example_crews(), bases=(Base("GRU", None, 30),)), time_limit_s=0.3)
    assert plan.base_hours[0] <= 30 and "within the bases' hours" in plan.uncovered[0].reason


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"bases": ()}, "at least one base.*GRU"),
        ({"bases": (Base("POA"),)}, "No leg leaves POA"),
        ({"bases": (Base("GRU"), Base("CGH+GRU"))}, "GRU is in two bases"),
        ({"bases": (Base("GRU", 9, 3),)}, "least hours are above"),
        ({"legs": legs_of("GRU GIG 08:00 08:00")}, "Leg 1 .*does not arrive after"),
        ({"dated": True}, "needs a date"),
        ({"cost": "cheap"}, "no cost 'cheap'"),
    ],
)
def test_bad_inputs_are_named(changes, message):
    with pytest.raises(InputError, match=message):
        plan_crews(replace(TRIP, **changes))


def test_rules_come_back_from_their_file(tmp_path):
    rules = replace(THESIS, hotel=99.5, deadhead_penalty=0.25)
    write_rules(tmp_path / "rules.toml", rules)
    assert read_rules(tmp_path / "rules.toml") == rules
    (tmp_path / "short.toml").write_text('based_on = "thesis"\nmax_duties = "none"\n')
    assert read_rules(tmp_path / "short.toml") == replace(THESIS, max_duties=None)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("max_landing = 4", "line 2: there is no rule 'max_landing'. Did you mean max_landings?"),
        ("max_days = 2.5", "line 2: max_days must be a whole number from 1 to 14"),
        ("meals = nan", "line 2: meals must be a number"),
        ("max_days: 4", "line 2: this is not TOML"),
        ("min_connection_min = 300", "shortest connection is longer"),
    ],
)
def test_a_bad_rule_is_named_with_its_line(tmp_path, line, message):
    (tmp_path / "rules.toml").write_text(f"hotel = 1\n{line}\n")
    with pytest.raises(InputError, match=message):
        read_rules(tmp_path / "rules.toml")


def test_an_airport_is_the_same_by_either_code():
    legs = legs_of("GRU SBGL 07:00 08:00", "GIG SBGR 09:00 10:00")
    plan = plan_crews(Crews(legs, (Base("sbgr"),)))
    assert len(plan.pairings) == 1 and not plan.uncovered


def test_a_mistyped_arrival_is_told():
    notes = time_legs(Crews(legs_of("GRU LIS 07:00 20:00", "GIG GRU 09:00 08:55"), date="2012-09-06")).notes
    assert notes == ("Check the arrival of what flies for over 19 hours: GIG–GRU.",)
