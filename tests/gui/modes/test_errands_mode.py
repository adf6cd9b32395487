import csv
import json
import random
from dataclasses import astuple

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest

from routescope.core.errands.editing import DESTINATION, START, PlaceRef
from routescope.core.errands.inputs import PRESETS
from routescope.core.errands.io.car_parks import map_car_parks
from routescope.core.errors import NoAnswerError
from routescope.core.graph.closures import Closures
from routescope.errands import plan_errands
from support import write_square

BOOKSHOP = PlaceRef("stop", 4)


@pytest.fixture
def mode(user):
    mode = user.switch_to("errands")
    user.press("Load example")
    return mode


def marker(user, ref):
    return next(each for each in user.canvas.drawing.markers if each.key == ref)


def assert_is_current(mode):
    """The plan in the document and on the screen is the one that the engine gives for the inputs."""
    assert (
        mode.state.plan
        == mode.view.solution.plan
        == plan_errands(mode.network, mode.inputs, mode.state.method)
    )


def test_a_round_is_clicked_together_on_a_map_without_car_parks(new_user, tmp_path):
    user = new_user(write_square(tmp_path / "square"))
    mode = user.switch_to("errands")
    assert "where the drive starts" in mode.hint and not mode.solve_button.isEnabled()
    user.type(mode.ends.fields[0], "Nowhere")
    assert mode.notice.text.startswith("The start: ")
    user.keys("Ctrl+Z")
    for place in ("1", "3", "2"):
        user.click(place)
    assert "there are no car parks" in mode.notice.text and marker(user, PlaceRef("stop")).text == "!"

    user.press("Car park")
    user.click((1000, 700))
    assert "The nearest, Car park 1, is 70" in mode.notice.text
    user.press(
        next(each for each in mode.notice.findChildren(type(mode.clear_button)) if "Allow" in each.text())
    )
    plan = mode.state.plan
    assert (plan.drive_m, plan.walk_m, plan.price) == pytest.approx((2000, 1400, 2.5), rel=0.01)
    assert "pay about 2.50" in mode.card.figures.headline
    assert "(assumed)" in user.hover(marker(user, PlaceRef("car park")))

    user.drag(marker(user, PlaceRef("car park")), (1000, 500), (1000, 300))
    assert mode.state.plan.walk_m == pytest.approx(600, rel=0.03)
    user.keys("Ctrl+Z")
    assert mode.state.plan is plan

    user.right_click(marker(user, PlaceRef("stop")), "Drive through")
    assert (mode.state.plan.walk_m, mode.state.plan.price) == (0, 0)
    user.right_click(marker(user, DESTINATION), "Park and walk")
    assert mode.state.plan.destination.parking == "Car park 1"
    user.click(marker(user, PlaceRef("stop")))
    user.keys("Del")
    assert not mode.inputs.stops
    plan = mode.state.plan
    user.right_click(marker(user, START), "Remove")
    assert "Choose Stop" in mode.hint
    user.press("Stop")
    user.click("1")
    assert mode.state.plan == plan is not None  # the same inputs a second time are planned too
    user.press("Reverse the route")
    assert (mode.inputs.start, mode.inputs.destination) == ("3", "1")


def test_linked_sliders_replan_as_they_move_and_undo_as_one(user, mode):
    first, slider = mode.state.plan, mode.weights.sliders[0]
    assert first.optimal and "generated" in mode.card.figures.note
    assert mode.itinerary.rows[-1][4].value == first.drive_m
    plans, at = [], lambda share: QPoint(round(share * slider.width()), slider.height() // 2)
    user.window.session.changed.connect(lambda: plans.append(mode.state.plan))
    user.drag(at(0.2), at(0.5), at(0.7), at(0.95), widget=slider)
    drive, walk, price = astuple(mode.inputs.weights)
    assert (
        drive > 0.9 and drive + walk + price == pytest.approx(1) and walk / price == pytest.approx(15, 0.01)
    )
    assert len({each.cost for each in plans if each}) >= 3 and mode.state.plan.drive_m < first.drive_m
    assert_is_current(mode)
    user.keys("Ctrl+Z")
    assert mode.state.plan is first and slider.value() == 20

    found = {}
    for title, key in (("Least driving", "drive_m"), ("Least walking", "walk_m"), ("Cheapest", "price")):
        user.press(title)
        assert mode.inputs.weights == PRESETS[title]
        found[key] = mode.state.plan
    for key, plan in found.items():
        assert getattr(plan, key) == min(getattr(each, key) for each in found.values())


def test_rows_and_markers_select_each_other_and_a_stop_shows_its_range(user, mode):
    plan = mode.state.plan
    user.click(marker(user, BOOKSHOP))
    assert plan.stops[mode.itinerary.selected_row].name == mode.selection.title.text() == "Bookshop"
    problem = mode.view.solution.problem
    candidates = {problem.sites[site].car_park for site in problem.targets[BOOKSHOP.row].walks_m}
    shown = [each for each in user.canvas.drawing.markers if "from the selected stop" in each.tip]
    assert {each.key.row for each in shown if each.title != "Full"} == candidates
    assert "Within 500 m" in [each.title for each in user.canvas.drawing.legend]

    user.click_row(mode.itinerary, 0)
    assert [each.text for each in user.canvas.drawing.markers if each.ring and each.kind == "badge"] == ["1"]
    user.click_row(user.tab("Stops").view, BOOKSHOP.row)
    user.press("Drive through")
    assert not mode.inputs.stops[BOOKSHOP.row].park
    user.press("Keep the stops in their order")
    user.press("Visit earlier")
    assert mode.state.plan.stops[BOOKSHOP.row - 1].name == "Bookshop"
    user.press("Remove")
    assert "Bookshop" not in [each.name for each in mode.state.plan.stops]
    assert_is_current(mode)


def test_car_parks_are_edited_pasted_and_given_back(user, mode):
    row, table = mode.state.plan.stops[0].car_park, user.tab("Car parks").editor
    user.click(marker(user, PlaceRef("car park", row)))
    assert table.view.selected_positions() == [row]
    table.model.setData(table.model.index(row, 3), "0")
    user.settle()
    assert row not in [each.car_park for each in mode.state.plan.stops]
    assert marker(user, PlaceRef("car park", row)).title == "Full"

    user.press("Use the map's car parks")
    assert table.rows == map_car_parks(mode.network.map) and "about" in mode.card.figures.headline
    QGuiApplication.clipboard().setText("name\tplace\tbase_price\n<b>Yard</b>\t60.16790,24.94364\t0")
    user.press(table.buttons["paste"])
    assert len(table.rows) == len(map_car_parks(mode.network.map)) + 1
    assert "<b>Yard</b>" in [each[2] for each in mode.itinerary.rows]
    assert_is_current(mode)


def test_playback_parks_the_car_while_the_walker_goes_and_returns(user, mode):
    first, seen = mode.state.plan.stops[0], []
    user.player.seek(0)
    for _ in range(4):
        share = user.player.share
        caption = user.player.animation.show(share + 1e-6)
        seen.append((caption, {each.icon: (each.x, each.y) for each in user.canvas.drawing.vehicles}))
        user.press("Step forward")
    (driving, _), (going, there), (returning, back), (_, on) = seen
    assert [driving, going] == [f"Driving to {first.parking}", f"Walking to {first.name}"]
    assert returning == "Walking back to the car" and "footprints" not in on
    stop = marker(user, PlaceRef("stop", first.stop))
    assert there["footprints"] == pytest.approx(there["car"], abs=1e-5) and back["car"] == there["car"]
    assert back["footprints"] == pytest.approx((stop.x, stop.y), abs=1e-5)
    share = user.player.share
    user.press("Play", wait=False)
    user.until(lambda: user.player.share > share)


def test_road_works_replan_and_the_plan_is_saved_and_exported(user, mode, tmp_path):
    before, session = mode.state.plan, user.window.session
    x1, y1, x2, y2 = max(
        mode.view.solution.journey.drives[1].rows.tolist(), key=lambda row: abs(row[1] - row[3])
    )
    user.right_click(((x1 + x2) / 2, (y1 + y2) / 2), "Close")
    assert session.document.closures != Closures() and mode.state.plan.cost > before.cost
    assert_is_current(mode)

    state = mode.state
    user.save_and_reopen(tmp_path / "morning.routescope")
    assert mode.state == state and marker(user, START).text == "A"
    with user.export("Plan", tmp_path / "plan.csv").open(encoding="utf-8-sig") as file:
        assert [row["name"] for row in csv.DictReader(file)] == [each.name for each in state.plan.visits]
    features = json.loads(user.export("Plan", tmp_path / "plan.geojson").read_text("utf-8"))["features"]
    driven = [each["properties"]["length_m"] for each in features if each["properties"]["kind"] == "drive"]
    assert sum(driven) == pytest.approx(state.plan.drive_m, abs=1)

    user.open(write_square(tmp_path / "square"))
    assert "are not on square" in mode.notice.text and mode.card.figures is None
    user.press("Clear them")
    assert not mode.notice.text and not mode.stops.rows and not mode.car_parks.editor.rows


def test_hasty_edits_end_with_the_plan_of_the_last(user, mode):
    """Nothing waits for the last solve, so results arrive for inputs that have changed since."""
    chance, session = random.Random(0), user.window.session

    def somewhere():
        return QPoint(user.canvas.width() // 2 + chance.randint(-140, 140), chance.randint(60, 300))

    def some_marker():
        return chance.choice(
            [each for each in user.canvas.drawing.markers if not each.optional] or [somewhere()]
        )

    actions = [
        lambda: user.click(somewhere(), wait=False),
        lambda: user.click(some_marker(), wait=False),
        lambda: user.drag(some_marker(), somewhere(), somewhere(), wait=False),
        lambda: chance.choice(mode.weights.sliders).setValue(chance.randint(0, 100)),
        lambda: user.press(
            chance.choice(["Keep the stops in their order", "Auto", "Bitonic tour"]), wait=False
        ),
        lambda: user.press(chance.choice(list(mode.adds.buttons.values())), wait=False),
        mode.delete_selected,
        session.undo,
        session.redo,
    ]
    user.type(mode.rules.fields["max_walk_m"], "900")
    for _ in range(4):
        for action in chance.choices(actions, k=8):
            action()
        user.settle()
        assert mode.view.errands == mode.inputs and not mode.is_solving
        if mode.missing(mode.inputs):
            assert mode.card.figures is None
        elif mode.state.plan is None:
            with pytest.raises(NoAnswerError) as refusal:
                plan_errands(mode.network, mode.inputs, mode.state.method)
            assert mode.notice.text == str(refusal.value) and mode.card.figures is None
        else:
            assert_is_current(mode)


def test_the_clock_is_set_in_the_panel_plays_and_marks_the_stops_that_clash(user, mode):
    assert mode.inputs.walk_between and any(each.walks_on for each in mode.state.plan.stops)
    user.click(marker(user, BOOKSHOP))
    times = mode.selection.times
    assert not times.isVisible()
    user.press("Leave at a set time")
    user.type(times.minutes, "40")
    user.type(times.hours["closes_s"], "9:50")
    first = mode.state.plan.stops[0]
    assert (
        mode.inputs.stops[BOOKSHOP.row].closes_s == 35_400
        and dict(mode.card.figures.facts)["Leave"] == "09:00"
    )
    assert_is_current(mode)
    captions = [user.player.animation.show(share / 50) for share in range(51)]
    assert captions == sorted(captions, key=lambda each: each[:5]) and captions[0].startswith(
        "09:00 · Driving"
    )
    assert any("At Bookshop" in each for each in captions) and first.name in mode.itinerary.rows[0]
    user.type(times.hours["opens_s"], "soon")
    assert "Opens is 'soon'" in mode.notice.text

    user.click(marker(user, PlaceRef("stop", 0)))
    user.type(times.minutes, "30")
    times.after.setFocus()
    QTest.keyClicks(times.after, "B")
    user.settle()
    assert mode.inputs.stops[0].after == "Bookshop"
    user.type(times.hours["closes_s"], "10:00")
    assert "Ateneum (closes at 10:00, 30 min, after Bookshop) and Bookshop" in mode.notice.text
    assert {each.key.row for each in user.canvas.drawing.markers if each.text == "!"} == {0, BOOKSHOP.row}
    user.keys("Ctrl+Z")
    assert mode.state.plan and "!" not in [each.text for each in user.canvas.drawing.markers]
