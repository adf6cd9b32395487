"""Tables of places, and of pairs of places to route between."""

from collections.abc import Iterable
from dataclasses import dataclass

from routescope.core.errors import InputError
from routescope.core.formats.tables.schema import Column, Kind, Schema
from routescope.core.messages import Message, Remedy

MOST_LISTED = 50


@dataclass(frozen=True)
class Pair:
    start: str
    goal: str
    name: str = ""


@dataclass(frozen=True)
class NamedPlace:
    place: str
    name: str = ""


PAIRS = Schema(
    "pairs",
    Pair,
    (
        Column("start", Kind.PLACE, "From", ("from",)),
        Column("goal", Kind.PLACE, "To", ("to",)),
        Column("name", Kind.TEXT, "Name"),
    ),
    (Pair("60.1699,24.9384", "60.1695,24.9508", "Across the centre"),),
)
PLACES = Schema(
    "places",
    NamedPlace,
    (Column("name", Kind.TEXT, "Name"), Column("place", Kind.PLACE, "Place")),
    (NamedPlace("60.1699,24.9384", "Start"), NamedPlace("Unioninkatu")),
)


def unplaced_rows(file: str, problems: Iterable[tuple[int, str]], skip: bool) -> list[str]:
    """With `skip`, a warning for each row that is not on the map. Otherwise an error that offers that."""
    listed = list(problems)
    if not skip:
        try:
            refuse_rows(file, listed)
        except InputError as error:
            remedy = Remedy(
                "skip_unplaced",
                advice=("\n" if len(listed) > 1 else " ") + "To answer the other rows, give {flag}.",
            )
            raise InputError(
                Message("unplaced", "{cause}{remedy}", remedy, cause=error.cause), file, error.line
            ) from None
    skipped = [f"{file}, line {line} was skipped: {cause}" for line, cause in listed[:MOST_LISTED]]
    return skipped + [f"{len(listed) - MOST_LISTED:,} more rows were skipped."] * (len(listed) > MOST_LISTED)


def refuse_rows(file: str, problems: Iterable[tuple[int, str]], things: str = "places") -> None:
    """Raise one error that lists every bad row, each given as its line and the cause."""
    listed = list(problems)
    if len(listed) == 1:
        raise InputError(listed[0][1], file, listed[0][0])
    if listed:
        lines = [f"  line {line}: {cause}" for line, cause in listed[:MOST_LISTED]]
        lines += [f"  and {len(listed) - MOST_LISTED:,} more"] * (len(listed) > MOST_LISTED)
        raise InputError("\n".join([f"{len(listed):,} {things} cannot be used:", *lines]), file)
