"""The world's airports in the window: the map that wraps, the globe, and picking among many."""

import numpy as np
import pytest
from PIL import Image
from PySide6.QtCore import QPoint

from routescope.gui import theme
from routescope.gui.canvas.globe import Globe
from routescope.gui.canvas.layers import Layers
from support.pixels import colour_at, looks_like, share_like


@pytest.fixture
def world(new_user):
    return new_user("world-airports")


def fly(user, start, goal):
    for field, place in zip(user.mode.inputs_panel.points.fields, (start, goal), strict=True):
        user.type(field, place)
    user.player.skip()
    user.settle()
    return user.mode.answer.result.course.rows


def assert_unbroken(user, course):
    pixels = np.array([user.at(tuple(row[:2])).toTuple() for row in course])
    assert np.abs(np.diff(pixels, axis=0)).max() < 40
    assert share_like(user, [tuple(row[:2]) for row in course], theme.current().route) > 0.7


def test_a_pacific_route_is_one_arc_on_both_projections_and_in_pictures(world, tmp_path):
    course = fly(world, "SYD", "LAX")
    assert_unbroken(world, course)
    world.press("Show the whole map")
    assert 200 < world.at("SYD").x() < world.at("LAX").x() < world.canvas.width() - 200
    world.press("Show as a globe")
    assert_unbroken(world, course)
    picture = Image.open(world.export("Picture", tmp_path / "globe.png")).convert("RGB")
    middle = world.at(tuple(course[len(course) // 2, :2])) * 2
    assert min(picture.getpixel((middle.x() + step, middle.y()))[0] for step in range(-6, 7)) < 50
    view = world.window.stage.view
    world.save_and_reopen(tmp_path / "pacific.routescope")
    assert world.canvas.viewport.globe and vars(world.window.stage.view) == pytest.approx(vars(view))


def test_panning_east_goes_on_for_ever(world):
    world.canvas.move_to(world.canvas.viewport.zoomed(4.0, 0, 0))
    world.settle()
    before, x = world.canvas.grab().toImage(), world.canvas.viewport.x
    for _ in range(4):
        world.drag(QPoint(600, 300), QPoint(500, 300), QPoint(240, 300))
    assert world.canvas.viewport.x == pytest.approx(x + 360)
    after, places = world.canvas.grab().toImage(), np.random.default_rng(1).integers(80, 480, (300, 2))
    assert (
        np.mean([looks_like(after.pixelColor(*at), before.pixelColor(*at)) for at in places.tolist()]) > 0.95
    )
    assert "Johannesburg" in world.hover("JNB")


@pytest.mark.parametrize("on_globe", [False, True])
def test_a_storm_is_drawn_across_the_date_line(world, on_globe):
    fly(world, "AKL", "HNL")
    world.window.stage.set_layer("globe", on_globe)
    world.press("Draw a storm")
    world.drag((174.0, -10.0), (-169.0, -10.0), (-169.0, -24.0), (174.0, -24.0))
    map, closed = world.window.stage.map, world.window.session.network.conditions.closed.nodes
    assert {"NAN", "APW", "TBU"} <= set(map.node_ids(np.flatnonzero(closed))) and closed.sum() < 40


def test_the_globe_turns_with_the_hand_and_hides_its_far_side(world):
    world.press("Show as a globe")
    world.canvas.move_to(world.canvas.viewport.centred(None, 0, 0))
    world.settle()
    assert looks_like(colour_at(world, (-20.0, -32.0)), theme.current().water)
    assert not world.canvas.rect().contains(world.at("SYD"))
    assert world.canvas.pick(QPoint(90, 480)) is None
    grip = world.at((0.0, 0.0))
    world.drag(grip, grip + QPoint(20, 0), grip + QPoint(60, 30))
    assert (world.at((0.0, 0.0)) - grip - QPoint(60, 30)).manhattanLength() < 5
    world.click("JNB")
    world.click("GRU")
    assert world.mode.answer.result.route.nodes == ["JNB", "GRU"]


def test_a_turning_globe_has_the_land_of_one_at_rest(world):
    world.window.stage.set_layers(Layers(edges=False, working=False, names=False, globe=True))
    world.settle()
    places = np.random.default_rng(2).integers((200, 40), (740, 520), (400, 2)).tolist()
    for lon, lat in ((-100, -45), (60, 80), (0, -90), (180, 0)):  # with land opposite the eye, too
        world.canvas.move_to(world.canvas.viewport.centred(None, lon, lat))
        rough = world.canvas.grab().toImage()
        assert not world.canvas.is_sharp and world.canvas.viewport.globe == Globe(lon, lat)
        world.settle()
        sharp = world.canvas.grab().toImage()
        assert np.mean([looks_like(rough.pixelColor(*at), sharp.pixelColor(*at)) for at in places]) > 0.9


def test_the_globe_follows_the_aircraft(world):
    world.press("Show as a globe")
    fly(world, "OPO", "SYD")
    before = world.canvas.viewport.globe
    world.player.seek(0.95)
    world.player.speed.setCurrentIndex(0)
    world.player.toggle()
    world.until(lambda: world.canvas.viewport.globe.lon > before.lon + 15 or not world.player.is_playing)
    assert world.canvas.viewport.globe.lon > before.lon + 15


def test_pointing_at_an_airport_lights_its_links_and_counts_the_flights(world):
    shapes = len(world.canvas.picture.shapes)
    assert "one flight away" in world.hover("DXB") and len(world.canvas.picture.shapes) > shapes
    world.hover((-120.0, -50.0))
    assert len(world.canvas.picture.shapes) == shapes


def test_a_click_takes_the_airport_that_is_named(world):
    fly(world, "OPO", "SYD")
    world.press("Close a vertex or airport")
    placed = world.canvas.markers.placed(world.canvas.viewport)
    tag = next(world.canvas.markers.markers[at] for at, _, _ in placed)
    world.click(world.at(tag) + QPoint(11, 4))
    assert tag.kind == "tag" and world.window.session.document.closures.nodes == (tag.text,)
    scale, view = world.canvas.viewport.scale, world.canvas.viewport
    for label in [each for each in world.canvas.labels() if each.node >= 0][:25]:
        at = QPoint(*(round(each) for each in view.to_screen(label.x / scale, label.y / scale)))
        if not world.canvas.markers.under(view, at, inert_too=True):
            assert world.window.stage.map.node_id(world.canvas.pick(at).node) == label.text


def test_closing_a_hub_tells_whom_it_cuts_off(world):
    world.right_click("PPT", "Close PPT")
    assert "BOB" in world.canvas.bubble.text and "BOB" in world.hover("PPT")
    counts = {row.entry.title: row.entry.count for row in world.window.stage.panes.legend.rows}
    assert counts["Of those, by closures"] == counts["Cut off from the rest"] - 46 > 20


def test_random_weather_spares_the_ends_of_the_route(world):
    world.window.session.edit_closures("Weather", weather_share=1.0)
    world.settle()
    fly(world, "Heathrow", "JFK")
    assert world.mode.answer.result.route.nodes == ["LHR", "JFK"]
    assert not world.window.session.document.closures.spared


def test_the_way_to_all_is_coloured_by_the_number_of_flights(world):
    world.type(world.mode.inputs_panel.points.fields[0], "OPO")
    world.press("A to all")
    world.press("Colour by the number of flights")
    world.player.skip()
    world.settle()
    rows = {row.entry.title: row.entry for row in world.window.stage.panes.legend.rows}
    map = world.window.stage.map
    assert rows["1 flight"].count == np.count_nonzero(map.links.tails == map.find_node("OPO"))
    assert looks_like(colour_at(world, "MRU"), rows["2 flights"].colour)
    assert "2 flights" in world.hover("MRU")
