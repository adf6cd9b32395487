import pytest
from PySide6.QtCore import QPoint

from support import write_square


@pytest.fixture
def town(new_user, tmp_path):
    """A route along the side of a square from 1 to 2."""
    user = new_user(write_square(tmp_path / "town"))
    user.click("1")
    user.click("2")
    return user


def nodes(user):
    return user.mode.answer.result and user.mode.answer.result.route.nodes


def counts(user):
    return {row.entry.layer: row.entry.count for row in user.window.stage.panes.legend.rows}


def ring(user, place, radius=40):
    centre = user.at(place)
    return [centre + QPoint(x * radius, y * radius) for x, y in ((-1, -1), (1, -1), (1, 1), (-1, 1), (-1, 0))]


def test_a_click_closes_an_edge_and_another_opens_it(town):
    town.press("Close an edge")
    town.click((500.0, 0.0))
    assert nodes(town) == ["1", "4", "3", "2"]
    town.click((500.0, 0.0))
    assert nodes(town) == ["1", "2"]


def test_a_storm_closes_what_is_under_it_until_it_is_removed(town):
    town.right_click((500.0, 0.0), "Close this edge")
    town.press("Draw a storm")
    town.drag(*ring(town, "4"))
    assert nodes(town) is None and "No route" in town.mode.notice.text
    assert [counts(town)[state] for state in ("weather", "cut_off")] == [1, 2]
    town.click(town.at("4") + QPoint(15, 15))
    assert nodes(town) == ["1", "4", "3", "2"]
    town.keys("Ctrl+Z")
    assert nodes(town) is None
    town.press("Open everything again")
    assert nodes(town) == ["1", "2"]


def test_road_works_close_edges_but_no_vertex(town):
    town.press("Draw road works")
    town.drag(*ring(town, (500.0, 0.0)))
    assert nodes(town) == ["1", "4", "3", "2"] and not counts(town).get("weather")
    town.keys("Esc")
    assert town.canvas.markers_respond
    town.right_click("3", "End here")
    assert nodes(town) == ["1", "4", "3"]


def test_a_whole_street_is_closed(user):
    user.press("Load example")
    longest = max(user.mode.answer.directions, key=lambda step: step.length_m)
    user.press("Close a whole street")
    user.click(tuple(longest.course[len(longest.course) // 2].reshape(2, 2).mean(axis=0)))
    street = user.window.session.history.to_undo.removeprefix("Close ")
    assert street in longest.text
    assert not [step for step in user.mode.answer.directions if street in step.text]


def test_airports_close_by_click_by_weather_and_by_range(new_user):
    user = new_user("us-airports")
    user.click("SEA")
    user.click("MIA")
    assert nodes(user) == ["SEA", "MIA"]
    user.press(user.window.tools.weather_button)
    fields = user.window.tools.form.fields
    user.type(fields["max_leg_hours"], "3")
    stops = nodes(user)[1:-1]
    user.player.skip()
    assert len(stops) >= 2 and [each.text for each in user.canvas.drawing.markers] == [*stops, "A", "B"]
    user.window.tools.popup.close()
    user.press("Close a vertex or airport")
    user.click(stops[0])
    assert stops[0] not in nodes(user) and counts(user)["weather"] == 1
    user.press("Open everything again")
    user.press(user.window.tools.weather_button)
    user.type(fields["weather_share"], "20")
    assert counts(user)["weather"] == pytest.approx(len(user.window.stage.map.ids) / 5, rel=0.3)
    user.window.tools.popup.close()
