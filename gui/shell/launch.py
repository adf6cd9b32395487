"""Start the window, and keep it alive through unexpected errors."""

import signal
import sys
from collections.abc import Callable
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QEvent, QObject, QTimer
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QDialog

from routescope.core.faults import record_fault
from routescope.core.project.storage import is_project
from routescope.gui.application import ensure_application
from routescope.gui.dialogs.information import show_fault
from routescope.gui.shell.jobs import SWITCH_INTERVAL_S
from routescope.gui.shell.warming import Warming
from routescope.gui.shell.window import Window


class FaultHandler:
    """An exception hook that keeps the work, and shows one dialog at a time."""

    def __init__(self, window: Window) -> None:
        self._window = window
        self.dialog: QDialog | None = None

    def __call__(self, kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        message = record_fault(error)
        print(message, file=sys.stderr)
        if self.dialog is None and self._window.isVisible():
            self.dialog = show_fault(self._window, message)
            self.dialog.finished.connect(self._forget)
            self._window.projects.keep_a_copy()

    def _forget(self) -> None:
        self.dialog = None


class _FileOpener(QObject):
    """A Mac's Finder sends the file that was double-clicked as an event, and not as an argument."""

    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self._window = window

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent) and is_project(Path(event.file())):
            self._window.open(event.file())
        return False


def run_window(begin: Callable[[Window], object]) -> None:
    """`begin` gives the window something to open. Returns when the window is closed."""
    application = ensure_application(on_screen=True)
    hook, interval = sys.excepthook, sys.getswitchinterval()
    sys.setswitchinterval(SWITCH_INTERVAL_S)
    window = Window()
    warming = Warming(window.stage)
    if sys.platform == "darwin":
        application.installEventFilter(_FileOpener(window))
    sys.excepthook = FaultHandler(window)
    interrupt = signal.signal(signal.SIGINT, lambda *_: QTimer.singleShot(0, window.close))
    # Python handles a signal only when it runs, which an idle window does not make it do.
    pulse = QTimer(window, interval=300)
    pulse.timeout.connect(lambda: None)
    pulse.start()
    try:
        begin(window)
        window.show()
        application.exec()
    finally:
        window.jobs.close()
        warming.stop()
        pulse.stop()
        signal.signal(signal.SIGINT, interrupt)
        sys.excepthook = hook
        sys.setswitchinterval(interval)
