import pytest
from PySide6.QtCore import QPoint, QSize

from routescope import load_map
from routescope.core.errors import CancelledError
from routescope.core.monitor import Monitor
from routescope.core.paths.network import Network
from routescope.gui.application import ensure_application
from routescope.gui.canvas.drawing import Drawing
from routescope.gui.canvas.layers import Layers
from routescope.gui.canvas.projection import Viewport
from routescope.gui.canvas.snapshot import Pane, Snapshot, write_film, write_picture
from routescope.gui.canvas.tiles.basemap import BaseMap
from routescope.gui.canvas.tiles.tile import Picture
from routescope.gui.theme import LIGHT


class Impatient(Monitor):
    """Cancels at its third check in a stage."""

    def __init__(self, stage=""):
        super().__init__()
        self.at_stage, self.checks = stage, 0

    def check(self):
        self.checks += self.stage == self.at_stage
        if self.checks == 3:
            self.cancel()
        super().check()


@pytest.fixture
def snapshot(qapp):
    ensure_application()
    basemap = BaseMap(Network(load_map("helsinki")).conditions, Layers(), LIGHT)
    viewport = Viewport(width=200, height=200).fitted(basemap.render_index.bounds, 0)
    return Snapshot(QSize(200, 200), [Pane(QPoint(), viewport, Picture(basemap), Drawing())], [])


@pytest.mark.parametrize("suffix", [".png", ".svg", ".pdf"])
def test_a_picture_stops_when_cancelled(snapshot, tmp_path, suffix):
    with pytest.raises(CancelledError):
        write_picture(tmp_path / f"map{suffix}", snapshot, monitor=Impatient())
    assert not list(tmp_path.glob(f"*{suffix}*"))


@pytest.mark.parametrize(
    ("suffix", "stage"),
    [
        (".gif", "Drawing the animation"),
        (".gif", "Choosing colours"),
        (".gif", "Writing the animation"),
        (".webp", "Writing the animation"),
    ],
)
def test_an_animation_stops_in_every_stage(snapshot, tmp_path, suffix, stage):
    with pytest.raises(CancelledError):
        write_film(tmp_path / f"map{suffix}", [snapshot] * 5, Impatient(stage))
    assert not list(tmp_path.glob(f"*{suffix}*"))
