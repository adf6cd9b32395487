"""Sets a report's tables on A4 pages. Needs no display, and runs on any thread."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QPointF, QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontMetricsF,
    QPageLayout,
    QPageSize,
    QPainter,
    QPdfWriter,
    QPen,
    QTextLayout,
)

from routescope.core.errors import InputError
from routescope.core.files import replacing
from routescope.core.formats.reports.report import TICK_BOX, Report, Sheet, plain_cell
from routescope.core.formats.reports.route_map import WIDTH
from routescope.core.monitor import Monitor
from routescope.gui.application import ensure_application, font
from routescope.gui.exports.fonts import font_warnings
from routescope.gui.exports.route_maps import paint_route_map
from routescope.gui.theme import LIGHT

# Lengths are in tenths of a point, because fonts come only in whole pixels.
_RESOLUTION = 720
_A4 = 5950, 8420
_MARGIN, _FOOT = 440, 300
_PAD_X, _PAD_Y = 60, 34
_NARROWEST_WRAPPED = 900
_BOX, _GAP = 110, 260  # a box to tick, and the space between two tables
_QUANTITY = re.compile(r"[-+–]?[\d.,: ]*\d[\d.,: ]*(?:\s?(?:%|[a-z]{1,3}\b)[\d ]*)*|[-–]")


class _Type:
    """A font, its colour, and the measures of text set in it."""

    def __init__(self, size: int, weight: int, colour: str) -> None:
        self.font, self.colour = font(size, weight), QColor(colour)
        # Inter's contextual glyphs have no character of their own, and would be copied out as nonsense.
        self.font.setFeature(QFont.Tag("calt"), 0)
        self.metrics = QFontMetricsF(self.font)
        self.leading = size * 1.35

    def width(self, text: str) -> float:
        return max(map(self.metrics.horizontalAdvance, text.split("\n")))

    def wrap(self, text: str, width: float) -> list[str]:
        if "\n" in text:
            return [line for part in text.split("\n") for line in self.wrap(part, width)]
        if self.width(text) <= width:
            return [text]
        layout, units, lines = QTextLayout(text, self.font), text.encode("utf-16-le"), []
        option = layout.textOption()
        option.setWrapMode(option.WrapMode.WrapAtWordBoundaryOrAnywhere)
        layout.setTextOption(option)
        layout.beginLayout()
        while (line := layout.createLine()).isValid():
            line.setLineWidth(width)
            start, end = 2 * line.textStart(), 2 * (line.textStart() + line.textLength())
            lines.append(units[start:end].decode("utf-16-le", "replace").rstrip())
        layout.endLayout()
        return lines

    def draw(self, painter: QPainter, lines: Sequence[str], x: float, y: float, right: bool = False) -> float:
        """Returns where the next line would begin."""
        painter.setFont(self.font)
        painter.setPen(self.colour)
        baseline = (self.leading + self.metrics.capHeight()) / 2
        for line in lines:
            painter.drawText(QPointF(x - self.width(line) if right else x, y + baseline), line)
            y += self.leading
        return y


def _spelt_out(key: str) -> str:
    """`flight_min` as "Flight (min)"."""
    if not re.fullmatch(r"[a-z]+(?:_[a-z]+)*", key):
        return key
    return re.sub(r"_(m|km|s|min|h)$", r" (\1)", key).replace("_", " ").capitalize()


_Row = list[list[str]]  # the lines of each cell


@dataclass(frozen=True)
class _Page:
    table: "_Table"
    rows: list[_Row]
    is_first: bool
    top: float = 0.0  # more than 0 where it shares the page of the table before

    @property
    def bottom(self) -> float:
        table = self.table
        return self.top + table.top(self.is_first) + sum(map(table.height_of, [table.header, *self.rows]))


class _Table:
    """A sheet, measured and broken into pages."""

    def __init__(self, sheet: Sheet, report_title: str, monitor: Monitor) -> None:
        count = max([len(sheet.header), 1, *map(len, sheet.rows)])
        titles = list(map(_spelt_out, sheet.header)) if sheet.is_keyed else sheet.header
        header, *cells = ([*map(_text, row), *[""] * (count - len(row))] for row in (titles, *sheet.rows))
        columns = [{row[index] for row in cells} - {""} for index in range(count)]
        self.to_right = [bool(texts) and all(map(_QUANTITY.fullmatch, texts)) for texts in columns]
        self.strong, self.follows, self.has_boxes = sheet.strong, sheet.follows, TICK_BOX in columns[0]
        self.to_right = [each and not self.has_boxes for each in self.to_right]
        self.route_map = sheet.route_map and sheet.route_map()
        self._choose_size(header, columns)
        self.small, self.large = _Type(85, 400, LIGHT.muted), _Type(170, 600, LIGHT.text)
        self.above = (
            []
            if report_title == sheet.title or sheet.follows
            else self.small.wrap(_text(report_title), self.width)[:2]
        )
        self.title = self.large.wrap(_text(sheet.title), self.width)[:3]
        self.caption = self.small.wrap(_text(sheet.caption), self.width)[:20] if sheet.caption else []
        self.header = [lines[:8] for lines in self._wrap(header, self.head)]
        self.rows = []
        for row in cells:
            monitor.check()
            self.rows.append(self._wrap(row, self.body))

    def _choose_size(self, header: list[str], columns: list[set[str]]) -> None:
        """Upright if the columns fit, else on its side, and then in smaller type."""
        for size, landscape in ((90, False), (90, True), (75, True), (60, True)):
            self.body, self.head = _Type(size, 400, LIGHT.text), _Type(size - 5, 600, LIGHT.muted)
            self.bold, self.landscape = _Type(size, 600, LIGHT.text), landscape
            self.width, self.height = (side - 2 * _MARGIN for side in (_A4[::-1] if landscape else _A4))
            natural, least = [], []
            for index, (name, texts) in enumerate(zip(header, columns, strict=True)):
                type = self.bold if index in self.strong else self.body
                widest = max(map(type.width, sorted(texts, key=len)[-50:]), default=0)
                word = max(map(self.head.width, name.split()), default=0)
                natural.append(max(widest, self.head.width(name)) + 2 * _PAD_X + 2)
                least.append(
                    max(min(widest, (10 if self.route_map else 15) * size), min(word, _NARROWEST_WRAPPED))
                    + 2 * _PAD_X
                    + 2
                )
            if sum(least) <= self.width:
                break
        self.widths = _share_width(natural, least, self.width)
        if self.has_boxes and sum(natural) < self.width:  # a box stays beside what it ticks off
            self.widths = [*natural[:-1], self.width - sum(natural[:-1])]

    def _wrap(self, row: list[str], type: _Type) -> _Row:
        types = (
            self.bold if type is self.body and index in self.strong else type for index in range(len(row))
        )
        cells = zip(types, row, self.widths, strict=True)
        return [own.wrap(text, max(width - 2 * _PAD_X, 1)) for own, text, width in cells]

    @property
    def map_size(self) -> tuple[float, float]:
        """It leaves half of the page to the table."""
        height = self.route_map.height if self.route_map else 0
        scale = min(self.width / WIDTH, 0.45 * self.height / (height or 1))
        return WIDTH * scale, height * scale

    def height_of(self, row: _Row) -> float:
        return max(map(len, row)) * self.body.leading + 2 * _PAD_Y

    def top(self, is_first: bool) -> float:
        """Where the table begins, below the headings."""
        if not is_first:
            return self.small.leading + 100
        small_lines = len(self.above) + len(self.caption)
        headings = small_lines * self.small.leading + len(self.title) * self.large.leading + 160
        return headings + (self.map_size[1] + 100 if self.route_map else 0)

    def pages(self) -> Iterator[_Page]:
        bottom = self.height - _FOOT - self.height_of(self.header)
        page, y = _Page(self, [], True), self.top(True)
        # A row that is taller than a page goes on as another row.
        most = max(1, int((bottom - y - 2 * _PAD_Y) / self.body.leading))
        for whole in self.rows:
            for start in range(0, max(map(len, whole)), most):
                row = [lines[start : start + most] for lines in whole]
                if page.rows and y + self.height_of(row) > bottom:
                    yield page
                    page, y = _Page(self, [], False), self.top(False)
                page.rows.append(row)
                y += self.height_of(row)
        yield page


def _pages(sheets: Sequence[Sheet], title: str, monitor: Monitor) -> list[_Page]:
    pages: list[_Page] = []
    for table in (_Table(sheet, title, monitor) for sheet in sheets):
        first, *rest = table.pages()
        if table.follows and pages and not rest and pages[-1].table.landscape == table.landscape:
            shared = replace(first, top=pages[-1].bottom + _GAP)
            first = shared if shared.bottom <= table.height - _FOOT else first
        pages += [first, *rest]
    return pages


def write_pdf(path: str | PathLike[str], report: Report, monitor: Monitor | None = None) -> list[str]:
    """Each sheet starts a page, and each page repeats the sheet's header.

    Returns warnings, for the rows with letters that no font on this computer has.
    """
    if not report.sheets:
        raise InputError("this result has no table to print.", path)
    ensure_application()
    monitor = monitor or Monitor()
    sheets = report.pages or [sheet for sheet in report.sheets if sheet.is_printed]
    pages = _pages(sheets, report.title, monitor)
    number, count = 0, sum(not page.top for page in pages)
    # Qt does not report a failed write, so the file is made in memory.
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setResolution(_RESOLUTION)
    writer.setTitle(_text(report.title))
    writer.setCreator("Routescope")
    writer.setPageLayout(_page_layout(pages[0]))
    with QPainter(writer) as painter:
        for page in pages:
            monitor.check()
            if number and not page.top:
                writer.setPageLayout(_page_layout(page))
                writer.newPage()
            painter.resetTransform()
            painter.translate(_MARGIN, _MARGIN + page.top)
            _draw_page(painter, page)
            if not page.top:
                number += 1
                _draw_foot(painter, page.table, _text(report.credit), f"Page {number} of {count}")
    with replacing(Path(path)) as scratch:
        scratch.write_bytes(buffer.data().data())
    return font_warnings(sheets, font(90))


def _page_layout(page: _Page) -> QPageLayout:
    way = QPageLayout.Orientation.Landscape if page.table.landscape else QPageLayout.Orientation.Portrait
    return QPageLayout(QPageSize(QPageSize.PageSizeId.A4), way, QMarginsF())


def _draw_page(painter: QPainter, page: _Page) -> None:
    table = page.table
    if page.is_first:
        y = table.large.draw(painter, table.title, 0, table.small.draw(painter, table.above, 0, 0))
        table.small.draw(painter, table.caption, 0, y + 20)
        if table.route_map:
            width, height = table.map_size
            paint_route_map(
                painter, table.route_map, QRectF(0, table.top(True) - height - 140, width, height)
            )
    else:
        table.small.draw(painter, [f"{table.title[0]} (continued)"], 0, 0)
    y = _draw_row(painter, table, table.header, table.head, table.top(page.is_first))
    rule_y = y
    for index, row in enumerate(page.rows):
        if table.has_boxes:  # a row without a box is no stop
            painter.fillRect(QRectF(0, y, table.width, 5), QColor(LIGHT.border))
        if row[0] != [TICK_BOX] if table.has_boxes else index % 2:
            painter.fillRect(QRectF(0, y, table.width, table.height_of(row)), QColor(LIGHT.surface))
        y = _draw_row(painter, table, row, table.body, y)
    painter.fillRect(QRectF(0, y, table.width, 5), QColor(LIGHT.border))
    painter.fillRect(QRectF(0, rule_y - 5, table.width, 10), QColor(LIGHT.accent))
    if not page.rows:
        table.small.draw(painter, ["None."], _PAD_X, y + _PAD_Y)


def _draw_row(painter: QPainter, table: _Table, row: _Row, type: _Type, y: float) -> float:
    x = 0.0
    for index, (lines, width, right) in enumerate(zip(row, table.widths, table.to_right, strict=True)):
        left = x + width - _PAD_X if right else x + _PAD_X
        if lines == [TICK_BOX]:
            painter.setPen(QPen(QColor(LIGHT.text), 8))
            painter.drawRect(QRectF(left, y + _PAD_Y + (type.leading - _BOX) / 2, _BOX, _BOX))
        else:
            first = table.bold if type is table.body and index in table.strong else type
            type.draw(
                painter, lines[1:], left, first.draw(painter, lines[:1], left, y + _PAD_Y, right), right
            )
        x += width
    return y + table.height_of(row)


def _draw_foot(painter: QPainter, table: _Table, credit: str, page_number: str) -> None:
    type = _Type(70, 400, LIGHT.muted)
    y = table.height - type.leading
    type.draw(painter, [page_number], table.width, y, right=True)
    room = table.width - type.width(page_number) - 200
    lines = type.wrap(" · ".join(filter(None, ("Routescope", credit))), room)
    if len(lines) > 3:
        lines[2:] = [type.metrics.elidedText(" ".join(lines[2:]), Qt.TextElideMode.ElideRight, room)]
    type.draw(painter, lines, 0, y)


def _share_width(natural: list[float], least: list[float], width: float) -> list[float]:
    """Spare room goes to all columns alike; a shortage falls on those that can wrap."""
    if sum(natural) <= width:
        return [each + (width - sum(natural)) / len(natural) for each in natural]
    if sum(least) >= width:
        return [each * width / sum(least) for each in least]
    wants = [min(most, width) - fewest for most, fewest in zip(natural, least, strict=True)]
    share = (width - sum(least)) / sum(wants)
    return [fewest + want * share for fewest, want in zip(least, wants, strict=True)]


def _text(cell: object) -> str:
    cell = plain_cell(cell)
    if isinstance(cell, bool):
        return "Yes" if cell else "No"
    if isinstance(cell, float):
        return f"{cell:.10g}" if abs(cell) >= 1e15 else f"{cell:.6f}".rstrip("0").rstrip(".")
    return "" if cell is None else re.sub(r"[\x00-\x09\x0b-\x1f\x7f]", " ", str(cell))
