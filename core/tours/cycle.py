"""Any tour as a cycle on symmetric distances, which is what the 1-tree bound and Lin–Kernighan work on."""

from dataclasses import dataclass

import numpy as np

from routescope.core.tours.metric import Kind, Metric
from routescope.core.tours.tour import Tour


@dataclass(frozen=True, eq=False)
class Cycle:
    """Place 0 is the start. An open tour is a cycle with a fixed edge, which costs nothing, from its end."""

    metric: Metric
    partner: np.ndarray  # of each node: the other end of its fixed edge, or -1
    end: int = 0

    @classmethod
    def of(cls, metric: Metric, end: int = 0) -> "Cycle":
        """A matrix must be finite."""
        count, matrix = metric.size, metric.matrix
        if np.allclose(matrix, matrix.T, rtol=1e-12, atol=0):
            partner = np.full(count, -1, np.int32)
            if end:
                partner[[0, end]] = end, 0
            return cls(
                Metric.of_matrix(np.minimum(matrix, matrix.T)) if len(matrix) else metric, partner, end
            )
        if end:  # one place stands for both ends: it is left as the start is, and reached as the end is
            kept = np.delete(np.arange(count), end)
            matrix = matrix[np.ix_(kept, np.r_[end, kept[1:]])]
        partner = np.roll(np.arange(2 * len(matrix), dtype=np.int32), len(matrix))
        return cls(Metric.of_matrix(matrix, Kind.SPLIT), partner, end)

    @classmethod
    def of_tour(cls, tour: Tour) -> "Cycle":
        """Its places are the rows of `tour.path_costs`, or the tour's own where it is closed."""
        if tour.end == 0:
            return cls.of(Metric.of_matrix(tour.finite_costs))
        return cls.of(Metric.of_matrix(tour.path_costs), len(tour.path_costs) - 1)

    def length(self, nodes: np.ndarray) -> float:
        onward = np.roll(nodes, -1)
        return float(self.metric.between(nodes, onward)[self.partner[nodes] != onward].sum())

    def stops(self, nodes: np.ndarray) -> np.ndarray:
        """The places in visiting order, without the start and the end."""
        nodes = np.roll(nodes, -int(np.argmin(nodes)))
        if self.metric.kind != Kind.SPLIT:
            stops = nodes[:0:-1] if self.end and nodes[1] == self.end else nodes[1:]
            return stops[:-1] if self.end else stops
        stops = nodes[2::2] if nodes[1] == self.partner[0] else nodes[-2:0:-2]
        return stops + (stops >= self.end) if self.end else stops
