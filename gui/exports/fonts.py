"""Finds the text that no font on this computer can set."""

from collections.abc import Sequence
from functools import cache

from PySide6.QtGui import QFont, QTextLayout

from routescope.core.formats.reports.report import TICK_BOX, Sheet, plain_cell

_MOST_NAMED = 12
_MOST_LETTERS = 40


def has_glyph(letter: str, font: QFont) -> bool:
    """In the font, or in any other that Qt falls back on."""
    layout = QTextLayout(letter, font)
    layout.beginLayout()
    layout.createLine()
    layout.endLayout()
    return all(all(run.glyphIndexes()) for run in layout.glyphRuns())


def font_warnings(sheets: Sequence[Sheet], font: QFont) -> list[str]:
    """One warning that names the rows, or none."""

    @cache
    def is_missing(letter: str) -> bool:
        return letter.isprintable() and letter != TICK_BOX and not has_glyph(letter, font)

    places = []
    for sheet in sheets:
        for number, row in enumerate([(sheet.title, sheet.caption, *sheet.header), *sheet.rows]):
            lines = (
                line for cell in row if isinstance(cell, str) for line in str(plain_cell(cell)).split("\n")
            )
            if text := next(
                (line for line in lines if not line.isascii() and any(map(is_missing, line))), ""
            ):
                places.append(
                    f"{sheet.title}, {f'row {number}' if number else 'heading'} ({text[:_MOST_LETTERS]})"
                )
    if not places:
        return []
    more = f"; and {len(places) - _MOST_NAMED:,} more" * (len(places) > _MOST_NAMED)
    return [
        "No font on this computer has some letters, so the PDF has boxes in their place: "
        f"{'; '.join(places[:_MOST_NAMED])}{more}. Install a font for their script, "
        "such as one of Noto, or export a workbook."
    ]
