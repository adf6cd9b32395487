"""Pool the passengers: join thin routes by savings, then anneal the flights and the passengers' ways."""

from functools import cache

import numpy as np

from routescope.core.flights.problem import Problem
from routescope.core.flights.schedule import Groups
from routescope.core.flights.solvers.fleeting.hours import busy_hours, hours_available
from routescope.core.flights.solvers.pooled import packing
from routescope.core.flights.solvers.pooled.balancing import Balancer
from routescope.core.flights.solvers.pooled.kernels import annealing
from routescope.core.flights.solvers.pooled.kernels import layout as at
from routescope.core.flights.solvers.pooled.packing import Pool
from routescope.core.flights.solvers.pooled.savings import savings
from routescope.core.monitor import Monitor

# Each goes from its first value to its second in the course of the search.
_TEMPERATURE = 0.19, 0.035  # in mean flights
_PRICE = 1.8, 0.4  # of a passenger's hour, in seat-hours
_PENALTY = 2.0, 4.0  # on a passenger without a seat, in seats on that flight
_SAVINGS_PENALTY = 10.0
# An arc's own factor on the penalty rises in each round that it ends overfull, and falls back otherwise.
_RISE, _FALL = 1.15, 0.9
_CLOSING, _CLOSING_RISE = 0.9, 2.0  # from this share of the search, all penalties rise this much each round
_MOST_DISPLACED = 1.2, 3.0  # the least and the most; with little work to spare, only cheap trials are made
_DISPLACING_WORK = 16  # for each ride and round, and each aircraft of displaced passengers
_SLACK = 0.4  # in mean flights
_VISITS = 12  # to each overfull arc in a round
# A type that flies more hours than its aircraft have gets dearer in each round, up to a limit.
_SURCHARGE_RISE, _MOST_SURCHARGE = 1.04, 8.0
_BUSY_SHARE = 0.9  # of its day, that a timetable can keep an aircraft flying or turning round
_STOP_HOURS = 1.5  # where every connection must be timed, passengers are steered to fewer
_SPILLING = 0.01, 0.02  # the temperature and the price while passengers may be spilled


class Pooling:
    """The state of the search. It begins with everybody on their quickest journey."""

    def __init__(self, problem: Problem, seed: int) -> None:
        self._problem, self._rng = problem, np.random.default_rng(seed)
        self._hours, fleet, counts = problem.airways.hours, problem.fleet, problem.pairs.counts
        self._balancer, self._surcharges = Balancer(problem), np.ones(len(fleet.names))
        groups = Groups(np.arange(len(counts)), counts, problem.quickest.paths)
        self.start = self._balanced(Pool(np.zeros((len(self._hours), len(fleet.names)), np.int64), groups))
        self._usual = int(np.argmax(self._hours @ self.start.typed * fleet.seats))
        self._seats = int(fleet.seats[self._usual])
        self._mean_hours = float(np.average(self._hours, weights=self.start.flights))
        self._seat_hours = (self._hours + self._mean_hours / 8) / self._seats
        self.look_work = 50 * len(self._hours) + 20 * len(problem.quickest.paths.steps)  # of `pool`, about
        self._factors = np.ones(len(self._hours))
        self._state = packing.pack(
            problem, self.start, _SAVINGS_PENALTY * self._seat_hours, self._usual, self._rng
        )

    def _balanced(self, pool: Pool) -> Pool:
        groups = pool.groups.take(np.flatnonzero(pool.groups.paths.lengths))
        rates = self._problem.fleet.rates * self._surcharges
        return Pool(self._balancer.flights_for(groups.loads(len(self._hours)), pool.typed, rates), groups)

    def _overtime(self, typed: np.ndarray) -> np.ndarray:
        """For each type, the hours beyond what its aircraft can be expected to do."""
        return busy_hours(self._problem, self._hours) @ typed - _BUSY_SHARE * hours_available(self._problem)

    def cost(self, pool: Pool) -> float:
        """With the fares that are lost, and a surcharge on overtime."""
        pairs, rates = self._problem.pairs, self._problem.fleet.rates
        cost = float(self._hours @ pool.typed @ rates)
        if self._problem.airline.drop_losses:
            cost += float(pairs.counts @ pairs.fares - pool.groups.counts @ pairs.fares[pool.groups.pairs])
        return cost + float(self._overtime(pool.typed).clip(0) @ rates)

    def pool(self) -> Pool:
        """Where the search stands, with the flights added that its overfull arcs need."""
        return self._balanced(packing.unpack(self._problem, self._state))

    def savings(self) -> np.ndarray:
        return savings(self._problem.airways, self.start.flights)

    def join(self, rows: np.ndarray) -> None:
        while len(rows):
            self._state.settings[[at.PRICE, at.MOST_DISPLACED]] = _PRICE[0] / self._seats, _MOST_DISPLACED[0]
            rows = rows[annealing.join(self._state, rows) :]
            self._make_room()

    def anneal(self, progress: float, work: int, monitor: Monitor) -> None:
        """One round, at a share of the whole search. Beyond 1, it spills those who do not pay their way."""
        temperature, price, penalty = (
            first * (last / first) ** progress for first, last in (_TEMPERATURE, _PRICE, _PENALTY)
        )
        state = self._state
        if progress > 1:
            temperature, price, penalty = *_SPILLING, _PENALTY[1]
        if self._problem.airline.has_counts:
            self._charge_overtime()
        is_overfull = state.arcs[:, at.FREE] < 0
        self._factors = np.maximum(self._factors * np.where(is_overfull, _RISE, _FALL), 1)
        if progress >= _CLOSING:
            self._factors *= _CLOSING_RISE
        state.rates[:, at.PENALTY] = penalty * self._seat_hours * np.minimum(self._factors, 10 * self._seats)
        links = state.airports[:, at.FLOWN] + state.airports[:, at.FLOWN + 1]
        homes = np.repeat(np.arange(len(links)), np.ceil(np.sqrt(links)).astype(np.int64))
        if not len(homes):  # everybody has been spilled
            return
        overfull = np.tile(self._rng.permutation(np.flatnonzero(is_overfull)), _VISITS)
        most_displaced = np.clip(
            work / _DISPLACING_WORK / len(self._problem.quickest.paths.steps), *_MOST_DISPLACED
        )
        state.settings[:] = (
            temperature * self._mean_hours,
            price / self._seats,
            _SLACK * self._mean_hours,
            most_displaced,
            _STOP_HOURS * self._problem.airline.wants_timetable,
            progress > 1,
        )
        annealing.anneal(state, homes, overfull, work, monitor.signal)
        self._make_room()

    def _charge_overtime(self) -> None:
        is_over, rates = self._overtime(self._state.typed.clip(0)) > 0, self._problem.fleet.rates
        surcharges = np.clip(
            self._surcharges * _SURCHARGE_RISE ** np.where(is_over, 1, -1), 1, _MOST_SURCHARGE
        )
        self._surcharges = surcharges / surcharges.min()  # where all are short, none is dearer for it
        self._state.types[:, at.RATE] = rates * self._surcharges / rates[self._usual]

    def _make_room(self) -> None:
        """Groups that have emptied stay in the tables until these are packed anew."""
        state = self._state
        if packing.is_nearly_full(state):
            pool = packing.unpack(self._problem, state)
            self._state = packing.pack(
                self._problem, pool, state.rates[:, at.PENALTY], self._usual, self._rng
            )


@cache
def warm_up() -> None:
    """Compile the search, or load it, before the clock starts."""
    whole, real = np.zeros((1, 8), np.int32), np.zeros((1, 2))
    rows, none = np.zeros((0, 3), np.int64), np.zeros(0, np.int64)
    counters, single = np.zeros(at.WORK + 1, np.int64), real.astype(np.float32)
    tables = (whole, real, whole, whole, whole, whole, real[0], single, whole, whole)
    state = at.State(*tables, whole, real, real[0], counters, real[0], rows, rows, none, real, real[0], none)
    at.end_trial(state, True)
    annealing.join(state, rows)
    annealing.anneal(state, none, none, 0, real[0])
