"""The Route mode, worked with the mouse."""

from dataclasses import replace

import networkx as nx
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

import routescope
from routescope.core.paths.searches.algorithms import ALGORITHMS
from support import write_square


@pytest.fixture
def routed(user):
    user.press("Load example")
    user.player.skip()
    return user


def route_of(user):
    return user.mode.answer.result.route


def test_two_clicks_give_the_shortest_route_and_play_it(user):
    network = user.window.session.network
    graph = routescope.to_networkx(network.map)
    assert "start" in user.window.status.text.text()
    user.click(QPoint(400, 200))
    assert "end" in user.window.status.text.text()
    user.click(QPoint(520, 420))
    route = route_of(user)
    assert user.player.is_playing and user.player.share < 0.9
    assert " · " in user.mode.card.figures.headline  # the card does not wait for the animation
    assert nx.is_path(graph, route.nodes)
    assert route.length_m == pytest.approx(network.route([p.place for p in user.mode.inputs.points]).length_m)
    assert [marker.text for marker in user.canvas.drawing.markers] == ["A", "B"]


def test_the_example_shows_its_whole_route_clear_of_the_legend(new_user):
    user = new_user("us-airports")
    user.press("Load example")
    for tab in (None, "Directions"):
        user.tab(tab) if tab else None
        spots = [user.at(tuple(row[:2])) for row in user.mode.answer.result.course.rows]
        assert all(user.canvas.rect().contains(spot) and not user.canvas.childAt(spot) for spot in spots)
        user.player.skip()


def test_every_algorithm_is_one_click_away(routed):
    best, settled = route_of(routed).length_m, {}
    for name, algorithm in ALGORITHMS.items():
        routed.press(routed.mode.inputs_panel.algorithm.buttons[name])
        route = route_of(routed)
        assert route.algorithm == name
        assert algorithm.explanation in routed.mode.inputs_panel.explanation.text()
        assert route.length_m == pytest.approx(best) if algorithm.optimal else route.length_m >= best - 1e-6
        assert ("need not be" in routed.mode.card.figures.note) != algorithm.optimal
        settled[name] = route.settled
    assert settled["ch"] < settled["astar"] < settled["dijkstra"]


def test_the_player_steps_scrubs_and_skips(routed):
    def step():
        return routed.canvas.drawing.search.step

    routed.press("Back to the start")
    assert step() == 0 and not routed.canvas.drawing.shapes
    for _ in range(3):
        routed.press("Step forward")
    routed.press("Step back")
    assert step() == 2
    slider = routed.player.slider
    for share, has_vehicle in ((0.9, True), (0.2, False)):
        QTest.mouseClick(slider, Qt.MouseButton.LeftButton, pos=QPoint(int(slider.width() * share), 8))
        assert bool(routed.canvas.drawing.vehicles) == has_vehicle
    paused = step()
    routed.keys("Space")
    routed.until(lambda: step() > paused)
    routed.press("Skip to the result")
    assert routed.canvas.drawing.shapes and not routed.player.is_playing


def test_scrubbing_back_paints_what_going_there_directly_does(routed):
    def picture(*shares):
        for share in shares:
            routed.player.seek(share)
            routed.settle()
        return routed.canvas.grab().toImage()

    direct = picture(0, 0.2)
    assert picture(0.35, 0.95, 0.3, 0.2) == direct != picture(0.3)


def test_a_dragged_pin_is_followed_live_and_undone_at_once(routed):
    before, pin = route_of(routed).length_m, routed.at(routed.canvas.drawing.markers[1]) - QPoint(0, 18)
    lengths = set()
    routed.window.jobs.ticked.connect(
        lambda: routed.mode.answer.result and lengths.add(route_of(routed).length_m)
    )
    routed.drag(pin, *(pin + QPoint(-25 * n, 40 * n) for n in (1, 2, 3)))
    assert len(lengths - {before}) >= 2
    routed.keys("Ctrl+Z")
    assert route_of(routed).length_m == before
    routed.keys("Ctrl+Y")
    assert route_of(routed).length_m != before


def test_via_points_are_added_and_removed(new_user, tmp_path):
    user = new_user(write_square(tmp_path / "town"))
    user.click("1")
    user.click("2")
    user.click("4", Qt.KeyboardModifier.ShiftModifier)
    assert route_of(user).length_m == 3000 and "4" in route_of(user).nodes
    user.press("Reverse the route")
    assert route_of(user).nodes[0] == "2"
    user.press("Remove via point 1")
    assert route_of(user).nodes == ["2", "1"]
    user.right_click("3", "End here")
    assert route_of(user).nodes == ["2", "3"]


def test_no_route_says_why_and_shows_the_cut_off_end(new_user, tmp_path):
    user = new_user(write_square(tmp_path / "town"))
    user.click("5")
    user.click("1")
    assert "No route" in user.mode.notice.text and user.mode.card.figures is None
    assert user.player.is_playing  # the search that found nothing
    user.keys("F4")  # which closes the steps
    user.press("Skip to the result")
    assert ("The cut-off end", 1) in [(each.title, each.count) for each in user.canvas.drawing.legend]


def test_the_cut_off_end_is_brought_into_view(routed):
    end = routed.mode.inputs.points[-1].place
    routed.window.session.edit_closures("Close the end", nodes=(end,))
    routed.settle()
    scale = routed.canvas.viewport.scale
    routed.press("Show the cut-off end")
    assert routed.canvas.viewport.scale > scale
    assert (routed.at(end) - routed.canvas.rect().center()).manhattanLength() < 5


def test_places_are_typed_by_name(user):
    start, end = user.mode.inputs_panel.points.fields
    user.type(start, "mannerheimintie")
    user.type(end, "No such street")
    assert "No such street" in user.mode.notice.text
    user.type(end, "Unioninkatu")
    assert not user.mode.notice.text and start.text() == "Mannerheimintie"
    assert route_of(user).length_m > 300


def test_a_step_and_its_stretch_select_each_other(routed):
    table, steps = routed.tab("Directions"), routed.mode.answer.directions
    plain = len(routed.canvas.drawing.shapes)
    routed.click_row(table, 0)
    assert len(routed.canvas.drawing.shapes) > plain
    longest = max(range(1, len(steps) - 1), key=lambda index: steps[index].length_m)
    routed.keys("Ctrl+R")
    routed.click(tuple(steps[longest].course[len(steps[longest].course) // 2, :2]))
    assert table.selected_row == longest


def test_algorithms_are_compared_and_race_in_linked_views(routed):
    comparison = routed.tab("Compare")
    routed.press(comparison.chips["bfs"])
    assert len(comparison.table.rows) == 5
    routed.press(comparison.race_button)
    panes = routed.window.stage.panes.shown
    assert len(panes) == 5 and routed.player.is_playing
    routed.drag(QPoint(150, 100), QPoint(110, 80), QPoint(60, 60), widget=panes[3])
    assert len({(round(each.viewport.x, 9), each.viewport.scale) for each in panes}) == 1
    routed.tab("Directions")
    assert len(routed.window.stage.panes.shown) == 1


def test_both_component_algorithms_agree_with_networkx(user):
    count = nx.number_strongly_connected_components(
        routescope.to_networkx(routescope.load_map("us-airports"))
    )
    user.open("us-airports")
    page = user.tab("Components")
    assert [row[:2] for row in page.timings.rows] == [("Tarjan", count), ("Kosaraju", count)]
    before = user.canvas.grab().toImage()
    user.press(page.colour_box)
    assert user.canvas.grab().toImage() != before


def test_to_all(new_user, tmp_path):
    user = new_user(write_square(tmp_path / "town"))
    user.press("A to all")
    user.click("1")
    assert user.mode.card.figures.headline == "5 vertices reached"
    user.keys("F4")  # which closes the steps
    assert user.hover("5").startswith("3.00 km from the start")
    table = user.tab("Directions")
    rows = [(name, far.text, before) for name, far, before in table.rows]
    assert (rows[0], rows[-1]) == (("1", "0 m", ""), ("5", "3.00 km", "3"))
    user.click_row(table, 4)
    assert [(marker.x, marker.y) for marker in user.canvas.drawing.markers] == [(0, 0), (2000, 1000)]


def test_reach_counts_what_the_engine_reaches(routed):
    routed.press("Reach")
    bands = routed.window.session.network.reach(routed.mode.inputs.points[0].place, 3)
    assert routed.mode.card.figures.headline == f"{bands[-1].vertices:,} vertices reached"
    assert [row[1] for row in routed.tab("Directions").rows] == [band.vertices for band in bands]


def test_alternatives_are_drawn_and_listed(new_user):
    user = new_user("coquimbo")
    user.press("Load example")
    user.press(user.mode.inputs_panel.form.fields["alternatives"])
    others = user.mode.answer.alternatives
    assert 1 <= len(others) <= 3 and all(each.route.length_m >= route_of(user).length_m for each in others)
    assert len(user.tab("Directions").rows) == len(user.mode.answer.directions) + len(others)
    user.press(user.mode.inputs_panel.algorithm.buttons["floyd-warshall"])
    assert "vertices" in user.mode.notice.text and user.mode.card.figures is None


def test_the_example_on_a_map_without_cycles_goes_somewhere(new_user, tmp_path):
    user = new_user(write_square(tmp_path / "town", two_way=False))
    user.press("Load example")
    assert route_of(user).length_m >= 1000 and route_of(user).nodes[-1] == "5"


def test_a_race_of_many_does_not_widen_the_window(user):
    user.press("Load example")
    user.mode.edit(replace(user.mode.inputs, compared=tuple(ALGORITHMS)), "Compare all")
    user.press(user.tab("Compare").race_button)
    assert user.window.size().toTuple() == (1280, 720)
    assert min(pane.width() for pane in user.window.stage.panes.shown) >= 200
    assert len(user.window.stage.panes.shown) == len(ALGORITHMS)
