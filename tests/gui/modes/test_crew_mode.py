"""The Crews mode, worked with clicks and keys."""

import json
from dataclasses import replace

import numpy as np
import openpyxl
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from routescope.core.crew.io.generator import generate_crews
from routescope.crew import Base, read_rules
from routescope.gui.modes.crew.courses import courses_of
from support.window import LEFT, NO_KEYS

TO_ARUBA = 2  # the example's leg from São Paulo to Caracas


@pytest.fixture
def crews(user):
    user.switch_to("crew")
    user.press("Load example")
    return user.mode


def airport(mode, code):
    return next(each for each in mode.drawings[0].markers if each.key == code)


def middle_of(mode, leg):
    rows = mode.view.courses.of([leg]).rows
    return tuple(rows[len(rows) // 2, :2])


def choose(user, box, title):
    box.showPopup()
    QTest.keyClicks(box.view(), title[:2])
    QTest.keyClick(box.view(), Qt.Key.Key_Return)
    user.settle()
    assert box.currentText() == title


def import_timetable(user, path, *legs):
    path.write_text("\n".join(["flight,from,to,departure,arrival", *legs]))
    user.will_choose(path)
    user.press("Import timetable…")
    QTest.keyClick(user.mode.legs.dialog, Qt.Key.Key_Return)
    user.settle()


def test_the_example_is_planned_and_every_tab_agrees(user, crews):
    plan = crews.state.plan
    assert (crews.card.figures.headline, crews.card.figures.badge) == ("Idle ratio 4.4049", "Proven optimal")
    assert user.window.stage.map.is_air and user.window.session.document.map.source == "helsinki"
    bars = [bar for lane in crews.gantt.timeline.lanes for bar in lane.bars]
    assert sorted(bar.key[1] for bar in bars if bar.style == "solid") == list(range(26))
    assert sum(bar.stop - bar.start for bar in bars) == 60 * sum(each.away_min for each in plan.pairings)
    assert len(user.tab("Pairings").rows) == len(plan.pairings)
    assert [cell.text for cell in user.tab("Duties").rows[0][1:5]] == [
        "4:10 of 11:00",
        "1:55 of 9:30",
        "2 of 6",
        "0 of 2",
    ]
    assert user.tab("Bases").hours.rows[0][2].text == "95.1 h"
    assert [each.y[-1] for each in user.tab("Convergence").series] == [plan.cost, plan.cost]


def test_the_map_the_chart_and_the_tables_select_each_other(user, crews):
    timeline, pairing = crews.gantt.timeline, crews.view.worked_by[TO_ARUBA]
    assert user.hover(middle_of(crews, TO_ARUBA)).startswith("7622 GRU–CCS\n11:00–15:30 local · 6 h 00 min")
    user.click(middle_of(crews, TO_ARUBA))
    assert (timeline.selected_lane, timeline.selected_key) == (pairing, (pairing, TO_ARUBA))
    assert crews.pairings.selected_row == pairing and "Rest of 26 h" in airport(crews, "AUA").tip
    user.click_row(user.tab("Duties"), 0)
    assert crews.selected == (0, -1) and crews.drawings[0].legend[-1].title == "Pairing 1"
    user.click_row(user.tab("Timetable").view, TO_ARUBA)
    assert crews.selected == (pairing, TO_ARUBA)
    user.tab("Gantt chart")
    bar = next(bar for bar in timeline.lanes[1].bars if bar.key)
    timeline.verticalScrollBar().setValue(0)
    point = timeline.position_of(1, (bar.start + bar.stop) / 2)
    QTest.mouseClick(timeline.viewport(), LEFT, NO_KEYS, point)
    assert crews.selected == bar.key
    narrow = timeline.position_of(1, bar.stop) - timeline.position_of(1, bar.start)
    QTest.mouseDClick(timeline.viewport(), LEFT, NO_KEYS, point)
    assert (timeline.position_of(1, bar.stop) - timeline.position_of(1, bar.start)).x() > 5 * narrow.x()


def test_a_selected_pairing_is_flown(user, crews):
    user.click(middle_of(crews, TO_ARUBA))
    assert user.player.is_playing
    user.press("Back to the start")
    (plane,), base = crews.drawings[0].vehicles, airport(crews, "GRU")
    assert (plane.x, plane.y) == pytest.approx((base.x, base.y), abs=1e-3)
    user.press("Step forward")
    assert user.player.caption.text() == "Day 1 17:40 · Flying 7622 CCS–AUA"
    user.press("Step forward")
    user.player.seek(user.player.share - 0.01)
    assert user.player.caption.text().endswith("Resting at AUA") and not crews.drawings[0].vehicles


def test_rules_are_edited_saved_opened_and_undone(user, crews, tmp_path):
    choose(user, crews.rules.presets, "Study of Gol, 2012")
    assert (
        crews.rules.summary.text().replace("\xa0", " ")
        == "Duties up to 11.5 h, rests from 12 h, trips up to 4 days."
    )
    user.press("Allow deadheads")
    assert crews.card.figures.headline == "Idle ratio 6.9522"
    user.press("Limits and rates")
    user.type(crews.rules.form.fields["max_flight_min"], "4.25")
    assert crews.inputs.rules.max_flight_min == 255 and crews.rules.presets.currentIndex() == -1
    assert "7622 GRU–CCS: It takes 4 h 30 min" in crews.notice.text
    assert crews.gantt.timeline.lanes[-1].title == "No crew"
    user.press("Show the leg")
    assert crews.selected == (-1, TO_ARUBA) and crews.legs.isVisible()
    user.type(crews.rules.form.fields["min_connection_min"], "500")
    assert (
        "longer than the longest" in crews.notice.text
        and crews.rules.form.fields["min_connection_min"].value() == 25
    )
    user.will_choose(tmp_path / "rules.toml")
    user.press("Save rules…")
    user.keys("Ctrl+Z")
    assert crews.card.figures.headline == "Idle ratio 6.9522" and "Gol" in crews.rules.presets.currentText()
    user.will_choose(tmp_path / "rules.toml")
    user.press("Open rules…")
    assert crews.inputs.rules == replace(read_rules("thesis"), max_flight_min=255)


def test_a_timetable_is_imported_and_its_bases_are_clicked(user, tmp_path):
    mode = user.switch_to("crew")
    assert not mode.solve_button.isEnabled() and user.window.stage.map.is_air
    legs = "<b>1,LIS,FNC,08:00,09:40", "2,FNC,LIS,10:30,12:10", "3,LIS,Q1,13:00,14:00", "4,Q1,LIS,15:00,16:00"
    import_timetable(user, tmp_path / "legs.csv", *legs)
    assert "Click the airport" in mode.hint and "for want of a position: Q1" in mode.notice.text
    user.click(airport(mode, "LIS"))
    assert mode.inputs.bases == (Base("LIS"),) and not mode.state.plan.uncovered
    user.right_click(airport(mode, "FNC"), "Add FNC to the base LIS")
    user.right_click(airport(mode, "LIS"), "Take LIS out")
    assert mode.bases_field.text() == "FNC"
    user.type(mode.bases_field, "lis + opo, fnc")
    assert mode.inputs.bases == (Base("LIS+OPO"), Base("FNC"))
    user.type(mode.bases_field, "GRU")
    assert "No leg leaves GRU" in mode.notice.text and mode.card.figures is None


def test_a_leg_that_cannot_be_flown_is_marked(user, tmp_path):
    mode = user.switch_to("crew")
    import_timetable(user, tmp_path / "legs.csv", "1,LIS,OPO,08:00,09:00", "2,OPO,LIS,10:00,10:00")
    assert "does not arrive after it leaves" in mode.notice.text and list(mode.legs.model.notes) == [1]


def test_a_long_solve_shows_its_best_outlasts_a_change_of_map_and_stops(user, crews):
    crews.edit(generate_crews(150, 0), "Generate a timetable")
    user.settle()
    user.press("Plan", wait=False)
    user.until(lambda: crews.card.figures and crews.card.figures.badge == "The best so far")
    user.window.open("us-airports")
    user.until(lambda: user.window.session.document.map.source == "us-airports" and crews.network)
    assert crews.is_solving
    user.until(lambda: crews.solve_button.text() == "Stop and keep the best", 5)
    user.press(crews.solve_button)
    plan = crews.state.plan
    assert not plan.optimal and len(crews.pairings.rows) == len(plan.pairings)


def test_a_plan_is_exported_saved_and_reopened(user, crews, tmp_path):
    plan = crews.state.plan
    assert openpyxl.load_workbook(user.export("Plan", tmp_path / "plan.xlsx"))["Legs"].max_row == 27
    assert user.export("Plan", tmp_path / "plan.pdf").read_bytes().startswith(b"%PDF")
    user.save_and_reopen(path := tmp_path / "crews.routescope")
    assert user.mode.state.plan == plan and user.mode.card.figures.badge == "Proven optimal"
    saved = json.loads(path.read_text())
    saved["modes"]["crew"]["plan"]["pairings"].pop()
    path.write_text(json.dumps(saved))
    user.open(str(path))
    assert "a leg has no crew" in user.mode.notice.text and user.mode.card.figures is None


def test_legs_between_the_same_airports_part_and_cross_the_date_line():
    courses = courses_of((("AKL", "HNL"), ("AKL", "HNL"), ("HNL", "AKL"), ("AKL", "Q1")))
    first, second, back, unknown = (courses.of([leg]).rows for leg in range(4))
    assert first[0, :2] == pytest.approx(back[-1, 2:]) and len(unknown) == 0
    assert np.abs(courses.all.rows[:, 0] - courses.all.rows[:, 2]).max() < 5
    assert len({tuple(rows[12].round(1)) for rows in (first, second, back[::-1, [2, 3, 0, 1]])}) == 3


def test_the_examples_date_goes_with_its_timetable(user, crews):
    crews.edit(replace(crews.inputs, legs=crews.inputs.legs[1:]), "Remove a leg")
    assert crews.inputs.date == "2012-09-06"
    user.tab("Timetable").view.setFocus()
    user.keys("Ctrl+A")
    user.keys("Del")
    assert (crews.inputs.legs, crews.inputs.date) == ((), None)


def flown(mode):
    return [[mode.inputs.legs[each.leg] for each in pairing.legs] for pairing in mode.state.plan.pairings]


def test_the_title_names_what_is_on_the_map(user, crews):
    assert "The timetable's airports" in user.window.windowTitle()
    user.switch_to("route")
    assert "Helsinki" in user.window.windowTitle()


def test_a_locked_pairing_outlasts_another_cost(user, crews):
    pairing, before = crews.view.worked_by[0], flown(crews)
    user.click_row(user.tab("Pairings"), pairing)
    user.tab("Gantt chart")
    user.press("Lock this pairing")
    assert flown(crews) == before and "Locked" in crews.gantt.timeline.lanes[pairing].title
    choose(user, crews.choices.fields["cost"], "US pay")
    assert (
        before[pairing] in flown(crews)
        and crews.card.figures.badge == "Proven optimal with the kept pairings"
    )
    user.press("Unlock all")
    assert (
        not crews.inputs.kept
        and not crews.card.figures.badge
        and crews.state.plan.bound < crews.state.plan.cost
    )


def test_a_cancelled_leg_changes_only_its_own_pairing_until_all_is_planned_again(user, crews):
    before, cancelled = flown(crews), crews.inputs.legs[0]
    user.click_row(user.tab("Timetable").view, 0)
    user.keys("Del")
    assert all(each in flown(crews) for each in before if cancelled not in each)
    assert f"{len(before) - 1} pairings stayed the same" in crews.notice.text
    user.press("Plan again")
    assert not crews.inputs.kept and crews.card.figures.badge == "Proven optimal"


def test_a_long_flight_is_offered_an_augmented_crew(user, tmp_path):
    mode = user.switch_to("crew")
    legs = "1,GRU,LAD,17:00,07:30", "2,LAD,GRU,11:00,17:30", "3,GRU,GIG,08:00,09:00", "4,GIG,GRU,10:00,11:00"
    import_timetable(user, tmp_path / "legs.csv", *legs)
    user.type(mode.bases_field, "GRU")
    user.press("Allow augmented crews")
    assert not mode.state.plan.uncovered and "augmented" in mode.gantt.timeline.lanes[-1].title


def test_a_month_is_unrolled_and_its_chart_follows_the_lanes(user, crews):
    choose(user, crews.calendar.kind, "Between two dates")
    assert (crews.inputs.from_date, crews.inputs.to_date) == (
        "2012-09-06",
        "2012-10-03",
    ) and not crews.is_solving
    user.press("Plan", wait=False)
    user.until(lambda: crews.card.figures)
    user.keys("Esc")
    timeline, last = crews.gantt.timeline, len(crews.state.plan.pairings) - 1
    user.click_row(user.tab("Pairings"), last)
    user.tab("Gantt chart")
    assert timeline.viewport().rect().contains(timeline.position_of(last, timeline.lanes[last].bars[0].start))
    assert timeline.position_of(0, timeline.lanes[0].bars[0].start).x() < 0
