"""A map's addresses, as columns."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

STREET, NUMBER, TOWN, POSTCODE = range(4)


class Locality(NamedTuple):
    """A town, or a part of one, at its centre."""

    names: tuple[str, ...]  # its own, then those in other languages
    kind: str  # OpenStreetMap's `place`: "city", "village", "suburb"
    x: float
    y: float


@dataclass(frozen=True, eq=False)
class Addresses:
    points: np.ndarray  # float64 (addresses, 2): longitude, latitude
    parts: np.ndarray  # int32 (addresses, 4): STREET, NUMBER, TOWN and POSTCODE, as indices into the words
    is_interpolated: np.ndarray  # bool: it lies on an interpolation line, and was not mapped by itself
    packed_words: np.ndarray  # uint8: UTF-8, with a line break between the words; the first is empty

    @property
    def words(self) -> list[str]:
        return self.packed_words.tobytes().decode().split("\n")

    def __len__(self) -> int:
        return len(self.points)
