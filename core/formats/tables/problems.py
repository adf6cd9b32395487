"""What can be wrong with a table."""

from collections.abc import Iterable
from typing import NamedTuple

from routescope.core import wording
from routescope.core.errors import InputError
from routescope.core.messages import joined

MOST_LISTED = 1_000
_MOST_QUOTED = 60


class CellError(ValueError):
    """A cell cannot be read. The message is the cause, as a phrase that follows the cell's value."""


class ClockError(CellError):
    """A cell is written as a time of day, but is not one. The cause says more than "this is no time"."""


class Problem(NamedTuple):
    line: int
    column: str  # as the file heads it; empty if the whole row is at fault
    value: str
    cause: str

    @property
    def description(self) -> str:
        where = f"column {self.column}" if self.column else ""
        where = ", ".join(filter(None, (where, quoted(self.value))))
        return joined(f"{where}: ", self.cause) if where else self.cause


class TableError(InputError):
    """A table cannot be used. `option` is the field of `TableOptions` that would settle the matter."""

    def __init__(
        self,
        cause: str,
        file: str | None = None,
        line: int | None = None,
        problems: tuple[Problem, ...] = (),
        option: str | None = None,
    ) -> None:
        super().__init__(cause, file, line)
        self.problems = problems
        self.option = option

    @classmethod
    def of(cls, problems: Iterable[Problem], file: str) -> "TableError":
        """One error that lists all the bad rows."""
        ordered = tuple(sorted(problems, key=lambda problem: problem.line))
        if len(ordered) == 1:
            return cls(ordered[0].description, file, ordered[0].line, ordered)
        rows = wording.count(len({problem.line for problem in ordered}), "row")
        listed = [joined(f"\n  line {each.line}, ", each.description) for each in ordered[:MOST_LISTED]]
        if len(ordered) > MOST_LISTED:
            listed.append(f"\n  and {len(ordered) - MOST_LISTED:,} more.")
        error = cls(joined(f"{rows} cannot be read.", *listed), file, problems=ordered)
        error.line = ordered[0].line
        return error


def quoted(value: str) -> str:
    """A cell's value, short and printable enough for a message."""
    shown = "".join(char if char.isprintable() else " " for char in value[:_MOST_QUOTED])
    return f"'{shown}{'…' if len(value) > _MOST_QUOTED else ''}'" if value else ""
