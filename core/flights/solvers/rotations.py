"""Link flights into rotations. They are numbered by arc, and `following` gives each its aircraft's next."""

from collections.abc import Iterable, Iterator

import numpy as np

from routescope.core.flights.airways import Airways, Paths
from routescope.core.flights.problem import Problem
from routescope.core.flights.schedule import Groups, Schedule, changes_of_aircraft, next_steps
from routescope.core.flights.solvers.pooled.packing import Pool
from routescope.core.flights.solvers.pooled.seating import seat

_LONG_LOOP = 10  # legs; a loop this long is a rotation of its own, even if passengers must change for it


def pooled_schedule(problem: Problem, pool: Pool) -> Schedule:
    """Aircraft go on where the most of their passengers want to."""
    arcs, journeys = pool.arcs, seat(problem, pool)
    following, staying = [-1] * len(arcs), [False] * len(arcs)
    for landing, leaving in _connections(journeys, len(arcs)):
        if following[landing] < 0 and not staying[leaving]:
            following[landing], staying[leaving] = leaving, True
    loops = _loops_of(problem.airways, arcs, np.array(following, np.int64), staying, problem.hub)
    return _schedule(problem, arcs, journeys, loops)


def shortest_loops(airways: Airways, pool: Pool) -> Paths:
    """The flights in loops that pass no airport twice. Those that fill last go straight there and back."""
    arcs, flights, ends = pool.arcs, pool.flights, np.cumsum(pool.flights)
    opposites = airways.between(airways.heads, airways.tails)
    later = ends[arcs] - 1 - np.arange(len(arcs))
    returns = later < np.where(opposites < 0, 0, flights[opposites])[arcs]
    following = np.where(returns, ends[opposites[arcs]] - 1 - later, -1)
    return Paths.from_lists(_loops_of(airways, arcs, following, [False] * len(arcs), None))


def joined_schedule(problem: Problem, pool: Pool, loops: Paths) -> Schedule:
    """Join whole loops where passengers can then stay aboard. No rotation is emptier than all its loops."""
    arcs, journeys = pool.arcs, seat(problem, pool)
    origins, by_flight = problem.airways.tails[arcs].tolist(), np.argsort(loops.steps)
    following = loops.steps[next_steps(loops)][by_flight].tolist()
    preceding, loop_of = np.argsort(following).tolist(), loops.owners[by_flight].tolist()
    members, staying = loops.lists(), [False] * len(arcs)
    for landing, leaving in _connections(journeys, len(arcs)):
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
    return _schedule(problem, arcs, journeys, _cycles(following, range(len(arcs))))


def _connections(journeys: Groups, size: int) -> Iterator[tuple[int, int]]:
    """Two flights that passengers take one after the other, the most passengers first."""
    offsets, flights = journeys.paths
    connects = np.ones(len(flights), bool)
    connects[offsets[1:] - 1] = False
    keys, which = np.unique((flights * size + np.roll(flights, -1))[connects], return_inverse=True)
    passengers = np.bincount(which, journeys.counts[journeys.paths.owners][connects])
    return (divmod(key, size) for key in keys[np.argsort(-passengers, kind="stable")].tolist())


def _loops_of(
    airways: Airways, arcs: np.ndarray, following: np.ndarray, staying: list[bool], hub: int | None
) -> Iterator[list[int]]:
    """Link the flights whose next is -1 in any way, and cut the cycles that this makes."""
    tails, heads = airways.ends[:, arcs]
    landings, leavings = np.flatnonzero(following < 0), np.setdiff1d(np.arange(len(arcs)), following)
    following[landings[np.argsort(heads[landings], kind="stable")]] = leavings[
        np.argsort(tails[leavings], kind="stable")
    ]
    origins = tails.tolist()
    for cycle in _cycles(following.tolist(), np.argsort(tails != hub, kind="stable").tolist()):
        yield from _cut(cycle, origins, staying, hub)


def _cycles(following: list[int], starts: Iterable[int]) -> Iterator[list[int]]:
    is_taken = [False] * len(following)
    for flight in starts:
        cycle = []
        while not is_taken[flight]:
            is_taken[flight] = True
            cycle.append(flight)
            flight = following[flight]
        if cycle:
            yield cycle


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


def _schedule(problem: Problem, arcs: np.ndarray, journeys: Groups, loops: Iterable[list[int]]) -> Schedule:
    """The longest rotation comes first. Each begins at the hub, or else at its busiest airport."""
    tails = problem.airways.tails[arcs]
    ranks = np.where(tails == problem.hub, len(arcs) + 1, np.bincount(tails)[tails]).tolist()

    def from_base(loop: list[int]) -> list[int]:
        base = loop.index(max(loop, key=ranks.__getitem__))
        return loop[base:] + loop[:base]

    linked = Paths.from_lists(map(from_base, loops))
    linked = linked.take(np.argsort(-linked.sums(problem.airways.hours[arcs[linked.steps]]), kind="stable"))
    rotations = Paths(linked.offsets, arcs[linked.steps])
    paths = Paths(journeys.paths.offsets, np.argsort(linked.steps)[journeys.paths.steps])
    return Schedule(rotations, journeys._replace(paths=paths), changes_of_aircraft(rotations, paths) == 0)
