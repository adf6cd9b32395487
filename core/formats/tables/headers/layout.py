"""Which of a file's columns holds what."""

from dataclasses import dataclass, field

from routescope.core.formats.tables.headers.names import Slot
from routescope.core.formats.tables.schema import Column


@dataclass
class Layout:
    header: list[str]  # "#1", "#2"… where the file has none
    start: int  # the grid's first row of data
    has_header: bool = True
    slots: dict[Slot, int] = field(default_factory=dict)
    rivals: list[tuple[Slot, int]] = field(default_factory=list)  # columns that fit a filled slot as well
    guessed: set[Slot] = field(default_factory=set)  # the slots that only a weak header names
    refused: dict[int, str] = field(default_factory=dict)  # what a weakly headed column seems to hold instead
    units: dict[Slot, str] = field(default_factory=dict)  # those that the user named

    def holds(self, column: Column) -> bool:
        found = {slot.part for slot in self.slots if slot.key == column.key}
        return bool(found & {"", "date", "time", "street"}) or {"lat", "lon"} <= found or {"x", "y"} <= found
