"""The globe for the README, and the flat map for docs/world.md."""

from dataclasses import replace

import numpy as np
from PIL import Image
from PySide6.QtCore import QPoint, QSize

from routescope.core.graph.closures import Area
from routescope.core.monitor import Monitor
from routescope.core.paths.inputs import Point, RouteInputs
from routescope.gui.canvas.globe import Globe
from routescope.gui.canvas.projection import Viewport
from routescope.gui.canvas.snapshot import Pane, Snapshot, snapshot_image

SIZE = QSize(1200, 860)


def storm(lon, lat, across, down):
    """A made-up front, with a ragged edge."""
    turn = np.linspace(0, 2 * np.pi, 110, endpoint=False)
    reach = 1 + 0.12 * np.sin(3 * turn + 1) + 0.07 * np.sin(5 * turn) + 0.035 * np.sin(9 * turn)
    x, y = across * reach * np.cos(turn), down * reach * np.sin(turn)
    return Area("storm", tuple(zip((lon + x + 0.3 * y).tolist(), (lat + y).tolist(), strict=True)))


def fly(user, start, goal):
    for field, place in zip(user.mode.inputs_panel.points.fields, (start, goal), strict=True):
        user.type(field, place)
    user.player.skip()
    user.settle()


def make(studio):
    user = studio.user("world-airports", "dark")
    stage = user.window.stage
    stage.set_layers(replace(stage.layers, globe=True, names=False, cut_off=False))
    user.window.session.edit_closures("Draw a storm", areas=(storm(71, 15, 6.5, 7.5),))
    user.mode.edit(RouteInputs((Point("DXB"), Point()), "reach", reach_min=590), "Reach")
    user.settle()
    user.player.seek(0.97)
    user.settle()
    basemap, drawing = user.canvas.basemap, user.canvas.drawing
    basemap.dimming = 0.2  # a poster can show more of the land than a lesson should
    view = Viewport(0, 0, 6.95, SIZE.width(), SIZE.height(), Globe(60, 25))
    snapshot = Snapshot(SIZE, [Pane(QPoint(), view, drawing.picture(basemap), drawing)], [])
    snapshot_image(snapshot, 1.25, Monitor()).save(str(path := studio.images / "globe.png"))
    # Seven bits a channel look the same, and make a smaller file.
    Image.open(path).convert("RGB").point(lambda value: value & 0xFE).save(path, optimize=True)

    user = studio.user("world-airports")
    fly(user, "SYD", "LAX")
    user.canvas.zoom_by(0.6)
    user.settle()
    studio.save("world", user.window)
