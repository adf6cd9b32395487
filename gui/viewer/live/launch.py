"""Shows a feed of lines in a window, or draws it without one."""

import signal
import sys
from pathlib import Path

from PySide6.QtCore import QSize

from routescope.core.monitor import Monitor
from routescope.core.recordings.feed import Feed
from routescope.gui import theme
from routescope.gui.application import ensure_application
from routescope.gui.shell.jobs import SWITCH_INTERVAL_S
from routescope.gui.viewer.live.painter import write_drawing


def _save(feed: Feed, path: Path) -> None:
    write_drawing(path, feed.recording, feed.recording.end, QSize(*feed.hello.size), theme.LIGHT, Monitor())


def draw_without_window(feed: Feed, picture: Path | None) -> None:
    """Returns once the lines have ended, and the `picture` of their last state is written."""
    ensure_application()
    feed.save = lambda path: _save(feed, path)
    feed.has_ended.wait()
    if picture:
        _save(feed, picture)


def show_in_window(feed: Feed) -> None:
    """Returns once the window is closed and the lines have ended, as the program would die of a shut pipe."""
    from routescope.gui.viewer.live.window import LiveWindow

    application = ensure_application(on_screen=True)
    sys.setswitchinterval(SWITCH_INTERVAL_S)
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    feed.save = lambda path: _save(feed, path)
    window = LiveWindow(feed)
    window.show()
    application.exec()
    window.jobs.close()
    if feed.file is None:
        feed.has_ended.wait()
