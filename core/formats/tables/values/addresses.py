"""Puts together an address that a file gives in several columns, and reads it as a place."""

from dataclasses import replace
from typing import Any

from routescope.core.formats.tables.columns import ColumnReader, is_nothing
from routescope.core.formats.tables.headers import ADDRESS_PARTS, Slot
from routescope.core.formats.tables.places import read_places
from routescope.core.formats.tables.schema import Column
from routescope.core.formats.tables.values.coordinates import Bounds, parse_pair
from routescope.core.formats.tables.vocabulary import NODE_WORDS, fold, spellings


def read_addresses(reader: ColumnReader, column: Column, near: Bounds | None) -> dict[str, list[Any]]:
    """A column's places by its key, and by `column.written` the addresses that something else won over."""
    whole, layout = Slot(column.key), reader.layout
    parts = {part: slot for part in ADDRESS_PARTS if (slot := Slot(column.key, part)) in layout.slots}
    are_ids = whole in layout.slots and not NODE_WORDS.isdisjoint(spellings(reader.title(whole))[0])
    halves = [
        slot for slot in layout.slots if slot.key == column.key and slot.part in ("lat", "lon", "x", "y")
    ]
    if column.may_be_empty:
        _drop_halves(reader, halves)
    if not (parts or (column.written and whole in layout.slots and halves and not are_ids)):
        return {column.key: read_places(reader, column, near)}

    def texts(slot: Slot | None) -> list[str]:
        if slot is None or slot not in layout.slots:
            return [""] * len(reader.grid.rows)
        return [
            "" if is_nothing(cell) else " ".join(reader.text(cell).split()) for cell in reader.cells(slot)
        ]

    given = texts(None if are_ids else whole), *(texts(parts.get(part)) for part in ADDRESS_PARTS)
    addresses = cells = list(map(_compose, *given))
    if are_ids:
        rows = zip(texts(whole), addresses, texts(halves[0] if halves else None), strict=True)
        cells = [id or ("" if coordinate else address) for id, address, coordinate in rows]
    elif whole not in layout.slots and "street" in parts:
        reader.layout = replace(layout, slots={whole: layout.slots[parts["street"]], **layout.slots})
    reader.rewritten[whole] = list(cells)
    places = read_places(reader, column, near)
    beaten = [
        "" if text == place or parse_pair(text) else text
        for text, place in zip(addresses, places, strict=True)
    ]
    return {column.key: places} | ({column.written: beaten} if column.written else {})


def _compose(whole: str, street: str, number: str, postcode: str, city: str) -> str:
    """As "Bulevardi 12, 00120 Helsinki". What the first part already says is not said again."""
    first, number, postcode = whole or street, number.removesuffix(".0"), postcode.removesuffix(".0")
    if not first or first.isdigit() or parse_pair(first):
        return first
    if whole and street and fold(street) not in fold(whole) and not any(map(str.isdigit, whole)):
        first = f"{whole}, {street}" if fold(whole) not in fold(street) else street
    if number and number not in first.replace(",", " ").split():
        first = f"{first} {number}"
    rest = fold(first).partition(",")[2]
    town = " ".join(part for part in (postcode.lstrip("'"), city) if part and fold(part) not in rest)
    return f"{first}, {town}" if town else first


def _drop_halves(reader: ColumnReader, slots: list[Slot]) -> None:
    """Half a pair of coordinates is no place."""
    for parts in (("lat", "lon"), ("x", "y")):
        pair = [slot for slot in slots if slot.part in parts]
        columns = [reader.cells(slot) for slot in pair]
        if len(pair) == 2 and any("" in cells for cells in columns):
            are_whole = ["" not in cells for cells in zip(*columns, strict=True)]
            for slot, cells in zip(pair, columns, strict=True):
                reader.rewritten[slot] = [
                    cell if ok else "" for cell, ok in zip(cells, are_whole, strict=True)
                ]
