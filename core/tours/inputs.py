"""All that the user enters about a tour."""

from dataclasses import dataclass, field
from typing import Literal

from routescope.core.formats.tables.options import TableOptions
from routescope.core.formats.tables.schema import Column, Kind, Schema

MAX_PLACES = 3_000  # on a map, where every pair needs a route


@dataclass(frozen=True)
class TourPlace:
    place: str
    name: str = ""


@dataclass(frozen=True)
class TourInputs:
    """Through `places` or `every_vertex` of the map, or else through the bare points of a `file`.

    It starts at the first place. One that is not `closed` ends at the last. With `every_vertex`, the places
    only name those ends.
    """

    places: tuple[TourPlace, ...] = ()
    every_vertex: bool = False
    file: str = ""  # TSPLIB, or a table of points
    table_options: TableOptions = field(default_factory=TableOptions)
    closed: bool = True
    by: Literal["length", "time"] = "length"
    profile: Literal["car", "bike", "foot"] = "car"


PLACES = Schema(
    "places",
    TourPlace,
    (
        Column("name", Kind.TEXT, "Name", ("name", "id", "label", "nome")),
        Column("place", Kind.PLACE, "Place"),
    ),
    (TourPlace("60.1699,24.9384", "Start"), TourPlace("Unioninkatu")),
)
