"""Iterated local search on a pool of trips, on both cores.

Annealing finds the broad shape of a trip, and the dynamic programme then reorders parts of it. Once cool,
annealing cannot move a whole continent to other dates, so a kick does that.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from routescope.core.planning.workers import side_by_side
from routescope.core.trips.problem import TripProblem
from routescope.core.trips.solvers.booking import book
from routescope.core.trips.solvers.dynamic.lagrangian import Estimates, price_scale
from routescope.core.trips.solvers.local_search.annealing import Annealer
from routescope.core.trips.solvers.local_search.reordering import Reorderer
from routescope.core.trips.solvers.time_expanded import TimeExpandedGraph, Tour

_POOL = 12
_ALIKE = 0.6  # the share of positions in which two trips agree, from which only one stays in the pool
_FRESH_GENERATIONS = 2  # the first ones, which start from random orders
_CROSSED, _KICKED = 0.2, 0.7  # shares of the later trips
# Temperatures, in units of the price scale.
_HOT, _WARM, _COLD, _REORDERING = 1.0, 0.33, 0.13, 0.1
_MOVES = 200  # of one annealing, for each pair of cities
_FRESH_LENGTH = 1.5  # times as many, from a random order
_FOCUS, _FOCUS_MARGIN = (25, 55), 4  # positions
_PATIENCE = 8
_WORTH_POLISHING = 3.0  # price scales above the worst of the pool
_GENERATION = 8  # trips made between two looks at the pool


class LocalSearch:
    def __init__(
        self,
        problem: TripProblem,
        graph: TimeExpandedGraph,
        estimates: Estimates,
        leg_days: np.ndarray,
        known: Sequence[Tour],
        stop: np.ndarray,
    ) -> None:
        self._graph, self._pinned, self._stop = graph, problem.pinned, stop
        allowed = problem.allowed_positions()
        self._pool, self._young = list(known[:1]), True
        self._scale = price_scale(graph, known[0].cost if known else estimates.bound)
        nights = np.array([city.night_cents for city in problem.places]) / graph.unit_cents
        self._annealer = Annealer(graph, leg_days, estimates.rewards, allowed, nights)
        self._reorderer = Reorderer(graph, estimates, leg_days, allowed, _REORDERING * self._scale)
        self._leg_cost = np.zeros(len(leg_days))
        self._leg_cost[graph.leg] = graph.cost

    def generations(self, seed: int) -> Iterator[list[Tour]]:
        """The same seed gives the same trips, whichever thread is quicker."""
        seeds = np.random.SeedSequence(seed)
        while not self._stop[0]:
            self._young = seeds.n_children_spawned < _FRESH_GENERATIONS * _GENERATION
            generation = list(
                filter(None, side_by_side(self._breed, map(np.random.default_rng, seeds.spawn(_GENERATION))))
            )
            for tour in generation:
                self._admit(tour)
            yield generation

    def _breed(self, random: np.random.Generator) -> Tour | None:
        pool, draw = self._pool, random.random()
        if not pool or (self._young and self._annealer.fits):
            tour = self._anneal(self._any_order(random), None, _HOT, _FRESH_LENGTH, random)
        elif not self._annealer.fits or (draw < _CROSSED and len(pool) > 1):
            parents = sorted(pool[index] for index in random.permutation(len(pool))[:3])
            tour = self._reorderer.cross(parents, random, self._stop) or parents[0]
        else:
            parent = pool[int(len(pool) * random.random() ** 2)]
            order = self._kick(parent, random) if draw > 1 - _KICKED else parent.order
            tour = self._anneal(order, parent, _WARM * random.uniform(0.8, 1.6), 1, random)
        if tour is None or (
            len(pool) == _POOL and tour.cost > pool[-1].cost + _WORTH_POLISHING * self._scale
        ):
            return tour
        tour = self._reorderer.polish(tour, _PATIENCE, random, self._stop)
        if pool and tour.cost < pool[0].cost + self._scale and tour not in pool:
            tour = self._reorderer.polish(tour, 3 * _PATIENCE, random, self._stop)
        return tour

    def _anneal(
        self,
        order: Sequence[int],
        parent: Tour | None,
        heat: float,
        length: float,
        random: np.random.Generator,
    ) -> Tour | None:
        if self._annealer.fits:
            focus = _focus(order, parent.order, random) if parent else range(len(order))
            moves = int(length * _MOVES * min(len(focus), 200) ** 2)
            hot, cold, seed = heat * self._scale, _COLD * self._scale, int(random.integers(2**31))
            order = self._annealer.anneal(tuple(order), parent, focus, hot, cold, moves, seed, self._stop)
        return book(self._graph, order)

    def _any_order(self, random: np.random.Generator) -> list[int]:
        return self._pinned(random.permutation(self._graph.city_count).tolist())

    def _kick(self, tour: Tour, random: np.random.Generator) -> list[int]:
        """Move or turn a run of cities. It tends to be cut at dear legs, which lead to other regions."""
        order = list(tour.order)
        weights = (self._leg_cost[list(tour.legs)] + 1) ** 2
        start, end = sorted(random.choice(len(weights), 2, replace=False, p=weights / weights.sum()))
        run, rest = order[start:end], order[:start] + order[end:]
        if random.random() < 0.35:
            run.reverse()
        near = int(np.clip(start + round(random.normal(0, 4)), 0, len(rest)))
        at = near if random.random() < 0.4 else random.integers(len(rest) + 1)
        return self._pinned(rest[:at] + run + rest[at:])

    def _admit(self, tour: Tour) -> None:
        """A trip competes with those that resemble it, so that the pool stays varied."""
        alike = [other for other in self._pool if np.mean(np.equal(other.order, tour.order)) >= _ALIKE]
        if all(tour.cost < other.cost for other in alike):
            self._pool = sorted([tour, *(other for other in self._pool if other not in alike)])[:_POOL]


def _focus(order: Sequence[int], before: Sequence[int], random: np.random.Generator) -> range:
    """The positions that a kick has changed and a few more, or any run. The rest is not melted."""
    changed = np.flatnonzero(np.not_equal(order, before))
    low, high = changed[[0, -1]].tolist() if len(changed) else [int(random.integers(len(order)))] * 2
    more = max(_FOCUS_MARGIN, (int(random.integers(*_FOCUS)) - high + low) // 2)
    return range(max(low - more, 0), min(high + more + 1, len(order)))
