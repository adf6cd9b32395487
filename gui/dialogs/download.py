"""Get a map without leaving the window."""

from collections.abc import Callable
from typing import TypeVar

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QDialog, QLineEdit, QProgressBar, QTabWidget, QWidget

from routescope.core.download import openflights
from routescope.core.download.library import Download
from routescope.core.download.nominatim import CREDIT, Match, search_places
from routescope.core.download.overpass import download_streets, earlier_download
from routescope.core.download.services import Services
from routescope.core.errors import CancelledError, RoutescopeError
from routescope.core.monitor import Monitor
from routescope.gui.dialogs.download_area import AreaChooser
from routescope.gui.dialogs.download_pages import PAGE_MARGINS, AddressPage, LibraryPage, TwoLineList
from routescope.gui.shell.jobs import JobRunner
from routescope.gui.widgets.basics import ElidedLabel, boxed, button, column, label, row, rule, tool_button
from routescope.gui.widgets.notice import Notice

Result = TypeVar("Result")
_LANE = "download"
_STEPS = 1000


class DownloadDialog(QDialog):
    """It uses the network only on Enter or a click, and closes once it has a map."""

    downloaded = Signal(object)  # the Path to open

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Download a map")
        self.resize(760, 560)
        self.jobs = self._new_runner()
        self._matches: list[Match] = []

        self.query = QLineEdit(
            placeholderText="A city, district or address, such as Porto or Kallio, Helsinki"
        )
        self.query.setAccessibleName("Place")
        self.search_button = button("Search", self._search, "search")
        self.matches = TwoLineList("Matches", "Type a place and press Enter.\nNothing is sent until then.")
        self.area = AreaChooser()
        self.download_button = button("Download", self._download, primary=True)
        self.again_button = button("Download again", lambda: self._download(refresh=True))
        self.world_button = button("Get the world", self._download_world, "plane")
        self.notice = Notice(closable=True)
        self.library, self.addresses = LibraryPage(), AddressPage()
        self.stage, self.progress = ElidedLabel("muted"), QProgressBar(textVisible=False)
        self.cancel_button = button("Cancel", lambda: self.jobs.cancel(_LANE))
        self._lay_out()

        self.query.returnPressed.connect(self._search)
        self.matches.currentRowChanged.connect(self._choose)
        self.matches.itemActivated.connect(lambda: self.download_button.setFocus())
        self.area.changed.connect(self._show_state)
        self.library.opened.connect(self._deliver)
        self._show_state()
        self.query.setFocus()

    def _lay_out(self) -> None:
        buttons = row(self.again_button, self.download_button)
        self._area_box = boxed(column(self.area, buttons))
        self._area_box.setFixedWidth(310)
        world = column(label(openflights.TITLE, "figure"), label(openflights.DETAIL, "small"), spacing=2)
        self._finder = boxed(
            column(
                row(self.query, self.search_button),
                row(self.matches, self._area_box, spacing=14),
                label(f"Places and streets: {CREDIT}", "small"),
                rule(),
                row(world, None, self.world_button),
                spacing=10,
                margins=PAGE_MARGINS,
            )
        )
        self.tabs = QTabWidget()
        self.tabs.addTab(self._finder, "Find a map")
        self.tabs.addTab(self.library, "Downloaded")
        self.tabs.addTab(self.addresses, "Servers")
        self.progress.setFixedWidth(160)
        self._status = boxed(status := row(self.stage, self.progress, self.cancel_button, spacing=10))
        status.setStretch(0, 1)
        self.tabs.setCornerWidget(tool_button("Close", self.reject, "x"))
        self.setLayout(column(self.tabs, self.notice, self._status, spacing=10, margins=(18, 8, 18, 16)))

    def done(self, result: int) -> None:
        self.jobs.close()
        self.jobs.deleteLater()
        self.jobs = self._new_runner()
        self._show_state()
        super().done(result)

    def _new_runner(self) -> JobRunner:
        runner = JobRunner(self)
        runner.ticked.connect(self._show_state)
        return runner

    def _search(self) -> None:
        if text := self.query.text().strip():
            self._show_matches([])
            self._start(lambda monitor: search_places(text, Services.current(), monitor), self._show_matches)

    def _show_matches(self, matches: list[Match]) -> None:
        self._matches = matches
        self.matches.set_entries([(f"{each.name} · {each.kind}", each.address) for each in matches])
        self._finder.setEnabled(True)
        (self.matches if matches else self.query).setFocus()

    def _choose(self, number: int) -> None:
        self.area.set_match(self._matches[number] if 0 <= number < len(self._matches) else None)

    def _download(self, refresh: bool = False) -> None:
        match, box = self.area.match, self.area.box
        if match and box:
            self._start(
                lambda monitor: download_streets(match.name, box, Services.current(), monitor, refresh),
                self._deliver,
            )

    def _download_world(self) -> None:
        self._start(lambda monitor: openflights.download_world(Services.current(), monitor), self._deliver)

    def _start(self, work: Callable[[Monitor], Result], done: Callable[[Result], None]) -> None:
        self.notice.dismiss()
        self.jobs.start(_LANE, work, done, self._on_failure, title="Starting")
        self._show_state()
        self.cancel_button.setFocus()

    def _on_failure(self, error: RoutescopeError) -> None:
        self.notice.tell("" if isinstance(error, CancelledError) else str(error))
        self._finder.setEnabled(True)
        self.query.setFocus()

    def _deliver(self, download: Download) -> None:
        self.library.refresh()
        self.accept()
        self.downloaded.emit(download.path)

    def _show_state(self) -> None:
        job, match, box = self.jobs.shown, self.area.match, self.area.box
        self._finder.setEnabled(job is None)
        self._status.setVisible(job is not None)
        self._area_box.setVisible(match is not None)
        if job:
            fraction = job.monitor.fraction
            self.stage.setText(job.monitor.stage or job.title)
            self.progress.setMaximum(0 if fraction is None else _STEPS)
            self.progress.setValue(round((fraction or 0) * _STEPS))
        elif match and box:
            earlier = earlier_download(match.name, box)
            self.download_button.setText("Open" if earlier else "Download")
            self.download_button.setEnabled(not box.is_too_large)
            self.again_button.setVisible(earlier is not None)
