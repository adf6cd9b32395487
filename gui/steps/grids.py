"""Lays out an algorithm's tables: side by side where they fit, and each around the rows that matter now."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from routescope.core.steps.tables import Row, Table
from routescope.gui.steps.ink import Bow, Box, Mark, Style, Words, fitted, width_of
from routescope.gui.theme import Theme, mix

_ROW, _OLD_ROW, _GAP = 20, 13, 14
_LEAST_WIDTHS = {"<": 58, ">": 26, "|": 46}
_CELL_GAP, _WIDEST_HEADING = 8, 40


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
            _lay_out(page, table, x, top, table_width, band_height or shared)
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


def _lay_out(page: Page, table: Table, left: float, top: float, width: float, height: float) -> None:
    colours, line, pad = page.colours, _ROW * page.scale, 4 * page.scale
    room = max(int((height - _OLD_ROW * page.scale) // line) - 1, 1)
    shown = _rows(page, table, room - (room > 1 and len(table.rows) + table.more > room))
    page.spots.append(Spot(left, top, width, height, table.title))
    indent = 34 * page.scale * bool(table.links) + 14 * page.scale * any(
        row.group is not None for row in table.rows
    )
    columns = _columns(page, table, [table.rows[index] for index in shown], width - indent)
    lefts, x = {}, left + indent
    for column, own in columns.items():
        lefts[column], x = x, x + own

    def write(column: int, y: float, own_height: float, text: str, style: Style, colour: str) -> None:
        if text:
            text = fitted(text, style, columns[column] - pad)
            is_number = table.align[column] == ">"
            after_number = column and table.align[column - 1] == ">"
            x = lefts[column] + (
                columns[column] - pad - width_of(text, style) if is_number else pad * bool(after_number)
            )
            page.marks.append(Words(y, own_height, x, text, style, colour))

    cross = table.cross or (table.cells[0] if table.cells else (-1, -1))
    title_colour = colours.muted if table.side is None else (colours.forward, colours.backward)[table.side]
    for column in columns:
        colour = colours.text if column == cross[1] else colours.muted if column else title_colour
        write(column, top, line, table.header[column] or table.title, page.style(11, 600), colour)
    page.marks.append(Box(top + line - 1, 1, left, width, colours.border))
    y, middles, older = top + line + 1, {}, 0
    for index in shown:
        row = table.rows[index]
        olds = {column: old for column, old in enumerate(row.old) if old and column in columns and not older}
        extra, older = _OLD_ROW * page.scale * bool(olds), older + bool(olds)
        if fill := _row_fill(page, table, row, index == cross[0]):
            page.marks.append(Box(y, line + extra, left - pad, width + pad, fill, pad))
        for column, fill, outline in _cell_fills(page, table, index, cross[1]):
            if column in columns:
                page.marks.append(
                    Box(
                        y,
                        line + extra,
                        lefts[column],
                        columns[column],
                        fill,
                        pad * (column != cross[1] or bool(outline)),
                        outline,
                    )
                )
        if row.group is not None:
            size = 8 * page.scale
            page.marks.append(
                Box(
                    y + extra + (line - size) / 2,
                    size,
                    left + indent - 13 * page.scale,
                    size,
                    colours.of_series(row.group),
                    size / 2,
                )
            )
        for column in columns:
            is_new = bool(row.old) and row.old[column] is not None
            style = page.style(
                12.5, 600 if is_new or (table.cells is not None and not column) else 400, row.has_left
            )
            write(
                column,
                y + extra,
                line,
                row.cells[column],
                style,
                colours.good if is_new else colours.muted if row.has_left else colours.text,
            )
            write(
                column,
                y + pad / 2,
                extra,
                olds.get(column, ""),
                page.style(11, is_struck=True),
                colours.danger,
            )
        page.spots.append(Spot(left, y, width, line + extra, table.title, row.vertex))
        middles[index], y = y + extra + line / 2, y + line + extra
    for one, other in (link for link in table.links if link[0] in middles and link[1] in middles):
        (high, low), reach = (
            sorted((middles[one], middles[other])),
            min(6 + 6 * abs(one - other), 28) * page.scale,
        )
        page.marks.append(
            Bow(
                high,
                low - high,
                left + 30 * page.scale,
                reach,
                other < one,
                colours.of_series(table.rows[one].group or 0),
            )
        )
    hidden = len(table.rows) - len(shown) + table.more
    if (hidden and len(shown) < room) or not table.rows:
        page.marks.append(
            Words(
                y, line, left, f"and {hidden:,} more" if hidden else "empty", page.style(11.5), colours.muted
            )
        )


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
