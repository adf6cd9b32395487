import numpy as np
import pytest

from routescope.tours import plan_tour


@pytest.fixture
def mode(user):
    user.press("Tour")
    return user.mode


def marker(user, key):
    return next(each for each in user.canvas.drawing.markers if each.key == key)


def test_places_are_clicked_dragged_and_saved_and_the_route_is_one_click_away(user, mode, tmp_path):
    assert (mode.key, user.window.bar.modes.value) == ("tours", "route")
    for place in ((24.9400, 60.1680), (24.9500, 60.1700), (24.9440, 60.1660), (24.9450, 60.1715)):
        user.click(place)
    plan = mode.state.plan
    assert plan == plan_tour(mode.network, [each.place for each in mode.inputs.places]) and plan.optimal
    assert len(mode.order.rows) == 5 and mode.card.figures.facts == [("Places", "4")]
    user.drag(marker(user, 1), (24.9490, 60.1690), (24.9480, 60.1680))
    assert mode.state.plan.cost != plan.cost
    user.keys("Ctrl+Z")
    assert mode.state.plan is plan
    user.right_click(marker(user, 1), "End here")
    assert not mode.state.plan.closed and mode.state.plan.order[-1] == plan.order[plan.rows.index(1)]
    state = mode.state
    user.save_and_reopen(tmp_path / "tour.routescope")
    assert user.mode is mode and mode.state == state and mode.card.figures
    user.press("Reach")
    assert (user.mode.key, user.mode.inputs.question) == ("route", "reach")


def test_the_methods_are_compared_beside_the_bound(user, mode):
    user.press("Load example")
    table = user.tab("Compare methods").table
    user.press("Run every method")
    costs = {each.method: each.plan.cost for each in mode.comparison.outcomes if each.plan}
    assert len(table.rows) == 8 and "brute-force" not in costs
    assert (
        costs["auto"] == pytest.approx(costs["lin-kernighan"]) and costs["auto"] <= costs["nearest-neighbour"]
    )
    user.click_row(table, 1)
    assert mode.state.method == "nearest-neighbour" and "No tour is below" in mode.card.figures.note


def test_a_dropped_tsplib_file_untangles_on_the_canvas_and_can_be_stopped(user, tmp_path):
    points = np.random.default_rng(0).integers(0, 10_000, (1_200, 2))
    rows = "".join(f"{number} {x} {y}\n" for number, (x, y) in enumerate(points, 1))
    (path := tmp_path / "dots.tsp").write_text(
        f"DIMENSION: 1200\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n{rows}"
    )
    user.window.open(path)
    user.until(lambda: user.mode.key == "tours" and user.mode.view and user.mode.view.plan)
    mode = user.mode
    assert mode.is_solving and mode.card.figures.badge == "The best so far"
    user.press("Stop and keep the best")
    assert len(mode.view.course) == len(mode.state.plan.order) == 1_200
    assert user.export("Plan", tmp_path / "dots.tour").read_text().count("\n") == 1_207
