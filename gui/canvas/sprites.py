"""Finished images, and the quick way to put them on the screen."""

from collections.abc import Callable, Sequence
from functools import reduce

from PySide6.QtCore import QRect, QRectF
from PySide6.QtGui import QImage, QPainter, QRegion

Sprite = tuple[QRect, QImage]  # in device pixels; the image is stretched to fill the box
_MOST_BOXES = 24  # more are quicker to paint as one


def painted(box: QRectF, ratio: float, paint: Callable[[QPainter], None]) -> Sprite:
    """`box` is in logical pixels, and `paint` takes its corner for the origin."""
    image = QImage((box.size() * ratio).toSize(), QImage.Format.Format_ARGB32_Premultiplied)
    image.fill(0)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.scale(ratio, ratio)
        paint(painter)
    return QRect((box.topLeft() * ratio).toPoint(), image.size()), image


def rectangles(region: QRegion) -> list[QRect]:
    return list(region)  # type: ignore[call-overload]  # the stubs do not know that it is iterable


def difference(old: Sequence[Sprite], new: Sequence[Sprite]) -> QRegion:
    """Where two lists of sprites do not look the same."""
    before, after = ({(box.x(), box.y(), id(image)): box for box, image in each} for each in (old, new))
    boxes = [before.get(key) or after[key] for key in before.keys() ^ after.keys()]
    if len(boxes) > _MOST_BOXES:
        return QRegion(reduce(QRect.united, boxes))
    return reduce(QRegion.united, boxes, QRegion())


def copy(painter: QPainter, sprites: Sequence[Sprite], region: QRegion) -> None:
    """Under a clip of one rectangle Qt copies rows. Under any other it blends spans, which is far slower."""
    for part in rectangles(region):
        painter.setClipRect(part)
        for box, image in sprites:
            if part.intersects(box):
                painter.drawImage(box, image)
    painter.setClipping(False)
