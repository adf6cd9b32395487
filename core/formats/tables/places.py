"""Reads a column of places, which a file gives in one column, in two of coordinates, or both."""

from contextlib import suppress
from operator import itemgetter
from typing import Any

import numpy as np

from routescope.core import wording
from routescope.core.formats.tables.columns import BAD, ColumnReader, is_nothing
from routescope.core.formats.tables.grid import Raw
from routescope.core.formats.tables.headers import Slot
from routescope.core.formats.tables.problems import TableError
from routescope.core.formats.tables.schema import Column, Kind
from routescope.core.formats.tables.values.coordinates import (
    Bounds,
    Pair,
    near_the_map,
    parse_degrees,
    parse_pair,
    write_pair,
)
from routescope.core.formats.tables.values.outliers import far_from_the_rest
from routescope.core.formats.tables.vocabulary import NODE_WORDS, spellings
from routescope.core.messages import Message, Remedy

_SHARE_TO_SWAP = 0.8


def read_places(reader: ColumnReader, column: Column, near: Bounds | None) -> list[Any]:
    """Where a row has both, a node's id wins over coordinates, and coordinates win over a name."""
    whole, slots = Slot(column.key), reader.layout.slots
    sources = [_from_one_column(reader, whole, near)] if whole in slots else []
    for parts in (("lat", "lon"), ("y", "x")):
        lat, lon = (Slot(column.key, part) for part in parts)
        if lat in slots and lon in slots:
            by_id = whole in slots and not NODE_WORDS.isdisjoint(spellings(reader.title(whole))[0])
            sources.insert(int(by_id), _from_two_columns(reader, lat, lon, near))
            break
    if len(sources) == 1:
        return reader.fill_empty(column, sources[0])
    places = [second if first is None else first for first, second in zip(*sources, strict=True)]
    return reader.fill_empty(column, places)


def _from_one_column(reader: ColumnReader, slot: Slot, near: Bounds | None) -> list[Any]:
    pairs: dict[str, Pair] = {}

    def parse(cell: Raw) -> str | None:
        text = reader.text(cell)
        if text.isalnum():
            return text
        if pair := parse_pair(text):
            text = text if text.count(",") == 1 and not text.strip("-0123456789.,") else write_pair(pair)
            pairs[text] = pair
        return text or None

    places = reader.each(slot, parse)
    found = {row: pairs[place] for row, place in enumerate(places) if place in pairs} if pairs else {}
    if found and _are_swapped(reader, slot, found, near, "latlon"):
        for row, (lon, lat) in found.items():
            places[row] = write_pair((lat, lon))
    elif found and near and _fit_globe(*(degrees := _as_arrays(found))):
        _doubt_far(reader, list(found), *degrees)
    return places


def _from_two_columns(reader: ColumnReader, lat: Slot, lon: Slot, near: Bounds | None) -> list[Any]:
    planar = lat.part == "y" and near is None and reader.options.axis_order is None
    places, found = _pairs(reader, lat, lon, planar)
    as_headed = "latlon" if reader.layout.slots[lat] < reader.layout.slots[lon] else "lonlat"
    swapped = not planar and bool(found) and _are_swapped(reader, lat, found, near, as_headed)
    # Without a header, nothing says that the two numbers are degrees.
    on_globe = not planar and (reader.layout.has_header or near is not None)
    lat, lon = (lon, lat) if swapped else (lat, lon)
    other = "lonlat" if (as_headed == "latlon") != swapped else "latlon"
    lats, lons = _as_arrays(found)[:: -1 if swapped else 1]
    if on_globe and _fit_globe(lats, lons):
        _doubt_far(reader, list(found), lats, lons)
        if len(found) == len(places) and not swapped:
            return list(map(write_pair, found.values()))
    for row, pair in found.items():
        first, second = pair = pair[::-1] if planar or swapped else pair
        if not on_globe or (-90 <= first <= 90 and -180 <= second <= 180):
            places[row] = write_pair(pair)
        elif abs(first) > 90:
            swap = Remedy("table_axes", other, f" If the two are swapped, give {{flag}} {other}.")
            hint, said = swap if abs(second) <= 90 else None, "a latitude lies between -90 and 90.{remedy}"
            places[row] = reader.complain(lat, row, Message("off-the-globe", said, hint))
        else:
            places[row] = reader.complain(lon, row, "a longitude lies between -180 and 180.")
    return places


def _as_arrays(pairs: dict[int, Pair]) -> list[np.ndarray]:
    return [np.fromiter(map(itemgetter(side), pairs.values()), float, len(pairs)) for side in (0, 1)]


def _fit_globe(lats: np.ndarray, lons: np.ndarray) -> bool:
    return bool(np.abs(lats).max(initial=0) <= 90 and np.abs(lons).max(initial=0) <= 180)


def _doubt_far(reader: ColumnReader, rows: list[int], lats: np.ndarray, lons: np.ndarray) -> None:
    if far := far_from_the_rest(lons, lats):
        listed = wording.listing(
            [f"line {reader.grid.lines[rows[at]]} ({apart})" for at, apart in far.items()]
        )
        reader.warnings.append(
            Message("far-places", "Far from all the other places: {listed}.", listed=listed)
        )


def _pairs(reader: ColumnReader, lat: Slot, lon: Slot, planar: bool) -> tuple[list[Any], dict[int, Pair]]:
    """Places that are so far empty or bad, and by row the coordinates of the others."""
    number = Column(lat.key, Kind.NUMBER, "")
    lats, lons = (reader.numbers(slot, number) if planar else _degrees(reader, slot) for slot in (lat, lon))
    places: list[Any] = [None] * len(lats)
    found = dict(enumerate(zip(lats, lons, strict=True)))
    if {*map(type, lats), *map(type, lons)} != {float}:
        for row, pair in list(found.items()):
            if BAD in pair:
                places[row] = BAD
            elif pair.count(None) == 1:
                places[row] = reader.complain(lat if pair[0] is None else lon, row, "a value is needed here.")
            if BAD in pair or None in pair:
                del found[row]
    return places, found


def _degrees(reader: ColumnReader, slot: Slot) -> list[Any]:
    cells: list[Any] = reader.cells(slot)
    # A column of nothing but plain numbers is converted at once.
    with suppress(TypeError, ValueError):
        if not (joined := ";".join(cells)).strip("-0123456789.,;") and joined.count(";") == len(cells) - 1:
            return list(map(float, joined.replace(",", ".").split(";")))

    def parse(cell: Raw) -> float | None:
        if not isinstance(cell, str):
            return cell
        return None if is_nothing(cell) else parse_degrees(reader.text(cell))

    return reader.each(slot, parse)


def _are_swapped(
    reader: ColumnReader, slot: Slot, pairs: dict[int, Pair], near: Bounds | None, as_headed: str
) -> bool:
    """Whether what stands for the latitude is the longitude, by the option or by where the map lies."""
    if reader.options.axis_order is not None:
        return reader.options.axis_order != as_headed
    if near is None or all(as_given := near_the_map(pairs.values(), near)):
        return False
    turned = near_the_map((pair[::-1] for pair in pairs.values()), near)
    lines = [
        reader.grid.lines[row]
        for row, fits, fits_turned in zip(pairs, as_given, turned, strict=True)
        if fits_turned and not fits
    ]
    if not lines:
        return False
    title = reader.title(slot)
    only_as_given = sum(fits and not fits_turned for fits, fits_turned in zip(as_given, turned, strict=True))
    if not only_as_given and len(lines) >= _SHARE_TO_SWAP * len(pairs):
        said = "In column {column}, latitude and longitude were swapped, as only then do the places lie on "
        remedy = Remedy("table_axes", as_headed, f" (or give {{flag}} {as_headed})")
        reader.warnings.append(Message("swapped", said + "the map{remedy}.", remedy, column=title))
        return True
    listed = f"{'line' if len(lines) == 1 else 'lines'} {wording.listing([str(line) for line in lines], 20)}"
    said = "in column {column}, latitude and longitude seem swapped on {lines}.{remedy}"
    advice = " Correct them, or give {flag} latlon or {flag} lonlat to say which comes first in every row."
    cause = Message("some-swapped", said, Remedy("table_axes", advice=advice), column=title, lines=listed)
    raise TableError(cause, reader.grid.file, lines[0], option="axis_order")
