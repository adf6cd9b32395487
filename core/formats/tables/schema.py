"""What a table should hold. One schema drives the reader, the editor and the template."""

from collections.abc import Callable, Sequence
from dataclasses import MISSING, dataclass, fields
from enum import Enum, auto
from operator import attrgetter, countOf
from typing import Any, Generic, TypeVar

from routescope.core.graph.provenance import Use

Row = TypeVar("Row")


class Kind(Enum):
    TEXT = auto()  # str
    INTEGER = auto()  # int
    NUMBER = auto()  # float; currency signs are allowed
    YES_NO = auto()  # bool
    CLOCK = auto()  # int: seconds after midnight
    # str, in ISO form, as much as the cell gives: "2026-03-01", "2026-03-01T07:03", "07:03" or "07:03+1".
    MOMENT = auto()
    # str: an id, a code, a name, an address or "lat,lon". A file gives it in one column, as latitude and
    # longitude (`lat` and `lon` for the key "place"; `from_lat` and `from_lon` for a column named "from"),
    # or as `street`, `number`, `postcode` and `city`, which become "Bulevardi 12, 00120 Helsinki".
    PLACE = auto()


@dataclass(frozen=True)
class Column:
    """A column is required, and may have no empty cell, unless the row's field has a default."""

    key: str  # the row's field
    kind: Kind
    title: str  # for people, and a name that the reader accepts
    synonyms: tuple[str, ...] = ()  # other names, besides those in `words`; the first heads the template
    least: float | None = None
    most: float | None = None
    answers: tuple[tuple[str, bool], ...] = ()  # its own words for yes and no, in lower case
    # The keys that take the start and the end of a cell such as 09:00-10:00, and perhaps a third that takes
    # the cell's further spans as the text "14:00-16:00; 18:00-19:00".
    span: tuple[str, ...] = ()
    weak: tuple[str, ...] = ()  # names that count only where no other does, and the values agree
    unit: str = ""  # of the field, such as "kg" or "min", where its key and title do not end in it
    adds_up: bool = False  # summed over the rows of a shop's export that are items of one order
    airport: str = ""  # the key of the airport on whose clock a time is; one in another zone is converted
    rare: bool = False  # shown and saved only once a row has a value, or the user asks
    written: str = ""  # the field for a place's address, where coordinates or a node win over it
    may_be_empty: bool = False  # a row without this place gets "", though the table needs the column

    @property
    def header(self) -> str:
        """What the column is called in templates and messages."""
        return self.synonyms[0] if self.synonyms else self.key


@dataclass(frozen=True)
class Schema(Generic[Row]):
    name: str  # plural, in lower case: "orders"
    row_type: type[Row]  # a frozen dataclass
    columns: tuple[Column, ...]
    examples: tuple[Row, ...] = ()  # for the template
    # Finds what is wrong across a row's cells, as (the key of the column to blame, the cause).
    check: Callable[[Row], tuple[str, str] | None] | None = None
    others: str = ""  # the field that keeps the cells of all other columns, as pairs of header and text

    @property
    def defaults(self) -> dict[str, Any]:
        """The value of each field that may be left out."""
        row_type: Any = self.row_type
        return {
            field.name: field.default if field.default_factory is MISSING else field.default_factory()
            for field in fields(row_type)
            if field.default is not MISSING or field.default_factory is not MISSING
        }

    def columns_in_use(self, rows: Sequence[Row]) -> tuple[Column, ...]:
        """All but the rare columns in which no row has a value of its own."""
        defaults = self.defaults
        return tuple(
            column
            for column in self.columns
            if not column.rare or countOf(map(attrgetter(column.key), rows), defaults[column.key]) < len(rows)
        )

    @property
    def required(self) -> tuple[Column, ...]:
        defaults = self.defaults
        return tuple(column for column in self.columns if column.key not in defaults)


@dataclass(frozen=True)
class Table(Generic[Row]):
    rows: tuple[Row, ...]
    lines: tuple[int, ...]  # the line of the file that each row came from
    file: str
    warnings: tuple[str, ...] = ()
    columns: tuple[Use, ...] = ()  # what became of each of the file's
