"""`routescope view`, which writes what it measures to the file in PROBE_FILE and then closes."""

import json
import os
import resource
import statistics
import time
from pathlib import Path

from routescope.cli.main import main
from routescope.gui.viewer.live import launch

VERTICES, CHANGES = int(os.environ["PROBE_VERTICES"]), int(os.environ["PROBE_CHANGES"])
PANS = bool(os.environ.get("PROBE_PANS"))


def pan_times(window, seconds):
    """The median and the 95th percentile of a frame, from the mouse's move until it is painted."""
    from PySide6.QtCore import QPoint, Qt
    from PySide6.QtTest import QTest

    canvas, times, end = window.canvas, [], time.perf_counter() + seconds
    QTest.mousePress(canvas, Qt.MouseButton.LeftButton, pos=QPoint(400, 300))
    while (began := time.perf_counter()) < end:
        QTest.mouseMove(canvas, QPoint(300 + abs(len(times) * 4 % 400 - 200), 300))
        canvas.repaint()
        times.append(time.perf_counter() - began)
        wait(lambda began=began: time.perf_counter() > began + 1 / 60)
    QTest.mouseRelease(canvas, Qt.MouseButton.LeftButton, pos=QPoint(500, 300))
    return statistics.median(times), statistics.quantiles(times, n=20)[-1]


def wait(condition):
    from PySide6.QtWidgets import QApplication

    while not condition():
        QApplication.processEvents()
        time.sleep(0.001)


def measure(application):
    (window,) = [each for each in application.topLevelWidgets() if hasattr(each, "feed")]
    canvas, recording = window.canvas, window.feed.recording
    wait(lambda: canvas.shown and len(canvas.shown.figure.scene.vertices) == VERTICES)
    canvas.repaint()
    facts = {"shown": time.time()}
    if PANS:
        facts["still"] = pan_times(window, 3)
        window.feed.reply("key", key="a")
        began, before = time.perf_counter(), recording.frame_count
        facts["busy"] = pan_times(window, 3)
        facts["rate"] = (recording.frame_count - before) / (time.perf_counter() - began)
    wait(lambda: recording.frame_count >= CHANGES + 1 and canvas.shown.figure.scene.position == recording.end)
    facts |= {"ended": time.time(), "megabytes": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000}
    Path(os.environ["PROBE_FILE"]).write_text(json.dumps(facts))
    window.close()


start = launch.ensure_application


def probed(**options):
    application = start(**options)
    application.exec = lambda: measure(application)
    return application


launch.ensure_application = probed
main()
