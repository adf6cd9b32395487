"""Dynamic programming over (cities seen, stay), one position of the trip at a time.

A partial trip is dropped when its lower bound passes the ceiling. If a position still has more of them than
the width, only the most promising go on, and the search is a beam. If none ever has, the search is exact.
"""

from typing import Any, NamedTuple

import numpy as np

from routescope.core.compiled import kernel
from routescope.core.trips.solvers.dynamic.lagrangian import Estimates
from routescope.core.trips.solvers.time_expanded import TimeExpandedGraph, Tour

NO_CEILING = 1e20
_BINS = 1024
# The columns of a label, which is a partial trip. `_SET` and `_ORDER` are hashes of its cities.
_ARC, _PARENT, _SET, _ORDER = range(4)
# Its cost plus the rewards of the cities still to see; and its lower bound, which is that plus the relaxed
# cost onward. Any real way home collects exactly those rewards, so they cancel and the bound is valid.
_REDUCED, _BOUND = range(2)


class Outcome(NamedTuple):
    tours: list[Tour]  # cheapest first, each in another order
    exact: bool  # nothing was passed over for lack of width or time


def search(
    graph: TimeExpandedGraph,
    estimates: Estimates,
    allowed: np.ndarray,
    width: int,
    stop: np.ndarray,
    ceiling: float = NO_CEILING,
    keep: int = 1,
    give_up: bool = False,
) -> Outcome:
    """The `keep` cheapest orders that cost less than the ceiling. `allowed` is by position and city.

    With `give_up`, the search ends without a result as soon as it cannot be exact.
    """
    if graph.missing_cities or not len(graph.head):
        return Outcome([], True)
    count = graph.city_count + 1
    ranked = _rank_arcs(graph.first, estimates.onward)
    head = graph.head[ranked]
    paths = np.empty((keep, count), np.int64)
    found, exact = _sweep(
        graph.first, head, graph.city[head], graph.cost[ranked], estimates.onward[ranked],
        graph.day, graph.day - graph.day.min(), estimates.urgency, *graph.timing, estimates.rewards,
        allowed, _set_codes(count), width, ceiling - 0.5, give_up, stop, paths,
    )  # fmt: skip
    return Outcome(sorted(graph.tour(ranked[path]) for path in paths[:found]), exact)


def _set_codes(count: int) -> np.ndarray:
    """A set's hash is the exclusive or of its cities' codes. Up to 63 cities, no two sets share one."""
    codes = np.random.default_rng(0).integers(1, 2**63, count)
    codes[:63] = 1 << np.arange(min(count, 63))
    return codes


@kernel
def _rank_arcs(first: np.ndarray, onward: np.ndarray) -> np.ndarray:
    """Each node's arcs, most promising first. A Shell sort, which compiles far sooner than NumPy's."""
    ranked = np.empty(len(onward), np.int64)
    for arc in range(len(onward)):
        ranked[arc] = arc
    for node in range(len(first) - 1):
        low, high = first[node], first[node + 1]
        gap = high - low
        while gap > 1:
            gap = gap // 4 + 1 if gap > 7 else 1
            for index in range(low + gap, high):
                arc, hole = ranked[index], index
                while hole - gap >= low and onward[ranked[hole - gap]] > onward[arc]:
                    ranked[hole] = ranked[hole - gap]
                    hole -= gap
                ranked[hole] = arc
    return ranked


@kernel
def _sweep(
    first: np.ndarray,
    head: np.ndarray,
    to_city: np.ndarray,
    cost: np.ndarray,
    onward: np.ndarray,
    day: np.ndarray,
    row: np.ndarray,
    urgency: np.ndarray,
    least: np.ndarray,
    latest: np.ndarray,
    rewards: np.ndarray,
    allowed: np.ndarray,
    codes: np.ndarray,
    width: int,
    ceiling: float,
    give_up: bool,
    stop: np.ndarray,
    paths: np.ndarray,
) -> tuple[int, bool]:
    """Fill `paths` with arcs. Returns how many it found, and whether it was exact."""
    keep, count = paths.shape
    words = count // 64 + 1
    room = 2 * width + keep * len(day)
    labels, values = np.empty((room, 4), np.int64), np.empty((room, 2))
    new_labels, new_values = np.empty((room, 4), np.int64), np.empty((room, 2))
    seen, new_seen = np.empty((width, words), np.int64), np.empty((width, words), np.int64)
    history = np.empty((count, width, 2), np.int32)
    table, leaders, chain = (
        np.empty(4 * width, np.int32),
        np.empty(width, np.int32),
        np.empty(width, np.int32),
    )
    # Labels that end at one node with one set all come from one set, so they meet while it is extended.
    kept, kept_count, kept_turn = (
        np.empty((len(day), keep), np.int64),
        np.empty(len(day), np.int64),
        np.empty(len(day), np.int64),
    )
    bins = np.empty(_BINS, np.int64)
    for node in range(len(day)):
        kept_turn[node] = -1
    for word in range(words):
        seen[0, word] = 0
    labels[0, _SET] = labels[0, _ORDER] = 0
    values[0, _REDUCED] = values[0, _BOUND] = 0.0
    for city in range(count):
        values[0, _REDUCED] += rewards[city]
    size: Any = np.int64(1)  # for a plain literal, Numba would compile the callees twice
    turn, exact = 0, True
    for position in range(count):
        made: Any = np.int64(0)
        limit = NO_CEILING
        for group in range(_group(labels, size, table, leaders, chain)):
            if stop[0] or (give_up and made > width):
                return 0, False
            turn += 1
            label = leaders[group]
            days_needed, deadline, urgent = 0, latest[count - 1], -1
            for city in range(count - 1):
                if not seen[label, city >> 6] >> (city & 63) & 1:
                    days_needed += least[city]
                    if latest[city] < deadline:
                        deadline, urgent = latest[city], city
            today, lateness, worst = -1, 0.0, 0.0
            while label >= 0:
                node = head[labels[label, _ARC]] if position else 0
                if row[node] != today:
                    today, lateness, worst = row[node], 0.0, 0.0
                    for city in range(count - 1):
                        share = urgency[today, city] * (1 - (seen[label, city >> 6] >> (city & 63) & 1))
                        lateness, worst = lateness + share, max(worst, share)
                cutoff = min(ceiling, limit - lateness + worst)
                for arc in range(first[node], first[node + 1]):
                    bound = values[label, _REDUCED] + onward[arc]
                    if bound >= cutoff:
                        break
                    city, to = to_city[arc], head[arc]
                    if seen[label, city >> 6] >> (city & 63) & 1 or not allowed[position, city]:
                        continue
                    bound += lateness - urgency[today, city]
                    if bound >= limit:
                        continue
                    if city < count - 1 and (
                        day[to] + days_needed - least[city] > latest[count - 1]
                        or (city != urgent and day[to] > deadline + 1)
                    ):
                        continue
                    reduced = values[label, _REDUCED] + cost[arc] - rewards[city]
                    order = (labels[label, _ORDER] + city + 1) * 0x2545F4914F6CDD1D
                    order ^= order >> 29
                    if kept_turn[to] != turn:
                        kept_turn[to], kept_count[to] = turn, 0
                    slot, twin = -1, False
                    for index in range(kept_count[to]):
                        other = kept[to, index]
                        if new_labels[other, _ORDER] == order:
                            slot, twin = other, True
                            break
                        if slot < 0 or new_values[other, _REDUCED] > new_values[slot, _REDUCED]:
                            slot = other
                    if not twin and kept_count[to] < keep:
                        slot = kept[to, kept_count[to]] = made
                        kept_count[to] += 1
                        made += 1
                    elif reduced >= new_values[slot, _REDUCED]:
                        continue
                    new_labels[slot, _ARC], new_labels[slot, _PARENT] = arc, label
                    new_labels[slot, _SET], new_labels[slot, _ORDER] = (
                        labels[label, _SET] ^ codes[city],
                        order,
                    )
                    new_values[slot, _REDUCED], new_values[slot, _BOUND] = reduced, bound
                label = chain[label]
            if made >= 2 * width:
                made, limit = _narrow(new_labels, new_values, made, width, bins)
                exact = False
        if made > width:
            made, limit = _narrow(new_labels, new_values, made, width, bins)
            exact = False
        for label in range(made):
            arc, parent = new_labels[label, _ARC], new_labels[label, _PARENT]
            history[position, label, 0], history[position, label, 1] = arc, parent
            for word in range(words):
                new_seen[label, word] = seen[parent, word]
            new_seen[label, to_city[arc] >> 6] |= 1 << (to_city[arc] & 63)
        labels, new_labels, values, new_values = new_labels, labels, new_values, values
        seen, new_seen, size = new_seen, seen, made
    for found in range(size):
        label = found
        for position in range(count - 1, -1, -1):
            paths[found, position] = history[position, label, 0]
            label = history[position, label, 1]
    return size, exact


@kernel
def _group(labels: np.ndarray, size: int, table: np.ndarray, leaders: np.ndarray, chain: np.ndarray) -> int:
    """Chain the labels that have seen the same cities. Returns the number of chains."""
    slots = 2
    while slots < 2 * size:
        slots *= 2
    for slot in range(slots):
        table[slot] = -1
    groups = 0
    for label in range(size):
        key = labels[label, _SET]
        slot = ((key ^ key >> 31) * 0x2545F4914F6CDD1D >> 32) & (slots - 1)
        while table[slot] >= 0 and labels[leaders[table[slot]], _SET] != key:
            slot = (slot + 1) & (slots - 1)
        if table[slot] < 0:
            table[slot], leaders[groups] = groups, -1
            groups += 1
        chain[label] = leaders[table[slot]]
        leaders[table[slot]] = label
    return groups


@kernel
def _narrow(
    labels: np.ndarray, values: np.ndarray, size: int, width: int, bins: np.ndarray
) -> tuple[int, float]:
    """Keep the `width` labels of lowest bound, as finely as a histogram tells. Returns the lowest dropped."""
    low = high = values[0, _BOUND]
    for label in range(size):
        low, high = min(low, values[label, _BOUND]), max(high, values[label, _BOUND])
    scale = (_BINS - 1) / max(high - low, 1e-9)
    for index in range(_BINS):
        bins[index] = 0
    for label in range(size):
        bins[int((values[label, _BOUND] - low) * scale)] += 1
    edge, spare = 0, width
    while bins[edge] <= spare:
        spare -= bins[edge]
        edge += 1
    kept, dropped = 0, high
    for label in range(size):
        index = int((values[label, _BOUND] - low) * scale)
        if index < edge or (index == edge and spare > 0):
            spare -= index == edge
            for column in range(4):
                labels[kept, column] = labels[label, column]
            values[kept, _REDUCED], values[kept, _BOUND] = values[label, _REDUCED], values[label, _BOUND]
            kept += 1
        else:
            dropped = min(dropped, values[label, _BOUND])
    return kept, dropped
