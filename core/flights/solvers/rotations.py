"""Link flights into rotations. They are numbered by arc, and `following` gives each its aircraft's next."""

from collections.abc import Iterable, Iterator

import numpy as np

from routescope.core.flights.airways import Airways, Paths
from routescope.core.flights.problem import Problem
from routescope.core.flights.schedule import (
    Groups,
    Schedule,
    changes_of_aircraft,
    connections,
    cycles,
    next_steps,
)
from routescope.core.flights.solvers.pooled.packing import Pool
from routescope.core.flights.solvers.pooled.seating import seat

_LONG_LOOP = 10  # legs; a loop this long is a rotation of its own, even if passengers must change for it


def pooled_schedule(problem: Problem, pool: Pool) -> Schedule:
    """Aircraft go on where the most of their passengers want to."""
    arcs, journeys = pool.arcs, seat(problem, pool)
    following, staying = [-1] * len(arcs), [False] * len(arcs)
    for landing, leaving in _connections(journeys, pool.types):
        if following[landing] < 0 and not staying[leaving]:
            following[landing], staying[leaving] = leaving, True
    loops = _loops_of(problem.airways, pool, np.array(following, np.int64), staying, problem.hub)
    return _schedule(problem, pool, journeys, loops)


def shortest_loops(airways: Airways, pool: Pool) -> Paths:
    """The flights in loops that pass no airport twice. Those that fill last go straight there and back."""
    arcs, types, ends = pool.arcs, pool.types, np.cumsum(pool.typed).reshape(pool.typed.shape)
    opposites = airways.between(airways.heads, airways.tails)[arcs]
    later = ends[arcs, types] - 1 - np.arange(len(arcs))
    returns = (opposites >= 0) & (later < pool.typed[opposites, types])
    following = np.where(returns, ends[opposites, types] - 1 - later, -1)
    return Paths.from_lists(_loops_of(airways, pool, following, [False] * len(arcs), None))


def joined_schedule(problem: Problem, pool: Pool, loops: Paths) -> Schedule:
    """Join whole loops where passengers can then stay aboard. No rotation is emptier than all its loops."""
    arcs, journeys = pool.arcs, seat(problem, pool)
    origins, by_flight = problem.airways.tails[arcs].tolist(), np.argsort(loops.steps)
    following = loops.steps[next_steps(loops)][by_flight].tolist()
    preceding, loop_of = np.argsort(following).tolist(), loops.owners[by_flight].tolist()
    members, staying = loops.lists(), [False] * len(arcs)
    for landing, leaving in _connections(journeys, pool.types):
        one, other, old = loop_of[landing], loop_of[leaving], following[landing]
        if old == leaving:
            staying[leaving] = True
        is_short = len(members[one]) + len(members[other]) <= _LONG_LOOP
        if (
            one != other
            and is_short
            and not (staying[old] or staying[leaving] or origins[old] == problem.hub)
        ):
            before, staying[leaving] = preceding[leaving], True
            following[landing], following[before], preceding[leaving], preceding[old] = (
                leaving,
                old,
                landing,
                before,
            )
            members[one] += members[other]
            for flight in members[other]:
                loop_of[flight] = one
    return _schedule(problem, pool, journeys, cycles(following, range(len(arcs))))


def _connections(journeys: Groups, types: np.ndarray) -> Iterator[tuple[int, int]]:
    """Two flights of one type that passengers take one after the other, the most passengers first."""
    landings, leavings, passengers = connections(journeys, len(types))
    order = np.argsort(-passengers, kind="stable")
    order = order[types[landings[order]] == types[leavings[order]]]
    return zip(landings[order].tolist(), leavings[order].tolist(), strict=True)


def _loops_of(
    airways: Airways, pool: Pool, following: np.ndarray, staying: list[bool], hub: int | None
) -> Iterator[list[int]]:
    """Link the flights whose next is -1 in any way, and cut the cycles that this makes."""
    (tails, heads), types = airways.ends[:, pool.arcs], pool.types
    landings, leavings = np.flatnonzero(following < 0), np.setdiff1d(np.arange(len(types)), following)
    landings = landings[np.lexsort((types[landings], heads[landings]))]
    following[landings] = leavings[np.lexsort((types[leavings], tails[leavings]))]
    origins = tails.tolist()
    for cycle in cycles(following.tolist(), np.argsort(tails != hub, kind="stable").tolist()):
        yield from _cut(cycle, origins, staying, hub)


def _cut(cycle: list[int], origins: list[int], staying: list[bool], hub: int | None) -> Iterator[list[int]]:
    """Cut a closed walk where it returns to an airport, unless passengers would have to change."""
    walk: list[int] = []
    first_left: dict[int, int] = {}  # where in the walk each airport is first left
    for flight in cycle:
        airport = origins[flight]
        since = first_left.setdefault(airport, len(walk))
        if since < len(walk) and (
            airport == hub or len(walk) - since >= _LONG_LOOP or not (staying[flight] or staying[walk[since]])
        ):
            yield walk[since:]
            for gone in walk[since + 1 :]:
                if first_left.get(origins[gone], -1) > since:
                    del first_left[origins[gone]]
            del walk[since:]
        walk.append(flight)
    yield walk


def _schedule(problem: Problem, pool: Pool, journeys: Groups, loops: Iterable[list[int]]) -> Schedule:
    """The longest rotation comes first. Each begins at the hub, or else at its busiest airport."""
    arcs = pool.arcs
    tails = problem.airways.tails[arcs]
    ranks = np.where(tails == problem.hub, len(arcs) + 1, np.bincount(tails)[tails]).tolist()

    def from_base(loop: list[int]) -> list[int]:
        base = loop.index(max(loop, key=ranks.__getitem__))
        return loop[base:] + loop[:base]

    linked = Paths.from_lists(map(from_base, loops))
    linked = linked.take(np.argsort(-linked.sums(problem.airways.hours[arcs[linked.steps]]), kind="stable"))
    rotations = Paths(linked.offsets, arcs[linked.steps])
    paths = Paths(journeys.paths.offsets, np.argsort(linked.steps)[journeys.paths.steps])
    stays, types = changes_of_aircraft(rotations, paths) == 0, pool.types[linked.steps[linked.offsets[:-1]]]
    return Schedule(rotations, journeys._replace(paths=paths), stays, types)
