import csv
import zipfile
from dataclasses import replace

import pypdf
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from routescope.core.delivery.sites import DEPOT
from routescope.delivery import Deliveries, Order, Van
from routescope.gui.canvas.overlays.decorations import scale_bar
from support.delivery_days import OPENING, SIDE, TRIANGLE, check

# Two vans leave the middle of the grid, one to the west and one to the east. The last order is too far.
DAY = Deliveries(
    "14",
    (
        Order("12", 4, "West <b>&", OPENING + 600),
        Order("18", 4, "North-west", OPENING + 1500),
        Order("16", 4, "East", OPENING + 600),
        Order("22", 2, "North-east", OPENING + 1500),
        Order("35", 1, "Far"),
    ),
    (Van(10, 2, "Blue"), Van(10, 2, "White"), Van(3, 2, "Spare")),
    radius_m=3000,
)


@pytest.fixture
def grid(tmp_path):
    """The streets of `delivery_days`, as files."""
    folder, nodes = tmp_path / "grid", range(SIDE * SIDE)
    links = [(n, n + 1) for n in nodes if (n + 1) % SIDE] + [(n, n + SIDE) for n in nodes[:-SIDE]]
    links += [link[::-1] for link in links]
    folder.mkdir()
    points = [(n, 1000 * (n % SIDE), 1000 * (n // SIDE)) for n in nodes]
    for name, rows in (("nodes.txt", points), ("edges.txt", links)):
        (folder / name).write_text("\n".join(map(str, [len(rows), *rows])))
    return folder


@pytest.fixture
def blank(new_user, grid):
    user = new_user(str(grid))
    user.switch_to("delivery")
    return user


@pytest.fixture
def planned(blank):
    blank.mode.edit(DAY, "Enter the day")
    blank.settle()
    return blank


def marker(user, row):
    return next(each for each in user.canvas.drawing.markers if each.key == row)


def van_of(user, row):
    return next(
        route.van for route in user.mode.state.plan.runs if any(stop.order == row for stop in route.stops)
    )


def open_file(user, path, text):
    path.write_text(text)
    user.will_choose(path)
    user.press("Open a file…")


def test_the_example_is_planned_drawn_and_exported(user, tmp_path):
    mode = user.switch_to("delivery")
    assert not mode.solve_button.isEnabled() and "depot" in mode.hint
    user.press("Load example")
    plan = mode.state.plan
    assert (user.window.session.document.map.source, len(plan.runs), plan.lateness_s) == ("coquimbo", 4, 0)
    assert len({marker(user, route.stops[0].order).colour for route in plan.runs}) == 4
    for route in plan.runs:
        assert [marker(user, stop.order).text for stop in route.stops] == [
            str(n + 1) for n in range(len(route.stops))
        ]
    assert {marker(user, each.order).kind for each in plan.unserved} == {"square"}
    assert user.tab("Convergence").series[0].y[-1] == pytest.approx(plan.duration_s / 60)

    assert user.export("Run sheets", tmp_path / "sheets.pdf").read_bytes().count(b"/Type /Page\n") >= 4
    with zipfile.ZipFile(user.export("A GPX track", tmp_path / "tracks.zip")) as archive:
        counts = [archive.read(f"van-{route.van + 1}.gpx").count(b"<wpt") for route in plan.runs]
    assert counts == [len(route.stops) + 1 for route in plan.runs]
    user.click_row(user.tab("Runs"), 1)
    lines = user.export("Only Van 2", tmp_path / "van.csv").read_text("utf-8-sig").splitlines()
    assert sum(int(row["Quantity"]) for row in csv.DictReader(lines)) == plan.runs[1].delivered


def test_clicks_make_a_day_and_undo_takes_it_back(blank):
    mode = blank.mode
    for node in ("14", "16", "26"):
        blank.click(node)
    assert (len(mode.inputs.orders), round(mode.state.plan.length_m, -2)) == (2, 8000)
    assert "one van that holds everything" in mode.notice.text
    blank.drag(marker(blank, 1), "23", "17")
    assert round(mode.state.plan.length_m, -2) == 6000
    *_, (_, x, y) = blank.canvas.markers.placed(blank.canvas.viewport)  # the pin leans off its vertex
    head = QPoint(round(x), round(y) - 1) - blank.at(marker(blank, DEPOT))
    blank.drag(*(blank.at(each) + head for each in (marker(blank, DEPOT), "8", "15")))
    assert round(mode.state.plan.length_m, -2) == 4000
    blank.click(marker(blank, 1))
    blank.keys("Delete")
    assert (len(mode.inputs.orders), round(mode.state.plan.length_m, -2)) == (1, 2000)
    for _ in range(3):
        blank.keys("Ctrl+Z")
    assert round(mode.state.plan.length_m, -2) == 8000


def test_the_panel_changes_the_rules_and_late_orders_are_marked(planned):
    mode, panel = planned.mode, planned.mode.day_panel
    check(DAY, mode.state.plan)
    assert dict(mode.card.figures.facts)["Served"] == "4 of 5"
    assert "Beyond the delivery radius: 4.24 km" in planned.tab("Not served").rows[0][2]
    planned.press("Rules")
    planned.type(panel.rules.fields["radius_m"], "9")
    assert not mode.state.plan.unserved
    planned.type(panel.rules.fields["late_min"], "0")
    planned.type(panel.depot, "5")
    late = {stop.order for route in mode.state.plan.runs for stop in route.stops if stop.lateness_s}
    assert late == {row for row in range(5) if marker(planned, row).ring} == {0}
    planned.press("Never be late")
    assert [each.order for each in mode.state.plan.unserved] == [0]
    planned.press("One van")
    assert (len(mode.state.plan.runs), mode.state.plan.delivered) == (1, 10)
    planned.type(panel.depot, "Nowhere")
    assert "depot cannot be placed" in mode.notice.text
    assert mode.card.figures is None and marker(planned, 0)


def test_rows_lanes_and_markers_select_each_other(planned):
    mode, timeline = planned.mode, planned.mode.results.schedule.timeline
    assert planned.hover(marker(planned, 0)).startswith("West <b>&\nQuantity 4 · wished 07:10")
    planned.click(marker(planned, 3))
    stops = mode.results.stops
    assert stops.rows[stops.selected_row][2] == mode.selection.title.text() == "North-east"
    assert (timeline.selected_lane, timeline.selected_key) == (van_of(planned, 3), 3)
    bars = timeline.lanes[timeline.selected_lane].bars
    assert [bar.start for bar in bars if bar.style == "band"] == [OPENING + 1200]
    assert {"thin", "hatched", "solid"} <= {bar.style for bar in bars}
    planned.click_row(planned.tab("Orders").view, 1)
    assert marker(planned, 1).ring and not marker(planned, 3).ring
    planned.click_row(planned.tab("Not served"), 0)
    assert marker(planned, 4).title == "Far"
    planned.tab("Timeline")
    planned.press("By stop")
    QTest.mouseClick(
        timeline.viewport(), Qt.MouseButton.LeftButton, pos=QPoint(30, timeline.position_of(2, 0).y())
    )
    assert timeline.lanes[2].title == f"1. {mode.selection.title.text()}"


def test_an_order_is_dragged_to_another_van_and_the_totals_follow(planned):
    mode, before = planned.mode, planned.mode.state.plan
    start, goal = planned.at(marker(planned, 3)), planned.at(marker(planned, 1))
    QTest.mousePress(planned.canvas, Qt.MouseButton.LeftButton, pos=start)
    planned.move(planned.canvas, goal, Qt.MouseButton.LeftButton)
    planned.settle()
    trial = mode.card.figures
    assert trial.badge.endswith("takes it") and mode.state.plan is before
    QTest.mouseRelease(planned.canvas, Qt.MouseButton.LeftButton, pos=goal)
    planned.settle()
    check(mode.inputs, mode.state.plan)
    assert van_of(planned, 3) == van_of(planned, 1)
    assert (mode.card.figures.headline, mode.card.figures.note) == (trial.headline, trial.note)
    assert mode.state.plan.length_m - before.length_m == 2000 and "istance +2.00 km" in trial.note

    moved = mode.state.plan
    planned.drag(marker(planned, 2), "15", marker(planned, 0))
    assert "has room for 0 more, and East needs 4" in mode.notice.text
    planned.drag(marker(planned, 2), "10", "5")
    assert mode.state.plan is moved
    planned.keys("Ctrl+Z")
    assert mode.state.plan is before


def test_the_timeline_the_menu_and_the_card_move_orders_too(planned):
    mode, timeline = planned.mode, planned.mode.results.schedule.timeline
    home, when = van_of(planned, 3), mode.view.calls_at[3][0].stop.start_s + 60
    assert timeline.lanes[2].title == "Spare, idle"
    planned.drag(timeline.position_of(home, when), timeline.position_of(2, when), widget=timeline.viewport())
    assert van_of(planned, 3) == 2 and mode.card.figures.note.startswith("Vans +1")
    planned.right_click(marker(planned, 3), f"Give to {DAY.vans[home].name}")
    assert van_of(planned, 3) == home
    QTest.keyClick(mode.selection.vans, Qt.Key.Key_End)
    planned.settle()
    assert van_of(planned, 3) == 2


def test_the_day_plays_on_a_clock_with_all_vans_at_once(planned):
    planned.press("Back to the start")
    planned.press("Step forward")
    assert planned.player.caption.text() == "07:15 · 2 of 4 stops"
    assert sorted((round(each.x), round(each.y)) for each in planned.canvas.drawing.vehicles) == [
        (0, 2000),
        (4000, 2000),
    ]
    assert marker(planned, 1).colour != marker(planned, 0).colour
    share = planned.player.share
    planned.press("Play")
    planned.until(lambda: planned.player.share > share)
    planned.press("Skip to the result")
    assert not planned.canvas.drawing.vehicles
    assert marker(planned, 1).colour == marker(planned, 0).colour


def test_a_plan_made_by_hand_is_saved_and_reopened(planned, tmp_path):
    planned.right_click(marker(planned, 3), "Give to Spare")
    state, figures = planned.mode.state, planned.mode.card.figures
    planned.save_and_reopen(tmp_path / "day.routescope")
    assert planned.mode.state == state
    assert planned.mode.card.figures.facts == figures.facts


def test_road_works_apply(planned):
    planned.window.session.edit_closures("Close a vertex", nodes=("12",))
    planned.settle()
    assert [each.order for each in planned.mode.state.plan.unserved] == [0, 4]
    assert "strong component" in planned.hover(marker(planned, 0))


def test_a_long_solve_shows_its_best_stops_and_survives_a_change_of_map(blank):
    mode = blank.mode
    blank.press("Options")
    blank.type(mode.controls.effort.fields["time_limit_s"], "600")
    blank.press("Generate a day…")
    blank.type(mode.day_panel.recipe.fields["orders"], "130")
    blank.press("Generate", wait=False)
    blank.until(lambda: mode.card.figures and mode.card.figures.badge == "The best so far")
    blank.press("Stop and keep the best")
    check(mode.inputs, mode.state.plan)
    assert len(blank.tab("Stops").rows) >= 130
    blank.click_row(blank.tab("Runs"), 0)
    assert {stop.order for stop in mode.state.plan.runs[0].stops} <= {
        each.key for each in blank.canvas.drawing.markers
    }

    blank.press("Plan again", wait=False)
    blank.open("helsinki")
    assert mode.state.plan is None and not mode.is_solving
    assert len(mode.inputs.orders) == 130 and "depot cannot be placed" in mode.notice.text


def test_methods_are_compared_and_one_is_adopted(planned):
    planned.mode.comparison_limit_s = 0.3
    rivals = planned.tab("Compare methods")
    planned.press("Run every method")
    assert [each.plan.delivered for each in rivals.outcomes] == [14] * 9
    planned.click_row(rivals.table, 1)
    assert (planned.mode.state.method, planned.mode.state.plan) == (
        "nearest-neighbour",
        rivals.outcomes[1].plan,
    )


def test_a_day_whose_orders_are_all_set_aside_gets_the_reasons_from_every_method(planned):
    planned.press("Rules")
    planned.type(planned.mode.day_panel.rules.fields["radius_m"], "1")
    assert dict(planned.mode.card.figures.facts)["Served"] == "0 of 5"
    assert ["radius" in row[2] for row in planned.tab("Not served").rows] == [True] * 5
    rivals = planned.tab("Compare methods")
    planned.press("Run every method")
    assert [len(each.plan.unserved) for each in rivals.outcomes] == [5] * 9


def test_a_book_a_table_and_a_broken_file_are_opened(blank, tmp_path):
    mode, book = blank.mode, "0\nmaps/Grid\n14\n9000 5 5\n1\n10 2\n1\nMarket 7 16 8:0 4\n"
    open_file(blank, tmp_path / "book.txt", book)
    assert (mode.state.plan.length_m, blank.window.session.document.map.two_way) == (4000, True)
    open_file(blank, tmp_path / "broken.txt", book.replace("8:0", "88:0"))
    assert "broken.txt, line 8" in mode.notice.text and mode.state.plan
    open_file(blank, tmp_path / "more.csv", "name,node,quantity\nKiosk,17,2\n")
    blank.until(lambda: mode.orders.dialog and not blank.window.jobs.is_busy())
    QTest.keyClick(mode.orders.dialog, Qt.Key.Key_Return)
    blank.settle()
    assert (mode.inputs.orders[-1].name, mode.state.plan.length_m) == ("Kiosk", 6000)


def test_a_vrplib_instance_is_drawn_on_its_plane_with_its_gap(blank, tmp_path):
    mode = blank.mode
    (tmp_path / "three.sol").write_text("Cost 100\n")
    (tmp_path / "three.vrp").write_text(TRIANGLE)
    blank.drop(tmp_path / "three.vrp")
    assert scale_bar(blank.canvas.basemap, blank.canvas.viewport) == ("", 0)
    assert (blank.window.stage.map.name, mode.card.figures.headline) == ("three", "Cost 120 · 1 van")
    assert dict(mode.card.figures.facts)["Gap"] == "+20.00%"
    blank.save_and_reopen(tmp_path / "three.routescope")
    blank.press("Plan again")
    assert dict(mode.card.figures.facts)["Gap"] == "+20.00%"
    blank.right_click(marker(blank, 1), "Remove this order")
    assert mode.state.plan.cost == 60 and "Gap" not in dict(mode.card.figures.facts)
    blank.press("Clear this mode")
    assert blank.window.stage.map is blank.window.session.map


def orders_of(user):
    plan = user.mode.state.plan
    return {route.name: [plan.clients[stop.order].name for stop in route.stops] for route in plan.runs}


def test_an_edit_repairs_the_plan_and_plan_afresh_is_the_other_button(planned):
    mode, before = planned.mode, orders_of(planned)
    planned.click("9")
    assert mode.card.figures.note == "Repaired. No order changed driver."
    assert {
        name: [each for each in own if each != "Order 6"] for name, own in orders_of(planned).items()
    } == before

    planned.click_row(planned.tab("Runs"), van_of(planned, 3))
    planned.press(mode.selection.remove)
    assert len(mode.inputs.vans) == 2
    moved = planned.tab("Moved").model()
    assert {"East", "North-east"} <= {moved.index(row, 0).data() for row in range(moved.rowCount())}
    planned.press("Plan afresh")
    assert (mode.state.plan.moved, mode.solve_button.text(), "Moved" in mode.tabs) == (
        (),
        "Plan again",
        False,
    )


def test_a_stop_is_dragged_within_its_route_and_that_outlasts_the_next_plan(planned, tmp_path):
    mode, timeline, van = planned.mode, planned.mode.results.schedule.timeline, van_of(planned, 0)
    planned.drag(marker(planned, 1), marker(planned, 0))
    name = DAY.vans[van].name
    assert orders_of(planned)[name] == ["North-west", "West <b>&"]
    assert "ateness +" in mode.card.figures.note
    planned.press("Plan again")
    planned.save_and_reopen(tmp_path / "day.routescope")
    planned.press("Plan again")
    assert orders_of(planned)[name][:2] == ["North-west", "West <b>&"]

    first, second = (
        timeline.position_of(van, stop.start_s + 60) for stop in mode.state.plan.runs[van].stops[:2]
    )
    planned.drag(second, first - QPoint(8, 0), widget=timeline.viewport())
    assert orders_of(planned)[name][:2] == ["West <b>&", "North-west"]


def test_a_drag_that_breaks_a_rule_says_so_before_it_is_let_go(blank):
    blank.mode.edit(replace(DAY, hard_windows=True), "Enter the day")
    blank.settle()
    before, goal = blank.mode.state.plan, blank.at(marker(blank, 0))
    QTest.mousePress(blank.canvas, Qt.MouseButton.LeftButton, pos=blank.at(marker(blank, 1)))
    blank.move(blank.canvas, goal, Qt.MouseButton.LeftButton)
    blank.settle()
    assert "would be late at West <b>&" in blank.mode.card.figures.note
    QTest.mouseRelease(blank.canvas, Qt.MouseButton.LeftButton, pos=goal)
    blank.settle()
    assert blank.mode.state.plan is before


def test_a_locked_route_takes_no_new_order(planned):
    mode, van = planned.mode, van_of(planned, 2)
    planned.click_row(planned.tab("Runs"), van)
    planned.press("Lock this route")
    planned.press("Select nothing")
    planned.click("17")
    assert van_of(planned, 5) != van
    assert mode.results.schedule.timeline.lanes[van].title.endswith(", locked")
    planned.right_click(marker(planned, 2), "Unlock the route")
    planned.press("Plan again")
    assert van_of(planned, 5) == van_of(planned, 2)


def test_a_warning_has_its_remedy_as_a_button(blank):
    mode = blank.mode
    assert mode.inputs.priority == "cost"
    orders = Order("12", 1, until_s=8 * 3600), Order("16", 1, from_s=15 * 3600)
    mode.edit(Deliveries("14", orders, (Van(5), Van(5))), "Enter the day")
    blank.settle()
    assert [each.code for each in mode.concerns.shown] == ["long-wait"]
    blank.press("Plan for the least cost")
    assert (len(mode.state.plan.runs), mode.concerns.isVisible()) == (2, False)


def test_rare_columns_appear_when_they_are_asked_for(planned):
    vans = planned.tab("Vans")

    def shown():
        return [each.key for at, each in enumerate(vans.schema.columns) if not vans.view.isColumnHidden(at)]

    assert shown() == ["name", "capacity", "service_min"]
    (menu := vans.buttons["column"].menu()).popup(QPoint(10, 10))
    planned._choose(menu, "Longest day")
    QTest.keyClicks(vans.view, "8")
    QTest.keyClick(vans.view.focusWidget(), Qt.Key.Key_Return)
    planned.settle()
    assert (shown()[3:], planned.mode.inputs.vans[0].max_hours) == (["max_hours"], 8)


def test_the_second_example_goes_from_addresses_to_run_sheets(user, tmp_path):
    mode = user.switch_to("delivery")
    user.press("Example with shifts and breaks")
    route = mode.state.plan.runs[0]
    assert {"Break", "Reload"} <= {bar.text for bar in mode.results.schedule.timeline.lanes[0].bars}
    first, last = mode.view.hours
    mode._show_moment((route.breaks[0].start_s + 60 - first) / (last - first))
    assert f"{route.name}, on a break" in [each.title for each in user.canvas.drawing.vehicles]
    pages = pypdf.PdfReader(user.export("Run sheets", tmp_path / "sheets.pdf")).pages
    text = " ".join(" ".join(page.extract_text() for page in pages).split())
    assert all(
        each in text
        for each in ("Bulevardi 15", "+358 9 000 0100", "ring twice", "Break, 30 min", "loading list")
    )
    assert "tel:+35890000100" in user.export("Run sheets for phones", tmp_path / "day.html").read_text(
        "utf-8"
    )
    assert len(user.export("Customers", tmp_path / "times.csv").read_text("utf-8-sig").splitlines()) == 31
