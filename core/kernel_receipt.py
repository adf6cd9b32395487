"""The receipt that says that every kernel has been compiled."""

import sys
import zlib
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path

from routescope.core.folders import cache_folder, shared_cache_folder


def _receipt() -> str:
    """It changes with whatever would make the kernels compile again."""
    files = sorted(Path(__file__).resolve().parent.rglob("*.py"))
    if (numba := find_spec("numba")) and numba.origin:
        files.append(Path(numba.origin))
    facts = files[0], max(file.stat().st_mtime for file in files), sys.version
    return f"prepared-{zlib.crc32(repr(facts).encode()):08x}"


def is_prepared() -> bool:
    name = _receipt()
    return any(
        (each / name).exists() for each in (shared_cache_folder("kernels"), cache_folder("kernels")) if each
    )


def mark_prepared() -> None:
    with suppress(OSError):
        (cache_folder("kernels") / _receipt()).touch()
