"""Copies of unsaved work, which outlive a crash."""

import uuid
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QLockFile

from routescope.core.folders import state_folder
from routescope.core.project.storage import SUFFIX


def _lock(copy: Path) -> QLockFile | None:
    """A lock is held for as long as its window lives, and is stale only once its process is gone."""
    lock = QLockFile(str(copy.with_suffix(".lock")))
    lock.setStaleLockTime(0)
    return lock if lock.tryLock(0) else None


class Recovery:
    def __init__(self) -> None:
        self.path = state_folder("recovery") / f"{uuid.uuid4().hex}{SUFFIX}"
        self._lock = _lock(self.path)

    def orphans(self) -> list[Path]:
        """The copies that no running window owns, newest first."""
        found = []
        for copy in self.path.parent.glob(f"*{SUFFIX}"):
            if copy != self.path and not copy.name.startswith(".") and (lock := _lock(copy)):
                lock.unlock()
                with suppress(OSError):
                    found.append((copy.stat().st_mtime, copy))
        return [copy for _, copy in sorted(found, reverse=True)]

    def discard(self, copy: Path | None = None) -> None:
        with suppress(OSError):
            (copy or self.path).unlink()

    def set_aside(self, copy: Path) -> None:
        """A damaged copy is kept for whoever can mend it, and no longer stands before the older ones."""
        with suppress(OSError):
            copy.replace(copy.with_suffix(".damaged"))

    def release(self) -> None:
        if self._lock:
            self._lock.unlock()
