"""Writes tables as CSV, TSV and xlsx. Text never becomes a formula, a link or a number."""

import csv
import io
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from routescope.core.errors import InputError
from routescope.core.formats.progress import watched
from routescope.core.formats.reports.report import Report, Sheet, plain_cell
from routescope.core.formats.tables.grid import guard_formula
from routescope.core.formats.tables.values.numbers import write_number
from routescope.core.monitor import Monitor

XLSX_ROWS = 1_048_576
_XLSX_CELL_LETTERS = 32_767
_SHEET_NAME_LETTERS = 31
_MEASURED_ROWS = 200


def write_csv(path: Path, report: Report, monitor: Monitor, delimiter: str = ",") -> None:
    sheet = report.sheets[0]
    # Without the byte-order mark, Excel garbles accents.
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        write_rows(file, watched((sheet.header, *sheet.rows), monitor), delimiter)


def write_rows(file: io.TextIOBase, rows: Iterable[Iterable[object]], delimiter: str) -> None:
    writer = csv.writer(file, delimiter=delimiter)
    writer.writerows([_text(cell, delimiter) for cell in row] for row in rows)


def _text(cell: object, delimiter: str) -> str:
    cell = plain_cell(cell)
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, float):
        # Between commas the point is plainly decimal, and 1.234 needs no zero to show it.
        return repr(cell).removesuffix(".0") if delimiter == "," else write_number(cell)
    return guard_formula(cell) if isinstance(cell, str) else "" if cell is None else str(cell)


def write_xlsx(path: Path, report: Report, monitor: Monitor) -> None:
    import xlsxwriter

    class Page(xlsxwriter.worksheet.Worksheet):
        def _write_row(self, *given: Any) -> None:  # `close` spends most of the time here
            monitor.check()
            super()._write_row(*given)

    book = xlsxwriter.Workbook(packed := io.BytesIO(), {"in_memory": True})
    book.set_properties({"title": _printable(report.title), "comments": _printable(report.credit)})
    styles = book.add_format({"bold": True, "bottom": 1, "bg_color": "#EEF1F6"}), book.add_format()
    taken: set[str] = set()
    for sheet in report.sheets:
        _fill_sheet(book.add_worksheet(_sheet_name(sheet.title, taken), Page), sheet, monitor, *styles)
    book.close()
    path.write_bytes(packed.getvalue())


def _fill_sheet(page: Any, sheet: Sheet, monitor: Monitor, heading: Any, body: Any) -> None:
    widths: dict[int, int] = {}
    for line, row in enumerate(watched((sheet.header, *sheet.rows), monitor)):
        for column, cell in enumerate(map(plain_cell, row)):
            if isinstance(cell, str):
                _write_text(page, line, column, cell, body if line else heading)
            elif isinstance(cell, bool):
                page.write_boolean(line, column, cell)
            elif cell is not None:
                page.write_number(line, column, cell)
            if line < _MEASURED_ROWS:
                widths[column] = max(widths.get(column, 0), len(str(cell)))
    for column, width in widths.items():
        page.set_column(column, column, min(width, 50) + 3)
    page.freeze_panes(1, 0)
    page.repeat_rows(0)


def _write_text(page: Any, line: int, column: int, text: str, style: Any) -> None:
    if len(text) > _XLSX_CELL_LETTERS:
        cause = (
            f"Row {line + 1} has a cell of {len(text):,} characters, more than a workbook holds. Use .csv."
        )
        raise InputError(cause)
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would store this unescaped, as its own markup for rich text.
        page.write_rich_string(line, column, text[:1], style, text[1:], style)
    elif text:
        page.write_string(line, column, text, style)


def _sheet_name(title: str, taken: set[str]) -> str:
    """Excel wants short, distinct names without certain signs, and keeps "History" for itself."""
    base = " ".join(re.sub(r"[\[\]:*?/\\]", " ", _printable(title)).split()).strip("' ") or "Sheet"
    name, number = base[:_SHEET_NAME_LETTERS].rstrip("' "), 1
    while name.lower() in taken or name.lower() == "history":
        number += 1
        name = f"{base[: _SHEET_NAME_LETTERS - len(str(number)) - 3]} ({number})"
    taken.add(name.lower())
    return name


def _printable(text: str) -> str:
    return "".join(char if char.isprintable() else " " for char in text)
