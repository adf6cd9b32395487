"""Tells a table's rows of data from the titles, comments and totals around them."""

import math
import re
from dataclasses import replace
from itertools import compress, product, repeat

from routescope.core import wording
from routescope.core.formats.tables import grid as limits
from routescope.core.formats.tables.grid import Grid, Raw, as_text
from routescope.core.formats.tables.headers import Layout
from routescope.core.formats.tables.problems import Problem
from routescope.core.formats.tables.schema import Schema
from routescope.core.formats.tables.values.numbers import WrittenNumber
from routescope.core.formats.tables.vocabulary import fold

_TOTAL = re.compile(
    r"(?:grand |sub)?(?:totals?|totais|total geral|sum|soma|suma|summe|gesamt|totale|somme):?"
)


def data_rows(grid: Grid, layout: Layout, schema: Schema) -> tuple[Grid, list[Problem]]:
    """The rows below the header, as wide as it is, without repeated headers, comments and the total."""
    width, header = len(layout.header), grid.rows[layout.start - 1] if layout.has_header else None
    limits.check_size(0, width * len(grid.rows), grid.file)
    required = {column.key for column in schema.required}
    rows, lines = grid.rows[layout.start :], grid.lines[layout.start :]
    problems, skipped, kept = [], [], [True] * len(rows)
    odd = [at for at, row in enumerate(rows) if len(row) != width or "#" in str(row[0]) or row == header]
    for at in odd:
        row, line, kept[at] = rows[at], lines[at], False
        if row == header:
            continue
        if isinstance(row[0], str) and row[0].startswith("#") and _is_comment(row, width, required):
            skipped.append(line)
        elif len(row) > width and any(map(as_text, row[width:])):
            cause = f"the row has {len(row)} cells, and the table {wording.count(width, 'column')}. "
            cause += f"Put quotation marks round a cell that holds {grid.delimiter!r}."
            problems.append(Problem(line, "", grid.delimiter.join(map(as_text, row)), cause))
        else:
            rows[at], kept[at] = [*row, *repeat("", width - len(row))], True
    if odd:
        rows, lines = list(compress(rows, kept)), list(compress(lines, kept))
    if len(rows) > 1 and _is_total(rows, layout, required):
        skipped.append(lines.pop())
        rows.pop()
    listed = wording.listing([str(line) for line in sorted(skipped)])
    notes = [f"Left out as a comment or a total: line {listed}."] if skipped else []
    if layout.has_header:
        notes += _rows_above(grid, layout)
    return replace(grid, rows=rows, lines=lines, warnings=(*grid.warnings, *notes)), problems


def _rows_above(grid: Grid, layout: Layout) -> list[str]:
    """A title is passed over in silence, but not what looks like data."""
    filled = max(2, sum(map(bool, layout.header)))
    full = [
        str(line)
        for row, line in zip(grid.rows[: layout.start - 1], grid.lines, strict=False)
        if sum(1 for cell in row if as_text(cell)) >= filled
        and any(as_text(cell)[:1].isdigit() for cell in row)
    ]
    return [f"Left out, above the header: line {wording.listing(full)}."] if full else []


def _is_comment(row: list[Raw], width: int, required: set[str]) -> bool:
    """A name such as "#12" is no comment: its row is as full as the others."""
    is_alone = not any(map(as_text, row[1:])) and len(required) > 1
    return is_alone or (len(row) < width and re.match(r"#+ +[^\W\d]", str(row[0])) is not None)


def _is_total(rows: list[list[Raw]], layout: Layout, required: set[str]) -> bool:
    """A filling station may be called Total too, but its row lacks nothing and sums nothing."""
    last = [as_text(cell) for cell in rows[-1]]
    if not _TOTAL.fullmatch(fold(next(filter(None, last), ""))):
        return False
    needed = (index for slot, index in layout.slots.items() if slot.key in required)
    if any(as_text(rows[-2][index]) and not last[index] for index in needed):
        return True
    for index, mark in product(layout.slots.values() if len(rows) > 2 else (), ".,"):
        if total := WrittenNumber(last[index]).values.get(mark):
            above = (WrittenNumber(as_text(row[index])).values.get(mark, 0) for row in rows[:-1])
            if math.isclose(sum(above), total):
                return True
    return False
