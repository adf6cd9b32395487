"""Compiled kernels on disk. This is the one file that leans on Numba's private names."""

import pickle
import threading
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.core.runtime import rtsys

from routescope.core.folders import cache_folder, shared_cache_folder

_CHECKSUM_BYTES = 4
# Numba notices an edit to a kernel's own file only. These files hold what kernels in other files
# call, so their content names the cache folder.
_SHARED_KERNEL_FILES = ("compiled.py", "paths/searches/heap.py", "planning/random_numbers.py")
_STAMP = zlib.crc32(b"".join((Path(__file__).parent / name).read_bytes() for name in _SHARED_KERNEL_FILES))


@cache
def _shelf(source_folder: Path) -> str:
    """The files of a package named `kernels` call each other, so an edit to one compiles them all again."""
    stamp = _STAMP
    for file in sorted(source_folder.glob("*.py")) if source_folder.name == "kernels" else ():
        stamp = zlib.crc32(file.read_bytes(), stamp)
    return f"kernels/{stamp:08x}"


def _checksum(content: bytes) -> bytes:
    return zlib.crc32(content).to_bytes(_CHECKSUM_BYTES)


class _CheckedFiles(IndexDataCacheFile):
    """Wrong machine code crashes the process with no message, so each file has its key and a checksum."""

    def save(self, key: Any, data: Any) -> None:
        super().save(key, (str(key), data))

    def load(self, key: Any) -> Any:
        # Two processes that compile at once may give one file name to different signatures.
        stored_key, data = super().load(key) or (None, None)
        return data if stored_key == str(key) else None

    def _dump(self, content: Any) -> bytes:
        dumped = super()._dump(content)
        return dumped + _checksum(dumped)

    def _load_data(self, name: str) -> Any:
        stored = Path(self._data_path(name)).read_bytes()
        content = stored[:-_CHECKSUM_BYTES]
        return pickle.loads(content) if stored.endswith(_checksum(content)) else None


class _KernelCache(FunctionCache):
    def __init__(self, function: Callable[..., Any], shelf: str) -> None:
        super().__init__(function)
        files = self._impl.filename_base, self._impl.locator.get_source_stamp()
        self._cache_file = _CheckedFiles(self._cache_path, *files)
        self._shared = None
        if shared := shared_cache_folder(shelf):
            self._shared = _CheckedFiles(str(shared / Path(self._cache_path).name), *files)

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        # Numba's own version first imports its whole compiler, which takes longer than the rest of
        # the start-up. Finished machine code needs only the memory runtime.
        rtsys.initialize(target_context)
        with suppress(Exception):
            if self._shared and (data := self._shared.load(self._index_key(sig, target_context.codegen()))):
                return self._impl.rebuild(target_context, data)
        try:
            return self._load_overload(sig, target_context)
        except Exception:
            with suppress(OSError):
                self.flush()  # a damaged index: the kernel is compiled again
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(OSError):  # a full disk costs the next start some time, and nothing else
            super().save_overload(sig, data)


def make_dispatcher(
    function: Callable[..., Any],
    is_cached: bool,
    options: dict[str, Any],
    compiling: dict[threading.Thread, str],
) -> Any:
    """A Numba function. While a thread compiles it, `compiling` has the name of its module."""
    dispatcher: Any = numba.njit(error_model="numpy")(function)
    dispatcher.targetoptions.update(options)
    if not is_cached:
        return dispatcher
    shelf = _shelf(Path(function.__code__.co_filename).parent)
    # The setting is global, and other users of Numba in this process keep their own.
    theirs, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(cache_folder(shelf))
    try:
        dispatcher._cache = _KernelCache(function, shelf)
    finally:
        numba.config.CACHE_DIR = theirs
    compile = dispatcher._compiler.compile

    def compile_in_sight(*signature: Any) -> Any:
        if (thread := threading.current_thread()) in compiling:
            return compile(*signature)
        compiling[thread] = function.__module__
        try:
            return compile(*signature)
        finally:
            del compiling[thread]

    dispatcher._compiler.compile = compile_in_sight
    return dispatcher
