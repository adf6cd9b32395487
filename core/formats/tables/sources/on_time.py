"""The US Bureau of Transportation Statistics' on-time table, read as the timetable that was scheduled."""

import re
from dataclasses import replace

from routescope.core import wording
from routescope.core.formats.tables.grid import Grid, Raw, as_text
from routescope.core.formats.tables.options import TableOptions
from routescope.core.formats.tables.schema import Schema
from routescope.core.formats.tables.vocabulary import fold, is_among
from routescope.core.messages import Message

# The download form and the monthly archives name the same fields differently.
_FIELDS = {
    "flight": "op carrier fl num, flight number reporting airline, fl num, flight num, mkt carrier fl num",
    "origin": "origin",
    "destination": "dest",
    "departure_date": "fl date, flight date",
    "departure_time": "crs dep time",
    "arrival_time": "crs arr time",
    "aircraft": "tail num, tail number",
}
_CARRIER = "op unique carrier, op carrier, reporting airline, unique carrier, mkt unique carrier, carrier"
_CLOCKS = "crs dep time, crs arr time, dep time, arr time"
_NEEDED = {"flight", "origin", "destination", "departure", "arrival", "aircraft"}


def adapt_on_time(grid: Grid, schema: Schema, options: TableOptions) -> tuple[Grid, TableOptions]:
    """Any other table comes back as it is. The user's own choices of columns stand."""
    header = list(map(as_text, grid.rows[0][:200]))

    def find(names: str) -> list[int]:
        return [at for at, name in enumerate(header) if is_among(name, names)]

    found = {slot: at[0] for slot, names in _FIELDS.items() if (at := find(names))}
    if "departure_time" not in found or not {column.key for column in schema.columns} >= _NEEDED:
        return grid, options
    rows, clocks, carrier = [list(row) for row in grid.rows], find(_CLOCKS), find(_CARRIER)
    date_parts = [at[0] for names in ("year", "month", "day of month") if (at := find(names))]
    if builds_dates := "departure_date" not in found and len(date_parts) == 3:
        found["departure_date"] = date_parts[2]
    body = [row for row in rows[1:] if len(row) >= len(header) - 1 and row != rows[0]]
    for row in body:
        row += [""] * (len(header) - len(row))
        for clock in clocks:
            row[clock] = _clock(row[clock])
        if carrier and "flight" in found:
            row[found["flight"]] = _code(row[carrier[0]]) + _code(row[found["flight"]])
        if builds_dates:
            row[date_parts[2]] = "-".join(as_text(row[at]) for at in date_parts)
    marks = [as_text(row[at]) for at in find("cancelled") for row in body]
    cancelled = wording.count(count := sum(mark.startswith("1") for mark in marks), "cancelled flight")
    said = (
        "This is an on-time table, and its scheduled times were read"
        + ", with its {cancelled}." * bool(count)
        + "." * (not count)
    )
    notes = [Message("on-time-table", said, cancelled=cancelled)]
    chosen = {key.lower() for key, _ in options.columns}
    columns = [(slot, f"#{at + 1}") for slot, at in found.items() if slot not in chosen]
    columns = [each for each in columns if each[0].removesuffix("_time") not in chosen]
    columns += [(key, "") for key in ("departure", "arrival") if key not in chosen]
    options = replace(
        options,
        columns=(*columns, *options.columns),
        date_order=options.date_order or "mdy",
        header_line=grid.lines[0] if options.header_line is None else options.header_line,
    )
    return replace(grid, rows=rows, warnings=(*grid.warnings, *notes)), options


def _code(cell: Raw) -> str:
    return re.sub(r"\.0$|\W", "", fold(as_text(cell))).upper()


def _clock(cell: Raw) -> Raw:
    """Times are hhmm, and lose their zeros in a spreadsheet: 5 is five past midnight."""
    found = re.fullmatch(r"([0-9]{1,4})(?:\.0+)?", as_text(cell))
    return "{:02d}:{:02d}".format(*divmod(int(found[1]), 100)) if found else cell
