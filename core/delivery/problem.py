"""The inputs as the solvers see them: the orders that can be served, as arrays."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from routescope.core.delivery.inputs import Deliveries
from routescope.core.delivery.plan import Client, Unserved

ON_TIME_S = 1e-6  # lateness or overload below this is rounding

Visit = tuple[int, int]  # a node, and the quantity left there
Routes = dict[int, list[Visit]]  # by the van's row
Window = tuple[float, float]  # when service may start, and after when it is late

# Between the visits of a route: back to the van's start to load again, and time set aside for a break.
RELOAD: Visit = (0, 0)
BREAK: Visit = (-1, 0)
KEPT_RULE = "routes that are kept"
MEASURES = ("capacity", "weight", "volume")


class Vehicle(NamedTuple):
    """A van with all its defaults filled in. Times are seconds, and a limit that it lacks is infinite."""

    start: int  # nodes
    end: int
    opens: float
    closes: float
    longest: float
    break_s: float
    stretch_s: float  # of work without a break
    reload_s: float | None
    service_s: float
    limits: tuple[float, float, float]  # by measure
    fixed_cost: float
    per_metre: float
    per_second: float
    kind: int  # vans of one kind are alike in every way


@dataclass(frozen=True, eq=False)
class Problem:
    """Node 0 is the depot, whose window runs from opening to closing, and nodes 1 to `size` are orders.

    Only the matrices have more nodes: the vans' own starts and ends.
    """

    inputs: Deliveries
    clients: tuple[Client, ...]  # by row
    set_aside: tuple[Unserved, ...]
    notes: tuple[str, ...]
    depot: tuple[float, float]
    travel: np.ndarray
    length: np.ndarray
    # By node:
    rows: np.ndarray
    quantity: np.ndarray
    windows: list[tuple[Window, ...]]
    ready: np.ndarray  # the opening of the first window
    due: np.ndarray  # the close of the last
    release: np.ndarray  # a trip that carries the order does not begin before this
    service: np.ndarray  # seconds, on top of the van's where that applies
    parks: np.ndarray  # whether the van's own service time applies
    site: np.ndarray  # stops in a row with one site share that time
    delivery: np.ndarray  # by measure
    pickup: np.ndarray
    level: np.ndarray  # from 0; no number of orders makes up for one of a higher level
    # By the van's row:
    vehicles: tuple[Vehicle, ...]
    capacity: np.ndarray
    van_service: np.ndarray
    fleet: tuple[int, ...]  # the vans that may be used, the largest first and then the quickest
    allowed: np.ndarray  # by the van's kind and the node
    late_cost: float  # for being late at a stop, and again for each minute
    kept: Routes  # of an earlier plan
    locks: dict[int, str]
    rules: tuple[
        str, ...
    ]  # in words: all that it asks beyond one depot, one trip, one measure and one window

    @property
    def size(self) -> int:
        return len(self.rows) - 1

    @property
    def nodes(self) -> range:
        return range(1, len(self.rows))

    @property
    def by_distance(self) -> bool:
        """VRPLIB instances ask for the least distance, with any number of their vans."""
        return self.inputs.instance is not None

    @property
    def by_money(self) -> bool:
        return self.inputs.priority == "cost" and not self.by_distance

    @property
    def punctual(self) -> bool:
        """Whether lateness counts before the number of vans."""
        return self.inputs.hard_windows or self.inputs.priority in ("on-time", "cost")

    @property
    def balanced(self) -> bool:
        return (self.inputs.priority == "balanced" or self.inputs.use_all_vans) and not self.by_distance

    @cached_property
    def is_plain(self) -> bool:
        """Whether it has no rules and no prices, and so suits the quicker search."""
        prices = {(each.fixed_cost, each.per_metre) for each in self.vehicles}
        return not (self.rules or self.by_money or (self.by_distance and prices != {(0, 1)}))

    @cached_property
    def best_known(self) -> float | None:
        """It says nothing of an instance whose orders, vans or rules were changed."""
        instance = self.inputs.instance
        return instance.best_known if instance and instance.checksum == self.inputs.checksum else None

    @cached_property
    def timed(self) -> bool:
        return bool(np.isfinite(self.due).any() or (self.ready > self.ready[0]).any())

    @cached_property
    def wished(self) -> np.ndarray:
        """A time to sort each order by: the middle of its window, or the end that it has."""
        due = np.where(np.isfinite(self.due), self.due, self.ready)
        middles = np.where(self.ready > self.ready[0], (self.ready + due) / 2, due)
        wishes = [None, *(self.clients[row].wished_s for row in self.rows[1:])]
        return np.array([own if wish is None else wish for wish, own in zip(wishes, middles, strict=True)])

    @cached_property
    def node_of(self) -> dict[int, int]:
        """By the order's row."""
        return {row: node for node, row in enumerate(self.rows.tolist()) if node}

    @cached_property
    def divisible(self) -> np.ndarray:
        """By node, whether the order may come in parts."""
        return (self.quantity > 1) & (self.pickup[:, 0] == 0) & self.inputs.split

    @cached_property
    def cargo(self) -> list[tuple[int, list[float], list[float]]]:
        """`quantity`, `delivery` and `pickup` by node, for loops that are not compiled."""
        return list(zip(self.quantity.tolist(), self.delivery.tolist(), self.pickup.tolist(), strict=True))

    def fewest_vans(self, quantity: int) -> int:
        """How many of the largest vans it takes to hold a quantity."""
        if any(self.vehicles[van].reload_s is not None for van in self.fleet):
            return 1
        return int(np.searchsorted(np.cumsum(self.capacity[list(self.fleet)]), quantity)) + 1

    def whole(self, nodes: list[int]) -> list[Visit]:
        return [(node, int(self.quantity[node])) for node in nodes]

    def neighbours(self, most: int, time_weight: float) -> np.ndarray:
        """For each node, the orders that are nearest in travel and in time. An order's first is itself."""
        count = min(most, self.size)
        near = np.zeros((self.size + 1, count), np.int32)
        windowed = np.isfinite(self.due) | (self.ready > self.ready[0])
        for node in self.nodes:
            apart = self.travel[node, 1 : self.size + 1].copy()
            if windowed[node]:
                gaps = np.maximum(self.ready[1:] - self.due[node], self.ready[node] - self.due[1:])
                apart += time_weight * np.maximum(gaps, 0)
            apart[node - 1] = -1
            nearest = np.argpartition(apart, count - 1)[:count]
            near[node] = nearest[np.argsort(apart[nearest], kind="stable")] + 1
        return near
