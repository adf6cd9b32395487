"""A plan in arrays, as the methods make it and the evaluator takes it."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from routescope.core.flights.airways import Paths

# The minimum loads of the chart. Each is reached by way of those before it.
LOAD_STEPS = tuple(step / 20 for step in range(21))
LOAD_TOLERANCE = 1e-9


class Groups(NamedTuple):
    """Passengers who travel together: their pair in the problem, their number, and their way."""

    pairs: np.ndarray
    counts: np.ndarray
    paths: Paths

    def take(self, groups: np.ndarray) -> "Groups":
        return Groups(self.pairs[groups], self.counts[groups], self.paths.take(groups))

    def loads(self, size: int) -> np.ndarray:
        """The passengers on each of the `size` things that the paths step over."""
        return np.bincount(self.paths.steps, np.repeat(self.counts, self.paths.lengths), size).astype(
            np.int64
        )


class Schedule(NamedTuple):
    rotations: Paths  # over arcs; a step's position is the number of its flight
    journeys: Groups  # over flights
    own_route: np.ndarray  # for each journey
    types: np.ndarray  # for each rotation, its place in the fleet

    @property
    def flight_types(self) -> np.ndarray:
        return np.repeat(self.types, self.rotations.lengths)

    @property
    def aboard(self) -> np.ndarray:
        """The passengers on each flight."""
        return self.journeys.loads(len(self.rotations.steps))

    def keeping(self, is_kept: np.ndarray) -> "Schedule":
        """Only some rotations, and the journeys that need no other."""
        is_flown, paths = np.repeat(is_kept, self.rotations.lengths), self.journeys.paths
        carried = np.flatnonzero(paths.sums(~is_flown[paths.steps]) == 0)
        pairs, counts, (offsets, flights) = self.journeys.take(carried)
        journeys = Groups(pairs, counts, Paths(offsets, (np.cumsum(is_flown) - 1)[flights]))
        rotations = self.rotations.take(np.flatnonzero(is_kept))
        return Schedule(rotations, journeys, self.own_route[carried], self.types[is_kept])


class Times(NamedTuple):
    """A daily timetable for a schedule's flights."""

    departures: np.ndarray  # minutes after local midnight
    following: np.ndarray  # the flight that each one's aircraft takes next
    bases: tuple[str, ...]
    date: str


def rotation_loads(
    rotations: Paths, aboard: np.ndarray, arc_hours: np.ndarray, seats: np.ndarray
) -> np.ndarray:
    """The share of each rotation's seat-hours that is taken, given its seats and each flight's passengers."""
    hours = arc_hours[rotations.steps]
    return rotations.sums(aboard * hours) / np.maximum(seats * rotations.sums(hours), 1e-300)


def next_steps(rotations: Paths) -> np.ndarray:
    """For each position in the rotations, the one that its aircraft goes on to."""
    following = np.arange(1, len(rotations.steps) + 1)
    following[rotations.offsets[1:] - 1] = rotations.offsets[:-1]
    return following


def changes_of_aircraft(rotations: Paths, journeys: Paths) -> np.ndarray:
    """For each journey, how often its next flight is not the next of the same aircraft."""
    changes = np.roll(next_steps(rotations)[journeys.steps], 1) != journeys.steps
    changes[journeys.offsets[:-1]] = False
    return journeys.sums(changes)


def connecting(journeys: Paths) -> np.ndarray:
    """The positions in the journeys after which their passengers take another flight."""
    goes_on = np.ones(len(journeys.steps), bool)
    goes_on[journeys.offsets[1:] - 1] = False
    return np.flatnonzero(goes_on)


def connections(journeys: Groups, flights: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each two flights that passengers take one after the other, and how many do."""
    steps, at = journeys.paths.steps, connecting(journeys.paths)
    keys, which = np.unique(steps[at] * flights + steps[at + 1], return_inverse=True)
    return (
        keys // max(flights, 1),
        keys % max(flights, 1),
        np.bincount(which, journeys.counts[journeys.paths.owners[at]]),
    )


def cycles(following: list[int], starts: Iterable[int]) -> Iterator[list[int]]:
    """The cycles of a permutation, each from the first of the `starts` that is in it."""
    is_taken = [False] * len(following)
    for flight in starts:
        cycle = []
        while not is_taken[flight]:
            is_taken[flight] = True
            cycle.append(flight)
            flight = following[flight]
        if cycle:
            yield cycle
