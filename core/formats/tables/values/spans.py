"""Reads spans of time that stand in one cell, such as 09:00-10:00, into the columns of their two ends."""

import re
from typing import Any

from routescope.core.formats.tables.columns import ColumnReader
from routescope.core.formats.tables.grid import Raw, as_text
from routescope.core.formats.tables.headers import Slot
from routescope.core.formats.tables.problems import CellError
from routescope.core.formats.tables.schema import Column
from routescope.core.formats.tables.values.times import parse_time, split_span, write_clock

_BETWEEN_SPANS = re.compile(r"\s*[;,/|&\n]\s*|\s+(?:and|or|e|ou|y|o|und|oder|et)\s+", re.IGNORECASE)


def read_spans(reader: ColumnReader, column: Column, columns: dict[str, list[Any]]) -> None:
    """Add the column's single times to `columns`, and its spans to those that `column.span` names."""
    slot, cells = Slot(column.key), reader.cells(Slot(column.key))
    spans = {cell: found for cell in set(cells) if (found := _spans(as_text(cell), len(column.span) > 2))}
    single = reader.clocks(slot, column, lambda cell: "" if cell in spans else cell)
    columns[column.key] = reader.fill_empty(column, single)
    for end, key in enumerate(column.span[:2] if spans else ()):

        def own_end(cell: Raw, end: int = end) -> Raw:
            return spans[cell][0][end] if cell in spans else ""

        values = columns.setdefault(key, [None] * len(single))
        for row, time in enumerate(reader.clocks(slot, column, own_end)):
            if time is not None and values[row] not in (None, time):
                reader.complain(slot, row, "another column gives this row other times.")
            elif time is not None:
                values[row] = time
    if any(len(found) > 1 for found in spans.values()):
        further = reader.each(slot, lambda cell: "; ".join(map(_write, spans.get(cell, [])[1:])))
        given = columns.get(column.span[2], [""] * len(cells))
        columns[column.span[2]] = [own or other for own, other in zip(further, given, strict=True)]


def _spans(text: str, several: bool) -> list[tuple[str, str]]:
    parts = filter(None, _BETWEEN_SPANS.split(text)) if several else [text]
    found = [split_span(part) for part in parts]
    return list(filter(None, found)) if all(found) else []


def _write(span: tuple[str, str]) -> str:
    ends = [parse_time(end).seconds for end in span]
    if None in ends:
        raise CellError("this is not a span of time such as 14:00-16:00.")
    return "-".join(write_clock(end or 0) for end in ends)
