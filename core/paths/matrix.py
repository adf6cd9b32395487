"""Distances and times between many places and many others, on a hierarchy and on two cores."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

import numpy as np

from routescope.core.compiled import allocation_free, kernel
from routescope.core.errors import InputError
from routescope.core.graph.arcs import offsets_of
from routescope.core.graph.conditions import Conditions, Weights
from routescope.core.monitor import Monitor
from routescope.core.paths.query import End, along_one_edge, end_at
from routescope.core.paths.searches.heap import pop, push
from routescope.core.paths.searches.hierarchy import Hierarchy, Scratch, Upward, new_scratch
from routescope.core.places.snapping import SnappedPoint
from routescope.core.planning.workers import WORKERS, side_by_side

MAX_CELLS = 25_000_000
_ROWS_AT_ONCE = 128
Result = TypeVar("Result")


@dataclass(frozen=True)
class Matrix:
    """Metres and seconds, with a row for each origin and a column for each destination.

    Both are of the same routes, and are infinite where there is none.
    """

    length_m: np.ndarray
    duration_s: np.ndarray


class Labels(NamedTuple):
    """For a run of places, the ranks that each reaches upward and at what two costs."""

    owners: np.ndarray
    ranks: np.ndarray
    costs: np.ndarray
    others: np.ndarray


@kernel
def _climb(upward: Upward, scratch: Scratch, sources: Labels, side: int) -> Labels:
    """Search upward from each owner's sources, which hold states where the result holds ranks."""
    offsets, uppers, weights = upward.offsets, upward.uppers, upward.weights
    keys, items, touched, costs = scratch.keys, scratch.items, scratch.touched, scratch.costs[0]
    others = scratch.costs[1]
    found = [(np.int32(0), np.int32(0), 0.0, 0.0) for _ in range(0)]
    source = 0
    while source < len(sources.owners):
        owner, size, count = sources.owners[source], 0, 0
        while source < len(sources.owners) and sources.owners[source] == owner:
            rank = upward.ranks[sources.ranks[source]]
            if sources.costs[source] < costs[rank]:
                costs[rank], others[rank], touched[count] = (
                    sources.costs[source],
                    sources.others[source],
                    rank,
                )
                count += 1
                size = push(keys, items, size, costs[rank], rank)
            source += 1
        while size:
            reached, rank = keys[0], items[0]
            size = pop(keys, items, size)
            row, useless = 2 * rank + side, reached > costs[rank]
            for edge in range(offsets[row ^ 1], offsets[(row ^ 1) + 1]):
                useless |= costs[uppers[edge]] + weights[edge] < reached
            if useless:
                continue
            found.append((owner, rank, reached, others[rank]))
            for edge in range(offsets[row], offsets[row + 1]):
                upper, cost = uppers[edge], reached + weights[edge]
                if cost < costs[upper]:
                    costs[upper], others[upper], touched[count] = (
                        cost,
                        others[rank] + upward.others[edge],
                        upper,
                    )
                    count += 1
                    size = push(keys, items, size, cost, upper)
        for slot in range(count):
            costs[touched[slot]] = np.inf
    owners, ranks = np.empty(len(found), np.int32), np.empty(len(found), np.int32)
    found_costs, found_others = np.empty(len(found)), np.empty(len(found))
    for slot in range(len(found)):
        owners[slot], ranks[slot], found_costs[slot], found_others[slot] = found[slot]
    return Labels(owners, ranks, found_costs, found_others)


@allocation_free
def _join(
    origins: Labels, buckets: Labels, offsets: np.ndarray, costs: np.ndarray, others: np.ndarray
) -> None:
    """Every shortest path has a highest state, which both of its ends reach upward."""
    for label in range(len(origins.owners)):
        row, rank = origins.owners[label], origins.ranks[label]
        for entry in range(offsets[rank], offsets[rank + 1]):
            column, cost = buckets.owners[entry], origins.costs[label] + buckets.costs[entry]
            if cost < costs[row, column]:
                costs[row, column] = cost
                others[row, column] = origins.others[label] + buckets.others[entry]


def check_size(rows: int, columns: int) -> None:
    if rows * columns > MAX_CELLS:
        raise InputError(
            f"A matrix of {rows:,} × {columns:,} is too large: the limit is {MAX_CELLS:,} cells."
        )


def many_to_many(
    conditions: Conditions,
    hierarchy: Hierarchy,
    by: str,
    origins: Sequence[SnappedPoint],
    destinations: Sequence[SnappedPoint],
    monitor: Monitor,
) -> Matrix:
    """The best routes `by` length or time, by buckets: each destination leaves its costs at the states that
    it reaches upward in the hierarchy, and each origin collects them there. Raises `CancelledError`.
    """
    upward, (weights, other) = hierarchy.upward, conditions.both_weights(by)
    starts = [end_at(conditions, weights, point, leaving=True) for point in origins]
    goals = [end_at(conditions, weights, point, leaving=False) for point in destinations]
    costs = np.full((len(starts), len(goals)), np.inf)
    others = costs.copy()

    def in_parallel(ends: list[End], side: int, finish: Callable[[Labels], Result]) -> list[Result]:
        def work(worker: int) -> list[Result]:
            scratch, results = new_scratch(upward), []
            for first in range(worker * _ROWS_AT_ONCE, len(ends) + 1, WORKERS * _ROWS_AT_ONCE):
                monitor.report("Filling the matrix", None if side else first / max(len(ends), 1))
                sources = _sources(ends[first : first + _ROWS_AT_ONCE], first, other, side)
                results.append(finish(_climb(upward, scratch, sources, side)))
            return results

        return [result for results in side_by_side(work, range(WORKERS)) for result in results]

    columns = [np.concatenate(column) for column in zip(*in_parallel(goals, 1, lambda own: own), strict=True)]
    by_rank = np.argsort(columns[1], kind="stable")
    buckets = Labels(*(column[by_rank] for column in columns))
    offsets = offsets_of(buckets.ranks, len(upward.ranks))
    in_parallel(starts, 0, lambda labels: _join(labels, buckets, offsets, costs, others))

    on_edge: dict[int, set[int]] = {}
    for column, goal in enumerate(goals):
        for source in goal.virtual_edges:
            on_edge.setdefault(source.edge, set()).add(column)
    for row, start in enumerate(starts):
        for column in {
            each
            for source in start.virtual_edges
            if source.edge >= 0
            for each in on_edge.get(source.edge, ())
        }:
            direct = along_one_edge(weights, start, goals[column])
            if direct and direct[0] <= costs[row, column]:
                costs[row, column], first, last = direct
                others[row, column] = other.edges[first.edge] * (last.fraction - first.fraction)
    return Matrix(costs, others) if by == "length" else Matrix(others, costs)


def _sources(ends: list[End], first_owner: int, other: Weights, side: int) -> Labels:
    sources = [(owner, source) for owner, end in enumerate(ends, first_owner) for source in end.virtual_edges]
    shares = [
        other.edges[edge] * (fraction if side else 1 - fraction) + other.delay_scale * delay_s
        if edge >= 0
        else 0.0
        for _, (_, edge, fraction, delay_s) in sources
    ]
    return Labels(
        np.array([owner for owner, _ in sources], np.int32),
        np.array([source.state for _, source in sources], np.int32),
        np.concatenate([np.zeros(0), *(end.costs for end in ends)]),
        np.array(shares, float),
    )
