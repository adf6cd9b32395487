"""Arrays kept on disk under a digest of what they were made from. Nothing here is pickled."""

import hashlib
import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from routescope.core.errors import InputError
from routescope.core.files import replacing
from routescope.core.folders import cache_folder, shared_cache_folder

MAX_FOLDER_BYTES = 2_000_000_000


def digest(*arrays: np.ndarray) -> str:
    state = hashlib.sha256()
    for array in arrays:
        state.update(np.ascontiguousarray(array).data)
    return state.hexdigest()[:32]


def read_arrays(path: Path) -> dict[str, np.ndarray]:
    with path.open("rb") as file, np.load(file, allow_pickle=False) as stored:
        return {name: stored[name] for name in stored.files}


def load(shelf: str, key: str) -> dict[str, np.ndarray] | None:
    """The stored arrays, or None if they are missing or fail the archive's checksums."""
    for folder in filter(None, (shared_cache_folder(shelf), cache_folder(shelf))):
        try:
            arrays = read_arrays(path := folder / f"{key}.npz")
        except Exception:  # damage shows as any of a dozen errors, and all have the same cure
            continue
        with suppress(OSError):
            os.utime(path)
        return arrays
    return None


def store(shelf: str, key: str, arrays: Mapping[str, Any]) -> None:
    """Keep the arrays if the disk allows, and make room by dropping those unused for longest."""
    folder = cache_folder(shelf)
    with suppress(InputError, OSError):
        with replacing(folder / f"{key}.npz") as scratch:
            np.savez(scratch, **arrays)
        total = 0
        for path in sorted(folder.glob("*.npz"), key=lambda each: -each.stat().st_mtime):
            total += path.stat().st_size
            if total > MAX_FOLDER_BYTES and path.stem != key:
                path.unlink()
