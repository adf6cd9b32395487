"""Holds a guess from a weak header, such as `No.` or `Amount`, against the values beneath it."""

import re
from itertools import pairwise

from routescope.core.formats.tables import words
from routescope.core.formats.tables.grid import Raw, as_text
from routescope.core.formats.tables.headers.layout import Layout
from routescope.core.formats.tables.headers.names import Slot
from routescope.core.formats.tables.schema import Column, Kind
from routescope.core.formats.tables.values.numbers import currencies_in
from routescope.core.formats.tables.vocabulary import is_among

ROW_NUMBERS, MONEY = "row numbers", "money"
_SAMPLE_ROWS = 200
_HOUSE_NUMBER = re.compile(r"\d{1,5}(?:\.0|[\s/-]?\w{1,4}){0,3}|s/?n", re.IGNORECASE)
_CENTS = re.compile(r"[.,]\d\d?$")


def objection(layout: Layout, rows: list[list[Raw]], column: Column, slot: Slot, index: int) -> str | None:
    """None if the column at `index` can hold `slot`. Otherwise what it holds, or "" if that is not known."""
    cells = _cells(layout, rows, index)
    counts_rows = ROW_NUMBERS if _counts_rows(cells) else ""
    if slot.part == "number":
        street = layout.slots.get(Slot(slot.key, "street"), layout.slots.get(Slot(slot.key), 0))
        streets = _cells(layout, rows, street)
        # A house number follows its street, or stands just before it.
        is_placed = index == street + 1 or (index >= street - 1 and not counts_rows)
        is_wanted = 2 * sum(any(map(str.isdigit, each)) for each in streets) < len(streets)
        fit = 2 * sum(map(bool, map(_HOUSE_NUMBER.fullmatch, cells))) > len(cells)
        return None if is_placed and is_wanted and fit else counts_rows
    if column.kind is Kind.PLACE and not slot.part:
        return counts_rows if counts_rows or layout.holds(column) else None
    if column.kind is Kind.INTEGER:
        has_sign = currencies_in(" ".join([*cells, re.sub(r"[\[\]]", " ", layout.header[index])]))
        return MONEY if has_sign or any(map(_CENTS.search, cells)) else None
    return None


def numbers_rows(layout: Layout, rows: list[list[Raw]], index: int) -> bool:
    """Whether a column that holds nothing else only counts the rows."""
    header = layout.header[index]
    return (header in ("", "#") or is_among(header, words.WEAK)) and _counts_rows(_cells(layout, rows, index))


def _cells(layout: Layout, rows: list[list[Raw]], index: int) -> list[str]:
    sample = rows[layout.start : layout.start + _SAMPLE_ROWS]
    return [text for row in sample if index < len(row) and (text := as_text(row[index]))]


def _counts_rows(cells: list[str]) -> bool:
    """From 0 or 1, upwards; a few rows may have been deleted."""
    numbers = [int(text) for cell in cells if re.fullmatch(r"[0-9]{1,9}", text := cell.rstrip("."))]
    steps = [after - before for before, after in pairwise(numbers)]
    is_steady = min(steps, default=1) > 0 and 4 * steps.count(1) >= 3 * len(steps)
    return bool(numbers) and len(numbers) >= len(cells) - 1 and numbers[0] <= 1 and is_steady
