"""Frames.

The real window at 1600×1000 under Xvfb, with a route and its search on show. A frame is timed from the
mouse event, or the tick of the player, until the X server has the pixels; frames start 16 ms apart, and
tiles are painted meanwhile as in use. Each figure is the 95th percentile over 600 frames, less any that
paint nothing. Animating plays Dijkstra's search, the route and the car. The bare copy is a widget that only
draws one 1600×1000 image, timed in the same way, in turns with ours. pyqtgraph's `GraphItem` draws the
edges alone, and is timed over fewer frames. The region is generated: 16 copies of Porto, joined.
"""

import math
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt
from PySide6.QtGui import QCursor, QImage, QMouseEvent, QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import QApplication, QWidget

from harness import Figure, data
from region import write_region
from routescope import Map
from routescope.gui.application import ensure_application
from routescope.gui.canvas.surface import MapSurface
from routescope.gui.shell.launch import SWITCH_INTERVAL_S
from routescope.gui.shell.window import Window
from screen import virtual_screen

SIZE = 1600, 1000
ROUNDS, FRAMES = 3, 200
Step = Callable[[int], object]
LEFT, NO_BUTTON, NO_KEYS = Qt.MouseButton.LeftButton, Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier


class BareCopy(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.image = QImage(*SIZE, QImage.Format.Format_RGB32)
        self.image.fill(0xDDDDDD)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.drawImage(0, 0, self.image)


_paints, _paint = 0, MapSurface.paintEvent


def _counted_paint(surface: MapSurface, event: QPaintEvent) -> None:
    global _paints
    _paints += 1
    _paint(surface, event)


def counting_paints() -> None:
    MapSurface.paintEvent = _counted_paint


def frame_times(widget: QWidget, step: Step, count: int) -> list[float]:
    widget.resize(*SIZE)
    widget.show()
    widget.raise_()
    for _ in range(10):
        QApplication.sync()
        time.sleep(0.01)
    times = []
    for index in range(count):
        began = time.perf_counter()
        painted = _paints
        step(index)
        QApplication.processEvents()
        QApplication.sendPostedEvents()
        QCursor.pos()  # a round trip, which the X server answers once it has drawn
        spent = time.perf_counter() - began
        if _paints > painted or not isinstance(widget, Window):
            times.append(spent)
        time.sleep(max(0.016 - spent, 0))
    return times


def settle(window: Window) -> None:
    while window.jobs.is_busy() or window.stage.canvas.is_gliding:
        QApplication.processEvents()
        time.sleep(0.002)


def gestures(window: Window) -> dict[str, Step]:
    canvas, middle = window.stage.canvas, QPointF(520, 420)

    def mouse(kind: QEvent.Type, at: QPointF, button: Qt.MouseButton) -> None:
        QApplication.sendEvent(canvas, QMouseEvent(kind, at, at, button, LEFT, NO_KEYS))

    def pan(index: int) -> None:
        """A figure of eight, at up to 25 pixels a frame."""
        turn = 2 * math.pi * index / FRAMES
        at = middle + QPointF(500 * math.sin(turn), 300 * math.sin(2 * turn))
        if index == 0:
            mouse(QEvent.Type.MouseButtonPress, at, LEFT)
        mouse(QEvent.Type.MouseMove, at, NO_BUTTON)
        if index == FRAMES - 1:
            mouse(QEvent.Type.MouseButtonRelease, at, LEFT)

    def zoom(index: int) -> None:
        """A notch every tenth frame, five in and five out; the frames between them glide."""
        if index % 10 == 0:
            notch = QPoint(0, 120 if index // 50 % 2 == 0 else -120)
            phase = Qt.ScrollPhase.NoScrollPhase
            QApplication.sendEvent(
                canvas, QWheelEvent(middle, middle, QPoint(), notch, NO_BUTTON, NO_KEYS, phase, False)
            )

    def animate(index: int) -> None:
        if not window.stage.player.is_playing:
            window.stage.player.toggle()

    return {"panning": pan, "zooming": zoom, "animating": animate}


def beside_bare_copy(window: Window, bare: BareCopy, step: Step) -> tuple[float, float]:
    """The 95th percentiles of a gesture's frames and of the bare copy's, in turns."""
    window.stage.player.skip()
    window.mode.fit()
    ours, copies = [], []
    for _ in range(ROUNDS):
        settle(window)
        ours += frame_times(window, step, FRAMES)
        window.stage.player.toggle() if window.stage.player.is_playing else settle(window)
        copies += frame_times(bare, lambda _: bare.update(), FRAMES)
        bare.hide()
    return float(np.percentile(ours, 95)), float(np.percentile(copies, 95))


def graph_item_p95(map: Map, frames: int) -> float:
    import pyqtgraph

    view = pyqtgraph.PlotWidget()
    edges = np.column_stack([map.links.tails, map.links.heads])
    view.addItem(pyqtgraph.GraphItem(pos=np.column_stack([map.x, map.y]), adj=edges, size=0, symbolPen=None))
    shift = float(np.ptp(map.x)) / 100
    times = frame_times(view, lambda index: view.getViewBox().translateBy(x=shift * (-1) ** index), frames)
    view.close()
    return float(np.percentile(times, 95))


def measure(title: str, source: Path, peer_frames: int) -> Iterator[Figure]:
    counting_paints()
    window, bare = Window(), BareCopy()
    window.resize(*SIZE)
    window.show()
    window.open(source)
    settle(window)
    assert window.mode and window.stage.map
    window.stage.notice.dismiss()
    window.mode.load_example()
    settle(window)
    results = {name: beside_bare_copy(window, bare, step) for name, step in gestures(window).items()}
    map = window.stage.map
    window.close_without_asking()
    for name, (own, copy) in results.items():
        peer = f"bare copy {copy * 1000:.1f} ms"
        yield Figure(
            f"{title}, {name}",
            f"{own * 1000:.1f} ms, {own / copy:.2f}×",
            peer,
            "at most 1.5×",
            own <= 1.5 * copy,
        )
    worst, peer_s = max(own for own, _ in results.values()), graph_item_p95(map, peer_frames)
    yield Figure(
        f"{title}, the slowest of the three",
        f"{peer_s / worst:,.0f}× quicker",
        f"`GraphItem` {peer_s * 1000:,.0f} ms",
        "5×",
        peer_s >= 5 * worst,
    )


def figures() -> Iterator[Figure]:
    with virtual_screen(), tempfile.TemporaryDirectory() as scratch:
        ensure_application(on_screen=True)
        sys.setswitchinterval(SWITCH_INTERVAL_S)
        yield from measure("Porto", data("streets", "porto"), 30)
        yield from measure("Region", write_region(Path(scratch), 16), 4)
