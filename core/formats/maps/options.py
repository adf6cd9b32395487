"""What a user can say about a map that its files leave open."""

from dataclasses import dataclass
from typing import Literal, get_args

from routescope.core.errors import InputError
from routescope.core.messages import Remedy

Axes = Literal["auto", "latlon", "lonlat", "planar"]
AXES: tuple[str, ...] = get_args(Axes)
OR_PLANAR = Remedy("axes", "planar", " (or use {flag} planar)")
MAX_JOIN_M = 100.0
MAP_SUFFIXES = (
    *(
        ".pbf",
        ".osm",
        ".gz",
        ".bz2",
        ".xml",
        ".geojson",
        ".json",
        ".gpkg",
        ".shp",
        ".zip",
        ".fgb",
        ".kml",
        ".kmz",
    ),
    *(".graphml", ".gexf", ".gml", ".dot", ".gv", ".net", ".gr", ".map", ".scen", ".edgelist", ".adjlist"),
    *(".dat", ".txt", ".csv", ".tsv", ".xlsx"),
)


@dataclass(frozen=True)
class MapOptions:
    """The fields are the parameters of `load_map`."""

    two_way: bool = False
    axes: Axes = "auto"
    columns: tuple[tuple[str, str], ...] = ()
    decimal: str | None = None
    crs: str = ""
    layer: str = ""
    join_m: float = 0.0

    def __post_init__(self) -> None:
        if self.axes not in AXES:
            raise InputError(f"The axes cannot be '{self.axes}'. Choose from {', '.join(AXES)}.")
        if self.decimal not in (None, ".", ","):
            raise InputError(f"The decimal mark cannot be '{self.decimal}'. Choose '.' or ','.")
        if not 0 <= self.join_m <= MAX_JOIN_M:
            raise InputError(f"Lines can be joined across 0 to {MAX_JOIN_M:g} m, and not {self.join_m:g}.")
