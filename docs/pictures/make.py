"""Run the scripts beside this one, all or those named. See README.md."""

import importlib
import os
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
NAMES = sorted(path.stem for path in HERE.glob("*.py") if path.stem != "make")


class Studio:
    images, examples = HERE.parent / "images", HERE.parent / "examples"

    def __init__(self):
        self.windows = []

    def user(self, source="helsinki", theme="light", size=(1280, 760)):
        from routescope.gui.application import apply_theme
        from routescope.gui.shell.window import Window
        from support.window import User

        apply_theme(theme)
        self.windows.append(window := Window())
        window.resize(*size)
        window.show()
        user = User(window)
        user.open(source)
        return user

    def save(self, name, widget):
        from PIL import Image

        path = self.images / f"{name}.png"
        widget.grab().save(str(path))
        Image.open(path).convert("RGB").quantize(
            255, Image.Quantize.MAXCOVERAGE, kmeans=3, dither=Image.Dither.NONE
        ).save(path, optimize=True)


def main(names):
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    os.environ["ROUTESCOPE_STATE"] = tempfile.mkdtemp()
    sys.path.append(str(HERE.parent.parent / "tests"))
    from routescope.gui.application import ensure_application

    ensure_application()
    studio = Studio()
    try:
        for name in names or NAMES:
            importlib.import_module(name).make(studio)
    finally:
        for window in studio.windows:
            window.close_without_asking()


if __name__ == "__main__":
    main(sys.argv[1:])
