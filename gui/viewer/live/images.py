"""The icons and background pictures that a program names."""

from functools import lru_cache
from pathlib import Path

from PySide6.QtGui import QImage


@lru_cache(256)
def image_at(path: str) -> QImage:
    """A null image if the file is no picture."""
    try:
        return QImage(path) if Path(path).is_file() else QImage()
    except (OSError, ValueError):
        return QImage()
