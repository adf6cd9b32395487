"""The plain parts that a map is made of. Readers fill them in; `assemble` makes a map of them."""

from dataclasses import dataclass, fields
from enum import IntEnum

import numpy as np

PROFILES = ("car", "bike", "foot")

# Bits of `Links.access`.
FORWARD = 1
BACKWARD = 2
DESTINATION_ONLY = 4  # never a short cut
PRIVATE = 8  # nor a way to a destination that has another
PUSHED_FORWARD = 16  # a bike may go this way only with its rider on foot
PUSHED_BACKWARD = 32


class RoadClass(IntEnum):
    """Drawn in this order, so greater roads lie on top."""

    FERRY = 0
    PATH = 1
    TRACK = 2
    SERVICE = 3
    STREET = 4
    TERTIARY = 5
    SECONDARY = 6
    PRIMARY = 7
    MOTORWAY = 8


@dataclass(frozen=True, eq=False)
class Links:
    """Stretches of street, or air links, as columns. A link gives a graph up to two edges."""

    tails: np.ndarray  # int32: the index of a node
    heads: np.ndarray
    length_m: np.ndarray  # float64; NaN asks `assemble` to measure it
    access: np.ndarray  # uint8 (links, profiles): FORWARD, BACKWARD and the other bits
    speed_kmh: np.ndarray  # float32 (links, 2): a car's or ferry's, forward and backward; NaN if unknown
    road_class: np.ndarray  # uint8: a RoadClass
    name: np.ndarray  # int32: an index into the map's street names, or -1
    roundabout: np.ndarray  # bool
    kind: np.ndarray  # int32: an index into the kinds of the map's `roads`, or -1

    @classmethod
    def directed(cls, tails: np.ndarray, heads: np.ndarray) -> "Links":
        """Nameless one-way streets, which walkers take both ways. Readers fill in what more they know."""
        size = len(tails)
        return cls(
            np.asarray(tails, np.int32),
            np.asarray(heads, np.int32),
            np.full(size, np.nan),
            np.tile(np.array([FORWARD, FORWARD, FORWARD | BACKWARD], np.uint8), (size, 1)),
            np.full((size, 2), np.nan, np.float32),
            np.full(size, RoadClass.STREET, np.uint8),
            np.full(size, -1, np.int32),
            np.zeros(size, bool),
            np.full(size, -1, np.int32),
        )

    def __len__(self) -> int:
        return len(self.tails)

    def take(self, rows: np.ndarray) -> "Links":
        return Links(*(getattr(self, column.name)[rows] for column in fields(self)))


@dataclass(frozen=True)
class Restriction:
    """A turn restriction, as the nodes passed: the one before the turn, the via nodes, the one after."""

    nodes: tuple[int, ...]
    only: bool  # whoever makes the first step must make them all; otherwise nobody may make them all
    profiles: tuple[str, ...]


@dataclass(frozen=True)
class Barrier:
    """A node that can be reached but not passed."""

    node: int
    profiles: tuple[str, ...]


@dataclass(frozen=True)
class Airport:
    iata: str
    icao: str
    name: str
    city: str
    country: str


@dataclass(frozen=True)
class CarPark:
    name: str
    x: float
    y: float
    public: bool = True
    capacity: int | None = None  # None where the map does not say
    fee: bool | None = None
    charge: str = ""  # these three as OpenStreetMap writes them
    maxstay: str = ""
    opening_hours: str = ""


@dataclass(frozen=True)
class Landmark:
    """A named place that can be searched for."""

    name: str
    kind: str  # in plain words: "town", "museum"
    x: float
    y: float
