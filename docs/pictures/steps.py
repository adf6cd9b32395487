"""The steps panel, the two walk-throughs that use it, the lab, and the README's animations."""

import shutil
import tempfile
from pathlib import Path

from PySide6.QtGui import QImage

from routescope import ALGORITHMS, Monitor
from routescope.core.sketches.gallery import GALLERY
from routescope.gui.canvas.snapshot import write_frames


def romania(studio, **looks):
    user = studio.user(**looks)
    user.window.editor.open_example(GALLERY["romania"])
    user.settle()
    user.keys("[")
    return user


def press(user, key, times=1):
    for _ in range(times):
        user.keys(key)


def grabbed(user, widget):
    user.settle()
    return widget.grab().toImage().convertToFormat(QImage.Format.Format_RGB32)


def panel(studio):
    user = romania(studio, size=(1440, 800))
    press(user, "]")
    press(user, "PgUp", 4)
    studio.save("steps", user.window)
    user.window.editor.open(GALLERY["negative-edge"].sketch, "S", "T", "floyd-warshall")
    user.settle()
    user.keys("[")
    while "beats" not in user.window.guide.controls.panel.sheet.moment.text:
        user.keys("PgDown")
    studio.save("steps-matrix", user.window.guide.area)


def lecture(studio):
    """In Present, which is also the README's animation."""
    user = romania(studio, size=(1280, 720))
    user.keys("F5")
    user.window.showNormal()  # there is no screen to fill
    user.window.resize(1280, 720)
    frames, sheet = [grabbed(user, user.window)], user.window.guide.controls.panel.sheet
    while sheet.moment.phase != "Result":
        user.keys("PgDown")
        frames.append(grabbed(user, user.window))
    times = [1700] * (len(frames) - 1) + [3500]
    write_frames(studio.images / "steps.gif", frames, lambda frame: frame, Monitor(), times)
    user.click("Fagaras")
    user.keys("PgDown")
    studio.save("steps-present", user.window)
    user.press("Your turn")
    user.click("Bucharest")
    studio.save("steps-turn", user.window)


def city(studio):
    user = studio.user("coquimbo", "dark", (1300, 760))
    user.press("Load example")
    stage, frames = user.window.stage, []
    user.window.show_map_alone(True)
    user.window.resize(960, 680)
    user.settle()
    user.mode.fit()
    for step in range(61):
        user.player.seek(step / 60 * 0.7)
        frames.append(grabbed(user, stage.canvas))
    write_frames(
        studio.images / "city-search.gif", frames, lambda frame: frame, Monitor(), [100] * 60 + [2200]
    )

    user = studio.user(size=(1440, 800))
    user.press("Load example")
    user.press(user.mode.inputs_panel.algorithm.buttons["astar"])
    user.player.seek(0.2)
    user.press("Steps")
    user.keys("PgDown")
    studio.save("steps-city", user.window.guide.area)


def debugging(studio):
    script = Path(shutil.copy(studio.examples / "my_dijkstra.py", tempfile.mkdtemp()))
    user = romania(studio, size=(1440, 800))
    user.will_choose(script)
    user.window.guide.open_script()
    user.settle()
    studio.save("own-wrong", user.window)
    user.press("Check")
    user.press("Show it on that graph")
    studio.save("own-check", user.window.guide.area)
    script.write_text(script.read_text().replace("if v not in dist:", "if dist[u] + w < dist[v]:"))
    user.until(lambda: user.mode.answer.error)
    user.settle()
    studio.save("own-traceback", user.window.guide.area)
    del ALGORITHMS["mine"]


def lab(studio):
    user = studio.user(size=(1280, 800))
    dialog = user.window.show_lab()
    user.until(dialog.run_button.isEnabled)
    for name, box in dialog.setup.boxes.items():
        box.setChecked(name in ("dijkstra", "astar", "bfs", "best-first", "floyd-warshall"))
    dialog.setup.form.fields["seeds"].setValue(2)
    dialog.resize(1240, 760)
    user.press(dialog.run_button)
    user.until(lambda: not dialog.jobs.is_busy(), 600)
    studio.save("lab", dialog)


def make(studio):
    for part in (panel, lecture, city, debugging, lab):
        part(studio)
