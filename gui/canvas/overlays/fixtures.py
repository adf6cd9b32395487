"""The scale bar, credit, caption and cards of a canvas, kept as images from one frame to the next."""

from functools import partial

from PySide6.QtCore import QMargins, QRect, QRectF

from routescope.gui.canvas.overlays import furniture
from routescope.gui.canvas.overlays.furniture import SHADOW, Piece
from routescope.gui.canvas.overlays.sprites import Sprite, painted
from routescope.gui.canvas.tiles.basemap import BaseMap

CARD_INSET = 4


class Fixtures:
    """For one base map, in a view of one size."""

    def __init__(
        self, basemap: BaseMap, size: tuple[int, int], ratio: float, caption: str, cards: list[QRect]
    ) -> None:
        corner = QRect(0, size[1] - 36, 40, 36)
        self.indent = max((card.right() + CARD_INSET for card in cards if card.intersects(corner)), default=0)
        self._lettering = partial(furniture.lettering, basemap, *size, caption=caption, indent=self.indent)
        self._ratio = ratio
        self._cards = self._painted([_card(card, basemap) for card in cards])
        self._known: dict[str, list[Sprite]] = {}

    def sprites(self, scale_text: str) -> list[Sprite]:
        if scale_text not in self._known:
            self._known[scale_text] = self._painted(self._lettering(scale_text)) + self._cards
        return self._known[scale_text]

    def _painted(self, pieces: list[Piece]) -> list[Sprite]:
        return [painted(box, self._ratio, paint) for box, paint in pieces]


def _card(content: QRect, basemap: BaseMap) -> Piece:
    box = content + (QMargins() + CARD_INSET)
    inside = QRectF(SHADOW, SHADOW, box.width(), box.height())
    paint = partial(furniture.paint_card, box=inside, theme=basemap.theme)
    return Piece(QRectF(box + (QMargins() + SHADOW)), paint)
