"""Improving a trip by solving a part of it afresh, with the dynamic programme on a small graph."""

from collections.abc import Sequence

import numpy as np

from routescope.core.compiled import kernel
from routescope.core.trips.solvers.dynamic.lagrangian import Estimates, Relaxation, detours
from routescope.core.trips.solvers.dynamic.programme import NO_CEILING, search
from routescope.core.trips.solvers.time_expanded import TimeExpandedGraph, Tour

_FREED = 30  # positions at a time
_RUNS = (1, 1, 2, 3, 4)  # into how many runs of positions they fall
_ARCS_PER_STAY = 30
_WIDTH = 500
_ROUNDS = 10


class Reorderer:
    def __init__(
        self,
        graph: TimeExpandedGraph,
        estimates: Estimates,
        leg_days: np.ndarray,
        allowed: np.ndarray,
        temperature: float,
    ) -> None:
        self._graph, self._rewards, self._allowed = graph, estimates.rewards, allowed
        self._leg_days, self._temperature = leg_days, temperature
        self._first_day = int(graph.day.min())
        self._days = np.arange(self._first_day, graph.day.max() + 1)
        # Where every step takes one day, a position has one day; otherwise a city may slide by a few.
        is_daily = len(self._days) <= graph.city_count + 1 and graph.timing[0][:-1].min() > 0
        self._slide_days = 0 if is_daily else 3
        self._cell = (graph.day - self._first_day) * len(allowed) + graph.city
        misfit = np.full(len(self._days) * len(allowed), NO_CEILING)
        np.minimum.at(misfit, self._cell[graph.head], detours(graph, estimates))
        self._misfit = misfit.reshape(-1, len(allowed))  # by day and city
        excess = estimates.onward - np.minimum.reduceat(estimates.onward, graph.first[:-2])[graph.tail]
        share = min(_ARCS_PER_STAY * len(graph.city) / len(excess), 1.0)
        self._promising = np.zeros(len(leg_days), bool)
        self._promising[graph.leg[excess <= np.quantile(excess, share)]] = True

    def polish(self, tour: Tour, patience: int, random: np.random.Generator, stop: np.ndarray) -> Tour:
        """Free some positions and refill them, until that has failed `patience` times in a row."""
        failures = 0
        while failures < patience and not stop[0]:
            order, free = np.array(tour.order), self._choose_positions(tour, random)
            places = self._places([tour], 0)
            places[np.ix_(np.flatnonzero(free), order[free])] = True
            better = self._solve([tour], places, tour.cost, _WIDTH, _ROUNDS, stop)
            tour, failures = (better, 0) if better else (tour, failures + 1)
        return tour

    def cross(self, parents: Sequence[Tour], random: np.random.Generator, stop: np.ndarray) -> Tour | None:
        """The best trip, other than the first parent, that has each city about where some parent has it."""
        places = self._places(parents, 1)
        differing = np.flatnonzero(np.array(parents[0].order) != parents[-1].order)
        if len(differing):
            position = random.choice(differing)
            places[position, parents[0].order[position]] = False
        return self._solve(parents, places, NO_CEILING, 3 * _WIDTH, 3 * _ROUNDS, stop)

    def _places(self, tours: Sequence[Tour], reach: int) -> np.ndarray:
        count = self._graph.city_count
        places = np.zeros_like(self._allowed)
        places[count, count] = True
        for tour in tours:
            for shift in range(-reach, reach + 1):
                places[np.clip(np.arange(count) + shift, 0, count - 1), tour.order] = True
        return places

    def _choose_positions(self, tour: Tour, random: np.random.Generator) -> np.ndarray:
        """Runs of positions whose cities would suit each other's days."""
        count = len(tour.order)
        wanted = min(_FREED, max(3 * count // 4, 1))
        length = max(wanted // _RUNS[random.integers(len(_RUNS))], 1)
        days = np.minimum(self._leg_days[list(tour.legs[1:])] - self._first_day, len(self._days) - 1)
        misfit = self._misfit[np.ix_(days, tour.order)]
        free = np.zeros(count, bool)
        anchor = random.integers(count)
        while free.sum() < wanted - length // 2:
            start = anchor - random.integers(length)
            free[max(start, 0) : start + length] = True
            score = misfit[free].min(axis=0) + misfit[:, free].min(axis=1)
            anchor = np.where(
                free, np.inf, score - 2 * self._temperature * random.gumbel(size=count)
            ).argmin()
        return free

    def _solve(
        self,
        tours: Sequence[Tour],
        places: np.ndarray,
        ceiling: float,
        width: int,
        rounds: int,
        stop: np.ndarray,
    ) -> Tour | None:
        places &= self._allowed
        flights = np.array([self._leg_days[list(tour.legs)] for tour in tours]) - self._first_day
        cells, follows = np.zeros(self._misfit.shape, bool), np.zeros_like(places)
        _open_cells(
            places,
            flights.min(axis=0) + 1 - self._slide_days,
            flights.max(axis=0) + self._slide_days,
            cells,
            follows,
        )
        part = self._graph.part(cells.reshape(-1)[self._cell], follows)
        usable = self._promising.copy()
        usable[[leg for tour in tours for leg in tour.legs]] = True
        part = part.with_arcs(usable[part.leg])
        if part.missing_cities:
            return None
        relaxation = Relaxation(part, self._rewards)
        relaxation.tune(self._temperature, rounds, stop)
        found = search(part, relaxation.estimates(self._temperature), places, width, stop, ceiling).tours
        return found[0] if found else None


@kernel
def _open_cells(
    places: np.ndarray, opens: np.ndarray, closes: np.ndarray, cells: np.ndarray, follows: np.ndarray
) -> None:
    """From the cities that each position may hold, mark each city's days and the steps between cities."""
    home = len(places) - 1
    for position in range(home):
        for city in range(home):
            if places[position, city]:
                for day in range(max(opens[position], 0), min(closes[position + 1] + 1, len(cells))):
                    cells[day, city] = True
                for onward in range(home + 1):
                    follows[city, onward] |= places[position + 1, onward]
                follows[home, city] |= position == 0
