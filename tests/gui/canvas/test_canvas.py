import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QNativeGestureEvent, QPointingDevice, QWheelEvent
from PySide6.QtWidgets import QApplication

from routescope.core import kernel_loading
from routescope.core.airports import air_map
from routescope.core.graph.closures import link_name
from routescope.core.kernel_loading import Kernel
from routescope.gui import theme
from routescope.gui.canvas.drawing import Drawing
from routescope.gui.canvas.overlays.decorations import scale_bar
from routescope.gui.canvas.overlays.markers import Marker
from routescope.gui.canvas.tiles import kernels
from support import write_square
from support.pixels import colour_at, looks_like, share_like


def test_the_wheel_zooms_at_the_cursor(user):
    point, before = QPointF(300, 200), user.canvas.viewport
    nothing = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier, Qt.ScrollPhase.NoScrollPhase
    QApplication.sendEvent(user.canvas, QWheelEvent(point, point, QPoint(), QPoint(0, 240), *nothing, False))
    user.settle()
    assert user.canvas.viewport.scale > 1.5 * before.scale
    assert user.canvas.viewport.to_world(300, 200) == pytest.approx(before.to_world(300, 200), abs=1e-9)


def test_a_pinch_zooms_between_the_fingers(user):
    point, before = QPointF(300, 200), user.canvas.viewport
    places = point, point, user.canvas.mapToGlobal(point)
    kind, device = Qt.NativeGestureType.ZoomNativeGesture, QPointingDevice.primaryPointingDevice()
    QApplication.sendEvent(user.canvas, QNativeGestureEvent(kind, device, 2, *places, 0.5, QPointF()))
    user.settle()
    assert user.canvas.viewport.scale == pytest.approx(1.5 * before.scale)
    assert user.canvas.viewport.to_world(300, 200) == pytest.approx(before.to_world(300, 200), abs=1e-9)


def test_dragging_and_keys_move_the_map_and_fit_brings_it_back(user):
    user.keys("Ctrl+0")
    node = user.window.stage.map.node_id(0)
    home = user.at(node)
    user.drag(QPoint(300, 300), QPoint(320, 310), QPoint(360, 330))
    assert user.at(node) - home == QPoint(60, 30) and not user.mode.inputs.points[0].place
    user.keys("Right")
    assert user.at(node) - home == QPoint(-60, 30)
    user.keys("+")
    user.press("Show the whole map")
    assert user.at(node) == home


def test_streets_have_the_right_aspect_and_the_scale_bar_is_true(user):
    """At 60.17° north, a degree of latitude is 111,195 m and one of longitude 55,311 m."""
    text, pixels = scale_bar(user.canvas.basemap, user.canvas.viewport)
    metres_a_pixel = float(text.removesuffix(" m")) / pixels
    step = user.at((24.95, 60.165)) - user.at((24.94, 60.175))
    assert (step.x() * metres_a_pixel, step.y() * metres_a_pixel) == pytest.approx((553, 1112), rel=0.02)


def test_vertices_show_their_state_in_both_schemes(new_user, tmp_path):
    user = new_user(write_square(tmp_path / "town"))
    user.right_click("2", "Close vertex 2")
    colours = theme.current()
    assert looks_like(colour_at(user, "2", 11), colours.weather)
    assert looks_like(colour_at(user, "5", 11), colours.cut_off)
    user.menu("View", "Classic colours")
    strongest = [int(np.argmax(colour_at(user, node, 11).getRgb()[:3])) for node in "125"]
    assert strongest == [0, 2, 1]  # red, blue and green


def test_the_legend_hides_a_kind(new_user, tmp_path):
    user = new_user(write_square(tmp_path / "town"))
    user.press(next(row for row in user.window.stage.panes.legend.rows if row.entry.layer == "cut_off"))
    assert not looks_like(colour_at(user, "5", 11), theme.current().cut_off)


def test_what_graphviewer_showed_is_a_layer(user):
    map = user.window.stage.map
    link = next(link for link in range(len(map.links)) if map.street_name(link) == "Bulevardi")
    user.window.session.edit_closures("Close", streets=(link_name(map, link),))
    user.window.stage.fit(map.link_ends([link]))
    user.settle()
    before = user.canvas.grab().toImage()
    for layer in ("Node ids", "Edge weights", "Direction arrows", "Dashed closed edges"):
        user.menu("View", layer)
        assert user.canvas.grab().toImage() != before
        user.menu("View", layer)
        assert user.canvas.grab().toImage() == before


def test_a_label_gives_way_to_a_pin(user):
    view = user.canvas.viewport
    label = next(
        each
        for each in user.canvas.labels()
        if each.spaced and 100 < view.to_screen(0, each.y / view.scale)[1] < 400
    )
    x, y = view.to_screen(label.x / view.scale, label.y / view.scale)
    user.mode.draw(
        Drawing(
            markers=[
                Marker(*user.canvas.basemap.projection.to_map(*view.to_world(x, y + 20)), "pin", "#ff0000")
            ]
        )
    )
    user.settle()
    assert user.canvas.labels() and label not in user.canvas.labels()


def test_search_and_hover_name_an_airport(new_user):
    user = new_user("us-airports")
    user.type(user.window.bar.search, "den")
    assert (user.at("DEN") - user.canvas.rect().center()).manhattanLength() < 3
    assert "Denver" in user.hover("DEN")
    user.type(user.window.bar.search, "Atlantis")
    assert "Atlantis" in user.window.stage.notice.text


def test_a_link_over_the_date_line_is_cut_there():
    ends = air_map("Pacific", [("NRT", "SFO")]).pieces.ends
    assert np.abs(ends[:, 0] - ends[:, 2]).max() < 20 and np.abs(ends[:, ::2]).min() >= 122
    assert ends[:, 1].max() == pytest.approx(48.6, abs=0.7)  # a great circle bends towards the pole


def test_the_dark_theme_reaches_the_map_and_the_route(user):
    user.press("Load example")
    user.player.skip()
    user.window.menus.actions["Dark"].trigger()
    user.settle()
    course = user.mode.answer.result.course.rows
    shown = [colour_at(user, tuple(row[:2])) for row in course]
    assert (
        theme.current().is_dark
        and sum(looks_like(each, theme.current().route) for each in shown) > len(shown) / 2
    )
    assert (
        user.window.grab()
        .scaled(1, 1, mode=Qt.TransformationMode.SmoothTransformation)
        .toImage()
        .pixelColor(0, 0)
        .lightness()
        < 90
    )


@pytest.mark.parametrize("source", ["helsinki", "us-airports"])
def test_a_search_painted_step_by_step_looks_like_one_painted_at_once(new_user, source):
    user = new_user(source)
    user.press("Load example")

    def picture_after(*shares):
        for share in shares:
            user.player.seek(share)
            user.settle()
        return user.canvas.grab().toImage()

    at_once = picture_after(1.0, 0.2)
    assert picture_after(0.0) != at_once
    assert picture_after(0.01, 0.05, 0.1, 0.11, 0.2) == at_once
    assert picture_after(0.3, 0.21, 0.2) == at_once


def test_the_first_seconds_need_no_kernel(new_user, monkeypatch):
    def refuse(*arguments):
        raise AssertionError("a kernel was called")

    user = new_user()
    user.press("Load example")
    for name, kernel in vars(kernels).items():
        if isinstance(kernel, Kernel) and not name.startswith("_"):
            monkeypatch.setattr(kernel, "_dispatcher", refuse)
    monkeypatch.setattr(kernel_loading, "_is_warming", True)
    user.window.stage.paint_again()
    for share in (0.1, 0.2, 0.15, 0.55, 1.0):
        user.player.seek(share)
        user.settle()
    course = user.mode.answer.result.course.rows
    assert share_like(user, [tuple(row[:2]) for row in course], theme.current().route) > 0.5


def test_the_old_tiles_stand_in_during_a_zoom(user):
    before, view = user.canvas.grab().toImage(), user.canvas.viewport
    user.canvas.move_to(view.zoomed(2 * view.scale, 0, 0))
    during = user.canvas.grab().toImage()
    assert not user.canvas.is_sharp
    positions = [(x, y) for x in range(60, 330, 7) for y in range(100, 240, 7)]
    alike = [looks_like(during.pixelColor(2 * x, 2 * y), before.pixelColor(x, y)) for x, y in positions]
    assert np.mean(alike) > 0.8
    user.settle()
    assert user.canvas.is_sharp
