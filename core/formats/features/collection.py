"""The features of a file, as arrays."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from routescope.core import wording
from routescope.core.errors import InputError
from routescope.core.graph.map import FARTHEST

Wanted = Literal["lines", "points"]
MAX_FEATURES = 5_000_000
MAX_CELLS = 200_000_000  # features times properties


@dataclass
class Features:
    """A feature may have several lines or points. Features are known by their index."""

    properties: dict[str, np.ndarray]  # a value for each feature; None or NaN where it has none
    vertices: np.ndarray  # float64 (vertices, 2): x, y
    line_starts: np.ndarray  # int64 (lines + 1), into vertices
    line_features: np.ndarray
    points: np.ndarray  # float64 (points, 2)
    point_features: np.ndarray
    others: Counter[str] = field(default_factory=Counter)  # shapes of any other kind
    crs: str = ""  # as pyproj takes it; "plane" where the file says that it has none, "" where it is silent
    layer: str = ""
    layers: tuple[str, ...] = ()  # all that could have been read
    credit: str = ""
    warnings: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for points, starts, features in (
            (self.vertices, self.line_starts, self.line_features),
            (self.points, np.arange(len(self.points)), self.point_features),
        ):
            if points.size and not -FARTHEST < points.min() <= points.max() < FARTHEST:
                first = np.argmin((np.abs(points) < FARTHEST).all(axis=1))
                raise not_numbers(features[starts.searchsorted(first, "right") - 1])

    def left_out(self, needed: str, lines: bool = False) -> list[str]:
        """A warning that counts the other shapes, and with `lines` those too."""
        others = self.others + Counter({"LineString": len(self.line_features) * lines})
        kinds = wording.listing([f"{count:,} × {kind}" for kind, count in others.items()])
        return [f"What is not {needed} was left out: {kinds}."] if others else []


def not_numbers(feature: int) -> InputError:
    """The error for the feature at this index."""
    return InputError(f"the coordinates of feature {feature + 1} are not pairs of numbers.")


def check_count(features: int, properties: int) -> None:
    """Raise `InputError` if a file is past the limits."""
    if features > MAX_FEATURES:
        raise InputError(f"the file has {features:,} features, and the limit is {MAX_FEATURES:,}.")
    if features * properties > MAX_CELLS:
        raise InputError(
            f"its features have {features * properties:,} cells, and the limit is {MAX_CELLS:,}."
        )


def as_columns(rows: Sequence[Mapping[str, Any]]) -> dict[str, np.ndarray]:
    """The properties of each feature, as those of `Features`."""
    names = dict.fromkeys(name for row in rows for name in row)
    check_count(len(rows), len(names))
    columns = {name: np.full(len(rows), None, object) for name in names}
    for index, row in enumerate(rows):
        for name, value in row.items():
            columns[name][index] = value
    return columns


def objects(values: Iterable[Any]) -> np.ndarray:
    """An array of the values as they are, even if they are lists."""
    return np.fromiter(values, object)
