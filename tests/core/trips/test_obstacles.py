from dataclasses import replace

import pytest

from routescope import InputError, NoAnswerError
from routescope.trips import Traveller, Visit, plan_trip, read_fares
from support.trip_cases import SMALL_TABLE

MADRID, PARIS = Visit("MAD"), Visit("CDG")


@pytest.fixture
def plan(tmp_path):
    (tmp_path / "fares.csv").write_text(f"{SMALL_TABLE}FCO,LIS,2027-05-05 08:00,2027-05-05 10:00,9\n")
    fares = read_fares(tmp_path / "fares.csv")
    return lambda **changes: plan_trip(fares, replace(Traveller("LIS", (PARIS, MADRID)), **changes))


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"visits": (MADRID, Visit("NRT"))}, "no flight to or from .*NRT"),
        ({"visits": (MADRID, Visit("FCO"))}, "No flight leads to Rome"),
        ({"return_by": "2027-05-04"}, "add up to 4 days.*latest return is Tue 4 May 2027"),
        ({"leave_from": "2027-06-01"}, "fares run from Sat 1 May 2027"),
        ({"visits": (PARIS, Visit("MAD", date="2027-07-01"))}, "Madrid .* is pinned to Thu 1 Jul"),
        ({"visits": (PARIS, Visit("MAD", 4)), "slack_days": 0}, "No flight leaves Madrid .* 4 days after"),
        (
            {"leave_from": "2027-05-02", "slack_days": 0},
            "if you leave on Sat 1 May 2027.*with 1 day of slack",
        ),
        (
            {"visits": (Visit("CDG", position=1), MADRID), "slack_days": 0},
            "if Paris .* is not pinned to position 1",
        ),
    ],
)
def test_what_stands_in_the_way_is_named(plan, changes, reason):
    with pytest.raises(NoAnswerError, match=reason):
        plan(**changes)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"visits": (Visit("Madird"),)}, "Did you mean Madrid"),
        ({"visits": (MADRID, Visit("madrid"))}, "MAD is in the trip twice"),
        ({"visits": (Visit("LIS"),)}, "and as home"),
        ({"visits": (Visit("MAD", position=2),)}, "the trip has 1 city"),
        ({"visits": (Visit("MAD", position=1), Visit("CDG", position=1))}, "same position"),
        ({"visits": ()}, "at least one city"),
        ({"home": ""}, "needs a home"),
        ({"leave_from": "3"}, "these fares have dates"),
        ({"leave_from": "2027-05-03", "return_by": "2027-05-01"}, "before the first day"),
        ({"alpha": float("nan")}, "Alpha"),
    ],
)
def test_bad_inputs_are_refused(plan, changes, cause):
    with pytest.raises(InputError, match=cause):
        plan(**changes)


def test_places_are_codes_names_or_points(plan):
    found = plan(home="lisbon", visits=(Visit("49.0,2.5"), Visit("LEMD")))
    assert (found.trips[0].cities, found.price, found.saving) == (["Madrid", "Paris"], 120, 80)
