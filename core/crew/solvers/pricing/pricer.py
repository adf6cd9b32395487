"""Find the pairings of least reduced cost, or list or count all below a threshold."""

import math
from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

import numpy as np

from routescope.core.crew.costs import Totals
from routescope.core.crew.solvers.pricing import duties as table
from routescope.core.crew.solvers.pricing.completions import CLOSED, bundle_lanes, fill_completions
from routescope.core.crew.solvers.pricing.connections import TOO_LARGE, ConnectionNetwork
from routescope.core.crew.solvers.pricing.paths import DUAL, FLIGHT, LATER_SPAN, REPEATS, STEP, search_paths
from routescope.core.errors import InputError
from routescope.core.messages import Message
from routescope.core.monitor import Monitor
from routescope.core.planning.deadline import check_time
from routescope.core.time_zones import DAY_MIN

TOLERANCE = 1e-7  # of reduced costs, in units of `Pricer.unit`
LONGEST_SEARCH = 4_000_000  # steps from one first leg: a fraction of a second, so that time limits hold
_CALL_STEPS = 1_000  # what a call into a kernel costs
_BUCKETS, _FINEST_BUCKETS = 16, 432
_TABLE_CELLS = 40_000_000
_FLIGHT_SHARES = (0.15, 0.3, 0.48, 0.7, 1.0)
_DUTY, _FLIGHT, _AWAY = (Totals._fields.index(name) for name in ("duty", "flight", "away"))


class Duals(NamedTuple):
    """What a pairing earns against its cost."""

    arcs: np.ndarray  # `CLOSED` forbids one
    hours: np.ndarray  # for an hour of duty, by base
    repeats: bool = False  # it may even hold a leg on several days, and earn each time


class Priced(NamedTuple):
    paths: np.ndarray
    reduced: np.ndarray
    floor: float  # no pairing's reduced cost is lower
    complete: bool  # nothing was left unexplored


class Pricer:
    """Costs are in units of `unit`, so that tolerances mean the same in any currency."""

    def __init__(self, network: ConnectionNetwork, monitor: Monitor) -> None:
        self.network, self.monitor = network, monitor
        problem, rules = network.problem, network.rules
        self.per_flight = problem.cost.per_flight
        self.unit = problem.unit
        sums = network.totals @ np.array(problem.cost.sums(rules), float).T / self.unit
        self._sums = sums.shape[1]
        # In one layout, whatever the cost: another would compile the kernels again.
        self._amounts = np.ascontiguousarray(
            np.column_stack([sums, network.totals[:, [_FLIGHT, _AWAY]], np.zeros(len(sums))])
        )
        self._duty_amounts = np.empty((len(network.duties), self._amounts.shape[1]))
        self.hours = network.totals[:, _DUTY] / 60
        self.ratio = problem.cost.least  # bounds are tightest for pairings that cost about this much
        self.steps = 0  # a measure of work that does not depend on the machine

        counted = rules.max_duties is not None
        spans = [
            rules.max_duty_min - rules.debriefing_min - briefing
            for briefing in (rules.briefing_base_min, rules.briefing_away_min)
        ]
        widest = max(np.diff(network.rests).max(initial=1), np.diff(network.duties_from).max(initial=1))
        self._limits = np.array(
            [*spans, network.longest_away_min, counted, widest, network.most_duties, False], np.int64
        )
        self._flights = self._lane_flights()
        self._used = np.zeros(
            (2, network.size, rules.max_days, network.most_duties if counted else 1), np.int64
        )
        room = _TABLE_CELLS // max(self._used.size * self._mix().shape[1], 1)
        if not room:
            raise InputError(
                Message(
                    TOO_LARGE, "There are too many legs for pairings this long. Allow fewer days or duties."
                )
            )
        self._most_buckets = min(_FINEST_BUCKETS, room) if self.per_flight else 1
        self._buckets = 0
        self.refine(0)
        days = np.arange(rules.max_days) - network.day[:, None]
        self._order = np.argsort(-(network.departure[:, None] + days * DAY_MIN).ravel(), kind="stable")

    def refine(self, level: int) -> None:
        """Each level tells flight times apart more finely, so bounds are tighter and take longer to make."""
        buckets = min(_BUCKETS * 3**level, self._most_buckets)
        if buckets != self._buckets:
            self._buckets = buckets
            self._table = np.empty((*self._used.shape, buckets, self._mix().shape[1]))
            self._bundle()

    def costs(self, paths: np.ndarray) -> np.ndarray:
        sums = [self._amounts[:, column][paths].sum(axis=1) for column in range(self._sums)]
        greatest = np.max(sums, axis=0)
        return greatest / self._amounts[:, FLIGHT][paths].sum(axis=1) if self.per_flight else greatest

    def duals(self, legs: np.ndarray) -> Duals:
        """A dual for each leg, however it is reached."""
        return Duals(np.append(legs, 0.0)[self.network.head], np.zeros(len(self.network.problem.crews.bases)))

    def best(self, duals: Duals, each: int, budget: int, threshold: float = -TOLERANCE) -> Priced:
        """The best few pairings below the threshold for each first leg, within `budget` steps for each."""
        paths, reduced = self._room(each)
        found, costs, floor, complete = [paths[:0]], [reduced[:0]], threshold, True
        for start in self._starts(duals):
            count, unexplored = self._search(start, threshold, each, True, budget, paths, reduced)
            found.append(paths[:count].copy())
            costs.append(reduced[:count].copy())
            floor, complete = min(floor, unexplored), complete and unexplored == math.inf
        all_costs = np.concatenate(costs)
        return Priced(np.concatenate(found), all_costs, all_costs.min(initial=floor), complete)

    def all_below(self, duals: Duals, threshold: float, most: int, budget: int) -> np.ndarray | None:
        """Every pairing below the threshold; None if there are more than `most`, or the steps run out."""
        paths, reduced = self._room(most)
        size, is_all = self._list(duals, threshold, most, budget, paths, reduced)
        return paths[:size] if is_all else None

    def count(self, most: int, budget: int) -> tuple[int, bool]:
        """The legal pairings, counted up to `most` and for so many steps, and whether those are all."""
        return self._list(self.duals(np.zeros(self.network.size)), math.inf, most, budget, *self._room(0))

    def _list(
        self, duals: Duals, threshold: float, most: int, budget: int, paths: np.ndarray, reduced: np.ndarray
    ) -> tuple[int, bool]:
        size, end = 0, self.steps + budget
        for start in self._starts(duals):
            count, unexplored = self._search(
                start, threshold, most - size, False, end - self.steps, paths[size:], reduced[size:]
            )
            size += count
            if unexplored < math.inf:
                return size, False
        return size, True

    def is_none_below(self, duals: Duals, threshold: float, budget: int) -> bool:
        """Whether `budget` steps for each first leg prove that no pairing is below the threshold."""
        room = self._room(1)
        return all(
            self._search(start, threshold, 1, False, budget, *room) == (0, math.inf)
            for start in self._starts(duals)
        )

    def _room(self, count: int) -> tuple[np.ndarray, np.ndarray]:
        return np.empty((count, self.network.most_legs), np.int32), np.empty(count)

    def _starts(self, duals: Duals) -> Iterator[int]:
        """The open first legs, base by base, with the completions of that base filled in."""
        network = self.network
        self._lane_mix = mix = self._mix()
        self._limits[REPEATS] = duals.repeats
        for base, hourly in enumerate(duals.hours):
            starts = np.flatnonzero((network.leaves_base == base) & (duals.arcs[: network.size] > CLOSED / 2))
            if not len(starts):
                continue
            check_time(self.monitor)
            self._is_home = network.enters_base == base
            self._amounts[:, DUAL] = duals.arcs + hourly * self.hours
            table.sum_along(network.duties, self._amounts, self._duty_amounts)
            bundle_lanes(self._bundle_of, self._duty_amounts, mix, self._lanes)
            arc_lanes = np.einsum("ac,cl->al", self._amounts, mix)
            fill_completions(
                self._order, self._is_home, network.rests, network.head, network.shift, arc_lanes,
                self._bundles_from, self._bundles, self._lanes, int(self._limits[STEP]), self._table,
                self._used, self.monitor.signal,
            )  # fmt: skip
            ways = len(self._bundles) + len(network.head)
            self.steps += ways * self._used[0, 0].size * (16 + self._buckets) // 128
            check_time(self.monitor)
            yield from starts.tolist()

    def _search(
        self,
        start: int,
        threshold: float,
        wanted: int,
        keep_best: bool,
        budget: int,
        paths: np.ndarray,
        reduced: np.ndarray,
    ) -> tuple[int, float]:
        network = self.network
        count, unexplored, steps = search_paths(
            start, self._is_home, network.rests, network.head, network.shift, network.duties_from,
            network.duties, self._limits, self._amounts, self._duty_amounts, self._table, self._used,
            self._lane_mix, self._flights, float(self.ratio), float(threshold), wanted, keep_best, budget,
            paths, reduced, self.monitor.signal,
        )  # fmt: skip
        self.steps += steps + _CALL_STEPS
        check_time(self.monitor)
        return count, unexplored

    def _lane_flights(self) -> np.ndarray:
        if not self.per_flight:
            return np.zeros(0)
        most = self.network.most_flight_min
        least = min(int(self.network.minutes.min(initial=most)), most / 2)
        return np.array([least, *(most * share for share in _FLIGHT_SHARES if most * share > least)], float)

    def _mix(self) -> np.ndarray:
        """Each lane, as weights on the amounts."""
        if self.per_flight:
            mix = np.zeros((self._amounts.shape[1], len(self._flights) + 2))
            mix[0, :-2], mix[FLIGHT, :-2], mix[DUAL, :-2] = (
                1 / self._flights,
                -self.ratio / self._flights,
                -1,
            )
            mix[FLIGHT, -2:] = 1, -1
            return mix
        groups = [group for size in (1, 2, 3) for group in combinations(range(self._sums), size)]
        mix = np.zeros((self._amounts.shape[1], len(groups)))
        for lane, group in enumerate(groups):
            mix[group, lane] = 1 / len(group)
        mix[DUAL] = -1
        return mix

    def _bundle(self) -> None:
        network, buckets = self.network, self._buckets
        fits = network.duties[:, table.SPAN] <= self._limits[LATER_SPAN]
        first, last, shift, flight = (
            network.duties[fits, column].astype(np.int64)
            for column in (table.FIRST, table.LAST, table.SHIFT, table.FLIGHT)
        )
        bucket = np.rint(flight * (buckets - 1) / network.most_flight_min).astype(np.int64)
        keys = ((first * network.size + last) * 8 + shift + 4) * (buckets + 1) + np.minimum(bucket, buckets)
        _, sample, inverse = np.unique(keys, return_index=True, return_inverse=True)
        self._bundle_of = np.full(len(fits), -1, np.int64)
        self._bundle_of[fits] = inverse
        self._bundles = np.column_stack([last[sample], shift[sample], bucket[sample]])
        self._bundles_from = np.searchsorted(first[sample], np.arange(network.size + 1))
        self._lanes = np.empty((len(sample), self._table.shape[-1]))
