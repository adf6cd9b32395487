import csv
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPoint
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest

from routescope.core.flights.example import EXAMPLE, EXAMPLE_FLEET
from routescope.core.flights.inputs import Gravity
from routescope.core.time_zones import clock_text
from routescope.crew import read_timetable
from routescope.flights import plan_flights
from routescope.gui.modes.flights.selection import Selection
from support.window import LEFT, NO_KEYS


@pytest.fixture
def user(new_user):
    return new_user("us-airports")


@pytest.fixture
def mode(user):
    """The example's airline, with fewer pairs."""
    mode = user.switch_to("flights")
    mode.solve_next()
    mode.edit(replace(EXAMPLE, gravity=Gravity(30, 120, 1)), "A small airline")
    user.settle()
    return mode


def texts(table, column):
    return [table.model().index(row, column).data() for row in range(table.model().rowCount())]


def busiest_spoke(mode):
    return next(code for code, own in mode.view.airports.items() if own.departing and code != "ORD")


def test_the_example_is_planned_drawn_saved_and_exported(new_user, tmp_path):
    user = new_user()
    mode = user.switch_to("flights")
    assert "air map" in mode.notice.text and not mode.solve_button.isEnabled()
    user.press(mode.example_button)
    plan, lines = mode.state.plan, user.canvas.drawing.shapes[0]
    assert plan.passengers == 36_000 and mode.card.figures.headline == f"{plan.flight_hours:.0f} flight hours"
    links = [mode.view.links[link] for link in mode.view.link_of]
    assert (np.diff(lines.widths[np.argsort([link.passengers for link in links])]) >= 0).all()
    assert lines.widths.max() > 4 * lines.widths.min()
    assert lines.shades / 10 == pytest.approx([link.load for link in links], abs=0.051)

    user.save_and_reopen(tmp_path / "airline.routescope")
    assert user.mode.state.plan == user.mode.view.plan == plan
    with user.export("Plan", tmp_path / "plan.csv").open(encoding="utf-8-sig") as file:
        assert len(list(csv.DictReader(file))) == plan.statistics.flights


def test_a_blank_mode_waits_until_a_hub_is_clicked(user):
    mode = user.switch_to("flights")
    assert mode.state.plan is None and "make it the hub" in mode.hint
    user.press("Direct")
    user.click("HNL")
    assert mode.state.plan.hub == "HNL" and mode.fields.hub.text().startswith("HNL Honolulu")
    user.type(mode.fields.hub, "XXX")
    assert mode.notice.text.startswith("The hub: ") and mode.state.plan is None
    user.keys("Ctrl+Z")
    user.right_click("HNL", "Fly without a hub")
    assert mode.state.plan.hub is None and mode.fields.hub.text() == ""


def test_an_airport_leads_to_its_rotations_their_legs_and_who_is_aboard(user, mode):
    plan, code, tab = mode.state.plan, busiest_spoke(mode), mode.rotations
    own = [number for number, each in enumerate(plan.rotations) if code in each.stops]
    assert "out · " in user.hover(code)
    user.click(code)
    assert texts(tab.rotations, 0) == [str(number + 1) for number in own]
    assert texts(mode.airports, 0)[mode.airports.selected_row].startswith(code) and code in tab.heading.text()
    user.click_row(tab.rotations, len(own) - 1)
    legs = plan.rotations[own[-1]].legs
    assert texts(tab.legs, 2) == [leg.crew for leg in legs]
    assert {each.text for each in user.canvas.drawing.markers} >= {leg.origin for leg in legs}
    user.click_row(tab.legs, 0)
    assert sum(map(int, texts(tab.aboard, 1))) == legs[0].passengers > 0
    user.press("Show all")
    assert mode.selection == Selection() and len(tab.rotations.rows) == len(plan.rotations)

    user.click_row(user.tab("Airports"), 2)
    (ringed,) = [each.text for each in user.canvas.drawing.markers if each.ring]
    assert texts(mode.airports, 0)[2].startswith(ringed)


def test_a_link_tells_its_traffic_and_selects_its_rotations(user, mode):
    view = mode.view
    link = int(np.bincount(view.link_of).argmax())
    rows = view.course.rows[view.link_of == link]
    user.window.stage.fit(rows)
    user.settle()
    point = next(tuple(row[:2]) for row in rows[len(rows) // 3 :] if "% load" in user.hover(tuple(row[:2])))
    user.click(point)
    shown = [view.plan.rotations[int(number) - 1] for number in texts(mode.rotations.rotations, 0)]
    assert len(mode.selection.airports) == 2 and shown
    assert all(set(mode.selection.airports) <= set(each.stops) for each in shown)


def test_aircraft_fly_their_rotations(user, mode):
    user.press("Play")
    user.until(lambda: len(user.canvas.drawing.vehicles) > 1)
    user.press("Skip to the result")
    assert not user.canvas.drawing.vehicles
    user.click_row(mode.rotations.rotations, 0)
    user.press("Back to the start")
    for leg in mode.state.plan.rotations[0].legs:
        (aircraft,) = user.canvas.drawing.vehicles
        assert (aircraft.x, aircraft.y) == pytest.approx(mode.view.point(leg.origin), abs=1e-3)
        assert user.player.caption.text().startswith(
            f"{leg.origin} → {leg.destination} · {leg.passengers} aboard"
        )
        user.press("Step forward")
    assert user.player.share == 1


def test_a_storm_replans_and_shows_what_it_cost(user, mode, tmp_path):
    calm, code = mode.state.plan, busiest_spoke(mode)
    lost, centre = (
        sum(each.count for each in calm.journeys if code in (each.origin, each.destination)),
        user.at(code),
    )
    user.press("Draw a storm")
    user.drag(*(centre + QPoint(*corner) for corner in ((-7, -7), (7, -7), (7, 7), (-7, 7))))
    plan = mode.state.plan
    assert code in [each.airport for each in plan.closed] and plan.passengers == calm.passengers - lost
    cost = mode.card.figures.note
    assert f"{lost:,} passengers fewer" in cost
    assert set(texts(user.tab("Unserved"), 3)) == {f"{code} is closed by weather"}
    assert texts(mode.statistics.table, 2)[1] == f"{calm.flight_hours:,.1f}"
    user.keys("Ctrl+Z")
    assert mode.state.plan is calm and "closures" not in mode.card.figures.note
    user.keys("Ctrl+Shift+Z")

    user.type(mode.fields.airline.fields["seats"], "850")
    assert f"{lost:,} passengers fewer" in mode.card.figures.note
    assert texts(mode.statistics.table, 2)[0] == "850"


def test_weather_reports_close_airports_by_editable_limits(user, mode, tmp_path):
    code, path = busiest_spoke(mode), tmp_path / "metar.txt"
    path.write_text(f"K{code} 201253Z 27040KT 10SM CLR 18/04 A3001\n")
    user.press("Weather reports")
    user.will_choose(path)
    user.press(mode.fields.choose)
    assert "wind of 40 kt" in user.hover(code) and "passengers fewer" in mode.card.figures.note
    user.type(mode.fields.limits.fields["weather_limits.wind_kt"], "45")
    assert not mode.state.plan.closed
    path.write_text("No weather here\n")
    user.press("Plan again")
    assert "metar.txt, line 1" in mode.notice.text


def test_two_plans_stand_side_by_side(user, mode):
    small, tab = mode.state.plan, user.tab("Statistics")
    user.press("Pin this plan")
    user.type(mode.fields.airline.fields["seats"], "850")
    assert mode.state.plan == plan_flights(mode.network, mode.inputs)
    assert [texts(tab.table, column)[0] for column in (1, 2)] == ["850", "200"]
    assert texts(tab.table, 2)[1] == f"{small.flight_hours:,.1f}"
    assert ["850 seats" in each.caption for each in mode.drawings] == [True, False]
    user.press("Unpin")
    assert len(mode.drawings) == 1 and tab.table.model().columnCount() == 2


def test_a_row_of_the_chart_sets_the_minimum_load(user, mode):
    tab = user.tab("Minimum load")
    point = mode.state.plan.trade_off[15]
    assert list(tab.chart.series[0].y) == [each.passengers for each in mode.state.plan.trade_off]
    user.click_row(tab.table, 15)
    assert mode.inputs.min_load == 0.75 and mode.state.plan.passengers == point.passengers < 3600
    assert mode.fields.airline.fields["min_load"].value() == 75 and tab.table.selected_row == 15


def test_generated_demand_becomes_a_table_to_edit(user, mode):
    generated = mode.state.plan
    user.press("Table")
    assert len(mode.demand.rows) == 30 and mode.state.plan.rotations == generated.rotations
    for row in ("BOS\tSEA\t55", "BOS\tXXX\t1"):
        QGuiApplication.clipboard().setText(row)
        user.press(mode.demand.buttons["paste"])
    assert "Row 32" in mode.notice.text and list(mode.demand.model.notes) == [31]
    user.keys("Ctrl+Z")
    assert mode.state.plan.passengers == generated.passengers + 55
    user.click_row(mode.demand.view, 30)
    assert mode.selection.airports in (("BOS",), ("SEA",))
    user.press("Generated")
    assert mode.state.plan == generated and not mode.demand.rows


def test_a_long_solve_can_be_stopped_or_overtaken_by_another_map(user, mode):
    user.press("Options")
    user.type(mode.controls.effort.fields["time_limit_s"], "600", wait=False)
    mode.edit(EXAMPLE, "A larger airline")
    user.until(lambda: mode.card.figures and ("Carried", "36,000") in mode.card.figures.facts)
    assert mode.card.figures.badge == "The best so far"
    user.press("Stop and keep the best")
    assert mode.state.plan.passengers == 36_000

    user.press("Plan again", wait=False)
    user.open("helsinki")
    assert mode.state.plan is None and mode.view is None and "air map" in mode.notice.text


def test_the_panes_of_legs_and_passengers_come_only_with_a_selection(user, mode):
    tab = mode.rotations
    assert not (tab.legs.isVisible() or tab.aboard.isVisible()) and tab.rotations.width() == tab.width()
    user.click_row(tab.rotations, 0)
    assert tab.legs.isVisible() and not tab.aboard.isVisible()


def test_a_fleet_is_timed_flown_saved_and_handed_to_crews(user, mode, tmp_path):
    assert not {"Timetable", "Fleet", "Links"} & set(mode.tabs) and not mode.crews_button.isVisible()
    user.press("Fleet and timetable")
    user.press("Use several types")
    plan = mode.state.plan
    assert mode.fleet.isVisible() and mode.card.figures.headline == f"Cost {plan.cost:,.0f} a day"
    timeline = user.tab("Timetable").timeline
    assert len(timeline.lanes) == plan.aircraft
    bar = timeline.lanes[1].bars[-1]
    QTest.mouseClick(timeline.viewport(), LEFT, NO_KEYS, timeline.position_of(1, (bar.start + bar.stop) / 2))
    assert mode.selection.chosen_leg(mode.view).flight == bar.key
    QTest.mouseClick(timeline.viewport(), LEFT, NO_KEYS, QPoint(30, timeline.position_of(1, 0).y()))
    user.press("Back to the start")
    user.press("Step forward")
    first = plan.legs[plan.timetable.aircraft[1].flights[0]]
    clock = clock_text(plan.timetable.flights[first.flight].start % 1440)
    assert user.player.caption.text().startswith(f"{clock} at ORD · {first.origin} → {first.destination}")

    assert len(read_timetable(user.export("Timetable", tmp_path / "legs.csv"))) == len(plan.legs)
    user.press("Plan the crews", wait=False)
    user.until(lambda: user.mode.key == "crew" and user.mode.card.figures)
    user.keys("Esc")
    crews = user.mode.state
    assert crews.inputs.bases[0].name == "ORD" and not crews.plan.uncovered
    user.save_and_reopen(tmp_path / "airline.routescope")
    assert user.mode.state == crews and user.switch_to("flights").state.plan == plan


def test_fares_show_each_links_margin_and_losses_are_left_out(user, mode):
    mode.edit(replace(mode.inputs, gravity=Gravity(30, 120, 1, 0.09), fleet=EXAMPLE_FLEET), "Fares")
    links, whole = user.tab("Links"), mode.state.plan
    assert sum(row[-1].value for row in links.rows) == pytest.approx(whole.margin)
    user.click_row(links, 2)
    assert all(code in links.rows[2][0] for code in mode.selection.airports) and links.selected_row == 2
    user.press("Fleet and timetable")
    user.press("Leave out what loses money")
    assert mode.state.plan.margin > whole.margin and "would lose money" in texts(mode.unserved, 3)[0]


def test_the_world_has_an_example_of_its_own(new_user):
    user = new_user("world-airports")
    mode = user.switch_to("flights")
    user.press("Load example")
    assert user.window.session.document.map.source == "world-airports" and mode.state.plan.margin > 0
    drawer = user.window.stage.drawer
    assert drawer.current == "Timetable" and mode.state.plan.hub == "SIN"
    assert drawer.bar.tabRect(drawer.bar.count() - 1).right() < drawer.bar.width()
