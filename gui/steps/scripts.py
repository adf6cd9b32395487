"""A student's script in the window: opening it, loading it again when it is saved, and Check."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QFileSystemWatcher, QObject, QTimer, Signal

from routescope.core.errors import CancelledError, RoutescopeError
from routescope.core.monitor import Monitor
from routescope.core.paths.searches.algorithms import ALGORITHMS
from routescope.gui.dialogs.files import choose_file
from routescope.gui.shell.jobs import JobRunner
from routescope.gui.shell.stage import Stage

if TYPE_CHECKING:
    from routescope.core.steps.own.checking import Findings

_SETTLE_MS = 200  # an editor saves in several writes


class Scripts(QObject):
    loaded = Signal(list, bool)  # the algorithms' names, and whether the user has just chosen the file

    def __init__(self, stage: Stage, jobs: JobRunner) -> None:
        super().__init__(stage)
        self._stage, self._jobs = stage, jobs
        self._stamps: dict[Path, int | None] = {}
        self._complaint = ""
        self._watcher = QFileSystemWatcher(self)
        self._timer = QTimer(self, singleShot=True, interval=_SETTLE_MS)
        # Many editors put a new file in the old one's place, which only its folder notices.
        self._watcher.fileChanged.connect(lambda _: self._timer.start())
        self._watcher.directoryChanged.connect(lambda _: self._timer.start())
        self._timer.timeout.connect(self._reload)

    def watch(self) -> None:
        """The files of all algorithms that have been added."""
        if any(each.is_custom for each in ALGORITHMS.values()):
            from routescope.core.paths.searches.custom import OWN

            for own in OWN.values():
                if own.name in ALGORITHMS and Path(own.file).is_file():
                    self._watch(Path(own.file).resolve())

    def _watch(self, path: Path) -> None:
        self._stamps.setdefault(path, _stamp(path))
        watched = {*self._watcher.files(), *self._watcher.directories()}
        if missing := [
            str(each) for each in (path, path.parent) if str(each) not in watched and each.exists()
        ]:
            self._watcher.addPaths(missing)

    def choose(self) -> None:
        if path := choose_file(self._stage, "Open your own algorithm", "Python", (".py",)):
            self._load(path.resolve(), is_chosen=True)

    def _reload(self) -> None:
        for path, stamp in list(self._stamps.items()):
            if _stamp(path) not in (stamp, None):
                self._load(path, is_chosen=False)

    def _load(self, path: Path, is_chosen: bool) -> None:
        def work(monitor: Monitor) -> list[str]:
            from routescope.core.steps.own.scripts import load_algorithms

            return load_algorithms(path, monitor)

        def done(names: list[str]) -> None:
            if self._stage.notice.text == self._complaint:
                self._stage.notice.dismiss()
            self.loaded.emit(names, is_chosen)

        self._stamps[path] = _stamp(path)
        self._watch(path)
        self._jobs.start(f"script {path}", work, done, self._complain, f"Loading {path.name}")

    def _complain(self, error: RoutescopeError) -> None:
        if not isinstance(error, CancelledError):
            self._stage.notice.tell(error.plain)
            self._complaint = self._stage.notice.text

    def check(self, name: str, done: Callable[["Findings"], object]) -> None:
        self._jobs.start("check", partial(_check, name), done, self._complain, "Checking the algorithm")


def _check(name: str, monitor: Monitor) -> "Findings":
    from routescope.core.steps.own.checking import check_algorithm

    return check_algorithm(name, monitor=monitor)


def _stamp(path: Path) -> int | None:
    try:
        return path.stat().st_mtime_ns
    except OSError:
        return None
