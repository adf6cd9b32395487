"""Put the passengers of each arc on its single flights."""

import numpy as np

from routescope.core.flights.airways import Paths
from routescope.core.flights.problem import Problem
from routescope.core.flights.schedule import Groups
from routescope.core.flights.solvers.pooled.packing import Pool, from_roots


def seat(problem: Problem, pool: Pool) -> Groups:
    """Fill each arc's flights in turn, and split groups that straddle two. Flights are numbered by arc."""
    groups, seats = pool.groups, problem.fleet.seats
    arcs, owners = groups.paths.steps, groups.paths.owners
    counts, loads = groups.counts[owners], groups.loads(len(pool.typed))
    order = _boarding_order(problem, groups)
    first_seats = np.empty_like(arcs)
    first_seats[order] = np.cumsum(counts[order]) - counts[order]
    empty = pool.typed @ seats - loads
    first_seats += (np.cumsum(empty) - empty)[arcs]

    ends = np.cumsum(seats[pool.types])  # with the seats of all flights in one line
    first_flights = ends.searchsorted(first_seats, "right")
    straddles = ends.searchsorted(first_seats + counts - 1, "right") - first_flights
    cut_rides = np.repeat(np.arange(len(arcs)), straddles)
    nth = np.arange(len(cut_rides)) - np.repeat(np.cumsum(straddles) - straddles, straddles)
    # With all passengers in one line, group after group, a journey begins at each of these places.
    begins = np.cumsum(groups.counts) - groups.counts
    cuts = np.union1d(
        begins, begins[owners[cut_rides]] + ends[first_flights[cut_rides] + nth] - first_seats[cut_rides]
    )
    parents = begins.searchsorted(cuts, "right") - 1
    taken = Paths(groups.paths.offsets, first_seats).take(parents)
    paths = Paths(
        taken.offsets, ends.searchsorted(taken.steps + (cuts - begins[parents])[taken.owners], "right")
    )
    return Groups(groups.pairs[parents], np.diff(cuts, append=groups.counts.sum()), paths)


def _boarding_order(problem: Problem, groups: Groups) -> np.ndarray:
    """The rides by arc. Those who share their further way sit together, so that they can stay aboard."""
    offsets, arcs = groups.paths
    owners, rides = groups.paths.owners, np.arange(len(arcs))
    outwards = from_roots(problem, groups._replace(paths=Paths(offsets, rides))).steps
    further = [
        np.where(
            outwards + ahead < offsets[1:][owners], arcs[outwards].take(outwards + ahead, mode="clip"), -1
        )
        for ahead in (3, 2, 1)
    ]
    return np.lexsort((*further, problem.quickest.sides[groups.pairs][owners], arcs))
