"""Lodging, ranges of days, another end, currencies, trains, and what a traveller needs in order to book."""

import csv
from dataclasses import replace

import pytest
from icalendar import Calendar

from routescope import InputError, NoAnswerError, load_map
from routescope.core.planning.planner import BrokenPlanError
from routescope.core.trips.evaluator import check_plan
from routescope.core.trips.example import generate_trip
from routescope.core.trips.problem import build_problem
from routescope.trips import Flight, Traveller, Visit, export_trip, plan_trip, read_fares
from support.trip_cases import BOOKABLE_TABLE, brute_force, fares_of, richer_case

TWO_CITIES = Traveller("OPO", (Visit("MAD"), Visit("LHR")), night=60, rates={"gbp": 1.25})


@pytest.fixture
def read(tmp_path):
    def read(text=BOOKABLE_TABLE):
        (tmp_path / "fares.csv").write_text(text, "utf-8")
        return read_fares(tmp_path / "fares.csv")

    return read


@pytest.mark.parametrize(("method", "seeds"), [("auto", range(80)), ("mip", range(20))])
def test_the_exact_methods_equal_brute_force(method, seeds):
    answered = 0
    for rows, inputs in map(richer_case, seeds):
        if not (totals := brute_force(rows, inputs)):
            with pytest.raises(NoAnswerError):
                plan_trip(fares_of(rows), inputs, method)
            continue
        plan, answered = plan_trip(fares_of(rows), inputs, method), answered + 1
        assert plan.optimal and plan.total == plan.bound == min(totals.values())
        assert method == "mip" or [trip.total for trip in plan.trips] == sorted(totals.values())[:5]
    assert answered > len(seeds) / 3


def test_many_cities_with_nights_and_day_trips_are_annealed_into_a_legal_trip():
    map = load_map("us-airports")
    inputs = generate_trip(map, 24, 0)
    visits = (
        replace(v, days=at % 3, max_days=at % 3 + 2, night=10.0 * at) for at, v in enumerate(inputs.visits)
    )
    plan = plan_trip(map, replace(inputs, visits=tuple(visits)), time_limit_s=1.5)
    assert plan.lodging == sum(leg.lodging for leg in plan.trips[0].legs) > 0 and plan.total <= (
        plan.typed_price or 1e9
    )


def test_a_price_for_a_night_stops_two_nights_being_bought_to_save_one(read):
    free, paid = (plan_trip(read(), replace(TWO_CITIES, night=night), by_day=True) for night in (0, 60))
    assert (free.price, free.flights[-1].arrival[:10]) == (124, "2027-05-09")
    assert (paid.price, paid.lodging, paid.flights[-1].arrival[:10]) == (125, 240, "2027-05-07")
    assert paid.by_day[0].price == paid.total == 365
    assert (paid.currency, paid.flights[-1].quoted, paid.flights[-1].currency) == ("EUR", 40, "GBP")


def test_the_evaluator_refuses_a_stay_out_of_range_and_the_wrong_end(read):
    plan = plan_trip(fares := read(), replace(TWO_CITIES, night=0))
    for change in ({"visits": (Visit("MAD", 2, max_days=2), Visit("LHR"))}, {"end": "LIS"}):
        with pytest.raises(BrokenPlanError):
            check_plan(build_problem(fares, replace(TWO_CITIES, **change)), plan)


def test_a_currency_needs_its_rate_and_a_needless_rate_is_told(read):
    with pytest.raises(InputError, match=r"line 6: this fare is in GBP, and others are in EUR.*--rate GBP="):
        plan_trip(read(), replace(TWO_CITIES, rates=()))
    plan = plan_trip(read(), replace(TWO_CITIES, rates={"EUR": 0.8, "USD": 0.7}))
    assert (plan.price, plan.currency) == (100, "GBP") and "No fare is in USD" in plan.notes[0]


def test_the_service_and_the_link_reach_the_exports(read, tmp_path):
    plan = plan_trip(read(), replace(TWO_CITIES, night=0))
    export_trip(plan, tmp_path / "trip.csv")
    export_trip(plan, tmp_path / "trip.ics")
    first, *_ = csv.DictReader((tmp_path / "trip.csv").read_text("utf-8-sig").splitlines())
    assert (first["airline"], first["flight"], first["url"]) == ("Iberia", "IB101", "https://example.org/a")
    events = Calendar.from_ical((tmp_path / "trip.ics").read_bytes()).walk("VEVENT")
    assert "Iberia IB101" in events[0]["summary"]
    assert [each.get("url") for each in events[:3]] == [
        "https://example.org/a",
        None,
        "https://example.org/g",
    ]


@pytest.mark.parametrize(
    "url", ["ftp://example.org", "example.org", "mailto:a@example.org", "https://", "http://a b"]
)
def test_only_http_and_https_are_links(url):
    assert Flight("A", "B", "0", "0", 1, url=url).link == ""


def test_a_day_trip_needs_times_and_a_range_without_them_begins_at_one_night(read):
    fares = read("From,To,Date,Price\nPorto (OPO),Madrid (MAD),2027-05-03,39\nMadrid,Porto,2027-05-05,45\n")
    assert plan_trip(fares, Traveller("OPO", (Visit("MAD", 0, max_days=2),))).price == 84
    with pytest.raises(InputError, match="A day trip to MAD needs the times"):
        plan_trip(fares, Traveller("OPO", (Visit("MAD", 0),)))


def test_a_train_is_a_fare_like_any_other(read, tmp_path):
    text = """from,to,departure,arrival,price,operator,mode
Porto Campanhã,Lisboa Oriente,2027-05-03 08:32,2027-05-03 11:22,25,CP,train
OPO,LIS,2027-05-03 09:00,2027-05-03 10:00,70,TAP,
LIS,OPO,2027-05-03 21:00,2027-05-03 22:00,30,TAP,
"""
    with pytest.warns(UserWarning, match="No time zone"):
        plan = plan_trip(read(text), Traveller("OPO+Porto Campanhã", (Visit("LIS+Lisboa", 0),)))
    export_trip(plan, tmp_path / "trip.ics")
    train = Calendar.from_ical((tmp_path / "trip.ics").read_bytes()).walk("VEVENT")[0]
    assert (plan.price, train["summary"]) == (55, "Train CP Porto Campanhã → Lisboa Oriente")
    assert (train.decoded("dtend") - train.decoded("dtstart")).seconds == 170 * 60
