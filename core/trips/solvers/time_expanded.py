"""The time-expanded graph on which every method works.

A node is a stay: a city, with the run of its departures that may end the stay. An arc is a leg. Node 0 is
home before the trip and the last node is home after it, and every arc leads to a later node. A trip is a path
from the first node to the last that meets each city once. The last node may be an end other than home.

The nights of a stay up to its node's day are paid with the arc into it, and later ones with the arc out.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from routescope.core.compiled import kernel
from routescope.core.errors import InputError
from routescope.core.trips.moments import DAY
from routescope.core.trips.problem import TripProblem
from routescope.core.trips.solvers.legs import Legs, sort_key

MAX_ARCS = 30_000_000


class Tour(NamedTuple):
    """A trip as the solvers pass it around."""

    cost: float  # in the graph's units
    order: tuple[int, ...]  # of the cities
    legs: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class TimeExpandedGraph:
    city_count: int  # also the city of both home nodes
    city: np.ndarray  # of each node
    day: np.ndarray  # of its first departure
    first: np.ndarray  # where its arcs begin
    head: np.ndarray  # of each arc
    cost: np.ndarray  # whole numbers of `unit_cents`, as floats
    leg: np.ndarray
    unit_cents: int

    @cached_property
    def tail(self) -> np.ndarray:
        return np.repeat(np.arange(len(self.city), dtype=np.int32), np.diff(self.first))

    @cached_property
    def missing_cities(self) -> list[int]:
        return np.flatnonzero(np.bincount(self.city, minlength=self.city_count + 1) == 0).tolist()

    @cached_property
    def cheapest_entries(self) -> float:
        """The cheapest leg into each city and into home, added up."""
        cheapest = np.full(self.city_count + 1, np.inf)
        np.minimum.at(cheapest, self.city[self.head], self.cost)
        return float(cheapest.sum())

    @cached_property
    def timing(self) -> tuple[np.ndarray, np.ndarray]:
        """For each city and home, the fewest days that a step to it takes, and the last day for one."""
        least, latest = np.zeros((2, self.city_count + 1), np.int64)
        _time_steps(self.first, self.head, self.city, self.day, least, latest)
        return least, latest

    def tour(self, arcs: np.ndarray) -> Tour:
        order = self.city[self.head[arcs[:-1]]]
        return Tour(float(self.cost[arcs].sum()), tuple(order.tolist()), tuple(self.leg[arcs].tolist()))

    def part(self, nodes: np.ndarray | None = None, follows: np.ndarray | None = None) -> "TimeExpandedGraph":
        """What lies on a path from home to home, within these nodes and these steps from city to city."""
        alive = np.ones(len(self.city), bool) if nodes is None else nodes.copy()
        if follows is None:
            follows = np.ones((self.city_count + 1, self.city_count + 1), bool)
        first, head, arcs = _connected_part(self.first, self.head, self.city, alive, follows)
        return TimeExpandedGraph(
            self.city_count,
            self.city[alive],
            self.day[alive],
            first,
            head,
            self.cost[arcs],
            self.leg[arcs],
            self.unit_cents,
        )

    def with_arcs(self, kept: np.ndarray) -> "TimeExpandedGraph":
        first = np.concatenate([[0], kept.cumsum()])[self.first]
        return TimeExpandedGraph(
            self.city_count,
            self.city,
            self.day,
            first,
            self.head[kept],
            self.cost[kept],
            self.leg[kept],
            self.unit_cents,
        ).part()

    def leaving_on(self, day: int, leg_days: np.ndarray) -> "TimeExpandedGraph":
        """The trips that leave home on one day. Those that another day beats need `every_leg`."""
        kept = np.ones(len(self.head), bool)
        kept[: self.first[1]] = leg_days[self.leg[: self.first[1]]] == day
        part = self.with_arcs(kept)
        return replace(part, day=np.concatenate([[day], part.day[1:]])).trimmed()

    def trimmed(self) -> "TimeExpandedGraph":
        """Without flights home too soon for every city to have been seen, and stays too late for any trip."""
        (least, _), opening = self.timing, self.first[1]
        if not opening:
            return self
        leaves, reaches, to = self.day[self.tail], self.day[self.head], self.city[self.head]
        most = np.zeros_like(least)
        np.maximum.at(most, to[opening:], (reaches - leaves)[opening:])
        last = (reaches - most[to])[:opening].max() + most[:-1].sum()
        is_home = self.head == len(self.city) - 1
        return self.with_arcs(np.where(is_home, leaves >= self.day[0] + least[:-1].sum(), reaches <= last))


def build_graph(
    problem: TripProblem, legs: Legs, every_leg: bool = False, unit_cents: int = 0
) -> TimeExpandedGraph:
    """Between two nodes only the cheapest leg is an arc, unless `every_leg` is set."""
    home = len(problem.cities)
    low, high = onward_departures(problem, legs)
    staying = (legs.destination != home) & (low < high)
    runs, run_of_leg = np.unique(sort_key(low[staying], high[staying]), return_inverse=True)
    lows, highs = np.divmod(runs, 2**32)
    order = np.argsort(legs.departure_utc[lows], kind="stable")
    lows, highs = lows[order], highs[order]
    node_of_leg = np.full(len(low), -1)
    node_of_leg[staying] = np.argsort(order)[run_of_leg] + 1
    node_of_leg[(legs.destination == home) & (legs.arrival // DAY <= problem.return_by)] = len(runs) + 1
    leaving = legs.keys.searchsorted(
        sort_key(home, np.array([problem.leave_from, problem.leave_until + 1]) * DAY)
    )
    first_day = legs.departure[leaving[0]] // DAY if leaving[0] < leaving[1] else problem.leave_from
    day = np.concatenate([[first_day], legs.departure[lows] // DAY, [0]])
    day[-1] = day.max()
    city = np.concatenate([[home], legs.origin[lows], [home]]).astype(np.int32)
    lows, highs = np.concatenate([leaving[:1], lows, [0]]), np.concatenate([leaving[1:], highs, [0]])
    first = np.zeros(len(city) + 1, np.int64)
    leg = np.empty(min(int((highs - lows).sum()), MAX_ARCS), np.int32)
    night = np.array([each.night_cents for each in problem.places])
    # A stay's nights are its day of departure less its day of arrival, so each leg can carry its own days.
    cents = (
        legs.cents
        + night[legs.origin] * (legs.departure // DAY)
        - night[legs.destination] * (legs.arrival // DAY)
    )
    if not _join(lows, highs, node_of_leg, cents, every_leg, first, leg):
        raise InputError(
            f"This trip has more than {MAX_ARCS:,} ways from one stay to the next. "
            "Narrow the dates, or lower the slack or the number of connections."
        )
    leg = leg[: first[-1]].copy()
    unit = unit_cents or max(int(np.gcd.reduce(np.r_[legs.cents, night])), 1)
    head, cost = node_of_leg[leg].astype(np.int32), cents[leg]
    if night.any():
        paid_until = night[city] * day
        cost += paid_until[head] - np.repeat(paid_until, np.diff(first))
    return TimeExpandedGraph(home, city, day, first, head, cost / unit, leg, unit)


def onward_departures(problem: TripProblem, legs: Legs) -> tuple[np.ndarray, np.ndarray]:
    """For each leg, the run of legs by which its destination may be left."""
    days = np.array([city.days for city in problem.places])[legs.destination]
    most = np.array([problem.most_days(city) for city in problem.places])[legs.destination]
    pin = np.array([-1 if city.day is None else city.day for city in problem.places])[legs.destination]
    start = legs.arrival if problem.full_days else legs.arrival // DAY * DAY
    opens = np.maximum(
        start + days * DAY, np.maximum(legs.arrival + max(problem.inputs.min_connection_min, 1), pin * DAY)
    )
    closes = start + most * DAY + np.where(problem.full_days & (most > 0), 1, DAY)
    closes[(pin >= 0) & (legs.arrival // DAY > pin)] = 0
    low, high = (legs.keys.searchsorted(sort_key(legs.destination, edge)) for edge in (opens, closes))
    return low, high


@kernel
def _join(
    lows: np.ndarray,
    highs: np.ndarray,
    node_of_leg: np.ndarray,
    cents: np.ndarray,
    every_leg: bool,
    first: np.ndarray,
    legs: np.ndarray,
) -> bool:
    """Fill `first` and `legs`. Returns whether there was room."""
    arc_to = np.empty(len(lows), np.int64)
    for node in range(len(lows)):
        arc_to[node] = -1
    count = 0
    for node in range(len(lows)):
        for leg in range(lows[node], highs[node]):
            head = node_of_leg[leg]
            if head <= node:
                continue
            if every_leg or arc_to[head] < first[node]:
                if count == len(legs):
                    return False
                arc_to[head] = count
                legs[count] = leg
                count += 1
            elif cents[leg] < cents[legs[arc_to[head]]]:
                legs[arc_to[head]] = leg
        first[node + 1] = count
    return True


@kernel
def _connected_part(
    first: np.ndarray, head: np.ndarray, city: np.ndarray, alive: np.ndarray, follows: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Narrow `alive` to the nodes on a path from home to home. Returns their offsets, heads and old arcs."""
    last = len(city) - 1
    alive[0] = alive[last] = True
    room = 0
    for node in range(last - 1, -1, -1):
        if alive[node]:
            onward = 0
            for arc in range(first[node], first[node + 1]):
                onward += alive[head[arc]] & follows[city[node], city[head[arc]]]
            alive[node] = onward > 0 or node == 0
            room += onward
    number = np.empty(last + 1, np.int64)
    for node in range(last + 1):
        number[node] = 0 if node == 0 or node == last else -1
    new_first = np.empty(last + 2, np.int64)
    new_head, arcs = np.empty(room, np.int32), np.empty(room, np.int64)
    nodes = count = 0
    for node in range(last + 1):
        alive[node] = number[node] == 0
        if alive[node]:
            number[node] = nodes
            new_first[nodes] = count
            nodes += 1
            for arc in range(first[node], first[node + 1]):
                if alive[head[arc]] and follows[city[node], city[head[arc]]]:
                    number[head[arc]] = 0
                    arcs[count] = arc
                    count += 1
    new_first[nodes] = count
    for index in range(count):
        new_head[index] = number[head[arcs[index]]]
    return new_first[: nodes + 1], new_head[:count], arcs[:count]


@kernel
def _time_steps(
    first: np.ndarray,
    head: np.ndarray,
    city: np.ndarray,
    day: np.ndarray,
    least: np.ndarray,
    latest: np.ndarray,
) -> None:
    for index in range(len(least) - 1):
        least[index] = day[-1] - day[0]
    for node in range(len(city)):
        for arc in range(first[node], first[node + 1]):
            to = city[head[arc]]
            least[to] = min(least[to], day[head[arc]] - day[node])
            latest[to] = max(latest[to], day[node])
    least[-1] = 0
