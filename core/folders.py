"""Where Routescope writes. The installed code itself may be read-only."""

import atexit
import os
import shutil
import tempfile
import threading
from contextlib import suppress
from functools import cache
from pathlib import Path

import platformdirs


def cache_folder(name: str) -> Path:
    """A folder for what can be rebuilt: compiled kernels, imported maps, hierarchies."""
    own = platformdirs.user_cache_dir("routescope", appauthor=False)
    return _writable(*(Path(root) / name for root in (os.environ.get("ROUTESCOPE_CACHE"), own) if root))


def shared_cache_folder(name: str) -> Path | None:
    """The same folder of a cache that can only be read, such as a classroom's. It is looked in first."""
    root = os.environ.get("ROUTESCOPE_CACHE") or platformdirs.user_cache_dir("routescope", appauthor=False)
    folder = Path(root) / name
    return folder if os.access(folder, os.R_OK) and not _takes_files(folder) else None


def state_folder(name: str) -> Path:
    """A folder for what cannot be rebuilt: settings and recovery copies."""
    root = os.environ.get("ROUTESCOPE_STATE") or platformdirs.user_state_dir("routescope", appauthor=False)
    return _writable(Path(root) / name)


def _writable(*choices: Path) -> Path:
    for folder in choices:
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            if _takes_files(folder):
                return folder
    return _stand_in(choices[0])


@cache
def _takes_files(folder: Path) -> bool:
    """It is tried, as `os.access` knows nothing of Windows' permissions."""
    trial = folder / f".trial-{os.getpid()}-{threading.get_ident()}"
    try:
        trial.touch()
        trial.unlink()
    except OSError:
        return False
    return True


@cache
def _stand_in(folder: Path) -> Path:
    """Without a writable home, everything still works until the program exits."""
    temporary = tempfile.mkdtemp(prefix=f"routescope-{folder.name}-")
    atexit.register(shutil.rmtree, temporary, ignore_errors=True)
    return Path(temporary)
