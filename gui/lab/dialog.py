"""The algorithm lab's window."""

import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QDialog, QMenu, QProgressBar, QScrollArea, QWidget

from routescope.core import wording
from routescope.core.errors import CancelledError, InputError, RoutescopeError
from routescope.core.formats.reports.writing import write_report
from routescope.core.lab.experiment import Experiment
from routescope.core.lab.jobs import find_experiment
from routescope.core.lab.report import lab_report
from routescope.core.lab.results import Results
from routescope.core.lab.running import conduct
from routescope.core.monitor import Monitor
from routescope.core.paths.network import Network
from routescope.gui.application import ensure_application
from routescope.gui.lab.picture import write_charts
from routescope.gui.lab.results_panel import ResultsPanel
from routescope.gui.lab.setup_panel import SetupPanel
from routescope.gui.shell.jobs import JobRunner
from routescope.gui.tables.choosers import choose_target
from routescope.gui.widgets.basics import ElidedLabel, boxed, button, column, row, rule
from routescope.gui.widgets.notice import Notice

_TABLE_FORMATS = {"Excel workbook (*.xlsx)": "xlsx", "CSV (*.csv)": "csv"}
_CHART_FORMATS = {"PNG picture (*.png)": "png", "SVG drawing (*.svg)": "svg", "PDF document (*.pdf)": "pdf"}
_SIDE_WIDTH = 300
_REDRAW_S = 0.7  # drawing takes the interpreter from the methods that are being timed


class LabDialog(QDialog):
    """`current_network` gives the window's network, or None. Each job keeps its last results."""

    def __init__(
        self, parent: QWidget | None, current_network: Callable[[], Network | None], job: str = "route"
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Algorithm lab")
        self.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)
        self._current_network = current_network
        self._kept: dict[str, Results] = {}
        self._monitor: Monitor | None = None  # of the experiment that is running
        self._is_ready, self._drawn_at = False, 0.0
        self.jobs = JobRunner(self)
        self.jobs.ticked.connect(self._on_tick)
        self.destroyed.connect(self.jobs.close)
        ensure_application().aboutToQuit.connect(self.jobs.close)

        self.setup, self.panel, self.notice = SetupPanel(), ResultsPanel(), Notice(closable=True)
        self.setup.jobs.chosen.connect(self.show_job)
        self.setup.changed.connect(self._on_edit)
        self.run_button = button("Run", self._run, "play", primary=True)
        self.stop_button = button("Stop", self._stop, "square")
        self.export_button = button("Export", lambda: None, "download")
        menu = QMenu(self.export_button)
        menu.addAction("Charts as PNG, SVG or PDF…", self._choose_charts)
        menu.addAction("Table as xlsx or CSV…", self._choose_table)
        self.export_button.setMenu(menu)
        self.status, self._progress = ElidedLabel("muted"), QProgressBar(textVisible=False, maximum=1000)
        self._lay_out()
        self.show_job(job)

    def _lay_out(self) -> None:
        side = QScrollArea(widgetResizable=True)
        side.setWidget(self.setup)
        side.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        side.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        left = boxed(
            column(side, column(self.notice, self.run_button, self.stop_button, margins=(16, 0, 16, 14)))
        )
        left.setFixedWidth(_SIDE_WIDTH)
        self._progress.setFixedWidth(220)
        self._progress.setAccessibleName("Progress")
        close = button("Close", self.reject)
        foot = row(self.status, self._progress, self.export_button, close, spacing=8, margins=(16, 8, 16, 8))
        foot.setStretch(0, 1)
        self.setLayout(
            layout := column(row(left, rule(True), self.panel, spacing=0), rule(), foot, spacing=0)
        )
        layout.setStretch(0, 1)
        room = self.screen().availableSize()
        self.resize(min(1240, room.width() - 40), min(800, room.height() - 50))

    def show_job(self, job: str) -> None:
        """A running experiment goes on, and keeps the window."""
        if self._monitor:
            return
        self._is_ready = False
        self.setup.await_job(job)
        self.panel.show_results(self._kept.get(job))
        self.notice.dismiss()
        self.status.setText("Loading the methods…")
        self.jobs.start(
            "load", lambda _: find_experiment(job), partial(self._on_loaded, job), self._on_failure
        )
        self._show_state()

    def _on_loaded(self, job: str, experiment: Experiment) -> None:
        self._is_ready = True
        self.setup.show_job(job, experiment)
        self._show_state()

    def _on_edit(self) -> None:
        try:
            self.status.setText(f"{wording.count(self.setup.read().completed().run_count, 'run')} to make.")
            self.notice.dismiss()
        except InputError as error:
            self.status.setText(str(error))

    def _run(self) -> None:
        try:
            setup = self.setup.read()
        except InputError as error:
            self.notice.tell(str(error))
            return
        self.notice.dismiss()
        needs_map = setup.job != "route" or self.setup.on_map.isChecked()
        work = partial(conduct, setup, self._current_network() if needs_map else None)
        self._monitor, self._drawn_at = self.jobs.start("run", work, self._on_done, self._on_failure), 0.0
        self.status.setText("Starting…")
        self._progress.setValue(0)
        self._show_state()
        self.stop_button.setFocus()

    def _stop(self) -> None:
        self.jobs.cancel("run")
        self._on_tick()

    def _on_tick(self) -> None:
        if (monitor := self._monitor) is None:
            return
        self.status.setText("Stopping…" if monitor.cancelled else monitor.stage)
        self._progress.setValue(round(1000 * (monitor.fraction or 0)))
        is_new = monitor.best is not None and monitor.best is not self.panel.results
        if is_new and time.monotonic() - self._drawn_at > _REDRAW_S:
            self._keep(monitor.best)
            self._drawn_at = time.monotonic()

    def _keep(self, results: Results | None) -> None:
        if results and any(run.outcome != "skipped" for run in results.runs):
            self._kept[results.setup.job] = results
            self.panel.show_results(results)
            self.notice.tell(results.note, "info")

    def _on_done(self, results: Results) -> None:
        self._end_run()
        done, total = len(results.runs), wording.count(results.setup.run_count, "run")
        skipped = sum(run.outcome == "skipped" for run in results.runs)
        made = (
            f"Made {done - skipped:,} of {total}, and skipped {skipped:,}." if skipped else f"Made {total}."
        )
        self.status.setText(made if results.is_complete else f"Stopped after {done:,} of {total}.")
        if results.runs and all(run.quality is None for run in results.runs):
            self.notice.tell(f"No run gave an answer. {results.runs[0].reason}", "warning")

    def _on_failure(self, error: RoutescopeError) -> None:
        self._end_run()
        self.status.setText("Stopped.")
        if not isinstance(error, CancelledError):
            self.notice.tell(str(error))

    def _end_run(self) -> None:
        monitor, self._monitor = self._monitor, None
        self._keep(monitor.best if monitor else None)
        had_focus = self.stop_button.hasFocus()
        self._show_state()
        if had_focus:
            self.run_button.setFocus()

    def _show_state(self) -> None:
        is_running = self._monitor is not None
        self.setup.setEnabled(not is_running)
        self.run_button.setEnabled(self._is_ready)
        self.run_button.setVisible(not is_running)
        self.stop_button.setVisible(is_running)
        self._progress.setVisible(is_running)
        self.export_button.setEnabled(not is_running and self.panel.results is not None)

    def _choose_charts(self) -> None:
        choose_target(self, f"{self.setup.jobs.value}-charts", self.export, _CHART_FORMATS)

    def _choose_table(self) -> None:
        choose_target(self, f"{self.setup.jobs.value}-results", self.export, _TABLE_FORMATS)

    def export(self, path: Path) -> None:
        """The charts or the table, as the suffix says."""
        if (results := self.panel.results) is None:
            return

        def saved(_: object = None) -> None:
            self.status.setText(f"Saved {path.name}.")

        def failed(error: RoutescopeError) -> None:
            self.notice.tell(str(error))

        if path.suffix.lower()[1:] not in _CHART_FORMATS.values():
            self.jobs.start(
                "export", lambda _: write_report(path, lab_report(results)), saved, failed, patient=True
            )
            return
        try:
            write_charts(path, results, self.panel.view)
            saved()
        except InputError as error:
            failed(error)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape and self._monitor:
            self._stop()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and not self._monitor:
            self.run_button.click()
        else:
            super().keyPressEvent(event)

    def done(self, result: int) -> None:
        """Closing stops the experiment. Its rows so far are there if the window is shown again."""
        self.jobs.cancel("run")
        super().done(result)
