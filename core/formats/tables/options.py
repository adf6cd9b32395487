"""What a user can say about a table that its file leaves open."""

from dataclasses import dataclass

from routescope.core.errors import InputError

_CHOICES = {"decimal": (".", ","), "date_order": ("dmy", "mdy"), "axis_order": ("latlon", "lonlat")}


@dataclass(frozen=True)
class TableOptions:
    """None leaves a matter to the reader, which settles it from the whole column or says why not."""

    encoding: str | None = None
    delimiter: str | None = None  # one character, or "tab", "comma", "semicolon" or "space"
    decimal: str | None = None  # "." or ","
    date_order: str | None = None  # "dmy" or "mdy"
    axis_order: str | None = None  # "latlon" or "lonlat": what comes first in the file's coordinates
    sheet: str | None = None  # its name, or its number from 1
    # Pairs of a column's key or name and the file's header for it. "#3" is the third column, and "" none.
    # A key may name the unit that the column is in, as "length (ft)" does.
    columns: tuple[tuple[str, str], ...] = ()
    header_line: int | None = None  # 0 if the table has no header

    def __post_init__(self) -> None:
        for name, choices in _CHOICES.items():
            if (value := getattr(self, name)) not in (None, *choices):
                allowed = " or ".join(f"'{choice}'" for choice in choices)
                raise InputError(f"The {name.replace('_', ' ')} cannot be '{value}'. Choose {allowed}.")
