"""For every flight, a tour by which a crew can get from a base to it and home, riding the other flights.

The timing keeps these tours short enough for the default rules of Crews. Each is a legal pairing then, so
every flight can have a crew, although the best pairings will be others.
"""

import heapq
from collections import Counter, defaultdict
from collections.abc import Container
from typing import NamedTuple

_NIGHT_MIN = 600  # what a stop is taken to add to a tour
_MOST_LEGS = 6  # of a tour, where there is no hub and so bases may be added
_MOST_BASES = 200


class CrewLimits(NamedTuple):
    """In minutes."""

    shortest_stop: int = 30
    longest_stop: int = 240
    rest: int = 780  # from landing to take-off
    duty: int = 585  # from the first take-off to the last landing
    duty_flight: int = 570
    duty_legs: int = 3  # as each may be on another aircraft
    briefings: int = 75  # at the two ends of a tour
    days: int = 6


def crew_tours(
    tails: list[int], heads: list[int], minutes: list[int], hub: int | None
) -> tuple[list[int], list[tuple[int, ...]]]:
    """The bases, and the tours as flights. A hub is the only base, unless flights are cut off from it."""
    bases, tours, left = list[int](), dict[tuple[int, ...], None](), list(range(len(tails)))
    inwards, outwards = _Ways(heads, tails, minutes), _Ways(tails, heads, minutes)
    while left and len(bases) < _MOST_BASES:
        busiest = Counter(tails[flight] for flight in left)
        bases.append(base := hub if hub is not None and hub in busiest else busiest.most_common(1)[0][0])
        outs, homes, waiting, left = outwards.from_airport(base), inwards.from_airport(base), left, []
        for flight in waiting:
            if tails[flight] not in outs:
                left.append(flight)
                continue
            there, back = (*outs[tails[flight]], flight), homes[heads[flight]]
            if set(there) & set(back):  # no crew takes a flight twice, and balanced flights offer another way
                back = inwards.from_airport(base, there).get(heads[flight], back)
            if hub is None and len(there + back) > _MOST_LEGS and tails[flight] != base:
                left.append(flight)
            else:
                tours[there + back[::-1]] = None
    return bases, list(tours)


class _Ways:
    """Dijkstra's algorithm over flights; with their ends exchanged, backwards."""

    def __init__(self, tails: list[int], heads: list[int], minutes: list[int]) -> None:
        self._leaving = defaultdict[int, list[tuple[int, int, int]]](list)
        for flight, (tail, head, own) in enumerate(zip(tails, heads, minutes, strict=True)):
            self._leaving[tail].append((flight, head, own + _NIGHT_MIN))

    def from_airport(self, base: int, avoided: Container[int] = ()) -> dict[int, tuple[int, ...]]:
        ways, queue = dict[int, tuple[int, ...]](), [(0, base, tuple[int, ...]())]
        while queue:
            total, airport, way = heapq.heappop(queue)
            if ways.setdefault(airport, way) is way:
                for flight, head, own in self._leaving[airport]:
                    if head not in ways and flight not in avoided:
                        heapq.heappush(queue, (total + own, head, (*way, flight)))
        return ways
