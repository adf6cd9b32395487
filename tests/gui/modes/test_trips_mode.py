import csv
from dataclasses import replace

import pytest
from icalendar import Calendar
from PySide6.QtCore import QDate, Qt
from PySide6.QtGui import QDesktopServices
from PySide6.QtTest import QTest

from routescope.core.trips.editing import END, HOME
from routescope.core.trips.moments import minute_of
from routescope.gui.modes.trips.scene import City
from routescope.trips import Visit
from support.trip_cases import BOOKABLE_TABLE, SMALL_TABLE, planted_challenge

LEFT, NO_KEYS = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
CHALLENGE = "LIS\nLIS QQQ 0 5\nQQQ MAD 1 6\nMAD LIS 2 7\nLIS MAD 0 9\nMAD QQQ 1 9\nQQQ LIS 2 9\n"


@pytest.fixture
def traveller(new_user):
    user = new_user("us-airports")
    user.switch_to("trips")
    return user


@pytest.fixture
def example(traveller):
    traveller.press("Load example")
    return traveller


@pytest.fixture
def iberia(traveller, tmp_path):
    """Lisbon, Paris and Madrid. As typed it costs 200, and the other way round 120."""
    open_fares(traveller, tmp_path / "fares.csv", SMALL_TABLE)
    for code in ("LIS", "CDG", "MAD"):
        traveller.click(code)
    return traveller


def open_fares(user, path, text, wait=True):
    path.write_text(text)
    user.will_choose(path)
    user.press(user.mode.fields.fares.open_button, wait)


def markers(user, kind):
    return [each for each in user.canvas.drawing.markers if each.kind == kind]


def city_marker(user, row):
    return next(each for each in markers(user, "badge") if each.key == City(row))


def texts(table, column):
    return [table.model().index(row, column).data() for row in range(table.model().rowCount())]


def test_the_example_is_planned_drawn_and_marked_as_generated(user):
    mode = user.switch_to("trips")
    assert "A trip needs fares" in mode.notice.text
    assert not mode.solve_button.isEnabled()
    user.press("Load example")
    plan, figures = mode.state.plan, mode.card.figures
    assert (plan.optimal, figures.badge) == (True, "Proven cheapest")
    assert "Generated" in figures.note
    assert mode.fields.fares.title.text() == "Generated fares"
    assert dict(figures.facts)["Saved on the order as typed"].startswith(f"{plan.saving:g} (")
    numbered = sorted(markers(user, "badge"), key=lambda each: int(each.text))
    assert [each.title for each in numbered] == plan.trips[0].cities
    user.until(lambda: len(markers(user, "tag")) >= 6)
    priced = {f"Leg {number}: {leg.price:g}" for number, leg in enumerate(plan.trips[0].legs, 1)}
    assert {each.text for each in markers(user, "tag")} <= priced
    assert len(mode.results.calendar.lanes) == len(mode.results.trips.rows) == 5


def test_clicks_on_an_air_map_make_a_trip_and_undo_takes_it_back(traveller):
    mode = traveller.mode
    assert "Click to make it home" in traveller.hover("SEA")
    for code in ("SEA", "DEN", "ATL"):
        traveller.click(code)
    assert (mode.inputs.home, mode.inputs.visits) == ("SEA", (Visit("DEN"), Visit("ATL")))
    assert mode.state.plan.generated
    traveller.type(mode.fields.cities.lines[0].days, "6")
    assert next(leg.nights for leg in mode.state.plan.trips[0].legs if leg.place == "DEN") in (6, 7)
    traveller.type(mode.fields.adding, "jfk+lga")
    assert mode.view.places[2].codes == ("JFK", "LGA")
    traveller.keys("Delete")
    traveller.press("Remove Atlanta")
    assert mode.state.plan.trips[0].cities == ["Denver"]
    for _ in range(4):
        traveller.keys("Ctrl+Z")
    assert mode.inputs.visits == (Visit("DEN"), Visit("ATL"))
    assert [line.days.value() for line in mode.fields.cities.lines if line.isVisible()] == [2, 2]


def test_a_file_of_fares_brings_its_own_airports(iberia):
    mode = iberia.mode
    assert sorted(each.iata for each in iberia.window.stage.map.airports) == ["CDG", "LIS", "MAD"]
    assert mode.card.figures.headline == "Pay 120 for 4 nights"
    assert dict(mode.card.figures.facts)["Saved on the order as typed"] == "80 (40%)"
    itinerary = iberia.tab("Itinerary")
    assert texts(itinerary, 2) == ["LIS → MAD", "MAD → CDG", "CDG → LIS"]
    assert texts(itinerary, 5)[0] == "1 h 20 min"  # 08:00 in Lisbon to 10:20 in Madrid
    plan = mode.state.plan
    iberia.open("helsinki")
    assert mode.state.plan is plan
    assert iberia.window.stage.map.is_air


def test_rows_bars_and_markers_select_each_other(iberia):
    mode, itinerary = iberia.mode, iberia.tab("Itinerary")
    iberia.click_row(itinerary, 1)
    assert city_marker(iberia, 0).ring and not city_marker(iberia, 1).ring
    assert mode.fields.cities.lines[0].is_selected
    iberia.click(city_marker(iberia, 1))
    assert itinerary.selected_row == 0
    assert mode.cities.view.selected_positions() == [1]
    iberia.click(next(each for each in markers(iberia, "tag") if each.key == City(HOME)))
    assert itinerary.selected_row == 2
    calendar = iberia.tab("Calendar")
    in_paris = calendar.position_of(1, 60 * minute_of("2027-05-03T12:00"))
    QTest.mouseClick(calendar.viewport(), LEFT, NO_KEYS, in_paris)
    assert (mode.choice, mode.selected, city_marker(iberia, 0).text) == (1, 0, "1")
    assert mode.card.figures.headline == "Pay 200 for 5 nights"
    iberia.click_row(iberia.tab("Cheapest trips"), 0)
    assert texts(itinerary, 6) == ["30", "40", "50"]


def test_a_pin_from_the_map_changes_the_order(iberia):
    iberia.right_click(city_marker(iberia, 0), "Visit first")
    assert iberia.mode.state.plan.price == 200
    assert "pinned" in iberia.mode.fields.cities.lines[0].detail.text()
    iberia.right_click(city_marker(iberia, 0), "Unpin")
    assert iberia.mode.state.plan.price == 120


def test_playback_flies_each_leg(iberia):
    iberia.press("Back to the start")
    (plane,) = iberia.canvas.drawing.vehicles
    assert (plane.x, plane.y) == pytest.approx((-9.136, 38.78), abs=0.02)
    iberia.press("Step forward")
    assert iberia.player.caption.text() == "Sat 1 May · Madrid, 2 nights · 30 so far"
    assert not iberia.canvas.drawing.vehicles
    iberia.player.speed.setCurrentText("8×")
    iberia.press("Play")
    iberia.until(lambda: not iberia.player.is_playing)
    assert iberia.player.caption.text() == "Home, for 120"


def test_other_fares_may_be_opened_in_the_middle_of_playback(iberia, tmp_path):
    iberia.press("Step back")
    open_fares(iberia, tmp_path / "days.txt", CHALLENGE)
    assert iberia.player.caption.text() == "Home, for 18"


def test_a_click_on_a_day_leaves_on_it(iberia):
    chart = iberia.tab("Price by day")
    assert [(day.day, day.price) for day in chart.days] == [("2027-05-01", 120), ("2027-05-02", 200)]
    QTest.mouseClick(chart, LEFT, NO_KEYS, chart.position_of(1))
    iberia.settle()
    assert iberia.mode.state.plan.price == 200
    assert iberia.mode.fields.dates.dated.fields["leave_until"].date() == QDate(2027, 5, 2)
    iberia.keys("Ctrl+Z")
    assert len(chart.days) == 2


def test_what_stands_in_the_way_is_told_with_a_remedy(iberia):
    mode, field = iberia.mode, iberia.mode.fields.dates.dated.fields["return_by"]
    assert field.text() == "Any day"
    field.setDate(QDate(2027, 5, 4))
    iberia.settle()
    assert "the latest return is Tue 4 May 2027" in mode.notice.text
    assert mode.card.figures is None
    iberia.press("Any dates")
    assert (mode.state.plan.price, mode.notice.text, field.text()) == (120, "", "Any day")
    iberia.type(mode.fields.adding, "<b>Madird")
    assert "no airport or city '<b>Madird'" in mode.notice.text
    assert mode.fields.cities.lines[2].mark == "!"


def test_a_challenge_file_needs_nothing_more_and_lists_what_is_not_drawn(traveller, tmp_path):
    open_fares(traveller, tmp_path / "days.txt", CHALLENGE)
    mode = traveller.mode
    assert mode.state.plan.price == 18
    assert "Not drawn, for lack of a known position: QQQ" in mode.notice.text
    assert [each.title for each in markers(traveller, "badge")] == ["Madrid"]
    traveller.press("Back to the start")
    assert traveller.player.caption.text() == "Day 0 · To QQQ · 5 so far"
    traveller.export("Plan", tmp_path / "trip.ics")
    assert "day 0 was put on" in mode.notice.text
    mode.fields.dates.rest.fields["day_zero"].setDate(QDate.currentDate().addDays(9))
    traveller.settle()
    assert mode.state.plan.flights[0].departure == QDate.currentDate().addDays(9).toString("yyyy-MM-dd")


def test_a_bad_file_is_named_and_loses_nothing(iberia, tmp_path):
    before = iberia.mode.state
    open_fares(iberia, tmp_path / "bad.csv", SMALL_TABLE.replace(",40\n", ",forty\n"))
    assert "bad.csv, line 3" in iberia.mode.notice.text
    assert iberia.mode.state is before


def test_the_preview_settles_ambiguous_dates(iberia, tmp_path):
    open_fares(
        iberia, tmp_path / "short.csv", "from,to,date,price\nLIS,MAD,01/05/2027,3\nMAD,LIS,03/05/2027,4\n"
    )
    dialog = iberia.mode.fields.fares.dialog
    assert not dialog.add_button.isEnabled()
    dialog.panel.chosen.emit("date_order", "dmy")
    iberia.settle()
    iberia.press(dialog.add_button)
    assert "no flight to or from Paris" in iberia.mode.notice.text
    iberia.press("Remove Paris")
    assert [each.departure for each in iberia.mode.state.plan.flights] == ["2027-05-01", "2027-05-03"]


def test_exports_have_the_trip_that_shows(iberia, tmp_path):
    iberia.click_row(iberia.tab("Cheapest trips"), 1)
    with iberia.export("Plan", tmp_path / "trip.csv").open(encoding="utf-8-sig") as file:
        assert [row["price"] for row in csv.DictReader(file)] == ["80", "70", "50"]
    events = Calendar.from_ical(iberia.export("Plan", tmp_path / "trip.ics").read_bytes()).walk("VEVENT")
    assert [str(each["summary"]) for each in events][::3] == ["Flight LIS → CDG", "Stay in Paris"]


def test_a_project_keeps_the_trip_even_if_its_fares_change_or_go(iberia, tmp_path):
    iberia.tab("Price by day")
    saved, project = iberia.mode.state, tmp_path / "holiday.routescope"
    iberia.save_and_reopen(project)
    assert (iberia.mode.state, iberia.mode.notice.text) == (saved, "")
    (tmp_path / "fares.csv").write_text(SMALL_TABLE.replace(",40\n", ",400\n"))
    iberia.open(project)
    assert "The fares have changed" in iberia.mode.notice.text
    (tmp_path / "fares.csv").unlink()
    iberia.open(project)
    assert "fares.csv" in iberia.mode.notice.text
    assert [each.title for each in markers(iberia, "badge")] == ["Madrid", "Paris"]


def test_methods_are_compared_once_and_over_seeds(iberia):
    rivals = iberia.tab("Compare methods")
    iberia.press(rivals.button)
    assert texts(rivals.table, 2) == ["120"] * 5
    seeds = iberia.tab("Over seeds")
    iberia.press(seeds.button)
    assert texts(seeds.table, 3) == ["120"] * 5
    assert texts(seeds.table, 4) == ["0%"] * 5
    iberia.press("Remove Paris")
    assert not seeds.table.rows


def test_stopping_keeps_the_best_trip(traveller, tmp_path):
    mode = traveller.mode
    open_fares(traveller, tmp_path / "long.txt", planted_challenge(50, 40, 2), wait=False)
    traveller.until(lambda: mode.card.figures is not None)
    assert mode.card.figures.badge == "The best so far"
    traveller.press("Stop and keep the best")
    assert (len(mode.state.plan.flights), mode.state.plan.optimal) == (50, False)
    traveller.press("Show all cities")
    assert mode.cities.isVisible() and len(mode.cities.rows) == 49


def test_generated_fares_avoid_a_closed_airport(example):
    example.window.session.edit_closures("Close Denver", nodes=("DEN",))
    example.settle()
    assert "No flight leads to Denver" in example.mode.notice.text
    example.keys("Ctrl+Z")
    assert "Denver" in example.mode.state.plan.trips[0].cities


def test_another_map_ends_the_solving_of_generated_fares(example):
    mode = example.mode
    mode.edit(replace(mode.inputs, iterations=1_000_000), "Search long")
    example.settle()
    example.press(mode.controls.chips.buttons["grasp-1"], wait=False)
    example.until(lambda: mode.is_solving)
    example.open("helsinki")
    assert (mode.state.plan, mode.is_solving, mode.card.figures) == (None, False, None)
    assert "planned on an air map" in mode.notice.text
    assert len(mode.inputs.visits) == 7


def test_fares_of_another_continent_leave_the_documents_map_where_it_was(traveller, tmp_path):
    traveller.switch_to("flights")
    traveller.press("Load example")
    traveller.tab("Unserved")
    before = traveller.window.stage.view
    traveller.switch_to("trips")
    open_fares(traveller, tmp_path / "fares.csv", SMALL_TABLE)
    for code in ("LIS", "CDG", "MAD"):
        traveller.click(code)
    traveller.tab("Itinerary")
    assert traveller.window.stage.view.x > -20
    traveller.switch_to("flights")
    assert traveller.window.stage.view.x == pytest.approx(before.x, abs=1)


@pytest.fixture
def booker(traveller, tmp_path):
    open_fares(traveller, tmp_path / "fares.csv", BOOKABLE_TABLE)
    for code in ("OPO", "MAD", "LHR"):
        traveller.click(code)
    return traveller


def test_a_rate_a_price_for_a_night_and_another_end_change_the_trip(booker, tmp_path):
    mode, fields = booker.mode, booker.mode.fields
    assert "Give a rate for GBP" in mode.notice.text and "--" not in mode.notice.text
    booker.type(fields.rates.form.fields["rate0"], "1.25")
    assert mode.card.figures.headline == "Pay 124 EUR for 6 nights"
    booker.type(fields.dates.rest.fields["night"], "60")
    assert mode.card.figures.headline == "Pay 365 EUR for 4 nights"
    assert (dict(mode.card.figures.facts)["Fares"], dict(mode.card.figures.facts)["Lodging"]) == (
        "125",
        "240",
    )
    booker.right_click("LIS", "End the trip at LIS")
    assert mode.state.plan.price == 95 and fields.end.isVisible()
    assert {each.key: each.icon for each in markers(booker, "pin")} == {
        City(HOME): "house",
        City(END): "flag",
    }
    state = mode.state
    booker.save_and_reopen(tmp_path / "trip.routescope")
    assert mode.state == state and "changed" not in mode.notice.text
    booker.press("Remove London")
    booker.type(fields.end, "")
    booker.type(fields.cities.lines[0].days, "0")
    assert texts(booker.tab("Itinerary"), 7) == ["Day trip", "Home"]


def test_only_a_click_on_a_web_link_opens_it(booker, monkeypatch):
    opened = []
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda url: opened.append(url.toString()))
    booker.type(booker.mode.fields.rates.form.fields["rate0"], "1.25")
    table = booker.tab("Itinerary")
    assert texts(table, 8)[0] == "Iberia IB101" and texts(table, 9)[:2] == [
        "example.org",
        "Not a web link",
    ]
    booker.click_row(table, 0, 1)
    booker.click_row(table, 1, 9)
    assert opened == []
    booker.click_row(table, 0, 9)
    assert opened == ["https://example.org/a"]


def test_the_worlds_airports_have_an_example_of_their_own(traveller):
    traveller.mode.fields.fares.world_wanted.emit()
    traveller.settle()
    plan = traveller.mode.state.plan
    assert plan.optimal and plan.lodging and {"Sydney", "Bangkok"} < set(plan.trips[0].cities)
    traveller.press("Clear this mode")
    traveller.press("Load example")
    assert traveller.mode.state.plan.trips == plan.trips
