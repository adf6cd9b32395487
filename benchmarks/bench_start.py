"""Start-up.

From starting the process until the map has been painted sharp, under Xvfb; for the peer, an empty pyqtgraph
`PlotWidget`. The very first start has no cache and no history, and shows Coquimbo under the first screen's
choices. A warm one comes after `routescope prepare`, and resumes on Helsinki. Each is the median of seven, in
turns.
"""

import compileall
import os
import signal
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator

from harness import ROOT, Figure
from routescope.core.folders import state_folder
from routescope.core.project.document import Project
from routescope.core.project.storage import write_project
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
        command, stdout=subprocess.PIPE, text=True, env=os.environ | environment, start_new_session=True
    ) as process:
        assert process.stdout
        while "map" not in seen:
            word = process.stdout.readline().strip() or sys.exit("The window did not open.")
            seen.setdefault(word, time.perf_counter() - began)
        os.killpg(process.pid, signal.SIGKILL)
    return seen


def figures() -> Iterator[Figure]:
    for folder in ("api", "cli", "core", "gui"):
        compileall.compile_dir(ROOT / folder, quiet=1)  # as it is once installed, and as the peer is
    subprocess.run([sys.executable, "-m", "routescope", "prepare"], stdout=subprocess.DEVNULL, check=True)
    with virtual_screen(), tempfile.TemporaryDirectory() as scratch:
        write_project(state_folder("settings") / "last.routescope", Project())

        def turn(number: int) -> list[float]:
            new = {f"ROUTESCOPE_{name}": f"{scratch}/{name}{number}" for name in ("CACHE", "STATE")}
            return [each["map"] for each in (start(ROUTESCOPE, **new), start(ROUTESCOPE), start(PYQTGRAPH))]

        first, warm, peer = map(
            statistics.median, zip(*[turn(number) for number in range(8)][1:], strict=True)
        )
    yield Figure(
        "A warm start", f"{warm:.2f} s, {warm / peer:.2f}×", f"{peer:.2f} s", "at most 2×", warm <= 2 * peer
    )
    shown = f"{first:.2f} s, {first / warm:.2f}× a warm one"
    yield Figure("The very first start", shown, "", "at most 1.5×", first <= 1.5 * warm)
