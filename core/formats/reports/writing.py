"""Writes a report in the format that the file's name asks for."""

from collections.abc import Callable, Iterable
from functools import partial
from os import PathLike
from pathlib import Path

from routescope.core.errors import InputError
from routescope.core.files import replacing
from routescope.core.formats.reports import geometry, gis, sheets
from routescope.core.formats.reports.report import Cell, Report, Sheet
from routescope.core.formats.tables.cells import format_cell
from routescope.core.formats.tables.schema import Column, Kind, Row, Schema
from routescope.core.monitor import Monitor

Writer = Callable[[Path, Report, Monitor], None]
_TABLE_WRITERS: dict[str, Writer] = {
    ".csv": sheets.write_csv,
    ".tsv": partial(sheets.write_csv, delimiter="\t"),
    ".xlsx": sheets.write_xlsx,
}
_MAP_WRITERS: dict[str, Writer] = {
    ".geojson": geometry.write_geojson,
    ".json": geometry.write_geojson,
    ".gpx": geometry.write_gpx,
    ".kml": gis.write_kml,
    ".gpkg": gis.write_geopackage,
}
TABLE_SUFFIXES = tuple(_TABLE_WRITERS)
REPORT_SUFFIXES = (*_TABLE_WRITERS, *_MAP_WRITERS)


def suffixes_for(report: Report) -> tuple[str, ...]:
    """The formats in which this report can be written."""
    return tuple(suffix for suffix in REPORT_SUFFIXES if _obstacle(suffix, report) is None)


def write_report(path: str | PathLike[str], report: Report, monitor: Monitor | None = None) -> None:
    """Write `report` in the format that the suffix of `path` names.

    An existing file is replaced only once the new one is whole. Raises `InputError` if the format cannot
    hold the report or the file cannot be written, and `CancelledError` if `monitor` is cancelled.
    """
    path = Path(path)
    suffix = path.suffix.lower()
    if suffix not in REPORT_SUFFIXES:
        raise InputError(f"the name must end in one of {', '.join(REPORT_SUFFIXES)}.", path)
    if obstacle := _obstacle(suffix, report):
        others = suffixes_for(report)
        raise InputError(f"{obstacle} Use {', '.join(others)}." if others else obstacle, path)
    with replacing(path) as scratch:
        (_TABLE_WRITERS | _MAP_WRITERS)[suffix](scratch, report, monitor or Monitor())


def write_table(
    path: str | PathLike[str], schema: Schema[Row], rows: Iterable[Row], monitor: Monitor | None = None
) -> None:
    """Write rows as CSV, TSV or xlsx, so that `read_table` gives them back. Raises as `write_report` does."""
    if Path(path).suffix.lower() not in TABLE_SUFFIXES:
        raise InputError(f"the name must end in one of {', '.join(TABLE_SUFFIXES)}.", path)
    sheet = sheet_of(schema, rows)
    write_report(path, Report(sheet.title, [sheet]), monitor)


def sheet_of(schema: Schema[Row], rows: Iterable[Row]) -> Sheet:
    """Rows under their header. A rare column is left out unless a row has a value in it."""
    rows = tuple(rows)
    columns = schema.columns_in_use(rows)
    others = [dict(getattr(row, schema.others)) if schema.others else {} for row in rows]
    names = tuple(dict.fromkeys(name for own in others for name in own))
    cells = [
        [*(_cell(column, getattr(row, column.key)) for column in columns), *map(own.get, names)]
        for row, own in zip(rows, others, strict=True)
    ]
    return Sheet(schema.name.capitalize(), (*(column.header for column in columns), *names), cells)


def _cell(column: Column, value: Cell) -> Cell:
    return (
        value if value is None or column.kind in (Kind.INTEGER, Kind.NUMBER) else format_cell(column, value)
    )


def _obstacle(suffix: str, report: Report) -> str | None:
    if suffix in _TABLE_WRITERS:
        if not report.sheets:
            return "this result has no table."
        if suffix == ".xlsx" and any(len(sheet.rows) >= sheets.XLSX_ROWS for sheet in report.sheets):
            return f"a sheet of a workbook holds at most {sheets.XLSX_ROWS:,} rows."
    elif not report.tracks and not report.waypoints:
        return "this result has no route or place to put on a map."
    elif suffix in (".gpx", ".kml") and not report.geographic:
        return f"{suffix[1:].upper()} needs latitude and longitude, and this map is planar."
    return None
