"""Start-up.

From starting the process until the window has been painted, under Xvfb: for Routescope, with Helsinki's sharp
tiles; for the peer, an empty pyqtgraph `PlotWidget`. Warm starts are medians of seven, in turns. The very
first start has an empty cache, so the kernels compile while the window shows its progress.
"""

import compileall
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator

from harness import ROOT, Figure
from screen import virtual_screen

# The real command, with a probe on the canvas that prints what each paint shows. The probe imports
# early, so it first makes the two settings that the command makes before its imports.
ROUTESCOPE = """
import gc, os
gc.disable()
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
from routescope.cli.main import main
from routescope.gui.canvas.surface import MapSurface
paint = MapSurface.paintEvent
def probe(surface, event):
    paint(surface, event)
    print("map" if surface.is_sharp else "window", flush=True)
MapSurface.paintEvent = probe
main()
"""
PYQTGRAPH = """
import pyqtgraph
class Empty(pyqtgraph.PlotWidget):
    def paintEvent(self, event):
        super().paintEvent(event)
        print("map", flush=True)
application = pyqtgraph.mkQApp()
window = Empty()
window.resize(1440, 900)
window.show()
application.exec()
"""


def start(script: str, *arguments: str, **environment: str) -> dict[str, float]:
    """The seconds until each word is first printed, up to "map"."""
    began, seen = time.perf_counter(), dict[str, float]()
    command = [sys.executable, "-c", script, *arguments]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, text=True, env=os.environ | environment
    ) as process:
        assert process.stdout
        while "map" not in seen:
            word = process.stdout.readline().strip() or sys.exit("The window did not open.")
            seen.setdefault(word, time.perf_counter() - began)
        process.kill()
    return seen


def figures() -> Iterator[Figure]:
    for folder in ("api", "cli", "core", "gui"):
        compileall.compile_dir(ROOT / folder, quiet=1)  # as it is once installed, and as the peer is
    with virtual_screen(), tempfile.TemporaryDirectory() as cache:
        first = start(ROUTESCOPE, ROUTESCOPE_CACHE=cache)
        rounds = [
            [start(each, ROUTESCOPE_CACHE=cache) for each in (ROUTESCOPE, PYQTGRAPH)] for _ in range(8)
        ][1:]
    ours, peer = (statistics.median(each[side]["map"] for each in rounds) for side in (0, 1))
    window = statistics.median(each[0]["window"] for each in rounds)
    yield Figure(
        "A warm start, until the map shows",
        f"{ours:.2f} s, {ours / peer:.2f}× (the window at {window:.2f} s)",
        f"{peer:.2f} s",
        "at most 2×",
        ours <= 2 * peer,
    )
    yield Figure(
        "The very first start", f"the window at {first['window']:.1f} s, the map at {first['map']:.1f} s"
    )
