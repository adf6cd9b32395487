"""Lays out an algorithm's tables: side by side where they fit, and each around the rows that matter now."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import accumulate
from typing import NamedTuple

from routescope.core.steps.tables import NOTHING, Row, Table
from routescope.gui.steps.ink import BOW_MARGIN, Bow, Box, Mark, Style, Words, fitted, width_of
from routescope.gui.theme import Theme, mix

_ROW, _OLD_ROW, _GAP = 20, 13, 14
_LEAST_WIDTHS = {"<": 58, ">": 26, "|": 46}
_CELL_GAP, _WIDEST_HEADING, _LINKS, _SWATCH = 8, 40, 34, 14


class Spot(NamedTuple):
    """Where a row stands, or with no vertex a whole table."""

    left: float
    top: float
    width: float
    height: float
    table: str
    vertex: int | None = None


@dataclass
class Page:
    colours: Theme
    scale: float = 1.0
    current: int | None = None  # vertices
    selected: int | None = None
    scrolled: dict[str, int] = field(default_factory=dict)  # by the table's title: how many rows further
    marks: list[Mark] = field(default_factory=list)
    spots: list[Spot] = field(default_factory=list)

    def style(
        self, pixels: float, weight: int = 400, is_struck: bool = False, is_code: bool = False
    ) -> Style:
        return Style(round(pixels * self.scale), weight, is_struck, is_code)

    @property
    def lit(self) -> str:
        """Behind what is current."""
        return mix(self.colours.highlight, self.colours.panel, 0.76 if self.colours.is_dark else 0.72)

    @property
    def fresh(self) -> str:
        """Behind what has just changed."""
        return mix(self.colours.start, self.colours.panel, 0.74 if self.colours.is_dark else 0.86)


def lay_out_tables(
    page: Page, tables: Sequence[Table], left: float, top: float, width: float, height: float
) -> None:
    gap, row, bands = _GAP * page.scale, _ROW * page.scale, list[list[Table]]()
    for table in tables:
        beside = [*bands[-1], table] if bands else []
        if (
            beside
            and not any(each.is_wide for each in beside)
            and sum(_least(page, each) + gap for each in beside) - gap <= width
        ):
            bands[-1] = beside
        else:
            bands.append([table])
    # A band whose height is known has that, as long as the others keep most of the room.
    own = [
        min(((band[0].most_rows or 0) + 1) * row + _OLD_ROW * page.scale, height * 0.42)
        * bool(band[0].most_rows)
        for band in bands
    ]
    shared = (height - sum(own)) / max(own.count(0), 1)
    for band, band_height in zip(bands, own, strict=True):
        spare = width - sum(_least(page, table) + gap for table in band) + gap
        names, x = sum(table.align.count("<") for table in band), left
        for table in band:
            table_width = _least(page, table) + spare * table.align.count("<") / names
            page.spots.append(place := Spot(x, top, table_width, band_height or shared, table.title))
            _Grid(page, table, place).lay_out(top)
            x += table_width + gap
        top += band_height or shared


def _least(page: Page, table: Table) -> float:
    """It depends on the header alone, so that tables keep their places from step to step."""
    heading = page.style(11, 600)
    own = (
        max(width_of(text, heading), _LEAST_WIDTHS[align] * page.scale)
        for text, align in zip(table.header, table.align, strict=True)
    )
    return sum(own) + _CELL_GAP * page.scale * (len(table.header) - 1)


def _window(count: int, room: int, wanted: Sequence[int], shift: int = 0) -> list[int]:
    """The indices that show: a run around the first that is wanted, and the other wanted ones."""
    if count <= room:
        return list(range(count))
    first = wanted[0] - room // 2 if wanted and wanted[0] >= room - 1 else 0
    first = min(max(first + shift, 0), count - room)
    middle, wanted = first + room // 2, () if shift else wanted[:room]
    others = sorted(
        (index for index in range(first, first + room) if index not in wanted),
        key=lambda index: abs(index - middle),
    )
    return sorted({*wanted, *others[: room - len(set(wanted))]})


def _rows(page: Page, table: Table, room: int) -> list[int]:
    rows = table.rows
    if table.cells is not None:
        wanted = [row for row, _ in table.cells]
    elif table.is_queue:
        wanted = [0] * bool(rows) + [n for n, row in enumerate(rows) if row.old][:2]
    else:
        wanted = [n for n, row in enumerate(rows) if row.old][-2:] or [
            n for n, row in enumerate(rows) if row.vertex is not None and row.vertex == page.current
        ][:1]
        wanted = wanted or [n for n, row in enumerate(rows) if row.vertex is None][-1:]  # a log shows its end
    wanted += [n for n, row in enumerate(rows) if row.vertex is not None and row.vertex == page.selected][:1]
    return _window(len(rows), room, wanted, page.scrolled.get(table.title, 0))


def _columns(page: Page, table: Table, rows: list[Row], width: float) -> dict[int, float]:
    """The width of each column that shows, with its gap."""
    body, heading, gap = page.style(12.5, 600), page.style(11, 600), _CELL_GAP * page.scale

    def needed(column: int) -> float:
        own = max((width_of(row.cells[column], body) for row in rows), default=0)
        title = width_of(table.header[column] or table.title, heading)
        return (
            max(
                own,
                min(title, _WIDEST_HEADING * page.scale) if table.cells is not None else title,
                _LEAST_WIDTHS[">"] * page.scale,
            )
            + gap
        )

    if table.cells is not None:
        first = min(needed(0) + gap, width * 0.3)
        cell = max(map(needed, range(1, len(table.header))), default=width)
        shown = _window(
            len(table.header) - 1,
            max(int((width - first) // cell), 1),
            [column - 1 for _, column in table.cells],
        )
        return {0: first} | {column + 1: min((width - first) / len(shown), 1.6 * cell) for column in shown}
    widths = {column: needed(column) for column in range(len(table.header))}
    names = [column for column, align in enumerate(table.align) if align == "<"]
    room = width - sum(own for column, own in widths.items() if column not in names)
    return widths | dict.fromkeys(names, room / len(names))


class _Grid:
    """Writes one table on the page."""

    def __init__(self, page: Page, table: Table, place: Spot) -> None:
        self._page, self._table, self._left, self._width = page, table, place.left, place.width
        self._line, self._pad = _ROW * page.scale, 4 * page.scale
        self._room = max(int((place.height - _OLD_ROW * page.scale) // self._line) - 1, 1)
        is_cut = self._room > 3 and len(table.rows) + table.more > self._room
        self._shown = _rows(page, table, self._room - is_cut)
        has_colours = any(row.group is not None for row in table.rows)
        self._indent = (_LINKS * bool(table.links) + _SWATCH * has_colours) * page.scale
        self._widths = _columns(
            page, table, [table.rows[index] for index in self._shown], place.width - self._indent
        )
        lefts = accumulate(self._widths.values(), initial=place.left + self._indent)
        self._lefts = dict(zip(self._widths, lefts, strict=False))
        self._cross = table.cross or (table.cells[0] if table.cells else (-1, -1))
        self._plain, self._bold = page.style(12.5), page.style(12.5, 600)

    def lay_out(self, top: float) -> None:
        page, table, middles = self._page, self._table, {}
        self._header(top)
        top += self._line + 1
        # There is room for the old values of one row.
        first = next((index for index in self._shown if any(table.rows[index].old)), None)
        for index in self._shown:
            top = self._row(index, top, _OLD_ROW * page.scale * (index == first))
            middles[index] = top - self._line / 2
        for one, other in (link for link in table.links if set(link) <= middles.keys()):
            high, low = sorted((middles[one], middles[other]))
            left = self._left + (_LINKS - 4) * page.scale
            reach = min(6 + 6 * abs(one - other), 28) * page.scale
            colour, height = page.colours.of_series(table.rows[one].group or 0), low - high + 2 * BOW_MARGIN
            page.marks.append(Bow(high - BOW_MARGIN, height, left, reach, other < one, colour))
        hidden = len(table.rows) - len(self._shown) + table.more
        if (hidden and len(self._shown) < self._room) or not table.rows:
            text = f"and {hidden:,} more" if hidden else "empty"
            page.marks.append(Words(top, self._line, self._left, text, page.style(11.5), page.colours.muted))

    def _header(self, top: float) -> None:
        table, colours, style = self._table, self._page.colours, self._page.style(11, 600)
        own = colours.muted if table.side is None else (colours.forward, colours.backward)[table.side]
        for column in self._widths:
            colour = colours.text if column == self._cross[1] else colours.muted if column else own
            self._write(column, top, self._line, table.header[column] or table.title, style, colour)
        self._page.marks.append(Box(top + self._line - 1, 1, self._left, self._width, colours.border))

    def _row(self, index: int, top: float, above: float) -> float:
        """What its cells held before stands `above` them. Returns its bottom."""
        page, table, colours, pad = self._page, self._table, self._page.colours, self._pad
        row, height = table.rows[index], above + self._line
        if fill := _row_fill(page, table, row, index == self._cross[0]):
            page.marks.append(Box(top, height, self._left - pad, self._width + pad, fill, pad))
        for column, fill, outline in _cell_fills(page, table, index, self._cross[1]):
            if column in self._widths:
                left, width = self._lefts[column], self._widths[column]
                page.marks.append(Box(top, height, left, width, fill, pad * bool(outline), outline))
        if row.group is not None:
            size, left = 8 * page.scale, self._lefts[0] - (_SWATCH - 1) * page.scale
            middle, colour = top + above + self._line / 2, colours.of_series(row.group)
            page.marks.append(Box(middle - size / 2, size, left, size, colour, size / 2))
        for column in self._widths:
            old, is_name = row.old[column] if row.old else None, table.cells is not None and not column
            style, colour = self._bold if is_name else self._plain, colours.text
            if row.has_left:
                style, colour = style._replace(is_struck=True), colours.muted
            elif old is not None:
                style, colour = self._bold, colours.good
            self._write(column, top + above, self._line, row.cells[column], style, colour)
            if old and above and old != NOTHING:
                self._write(column, top + pad / 2, above, old, page.style(11, is_struck=True), colours.danger)
        page.spots.append(Spot(self._left, top, self._width, height, table.title, row.vertex))
        return top + height

    def _write(self, column: int, top: float, height: float, text: str, style: Style, colour: str) -> None:
        if not text:
            return
        room, align = self._widths[column] - self._pad, self._table.align
        text, inset = fitted(text, style, room), self._pad * (column > 0 and align[column - 1] == ">")
        left = self._lefts[column] + (room - width_of(text, style) if align[column] == ">" else inset)
        self._page.marks.append(Words(top, height, left, text, style, colour))


def _row_fill(page: Page, table: Table, row: Row, is_crossed: bool) -> str:
    if row.vertex is not None and row.vertex == page.selected:
        return page.colours.accent_soft
    if table.cells is not None:
        return mix(page.lit, page.colours.panel, 0.55) * is_crossed
    if row.has_left or (row.vertex is not None and row.vertex == page.current and not row.old):
        return page.lit
    return page.fresh * bool(row.old)


def _cell_fills(page: Page, table: Table, index: int, crossed: int) -> list[tuple[int, str, str]]:
    """Of a matrix's row: the lit column, the cells that are read, and the one that is worked out."""
    fills = [(crossed, mix(page.lit, page.colours.panel, 0.55), "")]
    for place, (row, column) in reversed(list(enumerate(table.cells or ()))):
        if row == index:
            own = page.fresh if table.rows[index].old else page.lit
            fills.append(
                (column, page.colours.accent_soft, page.colours.accent)
                if place
                else (column, own, page.colours.highlight)
            )
    return fills
