"""Flights and passengers by arc, packed into the tables of the compiled search and out again."""

from typing import NamedTuple

import numpy as np

from routescope.core.flights.airways import IN, OUT, Paths
from routescope.core.flights.problem import Problem
from routescope.core.flights.schedule import Groups
from routescope.core.flights.solvers.pooled.kernels import layout as at
from routescope.core.flights.solvers.pooled.kernels.layout import State

_SPARE_GROUPS = 20_000
_SPARE_RIDES = 200_000
_HEAP = 4096


class Pool(NamedTuple):
    """How often each arc is flown by each type, and the arcs that the passengers take."""

    typed: np.ndarray
    groups: Groups

    @property
    def flights(self) -> np.ndarray:
        """On each arc."""
        return self.typed.sum(axis=1)

    @property
    def types(self) -> np.ndarray:
        """Of each flight."""
        return np.repeat(np.arange(self.typed.size) % self.typed.shape[1], self.typed.ravel())

    @property
    def arcs(self) -> np.ndarray:
        """Of each flight."""
        return np.repeat(np.arange(len(self.typed)), self.flights)


def typed_flights(problem: Problem, arcs: np.ndarray, types: np.ndarray) -> np.ndarray:
    """Count single flights, for `Pool.typed`."""
    typed = np.zeros((len(problem.airways.hours), len(problem.fleet.names)), np.int64)
    np.add.at(typed, (arcs, types), 1)
    return typed


def pack(problem: Problem, pool: Pool, penalties: np.ndarray, usual: int, rng: np.random.Generator) -> State:
    """The search counts costs in flight hours of the `usual` type."""
    fleet = problem.fleet
    airways, quickest = problem.airways, problem.quickest
    groups = pool.groups.take(rng.permutation(len(pool.groups.counts)))
    paths = from_roots(problem, groups)
    arcs, airports, flown = _network_tables(problem, pool)
    pairs, table = _passenger_tables(problem, groups)
    rides = np.zeros((2 * len(paths.steps) + _SPARE_RIDES, at.NEXT + 1), np.int32)
    rides[: len(paths.steps), at.ARC] = paths.steps
    counters = np.zeros(at.WORK + 1, np.int64)
    counters[[at.GROUPS, at.RIDES]] = len(groups.counts), len(paths.steps)
    counters[[at.RANDOM, at.SEATS]] = rng.integers(2**62), fleet.seats[usual]
    state = State(
        arcs=arcs,
        rates=np.column_stack([airways.hours, penalties]),
        airports=airports,
        nearest=airways.arcs_at.astype(np.int32),
        flown=flown,
        pairs=pairs,
        longest=quickest.hours * problem.airline.max_detour * (1 + 1e-12),
        hours_to_root=quickest.hours_to_root,
        groups=table,
        rides=rides,
        typed=np.where(fleet.reaches(airways.hours), pool.typed, at.OUT_OF_RANGE).astype(np.int32),
        types=np.column_stack([fleet.seats, fleet.rates / fleet.rates[usual]]),
        fares=problem.pairs.fares / fleet.rates[usual],
        counters=counters,
        settings=np.zeros(at.MAY_SPILL + 1),
        changes=np.zeros((at.JOURNAL, 3), np.int64),
        transfers=np.zeros((at.JOURNAL, 3), np.int64),
        crowded=np.zeros(at.JOURNAL * (at.MOST_SETTLED + 1), np.int64),
        labels=np.zeros((airways.size, 2)),
        keys=np.zeros(_HEAP),
        items=np.zeros(_HEAP, np.int64),
    )
    at.end_trial(state, True)
    return state


def _network_tables(problem: Problem, pool: Pool) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    airways, flights, groups = problem.airways, pool.flights, pool.groups
    seats = pool.typed @ problem.fleet.seats
    arcs = np.full((len(flights), at.RELIEVED + 1), -1, np.int32)
    arcs[:, at.TAIL], arcs[:, at.HEAD] = airways.ends
    arcs[:, at.FLIGHTS], arcs[:, at.FREE] = flights, seats - groups.loads(len(flights))
    airports = np.zeros((airways.size + 1, at.VIA + 1), np.int32)
    flown = np.empty((2, len(flights)), np.int32)
    for side in (OUT, IN):
        ends = airways.ends[side]
        flown[side] = np.argsort(2 * ends + (flights == 0), kind="stable")
        arcs[flown[side], at.SLOT + side] = np.arange(len(flights))
        airports[:, at.FIRST + side] = airways.offsets[side]
        airports[:, at.FLOWN + side] = np.bincount(ends[flights > 0], minlength=len(airports))
        own = np.bincount(problem.pairs[side], problem.pairs.counts, len(airports))
        airports[:, at.SPARE + side] = np.bincount(ends, seats, len(airports)) - own
    return arcs, airports, flown


def _passenger_tables(problem: Problem, groups: Groups) -> tuple[np.ndarray, np.ndarray]:
    quickest, offsets = problem.quickest, groups.paths.offsets
    by_pair = np.argsort(groups.pairs, kind="stable")
    is_oldest = np.diff(groups.pairs[by_pair], prepend=-1) > 0
    older = np.empty_like(by_pair)
    older[by_pair] = np.where(is_oldest, -1, np.roll(by_pair, 1))
    roots = problem.pairs.origins + problem.pairs.destinations - quickest.far_ends
    newest = by_pair[np.roll(is_oldest, -1)]
    pairs = np.column_stack([quickest.sides, quickest.tree_of, quickest.far_ends, roots, newest])
    table = np.zeros((2 * len(older) + _SPARE_GROUPS, at.OLDER + 1), np.int32)
    table[: len(older)] = np.column_stack([groups.pairs, groups.counts, offsets[:-1], offsets[1:], older])
    return pairs.astype(np.int32), table


def is_nearly_full(state: State) -> bool:
    """It holds before a round of the search has to stop for want of room."""
    groups, rides = (
        state.counters[at.GROUPS] + at.JOURNAL,
        state.counters[at.RIDES] + at.JOURNAL * at.MOST_SETTLED,
    )
    return groups > 0.8 * len(state.groups) or rides > 0.8 * len(state.rides)


def unpack(problem: Problem, state: State) -> Pool:
    """Passengers who are spilled are a group without a way."""
    table = state.groups[: state.counters[at.GROUPS]].astype(np.int64)
    paths = Paths.of(table[:, at.END] - table[:, at.START], state.rides[: state.counters[at.RIDES], at.ARC])
    groups = Groups(table[:, at.PAIR], table[:, at.COUNT], paths).take(np.flatnonzero(table[:, at.COUNT]))
    return Pool(state.typed.clip(0).astype(np.int64), groups._replace(paths=from_roots(problem, groups)))


def from_roots(problem: Problem, groups: Groups) -> Paths:
    """The search lists a way from its pair's root, so those that end there are turned round, or back."""
    (offsets, steps), owners = groups.paths, groups.paths.owners
    positions = np.arange(len(steps))
    mirrored = (offsets[:-1] + offsets[1:] - 1)[owners] - positions
    ends_at_root = problem.quickest.sides[groups.pairs] == IN
    return Paths(offsets, steps[np.where(ends_at_root[owners], mirrored, positions)])
