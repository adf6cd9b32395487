"""The maps that were downloaded. Each has a folder, which appears whole or not at all."""

import shutil
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from pathlib import Path

import msgspec

from routescope.core.download.client import DownloadError
from routescope.core.errors import InputError
from routescope.core.folders import state_folder
from routescope.core.formats.maps.opening import load_map
from routescope.core.monitor import Monitor

_LABEL = "download.label"
_UNFINISHED = ".unfinished-"
_ABANDONED_AFTER_S = 24 * 3600


class _Label(msgspec.Struct):
    title: str
    detail: str
    day: date
    file: str


@dataclass(frozen=True)
class Download:
    title: str
    detail: str
    day: date
    path: Path  # what to open
    size_bytes: int

    def summary(self) -> dict[str, str | int]:
        return {
            "title": self.title,
            "detail": self.detail,
            "date": self.day.isoformat(),
            "path": str(self.path),
            "size_bytes": self.size_bytes,
        }


def _root() -> Path:
    # Projects refer to these files, and an offline user cannot get them again: they are no mere cache.
    return state_folder("downloads")


def find(key: str) -> Download | None:
    folder = _root() / key
    try:
        label = msgspec.json.decode((folder / _LABEL).read_bytes(), type=_Label)
        size = sum(each.stat().st_size for each in folder.iterdir() if each.name != _LABEL)
    except (OSError, ValueError, msgspec.DecodeError):
        return None
    path = folder / Path(label.file).name
    return Download(label.title, label.detail, label.day, path, size) if path.is_file() else None


def downloads() -> list[Download]:
    """The newest first."""
    found = filter(None, (find(folder.name) for folder in sorted(_root().iterdir())))
    return sorted(found, key=lambda each: each.day, reverse=True)


def remove(download: Download) -> None:
    try:
        shutil.rmtree(_root() / download.path.parent.name)
    except OSError as error:
        raise InputError(f"it cannot be removed ({error.strerror}).", download.path) from error


def store(key: str, title: str, detail: str, fetch: Callable[[Path], Path], monitor: Monitor) -> Download:
    """Let `fetch` fill a folder and name the file to open. An older copy stays until the new one opens."""
    _sweep()
    try:
        with tempfile.TemporaryDirectory(prefix=_UNFINISHED, dir=_root()) as scratch:
            # Under its final name, so that the imported map is found in the cache afterwards.
            fresh = Path(scratch) / key
            fresh.mkdir()
            file = fetch(fresh)
            _check_opens(file, monitor)
            (fresh / _LABEL).write_bytes(msgspec.json.encode(_Label(title, detail, date.today(), file.name)))
            size = sum(each.stat().st_size for each in fresh.iterdir() if each.name != _LABEL)
            monitor.check()
            with suppress(FileNotFoundError):
                (_root() / key).rename(Path(scratch) / "older")
            fresh.rename(_root() / key)
    except OSError as error:
        raise InputError(f"the map cannot be written here ({error.strerror}).", _root()) from error
    return Download(title, detail, date.today(), _root() / key / file.name, size)


def _check_opens(file: Path, monitor: Monitor) -> None:
    try:
        load_map(file, monitor=monitor)
    except InputError as error:
        raise DownloadError(f"What arrived cannot be used as a map: {error.cause}") from error


def _sweep() -> None:
    """Clear away what a killed program left."""
    for folder in _root().glob(f"{_UNFINISHED}*"):
        with suppress(OSError):
            if time.time() - folder.stat().st_mtime > _ABANDONED_AFTER_S:
                shutil.rmtree(folder)
