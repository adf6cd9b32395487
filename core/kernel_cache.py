"""Compiled kernels on disk. This is the one file that leans on Numba's private names."""

import pickle
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.core.runtime import rtsys

from routescope.core.folders import cache_folder

_CHECKSUM_BYTES = 4
# Numba notices an edit to a kernel's own file only. These files hold what kernels in other files
# call, so their content names the cache folder.
_SHARED_KERNEL_FILES = ("compiled.py", "paths/searches/heap.py", "planning/random_numbers.py")
_STAMP = zlib.crc32(b"".join((Path(__file__).parent / name).read_bytes() for name in _SHARED_KERNEL_FILES))


@cache
def _cache_folder(source_folder: Path) -> Path:
    """The files of a package named `kernels` call each other, so an edit to one compiles them all again."""
    stamp = _STAMP
    for file in sorted(source_folder.glob("*.py")) if source_folder.name == "kernels" else ():
        stamp = zlib.crc32(file.read_bytes(), stamp)
    return cache_folder(f"kernels/{stamp:08x}")


def _checksum(content: bytes) -> bytes:
    return zlib.crc32(content).to_bytes(_CHECKSUM_BYTES)


class _CheckedFiles(IndexDataCacheFile):
    """Damaged machine code crashes the process with no message, so each file ends in a checksum."""

    def _dump(self, content: Any) -> bytes:
        dumped = super()._dump(content)
        return dumped + _checksum(dumped)

    def _load_data(self, name: str) -> Any:
        stored = Path(self._data_path(name)).read_bytes()
        content = stored[:-_CHECKSUM_BYTES]
        return pickle.loads(content) if stored.endswith(_checksum(content)) else None


class _KernelCache(FunctionCache):
    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        stamp = self._impl.locator.get_source_stamp()
        self._cache_file = _CheckedFiles(self._cache_path, self._impl.filename_base, stamp)

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        # Numba's own version first imports its whole compiler, which takes longer than the rest of
        # the start-up. Finished machine code needs only the memory runtime.
        rtsys.initialize(target_context)
        try:
            return self._load_overload(sig, target_context)
        except Exception:
            with suppress(OSError):
                self.flush()  # a damaged index: the kernel is compiled again
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(OSError):  # a full disk costs the next start some time, and nothing else
            super().save_overload(sig, data)


def keep_on_disk(dispatcher: Any, source_folder: Path) -> None:
    """Have a Numba function load its machine code from the user's cache, and store it there."""
    # The setting is global, and other users of Numba in this process keep their own.
    theirs, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(_cache_folder(source_folder))
    try:
        dispatcher._cache = _KernelCache(dispatcher.py_func)
    finally:
        numba.config.CACHE_DIR = theirs
