"""A whole frame, painted at once and with less detail, for a globe that is turning."""

from itertools import takewhile

import numpy as np
from PySide6.QtGui import QImage

from routescope.gui.canvas.projection import Frame
from routescope.gui.canvas.shapes import Arrows, Haze
from routescope.gui.canvas.tiles.raster import Raster, image_of, pixel
from routescope.gui.canvas.tiles.tile import Picture


class Draft:
    def __init__(self) -> None:
        self._pixels = np.zeros((0, 0), np.uint32)
        self._painted: tuple[Picture, Frame] | None = None
        self._ball: tuple[object, np.ndarray] = None, self._pixels

    def image(self, picture: Picture, frame: Frame) -> QImage:
        """It is valid until the next call."""
        if self._pixels.shape != (frame.height, frame.width):
            self._pixels = np.empty((frame.height, frame.width), np.uint32)
        if self._painted is None or self._painted[0] is not picture or self._painted[1] != frame:
            is_zooming = self._painted is None or self._painted[1].zoom != frame.zoom
            self._painted, basemap = (picture, frame), picture.basemap
            raster = Raster(self._pixels, frame, basemap.projection, is_rough=True)
            shapes = basemap.rough_shapes(frame.scale)
            ball = tuple(takewhile(lambda each: isinstance(each, Haze), shapes))
            if self._ball[0] == (
                key := (ball, frame._replace(globe=None))
            ):  # it looks the same from all sides
                np.copyto(self._pixels, self._ball[1])
            else:
                self._pixels.fill(pixel(basemap.background))
                for haze in ball:
                    raster.draw(haze)
                if not is_zooming:
                    self._ball = key, self._pixels.copy()
            for backdrop in shapes[len(ball) :]:
                raster.draw(backdrop)
            picture.dim(raster, frame.scale)
            if picture.search and not picture.search.faded:
                picture.paint_wave(raster, frame.scale)
            for shape in picture.over_wave(frame):
                if not isinstance(shape, Arrows):
                    raster.draw(shape)
        return image_of(self._pixels)
