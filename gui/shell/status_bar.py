"""The foot of the window: a hint for the next click, and the progress of work."""

import time

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressBar, QWidget

from routescope.core.kernel_loading import awaited_kernels
from routescope.gui.shell.jobs import Job, JobRunner
from routescope.gui.widgets.basics import ElidedLabel, boxed, configured, label, native_keys, row, tool_button

_QUIET_S = 0.2  # work that ends sooner shows no progress
_MESSAGE_MS = 5000
_MOST_LETTERS = 70


class StatusBar(QWidget):
    def __init__(self, jobs: JobRunner) -> None:
        super().__init__()
        self._jobs, self._hint = jobs, ""
        self._seen: tuple[Job | None, float] = None, 0.0
        self.text, self.stage = ElidedLabel("small"), label(kind="small")
        self.bar = configured(QProgressBar(), textVisible=False, accessibleName="Progress")
        self.bar.setFixedWidth(140)
        self.cancel_button = tool_button("Cancel", lambda: jobs.cancel(), kind="link")
        self.progress = boxed(row(self.stage, self.bar, self.cancel_button, spacing=10))
        self.progress.hide()
        self.setLayout(layout := row(self.text, self.progress, margins=(14, 0, 8, 0)))
        layout.setStretch(0, 1)
        self.setFixedHeight(28)
        self._message = QTimer(self, singleShot=True, interval=_MESSAGE_MS)
        self._message.timeout.connect(lambda: self.text.setText(self._hint))
        jobs.ticked.connect(self._show_progress)

    def set_hint(self, hint: str) -> None:
        if (hint := native_keys(hint)) != self._hint:
            self._hint = hint
            self._message.stop()
            self.text.setText(hint)

    def tell(self, message: str) -> None:
        """For a few seconds, in place of the hint."""
        self.text.setText(message)
        self._message.start()

    def _show_progress(self) -> None:
        job = self._jobs.shown
        if job is not self._seen[0]:
            self._seen = job, time.monotonic()
        is_shown = job is not None and (
            self.progress.isVisible() or time.monotonic() - self._seen[1] > _QUIET_S
        )
        awaited = awaited_kernels() if self._jobs.is_busy() else ""
        self.progress.setVisible(is_shown or bool(awaited))
        if awaited:
            self.stage.setText(awaited)
            self.bar.setMaximum(0)
        elif job and is_shown:
            fraction = job.monitor.fraction
            self.stage.setText(
                "Stopping…" if job.monitor.cancelled else (job.monitor.stage or job.title)[:_MOST_LETTERS]
            )
            self.bar.setMaximum(0 if fraction is None else 1000)
            self.bar.setValue(round((fraction or 0) * 1000))
