"""Reads a span of time that stands in one cell, such as 09:00-10:00, into the columns of its two ends."""

from typing import Any

from routescope.core.formats.tables.columns import ColumnReader
from routescope.core.formats.tables.grid import Raw, as_text
from routescope.core.formats.tables.headers import Slot
from routescope.core.formats.tables.schema import Column
from routescope.core.formats.tables.values.times import split_span


def read_spans(reader: ColumnReader, column: Column, columns: dict[str, list[Any]]) -> None:
    """Add the column's single times to `columns`, and its spans to those that `column.span` names."""
    slot = Slot(column.key)
    spans = {cell: span for cell in set(reader.cells(slot)) if (span := split_span(as_text(cell)))}
    single = reader.clocks(slot, column, lambda cell: "" if cell in spans else cell)
    columns[column.key] = reader.fill_empty(column, single)
    for end, key in enumerate(column.span if spans else ()):

        def own_end(cell: Raw, end: int = end) -> Raw:
            return spans[cell][end] if cell in spans else ""

        values = columns.setdefault(key, [None] * len(single))
        for row, time in enumerate(reader.clocks(slot, column, own_end)):
            if time is not None and values[row] not in (None, time):
                reader.complain(slot, row, "another column gives this row other times.")
            elif time is not None:
                values[row] = time
