"""Opening users' files with clear errors, and replacing them without ever leaving half of one."""

import os
import secrets
import shutil
import stat
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from routescope.core.errors import InputError

MEGABYTE = 1_000_000
_SCRATCH = ".routescope-"
_ABANDONED_AFTER_S = 3_600


def check_readable(path: Path, limit_bytes: int) -> int:
    """The file's size in bytes. Raises `InputError` if it is missing, empty, unreadable or over the limit."""
    try:
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            raise InputError("this is a folder, where a file is needed.", path)
        if not stat.S_ISREG(status.st_mode):
            raise InputError("this is not a regular file.", path)
        path.open("rb").close()
    except FileNotFoundError:
        raise InputError("there is no such file.", path) from None
    except OSError as error:
        raise InputError(f"the file cannot be read ({error.strerror}).", path) from error
    if status.st_size == 0:
        raise InputError("the file is empty.", path)
    if status.st_size > limit_bytes:
        size, limit = status.st_size / MEGABYTE, limit_bytes / MEGABYTE
        raise InputError(f"the file has {size:,.0f} MB, and the limit is {limit:,.0f} MB.", path)
    return status.st_size


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path that takes the place of `path` once the block has written it whole.

    Scratch files that a killed writer left in the folder are removed. Raises `InputError` if the file
    cannot be written, and then leaves the old one as it was.
    """
    target = path.resolve()
    scratch = target.with_name(f"{_SCRATCH}{secrets.token_hex(6)}{path.suffix}")
    locks = ExitStack()
    try:
        with suppress(OSError):  # a folder that cannot be listed or locked may still be written to
            _enter_folder(target.parent, locks)
        scratch.touch(exist_ok=False)
        yield scratch
        with scratch.open("rb+") as written:
            os.fsync(written.fileno())
        with suppress(FileNotFoundError):
            shutil.copymode(target, scratch)
        scratch.replace(target)
    except OSError as error:
        raise InputError(f"the file cannot be written ({error.strerror or error}).", path) from error
    finally:
        with suppress(OSError):
            scratch.unlink()
        locks.close()


def _enter_folder(folder: Path, locks: ExitStack) -> None:
    """Writers share a lock on the folder, which dies with them. Whoever has it alone may sweep."""
    if sys.platform == "win32":  # it locks no folders, so age must tell
        _sweep(folder, time.time() - _ABANDONED_AFTER_S)
        return
    import fcntl

    locks.callback(os.close, handle := os.open(folder, os.O_RDONLY))
    with suppress(OSError):
        fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
        _sweep(folder, float("inf"))
    for _ in range(100):  # a sweep is soon over, but another program's lock must not hold up a Save
        with suppress(BlockingIOError):
            fcntl.flock(handle, fcntl.LOCK_SH | fcntl.LOCK_NB)
            return
        time.sleep(0.01)


def _sweep(folder: Path, written_before: float) -> None:
    for left in folder.glob(f"{_SCRATCH}{'[0-9a-f]' * 12}*"):
        with suppress(OSError):
            if left.stat().st_mtime < written_before:
                left.unlink()
