"""Look up many places at once, and say how far each match can be trusted."""

from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

from routescope.core.errors import InputError
from routescope.core.graph.map import Map
from routescope.core.messages import plain_text
from routescope.core.monitor import Monitor
from routescope.core.places.finding import find_place
from routescope.core.places.found import AmbiguousPlaceError, Found


class Trust(IntEnum):
    NOT_FOUND = 0
    AMBIGUOUS = 1
    DOUBTFUL = 2  # something was assumed, as its note says
    SURE = 3


class Checked(NamedTuple):
    """A place as it was written, and what the map makes of it."""

    place: str
    found: Found | None
    candidates: tuple[Found, ...] = ()  # what it may mean, if that is open
    problem: str = ""  # why it was not found

    @property
    def trust(self) -> Trust:
        if self.found is None:
            return Trust.AMBIGUOUS if self.candidates else Trust.NOT_FOUND
        return Trust.DOUBTFUL if self.found.note else Trust.SURE

    @property
    def remark(self) -> str:
        return self.found.note if self.found else self.problem


def check_place(map: Map, place: str) -> Checked:
    if not place.strip():
        return Checked(place, None, problem="No place is given.")
    try:
        return Checked(place, find_place(map, place))
    except InputError as error:
        candidates = tuple(error.candidates) if isinstance(error, AmbiguousPlaceError) else ()
        return Checked(place, None, candidates, plain_text(error.cause))


def check_places(map: Map, places: Sequence[str], monitor: Monitor) -> list[Checked]:
    """One for each place. Raises `CancelledError`."""
    known: dict[str, Checked] = {}
    for done, place in enumerate(places):
        monitor.report("Finding the addresses", done / len(places))
        if place not in known:
            known[place] = check_place(map, place)
    return [known[place] for place in places]
