"""Asks which area of a country's extract to open, and cuts it out."""

import re
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QDialog, QDoubleSpinBox, QLineEdit, QProgressBar, QWidget

from routescope.core.download.extracting import DEFAULT_SIZE_KM, MAX_SIZE_KM, Cut, extract
from routescope.core.errors import CancelledError, RoutescopeError
from routescope.core.files import MEGABYTE
from routescope.core.messages import plain_text
from routescope.core.monitor import Monitor
from routescope.gui.dialogs.files import choose_target
from routescope.gui.shell.jobs import JobRunner
from routescope.gui.widgets.basics import ElidedLabel, boxed, button, column, label, row
from routescope.gui.widgets.notice import Notice

_LANE = "extract"
_BOX = re.compile(r"\s*,\s*".join([r"(-?\d+(?:\.\d+)?)"] * 4))


class ExtractDialog(QDialog):
    cut = Signal(object)  # a Cut
    wanted_whole = Signal()

    def __init__(self, parent: QWidget, jobs: JobRunner, source: Path, can_open_whole: bool) -> None:
        super().__init__(parent)
        self._jobs, self._source = jobs, source
        self._monitor: Monitor | None = None
        self.setWindowTitle("Open a part of this map")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.place, self.side = (
            QLineEdit(),
            QDoubleSpinBox(decimals=1, minimum=0.5, maximum=MAX_SIZE_KM, suffix=" km"),
        )
        self.place.setPlaceholderText("A town's name, or lat,lon, or south,west,north,east")
        self.place.setAccessibleName("Around")
        self.place.textChanged.connect(self._update)
        self.side.setValue(DEFAULT_SIZE_KM)
        self.side.setAccessibleName("Side of the square")
        self.notice, self._stage, self._bar = (
            Notice(),
            ElidedLabel("muted"),
            QProgressBar(maximum=1000, textVisible=False),
        )
        self._bar.setAccessibleName("Progress")
        self._progress = boxed(column(self._stage, self._bar, spacing=4))
        self.cut_button = button("Cut out and open…", self._start, primary=True)
        self.cut_button.setDefault(True)
        self.whole_button = button("Open all of it", self._open_whole)
        verdict = (
            ". Opening all of it takes minutes" if can_open_whole else ", which is more than can be opened"
        )
        told = f"{source.name} has {source.stat().st_size / MEGABYTE:,.0f} MB{verdict}. "
        fields = row(
            column(label("Around", "small"), self.place, spacing=3),
            column(label("Side of the square", "small"), self.side, spacing=3),
            spacing=10,
        )
        fields.setStretch(0, 1)
        self.setLayout(
            column(
                label(self.windowTitle(), "title"),
                label(told + "The area that you choose is saved as a map of its own.", "muted", wrap=True),
                fields,
                self.notice,
                self._progress,
                None,
                row(self.whole_button, None, button("Cancel", self.reject), self.cut_button, spacing=8),
                spacing=12,
                margins=(22, 18, 22, 18),
            )
        )
        self.whole_button.setVisible(can_open_whole)
        self.resize(560, 250)
        jobs.ticked.connect(self._update)
        self._update()

    def done(self, result: int) -> None:
        self._jobs.drop(_LANE)
        super().done(result)

    def _update(self) -> None:
        text, monitor = self.place.text().strip(), self._monitor
        for each in (self.place, self.whole_button):
            each.setEnabled(monitor is None)
        self.side.setEnabled(monitor is None and not _BOX.fullmatch(text))
        self.cut_button.setEnabled(monitor is None and bool(text))
        self._progress.setVisible(monitor is not None)
        if monitor:
            self._stage.setText(monitor.stage)
            self._bar.setValue(round(1000 * (monitor.fraction or 0)))

    def _start(self) -> None:
        text = self.place.text().strip()
        stem = text if any(map(str.isalpha, text)) else "Area"
        if out := choose_target(self, "Save the area", stem, [".pbf"]):
            box = [float(side) for side in found.groups()] if (found := _BOX.fullmatch(text)) else None
            work = partial(
                extract, self._source, out, box=box, around=None if box else text, size_km=self.side.value()
            )
            self.notice.dismiss()
            self._monitor = self._jobs.start(
                _LANE, lambda monitor: work(monitor=monitor), self._finish, self._fail
            )
            self._update()

    def _open_whole(self) -> None:
        self.wanted_whole.emit()
        self.accept()

    def _finish(self, cut: Cut) -> None:
        self.cut.emit(cut)
        self.accept()

    def _fail(self, error: RoutescopeError) -> None:
        self._monitor, cause = None, plain_text(getattr(error, "cause", error))
        self.notice.tell("" if isinstance(error, CancelledError) else cause[:1].upper() + cause[1:])
        self._update()
        self.place.setFocus()
