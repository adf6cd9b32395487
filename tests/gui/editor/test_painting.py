"""Grids are painted with the mouse."""

import math

import pytest
from PySide6.QtTest import QTest

from routescope import Network, graphs
from support.window import LEFT, NO_KEYS


@pytest.fixture
def painter(user):
    user.menu("Map", "New grid")
    return user


def grid_of(user):
    return user.window.session.document.map.grid


def cost_of(user):
    return user.mode.answer.result.route.cost


def test_a_wall_is_painted_followed_erased_and_undone(painter):
    user, menus = painter, painter.window.editor.bar.grid.menus
    assert cost_of(user) == 28  # from 6,12 to 34,12
    QTest.mousePress(user.canvas, LEFT, NO_KEYS, user.at((20, 10)))
    for row in (12, 14):
        user.move(user.canvas, user.at((20, row)), LEFT)
        user.settle()
        assert cost_of(user) > 28  # before the button is let go
    QTest.mouseRelease(user.canvas, LEFT, NO_KEYS, user.at((20, 14)))
    user.settle()
    assert "".join(row[20] for row in grid_of(user).rows[9:16]) == ".@@@@@."
    assert cost_of(user) == pytest.approx(22 + 6 * math.sqrt(2))
    user.choose(menus["Neighbours"], "4")
    assert cost_of(user) == 34
    user.click((20, 12))  # on a wall, the brush erases
    assert cost_of(user) == 28
    for _ in range(3):
        user.keys("Ctrl+Z")
    assert set("".join(grid_of(user).rows)) == {"."}


def test_costly_ground_and_the_ends(painter, tmp_path):
    user = painter
    user.press("Costly")
    user.drag((20, 0), (20, 24))
    assert cost_of(user) == 32
    user.drag((34, 12), (25, 12), (15, 12))
    assert user.mode.inputs.points[-1].place == "15,12" and cost_of(user) == 9
    painted = grid_of(user)
    user.save_and_reopen(tmp_path / "grid.routescope")
    assert grid_of(user) == painted and cost_of(user) == 9


def test_a_generated_maze_has_a_route(painter):
    for title in ("Maze by backtracking", "Maze by Prim", "Maze by recursive division"):
        painter.choose(painter.window.editor.bar.grid.menus["Generate"], title)
        assert "".join(grid_of(painter).rows).count("@") > 400
        assert cost_of(painter) == Network(graphs.grid(grid_of(painter).rows)).route(["6,12", "34,12"]).cost


def test_on_a_large_grid_the_route_follows_the_brush(painter):
    user, editor = painter, painter.window.editor
    user.choose(editor.bar.grid.menus["Size"], "512")
    user.type(user.mode.inputs_panel.points.fields[0], "100,250")
    user.type(user.mode.inputs_panel.points.fields[1], "400,250")
    blank, costs = grid_of(user), [cost_of(user)]
    QTest.mousePress(user.canvas, LEFT, NO_KEYS, user.at((250, 50)))
    for row in (280, 340):
        user.move(user.canvas, user.at((250, row)), LEFT)
        user.settle()
        costs.append(editor.brush.preview.cost)
    assert costs[0] == 300 < costs[1] < costs[2] and grid_of(user) == blank
    assert user.mode.card.figures.headline.startswith(f"Cost {math.floor(costs[2])}")
    QTest.mouseRelease(user.canvas, LEFT, NO_KEYS, user.at((250, 340)))
    user.settle()
    assert cost_of(user) == pytest.approx(costs[2]) and editor.brush.preview is None


def test_a_moving_ai_map_opens_and_can_be_painted(new_user, tmp_path):
    (tmp_path / "room.map").write_text("type octile\nheight 3\nwidth 5\nmap\n.....\n..@..\n.....\n")
    user = new_user(tmp_path / "room.map")
    user.click((0, 1))
    user.click((4, 1))
    assert cost_of(user) == pytest.approx(2 + 2 * math.sqrt(2))
    user.press("Edit")
    user.click((2, 1))
    assert cost_of(user) == 4


def test_the_scenarios_of_a_map_are_listed_and_played(new_user, tmp_path):
    (tmp_path / "room.map").write_text("type octile\nheight 2\nwidth 3\nmap\n.@.\n...\n")
    (tmp_path / "room.map.scen").write_text("version 1\n0 room.map 3 2 0 1 2 1 2\n0 room.map 3 2 0 0 2 0 4\n")
    user = new_user(tmp_path / "room.map.scen")
    table = user.tab("Scenarios")
    user.click_row(table, 1)
    assert cost_of(user) == table.rows[1][-1][1] == 4
    user.press("Edit")  # after which the published costs may not hold
    assert "Scenarios" not in user.mode.tabs and cost_of(user) == 4
