"""Write a result, the view or its animation to a file."""

from pathlib import Path

from routescope.core.formats.reports.report import Report
from routescope.core.monitor import Monitor
from routescope.gui.canvas.snapshot import FILM_FRAME_MS, write_film, write_picture
from routescope.gui.shell.stage import Stage

_MOST_FRAMES = 150


def write_result(path: Path, report: Report, monitor: Monitor | None = None) -> list[str]:
    """Returns warnings."""
    if path.suffix.lower() == ".pdf":
        from routescope.gui.exports.printing import write_pdf

        return write_pdf(path, report, monitor)
    from routescope.core.formats.reports.writing import write_report

    write_report(path, report, monitor)
    return []


class ViewExport:
    """Takes what the stage shows now, to be written from any thread."""

    def __init__(self, stage: Stage, as_film: bool) -> None:
        animation = stage.player.animation
        frames = min(round(animation.seconds * 1000 / FILM_FRAME_MS) + 2, _MOST_FRAMES) if animation else 0
        self._film = stage.film(frames) if as_film else []
        self._still = stage.snapshot()

    def write(self, path: Path, monitor: Monitor) -> None:
        if self._film:
            write_film(path, self._film, monitor)
        elif self._still:
            write_picture(path, self._still, monitor=monitor)
