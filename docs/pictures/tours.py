import tempfile
from pathlib import Path

import numpy as np


def make(studio):
    """Generated points, in clusters."""
    random = np.random.default_rng(3)
    centres = random.random((14, 2)) * (1500, 900)
    points = np.r_[
        centres.repeat(40, axis=0) + random.normal(0, 55, (560, 2)), random.random((240, 2)) * (1500, 900)
    ]
    user = studio.user()
    user.press("Tour")
    user.mode.controls.effort.fields["time_limit_s"].setValue(8)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "generated points.csv"
        path.write_text("x,y\n" + "".join(f"{10 * x:.0f},{10 * y:.0f}\n" for x, y in points))
        user.will_choose(path)
        user.press("A file…")
        studio.save("tours", user.window)
