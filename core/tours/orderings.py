"""The table of orderings."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from routescope.core.errors import InputError
from routescope.core.monitor import Monitor
from routescope.core.planning.deadline import StoppedError
from routescope.core.tours.construction import bitonic, christofides, nearest_neighbour
from routescope.core.tours.exact import brute_force, held_karp
from routescope.core.tours.improvement import two_opt
from routescope.core.tours.lin_kernighan.search import lin_kernighan
from routescope.core.tours.tour import Tour


@dataclass(frozen=True)
class Ordering:
    title: str
    explanation: str
    most_stops: int  # what it finishes within a few seconds
    _order: Callable[[Tour, Monitor], list[int]]
    is_exact: bool = False

    def refusal(self, stops: int) -> str:
        too_many = f"{self.title} can order at most {self.most_stops:,} stops, and there are {stops:,}."
        return too_many if stops > self.most_stops else ""

    def order(self, tour: Tour, monitor: Monitor | None = None) -> list[int]:
        """The stops in visiting order, without the start and end. Raises `StoppedError` if time runs out."""
        if reason := self.refusal(len(tour.stops)):
            raise InputError(reason)
        return self._order(tour, monitor or Monitor())

    def order_in_time(self, tour: Tour, monitor: Monitor) -> tuple[list[int], str]:
        """If time runs out first, the nearest neighbour's order, with a note that says so."""
        try:
            return self.order(tour, monitor), ""
        except StoppedError:
            note = f"{self.title} did not finish in time, so each stop is followed by the nearest."
            return nearest_neighbour(tour, monitor), note

    def warm_up(self) -> None:
        """Compile or import what it needs, so that a timed run does not."""
        self.order(Tour(np.ones((3, 3)), x=np.arange(3.0)))


_CHRISTOFIDES = (
    "A minimum spanning tree by {}'s algorithm, a matching of its odd ends, and a walk round both."
)

ORDERINGS = {
    "nearest-neighbour": Ordering(
        "Nearest neighbour", "Always go to the nearest stop that is left.", 5_000, nearest_neighbour
    ),
    "brute-force": Ordering("Brute force", "Try every order.", 11, brute_force, True),
    "held-karp": Ordering(
        "Held–Karp", "The best order, by dynamic programming over subsets.", 20, held_karp, True
    ),
    "christofides-prim": Ordering(
        "Christofides (Prim)", _CHRISTOFIDES.format("Prim"), 250, partial(christofides, spanning_tree="prim")
    ),
    "christofides-kruskal": Ordering(
        "Christofides (Kruskal)",
        _CHRISTOFIDES.format("Kruskal"),
        250,
        partial(christofides, spanning_tree="kruskal"),
    ),
    "bitonic": Ordering("Bitonic tour", "The best tour that goes east once and west once.", 5_000, bitonic),
    "two-opt": Ordering(
        "2-opt with Or-opt", "Reverse and move runs of stops until that gains nothing.", 2_000, two_opt
    ),
    "lin-kernighan": Ordering(
        "Lin–Kernighan",
        "Exchange chains of edges while that gains, then kick the tour out of shape and mend it, many times.",
        5_000,
        lin_kernighan,
    ),
}
