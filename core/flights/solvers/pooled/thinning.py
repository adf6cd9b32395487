"""The second objective for a pooled plan: drop the rotations below a minimum load."""

from collections.abc import Iterable, Iterator
from itertools import takewhile

import numpy as np

from routescope.core.compiled import kernel
from routescope.core.flights.airways import Paths
from routescope.core.flights.plan import TradeOff
from routescope.core.flights.problem import Problem
from routescope.core.flights.schedule import LOAD_STEPS, LOAD_TOLERANCE, Schedule, rotation_loads
from routescope.core.flights.solvers.pooled.packing import Pool, typed_flights
from routescope.core.flights.solvers.rotations import joined_schedule, pooled_schedule, shortest_loops
from routescope.core.monitor import Monitor

# A small plan is finished even when the time is up, for that takes only a moment.
_QUICK_FLIGHTS, _GRACE_S = 20_000, 0.5


class _Thinning:
    """It drops the shortest loops that the flights make, so that a thin feeder takes no trunk flight with it.

    Their passengers move to other flights on the same links while there are seats. Whoever finds none
    leaves all their flights, which may take further loops below the minimum.
    """

    def __init__(self, problem: Problem, pool: Pool) -> None:
        self._problem, self._hours, self._seats = problem, problem.airways.hours, problem.fleet.seats
        self._types = pool.types
        self._arcs, self._loops, groups = pool.arcs, shortest_loops(problem.airways, pool), pool.groups
        self._loop_of = self._loops.owners[np.argsort(self._loops.steps)]
        self._rotations = Paths(self._loops.offsets, self._arcs[self._loops.steps])
        # Short journeys board first, for they give the most passengers per flight hour.
        self._groups = groups.take(
            np.argsort(groups.paths.sums(self._hours[groups.paths.steps]), kind="stable")
        )
        self._loop_seats = self._seats[self._types[self._loops.steps[self._loops.offsets[:-1]]]]
        self._kept = np.ones(len(self._loops.lengths), bool)
        self._board()

    def _board(self) -> None:
        flown = np.flatnonzero(self._kept[self._loop_of])
        arcs, aboard = self._arcs[flown], np.zeros(len(self._arcs))
        self._typed = typed_flights(self._problem, arcs, self._types[flown])
        seats, room = self._seats[self._types[flown]], self._typed @ self._seats
        free = room.copy()
        self._carried = admit(*self._groups.paths, self._groups.counts, free)
        from_here = np.cumsum(room)[arcs] - np.cumsum(seats) + seats
        aboard[flown] = np.clip(from_here - free[arcs], 0, seats)
        self._loads = rotation_loads(
            self._rotations, aboard[self._loops.steps], self._hours, self._loop_seats
        )

    def raise_minimum(self, least: float) -> TradeOff:
        while (thin := self._kept & (self._loads + LOAD_TOLERANCE < least)).any():
            self._kept &= ~thin
            self._board()
        return TradeOff(least, int(self._carried.sum()), float(self._typed.sum(axis=1) @ self._hours))

    def schedule(self) -> Schedule:
        groups = self._groups._replace(counts=self._carried).take(np.flatnonzero(self._carried))
        offsets, flights = self._loops.take(np.flatnonzero(self._kept))
        numbers = np.cumsum(self._kept[self._loop_of]) - 1
        return joined_schedule(self._problem, Pool(self._typed, groups), Paths(offsets, numbers[flights]))


def thinned(problem: Problem, pool: Pool, monitor: Monitor) -> Schedule:
    """The schedule at the airline's minimum load. Out of time, it goes there in one step."""
    wanted = problem.airline.min_load
    if not wanted:
        return pooled_schedule(problem, pool)
    thinning = _Thinning(problem, pool)
    for least in _in_time(LOAD_STEPS, monitor):
        thinning.raise_minimum(min(least, wanted))
    thinning.raise_minimum(wanted)
    return thinning.schedule()


def trade_off(problem: Problem, pool: Pool, monitor: Monitor) -> tuple[TradeOff, ...]:
    """What remains at each minimum load, from the lowest, as far as the time goes."""
    if monitor.should_stop and pool.flights.sum() > _QUICK_FLIGHTS:
        return ()
    steps = sorted({*LOAD_STEPS, problem.airline.min_load})
    return tuple(map(_Thinning(problem, pool).raise_minimum, _in_time(steps, monitor)))


def _in_time(steps: Iterable[float], monitor: Monitor) -> Iterator[float]:
    grace_s = monitor.elapsed_s + _GRACE_S
    return takewhile(lambda _: not monitor.should_stop or monitor.elapsed_s < grace_s, steps)


@kernel
def admit(offsets: np.ndarray, arcs: np.ndarray, counts: np.ndarray, free: np.ndarray) -> np.ndarray:
    """How many of each group, in turn, find a seat all the way. Their seats are taken from `free`."""
    carried = counts.copy()
    for group in range(len(counts)):
        for ride in range(offsets[group], offsets[group + 1]):
            carried[group] = min(carried[group], free[arcs[ride]])
        for ride in range(offsets[group], offsets[group + 1]):
            free[arcs[ride]] -= carried[group]
    return carried


def warm_up() -> None:
    none = np.zeros(0, np.int64)
    admit(none, none, none, none)
