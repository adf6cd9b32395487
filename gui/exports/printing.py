"""Sets a report's tables on A4 pages. Needs no display, and runs on any thread."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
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
    QTextLayout,
)

from routescope.core.errors import InputError
from routescope.core.files import replacing
from routescope.core.formats.reports.report import Report, Sheet, plain_cell
from routescope.core.monitor import Monitor
from routescope.gui.application import ensure_application, font
from routescope.gui.theme import LIGHT

# Lengths are in tenths of a point, because fonts come only in whole pixels.
_RESOLUTION = 720
_A4 = 5950, 8420
_MARGIN, _FOOT = 440, 300
_PAD_X, _PAD_Y = 60, 34
_NARROWEST_WRAPPED = 900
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


class _Table:
    """A sheet, measured and broken into pages."""

    def __init__(self, sheet: Sheet, report_title: str, monitor: Monitor) -> None:
        count = max([len(sheet.header), 1, *map(len, sheet.rows)])
        titles = list(map(_spelt_out, sheet.header)) if sheet.is_keyed else sheet.header
        header, *cells = ([*map(_text, row), *[""] * (count - len(row))] for row in (titles, *sheet.rows))
        columns = [{row[index] for row in cells} - {""} for index in range(count)]
        self.to_right = [bool(texts) and all(map(_QUANTITY.fullmatch, texts)) for texts in columns]
        self._choose_size(header, columns)
        self.small, self.large = _Type(85, 400, LIGHT.muted), _Type(170, 600, LIGHT.text)
        self.above = (
            [] if report_title == sheet.title else self.small.wrap(_text(report_title), self.width)[:2]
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
            self.landscape = landscape
            self.width, self.height = (side - 2 * _MARGIN for side in (_A4[::-1] if landscape else _A4))
            natural, least = [], []
            for name, texts in zip(header, columns, strict=True):
                widest = max(map(self.body.width, sorted(texts, key=len)[-50:]), default=0)
                word = max(map(self.head.width, name.split()), default=0)
                natural.append(max(widest, self.head.width(name)) + 2 * _PAD_X + 2)
                least.append(max(min(widest, 15 * size), min(word, _NARROWEST_WRAPPED)) + 2 * _PAD_X + 2)
            if sum(least) <= self.width:
                break
        self.widths = _share_width(natural, least, self.width)

    def _wrap(self, row: list[str], type: _Type) -> _Row:
        pairs = zip(row, self.widths, strict=True)
        return [type.wrap(text, max(width - 2 * _PAD_X, 1)) for text, width in pairs]

    def height_of(self, row: _Row) -> float:
        return max(map(len, row)) * self.body.leading + 2 * _PAD_Y

    def top(self, is_first: bool) -> float:
        """Where the table begins, below the headings."""
        if not is_first:
            return self.small.leading + 100
        small_lines = len(self.above) + len(self.caption)
        return small_lines * self.small.leading + len(self.title) * self.large.leading + 160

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


def write_pdf(path: str | PathLike[str], report: Report, monitor: Monitor | None = None) -> None:
    """Each sheet starts a page, and each page repeats the sheet's header."""
    if not report.sheets:
        raise InputError("this result has no table to print.", path)
    ensure_application()
    monitor = monitor or Monitor()
    tables = (_Table(sheet, report.title, monitor) for sheet in report.sheets if sheet.is_printed)
    pages = [page for table in tables for page in table.pages()]
    # Qt does not report a failed write, so the file is made in memory.
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setResolution(_RESOLUTION)
    writer.setTitle(_text(report.title))
    writer.setCreator("Routescope")
    writer.setPageLayout(_page_layout(pages[0]))
    with QPainter(writer) as painter:
        for number, page in enumerate(pages, 1):
            monitor.check()
            if number > 1:
                writer.setPageLayout(_page_layout(page))
                writer.newPage()
            painter.resetTransform()
            painter.translate(_MARGIN, _MARGIN)
            _draw_page(painter, page)
            _draw_foot(painter, page.table, _text(report.credit), f"Page {number} of {len(pages)}")
    with replacing(Path(path)) as scratch:
        scratch.write_bytes(buffer.data().data())


def _page_layout(page: _Page) -> QPageLayout:
    way = QPageLayout.Orientation.Landscape if page.table.landscape else QPageLayout.Orientation.Portrait
    return QPageLayout(QPageSize(QPageSize.PageSizeId.A4), way, QMarginsF())


def _draw_page(painter: QPainter, page: _Page) -> None:
    table = page.table
    if page.is_first:
        y = table.large.draw(painter, table.title, 0, table.small.draw(painter, table.above, 0, 0))
        table.small.draw(painter, table.caption, 0, y + 20)
    else:
        table.small.draw(painter, [f"{table.title[0]} (continued)"], 0, 0)
    y = _draw_row(painter, table, table.header, table.head, table.top(page.is_first))
    rule_y = y
    for index, row in enumerate(page.rows):
        if index % 2:
            painter.fillRect(QRectF(0, y, table.width, table.height_of(row)), QColor(LIGHT.surface))
        y = _draw_row(painter, table, row, table.body, y)
    painter.fillRect(QRectF(0, y, table.width, 5), QColor(LIGHT.border))
    painter.fillRect(QRectF(0, rule_y - 5, table.width, 10), QColor(LIGHT.accent))
    if not page.rows:
        table.small.draw(painter, ["None."], _PAD_X, y + _PAD_Y)


def _draw_row(painter: QPainter, table: _Table, row: _Row, type: _Type, y: float) -> float:
    x = 0.0
    for lines, width, right in zip(row, table.widths, table.to_right, strict=True):
        type.draw(painter, lines, x + width - _PAD_X if right else x + _PAD_X, y + _PAD_Y, right)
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
