"""Brings times that name their zone onto the clock of the place where they happen."""

import datetime as dt
import re
from contextlib import suppress
from functools import cache
from typing import Any
from zoneinfo import ZoneInfo

from routescope.core.airports import find_airport, nearest_airport
from routescope.core.formats.tables.columns import ColumnReader
from routescope.core.formats.tables.grid import as_text
from routescope.core.formats.tables.problems import CellError
from routescope.core.formats.tables.schema import Column, Kind, Schema
from routescope.core.formats.tables.values import times
from routescope.core.formats.tables.values.coordinates import Bounds
from routescope.core.formats.tables.vocabulary import in_brackets

_WIDEST_DEGREES = 3.0  # a wider map may span several zones


def localise(
    reader: ColumnReader, schema: Schema, columns: dict[str, list[Any]], near: Bounds | None
) -> None:
    """Rewrite the times in `columns`. A time belongs to its column's airport, or else to the map.

    Where neither has a known zone, the time stays as it is written, with a warning.
    """
    timed = [
        each for each in schema.columns if each.kind in (Kind.CLOCK, Kind.MOMENT) and each.key in columns
    ]
    moments = [each for each in timed if each.kind is Kind.MOMENT]
    first_dates = list(columns[moments[0].key]) if moments else None
    for column in timed:
        slots = [slot for slot in reader.layout.slots if slot.key == column.key and slot.part != "date"]
        if not slots or not ((headed := _zone_in(reader.title(slots[0]))) or slots[0] in reader.zoned):
            continue
        # A date and its time of day may be two columns of the schema.
        dated = next((each for each in moments if each.airport and each.airport == column.airport), column)
        for row, cell in enumerate(reader.cells(slots[0])):
            written = _written(as_text(cell))
            zone = headed if written.offset is None else dt.timezone(dt.timedelta(minutes=written.offset))
            if zone is None or (written.seconds is None and not column.span):
                continue
            if (local := _local_zone(columns[column.airport][row] if column.airport else near)) is None:
                reader.note(slots[0], cell, "Time zones were left out, and the times read as they stand")
                continue
            reader.units[slots[0]] = f"{headed or 'its own zone'}, to local time"
            day = next(iter(written.dates.values()), None) or _split(first_dates and first_dates[row])[0]
            with suppress(OverflowError, CellError):
                _shift(columns, row, column, dated, day or dt.date.today(), zone, local)


def _shift(
    columns: dict[str, list[Any]],
    row: int,
    column: Column,
    dated: Column,
    day: dt.date,
    zone: dt.tzinfo,
    local: dt.tzinfo,
) -> None:
    """`day` tells summer from winter where the time has no date of its own."""
    date, seconds = _split(columns[dated.key][row]) if dated.kind is Kind.MOMENT else (None, None)
    is_span = bool(column.span) and columns[column.key][row] is None
    for key in column.span[:2] if is_span else (column.key,):
        seconds = columns[key][row] if column.kind is Kind.CLOCK and key in columns else seconds
        if not isinstance(seconds, int):
            continue
        midnight = dt.datetime.combine(date or day, dt.time(), zone)
        there = (midnight + dt.timedelta(seconds=seconds)).astimezone(local)
        seconds = there.hour * 3600 + there.minute * 60 + there.second
        if column.kind is Kind.MOMENT:
            columns[key][row] = times.write_moment(date and there.date(), seconds)
        else:
            columns[key][row] = seconds
            if date:
                columns[dated.key][row] = there.date().isoformat()


def _written(text: str) -> times.WrittenTime:
    try:
        return times.parse_time(text)
    except CellError:  # a span, a spreadsheet's fraction of a day, or a fault that is listed already
        return times.WrittenTime({}, 0 if text else None)


def _split(moment: object) -> tuple[dt.date | None, int | None]:
    written = _written(moment if isinstance(moment, str) else "")
    return next(iter(written.dates.values()), None), written.seconds


def _zone_in(header: str) -> dt.tzinfo | None:
    """The zone that a header names, as `departure (UTC)`, `time_gmt+2` or `arrival [Europe/Lisbon]` do."""
    last = re.split(r"[\s_]+|(?<=[a-z])(?=[A-Z])", header)[1:][-1:]
    for name in (*in_brackets(header), *last):
        if (offset := times.offset_of(name.lower().replace(" ", "").removesuffix("time"))) is not None:
            return dt.timezone(dt.timedelta(minutes=offset))
        if re.fullmatch(r"[A-Za-z]+(?:/[\w+-]+){1,2}", name) and (zone := _named(name)):
            return zone
    return None


@cache
def _local_zone(place: object) -> dt.tzinfo | None:
    """Of an airport, or of the airport that is nearest to the middle of a map's bounds."""
    airport = find_airport(place) if isinstance(place, str) else None
    if isinstance(place, tuple) and place[2] - place[0] < _WIDEST_DEGREES:
        airport = nearest_airport((place[0] + place[2]) / 2, (place[1] + place[3]) / 2)
    return _named(airport.zone) if airport else None


def _named(name: str) -> dt.tzinfo | None:
    with suppress(KeyError, ValueError, OSError):
        return ZoneInfo(name)
    return None
