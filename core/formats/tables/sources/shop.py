"""A web shop's export, which has a row for each item of an order, and may give the address only once."""

from dataclasses import replace
from itertools import compress
from typing import Any

from routescope.core import wording
from routescope.core.formats.tables import words
from routescope.core.formats.tables.grid import Grid, as_text
from routescope.core.formats.tables.headers import Layout
from routescope.core.formats.tables.schema import Kind, Schema
from routescope.core.formats.tables.vocabulary import is_among


def further_items(grid: Grid, layout: Layout, schema: Schema) -> dict[int, int]:
    """For each row that only adds an item to an order, the first row of that order."""
    if not any(column.adds_up for column in schema.columns):
        return {}
    lists_items = any(is_among(name, words.ITEM) for name in layout.header)
    keys = [at for at, name in enumerate(layout.header) if is_among(name, words.ORDER)]
    # Two rows with one name may be two orders, but not two with one order number.
    numbers = [at for at in keys if not is_among(layout.header[at], "name, id")]
    if not (keys := numbers or (keys if lists_items else [])):
        return {}
    places = {column.key for column in schema.columns if column.kind is Kind.PLACE}
    where = [at for slot, at in layout.slots.items() if slot.key in places]
    firsts: dict[str, int] = {}
    found, latest = {}, None
    for number, row in enumerate(grid.rows):
        order, place = as_text(row[keys[0]]), [as_text(row[at]) for at in where]
        first = firsts.setdefault(order, number) if order else latest if lists_items else None
        is_repeated = (
            bool(order) and lists_items and place == [as_text(grid.rows[first or 0][at]) for at in where]
        )
        if first not in (None, number) and (is_repeated or not any(place)):
            found[number] = first
        else:
            latest = number
    return found


def fill_down(grid: Grid, layout: Layout, schema: Schema, items: dict[int, int]) -> Grid:
    """Give every item its order's cells, except for those that add up."""
    summed = {column.key for column in schema.columns if column.adds_up}
    own, rows = {at for slot, at in layout.slots.items() if slot.key in summed}, list(grid.rows)
    for item, first in items.items():
        rows[item] = [rows[item if at in own else first][at] for at in range(len(layout.header))]
    counts = wording.count(len(rows), "row"), wording.count(len(rows) - len(items), "order")
    note = "The items of each order were added up: {} make {}.".format(*counts)
    return replace(grid, rows=rows, warnings=(*grid.warnings, note))


def add_up(
    grid: Grid, schema: Schema, columns: dict[str, list[Any]], items: dict[int, int], bad_lines: set[int]
) -> Grid:
    """Fold the items into their orders, in `columns` and in the grid. One bad item spoils its order."""
    spoilt = {first for item, first in items.items() if grid.lines[item] in bad_lines}
    for values in (columns[each.key] for each in schema.columns if each.adds_up and each.key in columns):
        for item, first in items.items():
            if isinstance(values[item], int | float) and isinstance(values[first] or 0, int | float):
                values[first] = round((values[first] or 0) + values[item], 9)
    kept = [row not in items and row not in spoilt for row in range(len(grid.rows))]
    for key, values in columns.items():
        columns[key] = list(compress(values, kept))
    return replace(grid, rows=list(compress(grid.rows, kept)), lines=list(compress(grid.lines, kept)))
