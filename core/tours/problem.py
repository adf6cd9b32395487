"""A tour's places with the distances between them, and the order in which the solvers number them."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np

from routescope.core.paths.network import Network
from routescope.core.places.snapping import SnappedPoint
from routescope.core.tours.cycle import Cycle
from routescope.core.tours.metric import Kind, Metric
from routescope.core.tours.tour import Tour

Unit = Literal["m", "s", ""]  # empty for plain numbers


@dataclass(frozen=True, eq=False)
class Places:
    title: str
    ids: list[str]
    metric: Metric  # a matrix is infinite where there is no way
    xy: np.ndarray | None
    on_globe: bool
    unit: Unit
    ends: tuple[int, int] | None = None  # where the file fixes them
    best_known: list[int] | None = None  # a closed tour
    notes: tuple[str, ...] = ()
    network: Network | None = None
    points: Sequence[SnappedPoint] = ()  # on the network


@dataclass(eq=False)
class TourProblem:
    """The solvers number the places from the start, and `rows` turns their numbers into those of `places`."""

    places: Places
    closed: bool
    bound: float | None = field(default=None, init=False)  # the 1-tree's, once a method has found it

    @property
    def ids(self) -> list[str]:
        return [self.places.ids[row] for row in self.rows]

    @property
    def xy(self) -> np.ndarray | None:
        return None if self.places.xy is None else self.places.xy[self.rows]

    @cached_property
    def rows(self) -> np.ndarray:
        every, ends = np.arange(len(self.places.ids)), self.places.ends
        return np.r_[ends[0], np.delete(every, ends), ends[1]] if ends else every

    @property
    def end(self) -> int:
        return 0 if self.closed else len(self.rows) - 1

    @property
    def stop_count(self) -> int:
        return len(self.rows) - 1 - bool(self.end)

    @cached_property
    def metric(self) -> Metric:
        whole, rows = self.places.metric, self.rows
        if not self.places.ends:
            return whole
        if whole.kind == Kind.MATRIX:
            return Metric.of_matrix(whole.matrix[np.ix_(rows, rows)])
        return whole._replace(points=whole.points[rows])

    @cached_property
    def tour(self) -> Tour:
        return Tour(self.metric.full_matrix(), self.end, None if self.xy is None else self.xy[:, 0])

    @cached_property
    def cycle(self) -> Cycle:
        if self.metric.kind == Kind.MATRIX or (self.metric.kind != Kind.EUC and len(self.rows) <= 1_000):
            return Cycle.of(Metric.of_matrix(self.tour.finite_costs), self.end)
        return Cycle.of(self.metric, self.end)

    def take_bound(self, length: float) -> None:
        """Where every distance is a whole number, so is every tour."""
        matrix = self.metric.matrix
        is_whole = self.metric.kind >= Kind.EUC or (len(matrix) and (matrix == np.floor(matrix)).all())
        self.bound = max(float(math.ceil(length * (1 - 1e-11))) if is_whole else length, self.bound or 0.0)


def distinct(names: Sequence[str]) -> list[str]:
    """A name that stands more than once gets its row's number."""
    counts = Counter(names)
    return [name if counts[name] == 1 else f"{name} ({row})" for row, name in enumerate(names, 1)]
