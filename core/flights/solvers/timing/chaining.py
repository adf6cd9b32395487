"""Put flights whose times are fixed on the fewest aircraft."""

from collections import defaultdict

import numpy as np


def chain(ends: np.ndarray, leaves: np.ndarray, ready: np.ndarray, wanted: list[int]) -> np.ndarray:
    """Each flight's next on its aircraft.

    `ends` are the flights' stations, and `leaves` and `ready` the times of day at which each takes an
    aircraft and gives one back. From the moment when a station's stock is lowest, every departure finds one
    there. Which it takes does not change their number, so an aircraft gets the flight it `wanted` if it can.
    """
    events = defaultdict[int, list[tuple[int, bool, int]]](list)
    for is_departure, stations, times in ((False, ends[1], ready), (True, ends[0], leaves)):
        for flight, (station, time) in enumerate(zip(stations.tolist(), times.tolist(), strict=True)):
            events[station].append((time, is_departure, flight))
    following = np.empty(len(wanted), np.int64)
    for own in map(sorted, events.values()):
        lowest = int(np.argmin(np.cumsum([-1 if is_departure else 1 for _, is_departure, _ in own]))) + 1
        own = own[lowest:] + own[:lowest]
        turns = {flight: turn for turn, (_, is_departure, flight) in enumerate(own) if is_departure}
        stock: list[int] = []
        for turn, (_, is_departure, flight) in enumerate(own):
            if not is_departure:
                stock.append(flight)
                continue
            # Else the one that has waited longest, of those whose wanted flight has gone.
            ranks = [(wanted[each] != flight, turns.get(wanted[each], -1) > turn) for each in stock]
            following[stock.pop(ranks.index(min(ranks)))] = flight
    return following
