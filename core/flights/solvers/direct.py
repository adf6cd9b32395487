"""The baseline: every pair gets its own aircraft, out and back, and spare seats are filled on the way."""

from itertools import accumulate, combinations

import numpy as np

from routescope.core.flights.airways import Paths, Quickest
from routescope.core.flights.plan import TradeOff
from routescope.core.flights.problem import Problem
from routescope.core.flights.schedule import LOAD_STEPS, LOAD_TOLERANCE, Groups, Schedule, rotation_loads
from routescope.core.monitor import Monitor


class _Boarding:
    """The flights so far, who is on them, and who still waits."""

    def __init__(self, problem: Problem) -> None:
        airways, pairs = problem.airways, problem.pairs
        self._seats = problem.airline.seats
        self._tails, self._heads, self._hours = (each.tolist() for each in (*airways.ends, airways.hours))
        ends = zip(pairs.origins.tolist(), pairs.destinations.tolist(), strict=True)
        self._pair_of = {each: pair for pair, each in enumerate(ends)}
        self.waiting: list[int] = pairs.counts.tolist()
        self.flights: list[int] = []
        self.journeys: list[tuple[int, int, int, int, bool]] = []  # pair, count, first flight, legs, through

    def fly(self, arcs: list[int]) -> None:
        """Fly one way. The longest ride boards first, and that is the one from end to end."""
        stops = [self._tails[arcs[0]], *(self._heads[arc] for arc in arcs)]
        clock = [0.0, *accumulate(self._hours[arc] for arc in arcs)]
        rides = [
            (clock[on] - clock[off], on, off, pair)
            for on, off in combinations(range(len(stops)), 2)
            if (pair := self._pair_of.get((stops[on], stops[off]))) is not None and self.waiting[pair]
        ]
        free = [self._seats] * len(arcs)
        for _, on, off, pair in sorted(rides):
            if count := min(self.waiting[pair], *free[on:off]):
                self.waiting[pair] -= count
                free[on:off] = [seats - count for seats in free[on:off]]
                self.journeys.append((pair, count, len(self.flights) + on, off - on, off - on == len(arcs)))
        self.flights += arcs


def direct_schedule(problem: Problem, ways_back: Quickest, monitor: Monitor) -> Schedule:
    pairs, boarding = problem.pairs, _Boarding(problem)
    outs, backs = problem.quickest.paths.lists(), ways_back.paths.lists()
    lengths = []
    for done, pair in enumerate(np.argsort(-problem.quickest.hours, kind="stable").tolist()):
        if done % 1024 == 0:
            monitor.report(monitor.stage, done / len(outs))
        out, back = outs[pair], backs[pair]
        if pairs.destinations[pair] == problem.hub:
            out, back = back, out
        while boarding.waiting[pair]:
            boarding.fly(out)
            boarding.fly(back)
            lengths.append(len(out) + len(back))
    own_pairs, counts, firsts, legs, through = np.array(boarding.journeys, np.int64).reshape(-1, 5).T
    flights = np.repeat(firsts - (np.cumsum(legs) - legs), legs) + np.arange(legs.sum())
    rotations = Paths.of(np.array(lengths), np.array(boarding.flights))
    return Schedule(rotations, Groups(own_pairs, counts, Paths.of(legs, flights)), through > 0)


def drop_thin_rotations(problem: Problem, schedule: Schedule) -> tuple[Schedule, tuple[TradeOff, ...]]:
    """Nobody changes aircraft here, so a dropped rotation takes just its own passengers with it."""
    (rotations, journeys, own_route), airline, hours = schedule, problem.airline, problem.airways.hours
    loads = rotation_loads(rotations, journeys.loads(len(rotations.steps)), hours, airline.seats)
    flight_loads = loads[rotations.owners] + LOAD_TOLERANCE
    journey_loads = flight_loads[journeys.paths.steps[journeys.paths.offsets[:-1]]]
    chart = tuple(
        TradeOff(
            least,
            int(journeys.counts[journey_loads >= least].sum()),
            float(hours[rotations.steps[flight_loads >= least]].sum()),
        )
        for least in sorted({*LOAD_STEPS, airline.min_load})
    )
    carried = np.flatnonzero(journey_loads >= airline.min_load)
    pairs, counts, (offsets, flights) = journeys.take(carried)
    renumbered = np.cumsum(flight_loads >= airline.min_load) - 1
    kept = rotations.take(np.flatnonzero(loads + LOAD_TOLERANCE >= airline.min_load))
    return Schedule(
        kept, Groups(pairs, counts, Paths(offsets, renumbered[flights])), own_route[carried]
    ), chart
