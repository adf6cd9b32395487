"""From a file or pasted text to the rows of a schema."""

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import repeat
from os import PathLike
from pathlib import Path
from typing import Any, Generic

from routescope.core import wording
from routescope.core.errors import InputError
from routescope.core.formats.features import is_feature_file
from routescope.core.formats.tables import grid as limits
from routescope.core.formats.tables.body import data_rows
from routescope.core.formats.tables.cells import make_row
from routescope.core.formats.tables.columns import ColumnReader
from routescope.core.formats.tables.delimited import split_text
from routescope.core.formats.tables.grid import Grid, Raw
from routescope.core.formats.tables.headers import HEADER_SEARCH_ROWS, HeaderMatcher, Layout, Slot
from routescope.core.formats.tables.headers.guesses import ROW_NUMBERS
from routescope.core.formats.tables.options import TableOptions
from routescope.core.formats.tables.problems import Problem, TableError
from routescope.core.formats.tables.schema import Kind, Row, Schema, Table
from routescope.core.formats.tables.sources import shop
from routescope.core.formats.tables.sources.on_time import adapt_on_time
from routescope.core.formats.tables.values.addresses import read_addresses
from routescope.core.formats.tables.values.coordinates import Bounds
from routescope.core.formats.tables.values.spans import read_spans
from routescope.core.formats.tables.values.zones import localise
from routescope.core.formats.tables.vocabulary import fold
from routescope.core.formats.tables.workbook import Workbook, is_workbook
from routescope.core.formats.text import normalise_newlines, read_text
from routescope.core.formats.understood import LOG, in_words
from routescope.core.graph.provenance import Use
from routescope.core.messages import Message, Remedy
from routescope.core.monitor import Monitor

PASTED = "Pasted text"
_OPENING_CHARACTERS = 20_000
_NO_OPTIONS = TableOptions()


@dataclass
class Reading(Generic[Row]):
    """As much of a table as could be read, for a preview. `table` holds the good rows."""

    sheets: tuple[str, ...] = ()
    grid: Grid | None = None
    layout: Layout | None = None
    table: Table[Row] | None = None
    error: TableError | None = None
    data: Grid | None = None  # the rows of data alone, each as wide as the header

    def whole_table(self) -> Table[Row]:
        if self.error is not None:
            raise self.error
        assert self.table is not None
        return self.table


@contextmanager
def _uncollected() -> Iterator[None]:
    """Rows hold no cycles, and looking for some among them would take a third of the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@_uncollected()
def read_table(
    path: str | PathLike[str],
    schema: Schema[Row],
    options: TableOptions = _NO_OPTIONS,
    near: Bounds | None = None,
    *,
    header_optional: bool = False,
    monitor: Monitor | None = None,
) -> Table[Row]:
    """Read a CSV, TSV, workbook or file of points, or raise a `TableError` that lists all its bad rows.

    `schema` says what the rows hold, and `options` what the file leaves open. `near` is the bounds of a
    geographic map in degrees (west, south, east, north), which tell swapped coordinates. With
    `header_optional`, a file without a header has its columns in the schema's order.
    """
    table = examine(Path(path).expanduser(), schema, options, near, header_optional, monitor).whole_table()
    LOG.info("Read %s: %s", Path(path).name, in_words(table.columns, with_unused=False))
    return table


def read_pasted(
    text: str, schema: Schema[Row], options: TableOptions = _NO_OPTIONS, near: Bounds | None = None
) -> Table[Row]:
    """Read cells copied from a spreadsheet, with their header or else in the schema's order."""
    return examine(text, schema, options, near, header_optional=True).whole_table()


@_uncollected()
def examine(
    source: Path | str,
    schema: Schema[Row],
    options: TableOptions = _NO_OPTIONS,
    near: Bounds | None = None,
    header_optional: bool = False,
    monitor: Monitor | None = None,
) -> Reading[Row]:
    """Read a file, or the text itself, as far as it can be read.

    The parameters are those of `read_table`. A fault is not raised, but kept in the result's `error`.
    """
    reading: Reading[Row] = Reading()
    file, monitor = str(source) if isinstance(source, Path) else PASTED, monitor or Monitor()
    try:
        monitor.report(f"Reading {Path(file).name}")
        matcher = HeaderMatcher(schema, options)
        grid = reading.grid = _open(source, schema, options, matcher, reading, monitor)
        if not grid.rows:
            raise TableError("the table is empty.", file)
        grid, options = adapt_on_time(grid, schema, options)
        matcher = HeaderMatcher(schema, options)
        layout = reading.layout = matcher.lay_out(grid, header_optional)
        matcher.check(layout, grid)
        data, problems = data_rows(grid, layout, schema)
        if items := shop.further_items(data, layout, schema):
            data = shop.fill_down(data, layout, schema, items)
        reader = ColumnReader(data, layout, schema, options)
        reader.problems += problems
        reading.data = data
        columns = _read_columns(reader, schema, near, monitor)
        if items:
            reader.grid = shop.add_up(data, schema, columns, items, {each.line for each in reader.problems})
        rows, lines = _assemble(reader, schema, columns)
        reading.data = reader.grid  # a shop's items have become orders
        warnings = (*data.warnings, *matcher.doubts(layout), *reader.warnings)
        reading.table = Table(rows, lines, file, warnings, _uses(layout, matcher, reader.units))
        if reader.problems:
            raise TableError.of(reader.problems, file)
    except TableError as error:
        reading.error = error
    except InputError as error:
        option = "encoding" if error.code == "wrong-encoding" else None
        reading.error = TableError(error.cause, file, error.line, option=option)
    return reading


def first_rows(path: Path, header_score: Callable[[list[list[Raw]]], int]) -> Iterator[Grid]:
    """How a file or each of its sheets begins, to tell what it holds."""
    if is_feature_file(path):
        from routescope.core.formats.tables.sources.points import read_points

        yield read_points(path, None, Monitor())[0]
    elif is_workbook(path):
        book = Workbook(path)
        yield from (book.read(name, HEADER_SEARCH_ROWS) for name in book.visible)
    else:
        text = read_text(path, limits.MAX_BYTES)[0][:_OPENING_CHARACTERS]
        # Headers need no quotation marks, and the cut may have left one open.
        yield split_text(text.replace('"', ""), str(path), None, header_score)


def _open(
    source: Path | str,
    schema: Schema,
    options: TableOptions,
    matcher: HeaderMatcher,
    reading: Reading,
    monitor: Monitor,
) -> Grid:
    if isinstance(source, str):
        if len(source) > limits.MAX_BYTES:
            raise TableError(f"the limit is {limits.MAX_BYTES:,} characters.", PASTED)
        text = normalise_newlines(source).replace("\0", "")
        return split_text(
            text, PASTED, options.delimiter or ("tab" if "\t" in text.strip() else None), matcher.score
        )
    if source.is_file() and is_feature_file(source):
        from routescope.core.formats.tables.sources.points import read_points

        grid, reading.sheets = read_points(source, options.sheet, monitor)
        return grid
    if source.is_file() and is_workbook(source):
        book = Workbook(source)
        reading.sheets = book.sheets
        return (
            book.read(book.find_sheet(options.sheet)) if options.sheet else _best_sheet(book, schema, matcher)
        )
    text, warnings = read_text(source, limits.MAX_BYTES, options.encoding, is_table=True)
    return replace(split_text(text, str(source), options.delimiter, matcher.score), warnings=warnings)


def _best_sheet(book: Workbook, schema: Schema, matcher: HeaderMatcher) -> Grid:
    """The sheet that is named after the table, or else the first that has its columns."""
    best: tuple[tuple[bool, int], Grid] | None = None
    others = []
    for name in sorted(book.visible or book.sheets, key=lambda name: fold(name).strip() != schema.name):
        grid = book.read(name)
        fits = bool(grid.rows) and matcher.fits(grid)
        if fits and fold(name).strip() == schema.name:
            return grid
        if fits and best is not None and best[0][0]:
            others.append(name)
        elif (merit := (fits, matcher.score(grid.rows) + bool(grid.rows))) and (
            best is None or merit > best[0]
        ):
            best = merit, grid
    assert best is not None
    said = "The sheet {sheet} was read, and not {others}{remedy}."
    note = Message("other-sheets", said, Remedy("sheet"), sheet=best[1].sheet, others=wording.listing(others))
    return replace(best[1], warnings=(*best[1].warnings, note)) if others else best[1]


def _read_columns(
    reader: ColumnReader, schema: Schema[Row], near: Bounds | None, monitor: Monitor
) -> dict[str, list[Any]]:
    columns: dict[str, list[Any]] = {}
    for done, column in enumerate(schema.columns):
        monitor.report(monitor.stage, done / (len(schema.columns) + 1))
        if reader.layout.holds(column) and not column.span:
            is_place = column.kind is Kind.PLACE
            columns |= read_addresses(reader, column, near) if is_place else {column.key: reader.read(column)}
    for column in schema.columns:
        if column.span and reader.layout.holds(column):
            read_spans(reader, column, columns)
    localise(reader, schema, columns, near)
    if schema.others and (spare := _spare_columns(reader.layout)):
        columns[schema.others] = [
            tuple((name, text) for at, name in spare if (text := reader.text(row[at])))
            for row in reader.grid.rows
        ]
    monitor.check()
    return columns


def _spare_columns(layout: Layout) -> list[tuple[int, str]]:
    known = {*layout.slots.values(), *(at for at, what in layout.refused.items() if what == ROW_NUMBERS)}
    return [(at, name) for at, name in enumerate(layout.header) if name and at not in known]


def _uses(layout: Layout, matcher: HeaderMatcher, units: dict[Slot, str]) -> tuple[Use, ...]:
    uses = {at: Use(name) for at, name in _spare_columns(layout)}
    for slot, at in layout.slots.items():
        uses[at] = Use(layout.header[at], matcher.title(slot), units.get(slot, ""))
    return tuple(
        uses.get(at, Use(name, ROW_NUMBERS)) for at, name in enumerate(layout.header) if name or at in uses
    )


def _assemble(
    reader: ColumnReader, schema: Schema[Row], columns: dict[str, list[Any]]
) -> tuple[tuple[Row, ...], tuple[int, ...]]:
    if not reader.problems and (quick := _sound_rows(schema, columns)) is not None:
        return quick, tuple(reader.grid.lines)
    rows, lines, bad = [], [], {problem.line for problem in reader.problems}
    for index, line in enumerate(reader.grid.lines):
        if line in bad:
            continue
        row, fault = make_row(schema, {key: values[index] for key, values in columns.items()})
        if fault is None:
            rows.append(row)
            lines.append(line)
        elif slot := next((slot for slot in reader.layout.slots if slot.key == fault[0]), None):
            reader.complain(slot, index, fault[1])
        else:
            reader.problems.append(Problem(line, "", "", fault[1]))
    return tuple(rows), tuple(lines)


def _sound_rows(schema: Schema[Row], columns: dict[str, list[Any]]) -> tuple[Row, ...] | None:
    """All rows at once, which is twice as quick; None if any has a fault that must then be found."""
    row_type: Any = schema.row_type
    names, defaults = row_type.__match_args__, schema.defaults
    if not columns.keys() <= set(names):
        return None
    try:
        rows = tuple(
            map(row_type, *(columns[name] if name in columns else repeat(defaults[name]) for name in names))
        )
    except InputError:
        return None
    return None if schema.check and any(map(schema.check, rows)) else rows
