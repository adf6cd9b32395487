"""New, open, save and recover the window's project."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Qt, QTimer, Signal
from PySide6.QtWidgets import QMessageBox

from routescope.core.errors import CancelledError, RoutescopeError
from routescope.core.folders import state_folder
from routescope.core.formats.maps.opening import MAP_SUFFIXES
from routescope.core.graph.map import Map
from routescope.core.monitor import Monitor
from routescope.core.project.document import Document, MapReference, Project
from routescope.core.project.linking import Linked, MissingMapError, link
from routescope.core.project.storage import SUFFIX, ChangedOnDiskError, read_project, stamp_of, write_project
from routescope.gui.application import settings
from routescope.gui.dialogs.files import choose_file, choose_target
from routescope.gui.shell.jobs import JobRunner
from routescope.gui.shell.recovery import Recovery
from routescope.gui.shell.session import Session
from routescope.gui.shell.stage import Stage
from routescope.gui.widgets.notice import Remedy

RECOVERY_DELAY_MS = 3000
_MOST_RECENT = 16
_UNSEEN = "unseen"  # the stamp of no file
_Button = QMessageBox.StandardButton


def recent_files() -> list[str]:
    stored = settings().value("recent", [])
    return (
        [stored]
        if isinstance(stored, str)
        else [str(each) for each in stored]
        if isinstance(stored, list)
        else []
    )


def remember_file(path: str | Path) -> None:
    settings().setValue("recent", list(dict.fromkeys([str(path), *recent_files()]))[:_MOST_RECENT])


def last_place() -> Path:
    return state_folder("settings") / f"last{SUFFIX}"


def _is_newer(file: Path, other: Path) -> bool:
    try:
        return file.stat().st_mtime > other.stat().st_mtime
    except OSError:
        return False


class ProjectFiles(QObject):
    changed = Signal()  # the path, or whether there is something to save
    opened = Signal(object)  # a Project, just before its document starts
    failed = Signal(object)
    saved = Signal(object)  # a Path

    def __init__(
        self, jobs: JobRunner, session: Session, stage: Stage, current: Callable[[], Project]
    ) -> None:
        super().__init__(stage)
        self._jobs, self._session, self._stage, self._current = jobs, session, stage, current
        self.path: Path | None = None
        self.is_a_show = False  # the document is the first screen's, and no work of the user's
        self._on_disk: Document | None = None
        self._stamp = ""  # of the file, as this window last saw it
        self._complaint = ""
        self._copied: Document | None = None
        self.recovery = Recovery()
        self._copier = QTimer(self, singleShot=True, interval=RECOVERY_DELAY_MS)
        self._copier.timeout.connect(self.keep_a_copy)
        session.changed.connect(self._on_change)

    @property
    def is_modified(self) -> bool:
        document = self._session.document
        return (
            self._session.is_started
            and not self.is_a_show
            and (document != self._on_disk if self.path else not document.is_blank)
        )

    def once_safe(self, proceed: Callable[[], object]) -> None:
        """Go on when there is no unsaved work, or the user has saved it or given it up."""
        if not self.is_modified:
            proceed()
            return
        name = self.path.name if self.path else "this project"
        buttons = _Button.Save | _Button.Discard | _Button.Cancel
        box = QMessageBox(
            QMessageBox.Icon.NoIcon, "Unsaved changes", f"Save the changes to {name}?", buttons, self._stage
        )
        box.setTextFormat(Qt.TextFormat.PlainText)
        box.setDefaultButton(_Button.Save)
        box.button(_Button.Discard).setText("Don't save")
        answer = box.exec()
        box.deleteLater()
        if answer == _Button.Save:
            self.save(proceed)
        elif answer == _Button.Discard:
            proceed()

    def new(self) -> None:
        def start() -> None:
            document, map = self._session.document, self._session.map
            if document.map.drawn:  # which is the old project's own
                self._session.open_map(MapReference(), self.start_anew, self.failed.emit)
            elif map is not None:
                self.start_anew(document.map, map)

        self.once_safe(start)

    def start_anew(self, reference: MapReference, map: Map, is_a_show: bool = False) -> None:
        self.path, self._on_disk, self.is_a_show = None, None, is_a_show
        self._session.start(Document(reference), map)

    def remember_place(self) -> None:
        """For the next start: the project's file, or else only the map, and how it was looked at."""
        if self._session.is_started and not self.is_a_show:
            reference = self._session.document.map
            where = replace(self._current(), document=Document(reference), recovers=str(self.path or ""))
            with suppress(RoutescopeError):
                write_project(last_place(), Project() if reference.drawn and not self.path else where)

    def resume(self) -> None:
        def work(monitor: Monitor) -> tuple[Path | None, Project, Linked, str]:
            project = last = read_project(last_place())
            path = Path(last.recovers) if last.recovers else None
            stamp = stamp_of(path) if path else ""
            if path:
                project = replace(read_project(path), mode=last.mode, view=last.view, layers=last.layers)
            return path, project, link(project.document, path or last_place(), monitor), stamp

        def failed(error: RoutescopeError) -> None:
            is_told = not isinstance(error, CancelledError)
            self.failed.emit(
                RoutescopeError(f"What was open last cannot be opened. {error.plain}") if is_told else error
            )

        self._jobs.start(
            "open", work, lambda found: self._adopt(*found), failed, "Opening what was open last"
        )

    def choose(self) -> None:
        if path := choose_file(self._stage, "Open a project", "Routescope projects", (SUFFIX,)):
            self.open(path)

    def open(self, path: Path) -> None:
        self.once_safe(partial(self._read, path))

    def _read(self, path: Path, map_source: str | None = None) -> None:
        def work(monitor: Monitor) -> tuple[Project, Linked, str]:
            stamp, project = stamp_of(path), read_project(path)
            return project, link(project.document, path, monitor, map_source), stamp

        self._jobs.start(
            "open",
            work,
            lambda read: self._adopt(path, *read),
            partial(self._refuse, path),
            "Opening the project",
        )

    def _adopt(self, path: Path | None, project: Project, linked: Linked, stamp: str) -> None:
        if path is None:
            self.opened.emit(project)
            self.start_anew(linked.document.map, linked.map)
            return
        is_copy = path.parent == self.recovery.path.parent
        self.path = (Path(project.recovers) if project.recovers else None) if is_copy else path.resolve()
        self._on_disk = None if is_copy else project.document
        # Whoever saved the project since the crash must not be overwritten by its recovered copy.
        self._stamp = (_UNSEEN if self.path and _is_newer(self.path, path) else "") if is_copy else stamp
        if linked.is_as_saved and not is_copy:
            self._on_disk = linked.document
        self._stage.notice.tell(" ".join([*project.warnings, *linked.notes]), "warning")
        self.opened.emit(project)
        self._session.start(linked.document, linked.map)
        if is_copy:
            self.keep_a_copy(then=partial(self.recovery.discard, path))
        else:
            remember_file(path.resolve())

    def _refuse(self, path: Path, error: RoutescopeError) -> None:
        def relink() -> None:
            if found := choose_file(self._stage, "Find the project's map", "Maps", MAP_SUFFIXES):
                self.once_safe(partial(self._read, path, str(found)))

        self.failed.emit(error)
        if isinstance(error, MissingMapError):
            self._stage.notice.tell(error.plain, "error", [("Find the map…", relink)])
        elif path.parent == self.recovery.path.parent and not isinstance(error, CancelledError):
            self.recovery.set_aside(path)
            self._offer_recovery(f"A recovery copy cannot be read ({error.plain}) ")

    def save(self, then: Callable[[], object] | None = None) -> None:
        if self.path:
            self._write(self.path, then)
        else:
            self.save_as(then)

    def save_as(self, then: Callable[[], object] | None = None) -> None:
        map = self._session.map
        stem = self.path.stem if self.path else map.name if map else ""
        if map and (path := choose_target(self._stage, "Save the project", stem, (SUFFIX,))):
            self._write(path, then)

    def _write(self, path: Path, then: Callable[[], object] | None, overwrite: bool = False) -> None:
        project, history, notice = self._current(), self._session.history, self._stage.notice
        is_own = path.resolve() == self.path

        def work(monitor: Monitor) -> list[str]:
            # The stamp is read and set here, as a second Save may start before the first has reported.
            warnings = write_project(path, project, self._stamp if is_own and not overwrite else "")
            if history is self._session.history:
                self._stamp = stamp_of(path)
            return warnings

        def done(warnings: list[str]) -> None:
            if history is self._session.history:  # no other project was opened meanwhile
                self.path, self._on_disk = path.resolve(), None if warnings else project.document
            remember_file(path.resolve())
            self._on_change()
            self.saved.emit(path)
            if warnings:
                notice.tell(" ".join([*warnings, "All else was saved."]), "warning")
            elif notice.text == self._complaint:
                notice.dismiss()
            if then and not warnings:
                then()

        def failed(error: RoutescopeError) -> None:
            remedies: list[Remedy] = [("Save elsewhere…", partial(self.save_as, then))]
            if isinstance(error, ChangedOnDiskError):
                remedies = [
                    ("Save a copy…", partial(self.save_as, then)),
                    ("Reload, and lose my changes", partial(self._read, path)),
                    ("Overwrite it", partial(self._write, path, then, overwrite=True)),
                ]
            if not isinstance(error, CancelledError):
                self._complaint = f"The project was not saved. {error.plain}"
                notice.tell(self._complaint, "error", remedies)

        self._jobs.start("save", work, done, failed, "Saving", patient=True)

    def _on_change(self) -> None:
        self.changed.emit()
        if not self._copier.isActive():
            self._copier.start()

    def keep_a_copy(self, then: Callable[[], object] = lambda: None) -> None:
        """Write the recovery copy, or remove it if nothing is unsaved."""
        project = replace(self._current(), recovers=str(self.path or ""))
        wanted = project.document if self.is_modified else None
        if wanted is self._copied:
            return
        self._copied, recovery = wanted, self.recovery

        def work(monitor: Monitor) -> None:
            if wanted:
                write_project(recovery.path, project)
            else:
                recovery.discard()

        def failed(error: RoutescopeError) -> None:
            self._stage.notice.tell(f"No recovery copy could be kept, so save your work. {error}", "warning")

        self._jobs.start("recovery", work, lambda _: then(), failed, patient=True)

    def offer_recovery_soon(self) -> None:
        """Once the first map shows, whose own notice would otherwise replace the offer."""
        self._stage.map_shown.connect(self._offer_recovery, Qt.ConnectionType.SingleShotConnection)

    def _offer_recovery(self, preface: str = "") -> None:
        def discard(copy: Path) -> None:
            self.recovery.discard(copy)
            self._stage.notice.dismiss()
            self._offer_recovery()

        for copy in self.recovery.orphans()[:1]:
            when = time.strftime("%d %b %Y, %H:%M", time.localtime(copy.stat().st_mtime))
            remedies = [("Recover it", partial(self.open, copy)), ("Discard it", partial(discard, copy))]
            self._stage.notice.tell(
                f"{preface}Routescope ended with unsaved work ({when}).", "warning", remedies
            )

    def close(self) -> None:
        """Call it once the jobs have ended."""
        self._copier.stop()
        self.recovery.discard()
        self.recovery.release()
