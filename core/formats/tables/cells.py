"""Single cells, as the editor shows them and takes them back."""

from typing import Any

from routescope.core.errors import InputError
from routescope.core.formats.tables.columns import ColumnReader
from routescope.core.formats.tables.grid import Grid
from routescope.core.formats.tables.headers import Layout, Slot
from routescope.core.formats.tables.options import TableOptions
from routescope.core.formats.tables.places import read_places
from routescope.core.formats.tables.problems import CellError, TableError
from routescope.core.formats.tables.schema import Column, Kind, Schema
from routescope.core.formats.tables.values import numbers, times


def format_cell(column: Column, value: Any) -> str:
    """Text that reads back as `value`."""
    if value is None:
        return ""
    match column.kind:
        case Kind.NUMBER:
            return numbers.write_number(value)
        case Kind.YES_NO:
            return "yes" if value else "no"
        case Kind.CLOCK:
            return times.write_clock(value)
        case Kind.MOMENT:
            return value.replace("T", " ")
    return str(value)


def parse_cell(schema: Schema, column: Column, text: str) -> Any:
    """The value of what was typed into a cell. Raises `CellError` with the cause."""
    layout = Layout([""], 0, slots={Slot(column.key): 0})
    # A comma-separated file has the point for its decimal mark, and so has the editor.
    reader = ColumnReader(Grid([[text]], [1], "", ","), layout, schema, TableOptions())
    try:
        values = read_places(reader, column, None) if column.kind is Kind.PLACE else reader.read(column)
    except TableError as error:
        advice = "Write it as 2026-03-01." if column.kind is Kind.MOMENT else "Use a point for decimals only."
        raise CellError(f"{error.problems[0].cause} {advice}") from None
    if reader.problems:
        raise CellError(reader.problems[0].cause)
    if reader.zoned:
        raise CellError("write the local time, without a zone.")
    return values[0]


def make_row(schema: Schema, values: dict[str, Any]) -> tuple[Any, tuple[str, str] | None]:
    """A row, and what is wrong with it as (the key of the column to blame, the cause)."""
    try:
        row = schema.row_type(**values)
    except InputError as error:
        return None, ("", error.cause)
    return row, schema.check(row) if schema.check else None
