"""What colour the map has at a place."""

import numpy as np
from PySide6.QtCore import QPoint
from PySide6.QtGui import QColor


def colour_at(user, place, down=0):
    return user.canvas.grab().toImage().pixelColor(user.at(place) + QPoint(0, down))


def looks_like(colour, other):
    return np.abs(np.subtract(colour.getRgb(), QColor(other).getRgb())).max() < 30


def share_like(user, places, colour):
    image = user.canvas.grab().toImage()
    return np.mean([looks_like(image.pixelColor(user.at(place)), colour) for place in places])


def pixels_of(widget):
    """Rows of (red, green, blue)."""
    image = widget.grab().toImage()
    return np.array(image.constBits()).reshape(-1, 4)[:, 2::-1].astype(int)
